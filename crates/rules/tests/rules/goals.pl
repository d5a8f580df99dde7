% case(Goal, X, Answers): the values of X in the answers of Goal. Both our machine and SWI-Prolog must agree.

:- dynamic counter/1, rule/1.

t(1). t(2). t(3).
first(X) :- t(X), !.
local_cut(X) :- ( t(X), !, X > 1 -> true ; X = none ).
branch_cut(X) :- ( t(X), X > 1, ! ; X = none ).
branch_cut(never).
soft(X) :- ( t(X) *-> true ; X = none ).
soft_none(X) :- ( t(9) *-> X = some ; X = none ).
branch_variables(X-Y) :- ( Z = 1, X = Z ; Z = 2, Y = Z ).
swap(A, B, 0, A-B) :- !.
swap(A, B, N, X) :- M is N - 1, swap(B, A, M, X).
twice(f(X, g(X, Y)), Y).
by_length(Order, A, B) :- length(A, M), length(B, N), compare(Order, M, N).
rule(X) :- t(X), X > 1, !.
rule(never).

digits([D|Ds]) --> [D], { D >= 0'0, D =< 0'9 }, !, digits(Ds).
digits([]) --> [].
greeting --> "hi", \+ "!", ( "," | [] ).
peek(X), [X] --> [X].

error_of(Goal, Kind) :- catch(Goal, error(Kind, _), true).

% Control
case(t(X), X, [1, 2, 3]).
case(first(X), X, [1]).
case(local_cut(X), X, [none]).
case(branch_cut(X), X, [2]).
case(soft(X), X, [1, 2, 3]).
case(soft_none(X), X, [none]).
case(branch_variables(X), X, [1-_, _-2]).
case(swap(a, b, 3, X), X, [b-a]).
case(twice(X, a), X, [f(V, g(V, a))]).
case(twice(f(1, g(2, _)), _), yes, []).
case((t(X), \+ X = 2), X, [1, 3]).
case((t(X), call(!)), X, [1, 2, 3]).
case(call((t(X), !)), X, [1]).
case(call((t(X) -> true ; X = none)), X, [1]).
case(call((t(X) *-> true ; X = none)), X, [1, 2, 3]).
case(call(plus(1), 2, X), X, [3]).
case(call(',', t(X), X > 2), X, [3]).
case(once(t(X)), X, [1]).
case((ignore(t(9)), forall(t(Y), Y > 0)), yes, [yes]).
case(catch(t(X), _, true), X, [1, 2, 3]).
case(catch((t(Y), Y > 1, throw(at(Y))), at(X), true), X, [2]).
case(catch(catch(throw(a), b, X = inner), a, X = outer), X, [outer]).
case(catch((catch(t(_), _, X = inner), throw(late)), late, X = outer), X, [outer]).
case(findall(A, (t(A), catch(findall(B, (t(B), throw(x)), _), x, true)), X), X, [[1, 2, 3]]).
case(error_of(call(_), X), X, [instantiation_error]).
case(error_of(call(3), X), X, [type_error(callable, 3)]).
case(between(1, 3, X), X, [1, 2, 3]).
case(maplist([A, B]>>(B is A * 2), [1, 2], X), X, [[2, 4]]).

% All solutions
case(findall(A-_, t(A), X), X, [[1-_, 2-_, 3-_]]).
case(findall(A, t(A), X, [end]), X, [[1, 2, 3, end]]).
case(bagof(A, member(A-K, [1-a, 2-b, 3-a]), L), K-L, [a-[1, 3], b-[2]]).
case(setof(A, K^member(A-K, [3-a, 1-b, 3-c]), X), X, [[1, 3]]).
case(bagof(A, t(A-A), X), X, []).
case(aggregate_all(count, t(_), X), X, [3]).
case(aggregate_all(max(A), t(A), X), X, [3]).

