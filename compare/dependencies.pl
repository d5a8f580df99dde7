% swipl dependencies.pl -- SUBJECT GOAL [FILE...]
% Runs GOAL, and prints which arguments are ground in some instances of the answers of SUBJECT's predicates.
:- module(dependencies, []).
:- use_module(library(prolog_wrap)).
:- initialization(main, main).
:- dynamic seen/2.

user:message_hook(_, Kind, _) :- memberchk(Kind, [warning, informational]).

% The classic programs start themselves and call GNU Prolog's argument_value/2.
user:argument_value(_, '1').

main :-
    current_prolog_flag(argv, [Subject, Text|Others]),
    with_output_to(string(_), load_files(user:[Subject|Others], [if(not_loaded)])),
    forall(( source_file(Module:Head, Subject), compound(Head), Module \== system ), observe(Module, Head)),
    term_string(Goal, Text),
    nb_setval(observing, true),
    with_output_to(string(_), ignore(catch(user:Goal, _, true))),
    nb_setval(observing, false),
    forall(seen(Name, Pattern), format("answer ~w ~q~n", [Pattern, Name])).

observe(Module, Head) :-
    member(Property, [dynamic, multifile, transparent, tabled]),
    predicate_property(Module:Head, Property),
    !.
observe(Module, Head) :-
    gensym(answers, Counter),
    wrap_predicate(Module:Head, dependencies, Original, (Original, dependencies:note(Counter, Head))).

note(Counter, Answer) :-
    nb_current(observing, true),
    flag(Counter, Count, Count + 1),
    ( Count < 50 ; Count < 5000, Count mod 53 =:= 0 ),
    Answer =.. [Name|Arguments],
    pattern(Arguments, Pattern),
    \+ seen(Name, Pattern),
    assertz(seen(Name, Pattern)),
    fail.
note(_, _).

% The answer as it is, with all variables bound, and with all but one bound.
pattern(Arguments, Pattern) :-
    copy_term_nat(Arguments, Copy),
    term_variables(Copy, Variables),
    ( Bound = [] ; Bound = Variables ; limit(20, select(_, Variables, Bound)) ),
    bind(Bound),
    letters(Copy, Letters),
    atom_chars(Pattern, Letters).

% These call no library, which may be the one that is observed.
bind([]).
bind([bound|Variables]) :- bind(Variables).

letters([], []).
letters([Term|Terms], [Letter|Letters]) :- ( ground(Term) -> Letter = g ; Letter = v ), letters(Terms, Letters).
