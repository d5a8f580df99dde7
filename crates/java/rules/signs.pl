% The signs of a Java program's numeric fields, parameters and results.
%
% A sign is a set, written as a list of Member-Bit pairs: [neg-0, zero-1, pos-1] is "zero or positive". The rules only
% say that some bits imply others, so the least solution is the most precise one. Each field, parameter and result has
% one sign for the whole program. Local variables have one at each point.

:- include(java).
:- include(signs_tables).
:- include(signs_fields).
:- include(signs_report).

delay(imply(_, _, _)).

% imply(A, B, C): if A and B, then C.
imply(0, _, _).
imply(1, 0, _).
imply(1, 1, 1).

analyse(signs(Fields, Methods, Uses)) :-
    findall(Field-Sign, ( field(Field, _, Type, _, _), numeric(Type), slot(Type, Sign) ), Fields),
    findall(Method-Signature, signature(Method, Signature), Methods),
    append(Fields, Methods, Members),
    list_to_assoc(Members, Table),
    unknown_values(Sources),
    maplist(source(Table), Sources),
    findall(Lower-Upper, ( overrides(Lower, Upper), Lower \== unknown, Upper \== unknown ), Overrides),
    maplist(override(Table), Overrides),
    phrase(each(method_signs(Table), Methods), Uses).

% ---------------------------------------------------------------------------------------------------------------------
% Signs

any([neg-1, zero-1, pos-1]).
fresh([neg-_, zero-_, pos-_]).

% slot(+Type, -Sign): where values of the type are kept. Only numbers are followed.
slot(Type, Sign) :- ( numeric(Type) -> fresh(Sign) ; Sign = none ).

held(none, Sign) :- !, any(Sign).
held(Sign, Sign).

% flow(+Live, +From, +Slot): if this point is reached, the slot's sign includes From.
flow(_, _, none) :- !.
flow(_, [], _) :- !.
flow(Live, [Member-Bit|From], Slot) :-
    gives(Live, Bit, Slot, Member),
    flow(Live, From, Slot).

gives(A, B, Sign, Member) :-
    memberchk(Member-Bit, Sign),
    imply(A, B, Bit).

open_slot(Slot) :- any(Any), flow(1, Any, Slot).

% operation(+Table, +Left, +Right, -Result): each pair of members gives what the table says.
operation(Table, Left, Right, Result) :-
    fresh(Result),
    pairs(Left, Right, Pairs),
    maplist(operation_on(Table, Result), Pairs).

operation_on(Table, Result, pair(Left-A, Right-B)) :-
    cell(Table, Left, Right, Members),
    maplist(gives(A, B, Result), Members).

pairs([], _, []).
pairs([Left|Lefts], Rights, Pairs) :-
    foldl(pair_with(Left), Rights, Pairs, More),
    pairs(Lefts, Rights, More).

pair_with(Left, Right, [pair(Left, Right)|Pairs], Pairs).

% ---------------------------------------------------------------------------------------------------------------------
% Methods

% `Own` is what the method's body returns, and `Dispatched` what a call of it may, overriding included.
signature(Method, signature(Parameters, Own, Dispatched)) :-
    method(Method, _, _, Names, Result, _),
    findall(Name-Sign, ( member(Name, Names), variable(Method, Name, Type, _, _), slot(Type, Sign) ), Parameters),
    slot(Result, Own),
    slot(Result, Dispatched).

% The values that no expression in the sources accounts for.
unknown_values(Sources) :- findall(Source, unknown_value(Source), Sources).

unknown_value(zero(Field)) :- class(Class, _, _, _, _), seen_unset(Class, Field).
unknown_value(zero(Field)) :- field(Field, _, Type, Modifiers, _), numeric(Type), memberchk(transient, Modifiers).
unknown_value(value(Field)) :- field(Field, _, Type, _, _), numeric(Type), written_elsewhere(Field).
unknown_value(arguments(Method)) :- method(Method, _, _, [_|_], _, _), once(( open_method(Method) ; managed(Method) )).
unknown_value(result(Method)) :- method(Method, _, _, _, Type, _), numeric(Type), overridable(Method).
unknown_value(body(Method)) :- method(Method, _, Modifiers, _, _, _), memberchk(native, Modifiers).

source(Table, Source) :-
    arg(1, Source, Member),
    get_assoc(Member, Table, Entry),
    receives(Source, Entry).

