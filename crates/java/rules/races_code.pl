% The walk through a method's body. It keeps track of the locks that are held and of each value's owners, and hands
% each access and call to the rules of races.pl.

% ---------------------------------------------------------------------------------------------------------------------
% statement(+Statement, +Context)//, which lists accesses, calls, new objects, and checks of annotations

statement(block(Statements), In) --> statements(Statements, In).
statement(annotated(Notes, Statement), In0) --> { annotated(Notes, In0, In) }, statement(Statement, In).
statement(declare(Name, Value), In) --> statements([declare(Name, Value)], In).
statement(expression(E), In) --> evaluated(E, In, _, _).
statement(throw(E), In) --> evaluated(E, In, _, _).
statement(yield(_, E), In) --> evaluated(E, In, _, _).
statement(assert(Test, Message), In) --> evaluated(and(Test, Message), In, _, _).
statement(return(E), In) --> evaluated(E, In, Owners, _), { place_of(E, In, At) }, returned(Owners, At, In).
statement(break(_), _) --> [].
statement(continue(_), _) --> [].
statement(labelled(_, Body), In) --> statement(Body, In).
statement(catch(_, Body), In) --> statement(Body, In).
statement(if(Test, Then, Else), In0) -->
    evaluated(Test, In0, _, In),
    { tried(Test, In, True), tried(not(Test), In, False) },
    statement(Then, True),
    statement(Else, False).
statement(loop(_, Test, Body, Step), In0) -->
    { despite([Test, Body, Step], In0, In) },
    statements([expression(Test), Body, Step], In).
statement(each(_, Name, Items, Body), In0) -->
    { despite([Items, Body], In0, In1) },
    expression(Items, In1, Owners),
    declare(Name, Owners, In1, In),
    statement(Body, In).
% A field that is its own guard may be read in order to lock it.
statement(synchronized(Lock, Body, _), In0) -->
    { In0 = in(_, Method, _, _) },
    { findall(Name-yes, ( lock_name(Method, Lock, Name), \+ reassigned_in(Body, Name) ), Locks) },
    { holding(Locks, In0, In) },
    evaluated(Lock, In, _, Inside),
    statement(Body, Inside).
statement(try(Body, Catches, Finally), In0) -->
    statement(Body, In0),
    { despite(Body, In0, In1), despite(Catches, In1, In2) },
    each(statement_in(In1), Catches),
    statement(Finally, In2).

statement_in(In, Statement) --> statement(Statement, In).

statements([], _) --> [].
statements([Statement|Statements], In0) --> step(Statement, In0, In), statements(Statements, In).

% step(+Statement, +Context0, -Context)//: what a statement changes for those after it.
step(declare(Name, Value), In0, In) -->
    !,
    evaluated(Value, In0, Owners, In1),
    declare(Name, Owners, In1, In2),
    {   is_new(Value), In2 = in(_, Method, _, _), path(Method, local(Name), Path)
    ->  holding([fresh(Path)-yes], In2, In)
    ;   In = In2
    }.
step(annotated(Notes, Statement), In0, In) -->
    !,
    { annotated(Notes, In0, In1) },
    step(Statement, In1, in(World, Method, Scope, Held0)),
    { memberchk(no_warn, Notes), selectchk(everything-_, Held0, Held) -> true ; Held = Held0 },
    { In = in(World, Method, Scope, Held) }.
step(Statement, In0, In) --> statement(Statement, In0), { afterwards(Statement, In0, In) }.

evaluated(E, In0, Owners, In) --> { despite(E, In0, In) }, expression(E, In, Owners).

is_new(new(_, _, _, _, _, _)).
is_new(cast(_, _, E)) :- is_new(E).
is_new(call(super, clone, _, _, _)).

% A variable that keeps its first value has that value's owners. Any other needs a slot of its own.
declare(Name, Owners, in(World, Method, scope(Variables, Choices0, Result), Held), In) -->
    { World = world(Survey, _), once(variable(Method, Name, Type, Modifiers, At)) },
    (   { Owners \== free, \+ memberchk(reassigned, Modifiers), \+ memberchk(lock_arguments(_, _), Modifiers) }
    ->  { exclude(owner_varies, Owners, Slot) }
    ;   { slot(Survey, Type, Modifiers, Method-Choices0, Slot) },
        store(Owners, Slot, same, At)
    ),
    { variable_locks(Survey, Method, Name, Locks), append(Choices0, Locks, Choices) },
    { In = in(World, Method, scope([Name-Slot|Variables], Choices, Result), Held) }.

owner_varies(owner(_, Lock, _)) :- root(Lock, varying(_)).

% ---------------------------------------------------------------------------------------------------------------------
% expression(+Expression, +Context, -Owners)//

