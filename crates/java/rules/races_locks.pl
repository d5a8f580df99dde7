% Locks, the ways in which one can be held, and the constraints that come of that.
%
%   this, local(X), captured(M, X), static(F), class(C)   objects that a name always means
%   varying(X)                                            a variable that is assigned again
%   dot(Lock, F), outer(Lock, C)                          a constant field, and the instance around an inner object
%   ghost(I)                                              a ghost parameter of `this`
%   owner_of(Variable)                                    the owner of whatever a parameter is given
%   read(Lock)                                            the read half of a read-write lock
%   thread, main, running(Lock)                           held by this thread, the main one, and that of a task
%   fresh(Lock)                                           held while no other thread can have the object
%   everything                                            held under `no_warn`

delay(either(_, _, _)).
delay(apart(_, _)).

value_order([1, 0]).

% either(A, B, C): if A, then B or C.
either(1, 1, _).
either(1, 0, 1).
either(0, _, _).

apart(1, 0).
apart(0, _).

% ---------------------------------------------------------------------------------------------------------------------
% Bits. One is `yes` or bit(Unknown); what is certainly false is left out of its list.

% needs(+Bit, +Ways): the bit is on only if one of the ways is.
needs(bit(X), Ways) :- ( memberchk(yes, Ways) -> true ; one_of(Ways, X) ).

one_of([], X) :- either(X, 0, 0).
one_of([bit(A)|Ways], X) :- ( Ways == [] -> either(X, A, A) ; either(X, A, Y), one_of(Ways, Y) ).

both(yes, Bit, Bit) :- !.
both(Bit, yes, Bit) :- !.
both(bit(A), bit(B), bit(X)) :- either(X, A, A), either(X, B, B).

some([Bit], Bit) :- !.
some(Ways, Bit) :- ( memberchk(yes, Ways) -> Bit = yes ; Bit = bit(X), one_of(Ways, X) ).

% An annotation's bit cannot be turned off, so it gets a check instead, which can.
demanded(Bit, Ways, What, At, Held) -->
    ( { Bit == yes } -> { Met = bit(_), needs(Met, Ways) }, [check(Met, What, At, Held)] ; { needs(Bit, Ways) } ).

% An object has one argument for each ghost parameter.
one_owner([owner(Index, _, bit(X))|Owners]) :- !, maplist(not_also(Index, X), Owners), one_owner(Owners).
one_owner(_).

not_also(Index, X, owner(Other, _, bit(Y))) :- ( Other == Index -> apart(X, Y) ; true ).

% ---------------------------------------------------------------------------------------------------------------------
% Expressions as locks

% path(+Method, +Expression, -Lock)
path(_, this, this).
path(_, super, this).
path(_, ghost(Index), ghost(Index)).
path(_, thread, thread).
path(_, captured(Method, Name), captured(Method, Name)).
path(_, class_literal(Type), class(Class)) :- ( Type = class(Class, _) -> true ; Type = external(Class, _) ).
path(Method, local(Name), Lock) :-
    once(variable(Method, Name, _, Modifiers, _)),
    ( memberchk(reassigned, Modifiers) -> Lock = varying(Name) ; Lock = local(Name) ).
path(Method, cast(_, _, E), Lock) :- path(Method, E, Lock).
path(Method, outer(E, Class), outer(Lock, Class)) :- path(Method, E, Lock).
path(Method, field(E, Field, _), Lock) :-
    ( Field = unknown(Name, []) -> Key = Name ; atom(Field), \+ reassigned(Field), Key = Field ),
    (   ( E == static ; atom(Field), has(Field, static) )
    ->  Lock = static(Key)
    ;   path(Method, E, Object), Lock = dot(Object, Key)
    ).

% lock_name(+Method, +Expression, -Lock): each name of the lock that the expression means.
lock_name(Method, E, Lock) :-
    (   defined_as(Method, E, Value), half(Method, Value, Alias), \+ root(Alias, varying(_))
    ->  ( Lock = Alias ; Alias \= read(_), half(Method, E, Lock) )
    ;   half(Method, E, Lock)
    ).

half(Method, call(E, readLock, _, [], _), read(Lock)) :- !, path(Method, E, Lock).
half(Method, call(E, writeLock, _, [], _), Lock) :- !, path(Method, E, Lock).
half(Method, E, Lock) :- path(Method, E, Lock).

defined_as(Method, local(Name), Value) :-
    path(Method, local(Name), local(_)),
    body(Method, Body),
    part(Body, declare(Name, Value)).
defined_as(_, field(E, Field, _), Value) :-
    memberchk(E, [this, static]),
    field(Field, Class, Type, _, _),
    type_name(Type, TypeName),
    lock_type(TypeName),
    \+ reassigned(Field),
    member(Name, ['<fields>', '<init>', '<clinit>']),
    method_named(Class, Name, Method),
    body(Method, Body),
    part(Body, assign(field(_, Field, _), Value)),
    Value = call(field(_, _, _), _, _, _, _).

own_monitor(Method, Lock) :-
    method(Method, Class, Modifiers, _, _, _),
    ( memberchk(static, Modifiers) -> Lock = class(Class) ; Lock = this ).

