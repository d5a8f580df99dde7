% swipl signatures.pl -- TYPES DATA [NAME...]
% Tries to refute each signature of DATA. Calls are drawn from the rows, and the answers found are then spoilt, one
% argument at a time, with every term of a pool. The predicates of outside.pl get only the calls of example/2,
% which also has those that drawing does not hit upon.
:- module(signatures, []).
:- use_module(library(apply)), use_module(library(yall)), use_module(library(apply_macros)).
:- initialization(main, main).

:- op(1150, fx, type), op(1130, xfy, --->), op(650, xfy, or), op(640, xfy, and).
:- op(200, fy, [@, ?, *, ++]).
:- dynamic definition/2, row/3, claim/2, refuted/2, seed/1, subject/1.

user:message_hook(_, Kind, _) :- Kind \== error.

main :-
    current_prolog_flag(argv, [Types, Data|Names]),
    set_random(seed(1)),
    set_prolog_flag(stack_limit, 32 000 000),
    read_file_to_terms(Types, Declarations, [module(signatures)]),
    forall(member((:- type Declaration), Declarations), define(Declaration)),
    read_file_to_terms(Data, Clauses, [module(signatures)]),
    foldl(take, Clauses, system, _),
    forall(( subject(Key), Key = _:Name/_, ( Names == [] -> true ; memberchk(Name, Names) ) ), try(Data, Key)),
    format(user_output, "done~n", []).

% Reading the data

define(Name = Body) :- assertz(definition(Name, Body)).
define(Name ---> Body) :- semicolon_list(Body, Listed), comma_list(Commas, Listed), assertz(definition(Name, {Commas})).

take((:- library(File, Module)), _, Module) :- !, ( File == system -> true ; use_module(library(File), []) ).
take(Clause, Module, Module) :-
    ( Clause = (Head :- Body) -> comma_list(Body, Facts) ; Head = Clause, Facts = [] ),
    Head =.. [Name|Marked], length(Marked, Arity), Key = Module:Name/Arity,
    ( subject(Key) -> true ; assertz(subject(Key)) ),
    term_variables(Marked, Parameters),
    foldl([p(N), N, Next]>>succ(N, Next), Parameters, 0, Count),
    foldl(unmarked(Key), Marked, Row, 1, _),
    ( memberchk(never, Facts) -> true ; assertz(row(Key, Row, Count)) ),
    forall(member(Fact, Facts), assertz(claim(Key, Fact))).

unmarked(Key, Marked, Type, N, Next) :-
    (   mark(Marked, N, Inner, Claims)
    ->  forall(member(Claim, Claims), assertz(claim(Key, Claim))), unmarked(Key, Inner, Type, N, Next)
    ;   Type = Marked, Next is N + 1
    ).

mark(T >> Produced, N, T, [produces(N, Produced)]).
mark(@T, N, T, [inspects(N)]).
mark(?T, N, T, [raises(N)]).
mark(+T, N, T, [raises(N), needs(bound(N))]).
mark(*T, N, T, [raises(N), needs(spine(N))]).
mark(++T, N, T, [raises(N), needs(ground(N))]).

% Types

primitive(integer, T) :- integer(T).
primitive(fraction, T) :- rational(T), \+ integer(T).
primitive(float, T) :- float(T).
primitive(atom, T) :- atom(T), blob(T, Kind), memberchk(Kind, [text, ucs_text]).
primitive(string, T) :- string(T).
primitive(blob, T) :- blob(T, Kind), T \== [], \+ memberchk(Kind, [text, ucs_text]).
primitive(dict, T) :- is_dict(T).
primitive(compound, T) :- compound(T), \+ is_dict(T), T \= '$alien'(_).

%!  leaf(+Type, -Leaf) is nondet: an alternative of Type, with names unfolded.
leaf(any, any) :- !.
leaf(p(N), p(N, any)) :- !.
leaf(p(N) and Bound, p(N, Bound)) :- !.
leaf(A or B, Leaf) :- !, ( leaf(A, Leaf) ; leaf(B, Leaf) ).
leaf({Listed}, term(Term)) :- !, listed(Listed, Term).
leaf(Type, Leaf) :- definition(Type, Body), !, leaf(Body, Leaf).
leaf(Type, kind(Type)) :- atom(Type), Type \== [], !.
leaf(Type, term(Type)).

listed((First, Rest), Term) :- !, ( Term = First ; listed(Rest, Term) ).
listed(Term, Term).

%!  fits(+Values, +Type, +Term): Values is `all`, or the Number-Value pairs that parameters may hold.
fits(Values, Type, Term) :- leaf(Type, Leaf), leaf_fits(Leaf, Values, Term), !.

