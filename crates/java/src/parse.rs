//! One Java file as a syntax tree. Only this module names tree-sitter.
//!
//! A file is accepted whole or not at all: an analysis of half a class would draw wrong conclusions.

use std::ops::ControlFlow;
use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_syntax::{Source, Span};
use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

/// The largest file, in bytes.
pub const MAX_BYTES: usize = 16 << 20;
/// The deepest syntax tree.
pub const MAX_DEPTH: usize = 20_000;
/// The most [`SCOPES`] that may stand one inside the other. Code in them costs more for each that is around it.
const MAX_SCOPES: usize = 100;
const SCOPES: [&str; 8] = [
    "class_body",
    "interface_body",
    "enum_body",
    "annotation_type_body",
    "lambda_expression",
    "synchronized_statement",
    "try_statement",
    "try_with_resources_statement",
];
/// The rule of a diagnostic which says that a file is too large or too deep.
pub const LIMIT: &str = "limit";
/// How many of the parser's progress reports may pass during recovery from errors, which is slow.
const RECOVERY_BUDGET: usize = 300;

pub(crate) struct File {
    pub source: Arc<Source>,
    tree: Tree,
    /// In order.
    pub comments: Vec<Span>,
}

impl File {
    pub fn parse(source: &Arc<Source>) -> Result<Self, Box<Diagnostic>> {
        let source = &normalised(source);
        let error =
            |rule, span, message: String| Box::new(Diagnostic::new(rule, Severity::Error, source, span, message));
        if source.text().len() > MAX_BYTES {
            return Err(error(LIMIT, Span::default(), format!("this file is larger than {} MiB", MAX_BYTES >> 20)));
        }
        let tree = parse(source.text()).map_err(|offset| {
            let start = (0..=offset).rfind(|&at| source.text().is_char_boundary(at)).unwrap_or(0);
            error("syntax-error", Span::new(start, start), "this is not Java".to_owned())
        })?;
        let mut file = Self { source: Arc::clone(source), tree, comments: Vec::new() };
        if let Some((span, message)) = file.mistake() {
            return Err(error("syntax-error", span, message));
        }
        file.comments = file.find_comments().map_err(|(span, message)| error(LIMIT, span, message))?;
        Ok(file)
    }

    pub fn root(&self) -> Node<'_> {
        Node { raw: self.tree.root_node(), text: self.source.text() }
    }

    fn mistake(&self) -> Option<(Span, String)> {
        let mut node = self.root();
        if !node.raw.has_error() {
            // The grammar also takes statements outside classes.
            let is_stray = |part: &Node| {
                !part.kind().ends_with("_declaration")
                    || matches!(part.kind(), "method_declaration" | "local_variable_declaration")
            };
            let stray = node.children().into_iter().find(is_stray)?;
            return Some((stray.first_line(), "expected a class, an interface, an enum or a record".to_owned()));
        }
        while let Some(damaged) = node.tokens().into_iter().find(|part| part.raw.has_error()) {
            node = damaged;
        }
        if node.raw.is_missing() {
            let wanted = if node.raw.is_named() { "a name".to_owned() } else { format!("`{}`", node.kind()) };
            return Some((node.span(), format!("expected {wanted}")));
        }
        let is_stray = |c: char| !c.is_ascii_graphic() && !c.is_ascii_whitespace() && !c.is_alphanumeric();
        if let Some(stray) = node.text().chars().next().filter(|&first| is_stray(first)) {
            let span = Span { end: node.start() + stray.len_utf8() as u32, ..node.span() };
            return Some((span, format!("Java does not allow the character U+{:04X} here", u32::from(stray))));
        }
        let end = node.text.trim_end().len();
        Some(if node.span().end as usize >= end && node.text().contains('\n') {
            (node.first_line(), "this does not parse up to the end of the file: is a bracket left open?".to_owned())
        } else {
            (node.first_line(), "this is not Java 17".to_owned())
        })
    }

    /// The error is a place that lies too deep.
    fn find_comments(&self) -> Result<Vec<Span>, (Span, String)> {
        let (mut cursor, mut depth, mut comments) = (self.tree.walk(), 0, Vec::new());
        let mut open_scopes: Vec<Span> = Vec::new();
        loop {
            let node = Node { raw: cursor.node(), ..self.root() };
            let start = Span { end: node.start(), ..node.span() };
            if depth > MAX_DEPTH {
                return Err((start, format!("this code is nested more than {MAX_DEPTH} deep")));
            }
            if SCOPES.contains(&node.kind()) {
                open_scopes.retain(|scope| scope.contains(node.span()));
                open_scopes.push(node.span());
                if open_scopes.len() > MAX_SCOPES {
                    let what = "classes, lambdas, `try` and `synchronized`";
                    return Err((start, format!("{what} are nested more than {MAX_SCOPES} deep")));
                }
            }
            if node.raw.is_extra() {
                comments.push(node.span());
            }
            if cursor.goto_first_child() {
                depth += 1;
                continue;
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return Ok(comments);
                }
                depth -= 1;
            }
        }
    }
}

