//! The tokens of a file that get a colour or a hover.

use horntype_ide::{Description, Role, Symbol, Target, View};
use horntype_program::FileId;
use horntype_syntax::{Span, TokenKind, tokens};
use rustc_hash::{FxHashMap, FxHashSet};

/// In the order of `KINDS` in `source.js`.
#[derive(Clone, Copy)]
enum Kind {
    Comment,
    Text,
    Number,
    Variable,
    Call,
    Head,
}

pub struct Marked {
    /// Each with the index of its tip.
    marks: Vec<(Span, Kind, Option<usize>)>,
    pub tips: Vec<(Description, Option<Target>)>,
    /// Each with its signature.
    pub predicates: Vec<(Symbol, String)>,
}

impl Marked {
    pub fn new(view: &View<'_>, id: FileId) -> Self {
        let file = view.file(id);
        let (types, mut tips, mut marks) = (file.variable_types(), vec![], vec![]);
        let (mut of_variable, mut of_target) = (FxHashMap::default(), FxHashMap::default());
        let mut add = |description, target| {
            tips.push((description, target));
            tips.len() - 1
        };
        for token in tokens(file.source.text()) {
            let span = token.span;
            let (kind, tip) = match token.kind {
                TokenKind::Comment => (Kind::Comment, None),
                TokenKind::Text => (Kind::Text, None),
                TokenKind::Number => (Kind::Number, None),
                TokenKind::Variable => {
                    let ty = types.binary_search_by_key(&span, |&(span, _)| span).ok().map(|at| types[at].1);
                    let tip = |ty| {
                        let known = of_variable.entry((file.source.slice(span), ty));
                        *known.or_insert_with(|| add(file.describe_variable(span, ty), None))
                    };
                    (Kind::Variable, ty.map(tip))
                }
                TokenKind::Name(_) => match file.mention(span) {
                    Some(mention) => {
                        let known = of_target.entry(mention.target);
                        let tip = *known.or_insert_with(|| add(view.describe(mention.target), Some(mention.target)));
                        (if mention.role == Role::Head { Kind::Head } else { Kind::Call }, Some(tip))
                    }
                    None if file.source.slice(span).starts_with('\'') => (Kind::Text, None),
                    None => continue,
                },
                TokenKind::Punctuation | TokenKind::FullStop => continue,
            };
            marks.push((span, kind, tip));
        }
        let mut seen = FxHashSet::default();
        let firsts = view.symbols(id).into_iter().filter(|symbol| seen.insert(symbol.predicate));
        let predicates = firsts.map(|symbol| {
            let target = Target::Defined(symbol.predicate);
            let code = of_target.get(&target).map_or_else(|| view.describe(target).code, |&at| tips[at].0.code.clone());
            (symbol, code.lines().next().unwrap_or_default().to_owned())
        });
        Self { predicates: predicates.collect(), marks, tips }
    }

    /// Four numbers for each mark: the UTF-16 units since the last, its length, its kind, and its tip from 1 or else 0.
    /// `tips` has the page's number for each of the file's.
    pub fn encode(&self, text: &str, tips: &[usize]) -> Vec<usize> {
        let units =
            |start: u32, end: u32| text.get(start as usize..end as usize).map_or(0, |it| it.encode_utf16().count());
        let (mut numbers, mut last) = (vec![], 0);
        for &(span, kind, tip) in &self.marks {
            numbers.extend([
                units(last, span.start),
                units(span.start, span.end),
                kind as usize,
                tip.map_or(0, |at| tips[at] + 1),
            ]);
            last = span.end;
        }
        numbers
    }
}
