//! A rule file as predicates and declarations, beside the library.

pub mod body;
pub mod factor;
mod grammar;
mod load;

use std::sync::Arc;

pub use body::Body;
use horntype_syntax::{Atom, Operators, Source, Span, Term};
pub use load::Includes;
use rustc_hash::FxHashMap;

use crate::Location;

/// A predicate's name and arity.
pub type Indicator = (Atom, usize);

pub fn indicator(goal: &Term) -> Option<Indicator> {
    goal.as_callable().map(|(name, arguments)| (name, arguments.len()))
}

pub fn show((name, arity): Indicator) -> String {
    format!("{}/{arity}", horntype_syntax::quote_atom(name.as_str()))
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub head: Term,
    pub body: Body,
    pub variables: u32,
    pub names: Vec<Atom>,
    /// An index of [`Program::sources`].
    pub source: u32,
    pub span: Span,
    /// It was supplied as data about the program under analysis, so its arguments have places.
    pub is_data: bool,
}

#[derive(Clone, Debug)]
pub struct Predicate {
    pub indicator: Indicator,
    pub clauses: Vec<Clause>,
    pub is_dynamic: bool,
    pub is_library: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Delay {
    Always,
    /// Whenever `delay/1` succeeds on the goal.
    Sometimes,
    /// With the arguments that the residual program leaves out.
    Partly(Vec<bool>),
}

#[derive(Clone, Debug)]
pub struct Delayed {
    pub indicator: Indicator,
    pub delay: Delay,
    pub declared_at: Location,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The library's text comes first.
    pub sources: Vec<Arc<Source>>,
    pub predicates: Vec<Predicate>,
    /// By indicator, and by whether it belongs to the library.
    table: FxHashMap<(Indicator, bool), usize>,
    pub operators: Operators,
    /// The `op/3` directives.
    pub operator_directives: Vec<Term>,
    pub delayed: Vec<Delayed>,
    pub occurs_check: bool,
    /// The span of each rule, by source and in order.
    rule_spans: Vec<Vec<Span>>,
}

impl Program {
    /// The predicate that a goal means. The rule file and the library each see their own definition first.
    pub fn resolve(&self, indicator: Indicator, in_library: bool) -> Option<usize> {
        self.table.get(&(indicator, in_library)).or_else(|| self.table.get(&(indicator, true))).copied()
    }

    /// A predicate of the rule file.
    pub fn own(&self, indicator: Indicator) -> Option<&Predicate> {
        self.table.get(&(indicator, false)).map(|&index| &self.predicates[index])
    }

    pub fn define(&mut self, indicator: Indicator, is_library: bool) -> &mut Predicate {
        let index = *self.table.entry((indicator, is_library)).or_insert_with(|| {
            self.predicates.push(Predicate { indicator, clauses: Vec::new(), is_dynamic: false, is_library });
            self.predicates.len() - 1
        });
        &mut self.predicates[index]
    }

    /// An index of [`Program::delayed`].
    pub fn delay_of(&self, indicator: Indicator) -> Option<usize> {
        self.delayed.iter().position(|delayed| delayed.indicator == indicator)
    }

    /// The rule that holds a span of a source.
    pub fn rule_at(&self, source: u32, span: Span) -> Option<Location> {
        let spans = self.rule_spans.get(source as usize)?;
        let rule = spans.get(spans.partition_point(|rule| rule.end <= span.start))?;
        Some(self.location(source, *rule))
    }

    /// The arguments of the facts `name/1`.
    pub fn declared(&self, name: Atom) -> impl Iterator<Item = &Term> {
        let clauses = self.own((name, 1)).into_iter().flat_map(|predicate| &predicate.clauses);
        clauses.filter(|clause| clause.body.conjuncts().is_empty()).map(|clause| &clause.head.children()[0])
    }

    /// Whether some rule mentions a predicate that changes the database.
    pub fn changes_database(&self) -> bool {
        let own = self.predicates.iter().filter(|predicate| !predicate.is_library);
        let rules = own.flat_map(|predicate| &predicate.clauses).filter(|clause| !clause.is_data);
        let goals = rules.flat_map(|clause| clause.body.goals().into_iter().chain([&clause.head]));
        goals.flat_map(Term::subterms).any(is_database_change)
    }

    /// Names a predicate that is spelt much like `Name/Arity`.
    pub fn suggestion(&self, unknown: &str) -> Option<String> {
        let known = self.predicates.iter().map(|predicate| show(predicate.indicator));
        let distances =
            known.filter(|name| !name.contains('$')).map(|name| (strsim::damerau_levenshtein(&name, unknown), name));
        let (_, name) = distances.min().filter(|(distance, _)| *distance <= unknown.len().div_ceil(4).min(3))?;
        Some(format!("did you mean `{name}`?"))
    }

