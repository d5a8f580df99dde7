% Types that share functors, and give one functor several rules, for random programs.

:- type nat ---> 0 ; s(nat).
:- type even ---> 0 ; s(odd).
:- type odd ---> s(even).
:- type tree(T) ---> nil ; tree(T, tree(T), tree(T)).
:- type chain(T) ---> nil ; [T|chain(T)].
:- type either(A, B) ---> f(A) ; f(B) ; g(A, B) ; g(B, A).
:- type mixed = atom or list(mixed).