leaf_fits(any, _, _).
leaf_fits(p(N, Bound), Values, Term) :-
    ( Values == all -> true ; member(N-Value, Values), Value == Term -> true ), fits(all, Bound, Term).
leaf_fits(kind(Kind), _, Term) :- primitive(Kind, Term).
leaf_fits(term(Shape), Values, Term) :-
    (   compound(Shape)
    ->  same_shape(Shape, Term, Types, Args), maplist(fits(Values), Types, Args)
    ;   Shape == Term
    ).

same_shape(Shape, Term, Types, Args) :-
    compound(Shape), compound(Term), compound_name_arity(Shape, Name, Arity), compound_name_arity(Term, Name, Arity),
    compound_name_arguments(Shape, _, Types), compound_name_arguments(Term, _, Args).

stands(Values, Type, Term, Found) :-
    leaf(Type, Leaf), leaf_fits(Leaf, Values, Term),
    (   Leaf = p(N, _)
    ->  Found = N-Term
    ;   Leaf = term(Shape), same_shape(Shape, Term, Types, Args),
        pairs_keys_values(Pairs, Types, Args), member(Inner-Arg, Pairs), mentions(Inner, _),
        stands(Values, Inner, Arg, Found)
    ).

mentions(Type, N) :- compound(Type), ( Type = p(N) -> true ; arg(_, Type, Part), mentions(Part, N) -> true ).

% Shrinks the parameters to the values that stand in every argument that mentions them.
row_fits(Row, Values, Args) :-
    maplist(fits(Values), Row, Args),
    maplist(standing(Values), Row, Args, Standing),
    ord_union(Standing, Candidates),
    include(stands_everywhere(Row, Standing), Candidates, Kept),
    ( Kept == Candidates -> true ; row_fits(Row, Kept, Args) ).

standing(Values, Type, Term, Set) :-
    ( mentions(Type, _) -> findall(Found, stands(Values, Type, Term, Found), All), sort(All, Set) ; Set = [] ).

stands_everywhere(Row, Standing, N-Value) :-
    maplist({N, Value}/[Type, Set]>>( mentions(Type, N) -> ord_memberchk(N-Value, Set) ; true ), Row, Standing).

% Terms to call with

pool([_, 0, 1, 2, -1, 49, 97, 1.5, 1.0, 1r3, a, b, '1', '12', '', 'a b', true, inf, e, [], "a", "1", "12", "", blob,
      [a], [b, a], ['1'], [49], [97, 98], [1, 2], [1.5], ["a"], [_], [_, _], [a|_], [49|_], [a|b], [[a], [b]], [[]],
      [a-1], [b-2, a-1], [a-[b], b-[]], [a=1], [f(1)], [_-_], f(a), f(_), f(), a-1, a:b, 1+2, _+1, a/1, t{a:1}, _{a:_}]).

% Values that the rows do not tell how to build.
useful(assoc, A) :- member(Pairs, [[a-1], [a-1, b-_, c-3]]), list_to_assoc(Pairs, A).
useful(rbtrees, T) :- member(Pairs, [[], [a-1], [a-1, b-_, c-3]]), list_to_rbtree(Pairs, T).
useful(heaps, H) :- member(Pairs, [[], [1-a], [2-a, 1-_]]), list_to_heap(Pairs, H).
useful(nb_set, S) :- empty_nb_set(S).
useful(dcg_basics, S) :- member(S, [`12 a`, `1.5`, ` \n`, `Ab`, `-1`, [' ', '1'], `1f`]).
useful(date, T) :- member(T, ['2020-01-02', date(2020, 1, 2)]).
useful(error, T) :- member(T, [integer, list, callable]).
useful(system, T) :- member(T, [utf8, local, date(2020, 1, 2, 3, 4, 5.0, 0, -, -), '~w', compound]).

drawn(Module, Type, Term) :-
    (   maybe(0.25) -> true
    ;   maybe(0.3), findall(T, (useful(Module, T), fits(all, Type, T)), Useful), random_member(Term, Useful) -> true
    ;   drawn_from(3, Type, Term)
    ).

drawn_from(Depth, Type, Term) :-
    findall(Leaf, leaf(Type, Leaf), Leaves),
    ( maybe -> random_member(Leaf, Leaves) ; random_between(0, 2, N), ( nth0(N, Leaves, Leaf) -> true ; Leaves = [Leaf|_] ) ),
    drawn_leaf(Leaf, Depth, Term).

