//! BIND: what a call's arguments give the callee's parameters, and what its patterns give the caller's variables.

use horntype_syntax::{Atom, deep};
use horntype_types::{Kinds, Parameters, Ty};
use smallvec::{SmallVec, smallvec};

use super::{Equations, Group, Item, Items, VariableId};
use crate::Relation;
use crate::summary::members;

/// The longest chain of holders, or of subterms, that is followed.
const LONGEST_CHAIN: u32 = 200;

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

/// How the parameters of a call show in one argument.
#[derive(Default)]
struct Shown {
    /// The variables that took a part of the pattern, with the parameters in that part.
    takers: SmallVec<[(VariableId, Parameters); 2]>,
    /// Parameters with a place that no variable took.
    lost: Parameters,
    steps: u32,
}

impl Equations {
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
            members(group).for_each(|at| sources[at] |= Parameters::single(parameter));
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
                let parts = || members(group).map(|at| &shown[at]);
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
            let mut others = groups.iter().filter(|&&group| group != own).flat_map(|&group| members(group));
            others.all(|at| {
                self.free_single(args[at])
                    .map(|id| self.variable(id))
                    .is_some_and(|it| it.bound == Ty::ANY && it.holders.is_empty())
            })
        };
        let candidate = |&group: &u64| {
            let parts = || members(group);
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
}
