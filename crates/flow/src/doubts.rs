//! Goals that can succeed, but hardly in the way that their author meant.

use horntype_program::{Call, Callee, Origin, Program};
use horntype_success::{Analysis, Builtin, Node, Row, Site, State, Summary, View, float_for_integer, specified_type};
use horntype_syntax::{Atom, Term, TermKind};
use horntype_types::{Kinds, Ty};
use smallvec::SmallVec;

const GREATEST_DEPTH: u32 = 16;

#[derive(Clone, Copy)]
pub enum Doubt<'p> {
    /// The list in this argument has items that the callee does not take.
    OnlyEmptyList { argument: usize, found: Ty, expected: Ty },
    /// The unification makes a cyclic term.
    Cyclic,
    /// A variable in arithmetic, or its items, are no numbers, but may be among the few other terms that evaluate.
    NoNumber { variable: &'p Term, found: Ty, is_item: bool },
    /// A function on integers gets a float, so that the goal raises an error.
    FloatForInteger { operand: &'p Term, function: Atom },
    /// The closure of `predsort/3` gives no order for any two items.
    ComparesNothing,
    /// No item of the list passes the test of a filter.
    KeepsNothing { found: Ty },
    /// What `append/3` is to put at the end is no list.
    NoListToAppend { found: Ty },
    /// The argument does not have the type in the callee's PlDoc header.
    AgainstHeader { argument: usize, found: Ty },
}

/// What was seen just before a call.
#[derive(Default)]
pub(crate) struct Prelude<'p> {
    doubt: Option<Doubt<'p>>,
    /// The arguments that might have been lists with items, and their types.
    lists: SmallVec<[(usize, Ty); 4]>,
    /// The other arguments that are not written compounds.
    others: SmallVec<[(usize, Ty); 4]>,
}

#[derive(Clone, Copy)]
pub(crate) struct Doubter<'p> {
    pub program: &'p Program,
    pub success: &'p Analysis,
}

impl<'p> Doubter<'p> {
    fn summary(self, call: &Call) -> Option<&'p Summary> {
        match call.callee {
            Callee::Defined(callee) if !self.success.is_excused(callee) => Some(self.success.summary(callee)),
            Callee::Builtin(signature) if !signature.is_test => Some(&Builtin::of(signature).summary),
            _ => None,
        }
    }

    fn maps_closure(self, call: &Call) -> bool {
        matches!(call.callee, Callee::Defined(callee) if self.program[callee].origin == Origin::Specialised { of: None })
    }

    pub fn before(self, state: &State, site: Site<'p, '_>) -> Prelude<'p> {
        let Some(call) = site.call() else { return Prelude::default() };
        let maps_closure = self.maps_closure(call);
        let may_be_list = |&(_, ty): &(usize, Ty)| ty.cell().is_some() || maps_closure && ty == Ty::ANY;
        let leaf =
            |(at, &arg): (usize, &Node)| if let View::Leaf(ty) = state.view(arg) { Some((at, ty)) } else { None };
        let (lists, others) = site.args.iter().enumerate().filter_map(leaf).partition(may_be_list);
        let doubt = self.no_number(state, call).or_else(|| self.unfit_argument(state, call, site.args));
        let doubt = float_operand(state, site).or(doubt);
        Prelude { doubt, lists, others }
    }

    pub fn after(self, state: &State, site: Site<'p, '_>, prelude: &Prelude<'p>) -> Option<Doubt<'p>> {
        let mut emptied = prelude.lists.iter().filter(|&&(at, _)| is_nil(state, site.args[at]));
        let emptied = emptied.find_map(|&(at, found)| self.only_empty_list(state, site, prelude, at, found));
        emptied.or_else(|| self.keeps_nothing(state, site, prelude)).or(prelude.doubt)
    }

    fn keeps_nothing(self, state: &State, site: Site<'p, '_>, prelude: &Prelude<'p>) -> Option<Doubt<'p>> {
        let call = site.call().filter(|call| self.maps_closure(call))?;
        let is_filter = matches!((call.name.as_str(), site.args.len()), ("include" | "convlist", 3) | ("partition", 4));
        let before = |argument| prelude.lists.iter().find(|(at, _)| *at == argument).map(|&(_, ty)| ty);
        let may_be_long = |ty: Ty| ty.overlaps(Ty::cons(Ty::ANY, Ty::cons(Ty::ANY, Ty::ANY)));
        if call.name.as_str() == "predsort" {
            let is_cut_short = may_be_long(before(1)?) && !may_be_long(state.type_of(site.args[1]));
            return is_cut_short.then_some(Doubt::ComparesNothing);
        }
        let (found, _) = before(1).zip(before(2)).filter(|_| is_filter && is_nil(state, site.args[2]))?;
        found.cell().map(|(found, _)| Doubt::KeepsNothing { found })
    }

    fn only_empty_list(
        self,
        state: &State,
        site: Site<'p, '_>,
        prelude: &Prelude<'p>,
        argument: usize,
        found: Ty,
    ) -> Option<Doubt<'p>> {
        let call = site.call()?;
        let summary = self.summary(call)?;
        let mut relaxed: Row = site.args.iter().map(|&arg| state.type_of(arg)).collect();
        prelude.lists.iter().chain(&prelude.others).for_each(|&(at, ty)| relaxed[at] = ty);
        if relaxed.contains(&Ty::nil()) {
            return None;
        }
        relaxed[argument] = Ty::ANY;
        let expected = summary.answers(&relaxed)?[argument];
        let clashes = found != Ty::ANY && expected.cell().is_some() && expected.meet(found).cell().is_none();
        let is_walked = |at: usize| summary.arguments.as_ref().is_some_and(|all| all[at].is_within(Ty::ANY.list()));
        let closure_fails = self.maps_closure(call)
            && is_walked(argument)
            && (0..site.args.len()).all(|at| !is_walked(at) || is_nil(state, site.args[at]));
        (clashes || closure_fails).then_some(Doubt::OnlyEmptyList { argument, found, expected })
    }

    fn no_number(self, state: &State, call: &'p Call) -> Option<Doubt<'p>> {
        let expected = match call.callee {
            Callee::Builtin(signature) => Builtin::of(signature).expects(&call.args),
            _ => self.summary(call)?.arguments.clone()?,
        };
        call.args.iter().zip(expected).find_map(|(term, ty)| no_number_in(state, term, ty, GREATEST_DEPTH))
    }

    fn unfit_argument(self, state: &State, call: &Call, args: &[Node]) -> Option<Doubt<'p>> {
        match call.callee {
            Callee::Builtin(signature) if signature.name.as_str() == "append" && args.len() == 3 => {
                let found = state.type_of(args[1]);
                let is_list = found.overlaps(Ty::nil().union(Ty::cons(Ty::ANY, Ty::ANY)));
                (!is_list).then_some(Doubt::NoListToAppend { found })
            }
            Callee::Defined(callee) => {
                let headers = &self.program[callee].docs;
                let refused = |at: usize| {
                    !self.program[callee].qualified.contains(&at)
                        && headers.iter().all(|header| {
                            let name = header.arguments.get(at).and_then(|argument| argument.ty.as_ref());
                            name.is_some_and(|name| !state.fits(args[at], specified_type(name)))
                        })
                };
                let argument = (0..headers.first()?.arguments.len().min(args.len())).find(|&at| refused(at))?;
                Some(Doubt::AgainstHeader { argument, found: state.type_of(args[argument]) })
            }
            _ => None,
        }
    }
}

