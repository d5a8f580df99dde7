% Success types, written by `horntype infer --format prolog`.
:- encoding(utf8).
:- module(horntype_types, [may_succeed/1]).
:- meta_predicate may_succeed(:).
:- discontiguous success/4, kind/2, constant/2, branch/4.

%!  may_succeed(:Goal) is semidet.
%
%   Fails if some argument of Goal lies outside the success type of its predicate. An unbound variable fits
%   anywhere, nothing is bound, and a predicate without a known type is let through.
may_succeed(Qualified) :-
    strip_module(Qualified, Module, Goal),
    (   parts(Goal, Name, Arguments),
        length(Arguments, Arity),
        success(Name, Arity, Module, Types)
    ->  Types \== never,
        (   acyclic_term(Goal)
        ->  all_fit(Types, Arguments, acyclic)
        ;   all_fit(Types, Arguments, [])
        )
    ;   true
    ).

parts(Goal, Goal, []) :- atom(Goal).
parts(Goal, Name, Arguments) :- compound(Goal), compound_name_arguments(Goal, Name, Arguments).

all_fit([], [], _).
all_fit([Type], [Term], Above) :- !, fits(Type, Term, Above).
all_fit([Type|Types], [Term|Terms], Above) :- fits(Type, Term, Above), all_fit(Types, Terms, Above).

% In a cyclic goal, Above holds the tests in progress, so that a cycle is walked once.
fits(Type, Term, _) :- ( Type == any ; var(Term) ), !.
fits(Type, Term, _) :- kind_of(Term, Kind), kind(Type, Kind), !.
fits(Type, Term, _) :- atomic(Term), !, constant(Type, Term), !.
fits(Type, Term, Above) :- in_progress(Above, Type, Term), !.
fits(Type, Term, Above) :-
    compound_name_arguments(Term, Written, Arguments),
    ( Written == [] -> Name = '[]' ; Name = Written ),
    length(Arguments, Arity),
    branch(Type, Name, Arity, Types),
    !,
    ( Above == acyclic -> Inside = acyclic ; Inside = [Type-Term|Above] ),
    all_fit(Types, Arguments, Inside).

in_progress([Known-Seen|Above], Type, Term) :-
    ( Known == Type, same_term(Seen, Term) -> true ; in_progress(Above, Type, Term) ).

kind_of(Term, Kind) :-
    (   Term == [] -> Kind = nil
    ;   integer(Term) -> Kind = integer
    ;   rational(Term) -> Kind = fraction
    ;   float(Term) -> Kind = float
    ;   string(Term) -> Kind = string
    ;   is_dict(Term) -> Kind = (dict)
    ;   compound(Term) -> Kind = compound
    ;   blob(Term, Blob), ( Blob == text ; Blob == ucs_text ) -> Kind = atom
    ;   Kind = blob
    ).
