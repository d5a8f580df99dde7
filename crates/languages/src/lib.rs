//! Three small languages, each a parser and a rule file: the lecture's ML, lambda-sub and FOL.
//!
//! The rule files decide every type. The code here reads source text, gives each term its span as any user's parser
//! would, and words the engine's answers and conflicts in the language's own terms.
//!
//! ```
//! use std::sync::Arc;
//!
//! use horntype_languages::ml;
//! use horntype_syntax::Source;
//!
//! let program = ml::Program::parse(Arc::new(Source::new("apply.ml", "proc (f) (f 11)")))?;
//! assert_eq!(program.infer(&ml::Options::default())?, "(int -> 'a) -> 'a");
//! # Ok::<(), horntype_languages::Fault>(())
//! ```

pub mod fol;
pub mod lambda_sub;
pub mod ml;
mod tokens;
mod types;

use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_rules::{Constraint, DEFAULT_MAX_MEMORY, DEFAULT_MAX_STEPS, Goal, Query, Rules};
use horntype_syntax::{Atom, Source, Span, Term, TermKind, VarId};

/// Why there is no result.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    /// The program is at fault.
    #[error("{}", .0.message)]
    Program(Box<Diagnostic>),
    /// A limit was passed, so nothing is known of the program.
    #[error("{0}")]
    Limit(String),
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Program(Box::new(diagnostic))
    }
}

/// The bundled rules are sound Prolog, so only a limit can stop them.
impl From<horntype_rules::Error> for Fault {
    fn from(error: horntype_rules::Error) -> Self {
        // Which rule was busiest, and where it stands, is nothing to the author of the program.
        let is_in_rules = error.help.is_some();
        Self::Limit(if is_in_rules { error.message.split(',').take(1).collect() } else { error.to_string() })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub steps: u64,
    pub bytes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: DEFAULT_MAX_STEPS, bytes: DEFAULT_MAX_MEMORY }
    }
}

impl Limits {
    fn query<'a>(self, rules: &'a Rules, goal: &'a Goal) -> Query<'a> {
        rules.query(goal).max_steps(self.steps).max_memory(self.bytes)
    }
}

fn node<const N: usize>(span: Span, name: &str, arguments: [Term; N]) -> Term {
    if N == 0 {
        Term::new(span, TermKind::Atom(Atom::new(name)))
    } else {
        Term::compound(span, Atom::new(name), arguments)
    }
}

/// A term that stands nowhere in the source.
fn unplaced<const N: usize>(name: &str, arguments: [Term; N]) -> Term {
    node(Span::default(), name, arguments)
}

fn variable(number: u32) -> Term {
    Term::new(Span::default(), TermKind::Var(VarId(number)))
}

fn list(items: Vec<Term>) -> Term {
    let nil = Term::new(Span::default(), TermKind::Nil);
    items.into_iter().rev().fold(nil, |rest, item| Term::cons(Span::default(), item, rest))
}

/// `program(Arguments..., Result)`, where the result is variable 0.
fn goal(source: &Arc<Source>, arguments: impl IntoIterator<Item = Term>) -> Goal {
    let term = Term::compound(Span::default(), Atom::new("program"), arguments.into_iter().chain([variable(0)]));
    Goal::new(term, vec![Atom::new("Result")]).with_sources(vec![Arc::clone(source)])
}

fn span_of(constraint: &Constraint) -> Span {
    constraint.at.as_ref().map_or(Span::default(), |at| at.span)
}

fn error(rule: &'static str, source: &Arc<Source>, span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(rule, Severity::Error, source, span, message)
}

/// The error for a failed premise, if it is about a variable that nothing binds.
fn unbound_variable(source: &Arc<Source>, failed: &Constraint) -> Option<Diagnostic> {
    let is_lookup = matches!(failed.goal.view(), Some(("get_assoc" | "memberchk", _)));
    let ("var", [name]) = failed.subject.as_ref().filter(|_| is_lookup)?.view()? else { return None };
    let message = format!("there is no variable `{}` here", name.as_atom()?);
    Some(error("unbound-variable", source, span_of(failed), message).label("not in scope"))
}
