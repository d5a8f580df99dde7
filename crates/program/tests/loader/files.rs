//! Which files are read, and what becomes of those that cannot be.

use horntype_program::{LoadError, LoadOptions, Loader, Program};

use crate::project::{Project, check, names, options};

fn all_names(program: &Program) -> String {
    names(program, |_| true)
}

#[test]
fn a_folder_honours_gitignore_and_excludes() {
    let project = Project::new("");
    for name in ["a.pl", "sub/b.pro", "built/c.pl", "vendor/d.pl", ".hidden/e.pl", "f.txt", "odd name ü/g.pl"] {
        project.write(name, format!("{}.", &name.rsplit('/').next().unwrap()[..1]));
    }
    project.write(".gitignore", "built/\n");
    let excluding = LoadOptions { excludes: vec!["/vendor".into()], root: Some(project.path("")), ..options() };
    assert_eq!(all_names(&project.load_with("", excluding.clone())), "a b g");
    assert_eq!(all_names(&project.load_with("vendor/d.pl", excluding)), "d");
}

#[cfg(unix)]
#[test]
fn links_that_loop_dangle_or_repeat_a_file_change_nothing() {
    let project = Project::new("a.");
    for (target, link) in [("", "loop"), ("absent.pl", "dangling.pl"), ("main.pl", "second.pl")] {
        std::os::unix::fs::symlink(project.path(target), project.path(link)).unwrap();
    }
    let program = project.load("");
    assert_eq!((program.files.len(), program.unreadable.len(), &*all_names(&program)), (1, 0, "a"));
}

#[test]
fn an_unreadable_file_does_not_stop_the_rest() {
    let project = Project::new("a.");
    project.write("binary.pl", [0, 1, 2].repeat(99));
    let program = Loader::new(options()).load(&[project.path(""), project.path("absent.pl")]).unwrap();
    assert_eq!((program.unreadable.len(), &*all_names(&program)), (2, "a"));
    let alone = Loader::new(options()).load(&[project.path("absent.pl")]);
    assert!(matches!(alone, Err(LoadError::Unreadable { .. })));
}

#[test]
fn perl_is_skipped_with_a_note() {
    let program = Project::new("a.\n% file: script.pl\nuse strict;\nmy $x = 1;\n").load("");
    assert_eq!(program.diagnostics.iter().map(|found| found.rule).collect::<Vec<_>>(), ["skipped-file"]);
    assert_eq!(all_names(&program), "a");
}

#[test]
fn rings_of_loads_and_includes_end() {
    assert_eq!(all_names(&check(":- [other]. a :- b.\n% file: other.pl\n:- [main]. b :- a.")), "a b");
    check(":- include(other).\n% file: other.pl\n:- include(main). % error: [invalid-directive]");
}

#[test]
fn read_terms_keeps_both_sides_of_a_condition_and_follows_no_include() {
    let project =
        Project::new(":- include(ops). :- if(fail). a ~> b. :- endif.\n% file: ops.pl\n:- op(700, xfx, ~>). c.");
    let read = Loader::new(options()).read_terms(project.path("main.pl")).unwrap();
    let terms: Vec<String> = read.terms.into_iter().map(|it| horntype_syntax::canonical(&it.unwrap().term)).collect();
    assert_eq!(terms, [":-(include(ops))", ":-(if(fail))", "~>(a,b)", ":-(endif)"]);
}
