% The lock discipline of rccjava: each field of a shared object has a guard, which is held at every access.
%
% Every choice that an annotation could have made is a bit: "this lock guards the field", "callers of this method hold
% that lock", "objects in this variable belong to that lock". An annotation is the same thing with the bit fixed. The
% rules relate the bits, and a solution turns on as many as it can, those that stand first in it before the others.
%
% Each class has ghost parameters: those that it declares, or else one, its owner. The "owners" of a reference are what
% is known of its ghost arguments: a list of owner(Index, Lock, Bit), or `free` if it cannot be a shared object.

:- include(java).
:- include(races_code).
:- include(races_library).
:- include(races_locks).
:- include(races_sharing).
:- include(races_report).

analyse(races(Checks, Verdicts, Members, Events)) :-
    survey(Survey),
    findall(Key-Entry, declaration(Survey, Key, Entry), Members),
    list_to_assoc(Members, Table),
    foldl(verdict, Members, Verdicts, []),
    findall(Job, job(Survey, Job), Jobs),
    phrase(each(checked(world(Survey, Table)), Jobs), All),
    partition(is_check, All, Checks, Events).

is_check(check(_, _, _, _)).

job(Survey, body(Method)) :- method(Method, _, _, _, _, _), \+ called_back(Survey, Method).
job(_, override(Lower, Upper)) :- overrides(Lower, Upper), Lower \== unknown, Upper \== unknown.

% A field is safe if one of its candidates guards it.
verdict(_-field(inferred(Safe, Guards), _)) --> !, [Safe], { pairs_values(Guards, Bits), needs(Safe, Bits) }.
verdict(_) --> [].

% ---------------------------------------------------------------------------------------------------------------------
% Declarations, with their annotations or with the candidates for them

declaration(Survey, Field, field(Guard, Slot)) :-
    field(Field, Class, Type, Modifiers, _),
    ( memberchk(static, Modifiers) -> Kind = static ; Kind = instance ),
    scope_locks(Survey, Class, Kind, Locks),
    guard(Survey, Field, Class, Kind, Locks, Guard),
    ( Kind == instance, \+ shared(Survey, Class) -> Choices = [thread|Locks] ; Choices = Locks ),
    slot(Survey, Type, Modifiers, Class-Choices, Slot).
declaration(Survey, Method, method(Requires, Parameters, Result, Choices)) :-
    method(Method, _, Modifiers, Names, Type, _),
    method_locks(Survey, Method, Locks),
    Choices = [thread|Locks],
    findall(Lock-yes, ( member(requires(Written, _), Modifiers), lock_name(Method, Written, Lock) ), Declared),
    findall(Lock-bit(_), ( may_require(Survey, Method, Locks, Lock), \+ memberchk(Lock-_, Declared) ), Inferred),
    append(Declared, Inferred, Requires),
    findall(Name-Slot, ( member(Name, Names), parameter_slot(Survey, Method, Name, Choices, Slot) ), Parameters),
    slot(Survey, Type, Modifiers, Method-Choices, Result).
declaration(Survey, outer(Class), field(exempt(final), Slot)) :-
    nested(Class, Outer, inner),
    ( shared(Survey, Class) -> Choices = [ghost(1)] ; Choices = [thread] ),
    slot(Survey, class(Outer, []), [], Class-Choices, Slot).

guard(_, Field, Class, _, _, exempt(no_warn)) :- ( has(Field, no_warn) ; has(Class, no_warn) ), !.
guard(_, Field, Class, _, _, declared(Lock, At)) :-
    has(Field, guarded_by(Written, At)),
    lock_name(Class, Written, Lock),
    !.
guard(_, Field, _, _, _, exempt(Why)) :- member(Why, [final, volatile]), has(Field, Why), !.
guard(_, Field, _, _, _, declared(read_only, At)) :- has(Field, read_only), !, field(Field, _, _, _, At).
guard(Survey, _, Class, instance, _, exempt(unshared)) :- \+ shared(Survey, Class), !.
guard(_, Field, Class, _, Locks, inferred(bit(_), Guards)) :-
    (   ( has(Field, thread_local) ; has(Class, thread_local) )
    ->  include(is_confinement, Locks, Candidates)
    ;   Candidates = Locks
    ),
    findall(Lock-bit(_), member(Lock, [read_only|Candidates]), Guards).

% Unknown callers hold no lock. But a class that does no locking leaves it to its users to own or lock its objects.
may_require(Survey, Method, Locks, Lock) :-
    method(Method, Class, Modifiers, _, _, _),
    (   open_method(Method)
    ->  \+ active(Survey, Class),
        \+ thread_entry(Method),
        ( Lock = this, lockable(Survey, Class) ; Lock = ghost(_) ; Lock = owner_of(_) ),
        member(Lock, Locks)
    ;   simple_name(Method, Name), memberchk(Name, ['<init>', '<fields>'])
    ->  member(Lock, Locks), \+ root(Lock, this)
    ;   memberchk(static, Modifiers)
    ->  member(Lock, [fresh(class(Class))|Locks])
    ;   member(Lock, [fresh(this)|Locks])
    ).

