use serde_json::Value;

use crate::Folder;

fn findings(program: &str) -> Vec<String> {
    Folder::with(&[("a.pl", program)]).check("").iter().map(|found| found.replace("a.pl:", "")).collect()
}

#[test]
fn beside_code_it_covers_the_line() {
    let program = "a(X,  % horntype: ignore[singleton-variable] the caller fills it in\n  Y).\n";
    assert_eq!(findings(program), ["2 warning[singleton-variable]"]);
    assert!(findings("a(X). /* horntype: ignore */\nb(Y). % old % horntype: ignore[singleton-variable]").is_empty());
}

#[test]
fn between_clauses_it_covers_the_next_clause() {
    let program = "% horntype: ignore[singleton-variable]\n%! a(+X, +Y).\na(X,\n  Y).\na(Z, _).\n";
    assert_eq!(findings(program), ["5 warning[singleton-variable]"]);
    assert!(findings("% horntype: ignore[missing-file]\n:- use_module(\n    nowhere).\n").is_empty());
    assert!(findings("% horntype: ignore[syntax-error]\na :-\n    b c.\n").is_empty());
}

#[test]
fn inside_a_clause_it_covers_the_next_line() {
    let program = "a :-\n    % horntype: ignore[singleton-variable]\n    print(X),\n    print(Y).\n";
    assert!(findings(program).iter().all(|found| !found.starts_with('3') || !found.contains("singleton")));
    assert!(findings(program).contains(&"4 warning[singleton-variable]".into()));
}

#[test]
fn ignore_file_covers_only_its_rules() {
    let program = "a(X).\nb(Y) :- nowhere.\n% horntype: ignore-file[singleton-variable]\n";
    assert_eq!(findings(program), ["2 error[undefined-predicate]"]);
}

#[test]
fn unused_and_faulty_comments_are_reported() {
    assert_eq!(findings("a.  % horntype: ignore\n"), ["1 warning[unused-suppression]"]);
    assert_eq!(
        findings("a(X).  % horntype: ignore[singleton-variable, no-effect]\n"),
        ["1 warning[unused-suppression]"]
    );
    assert!(findings("a.  % horntype: ignore[no-effect, unused-suppression]\n").is_empty());
    for comment in ["ignore[singelton-variable]", "ignore[]", "ignore[no-effect", "disable[no-effect]", "ignore a-b"] {
        let found = findings(&format!("a(X).  % horntype: {comment}\n"));
        assert_eq!(found, ["1 warning[singleton-variable]", "1 warning[invalid-suppression]"], "{comment}");
    }
}

#[test]
fn other_text_is_left_alone() {
    let program = "% horntype: a checker\n% b(X). % horntype: ignore[no-effect]\na(X, '% horntype: ignore').\n";
    assert_eq!(findings(program), ["3 warning[singleton-variable]"]);
}

#[test]
fn a_comment_for_a_rule_that_is_off_is_still_used() {
    let folder = Folder::with(&[("a.pl", "a(X).  % horntype: ignore[singleton-variable]\n")]);
    assert!(folder.check("--ignore singleton-variable").is_empty());
}

#[test]
fn the_fix_removes_only_what_is_unused() {
    for (before, after) in [
        ("a.  % horntype: ignore[no-effect]\nb.\n", "a.\nb.\n"),
        ("a.\n  % horntype: ignore[no-effect]\nb.\n", "a.\nb.\n"),
        ("a.  % why  % horntype: ignore[no-effect]\n", "a.  % why\n"),
        ("a(X). % horntype: ignore[no-effect, singleton-variable]", "a(X). % horntype: ignore[singleton-variable]"),
        ("a(X). % horntype: ignore[singleton-variable, no-effect]", "a(X). % horntype: ignore[singleton-variable]"),
    ] {
        let report = Folder::with(&[("a.pl", before)]).run("check --format json").out;
        let fix = &serde_json::from_str::<Value>(&report).unwrap()["diagnostics"][0]["fix"];
        let offset = |line: &str, column: &str| {
            let lines = before.split_inclusive('\n').take(fix[line].as_u64().unwrap() as usize - 1);
            lines.map(str::len).sum::<usize>() + fix[column].as_u64().unwrap() as usize - 1
        };
        assert_eq!([&before[..offset("line", "column")], &before[offset("end_line", "end_column")..]].concat(), after);
    }
}
