//! The second Futamura projection as Prolog text: a constraint generator with no interpreter in it.
//!
//! Each predicate that can leave constraints gets a twin, `Name_F2`, with one more argument for their conjunction.

use std::collections::BTreeSet;

use horntype_syntax::{Atom, Term, VarId, Writer, atom, deep};

use crate::print::Printer;
use crate::program::body::{Conditional, callable, conjunction, variable};
use crate::program::{Body, Clause, Delay, Indicator, Predicate, Program, indicator, is_meta_call};

/// Library predicates that other Prolog systems lack.
const OURS_ALONE: [&str; 2] = ["blaming", "fresh_instance"];

const UNCONSTRAINED: &str = "\
% A cut, a condition or a negation cannot wait for constraints to be solved.
unconstrained_F2(C) :-
    (   C == true
    ->  true
    ;   C = (A, B)
    ->  unconstrained_F2(A),
        unconstrained_F2(B)
    ;   ground(C)
    ->  call(C)
    ;   throw(error(depends_on_delayed(C), _))
    ).
";

const META_CALL: &str = "\
% A goal that is known only at run time.
call_F2(Closure, Extra, C) :-
    Closure =.. Parts,
    concatenate_F2(Parts, Extra, All),
    Goal =.. All,
    (   twin_F2(Goal, Twin, C)
    ->  call(Twin)
    ;   call(Goal),
        C = true
    ).

concatenate_F2([], List, List).
concatenate_F2([Head|Tail], List, [Head|Rest]) :-
    concatenate_F2(Tail, List, Rest).

twin_F2((A, B), (call_F2(A, [], CA), call_F2(B, [], CB)), (CA, CB)).
twin_F2((A ; B), (call_F2(A, [], C) ; call_F2(B, [], C)), C) :-
    A \\= (_ -> _).
twin_F2((If -> Then ; Else), (call_F2(If, [], G), unconstrained_F2(G) -> call_F2(Then, [], C) ; call_F2(Else, [], C)), C).
";

/// The directives that the rule file's clauses need.
pub fn preamble(program: &Program) -> String {
    let line = |directive: &Term| format!(":- {}.\n", Writer::new(&program.operators).spaced(true).write(directive));
    let occurs_check = program.occurs_check.then(|| ":- set_prolog_flag(occurs_check, true).\n".to_owned());
    program.operator_directives.iter().map(line).chain(occurs_check).collect()
}

fn printer<'a>(program: &'a Program, clause: &Clause) -> Printer<'a> {
    let mut printer = Printer::new(&program.operators);
    clause.names.iter().zip(0..).for_each(|(&name, number)| printer.name(VarId(number), name));
    printer
}

/// The predicates that a goal or a closure in these clauses may name.
fn mentioned<'a>(program: &'a Program, terms: impl Iterator<Item = &'a Term>) -> Vec<usize> {
    let names: BTreeSet<Atom> = terms.flat_map(Term::subterms).filter_map(|part| Some(part.as_callable()?.0)).collect();
    (0..program.predicates.len()).filter(|&number| names.contains(&program.predicates[number].indicator.0)).collect()
}

/// The clauses, as written, of these predicates and of those that they mention.
pub fn definitions(program: &Program, roots: impl Iterator<Item = usize>) -> String {
    let (mut needed, mut pending) = (BTreeSet::new(), roots.collect::<Vec<_>>());
    while let Some(number) = pending.pop() {
        let predicate = &program.predicates[number];
        let is_shadowed = program.resolve(predicate.indicator, false) != Some(number);
        if (!predicate.is_library || OURS_ALONE.contains(&predicate.indicator.0.as_str()) && !is_shadowed)
            && needed.insert(number)
        {
            pending.extend(mentioned(program, predicate.clauses.iter().flat_map(|clause| clause.body.goals())));
        }
    }
    let definition = |predicate: &Predicate| {
        let dynamic =
            predicate.is_dynamic.then(|| format!(":- dynamic({}).\n", crate::program::show(predicate.indicator)));
        let clauses =
            predicate.clauses.iter().map(|clause| printer(program, clause).clause(&clause.head, &clause.body));
        dynamic.into_iter().chain(clauses).collect::<String>()
    };
    needed.into_iter().map(|number| definition(&program.predicates[number])).collect::<Vec<_>>().join("\n")
}

fn twin(goal: &Term, constraints: Term) -> Term {
    let (name, arguments) = goal.as_callable().unwrap_or((atom!("true"), &[]));
    callable(Atom::new(&format!("{name}_F2")), arguments.iter().cloned().chain([constraints]))
}

fn most_general((name, arity): Indicator) -> Term {
    callable(name, (0..arity as u32).map(variable))
}

