% What `horntype java races` prints, given the solution.

rule_summary('unguarded-field', 'Threads may share the field, and no one lock is held at all its accesses').
rule_summary('missing-lock', 'A lock that an annotation asks for is not held').
rule_summary('wrong-lock-argument', 'A value does not have the lock argument that an annotation gives its type').

report(races(Checks, _, Members, Events), Items) :-
    findall(Key-Value, summary(Members, Events, Key, Value), Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Grouped),
    list_to_assoc(Grouped, Table),
    foldl(member_items(Table), Members, Items, Failed),
    findall(Item, ( member(check(Met, What, At, Held), Checks), \+ on(Met), failure(What, At, Held, Item) ), Failed).

% A bit that nothing constrains is still unbound.
on(yes).
on(bit(X)) :- X \== 0.

chosen(declared(Lock, _), Lock).
chosen(inferred(_, Guards), Lock) :- once(( member(Lock-Bit, Guards), on(Bit) )).

summary(_, Events, accesses(Field), access(Mode, Site, Ways)) :- member(access(Field, Mode, Site, Ways), Events).
summary(_, Events, calls(Method), call(Kind, Site, Ways)) :- member(call(Method, Kind, Site, Ways), Events).
summary(_, Events, Key, yes) :-
    member(created(Class, Owners), Events),
    ancestor(Class, Above),
    (   Key = created(Above)
    ;   is_list(Owners), \+ ( member(owner(1, thread, Bit), Owners), on(Bit) ), Key = handed_on(Above)
    ).
summary(Members, _, Key, yes) :-
    member(Field-field(Guard, _), Members),
    chosen(Guard, Lock),
    field(Field, Class, _, _, _),
    ( Lock = ghost(_) -> ancestor(Below, Class), Key = uses_ghost(Below) ; guard_key(Lock, Key) ).

guard_key(dot(_, Field), guards(Field)) :- !.
guard_key(Lock, guards(Lock)) :- is_global(Lock), !.
guard_key(_, guards(monitor)).

says(Table, Key) :- get_assoc(Key, Table, _).

% All objects of the class stay with the thread that made them.
stays_in_thread(Table, Class) :-
    says(Table, created(Class)),
    \+ says(Table, handed_on(Class)),
    \+ declares_ghosts(Class, _).

owned_by_lock(Table, Class) :- says(Table, uses_ghost(Class)), \+ stays_in_thread(Table, Class).

declares_ghosts(Class, Names) :- ancestor(Class, Above), has(Above, ghosts(Names)), !.

% ---------------------------------------------------------------------------------------------------------------------
% What was inferred

member_items(Table, Member-Entry, Items, Rest) :- findall(Item, item(Entry, Member, Table, Item), Items, Rest).

item(field(Guard, _), Field, Table, Item) :-
    field(Field, Class, _, _, At),
    (   guard_text(Guard, Class, Table, Text)
    ->  Item = inferred(At, Field, none, Text)
    ;   Guard = inferred(_, Guards), race(Field, Guards, Table, Item)
    ).
item(field(_, Slot), Field, Table, inferred(At, Field, none, Text)) :-
    field(Field, Class, Type, _, At),
    owner_text(Slot, Type, Class, Table, Text).
item(method(Requires, _, _, _), Method, Table, inferred(At, Method, none, [requires, ' ', Text])) :-
    method(Method, Class, Modifiers, _, _, At),
    \+ memberchk(implicit, Modifiers),
    \+ ( member(fresh(_)-Fresh, Requires), on(Fresh), \+ memberchk(_-yes, Requires) ),
    findall(Name,
            ( member(Lock-Bit, Requires), worth_saying(Lock, Bit, Method, Table), lock_text(Class, Lock, Name) ),
            Names),
    Names \== [],
    atomic_list_concat(Names, ', ', Text).
item(method(_, Parameters, Result, _), Method, Table, inferred(At, Method, Name, Text)) :-
    method(Method, Class, Modifiers, _, ResultType, At),
    \+ memberchk(implicit, Modifiers),
    ( member(Name-Slot, Parameters), variable(Method, Name, Type, _, _) ; Name-Slot-Type = return-Result-ResultType ),
    owner_text(Slot, Type, Class, Table, Text).

guard_text(exempt(Why), _, _, [Text]) :-
    ( Why == no_warn -> Text = 'not checked' ; Why == unshared -> Text = 'thread-local' ; Text = Why ).
