//! Gives files, modules and predicates their ids, and keeps what an edit did not change as it was.

use std::path::Path;
use std::sync::Arc;

use horntype_diagnostics::Diagnostic;
use horntype_syntax::{Atom, atom};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::discover::Requested;
use crate::gather::Gathered;
use crate::link::{Change, Numbered, World};
use crate::loader::any_module;
use crate::lower::{self, Homes, Lowered};
use crate::read::Surroundings;
use crate::unit::{Key, Unit};
use crate::{File, FileId, Module, ModuleId, Origin, PredId, Predicate, Program};

/// The ids that one file has ever had, and what it last lowered to.
#[derive(Default)]
struct Slot {
    named: FxHashMap<Key, PredId>,
    /// For its directives, tests, lambdas and copies, in order.
    generated: Vec<PredId>,
    numbered: Option<Arc<Numbered>>,
    lowered: Option<Lowered>,
    /// The predicates that it has now, each with whether the file itself makes it an entry.
    live: Vec<(PredId, bool)>,
}

#[derive(Default)]
pub struct Store {
    program: Program,
    file_ids: FxHashMap<Arc<Path>, FileId>,
    module_ids: FxHashMap<Atom, ModuleId>,
    slot_ids: FxHashMap<Arc<Path>, usize>,
    slots: Vec<Slot>,
    /// The slots of the last load.
    order: Vec<usize>,
    homes: Homes,
}

/// Stands for a predicate that is gone, or not lowered yet.
fn vacant() -> Arc<Predicate> {
    static VACANT: std::sync::LazyLock<Arc<Predicate>> = std::sync::LazyLock::new(|| {
        Arc::new(Predicate {
            open: true,
            ..Predicate::new(ModuleId(0), atom!(""), 0, Origin::Specialised { of: None })
        })
    });
    Arc::clone(&VACANT)
}

fn new_id(predicates: &mut Vec<Arc<Predicate>>) -> PredId {
    predicates.push(vacant());
    PredId(predicates.len() as u32 - 1)
}

impl Store {
    pub fn assemble(
        &mut self,
        gathered: Vec<Gathered>,
        requested: &Requested,
        entry_points: &[Key],
        around: Surroundings,
    ) -> Program {
        self.module_id(atom!("user"));
        let slots: Vec<usize> = gathered.iter().map(|it| self.slot_of(it.unit.path())).collect();
        self.retire_all_but(&slots);
        let (mut edits, mut units) = (vec![], vec![]);
        for (at, (Gathered { unit, loader }, &slot)) in gathered.into_iter().zip(&slots).enumerate() {
            units.push(match self.slots[slot].numbered.clone() {
                Some(old) if Arc::ptr_eq(&old.unit, &unit) => {
                    (old, loader, self.slots[slot].lowered.as_ref().map(Lowered::setting))
                }
                old => {
                    edits.extend(old.map(|old| (at, old)));
                    (self.number(slot, unit), loader, None)
                }
            });
        }
        let settings: Vec<_> = units.iter().map(|(.., setting)| setting.clone()).collect();
        let world = World::new(units, around);
        self.homes.update(&world, self.program.predicates.len());
        let change = if std::mem::replace(&mut self.order, slots.clone()) == slots {
            let mut settings = settings.iter().zip(&world.members);
            let differs =
                settings.any(|(old, member)| old.as_ref().is_some_and(|old| !Arc::ptr_eq(old, &member.setting)));
            Change::new(&world, &edits.iter().map(|(at, old)| (*at, &*old.unit)).collect::<Vec<_>>(), differs)
        } else {
            Change::EVERYTHING
        };
        let lower = |(at, &slot): (usize, &usize)| {
            let is_current = self.slots[slot].lowered.as_ref().is_some_and(|it| it.is_current(&world, at, &change));
            (!is_current).then(|| (slot, lower::lower(&world, &self.homes, &self.module_ids, at)))
        };
        let fresh: Vec<_> = slots.par_iter().enumerate().with_max_len(8).filter_map(lower).collect();
        for (slot, (lowered, predicates)) in fresh {
            self.take(slot, lowered, predicates);
        }
        self.mark_entries(&world, &slots, entry_points);
        self.mark_checked(&world, requested);
        Program { diagnostics: self.diagnostics(&world, &slots), ..self.program.clone() }
    }

    fn slot_of(&mut self, path: &Arc<Path>) -> usize {
        *self.slot_ids.entry(Arc::clone(path)).or_insert_with(|| {
            self.slots.push(Slot::default());
            self.slots.len() - 1
        })
    }

    fn module_id(&mut self, name: Atom) {
        self.module_ids.entry(name).or_insert_with(|| {
            self.program.modules.push(Arc::new(Module { name }));
            ModuleId(self.program.modules.len() as u32 - 1)
        });
    }

    /// Empties the files that are no longer loaded.
    fn retire_all_but(&mut self, kept: &[usize]) {
        let kept: FxHashSet<usize> = kept.iter().copied().collect();
        for (_, slot) in self.slots.iter_mut().enumerate().filter(|(at, _)| !kept.contains(at)) {
            (slot.numbered, slot.lowered) = (None, None);
            slot.live.drain(..).for_each(|(id, _)| self.program.predicates[id.0 as usize] = vacant());
        }
    }