fn equation(left: Term, right: Term) -> Body {
    Body::Goal(callable(atom!("="), [left, right]))
}

struct Stager<'a> {
    program: &'a Program,
    /// The predicates that get a twin.
    is_staged: Vec<bool>,
    in_library: bool,
    variables: u32,
    /// The library's predicates whose twins are called.
    library: BTreeSet<usize>,
    /// Goals that run as they are.
    plain: Vec<Term>,
    has_guard: bool,
    has_meta_call: bool,
}

pub fn stage(program: &Program) -> String {
    // The library's control predicates lean on our machine, so a goal inside them runs as it is.
    let is_portable = |predicate: &Predicate| {
        let mut goals = predicate.clauses.iter().flat_map(|clause| clause.body.goals());
        !predicate.is_library
            || goals.all(|goal| indicator(goal).is_some_and(|(name, _)| !name.as_str().starts_with('$')))
    };
    let is_staged = program
        .predicates
        .iter()
        .zip(program.emitting_or_testing())
        .map(|(own, emits)| emits && is_portable(own))
        .collect();
    let (library, plain) = (BTreeSet::new(), Vec::new());
    let mut stager = Stager {
        program,
        is_staged,
        in_library: false,
        variables: 0,
        library,
        plain,
        has_guard: false,
        has_meta_call: false,
    };
    let own = || (0..program.predicates.len()).filter(|&number| !program.predicates[number].is_library);
    let is_partly = |number: usize| {
        program
            .delay_of(program.predicates[number].indicator)
            .is_some_and(|at| matches!(program.delayed[at].delay, Delay::Partly(_)))
    };
    own().filter(|&number| is_partly(number)).for_each(|number| stager.is_staged[number] = true);
    let mut staged: Vec<usize> = own().filter(|&number| stager.is_staged[number]).collect();
    let (mut twins, mut next) = (Vec::new(), 0);
    while let Some(&number) = staged.get(next) {
        twins.push(stager.predicate(&program.predicates[number]));
        let new: Vec<usize> = stager.library.iter().copied().filter(|number| !staged.contains(number)).collect();
        staged.extend(new);
        next += 1;
    }
    if stager.has_meta_call {
        let callable_goals = staged.iter().map(|&number| program.predicates[number].indicator);
        let all: BTreeSet<Indicator> =
            callable_goals.chain(program.delayed.iter().map(|delayed| delayed.indicator)).collect();
        twins.push(META_CALL.to_owned() + &all.into_iter().map(|called| stager.dispatch(called)).collect::<String>());
    }
    twins.extend((stager.has_guard || stager.has_meta_call).then(|| UNCONSTRAINED.to_owned()));

    let delayed = program.delayed.iter().filter_map(|delayed| program.resolve(delayed.indicator, false));
    let is_declaration =
        |number: usize| matches!(program.predicates[number].indicator.0.as_str(), "delay" | "partdelay" | "soft");
    let unstaged = own().filter(|&number| !stager.is_staged[number] && !is_declaration(number));
    let roots =
        unstaged.chain(delayed.filter(|&number| !is_partly(number))).chain(mentioned(program, stager.plain.iter()));
    let title =
        "% Each predicate Name_F2 has one more argument than Name: the conjunction of the goals that it delays.\n";
    let parts = [title.to_owned() + &preamble(program), definitions(program, roots)];
    parts.into_iter().chain(twins).filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
}

