//! What other files, and a file's own hooks, do to its clauses: expand them, add to them, or mutate their terms.

use std::sync::Arc;

use horntype_syntax::{Atom, atom};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::World;
use crate::catalogue;
use crate::expansion::{Applied, Touched};
use crate::mutation::Cell;
use crate::unit::{Key, Unit};

#[derive(Debug, Default, PartialEq)]
pub struct Setting {
    pub hooks: Vec<Applied>,
    pub touched: Arc<Touched>,
    pub cells: Vec<Cell>,
    /// For each file in reach that mutates, the names of its predicates that may.
    pub mutating: Vec<Arc<FxHashSet<Atom>>>,
    /// The definitions to which something else adds clauses, in order.
    opened: Vec<usize>,
}

impl Setting {
    /// Whether a definition may have answers, and callers, that its clauses do not show.
    pub fn is_opened(&self, unit: &Unit, index: usize) -> bool {
        let Some((key, definition)) = unit.definitions.get_index(index) else { return true };
        let touched = &self.touched;
        is_foreign(unit, *key)
            || self.opened.binary_search(&index).is_ok()
            || key.module == atom!("user") && catalogue::is_user_hook(key.name, key.arity)
            || touched.defined.contains(&key.functor())
            || touched.unknown.as_ref().is_some_and(|names| names.contains(&key.name))
            || !touched.rules.is_empty() && definition.rules.iter().any(|rule| touched.rules.contains(&rule.order))
    }
}

fn is_foreign(unit: &Unit, key: Key) -> bool {
    key.module != unit.module && !unit.parents.contains_key(&key.module)
}

impl World<'_> {
    pub(super) fn settle(&mut self) {
        let mut influential: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (at, member) in self.members.iter().enumerate() {
            if !member.unit().hooks.is_empty() || !member.unit().mutations.is_empty() {
                influential.entry(member.family).or_default().push(at);
            }
        }
        let mut settings: Vec<Setting> = (0..self.members.len())
            .into_par_iter()
            .with_min_len(16)
            .map(|at| self.setting(at, influential.get(&self.members[at].family).map_or(&[], Vec::as_slice)))
            .collect();
        for at in 0..self.members.len() {
            let (unit, touched) = (Arc::clone(&self.members[at].numbered.unit), Arc::clone(&settings[at].touched));
            let expanded = touched.defined.iter().map(|&(name, arity)| Key { module: unit.module, name, arity });
            let foreign = unit.definitions.keys().filter(|&&key| is_foreign(&unit, key));
            for key in foreign.chain(&unit.asserted).copied().chain(expanded) {
                self.added.entry(key.functor()).or_default().push((key.module, at));
                settings[at].opened.extend(unit.definitions.get_index_of(&key));
                let definers = self.scope_named(at, key.module).map_or(&[][..], |it| self.definers(it, key.functor()));
                for &definer in definers.iter().filter(|&&it| key.module != atom!("user") || self.run_together(at, it))
                {
                    settings[definer].opened.extend(self.definition(definer, key.functor()).map(|(index, _)| index));
                }
            }
            if unit.incomplete || touched.unknown.is_some() {
                self.scopes[self.members[at].scope].incomplete.push(at);
            }
        }
        for (functor, definer, _) in self.rivals() {
            settings[definer].opened.extend(self.definition(definer, functor).map(|(index, _)| index));
        }
        for (member, mut setting) in self.members.iter_mut().zip(settings) {
            setting.opened.sort_unstable();
            setting.opened.dedup();
            if *member.setting != setting {
                member.setting = Arc::new(setting);
            }
        }
    }

    /// Each definition that runs together with another of the same predicate, and the member that has the other.
    pub(super) fn rivals(&self) -> Vec<((Atom, usize), usize, usize)> {
        let shared = self.scopes.iter().flat_map(|scope| &scope.definers).filter(|(_, definers)| definers.len() > 1);
        let rivals = shared.flat_map(|(&functor, definers)| {
            definers.iter().filter_map(move |&one| {
                Some((functor, one, *definers.iter().find(|&&other| other != one && self.run_together(one, other))?))
            })
        });
        rivals.collect()
    }

    fn setting(&self, at: usize, influential: &[usize]) -> Setting {
        let (member, unit) = (&self.members[at], self.unit(at));
        let (mut hooks, mut cells, mut mutating) = (vec![], vec![], vec![]);
        for &other in influential.iter().filter(|&&other| self.run_together(at, other)) {
            let (source, same_scope) = (self.unit(other), self.members[other].scope == member.scope);
            let applying = source.hooks.iter().filter(|hook| hook.global || same_scope);
            hooks.extend(
                applying
                    .map(|hook| Applied { hook: Arc::clone(hook), from: if other == at { hook.order + 1 } else { 0 } }),
            );
            mutating.extend(Some(Arc::clone(&source.mutations.mutating)).filter(|names| !names.is_empty()));
            cells.extend(&source.mutations.shared);
            cells.extend(source.mutations.private.iter().filter(|_| same_scope));
            let used =
                source.mutations.mutators.iter().filter(|((name, _), _)| other != at && unit.mentions(name.as_str()));
            cells.extend(used.map(|&(_, index)| Cell::anywhere(index)));
        }
        cells.sort_unstable();
        cells.dedup();
        let touched = match member.setting.hooks == hooks {
            true => Arc::clone(&member.setting.touched),
            false => Arc::new(Touched::new(unit, &hooks)),
        };
        Setting { hooks, touched, cells, mutating, opened: vec![] }
    }
}
