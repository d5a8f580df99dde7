//! Which predicate a call means.

use horntype_program::{Dialect, LoadOptions};

use crate::project::{Project, assert_marked, check, names, options};
use crate::show::listing;

#[test]
fn imports_renaming_and_reexports() {
    let program = check(
        ":- use_module(front, [one/0 as first]).
         :- use_module(front, except([one/0, three/0])).
         p :- first, two, back:hidden, append(_, _, _).
         q :- one.    % error: [undefined-predicate]
         r :- hidden. % error: [undefined-predicate]
         % file: front.pl
         :- module(front, [one/0]).
         :- reexport(back).
         one.
         % file: back.pl
         :- module(back, [two/0, three/0]).
         :- reexport(front).
         two. three. hidden.",
    );
    assert_eq!(listing(&program, "p"), "p :- front.one, back.two, back.hidden, lists:append(_0,_1,_2)");
}

#[test]
fn an_own_definition_wins_over_the_library() {
    let program = check("append(_, _, _). p :- append(1, 2, 3), lists:append([], [], []), system:atom(p).");
    assert_eq!(listing(&program, "p"), "p :- append(1,2,3), lists:append([],[],[]), system:atom(p)");
}

#[test]
fn programs_in_one_folder_do_not_see_each_other() {
    let program = check(
        "% file: one.pl
         :- ensure_loaded(shared).
         last(own, own).
         go :- last(_, _), helper.
         % file: two.pl
         :- ensure_loaded(shared).
         go :- last(_, _), helper.
         % file: shared.pl
         helper.",
    );
    assert_eq!(listing(&program, "go"), "go :- last(_0,_1), helper\ngo :- lists:last(_0,_1), helper");
    assert_eq!(names(&program, |it| it.open), "");
}

const UNDER_A_LOADER: &str = "
    % file: load.pl
    :- module(app, []).
    :- op(700, xfx, likes).
    :- set_prolog_flag(double_quotes, codes).
    :- dynamic fact/1.
    :- ensure_loaded(src/rules), consult(src/helpers).
    :- include(src/part).
    % file: src/rules.pl
    fact(1).
    law(X) :- helper(X likes \"a\").
    % file: src/helpers.pl
    helper(_).
    % file: src/part.pl
    part :- law(a likes b).";

#[test]
fn a_file_is_read_under_its_loader_even_if_checked_alone() {
    let project = Project::new(UNDER_A_LOADER);
    for (name, checked) in [("", 4), ("src", 3), ("src/rules.pl", 1), ("src/part.pl", 1)] {
        let program = project.load(name);
        assert_marked(&program);
        assert_eq!(listing(&program, "app.law"), "app.law(X) :- app.helper(likes(X,[97]))");
        assert_eq!(names(&program, |it| it.open), "fact fact");
        assert_eq!(program.files.iter().filter(|file| file.checked).count(), checked);
    }
}

#[test]
fn aliases_come_from_the_program_and_from_the_options() {
    let project = Project::new(
        "user:file_search_path(app, lib).
         :- use_module(app(one)), use_module(library(two)), use_module(extra(three)).
         p :- one, two, three, 1 ===> 2.
         % file: lib/one.pl
         :- module(one, [one/0, (===>)/2, op(700, xfx, ===>)]). one. _ ===> _.
         % file: vendor/two.pl
         :- module(two, [two/0]). two.
         % file: vendor/three.pl
         :- module(three, [three/0]). three.",
    );
    let (library_folders, aliases) = (vec![project.path("vendor")], vec![("extra".into(), project.path("vendor"))]);
    let program = project.load_with("main.pl", LoadOptions { library_folders, aliases, ..options() });
    assert_marked(&program);
    assert_eq!(listing(&program, "p"), "p :- one.one, two.two, three.three, one.===>(1,2)");
}

#[test]
fn unit_tests_see_their_host() {
    let program = check(
        ":- module(m, []).
         private(1).
         :- begin_tests(m).
         test(a, X == 1) :- private(X), helper.
         test(b, error(existence_error(_, _))) :- absent.
         test(c) :- absent. % error: [undefined-predicate]
         helper.
         :- end_tests(m).",
    );
    assert!(
        listing(&program, "plunit_m.test")
            .starts_with("plunit_m.test :- opaque(a,X==1), m.private(X), plunit_m.helper")
    );
}

#[test]
fn the_iso_dialect_has_other_built_ins_and_no_strings() {
    let iso = || LoadOptions { dialect: Dialect::Iso, ..options() };
    let gnu = Project::new(r#"p(X) :- X #= 1, g_assign(k, "a")."#).load_with("", iso());
    assert_eq!(listing(&gnu, "p"), "p(X) :- ?#=(X,1), ?g_assign(k,[97])");
    let scryer = Project::new(r#":- use_module(library(dcgs)). p("a")."#).load_with("", iso());
    assert_eq!(listing(&scryer, "p"), "p([a]) :- true");
    [gnu, scryer].iter().for_each(assert_marked);
}

#[test]
fn entry_points_are_entries() {
    let project = Project::new(":- module(m, []). one. two. three(_). three.");
    let entry_points = ["one/0", "other:two/0", "m:three/1"].map(String::from).to_vec();
    let program = project.load_with("", LoadOptions { entry_points, ..options() });
    assert_eq!(names(&program, |it| it.entry && it.arity == 0), "one three");
}

#[test]
fn a_loader_may_import_many_modules() {
    let names = || (0..40).map(|number| format!("m{number}"));
    let imports: String = names().map(|name| format!(":- use_module({name}), use_module(library(pairs)).\n")).collect();
    let modules: String =
        names().map(|name| format!("% file: {name}.pl\n:- module({name}, [{name}/0]). {name}.\n")).collect();
    let program =
        check(&format!("{imports}:- use_module(m0, [m0/0 as first]). p :- m39, first, pairs_keys([], []).\n{modules}"));
    assert_eq!(listing(&program, "p"), "p :- m39.m39, m0.m0, pairs:pairs_keys([],[])");
}
