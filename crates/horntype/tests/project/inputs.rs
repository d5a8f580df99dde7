//! Files that are odd, or too much.

use super::{FAULTY, Folder};

#[test]
fn a_term_past_the_limit_is_refused_and_the_rest_is_checked() {
    let deep = format!("p({}a{}).\n", "f(".repeat(100_001), ")".repeat(100_001));
    let folder = Folder::with(&[("a.pl", &(deep + FAULTY))]);
    for command in ["check --format concise", "infer", "dump", "deps --domain ground"] {
        let done = folder.run(&format!("{command} a.pl"));
        assert_eq!(done.status, 2, "{command}");
        assert!(done.err.contains("passes the limit on nesting") && done.out.contains("area"), "{command}");
    }
}

#[cfg(unix)]
#[test]
fn odd_names_and_loops_of_links_change_nothing() {
    use std::os::unix::{ffi::OsStrExt, fs::symlink};

    let folder = Folder::with(&[("src/a \"b\" é.pl", FAULTY)]);
    std::fs::write(folder.path().join(std::ffi::OsStr::from_bytes(b"\xff.pl")), FAULTY).unwrap();
    symlink("..", folder.path().join("src/up")).unwrap();
    let done = folder.run("check --format json");
    let report: serde_json::Value = serde_json::from_str(&done.out).unwrap();
    assert_eq!((done.status, report["diagnostics"].as_array().unwrap().len()), (1, 2), "{}", done.err);
}
