% The values that a field has without any assignment in the sources: its first zero, and what other code puts there.

% written_elsewhere(+Field). A name in a string may go to reflection or to a VarHandle.
written_elsewhere(Field) :-
    field(Field, Class, _, _, _),
    \+ has(Field, constant),
    ( managed(Field) ; managed(Class), \+ has(Field, static) ),
    !.
written_elsewhere(Field) :-
    field(Field, Class, _, Modifiers, _),
    \+ memberchk(final, Modifiers),
    (   exposed(Field, Class)
    ;   quoted(Field)
    ;   method(_, Class, MethodModifiers, _, _, _), memberchk(native, MethodModifiers)
    ),
    !.

% managed(+Member): an annotation may hand it to a framework, or to a generator of setters and constructors.
managed(Member) :-
    has(Member, annotation(Name, _)),
    \+ memberchk(Name, ['Override', 'Deprecated', 'SuppressWarnings', 'SafeVarargs', 'Serial', 'GuardedBy', 'Holding',
                        'ThreadSafe', 'NotThreadSafe', 'Immutable']),
    !.

% seen_unset(+Class, -Field): some code may read this numeric field before the first assignment.
seen_unset(Class, Field) :-
    findall(Field, ( field(Field, Class, Type, _, _), numeric(Type), \+ has(Field, constant) ), Fields),
    Fields \== [],
    findall(Set, ( construction(Class, object, Code), set_first(object, Code, Set) ), OnObjects),
    findall(Set, ( construction(Class, class, Code), set_first(class(Class), Code, Set) ), OnClass),
    member(Field, Fields),
    ( has(Field, static) -> Sets = OnClass ; Sets = OnObjects ),
    \+ ( Sets \== [], forall(member(Set, Sets), get_assoc(Field, Set, [set|_])) ).

% construction(+Class, ?What, -Code): a way to set up an object or the class, if no code can see it before that.
construction(Class, class, Code) :-
    \+ ( ancestor(Class, Above), Above \== Class, method_named(Above, '<clinit>', _) ),
    method_named(Class, '<clinit>', Method),
    body(Method, Code).
construction(Class, object, Code) :-
    superclass(Class, Superclass),
    discreet(Superclass),
    own_construction(Class, Code).

own_construction(Class, block([Initialisers|Rest])) :-
    ( method_named(Class, '<fields>', Method) -> body(Method, Initialisers) ; Initialisers = block([]) ),
    (   class(Class, anonymous, _, _, _)
    ->  Rest = []
    ;   method_named(Class, '<init>', Constructor),
        body(Constructor, block([expression(call(_, _, Targets, _, _))|Statements])),
        \+ ( member(Target, Targets), method(Target, Class, _, _, _, _) ),
        exclude(calls_initialisers, Statements, Rest)
    ).

calls_initialisers(expression(call(_, '<fields>', _, _, _))).

% discreet(+Type): its constructors show `this` to nobody.
discreet(external(Name, _)) :- memberchk(Name, ['Object', 'Thread', 'Runnable', 'Callable', 'Comparator']).
discreet(class(Class, _)) :-
    \+ ( ancestor(Class, Above), superclass(Above, external(Name, _)), \+ discreet(external(Name, [])) ),
    \+ ( ancestor(Class, Above), ( Name = '<init>' ; Name = '<fields>' ), method_named(Above, Name, Method),
         body(Method, Code), event(object, Code, shown) ).

% set_first(+What, +Code, -Table): for each field, what happens to it before other code can look.
set_first(What, Code, Table) :-
    findall(Event, statement_event(What, Code, Event), Events),
    ( append(Early, [shown|_], Events) -> true ; Early = Events ),
    keysort(Early, Sorted),
    group_pairs_by_key(Sorted, Grouped),
    list_to_assoc(Grouped, Table).

% Only an assignment that every path comes to counts.
statement_event(What, block(Statements), Event) :-
    !,
    member(Statement, Statements),
    statement_event(What, Statement, Event).
statement_event(What, expression(assign(field(Object, Field, _), Value)), Event) :-
    atom(Field),
    memberchk(What-Object, [object-this, class(_)-static]),
    !,
    ( event(What, [Value], Event) ; Event = Field-set ).
statement_event(What, Statement, Event) :- event(What, Statement, Event).

event(What, Code, Event) :- part(Code, Part), part_event(What, Part, Event).
event(object, [this], shown).

part_event(_, field(_, Named, _), Field-read) :- possible_fields(Named, Fields), member(Field, Fields).
part_event(_, return(_), shown).
part_event(_, lambda(_, _), shown).
part_event(_, reference(_, _, _, _), shown).
part_event(object, call(super, Name, _, _, _), shown) :- Name \== '<init>', Name \== '<fields>'.
part_event(object, Part, shown) :-
    Part \= field(_, _, _),
    Part \= outer(_, _),
    arg(_, Part, Argument),
    ( Argument == this ; is_list(Argument), memberchk(this, Argument) ).
part_event(class(_), call(_, _, Targets, _, _), shown) :- Targets \== [unknown].
part_event(class(_), new(class(_, _), _, _, _, _, _), shown).
% Touching another class runs its initialiser.
part_event(class(Class), field(static, Field, _), shown) :-
    atom(Field),
    \+ has(Field, constant),
    \+ field(Field, Class, _, _, _).
