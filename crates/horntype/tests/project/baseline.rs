use crate::{FAULTY, Folder, SLOPPY, finish};

const FILE: &str = "horntype-baseline.json";

/// Every later release must go on reading this.
const FORMAT_ONE: &str = r#"{
  "version": 1,
  "findings": [
    {"file":"src/a.pl","predicate":"first/2","rule":"singleton-variable","code":"Rest"}
  ]
}
"#;

#[test]
fn format_one_is_written_and_read() {
    let folder = Folder::with(&[("src/a.pl", SLOPPY)]);
    let done = folder.run("check --write-baseline");
    assert_eq!((done.status, done.err.as_str()), (0, "Wrote 1 finding to horntype-baseline.json.\n"));
    assert_eq!(folder.read(FILE), FORMAT_ONE);
    folder.write(FILE, FORMAT_ONE);
    assert!(folder.check("").is_empty());
    assert_eq!(folder.check("--no-baseline").len(), 1);
    let below = finish(folder.command("check --format concise a.pl").current_dir(folder.path().join("src")), "");
    assert!(below.findings().is_empty());
}

#[test]
fn known_findings_may_move_and_new_ones_are_shown() {
    let folder = Folder::with(&[("a.pl", FAULTY)]);
    folder.run("check --write-baseline");
    let moved = "% Shapes.\n\nmain :-\n    area( sqare( 2 ), A),\n    print(A).\narea(square(S), A) :- A is S * S.\n";
    folder.write("a.pl", moved);
    assert_eq!(folder.run("check").status, 0);
    folder.write("a.pl", format!("other :- area(round, A), print(A).\n{moved}"));
    assert_eq!(folder.check(""), ["a.pl:1 error[call-never-succeeds]"]);
}

#[test]
fn each_entry_hides_one_finding() {
    let folder = Folder::with(&[("src/a.pl", &SLOPPY.repeat(2)), (FILE, FORMAT_ONE)]);
    assert_eq!(folder.check(""), ["src/a.pl:2 warning[singleton-variable]"]);
}

#[test]
fn writing_keeps_other_files_and_drops_what_is_mended() {
    let folder = Folder::with(&[("a.pl", SLOPPY), ("b.pl", SLOPPY), ("c.pl", SLOPPY)]);
    folder.run("check --write-baseline --baseline known.json");
    folder.write("a.pl", "a.\n");
    std::fs::remove_file(folder.path().join("c.pl")).unwrap();
    assert!(folder.run("check --baseline known.json").err.contains("would drop 1 mended finding"));
    folder.run("check a.pl --write-baseline --baseline known.json");
    assert_eq!(["a.pl", "b.pl", "c.pl"].map(|name| folder.read("known.json").contains(name)), [false, true, false]);
}

#[test]
fn one_that_cannot_be_used_is_refused_and_kept() {
    for (content, reason) in [
        (r#"{"version": 2, "entries": 1}"#, "needs a newer release"),
        ("<<<<<<< HEAD", "line 1"),
        (r#"{"name": "package"}"#, "no baseline"),
    ] {
        let folder = Folder::with(&[("a.pl", SLOPPY), (FILE, content)]);
        for done in [folder.run("check"), folder.run("check --write-baseline")] {
            assert!(done.status == 2 && done.err.contains(reason), "{}", done.err);
        }
        assert_eq!(folder.read(FILE), content);
    }
    assert_eq!(Folder::with(&[("a.pl", SLOPPY)]).run("check --baseline none.json").status, 2);
}