impl Stager<'_> {
    fn fresh(&mut self) -> Term {
        self.variables += 1;
        variable(self.variables - 1)
    }

    fn predicate(&mut self, predicate: &Predicate) -> String {
        self.in_library = predicate.is_library;
        predicate.clauses.iter().map(|clause| self.clause(clause)).collect()
    }

    fn clause(&mut self, clause: &Clause) -> String {
        self.variables = clause.variables;
        let (mut goals, mut constraints) = (Vec::new(), Vec::new());
        self.body(&clause.body, false, &mut goals, &mut constraints);
        let mut printer = printer(self.program, clause);
        let mut names =
            (1..).map(|number| Atom::new(&format!("C{number}"))).filter(|name| !clause.names.contains(name));
        (clause.variables..self.variables).zip(&mut names).for_each(|(number, name)| printer.name(VarId(number), name));
        printer.clause(&twin(&clause.head, conjunction(constraints)), &Body::And(goals))
    }

    /// The clause of `twin_F2/3` for a predicate.
    fn dispatch(&mut self, called: Indicator) -> String {
        (self.variables, self.in_library) = (called.1 as u32, false);
        let (goal, mut goals, mut constraints) = (most_general(called), Vec::new(), Vec::new());
        self.goal(&goal, &mut goals, &mut constraints);
        let head = callable(atom!("twin_F2"), [goal, Body::And(goals).to_term(), conjunction(constraints)]);
        Printer::new(&self.program.operators).clause(&head, &Body::TRUE)
    }

    fn body(&mut self, body: &Body, is_guarded: bool, goals: &mut Vec<Body>, constraints: &mut Vec<Term>) {
        deep(|| match body {
            Body::Goal(goal) if is_guarded => {
                let mut own = Vec::new();
                self.goal(goal, goals, &mut own);
                self.has_guard |= !own.is_empty();
                goals.extend(own.into_iter().map(|own| Body::Goal(callable(atom!("unconstrained_F2"), [own]))));
            }
            Body::Goal(goal) => self.goal(goal, goals, constraints),
            Body::Cut(_) => goals.push(body.clone()),
            Body::And(_) => body
                .guarded_conjuncts(is_guarded)
                .for_each(|(part, is_guarded)| self.body(part, is_guarded, goals, constraints)),
            Body::Or(branches) => {
                goals.push(Body::Or(self.branches(&branches.iter().collect::<Vec<_>>(), is_guarded, constraints)))
            }
            Body::If(parts) => {
                let mut condition = Vec::new();
                self.body(&parts.condition, true, &mut condition, &mut Vec::new());
                let condition = Body::And(condition);
                let mut branches = self.branches(&[&parts.then, &parts.otherwise], is_guarded, constraints);
                let (then, otherwise) = (branches.remove(0), branches.remove(0));
                let negation = parts.negation.as_ref().map(|_| callable(atom!("\\+"), [condition.to_term()]));
                goals.push(Body::If(Box::new(Conditional { condition, then, otherwise, negation, ..**parts })));
            }
        });
    }

    /// If some branch has constraints, each binds one new variable to its own.
    fn branches(&mut self, branches: &[&Body], is_guarded: bool, constraints: &mut Vec<Term>) -> Vec<Body> {
        let mut staged = vec![(Vec::new(), Vec::new()); branches.len()];
        branches.iter().zip(&mut staged).for_each(|(branch, (goals, own))| self.body(branch, is_guarded, goals, own));
        let result = staged.iter().any(|(_, own)| !own.is_empty()).then(|| self.fresh());
        constraints.extend(result.clone());
        let finish = |(mut goals, own): (Vec<Body>, Vec<Term>)| {
            goals.extend(result.clone().map(|result| equation(result, conjunction(own))));
            Body::And(goals)
        };
        staged.into_iter().map(finish).collect()
    }

    fn goal(&mut self, goal: &Term, goals: &mut Vec<Body>, constraints: &mut Vec<Term>) {
        let (program, Some(called)) = (self.program, indicator(goal)) else { return };
        match program.delay_of(called).filter(|_| !self.in_library).map(|index| &program.delayed[index].delay) {
            Some(Delay::Sometimes) => {
                let (result, mut direct, mut own) = (self.fresh(), Vec::new(), Vec::new());
                self.undelayed(goal, called, &mut direct, &mut own);
                direct.push(equation(result.clone(), conjunction(own)));
                let test = callable(atom!("delay"), [goal.clone()]);
                self.plain.push(callable(atom!("delay"), []));
                let condition = Body::Goal(callable(atom!("\\+"), [test]));
                let (then, otherwise) = (Body::And(direct), equation(result.clone(), goal.clone()));
                goals.push(Body::If(Box::new(Conditional {
                    condition,
                    then,
                    otherwise,
                    soft: false,
                    span: goal.span,
                    negation: None,
                })));
                constraints.push(result);
            }
            Some(_) => constraints.push(goal.clone()),
            None => self.undelayed(goal, called, goals, constraints),
        }
    }

    fn undelayed(&mut self, goal: &Term, called: Indicator, goals: &mut Vec<Body>, constraints: &mut Vec<Term>) {
        let callee = self.program.resolve(called, self.in_library).filter(|&callee| self.is_staged[callee]);
        let is_meta = is_meta_call(called) && !self.program.delayed.is_empty();
        if callee.is_none() && !is_meta {
            self.plain.push(goal.clone());
            return goals.push(Body::Goal(goal.clone()));
        }
        let result = self.fresh();
        constraints.push(result.clone());
        self.library.extend(callee.filter(|&callee| self.program.predicates[callee].is_library));
        self.has_meta_call |= is_meta;
        goals.push(Body::Goal(match goal.children() {
            [closure, extra @ ..] if is_meta => {
                let nil = Term::new(goal.span, horntype_syntax::TermKind::Nil);
                let extra =
                    extra.iter().rev().fold(nil, |rest, argument| Term::cons(goal.span, argument.clone(), rest));
                callable(atom!("call_F2"), [closure.clone(), extra, result])
            }
            _ => twin(goal, result),
        }));
    }
}
