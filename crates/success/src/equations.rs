//! The set equations of one way through a clause, and their solution.
//!
//! Each clause variable is a set variable, and each call brings a copy of the callee's parameters. BIND gives a
//! parameter the value that a covering argument has in its places, and gives a free variable the callee's pattern.
//! Alongside, each variable notes which others *hold* it: all its values stand in theirs, at places that are marked.
//! Following that up to the head tells which arguments cover a variable, and so which become the clause's parameters.

use horntype_syntax::{Atom, Term, TermKind, atom, deep};
use horntype_types::{Grammar, Kinds, Parameters, Productions, Ty, determinise};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::Relation;
use crate::summary::Covers;

/// The most groups that a variable's cover lists, and the longest chain of holders that is followed.
const MOST_GROUPS: usize = 3;
const LONGEST_CHAIN: u32 = 200;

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

/// What tells one parameter of a predicate from another.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Identity {
    pub covers: Covers,
    slot: Slot,
}

#[derive(Default)]
pub(crate) struct Equations {
    variables: Vec<Variable>,
    terms: Vec<(Atom, SmallVec<[Item; 3]>)>,
    /// The parameter that each variable became.
    parameters: Vec<Option<usize>>,
}

/// What one argument of a call has at the places of the callee's parameters.
#[derive(Default)]
struct Projection {
    found: SmallVec<[(usize, Item); 4]>,
    /// Parameters with a place inside something unknown.
    hidden: Parameters,
    /// Free variables of the caller, each with parameters in whose places it stands.
    captured: SmallVec<[(VariableId, Parameters); 4]>,
    /// Free variables of the caller that may stand outside all such places.
    escaped: SmallVec<[VariableId; 4]>,
    seen: SmallVec<[(Item, Ty); 8]>,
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

    /// Adds a call: a copy of the callee's parameters, bound to what the arguments have.
    pub fn bind(&mut self, args: &[Item], callee: &Relation) {
        let base = self.add_variables(callee.covers.len(), false);
        let project = |(&arg, &pattern): (&Item, &Ty)| {
            let mut projection = Projection::default();
            if pattern.is_parametric() {
                self.project(arg, pattern, &mut projection);
            }
            projection
        };
        let projections: SmallVec<[Projection; 4]> = args.iter().zip(&callee.patterns).map(project).collect();
        let mut sources: SmallVec<[Parameters; 4]> = smallvec![Parameters::NONE; args.len()];
        for (parameter, groups) in callee.covers.iter().enumerate() {
            let Some((group, value)) = self.best_source(parameter, groups, args, &projections) else { continue };
            self.variables[base as usize + parameter].value = Some(value);
            crate::summary::members(group).for_each(|at| sources[at] |= Parameters::single(parameter));
        }
        for (at, projection) in projections.iter().enumerate() {
            self.note_captured(args[at], projection, sources[at], base);
        }
        let mut shown: SmallVec<[Shown; 4]> = SmallVec::new();
        for (&arg, &pattern) in args.iter().zip(&callee.patterns) {
            shown.push(Shown::default());
            if let Some(shown) = shown.last_mut() {
                self.take_pattern(arg, Item::Copy(pattern, base), false, shown);
            }
        }
        for (parameter, groups) in callee.covers.iter().enumerate() {
            for &group in groups {
                let parts = || crate::summary::members(group).map(|at| &shown[at]);
                if parts().all(|part| !part.lost.has(parameter)) {
                    let takers = parts().flat_map(|part| &part.takers).filter(|(_, taken)| taken.has(parameter));
                    self.variables[base as usize + parameter].holders.push(takers.map(|&(id, _)| id).collect());
                }
            }
        }
    }

    /// The covering group from which the parameter takes its value, and that value.
    fn best_source(&self, parameter: usize, groups: &[u64], args: &[Item], all: &[Projection]) -> Option<(u64, Items)> {
        // Nothing is known of the arguments in the other groups.
        let is_last_resort = |own: u64| {
            let mut others =
                groups.iter().filter(|&&group| group != own).flat_map(|&group| crate::summary::members(group));
            others.all(|at| {
                self.free_single(args[at])
                    .map(|id| self.variable(id))
                    .is_some_and(|it| it.bound == Ty::ANY && it.holders.is_empty())
            })
        };
        let candidate = |&group: &u64| {
            let parts = || crate::summary::members(group);
            if parts().any(|at| all[at].hidden.has(parameter)) {
                return None;
            }
            let found = parts().flat_map(|at| &all[at].found).filter(|(it, _)| *it == parameter);
            let value: Items = found.map(|&(_, item)| item).collect();
            let mut has_variables = false;
            value.iter().for_each(|&item| self.reach(item, true, &mut |_, _| has_variables = true));
            // A free variable can take the pattern instead, so it is a source only for want of another.
            let rank = match self.free_single(args[parts().next()?]).map(|id| self.variable(id)) {
                Some(free) if free.head.count_ones() > 1 => 0,
                None if has_variables => 1,
                _ if value.is_empty() => 1,
                Some(free) if free.head == 0 && free.bound != Ty::ANY && is_last_resort(group) => 2,
                Some(free) if free.head != 0 || !free.holders.is_empty() => 3,
                None => 4,
                Some(_) => 5,
            };
            Some((rank, group, value))
        };
        groups.iter().filter_map(candidate).min_by_key(|(rank, ..)| *rank).map(|(_, group, value)| (group, value))
    }