pub(crate) fn is_nil(state: &State, node: Node) -> bool {
    matches!(state.view(node), View::Leaf(ty) if ty == Ty::nil())
}

fn float_operand<'p>(state: &State, site: Site<'p, '_>) -> Option<Doubt<'p>> {
    let call = site.call().filter(|call| matches!(call.callee, Callee::Builtin(_)) && !site.caught)?;
    let evaluated = match call.name.as_str() {
        "is" => 1..2,
        "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" => 0..2,
        _ => return None,
    };
    let (operand, function) =
        evaluated.into_iter().find_map(|at| float_for_integer(state, &call.args[at], site.args[at]))?;
    Some(Doubt::FloatForInteger { operand, function })
}

fn no_number_in<'p>(state: &State, term: &'p Term, expected: Ty, depth: u32) -> Option<Doubt<'p>> {
    match &term.kind {
        _ if expected.branches.is_empty() || depth == 0 => None,
        TermKind::Var(var) => {
            let View::Leaf(whole) = state.view((*var).into()) else { return None };
            let (found, expected) = match (whole.cell(), expected.cell()) {
                _ if expected.is_arithmetic() => (whole, expected),
                (Some((item, _)), Some((wanted, _))) if wanted.is_arithmetic() => (item, wanted),
                _ => return None,
            };
            let computes = found.touched_kinds().overlaps(Kinds::NUMBER)
                || found.kinds.contains(Kinds::COMPOUND)
                || found.branches.len() > usize::from(found.cell().is_some())
                || found.constants.iter().any(|&constant| expected.admits(constant));
            // Where the callee also takes other atoms or lists, it does more than evaluate.
            let only_evaluates = !expected.kinds.contains(Kinds::ATOM) && !expected.kinds.contains(Kinds::NIL);
            (!computes && only_evaluates).then_some(Doubt::NoNumber { variable: term, found, is_item: found != whole })
        }
        TermKind::Compound(name, args) => {
            let below = args.iter().zip(&expected.branch(*name, args.len())?.args);
            below.into_iter().find_map(|(arg, &ty)| no_number_in(state, arg, ty, depth - 1))
        }
        _ => None,
    }
}
