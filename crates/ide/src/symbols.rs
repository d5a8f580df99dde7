//! The predicates of a file or a project as a list, and their signatures as hints in the text.

use horntype_program::{Clause, FileId, PredId};
use horntype_syntax::Span;

use crate::{FileView, Place, View};

/// The characters of a hint.
const LONGEST_HINT: usize = 80;

/// A run of clauses of one predicate.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub predicate: PredId,
    /// `name/arity`.
    pub name: String,
    /// From its first clause to its last.
    pub whole: Span,
    pub head: Span,
}

impl View<'_> {
    /// In order. A predicate whose clauses do not stand together has several.
    pub fn symbols(&self, file: FileId) -> Vec<Symbol> {
        let mut clauses: Vec<(PredId, &Clause)> = self.written_clauses(file).collect();
        clauses.sort_by_key(|&(_, clause)| clause.span.start);
        // An inclusion or an expansion may make several clauses of one text.
        clauses.dedup_by_key(|(_, clause)| clause.span.start);
        let symbol = |run: &[(PredId, &Clause)]| {
            let ((predicate, first), (_, last)) = (run[0], run[run.len() - 1]);
            let whole = first.span.to(last.span).to(first.head_span);
            Symbol { predicate, name: self.indicator(predicate), whole, head: first.head_span }
        };
        clauses.chunk_by(|one, other| one.0 == other.0).map(symbol).collect()
    }

    /// The predicates of the checked files whose names hold the query's characters in order, each with its head.
    pub fn search(&self, query: &str) -> Vec<(String, Place)> {
        let query = query.to_lowercase();
        let matches = |name: &str| {
            let mut letters = name.chars().flat_map(char::to_lowercase);
            query.chars().all(|wanted| letters.any(|letter| letter == wanted))
        };
        let files = self.file_ids().filter(|&file| self.program[file].checked);
        let all = files.flat_map(|file| self.symbols(file).into_iter().map(move |symbol| (file, symbol)));
        all.filter(|(_, it)| matches(&it.name)).map(|(file, it)| (it.name, self.place(file, it.head))).collect()
    }

    /// The signature on one short line, unless it says nothing.
    pub fn brief_signature(&self, id: PredId) -> Option<String> {
        let signature = self.signature(id, &mut self.names());
        if signature.arguments.as_ref().is_some_and(|types| types.iter().all(|ty| ty == "any")) {
            return None;
        }
        let head = signature.head().unwrap_or_else(|| "never succeeds".into());
        Some(
            head.char_indices().nth(LONGEST_HINT).map_or_else(|| head.clone(), |(cut, _)| format!("{}…", &head[..cut])),
        )
    }
}

impl FileView<'_> {
    /// For each predicate that starts in the range, its signature and the end of the code on the line of its head.
    pub fn hints(&self, range: Span) -> Vec<(u32, PredId, String)> {
        let hint = |symbol: Symbol| {
            let line_end = self.source.line_starts().get(self.source.line(symbol.head.end)).copied();
            let rest = Span { start: symbol.head.start, end: line_end.unwrap_or(u32::MAX) };
            let at = self.outline.within(rest).last()?.span.end;
            let is_first = self.view.program[symbol.predicate].clauses[0].head_span == symbol.head;
            (is_first && (range.start..=range.end).contains(&at)).then_some(())?;
            Some((at, symbol.predicate, self.view.brief_signature(symbol.predicate)?))
        };
        self.view.symbols(self.id).into_iter().filter_map(hint).collect()
    }
}
