% Lists and binary trees, for `horntype deps` and `horntype annotate`.

:- type tree(T) ---> empty ; tree(T, tree(T), tree(T)).
:- type dlist(T) ---> list(T) - list(T).

append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :-
    append(Xs, Ys, Zs).

rotate(Xs, Ys) :-
    append(Front, Back, Xs),
    append(Back, Front, Ys).

% Rotates by moving elements from the front of a queue to its back.
queue_rotate(Xs, Ys) :-
    append(Xs, Back, Front),
    turn(Front-Back, Ys).

turn(Ys-[], Ys).
turn([X|Front]-[X|Back], Ys) :-
    turn(Front-Back, Ys).

inorder(empty, []).
inorder(tree(X, Left, Right), Items) :-
    inorder(Left, Before),
    inorder(Right, After),
    append(Before, [X|After], Items).

% Balanced has the items of Tree, in the same order, and the least height.
balance(Tree, Balanced) :-
    inorder(Tree, Items),
    skeleton(Items, Balanced),
    inorder(Balanced, Items).

% A tree with an unbound item for each element, grown breadth first from a queue of holes.
skeleton(Items, Tree) :-
    grow(Items, [Tree|Back]-Back).

grow([], Holes-[]) :-
    close_holes(Holes).
grow([_|Items], [tree(_, Left, Right)|Holes]-[Left, Right|Back]) :-
    grow(Items, Holes-Back).

close_holes([]).
close_holes([empty|Holes]) :-
    close_holes(Holes).