expression(This, In, Owners) --> { This == this ; This == super }, !, { own_owners(In, Owners) }.
expression(local(Name), In, Owners) -->
    !,
    { variable_slot(Name, In, Slot), ( Slot == contents -> own_owners(In, Owners) ; Owners = Slot ) }.
expression(captured(Method, Name), in(world(Survey, _), _, _, _), Owners) -->
    !,
    { once(variable(Method, Name, Type, _, _)), unknown_owners(Survey, Type, Owners) }.
expression(outer(E, Class), In, Owners) -->
    !,
    reference(E, later, In, Object),
    { entry_of(outer(Class), In, field(_, Slot)) -> load(Slot, [this-Object], Owners) ; Owners = [] }.
expression(field(E, Named, At), In, Owners) --> !, fields(E, Named, read, At, In, Slots), { loaded(Slots, Owners) }.
expression(index(Array, Index, _), In, Owners) --> !, expression(Array, In, Owners), expression(Index, In, _).
expression(assign(Target, E), In, Owners) --> !, expression(E, In, Owners), assigned(Target, Owners, In).
expression(update(Target, E, _), In, free) --> !, expression(E, In, _), assigned(Target, free, In).
expression(cast(To, _, E), In, Owners) --> !, expression(E, In, Before), { narrowed(E, Before, To, In, Owners) }.
expression(conditional(Test, A, B), In, Owners) -->
    !,
    expressions([Test, A, B], In, [_|Both]),
    { common(Both, Owners) }.
expression(array(_, Elements), In, Owners) --> !, expressions(Elements, In, All), { common(All, Owners) }.
expression(call(E, Name, Targets, Arguments, At), In, Owners) -->
    !,
    reference(E, later, In, Object),
    { Object = ref(_, Elements), In = in(_, Method, _, _) },
    { calls_back_at_once(Method, E, Name) -> When = now(Elements) ; When = later },
    references(Arguments, When, In, References),
    { plausible(Targets, Elements, Plausible) },
    each(invoke(Object, References, call-At, In), Plausible, Results),
    { common(Results, Owners) }.
expression(new(Type, Modifiers, Outer, Targets, Arguments, At), In, Owners) -->
    !,
    references([Outer|Arguments], later, In, [ref(_, Around)|References]),
    (   { Type = class(Class, _) }
    ->  { In = in(world(Survey, _), Method, scope(_, Choices, _), _) },
        { slot(Survey, Type, Modifiers, Method-Choices, Owners) },
        { one_owner(Owners) },
        [created(Class, Owners)],
        ( { entry_of(outer(Class), In, field(_, Slot)) } -> store(Around, Slot, [this-ref(none, Owners)], At) ; [] ),
        { exclude(==(unknown), Targets, Known) },
        each(invoke(ref(none, Owners), References, call-At, In), Known, _)
    ;   invoke(ref(none, free), References, call-At, In, unknown, Owners)
    ).
expression(instanceof(E, _, _), In, free) --> !, expression(E, In, _).
expression(switch(_, Subject, Cases), In0, []) -->
    !,
    { despite([Subject|Cases], In0, In) },
    expression(Subject, In, _),
    each(case(In), Cases).
expression(E, In, free) --> { is_function(E) }, !, function(E, later, In).
expression(E, In, free) --> { operands(E, Operands) }, expressions(Operands, In, _).

expressions([], _, []) --> [].
expressions([E|Es], In, [Owners|More]) --> expression(E, In, Owners), expressions(Es, In, More).

operands(binary(_, _, A, B, _), [A, B]) :- !.
operands(and(A, B), [A, B]) :- !.
operands(or(A, B), [A, B]) :- !.
operands(new_array(_, Sizes), Sizes) :- !.
operands(E, [Operand]) :- memberchk(E, [not(Operand), unary(_, _, Operand), length(Operand), size(Operand, _)]), !.
operands(_, []).

case(In, case(_, Body)) --> statements(Body, In).

% A reference is ref(Path, Owners): the expression as a lock, if it is one, and its owners.
reference(E, When, In, ref(none, free)) --> { is_function(E) }, !, function(E, When, In).
reference(E, When, In, ref(Path, Owners)) -->
    expression(E, In, Owners),
    ( { When = now(_), anonymous(E, Class) } -> callback(Class, In) ; [] ),
    { In = in(_, Method, _, _), ( path(Method, E, Found) -> Path = Found ; Path = none ) }.

references([], _, _, []) --> [].
references([E|Es], When, In, [Reference|More]) --> reference(E, When, In, Reference), references(Es, When, In, More).

entry_of(Key, in(world(_, Table), _, _, _), Entry) :- get_assoc(Key, Table, Entry).

