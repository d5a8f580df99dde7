% Lists, pairs, ordered sets, association trees, text and output.

member(Item, List) :- '$seek'(Item, List, Head, Next), '$member'(Next, Item, Head).
'$member'(_, Item, Item).
'$member'([Head|Tail], Item, _) :- member(Item, [Head|Tail]).
% For the solver, which must not meet a rule file's own `member/2`.
'$element'(Item, List) :- member(Item, List).
memberchk(Item, List) :- member(Item, List), !.

append([], List, List).
append([Head|Tail], List, [Head|Rest]) :- append(Tail, List, Rest).
append([], []).
append([List|Lists], All) :- append(List, Rest, All), append(Lists, Rest).

length(List, Length) :-
    '$skip_list'(List, Known, Tail),
    (   Tail == [] -> Length = Known
    ;   nonvar(Tail) -> type_error(list, List)
    ;   var(Length) -> '$length'(Tail, Known, Length)
    ;   '$integer'(Length), Missing is Length - Known, Missing >= 0, '$length'(Missing, Tail)
    ).
'$length'([], Length, Length).
'$length'([_|Tail], Known, Length) :- Next is Known + 1, '$length'(Tail, Next, Length).
'$length'(Count, List) :- ( Count =:= 0 -> List = [] ; List = [_|Tail], Next is Count - 1, '$length'(Next, Tail) ).

same_length([], []).
same_length([_|As], [_|Bs]) :- same_length(As, Bs).
reverse(List, Reversed) :- '$reverse'(List, [], Reversed).
'$reverse'([], Reversed, Reversed).
'$reverse'([Head|Tail], Done, Reversed) :- '$reverse'(Tail, [Head|Done], Reversed).
nth0(Index, List, Item) :- '$nth'(List, 0, Index, Item).
nth1(Index, List, Item) :- '$nth'(List, 1, Index, Item).
'$nth'([Head|Tail], Here, Index, Item) :-
    (   '$unbound'(Index) -> ( Item = Head, Index = Here ; Next is Here + 1, '$nth'(Tail, Next, Index, Item) )
    ;   Index == Here -> Item = Head
    ;   Index > Here, Next is Here + 1, '$nth'(Tail, Next, Index, Item)
    ).
last([Head|Tail], Last) :- '$last'(Tail, Head, Last).
'$last'([], Last, Last).
'$last'([Head|Tail], _, Last) :- '$last'(Tail, Head, Last).
select(Item, [Item|Rest], Rest).
select(Item, [Head|Tail], [Head|Rest]) :- select(Item, Tail, Rest).
selectchk(Item, List, Rest) :- select(Item, List, Rest), !.
select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [Head|Olds], New, [Head|News]) :- select(Old, Olds, New, News).
permutation(List, Permuted) :- same_length(List, Permuted), '$permutation'(List, Permuted).
'$permutation'([], []).
'$permutation'([Head|Tail], [Item|Items]) :- select(Item, [Head|Tail], Rest), '$permutation'(Rest, Items).
flatten(Tree, List) :- '$flatten'(Tree, Flat, []), List = Flat.
'$flatten'(Tree, List, Rest) :-
    (   Tree == [] -> List = Rest
    ;   nonvar(Tree), Tree = [Head|Tail] -> '$flatten'(Head, List, Middle), '$flatten'(Tail, Middle, Rest)
    ;   List = [Tree|Rest]
    ).
numlist(Low, High, List) :- Low =< High, findall(N, between(Low, High, N), List).

delete([], _, []).
delete([Head|Tail], Item, Kept) :- ( Head \= Item -> Kept = [Head|Rest] ; Kept = Rest ), delete(Tail, Item, Rest).
subtract([], _, []).
subtract([Head|Tail], Set, Kept) :- ( memberchk(Head, Set) -> Kept = Rest ; Kept = [Head|Rest] ), subtract(Tail, Set, Rest).
intersection([], _, []).
intersection([Head|Tail], Set, Kept) :-
    ( memberchk(Head, Set) -> Kept = [Head|Rest] ; Kept = Rest ), intersection(Tail, Set, Rest).
union(A, B, Union) :- subtract(A, B, Only), append(Only, B, Union).
subset([], _).
subset([Head|Tail], Set) :- memberchk(Head, Set), subset(Tail, Set).
list_to_set(List, Set) :- '$first_ones'(List, t, Set).
'$first_ones'([], _, []).
'$first_ones'([Head|Tail], Seen, Set) :-
    (   get_assoc(Head, Seen, _) -> '$first_ones'(Tail, Seen, Set)
    ;   put_assoc(Head, Seen, true, More), Set = [Head|Rest], '$first_ones'(Tail, More, Rest)
    ).
