//! Clause bodies in normal form.

use horntype_signatures::Signature;
use horntype_syntax::{Atom, Span, Term, deep};

use crate::PredId;

#[derive(Debug)]
pub struct Goal {
    pub span: Span,
    /// Made by normalisation, not written by the user. The span is that of the text it stands for.
    pub generated: bool,
    pub kind: GoalKind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum GoalKind {
    True,
    Fail,
    Cut,
    Unify(Term, Term),
    Call(Call),
    And(Vec<Goal>),
    Or(Vec<Goal>),
    /// Condition, then, else. A missing else is a generated `Fail`. `soft` is `*->`.
    If {
        parts: Box<[Goal; 3]>,
        soft: bool,
    },
    Not(Box<Goal>),
    /// The generator and the action.
    Forall(Box<[Goal; 2]>),
    /// `call/1`, `once/1`: the goal itself, but a cut inside is local.
    Scoped(Box<Goal>),
    Collect(Box<Collect>),
    /// The goal and the recovery.
    Catch {
        parts: Box<[Goal; 2]>,
        catcher: Term,
    },
    /// Runs any number of times, now or later, perhaps on a copy, perhaps with its variables further bound: the goal
    /// of `freeze/2` or `thread_create/3`, a cleanup, an asserted body. Here it succeeds, and may bind its variables.
    Detached(Box<Goal>),
    /// Unknown code, which may fail, and may bind or constrain these terms in any way.
    Opaque(Vec<Term>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub callee: Callee,
    /// The name as written, or of the closure that was completed.
    pub name: Atom,
    /// As the callee receives them: with a grammar's two lists, and meta-arguments qualified.
    pub args: Vec<Term>,
}

#[derive(Clone, Copy, Debug)]
pub enum Callee {
    Defined(PredId),
    /// A built-in or library predicate with a signature.
    Builtin(&'static Signature),
    /// It exists or may exist, but nothing is known of it.
    Unknown,
    /// It does not exist, and the loader has said so. Analyses treat it as unknown, so that no caller is blamed too.
    Undefined,
}

/// An all-solutions goal.
#[derive(Clone, Debug, PartialEq)]
pub struct Collect {
    pub kind: CollectKind,
    pub template: Term,
    pub goal: Goal,
    pub result: Term,
}

#[derive(Clone, Debug, PartialEq)]
pub enum CollectKind {
    /// A list of copies of the template, maybe empty. No binding lasts.
    Findall,
    /// The same, ending in this tail.
    FindallOnto(Term),
    /// `bagof/3`, `setof/3`: fails without a solution, and may bind the goal's free variables.
    Bagof,
    /// The result is a number that does not depend on the template, as in `aggregate_all(count, …)`.
    Count,
}

impl PartialEq for Callee {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Defined(one), Self::Defined(other)) => one == other,
            (Self::Builtin(one), Self::Builtin(other)) => std::ptr::eq(*one, *other),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl Clone for Goal {
    fn clone(&self) -> Self {
        deep(|| Self { kind: self.kind.clone(), ..*self })
    }
}

impl PartialEq for Goal {
    fn eq(&self, other: &Self) -> bool {
        (self.span, self.generated) == (other.span, other.generated) && deep(|| self.kind == other.kind)
    }
}

impl Drop for Goal {
    fn drop(&mut self) {
        if !self.parts().is_empty() {
            deep(|| self.kind = GoalKind::True);
        }
    }
}

impl Goal {
    pub(crate) fn written(span: Span, kind: GoalKind) -> Self {
        Self { span, generated: false, kind }
    }

    pub(crate) fn generated(span: Span, kind: GoalKind) -> Self {
        Self { span, generated: true, kind }
    }

    pub(crate) fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Goal)) {
        visit(self);
        let parts: &mut [Goal] = match &mut self.kind {
            GoalKind::And(parts) | GoalKind::Or(parts) => parts,
            GoalKind::If { parts, .. } => &mut parts[..],
            GoalKind::Forall(parts) | GoalKind::Catch { parts, .. } => &mut parts[..],
            GoalKind::Not(goal) | GoalKind::Scoped(goal) | GoalKind::Detached(goal) => std::slice::from_mut(goal),
            GoalKind::Collect(collect) => std::slice::from_mut(&mut collect.goal),
            _ => return,
        };
        deep(|| parts.iter_mut().for_each(|part| part.walk_mut(visit)));
    }

    pub(crate) fn own_terms_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        match &mut self.kind {
            GoalKind::Unify(left, right) => [left, right].into_iter().for_each(visit),
            GoalKind::Call(Call { args: terms, .. }) | GoalKind::Opaque(terms) => terms.iter_mut().for_each(visit),
            GoalKind::Catch { catcher, .. } => visit(catcher),
            GoalKind::Collect(collect) => {
                let Collect { kind, template, result, .. } = &mut **collect;
                let tail = if let CollectKind::FindallOnto(tail) = kind { Some(tail) } else { None };
                [template, result].into_iter().chain(tail).for_each(visit);
            }
            _ => {}
        }
    }

    /// The goals directly inside this one, in order of execution.
    pub fn parts(&self) -> &[Goal] {
        match &self.kind {
            GoalKind::And(parts) | GoalKind::Or(parts) => parts,
            GoalKind::If { parts, .. } => &parts[..],
            GoalKind::Forall(parts) | GoalKind::Catch { parts, .. } => &parts[..],
            GoalKind::Not(goal) | GoalKind::Scoped(goal) | GoalKind::Detached(goal) => std::slice::from_ref(goal),
            GoalKind::Collect(collect) => std::slice::from_ref(&collect.goal),
            _ => &[],
        }
    }

    /// Visits this goal and every goal inside it, in order.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Goal)) {
        visit(self);
        for part in self.parts() {
            if part.parts().is_empty() { visit(part) } else { deep(|| part.walk(visit)) }
        }
    }

    /// Visits the terms of this goal itself, without those of its parts.
    pub fn own_terms<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        match &self.kind {
            GoalKind::Unify(left, right) => [left, right].into_iter().for_each(visit),
            GoalKind::Call(Call { args: terms, .. }) | GoalKind::Opaque(terms) => terms.iter().for_each(visit),
            GoalKind::Catch { catcher, .. } => visit(catcher),
            GoalKind::Collect(collect) => {
                visit(&collect.template);
                visit(&collect.result);
                if let CollectKind::FindallOnto(tail) = &collect.kind {
                    visit(tail);
                }
            }
            _ => {}
        }
    }
}
