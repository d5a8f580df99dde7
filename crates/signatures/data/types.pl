% The named types of all signatures. docs/signatures.md explains the notation.

:- type list(T) ---> [] ; [T|list(T)].
:- type pair(K, V) ---> K-V.
:- type boolean ---> true ; false.
:- type order ---> (<) ; (=) ; (>).

:- type rational = integer or fraction.
:- type number = integer or fraction or float.
:- type atomic = number or atom or string or blob or [].
:- type callable = atom or blob or [] or compound or dict.
:- type nonvar = atomic or compound or dict.

% What text built-ins convert. A character may be given as a code, an atom or a string.
:- type text = atom or string or number or list(integer) or list(atom).
:- type character = integer or atom or string or [integer or atom].

% A handle or an alias.
:- type stream = atom or blob.
:- type handle = atom or blob.
:- type thread = atom or blob or integer.
:- type options = list(any) or dict.
:- type sink = stream or { atom(atom), string(string), codes(list(integer)), chars(list(atom)),
                           codes(any, any), chars(any, any) }.

% Cells of T that lead to Tail.
:- type ending(T, Tail) = [T|ending(T, Tail)] or Tail.
% At least one cell, and T somewhere among the elements. What follows T need not be a list.
:- type holding(T) ---> [T or any|holding(T) or any].
% Cells of Others with T among them, then Tail.
:- type around(T, Others, Tail) ---> [T or Others|around(T, Others, Tail) or Tail].
% A list as far as it was looked at.
:- type list_start = [] or [any|any].

:- type evaluable = number or string or [integer or atom] or {
    pi, e, inf, infinite, nan, epsilon, max_tagged_integer, min_tagged_integer, max_integer, min_integer,
    random, random_float, cputime, realtime, maxr, minr,
    pi(), e(), inf(), nan(), epsilon(), max_tagged_integer(), min_tagged_integer(), max_integer(), min_integer(),
    random_float(), cputime(), realtime(),
    +(evaluable), -(evaluable), \(evaluable), abs(evaluable), sign(evaluable), succ(evaluable), eval(evaluable),
    evaluable + evaluable, evaluable - evaluable, evaluable * evaluable, evaluable / evaluable,
    evaluable // evaluable, evaluable mod evaluable, evaluable rem evaluable, evaluable div evaluable,
    evaluable rdiv evaluable, evaluable ** evaluable, evaluable ^ evaluable, evaluable << evaluable,
    evaluable >> evaluable, evaluable /\ evaluable, evaluable \/ evaluable, evaluable xor evaluable,
    plus(evaluable, evaluable), gcd(evaluable, evaluable), lcm(evaluable, evaluable), getbit(evaluable, evaluable),
    max(evaluable, evaluable), min(evaluable, evaluable), maxr(evaluable, evaluable), minr(evaluable, evaluable),
    cmpr(evaluable, evaluable), copysign(evaluable, evaluable), nexttoward(evaluable, evaluable),
    roundtoward(evaluable, atom), powm(evaluable, evaluable, evaluable), random(evaluable),
    integer(evaluable), float(evaluable), rational(evaluable), rationalize(evaluable), numerator(evaluable),
    denominator(evaluable), float_integer_part(evaluable), float_fractional_part(evaluable), truncate(evaluable),
    trunc(evaluable), round(evaluable), ceiling(evaluable), ceil(evaluable), floor(evaluable),
    msb(evaluable), lsb(evaluable), popcount(evaluable), trailing_zeros(evaluable),
    sqrt(evaluable), exp(evaluable), log(evaluable), log(evaluable, evaluable), log2(evaluable), log10(evaluable),
    sin(evaluable), cos(evaluable), tan(evaluable), cot(evaluable), asin(evaluable), acos(evaluable),
    atan(evaluable), acot(evaluable), atan(evaluable, evaluable), atan2(evaluable, evaluable),
    sinh(evaluable), cosh(evaluable), tanh(evaluable), asinh(evaluable), acosh(evaluable), atanh(evaluable),
    acoth(evaluable), lgamma(evaluable), erf(evaluable), erfc(evaluable) }.

:- type character_class = {
    alnum, alpha, csym, csymf, ascii, white, cntrl, digit, space, lower, upper, punct, graph, print, end_of_file,
    end_of_line, newline, period, quote, paren, decimal, prolog_var_start, prolog_atom_start,
    prolog_identifier_continue, prolog_symbol, digit(integer), xdigit(integer), width(integer), lower(character),
    upper(character), to_lower(character), to_upper(character) }.

:- type date = { date(any, any, any), date(any, any, any, any, any, any, any, any, any) }.
:- type operator_kind ---> xfx ; xfy ; yfx ; fy ; fx ; xf ; yf.

% An operation on a tree looks at one path only, so nothing is known of the rest.
:- type assoc ---> t ; t(any, any, any, any, any).
:- type rbtree ---> t(any, any).
:- type heap ---> heap(any, any).

:- type fd_expression = integer or {
    ?(integer), #(integer), -(fd_expression), \(fd_expression), abs(fd_expression), sign(fd_expression),
    msb(fd_expression), lsb(fd_expression), popcount(fd_expression),
    fd_expression + fd_expression, fd_expression - fd_expression, fd_expression * fd_expression,
    fd_expression / fd_expression, fd_expression // fd_expression, fd_expression div fd_expression,
    fd_expression mod fd_expression, fd_expression rem fd_expression, fd_expression rdiv fd_expression,
    fd_expression ^ fd_expression, fd_expression << fd_expression, fd_expression >> fd_expression,
    fd_expression /\ fd_expression, fd_expression \/ fd_expression, fd_expression xor fd_expression,
    min(fd_expression, fd_expression), max(fd_expression, fd_expression) }.
:- type fd_domain = integer or { '..'(integer or {inf}, integer or {sup}), fd_domain \/ fd_domain, \(fd_domain) }.
:- type fd_relation ---> #= ; #\= ; #< ; #> ; #=< ; #>= .
