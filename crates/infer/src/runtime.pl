% Success types, written by `horntype infer --format prolog`.
:- encoding(utf8).
:- module(horntype_types, [may_succeed/1]).
:- meta_predicate may_succeed(:).
:- discontiguous success/4, kind/2, constant/2, branch/4, parameters/3.

%!  may_succeed(:Goal) is semidet.
%
%   Fails if some argument of Goal lies outside the success type of its predicate. An unbound variable fits
%   anywhere, nothing is bound, and a predicate without a known type is let through.
may_succeed(Qualified) :-
    strip_module(Qualified, Module, Goal),
    (   parts(Goal, Name, Arguments),
        length(Arguments, Arity),
        \+ \+ success(Name, Arity, Module, _)
    ->  \+ \+ ( success(Name, Arity, Module, Types), all_hold(Types, Arguments) )
    ;   true
    ).

parts(Goal, Goal, []) :- atom(Goal).
parts(Goal, Name, Arguments) :-
    compound(Goal),
    compound_name_arguments(Goal, Written, Arguments),
    ( Written == [] -> Name = '[]' ; Name = Written ).

all_hold([], _).
all_hold([types(Types, Covers)|More], Arguments) :-
    (   acyclic_term(Arguments)
    ->  values(Covers, Types, Arguments, Values),
        all_fit(Types, Arguments, acyclic(Values))
    ;   all_fit(Types, Arguments, cyclic([]))
    ),
    all_hold(More, Arguments).

all_fit([], [], _).
all_fit([Type], [Term], Scope) :- !, fits(Type, Term, Scope).
all_fit([Type|Types], [Term|Terms], Scope) :- fits(Type, Term, Scope), all_fit(Types, Terms, Scope).

fits(Type, Term, _) :- ( Type == any ; var(Term) ), !.
fits(Type, Term, _) :- kind_of(Term, Kind), kind(Type, Kind), !.
fits(Type, Term, _) :- atomic(Term), constant(Type, Term), !.
fits(Type, Term, Scope) :- parameters(Type, Here, _), item(Parameter, Here), is_value(Scope, Parameter, Term), !.
fits(Type, Term, cyclic(Above)) :- item(Type-Seen, Above), same_term(Seen, Term), !.
fits(Type, Term, Scope) :-
    below(Type, Term, Types, Arguments),
    ( Scope = cyclic(Above) -> Inside = cyclic([Type-Term|Above]) ; Inside = Scope ),
    all_fit(Types, Arguments, Inside).

below(Type, Term, Types, Arguments) :-
    compound(Term),
    parts(Term, Name, Arguments),
    length(Arguments, Arity),
    branch(Type, Name, Arity, Types),
    !.

% A parameter stands for the terms at its places in each group of arguments that covers it.
values([], _, _, []).
values([Parameter-Group|Covers], Types, Arguments, Values) :-
    group_values(Group, Parameter, Types, Arguments, Terms),
    length(Terms, Count),
    % Each term is compared with each, so a long list is left unchecked.
    ( Count > 500 -> Values = More ; Values = [Parameter-Terms|More] ),
    values(Covers, Types, Arguments, More).

group_values([], _, _, _, []).
group_values([At|Group], Parameter, Types, Arguments, Terms) :-
    at(At, Types, Type),
    at(At, Arguments, Argument),
    collect([Type], [Argument], Parameter, Terms, Rest),
    group_values(Group, Parameter, Types, Arguments, Rest).

collect([], [], _, Rest, Rest).
collect([Type|Types], [Term|Terms], Parameter, Found, Rest) :-
    (   parameters(Type, Here, All), memberchk(Parameter, All)
    ->  ( ( var(Term) ; memberchk(Parameter, Here) ) -> Found = [Term|Inner] ; Found = Inner ),
        ( below(Type, Term, Below, Arguments) -> collect(Below, Arguments, Parameter, Inner, Next) ; Inner = Next )
    ;   Found = Next
    ),
    collect(Types, Terms, Parameter, Next, Rest).

is_value(cyclic(_), _, _).
is_value(acyclic(Values), Parameter, Term) :-
    \+ ( item(Parameter-Terms, Values), \+ ( item(Value, Terms), unifiable(Value, Term, _) ) ).

item(Item, [Item|_]).
item(Item, [_|Items]) :- item(Item, Items).

at(1, [Item|_], Item) :- !.
at(At, [_|Items], Item) :- Before is At - 1, at(Before, Items, Item).

kind_of(Term, Kind) :-
    (   Term == [] -> Kind = []
    ;   integer(Term) -> Kind = integer
    ;   rational(Term) -> Kind = fraction
    ;   float(Term) -> Kind = float
    ;   string(Term) -> Kind = string
    ;   is_dict(Term) -> Kind = (dict)
    ;   compound(Term) -> Kind = compound
    ;   blob(Term, Blob), ( Blob == text ; Blob == ucs_text ) -> Kind = atom
    ;   Kind = blob
    ).
