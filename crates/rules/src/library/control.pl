% Control, all-solutions predicates, the database and grammars. Names that start with `$` are private.

% A conjunction or other construct that is called at run time. A cut in it commits to first answers.
'$control'(Goal) :-
    '$choices'(Barrier),
    (   '$cuts'(Goal) -> '$committing'(Goal, Barrier) ; '$call'(Goal, Barrier) ).

% A cut compares the constraints with those at the oldest choice that it drops, so there must always be one.
'$committing'(Goal, Barrier) :- '$choice', '$guarded'('$call'(Goal, Barrier)).
'$choice' :- ( true ; fail ).

'$cuts'(Goal) :- var(Goal), !, fail.
'$cuts'(!).
'$cuts'((A, B)) :- ( '$cuts'(A) -> true ; '$cuts'(B) ).
'$cuts'((A ; B)) :- ( '$cuts'(A) -> true ; '$cuts'(B) ).
'$cuts'((_ -> B)) :- '$cuts'(B).
'$cuts'((_ *-> B)) :- '$cuts'(B).

'$call'(Goal, _) :- var(Goal), !, call(Goal).
'$call'(!, Barrier) :- !, '$cut'(Barrier), '$choice'.
'$call'((A, B), Barrier) :- !, '$call'(A, Barrier), '$call'(B, Barrier).
'$call'((A ; B), Barrier) :- !, '$call_either'(A, B, Barrier).
'$call'('|'(A, B), Barrier) :- !, '$call_either'(A, B, Barrier).
'$call'((If -> Then), Barrier) :- !, ( call(If) -> '$call'(Then, Barrier) ).
'$call'((If *-> Then), Barrier) :- !, call(If), '$call'(Then, Barrier).
'$call'(\+ Goal, _) :- !, \+ call(Goal).
'$call'(Goal, _) :- call(Goal).

'$call_either'(A, Else, Barrier) :-
    (   nonvar(A), A = (If -> Then) -> ( call(If) -> '$call'(Then, Barrier) ; '$call'(Else, Barrier) )
    ;   nonvar(A), A = (If *-> Then) -> ( call(If) *-> '$call'(Then, Barrier) ; '$call'(Else, Barrier) )
    ;   ( '$call'(A, Barrier) ; '$call'(Else, Barrier) )
    ).

% A goal that `delay/1` may or may not delay.
'$sometimes'(Goal) :- ( \+ ( '$unchecked', call(delay(Goal)) ) -> call('$direct'(Goal)) ; '$emit'(Goal) ).

not(Goal) :- \+ call(Goal).
once(Goal) :- call(Goal), !.
ignore(Goal) :- ( call(Goal) -> true ; true ).
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).
apply(Closure, Arguments) :- Goal =.. [call, Closure|Arguments], call(Goal).
_ ^ Goal :- call(Goal).
assertion(Goal) :- ( \+ call(Goal) -> throw(error(assertion_failed(Goal), _)) ; true ).
repeat :- '$repeat'.
'$repeat'.
'$repeat' :- '$repeat'.

% The constraints of Goal are blamed on the position of the first argument.
blaming(_, Goal) :- call(Goal).

% Instance is a copy of Scheme with new variables for those that do not occur in Shared.
fresh_instance(Shared, Scheme, Instance) :- copy_term(Shared-Scheme, Shared-Instance).

% The machine looks for the choice between these two clauses. The last argument is bound once the goal has exited.
catch(Goal, Catcher, Recovery) :- '$catch'(Goal, Catcher, Recovery, _).
'$catch'(Goal, _, _, Exited) :- '$choices'(Height), '$guarded'(call(Goal)), Exited = true, '$leave_catch'(Height).
'$catch'(_, Catcher, Recovery, _) :- '$ball'(Ball), ( Ball = Catcher -> call(Recovery) ; throw(Ball) ).

type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).
instantiation_error(_) :- throw(error(instantiation_error, _)).
'$integer'(N) :- ( integer(N) -> true ; var(N) -> instantiation_error(N) ; type_error(integer, N) ).

findall(Template, Goal, List) :- findall(Template, Goal, List, []).
findall(Template, Goal, List, Tail) :-
    '$open_bag',
    \+ ( call(Goal), '$add_to_bag'(Template), fail ),
    '$close_bag'(List, Tail).

bagof(Template, Quantified, List) :-
    '$quantified'(Quantified, Goal, Template, Bound),
    term_variables(Bound, Before),
    term_variables(Before-Goal, All),
    append(Before, Free, All),
    findall(Free-Template, Goal, Pairs),
    keysort(Pairs, Sorted),
    '$bags'(Sorted, Bags),
    member(Free-List, Bags).
setof(Template, Goal, Set) :- bagof(Template, Goal, List), sort(List, Set).

'$quantified'(Term, Goal, Bound0, Bound) :-
    (   nonvar(Term), Term = Variable^Inner -> '$quantified'(Inner, Goal, Variable-Bound0, Bound)
    ;   Goal = Term, Bound = Bound0
    ).
'$bags'([], []).
'$bags'([Key-Item|Pairs], [Key-[Item|Items]|Bags]) :- '$bag'(Pairs, Key, Items, Rest), '$bags'(Rest, Bags).
'$bag'(Pairs, Key, Items, Rest) :-
    (   Pairs = [Other-Item|More], Other =@= Key -> Other = Key, Items = [Item|Others], '$bag'(More, Key, Others, Rest)
    ;   Items = [], Rest = Pairs
    ).

