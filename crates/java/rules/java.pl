% Questions about a Java program that any analysis may ask. They read the facts of `horntype java terms`.

% part(+Code, -Part): each compound term within Code, and Code itself. Places are left out.
part(Code, Part) :-
    compound(Code),
    (   Code = [First|Rest]
    ->  ( part(First, Part) ; part(Rest, Part) )
    ;   Code \= at(_, _, _, _),
        ( Part = Code ; Code =.. [_|Arguments], part(Arguments, Part) )
    ).

% has(+Member, ?Modifier), of a method, a field or a class.
has(Member, Modifier) :-
    (   method(Member, _, Modifiers, _, _, _)
    ->  true
    ;   field(Member, _, _, Modifiers, _)
    ->  true
    ;   class(Member, _, Modifiers, _, _)
    ),
    member(Modifier, Modifiers).

% method_named(+Class, +Name, -Method), of those that the class declares.
method_named(Class, Name, Method) :-
    method(Method, Class, _, _, _, _),
    simple_name(Method, Name).

% type_name(+Type, -Name): a class's simple name, whether or not it is in the sources.
type_name(class(Class, _), Name) :- simple_name(Class, Name).
type_name(external(Name, _), Name).

% visible(+Member): its modifiers let code that is not in the sources name it.
visible(Member) :-
    \+ assume(whole_program),
    ( has(Member, public) ; has(Member, protected) ).
visible(Member) :-
    unreadable(_),
    \+ has(Member, private).

% exposed(+Member, +Class): such code can also get at the class, or at a subclass.
exposed(Member, Class) :-
    once(visible(Member)),
    ancestor(Subclass, Class),
    visible(Subclass).

% open_method(+Method): it has callers that are not in the sources. One that nobody calls must have some.
open_method(Method) :-
    method(Method, Class, _, _, _, _),
    ( exposed(Method, Class) ; overrides(Method, unknown) ; \+ used(Method) ),
    !.

used(Method) :- called(Method).
used(Method) :- overrides(Method, Upper), called(Upper).
used(Method) :- overrides(Lower, Method), called(Lower).

% overridable(+Method): a call of it may run code that is not in the sources.
overridable(Method) :-
    overrides(unknown, Method),
    !.
overridable(Method) :-
    method(Method, Class, Modifiers, _, _, _),
    \+ memberchk(static, Modifiers),
    \+ memberchk(final, Modifiers),
    once(visible(Method)),
    ancestor(Subclass, Class),
    visible(Subclass),
    \+ has(Subclass, final),
    \+ class(Subclass, enum, _, _, _),
    !.

% possible_fields(+Named, -Fields): the fields of the sources that a field expression may mean.
possible_fields(unknown(_, Fields), Fields) :- !.
possible_fields(Field, [Field]).

% each(:Rule, +Items)// and each(:Rule, +Items, -Results)// apply a grammar rule to each item.
each(Rule, Items) --> foldl(Rule, Items).

each(Rule, Items, Results) --> foldl(Rule, Items, Results).
