use std::io::{BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc;
use std::time::Duration;

use crate::{FAULTY, Folder, SLOPPY, finish};

#[test]
fn standard_input_stands_for_a_file() {
    let folder = Folder::with(&[("src/a.pl", SLOPPY), ("src/b.pl", ":- module(b, [b/1]).\nb(1).\n")]);
    let check = |arguments: &str, input| finish(&mut folder.command(arguments), input).findings();
    assert_eq!(check("check --format concise -", FAULTY), ["<stdin>:2 error[call-never-succeeds]"]);
    assert_eq!(
        check("check --format concise - --stdin-filename src/a.pl", ":- use_module(b).\nmain :- b(one).\n"),
        ["src/a.pl:2 error[call-never-succeeds]"]
    );
}

#[test]
fn colour_only_where_it_is_wanted() {
    let folder = Folder::with(&[("a.pl", FAULTY)]);
    let is_coloured = |arguments: &str, variables: &[(&str, &str)]| {
        finish(folder.command(arguments).envs(variables.iter().copied()), "").out.contains('\x1b')
    };
    assert!(!is_coloured("check", &[]));
    assert!(is_coloured("check", &[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured("check", &[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
    assert!(is_coloured("check --color always", &[("NO_COLOR", "1")]));
    assert!(!is_coloured("check --color always --format json", &[]));
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_status() {
    let folder = Folder::with(&[]);
    let mut child = folder.command("check -").spawn().unwrap();
    drop(child.stdout.take());
    std::io::Write::write_all(child.stdin.as_mut().unwrap(), FAULTY.as_bytes()).unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), done.stderr), (Some(1), vec![]));
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let done = Folder::with(&[("a.pl", FAULTY)]).run("check gone.pl a.pl lost.pl");
    assert_eq!(done.status, 2);
    assert!(done.out.contains("call-never-succeeds") && done.err.contains("gone.pl") && done.err.contains("lost.pl"));
}

#[test]
fn completions_know_options_and_rules() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Folder::with(&[]).run(&format!("completions {shell}")).out;
        assert!(script.contains("deny-warnings") && script.contains("singleton-variable"), "{shell}");
    }
}

struct Stopped(Child);

impl Drop for Stopped {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn watch_follows_sources_folders_and_settings() {
    let folder = Folder::with(&[("a.pl", FAULTY)]);
    let mut child = Stopped(folder.command("check --watch").spawn().unwrap());
    let ((sender, lines), remarks) = (mpsc::channel(), BufReader::new(child.0.stderr.take().unwrap()));
    std::thread::spawn(move || remarks.lines().try_for_each(|line| sender.send(line.unwrap())));
    let expect = |wanted: &str| while !lines.recv_timeout(Duration::from_secs(60)).expect(wanted).contains(wanted) {};
    expect("Found 1 error in 1 file.");
    folder.write("a.pl", SLOPPY);
    expect("Found 1 warning in 1 file.");
    folder.write("new/b.pl", SLOPPY);
    expect("Found 2 warnings in 2 files.");
    folder.write("horntype.toml", "exlude = ['new']");
    expect("did you mean `exclude`?");
    folder.write("horntype.toml", "exclude = ['new']");
    expect("Found 1 warning in 1 file.");
}
