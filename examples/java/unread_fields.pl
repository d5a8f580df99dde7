% An analysis of your own: horntype java run unread_fields.pl Account.java

:- include(java).

rule_summary('unread-field', 'No code reads this private field').

analyse(Unread) :-
    findall(Field, ( body(_, Body), reads(Body, Field) ), Found),
    sort(Found, Read),
    findall(Field, ( field(Field, _, _, _, _), has(Field, private), \+ memberchk(Field, Read) ), Unread).

% An access that is not the target of an assignment.
reads(Body, Field) :-
    findall(At, part(Body, assign(field(_, _, At), _)), Written),
    part(Body, field(_, Named, Place)),
    \+ memberchk(Place, Written),
    possible_fields(Named, Fields),
    member(Field, Fields).

report(Unread, Items) :- maplist(warning, Unread, Items).

warning(Field, finding('unread-field', warning, At, ['nothing reads `', Name, '`'], [help('remove it')])) :-
    field(Field, _, _, _, At),
    simple_name(Field, Name).
