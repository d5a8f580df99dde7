% swipl random_programs.pl -- TYPES MODULE...
% Queries every export of each module, and prints the lines that were passed and the answers outside their types.
:- initialization(main, main).
:- dynamic seen/2.

message_hook(_, Kind, _) :- memberchk(Kind, [warning, informational]).

passed(Module, Lines) :-
    forall(( member(Line, Lines), \+ seen(Module, Line) ), assertz(seen(Module, Line))).

main :-
    current_prolog_flag(argv, [Types|Files]),
    use_module(Types, []),
    set_random(seed(1)),
    set_prolog_flag(stack_limit, 50_000_000),
    maplist(try_file, Files),
    forall(seen(Module, Line), format("passed ~w ~w~n", [Module, Line])).

try_file(File) :-
    use_module(File, []),
    module_property(Module, file(File)),
    module_property(Module, exports(Exports)),
    findall(Verdict, ( member(Name/Arity, Exports), between(0, 7, Round), answer(Module, Name, Arity, Round, Verdict) ), Verdicts),
    length(Verdicts, Count),
    format("answers ~d~n", [Count]),
    forall(limit(1, member(outside(Answer), Verdicts)), format("outside ~w ~q~n", [Module, Answer])).

answer(Module, Name, Arity, Round, Verdict) :-
    length(Arguments, Arity),
    ( Round =:= 0 -> true ; maplist(random_argument(Arguments), Arguments) ),
    Goal =.. [Name|Arguments],
    limit(12, bounded(Module:Goal, 3000)),
    % A plain variable may still become anything, which only `any` holds. A constrained one is let through.
    term_variables(Goal, Variables),
    exclude(attvar, Variables, Plain),
    copy_term_nat(Goal-Plain, Answer-Free),
    foldl([alien(N), N, Next]>>succ(N, Next), Free, 0, _),
    once(bounded(( horntype_types:may_succeed(Module:Answer) -> Verdict = inside ; Verdict = outside(Answer) ), 100_000)).

bounded(Goal, Inferences) :-
    catch(call_with_inference_limit(Goal, Inferences, Result), _, fail),
    Result \== inference_limit_exceeded.

random_argument(Arguments, Argument) :-
    random_member(Other, Arguments),
    random_member(Argument0, [_, _, _, _, Other, a, b, 0, 1, [], [_], [a], [1, 0], [a, b|_], [a-1, b-0], [[]], f(_), f(a), g(_, b)]),
    ignore(Argument = Argument0).
