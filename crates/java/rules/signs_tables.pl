% What Java's operators do to signs. NaN is neither negative nor positive, so it counts as zero.

numeric(Type) :- ( whole(Type) -> true ; real(Type) ).

whole(byte).
whole(short).
whole(char).
whole(int).
whole(long).

real(float).
real(double).

member_of(N, Member) :- ( N < 0 -> Member = neg ; N > 0 -> Member = pos ; Member = zero ).

members(none, []).
members(neg, [neg]).
members(zero, [zero]).
members(pos, [pos]).
members(nonpos, [neg, zero]).
members(nonneg, [zero, pos]).
members(nonzero, [neg, pos]).
members(any, [neg, zero, pos]).

% cell(+Table, +Left, +Right, -Members). Rows are for the left operand and columns for the right: neg, zero, pos.
cell(Table, Left, Right, Members) :-
    position(Left, Row),
    position(Right, Column),
    arg(Row, Table, Cells),
    arg(Column, Cells, Set),
    members(Set, Members).

position(neg, 1).
position(zero, 2).
position(pos, 3).

% binary_table(+Operator, +Type, +RightOperand, -Table)
binary_table(>>>, Type, integer(Distance), Table) :-
    whole(Type),
    between(1, 31, Distance),
    !,
    exact(shifted_down, Table).
binary_table(Operator, Type, _, Table) :- whole(Type), assume(overflow), wrapping(Operator, Table), !.
binary_table(Operator, Type, _, Table) :- whole(Type), !, exact(Operator, Table).
binary_table(Operator, Type, _, Table) :- real(Type), floating(Operator, Table).

% Whole numbers, where arithmetic does not overflow. Shifts lose bits on purpose, so they always may.
exact(+,   t(r(neg,     neg,  any),     r(neg,  zero, pos),  r(any,    pos,  pos))).
exact(-,   t(r(any,     neg,  neg),     r(pos,  zero, neg),  r(pos,    pos,  any))).
exact(*,   t(r(pos,     zero, neg),     r(zero, zero, zero), r(neg,    zero, pos))).
exact(/,   t(r(nonneg,  none, nonpos),  r(zero, none, zero), r(nonpos, none, nonneg))).
exact('%', t(r(nonpos,  none, nonpos),  r(zero, none, zero), r(nonneg, none, nonneg))).
exact(&,   t(r(neg,     zero, nonneg),  r(zero, zero, zero), r(nonneg, zero, nonneg))).
exact('|', t(r(neg,     neg,  neg),     r(neg,  zero, pos),  r(neg,    pos,  pos))).
exact(^,   t(r(nonneg,  neg,  neg),     r(neg,  zero, pos),  r(neg,    pos,  nonneg))).
exact(<<,  t(r(any,     neg,  any),     r(zero, zero, zero), r(any,    pos,  any))).
exact(>>,  t(r(neg,     neg,  neg),     r(zero, zero, zero), r(nonneg, pos,  nonneg))).
exact(>>>, t(r(nonzero, neg,  nonzero), r(zero, zero, zero), r(nonneg, pos,  nonneg))).
exact(shifted_down, t(r(none, none, pos), r(none, none, zero), r(none, none, nonneg))).

% The operators that differ where arithmetic wraps around.
wrapping(+, t(r(any, neg,  any),     r(neg,     zero, pos),  r(any,     pos,  nonzero))).
wrapping(-, t(r(any, neg,  nonzero), r(nonzero, zero, neg),  r(nonzero, pos,  any))).
wrapping(*, t(r(any, zero, any),     r(zero,    zero, zero), r(any,     zero, any))).
wrapping(/, t(r(any, none, nonpos),  r(zero,    none, zero), r(nonpos,  none, nonneg))).

% Floating point, with underflow, infinities, NaN and the two zeros.
floating(+,   t(r(neg,    nonpos, any),    r(nonpos, zero, nonneg), r(any,    nonneg, pos))).
floating(-,   t(r(any,    nonpos, neg),    r(nonneg, zero, nonpos), r(pos,    nonneg, any))).
floating(*,   t(r(nonneg, zero,   nonpos), r(zero,   zero, zero),   r(nonpos, zero,   nonneg))).
floating(/,   t(r(nonneg, any,    nonpos), r(zero,   zero, zero),   r(nonpos, any,    nonneg))).
floating('%', t(r(nonpos, zero,   nonpos), r(zero,   zero, zero),   r(nonneg, zero,   nonneg))).

% unary_table(+Conversion, -Table): a table of one row.
unary_table(Conversion, t(Row)) :- converts(Conversion, Row), !.

converts(unary(+, Type), r(neg, zero, pos)) :- numeric(Type).
converts(unary(-, Type), r(nonzero, zero, neg)) :- whole(Type), assume(overflow).
converts(unary(-, Type), r(pos, zero, neg)) :- numeric(Type).
converts(unary(~, Type), r(nonneg, neg, neg)) :- whole(Type).
converts(cast(char, _), r(nonneg, zero, nonneg)).
converts(cast(To, char), r(none, zero, pos)) :- widens(char, To).
converts(cast(To, From), r(neg, zero, pos)) :- widens(From, To).
converts(cast(To, From), r(nonpos, zero, nonneg)) :- real(From), memberchk(To, [int, long, float]).
converts(cast(To, From), r(any, zero, any)) :- numeric(From), numeric(To).

widens(char, To) :- !, widens(short, To).
widens(From, To) :- append(_, [From|Wider], [byte, short, int, long, float, double]), memberchk(To, Wider).

% comparison(?Operator, ?True, ?False): the signs of Left - Right for which it is true, and false.
comparison(<,    neg,     nonneg).
comparison('<=', nonpos,  pos).
comparison(>,    pos,     nonpos).
comparison(>=,   nonneg,  neg).
comparison(==,   zero,    nonzero).
comparison('!=', nonzero, zero).

% may_compare(+Operator, +Type, +Truth, +Pair): operands with these members can give this outcome.
may_compare(Operator, Type, Truth, pair(Left-_, Right-_)) :-
    (   real(Type), memberchk(zero, [Left, Right]), with_nan(Operator, Truth)
    ->  true
    ;   ( Truth == true -> comparison(Operator, Set, _) ; comparison(Operator, _, Set) ),
        members(Set, Wanted),
        exact(-, Table),
        cell(Table, Left, Right, Differences),
        member(Difference, Differences),
        memberchk(Difference, Wanted)
    ->  true
    ).

with_nan(Operator, Truth) :- ( Operator == '!=' -> Truth = true ; Truth = false ).
