% horntype: ignore-file[no-effect, misspelt-functor]
% horntype: ignore[singleton-variable]
p(Single).
q :- missing.  % étonnant % horntype: ignore[undefined-predicate, singleton-variable]
r(X) :-
    /* horntype: ignore */
    X is foo + 1.
s(Y).  % horntype: ignor[singelton-variable]
% horntype: ignore[unused-suppression
