//! What a query gives: an answer, or the reasons why there is none.

use std::fmt;

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_syntax::{Atom, Operators, Term, VarId};

use crate::Location;
use crate::print::{Printer, share};

/// How many constraints of a conflict a diagnostic shows.
const MAX_SHOWN: usize = 12;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    pub answer: Option<Answer>,
    /// Why there is no answer. Under `Query::all_conflicts`, what was given up to get one.
    pub conflicts: Vec<Conflict>,
    /// The solvers that were needed.
    pub solvers: Vec<Solver>,
    pub statistics: Statistics,
}

#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    pub steps: u64,
    pub constraints: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Solver {
    Unification,
    Subtyping,
    Datalog,
    Propagation,
    Sat,
    /// The delayed goals were simply run, since no other solver fits them.
    Search,
}

impl fmt::Display for Solver {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Unification => "unification",
            Self::Subtyping => "structural subtyping",
            Self::Datalog => "Datalog",
            Self::Propagation => "propagation",
            Self::Sat => "SAT",
            Self::Search => "depth-first search",
        })
    }
}

/// Values for the goal's named variables. It displays as one `Name = Value.` a line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    pub bindings: Vec<(Atom, Term)>,
    /// What the variables that are left must still satisfy.
    pub remaining: Vec<Term>,
    /// The proof tree in preorder, under `Query::derivation`.
    pub derivation: Vec<Step>,
    pub(crate) operators: Operators,
}

/// A judgement of a derivation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    pub depth: usize,
    pub goal: Term,
    /// The clause that proves it. A delayed goal has none.
    pub rule: Option<Location>,
    /// It is a partly delayed goal that an earlier step proves, or is in the course of proving.
    pub is_repeated: bool,
}

impl Answer {
    pub fn get(&self, name: &str) -> Option<&Term> {
        self.bindings.iter().find(|(known, _)| known.as_str() == name).map(|(_, value)| value)
    }
}

/// One line for each binding and constraint, then the derivation as comments.
impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = Printer::new(&self.operators);
        let shared = share(&self.bindings.iter().map(|(_, value)| value.clone()).collect::<Vec<_>>());
        for ((name, _), value) in self.bindings.iter().zip(&shared.terms) {
            writeln!(out, "{name} = {}.", printer.operand(value, 699))?;
        }
        for (variable, value) in shared.definitions.iter().rev() {
            let name = printer.term(&crate::program::body::variable(variable.0));
            writeln!(out, "{name} = {}.", printer.operand(value, 699))?;
        }
        for constraint in &self.remaining {
            writeln!(out, "{}.", printer.term(constraint))?;
        }
        if self.bindings.is_empty() && self.remaining.is_empty() {
            writeln!(out, "true.")?;
        }
        for Step { depth, goal, rule, is_repeated } in &self.derivation {
            let indent = if *depth < 40 { "  ".repeat(*depth) } else { format!("{:>79} ", format!("[{depth}]")) };
            let reason = rule
                .as_ref()
                .map_or_else(|| if *is_repeated { "as above" } else { "delayed" }.to_owned(), Location::to_string);
            writeln!(out, "% {indent}{}    ({reason})", printer.brief(goal))?;
        }
        Ok(())
    }
}

/// One way to prove a goal, if its constraints hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Alternative {
    pub answer: Answer,
    /// All must hold. They share variables with the answer.
    pub constraints: Vec<Formula>,
}

#[derive(Clone, Debug)]
pub enum Formula {
    Constraint(Box<Constraint>),
    /// All of one branch must hold.
    Either(Vec<Vec<Formula>>),
}

/// A delayed or failed goal, and where it came from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constraint {
    pub goal: Term,
    /// In a conflict of equations, the goal as the equations before the last one leave it. Otherwise the goal itself.
    pub solved: Term,
    /// The rule for the part of the program, and its premise that led here.
    pub rule: Option<Location>,
    pub premise: Option<Location>,
    /// The part of the program, and where it stands.
    pub subject: Option<Term>,
    pub at: Option<Location>,
}

