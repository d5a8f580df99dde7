//! Calls of built-in predicates: their signatures as summaries, and the few that need more than a signature.

use std::cell::RefCell;

use horntype_signatures::{Instantiation, Signature};
use horntype_syntax::{Atom, Term};
use horntype_types::{Constant, Definitions, Kinds, Parameters, Ty};
use rustc_hash::FxHashMap;

use crate::summary::Covers;
use crate::{Answer, Node, Relation, Row, State, Summary, View, arithmetic, format, specified_type};

pub struct Builtin {
    pub summary: Summary,
    /// The narrower type that an argument gets if it is at least so fresh.
    produces: Vec<(usize, Freshness, Ty)>,
    special: Special,
}

#[derive(Clone, Copy)]
enum Special {
    None,
    Is,
    Var,
    Identical,
    Univ,
    Functor,
    Arg,
    CopyTerm,
    MustBe,
    Format,
}

/// How much of an argument is certainly unbound at a call.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Freshness {
    Unknown,
    /// An item or the tail of a written list.
    Part,
    Whole,
}

impl Freshness {
    pub fn of(mut term: &Term, state: &State) -> Self {
        let is_fresh = |term: &Term| term.as_var().is_some_and(|var| state.is_fresh(var));
        if is_fresh(term) {
            return Self::Whole;
        }
        while let Some((item, tail)) = term.as_cons() {
            if is_fresh(item) || is_fresh(tail) {
                return Self::Part;
            }
            term = tail;
        }
        Self::Unknown
    }
}

/// `functor/3` builds no wider a type than this.
const GREATEST_ARITY: i64 = 32;

thread_local! {
    static COMPILED: RefCell<FxHashMap<*const Signature, &'static Builtin>> = RefCell::default();
}

