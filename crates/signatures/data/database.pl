% Clauses, records, flags and global variables.

:- library(system, system).

assert(+(@callable)).
asserta(+(@callable)).
assertz(+(@callable)).
assert(+(@callable), blob).
asserta(+(@callable), blob).
assertz(+(@callable), blob).
retract(+callable).
retractall(+(@callable)).
clause(+callable, any).
clause(callable, any, blob) :- needs(bound(1) ; bound(3)).
erase(++blob).
instance(++blob, any).
recorda(+(@nonvar), @any).
recordz(+(@nonvar), @any).
recorda(+(@nonvar), @any, blob).
recordz(+(@nonvar), @any, blob).
recorded(nonvar, any).
recorded(nonvar, any, blob).
flag(+nonvar, number or atom or [] or blob, ?(evaluable or atom or [] or blob)).
get_flag(+nonvar, number or atom or [] or blob).
set_flag(+nonvar, ++(number or atom or [] or blob)).
nb_setval(++(atom or blob or []), @any).
b_setval(++(atom or blob or []), any).
nb_linkval(++(atom or blob or []), any).
nb_getval(++(atom or blob or []), any).
b_getval(++(atom or blob or []), any).
nb_current(atom or blob or [], any).
nb_delete(++(atom or blob or [])).
current_predicate(compound).
current_predicate(atom or blob or [], callable).
predicate_property(callable, callable).
clause_property(++blob, callable).
current_module(atom).
module_property(atom, callable).
context_module(atom).
current_prolog_flag(atom or compound, any).
statistics(++atom, number or list(number)).
throw(+(@nonvar)) :- never.
thread_self(thread).
seeing(stream).
telling(stream).
