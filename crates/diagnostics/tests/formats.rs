use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, RuleInfo, Severity, concise, github, human, json, sarif};
use horntype_syntax::{Source, Span};
use serde_json::{Value, json};

fn span_of(source: &Source, part: &str) -> Span {
    let start = source.text().find(part).unwrap();
    Span::new(start, start + part.len())
}

fn marking(text: &str, part: &str) -> Diagnostic {
    let source = Arc::new(Source::new("a.pl", text));
    Diagnostic::new("rule", Severity::Warning, &source, span_of(&source, part), "message")
}

fn misspelt() -> [Diagnostic; 1] {
    let source = Arc::new(Source::new("my, shapes.pl", "área(circle(_)).\r\nr :- área(circel(2)).\r\n"));
    [Diagnostic::new("call-never-succeeds", Severity::Error, &source, span_of(&source, "circel(2)"), "100% wrong")
        .label("found `circel(2)`")
        .related(&source, span_of(&source, "circle(_)"), "expected this")
        .note("one clause")
        .help("did you mean `circle`?")
        .fix(span_of(&source, "circel"), "circle")]
}

#[test]
fn human_shows_both_places_in_one_excerpt() {
    let expected = "\
error[call-never-succeeds]: 100% wrong
 --> my, shapes.pl:2:11
  |
1 | área(circle(_)).
  |      --------- expected this
2 | r :- área(circel(2)).
  |           ^^^^^^^^^ found `circel(2)`
  |
  = note: one clause
  = help: did you mean `circle`?

";
    assert_eq!(human(&misspelt(), false), expected);
    assert!(human(&misspelt(), true).contains('\x1b'));
}

#[test]
fn a_long_line_is_cut_and_keeps_its_column() {
    let shown = human(&[marking(&format!("{0}HERE{0}", "é,".repeat(50_000)), "HERE")], false);
    assert!(shown.contains("--> a.pl:1:100001") && shown.contains("HERE") && shown.len() < 400, "{shown}");
}

#[test]
fn a_tall_span_shows_its_first_line() {
    let text = format!("p :-\n{}    r.", "    q,\n".repeat(50));
    assert_eq!(
        human(&[marking(&text, &text)], false),
        "warning[rule]: message\n --> a.pl:1:1\n  |\n1 | p :-\n  | ^^^^\n\n"
    );
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let nasty = "\x1b[2J\u{9b}\u{202e}\x07";
    let mut found = marking(&format!("p('{nasty}', x)."), "x").label(nasty).note(nasty).help(nasty);
    found.message = nasty.into();
    let found = [found];
    for shown in [human(&found, false), concise(&found), github(&found)] {
        assert!(!shown.contains(['\x1b', '\u{9b}', '\u{202e}', '\x07']), "{shown:?}");
    }
}

#[test]
fn any_spans_of_any_text_are_rendered() {
    let mut random = fastrand::Rng::with_seed(1);
    let long = "長".repeat(80);
    let pieces = ["a", "é", "\n", "\r\n", "\r", "\t", "\x1b", " ", "\u{301}", &long];
    for _ in 0..3000 {
        let text: String = (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let mut span = || Span::new(random.usize(..text.len() + 2), random.usize(..text.len() + 2));
        let source = Arc::new(Source::new("a.pl", text.as_str()));
        let found = Diagnostic::new("rule", Severity::Note, &source, span(), "m").related(&source, span(), "r");
        assert!(human(&[found], false).starts_with("note[rule]: m\n"));
    }
}

#[test]
fn line_formats() {
    assert_eq!(concise(&misspelt()), "my, shapes.pl:2:11: error[call-never-succeeds]: 100% wrong: found `circel(2)`\n");
    assert_eq!(
        github(&misspelt()),
        "::error file=my%2C shapes.pl,line=2,endLine=2,col=11,endColumn=20,title=horntype (call-never-succeeds)::\
         100%25 wrong: found `circel(2)`%0Anote: one clause%0Ahelp: did you mean `circle`?\n"
    );
}

#[test]
fn json_counts_columns_in_characters() {
    let report: Value = serde_json::from_str(&json(&misspelt(), &json!({"files": 1}))).unwrap();
    assert_eq!((&report["version"], &report["summary"]), (&json!(1), &json!({"files": 1})));
    let found = &report["diagnostics"][0];
    assert_eq!(["line", "column", "end_line", "end_column"].map(|key| found[key].clone()), [2, 11, 2, 20]);
    assert_eq!(found["fix"]["replacement"], "circle");
    assert_eq!(found["related"][0]["line"], 1);
}

#[test]
fn sarif_lists_every_rule_and_encodes_paths() {
    let log: Value = serde_json::from_str(&sarif(&misspelt(), &[RuleInfo { name: "other", summary: "s" }])).unwrap();
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert_eq!(result["ruleIndex"], 1);
    assert_eq!(run["tool"]["driver"]["rules"][1]["id"], "call-never-succeeds");
    assert_eq!(result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "my%2C%20shapes.pl");
}
