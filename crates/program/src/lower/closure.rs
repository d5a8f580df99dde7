//! Makes higher-order calls first-order.
//!
//! A closure becomes a predicate of its own, a *lambda*, whose first arguments are the closure's variables. The callee
//! is copied, and the copy calls the lambda directly. In place of the closure it is passed a *carrier*: a term that
//! holds just those variables.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use horntype_syntax::{Atom, Span, Term, TermKind, VarId, atom, deep};

use super::body::sequence;
use super::{Frame, Lowering};
use crate::link::{Defined, Resolved};
use crate::locate::Locator;
use crate::meta::{MetaSpec, Role};
use crate::read::{Surroundings, read_unit};
use crate::texts::{Text, Texts};
use crate::unit::{Context, Definition, Key, OrderedMap, Unit};
use crate::{
    Clause, ClauseKind, Collect, CollectKind, Dialect, Goal, GoalKind, LoadOptions, Origin, PredId, Predicate,
    catalogue,
};

/// A file may copy this many clauses, and one more for each that it has.
pub const COPIED_CLAUSES: usize = 500;
/// A predicate whose text is longer is not copied.
const LONGEST_COPY: u32 = 3000;
/// Copies within copies.
const DEEPEST_COPY: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Closure {
    pub lambda: PredId,
    /// The name of the carrier, and how many variables it holds.
    name: Atom,
    captured: usize,
    /// How many arguments a call adds.
    pub extra: usize,
}

/// The member that has the original, its definition, and the closure in each argument.
pub type CopyKey = (Option<usize>, usize, Vec<Option<Closure>>);

static PRELUDE: LazyLock<Unit> = LazyLock::new(|| {
    let path = Path::new("prelude.pl");
    let text = Text::new(Arc::from(path), path.into(), include_str!("../../data/prelude.pl").into());
    let (texts, locator) = (&Texts::default(), &Locator::new(&LoadOptions::default()));
    read_unit(Surroundings { texts, locator, dialect: Dialect::Swi }, text, Context::default())
});

/// The libraries whose predicates the prelude stands for.
const MODELLED: [&str; 5] = ["apply", "pairs", "sort", "lists", "dcg_high_order"];

fn model(name: Atom, arity: usize) -> Option<(usize, &'static Definition)> {
    PRELUDE.definitions.get_full(&Key { module: PRELUDE.module, name, arity }).map(|(index, _, found)| (index, found))
}

pub fn resolve_in_prelude(name: Atom, arity: usize) -> Resolved {
    match (model(name, arity), catalogue::system(name, arity)) {
        (Some((_, own)), _) => Resolved::Catalogued {
            module: atom!("apply"),
            name,
            meta: Some(own.called.map_or(MetaSpec::new(""), |it| it.roles)),
        },
        (_, Some(builtin)) => Resolved::Catalogued { module: atom!("system"), name, meta: builtin.meta() },
        _ => Resolved::Catalogued { module: atom!("lists"), name, meta: None },
    }
}

impl Frame<'_> {
    pub fn closure(&self, term: &Term) -> Option<Closure> {
        let var = term.as_var()?;
        self.closures.iter().find(|(holder, _)| *holder == var).map(|&(_, closure)| closure)
    }
}

impl Closure {
    fn carrier(self, span: Span, variables: Vec<Term>) -> Term {
        if variables.is_empty() {
            Term::new(span, TermKind::Atom(self.name))
        } else {
            Term::compound(span, self.name, variables)
        }
    }
}

/// The parts of `Free/Parameters>>Body`.
struct Lambda<'t> {
    free: Option<&'t Term>,
    parameters: Vec<&'t Term>,
    body: &'t Term,
}

impl<'t> Lambda<'t> {
    fn parse(term: &'t Term) -> Option<Self> {
        let (">>", [left, body]) = term.view()? else { return None };
        let (free, list) = if let Some(("/", [free, list])) = left.view() { (Some(free), list) } else { (None, left) };
        Some(Self { free, parameters: list.as_list()?, body })
    }
}

