//! Which names in a file stand for predicates, and for which.
//!
//! The loader has resolved heads and calls. Names in declarations and in text that did not load are looked up here.

use horntype_program::{Call, Callee, Clause, GoalKind, Origin, PredId};
use horntype_syntax::{Atom, Span, Term, TokenKind};

use crate::outline::{Word, directive, extent};
use crate::resolve::Resolver;
use crate::{FileView, View};

/// Built-ins whose first argument is a clause or a head.
const DATABASE: [&str; 6] = ["assert", "asserta", "assertz", "clause", "retract", "retractall"];
/// How many arguments may be missing from a call whose bracket is still open.
const MOST_MISSING: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Defined(PredId),
    /// One of the system or of a library that was not read.
    Outside {
        name: Atom,
        arity: usize,
        /// That of its signature, if it has one.
        module: Option<Atom>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Head,
    /// In `dynamic`, `multifile` or `thread_local`, which make it exist without clauses.
    Declaration,
    /// A call, or a place in a list of exports or imports.
    Use,
}

#[derive(Clone, Copy, Debug)]
pub struct Mention {
    /// Of the name alone.
    pub span: Span,
    pub target: Target,
    pub role: Role,
}

impl View<'_> {
    pub fn functor(&self, target: Target) -> (Atom, usize) {
        match target {
            Target::Defined(id) => (self.program[id].name, self.program[id].arity),
            Target::Outside { name, arity, .. } => (name, arity),
        }
    }

    /// Each file's share of a multifile predicate has an id of its own, as has each inclusion of a file.
    pub(crate) fn is_same(&self, one: Target, other: Target) -> bool {
        let place = |clause: &Clause| (clause.file, clause.span);
        self.functor(one) == self.functor(other)
            && match (one, other) {
                (Target::Defined(one), Target::Defined(other)) if one != other => {
                    let (one, other) = (&self.program[one], &self.program[other]);
                    let starts = one.clauses.first().map(place).zip(other.clauses.first().map(place));
                    one.open && other.open && one.module == other.module || starts.is_some_and(|(a, b)| a == b)
                }
                _ => std::mem::discriminant(&one) == std::mem::discriminant(&other),
            }
    }

    fn target_of(&self, call: &Call) -> Option<Target> {
        let outside = |name, module| Some(Target::Outside { name, arity: call.args.len(), module });
        match call.callee {
            Callee::Defined(id) => match self.program[id].origin {
                Origin::Source => Some(Target::Defined(id)),
                Origin::Specialised { of: Some(original) } => Some(Target::Defined(original)),
                Origin::Specialised { of: None } => outside(call.name, None),
                Origin::Lambda | Origin::Directive | Origin::Test => None,
            },
            Callee::Builtin(signature) => outside(signature.name, Some(signature.module)),
            Callee::Unknown => outside(call.name, None),
            Callee::Undefined => None,
        }
    }
}

/// A name whose predicate is still to be found.
struct Loose {
    span: Span,
    name: Atom,
    arities: Vec<usize>,
    role: Role,
    /// It stands in text that did not load, so that any predicate of its name is a fair guess.
    is_guess: bool,
}