is_set(List) :- is_list(List), sort(List, Sorted), same_length(List, Sorted).

sum_list(List, Sum) :- '$fold_numbers'(List, +, 0, Sum).
sumlist(List, Sum) :- sum_list(List, Sum).
max_list([Head|Tail], Max) :- '$fold_numbers'(Tail, max, Head, Max).
min_list([Head|Tail], Min) :- '$fold_numbers'(Tail, min, Head, Min).
'$fold_numbers'([], _, Result, Result).
'$fold_numbers'([N|Ns], Name, Old, Result) :- Step =.. [Name, Old, N], New is Step, '$fold_numbers'(Ns, Name, New, Result).
max_member(Max, List) :- sort(0, @>=, List, [Max|_]).
min_member(Min, List) :- msort(List, [Min|_]).

maplist(_, []).
maplist(Goal, [A|As]) :- call(Goal, A), maplist(Goal, As).
maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :- call(Goal, A, B), maplist(Goal, As, Bs).
maplist(_, [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs]) :- call(Goal, A, B, C), maplist(Goal, As, Bs, Cs).
maplist(_, [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(Goal, A, B, C, D), maplist(Goal, As, Bs, Cs, Ds).
foldl(_, [], State, State).
foldl(Goal, [A|As], Old, State) :- call(Goal, A, Old, New), foldl(Goal, As, New, State).
foldl(_, [], [], State, State).
foldl(Goal, [A|As], [B|Bs], Old, State) :- call(Goal, A, B, Old, New), foldl(Goal, As, Bs, New, State).
foldl(_, [], [], [], State, State).
foldl(Goal, [A|As], [B|Bs], [C|Cs], Old, State) :- call(Goal, A, B, C, Old, New), foldl(Goal, As, Bs, Cs, New, State).
include(Goal, List, In) :- partition(Goal, List, In, _).
exclude(Goal, List, Out) :- partition(Goal, List, _, Out).
partition(_, [], [], []).
partition(Goal, [Head|Tail], In, Out) :-
    ( call(Goal, Head) -> In = [Head|Ins], Out = Outs ; In = Ins, Out = [Head|Outs] ), partition(Goal, Tail, Ins, Outs).
convlist(_, [], []).
convlist(Goal, [A|As], Bs) :- ( call(Goal, A, B) -> Bs = [B|Rest] ; Bs = Rest ), convlist(Goal, As, Rest).

sort(List, Sorted) :- sort(0, @<, List, Sorted).
msort(List, Sorted) :- sort(0, @=<, List, Sorted).
keysort(Pairs, Sorted) :- sort(1, @=<, Pairs, Sorted).
predsort(Compare, List, Sorted) :-
    (   List = [_, _|_]
    ->  length(List, Length), Half is Length // 2, length(Front, Half), append(Front, Back, List),
        predsort(Compare, Front, As), predsort(Compare, Back, Bs), '$merge_by'(As, Bs, Compare, Sorted)
    ;   Sorted = List
    ).
'$merge_by'([], Bs, _, Bs).
'$merge_by'([A|As], Others, Compare, Merged) :-
    (   Others = [B|Bs]
    ->  once(call(Compare, Order, A, B)),
        (   Order = (<) -> Merged = [A|Rest], '$merge_by'(As, Others, Compare, Rest)
        ;   Order = (>) -> Merged = [B|Rest], '$merge_by'([A|As], Bs, Compare, Rest)
        ;   '$merge_by'([A|As], Bs, Compare, Merged)
        )
    ;   Merged = [A|As]
    ).

pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- pairs_keys_values(Pairs, Keys, Values).
pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).
group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    '$same_key'(Pairs, Key, Values, Rest), group_pairs_by_key(Rest, Groups).
'$same_key'(Pairs, Key, Values, Rest) :-
    (   Pairs = [Other-Value|More], Other == Key -> Values = [Value|Others], '$same_key'(More, Key, Others, Rest)
    ;   Values = [], Rest = Pairs
    ).

list_to_ord_set(List, Set) :- sort(List, Set).
ord_union(A, B, Union) :- append(A, B, Both), sort(Both, Union).
ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).
ord_add_element(Set, Item, More) :- sort([Item|Set], More).
ord_del_element(Set, Item, Fewer) :- ord_subtract(Set, [Item], Fewer).
ord_subtract(A, B, Only) :- '$ord_split'(A, B, _, Only).
ord_intersection(A, B, Both) :- '$ord_split'(A, B, Both, _).
ord_subset(A, B) :- ord_subtract(A, B, []).
ord_memberchk(Item, Set) :- ord_subset([Item], Set).
'$ord_split'([], _, [], []).
'$ord_split'([A|As], Set, Both, Only) :-
    (   Set = [B|Bs], A @> B -> '$ord_split'([A|As], Bs, Both, Only)
    ;   Set = [B|Bs], A == B -> Both = [A|Rest], '$ord_split'(As, Bs, Rest, Only)
    ;   Only = [A|Rest], '$ord_split'(As, Set, Both, Rest)
    ).

