% Types for the terms of the classic programs in Debian's gprolog-doc, and of some of SWI-Prolog's libraries.

:- type polynomial = integer or {poly(atom, list(monomial))}.
:- type monomial ---> term(integer, polynomial).
:- type house ---> house(any, any, any, any, any).
:- type place ---> a ; b ; c ; d ; e ; f ; g ; h ; i ; j ; k ; l ; m ; n ; o ; p ; q ; r ; s ; t.
:- type gap ---> [] ; x(atom, atom, any, gap).
:- type queen ---> p(integer, any).
:- type avl(K, V) ---> t ; t(K, V, atom, avl(K, V), avl(K, V)).
:- type pairing(K, P) ---> nil ; t(K, P, list(pairing(K, P))).
:- type queue(K, P) ---> heap(pairing(K, P), integer).
