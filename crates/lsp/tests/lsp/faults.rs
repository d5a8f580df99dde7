use horntype_lsp::Ending;
use serde_json::{Value, json};

use crate::editor::{Editor, folder};

fn code(response: &Value) -> Option<i64> {
    response["error"]["code"].as_i64()
}

#[test]
fn the_life_cycle_is_that_of_the_protocol() {
    let project = folder(&[]);
    let mut editor = Editor::connect(project.path());
    assert_eq!(code(&editor.request("workspace/symbol", json!({}))), Some(-32002));
    assert_eq!(editor.request("initialize", json!({}))["result"]["serverInfo"]["name"], "horntype");
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(code(&editor.request("workspace/symbol", json!({}))), Some(-32600));
    assert_eq!(editor.exit(), Ending::Orderly);
    assert_eq!(Editor::start(project.path()).exit(), Ending::Abrupt);
}

#[test]
fn a_faulty_message_costs_only_itself() {
    let project = folder(&[]);
    let mut editor = Editor::start(project.path());
    editor.send("{not json");
    editor.notify("textDocument/didOpen", json!({"textDocument": 3}));
    editor.tell("didChange", "never-opened.pl");
    assert_eq!(code(&editor.request("textDocument/unheardOf", json!({}))), Some(-32601));
    assert_eq!(code(&editor.request("textDocument/hover", json!([]))), Some(-32602));
    assert_eq!((code(&editor.heard[0]), editor.heard.len()), (Some(-32700), 3));
    editor.open("a.pl", "main :- succ(a, _).\n");
    let far = json!({"textDocument": {"uri": editor.uri("a.pl")}, "position": {"line": 99, "character": 99}});
    assert_eq!(editor.request("textDocument/hover", far).get("result"), Some(&Value::Null));
    assert_eq!(editor.findings(), ["a.pl:0:13 wrong-argument-type"]);
}

#[test]
fn half_a_surrogate_pair_and_a_byte_order_mark_keep_their_width() {
    let project = folder(&[]);
    let mut editor = Editor::start(project.path());
    let document = json!({"uri": editor.uri("a.pl"), "text": "\u{feff}/* HALF \\ud800 */ main :- succ(a, _).\n"});
    let message = json!({"method": "textDocument/didOpen", "params": {"textDocument": document}});
    editor.send(&message.to_string().replace("HALF", r"\ud83d\ud83d\ude00"));
    assert_eq!(editor.findings(), ["a.pl:0:31 wrong-argument-type"]);
}
