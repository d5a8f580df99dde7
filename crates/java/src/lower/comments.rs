//! Comments that begin with `#`, which hold the annotations that Java has no syntax for.

use horntype_syntax::Span;

use crate::parse::{File, Node};

#[derive(Clone, Copy)]
pub(super) struct Comment<'a> {
    pub span: Span,
    /// What follows the `#`.
    pub text: &'a str,
    /// Something has read it.
    is_claimed: bool,
}

pub(super) struct Comments<'a> {
    file: &'a File,
    /// In order.
    annotations: Vec<Comment<'a>>,
}

/// The text of an annotation. Editors' and preprocessors' `//#region` and `//#if` are none.
fn annotation(comment: &str) -> Option<&str> {
    let block = comment.strip_prefix("/*#").and_then(|rest| rest.strip_suffix("*/"));
    let line = || comment.strip_prefix("//#").filter(|rest| rest.starts_with(' '));
    let text = block.or_else(line)?.trim();
    text.starts_with(|first: char| first.is_ascii_lowercase() || "<{".contains(first)).then_some(text)
}

impl<'a> Comments<'a> {
    pub fn new(file: &'a File) -> Self {
        let read = |&span| Some(Comment { span, text: annotation(file.source.slice(span))?, is_claimed: false });
        Self { file, annotations: file.comments.iter().filter_map(read).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.annotations.is_empty()
    }

    fn gap(&self, start: u32, end: u32) -> &'a str {
        self.file.source.slice(Span { start, end })
    }

    /// From the comments that lead up to `node`, to `until`; without that, to the comments that end its last line.
    pub fn header(&self, node: Node, until: Option<Node>) -> Span {
        let start = if self.is_empty() { node.start() } else { self.lead_up(node.start()) };
        Span { start, end: until.map_or_else(|| self.line_end(node.span().end), Node::start) }
    }

    fn lead_up(&self, mut start: u32) -> u32 {
        let comments = &self.file.comments;
        for comment in comments[..comments.partition_point(|comment| comment.start < start)].iter().rev() {
            if !self.gap(comment.end, start).trim_start().is_empty() || self.trails_code(*comment) {
                break;
            }
            start = comment.start;
        }
        start
    }

    /// Whether it ends a line on which a declaration or a statement ends.
    fn trails_code(&self, comment: Span) -> bool {
        let before = self.gap(0, comment.start).trim_end_matches([' ', '\t']);
        before.ends_with([';', '}']) && self.ends_line(comment.end)
    }

    fn ends_line(&self, offset: u32) -> bool {
        let rest = self.file.source.text()[offset as usize..].trim_start_matches([' ', '\t']);
        rest.is_empty() || rest.starts_with('\n') || rest.starts_with("//")
    }

    fn line_end(&self, end: u32) -> u32 {
        let next = self.annotations.get(self.annotations.partition_point(|comment| comment.span.start < end));
        let follows = |comment: &&Comment| self.gap(end, comment.span.start).trim_start_matches([' ', '\t']).is_empty();
        next.filter(follows).filter(|comment| self.ends_line(comment.span.end)).map_or(end, |comment| comment.span.end)
    }

    /// The stretch with the comments that directly follow it.
    pub fn with_following(&self, stretch: Span) -> Span {
        let next = self.annotations.get(self.annotations.partition_point(|comment| comment.span.start < stretch.end));
        let follows = |comment: &&Comment| self.gap(stretch.end, comment.span.start).trim_start().is_empty();
        next.filter(follows).map_or(stretch, |comment| stretch.to(comment.span))
    }

    /// The annotations in a stretch that `is_wanted` accepts.
    pub fn claim(&mut self, stretch: Span, is_wanted: impl Fn(&str) -> bool) -> Vec<Comment<'a>> {
        let first = self.annotations.partition_point(|comment| comment.span.start < stretch.start);
        let within = self.annotations[first..].iter_mut().take_while(|comment| comment.span.end <= stretch.end);
        let claim = |comment: &mut Comment<'a>| {
            comment.is_claimed = true;
            *comment
        };
        within.filter(|comment| is_wanted(comment.text)).map(claim).collect()
    }

    pub fn unclaimed(&self) -> Vec<Comment<'a>> {
        self.annotations.iter().filter(|comment| !comment.is_claimed).copied().collect()
    }
}

/// The texts of the annotations in a stretch of any file.
pub(super) fn annotations_within(file: &File, stretch: Span) -> impl Iterator<Item = &str> {
    let later = &file.comments[file.comments.partition_point(|comment| comment.start < stretch.start)..];
    let within = later.iter().take_while(move |comment| comment.end <= stretch.end);
    within.filter_map(|&comment| annotation(file.source.slice(comment)))
}
