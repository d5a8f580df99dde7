% Types for the terms of library(assoc) and library(heaps).

:- type avl(K, V) ---> t ; t(K, V, atom, avl(K, V), avl(K, V)).
:- type pairing(K, P) ---> nil ; t(K, P, list(pairing(K, P))).
:- type queue(K, P) ---> heap(pairing(K, P), integer).
