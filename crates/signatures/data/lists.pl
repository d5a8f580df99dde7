% Libraries on lists, pairs, sets and options.

:- library(lists, lists).

member(X, holding(X)).
memberchk(X, holding(X)).
append(list(X), Y, ending(X, Y)).
append(*list(list(X)), list(X)).
prefix(list(X), ending(X, any)).
select(X, around(X, Y, T), ending(Y, T)).
selectchk(X, around(X, Y, T), ending(Y, T)).
select(X, around(X, Z, T), Y, around(Y, Z, T)).
selectchk(X, around(X, Z, T), Y, around(Y, Z, T)).
nextto(X, Y, holding(X or Y)).
delete(list(X or any), @any, list(X)).
nth0(?integer, holding(X), X).
nth1(?integer, holding(X), X).
nth0(?integer, around(X, Y, T), X, ending(Y, T)).
nth1(?integer, around(X, Y, T), X, ending(Y, T)).
last([X or any|list(X or any)], X).
proper_length(@list(any), integer) :- test.
same_length([], []).
same_length([any|list(any)], [any|list(any)]).
reverse(list(X), list(X)).
permutation(?list(X), ?list(X)).
flatten(any, list(any)) :- grounds(1 = 2).
clumped(list(X), list(pair(X, integer))).
max_member(X, [X or any|list(X or any)]) :- needs(spine(2)).
min_member(X, [X or any|list(X or any)]) :- needs(spine(2)).
sum_list(++list(evaluable), number).
max_list([evaluable, evaluable|list(evaluable)], number).
max_list([X], X) :- needs(spine(1)).
min_list([evaluable, evaluable|list(evaluable)], number).
min_list([X], X) :- needs(spine(1)).
numlist(++integer, ++integer, [integer|list(integer)]).
is_set(@list(any)) :- test.
list_to_set(*list(X), list(X)).
intersection(*list(X or any), any, list(X)).
union(*list(X or any), Y, ending(X, Y)).
subset(*([]), any).
subset([X|list(X)], holding(X)).
subtract(*list(X or any), any, list(X)).

:- library(pairs, pairs).

pairs_keys_values(list(pair(K, V)), list(K), list(V)).
pairs_keys(list(pair(K, any)), list(K)).
pairs_values(list(pair(any, V)), list(V)).
group_pairs_by_key(list(pair(K, V)), list(pair(K, [V|list(V)]))).
transpose_pairs(list(pair(K, V)), list(pair(V, K))).

:- library(sort, sort).

locale_sort(list(X and text), list(X and text)).

:- library(ordsets, ordsets).

is_ordset(@list(any)) :- test.
list_to_ord_set(*list(X), list(X)).
ord_empty([]).
ord_seteq(@X, @X) :- test.
ord_memberchk(X, holding(X)).
ord_add_element([], X, [X]).
ord_add_element([Y|ending(Y, T)], X, [X or Y|ending(X or Y, T)]).
ord_del_element([], any, []).
ord_del_element([Y or any|ending(Y or any, T)], any, ending(Y, T)).
ord_selectchk(X, around(X, Y, T), ending(Y, T)).
ord_intersect([any|any], [any|any]).
ord_disjoint(@any, @any) :- test.
ord_intersect(ending(X, any) or holding(X), any, list(X)).
ord_intersection(*list(list(X or any)), list(X)).
ord_intersection(holding(X) or any, holding(X) or any, list(X)).
ord_intersection(list_start, any, list(any), any).
ord_subset([], any).
ord_subset([X|list(X)], holding(X)).
ord_subtract([], any, []).
ord_subtract(X, [], X).
ord_subtract([X or any|ending(X or any, T)], [any|any], ending(X, T)).
ord_union(+list(any), any) :- grounds(1 = 2).
ord_union(+([]), Y, Y).
ord_union([X|ending(X, S or [])], ending(Y, T or []), [X or Y|ending(X or Y, S or T or [])]).
ord_union(list_start, any, any, any) :- grounds([1, 2] -> 3), grounds([1, 2] -> 4).
ord_symdiff(list_start, any, any) :- grounds([1, 2] -> 3).

:- library(option, swi_option).

option(nonvar, list_start or dict) :- needs(bound(1)).
option(nonvar, list_start or dict, any) :- needs(bound(1)).
select_option(nonvar, list_start or dict, any) :- needs(bound(1)).
select_option(nonvar, any, any, any) :- needs(bound(1)).
merge_options(any, any, any).
dict_options(options, options).

:- library(random, random).

random(float).
random_between(++integer, ++integer, integer).
random(++integer, ++integer, integer).
random(number, number, float).
random_member(X, [X or any|list(X or any)]) :- needs(spine(2)).
random_select(X, [X or Y|list(X or Y)], list(Y)) :- needs(spine(2) ; spine(3)).
random_subseq(list(X or Y), list(X), list(Y)).
random_permutation(list(X), list(X)) :- needs(spine(1) ; spine(2)).
random_perm2(X, Y, X, Y).
random_perm2(X, Y, Y, X).
random_numlist(++number, ++integer, ++integer, list(integer)).
randseq(++integer, ++integer, list(integer)).
randseq(integer, float or fraction or string or atom or compound, list(evaluable)).
randset(++integer, ++integer, list(integer)).
randset(integer, float or fraction or string or atom or compound, list(evaluable)).
maybe.
maybe(++number).
maybe(++integer, ++integer).

:- library(error, error).

must_be(+nonvar, any).
is_of_type(+nonvar, any) :- test.
type_error(@any, @any) :- never.
domain_error(@any, @any) :- never.
existence_error(@any, @any) :- never.
existence_error(@any, @any, @any) :- never.
permission_error(@any, @any, @any) :- never.
instantiation_error(@any) :- never.
uninstantiation_error(@any) :- never.
representation_error(@any) :- never.
resource_error(@any) :- never.
syntax_error(@any) :- never.

:- library(aggregate, aggregate).

free_variables(any, any, any, any).

:- library(occurs, occurs).

contains_term(any, any) :- test.
contains_var(@any, @any) :- test.
free_of_term(@any, @any) :- test.
free_of_var(@any, @any) :- test.
occurrences_of_term(@any, @any, integer).
occurrences_of_var(@any, @any, integer).
sub_term(any, any) :- grounds(2 -> 1).

:- library(terms, terms).

term_size(@any, integer).
variant(@any, @any) :- test.
subsumes_chk(@any, @any) :- test.

:- library(varnumbers, varnumbers).

numbervars(any).