drawn_leaf(any, _, Term) :- ( maybe -> pool(Pool) ; Pool = [a, b, 1, []] ), random_member(Term, Pool).
drawn_leaf(p(_, Bound), Depth, Term) :- drawn_from(Depth, Bound, Term).
drawn_leaf(kind(blob), _, blob) :- !.
drawn_leaf(kind(Kind), _, Term) :- pool(Pool), include(primitive(Kind), Pool, Terms), random_member(Term, Terms).
drawn_leaf(term(Shape), Depth, Term) :-
    (   atomic(Shape) -> Term = Shape
    ;   Depth =:= 0 -> Term = []
    ;   Below is Depth - 1, compound_name_arguments(Shape, Name, Types),
        maplist(drawn_from(Below), Types, Args), compound_name_arguments(Term, Name, Args)
    ).

% Trying one predicate

try(Data, Key) :-
    Key = Module:Name/Arity, functor(Head, Name, Arity),
    flag(calls, _, 0), flag(answers, _, 0), retractall(seed(_)),
    (   \+ predicate_property(Module:Head, defined)
    ->  format(user_output, "note ~q is not in this version of SWI-Prolog~n", [Key])
    ;   forall(example(Before, Head), ( ignore(Before), Head =.. [_|Args], attempt(Key, Args, _) )),
        ( file_base_name(Data, 'outside.pl') -> true ; try_drawn(Key) ),
        % Without an answer, a row with its arguments in the wrong order would pass.
        (   flag(answers, None, None), None =:= 0, row(Key, Row, _), \+ maplist(==(any), Row)
        ->  format(user_output, "wrong ~q: no call succeeded, so it needs an example~n", [Key])
        ;   true
        )
    ),
    flag(calls, Calls, Calls), flag(answers, Answers, Answers),
    format(user_output, "tried ~d ~d~n", [Calls, Answers]).

try_drawn(Key) :-
    forall(between(1, 120, _), attempt_drawn(Key)),
    findall(Seed, seed(Seed), Seeds), random_permutation(Seeds, Shuffled),
    forall(limit(5, member(Seed, Shuffled)), spoil(Key, Seed)).

attempt_drawn(Key) :-
    Key = Module:_/Arity,
    findall(Row, row(Key, Row, _), Rows),
    ( random_member(Row, Rows) -> true ; length(Row, Arity), maplist(=(any), Row) ),
    maplist(drawn(Module), Row, Args),
    attempt(Key, Args, Outcome),
    (   Outcome = answers([Answer|_])
    ->  assertz(seed(Args)), ( maybe, acyclic_term(Answer) -> assertz(seed(Answer)) ; true )
    ;   true
    ).

spoil(Key, Seed) :-
    forall(( nth1(N, Seed, Old, Rest), ( pool(Pool), member(New, Pool) ; variation(Old, New) ), nth1(N, Args, New, Rest) ),
           ( attempt(Key, Args, Outcome), check_raises(Key, N, Args, Outcome) )).

% The same text in another form, or the same term with a hole.
variation(Old, New) :-
    ground(Old), catch(( atomic(Old) -> atom_string(Old, Text) ; text_to_string(Old, Text) ), _, fail),
    ( New = Text ; atom_string(New, Text) ; string_codes(Text, New) ; string_chars(Text, New) ; atom_number(Text, New) ).
variation(Old, New) :- integer(Old), ( New is float(Old) ; New = Old+0 ; between(1, 255, Old), char_code(New, Old) ).
variation(Old, New) :-
    compound(Old), \+ is_dict(Old), compound_name_arguments(Old, Name, Args),
    member(Part, [_, a, "a", 1, f(a)]), select(_, Args, Part, Changed), compound_name_arguments(New, Name, Changed).

attempt(Key, Drawn, Outcome) :-
    flag(calls, Calls, Calls + 1),
    Key = Module:Name/_,
    open_string("12. a(X).\nline\n", In), open_null_stream(Out),
    ( reads(Name) -> Stream = In ; Stream = Out ),
    duplicate_term(Drawn, Copy), maplist(with_stream(Stream), Copy, Args), duplicate_term(Args, Before),
    Goal =.. [Name|Args],
    maplist(term_variables, Args, Variables),
    set_input(In), set_output(Out),
    ( Module == system -> Context = scratch ; Context = Module ),
    catch(( findall(Args, limit(3, ( call_with_inference_limit(Context:Goal, 20 000, Result),
                                      ( Result == inference_limit_exceeded -> throw(endless) ; true ),
                                      judge(Key, Before, Variables, Args) )), Answers),
            Outcome = answers(Answers) ),
          Error, Outcome = raised(Error)),
    set_input(user_input), set_output(user_output),
    forall(member(Opened, [In, Out]), catch(close(Opened), _, true)).