empty_assoc(t).
list_to_assoc(Pairs, Assoc) :- '$put_all'(Pairs, t, Assoc).
'$put_all'([], Assoc, Assoc).
'$put_all'([Key-Value|Pairs], Old, Assoc) :- put_assoc(Key, Old, Value, New), '$put_all'(Pairs, New, Assoc).
assoc_to_list(Assoc, Pairs) :- '$assoc_pairs'(Assoc, Pairs, []).
'$assoc_pairs'(t, Rest, Rest).
'$assoc_pairs'(t(Key, Value, _, Left, Right), Pairs, Rest) :-
    '$assoc_pairs'(Left, Pairs, [Key-Value|Middle]), '$assoc_pairs'(Right, Middle, Rest).
assoc_to_keys(Assoc, Keys) :- assoc_to_list(Assoc, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Assoc, Values) :- assoc_to_list(Assoc, Pairs), pairs_values(Pairs, Values).
gen_assoc(Key, Assoc, Value) :- assoc_to_list(Assoc, Pairs), member(Key-Value, Pairs).
min_assoc(Assoc, Key, Value) :- assoc_to_list(Assoc, [Key-Value|_]).
max_assoc(Assoc, Key, Value) :- assoc_to_list(Assoc, Pairs), last(Pairs, Key-Value).
del_assoc(Key, Old, Value, New) :-
    get_assoc(Key, Old, Value), assoc_to_list(Old, Pairs), selectchk(Key-_, Pairs, Rest), list_to_assoc(Rest, New).
map_assoc(_, t, t).
map_assoc(Goal, t(Key, Old, Height, Left0, Right0), t(Key, New, Height, Left, Right)) :-
    map_assoc(Goal, Left0, Left), call(Goal, Old, New), map_assoc(Goal, Right0, Right).

atom_codes(Atom, Codes) :- ( var(Atom) -> '$atom'(Codes, Atom) ; '$name'(Atom, Codes) ).
atom_chars(Atom, Chars) :- ( var(Atom) -> '$atom'(Chars, Atom) ; '$name'(Atom, Codes), '$chars'(Codes, Chars) ).
char_code(Char, Code) :- atom_codes(Char, [Code]).
atom_length(Atom, Length) :- '$name'(Atom, Codes), length(Codes, Length).
atom_string(Atom, String) :- ( var(Atom) -> '$atom'(String, Atom) ; '$string'(Atom, String) ).
atom_number(Atom, Number) :- ( var(Atom) -> '$atom'(Number, Atom) ; '$number'(Atom, Number) ).
number_codes(Number, Codes) :- ( var(Number) -> '$read_number'(Codes, Number) ; '$codes'(Number, Codes) ).
number_chars(Number, Chars) :- ( var(Number) -> '$read_number'(Chars, Number) ; atom_chars(Number, Chars) ).
name(Term, Codes) :- ( var(Term), '$number'(Codes, Number) -> Term = Number ; atom_codes(Term, Codes) ).
string_codes(String, Codes) :- ( var(String) -> '$string'(Codes, String) ; '$codes'(String, Codes) ).
string_chars(String, Chars) :- ( var(String) -> '$string'(Chars, String) ; atom_chars(String, Chars) ).
string_length(String, Length) :- atom_length(String, Length).
'$read_number'(Text, Number) :- ( '$number'(Text, Read) -> Number = Read ; throw(error(syntax_error(illegal_number), _)) ).
'$name'(Term, Codes) :- ( compound(Term) -> type_error(atomic, Term) ; Term == [] -> Codes = `[]` ; '$codes'(Term, Codes) ).
'$chars'([], []).
'$chars'([Code|Codes], [Char|Chars]) :- '$atom'([Code], Char), '$chars'(Codes, Chars).

