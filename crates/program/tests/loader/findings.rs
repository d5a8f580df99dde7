//! What the loader reports, and where it must keep silent. The rules' pages have the plain cases.

use crate::project::{check, load};

#[test]
fn an_undefined_predicate_comes_with_what_was_probably_meant() {
    let cases = [
        ("total(_). p :- totl(1).", "did you mean `total/1`?", Some("total")),
        ("p :- lenght([], _).", "did you mean `length/2`?", Some("length")),
        ("total(_, _). p :- total(1).", "there is `total/2`", None),
        ("ok(_). p --> ok(1).", "stands in braces", Some("{ ok(1) }")),
        ("p(L) :- all_distinct(L).", "use_module(library(clpfd))", None),
        (":- use_module(m). p :- hidden.\n% file: m.pl\n:- module(m, []). hidden.", "does not export it", None),
    ];
    for (text, help, fix) in cases {
        let [found] = &load(text).diagnostics[..] else { panic!("{text}") };
        assert!(found.help.as_ref().is_some_and(|given| given.contains(help)), "{text}: {:?}", found.help);
        assert_eq!(found.fix.as_ref().map(|fix| &*fix.replacement), fix, "{text}");
    }
}

#[test]
fn closures_are_checked_with_the_arguments_that_they_get() {
    check(
        "one(_).
         a :- maplist(one, _, _).            % error: [undefined-predicate]
         b :- foldl([X, _, _]>>one(X, X), [], 0, _). % error: [undefined-predicate]
         c :- phrase(one, []).               % error: [undefined-predicate]
         d :- thread_create(one, _).         % error: [undefined-predicate]
         e :- each(one, 1), each(one(1), 1). % error: [undefined-predicate]
         each(G, X) :- call(G, X).
         :- initialization(mian).            % error: [undefined-predicate]",
    );
}

#[test]
fn a_predicate_that_may_come_from_elsewhere_is_not_undefined() {
    for text in [
        "p :- catch(absent, _, true).",
        "p :- current_predicate(absent/0), absent.",
        "p :- assertz(absent), absent.",
        "p :- other:absent, user:portray(x), gtrace.",
        ":- use_foreign_library(foreign(x)). p :- absent.",
        "p(File) :- consult(File), absent.",
        ":- if(current_op(_, _, odd)). p :- absent. :- endif.",
        "term_expansion(make(Name), Clause) :- Clause =.. [Name]. make(absent). p :- absent.",
        ":- use_module(library(chr)). :- chr_constraint absent/0. absent <=> true. p :- absent.",
        ":- use_module(library(nowhere)). % warning: [missing-file]\np :- absent.",
        "absent :- (. % error: [syntax-error]\np :- absent.",
        "absent, true ==> []. p --> absent.",
    ] {
        check(text);
    }
}

#[test]
fn operators_that_we_cannot_see_cost_one_warning() {
    check(
        ":- use_module(library(nowhere)). % warning: [missing-file]
         a(1 ~> 2).                       % note: [syntax-error]
         a(2 ~> 3).",
    );
}

#[test]
fn singletons_follow_the_branches() {
    check(
        r"q(_).
          a(X, _Y, __z, _1, _1) :- q(X).
          b :- ( q(X) ; q(X), q(X) ).   % warning: [singleton-variable]
          c :- ( q(X) ; true ), q(X).
          d :- \+ q(X).                 % warning: [singleton-variable]
          e(_X, _X).                    % warning: [repeated-singleton]
          :- style_check(-singleton).
          f(X).",
    );
}

#[test]
fn a_term_that_an_expansion_takes_need_not_be_a_clause() {
    check("term_expansion((A, B), [fact(A), fact(B)]).\none, two.");
}

#[test]
fn conflicts_between_files() {
    check(
        ":- use_module(one).
         :- use_module(two).           % warning: [import-conflict]
         :- use_module(one, [secret/0]). % warning: [not-exported]
         :- ensure_loaded(plain).
         twice(1).                     % warning: [redefined-predicate]
         % file: one.pl
         :- module(one, [same/0]). same. secret.
         % file: two.pl
         :- module(two, [same/0]). same.
         % file: plain.pl
         twice(2).",
    );
}

#[test]
fn only_a_static_predicate_may_not_be_changed() {
    check(
        ":- dynamic declared/1.
         :- assertz(early(0)).
         declared(1). early(1). fixed(1). late(1).
         p :- assertz(declared(2)), assertz(early(2)), dynamic(late/1), retract(late(_)).
         q :- retractall(fixed(_)). % warning: [static-predicate-modified]",
    );
}

#[test]
fn a_directive_runs_before_the_clauses_below_it_exist() {
    check(
        "above.
         :- above, initialization(below).
         :- below. % error: [undefined-predicate]
         below.",
    );
}

#[test]
fn a_closure_that_the_callee_may_only_look_at_is_no_proof() {
    check(
        ":- meta_predicate notify(1).
         notify(_:none) :- !.
         notify(G) :- call(G, done).
         p :- notify(none). % warning: [undefined-predicate]",
    );
}
