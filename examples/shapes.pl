area(circle(R), A) :- A is pi * R * R.
area(square(S), A) :- A is S * S.

total([], 0).
total([Shape|Shapes], Sum) :- area(Shape, A), total(Shapes, Rest), Sum is A + Rest.

main :- total([square(3), cirlce(2)], Sum), print(Sum).
