use serde_json::json;

use crate::editor::{Editor, folder};

const SHAPES: &str = ":- module(shapes, [area/2]).\narea(square(S), A) :- A is S * S.\n";
const MAIN: &str = ":- use_module(shapes).\nmain :- area(square(2), A), print(A).\n";
const FAULTY: &str = "main :- succ(a, _).\n";
const NONE: [&str; 0] = [];

#[test]
fn an_unsaved_edit_reaches_a_file_that_is_not_open() {
    let project = folder(&[("shapes.pl", SHAPES), ("main.pl", MAIN), ("other.pl", "first([X|Rest], X).\n")]);
    let mut editor = Editor::start(project.path());
    editor.open("shapes.pl", SHAPES);
    assert_eq!(editor.findings(), ["other.pl:0:9 singleton-variable"]);
    editor.heard.clear();
    editor.replace("shapes.pl", "square", "box");
    assert_eq!(editor.findings(), ["main.pl:1:13 call-never-succeeds", "other.pl:0:9 singleton-variable"]);
    let published: Vec<_> =
        editor.heard.iter().map(|it| json!([it["params"]["uri"], it["params"]["version"]])).collect();
    assert_eq!(published, [json!([editor.uri("shapes.pl"), 2]), json!([editor.uri("main.pl"), null])]);
    editor.tell("didClose", "shapes.pl");
    assert_eq!(editor.findings(), ["other.pl:0:9 singleton-variable"]);
}

#[test]
fn columns_count_utf16_units() {
    let project = folder(&[]);
    let mut editor = Editor::start(project.path());
    editor.open("new.pl", "% é\r\nmain :- print('😀é'), succ(1, _).\r\n");
    editor.replace("new.pl", "1", "a");
    assert_eq!(editor.findings(), ["new.pl:1:27 wrong-argument-type"]);
}

#[test]
fn a_half_written_clause_hides_no_other_finding() {
    let project = folder(&[]);
    let mut editor = Editor::start(project.path());
    editor.open("a.pl", &format!("start :- print(f(1, .\n{FAULTY}"));
    let findings = editor.findings();
    assert!(
        matches!(&findings[..], [one, two] if one.ends_with("syntax-error") && two.starts_with("a.pl:1:")),
        "{findings:?}"
    );
}

#[test]
fn a_text_that_is_no_file_is_checked_until_it_is_closed() {
    let project = folder(&[]);
    let mut editor = Editor::start(project.path());
    editor.open("untitled:Untitled-1", FAULTY);
    assert_eq!(editor.findings(), ["untitled:Untitled-1:0:13 wrong-argument-type"]);
    editor.tell("didClose", "untitled:Untitled-1");
    assert_eq!(editor.findings(), NONE);
}

#[test]
fn operators_come_from_the_file_that_loads_this_one() {
    let rules = "rule(a ===> b).\n";
    let project = folder(&[("load.pl", ":- op(700, xfx, ===>).\n:- consult('src/rules').\n"), ("src/rules.pl", rules)]);
    for root in [project.path(), "/".as_ref()] {
        let mut editor = Editor::start(root);
        editor.open(&Editor::connect(project.path()).uri("src/rules.pl"), rules);
        assert_eq!(editor.findings(), NONE);
    }
}

#[test]
fn settings_and_files_on_the_disk_are_followed() {
    let project = folder(&[("a.pl", FAULTY), ("old/b.pl", FAULTY)]);
    let mut editor = Editor::start(project.path());
    editor.open("a.pl", FAULTY);
    editor.open("old/b.pl", FAULTY);
    assert_eq!(editor.findings().len(), 2);
    let save = |editor: &mut Editor, name: &str, text: &str| {
        std::fs::write(project.path().join(name), text).unwrap();
        editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
        editor.findings()
    };
    assert_eq!(save(&mut editor, "horntype.toml", "exclude = ['old']"), ["a.pl:0:13 wrong-argument-type"]);
    assert_eq!(save(&mut editor, "horntype.toml", "exlude = ['old']").len(), 1);
    assert_eq!(save(&mut editor, "horntype-baseline.json", "<<<<<<<").len(), 1);
    assert_eq!(save(&mut editor, "new.pl", "start :- succ(a, _).\n").len(), 2);
    let messages: Vec<_> = editor.heard.iter().filter_map(|it| it["params"]["message"].as_str()).collect();
    assert!(
        matches!(messages[..], [one, two] if one.contains("`exclude`?") && two.contains("baseline")),
        "{messages:?}"
    );
    assert_eq!(save(&mut editor, "horntype.toml", "[rules]\nwrong-argument-type = 'off'"), NONE);
}

#[cfg(unix)]
#[test]
fn a_folder_behind_a_link_keeps_the_editors_name() {
    let project = folder(&[("real/a.pl", ""), ("real/b.pl", FAULTY)]);
    std::os::unix::fs::symlink("real", project.path().join("link")).unwrap();
    let mut editor = Editor::start(&project.path().join("link"));
    editor.open("a.pl", "");
    assert_eq!(editor.findings(), ["b.pl:0:13 wrong-argument-type"]);
}

#[test]
fn after_random_edits_all_answers_equal_those_of_a_fresh_server() {
    const NAMES: [&str; 3] = ["shapes.pl", "total.pl", "main.pl"];
    let total = ":- module(total, [total/2]).\n:- use_module(shapes).\ntotal([], 0).\n\
        total([S|Ss], T) :- area(S, A), total(Ss, U), T is A + U.\n";
    let main =
        ":- use_module(total).\n%! main(-Sum:number).\nmain(T) :- total([square(2)], T), maplist(succ, [1], _).\n";
    let typed = [
        "",
        "x",
        "é😀",
        "(",
        ")",
        ".\n",
        ", ",
        "'",
        "% ",
        "_",
        "area(circle(_), none).\n",
        ":- dynamic area/2.\n",
        "% horntype: ignore[syntax-error]\n",
    ];
    let (project, mut dice, mut outcomes) = (folder(&[]), fastrand::Rng::with_seed(9), vec![]);
    let mut editor = Editor::start(project.path());
    NAMES.iter().zip([SHAPES, total, main]).for_each(|(name, text)| editor.open(name, text));
    let shown = |editor: &mut Editor| {
        let hints = NAMES.map(|name| editor.ask("inlayHint", name, ""));
        (hints, editor.diagnostics.clone())
    };
    let mut undo = vec![];
    for _ in 0..120 {
        let (name, range, new) = undo.pop_if(|_| dice.u8(..3) > 0).unwrap_or_else(|| {
            let (name, new) = (dice.choice(NAMES).unwrap(), dice.choice(typed).unwrap());
            let places: Vec<usize> = editor.texts[name].char_indices().map(|(at, _)| at).collect();
            let first = dice.usize(..places.len() - 3);
            let range = places[first]..places[first + dice.usize(..3)];
            undo.push((name, range.start..range.start + new.len(), editor.texts[name][range.clone()].to_owned()));
            (name, range, new.to_owned())
        });
        editor.edit(name, range, &new);
        let mut fresh = Editor::start(project.path());
        editor.texts.iter().for_each(|(name, text)| fresh.open(name, text));
        assert_eq!(shown(&mut editor), shown(&mut fresh), "{:#?}", editor.texts);
        outcomes.push(fresh.findings());
    }
    outcomes.sort();
    outcomes.dedup();
    assert!(outcomes.len() > 20, "the edits hardly changed the findings");
}
