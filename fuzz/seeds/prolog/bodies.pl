g, [a] --> "b", \+ g, {!}, call(h, 1) | [].
s(X), X > 0 => Y = _{a: X}.put(b, 1).a, maplist([Z]>>(Z = Y), [1]).
c(L) :- catch(setof(X, Y^m:d(X, Y), L), _, fail) *-> assertz((d(L) :- c(L))) ; setarg(1, L, a).
