//! The residual as text for other tools: a Prolog program, DIMACS clauses, or flat Datalog.

use std::fmt::Write;

use horntype_solvers::finite::{Cnf, OnConflict};
use horntype_syntax::{Atom, Term, VarId, atom, deep};
use rustc_hash::FxHashMap;

use crate::machine::Machine;
use crate::machine::cell::Cell;
use crate::print::{Printer, share};
use crate::program::body::{callable, variable};
use crate::program::{Body, Delay, Indicator, Program, indicator};
use crate::query::Found;
use crate::report::Reporter;
use crate::solve::{Solving, System};
use crate::{Error, ErrorKind, stage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Export {
    /// A clause `residual(Variables...)` for each alternative, with the definitions that it needs.
    Prolog,
    Dimacs,
    /// The same clauses without compound arguments or disjunctions.
    Datalog,
}

#[derive(Default)]
pub(crate) struct Document {
    alternatives: usize,
    names: Vec<Atom>,
    goals: String,
    relations: String,
    /// How many helper predicates the disjunctions have needed.
    helpers: usize,
    /// The structure that was flattened away from each predicate's arguments.
    layouts: FxHashMap<Indicator, Vec<Option<Indicator>>>,
}

fn unsupported(message: &str) -> Error {
    Error::new(ErrorKind::Unsupported, message).help("`--format prolog` can write any residual")
}

impl Document {
    pub fn add(&mut self, format: Export, Found { machine, named }: Found) -> Result<(), Error> {
        self.alternatives += 1;
        self.names = named.iter().map(|&(name, _)| name).collect();
        let system = System::of(machine)?;
        if format == Export::Prolog {
            return self.add_clauses(format, machine, &system, named);
        }
        let mut solving = Solving::new(machine, &system, named, OnConflict::Stop);
        let lowered = solving.lower_for_export(&system.entries)?;
        if format == Export::Datalog {
            return self.add_clauses(format, machine, &system, named);
        }
        if self.alternatives > 1 || !system.relations.is_empty() {
            return Err(unsupported("DIMACS cannot express partly delayed goals, or answers that differ in structure"));
        }
        let cnf = Cnf::of(&lowered.tables.domain, &lowered.goal.constraints);
        let values = lowered.values(&mut machine.store);
        let (mut reporter, mut printer) = (Reporter::new(machine, &system), Printer::new(&machine.program.operators));
        let answer = reporter.answer(named, &[], &[]);
        answer.bindings.iter().for_each(|(name, value)| _ = value.as_var().map(|own| printer.name(own, *name)));
        let shown = share(&answer.bindings.iter().map(|(_, value)| value.clone()).collect::<Vec<_>>());
        for (name, value) in self.names.iter().zip(&shown.terms) {
            _ = writeln!(self.goals, "c {name} = {}", printer.term(value));
        }
        for &(cell, number) in lowered.variables.iter().filter(|(_, number)| *number < lowered.goal.constraints.wanted)
        {
            let name = printer.term(&reporter.term(cell));
            for (&value, index) in values.iter().zip(0..) {
                _ = writeln!(
                    self.goals,
                    "c literal {}: {name} = {}",
                    cnf.literal(number, index),
                    printer.term(&reporter.term(value))
                );
            }
        }
        _ = writeln!(self.goals, "p cnf {} {}", cnf.variables, cnf.clauses.len());
        for clause in &cnf.clauses {
            clause.iter().for_each(|literal| _ = write!(self.goals, "{literal} "));
            self.goals += "0\n";
        }
        Ok(())
    }

    fn add_clauses(
        &mut self,
        format: Export,
        machine: &mut Machine,
        system: &System,
        named: &[(Atom, Cell)],
    ) -> Result<(), Error> {
        let cells: Vec<Cell> = named.iter().map(|&(_, cell)| cell).collect();
        let head = machine.store.compound("residual", &cells);
        let text = self.clause(format, Reporter::new(machine, system), head, &system.entries, named)?;
        self.goals += &text;
        let mut definitions: Vec<_> = system.relations.iter().flatten().collect();
        definitions.sort_by_key(|definition| machine.store.indicator(definition.head.goal));
        for definition in definitions {
            let text =
                self.clause(format, Reporter::new(machine, system), definition.head.goal, &definition.entries, &[])?;
            if !self.relations.ends_with(&text) {
                self.relations += &text;
            }
        }
        Ok(())
    }

    fn clause(
        &mut self,
        format: Export,
        mut reporter: Reporter,
        head: Cell,
        entries: &[Cell],
        named: &[(Atom, Cell)],
    ) -> Result<String, Error> {
        let (machine, system) = (reporter.machine, reporter.system);
        let mut head = reporter.term(head);
        let mut calls = Vec::new();
        let mut body = reporter.body(entries, &mut |reporter, entry| {
            calls.push(system.calls.contains_key(&entry));
            reporter.goal(entry)
        });
        let goals: Vec<Term> = [&head].into_iter().chain(body.goals()).cloned().collect();
        let shared = share(&goals);
        if !shared.definitions.is_empty() {
            if format == Export::Datalog {
                return Err(unsupported("the constraints are too large to flatten"));
            }
            let mut terms = shared.terms.into_iter();
            head = terms.next().unwrap_or(head);
            let tie = |(name, value): (VarId, Term)| Body::Goal(callable(atom!("="), [variable(name.0), value]));
            let rest = body.map_goals(&mut |goal| terms.next().unwrap_or_else(|| goal.clone()));
            body = Body::And(shared.definitions.into_iter().map(tie).chain([rest]).collect());
        }
        let names: Vec<(VarId, Atom)> =
            named.iter().filter_map(|&(name, cell)| Some((reporter.term(cell).as_var()?, name))).collect();
        let mut clauses = Vec::new();
        if format == Export::Datalog {
            let (mut calls, mut failure) = (calls.into_iter(), None);
            head = self.flatten(&head)?;
            let flat = body.map_goals(&mut |goal| {
                let flat = if calls.next() == Some(true) { self.flatten(goal) } else { constants_only(goal) };
                flat.map_err(|error| failure = Some(error)).unwrap_or_else(|()| goal.clone())
            });
            failure.map_or(Ok(()), Err)?;
            body = self.without_disjunctions(&flat, &mut clauses);
        }
        let write = |(head, body): (Term, Body)| {
            let mut printer = Printer::new(&machine.program.operators);
            names.iter().for_each(|&(own, name)| printer.name(own, name));
            printer.clause(&head, &body)
        };
        Ok([(head, body)].into_iter().chain(clauses).map(write).collect())
    }

    /// The goal with the leaves of its arguments for arguments.
    fn flatten(&mut self, goal: &Term) -> Result<Term, Error> {
        let parts = || goal.subterms().skip(1);
        let flat = callable(
            indicator(goal).map_or(atom!("true"), |(name, _)| name),
            parts().filter(|part| part.children().is_empty()).cloned(),
        );
        let layout: Vec<Option<Indicator>> =
            parts().map(|part| indicator(part).filter(|&(_, arity)| arity > 0)).collect();
        if indicator(&flat).is_some_and(|key| *self.layouts.entry(key).or_insert_with(|| layout.clone()) != layout) {
            return Err(unsupported("a partly delayed predicate has arguments that differ in structure"));
        }
        Ok(flat)
    }

    /// Each disjunction becomes a predicate of its own, whose clauses go to `helpers`.
    fn without_disjunctions(&mut self, body: &Body, helpers: &mut Vec<(Term, Body)>) -> Body {
        let goals = body.conjuncts().iter().map(|part| {
            let Body::Or(branches) = part else { return part.clone() };
            let mut used: Vec<VarId> = part.goals().into_iter().flat_map(Term::variables).collect();
            used.sort_unstable();
            used.dedup();
            self.helpers += 1;
            let head =
                callable(Atom::new(&format!("either#{}", self.helpers)), used.into_iter().map(|own| variable(own.0)));
            let bodies: Vec<Body> =
                branches.iter().map(|branch| deep(|| self.without_disjunctions(branch, helpers))).collect();
            helpers.extend(bodies.into_iter().map(|body| (head.clone(), body)));
            Body::Goal(head)
        });
        Body::And(goals.collect())
    }

    /// The whole text, unless there was no alternative.
    pub fn finish(self, format: Export, program: &Program) -> Option<String> {
        if self.alternatives == 0 || format == Export::Dimacs {
            return (self.alternatives > 0).then_some(self.goals);
        }
        let names: Vec<&str> = self.names.iter().map(|name| name.as_str()).collect();
        let title = match (format, &names[..]) {
            (_, []) => String::new(),
            (Export::Prolog, _) => format!("% residual({})\n", names.join(", ")),
            _ => format!("% The arguments of `residual` are the leaves of {}.\n", names.join(", ")),
        };
        let wholly = program.delayed.iter().filter(|delayed| !matches!(delayed.delay, Delay::Partly(_)));
        let definitions =
            stage::definitions(program, wholly.filter_map(|delayed| program.resolve(delayed.indicator, false)));
        let parts = [stage::preamble(program), title + &self.goals, self.relations, definitions];
        Some(parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n"))
    }
}

fn constants_only(goal: &Term) -> Result<Term, Error> {
    let is_flat = goal.children().iter().all(|argument| argument.children().is_empty());
    if is_flat {
        Ok(goal.clone())
    } else {
        Err(unsupported("a delayed goal has compound arguments, which Datalog cannot express"))
    }
}