% built_on(?Lock, ?Inner, ?Other, ?OtherInner): Lock is made from Inner as Other is from OtherInner.
built_on(dot(A, Field), A, dot(B, Field), B).
built_on(outer(A, Class), A, outer(B, Class), B).
built_on(owner_of(A), A, owner_of(B), B).
built_on(read(A), A, read(B), B).
built_on(running(A), A, running(B), B).
built_on(fresh(A), A, fresh(B), B).

root(Lock, Root) :- ( built_on(Lock, Inner, _, _) -> root(Inner, Root) ; Root = Lock ).

rooted_in(Root, Lock) :- root(Lock, Root).

is_global(Lock) :- root(Lock, Root), memberchk(Root, [static(_), class(_), main, thread]).

% These stand for a thread or for whoever has the object, not for a monitor.
is_confinement(Lock) :- memberchk(Lock, [main, running(_), ghost(_), owner_of(_)]).

% rebased(+Lock, +Bindings, -Seen): a lock of a callee or a field, named as the caller would.
% Bindings is a list of Root-Reference.
rebased(Lock, Bindings, Seen) :-
    (   built_on(Lock, Inner, Seen0, InnerSeen)
    ->  rebased(Inner, Bindings, InnerSeen), Seen = Seen0
    ;   is_global(Lock)
    ->  Seen = Lock
    ;   memberchk(Lock-ref(Seen, _), Bindings), Seen \== none
    ).

% views(+Lock, +Bindings, -Views): the same as a list of Lock-Bit, as a ghost parameter's argument may be undecided.
views(Lock, same, [Lock-yes]) :- !.
views(ghost(Index), [this-ref(_, Owners)|_], Views) :-
    !,
    ( Owners == free -> Views = [] ; foldl(argument_for(Index), Owners, Views, []) ).
views(owner_of(Variable), Bindings, Views) :-
    !,
    (   memberchk(Variable-ref(_, Owners), Bindings), Owners \== free
    ->  foldl(argument_for(1), Owners, Views, [])
    ;   Views = [thread-yes]
    ).
views(Lock, Bindings, Views) :- ( rebased(Lock, Bindings, Seen) -> Views = [Seen-yes] ; Views = [] ).

argument_for(Index, owner(Other, Lock, Bit)) --> ( { Other == Index } -> [Lock-Bit] ; [] ).

% ---------------------------------------------------------------------------------------------------------------------
% Holding

% ways(+Lock, +Bindings, +Mode, +Held, -Ways): bits, any of which means that the lock is held.
ways(_, _, _, Held, [yes]) :- memberchk(everything-_, Held), !.
ways(Lock, Bindings, Mode, Held, Ways) :- views(Lock, Bindings, Views), foldl(view_held(Mode, Held), Views, Ways, []).

view_held(Mode, Held, Lock-Bit) -->
    { findall(Name, suffices(Lock, Mode, Name), Names) },
    each(held_as(Names, Bit), Held).

held_as(Names, Bit, Name-Holds) --> ( { memberchk(Name, Names) } -> { both(Bit, Holds, Way) }, [Way] ; [] ).

% Nobody else can hold the locks of an object or a class that is still being set up.
suffices(Lock, _, Lock).
suffices(Lock, read, read(Lock)).
suffices(read(Lock), _, Lock).
suffices(Lock, _, fresh(Object)) :-
    Lock \= fresh(_),
    root(Lock, Root),
    ( Root = static(Field) -> field(Field, Class, _, _, _), Object = class(Class) ; Object = Root ).

holding(Locks, in(World, Method, Scope, Held0), in(World, Method, Scope, Held)) :- append(Locks, Held0, Held).

acquiring(E, In0, In) :-
    In0 = in(_, Method, _, _),
    findall(Lock-yes, lock_name(Method, E, Lock), Locks),
    holding(Locks, In0, In).

annotated(Notes, In0, In) :- foldl(noted, Notes, In0, In).

noted(holds(E, _), In0, In) :- acquiring(E, In0, In).
noted(no_warn, In0, In) :- holding([everything-yes], In0, In).

% tried(+Test, +Context0, -Context): the context where the test is true.
tried(call(E, tryLock, _, _, _), In0, In) :- !, acquiring(E, In0, In).
tried(not(not(Test)), In0, In) :- !, tried(Test, In0, In).
tried(and(A, B), In0, In) :- !, tried(A, In0, In1), tried(B, In1, In).
tried(_, In, In).

% afterwards(+Statement, +Context0, -Context): the locks held when the statement has ended normally.
afterwards(expression(call(E, Name, _, [], _)), In0, In) :- locks(Name), !, acquiring(E, In0, In).
afterwards(expression(call(E, join, _, [], _)), In0, In) :-
    !,
    In0 = in(_, Method, _, _),
    findall(Lock-yes, joined(Method, E, Lock), Locks),
    holding(Locks, In0, In).
afterwards(if(Test, Then, Else), In0, In) :-
    gives_up(Then),
    !,
    despite([Test, Else], In0, In1),
    tried_unless(Else, not(Test), In1, In).
