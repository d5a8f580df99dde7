//! Narrows a failed goal down to the one term that does not fit, and words what was expected there.

use horntype_diagnostics::{Diagnostic, counted};
use horntype_program::{Callee, Clause, GoalKind, nearest};
use horntype_success::{Builtin, Failure, Row, Summary};
use horntype_syntax::{Atom, Span, Term, TermKind, atom, quote_atom};
use horntype_types::{Constant, Kinds, Ty};

use crate::context::Context;

const GREATEST_DEPTH: usize = 24;

/// A term, and two types for it that have nothing in common.
#[derive(Clone, Copy)]
pub(crate) struct Mismatch<'p> {
    pub argument: usize,
    pub term: &'p Term,
    pub found: Ty,
    pub expected: Ty,
    /// The types are those of a part of the term, under this functor.
    pub inside: Option<(Atom, usize, usize)>,
    /// `expected` holds only with the other arguments as they are.
    pub given_others: bool,
}

impl<'p> Mismatch<'p> {
    pub fn new(argument: usize, term: &'p Term, found: Ty, expected: Ty) -> Self {
        let mut at = Self { argument, term, found, expected, inside: None, given_others: false };
        for _ in 0..GREATEST_DEPTH {
            let [branch] = &at.found.alternatives().branches[..] else { break };
            // That arithmetic takes a list of one character explains nothing.
            if at.expected.is_arithmetic() && branch.is(atom!("[|]"), 2) {
                break;
            }
            let Some(wanted) = at.expected.alternatives().branch(branch.name, branch.args.len()) else { break };
            let Some(part) = branch.args.iter().zip(&wanted.args).position(|(has, wants)| !has.overlaps(*wants)) else {
                break;
            };
            match &at.term.kind {
                TermKind::Compound(_, args) if at.inside.is_none() && args.len() == branch.args.len() => {
                    at.term = &args[part]
                }
                _ if at.found.has_leaves() => break,
                _ => at.inside = Some((branch.name, branch.args.len(), part)),
            }
            (at.found, at.expected) = (branch.args[part], wanted.args[part]);
        }
        at
    }

    pub fn of(context: &Context<'p>, failure: &Failure<'p>) -> Option<Self> {
        let found = &failure.found;
        match &failure.goal.kind {
            GoalKind::Unify(left, right) => Self::of_unification(left, right, found[0], found[1]),
            GoalKind::Collect(collect) => Some(Self::new(0, &collect.result, found[0], found[1])),
            GoalKind::Call(call) => match call.callee {
                Callee::Builtin(signature) if signature.name.as_str() == "==" => {
                    Self::of_unification(&call.args[0], &call.args[1], found[0], found[1])
                }
                Callee::Builtin(signature) => {
                    let builtin = Builtin::of(signature);
                    Self::of_call(&call.args, found, &builtin.expects(&call.args), &builtin.summary)
                }
                Callee::Defined(callee) => {
                    let summary = context.success.summary(callee);
                    Self::of_call(&call.args, found, summary.arguments.as_ref()?, summary)
                }
                Callee::Unknown | Callee::Undefined => None,
            },
            _ => None,
        }
    }

    /// The written side is blamed, since the variable's side has its own history.
    fn of_unification(left: &'p Term, right: &'p Term, left_type: Ty, right_type: Ty) -> Option<Self> {
        (!left_type.overlaps(right_type)).then(|| match right.as_var().is_some() && left.as_var().is_none() {
            true => Self::new(0, left, left_type, right_type),
            false => Self::new(1, right, right_type, left_type),
        })
    }

    fn of_call(terms: &'p [Term], found: &Row, expected: &[Ty], summary: &Summary) -> Option<Self> {
        if let Some(at) = found.iter().zip(expected).position(|(has, wants)| !has.overlaps(*wants)) {
            return Some(Self::new(at, &terms[at], found[at], expected[at]));
        }
        (0..found.len()).rev().find_map(|at| {
            let mut relaxed = found.clone();
            relaxed[at] = Ty::ANY;
            let expected = Some(summary.answers(&relaxed)?[at]).filter(|it| !it.overlaps(found[at]))?;
            Some(Self { given_others: true, ..Self::new(at, &terms[at], found[at], expected) })
        })
    }

    /// Where to point: the term, unless the user did not write it inside `goal`.
    pub fn span(&self, goal: Span) -> Span {
        if goal.contains(self.term.span) && !self.term.span.range().is_empty() { self.term.span } else { goal }
    }

    pub fn variable(&self, clause: &Clause) -> Option<Atom> {
        clause.variables[self.term.as_var()?.0 as usize]
    }

    pub fn label(&self, context: &Context<'_>, clause: &Clause) -> String {
        let (expected, found) = (context.names.describe(self.expected), context.names.describe(self.found));
        let place = match self.inside {
            None => String::new(),
            Some((name, 2, part)) if name == atom!("[|]") => [" as an item", " after the `|`"][part].into(),
            Some((name, arity, part)) => {
                format!(" as argument {} of `{}/{arity}`", part + 1, quote_atom(name.as_str()))
            }
        };
        match self.variable(clause) {
            None if self.inside.is_none()
                && self.expected == Ty::nil()
                && self.term.as_cons().is_some()
                && !context.source(clause).slice(self.term.span).starts_with(['[', '`', '"']) =>
            {
                "expected the list to end before this".into()
            }
            Some(name) if self.inside.is_none() => format!("expected {expected}, but `{name}` is {found}"),
            Some(name) => format!("expected {expected}{place}, but `{name}` has {found} there"),
            None => format!("expected {expected}{place}, found {found}"),
        }
    }