% The database
case((assertz(counter(1)), asserta(counter(0)), counter(X)), X, [0, 1]).
case((counter(X), assertz(counter(9))), X, [0, 1]).
case(retract(counter(X)), X, [0, 1, 9, 9]).
case((assertz(made(1)), retractall(made(_)), made(X)), X, []).
case(rule(X), X, [2]).
case(clause(rule(never), X), X, [(t(never), never > 1, !), true]).

% Arithmetic
case(X is 2 + 3 * 4 - 1, X, [13]).
case((A is -7 // 2, B is -7 mod 2, C is -7 rem 2, D is -7 div 2, E is 7 mod -2), [A, B, C, D, E], [[-3, 1, -1, -4, -1]]).
case((A is 4 / 2, B is 1 / 2, C is 2 ** -1, D is 2 ** 3.0), [A, B, C, D], [[2, 0.5, 0.5, 8.0]]).
case(X is "a" + [1], X, [98]).
case(X is 2 ** 100, X, [1267650600228229401496703205376]).
case(X is 9223372036854775807 + 1 - 1, X, [9223372036854775807]).
case((A is 1 << 40, B is -9 >> 1, C is 6 /\ 3, D is 6 xor 3, E is \ 5), [A, B, C, D, E], [[1099511627776, -5, 2, 5, -6]]).
case((A is max(1, 2.0), B is abs(-3), C is sign(-2.5), D is gcd(12, 18)), [A, B, C, D], [[2.0, 3, -1.0, 6]]).
case((A is round(2.5), B is floor(-0.5), C is truncate(1.0e20), D is sqrt(9)), [A, B, C, D], [[3, -1, 100000000000000000000, 3.0]]).
case((1 =:= 1.0, 1 < 2, 2 >= 2, 1 =\= 2, 1 \== 1.0), yes, [yes]).
case(error_of(_ is 1 // 0, X), X, [evaluation_error(zero_divisor)]).
case(error_of(_ is foo + 1, X), X, [type_error(evaluable, foo/0)]).
case(error_of(_ is 1.5 mod 2, X), X, [type_error(integer, 1.5)]).
case(error_of(_ is _ + 1, X), X, [instantiation_error]).
case((succ(A, 3), succ(3, B), plus(1, C, 3)), [A, B, C], [[2, 4, 2]]).

% Terms
case(functor(f(a, b), N, A), N/A, [f/2]).
case(functor(X, f, 2), X, [f(_, _)]).
case(functor(X, 3, 0), X, [3]).
case(arg(N, f(a, b), A), N-A, [1-a, 2-b]).
case(arg(3, f(a, b), X), X, []).
case(f(a, b) =.. X, X, [[f, a, b]]).
case(X =.. [g, 1], X, [g(1)]).
case(copy_term(f(A, A, _), X), X, [f(B, B, _)]).
case((term_variables(f(A, g(B, A)), X), A = 1, B = 2), X, [[1, 2]]).
case((atom(a), \+ atom([]), atomic("s"), var(_), compound([a]), callable(a), is_list([]), \+ is_list([a|_])), yes, [yes]).
case((number(1.5), integer(1000000000000), float(1.0), string("s"), ground(f(a)), \+ ground(f(_))), yes, [yes]).
case(msort([f(a), b, 2, 1.0, 1, g(a, b), [x], a], X), X, [[1.0, 1, 2, a, b, f(a), [x], g(a, b)]]).
case(compare(X, f(a, 2), f(a, 10)), X, [<]).
case((f(A, A) =@= f(B, B), f(A, A) \=@= f(_, _), subsumes_term(f(_), f(a)), \+ subsumes_term(f(a), f(_))), yes, [yes]).
case(unify_with_occurs_check(A, f(A)), yes, []).
case((A = f(A), B = f(B), A = B, A == B), yes, [yes]).
case((X = f(_, _), numbervars(X, 0, _)), X, [f('$VAR'(0), '$VAR'(1))]).

% Lists
case(member(X, [a, b, a]), X, [a, b, a]).
case(member(k-X, [j-1, k-2, _, l-3]), X, [2, _]).
case(memberchk(b, [a|X]), X, [[b|_]]).
case(append(A, B, [1]), A-B, [[]-[1], [1]-[]]).
case(append([[1], [], [2, 3]], X), X, [[1, 2, 3]]).
case(length([a, b], X), X, [2]).
case(length([a|X], 3), X, [[_, _]]).
case(once((length(X, N), N > 1)), X, [[_, _]]).
case(reverse([1, 2, 3], X), X, [[3, 2, 1]]).
case(nth1(N, [a, b], E), N-E, [1-a, 2-b]).
case((nth0(1, [a, b, c], A), last([a, b, c], B)), A-B, [b-c]).
case(select(E, [a, b], R), E-R, [a-[b], b-[a]]).
case(permutation([1, 2], X), X, [[1, 2], [2, 1]]).
case(flatten([a, [b, [], [c]]], X), X, [[a, b, c]]).
case((delete([a, b, a], a, A), subtract([a, b], [a], B), union([a, b], [b, c], C)), [A, B, C], [[[b], [b], [a, b, c]]]).
case(list_to_set([b, a, b], X), X, [[b, a]]).
case((numlist(1, 4, L), sum_list(L, S), max_list(L, M), min_member(N, L)), [S, M, N], [[10, 4, 1]]).
case(foldl(plus, [1, 2, 3], 0, X), X, [6]).
case(partition(<(1), [1, 2, 3], A, B), A-B, [[2, 3]-[1]]).
case(sort([c, a, b, a], X), X, [[a, b, c]]).
case(sort(1, @>=, [1-a, 2-b, 1-c], X), X, [[2-b, 1-a, 1-c]]).
case((keysort([b-1, a-2, b-0], S), group_pairs_by_key(S, X)), X, [[a-[2], b-[1, 0]]]).
case(predsort(by_length, [[a, b], [], [c], [d]], X), X, [[[], [c], [a, b]]]).
case((ord_union([a, c], [b, c], A), ord_subtract(A, [b], B), ord_intersection(A, [c, d], C)), [A, B, C], [[[a, b, c], [a, c], [c]]]).

% Association trees
case((list_to_assoc([b-1, a-2], A), put_assoc(b, A, 3, B), assoc_to_list(B, X)), X, [[a-2, b-3]]).
case((empty_assoc(A), get_assoc(a, A, X)), X, []).
case((findall(K-N, (between(1, 500, N), K is N * 37 mod 503), L), list_to_assoc(L, A), forall(member(K-N, L), get_assoc(K, A, N)),
      assoc_to_list(A, S), msort(L, S)), yes, [yes]).
case((list_to_assoc([a-1, b-2], A), del_assoc(a, A, _, B), map_assoc(succ, B, C), gen_assoc(K, C, V)), K-V, [b-3]).

% Text
case(atom_codes(X, [0'a, 0'b]), X, [ab]).
case(atom_chars(ab, X), X, [[a, b]]).
case((atom_length(héllo, A), char_code(B, 0'x), atom_number('1.5', C), number_codes(D, `42`)), [A, B, C, D], [[5, x, 1.5, 42]]).
case(atom_number(abc, X), X, []).
case(atom_concat(A, B, ab), A-B, [''-ab, a-b, ab-'']).
case(atom_concat(t, 1, X), X, [t1]).
case(sub_atom(abab, B, _, _, ab), B, [0, 2]).
case(sub_atom(hello, 1, 3, _, X), X, [ell]).
case(atomic_list_concat([a, 1, "s"], '-', X), X, ['a-1-s']).
case(atomic_list_concat(X, ',', 'a,,b'), X, [[a, '', b]]).
case((upcase_atom(ab, A), atom_string(A, B), string_concat(B, c, X)), X, ["ABc"]).
case(format(atom(X), "~w+~q~~", ['A', 'A']), X, ['A+\'A\'~']).

% Grammars
case(phrase(digits(Ds), `12a`, Rest), Ds-Rest, [`12`-`a`]).
case(phrase(greeting, `hi,`), yes, [yes]).
case(phrase(greeting, `hi!`, _), yes, []).
case(phrase((peek(X), [a]), [a]), X, [a]).
