% A first look at the whole program: which classes threads may share, and which locks are worth trying for each.
% Nothing here makes a constraint.

% survey(-Survey): a table from keys such as shared(Class) to lists.
survey(Survey) :-
    findall(Key-Value, observed(Key, Value), Observed),
    table_of(Observed, Seen),
    findall(Key, at_first_sight(Seen, Key), Roots),
    empty_assoc(None),
    reach(Roots, Seen, None, Reached),
    findall(Key-yes, ( gen_assoc(Found, Reached, _), implied(Found, Key) ), Shared),
    findall(in_scope(Class)-Lock, ( class(Class, _, _, _, _), class_lock(Seen, Class, Lock) ), InScope),
    append([Observed, Shared, InScope], All),
    table_of(All, Survey).

table_of(Pairs, Table) :- sort(Pairs, Sorted), group_pairs_by_key(Sorted, Grouped), list_to_assoc(Grouped, Table).

noted_as(Survey, Key, Value) :- get_assoc(Key, Survey, Values), member(Value, Values).

shared(Survey, Class) :- get_assoc(shared(Class), Survey, _).

% An active class does its own locking. It is meant to be called from any thread.
active(Survey, Class) :- get_assoc(active(Class), Survey, _).

% Its objects are locked, by itself or by its users.
lockable(Survey, Class) :- ( active(Survey, Class) -> true ; get_assoc(locked_by_users(Class), Survey, _) ).

% The method may hand code or objects to another thread.
spawns(Survey, Method) :- get_assoc(spawns(Method), Survey, _).

% The method is of an anonymous class that stands where a lambda would be called back at once.
called_back(Survey, Method) :-
    method(Method, Class, _, _, _, _),
    get_assoc(called_back(Class), Survey, _),
    open_method(Method).

releases(Survey, Method) :- ( get_assoc(unlocks(Method), Survey, _) -> true ; spawns(Survey, Method) ).

% ---------------------------------------------------------------------------------------------------------------------
% Threads

task_type(Type) :- part(Type, Part), type_name(Part, Name), task_name(Name), !.

extends_type(Class, Name) :-
    ancestor(Class, Above),
    class(Above, _, _, Supertypes, _),
    member(Type, Supertypes),
    type_name(Type, Name).

task(Class) :- extends_type(Class, Name), task_name(Name), !.

thread_entry(Method) :-
    simple_name(Method, Name),
    task_method(Name),
    method(Method, Class, _, [], _, _),
    task(Class).

% Each object of the class is run by one thread: it is a Thread, or it goes straight from `new` to one.
runs_once(_, Class) :- extends_type(Class, Name), runs_itself(Name), !.
runs_once(Survey, Class) :-
    task(Class),
    findall(At, ( ancestor(Below, Class), noted_as(Survey, made(Below), At) ), Places),
    Places \== [],
    forall(member(At, Places), get_assoc(handed_over(At), Survey, _)).

% calls_back_at_once(+Method, +Receiver, +Name): the call runs its lambda before it returns, in the same thread.
calls_back_at_once(Method, Receiver, Name) :- calls_back(Name), \+ in_parallel(Receiver, Method).

in_parallel(call(Receiver, Name, _, _, _), Method) :- ( parallel(Name) -> true ; in_parallel(Receiver, Method) ).
in_parallel(local(Variable), Method) :-
    variable(Method, Variable, Type, _, _),
    ( Type == unknown -> true ; type_name(Type, TypeName), stream_type(TypeName) ),
    body(Method, Body),
    part(Body, call(_, Name, _, _, _)),
    parallel(Name).

% ---------------------------------------------------------------------------------------------------------------------
% Observations

observed(Key, Value) :- body(Method, Body), part(Body, Part), in_code(Part, Method, Key, Value).
observed(Key, Value) :-
    method(Method, _, Modifiers, _, _, _),
    member(Modifier, Modifiers),
    on_method(Modifier, Method, Key, Value).
observed(Key, Value) :-
    field(_, Class, _, Modifiers, _),
    member(Modifier, Modifiers),
    on_field(Modifier, Modifiers, Class, Key, Value).
observed(active(Below), yes) :-
    class(Class, _, Modifiers, _, _),
    ( memberchk(thread_shared, Modifiers) ; memberchk(annotation('ThreadSafe', _), Modifiers) ),
    ancestor(Below, Class).