    /// The name that the term was perhaps meant to have.
    pub fn near_name(&self) -> Option<&'static str> {
        let (name, args) = self.term.as_callable().filter(|_| self.inside.is_none())?;
        let atoms = self.expected.alternatives().constants.iter().filter_map(|constant| match constant {
            Constant::Atom(name) if args.is_empty() => Some(name.as_str()),
            _ => None,
        });
        let functors = self.expected.alternatives().branches.iter().filter(|branch| branch.args.len() == args.len());
        nearest(name.as_str(), atoms.chain(functors.map(|branch| branch.name.as_str())))
    }

    /// Whether the two types have a functor that differs only in spelling or in its number of arguments.
    pub fn is_near_miss(&self) -> bool {
        let names = |ty: Ty| {
            let atoms = ty
                .alternatives()
                .constants
                .iter()
                .filter_map(|it| if let Constant::Atom(name) = it { Some(*name) } else { None });
            atoms.chain(ty.alternatives().branches.iter().map(|branch| branch.name))
        };
        self.near_name().is_some() || names(self.found).any(|name| names(self.expected).any(|other| other == name))
    }

    /// Whether one type has only lists with items, and the other no list at all.
    pub fn sets_list_against_other(&self) -> bool {
        let has_items = |ty: Ty| ty.cell().is_some() && ty.branches.len() == 1;
        let has_no_list = |ty: Ty| ty.cell().is_none() && !ty.overlaps(Ty::nil());
        has_items(self.found) && has_no_list(self.expected) || has_items(self.expected) && has_no_list(self.found)
    }

    /// Whether the term is a code, a character or a string, where all that comes is another of these.
    pub fn confuses_kinds_of_text(&self) -> bool {
        let written = match &self.term.kind {
            TermKind::String(_) => Kinds::STRING,
            TermKind::Atom(_) => Kinds::ATOM,
            TermKind::Integer(32..127) => Kinds::INTEGER,
            _ => return false,
        };
        [Kinds::STRING, Kinds::ATOM, Kinds::INTEGER]
            .into_iter()
            .any(|kind| kind != written && self.expected == Ty::of_kinds(kind))
    }

    /// Adds a help, and a fix where there is one, for the slips that the two types give away.
    pub fn suggest(&self, context: &Context<'_>, clause: &Clause, found: Diagnostic) -> Diagnostic {
        let (term, expected) = (self.term, self.expected);
        let text = context.source(clause).slice(term.span);
        let name = term.as_callable().map(|(name, _)| name.as_str()).filter(|name| text.starts_with(name));
        if let (Some(name), Some(meant)) = (name, self.near_name()) {
            let start = term.span.start as usize;
            let meant = quote_atom(meant);
            return found.help(format!("did you mean `{meant}`?")).fix(Span::new(start, start + name.len()), meant);
        }
        let is_capitalised =
            |it: &&Atom| name.is_some_and(|name| term.as_atom().is_some() && it.as_str().eq_ignore_ascii_case(name));
        if let Some(variable) = clause.variables.iter().flatten().find(is_capitalised) {
            return found.help(format!("did you mean the variable `{variable}`?")).fix(term.span, variable.as_str());
        }
        let wanted = expected.branches.iter().find(|branch| Some(branch.name.as_str()) == name);
        let item = expected.cell().map(|(item, _)| item).filter(|_| self.inside.is_none());
        let help = match (&term.kind, wanted, item) {
            (_, Some(wanted), _) if wanted.args.len() != term.children().len() => {
                let count = counted(wanted.args.len(), "argument");
                format!("`{}` has {count} there, and {} here", wanted.name, term.children().len())
            }
            (TermKind::String(_), _, Some(item)) if item.admits(Constant::Integer(97)) => {
                "text in double quotes is a string; write a list of codes in back quotes".into()
            }
            (TermKind::String(content), ..) if expected.admits(Constant::Atom(Atom::new(content))) => {
                format!("text in double quotes is a string; the atom is `{}`", quote_atom(content))
            }
            (TermKind::Atom(name), ..) if expected.kinds.contains(Kinds::STRING) && !expected.is_arithmetic() => {
                format!("this is an atom; the string is `\"{name}\"`")
            }
            (_, _, Some(item)) if self.found == Ty::of_kinds(Kinds::STRING) && !item.overlaps(self.found) => {
                "a string is no list; `string_codes/2` and `string_chars/2` make one of it".into()
            }
            _ if expected.is_arithmetic() && term.as_cons().is_some() => {
                "`is` computes numbers; `=` builds a list".into()
            }
            (TermKind::Compound(name, _), None, _)
                if expected.is_arithmetic() && name.as_str().starts_with(char::is_alphabetic) =>
            {
                "a predicate returns no value; call it first, with one more argument for the result".into()
            }
            _ if is_arithmetic(term) && expected.touched_kinds().overlaps(Kinds::NUMBER) => {
                "an expression is only a term until it stands to the right of `is`".into()
            }
            _ => return found,
        };
        found.help(help)
    }
}

fn is_arithmetic(term: &Term) -> bool {
    matches!(term.view(), Some(("+" | "-" | "*" | "/" | "//" | "mod", [_, _])))
}
