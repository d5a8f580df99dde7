//! The abstract program, its meaning, and what can be asked of that.

use std::collections::BTreeSet;
use std::fmt::Write;

use horntype_program::{CallGraph, PredId, Predicate, Program};
use horntype_syntax::{Atom, Span, Term};

use crate::compile::{Clause, compile};
use crate::domain::{ANY, Domain, DomainKind, GROUND, Type, applied, letter};
use crate::engine::{Algebra, solve};
use crate::ground::{self, Formula, Groundness};
use crate::open::{self, Open, directional_types};
use crate::plain::{Facts, Plain};
use crate::query::Query;

const MOST_ANSWERS: usize = 100_000;
/// The beginnings of answers that a query may look at.
const MOST_TRIES: usize = 5_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Semantics {
    /// The minimal model, fact by fact.
    Plain,
    /// Clauses that leave `lub/3` and `neq/2` open; for groundness, decision diagrams.
    #[default]
    Open,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the declared types are too many, or overlap in too many ways: at most 61 can be told apart")]
    TooManyTypes,
    #[error("the domain has too many types to list at this depth: lower `--depth`")]
    TooManyValues,
    #[error("`{0}` has too many facts for the plain semantics: use the open one")]
    TooManyFacts(String),
    #[error("the query has too many answers to list: give more of its arguments")]
    TooManyAnswers,
    #[error("this is no type of the domain, which has {known}")]
    UnknownType { span: Span, known: String },
}

/// Some predicates and all that they call, compiled to a domain.
pub struct AbstractProgram<'a> {
    pub(crate) program: &'a Program,
    pub(crate) domain: &'a Domain,
    graph: CallGraph,
    pub(crate) clauses: Vec<Vec<Clause>>,
}

/// The meaning of an [`AbstractProgram`].
pub struct Dependencies<'a> {
    program: &'a Program,
    domain: &'a Domain,
    meaning: Meaning,
    given_up: Vec<bool>,
}

enum Meaning {
    Formulas(Vec<Formula>),
    Clauses(Vec<open::Summary>),
    Facts(Vec<Facts>, Vec<Type>),
}

impl<'a> AbstractProgram<'a> {
    pub fn new(program: &'a Program, domain: &'a Domain, wanted: &[PredId]) -> Self {
        let graph = CallGraph::new(program);
        let mut clauses: Vec<Vec<Clause>> = program.predicates.iter().map(|_| Vec::new()).collect();
        let mut pending = wanted.to_vec();
        while let Some(id) = pending.pop() {
            if clauses[id.0 as usize].is_empty() {
                clauses[id.0 as usize] = compile(program, domain, id);
                pending.extend(graph.callees(id));
            }
        }
        Self { program, domain, graph, clauses }
    }

    pub fn evaluate(&self, semantics: Semantics) -> Result<Dependencies<'a>, Error> {
        match (semantics, self.domain.kind) {
            (Semantics::Open, DomainKind::Ground) => self.solve(Groundness::default(), Meaning::Formulas),
            (Semantics::Open, _) => self.solve(Open::new(self.domain), Meaning::Clauses),
            (Semantics::Plain, _) => {
                let values = self.domain.values()?;
                self.solve(Plain::new(self.domain, &values), |facts| Meaning::Facts(facts, values.clone()))
            }
        }
    }

    fn solve<A: Algebra>(
        &self,
        mut algebra: A,
        meaning: impl FnOnce(Vec<A::Summary>) -> Meaning,
    ) -> Result<Dependencies<'a>, Error> {
        let Self { program, domain, .. } = *self;
        let model = solve(&mut algebra, &self.graph, &self.clauses)
            .map_err(|id| Error::TooManyFacts(format!("{}/{}", program[id].name, program[id].arity)))?;
        Ok(Dependencies { program, domain, meaning: meaning(model.summaries), given_up: model.given_up })
    }
}

