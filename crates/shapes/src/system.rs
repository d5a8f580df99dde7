//! The equations between the sorts of one component, and the terms in it that might be slips.

use std::cell::Cell;

use horntype_program::{Call, Callee, Clause, Collect, CollectKind, Goal, GoalKind, Origin, PredId};
use horntype_syntax::{Atom, Term, TermKind};
use rustc_hash::FxHashMap;

use crate::file::Callees;
use crate::sorts::{Key, Sort, Sorts, Witness};
use crate::template::Arguments;
use crate::{Slip, SlipKind};

/// Deeper terms, and later items of a written list, are left out.
const TERM_DEPTH: u32 = 12;
const LIST_LENGTH: usize = 32;
const MOST_RECORDS: usize = 16;
/// The sorts and forms that solving a component again may copy, in all.
const RETRY_BUDGET: usize = 40_000;

/// The clause in which something stands.
#[derive(Clone, Copy)]
pub(crate) struct Home<'p> {
    pub predicate: PredId,
    pub clause: &'p Clause,
}

impl<'p> Home<'p> {
    pub fn slip(self, kind: SlipKind<'p>, evidence: Option<horntype_syntax::Span>) -> Slip<'p> {
        Slip { predicate: self.predicate, clause: self.clause, kind, evidence }
    }
}

/// A written list that ends in a variable and `]`.
pub(crate) struct Bracket<'p> {
    pub home: Home<'p>,
    pub term: &'p Term,
    pub variable: &'p Term,
    pub alone: bool,
    /// The place where the list stands, the list as written, and the variable.
    pub place: Sort,
    pub written: Sort,
    pub last: Sort,
    /// The equation that puts the variable among the items or, if it is alone, the list in its place.
    pub equation: usize,
}

/// A head or a call. From `first` on, one equation joins each argument with its parameter.
pub(crate) struct Application<'p> {
    pub home: Home<'p>,
    pub name: Atom,
    pub terms: &'p [Term],
    pub first: usize,
    pub is_builtin: bool,
}

/// A term that looks like arithmetic, and is passed or unified as it is.
pub(crate) struct Expression<'p> {
    pub home: Home<'p>,
    pub term: &'p Term,
    pub result: Option<&'p Term>,
    pub sort: Sort,
    /// The sort of its clause's first variable.
    pub variables: u32,
}

#[derive(Default)]
pub(crate) struct System<'p> {
    unsolved: Sorts,
    pub equations: Vec<(Sort, Sort)>,
    pub parameters: FxHashMap<PredId, Arguments>,
    pub brackets: Vec<Bracket<'p>>,
    pub applications: Vec<Application<'p>>,
    pub expressions: Vec<Expression<'p>>,
    spent: Cell<usize>,
}

impl<'p> System<'p> {
    pub fn new(component: &[PredId], callees: &mut Callees<'p>) -> Self {
        let mut system = Self::default();
        let program = callees.program;
        for &id in component {
            let parameters = (0..program[id].arity).map(|_| system.unsolved.fresh()).collect();
            system.parameters.insert(id, parameters);
        }
        for &predicate in component {
            for clause in &program[predicate].clauses {
                let variables = system.unsolved.fresh().0 + 1;
                clause.variables.iter().for_each(|_| _ = system.unsolved.fresh());
                let is_ours = clause.file == Some(callees.file) && callees.is_written(predicate);
                Builder {
                    system: &mut system,
                    callees,
                    home: Home { predicate, clause },
                    variables,
                    is_ours,
                    records: Vec::new(),
                }
                .clause();
            }
        }
        system
    }

    /// Solves all equations but `left_out`.
    pub fn solve(&self, left_out: &[usize], into: &mut Sorts) {
        self.spent.set(self.spent.get() + self.unsolved.size());
        into.copy_from(&self.unsolved);
        let kept = self.equations.iter().enumerate().filter(|(at, _)| !left_out.contains(at));
        kept.for_each(|(_, &(one, other))| into.merge(one, other));
    }

    pub fn may_retry(&self) -> bool {
        self.spent.get() < RETRY_BUDGET
    }
}

struct Builder<'p, 'a> {
    system: &'a mut System<'p>,
    callees: &'a mut Callees<'p>,
    home: Home<'p>,
    variables: u32,
    /// The clause was written in the file in hand.
    is_ours: bool,
    records: Vec<(Key, Arguments)>,
}

