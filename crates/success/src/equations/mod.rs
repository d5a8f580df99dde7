//! The set equations of one way through a clause, and their solution.
//!
//! Each clause variable is a set variable, and each call brings a copy of the callee's parameters. BIND gives a
//! parameter the value that a covering argument has in its places, and gives a free variable the callee's pattern.
//! Alongside, each variable notes which others *hold* it: all its values stand in theirs, at places that are marked.
//! Following that up to the head tells which arguments cover a variable, and so which become the clause's parameters.

mod bind;
mod solution;

use horntype_syntax::{Atom, Term, TermKind, atom, deep};
use horntype_types::{Kinds, Ty};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

pub(crate) use solution::Identity;

type VariableId = u32;
type Group = SmallVec<[VariableId; 2]>;
type Items = SmallVec<[Item; 2]>;

/// A set expression.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Item {
    Variable(VariableId),
    /// A compound of the clause.
    Term(u32),
    /// A copy of a type, whose parameters are the variables from this one on.
    Copy(Ty, VariableId),
}

#[derive(Clone)]
struct Variable {
    /// The term that it was unified with.
    alias: Option<Item>,
    /// What BIND gave it, as a union. It is free while this is `None`.
    value: Option<Items>,
    bound: Ty,
    /// It is a variable of the clause, so it has one value in an answer.
    single: bool,
    /// The arguments of the head in which it stands.
    head: u64,
    holders: SmallVec<[Group; 1]>,
}

/// The functor and argument under which a variable first stands in the head.
type Slot = Option<(Atom, usize, usize)>;

#[derive(Default)]
pub(crate) struct Equations {
    variables: Vec<Variable>,
    terms: Vec<(Atom, SmallVec<[Item; 3]>)>,
    /// The parameter that each variable became.
    parameters: Vec<Option<usize>>,
    /// The solution of each variable, once it was asked for.
    solutions: Vec<Option<Ty>>,
}

impl Equations {
    pub fn reset(&mut self, variables: usize) {
        self.variables.clear();
        self.terms.clear();
        self.add_variables(variables, true);
    }

    fn add_variables(&mut self, count: usize, single: bool) -> VariableId {
        let first = self.variables.len();
        let fresh = Variable { alias: None, value: None, bound: Ty::ANY, single, head: 0, holders: SmallVec::new() };
        self.variables.resize(first + count, fresh);
        first as VariableId
    }

    fn variable(&self, id: VariableId) -> &Variable {
        &self.variables[id as usize]
    }

    pub fn item(&mut self, term: &Term) -> Item {
        match &term.kind {
            TermKind::Var(var) => Item::Variable(var.0),
            TermKind::Compound(name, args) => {
                let args = deep(|| args.iter().map(|arg| self.item(arg)).collect());
                self.terms.push((*name, args));
                Item::Term(self.terms.len() as u32 - 1)
            }
            _ => Item::Copy(Ty::of_leaf(term), 0),
        }
    }

    /// The item behind aliases.
    fn resolve(&self, mut item: Item) -> Item {
        while let Item::Variable(id) = item
            && let Some(alias) = self.variable(id).alias
        {
            item = alias;
        }
        item
    }

    /// The free clause variable that the item must equal, if there is one.
    fn free_single(&self, item: Item) -> Option<VariableId> {
        let id = match self.resolve(item) {
            Item::Variable(id) => id,
            Item::Copy(ty, base) if ty.branches.is_empty() && ty.touched_kinds() == Kinds::NONE => {
                let mut parameters = ty.parameters.iter();
                base + parameters.next().filter(|_| parameters.next().is_none())? as VariableId
            }
            _ => return None,
        };
        match self.variable(id).value.as_deref() {
            None => self.variable(id).single.then_some(id),
            Some(&[only]) => self.free_single(only),
            Some(_) => None,
        }
    }

