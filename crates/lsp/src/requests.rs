//! The questions that the server answers.

use horntype_ide::{Action, FileView, Symbol, Target, View, Workspace};
use horntype_syntax::Span;
use lsp_server::ErrorCode;
use serde_json::{Value, json};

use crate::convert;
use crate::lines::Lines;
use crate::protocol::{Abilities, Question};
use crate::uris::Uris;

const FUNCTION: u8 = 12;
const TYPE_HINT: u8 = 1;
const INCREMENTAL: u8 = 2;
/// An editor asks again as the query grows.
const MOST_SYMBOLS: usize = 500;

pub type Refusal = (ErrorCode, String);

pub fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {"openClose": true, "change": INCREMENTAL, "save": {"includeText": false}},
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "inlayHintProvider": true,
        "codeActionProvider": {"codeActionKinds": ["quickfix"]},
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
    })
}

pub struct Answers<'s> {
    pub workspace: &'s Workspace,
    pub uris: &'s Uris,
    pub abilities: &'s Abilities,
}

/// A question about one document.
struct Asked<'a> {
    answers: &'a Answers<'a>,
    question: Question,
    view: &'a View<'a>,
    file: FileView<'a>,
    lines: Lines<'a>,
}

impl Answers<'_> {
    pub fn answer(&self, method: &str, params: Value) -> Result<Value, Refusal> {
        let answer: fn(&Asked<'_>) -> Option<Value> = match method {
            "textDocument/hover" => |asked| asked.hover(),
            "textDocument/definition" => |asked| asked.definition(),
            "textDocument/references" => |asked| asked.references(),
            "textDocument/documentHighlight" => |asked| asked.highlights(),
            "textDocument/documentSymbol" => |asked| Some(asked.symbols()),
            "textDocument/inlayHint" => |asked| Some(asked.hints()),
            "textDocument/codeAction" => |asked| Some(asked.actions()),
            "workspace/symbol" => return Ok(self.search(params["query"].as_str().unwrap_or_default())),
            _ => return Err((ErrorCode::MethodNotFound, format!("horntype does not answer {method}"))),
        };
        let question: Question =
            serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
        let path = self.uris.path(&question.text_document.uri);
        let Some(view) = &self.workspace.view_of(&path) else { return Ok(Value::Null) };
        let Some(file) = view.find(&path).map(|id| view.file(id)) else { return Ok(Value::Null) };
        let lines = Lines::new(file.source.text());
        Ok(answer(&Asked { answers: self, question, view, file, lines }).into())
    }

    fn search(&self, query: &str) -> Value {
        let mut found: Vec<_> = self.workspace.views().flat_map(|view| view.search(query)).collect();
        found.sort_by_key(|(name, _)| (!name.starts_with(query), !name.contains(query)));
        found.truncate(MOST_SYMBOLS);
        let (names, places): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let symbols = names.iter().zip(convert::locations(&places, self.uris));
        symbols.map(|(name, location)| json!({"name": name, "kind": FUNCTION, "location": location})).collect()
    }
}

impl Asked<'_> {
    fn offset(&self) -> Option<u32> {
        Some(self.lines.offset(self.question.position?) as u32)
    }

    fn span(&self) -> Span {
        self.question.range.map_or(Span { start: 0, end: u32::MAX }, |range| self.lines.span(range))
    }

    fn hover(&self) -> Option<Value> {
        let (span, description) = self.file.hover(self.offset()?)?;
        let contents = convert::markup(&description, self.answers.abilities.shows_markdown());
        Some(json!({"range": self.lines.range(span), "contents": contents}))
    }

    fn definition(&self) -> Option<Value> {
        Some(convert::locations(&self.file.definition(self.offset()?), self.answers.uris).into())
    }

    fn references(&self) -> Option<Value> {
        let with_definition = self.question.context.as_ref().and_then(|it| it.include_declaration).unwrap_or(true);
        Some(convert::locations(&self.file.references(self.offset()?, with_definition), self.answers.uris).into())
    }

    fn highlights(&self) -> Option<Value> {
        Some(
            self.file.highlights(self.offset()?).iter().map(|&span| json!({"range": self.lines.range(span)})).collect(),
        )
    }

    fn symbols(&self) -> Value {
        let is_nested = self.answers.abilities.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport");
        let symbol = |Symbol { predicate, name, whole, head }: Symbol| {
            let (range, head) = (self.lines.range(whole), self.lines.range(head));
            if !is_nested {
                let location = json!({"uri": self.question.text_document.uri, "range": range});
                return json!({"name": name, "kind": FUNCTION, "location": location});
            }
            let detail = self.view.brief_signature(predicate).unwrap_or_default();
            json!({"name": name, "kind": FUNCTION, "detail": detail, "range": range, "selectionRange": head})
        };
        self.view.symbols(self.file.id).into_iter().map(symbol).collect()
    }

    fn hints(&self) -> Value {
        let hint = |(at, predicate, label): (u32, _, String)| {
            let description = self.view.describe(Target::Defined(predicate));
            let tooltip = convert::markup(&description, self.answers.abilities.shows_markdown());
            let position = self.lines.position(at);
            json!({"position": position, "label": label, "kind": TYPE_HINT, "paddingLeft": true, "tooltip": tooltip})
        };
        self.file.hints(self.span()).into_iter().map(hint).collect()
    }

    fn actions(&self) -> Value {
        let only = self.question.context.as_ref().and_then(|it| it.only.as_ref());
        if only.is_some_and(|kinds| !kinds.iter().any(|kind| kind == "quickfix" || kind.is_empty())) {
            return json!([]);
        }
        let action = |Action { title, edit, finding, is_preferred }: Action| {
            let edit = json!({"range": self.lines.range(edit.span), "newText": edit.replacement});
            let answered = finding.iter().map(|found| convert::diagnostic(found, &self.lines, self.answers.uris));
            json!({
                "title": title,
                "kind": "quickfix",
                "isPreferred": is_preferred,
                "diagnostics": answered.collect::<Value>(),
                "edit": {"changes": {&self.question.text_document.uri: [edit]}},
            })
        };
        let findings = self.answers.workspace.findings(&self.view.program[self.file.id].path);
        self.file.actions(self.span(), findings).into_iter().map(action).collect()
    }
}