observed(spawns(Method), yes) :- variable(Method, _, Type, _, _), task_type(Type).
observed(spawns(Method), yes) :- method(Method, _, _, _, Type, _), task_type(Type).

in_code(synchronized(E, _, _), Method, Key, Value) :- locking(Method, E, Key, Value).
in_code(holds(E, _), Method, Key, Value) :- locking(Method, E, Key, Value).
in_code(call(E, Name, _, _, _), Method, Key, Value) :-
    ( locks(Name) ; Name == tryLock ),
    locking(Method, E, Key, Value).
in_code(call(_, unlock, _, [], _), Method, unlocks(Method), yes).
in_code(call(_, Name, _, _, _), Method, spawns(Method), yes) :- starts_thread(Name).
in_code(call(E, Name, _, Arguments, _), Method, called_back(Class), yes) :-
    member(Argument, Arguments),
    anonymous(Argument, Class),
    calls_back_at_once(Method, E, Name).
in_code(Code, Method, Key, Method) :-
    lambda_type(Code, Method, Type),
    ( task_type(Type) -> Key = spawns(Method) ; mentions(Type, Class), Key = makes_lambda(Class) ).
in_code(new(Type, _, _, _, _, _), Method, spawns(Method), yes) :-
    ( task_type(Type) -> true ; Type = class(Class, _), task(Class) ).
in_code(new(class(Class, _), _, _, _, _, At), _, made(Class), At) :- task(Class).
in_code(captured(Outer, Name), Method, captures(Class), Type) :-
    method(Method, Class, _, _, _, _),
    variable(Outer, Name, Type, _, _).
in_code(Code, _, handed_over(At), yes) :- hands_over(Code, new(_, _, _, _, _, At)).
in_code(block(Statements), _, handed_over(At), yes) :-
    member(declare(Name, new(class(Class, _), _, _, _, _, At)), Statements),
    task(Class),
    findall(Use, passed_on(Statements, local(Name), Use), [Only]),
    hands_over(Only, local(Name)),
    member(Statement, Statements),
    ( Statement = declare(_, Value) ; Statement = expression(Value) ),
    memberchk(Value, [Only, call(Only, _, _, _, _), assign(_, Only)]).

% hands_over(+Code, ?Task): the task is given to a thread, which runs it once.
hands_over(call(_, Name, _, Arguments, _), Task) :- member(Task, Arguments), starts_thread(Name), \+ repeats_task(Name).
hands_over(new(Type, _, _, _, Arguments, _), Task) :- member(Task, Arguments), type_name(Type, 'Thread').

% passed_on(+Code, +Variable, -Use): each expression that has the variable as an operand, other than as its receiver.
passed_on(Code, Variable, Use) :-
    part(Code, Use),
    Use \= field(_, _, _),
    ( Use = call(_, _, _, Operands, _) -> true ; Use =.. [_|Arguments], flatten(Arguments, Operands) ),
    member(Variable, Operands).

anonymous(new(class(Class, _), _, _, _, _, _), Class) :- class(Class, anonymous, _, _, _).

% lambda_type(+Code, +Method, -Type): the code makes a lambda or a method reference, which may have this type.
lambda_type(call(E, Name, Targets, Arguments, _), Method, Type) :-
    lambda_parameter(Targets, Arguments, Type),
    \+ calls_back_at_once(Method, E, Name).
lambda_type(new(_, _, _, Targets, Arguments, _), _, Type) :- lambda_parameter(Targets, Arguments, Type).
lambda_type(assign(field(_, Field, _), Value), _, Type) :- is_function(Value), field(Field, _, Type, _, _).
lambda_type(declare(Name, Value), Method, Type) :- is_function(Value), variable(Method, Name, Type, _, _).
lambda_type(return(Value), Method, Type) :- is_function(Value), method(Method, _, _, _, Type, _).

lambda_parameter(Targets, Arguments, Type) :-
    nth1(Position, Arguments, Argument),
    is_function(Argument),
    member(Target, Targets),
    method(Target, _, _, Names, _, _),
    ( nth1(Position, Names, Name) -> true ; last(Names, Name) ),
    variable(Target, Name, Type, _, _).