/// Constraints that cannot all hold. The last is the one at which solving failed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conflict {
    pub constraints: Vec<Constraint>,
    pub cause: Cause,
    /// The variables that the goal names.
    pub(crate) names: Vec<(VarId, Atom)>,
    pub(crate) operators: Operators,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Cause {
    /// No rule proves the one premise.
    Failed,
    Unsatisfiable,
    /// Two terms with different functors would have to be equal.
    Clash([Origin; 2]),
    /// Subtyping would have to relate types of different shapes.
    Shapes,
    /// Subtyping would have to relate a type to a part of itself.
    InfiniteShape,
    /// The variable would have to equal this term, which contains it.
    Infinite {
        variable: Term,
        term: Term,
    },
}

/// A term, and the argument of the conflict's constraint that brought it in.
#[derive(Clone, Debug)]
pub struct Origin {
    pub term: Term,
    pub constraint: usize,
    pub argument: usize,
}

impl Conflict {
    fn printer(&self) -> Printer<'_> {
        let mut printer = Printer::new(&self.operators);
        self.names.iter().for_each(|&(variable, name)| printer.name(variable, name));
        printer
    }

    fn headline(&self, printer: &mut Printer) -> String {
        let last = self.constraints.last().map(|constraint| printer.brief(&constraint.goal)).unwrap_or_default();
        match &self.cause {
            Cause::Failed => format!("no rule proves `{last}`"),
            Cause::Clash([a, b]) => format!("`{}` does not match `{}`", printer.brief(&a.term), printer.brief(&b.term)),
            Cause::Infinite { variable, term } => {
                format!("`{}` would have to contain itself, as `{}`", printer.brief(variable), printer.brief(term))
            }
            Cause::Shapes => "types of different shapes would have to be related".to_owned(),
            Cause::InfiniteShape => "a type would have to be related to a part of itself".to_owned(),
            Cause::Unsatisfiable if self.constraints.len() == 1 => format!("`{last}` cannot hold"),
            Cause::Unsatisfiable => format!("these {} constraints cannot all hold", self.constraints.len()),
        }
    }

    /// The first and the last constraints, which hold the two ends of a chain.
    fn shown(&self) -> impl DoubleEndedIterator<Item = &Constraint> {
        let (front, back) = self.constraints.split_at(self.constraints.len().min(MAX_SHOWN / 2));
        front.iter().chain(&back[back.len().saturating_sub(MAX_SHOWN / 2)..])
    }

    /// The conflict with its parts of the program marked, if any has a position.
    pub fn diagnostic(&self) -> Option<Diagnostic> {
        let mut printer = self.printer();
        let place = |constraint: &Constraint| constraint.at.clone().or_else(|| constraint.premise.clone());
        let main = self.shown().rev().find_map(place)?;
        let rule = if matches!(self.cause, Cause::Failed) { "no-rule" } else { "no-solution" };
        let mut diagnostic =
            Diagnostic::new(rule, Severity::Error, &main.source, main.span, self.headline(&mut printer));
        for constraint in self.shown() {
            let goal = printer.brief(&constraint.goal);
            match place(constraint) {
                Some(_) if matches!(self.cause, Cause::Failed) => {}
                Some(at) if at == main => {
                    let earlier = diagnostic.label.take().map_or("needs".to_owned(), |label| label + " and");
                    diagnostic.label = Some(format!("{earlier} `{goal}`"));
                }
                Some(at) => diagnostic = diagnostic.related(&at.source, at.span, format!("needs `{goal}`")),
                None => {}
            }
            if let Some(premise) = &constraint.premise {
                let text = premise.text().split_whitespace().collect::<Vec<_>>().join(" ");
                diagnostic =
                    diagnostic.note(format!("`{goal}` comes from the premise `{text}` of the rule at {premise}"));
            }
        }
        let hidden = self.constraints.len().saturating_sub(MAX_SHOWN);
        Some(if hidden > 0 { diagnostic.note(format!("{hidden} more constraints link these")) } else { diagnostic })
    }
}

/// The headline, then a line for each constraint.
impl fmt::Display for Conflict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = self.printer();
        writeln!(out, "{}", self.headline(&mut printer))?;
        for constraint in self.shown() {
            let at = constraint.at.as_ref().map(|at| format!(", at {at}")).unwrap_or_default();
            let premise = constraint.premise.as_ref().map(|premise| format!(", from {premise}")).unwrap_or_default();
            writeln!(out, "  {}{at}{premise}", printer.brief(&constraint.goal))?;
        }
        Ok(())
    }
}