impl FileView<'_> {
    pub(crate) fn find_mentions(&self) -> Vec<Mention> {
        let (mut mentions, mut loose, mut loaded) = (vec![], vec![], vec![]);
        for (id, clause) in self.view.clauses(self.id) {
            let predicate = &self.view.program[id];
            loaded.push(clause.head_span.start);
            if predicate.origin == Origin::Source {
                let name = self.name_in(clause.head_span, predicate.name, &clause.head);
                mentions.extend(name.map(|span| Mention { span, target: Target::Defined(id), role: Role::Head }));
            }
            clause.body.walk(&mut |goal| {
                let GoalKind::Call(call) = &goal.kind else { return };
                let Some((span, target)) =
                    self.name_in(goal.span, call.name, &call.args).zip(self.view.target_of(call))
                else {
                    return;
                };
                mentions.push(Mention { span, target, role: Role::Use });
                loose.extend(self.stored_head(call));
            });
        }
        loaded.sort_unstable();
        for words in self.outline.sentences() {
            let whole = extent(words);
            let next = loaded.get(loaded.partition_point(|&start| start < whole.start));
            match directive(words) {
                Some(first) => self.declared_names(words, first, &mut loose),
                None if next.is_none_or(|&start| start >= whole.end) => guessed_names(words, &mut loose),
                None => {}
            }
        }
        let resolver = Resolver::new(self, &mentions);
        let resolve = |it: &Loose| {
            let target = it.arities.iter().find_map(|&arity| resolver.resolve(it.name, arity, it.span, it.is_guess))?;
            Some(Mention { span: it.span, target, role: it.role })
        };
        mentions.extend(loose.iter().filter_map(resolve));
        mentions.sort_by_key(|mention| mention.span);
        mentions.dedup_by_key(|mention| mention.span);
        mentions
    }

    /// Where a term has its name, which for an operator is not at its start.
    pub(crate) fn name_in(&self, term: Span, name: Atom, args: &[Term]) -> Option<Span> {
        // The arguments that a grammar or a closure adds borrow a span.
        let written = || args.iter().filter(|arg| arg.span != term && arg.as_var().is_none());
        let is_in_argument = |word: &Word| written().any(|arg| arg.span.contains(word.span));
        let mut words = self.outline.within(term).iter();
        words
            .find(|word| word.name() == Some(name) && (word.span.start == term.start || !is_in_argument(word)))
            .map(|word| word.span)
    }

    /// The `seen` of `assertz(seen(X))`.
    fn stored_head(&self, call: &Call) -> Option<Loose> {
        let mut term = call.args.first().filter(|_| DATABASE.contains(&call.name.as_str()))?;
        while let Some((":", [_, inner]) | (":-", [inner, _])) = term.view() {
            term = inner;
        }
        let (name, args) = term.as_callable()?;
        let span = self.name_in(term.span, name, args)?;
        Some(Loose { span, name, arities: vec![args.len()], role: Role::Use, is_guess: false })
    }

    /// Each `name/2` and `name//0` of a directive, and the heads that it declares.
    fn declared_names(&self, words: &[Word], first: &str, loose: &mut Vec<Loose>) {
        let role =
            if matches!(first, "dynamic" | "multifile" | "thread_local") { Role::Declaration } else { Role::Use };
        for (at, word) in words.iter().enumerate().skip(2) {
            let arity = match &words[at + 1..] {
                [slash, number, ..] if number.kind == TokenKind::Number && (slash.is("/") || slash.is("//")) => {
                    let written = self.source.slice(number.span).parse::<u16>().ok();
                    written.map(|arity| usize::from(arity) + if slash.is("//") { 2 } else { 0 })
                }
                _ => (matches!(first, "meta_predicate" | "table") && word.arguments > 0).then_some(word.arguments),
            };
            let new = |(name, arity)| Loose { span: word.span, name, arities: vec![arity], role, is_guess: false };
            loose.extend(word.name().zip(arity).map(new));
        }
    }

    /// That of the name with exactly this span.
    pub fn mention(&self, name: Span) -> Option<&Mention> {
        self.mentions.binary_search_by_key(&name, |mention| mention.span).ok().map(|at| &self.mentions[at])
    }

    pub(crate) fn mention_at(&self, offset: u32) -> Option<&Mention> {
        self.mention(self.outline.word_at(offset)?.span)
    }
}

fn guessed_names(words: &[Word], loose: &mut Vec<Loose>) {
    let is_grammar = words.iter().any(|word| word.is("-->"));
    for word in words {
        let Some(name) = word.name().filter(|name| name.as_str().starts_with(char::is_alphabetic)) else { continue };
        let arities = match word.arguments {
            least if word.is_unclosed => (least..least + MOST_MISSING).collect(),
            exact if is_grammar => vec![exact + 2, exact],
            exact => vec![exact],
        };
        loose.push(Loose { span: word.span, name, arities, role: Role::Use, is_guess: true });
    }
}