impl Builtin {
    pub fn of(signature: &'static Signature) -> &'static Self {
        COMPILED
            .with_borrow_mut(|all| *all.entry(signature).or_insert_with(|| Box::leak(Box::new(Self::new(signature)))))
    }

    fn new(signature: &'static Signature) -> Self {
        let definitions = Definitions::default();
        let plain = |row: &'static Vec<_>| row.iter().map(|ty| definitions.evaluate_bounds(ty)).collect();
        let summary =
            Summary { relation: relation(signature), ..Summary::from_rows(signature.rows.iter().map(plain).collect()) };
        let produces = signature.produces.iter().enumerate();
        // A list that is read only if it is ground is an output as soon as it has one unbound variable.
        let is_read_whole =
            |at| signature.needs.iter().flatten().any(|it| it.argument == at && it.level == Instantiation::Ground);
        let produced = |(at, ty): (usize, &Option<_>)| {
            let ty = definitions.evaluate_bounds(ty.as_ref()?);
            Some((at, if is_read_whole(at) && ty.cell().is_some() { Freshness::Part } else { Freshness::Whole }, ty))
        };
        let produces = produces.filter_map(produced).collect();
        let special = match (signature.module.as_str(), signature.name.as_str(), signature.arity) {
            ("system", "is", 2) => Special::Is,
            ("system", "var", 1) => Special::Var,
            ("system", "==" | "unify_with_occurs_check", 2) => Special::Identical,
            ("system", "=..", 2) => Special::Univ,
            ("system", "functor", 3) => Special::Functor,
            ("system", "arg", 3) => Special::Arg,
            ("system", "copy_term" | "duplicate_term" | "copy_term_nat", 2) => Special::CopyTerm,
            ("error", "must_be" | "is_of_type", 2) => Special::MustBe,
            ("system", "format", 2 | 3) => Special::Format,
            _ => Special::None,
        };
        Self { summary, produces, special }
    }

    /// What each argument must be, for a call with these terms.
    pub fn expects(&self, terms: &[Term]) -> Row {
        let mut expected = self.summary.arguments.clone().unwrap_or_default();
        if let (Some(last), Some(demand)) = (expected.last_mut(), self.written_demand(terms)) {
            *last = demand;
        }
        expected
    }

    /// What the last argument must be, where the one before it is a specification.
    fn written_demand(&self, terms: &[Term]) -> Option<Ty> {
        match (self.special, terms) {
            (Special::MustBe, [name, _]) => Some(specified_type(name)),
            (Special::Format, [.., template, arguments]) => Some(format::arguments_type(template, arguments)),
            _ => None,
        }
    }

    pub(crate) fn raises(&self, signature: &Signature, state: &State, terms: &[Term], args: &[Node]) -> bool {
        let mut checked = args.iter().zip(self.expects(terms)).zip(&signature.raises);
        let insists = matches!(self.special, Special::MustBe | Special::Format) && !signature.is_test;
        checked.any(|((&arg, ty), &raises)| (raises || insists) && !state.fits(arg, ty))
    }

    pub(crate) fn call(&self, state: &mut State, terms: &[Term], args: &[Node], fresh: &[Freshness]) -> Answer {
        if self.summary.arguments.is_none() {
            return Answer::Diverges;
        }
        let mut produced = self.produces.iter().filter(|&&(at, least, _)| fresh[at] >= least);
        let succeeds = self.summary.apply(state, args)
            && produced.all(|&(at, _, ty)| state.constrain(args[at], ty))
            && self.refine(state, terms, args, fresh);
        succeeds.into()
    }

    fn refine(&self, state: &mut State, terms: &[Term], args: &[Node], fresh: &[Freshness]) -> bool {
        match self.special {
            Special::None => true,
            Special::Is => state.constrain(args[0], Ty::of_kinds(arithmetic::result(state, args[1]))),
            Special::Var => matches!(state.view(args[0]), View::Leaf(ty) if may_be_constrained_variable(ty)),
            Special::Identical => state.unify(args[0], args[1]),
            Special::Univ => univ(state, args[0], args[1]),
            Special::Functor => functor(state, args[0], args[1], args[2]),
            Special::Arg => state.constrain(args[2], argument_type(state.type_of(args[1]), state.type_of(args[0]))),
            Special::CopyTerm if fresh[1] == Freshness::Whole => state.constrain(args[1], state.type_of(args[0])),
            Special::CopyTerm => state.fits(args[1], state.type_of(args[0])),
            Special::MustBe | Special::Format => {
                self.written_demand(terms).is_none_or(|demand| state.constrain(args[args.len() - 1], demand))
            }
        }
    }
}

/// The rows' patterns merged, each row with parameters of its own.
fn relation(signature: &'static Signature) -> Option<Relation> {
    let mut all = Relation { patterns: Row::from_elem(Ty::NONE, signature.arity), covers: Vec::new() };
    for row in &signature.rows {
        let patterns: Row = row.iter().map(|ty| Definitions::default().evaluate(ty)).collect();
        let count = patterns.iter().flat_map(|pattern| pattern.all_parameters().iter()).max().map_or(0, |it| it + 1);
        let first = all.covers.len();
        if first + count > Parameters::LIMIT {
            return None;
        }
        for parameter in 0..count {
            let mentions = (0..patterns.len()).filter(|&at| patterns[at].all_parameters().has(parameter));
            all.covers.push(mentions.map(|at| 1 << at).collect::<Covers>());
        }
        for (merged, pattern) in all.patterns.iter_mut().zip(patterns) {
            *merged = merged.union(pattern.substitute(|parameter| Ty::parameter(first + parameter)));
        }
    }
    all.useful()
}

/// A finite-domain variable has the type of the integers that it can become, and a lazy list that of its codes.
fn may_be_constrained_variable(ty: Ty) -> bool {
    let has_integers = |ty: Ty| ty.touched_kinds().contains(Kinds::INTEGER);
    has_integers(ty) || ty.cell().map_or(ty == Ty::nil(), |(item, _)| has_integers(item))
}

/// The name of a compound, which for `[](…)` is no atom.
fn name_type(name: Atom) -> Ty {
    match name.as_str() {
        "[]" => Ty::of_kinds(Kinds::ATOM | Kinds::NIL),
        _ => Ty::constant(Constant::Atom(name)),
    }
}

/// Whether the branches of `ty` are all the compounds that it has.
fn lists_its_compounds(ty: Ty) -> bool {
    !ty.kinds.overlaps(Kinds::COMPOUND | Kinds::DICT)
}

fn atomic_part(ty: Ty) -> Ty {
    ty.meet(Ty::of_kinds(Kinds::ATOMIC))
}

/// The terms with one of these names and this many arguments. Their arguments stay `any`, as they may be mutated.
fn built(names: Ty, arity: usize) -> Ty {
    if arity == 0 {
        return Ty::ANY;
    }
    if names.kinds != Kinds::NONE {
        return Ty::of_kinds(Kinds::COMPOUND | Kinds::DICT);
    }
    Ty::union_all(names.constants.iter().filter_map(|name| match name {
        Constant::Atom(name) => Some(Ty::compound(*name, std::iter::repeat_n(Ty::ANY, arity))),
        Constant::Integer(_) => None,
    }))
}

const NAMES: [Kinds; 3] = [Kinds::ATOM, Kinds::NIL, Kinds::BLOB];

fn any_name() -> Ty {
    Ty::of_kinds(NAMES.into_iter().fold(Kinds::NONE, |all, kind| all | kind))
}

fn univ(state: &mut State, term: Node, list: Node) -> bool {
    let whole = state.type_of(term);
    if lists_its_compounds(whole) {
        let spelt_out = whole.branches.iter().map(|branch| {
            Ty::cons(name_type(branch.name), branch.args.iter().rfold(Ty::nil(), |tail, &arg| Ty::cons(arg, tail)))
        });
        let lists = Ty::union_all(spelt_out.chain([Ty::cons(atomic_part(whole), Ty::nil())]));
        if !state.constrain(list, lists.limited()) {
            return false;
        }
    }
    let (items, end) = state.list_prefix(list);
    let [name, _, ..] = items[..] else { return true };
    let proper = state.type_of(end) == Ty::nil();
    state.constrain(name, any_name()) && (!proper || state.constrain(term, built(state.type_of(name), items.len() - 1)))
}

fn functor(state: &mut State, term: Node, name: Node, arity: Node) -> bool {
    let whole = state.type_of(term);
    if lists_its_compounds(whole) {
        let names = whole.branches.iter().map(|branch| name_type(branch.name)).chain([atomic_part(whole)]);
        let counts = whole.branches.iter().map(|branch| branch.args.len()).chain(whole.has_leaves().then_some(0));
        let arities = Ty::union_all(counts.map(|count| Ty::constant(Constant::Integer(count as i64))));
        return state.constrain(name, Ty::union_all(names)) && state.constrain(arity, arities);
    }
    match state.type_of(arity).as_constant() {
        Some(Constant::Integer(count @ 1..=GREATEST_ARITY)) => {
            state.constrain(term, built(state.type_of(name), count as usize))
        }
        _ => true,
    }
}

fn argument_type(whole: Ty, index: Ty) -> Ty {
    if !lists_its_compounds(whole) {
        return Ty::ANY;
    }
    let numbered = whole.alternatives().branches.iter().flat_map(|branch| branch.args.iter().zip(1..));
    Ty::union_all(numbered.filter(|&(_, at)| index.admits(Constant::Integer(at))).map(|(&arg, _)| arg))
}