on_method(synchronized, Method, Key, Value) :- own_monitor(Method, Lock), held_in(Method, Lock, Key, Value).
on_method(requires(E, _), Method, Key, Value) :- locking(Method, E, Key, Value).

on_field(volatile, Modifiers, Class, active(Below), yes) :- \+ memberchk(static, Modifiers), ancestor(Below, Class).
on_field(guarded_by(E, _), Modifiers, Class, Key, Value) :-
    lock_name(Class, E, Lock),
    ( memberchk(static, Modifiers) -> Kind = static ; Kind = instance ),
    used_by(Class, Kind, Lock, Key, Value).

locking(Method, E, Key, Value) :-
    lock_name(Method, E, Name),
    ( Name = read(Lock) -> true ; Lock = Name ),
    held_in(Method, Lock, Key, Value).
locking(Method, E, Key, yes) :-
    (   E = local(Name) -> variable(Method, Name, Type, _, _)
    ;   E = captured(Outer, Name) -> variable(Outer, Name, Type, _, _)
    ;   E = field(_, Field, _), field(Field, _, Type, _, _)
    ),
    Type = class(Class, _),
    \+ simple_name(Class, 'Object'),
    ancestor(Below, Class),
    ( method(Method, Class, _, _, _, _) -> Key = active(Below) ; Key = locked_by_users(Below) ).

held_in(Method, Lock, Key, Value) :-
    method(Method, Class, Modifiers, _, _, _),
    ( memberchk(static, Modifiers) -> Kind = static ; Kind = instance ),
    used_by(Class, Kind, Lock, Key, Value).
held_in(Method, Lock, locked(Method), Lock) :- root(Lock, local(_)).
held_in(Method, Lock, lock(Class), Lock) :- is_global(Lock), body(Method, Body), part(Body, Part), touches(Part, Class).

used_by(Class, _, Lock, lock(Class), Lock) :- ( root(Lock, this) -> true ; is_global(Lock), Lock \== thread ).
used_by(_, _, Lock, global_lock, Lock) :- is_global(Lock), Lock \== thread.
used_by(_, _, dot(_, Field), lock(Class), dot(this, Field)) :- field(Field, Class, _, _, _).
used_by(_, _, outer(_, Inner), active(Below), yes) :- nested(Inner, Class, _), ancestor(Below, Class).
used_by(_, _, dot(_, Field), active(Below), yes) :- field(Field, Class, _, _, _), ancestor(Below, Class).
used_by(Class, instance, Lock, active(Below), yes) :- ( Lock == this ; is_global(Lock) ), ancestor(Below, Class).

touches(field(_, Field, _), Class) :- field(Field, Class, _, _, _).
touches(call(_, _, Targets, _, _), Class) :- member(Target, Targets), method(Target, Class, _, _, _, _).

% ---------------------------------------------------------------------------------------------------------------------
% Shared classes: those that show signs of it, and all that can be reached from them

mentions(Type, Class) :- part(Type, class(Class, _)).

at_first_sight(Seen, shared(Class)) :-
    class(Class, _, Modifiers, _, _),
    once(( lockable(Seen, Class) ; task(Class) ; memberchk(ghosts(_), Modifiers) )).
at_first_sight(_, shared(Class)) :-
    field(_, _, Type, Modifiers, _),
    memberchk(static, Modifiers),
    mentions(Type, Class).
at_first_sight(Seen, spawns(Method)) :- method(Method, _, _, _, _, _), spawns(Seen, Method).

reach([], _, Reached, Reached).
reach([Key|Keys], Seen, Reached0, Reached) :-
    (   get_assoc(Key, Reached0, _)
    ->  reach(Keys, Seen, Reached0, Reached)
    ;   put_assoc(Key, Reached0, yes, Reached1),
        findall(Next, leads_to(Key, Seen, Next), Pending, Keys),
        reach(Pending, Seen, Reached1, Reached)
    ).

leads_to(shared(Class), _, shared(Below)) :- ancestor(Below, Class).
leads_to(shared(Class), Seen, shared(Next)) :-
    ancestor(Class, Above),
    (   nested(Above, Next, inner)
    ;   ( field(_, Above, Type, _, _) ; noted_as(Seen, captures(Above), Type) ), mentions(Type, Next)
    ;   class(Above, _, _, Supertypes, _),
        member(Super, Supertypes),
        arg(2, Super, Arguments),
        mentions(Arguments, Next)
    ).