receives(zero(_), Sign) :- flow(1, [zero-1], Sign).
receives(value(_), Sign) :- open_slot(Sign).
receives(arguments(_), signature(Parameters, _, _)) :- pairs_values(Parameters, Slots), maplist(open_slot, Slots).
receives(result(_), signature(_, _, Dispatched)) :- open_slot(Dispatched).
receives(body(_), signature(_, Own, _)) :- open_slot(Own).

% Arguments flow down to the overriding method, and its results flow up.
override(Table, Lower-Upper) :-
    get_assoc(Lower, Table, signature(LowerParameters, _, LowerResult)),
    get_assoc(Upper, Table, signature(UpperParameters, _, UpperResult)),
    pairs_values(UpperParameters, Slots),
    maplist(held, Slots, Arguments),
    pass(Arguments, LowerParameters, 1),
    held(LowerResult, Result),
    flow(1, Result, UpperResult).

% A variadic parameter is an array, so arguments beyond it need no slot.
pass([Argument|Arguments], [_-Slot|Parameters], Live) :-
    !,
    flow(Live, Argument, Slot),
    pass(Arguments, Parameters, Live).
pass(_, _, _).

method_signs(Table, Method-signature(Parameters, Own, Dispatched)) -->
    { held(Own, Result), flow(1, Result, Dispatched) },
    (   { body(Method, Body) }
    ->  { exclude(untracked, Parameters, Variables) },
        statement(Body, in(Table, Method, [return-Own]), state(1, Variables), _)
    ;   []
    ).

untracked(_-none).

% ---------------------------------------------------------------------------------------------------------------------
% States
%
% state(Live, Variables) has a bit for "this point is reached", and Name-Sign for the numeric variables, oldest first.
% in(Table, Method, Exits) is the context. Exits says where each jump goes, and which states watch assignments.

% A point that several paths lead to, with the variables of an earlier state.
meeting(state(_, Variables), state(_, Fresh)) :- maplist(renewed, Variables, Fresh).

renewed(Name-_, Name-Sign) :- fresh(Sign).

jump(state(Live, From), state(Reached, To)) :-
    imply(Live, 1, Reached),
    carry(To, From, Live).

carry([], _, _).
carry([_-Slot|To], [_-Sign|From], Live) :- flow(Live, Sign, Slot), carry(To, From, Live).

merge(First, Second, State) :- meeting(First, State), jump(First, State), jump(Second, State).

dead(state(_, Variables), state(0, Variables)).

emit(Sign, state(Live, _), Slot) :- flow(Live, Sign, Slot).

with_exits(New, in(Table, Method, Old), in(Table, Method, Exits)) :- append(New, Old, Exits).

% A jump without a target does not compile.
leave(Exit, in(_, _, Exits), State0, State) :-
    ( memberchk(Exit-Target, Exits) -> jump(State0, Target) ; true ),
    dead(State0, State).

exit_with(Exit, Sign, in(_, _, Exits), State) :-
    ( memberchk(Exit-Slot, Exits) -> emit(Sign, State, Slot) ; true ).

set(Name, Sign, state(Live, Variables0), state(Live, Variables)) :-
    (   append(Before, [Name-_|After], Variables0)
    ->  append(Before, [Name-Sign|After], Variables)
    ;   Variables = Variables0
    ).

% ---------------------------------------------------------------------------------------------------------------------
% statement(+Statement, +Context, +State0, -State)//, which lists the uses of numbers that deserve a look

statement(block(Statements), In, S0, S) --> statements(Statements, In, S0, S).
statement(annotated(_, Statement), In, S0, S) --> statement(Statement, In, S0, S).
statement(expression(E), In, S0, S) --> expression(E, In, _, S0, S).
statement(declare(Name, Value), In, S0, S) -->
    { In = in(_, Method, _), once(variable(Method, Name, Type, _, _)) },
    ( { Value == none } -> { Sign = [], S1 = S0 } ; expression(Value, In, Sign, S0, S1) ),
    { S1 = state(Live, Older), ( numeric(Type) -> append(Older, [Name-Sign], All), S = state(Live, All) ; S = S1 ) }.
statement(if(Test, Then, Else), In, S0, S) -->
    test(Test, In, S0, True, False),
    { meeting(S0, S) },
    ending_at(S, In, True, Then),
    ending_at(S, In, False, Else).