    fn number(&mut self, slot: usize, unit: Arc<Unit>) -> Arc<Numbered> {
        self.module_id(unit.module);
        let modules = unit.definitions.keys().map(|key| key.module).chain(unit.goals.iter().map(|rule| rule.module));
        modules.filter(|&module| module != unit.module).for_each(|module| self.module_id(module));
        let mut files = vec![];
        for part in &unit.parts {
            let (source, next) = (Arc::clone(&part.text.source), FileId(self.program.files.len() as u32));
            let (comments, type_declarations) = (part.comments.clone(), part.type_declarations.clone());
            let file = Arc::new(File {
                path: Arc::clone(&part.text.path),
                source,
                checked: true,
                doubtful: unit.may_be_expanded,
                comments,
                type_declarations,
            });
            let id = *self.file_ids.entry(Arc::clone(&part.text.path)).or_insert(next);
            match self.program.files.get_mut(id.0 as usize) {
                Some(old) => *old = file,
                None => self.program.files.push(file),
            }
            files.push(id);
        }
        let (slot, predicates) = (&mut self.slots[slot], &mut self.program.predicates);
        let ids =
            unit.definitions.keys().map(|&key| *slot.named.entry(key).or_insert_with(|| new_id(predicates))).collect();
        Arc::clone(slot.numbered.insert(Arc::new(Numbered { unit, files, ids })))
    }

    /// Puts a file's predicates in place: first those of its definitions, then the generated ones.
    fn take(&mut self, slot: usize, lowered: Lowered, predicates: Vec<lower::Draft>) {
        let (slot, all) = (&mut self.slots[slot], &mut self.program.predicates);
        let named = slot.numbered.as_ref().map_or(&[][..], |numbered| &numbered.ids);
        while slot.generated.len() < predicates.len() - named.len() {
            slot.generated.push(new_id(all));
        }
        let mut gone: FxHashSet<PredId> = slot.live.drain(..).map(|(id, _)| id).collect();
        for (&id, draft) in named.iter().chain(&slot.generated).zip(predicates) {
            let mut predicate = draft.finish(&slot.generated);
            let old = &mut all[id.0 as usize];
            slot.live.push((id, predicate.entry));
            let was_live = gone.remove(&id);
            if was_live {
                // `mark_entries` has the last word on this.
                Arc::make_mut(&mut predicate).entry = old.entry;
            }
            if !was_live || *old != predicate {
                *old = predicate;
            }
        }
        gone.into_iter().for_each(|id| all[id.0 as usize] = vacant());
        slot.lowered = Some(lowered);
    }

    /// Makes an entry of each predicate that another file, or the user, may call without our seeing the call.
    fn mark_entries(&mut self, world: &World, slots: &[usize], entry_points: &[Key]) {
        let lowered = |member: usize| self.slots[slots[member]].lowered.as_ref();
        let mut outside: FxHashMap<Atom, Vec<Atom>> = FxHashMap::default();
        let named = (0..slots.len()).filter_map(lowered).flat_map(|it| it.names_elsewhere.iter().copied());
        for (module, name) in named.chain(entry_points.iter().map(|key| (key.module, key.name))) {
            let modules = outside.entry(name).or_default();
            modules.extend((!modules.contains(&module)).then_some(module));
        }
        for scope in &world.scopes {
            let sharing = || scope.members.iter().filter(|_| scope.members.len() > 1).filter_map(|&it| lowered(it));
            let data: FxHashSet<Atom> = sharing().flat_map(|it| it.data.keys().copied()).collect();
            let hidden_callers = sharing().any(|it| it.hidden_callers);
            for &member in &scope.members {
                let keys = world.unit(member).definitions.keys().map(Some).chain(std::iter::repeat(None));
                for (&(id, own), key) in self.slots[slots[member]].live.iter().zip(keys) {
                    let is_named = |key: &Key| {
                        let modules = outside.get(&key.name).map_or(&[][..], Vec::as_slice);
                        hidden_callers
                            || data.contains(&key.name)
                            || modules.iter().any(|&it| it == key.module || it == any_module())
                    };
                    let (entry, predicate) =
                        (own || key.is_some_and(is_named), &mut self.program.predicates[id.0 as usize]);
                    if predicate.entry != entry {
                        Arc::make_mut(predicate).entry = entry;
                    }
                }
            }
        }
    }

    fn mark_checked(&mut self, world: &World, requested: &Requested) {
        let mut checked = vec![false; self.program.files.len()];
        for member in &world.members {
            let whole = requested.contains(member.unit().path());
            for (part, file) in member.unit().parts.iter().zip(&member.numbered.files) {
                checked[file.0 as usize] |= whole || requested.contains(&part.text.path);
            }
        }
        for (file, checked) in self.program.files.iter_mut().zip(checked).filter(|(file, now)| file.checked != *now) {
            Arc::make_mut(file).checked = checked;
        }
    }

    fn diagnostics(&self, world: &World, slots: &[usize]) -> Vec<Diagnostic> {
        let checked = self.program.files.iter().filter(|file| file.checked);
        let checked: FxHashSet<_> = checked.map(|file| Arc::as_ptr(&file.source)).collect();
        let lowered = slots.iter().filter_map(|&slot| self.slots[slot].lowered.as_ref());
        let all = lowered.flat_map(|lowered| &lowered.diagnostics).cloned().chain(world.redefinitions());
        all.filter(|found| checked.contains(&Arc::as_ptr(&found.source))).collect()
    }
}