variable_slot(Name, in(world(Survey, _), Method, scope(Variables, _, _), _), Slot) :-
    (   memberchk(Name-Known, Variables)
    ->  Slot = Known
    ;   once(variable(Method, Name, Type, _, _)), unknown_owners(Survey, Type, Slot)
    ).

unknown_owners(Survey, Type, Owners) :-
    ( ( Type == unknown ; mentions(Type, Class), shared(Survey, Class) ) -> Owners = [] ; Owners = free ).

own_owners(in(world(Survey, _), Method, _, _), Owners) :-
    method(Method, Class, _, _, _, _),
    (   shared(Survey, Class)
    ->  findall(owner(Index, ghost(Index), yes), ghost_of(Class, Index), Owners)
    ;   Owners = free
    ).

% A cast from Object finds an object whose owner was forgotten. In a class that does no locking it is taken for a peer.
narrowed(E, free, To, In, Owners) :-
    E \== null,
    E \= new_array(_, _),
    In = in(world(Survey, _), Method, _, _),
    unknown_owners(Survey, To, []),
    !,
    method(Method, Class, _, _, _, _),
    ( ( active(Survey, Class), \+ is_new(E) ) -> Owners = [] ; own_owners(In, Owners) ).
narrowed(_, Owners, _, _, Owners).

% ---------------------------------------------------------------------------------------------------------------------
% Lambdas and method references

is_function(lambda(_, _)).
is_function(reference(_, _, _, _)).
is_function(cast(_, _, E)) :- is_function(E).

% One that is called back at once runs with the locks held here. Any other runs later, perhaps in another thread.
function(cast(_, _, E), When, In) --> function(E, When, In).
function(lambda(Names, Body), When, In0) -->
    { deferred(When, In0, in(World, Method, scope(Outer, Choices, _), Held), Elements) },
    { foldl(given(Elements), Names, Variables, Outer) },
    statement(Body, in(World, Method, scope(Variables, Choices, free), Held)).
function(reference(E, _, Targets, At), When, In0) -->
    { deferred(When, In0, In, Elements), Given = ref(none, Elements) },
    (   { E == static }
    ->  { Object = Given }
    ;   reference(E, later, In0, ref(Path, Owners0)),
        { crossing(When, In0, Owners0, Owners), Object = ref(Path, Owners) }
    ),
    { exclude(==(unknown), Targets, Known) },
    each(refer(Object, Given, At, In), Known).

% An anonymous class is called back in the same way, and has its own names for the locks.
callback(Class, in(World, Method, _, Held)) -->
    { World = world(Survey, _), convlist(seen_inside(Class, Method), Held, Inside) },
    { findall(Own, ( method(Own, Class, _, _, _, _), called_back(Survey, Own) ), Methods) },
    each(method_body(World, Inside), Methods).

seen_inside(_, _, everything-Bit, everything-Bit) :- !.
seen_inside(Class, Method, Lock-Bit, Seen-Bit) :-
    rebased(Lock, [this-ref(outer(this, Class), free), local(Name)-ref(captured(Method, Name), free)], Seen).

given(Elements, Name) --> [Name-Elements].

refer(Object, Given, At, In, Method) -->
    { method(Method, _, _, Names, _, _), foldl(constant(Given), Names, Arguments, []) },
    invoke(Object, Arguments, call-At, In, Method, _).

constant(Value, _) --> [Value].

deferred(now(Elements), In, In, Elements).
deferred(later, In0, in(World, Method, scope(Variables, Choices, Result), [thread-yes|Held]), []) :-
    In0 = in(World, Method, scope(Variables0, Choices, Result), Held0),
    World = world(Survey, _),
    maplist(variable_crossing(In0), Variables0, Variables),
    ( spawns(Survey, Method) -> Held = [] ; include(stays_held(Method), Held0, Held) ).

% Where no thread is started, a lambda is taken to stay with the thread or the owner that made it.
stays_held(Method, Lock-_) :- ( is_confinement(Lock), \+ has(Method, requires(Lock, _)) -> true ; Lock == everything ).

variable_crossing(In, Name-Owners0, Name-Owners) :- crossing(later, In, Owners0, Owners).

% What belongs to this thread does not belong to the one that it is handed to.
crossing(later, in(world(Survey, _), Method, _, _), Owners0, Owners) :-
    is_list(Owners0),
    spawns(Survey, Method),
    !,
    exclude(owned_by_thread, Owners0, Owners).
crossing(_, _, Owners, Owners).

owned_by_thread(owner(_, thread, _)).

% place_of(+Expression, +Context, -At): the first place within the expression, or else the method's.
place_of(E, in(_, Method, _, _), At) :-
    ( compound(E), arg(_, E, Found), Found = at(_, _, _, _) -> At = Found ; method(Method, _, _, _, _, At) ).