statement(loop(Label, Test, Body, Step), In0, S0, S) -->
    { maplist(meeting(S0), [Head, Next, S]), jump(S0, Head) },
    { with_exits([break(Label)-S, continue(Label)-Next], In0, In) },
    test(Test, In, Head, True, False),
    { jump(False, S) },
    ending_at(Next, In, True, Body),
    ending_at(Head, In, Next, Step).
statement(each(Label, _, Items, Body), In, S0, S) -->
    expression(Items, In, _, S0, S1),
    statement(loop(Label, unknown, Body, block([])), In, S1, S).
statement(labelled(Label, Body), In0, S0, S) -->
    { meeting(S0, S), with_exits([break(Label)-S], In0, In) },
    ending_at(S, In, S0, Body).
statement(break(Label), In, S0, S) --> { leave(break(Label), In, S0, S) }.
statement(continue(Label), In, S0, S) --> { leave(continue(Label), In, S0, S) }.
statement(yield(Label, E), In, S0, S) -->
    expression(E, In, Sign, S0, S1),
    { exit_with(yield(Label), Sign, In, S1), leave(break(Label), In, S1, S) }.
statement(return(E), In, S0, S) -->
    expression(E, In, Sign, S0, S1),
    { exit_with(return, Sign, In, S1), dead(S1, S) }.
statement(throw(E), In, S0, S) --> expression(E, In, _, S0, S1), { dead(S1, S) }.
statement(assert(Test, Message), In, S0, S) -->
    statement(if(unknown, if(Test, block([]), throw(Message)), block([])), In, S0, S).
statement(synchronized(Lock, Body, _), In, S0, S) --> statements([expression(Lock), Body], In, S0, S).
% An exception may come at any time, so a handler sees the state at the start and after each assignment.
% Whichever way control then leaves, it carries what `finally` assigned.
statement(try(Body, Catches, Finally), In, S0, S) -->
    { maplist(meeting(S0), [Thrown, S]), jump(S0, Thrown), with_exits([watch-Thrown], In, Watched) },
    ending_at(S, Watched, S0, Body),
    each(ending_at(S, Watched, Thrown), Catches),
    { In = in(_, _, Exits), foldl(watching, Exits, Watchers, []), with_exits([watch-S|Watchers], In, Last) },
    statement(Finally, Last, Thrown, _).
statement(catch(_, Body), In, S0, S) --> statement(Body, In, S0, S).

statements([], _, S, S) --> [].
statements([Statement|Statements], In, S0, S) --> statement(Statement, In, S0, S1), statements(Statements, In, S1, S).

ending_at(Target, In, S0, Statement) --> statement(Statement, In, S0, S), { jump(S, Target) }.

watching(break(_)-State) --> !, [watch-State].
watching(continue(_)-State) --> !, [watch-State].
watching(_) --> [].

% Each case is entered from the head of the switch, or by falling through.
cases([], _, _, S, S) --> [].
cases([case(Values, Body)|Cases], In, Head, Above, S) -->
    { merge(Head, Above, Entry) },
    expressions(Values, In, _, Entry, S1),
    statements(Body, In, S1, S2),
    cases(Cases, In, Head, S2, S).

% ---------------------------------------------------------------------------------------------------------------------
% test(+Condition, +Context, +State0, -WhenTrue, -WhenFalse)//

test(boolean(true), _, S, S, False) --> !, { dead(S, False) }.
test(boolean(false), _, S, True, S) --> !, { dead(S, True) }.
test(not(Test), In, S0, True, False) --> !, test(Test, In, S0, False, True).
test(and(A, B), In, S0, True, False) -->
    !,
    test(A, In, S0, S1, False1),
    test(B, In, S1, True, False2),
    { merge(False1, False2, False) }.
test(or(A, B), In, S0, True, False) --> !, test(and(not(A), not(B)), In, S0, False, True).
test(binary(Operator, Type, A, B, _), In, S0, True, False) -->
    { numeric(Type), comparison(Operator, _, _) },
    !,
    expressions([A, B], In, [Left, Right], S0, S1),
    { pairs(Left, Right, Pairs), ( assigns(B) -> Operands = unknown-B ; Operands = A-B ) },
    { outcome(Operator, Type, true, Operands, Pairs, S1, True) },
    { outcome(Operator, Type, false, Operands, Pairs, S1, False) }.
