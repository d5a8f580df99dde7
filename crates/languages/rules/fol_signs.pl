% The signs that a first-order program's value can have. Each function is analysed anew for each sign of its argument.
%
%   Program ::= p([func(F, X, E), ...], E)
%   E ::= num(N) | var(X) | op(+, E, E) | op(*, E, E) | if(E, E, E) | call(F, E)
%
% A sign is s(Minus, Zero, Plus), with 1 for each that may occur.
%
% Try: horntype rules solve fol_signs.pl --goal "program(p([func(f, x, op(*, var(x), var(x)))], call(f, num(-2))), S)"

% If the first two are 1, so is the third.
imply(0, _, _).
imply(_, 0, _).
imply(1, 1, 1).

delay(imply(_, _, _)).
partdelay(result(_, _, _, _), [y, n, n, n]).

program(p(Functions, Main), Sign) :-
    empty_assoc(Nothing),
    foldl(declare, Functions, Nothing, Names),
    maplist(closed_function(Names), Functions),
    closed(Names, [], Main),
    sign(Functions, _, Main, Sign).

% Every name is defined, and no function twice. This covers the functions that are never called.
declare(func(Name, _, _), Names0, Names) :-
    \+ get_assoc(Name, Names0, _),
    put_assoc(Name, Names0, function, Names).

closed_function(Names, func(_, Parameter, Body)) :-
    closed(Names, [Parameter], Body).

closed(_, _, num(_)).
closed(_, Parameters, var(Name)) :-
    memberchk(Name, Parameters).
closed(Names, Parameters, op(_, A, B)) :-
    closed(Names, Parameters, A),
    closed(Names, Parameters, B).
closed(Names, Parameters, if(Test, Then, Else)) :-
    closed(Names, Parameters, Test),
    closed(Names, Parameters, Then),
    closed(Names, Parameters, Else).
closed(Names, Parameters, call(Name, Argument)) :-
    get_assoc(Name, Names, function),
    closed(Names, Parameters, Argument).

% sign(Functions, ParameterSign, Expression, Sign)
sign(_, _, num(N), Sign) :-
    (   N < 0 -> Sign = s(1, 0, 0)
    ;   N > 0 -> Sign = s(0, 0, 1)
    ;   Sign = s(0, 1, 0)
    ).
sign(_, Sign, var(_), Sign).
sign(Functions, In, op(Op, A, B), Sign) :-
    sign(Functions, In, A, SignA),
    sign(Functions, In, B, SignB),
    operation(Op, SignA, SignB, Sign).
sign(Functions, In, if(Test, Then, Else), Sign) :-
    sign(Functions, In, Test, s(Minus, Zero, Plus)),
    sign(Functions, In, Then, SignThen),
    sign(Functions, In, Else, SignElse),
    under(Minus, SignThen, Sign),
    under(Plus, SignThen, Sign),
    under(Zero, SignElse, Sign).
sign(Functions, In, call(Name, Argument), s(Minus, Zero, Plus)) :-
    sign(Functions, In, Argument, Sign),
    result(Functions, Name, Sign, s(Minus, Zero, Plus)).

result(Functions, Name, In, Out) :-
    memberchk(func(Name, _, Body), Functions),
    sign(Functions, In, Body, Out).

% One line for each sign of the left operand.
operation(+, s(M1, Z1, P1), s(M2, Z2, P2), s(M, Z, P)) :-
    under(M1, s(M2, Z2, P2), s(M, M, M)), imply(M1, P2, Z), imply(M1, P2, P),
    under(Z1, s(M2, Z2, P2), s(M, Z, P)),
    under(P1, s(M2, Z2, P2), s(P, P, P)), imply(P1, M2, Z), imply(P1, M2, M).
operation(*, s(M1, Z1, P1), Right, s(M, Z, P)) :-
    under(M1, Right, s(P, Z, M)),
    under(Z1, Right, s(Z, Z, Z)),
    under(P1, Right, s(M, Z, P)).

% If Condition is 1, each part of the first sign implies that part of the second.
under(Condition, s(M1, Z1, P1), s(M2, Z2, P2)) :-
    imply(Condition, M1, M2),
    imply(Condition, Z1, Z2),
    imply(Condition, P1, P2).
