% Libraries of trees, heaps, graphs and dicts.

:- library(assoc, assoc).

empty_assoc({t}).
is_assoc(assoc) :- test.
get_assoc(any, + {t(any, any, any, any, any)}, any) :- grounds(2 -> 1), grounds(2 -> 3).
get_assoc(any, {t(any, any, any, any, any)}, any, {t(any, any, any, any, any)}, any) :-
    grounds(2 -> 3), grounds([2, 5] -> 4).
gen_assoc(any, + {t(any, any, any, any, any)}, any) :- grounds(2 -> 1), grounds(2 -> 3).
put_assoc(any, +assoc, any, {t(any, any, any, any, any)}) :- grounds([1, 2, 3] -> 4), grounds(4 -> 3).
del_assoc(any, {t(any, any, any, any, any)}, any, any) :- grounds(2 -> 3), grounds(2 -> 4).
del_min_assoc({t(any, any, any, any, any)}, any, any, any) :- grounds(1 -> 2), grounds(1 -> 3), grounds(1 -> 4).
del_max_assoc({t(any, any, any, any, any)}, any, any, any) :- grounds(1 -> 2), grounds(1 -> 3), grounds(1 -> 4).
max_assoc({t(any, any, any, any, any)}, any, any) :- grounds(1 -> 2), grounds(1 -> 3).
min_assoc({t(any, any, any, any, any)}, any, any) :- grounds(1 -> 2), grounds(1 -> 3).
list_to_assoc(*list(pair(any, any)), assoc) :- grounds(1 = 2).
ord_list_to_assoc(list(pair(any, any)), assoc) :- grounds(1 = 2).
assoc_to_list(assoc, list(pair(any, any))) :- grounds(1 -> 2).
assoc_to_keys(assoc, list(any)) :- grounds(1 -> 2).
assoc_to_values(assoc, list(any)) :- grounds(1 -> 2).

:- library(rbtrees, rbtrees).

rb_new(rbtree).
rb_empty(rbtree).
is_rbtree(any) :- test.
rb_lookup(any, any, rbtree).
rb_in(any, any, rbtree).
rb_min(rbtree, any, any).
rb_max(rbtree, any, any).
rb_next(rbtree, any, any, any).
rb_previous(rbtree, any, any, any).
rb_insert(rbtree, any, any, rbtree).
rb_insert_new(rbtree, any, any, rbtree).
rb_update(rbtree, any, any, rbtree).
rb_update(rbtree, any, any, any, rbtree).
rb_delete(rbtree, any, rbtree).
rb_delete(rbtree, any, any, rbtree).
rb_del_min(rbtree, any, any, rbtree).
rb_del_max(rbtree, any, any, rbtree).
rb_keys(rbtree, list(any)).
rb_visit(rbtree, list(pair(any, any))).
rb_size(rbtree, integer).
list_to_rbtree(*list(pair(any, any)), rbtree).
ord_list_to_rbtree(list(pair(any, any)), rbtree).

:- library(heaps, heaps).

empty_heap({heap({nil}, 0)}).
singleton_heap(heap, any, any).
is_heap(any) :- test.
add_to_heap(heap, any, any, heap).
get_from_heap(heap, any, any, heap).
delete_from_heap(heap, any, any, heap).
heap_size({heap(any, N)}, N).
heap_to_list(heap, list(pair(any, any))).
list_to_heap(list(pair(any, any)), heap).
merge_heaps(heap, heap, heap).
min_of_heap(heap, any, any).
min_of_heap(heap, any, any, any, any).

:- library(nb_set, nb_set).

empty_nb_set(compound).
add_nb_set(any, compound).
add_nb_set(any, compound, boolean).
gen_nb_set(compound, any).
size_nb_set(compound, any).
nb_set_to_list(compound, list(any)).

:- library(ugraphs, ugraphs).

vertices(list(pair(V, any)), list(V)).
edges(list(pair(any, list(any))), list(pair(any, any))) :- grounds(1 -> 2).
vertices_edges_to_ugraph(list(any), *list(pair(any, any)), list(pair(any, list(any)))) :- grounds([1, 2] -> 3).
add_vertices(any, *list(any), any).
del_vertices(any, *list(any), any).
add_edges(any, *list(pair(any, any)), any).
del_edges(any, *list(pair(any, any)), any).
neighbours(any, holding(pair(any, N)), N).
neighbors(any, holding(pair(any, N)), N).
reachable(any, [any|any], [any|any]).
top_sort(list(pair(any, any)), list(any)).
transitive_closure(list(pair(any, any)), list(pair(any, any))).
transpose_ugraph(list(pair(any, list(any))), list(pair(any, list(any)))).
complement(list(pair(any, any)), list(pair(any, any))).
compose(list(pair(any, any)), list(pair(any, any)), list(pair(any, any))).

:- library(dicts, dicts).

dict_keys(options, list(atom or integer or blob or [])).
dict_size(options, integer).
dicts_same_tag(list(dict), any).
dicts_same_keys(list(options), any).
dicts_slice(*list(any), list(any), list(options)).