/// Java lets a lone carriage return end a line, and Ctrl-Z a file. The grammar knows neither.
fn normalised(source: &Arc<Source>) -> Arc<Source> {
    let text = source.text();
    if !text.contains('\r') && !text.ends_with('\u{1a}') {
        return Arc::clone(source);
    }
    let text = text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n");
    Arc::new(Source::new(source.path(), text))
}

/// The error is the offset at which the parser first lost its way, if it never found it again.
fn parse(text: &str) -> Result<Tree, usize> {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_java::LANGUAGE.into()).map_err(|_| 0usize)?;
    let (mut lost_at, mut spent) = (None, 0);
    let mut watch = |state: &ParseState| {
        if state.has_error() {
            lost_at.get_or_insert(state.current_byte_offset());
            spent += 1;
        }
        if spent > RECOVERY_BUDGET { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let options = ParseOptions::new().progress_callback(&mut watch);
    let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
    parser.parse_with_options(&mut read, None, Some(options)).ok_or(lost_at.unwrap_or(0))
}

/// A node of the syntax tree. Comments are never among its children.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    raw: tree_sitter::Node<'a>,
    text: &'a str,
}

impl<'a> Node<'a> {
    pub fn kind(self) -> &'a str {
        self.raw.kind()
    }

    pub fn text(self) -> &'a str {
        &self.text[self.raw.byte_range()]
    }

    pub fn span(self) -> Span {
        Span::new(self.raw.start_byte(), self.raw.end_byte())
    }

    pub fn start(self) -> u32 {
        self.span().start
    }

    fn first_line(self) -> Span {
        let start = self.raw.start_byte();
        Span::new(start, start + self.text().lines().next().map_or(0, str::len))
    }

    pub fn field(self, name: &str) -> Option<Self> {
        self.raw.child_by_field_name(name).map(|raw| Self { raw, ..self })
    }

    /// A field that the grammar requires. Files with a missing part are refused, so it is there.
    pub fn part(self, name: &str) -> Self {
        self.field(name).unwrap_or_else(|| unreachable!("a {} has a {name}", self.kind()))
    }

    pub fn fields(self, name: &str) -> Vec<Self> {
        let mut cursor = self.raw.walk();
        let found = self.raw.children_by_field_name(name, &mut cursor).filter(|raw| !raw.is_extra());
        found.map(|raw| Self { raw, ..self }).collect()
    }

    /// The children with keywords and punctuation.
    pub fn tokens(self) -> Vec<Self> {
        let mut cursor = self.raw.walk();
        let found = self.raw.children(&mut cursor).filter(|raw| !raw.is_extra() || raw.is_error());
        found.map(|raw| Self { raw, ..self }).collect()
    }

    pub fn children(self) -> Vec<Self> {
        let mut children = self.tokens();
        children.retain(|child| child.raw.is_named());
        children
    }

    pub fn child(self, kind: &str) -> Option<Self> {
        self.tokens().into_iter().find(|child| child.kind() == kind)
    }

    /// The first child, of a node that must have one.
    pub fn inner(self) -> Self {
        self.children().first().copied().unwrap_or_else(|| unreachable!("a {} has a child", self.kind()))
    }

    pub fn without_parentheses(mut self) -> Self {
        while self.kind() == "parenthesized_expression" {
            self = self.inner();
        }
        self
    }

    /// The identifiers of a name such as `java.util.List`.
    pub fn segments(mut self) -> Vec<&'a str> {
        let mut segments = Vec::new();
        while self.kind() == "scoped_identifier" {
            segments.push(self.part("name").text());
            self = self.part("scope");
        }
        segments.push(self.text());
        segments.reverse();
        segments
    }
}
