% Models of the library's higher-order predicates. They are never run: each is copied for the closure of a call, so
% it only needs to have the same answers' types as the original, and to call the closure on the same terms.
% A closure is passed here as it was written, without its module.

maplist(_, []).
maplist(G, [A|As]) :- call(G, A), maplist(G, As).
maplist(_, [], []).
maplist(G, [A|As], [B|Bs]) :- call(G, A, B), maplist(G, As, Bs).
maplist(_, [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs]) :- call(G, A, B, C), maplist(G, As, Bs, Cs).
maplist(_, [], [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(G, A, B, C, D), maplist(G, As, Bs, Cs, Ds).

foldl(_, [], V, V).
foldl(G, [A|As], V0, V) :- call(G, A, V0, V1), foldl(G, As, V1, V).
foldl(_, [], [], V, V).
foldl(G, [A|As], [B|Bs], V0, V) :- call(G, A, B, V0, V1), foldl(G, As, Bs, V1, V).
foldl(_, [], [], [], V, V).
foldl(G, [A|As], [B|Bs], [C|Cs], V0, V) :- call(G, A, B, C, V0, V1), foldl(G, As, Bs, Cs, V1, V).

scanl(_, [], V, [V]).
scanl(G, [A|As], V0, [V0|Vs]) :- call(G, A, V0, V1), scanl(G, As, V1, Vs).

include(_, [], []).
include(G, [A|As], Kept) :- ( call(G, A) -> Kept = [A|More] ; Kept = More ), include(G, As, More).

exclude(_, [], []).
exclude(G, [A|As], Kept) :- ( call(G, A) -> Kept = More ; Kept = [A|More] ), exclude(G, As, More).

partition(_, [], [], []).
partition(G, [A|As], Yes, No) :-
    ( call(G, A) -> Yes = [A|Ys], No = Ns ; Yes = Ys, No = [A|Ns] ),
    partition(G, As, Ys, Ns).
partition(_, [], [], [], []).
partition(G, [A|As], Less, Same, More) :-
    call(G, A, Order),
    (   Order = (<), Less = [A|Ls], Same = Ss, More = Ms
    ;   Order = (=), Less = Ls, Same = [A|Ss], More = Ms
    ;   Order = (>), Less = Ls, Same = Ss, More = [A|Ms]
    ),
    partition(G, As, Ls, Ss, Ms).

convlist(_, [], []).
convlist(G, [A|As], Out) :- ( call(G, A, B) -> Out = [B|Bs] ; Out = Bs ), convlist(G, As, Bs).

map_list_to_pairs(_, [], []).
map_list_to_pairs(G, [A|As], [Key-A|Pairs]) :- call(G, A, Key), map_list_to_pairs(G, As, Pairs).

% Some of the elements come out, in some order, after some pairs of them were compared.
predsort(G, List, Sorted) :- length(List, _), compare_some(G, List), some_of(List, Sorted).

compare_some(_, []).
compare_some(_, [_]).
compare_some(G, List) :-
    List = [_, _|_],
    member(A, List), member(B, List),
    call(G, Order, A, B),
    ( Order = (<) ; Order = (=) ; Order = (>) ).

some_of([], []).
some_of(List, Some) :- List = [_|_], member(A, List), Some = [A|More], ( More = [] ; some_of(List, More) ).

max_member(G, Max, List) :- member(Max, List), test_some(G, List).
min_member(G, Min, List) :- member(Min, List), test_some(G, List).

test_some(G, List) :- length(List, _), ignore(( member(A, List), member(B, List), call(G, A, B) )).

sequence(_, []) --> [].
sequence(G, [A|As]) --> call(G, A), sequence(G, As).

sequence(_, _, []) --> [].
sequence(G, _, [A]) --> call(G, A).
sequence(G, Separator, [A|As]) --> call(G, A), Separator, sequence(G, Separator, As).

optional(Match, Default) --> ( Match -> [] ; Default ).
