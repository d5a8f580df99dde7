:- module(m, [p/1, g//0, op(700, xfx, ===)]).
:- use_module(library(lists), [append/3 as app]).
:- dynamic d/1. :- meta_predicate p(0). :- table t(_, max).
:- if(current_op(_, _, a)). p(G) :- G. :- elif(true). m:p(_). :- else. :- endif.
