% Built-ins on terms, numbers and lists.

:- library(system, system).

var(@any) :- test.
nonvar(@nonvar) :- test.
atom(@atom) :- test.
number(@number) :- test.
atomic(@atomic) :- test.
compound(@(compound or dict)) :- test.
callable(@callable) :- test.
integer(@integer) :- test.
float(@float) :- test.
rational(@rational) :- test.
rational(@rational, integer, integer) :- test.
string(@string) :- test.
is_list(@list(any)) :- test.
is_dict(@dict) :- test.
is_dict(dict, any) :- test, grounds(1 -> 2).
is_stream(@stream) :- test.
blob(@(atom or blob or []), atom) :- test.
ground(@nonvar) :- test, grounds([] -> 1).
attvar(@any) :- test.
cyclic_term(@(compound or dict)) :- test.
acyclic_term(@any) :- test.
is_most_general_term(@nonvar) :- test.

X = X.
unify_with_occurs_check(X, X).
==(@X, @X) :- test.
same_term(@X, @X) :- test.
\=(@any, @any) :- test.
\==(@any, @any) :- test.
=@=(@any, @any) :- test.
\=@=(@any, @any) :- test.
@<(@any, @any) :- test.
@>(@any, @any) :- test.
@=<(@any, @any) :- test.
@>=(@any, @any) :- test.
?=(@any, @any) :- test.
subsumes_term(@any, @any) :- test.
compare(?order, @any, @any).
unifiable(any, any, list({any = any})).

functor(nonvar, atomic, integer) :- needs(bound(1) ; bound(2)), needs(bound(1) ; bound(3)).
functor(any, any, any, any).
arg(?integer, +(compound or dict), any) :- grounds(2 -> 3).
=..(X and atomic, [X and atomic]) :- needs(bound(1) ; spine(2)), grounds(1 = 2).
=..(compound or dict, [atom or blob or [], any|list(any)]).
compound_name_arity(?(compound or dict), atom or blob or [], integer) :-
    needs(bound(1) ; bound(2)), needs(bound(1) ; bound(3)).
compound_name_arguments(?(compound or dict), atom or blob or [], list(any)) :-
    needs(bound(1) ; bound(2)), needs(bound(1) ; spine(3)), grounds(1 = 3).
copy_term(any, any).
copy_term(any, any, list(any)).
copy_term_nat(any, any).
duplicate_term(any, any).
setarg(++number, compound or dict, any) :- needs(bound(2)).
nb_setarg(++number, compound or dict, any) :- needs(bound(2)).
nb_linkarg(++number, compound or dict, any) :- needs(bound(2)).
term_variables(any, list(any)) :- grounds(1 = 2).
term_variables(any, ending(any, T), T).
term_attvars(any, list(any)).
term_singletons(any, list(any)).
nonground(any, any) :- test.
numbervars(any, ++number, integer).
numbervars(any, ++number, integer, *options).
var_number({'$VAR'(X)}, X) :- test.
term_hash(@any, any).
variant_sha1(@any, atom).
variant_hash(@any, atom or integer).
strip_module(any, atom, any) :- grounds(1 = 3).

put_attr(any, ++(atom or blob or []), any) :- constrains.
get_attr(any, any, any) :- test.
del_attr(any, any).
frozen(any, callable).

is(number, ++evaluable).
<(++evaluable, ++evaluable).
>(++evaluable, ++evaluable).
=<(++evaluable, ++evaluable).
>=(++evaluable, ++evaluable).
=:=(++evaluable, ++evaluable).
=\=(++evaluable, ++evaluable).
succ(?integer, ?integer) :- needs(bound(1) ; bound(2)).
plus(?number, ?number, ?number) :-
    needs(bound(1) ; bound(2)), needs(bound(1) ; bound(3)), needs(bound(2) ; bound(3)).
between(++integer, ++(integer or {inf, infinite}), ?integer).
divmod(++integer, ++integer, integer, integer).
nth_integer_root_and_remainder(++number, ++integer, integer, integer).
float_class(++float, {nan, infinite, zero, subnormal, normal}).
float_parts(number, number, integer, integer).
bounded_number(number, number, ++number).

length(?list(any), ?integer).
memberchk(X, holding(X)).
msort(*list(X), list(X)).
sort(*list(X), list(X)).
sort(++(atomic or list(atomic)), ++ {@<, @=<, @>, @>=, <, =<, >, >=}, *list(X or any), list(X)).
keysort(*list(pair(K, V)), list(pair(K, V))).

get_dict(atom or integer or blob or [], +dict, any) :- grounds(2 -> 3).
% The new dict stands before the new value, though the manual has it last.
get_dict(atom or integer or blob or [], +options, any, dict, any).
put_dict(+options, +options, dict).
put_dict(++(atom or integer or blob or []), +options, any, dict).
del_dict(atom or integer or blob or [], +options, any, dict).
dict_pairs(options >> dict, any, options) :- needs(bound(1) ; spine(3)).
dict_create(dict, any, *options).
:<(+options, +options).
>:<(+options, +options).
select_dict(+options, +options, dict).
b_set_dict(atom or integer or blob or [], +dict, any).
nb_set_dict(atom or integer or blob or [], +dict, any).
nb_link_dict(atom or integer or blob or [], +dict, any).

current_op(?integer, ?operator_kind, nonvar).
current_atom(atom).
current_functor(atomic, integer).
current_arithmetic_function(callable).
get_time(float).
stamp_date_time(++number, {date(integer, integer, integer, integer, integer, float, integer, atom, atom)}, atomic).
date_time_stamp(+date, float).

:- library(dif, dif).

dif(any, any) :- constrains.