reads(Name) :- member(Start, [get, peek, read, skip, at_end, copy_stream]), sub_atom(Name, 0, _, _, Start), !.

with_stream(Stream, Term, Arg) :- ( ( Term == blob ; blob(Term, stream) ) -> Arg = Stream ; Arg = Term ).

judge(Key, Before, Variables, Args) :-
    flag(answers, Answers, Answers + 1),
    (   acyclic_term(Args)
    ->  forall(broken(Key, Before, Variables, Args, Claim), refute(Key, Claim, Before, Args))
    ;   true
    ).

broken(Key, _, _, Args, rows) :- \+ ( frozen_copy(Args, Frozen), row(Key, Row, _), row_fits(Row, all, Frozen) ).
broken(Key, Before, _, Args, constrains) :-
    \+ claim(Key, constrains), term_attvars(Before, []), term_attvars(Args, [_|_]).
broken(Key, Before, Variables, Args, Claim) :- claim(Key, Claim), \+ holds(Claim, Before, Variables, Args).

% A plain variable may become anything, so it is replaced by a term that only `any` holds.
frozen_copy(Args, Frozen) :-
    term_variables(Args, Variables), copy_term_nat(Variables-Args, Copies-Frozen),
    foldl([Variable, Copy, N, Next]>>( succ(N, Next),
                                        ( get_attr(Variable, clpfd, _) -> Copy = N ; Copy = '$alien'(N) ) ),
          Variables, Copies, 1000, _).

holds(produces(N, Type), Before, _, Args) :- !, nth1(N, Before, Old), nth1(N, Args, New), ( var(Old) -> fits(all, Type, New) ; true ).
holds(inspects(N), Before, Variables, Args) :- !,
    nth1(N, Before, Old), nth1(N, Args, New), Old =@= New,
    nth1(N, Variables, Own), term_variables(Own, Still), Own == Still.
holds(needs(Choices), Before, _, _) :- !,
    semicolon_list(Choices, Listed), member(Choice, Listed), Choice =.. [Level, N], nth1(N, Before, Arg), meets(Level, Arg).
holds(grounds(A = B), _, _, Args) :- !, holds(grounds(A -> B), _, _, Args), holds(grounds(B -> A), _, _, Args).
holds(grounds(Given -> N), _, _, Args) :- !,
    flatten([Given], Numbers), foldl({Args}/[K, Terms, [T|Terms]]>>nth1(K, Args, T), Numbers, [], Known),
    nth1(N, Args, Arg), term_variables(Known, Variables), term_variables(Variables-Arg, All), same_length(Variables, All).
holds(_, _, _, _).

meets(bound, Term) :- nonvar(Term).
meets(spine, Term) :- '$skip_list'(_, Term, Tail), nonvar(Tail).
meets(ground, Term) :- ground(Term).

check_raises(Key, N, Args, Outcome) :-
    nth1(N, Args, Arg),
    (   Outcome == answers([]), claim(Key, raises(N)), Arg \== blob, ground(Arg), \+ compound(Arg),
        \+ ( row(Key, Row, _), nth1(N, Row, Type), fits(all, Type, Arg) )
    ->  refute(Key, raises(N), Args, failure)
    ;   true
    ).

refute(Key, Claim, Before, After) :-
    (   aggregate_all(count, refuted(Key, Claim), Count), Count < 2
    ->  assertz(refuted(Key, Claim)),
        format(user_output, "wrong ~q ~q: ~W gave ~W~n",
               [Key, Claim, Before, [quoted(true), max_depth(8)], After, [quoted(true), max_depth(8)]])
    ;   true
    ).

%!  example(-Before, ?Goal): a harmless call, and what to run before it. Files are in a scratch folder.
example(Before, Goal) :- examples(Before, Goals), member(Goal, Goals).

examples(true, [repeat, op(200, xfy, [example_operator]), create_prolog_flag(example, 1, []),
    set_prolog_flag(example, 2), set_random(seed(1)), garbage_collect,
    sleep(0), with_output_to(atom(_), true), with_output_to(string(_), true), with_output_to(codes(_, _), true),
    print_message_lines(current_output, '', [nl]), prompt(P, P), working_directory(D, D),
    absolute_file_name(a/b, _), absolute_file_name("a", _, []), absolute_file_name(a, [], _), tmp_file(a, _),
    prolog_to_os_filename(a, _), prolog_to_os_filename(_, "a"), setenv(example, 1), getenv("example", _),
    unsetenv(example), thread_property(_, _), thread_statistics(main, cputime, _),
    message_queue_create(_), message_queue_create(_, []), mutex_create(_), mutex_create(_, []), trie_new(_),
    directory_file_path(a, b, _), directory_file_path("a", _, 'a/b'), directory_file_path(_, _, "a/b"),
    directory_file_path(a, "/b", _), directory_file_path('.', 1, _), debug(example, "~w", [_]), getrand(_),
    make_directory(d), make_directory_path("d/e"), exists_directory(d), directory_files(d, _), delete_directory('d/e')]).