% A lambda of a shared type may be run by any thread.
leads_to(shared(Class), Seen, spawns(Method)) :- noted_as(Seen, makes_lambda(Class), Method).
leads_to(spawns(Method), _, shared(Class)) :-
    (   method(Method, Class, Modifiers, _, _, _), \+ memberchk(static, Modifiers)
    ;   variable(Method, _, Type, _, _), mentions(Type, Class)
    ;   body(Method, Body), part(Body, cast(Type, _, _)), mentions(Type, Class)
    ).

implied(shared(Class), shared(Above)) :- ancestor(Class, Above).
implied(spawns(Method), spawns(Method)).

% ---------------------------------------------------------------------------------------------------------------------
% Candidates

% class_lock(+Seen, +Class, -Lock): the monitors and locks that the class's code is worth trying with.
class_lock(Seen, Class, Lock) :- ancestor(Class, Above), noted_as(Seen, lock(Above), Lock).
class_lock(Seen, Class, this) :- once(( ancestor(Below, Class), lockable(Seen, Below) )).
class_lock(Seen, Class, dot(this, Field)) :-
    field(Field, Class, class(Held, _), Modifiers, _),
    lockable(Seen, Held),
    \+ memberchk(static, Modifiers),
    \+ reassigned(Field).
class_lock(Seen, _, Lock) :- get_assoc(global_lock, Seen, Locks), \+ Locks = [_, _, _, _, _|_], member(Lock, Locks).
class_lock(Seen, Class, Lock) :-
    nested(Class, Outer, Kind),
    class_lock(Seen, Outer, Around),
    ( Kind == inner -> rebased(Around, [this-ref(outer(this, Class), free)], Lock) ; is_global(Around), Lock = Around ).

ghost_of(Class, Index) :-
    ( ancestor(Class, Above), has(Above, ghosts(Names)) -> nth1(Index, Names, _) ; Index = 1 ).

% scope_locks(+Survey, +Class, +Kind, -Locks): all that a static or an instance member could name, best first.
scope_locks(Survey, Class, Kind, Locks) :- findall(Lock, scope_lock(Survey, Class, Kind, Lock), Locks).

scope_lock(Survey, Class, instance, Lock) :- noted_as(Survey, in_scope(Class), Lock), \+ is_global(Lock).
scope_lock(Survey, Class, _, Lock) :- noted_as(Survey, in_scope(Class), Lock), is_global(Lock).
scope_lock(Survey, Class, instance, running(this)) :- runs_once(Survey, Class).
scope_lock(Survey, Class, instance, ghost(Index)) :- shared(Survey, Class), ghost_of(Class, Index).
scope_lock(_, _, _, main).

method_locks(Survey, Method, Locks) :-
    method(Method, Class, Modifiers, Names, _, _),
    ( memberchk(static, Modifiers) -> Kind = static ; Kind = instance ),
    scope_locks(Survey, Class, Kind, Own),
    maplist(variable_locks(Survey, Method), Names, OfParameters),
    findall(owner_of(local(Name)), ( member(Name, Names), borrowed(Survey, Method, Name) ), Owners),
    append([Own, Owners|OfParameters], Locks).

% The method may be given objects of any owner in this parameter.
borrowed(Survey, Method, Name) :-
    once(variable(Method, Name, class(Class, _), Modifiers, _)),
    shared(Survey, Class),
    \+ active(Survey, Class),
    \+ memberchk(reassigned, Modifiers).

% variable_locks(+Survey, +Method, +Name, -Locks): those that come into scope with a variable.
variable_locks(Survey, Method, Name, Locks) :-
    findall(Lock, variable_lock(Survey, Method, Name, Lock), Found),
    sort(Found, Locks).

variable_lock(Survey, Method, Name, Lock) :- noted_as(Survey, locked(Method), Lock), root(Lock, local(Name)).
variable_lock(Survey, Method, Name, Lock) :-
    variable(Method, Name, class(Class, _), Modifiers, _),
    \+ memberchk(reassigned, Modifiers),
    lockable(Survey, Class),
    noted_as(Survey, in_scope(Class), Own),
    root(Own, this),
    rebased(Own, [this-ref(local(Name), free)], Lock).