    /// Visits every item that `root` reaches, once, with the slot in which it was first found.
    fn reach(&self, root: Item, through_values: bool, visit: &mut impl FnMut(VariableId, Slot)) {
        let mut pending: SmallVec<[(Item, Slot); 16]> = smallvec![(root, None)];
        let mut seen = Seen::default();
        let slot_of = |name: Atom, arity, at| (name != atom!("[|]") || at == 0).then_some((name, arity, at));
        while let Some((item, slot)) = pending.pop() {
            match self.resolve(item) {
                item if !seen.insert(item) => {}
                Item::Variable(id) => {
                    visit(id, slot);
                    let value = self.variable(id).value.iter().flatten().filter(|_| through_values);
                    pending.extend(value.map(|&item| (item, slot)));
                }
                Item::Term(term) => {
                    let (name, args) = &self.terms[term as usize];
                    pending.extend(args.iter().enumerate().map(|(at, &arg)| (arg, slot_of(*name, args.len(), at))));
                }
                Item::Copy(ty, base) => {
                    pending.extend(ty.parameters.iter().map(|it| (Item::Variable(base + it as VariableId), slot)));
                    for branch in &ty.branches {
                        let marked = branch.args.iter().enumerate().filter(|(_, arg)| arg.is_parametric());
                        let slot = |at| slot_of(branch.name, branch.args.len(), at);
                        pending.extend(marked.map(|(at, &arg)| (Item::Copy(arg, base), slot(at))));
                    }
                }
            }
        }
    }

    fn reaches(&self, root: Item, target: VariableId) -> bool {
        let mut found = false;
        self.reach(root, true, &mut |id, _| found |= id == target);
        found
    }

    /// Tells whether the two may be equal. An equation that would make a cycle is left out.
    pub fn unify(&mut self, left: Item, right: Item) -> bool {
        let (mut pending, mut seen) = (vec![(left, right)], FxHashSet::default());
        while let Some((left, right)) = pending.pop() {
            match (self.resolve(left), self.resolve(right)) {
                (Item::Variable(id), other) | (other, Item::Variable(id)) => {
                    if !self.reaches(other, id) {
                        self.variables[id as usize].alias = Some(other);
                    }
                }
                (Item::Term(left), Item::Term(right)) => {
                    let ((name, args), (other, twins)) = (&self.terms[left as usize], &self.terms[right as usize]);
                    if name != other || args.len() != twins.len() {
                        return false;
                    }
                    if seen.insert((left, right)) {
                        pending.extend(args.iter().copied().zip(twins.iter().copied()));
                    }
                }
                (Item::Copy(left, _), Item::Copy(right, _)) if left.overlaps(right) => {}
                _ => return false,
            }
        }
        true
    }

    /// Notes the variables of the head. All unifications must have been made.
    pub fn set_head(&mut self, head: &[Item]) {
        for (at, &arg) in head.iter().enumerate() {
            self.direct_variables(arg).into_iter().for_each(|id| self.variables[id as usize].head |= 1 << at);
        }
    }

    fn direct_variables(&self, item: Item) -> SmallVec<[VariableId; 4]> {
        let mut found = SmallVec::new();
        self.reach(item, false, &mut |id, _| found.push(id));
        found
    }

    /// Intersects a term of the clause with a type without parameters, and tells whether anything is left.
    pub fn restrict(&mut self, item: Item, ty: Ty, depth: u32) -> bool {
        match self.resolve(item) {
            _ if ty == Ty::ANY || depth == 0 => true,
            Item::Variable(id) => {
                let bound = &mut self.variables[id as usize].bound;
                *bound = bound.meet(ty).limited();
                *bound != Ty::NONE
            }
            Item::Copy(leaf, _) => leaf.overlaps(ty),
            Item::Term(_) if ty.kinds.contains(Kinds::COMPOUND) => true,
            Item::Term(term) => {
                let (name, args) = self.terms[term as usize].clone();
                let branch = ty.branch(name, args.len());
                branch.is_some_and(|it| args.iter().zip(&it.args).all(|(&arg, &ty)| self.restrict(arg, ty, depth - 1)))
            }
        }
    }
}

/// A set that is small more often than not.
#[derive(Default)]
struct Seen {
    few: SmallVec<[Item; 16]>,
    many: FxHashSet<Item>,
}

impl Seen {
    fn insert(&mut self, item: Item) -> bool {
        if self.few.contains(&item) {
            return false;
        }
        if self.few.len() < self.few.inline_size() {
            self.few.push(item);
            return true;
        }
        self.many.insert(item)
    }
}