impl<'a> Lowering<'a> {
    /// Calls the closure that the variable `holder` is known to have.
    pub(super) fn call_closure(
        &mut self,
        frame: &mut Frame<'a>,
        holder: &Term,
        closure: Closure,
        extra: Vec<Term>,
        out: &mut Vec<Goal>,
    ) {
        let mut args = frame.several_fresh(closure.captured, holder.span);
        if !args.is_empty() {
            out.push(Goal::generated(
                holder.span,
                GoalKind::Unify(holder.clone(), closure.carrier(holder.span, args.clone())),
            ));
        }
        args.extend(extra);
        out.push(self.call_generated(holder.span, closure.lambda, closure.name, args));
    }

    /// Calls a `>>` that stands where it is called.
    pub(super) fn call_lambda(
        &mut self,
        frame: &mut Frame<'a>,
        goal: &Term,
        extra: &[Term],
        out: &mut Vec<Goal>,
    ) -> bool {
        if Lambda::parse(goal).is_none_or(|lambda| lambda.parameters.len() > extra.len()) {
            return false;
        }
        let (closure, mut args) = self.lambda(frame, goal, Role::Closure(extra.len()), false);
        args.extend(self.arguments(frame, extra, out));
        out.push(self.call_generated(goal.span, closure.lambda, closure.name, args));
        true
    }

    /// Makes a predicate of a closure, and returns it with the variables that it takes from the clause.
    /// If it `may_fail` on purpose, only the failure of the whole call is a fault.
    fn lambda(&mut self, frame: &Frame<'a>, term: &Term, role: Role, may_fail: bool) -> (Closure, Vec<Term>) {
        let (span, extra, id) = (term.span, role.extra().unwrap_or_default(), self.reserve());
        let mut seen = OrderedMap::default();
        let renumbered = renumber(term, &mut seen);
        let holders =
            frame.closures.iter().filter_map(|(var, closure)| Some((VarId(seen.get_index_of(var)? as u32), *closure)));
        let variables = seen.keys().map(|var| frame.variables[var.0 as usize]).collect();
        let inner = &mut Frame { variables, closures: holders.collect(), volatile: vec![], ..*frame };
        let is_yall = |found| matches!(found, Resolved::Catalogued { module, .. } if module == atom!("yall"));
        let lambda = Lambda::parse(&renumbered).filter(|it| it.parameters.len() <= extra);
        let lambda = lambda.filter(|_| is_yall(self.resolve(frame, atom!(">>"), extra + 2)));
        let (mut captured, mut head, mut goals) = (vec![], vec![], vec![]);
        let outside = lambda.is_some().then(|| names_outside(frame, span));
        for (outer, at) in seen.values().zip(0..) {
            let own = Term::new(outer.span, TermKind::Var(VarId(at)));
            let is_free =
                lambda.as_ref().is_none_or(|it| it.free.is_some_and(|free| free.variables().any(|var| var.0 == at)));
            let is_global =
                || inner.variables[at as usize].zip(outside.as_ref()).is_some_and(|(name, all)| all.contains(&name));
            if is_free || is_global() {
                captured.push(outer.clone());
                head.push(if is_free { own } else { copied_into(inner, own, &mut goals) });
            }
        }
        match &lambda {
            Some(Lambda { parameters, body, .. }) => {
                head.extend(parameters.iter().map(|parameter| self.data(inner, parameter, &mut goals)));
                let rest = inner.several_fresh(extra - parameters.len(), span);
                self.apply(inner, body, &rest, &mut goals);
                head.extend(rest);
            }
            None => {
                let added = inner.several_fresh(extra, span);
                self.call_in_role(inner, &renumbered, role, &added, &mut goals);
                head.extend(added);
            }
        }
        self.separate_volatile(inner, &mut head, &mut goals);
        let name =
            crate::unit::strip_module(frame.module, term).1.as_callable().map_or(atom!("call"), |(name, _)| name);
        let name = if name == atom!("[|]") || name == atom!(":") { atom!("call") } else { name };
        let blank = self.blank(
            frame.module,
            name,
            head.len(),
            if frame.depth == 0 && !may_fail { Origin::Lambda } else { Origin::Specialised { of: None } },
        );
        let (body, variables) = (sequence(span, goals), std::mem::take(&mut inner.variables));
        let clause =
            Clause { file: self.file(frame), span, head_span: span, kind: ClauseKind::Plain, head, body, variables };
        self.fill(id, Predicate { clauses: vec![clause], ..blank });
        (Closure { lambda: id, name, captured: captured.len(), extra }, captured)
    }