impl<'p> Builder<'p, '_> {
    fn clause(&mut self) {
        let Home { predicate, clause } = self.home;
        let parameters = self.system.parameters[&predicate].clone();
        let owner = &self.callees.program[predicate];
        self.apply(owner.name, &clause.head, &parameters, self.written_arguments(predicate), false);
        clause.body.walk(&mut |goal| self.goal(goal));
    }

    /// How many of a predicate's arguments its author writes.
    fn written_arguments(&self, id: PredId) -> usize {
        let predicate = &self.callees.program[id];
        if predicate.origin == Origin::Source { predicate.arity - 2 * usize::from(predicate.grammar) } else { 0 }
    }

    fn equate(&mut self, one: Sort, other: Sort) -> usize {
        self.system.equations.push((one, other));
        self.system.equations.len() - 1
    }

    fn equate_terms(&mut self, one: &'p Term, other: &'p Term) -> Sort {
        let (one, other) = (self.term(one, TERM_DEPTH), self.term(other, TERM_DEPTH));
        self.equate(one, other);
        one
    }

    fn witness(&self, term: &Term) -> Witness {
        Witness { span: self.is_ours.then_some(term.span), ..Witness::default() }
    }

    fn goal(&mut self, goal: &'p Goal) {
        match &goal.kind {
            GoalKind::Unify(left, right) => {
                let sort = self.equate_terms(left, right);
                if left.as_var().is_some() && !goal.generated {
                    self.note_expression(right, Some(left), sort);
                }
            }
            GoalKind::Call(call) => self.call(goal, call),
            GoalKind::Collect(collect) => self.collect(collect),
            _ => {}
        }
    }

    fn collect(&mut self, collect: &'p Collect) {
        let (item, result) = (self.term(&collect.template, TERM_DEPTH), self.term(&collect.result, TERM_DEPTH));
        let witness = Witness { walked: true, ..Witness::default() };
        let made = match collect.kind {
            CollectKind::Count => self.system.unsolved.with_form(Key::Number, &[], witness),
            _ => self.system.unsolved.with_form(Key::List, &[item], witness),
        };
        self.equate(result, made);
    }

    fn call(&mut self, goal: &Goal, call: &'p Call) {
        let written = match call.callee {
            Callee::Builtin(_) if self.inspection(call) => return,
            Callee::Builtin(_) => call.args.len(),
            Callee::Defined(callee) => self.written_arguments(callee),
            Callee::Unknown | Callee::Undefined => return,
        };
        let own = if let Callee::Defined(callee) = call.callee { self.system.parameters.get(&callee) } else { None };
        let parameters =
            own.cloned().unwrap_or_else(|| self.callees.template(call.callee).instantiate(&mut self.system.unsolved));
        let first = self.apply(
            call.name,
            &call.args,
            &parameters,
            if goal.generated { 0 } else { written },
            matches!(call.callee, Callee::Builtin(_)),
        );
        if matches!(call.callee, Callee::Defined(_)) {
            for (at, term) in call.args.iter().enumerate().take(parameters.len()) {
                self.note_expression(term, None, self.system.equations[first + at].0);
            }
        }
    }

    /// Handles the built-ins whose types say too little of how they are used, and tells whether it was one.
    fn inspection(&mut self, call: &'p Call) -> bool {
        match (call.name.as_str(), &call.args[..]) {
            ("==" | "\\==" | "\\=" | "=@=" | "@<" | "@>" | "@=<" | "@>=" | "dif", [left, right]) => {
                self.equate_terms(left, right);
            }
            ("is_list" | "atom" | "atomic" | "compound" | "callable" | "string" | "number" | "integer", [term])
            | ("is_dict" | "is_assoc" | "is_stream", [term, ..]) => {
                let sort = self.term(term, TERM_DEPTH);
                self.system.unsolved.make_generic(sort);
            }
            ("is", [result, expression]) => {
                let number = self.system.unsolved.with_form(Key::Number, &[], self.witness(result));
                let result = self.term(result, TERM_DEPTH);
                self.equate(result, number);
                self.evaluated(expression);
            }
            ("<" | ">" | "=<" | ">=" | "=:=" | "=\\=", sides) => sides.iter().for_each(|side| self.evaluated(side)),
            ("compare", [_, left, right]) => {
                self.equate_terms(left, right);
                return false;
            }
            _ => return false,
        }
        true
    }

    fn evaluated(&mut self, expression: &Term) {
        for term in expression.subterms() {
            if let Some(var) = term.as_var() {
                let evaluated = self.system.unsolved.with_form(Key::Evaluated, &[], self.witness(term));
                self.equate(Sort(self.variables + var.0), evaluated);
            }
        }
    }

    /// Returns the first of its equations.
    fn apply(&mut self, name: Atom, terms: &'p [Term], parameters: &[Sort], written: usize, is_builtin: bool) -> usize {
        let sorts: Arguments = terms.iter().take(parameters.len()).map(|term| self.term(term, TERM_DEPTH)).collect();
        let first = self.system.equations.len();
        self.system.equations.extend(sorts.iter().copied().zip(parameters.iter().copied()));
        if self.is_ours && written.min(sorts.len()) > 1 {
            self.system.applications.push(Application {
                home: self.home,
                name,
                terms: &terms[..written],
                first,
                is_builtin,
            });
        }
        first
    }

    fn note_expression(&mut self, term: &'p Term, result: Option<&'p Term>, sort: Sort) {
        if self.is_ours && crate::expressions::is_arithmetic(term) {
            self.system.expressions.push(Expression { home: self.home, term, result, sort, variables: self.variables });
        }
    }

    fn term(&mut self, term: &'p Term, depth: u32) -> Sort {
        let (key, children) = match &term.kind {
            TermKind::Var(var) => return Sort(self.variables + var.0),
            _ if depth == 0 => return self.system.unsolved.fresh(),
            TermKind::Dict(_) => return self.system.unsolved.fresh(),
            TermKind::Nil => (Key::List, Arguments::from_slice(&[self.system.unsolved.fresh()])),
            TermKind::Compound(..) if term.as_cons().is_some() => return self.list(term, depth - 1),
            TermKind::Compound(name, args) => {
                (Key::Name(*name, args.len() as u32), args.iter().map(|arg| self.term(arg, depth - 1)).collect())
            }
            TermKind::Atom(name) => (Key::Name(*name, 0), Arguments::new()),
            TermKind::String(_) => (Key::String, Arguments::new()),
            _ => (Key::Number, Arguments::new()),
        };
        let witness = self.witness(term);
        let sort = self.system.unsolved.with_form(key, &children, witness);
        if matches!(key, Key::Name(name, 2..) if name.as_str().starts_with(char::is_alphabetic)) {
            self.join_records(key, children);
        }
        sort
    }

    /// Within a clause, records of one name have the same kinds of thing in each field.
    fn join_records(&mut self, key: Key, fields: Arguments) {
        match self.records.iter().find(|(known, _)| *known == key) {
            Some((_, earlier)) => self.system.equations.extend(earlier.iter().copied().zip(fields)),
            None if self.records.len() < MOST_RECORDS => self.records.push((key, fields)),
            None => {}
        }
    }

    fn list(&mut self, term: &'p Term, depth: u32) -> Sort {
        let (items, end) = term.list_prefix();
        let is_proper = matches!(end.kind, TermKind::Nil);
        let witness = Witness { walked: !is_proper, ..self.witness(term) };
        let item_sort = self.system.unsolved.fresh();
        let written = self.system.unsolved.with_form(Key::List, &[item_sort], witness);
        let (mut last, mut equation) = (item_sort, 0);
        for item in items.iter().take(LIST_LENGTH) {
            last = self.term(item, depth);
            equation = self.equate(item_sort, last);
        }
        if !is_proper {
            let end = self.term(end, depth);
            self.equate(written, end);
        }
        let variable = items[items.len() - 1];
        if !is_proper || !self.is_ours || variable.as_var().is_none() || items.len() > LIST_LENGTH {
            return written;
        }
        let (place, alone) = (self.system.unsolved.fresh(), items.len() == 1);
        let placing = self.equate(place, written);
        let equation = if alone { placing } else { equation };
        self.system.brackets.push(Bracket { home: self.home, term, variable, alone, place, written, last, equation });
        place
    }
}