guard_text(Guard, Class, Table, Text) :-
    chosen(Guard, Lock),
    (   Lock == read_only -> Said = ['read-only']
    ;   Lock == main -> Said = ['thread-local (main thread)']
    ;   ( Lock = running(_) ; Lock = ghost(_), stays_in_thread(Table, Class) ) -> Said = ['thread-local']
    ;   lock_text(Class, Lock, Name), Said = ['guarded by ', Name]
    ),
    ( Guard = declared(_, _) -> append(Said, [' (declared)'], Text) ; Text = Said ).

% Of the locks that all callers hold, only those that guard something are of interest.
worth_saying(_, yes, _, _) :- !.
worth_saying(Lock, Bit, Method, Table) :-
    on(Bit),
    \+ simple_name(Method, '<init>'),
    (   Lock = ghost(_)
    ->  method(Method, Class, _, _, _, _), owned_by_lock(Table, Class)
    ;   Lock = owner_of(local(Name))
    ->  variable(Method, Name, class(Class, _), _, _), owned_by_lock(Table, Class)
    ;   is_monitor(Lock), guard_key(Lock, Key), says(Table, Key)
    ).

is_monitor(Lock) :- \+ memberchk(Lock, [thread, main, running(_), read(running(_)), fresh(_), owner_of(_), everything]).

owner_text(Slot, Type, Class, Table, ['owned by ', Text]) :-
    is_list(Slot),
    once(( mentions(Type, Owned), owned_by_lock(Table, Owned) )),
    findall(Name, ( ghost_of(Owned, Index), owner_in(Slot, Index, Lock), lock_text(Class, Lock, Name) ), Names),
    Names \== [],
    atomic_list_concat(Names, ', ', Text).

owner_in(Owners, Index, Lock) :- member(owner(Index, Lock, Bit), Owners), on(Bit), !.

% lock_text(+Class, +Lock, -Text): the lock as the class's code would write it.
lock_text(Class, Lock, Text) :- once(lock_parts(Lock, Class, Parts)), atomic_list_concat(Parts, Text).

