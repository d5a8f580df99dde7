% The lambda calculus with int as a subtype of real. lambda_sub_base.pl and lambda_sub_full.pl say what to infer.
%
%   E ::= int(N) | real(N) | var(X) | apply(E, E) | lambda(X, T, E) | if(E, E, E) | op(Op, E, E)
%   T ::= base(int) | base(real) | func(T, T)

base_subtype(B, B).
base_subtype(int, real).

subtype(base(A), base(B)) :-
    base_subtype(A, B).
subtype(func(In1, Out1), func(In2, Out2)) :-
    subtype(In2, In1),
    subtype(Out1, Out2).

program(Expression, Type) :-
    empty_assoc(Env),
    type(Env, Expression, Type).

type(_, int(_), base(int)).
type(_, real(_), base(real)).
type(Env, var(Name), Type) :-
    get_assoc(Name, Env, Type).
type(Env0, lambda(Name, In, Body), func(In, Out)) :-
    put_assoc(Name, Env0, In, Env),
    type(Env, Body, Out).
type(Env, apply(Function, Argument), Out) :-
    check(Env, Function, func(In, Out)),
    check(Env, Argument, In).
type(Env, if(Test, Then, Else), Type) :-
    check(Env, Test, base(int)),
    check(Env, Then, Type),
    check(Env, Else, Type).
type(Env, op(_, A, B), base(Result)) :-
    check(Env, A, base(Result)),
    check(Env, B, base(Result)).

% Subsumption.
check(Env, Expression, Expected) :-
    type(Env, Expression, Type),
    blaming(Expression, subtype(Type, Expected)).
