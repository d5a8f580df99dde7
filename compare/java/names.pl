% Given the facts of `horntype java terms`, prints a line for each member that a call or a field access may mean.
% A call of a method also stands for those that override it.

:- include('../../crates/java/rules/java').

main :- forall(( body(_, Body), part(Body, Part), use(Part, Targets, At) ), show(Targets, At)).

use(call(_, _, Targets, _, At), Targets, At).
use(field(_, Named, At), Targets, At) :- ( Named = unknown(_, Fields) -> Targets = [unknown|Fields] ; Targets = [Named] ).

show(Targets, at(File, Line, Column, Length)) :-
    End is Column + Length,
    ( Targets = [_] -> Kind = exact ; Kind = several ),
    forall(( member(Target, Targets), meaning(Kind, Target, Text) ), format('~w:~w:~w ~w ~w~n', [File, Line, End, Kind, Text])).

meaning(_, unknown, outside) :- !.
meaning(Kind, Target, Text) :-
    ( Member = Target ; Kind == several, overrides(Member, Target) ),
    ( method(Member, _, _, _, _, at(File, Line, _, _)) ; field(Member, _, _, _, at(File, Line, _, _)) ),
    simple_name(Member, Name),
    atomic_list_concat([File, Name, Line], ' ', Text).
