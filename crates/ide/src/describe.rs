//! What is known of a predicate or a variable, for a hover.

use horntype_infer::Signature;
use horntype_program::{File, PredId};
use horntype_signatures::lookup;
use horntype_syntax::{Span, TokenKind, quote_atom};
use horntype_types::{Definitions, Names, Ty};

use crate::{FileView, Target, View};

/// Of a longer comment or type, only so many lines are shown.
const MOST_LINES: usize = 30;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Description {
    /// The type, followed by the definitions of the names in it.
    pub code: String,
    /// One plain sentence about where it comes from or how far it holds.
    pub remark: String,
    /// The comment above a predicate, as written.
    pub comment: String,
}

impl View<'_> {
    /// `name/2`, or `name//0` for a grammar rule.
    pub fn indicator(&self, id: PredId) -> String {
        let predicate = &self.program[id];
        match quote_atom(predicate.name.as_str()) {
            name if predicate.grammar && predicate.arity >= 2 => format!("{name}//{}", predicate.arity - 2),
            name => format!("{name}/{}", predicate.arity),
        }
    }

    pub(crate) fn signature(&self, id: PredId, names: &mut Names) -> Signature {
        Signature::new(&self.program[id], self.checker.success().summary(id), names)
    }

    pub fn describe(&self, target: Target) -> Description {
        let (name, arity, signature) = match target {
            Target::Defined(id) => return self.describe_defined(id),
            Target::Outside { name, arity, module } => {
                (quote_atom(name.as_str()), arity, module.and_then(|module| lookup(module, name, arity)))
            }
        };
        let Some(signature) = signature else {
            let remark = "Defined outside the project.".into();
            return Description { code: format!("{name}/{arity}"), remark, ..Description::default() };
        };
        let mut names = Names::new(&[]);
        let mut show = |row: &'static Vec<_>| {
            let types: Vec<_> = row.iter().map(|it| names.show(Definitions::default().evaluate(it), None)).collect();
            if types.is_empty() { name.to_string() } else { format!("{name}({})", types.join(", ")) }
        };
        let mut lines: Vec<String> = signature.rows.iter().map(&mut show).collect();
        lines.dedup();
        lines.extend(lines.is_empty().then(|| format!("% {name}/{arity} never succeeds")));
        let remark = match signature.module.as_str() {
            "system" => "Built in.".into(),
            module => format!("From the library module {module}."),
        };
        Description { code: code(lines.join("\n"), names.take_definitions()), remark, ..Description::default() }
    }

    fn describe_defined(&self, id: PredId) -> Description {
        let (predicate, signature) = (&self.program[id], self.signature(id, &mut self.names()));
        let head = signature.head().unwrap_or_else(|| format!("% {} never succeeds", self.indicator(id)));
        let caveat = match () {
            () if predicate.open => " It may have clauses elsewhere.",
            () if self.checker.success().summary(id).given_up => " It is too large to analyse in full.",
            () => "",
        };
        let module = quote_atom(self.program[predicate.module].name.as_str());
        let comment = self.comment_of(id).map(|(file, span)| shortened(file.source.slice(span)));
        Description {
            code: code(head, signature.definitions),
            remark: format!("{} in the module {module}.{caveat}", self.indicator(id)),
            comment: comment.unwrap_or_default(),
        }
    }

    /// The comment that holds its PlDoc header, or else the one just above its first clause.
    fn comment_of(&self, id: PredId) -> Option<(&File, Span)> {
        let predicate = &self.program[id];
        let Some(header) = predicate.docs.first() else {
            let clause = predicate.clauses.first()?;
            let file = &self.program[clause.file?];
            return Some((file, comment_above(file, clause.span.start)?));
        };
        let file = &self.program[header.file];
        let mut comments = file.comments[file.comments.partition_point(|it| it.end <= header.span.start)..].iter();
        let mut whole = *comments.next()?;
        for &next in comments {
            if !is_adjacent(file, whole.end, next.start) {
                break;
            }
            whole = whole.to(next);
        }
        Some((file, whole))
    }
}

/// The comments on lines of their own that end just above `offset`.
pub(crate) fn comment_above(file: &File, offset: u32) -> Option<Span> {
    let mut whole: Option<Span> = None;
    for &comment in file.comments[..file.comments.partition_point(|it| it.start < offset)].iter().rev() {
        let starts_line = file.source.line_starts().binary_search(&comment.start).is_ok();
        if !starts_line || !is_adjacent(file, comment.end, whole.map_or(offset, |it| it.start)) {
            break;
        }
        whole = Some(whole.map_or(comment, |whole| whole.to(comment)));
    }
    whole
}

fn is_adjacent(file: &File, end: u32, start: u32) -> bool {
    matches!(file.source.slice(Span { start: end, end: start }).trim_matches([' ', '\t']), "\n" | "\r\n")
}

fn code(first: String, definitions: Vec<String>) -> String {
    shortened(&[vec![first], definitions].concat().join("\n"))
}

fn shortened(text: &str) -> String {
    let mut lines: Vec<&str> = text.lines().take(MOST_LINES + 1).collect();
    lines.get_mut(MOST_LINES).into_iter().for_each(|last| *last = "% …");
    lines.join("\n")
}

impl FileView<'_> {
    /// The predicate or variable at the cursor, and its span.
    pub fn hover(&self, offset: u32) -> Option<(Span, Description)> {
        if let Some(mention) = self.mention_at(offset) {
            return Some((mention.span, self.view.describe(mention.target)));
        }
        let span = self.outline.word_at(offset).filter(|word| word.kind == TokenKind::Variable)?.span;
        let (_, ty) = self.variable_types().into_iter().find(|&(other, _)| other == span)?;
        Some((span, self.describe_variable(span, ty)))
    }

    /// The type of each occurrence of a variable once its goal has succeeded, or for one in a head, its clause.
    pub fn variable_types(&self) -> Vec<(Span, Ty)> {
        self.view.checker.variable_types(self.view.program, self.id)
    }

    pub fn describe_variable(&self, span: Span, ty: Ty) -> Description {
        let (name, mut names) = (self.source.slice(span), self.view.names());
        let typed = format!("{name}: {}", names.show(ty, Some(name)));
        Description { code: code(typed, names.take_definitions()), ..Description::default() }
    }
}
