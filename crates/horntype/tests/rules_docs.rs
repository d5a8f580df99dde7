//! The pages on typing rules and on the bundled languages are run. `UPDATE_DOCS=1` writes the real outputs into them.
//!
//! A block marked `file=NAME` is appended to that file, and each `$` line of a `console` block goes to the shell.
#![cfg(unix)]

use std::io::Write;
use std::path::Path;
use std::process::Command;

fn output_of(command: &str, folder: &Path) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_horntype")).parent().unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("exec 2>&1; {command}")]).current_dir(folder).env_remove("CLICOLOR_FORCE");
    shell.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
    let text = String::from_utf8(shell.output().unwrap().stdout).unwrap();
    text.trim_end().lines().map(|line| format!("{}\n", line.trim_end())).collect()
}

/// The page with what its commands really print.
fn replayed(page: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let replay = |(index, part): (usize, &str)| match part.split_once('\n').filter(|_| index % 2 == 1) {
        Some(("console", body)) => {
            let commands = body.lines().filter_map(|line| line.strip_prefix("$ "));
            commands
                .fold("console\n".to_owned(), |all, line| format!("{all}$ {line}\n{}", output_of(line, folder.path())))
        }
        Some((info, body)) if info.contains(" file=") => {
            let path = folder.path().join(info.split_once(" file=").unwrap().1);
            std::fs::File::options().create(true).append(true).open(path).unwrap().write_all(body.as_bytes()).unwrap();
            part.to_owned()
        }
        _ => part.to_owned(),
    };
    page.split("```").enumerate().map(replay).collect::<Vec<_>>().join("```")
}

fn check(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs").join(name);
    let page = std::fs::read_to_string(&path).unwrap();
    assert!(page.contains("\n$ horntype "));
    let real = replayed(&page);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        return std::fs::write(path, real).unwrap();
    }
    for (number, (written, real)) in (1..).zip(page.lines().zip(real.lines())) {
        assert_eq!(written, real, "{name}:{number}");
    }
}

#[test]
fn the_manual_of_rules_is_true() {
    check("rules.md");
}

#[test]
fn the_tutorial_is_true() {
    check("rules-tutorial.md");
}

#[test]
fn the_manual_of_the_languages_is_true() {
    check("ml.md");
}