    fn project(&self, item: Item, pattern: Ty, out: &mut Projection) {
        let item = self.resolve(item);
        if out.seen.contains(&(item, pattern)) {
            return;
        }
        if out.seen.len() >= 200 {
            out.hidden |= pattern.all_parameters();
            return self.reach(item, true, &mut |id, _| out.escaped.push(id));
        }
        out.seen.push((item, pattern));
        out.found.extend(pattern.parameters.iter().map(|parameter| (parameter, item)));
        if !pattern.parameters.is_empty() {
            self.reach(item, true, &mut |id, _| out.captured.push((id, pattern.parameters)));
        }
        if pattern.kinds.contains(Kinds::COMPOUND) || !pattern.is_parametric() {
            self.reach(item, true, &mut |id, _| out.escaped.push(id));
        }
        if pattern.is_parametric() && pattern.touched_kinds() != Kinds::NONE {
            self.project_below(item, pattern, out);
        }
    }

    /// Matches each alternative of the item with the pattern's functors.
    fn project_below(&self, item: Item, pattern: Ty, out: &mut Projection) {
        let hide = |out: &mut Projection| pattern.children().for_each(|child| out.hidden |= child.all_parameters());
        let descend = |name: Atom, args: &[Item], out: &mut Projection| {
            for (&arg, &below) in args.iter().zip(pattern.branch(name, args.len()).map_or(&[][..], |it| &it.args)) {
                deep(|| self.project(arg, below, out));
            }
        };
        match self.resolve(item) {
            Item::Variable(id) => match &self.variable(id).value {
                Some(value) => value.iter().for_each(|&part| deep(|| self.project_below(part, pattern, out))),
                // A bound without the pattern's functors, such as `[]` for a list, leaves nothing to hide.
                None if !self.may_have_functors(id, pattern) => out.escaped.push(id),
                None => {
                    out.escaped.push(id);
                    hide(out);
                }
            },
            Item::Term(term) => descend(self.terms[term as usize].0, &self.terms[term as usize].1, out),
            Item::Copy(ty, base) => {
                if ty.kinds.contains(Kinds::COMPOUND) {
                    hide(out);
                }
                for parameter in ty.parameters.iter() {
                    self.project_below(Item::Variable(base + parameter as VariableId), pattern, out);
                }
                for branch in &ty.branches {
                    descend(branch.name, &branch.map(|&arg| Item::Copy(arg, base)).args, out);
                }
            }
        }
    }

    fn may_have_functors(&self, id: VariableId, pattern: Ty) -> bool {
        let bound = self.variable(id).bound;
        bound.kinds.contains(Kinds::COMPOUND)
            || pattern.branches.iter().any(|branch| bound.branch(branch.name, branch.args.len()).is_some())
    }

    /// A free variable that the argument holds, and that stands only in places of parameters, is held by those.
    fn note_captured(&mut self, arg: Item, projection: &Projection, sources: Parameters, base: VariableId) {
        if projection.captured.is_empty() {
            return;
        }
        let direct = self.direct_variables(arg);
        let mut done: SmallVec<[VariableId; 8]> = SmallVec::new();
        for &(id, _) in &projection.captured {
            if self.variable(id).value.is_some() || done.contains(&id) || projection.escaped.contains(&id) {
                continue;
            }
            done.push(id);
            let mut captors = Parameters::NONE;
            projection.captured.iter().filter(|(it, _)| *it == id).for_each(|&(_, parameters)| captors |= parameters);
            if sources.contains(captors) && self.is_held(id, &direct, &mut LONGEST_CHAIN.clone()) {
                self.variables[id as usize].holders.push(captors.iter().map(|it| base + it as VariableId).collect());
            }
        }
    }

    fn is_held(&self, id: VariableId, by: &[VariableId], budget: &mut u32) -> bool {
        *budget = budget.saturating_sub(1);
        let held = |group: &Group| *budget > 0 && group.iter().all(|&holder| self.is_held(holder, by, budget));
        by.contains(&id) || self.variable(id).holders.iter().any(held)
    }