    /// The delayed predicates that the rules do not mention anywhere else.
    pub fn idle_delays(&self) -> impl Iterator<Item = &Delayed> {
        self.delayed.iter().filter(|delayed| {
            let own = self.predicates.iter().filter(|predicate| !predicate.is_library);
            let mut goals = own.flat_map(|predicate| &predicate.clauses).flat_map(|clause| clause.body.goals());
            self.resolve(delayed.indicator, false).is_none()
                && !goals.any(|goal| indicator(goal) == Some(delayed.indicator))
        })
    }

    pub fn location(&self, source: u32, span: Span) -> Location {
        Location::new(&self.sources[source as usize], span)
    }

    /// For each predicate, whether a call of it can leave constraints.
    pub fn emitting(&self) -> Vec<bool> {
        self.reaching_delayed(false)
    }

    /// Also those that test a delayed goal, which they must then check to be ground. Staging changes these.
    pub fn emitting_or_testing(&self) -> Vec<bool> {
        self.reaching_delayed(true)
    }

    fn reaching_delayed(&self, through_tests: bool) -> Vec<bool> {
        let mut emits = vec![false; self.predicates.len()];
        if self.delayed.is_empty() {
            return emits;
        }
        let (mut callers, mut pending) = (vec![Vec::new(); emits.len()], Vec::new());
        for (caller, predicate) in self.predicates.iter().enumerate() {
            if self.is_wholly_delayed(predicate) {
                continue;
            }
            for clause in &predicate.clauses {
                let counts = |guarded: bool| !guarded || through_tests && !predicate.is_library;
                clause.body.each_goal(false, &mut |goal, guarded| match indicator(goal).filter(|_| counts(guarded)) {
                    Some(called) if is_meta_call(called) => pending.push(caller),
                    Some(called) if !predicate.is_library && self.delay_of(called).is_some() => pending.push(caller),
                    Some(called) => self.resolve(called, predicate.is_library).into_iter().for_each(|callee| {
                        callers[callee].push(caller);
                    }),
                    None => {}
                });
            }
        }
        while let Some(predicate) = pending.pop() {
            if !std::mem::replace(&mut emits[predicate], true) {
                pending.extend(&callers[predicate]);
            }
        }
        emits
    }

    fn is_wholly_delayed(&self, predicate: &Predicate) -> bool {
        self.delay_of(predicate.indicator).is_some_and(|index| self.delayed[index].delay == Delay::Always)
    }

    /// The predicates that `start` calls, directly or not, in the order met. `start` is one only if it is recursive.
    pub fn reachable(&self, start: usize) -> Vec<usize> {
        let (mut found, mut seen, mut next) = (Vec::new(), vec![false; self.predicates.len()], 0);
        let mut caller = &self.predicates[start];
        loop {
            let goals = caller.clauses.iter().flat_map(|clause| clause.body.goals());
            let callees = goals.filter_map(|goal| self.resolve(indicator(goal)?, caller.is_library));
            found.extend(callees.filter(|&callee| !std::mem::replace(&mut seen[callee], true)));
            let Some(&callee) = found.get(next) else { return found };
            (caller, next) = (&self.predicates[callee], next + 1);
        }
    }
}

pub fn is_meta_call((name, arity): Indicator) -> bool {
    name.as_str() == "call" && arity > 0
}

pub fn is_database_change(goal: &Term) -> bool {
    matches!(goal.view(), Some(("assert" | "asserta" | "assertz" | "retract" | "retractall", [] | [_])))
}

impl Predicate {
    /// The argument that the clauses go by: the one with the most different shapes in their heads.
    ///
    /// A relation between like things, such as subtyping, has none: another argument has the same shapes.
    pub fn principal_argument(&self) -> Option<usize> {
        if self.is_library {
            return (show(self.indicator) == "blaming/2").then_some(0);
        }
        let shapes = |argument: usize| {
            let patterns = self.clauses.iter().map(|clause| &clause.head.children()[argument]);
            let mut shapes: Vec<Indicator> = patterns.filter_map(indicator).filter(|&(_, arity)| arity > 0).collect();
            shapes.sort_unstable();
            shapes.dedup();
            shapes
        };
        let all: Vec<Vec<Indicator>> = (0..self.indicator.1).map(shapes).collect();
        let best = (0..all.len()).rev().max_by_key(|&argument| all[argument].len())?;
        let is_list = |shapes: &[Indicator]| matches!(shapes, [(name, 2)] if name.as_str() == "[|]");
        let is_unique = all.iter().filter(|&other| *other == all[best]).count() == 1;
        (!all[best].is_empty() && (is_unique || is_list(&all[best]))).then_some(best)
    }
}