impl Dependencies<'_> {
    /// Whether a budget made the result coarser than the domain allows.
    pub fn is_given_up(&self, predicate: PredId) -> bool {
        self.given_up[predicate.0 as usize]
    }

    /// The number of the predicate's facts, clauses or nodes.
    pub fn size(&self, predicate: PredId) -> usize {
        match &self.meaning {
            Meaning::Formulas(formulas) => formulas[predicate.0 as usize].size(),
            Meaning::Clauses(summaries) => summaries[predicate.0 as usize].tuples.len(),
            Meaning::Facts(facts, values) => {
                let is_real = |row: &[u16]| row.iter().all(|&value| values[value as usize] != Type::Bot);
                facts[predicate.0 as usize].iter().filter(|row| is_real(row)).count()
            }
        }
    }

    /// What is known of the predicate, in lines of text.
    pub fn describe(&self, id: PredId) -> String {
        let (predicate, at) = (&self.program[id], id.0 as usize);
        let name = predicate.name.as_str();
        let mut lines: Vec<String> = match &self.meaning {
            Meaning::Formulas(formulas) => {
                let names = argument_names(predicate);
                let (head, mut lines) = (applied(name, names.clone()), ground::describe(&formulas[at], &names));
                lines.extend(lines.is_empty().then(|| "nothing is known".to_owned()));
                let rough = if self.given_up[at] { " (out of budget)" } else { "" };
                return format!("{head}: {}{rough}\n", lines.join("; "));
            }
            Meaning::Clauses(summaries) => {
                let tuples = &summaries[at].tuples;
                let directional = directional_types(self.domain, name, tuples).into_iter().map(|it| format!("% {it}"));
                tuples.iter().map(|tuple| tuple.show(self.domain, name)).chain(directional).collect()
            }
            Meaning::Facts(facts, values) => {
                let rows = facts[at].iter().filter(|row| row.iter().all(|&value| values[value as usize] != Type::Bot));
                rows.map(|row| self.fact(id, row, values)).collect::<BTreeSet<_>>().into_iter().collect()
            }
        };
        let indicator = format!("{}/{}", applied(name, []), predicate.arity);
        lines.extend(lines.is_empty().then(|| format!("% {indicator} never succeeds")));
        lines.extend(self.given_up[at].then(|| format!("% {indicator} ran out of budget, so more may hold")));
        lines.iter().fold(String::new(), |mut text, line| {
            _ = writeln!(text, "{line}");
            text
        })
    }

    /// The facts that match the arguments of a goal.
    pub fn query(&self, id: PredId, args: &[Term]) -> Result<BTreeSet<String>, Error> {
        let (query, values, at) = (Query::new(self.domain, args)?, self.domain.values()?, id.0 as usize);
        let (mut answers, mut tries) = (BTreeSet::new(), 0);
        let mut visit = |row: &[u16]| {
            let is_admitted = query.admits(row.iter().map(|&value| &values[value as usize]));
            if is_admitted && row.len() == args.len() {
                answers.insert(row.to_vec());
            }
            tries += 1;
            if answers.len() > MOST_ANSWERS || tries > MOST_TRIES {
                Err(Error::TooManyAnswers)
            } else {
                Ok(is_admitted)
            }
        };
        match &self.meaning {
            Meaning::Formulas(formulas) => ground::each_model(&formulas[at], args.len(), &mut |row| {
                visit(&row.iter().map(|&is_ground| if is_ground { GROUND } else { ANY }.into()).collect::<Vec<_>>())
            })?,
            Meaning::Clauses(all) => all[at].tuples.iter().try_for_each(|it| it.each_instance(&values, &mut visit))?,
            Meaning::Facts(facts, _) => facts[at].iter().try_for_each(|row| visit(row).map(drop))?,
        }
        Ok(answers.iter().map(|row| self.fact(id, row, &values)).collect())
    }

    fn fact(&self, id: PredId, row: &[u16], values: &[Type]) -> String {
        let args = row.iter().map(|&value| self.domain.show_value(&values[value as usize]));
        applied(self.program[id].name.as_str(), args) + "."
    }
}

/// The names in the PlDoc header or in a head of distinct variables, or else letters.
fn argument_names(predicate: &Predicate) -> Vec<String> {
    let documented = predicate.docs.iter().map(|header| header.arguments.iter().map(|it| it.name).collect());
    let heads = predicate.clauses.iter().map(|clause| {
        clause.head.iter().map(|term| clause.variables[term.as_var()?.0 as usize]).collect::<Option<Vec<Atom>>>()
    });
    let is_usable = |names: &Vec<Atom>| {
        let distinct: BTreeSet<_> = names.iter().filter(|name| name.as_str().starts_with(char::is_uppercase)).collect();
        distinct.len() == predicate.arity && names.len() == predicate.arity
    };
    match documented.chain(heads).flatten().find(is_usable) {
        Some(names) => names.iter().map(ToString::to_string).collect(),
        None => (0..predicate.arity).map(|at| letter(if predicate.arity <= 3 { 23 + at } else { at })).collect(),
    }
}