    /// Gives the free variables of an argument their parts of the callee's pattern. `loose`: the argument may instead
    /// fit another alternative above, so the part marks places but bounds nothing.
    fn take_pattern(&mut self, item: Item, part: Item, loose: bool, shown: &mut Shown) {
        let Item::Copy(pattern, base) = part else { return };
        if !pattern.is_parametric() {
            return;
        }
        let item = self.resolve(item);
        if let Item::Term(term) = item
            && shown.steps < LONGEST_CHAIN
        {
            shown.steps += 1;
            shown.lost |= pattern.parameters;
            let loose = loose || !pattern.parameters.is_empty() || pattern.kinds.contains(Kinds::COMPOUND);
            let (name, args) = self.terms[term as usize].clone();
            for (&arg, &below) in args.iter().zip(pattern.branch(name, args.len()).map_or(&[][..], |it| &it.args)) {
                self.take_pattern(arg, Item::Copy(below, base), loose, shown);
            }
            return;
        }
        // A variable in two arguments of the head relates them as a whole, which a pattern would undo.
        match self.free_single(item).filter(|&id| self.variable(id).head.count_ones() < 2 && !self.reaches(part, id)) {
            Some(id) => {
                let beside = loose.then_some(Item::Copy(Ty::ANY, 0));
                self.variables[id as usize].value = Some([part].into_iter().chain(beside).collect());
                shown.takers.push((id, pattern.all_parameters()));
            }
            None if matches!(item, Item::Copy(..)) => shown.lost |= pattern.parameters,
            None => shown.lost |= pattern.all_parameters(),
        }
    }

    /// The groups of head arguments that cover a variable. An empty group means that it has no values.
    fn covers(&self, id: VariableId, known: &mut Vec<Option<Covers>>) -> Covers {
        if let Some(covers) = &known[id as usize] {
            return covers.clone();
        }
        let variable = self.variable(id);
        let mut covers: Covers = crate::summary::members(variable.head).map(|at| 1 << at).collect();
        known[id as usize] = Some(covers.clone());
        for group in &variable.holders {
            let mut joint: Covers = smallvec![0];
            for &holder in group {
                let own = deep(|| self.covers(holder, known));
                joint = minimal(joint.iter().flat_map(|so_far| own.iter().map(move |it| so_far | it)).collect());
            }
            covers.extend(joint);
        }
        known[id as usize].insert(minimal(covers)).clone()
    }

    /// Makes a parameter of each covered variable that stands in two arguments, numbering them by `identities`.
    /// Returns the arguments that have one, as a bit set.
    pub fn choose_parameters(&mut self, head: &[Item], identities: &mut Vec<Identity>) -> u64 {
        let mut standing: Vec<(u64, Slot)> = vec![(0, None); self.variables.len()];
        for (at, &arg) in head.iter().enumerate().rev() {
            self.reach(arg, true, &mut |id, slot| standing[id as usize] = (standing[id as usize].0 | 1 << at, slot));
        }
        let (mut known, mut parametric) = (vec![None; self.variables.len()], 0);
        self.parameters = vec![None; self.variables.len()];
        for (id, &(arguments, slot)) in standing.iter().enumerate() {
            if arguments.count_ones() < 2 || self.variables[id].value.is_some() {
                continue;
            }
            let identity = Identity { covers: self.covers(id as VariableId, &mut known), slot };
            let number = identities.iter().position(|known| *known == identity).unwrap_or(identities.len());
            if identity.covers.is_empty() || number >= Parameters::LIMIT / 2 {
                continue;
            }
            if number == identities.len() {
                identities.push(identity);
            }
            self.parameters[id] = Some(number);
            parametric |= arguments;
        }
        parametric
    }

    /// The solution for one argument, unless it is too large. The parameters must have been chosen.
    pub fn solution(&self, arg: Item) -> Option<Ty> {
        self.finished(arg).or_else(|| determinise(self, &[arg]))
    }
}

/// How the parameters of a call show in one argument.
#[derive(Default)]
struct Shown {
    /// The variables that took a part of the pattern, with the parameters in that part.
    takers: SmallVec<[(VariableId, Parameters); 2]>,
    /// Parameters with a place that no variable took.
    lost: Parameters,
    steps: u32,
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

/// The smallest few groups, without one that holds another.
fn minimal(mut groups: Covers) -> Covers {
    groups.sort_unstable_by_key(|group| (group.count_ones(), *group));
    let mut kept = Covers::new();
    for group in groups {
        if kept.len() < MOST_GROUPS && !kept.iter().any(|smaller| smaller & group == *smaller) {
            kept.push(group);
        }
    }
    kept
}

impl Grammar for Equations {
    type Symbol = Item;

    fn produce(&self, item: Item, out: &mut Productions<Item>) {
        match self.resolve(item) {
            Item::Variable(id) => match (&self.variable(id).value, self.parameters[id as usize]) {
                (Some(value), _) => value.iter().for_each(|&part| out.symbol(part)),
                (None, Some(parameter)) => out.parameters(Parameters::single(parameter)),
                (None, None) => out.symbol(Item::Copy(self.variable(id).bound, 0)),
            },
            Item::Term(term) => out.compound(self.terms[term as usize].0, self.terms[term as usize].1.iter().copied()),
            Item::Copy(ty, base) => {
                out.structure(ty, |child| Item::Copy(child, if child.is_parametric() { base } else { 0 }));
                ty.parameters.iter().for_each(|it| out.symbol(Item::Variable(base + it as VariableId)));
            }
        }
    }

    fn finished(&self, item: Item) -> Option<Ty> {
        match self.resolve(item) {
            Item::Variable(id) if self.variable(id).value.is_none() => {
                Some(self.parameters[id as usize].map_or(self.variable(id).bound, Ty::parameter))
            }
            Item::Copy(ty, _) if !ty.is_parametric() => Some(ty),
            _ => None,
        }
    }
}
