% swipl success_types.pl -- TYPES SUBJECT GOAL [FILE...]
% Runs GOAL and samples the answers of every predicate defined in SUBJECT. Each answer must satisfy
% may_succeed/1 of TYPES. The same answers with one argument spoilt show how tight the types are.
:- module(soundness, []).
:- use_module(library(prolog_wrap)).
:- initialization(main, main).

user:message_hook(_, Kind, _) :- memberchk(Kind, [warning, informational]).

main :-
    current_prolog_flag(argv, [Types, Subject, Text|Others]),
    use_module(Types, []),
    forall(member(File, [Subject|Others]), load_quietly(File)),
    forall(watched(Subject, Head), watch(Head)),
    term_string(Goal, Text),
    nb_setval(watching, true),
    with_output_to(string(_), ignore(catch(user:Goal, _, true))),
    nb_setval(watching, false),
    findall(Answer, (recorded(answer, Raw), frozen_copy(Raw, Answer)), Answers),
    exclude(admitted, Answers, Outside),
    forall(member(Answer, Outside), format("outside ~W~n", [Answer, [quoted(true), max_depth(9)]])),
    findall(Bad, (member(Answer, Answers), spoilt(Answer, Bad)), Spoilt),
    exclude(admitted, Spoilt, Refused),
    maplist(length, [Answers, Outside, Spoilt, Refused], Counts),
    format("counts ~w ~w ~w ~w~n", Counts).

% The classic programs start themselves and call GNU Prolog's argument_value/2.
user:argument_value(_, '1').
load_quietly(File) :- with_output_to(string(_), load_files(user:File, [if(not_loaded)])).

watched(Subject, Module:Head) :-
    absolute_file_name(Subject, Path),
    source_file(Module:Head, Path),
    compound(Head),
    Module \== system,
    \+ ( member(Property, [dynamic, multifile, transparent, tabled]),
         predicate_property(Module:Head, Property) ).

watch(Module:Head) :-
    functor(Head, Name, Arity),
    atomic_list_concat([Module, Name, Arity], /, Key),
    wrap_predicate(Module:Head, soundness, Original, (Original, soundness:note(Key, Module:Head))).

note(Key, Answer) :-
    (   nb_current(watching, true),
        get_flag(Key, Seen), Next is Seen + 1, set_flag(Key, Next),
        ( Seen < 20 ; Seen < 4000, Seen mod 101 =:= 0 ),
        '$term_size'(Answer, 2000, _),
        acyclic_term(Answer)
    ->  recordz(answer, Answer)
    ;   true
    ).

% A plain variable may later become anything, so it is replaced by a term that only `any` holds.
% A constrained variable stays a variable, which may_succeed/1 lets through.
frozen_copy(Raw, Answer) :-
    term_variables(Raw, Variables),
    exclude(attvar, Variables, Plain),
    copy_term_nat(Raw-Plain, Answer-Free),
    maplist(=('$alien'('$alien')), Free).

spoilt(Module:Head, Module:Bad) :-
    Head =.. [Name|Arguments],
    select(Argument, Arguments, '$alien'('$alien'), Changed),
    nonvar(Argument), Argument \== '$alien'('$alien'),
    Bad =.. [Name|Changed].

admitted(Answer) :- \+ \+ horntype_types:may_succeed(Answer).