% Likewise, unknown callers are trusted to pass only what they own, unless it is an object that does its own locking.
parameter_slot(Survey, Method, Name, Choices, Slot) :-
    once(variable(Method, Name, Type, Modifiers, _)),
    (   mentions(Type, Class), active(Survey, Class), open_method(Method)
    ->  slot(Survey, Type, Modifiers, Method-[], Slot)
    ;   exclude(rooted_in(local(Name)), Choices, Others), slot(Survey, Type, Modifiers, Method-Others, Slot)
    ).

% slot(+Survey, +Type, +Modifiers, +Scope-Choices, -Slot): the owners of a declared type. The values of a type parameter
% are the `contents` of an object, and have that object's owners.
slot(_, _, Modifiers, Scope-_, Slot) :-
    memberchk(lock_arguments(Written, _), Modifiers),
    !,
    findall(owner(Index, Lock, yes), ( nth1(Index, Written, One), lock_name(Scope, One, Lock) ), Slot).
slot(_, parameter(_), _, _, contents) :- !.
slot(Survey, Type, _, _-Choices, Slot) :-
    findall(Index, ( mentions(Type, Class), shared(Survey, Class), ghost_of(Class, Index) ), Found),
    sort(Found, Indices),
    (   Indices == []
    ->  Slot = free
    ;   findall(owner(Index, Lock, bit(_)), ( member(Index, Indices), member(Lock, Choices) ), Slot)
    ).

% ---------------------------------------------------------------------------------------------------------------------
% Methods
%
% The context is in(World, Method, Scope, Held). Scope is scope(Variables, Choices, Result): the owners of each
% variable, the locks that may own a new object, and the slot for `return`. Held is a list of Lock-Bit.

checked(World, body(Method)) --> method_body(World, [], Method).
% Overriding is checked as if the upper method's body were a call of the lower one.
checked(World, override(Lower, Upper)) -->
    { entry(World, Upper, In), method(Upper, _, _, Names, _, _), method(Lower, _, _, _, _, At) },
    { findall(local(Name), member(Name, Names), Arguments) },
    references([this|Arguments], later, In, [This|References]),
    invoke(This, References, overrides(Upper)-At, In, Lower, Owners),
    returned(Owners, At, In).

method_body(World, Held, Method) -->
    { entry(World, Method, In), entry_of(Method, In, method(_, Parameters, _, _)) },
    { open_method(Method) -> pairs_values(Parameters, Slots), maplist(one_owner, Slots) ; true },
    (   { body(Method, Body) }
    ->  { findall(Lock-yes, on_entry(World, Method, Lock), Own, Held), holding(Own, In, Inside) },
        statement(Body, Inside)
    ;   []
    ).

entry(World, Method, in(World, Method, scope(Variables, Choices, Result), [thread-yes|Requires])) :-
    World = world(_, Table),
    get_assoc(Method, Table, method(Requires, Parameters, Result, Choices)),
    maplist(with_own_owner(Choices), Parameters, Variables).

with_own_owner(Choices, Name-Slot, Name-Owners) :-
    Own = owner_of(local(Name)),
    ( memberchk(Own, Choices) -> Owners = [owner(1, Own, yes)|Slot] ; Owners = Slot ).

% on_entry(+World, +Method, -Lock): what a method holds that its callers need not.
on_entry(_, Method, Lock) :- has(Method, synchronized), own_monitor(Method, Lock).
on_entry(_, Method, everything) :- has(Method, no_warn).
on_entry(_, Method, fresh(this)) :- simple_name(Method, Name), memberchk(Name, ['<init>', '<fields>', readObject]).
on_entry(_, Method, main) :- simple_name(Method, Name), memberchk(Name, [main, '<clinit>']), once(has(Method, static)).
on_entry(_, Method, fresh(class(Class))) :- simple_name(Method, '<clinit>'), method(Method, Class, _, _, _, _).
on_entry(world(Survey, _), Method, running(this)) :-
    thread_entry(Method),
    method(Method, Class, _, _, _, _),
    runs_once(Survey, Class).

returned(Owners, At, in(_, _, scope(_, _, Result), _)) -->
    ( { Result == contents } -> [] ; store(Owners, Result, same, At) ).

% ---------------------------------------------------------------------------------------------------------------------
% Fields

