//! The lecture's unification, one move at a time, with its table of equations and substitution.
//!
//! This is for showing only. The verdict comes from the engine's solver, and tests hold the two together.

use std::collections::VecDeque;

use horntype_syntax::{Span, Term, VarId, deep};

use crate::types::TypePrinter;
use crate::{Fault, variable};

/// Substitutions are written out, so types must stay small.
const MAX_TYPE_PARTS: usize = 2000;
const MAX_STEPS: usize = 2000;

#[derive(Clone)]
pub struct Equation {
    pub left: Term,
    pub right: Term,
    /// If there is a list of types here, `left` is an instance of `right` that keeps their variables.
    pub fixed: Option<Term>,
    pub span: Span,
}

impl Equation {
    pub fn show(&self, printer: &mut TypePrinter) -> [String; 2] {
        let [left, right] = [&self.left, &self.right].map(|side| printer.within(side, usize::MAX));
        [left, if self.fixed.is_some() { format!("an instance of {right}") } else { right }]
    }
}

/// The table after a move.
pub struct Step {
    pub action: String,
    /// Where the equation that the move was about came from.
    pub span: Option<Span>,
    pub equations: Vec<([String; 2], Span)>,
    pub substitution: Vec<[String; 2]>,
    pub is_failure: bool,
}

fn substitute(term: &Term, value: &mut dyn FnMut(VarId) -> Option<Term>) -> Term {
    match (term.as_var(), term.as_callable()) {
        (Some(own), _) => value(own).unwrap_or_else(|| term.clone()),
        (_, Some((name, parts @ [_, ..]))) => {
            deep(|| Term::compound(term.span, name, parts.iter().map(|part| substitute(part, value))))
        }
        _ => term.clone(),
    }
}

struct Table<'a> {
    equations: VecDeque<Equation>,
    substitution: Vec<(VarId, Term)>,
    printer: &'a mut TypePrinter,
    /// The number and the name's number of the next new variable.
    next: (u32, usize),
}

/// The table at the start and after each move. `named` variables are called `t0`, `t1` and so on already.
pub fn solve(equations: &[Equation], printer: &mut TypePrinter, named: usize) -> Result<Vec<Step>, Fault> {
    let mut table = Table {
        equations: equations.iter().cloned().collect(),
        substitution: Vec::new(),
        printer,
        next: (u32::MAX / 2, named),
    };
    let mut steps = vec![table.step("At the start, the substitution is empty.".to_owned(), None, false)];
    while let Some(equation) = table.equations.pop_front() {
        let moved = table.take(equation.clone());
        let is_failure = moved.is_err();
        if is_failure {
            table.equations.push_front(equation.clone());
        }
        let types = table
            .substitution
            .iter()
            .map(|(_, value)| value)
            .chain(table.equations.front().into_iter().flat_map(|one| [&one.left, &one.right]));
        if steps.len() > MAX_STEPS || { types }.any(|term| term.subterms().nth(MAX_TYPE_PARTS).is_some()) {
            return Err(Fault::Limit("an explanation may have 2,000 steps, and types of 2,000 parts".to_owned()));
        }
        steps.push(table.step(moved.unwrap_or_else(|reason| reason), Some(equation.span), is_failure));
        if is_failure {
            break;
        }
    }
    Ok(steps)
}

impl Table<'_> {
    fn step(&mut self, action: String, span: Option<Span>, is_failure: bool) -> Step {
        let equations = self.equations.iter().map(|equation| (equation.show(self.printer), equation.span)).collect();
        let pairs = self
            .substitution
            .iter()
            .map(|(own, value)| [&variable(own.0), value].map(|side| self.printer.within(side, usize::MAX)));
        Step { action, span, equations, substitution: pairs.collect(), is_failure }
    }

    fn apply(&self, term: &Term) -> Term {
        substitute(term, &mut |own| {
            self.substitution.iter().find(|(bound, _)| *bound == own).map(|(_, value)| value.clone())
        })
    }

    /// Makes the move for the first equation, and says what it was or why there is none.
    fn take(&mut self, equation: Equation) -> Result<String, String> {
        let ([left, right], span) = (equation.show(self.printer), equation.span);
        let plain = |left, right| Equation { left, right, fixed: None, span };
        if let Some(fixed) = &equation.fixed {
            let instance = self.instance(&self.apply(fixed), &self.apply(&equation.right));
            self.equations.push_front(plain(equation.left, instance));
            return Ok(format!(
                "Copy the type {right} as it is now, with new variables for those that its `let` generalises."
            ));
        }
        let is_bound = |own: VarId| self.substitution.iter().any(|(bound, _)| *bound == own);
        if equation.left.variables().chain(equation.right.variables()).any(is_bound) {
            self.equations.push_front(plain(self.apply(&equation.left), self.apply(&equation.right)));
            return Ok(format!("Apply the substitution to {left} = {right}."));
        }
        if left == right {
            return Ok(format!("Drop {left} = {right}, which always holds."));
        }
        let (own, value, action) = match (
            equation.left.as_var(),
            equation.right.as_var(),
            equation.left.children(),
            equation.right.children(),
        ) {
            (Some(own), ..) => (own, equation.right, format!("Move {left} = {right} to the substitution.")),
            (_, Some(own), ..) => {
                (own, equation.left, format!("Switch the sides of {left} = {right}, and move it to the substitution."))
            }
            (_, _, [a, b], [c, d]) => {
                self.equations.push_front(plain(b.clone(), d.clone()));
                self.equations.push_front(plain(a.clone(), c.clone()));
                return Ok(format!("Split {left} = {right} into equations for the arguments and for the results."));
            }
            _ => return Err(format!("{left} = {right} is a contradiction, so there is no solution.")),
        };
        if value.variables().any(|other| other == own) {
            return Err(format!("{left} = {right} fails the occurrence check: no type contains itself."));
        }
        for (_, earlier) in &mut self.substitution {
            *earlier = substitute(earlier, &mut |other| (other == own).then(|| value.clone()));
        }
        self.substitution.push((own, value));
        Ok(action)
    }

    fn instance(&mut self, fixed: &Term, general: &Term) -> Term {
        let (kept, mut copies): (Vec<VarId>, Vec<(VarId, Term)>) = (fixed.variables().collect(), Vec::new());
        substitute(general, &mut |own| {
            if !kept.contains(&own) && copies.iter().all(|(original, _)| *original != own) {
                self.printer.name(VarId(self.next.0), || format!("t{}", self.next.1));
                copies.push((own, variable(self.next.0)));
                self.next = (self.next.0 + 1, self.next.1 + 1);
            }
            copies.iter().find(|(original, _)| *original == own).map(|(_, copy)| copy.clone())
        })
    }
}
