%!  p(+X:list(atom), -Y) is det.
%!  g(?A)// is nondet.
:- type t(T) ---> e ; n(T, t(T)).
:- record r(a:integer = 0, b).
term_expansion(a, [b]).
:- begin_tests(u). test(a, [fail]) :- p(_, _). :- end_tests(u).
:- include(input). :- initialization(main, main).
