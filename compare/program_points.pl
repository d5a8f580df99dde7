% swipl program_points.pl -- JOBS TYPES...
% Loads programs with a probe at each of their program points, runs their entry goals, and tests the values that the
% probes see against the typings. JOBS has the facts job(File, Goal, Exits) and point(File, Kind, From, To, Typings).
:- module(program_points, []).
:- use_module(library(solution_sequences)).
:- initialization(main, main).

:- op(1150, fx, type), op(1130, xfy, --->), op(650, xfy, or), op(640, xfy, and).
:- dynamic job/3, point/5, definition/2, probe/3.

user:message_hook(_, Kind, _) :- memberchk(Kind, [warning, informational]).

main :-
    current_prolog_flag(argv, [Jobs|TypeFiles]),
    forall(( member(File, TypeFiles), term_in(File, (:- type Declaration)) ), define(Declaration)),
    forall(term_in(Jobs, Fact), assertz(Fact)),
    forall(job(File, Goal, Exits), run(File, Goal, Exits)),
    aggregate_all(count, ( probe(Key, _, _), get_flag(Key, Hits), Hits > 0 ), Reached),
    get_flag(tested, Tested),
    format("counts ~w ~w~n", [Reached, Tested]).

term_in(File, Term) :- read_file_to_terms(File, Terms, [module(program_points)]), member(Term, Terms).

run(File, Text, Exits) :-
    with_output_to(string(_), load_files(user:File, [imports([])])),
    ( source_file_property(File, module(Module)) -> true ; Module = user ),
    term_string(Goal, Text),
    Goal =.. [_|Arguments],
    Answers = forall(limit(20, Module:Goal), judge(File-exit, Exits, Arguments)),
    % Only a random program may loop.
    (   sub_atom(Module, 0, _, _, random)
    ->  Run = call_with_inference_limit(Answers, 20 000, _)
    ;   Module == user
    ->  Run = ignore(user:Goal)
    ;   Run = Answers
    ),
    setup_call_cleanup(nb_setval(probing, true), with_output_to(string(_), Run), nb_setval(probing, false)).

% The classic programs start themselves and call GNU Prolog's argument_value/2.
user:argument_value(_, '1').

% Probes

:- multifile system:term_expansion/4.
system:term_expansion(Clause, Position, Probed, _) :-
    nonvar(Position),
    prolog_load_context(file, File),
    arg(1, Position, From),
    program_points:point(File, exit, From, _, Typings),
    !,
    program_points:probe_goal(File-From, Typings, Last),
    program_points:probed(Clause, Position, Last, Probed).

probed((Head :- Body), term_position(_, _, _, _, [_, At]), Last, (Head :- New, Last)) :- !, body(goal, Body, At, New).
probed((Head => Body), term_position(_, _, _, _, [_, At]), Last, (Head => New, Last)) :- !, body(goal, Body, At, New).
probed((Head --> Body), term_position(_, _, _, _, [_, At]), Last, (Head --> New, {Last})) :- !,
    body(grammar, Body, At, New).
probed(Head, _, Last, (Head :- Last)).

body(Role, Goal, parentheses_term_position(_, _, At), New) :- !, body(Role, Goal, At, New).
body(Role, Goal, At, New) :-
    inside(Role, Goal, At, Inner),
    arg(1, At, From), arg(2, At, To),
    prolog_load_context(file, File),
    (   point(File, call, From, To, Typings)
    ->  probe_goal(File-From, Typings, Probe),
        ( Role == grammar -> New = ({Probe}, Inner) ; New = (Probe, Inner) )
    ;   New = Inner
    ).

inside(grammar, Goal, brace_term_position(_, _, At), {New}) :- !, Goal = {Inner}, body(goal, Inner, At, New).
inside(Role, Goal, term_position(_, _, _, _, Places), New) :-
    compound_name_arguments(Goal, Name, Arguments),
    same_length(Arguments, Roles),
    goals_of(Role, Name, Roles),
    !,
    maplist(argument, Roles, Arguments, Places, Probed),
    compound_name_arguments(New, Name, Probed).
inside(_, Goal, _, Goal).

argument(data, Term, _, Term) :- !.
argument(Role, Goal, At, New) :- body(Role, Goal, At, New).

goals_of(Role, Name, [Role, Role]) :- memberchk(Name, [',', ;, ->, *->]).
goals_of(Role, \+, [Role]).
goals_of(goal, once, [goal]).
goals_of(goal, forall, [goal, goal]).
goals_of(goal, findall, [data, goal, data]).
goals_of(goal, catch, [goal, data, goal]).

probe_goal(Place, Typings, program_points:hit(Key, Values)) :-
    prolog_load_context(variable_names, Bindings),
    findall(Name, ( member(Typing, Typings), member(Name-_, Typing) ), Repeated),
    sort(Repeated, Names),
    maplist(value_of(Bindings), Names, Values),
    findall(Row, ( member(Typing, Typings), maplist(type_in(Typing), Names, Row) ), Rows),
    gensym(probe, Key),
    assertz(probe(Key, Place-Names, Rows)).

value_of(Bindings, Name, Value) :- memberchk(Name = Value, Bindings).
type_in(Typing, Name, Type) :- ( memberchk(Name-Found, Typing) -> Type = Found ; Type = any ).

hit(Key, Values) :-
    (   nb_current(probing, true),
        get_flag(Key, Hits), Next is Hits + 1, set_flag(Key, Next),
        ( Hits < 40 ; Hits < 4000, Hits mod 97 =:= 0 )
    ->  probe(Key, Place, Rows), judge(Place, Rows, Values)
    ;   true
    ).

judge(Place, Rows, Values) :-
    flag(tested, Count, Count + 1),
    (   ( cyclic_term(Values) ; member(Row, Rows), maplist(holds, Row, Values) )
    ->  true
    ;   format(user_output, "outside ~q: ~W is none of ~q~n", [Place, Values, [quoted(true), max_depth(9)], Rows])
    ).

% Types

define(Name = Type) :- assertz(definition(Name, Type)).
define(Name ---> Body) :- assertz(definition(Name, {Body})).

holds(Type, Term) :- once(has(Type, Term)).

has(any, _) :- !.
has(A or B, Term) :- !, ( has(A, Term) ; has(B, Term) ).
has(A and B, Term) :- !, holds(A, Term), holds(B, Term).
has(Type, Term) :- definition(Type, Body), !, has(Body, Term).
has(_, Term) :- var(Term), !, fail.
has({Listed}, Term) :- !, one_of(Listed, Constructor), built(Constructor, Term).
has(fraction, Term) :- !, rational(Term), \+ integer(Term).
has(blob, Term) :- !, blob(Term, Kind), \+ memberchk(Kind, [text, ucs_text, reserved_symbol]).
has(dict, Term) :- !, is_dict(Term).
has(Kind, Term) :- memberchk(Kind, [integer, float, atom, string, compound]), !, call(Kind, Term).
has(Constructor, Term) :- Constructor \== none, built(Constructor, Term).

one_of(Listed, Constructor) :-
    ( ( Listed = (First, Rest) ; Listed = (First ; Rest) ) -> ( Constructor = First ; one_of(Rest, Constructor) )
    ; Constructor = Listed
    ).

built(Constructor, Term) :- atomic(Constructor), !, Constructor == Term.
built(Constructor, Term) :-
    compound(Term),
    compound_name_arguments(Constructor, Name, Types),
    compound_name_arguments(Term, Name, Arguments),
    maplist(holds, Types, Arguments).