atom_concat(A, B, Whole) :- '$concat'(A, B, Whole, '$atom').
string_concat(A, B, Whole) :- '$concat'(A, B, Whole, '$string').
'$concat'(A, B, Whole, Make) :-
    '$given'(A, As), '$given'(B, Bs),
    (   nonvar(A), nonvar(B) -> '$given'(Whole, Codes) ; '$name'(Whole, Codes) ),
    append(As, Bs, Codes),
    '$made'(A, As, Make), '$made'(B, Bs, Make), '$made'(Whole, Codes, Make).
'$given'(Term, Codes) :- ( var(Term) -> true ; '$name'(Term, Codes) ).
'$made'(Term, Codes, Make) :- ( nonvar(Term) -> true ; Make == '$atom' -> '$atom'(Codes, Term) ; '$string'(Codes, Term) ).
sub_atom(Atom, Before, Length, After, Part) :-
    '$name'(Atom, Codes), '$given'(Part, Middle),
    '$split'(Codes, Before, _, Rest), '$split'(Rest, Length, Middle, Back), length(Back, After),
    '$made'(Part, Middle, '$atom').
'$split'(List, Length, Front, Back) :-
    (   var(Length) -> append(Front, Back, List), length(Front, Length) ; length(Front, Length), append(Front, Back, List) ).
atomic_list_concat(Parts, Atom) :- atomic_list_concat(Parts, '', Atom).
atomic_list_concat(Parts, Separator, Atom) :-
    '$name'(Separator, Between),
    (   ground(Parts) -> '$join'(Parts, [], Between, Codes), '$atom'(Codes, Atom)
    ;   Between == [] -> instantiation_error(Parts)
    ;   '$name'(Atom, Codes), '$fields'(Codes, Between, Parts)
    ).
'$join'([], _, _, []).
'$join'([Part|Parts], First, Between, Codes) :-
    '$name'(Part, Own), append(First, Middle, Codes), append(Own, Rest, Middle), '$join'(Parts, Between, Between, Rest).
'$fields'(Codes, Between, [Field|Fields]) :-
    (   append(Front, Rest, Codes), append(Between, Back, Rest) -> '$atom'(Front, Field), '$fields'(Back, Between, Fields)
    ;   '$atom'(Codes, Field), Fields = []
    ).

nl :- '$output'('\n').
put_char(Char) :- '$output'(Char).
tab(Count) :- N is Count, forall(between(1, N, _), '$output'(' ')).
write(Term) :- '$written'(Term, 0, Codes), '$output'(Codes).
writeq(Term) :- '$written'(Term, 1, Codes), '$output'(Codes).
print(Term) :- writeq(Term).
writeln(Term) :- write(Term), nl.
format(Format) :- format(Format, []).
format(Format, Arguments) :- '$formatted'(Format, Arguments, Codes), '$output'(Codes).
format(atom(Atom), Format, Arguments) :- '$formatted'(Format, Arguments, Codes), '$atom'(Codes, Atom).
format(string(String), Format, Arguments) :- '$formatted'(Format, Arguments, Codes), '$string'(Codes, String).
format(codes(Codes), Format, Arguments) :- '$formatted'(Format, Arguments, Codes).
'$formatted'(Format, Arguments, Codes) :-
    '$codes'(Format, Pattern),
    (   is_list(Arguments) -> List = Arguments ; List = [Arguments] ),
    (   '$format'(Pattern, List, Made) -> Codes = Made ; domain_error(format_for(List), Format) ).
'$format'([], [], []).
'$format'([Code|Pattern], Arguments, Codes) :-
    (   Code == 0'~
    ->  Pattern = [Letter|More], '$directive'(Letter, Arguments, Others, Text), append(Text, Rest, Codes),
        '$format'(More, Others, Rest)
    ;   Codes = [Code|Rest], '$format'(Pattern, Arguments, Rest)
    ).
'$directive'(0'~, Arguments, Arguments, `~`).
'$directive'(0'n, Arguments, Arguments, `\n`).
'$directive'(0'w, [Term|Others], Others, Text) :- '$written'(Term, 0, Text).
'$directive'(0'q, [Term|Others], Others, Text) :- '$written'(Term, 1, Text).
'$directive'(0'p, [Term|Others], Others, Text) :- '$written'(Term, 1, Text).
'$directive'(0'a, [Term|Others], Others, Text) :- '$name'(Term, Text).
'$directive'(0'd, [Term|Others], Others, Text) :- '$integer'(Term), '$codes'(Term, Text).
'$directive'(0's, [Term|Others], Others, Text) :- '$codes'(Term, Text).
