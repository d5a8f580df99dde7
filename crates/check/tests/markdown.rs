//! Runs the Prolog in the rules' pages and in `tests/programs`.
//!
//! A line that ends in `% error: [rule]` expects that finding, and no other line may have one. `% file: NAME` starts
//! another file, and the last file is the one that is checked.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use horntype_check::{Checker, Report, rule, rules};
use horntype_program::{LoadOptions, Loader};

type Findings = BTreeSet<(PathBuf, usize, String)>;

fn blocks(markdown: &str) -> Vec<&str> {
    markdown.split("```prolog\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

fn files(block: &str) -> Vec<(PathBuf, &str)> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("nowhere");
    match block.strip_prefix("% file: ") {
        None => vec![(folder.join("example.pl"), block)],
        Some(all) => all
            .split("% file: ")
            .map(|file| file.split_once('\n').unwrap())
            .map(|(name, text)| (folder.join(name), text))
            .collect(),
    }
}

fn check(files: &[(PathBuf, &str)]) -> Report {
    let mut loader = Loader::new(LoadOptions { use_installed: false, ..LoadOptions::default() });
    files.iter().for_each(|(path, text)| loader.set_overlay(path, *text));
    Checker::default().check(&loader.load(&[files[files.len() - 1].0.clone()]).unwrap())
}

fn expected(files: &[(PathBuf, &str)]) -> Findings {
    let mut all = Findings::new();
    for (path, text) in files {
        for (line, number) in text.lines().zip(1..) {
            let marks = line
                .split("% ")
                .filter(|part| ["error: [", "warning: [", "note: ["].iter().any(|it| part.starts_with(it)));
            all.extend(marks.map(|mark| (PathBuf::from(path.file_name().unwrap()), number, mark.trim().to_string())));
        }
    }
    all
}

/// How the block differs from its marks. `own` is a rule that counts even if it is off.
fn difference(block: &str, own: &str) -> Option<String> {
    let files = files(block);
    let mut report = check(&files);
    report.diagnostics.retain(|it| it.rule == own || rule(it.rule).expect(it.rule).default_level.is_some());
    let mark = |it: &horntype_diagnostics::Diagnostic| {
        let name = PathBuf::from(it.source.path().file_name().unwrap());
        (name, it.source.line(it.span.start), format!("{}: [{}]", it.severity.name(), it.rule))
    };
    let found: Findings = report.diagnostics.iter().map(mark).collect();
    (found != expected(&files))
        .then(|| format!("{block}\ngave\n{}\n", horntype_diagnostics::concise(&report.diagnostics)))
}

#[test]
fn every_page_shows_its_rule_and_a_mended_program() {
    let mut wrong = Vec::new();
    for rule in rules() {
        let blocks = blocks(rule.page);
        assert!(!rule.summary.is_empty() && rule.page.contains("\n## Why\n"), "{}", rule.name);
        assert!(rule.default_level.is_some() || rule.page.contains("Default level: off"), "{}", rule.name);
        match blocks.first() {
            Some(first) => assert!(first.contains(&format!(": [{}]", rule.name)), "{}", rule.name),
            None => assert!(rule.page.contains("```text"), "{} has no example", rule.name),
        }
        wrong.extend(blocks.into_iter().filter_map(|block| difference(block, rule.name)));
    }
    assert!(wrong.is_empty(), "{}", wrong.concat());
}

#[test]
fn programs_give_the_findings_marked_in_them() {
    let (mut wrong, mut count) = (Vec::new(), 0);
    for entry in std::fs::read_dir("tests/programs").unwrap() {
        let markdown = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        count += blocks(&markdown).len();
        wrong.extend(blocks(&markdown).into_iter().filter_map(|block| difference(block, "")));
    }
    assert!(count > 0 && wrong.is_empty(), "{}", wrong.concat());
}

/// Compares a generated file with the one that is committed. `HORNTYPE_BLESS=1` writes it instead.
fn assert_current(path: &str, text: &str) {
    if std::env::var_os("HORNTYPE_BLESS").is_some() {
        std::fs::write(path, text).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == text,
        "{path} is out of date: run the tests with HORNTYPE_BLESS=1"
    );
}

#[test]
fn the_reference_is_made_from_the_pages() {
    let mut text = String::from(
        "# Rules of `check`\n\nEach links to its page, which `horntype explain RULE` prints. This table is generated from \
         those pages.\n\n| Rule | Default level | Reports |\n| --- | --- | --- |\n",
    );
    for rule in rules() {
        let (name, level) = (rule.name, rule.default_level.map_or("off", |level| level.name()));
        let summary = rule.summary.replace('\n', " ").replace('|', "\\|");
        text += &format!("| [`{name}`](../crates/check/rules/{name}.md) | {level} | {summary} |\n");
    }
    assert_current("../../docs/check-rules.md", &text);
}

#[test]
fn messages_read_as_they_were_last_reviewed() {
    let mut text = String::new();
    for block in rules().iter().filter_map(|rule| blocks(rule.page).first().copied()) {
        let files = files(block);
        let shown = horntype_diagnostics::human(&check(&files).diagnostics, false);
        text += &shown.replace(&format!("{}/", files[0].0.parent().unwrap().display()), "");
    }
    assert_current("tests/messages.txt", &text);
}
