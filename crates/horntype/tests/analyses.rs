//! `horntype deps` and `horntype annotate` as a user runs them.

use std::process::Command;

const PROGRAM: &str = "app([], L, L).\napp([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).\nleaf(tip).\n";

/// The exit status, standard output and standard error.
fn run(types: &str, arguments: &[&str]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.pl"), PROGRAM).unwrap();
    std::fs::write(folder.path().join("types.pl"), types).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_horntype"));
    let done = command.args(arguments).args(["p.pl", "--types", "types.pl"]).current_dir(&folder).output().unwrap();
    let [out, err] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (done.status.code().unwrap(), out, err)
}

#[test]
fn a_query_lists_facts() {
    let query = ["deps", "--domain", "mono", "--query", "app(list, integer, Z)"];
    let (status, out, _) = run("", &query);
    // The second is the value of `app([], 4, 4)`.
    assert_eq!((status, &out[..]), (0, "app(list,integer,any).\napp(list,integer,integer).\n"));
    assert_eq!(run("", &["deps", "--domain", "mono", "--query", "app(integer, Y, Z)"]).0, 1);
}

#[test]
fn a_bad_goal_is_refused_with_its_place() {
    let cases = [
        (["deps", "--query", "app(X, lst, Z)"], "--query:1:8: this is no type of the domain, which has any, ground"),
        (
            ["annotate", "--entry", "app(any)"],
            "--entry:1:1: the program does not define `app/1`; did you mean `app/3`?",
        ),
        (["annotate", "--entry", "leaf(atm)"], "--entry:1:6: undefined type `atm`; did you mean `atom`?"),
    ];
    for (arguments, message) in cases {
        assert_eq!(run("", &arguments), (2, String::new(), format!("horntype: {message}\n")));
    }
}

#[test]
fn a_bad_declaration_is_an_error_and_the_others_count() {
    let types = ":- type tree ---> tip.\n:- type forest = list(tre).\n";
    let (status, out, err) = run(types, &["annotate", "--entry", "leaf(any)", "--format", "json"]);
    let report: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert_eq!((status, &report["exit"]), (1, &serde_json::json!([["tree"]])));
    assert_eq!((&report["points"][3]["line"], &report["points"][3]["kind"]), (&3.into(), &"exit".into()));
    assert!(err.contains("types.pl:2:23") && err.contains("undefined type `tre`"), "{err}");
}
