% Writes the catalogue of SWI-Prolog's predicates and libraries, which horntype embeds:
%
%     swipl scripts/catalogue.pl > crates/program/data/swi.tsv
%
% Libraries are read and never loaded, since loading some of them starts a server.
% A line `@ KIND ...` opens a section. A predicate's line is: name, arity, meta-arguments, then a mark or a module.
:- module(catalogue, []).
:- initialization(main, main).
:- dynamic built_in/4.

% Taken first, before this script makes anything autoload.
:- forall(( ( Module = system ; Module = user ),
            '$c_current_predicate'(_, Module:Head),
            '$get_predicate_attribute'(Module:Head, defined, 1),
            \+ ( Module == user, '$get_predicate_attribute'(user:Head, imported, _) ),
            functor(Head, Name, Arity) ),
          assertz(built_in(Module, Name, Arity, Head))).

main :-
    set_stream(user_output, encoding(utf8)),
    current_prolog_flag(version, Version),
    row([@, version, Version]),
    forall(member(Module, [system, user]), built_ins(Module)),
    row([@, autoload]),
    setof(Name-Arity-Path, autoloaded(Name, Arity, Path), Index),
    forall(member(Name-Arity-Path, Index), row([Name, Arity, Path])),
    absolute_file_name(swi(library), Root, [file_type(directory)]),
    setof(File, directory_member(Root, File, [recursive(true), extensions([pl])]), Files),
    forall(member(File, Files), ignore(library(File))).

row(Fields) :- atomic_list_concat(Fields, '\t', Line), writeln(Line).

built_ins(Module) :-
    row([@, Module]),
    findall([Name, Arity, Meta, Mark],
            ( built_in(Module, Name, Arity, Head),
              ( predicate_property(Module:Head, meta_predicate(Spec)) -> letters(Spec, Meta) ; Meta = '' ),
              ( predicate_property(Module:Head, iso) -> Mark = iso ; Mark = '' ) ),
            Rows),
    sort(Rows, Sorted),
    maplist(row, Sorted).

letters(Spec, Letters) :-
    Spec =.. [_|Arguments],
    maplist(letter, Arguments, Each),
    atomic_list_concat(Each, Letters).

letter(Argument, Argument) :- ( integer(Argument) ; Argument == (:) ; Argument == (^) ), !.
letter(Argument, /) :- Argument == (//), !.
letter(_, ?).

autoloaded(Name, Arity, Path) :-
    '$in_library'(Name, Arity, Base),
    file_name_extension(Base, pl, File),
    library_path(File, Path).

library_path(File, Path) :-
    absolute_file_name(swi(library), Root, [file_type(directory)]),
    atomic_list_concat([Root, /], Prefix),
    atom_concat(Prefix, Relative, File),
    file_name_extension(Path, pl, Relative).

library(File) :-
    directives(File, Directives),
    memberchk(module(Module, _), Directives),
    library_path(File, Path),
    row([@, library, Path, Module]),
    findall(Row, offers(File, Row), Rows),
    list_to_set(Rows, Set),
    maplist(row, Set).

offers(File, Row) :-
    directives(File, Directives),
    memberchk(module(Module, Exports), Directives),
    (   ( member(Export, Exports) ; member(export(Items), Directives), item(Items, Export) ),
        export_row(Export, Module, Directives, Row)
    ;   member(Directive, Directives),
        ( Directive = reexport(Specs), Filter = except([]) ; Directive = reexport(Specs, Filter) ),
        item(Specs, Spec),
        absolute_file_name(Spec, Other, [file_type(prolog), access(read), relative_to(File), file_errors(fail)]),
        offers(Other, Inner),
        passes(Filter, Inner, Row)
    ).

export_row(op(Priority, Type, Names), _, _, [op, Type, Priority, Name]) :- !, item(Names, Name).
export_row(Export, Module, Directives, [Name, Arity, Meta, Module]) :-
    indicator(Export, Name, Arity),
    (   member(meta_predicate(Specs), Directives), item(Specs, Spec), functor(Spec, Name, Arity)
    ->  letters(Spec, Meta)
    ;   Meta = ''
    ).

passes(except(Items), Row, Passed) :- !,
    (   member(Item as New, Items), names(Item, Row)
    ->  renamed(Row, New, Passed)
    ;   \+ ( member(Item, Items), names(Item, Row) ), Passed = Row
    ).
passes(Items, Row, Passed) :-
    member(Item, Items),
    ( Item = (Old as New) -> names(Old, Row), renamed(Row, New, Passed) ; names(Item, Row), Passed = Row ).

% Under another name it has no signature of its module's.
renamed([_, Arity, Meta, _], New, [New, Arity, Meta, '']).

names(op(Priority, Type, Name), Row) :- !, \+ Row \= [op, Type, Priority, Name].
names(Item, [Name, Arity|_]) :- indicator(Item, Name, Arity).

indicator(Name/Arity, Name, Arity).
indicator(Name//Written, Name, Arity) :- Arity is Written + 2.

item(Items, _) :- var(Items), !, fail.
item((First, Rest), Item) :- !, ( item(First, Item) ; item(Rest, Item) ).
item(Items, Item) :- is_list(Items), !, member(Inner, Items), item(Inner, Item).
item(Item, Item).

:- table directives/2.
directives(File, Directives) :-
    setup_call_cleanup(open(File, read, In, [encoding(utf8)]), read_directives(In, Directives), close(In)).

read_directives(In, Directives) :-
    (   catch(read_term(In, Term, [module(scratch)]), error(syntax_error(_), _), fail)
    ->  true
    ;   Term = damaged
    ),
    (   Term == end_of_file
    ->  Directives = []
    ;   nonvar(Term), Term = (:- Directive), nonvar(Directive)
    ->  Directives = [Directive|More],
        read_directives(In, More)
    ;   read_directives(In, Directives)
    ).