    pub(super) fn call_copy_of_model(
        &mut self,
        frame: &mut Frame<'a>,
        span: Span,
        (module, name): (Atom, Atom),
        meta: MetaSpec,
        args: &[Term],
        out: &mut Vec<Goal>,
    ) -> bool {
        let Some((index, _)) = MODELLED.contains(&module.as_str()).then(|| model(name, args.len())).flatten() else {
            return false;
        };
        // Even for a closure that is not known, the model tells the shapes of the lists.
        let call = self.call_copy(frame, span, (None, index), meta, args, out);
        out.push(call);
        true
    }

    pub(super) fn call_copy_of_defined(
        &mut self,
        frame: &mut Frame<'a>,
        span: Span,
        name: Atom,
        callee: Defined,
        args: &[Term],
        out: &mut Vec<Goal>,
    ) -> bool {
        let Some(roles) = callee.calls else { return false };
        let (member, index) = self.homes.0[callee.id.0 as usize];
        let (member, index) = (member as usize, index as usize);
        let runs_as_written =
            |at: usize| callee.module == frame.module || callee.meta.is_some_and(|it| it.role(at) != Role::Data);
        let is_ready = |(at, arg): (usize, &Term)| match roles.role(at).extra() {
            Some(extra) => {
                self.is_known(frame, arg)
                    && runs_as_written(at)
                    && frame.closure(arg).is_none_or(|it| it.extra == extra)
            }
            None => callee.meta.is_none_or(|meta| meta.role(at) == Role::Data),
        };
        if !args.iter().enumerate().all(is_ready) {
            return false;
        }
        self.consult(member);
        let rules = &self.world.unit(member).definitions[index].rules;
        let length: u32 = rules.iter().map(|rule| rule.term.span.end - rule.term.span.start).sum();
        let closures =
            args.iter().enumerate().map(|(at, arg)| frame.closure(arg).filter(|_| roles.role(at).extra().is_some()));
        if !self.copies.contains_key(&(Some(member), index, closures.collect())) {
            if length > LONGEST_COPY || frame.depth >= DEEPEST_COPY || rules.len() > self.copy_budget {
                return false;
            }
            self.copy_budget -= rules.len();
        }
        let mut call = self.call_copy(frame, span, (Some(member), index), roles, args, out);
        if let GoalKind::Call(call) = &mut call.kind {
            call.name = name;
        }
        out.push(call);
        true
    }

