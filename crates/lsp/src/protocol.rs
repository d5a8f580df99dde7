//! The parts of the protocol's parameters that the server reads.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    pub line: usize,
    pub character: usize,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

#[derive(Deserialize)]
pub struct Document {
    pub uri: String,
    pub version: Option<i64>,
    /// Only when it is opened.
    pub text: Option<String>,
}

/// Those of all notifications about one document.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DocumentEvent {
    pub text_document: Document,
    #[serde(default)]
    pub content_changes: Vec<Change>,
}

#[derive(Deserialize)]
pub struct Change {
    /// `None` for the whole text.
    pub range: Option<Range>,
    pub text: String,
}

/// Those of all requests about one document.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Question {
    pub text_document: Document,
    pub position: Option<Position>,
    pub range: Option<Range>,
    pub context: Option<Context>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Context {
    pub include_declaration: Option<bool>,
    /// The kinds of code action that are wanted.
    pub only: Option<Vec<String>>,
}

/// What the client can do.
#[derive(Default)]
pub struct Abilities(pub serde_json::Value);

impl Abilities {
    /// `path` leads to a flag, as in `/workspace/inlayHint/refreshSupport`.
    pub fn has(&self, path: &str) -> bool {
        self.0.pointer(path).is_some_and(|flag| flag == true)
    }

    pub fn shows_markdown(&self) -> bool {
        let formats = self.0.pointer("/textDocument/hover/contentFormat").and_then(|formats| formats.as_array());
        formats.is_none_or(|formats| formats.iter().any(|format| format == "markdown"))
    }
}