lock_parts(ghost(Index), Class, [Name]) :- declares_ghosts(Class, Names), nth1(Index, Names, Name).
lock_parts(ghost(_), _, [owner]).
lock_parts(Variable, _, [Name]) :-
    memberchk(Variable, [local(Id), varying(Id), captured(_, Id)]),
    ( sub_atom(Id, Length, _, _, #) -> sub_atom(Id, 0, Length, _, Name) ; Name = Id ).
lock_parts(class(Of), _, [Name, '.class']) :- short(Of, Name).
lock_parts(static(Field), _, [Owner, '.', Name]) :- field(Field, Of, _, _, _), short(Of, Owner), short(Field, Name).
lock_parts(static(Name), _, [Name]).
lock_parts(dot(Object, Field), Class, [Left, '.', Name]) :- lock_text(Class, Object, Left), short(Field, Name).
lock_parts(outer(Object, Inner), Class, Parts) :-
    nested(Inner, Outer, _),
    short(Outer, Name),
    (   root(Object, this), Object \= dot(_, _)
    ->  Parts = [Name, '.this']
    ;   lock_text(Class, Object, Of), Parts = [Of, '.', Name, '.this']
    ).
lock_parts(read(Lock), Class, [Text, '.readLock()']) :- lock_text(Class, Lock, Text).
lock_parts(owner_of(Variable), Class, ['the owner of ', Name]) :- lock_text(Class, Variable, Name).
lock_parts(thread, _, ['the current thread']).
lock_parts(main, _, ['the main thread']).
lock_parts(running(_), _, ['the task''s thread']).
lock_parts(Lock, _, [Lock]).

short(Id, Name) :- ( simple_name(Id, Simple), Simple \== '' -> Name = Simple ; Name = Id ).

declared_in(Member, Class) :-
    once(( field(Member, Class, _, _, _) ; method(Member, Class, _, _, _, _) ; nested(Member, Class, _) )).

% The name with those of the classes around it, but without the package.
qualified(Member, Text) :-
    ( simple_name(Member, Simple), Simple \== '' -> Name = Simple ; Name = '<anonymous>' ),
    (   declared_in(Member, Class)
    ->  qualified(Class, Outer), atomic_list_concat([Outer, '.', Name], Text)
    ;   Text = Name
    ).

% ---------------------------------------------------------------------------------------------------------------------
% Errors

% The likeliest guard is the one held at the most accesses. The error shows where it is not held, and one access
% that can run at the same time.
race(Field, Guards, Table, finding('unguarded-field', error, At, Message, [label(Label)|Details])) :-
    get_assoc(accesses(Field), Table, All),
    exclude(constructing, All, Accesses),
    likeliest(Guards, Accesses, Table, Lock),
    partition(covered(Lock), Accesses, Good, Bad),
    ( Bad == [] -> writes_first(Good, [First|Others]) ; writes_first(Bad, [First|Others]) ),
    First = access(Mode, site(_, At, _, _), _),
    partner(Mode, Good, Others, First, Partner),
    qualified(Field, Name),
    Message = ['no lock consistently guards `', Name, '`'],
    access_text(First, Label),
    exclude(==(Partner), Others, More),
    ( Shown = [_, _, _], append(Shown, Hidden, More) -> true ; Shown = More, Hidden = [] ),
    findall(Detail,
            ( shown(First, [Partner|Shown], Hidden, Detail) ; cause(Field, Lock, First, Good, Table, Detail) ),
            Details).

constructing(Access) :- is_write(Access), covered(read_only, Access).

covered(Lock, access(_, _, Ways)) :- is_held(Lock, Ways).

is_held(Lock, Ways) :- memberchk(Lock-Bits, Ways), member(Bit, Bits), on(Bit), !.

likeliest([read_only-_|Guards], Accesses, Table, Best) :-
    findall(Missing-Lock, ( member(Lock-_, Guards), missing(Lock, Accesses, Table, Missing) ), Counts),
    ( keysort(Counts, [_-Best|_]) -> true ; Best = read_only ).

% A monitor that is held anywhere says the most of the intent. Next come a task's thread and an owner.
missing(Lock, Accesses, Table, Rank-Count) :-
    partition(covered(Lock), Accesses, Good, Bad),
    length(Bad, Count),
    (   Good \== [], \+ is_confinement(Lock) -> Rank = -1
    ;   Bad = [access(_, Site, _)|_], holding_call(Lock, Site, Table, 3, _) -> Rank = 0
    ;   once(nth1(Rank, [running(_), ghost(_), _], Lock))
    ).

writes_first(Accesses, Sorted) :- partition(is_write, Accesses, Writes, Reads), append(Writes, Reads, Sorted).

is_write(access(write, _, _)).

partner(Mode, Good, Bad, First, Partner) :-
    writes_first(Good, Guarded),
    append(Guarded, Bad, Others),
    ( member(Partner, Others), ( Mode == write ; is_write(Partner) ) -> true ; Partner = First ).

shown(First, Shown, _, related(At, Text)) :-
    member(Access, Shown),
    Access \== First,
    Access = access(_, site(_, At, _, _), _),
    access_text(Access, Text).
shown(First, [First|_], _, note(['two threads can run this same access at once'])).
shown(_, _, Hidden, note(['unguarded accesses not shown: ', Count])) :- length(Hidden, Count), Count > 0.

cause(_, Lock, access(_, Site, _), Good, Table, related(At, Text)) :-
    ( lacking_call(Lock, Site, Table, [], Call) ; Good == [], holding_call(Lock, Site, Table, 3, Call) ),
    Call = call(Callee, Kind, site(Caller, Called, Held, _)),
    qualified(Callee, Name),
    (   Kind = overrides(Upper)
    ->  method(Upper, _, _, _, _, At), Text = ['reached through `', Name, '`, which overrides this']
    ;   At = Called, held_text(Caller, Held, Holding), Text = ['reached from this call of `', Name, '`, made ', Holding]
    ).
cause(Field, Lock, _, Good, _, note(['`', Name, '` is held at ', Count, Noun])) :-
    Good \== [],
    \+ is_confinement(Lock),
    field(Field, Class, _, _, _),
    lock_text(Class, Lock, Name),
    length(Good, Count),
    ( Count == 1 -> Noun = ' access' ; Noun = ' accesses' ).
cause(_, _, access(_, site(Method, _, Held, _), _), _, _, note([Note])) :-
    held_names(Method, Held, [_|_]),
    Note = 'a guard must be the same at every access: the object, its owner, or a field that is never assigned again'.
cause(_, _, _, _, _, help(['hold one lock at every access, or make the field volatile or final'])).

% lacking_call(+Lock, +Site, +Table, +Visited, -Call): the site's method would have had the lock but for this call.
lacking_call(Lock, Site, Table, Visited, Call) :-
    length(Visited, Depth),
    Depth < 100,
    caller(Lock, Site, Table, Seen, Nearest, Ways),
    Nearest = call(Method, _, Above),
    Above = site(Caller, _, _, _),
    \+ memberchk(Caller, [Method|Visited]),
    \+ is_held(Seen, Ways),
    !,
    ( lacking_call(Seen, Above, Table, [Method|Visited], Call) -> true ; Call = Nearest ).

% holding_call(+Lock, +Site, +Table, +Depth, -Call): this call, not far above the site, does hold the monitor.
holding_call(Lock, Site, Table, Depth, Call) :-
    \+ is_confinement(Lock),
    caller(Lock, Site, Table, Seen, Nearest, Ways),
    (   is_held(Seen, Ways)
    ->  Call = Nearest
    ;   Depth > 1, Less is Depth - 1, arg(3, Nearest, Above), holding_call(Seen, Above, Table, Less, Call)
    ),
    !.

% A call of the site's method, which could require the lock under the name Seen.
caller(Lock, site(Method, _, Held, Path), Table, Seen, call(Method, Kind, Site), Ways) :-
    ( Lock = ghost(_) -> Path == this, Seen = Lock ; rebased(Lock, [this-ref(Path, free)], Seen) ),
    memberchk(Seen-bit(_), Held),
    get_assoc(calls(Method), Table, Calls),
    member(call(Kind, Site, Ways), Calls).

access_text(access(Mode, site(Method, _, Held, _), _), [Verb, ' ', Holding]) :-
    verb(Mode, Verb),
    held_text(Method, Held, Holding).

verb(read, read).
verb(write, written).

held_names(Member, Held, Names) :-
    declared_in(Member, Class),
    findall(Name,
            ( member(Lock-Bit, Held), on(Bit), is_monitor(Lock), Lock \= ghost(_), lock_text(Class, Lock, Name) ),
            Found),
    sort(Found, Names).

held_text(Member, Held, Text) :-
    held_names(Member, Held, Names),
    atomic_list_concat(Names, '`, `', Listed),
    ( Names == [] -> Text = 'with no lock held' ; atomic_list_concat(['holding `', Listed, '`'], Text) ).

failure(access(Field, Mode, Object), At, Held, finding('missing-lock', error, At, Message, [Label, Where])) :-
    field(Field, Class, _, _, Declared),
    qualified(Field, Name),
    verb(Mode, Verb),
    held_text(Field, Held, Holding),
    Label = label([Verb, ' ', Holding]),
    (   has(Field, guarded_by(Written, Annotation)), lock_name(Class, Written, Lock)
    ->  seen_text(Class, Lock, [this-Object], Text),
        Message = ['`', Name, '` is ', Verb, ' without its guard `', Text, '`'],
        Where = related(Annotation, ['the guard is declared here'])
    ;   Message = ['`', Name, '` is read-only, but is written after construction'],
        Where = related(Declared, ['declared here'])
    ).
failure(requires(Method, Site, Lock, Bindings), At, Held, finding('missing-lock', error, At, Message, Details)) :-
    method(Method, Class, _, _, _, Declared),
    qualified(Method, Name),
    seen_text(Class, Lock, Bindings, Text),
    (   Site = overrides(Upper)
    ->  method(Upper, _, _, _, _, Above),
        Message = ['`', Name, '` requires `', Text, '`, but callers of the method that it overrides need not hold it'],
        Details = [related(Above, ['it overrides this'])]
    ;   held_text(Method, Held, Holding),
        Message = ['`', Name, '` is called without `', Text, '`, which it requires'],
        Details = [label(['called ', Holding]), related(Declared, ['declared here'])]
    ).
failure(owner(Lock, Bindings), At, _, finding('wrong-lock-argument', error, At, Message, [])) :-
    seen_text(none, Lock, Bindings, Text),
    Message = ['this value is not known to have the lock argument `', Text, '`'].

% The lock as it is named where it is missed, if it has a name there.
seen_text(Class, Lock, Bindings, Text) :-
    (   Bindings \== same, Lock = ghost(Index), memberchk(this-ref(_, Owners), Bindings), is_list(Owners),
        owner_in(Owners, Index, Seen)
    ->  true
    ;   Bindings \== same, rebased(Lock, Bindings, Seen)
    ->  true
    ;   Seen = Lock
    ),
    lock_text(Class, Seen, Text).
