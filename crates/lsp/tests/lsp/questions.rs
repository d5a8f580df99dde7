use serde_json::{Value, json};

use crate::editor::{Editor, folder};

const LISTS: &str = "\
:- module(sizes, [size/2, word//0, op(700, xfx, fits), fits/2]).
:- dynamic seen/1.

%!  size(+Items, -Size) is det.
%   Counts ``` items.
size([], 0).
size([_|T], N) :- size(T, M), N is M + 1.

word --> [w].
A fits B :- A < B, assertz(seen(A)), \\+ seen(B).
";
const MAIN: &str = "\
:- use_module(lib/sizes, [size/2, word//0, op(_, _, _), fits/2]).
main(Xs) :- maplist(size, [[a]], Xs), size([b], N), N fits 3, phrase(word, _).
either(X) :- ( X = 1, print(X) ; X = a, write(X) ), atom_length(X, _).
";

fn start() -> (tempfile::TempDir, Editor) {
    let project = folder(&[("lib/sizes.pl", LISTS), ("main.pl", MAIN), ("other.pl", "size(no, relation).\n")]);
    let mut editor = Editor::start(project.path());
    editor.open("lib/sizes.pl", LISTS);
    editor.open("main.pl", MAIN);
    (project, editor)
}

fn hover(editor: &mut Editor, name: &str, place: &str) -> String {
    editor.ask("hover", name, place)["contents"]["value"].as_str().unwrap_or_default().into()
}

fn places(editor: &mut Editor, what: &str, name: &str, place: &str) -> Vec<String> {
    let found = editor.ask(what, name, place);
    found.as_array().unwrap().iter().map(|it| editor.place(it["uri"].as_str().unwrap(), &it["range"])).collect()
}

fn each(all: &Value, field: &str) -> Vec<String> {
    all.as_array().unwrap().iter().map(|it| it[field].as_str().unwrap().into()).collect()
}

#[test]
fn hover_on_a_predicate_shows_its_type_and_its_comment_as_text() {
    let (_project, mut editor) = start();
    let expected = "```prolog\nsize(list(any), integer)\n```\n\nsize/2 in the module sizes.\n\n\
        ````prolog\n%!  size(+Items, -Size) is det.\n%   Counts ``` items.\n````";
    for place in ["size/2", "size, ", "size([b]", "([b]"] {
        assert_eq!(hover(&mut editor, "main.pl", place), expected, "{place}");
    }
    assert!(hover(&mut editor, "main.pl", "atom_length").contains("integer)\n```\n\nBuilt in."));
    assert_eq!(editor.ask("hover", "main.pl", "a]]"), Value::Null);
}

#[test]
fn hover_on_a_variable_shows_its_type_at_that_point() {
    let (_project, mut editor) = start();
    let mut type_at = |place| hover(&mut editor, "main.pl", place).lines().nth(1).unwrap().to_owned();
    assert_eq!(
        ["X) ;", "X) )", "X, _", "Xs) :-"].map(&mut type_at),
        ["X: 1", "X: a", "X: 1 or a", "Xs: [integer|list(integer)]"]
    );
}

#[test]
fn definitions_of_calls_closures_operators_variables_and_files() {
    let (_project, mut editor) = start();
    let cases = [
        ("size([b]", "lib/sizes.pl:5:0"),
        ("size, ", "lib/sizes.pl:5:0"),
        ("word, _", "lib/sizes.pl:8:0"),
        ("word//0", "lib/sizes.pl:8:0"),
        ("fits 3", "lib/sizes.pl:9:2"),
        ("sizes,", "lib/sizes.pl:0:0"),
        ("N fits", "main.pl:1:48"),
    ];
    for (place, expected) in cases {
        assert_eq!(places(&mut editor, "definition", "main.pl", place), [expected], "{place}");
    }
    assert_eq!(places(&mut editor, "definition", "lib/sizes.pl", "seen(B)"), ["lib/sizes.pl:1:11"]);
}

#[test]
fn references_leave_out_a_namesake() {
    let (_project, mut editor) = start();
    let own = ["0:18", "5:0", "6:0", "6:18"].map(|at| format!("lib/sizes.pl:{at}"));
    let others = ["0:26", "1:20", "1:38"].map(|at| format!("main.pl:{at}"));
    assert_eq!(places(&mut editor, "references", "main.pl", "size([b]"), [&own[..], &others[..]].concat());
    let seen = ["lib/sizes.pl:1:11", "lib/sizes.pl:9:27", "lib/sizes.pl:9:40"];
    assert_eq!(places(&mut editor, "references", "lib/sizes.pl", "seen/1"), seen);
    assert_eq!(editor.ask("documentHighlight", "lib/sizes.pl", "A fits").as_array().unwrap().len(), 3);
}

