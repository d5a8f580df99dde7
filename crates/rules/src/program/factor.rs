//! Lets rules for one construct share the premises that they begin with.
//!
//! Two rules for `add(A, B)` that both check `A` and `B` would check a term of depth n 2^n times. They become one clause
//! that checks each once and then has a disjunction of what is left of the rules. Where the shared premises differ, a
//! held variable stands in, so a test that would notice the change raises an error and the caller runs the rules as written.

use horntype_syntax::{Term, TermKind, VarId, atom, canonical, deep};
use rustc_hash::FxHashMap;

use super::body::variable;
use super::{Body, Clause, Program, indicator};

/// The program with shared premises factored out, if there are any.
pub fn factor(program: &Program) -> Option<Program> {
    let (emits, mut factored) = (program.emitting(), None::<Program>);
    let is_judgement = |goal: &Term| {
        let called = indicator(goal).filter(|&called| program.delay_of(called).is_none());
        let callee = called.and_then(|called| program.resolve(called, false));
        callee.is_some_and(|callee| emits[callee] && !program.predicates[callee].is_library)
    };
    for (index, predicate) in program.predicates.iter().enumerate().filter(|&(index, _)| emits[index]) {
        let Some(principal) = predicate.principal_argument() else { continue };
        let same_construct = |a: &Clause, b: &Clause| {
            a.source == b.source && overlap(&a.head.children()[principal], &b.head.children()[principal])
        };
        let mut clauses = Vec::new();
        for mut rules in predicate.clauses.chunk_by(same_construct) {
            while !rules.is_empty() {
                let merge = |count: usize| Some((count, Merger::merge(&rules[..count], &is_judgement)?));
                let longest = (2..=rules.len().min(MAX_RULES)).map_while(merge).last();
                let (count, clause) = longest.unwrap_or_else(|| (1, rules[0].clone()));
                clauses.push(clause);
                rules = &rules[count..];
            }
        }
        if clauses.len() < predicate.clauses.len() {
            factored.get_or_insert_with(|| program.clone()).predicates[index].clauses = clauses;
        }
    }
    factored
}

/// How many rules may become one clause.
const MAX_RULES: usize = 64;

/// Whether two patterns have one functor and nothing that tells them apart.
fn overlap(a: &Term, b: &Term) -> bool {
    let differ = |(a, b): (&Term, &Term)| {
        a.as_var().is_none() && b.as_var().is_none() && !deep(|| overlap(a, b)) && canonical(a) != canonical(b)
    };
    !a.children().is_empty() && indicator(a) == indicator(b) && !a.children().iter().zip(b.children()).any(differ)
}

#[derive(Clone)]
struct Merger {
    variables: u32,
    /// For each rule, the new number of each of its variables that has been met.
    numbers: Vec<FxHashMap<VarId, u32>>,
    /// The variable that stands for each tuple of the rules' terms.
    shared: FxHashMap<Vec<String>, u32>,
    /// For each rule, the equations that tie shared variables to its own terms.
    equations: Vec<Vec<(u32, Term)>>,
    /// Shared variables with equations, not yet declared held.
    undecided: Vec<u32>,
    /// A premise would have lost something that its rule knew by then.
    loses_input: bool,
}

impl Merger {
    fn merge(rules: &[Clause], is_judgement: &dyn Fn(&Term) -> bool) -> Option<Clause> {
        if rules.iter().any(|rule| rule.body.cuts()) {
            return None;
        }
        let mut merger = Self {
            variables: 0,
            numbers: vec![FxHashMap::default(); rules.len()],
            shared: FxHashMap::default(),
            equations: vec![Vec::new(); rules.len()],
            undecided: Vec::new(),
            loses_input: false,
        };
        let head = merger.generalise(&rules.iter().map(|rule| &rule.head).collect::<Vec<_>>());
        let (mut goals, mut taken) = (Vec::new(), 0);
        loop {
            let premises: Option<Vec<&Term>> = (rules.iter())
                .map(|rule| match rule.body.conjuncts().get(taken) {
                    Some(Body::Goal(goal)) if is_judgement(goal) => Some(goal),
                    _ => None,
                })
                .collect();
            let Some(premises) = premises.filter(|all| all.iter().all(|goal| indicator(goal) == indicator(all[0])))
            else {
                break;
            };
            let mut trial = Self { loses_input: false, ..merger.clone() };
            let premise = trial.generalise(&premises);
            if trial.loses_input {
                break;
            }
            merger = trial;
            let hold = |number| Body::Goal(Term::compound(premise.span, atom!("$hold"), [variable(number)]));
            goals.extend(merger.undecided.drain(..).map(hold));
            goals.push(Body::Goal(premise));
            taken += 1;
        }
        if taken == 0 {
            return None;
        }
        let branches = rules.iter().enumerate().map(|(index, rule)| {
            let tie = |(number, own): (u32, Term)| Term::compound(own.span, atom!("$unify"), [variable(number), own]);
            let mut rest: Vec<Body> = merger.equations[index].drain(..).map(|pair| Body::Goal(tie(pair))).collect();
            let own = rule.body.conjuncts()[taken..].iter();
            rest.extend(own.map(|body| body.map_goals(&mut |goal| merger.renamed(index, goal))));
            Body::And(rest)
        });
        goals.push(Body::Or(branches.collect()));
        Some(Clause { head, body: Body::And(goals), variables: merger.variables, names: Vec::new(), ..rules[0] })
    }

    fn fresh(&mut self) -> u32 {
        self.variables += 1;
        self.variables - 1
    }

    fn renamed(&mut self, rule: usize, term: &Term) -> Term {
        match &term.kind {
            TermKind::Var(own) => {
                let number = self.numbers[rule].get(own).copied().unwrap_or_else(|| self.fresh());
                self.numbers[rule].insert(*own, number);
                Term { span: term.span, ..variable(number) }
            }
            TermKind::Compound(name, arguments) => {
                deep(|| Term::compound(term.span, *name, arguments.iter().map(|argument| self.renamed(rule, argument))))
            }
            _ => term.clone(),
        }
    }

    /// The most specific term of which each rule's term is an instance.
    fn generalise(&mut self, terms: &[&Term]) -> Term {
        if let Some((name, arguments)) = terms[0].as_callable().filter(|(_, arguments)| !arguments.is_empty())
            && terms.iter().all(|term| indicator(term) == indicator(terms[0]))
        {
            let column = |index: usize| terms.iter().map(|term| &term.children()[index]).collect::<Vec<_>>();
            let arguments = 0..arguments.len();
            return deep(|| Term::compound(terms[0].span, name, arguments.map(|at| self.generalise(&column(at)))));
        }
        let texts: Vec<String> = terms.iter().map(|term| canonical(term)).collect();
        if terms[0].as_var().is_none() && texts.iter().all(|text| *text == texts[0]) {
            return terms[0].clone();
        }
        if let Some(&number) = self.shared.get(&texts) {
            return variable(number);
        }
        let number = self.fresh();
        self.shared.insert(texts, number);
        for (rule, term) in terms.iter().enumerate() {
            let is_known = term.variables().any(|own| self.numbers[rule].contains_key(&own));
            self.loses_input |= is_known;
            match term.as_var().filter(|_| !is_known) {
                Some(own) => drop(self.numbers[rule].insert(own, number)),
                None => {
                    let own = self.renamed(rule, term);
                    self.equations[rule].push((number, own));
                    self.undecided.extend((self.undecided.last() != Some(&number)).then_some(number));
                }
            }
        }
        variable(number)
    }
}
