//! Who calls whom, and the order in which a bottom-up analysis takes the predicates.

use std::sync::Arc;

use rayon::prelude::*;

use crate::{Callee, GoalKind, PredId, Predicate, Program};

/// The strongly connected components of the calls between a program's predicates.
#[derive(Clone, Default)]
pub struct CallGraph {
    predicates: Vec<Arc<Predicate>>,
    callees: Vec<Arc<[PredId]>>,
    changed: Vec<bool>,
    component_of: Vec<u32>,
    /// All predicates, component after component, callees first.
    members: Vec<PredId>,
    starts: Vec<u32>,
    levels: Vec<Vec<u32>>,
}

const UNSEEN: u32 = u32::MAX;

impl CallGraph {
    pub fn new(program: &Program) -> Self {
        let mut graph = Self::default();
        graph.update(program);
        graph
    }

    /// Follows an edit, looking only at the predicates that changed.
    pub fn update(&mut self, program: &Program) {
        let same = |(at, predicate)| self.predicates.get(at).is_some_and(|old| Arc::ptr_eq(old, predicate));
        self.changed = program.predicates.iter().enumerate().map(|entry| !same(entry)).collect();
        let edited: Vec<usize> = (0..self.changed.len()).filter(|&at| self.changed[at]).collect();
        let fresh: Vec<_> = edited.par_iter().with_min_len(64).map(|&at| callees_of(&program.predicates[at])).collect();
        let mut reshaped = self.callees.len() != program.predicates.len();
        self.callees.resize(program.predicates.len(), Arc::default());
        self.predicates.truncate(program.predicates.len());
        for (at, callees) in edited.into_iter().zip(fresh) {
            let (new, old) = (&program.predicates[at], self.predicates.get(at));
            reshaped |= self.callees[at] != callees || old.is_none_or(|old| old.name != new.name);
            self.callees[at] = callees;
            match self.predicates.get_mut(at) {
                Some(old) => *old = Arc::clone(new),
                None => self.predicates.push(Arc::clone(new)),
            }
        }
        if reshaped {
            self.find_components();
        }
    }

    /// Whether the predicate is new, or differs from what it was before the last update.
    pub fn has_changed(&self, predicate: PredId) -> bool {
        self.changed[predicate.0 as usize]
    }

    /// Each once, in the order of their ids.
    pub fn callees(&self, predicate: PredId) -> &[PredId] {
        &self.callees[predicate.0 as usize]
    }

    /// The predicates that call and are called by this one, itself included, in the order of the source.
    pub fn component_of(&self, predicate: PredId) -> &[PredId] {
        self.component(self.component_of[predicate.0 as usize])
    }

    pub fn in_one_component(&self, one: PredId, other: PredId) -> bool {
        self.component_of[one.0 as usize] == self.component_of[other.0 as usize]
    }

    pub fn is_recursive(&self, predicate: PredId) -> bool {
        self.component_of(predicate).len() > 1 || self.callees(predicate).binary_search(&predicate).is_ok()
    }

    /// The components, level by level. Each calls only itself and lower levels, so a level can be done in parallel.
    pub fn levels(&self) -> impl DoubleEndedIterator<Item = Vec<&[PredId]>> {
        self.levels.iter().map(|level| level.iter().map(|&component| self.component(component)).collect())
    }

    fn component(&self, component: u32) -> &[PredId] {
        &self.members[self.starts[component as usize] as usize..self.starts[component as usize + 1] as usize]
    }

    /// Tarjan's algorithm, on a stack of its own.
    fn find_components(&mut self) {
        let count = self.callees.len();
        (self.component_of, self.members, self.starts, self.levels) = (vec![UNSEEN; count], vec![], vec![0], vec![]);
        let (mut place, mut lowest) = (vec![UNSEEN; count], vec![UNSEEN; count]);
        let (mut open, mut path, mut level_of) = (Vec::new(), Vec::new(), Vec::new());
        for root in 0..count {
            if place[root] == UNSEEN {
                path.push((root, 0));
            }
            while let Some((at, next)) = path.pop() {
                if next == 0 {
                    (place[at], lowest[at]) = (open.len() as u32, open.len() as u32);
                    open.push(PredId(at as u32));
                }
                if let Some(callee) = self.callees[at].get(next).map(|callee| callee.0 as usize) {
                    path.push((at, next + 1));
                    if place[callee] == UNSEEN {
                        path.push((callee, 0));
                    } else if self.component_of[callee] == UNSEEN {
                        lowest[at] = lowest[at].min(place[callee]);
                    }
                } else if lowest[at] == place[at] {
                    self.close_component(&mut open, place[at] as usize, &mut level_of);
                } else if let Some(&(caller, _)) = path.last() {
                    lowest[caller] = lowest[caller].min(lowest[at]);
                }
            }
        }
    }

    fn close_component(&mut self, open: &mut Vec<PredId>, from: usize, level_of: &mut Vec<usize>) {
        let members = &mut open[from..];
        // Ids depend on the history of edits, and a fixpoint's result on its order, so the order is the source's.
        members.sort_by_key(|member| {
            let predicate = &self.predicates[member.0 as usize];
            (predicate.clauses.first().map(|clause| clause.span), predicate.name, predicate.arity)
        });
        let component = level_of.len() as u32;
        members.iter().for_each(|member| self.component_of[member.0 as usize] = component);
        let callees = members.iter().flat_map(|member| self.callees[member.0 as usize].iter());
        let below = callees.filter_map(|callee| level_of.get(self.component_of[callee.0 as usize] as usize));
        let level = below.max().map_or(0, |highest| highest + 1);
        level_of.push(level);
        if level == self.levels.len() {
            self.levels.push(Vec::new());
        }
        self.levels[level].push(component);
        self.members.extend(open.drain(from..));
        self.starts.push(self.members.len() as u32);
    }
}

fn callees_of(predicate: &Predicate) -> Arc<[PredId]> {
    let mut callees = Vec::new();
    for clause in &predicate.clauses {
        clause.body.walk(&mut |goal| {
            if let GoalKind::Call(call) = &goal.kind
                && let Callee::Defined(callee) = call.callee
            {
                callees.push(callee);
            }
        });
    }
    callees.sort_unstable();
    callees.dedup();
    callees.into()
}
