% Constraint libraries. A variable that they constrain counts as what it can become.

:- library(clpfd, clpfd).

#=(?fd_expression, ?fd_expression) :- constrains.
#\=(?fd_expression, ?fd_expression) :- constrains.
#<(?fd_expression, ?fd_expression) :- constrains.
#>(?fd_expression, ?fd_expression) :- constrains.
#=<(?fd_expression, ?fd_expression) :- constrains.
#>=(?fd_expression, ?fd_expression) :- constrains.
#\(?(integer or compound)) :- constrains.
#\(?(integer or compound), ?(integer or compound)) :- constrains.
#<==>(?(integer or compound), ?(integer or compound)) :- constrains.
#==>(?(integer or compound), ?(integer or compound)) :- constrains.
#<==(?(integer or compound), ?(integer or compound)) :- constrains.
#/\(?(integer or compound), ?(integer or compound)) :- constrains.
#\/(?(integer or compound), ?(integer or compound)) :- constrains.
in(?integer, ++fd_domain) :- constrains.
ins(*list(integer), ++fd_domain) :- constrains.
all_different(*list(integer)) :- constrains.
all_distinct(*list(integer)) :- constrains.
sum(*list(any), ?fd_relation, any) :- constrains.
scalar_product(++list(integer), *list(any), ?fd_relation, any) :- constrains.
element(integer, *list(any), any) :- constrains.
circuit(*list(integer)) :- constrains.
chain(*list(any), ++fd_relation) :- constrains.
lex_chain(*list(list(any))) :- constrains.
tuples_in(*list(list(any)), ++list(list(integer))) :- constrains.
global_cardinality(*list(any), *list(pair(integer, any))) :- constrains.
zcompare(any, any, any) :- constrains.
label(*list(integer)).
labeling(*list(any), *list(integer)).
indomain(+integer).
transpose(*list(list(X)), list(list(X))).
fd_var(@any) :- test.
fd_inf(any, integer or {inf}).
fd_sup(any, integer or {sup}).
fd_size(any, integer or {sup}).
fd_dom(any, fd_domain).