% Where the object's type is unknown, each field of that name is a candidate, if the object may be a shared one.
fields(E, Named, Mode, At, In, Slots) -->
    reference(E, later, In, Object),
    { Named = unknown(_, _), Object = ref(_, free) -> Fields = [] ; possible_fields(Named, Fields) },
    each(access(Object, Mode, At, In), Fields, Slots).

% The guard, as seen from here, must be held, unless the object is still this thread's alone.
access(Object0, Mode, At, In, Field, Slot-[this-Object]) -->
    { entry_of(Field, In, field(Guard, Slot)), In = in(_, Method, _, Held) },
    { has(Field, static) -> field(Field, Class, _, _, _), Object = ref(class(Class), free) ; Object = Object0 },
    (   { Guard = inferred(_, Guards) }
    ->  { maplist(guarding(Object, Mode, Held), Guards, Ways), Object = ref(Path, _) },
        [access(Field, Mode, site(Method, At, Held, Path), Ways)]
    ;   { Guard = declared(Lock, _) }
    ->  { Met = bit(_), guarding(Object, Mode, Held, Lock-Met, _) },
        [check(Met, access(Field, Mode, Object), At, Held)]
    ;   []
    ).

guarding(Object, Mode, Held, Lock-Bit, Lock-Ways) :-
    ways(fresh(this), [this-Object], write, Held, Fresh),
    (   Lock == read_only
    ->  ( Mode == read -> Ways = [yes] ; Ways = Fresh )
    ;   ways(Lock, [this-Object], Mode, Held, Locked), append(Fresh, Locked, Ways)
    ),
    needs(Bit, Ways).

loaded([], free) :- !.
loaded(Slots, Owners) :- maplist(load_from, Slots, All), common(All, Owners).

load_from(Slot-Bindings, Owners) :- load(Slot, Bindings, Owners).

assigned(field(E, Named, At), Owners, In) -->
    !,
    fields(E, Named, write, At, In, Slots),
    each(store_in(Owners, At), Slots).
assigned(local(Name), Owners, In) -->
    !,
    { variable_slot(Name, In, Slot), In = in(_, Method, _, _), once(variable(Method, Name, _, _, At)) },
    store(Owners, Slot, same, At).
assigned(Target, Owners, In) --> expression(Target, In, Container), { put_into(Container, Owners) }.

store_in(Owners, At, Slot-Bindings) --> store(Owners, Slot, Bindings, At).

% ---------------------------------------------------------------------------------------------------------------------
% Calls

plausible(Targets, free, [unknown]) :- Targets = [_, _|_], memberchk(unknown, Targets), \+ of_one_class(Targets), !.
plausible(Targets, _, Targets).

of_one_class([First|Targets]) :-
    method(First, Class, _, _, _, _),
    forall(( member(Other, Targets), Other \== unknown ), method(Other, Class, _, _, _, _)).

% Unknown code is taken for a container: what goes in comes out, with the container's owners.
invoke(ref(_, Container), Arguments, _, _, unknown, Owners) -->
    !,
    { maplist(arg(2), Arguments, Given) },
    { Container == free -> common(Given, Owners) ; maplist(put_into(Container), Given), Owners = Container }.
invoke(Object, Arguments, Site-At, In, Method, Owners) -->
    { entry_of(Method, In, method(Requires, Parameters, Result, _)), In = in(_, Caller, _, Held) },
    { has(Method, variadic) -> Variadic = true ; Variadic = false },
    { passed(Parameters, Variadic, Arguments, Named, Passed), Bindings = [this-Object|Named] },
    each(required(Bindings, Held, requires(Method, Site), At), Requires, Ways),
    ( { Ways = [_|_], Object = ref(Path, _) } -> [call(Method, Site, site(Caller, At, Held, Path), Ways)] ; [] ),
    each(argument(Bindings, At), Passed),
    { load(Result, Bindings, Owners) }.

passed([_-Slot], true, Arguments, [], Passed) :- !, foldl(pair_for(Slot), Arguments, Passed, []).
passed([Name-Slot|Parameters], Variadic, [Argument|Arguments], [local(Name)-Argument|Named], [Slot-Argument|Passed]) :-
    !,
    passed(Parameters, Variadic, Arguments, Named, Passed).
passed(_, _, _, [], []).

pair_for(Slot, Argument) --> [Slot-Argument].

argument(Bindings, At, Slot-ref(_, Owners)) --> store(Owners, Slot, Bindings, At).

required(Bindings, Held, requires(Method, Site), At, Lock-Bit, Lock-Ways) -->
    { ways(Lock, Bindings, write, Held, Locked) },
    { Lock = ghost(_) -> ways(fresh(this), Bindings, write, Held, Fresh), append(Fresh, Locked, Ways) ; Ways = Locked },
    demanded(Bit, Ways, requires(Method, Site, Lock, Bindings), At, Held).