test(E, In, S0, S, S) --> expression(E, In, _, S0, S).

assigns(E) :- part(E, Part), ( Part = assign(_, _) ; Part = update(_, _, _) ), !.

% A comparison comes out one way only for some pairs of members, and its operands keep only those.
outcome(Operator, Type, Truth, A-B, Pairs, state(Live, Variables), State) :-
    include(may_compare(Operator, Type, Truth), Pairs, Possible),
    maplist(happens(Happens), Possible),
    imply(Live, Happens, Reached),
    refine(A, 1, Possible, state(Reached, Variables), State1),
    refine(B, 2, Possible, State1, State).

happens(Happens, pair(_-A, _-B)) :- imply(A, B, Happens).

refine(Operand, Side, Pairs, State0, State) :-
    (   stands_for(Operand, Name)
    ->  fresh(Sign), maplist(keeps(Side, Sign), Pairs), set(Name, Sign, State0, State)
    ;   State = State0
    ).

keeps(Side, Sign, Pair) :- Pair = pair(_-A, _-B), arg(Side, Pair, Member-_), gives(A, B, Sign, Member).

stands_for(local(Name), Name).
stands_for(assign(local(Name), _), Name).
stands_for(update(local(Name), _, new), Name).

% ---------------------------------------------------------------------------------------------------------------------
% expression(+Expression, +Context, -Sign, +State0, -State)//. What is no number has any sign.

expression(integer(N), _, [Member-1], S, S) --> !, { member_of(N, Member) }.
expression(real(N), _, [Member-1], S, S) --> !, { member_of(N, Member) }.
expression(local(Name), _, Sign, S, S) -->
    !,
    { S = state(_, Variables), ( memberchk(Name-Known, Variables) -> Sign = Known ; any(Sign) ) }.
expression(field(Object, Field, _), In, Sign, S0, S) -->
    !,
    expression(Object, In, _, S0, S),
    { stored(Field, In, Sign) }.
expression(length(Array), In, [zero-1, pos-1], S0, S) --> !, expression(Array, In, _, S0, S).
expression(index(Array, Index, At), In, Any, S0, S) -->
    !,
    expressions([Array, Index], In, [_, Sign], S0, S),
    use(index, Sign, At, S),
    { any(Any) }.
expression(size(Size, At), In, Sign, S0, S) --> !, expression(Size, In, Sign, S0, S), use(size, Sign, At, S).
expression(binary(<<, _, integer(A), integer(B), _), _, [pos-1], S, S) -->
    { A > 0, between(0, 30, B), A << B < 1 << 31 },
    !.
expression(binary(Operator, Type, A, B, At), In, Sign, S0, S) -->
    { \+ comparison(Operator, _, _) },
    !,
    expressions([A, B], In, [Left, Right], S0, S),
    ( { divides(Operator, Type, A) } -> use(divisor(Type), Right, At, S) ; [] ),
    { binary_table(Operator, Type, B, Table) -> operation(Table, Left, Right, Sign) ; any(Sign) }.
expression(unary(Operator, Type, E), In, Sign, S0, S) --> !, converted(unary(Operator, Type), E, In, Sign, S0, S).
expression(cast(To, From, E), In, Sign, S0, S) --> !, converted(cast(To, From), E, In, Sign, S0, S).
expression(conditional(Test, A, B), In, Sign, S0, S) -->
    !,
    test(Test, In, S0, True, False),
    expression(A, In, First, True, S1),
    expression(B, In, Second, False, S2),
    { fresh(Sign), emit(First, S1, Sign), emit(Second, S2, Sign), merge(S1, S2, S) }.
expression(assign(Target, E), In, Sign, S0, S) -->
    !,
    expression(Target, In, _, S0, S1),
    expression(E, In, Sign, S1, S2),
    { store(Target, Sign, In, S2, S) }.
expression(update(Target, E, Gives), In, Sign, S0, S) -->
    !,
    expression(Target, In, Old, S0, S1),
    { with_exits([old-Old], In, Inner) },
    expression(E, Inner, New, S1, S2),
    { store(Target, New, In, S2, S), ( Gives == old -> Sign = Old ; Sign = New ) }.
