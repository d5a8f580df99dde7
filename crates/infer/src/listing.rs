//! The formats `text` and `json`.

use std::fmt::Write;

use horntype_program::PredId;
use horntype_syntax::{Source, quote_atom};
use horntype_types::Names;
use serde_json::json;

use crate::{Inferred, Signature};

impl Inferred<'_> {
    pub(crate) fn source_of(&self, id: PredId) -> Option<&Source> {
        Some(&self.program[self.program[id].clauses.first()?.file?].source)
    }

    /// Each file's predicates under its name, if there are several files. `write` adds one predicate.
    pub(crate) fn by_file(&self, mut write: impl FnMut(&mut String, PredId, &mut Names)) -> String {
        let files = self
            .predicates
            .chunk_by(|&one, &other| self.program[one].clauses[0].file == self.program[other].clauses[0].file);
        let (mut text, has_several) = (String::new(), files.clone().nth(1).is_some());
        for members in files {
            if let Some(source) = self.source_of(members[0]).filter(|_| has_several) {
                let gap = if text.is_empty() { "" } else { "\n" };
                _ = writeln!(text, "{gap}% {}", source.path().display().to_string().escape_debug());
            }
            let mut names = Names::new(self.declared);
            members.iter().for_each(|&id| write(&mut text, id, &mut names));
        }
        text
    }

    pub fn text(&self) -> String {
        self.by_file(|text, id, names| {
            let (predicate, summary) = (&self.program[id], self.success.summary(id));
            let signature = Signature::new(predicate, summary, names);
            signature.definitions.iter().for_each(|definition| _ = writeln!(text, "{definition}"));
            let remark = match () {
                () if predicate.open => "  % may have clauses elsewhere",
                () if summary.given_up => "  % too large to analyse in full",
                () => "",
            };
            _ = match signature.head() {
                Some(head) => writeln!(text, "{head}.{remark}"),
                None => writeln!(text, "% {}/{} never succeeds", quote_atom(predicate.name.as_str()), predicate.arity),
            };
        })
    }

    pub fn json(&self) -> String {
        let (mut names, mut types) = (Names::new(self.declared), Vec::new());
        let describe = |&id: &PredId| {
            let (predicate, summary) = (&self.program[id], self.success.summary(id));
            let signature = Signature::new(predicate, summary, &mut names);
            types.extend(signature.definitions);
            let source = self.source_of(id);
            json!({
                "module": self.program[predicate.module].name.as_str(),
                "name": predicate.name.as_str(),
                "arity": predicate.arity,
                "file": source.map(|it| it.path().to_string_lossy()),
                "line": source.map(|it| it.line(predicate.clauses[0].span.start)),
                "arguments": signature.arguments,
                "open": predicate.open,
                "given_up": summary.given_up,
            })
        };
        let predicates: Vec<_> = self.predicates.iter().map(describe).collect();
        format!("{:#}\n", json!({"version": 1, "predicates": predicates, "types": types}))
    }
}