    fn call_copy(
        &mut self,
        frame: &mut Frame<'a>,
        span: Span,
        (member, index): (Option<usize>, usize),
        roles: MetaSpec,
        args: &[Term],
        out: &mut Vec<Goal>,
    ) -> Goal {
        let unit: &'a Unit = member.map_or(&*PRELUDE, |member| self.world.unit(member));
        let (key, original) = unit.definitions.get_index(index).expect("a definition's number comes from its unit");
        let (mut closures, mut passed) = (vec![], vec![]);
        for (at, arg) in args.iter().enumerate() {
            let (closure, term) = match (roles.role(at).extra(), frame.closure(arg)) {
                (Some(extra), Some(known)) if known.extra == extra => (Some(known), arg.clone()),
                (Some(_), None) if self.is_known(frame, arg) => {
                    let (closure, captured) =
                        self.lambda(frame, arg, roles.role(at), member.is_some() && wants_failure(original));
                    (Some(closure), closure.carrier(arg.span, captured))
                }
                (extra, _) => (
                    None,
                    if extra.is_some() { self.unknown_closure(frame, arg, out) } else { self.data(frame, arg, out) },
                ),
            };
            closures.push(closure);
            passed.push(term);
        }
        let copy_key = (member, index, closures);
        if let Some(&id) = self.copies.get(&copy_key) {
            return self.call_generated(span, id, key.name, passed);
        }
        let id = self.reserve();
        self.copies.insert(copy_key.clone(), id);
        let copy = |rule: &'a crate::unit::Rule| {
            let holders =
                rule.head.children().iter().zip(&copy_key.2).filter_map(|(it, closure)| it.as_var().zip(*closure));
            deep(|| {
                self.clause(Frame { closures: holders.collect(), depth: frame.depth + 1, ..Frame::new(member, rule) })
            })
        };
        let clauses = original.rules.iter().map(copy).collect();
        let of = member.map(|member| self.world.members[member].numbered.ids[index]);
        let blank = self.blank(
            if of.is_some() { key.module } else { frame.module },
            key.name,
            key.arity,
            Origin::Specialised { of },
        );
        self.fill(id, Predicate { clauses, grammar: original.is_grammar(), ..blank });
        self.call_generated(span, id, key.name, passed)
    }
}

/// Whether yall shares a clause's variable with a lambda, or copies it, depends on what is loaded. So the lambda
/// starts from the variable's value, and may or may not bind it.
fn copied_into(frame: &mut Frame, own: Term, goals: &mut Vec<Goal>) -> Term {
    let (span, given) = (own.span, frame.fresh(own.span));
    goals.push(Goal::generated(span, GoalKind::Opaque(vec![given.clone(), own.clone()])));
    let (goal, result) = (Goal::generated(span, GoalKind::True), Term::cons(span, own, Term::new(span, TermKind::Nil)));
    let copy = Collect { kind: CollectKind::Findall, template: given.clone(), goal, result };
    goals.push(Goal::generated(span, GoalKind::Collect(Box::new(copy))));
    given
}

/// The names of the variables that the rule has outside `span`.
fn names_outside(frame: &Frame, span: Span) -> Vec<Atom> {
    let outside = frame.rule.term.subterms().filter(|term| !span.contains(term.span));
    outside.filter_map(|term| frame.rule.variables[term.as_var()?.0 as usize]).collect()
}

/// Numbers the variables from 0. `seen` gets the first occurrence of each.
fn renumber(term: &Term, seen: &mut OrderedMap<VarId, Term>) -> Term {
    let kind = match &term.kind {
        TermKind::Var(var) => {
            let entry = seen.entry(*var);
            let number = entry.index();
            entry.or_insert_with(|| term.clone());
            TermKind::Var(VarId(number as u32))
        }
        TermKind::Compound(name, args) => {
            deep(|| TermKind::Compound(*name, args.iter().map(|it| renumber(it, seen)).collect()))
        }
        TermKind::Dict(parts) => deep(|| TermKind::Dict(parts.iter().map(|it| renumber(it, seen)).collect())),
        other => other.clone(),
    };
    Term::new(term.span, kind)
}

/// Whether the predicate may be there to see its closure fail, as a home-made negation is.
fn wants_failure(callee: &Definition) -> bool {
    let mut goals = callee.rules.iter().filter_map(|rule| rule.body.as_ref()).flat_map(Term::subterms);
    goals.any(|goal| {
        matches!(goal.view(), Some(("fail" | "false" | "!", []) | ("\\+" | "not", [_]) | ("->" | "*->", [_, _])))
    })
}