expression(old, in(_, _, Exits), Sign, S, S) --> !, { memberchk(old-Sign, Exits) }.
expression(call(Object, _, Targets, Arguments, _), In, Sign, S0, S) -->
    !,
    expressions([Object|Arguments], In, [_|Signs], S0, S),
    { maplist(invoke(Object, Signs, In, S), Targets, Results), union_of(Results, Sign) }.
expression(new(_, _, Outer, Targets, Arguments, At), In, Sign, S0, S) -->
    !,
    expression(call(Outer, new, Targets, Arguments, At), In, Sign, S0, S).
expression(reference(Object, _, Targets, _), In, Any, S0, S) -->
    !,
    expression(Object, In, _, S0, S),
    { any(Any), maplist(refer(In), Targets) }.
expression(lambda(_, Body), in(Table, Method, _), Any, S, S) -->
    !,
    { any(Any) },
    statement(Body, in(Table, Method, []), S, _).
expression(switch(Label, Subject, Cases), In0, Sign, S0, S) -->
    !,
    expression(Subject, In0, _, S0, Head),
    { fresh(Sign), meeting(S0, S), with_exits([break(Label)-S, yield(Label)-Sign], In0, In), dead(Head, Above) },
    cases(Cases, In, Head, Above, End),
    { jump(End, S), ( member(case(Values, _), Cases), memberchk(default, Values) -> true ; jump(Head, S) ) }.
expression(E, In, Any, S0, S) -->
    { E = and(_, _) ; E = or(_, _) },
    !,
    test(E, In, S0, True, False),
    { any(Any), merge(True, False, S) }.
expression(E, In, Any, S0, S) --> { operands(E, Operands), any(Any) }, expressions(Operands, In, _, S0, S).

expressions([], _, [], S, S) --> [].
expressions([E|Es], In, [Sign|Signs], S0, S) --> expression(E, In, Sign, S0, S1), expressions(Es, In, Signs, S1, S).

operands(binary(_, _, A, B, _), [A, B]) :- !.
operands(not(E), [E]) :- !.
operands(instanceof(E, _, _), [E]) :- !.
operands(new_array(_, Sizes), Sizes) :- !.
operands(array(_, Elements), Elements) :- !.
operands(_, []).

use(Kind, Sign, At, state(Live, _)) --> [use(Kind, Sign, Live, At)].

% In floating point, `1.0 / 0.0` is how one writes infinity, and `1 / x` how one tells the two zeros apart.
divides(Operator, Type, Dividend) :-
    memberchk(Operator, [/, '%']),
    \+ ( real(Type), memberchk(Dividend, [integer(N), real(N)]), abs(N) =< 1 ).

converted(Conversion, E, In, Sign, S0, S) -->
    expression(E, In, Operand, S0, S),
    { unary_table(Conversion, Table) -> operation(Table, [neg-1], Operand, Sign) ; any(Sign) }.

stored(Field, in(Table, _, _), Sign) :- ( get_assoc(Field, Table, Known) -> Sign = Known ; any(Sign) ).

store(local(Name), Sign, in(_, _, Exits), S0, S) :- !, set(Name, Sign, S0, S), maplist(notify(S), Exits).
store(field(_, Named, _), Sign, In, S, S) :-
    !,
    possible_fields(Named, Fields),
    maplist(store_field(Sign, In, S), Fields).
store(_, _, _, S, S).

store_field(Sign, in(Table, _, _), State, Field) :- ( get_assoc(Field, Table, Slot) -> emit(Sign, State, Slot) ; true ).

notify(State, watch-Watcher) :- !, jump(State, Watcher).
notify(_, _).

invoke(_, _, _, _, unknown, Any) :- !, any(Any).
invoke(Object, Arguments, in(Table, _, _), state(Live, _), Method, Sign) :-
    get_assoc(Method, Table, signature(Parameters, Own, Dispatched)),
    pass(Arguments, Parameters, Live),
    ( Object == super -> held(Own, Sign) ; held(Dispatched, Sign) ).

refer(_, unknown) :- !.
refer(in(Table, _, _), Method) :- source(Table, arguments(Method)).

union_of([Sign], Sign) :- !.
union_of(Signs, Union) :- fresh(Union), maplist(flows_into(Union), Signs).

flows_into(Union, Sign) :- flow(1, Sign, Union).