examples(( open(f, write, S), format(S, "a.~n", []), close(S) ), [open(f, read, _), open("f", append, _, [alias(f)]),
    exists_file(f), exists_file([f]), access_file(f, read), same_file(f, "f"), size_file(f, _), time_file(f, _),
    expand_file_name(*, _), rename_file(f, g), copy_file(f, g), delete_file(f), see(f), tell(g), append(g),
    read_file_to_codes(f, _, [tail(_)]), read_file_to_string(f, _, []), read_file_to_terms(f, _, [])]).
examples(open_string("ab", S), [close(S), close(S, []), set_input(S), set_stream(S, eof_action(error)),
    stream_pair(S, _, _), stream_to_lazy_list(S, _)]).
examples(( message_queue_create(Q), thread_send_message(Q, a) ), [thread_send_message(Q, _),
    thread_send_message(Q, b, []), thread_peek_message(Q, _), thread_get_message(Q, _, [timeout(0)]),
    message_queue_destroy(Q)]).
examples(thread_create(true, T), [thread_join(T), thread_join(T, _), thread_detach(T)]).
examples(mutex_create(M), [mutex_lock(M), mutex_trylock(M), mutex_destroy(M)]).
examples(engine_create(X, member(X, [a]), E), [engine_next(E, _), engine_destroy(E)]).
examples(( trie_new(T), trie_insert(T, a, 1) ), [trie_insert(T, b, 2), trie_lookup(T, a, _), trie_gen(T, _, _),
    trie_destroy(T)]).
examples(true, [global_cardinality([_], [1-1]), reachable(a, [a-[]], _), option(a(_), [a(1)]), option(a(_), _{a:1}),
    get_dict(a, _{a:1}, _, _, 2), get_dict(a, [a:1], _, _, 2), del_dict(a, _{a:1}, _, _), string_bytes("a", _, utf8),
    string_bytes(_, [97], utf8), is_absolute_file_name('/a'), abolish(example/1), prolog_load_context(module, _),
    prompt1(a), get_single_char(_), shell(true), shell("true", _), tmp_file_stream(utf8, _, _),
    tmp_file_stream(_, _, [])]).
examples(X = f(X), [cyclic_term(X)]).
examples(setenv(example, 1), [getenv(example, _), getenv("example", _)]).
examples(make_directory_path(e), [exists_directory(e), delete_directory(e)]).
examples(getrand(State), [setrand(State)]).
examples(mutex_lock(example), [mutex_unlock(example)]).
examples(trie_new(T), [trie_insert(T, a)]).
examples(thread_send_message(main, a), [thread_get_message(main, _)]).
examples(list_to_assoc([a-1], A), [get_assoc(a, A, _, _, 2), del_assoc(a, A, _, _)]).
examples(list_to_rbtree([a-1, b-2], T), [rb_next(T, a, _, _), rb_previous(T, b, _, _), rb_delete(T, a, _),
    rb_delete(T, a, _, _)]).
examples(list_to_heap([1-a], H), [get_from_heap(H, _, _, _), delete_from_heap(H, _, a, _)]).
examples(( empty_nb_set(S), add_nb_set(a, S) ), [gen_nb_set(S, _)]).
examples(assertz(user:stored(1), R), [clause(stored(_), _), clause(_, _, R), instance(R, _), clause_property(R, _),
    erase(R)]).
examples(( aliased("a. ", source), stream_property(S, alias(source)), stream_property(S, position(P)) ),
    [read_clause(source, _, []), set_input(source), seek(source, 0, bof, _), set_stream_position(source, P),
     stream_position_data(line_count, P, _), copy_stream_data(source, current_output),
     copy_stream_data(source, current_output, 1), set_output(current_output)]).
examples(( open(h, write, W), format(W, "a.~n", []), close(W), open(h, read, R), read(R, _) ), [source_location(_, _)]).
examples(aliased("", source), [at_end_of_stream(source)]).
examples(open(bytes, write, _, [type(binary), alias(bytes)]), [put_byte(bytes, 1)]).
examples(set_prolog_flag(stream_type_check, false), [put_byte(1)]).

aliased(Text, Alias) :- open_string(Text, Stream), set_stream(Stream, alias(Alias)).
