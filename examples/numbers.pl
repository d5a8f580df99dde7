fits(T, T).
fits(int, real).
delay(fits(_, _)).

type(int(_), int).
type(real(_), real).
type(add(A, B), T) :- type(A, TA), type(B, TB), fits(TA, T), fits(TB, T).
