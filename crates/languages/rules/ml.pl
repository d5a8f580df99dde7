% The types of a small ML: int, bool and A -> B.
%
%   E ::= num(N) | var(X) | add(E, E) | sub(E, E) | iszero(E) | if(E, E, E)
%       | let(X, E, E) | letrec(F, X, E, E) | proc(X, E) | app(E, E)
%
% Try: horntype rules solve ml.pl --goal "program(monomorphic, [], proc(f, app(var(f), num(3))), T)"

% Both say that two types are equal. They differ in how an error is worded.
has_type(Type, Type).
used_as(Type, Type).

delay(has_type(_, _)).
delay(used_as(_, _)).
delay(fresh_instance(_, _, _)).

% Let is monomorphic or polymorphic. Assumptions is a list of Name-Type.
program(Let, Assumptions, Expression, Type) :-
    empty_assoc(Nothing),
    assume(Assumptions, env(Let, Nothing, []), Env),
    type(Env, Expression, Type).

assume([], Env, Env).
assume([Name-Type|Others], Env0, Env) :-
    bind(Name, Type, Env0, Env1),
    assume(Others, Env1, Env).

% type(Env, Expression, Type) is called with a new variable for Type.
type(_, num(_), int).
type(env(_, Schemes, _), var(Name), Type) :-
    get_assoc(Name, Schemes, Scheme),
    instance(Scheme, Type).
type(Env, add(A, B), Type) :-
    arithmetic(Env, A, B, Type).
type(Env, sub(A, B), Type) :-
    arithmetic(Env, A, B, Type).
type(Env, iszero(A), Type) :-
    has_type(Type, bool),
    expect(A, TA, int),
    type(Env, A, TA).
type(Env, if(Test, Then, Else), Type) :-
    expect(Test, TTest, bool),
    type(Env, Test, TTest),
    expect(Then, TThen, Type),
    type(Env, Then, TThen),
    expect(Else, TElse, Type),
    type(Env, Else, TElse).
type(Env0, let(Name, Value, Body), Type) :-
    type(Env0, Value, TValue),
    define(Name, TValue, Env0, Env),
    type(Env, Body, Type).
type(Env0, letrec(Name, Parameter, Value, Body), Type) :-
    bind(Name, TFunction, Env0, Env1),
    bind(Parameter, TParameter, Env1, Env2),
    has_type(TFunction, (TParameter -> TValue)),
    type(Env2, Value, TValue),
    define(Name, TFunction, Env0, Env),
    type(Env, Body, Type).
type(Env0, proc(Parameter, Body), Type) :-
    bind(Parameter, TParameter, Env0, Env),
    has_type(Type, (TParameter -> TBody)),
    type(Env, Body, TBody).
type(Env, app(Function, Argument), Type) :-
    expect(Function, TFunction, (TArgument -> Type)),
    type(Env, Function, TFunction),
    type(Env, Argument, TArgument).

arithmetic(Env, A, B, Type) :-
    expect(A, TA, int),
    expect(B, TB, int),
    has_type(Type, int),
    type(Env, A, TA),
    type(Env, B, TB).

expect(Expression, Type, Expected) :-
    blaming(Expression, used_as(Type, Expected)).

% An environment is env(Let, Schemes, Fixed). Fixed lists the types of the enclosing parameters, whose variables
% no `let` may generalise.
bind(Name, Type, env(Let, Schemes0, Fixed), env(Let, Schemes, [Type|Fixed])) :-
    put_assoc(Name, Schemes0, exactly(Type), Schemes).

define(Name, Type, env(Let, Schemes0, Fixed), env(Let, Schemes, Fixed)) :-
    scheme(Let, Fixed, Type, Scheme),
    put_assoc(Name, Schemes0, Scheme, Schemes).

scheme(monomorphic, _, Type, exactly(Type)).
scheme(polymorphic, Fixed, Type, forall(Fixed, Type)).

instance(Scheme, Type) :-
    (   Scheme = forall(Fixed, General)
    ->  fresh_instance(Fixed, General, Type)
    ;   Scheme = exactly(Type)
    ).
