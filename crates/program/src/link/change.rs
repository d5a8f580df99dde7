//! Which calls may mean something else after an edit.

use horntype_syntax::Atom;
use rustc_hash::FxHashSet;

use super::{Resolved, World};
use crate::unit::{Filter, Key, Load, Unit};

/// What differs from the last load.
pub struct Change {
    /// The names that the edited files define, before or after. `None` if the edit reaches further than these.
    names: Option<FxHashSet<Atom>>,
    /// The families with an edited file. `None` if files came or went.
    families: Option<FxHashSet<usize>>,
}

impl Change {
    pub const EVERYTHING: Self = Self { names: None, families: None };

    /// `edits` has each edited member, with what it was before. The members and their order are otherwise the same.
    pub fn new(world: &World, edits: &[(usize, &Unit)], settings_changed: bool) -> Self {
        let families = Some(edits.iter().map(|&(at, _)| world.members[at].family).collect());
        let is_local = |&(at, old): &(usize, &Unit)| same_links(old, world.unit(at));
        if settings_changed || !edits.iter().all(is_local) {
            return Self { names: None, families };
        }
        let units = || edits.iter().flat_map(|&(at, old)| [old, world.unit(at)]);
        let defined = units().flat_map(|unit| unit.definitions.keys().chain(&unit.asserted)).map(|key| key.name);
        let applied = edits.iter().flat_map(|&(at, _)| &world.members[at].setting.hooks).map(|it| &it.hook);
        let hooks = units().flat_map(|unit| &unit.hooks).chain(applied);
        let expanded = hooks.flat_map(|hook| hook.defines.iter().flatten()).map(|&(name, _)| name);
        let loads = world.members.iter().flat_map(|member| &member.unit().loads);
        let aliases = loads.flat_map(|load| load.filter.items()).filter_map(|item| item.alias);
        Self { names: Some(defined.chain(expanded).chain(aliases).collect()), families }
    }

    pub fn may_affect(&self, key: Key, answer: &Resolved) -> bool {
        let was_found = matches!(answer, Resolved::Defined(_) | Resolved::Catalogued { .. });
        !was_found || self.names.as_ref().is_none_or(|names| names.contains(&key.name))
    }

    pub fn may_affect_imports(&self) -> bool {
        self.names.is_none()
    }

    pub fn touches(&self, family: usize) -> bool {
        self.families.as_ref().is_none_or(|families| families.contains(&family))
    }
}

/// Whether the two load and export the same, wherever that stands in their text.
fn same_links(old: &Unit, new: &Unit) -> bool {
    let same_load = |(old, new): (&Load, &Load)| {
        let items =
            |filter: &'_ Filter| filter.items().iter().map(|item| (item.functor, item.alias)).collect::<Vec<_>>();
        (&old.target, old.kind, old.into, old.uncertain) == (&new.target, new.kind, new.into, new.uncertain)
            && std::mem::discriminant(&old.filter) == std::mem::discriminant(&new.filter)
            && items(&old.filter) == items(&new.filter)
    };
    (old.module, old.is_module, old.exports_unknown, &old.parents)
        == (new.module, new.is_module, new.exports_unknown, &new.parents)
        && old.exports.keys().eq(new.exports.keys())
        && old.loads.len() == new.loads.len()
        && old.loads.iter().zip(&new.loads).all(same_load)
}