#[test]
fn a_half_written_call_has_a_hover_and_a_definition() {
    let (_project, mut editor) = start();
    editor.edit("main.pl", MAIN.len()..MAIN.len(), "new(L) :- msort(L, S), size(S");
    assert!(hover(&mut editor, "main.pl", "size(S").contains("size(list(any), integer)"));
    assert!(hover(&mut editor, "main.pl", "msort").contains("Built in."));
    assert_eq!(places(&mut editor, "definition", "main.pl", "size(S"), ["lib/sizes.pl:5:0"]);
}

#[test]
fn symbols_and_hints_follow_the_predicates() {
    let (_project, mut editor) = start();
    editor.edit("lib/sizes.pl", LISTS.len()..LISTS.len(), ":- use_module(library(record)).\n:- record point(x, y).\n");
    let symbols = editor.ask("documentSymbol", "lib/sizes.pl", "");
    assert_eq!(each(&symbols, "name"), ["size/2", "word//0", "fits/2"]);
    assert_eq!((&symbols[0]["range"]["start"]["line"], &symbols[0]["range"]["end"]["line"]), (&json!(5), &json!(6)));
    let hints = editor.ask("inlayHint", "lib/sizes.pl", "");
    assert_eq!(hints[0]["label"], "size(list(any), integer)");
    assert_eq!(hints[0]["position"], json!({"line": 5, "character": 12}));
    assert_eq!(editor.ask("inlayHint", "lib/sizes.pl", "A fits").as_array().unwrap().len(), 1);
    assert_eq!(each(&editor.request("workspace/symbol", json!({"query": "ER"}))["result"], "name"), ["either/1"]);
}

#[test]
fn each_quick_fix_mends_its_finding() {
    let text = "area(square(Side), A) :- A is Side * Sdie.\r\nmain :- area(sqare(2), A), prnt(A).\r\n";
    let project = folder(&[]);
    let mut editor = Editor::start(project.path());
    editor.open("a.pl", text);
    for (place, meant) in [("Sdie.", "Side"), ("sqare", "square"), ("prnt", "print")] {
        let actions = editor.ask("codeAction", "a.pl", place);
        assert_eq!(actions[0]["title"], format!("Change `{}` to `{meant}`", place.trim_end_matches('.')));
        editor.apply("a.pl", &actions[0]);
    }
    assert_eq!(editor.findings(), [""; 0]);
    let header = editor.ask("codeAction", "a.pl", "area(square(Side");
    assert_eq!(each(&header, "title"), ["Insert a PlDoc header for area/2"]);
    editor.apply("a.pl", &header[0]);
    let first = editor.texts["a.pl"].split_once("\r\n").unwrap().0;
    assert!(first.starts_with("%!  area(+") && first.ends_with("-A:number)."), "{first}");
    assert_eq!((editor.findings(), editor.ask("codeAction", "a.pl", "area(square(Side")), (vec![], json!([])));
}

#[test]
fn a_finding_can_be_ignored_by_a_comment() {
    let project = folder(&[]);
    let mut editor = Editor::start(project.path());
    editor.open("a.pl", "main :- succ(a, _).\n");
    let actions = editor.ask("codeAction", "a.pl", "a, _");
    editor.apply("a.pl", &actions[0]);
    assert_eq!(editor.texts["a.pl"], "main :- succ(a, _).  % horntype: ignore[wrong-argument-type]\n");
    assert_eq!(editor.findings(), [""; 0]);
}

#[test]
fn every_question_has_an_answer_at_every_place_of_a_text_that_breaks_off() {
    let (_project, mut editor) = start();
    for end in (0..LISTS.len()).step_by(7).rev() {
        editor.edit("lib/sizes.pl", end..editor.texts["lib/sizes.pl"].len(), "");
        for what in ["hover", "definition", "references", "documentSymbol", "inlayHint", "codeAction"] {
            // `ask` fails on an error response.
            editor.ask(what, "lib/sizes.pl", &LISTS[end.saturating_sub(3)..end]);
        }
    }
    assert_eq!(editor.ask("documentSymbol", "lib/sizes.pl", ""), json!([]));
}