aggregate_all(count, Goal, Count) :- findall(x, Goal, All), length(All, Count).
aggregate_all(sum(Value), Goal, Sum) :- findall(Value, Goal, All), sum_list(All, Sum).
aggregate_all(max(Value), Goal, Max) :- findall(Value, Goal, All), max_list(All, Max).
aggregate_all(min(Value), Goal, Min) :- findall(Value, Goal, All), min_list(All, Min).
aggregate_all(bag(Item), Goal, Bag) :- findall(Item, Goal, Bag).
aggregate_all(set(Item), Goal, Set) :- findall(Item, Goal, Bag), sort(Bag, Set).

% Lambda expressions: Parameters>>Body and Shared/Parameters>>Body.
'>>'(Parameters, Body, A) :- '$lambda'(Parameters, Body, [A]).
'>>'(Parameters, Body, A, B) :- '$lambda'(Parameters, Body, [A, B]).
'>>'(Parameters, Body, A, B, C) :- '$lambda'(Parameters, Body, [A, B, C]).
'>>'(Parameters, Body, A, B, C, D) :- '$lambda'(Parameters, Body, [A, B, C, D]).
'$lambda'(Head, Body, Arguments) :-
    (   Head = Shared/Parameters -> true ; Shared = [], Parameters = Head ),
    fresh_instance(Shared, Parameters-Body, Copies-Goal),
    append(Copies, Extra, Arguments),
    apply(Goal, Extra).

'$dynamic'(Goal) :-
    (   '$clauses'(Goal, Numbers)
    ->  '$choices'(Barrier), member(Number, Numbers), '$fetch'(Number, Goal, Body),
        (   '$cuts'(Body) -> '$committing'(Body, Barrier) ; call(Body) )
    ;   functor(Goal, Name, Arity), throw(error(existence_error(procedure, Name/Arity), _))
    ).
clause(Head, Body) :- '$clauses'(Head, Numbers), member(Number, Numbers), '$fetch'(Number, Head, Body).
assert(Clause) :- assertz(Clause).
assertz(Clause) :- '$parts'(Clause, Head, Body), '$assert'(Head, Body, 1).
asserta(Clause) :- '$parts'(Clause, Head, Body), '$assert'(Head, Body, -1).
retract(Clause) :-
    '$parts'(Clause, Head, Body),
    '$clauses'(Head, Numbers), member(Number, Numbers), '$fetch'(Number, Head, Body), '$erase'(Number, Head).
retractall(Head) :- '$declare'(Head), \+ ( retract((Head :- _)), fail ).
'$parts'(Clause, Head, Body) :- ( nonvar(Clause), Clause = (H :- B) -> Head = H, Body = B ; Head = Clause, Body = true ).

phrase(Body, List) :- phrase(Body, List, []).
phrase(Body, List, Rest) :-
    (   var(Body) -> instantiation_error(Body) ; '$grammar'(Body, List, Rest, Goal), call(Goal) ).
'$grammar'(Body, S0, S, phrase(Body, S0, S)) :- var(Body), !.
'$grammar'((A, B), S0, S, (GA, GB)) :- !, '$grammar'(A, S0, S1, GA), '$grammar'(B, S1, S, GB).
'$grammar'((A -> B), S0, S, (GA -> GB)) :- !, '$grammar'(A, S0, S1, GA), '$grammar'(B, S1, S, GB).
'$grammar'((A ; B), S0, S, (GA ; GB)) :- !, '$grammar'(A, S0, S, GA), '$grammar'(B, S0, S, GB).
'$grammar'('|'(A, B), S0, S, Goal) :- !, '$grammar'((A ; B), S0, S, Goal).
'$grammar'(\+ A, S0, S, (\+ GA, S0 = S)) :- !, '$grammar'(A, S0, _, GA).
'$grammar'({Goal}, S0, S, (Goal, S0 = S)) :- !.
'$grammar'(!, S0, S, (!, S0 = S)) :- !.
'$grammar'(List, S0, S, S0 = Whole) :- is_list(List), !, append(List, S, Whole).
'$grammar'(Text, S0, S, S0 = Whole) :- string(Text), !, '$codes'(Text, Codes), append(Codes, S, Whole).
'$grammar'(Closure, S0, S, call(Closure, S0, S)).

between(Low, High, N) :-
    '$integer'(Low),
    (   '$unbound'(N) -> Low =< High, '$between'(Low, High, N) ; '$integer'(N), N >= Low, N =< High ).
'$between'(Low, High, N) :- ( Low =:= High -> N = Low ; ( N = Low ; Next is Low + 1, '$between'(Next, High, N) ) ).
succ(A, B) :- ( nonvar(A) -> '$integer'(A), B is A + 1 ; '$integer'(B), B > 0, A is B - 1 ).
plus(A, B, C) :- ( var(C) -> C is A + B ; var(B) -> B is C - A ; A is C - B ).

arg(Index, Term, Argument) :-
    (   var(Index), compound(Term) -> functor(Term, _, Arity), between(1, Arity, Index) ; true ),
    '$arg'(Index, Term, Argument).
A =@= B :- \+ \+ ( copy_term(A, X), copy_term(B, Y), '$number_variables'(X), '$number_variables'(Y), X == Y ).
A \=@= B :- \+ A =@= B.
'$number_variables'(Term) :- term_variables(Term, Variables), '$name_variables'(Variables, '$variant', 0, _).
numbervars(Term, First, End) :- term_variables(Term, Variables), '$name_variables'(Variables, '$VAR', First, End).
'$name_variables'([], _, End, End).
'$name_variables'([V|Vs], Name, N, End) :- V =.. [Name, N], Next is N + 1, '$name_variables'(Vs, Name, Next, End).
subsumes_term(General, Specific) :-
    \+ \+ ( term_variables(Specific, Before), General = Specific, term_variables(Before, After), Before == After ).
% There is no coroutining: the terms must be decided by now, unless `dif/2` is delayed.
dif(A, B) :- ( A \= B -> true ; A \== B, instantiation_error(A) ).