afterwards(Statement, In0, In) :- despite(Statement, In0, In).

tried_unless(Else, Test, In0, In) :- ( Else == block([]) -> tried(Test, In0, In) ; In = In0 ).

% What a thread kept to itself may be read once it has ended.
joined(Method, E, read(running(Lock))) :-
    (   Task = E
    ;   E = local(_), defined_as(Method, E, Value), hands_over(Value, Task)
    ),
    path(Method, Task, Lock).

gives_up(return(_)).
gives_up(throw(_)).
gives_up(block(Statements)) :- last(Statements, Last), gives_up(Last).

% despite(+Code, +Context0, -Context): the locks that are still held, whatever part of the code has run.
despite(Code, in(World, Method, Scope, Held0), in(World, Method, Scope, Held)) :-
    World = world(Survey, _),
    ( releases(Survey, Method) -> findall(Lock, released(Code, Method, Lock), Released) ; Released = [] ),
    exclude(lost(Code, Released), Held0, Held).

released(Code, Method, Lock) :- part(Code, call(E, unlock, _, [], _)), lock_name(Method, E, Lock).
released(Code, _, fresh(this)) :- part(Code, call(_, Name, _, _, _)), starts_thread(Name).

lost(_, Released, Lock-_) :- \+ \+ memberchk(Lock, Released), !.
lost(Code, _, Lock-yes) :- reassigned_in(Code, Lock), !.
lost(Code, _, fresh(Variable)-_) :- memberchk(Variable, [local(Name), varying(Name)]), escapes([Code], local(Name)).

reassigned_in(Code, Lock) :- root(Lock, varying(Name)), part(Code, assign(local(Name), _)), !.

% escapes(+Code, +Variable): it is used for something other than getting at a field.
escapes(Code, Variable) :- is_list(Code), !, member(Item, Code), escapes(Item, Variable), !.
escapes(Variable, Variable) :- !.
escapes(lambda(_, Body), Variable) :- !, part(Body, Variable), !.
escapes(new(class(Class, _), _, _, _, _, _), local(Name)) :-
    method(Method, Class, _, _, _, _), body(Method, Body), part(Body, captured(_, Name)),
    !.
escapes(Code, Variable) :-
    compound(Code),
    Code \= field(Variable, _, _),
    Code =.. [_|Arguments],
    escapes(Arguments, Variable).

% ---------------------------------------------------------------------------------------------------------------------
% Owners. Forgetting an owner is always safe: a reference without one cannot touch what the owner guards.

% load(+Slot, +Bindings, -Owners): the owners of a value that is read from a slot.
load(free, _, free) :- !.
load(contents, [this-ref(_, Owners)|_], Owners) :- !.
load(Slot, Bindings, Owners) :-
    foldl(owner_views(Bindings), Slot, Seen, []),
    keysort(Seen, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(owner_if_some, Groups, Owners).

owner_views(Bindings, owner(Index, Lock, Bit)) -->
    { views(Lock, Bindings, Views) },
    each(owner_view(Index, Bit), Views).

owner_view(Index, Bit, Lock-Sees) --> { both(Bit, Sees, Both) }, [Index/Lock-Both].

owner_if_some(Index/Lock-Ways, owner(Index, Lock, Bit)) :- some(Ways, Bit).

% store(+Owners, +Slot, +Bindings, +At)//: a value has each owner that its slot promises.
store(Owners, Slot, Bindings, _) --> { Owners == free ; Slot == free ; Slot-Bindings == contents-same }, !.
store(Owners, contents, [this-ref(_, Container)|_], _) --> !, { put_into(Container, Owners) }.
store(Owners, Slot, Bindings, At) --> each(promised(Owners, Bindings, At), Slot).

promised(Owners, Bindings, At, owner(Index, Lock, Bit)) -->
    { views(Lock, Bindings, Views), foldl(owned_as(Index, Owners), Views, Ways, []) },
    demanded(Bit, Ways, owner(Lock, Bindings), At, []).

owned_as(Index, Owners, Lock-Sees) -->
    ( { memberchk(owner(Index, Lock, Bit), Owners) } -> { both(Sees, Bit, Way) }, [Way] ; [] ).

% put_into(+Container, +Owners): an array or a collection has an owner only if all that is put into it has the same.
put_into(Container, Owners) :-
    ( ( Container == free ; Owners == free ) -> true ; maplist(shared_with(Owners), Container) ).

shared_with(Owners, owner(Index, Lock, Bit)) :-
    ( Bit == yes -> true ; owned_as(Index, Owners, Lock-yes, Ways, []), needs(Bit, Ways) ).

% common(+Alternatives, -Owners): the owners of a value that may be any of several.
common(Alternatives, Owners) :- foldl(meet, Alternatives, free, Owners).

meet(free, Owners, Owners) :- !.
meet(Owners, free, Owners) :- !.
meet(First, Second, Owners) :- foldl(also_in(Second), First, Owners, []).

also_in(Others, owner(Index, Lock, A)) -->
    ( { memberchk(owner(Index, Lock, B), Others) } -> { both(A, B, Bit) }, [owner(Index, Lock, Bit)] ; [] ).
