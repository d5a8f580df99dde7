//! Finds the predicate that a call means, in SWI-Prolog's order: own, imported, `user`'s, built in, autoloaded.

use horntype_syntax::{Atom, atom};

use super::World;
use crate::catalogue::{self, Library};
use crate::locate::Located;
use crate::meta::MetaSpec;
use crate::unit::{Filter, Functor, ImportItem, Key, LoadKind};
use crate::{Dialect, PredId};

/// All that a caller's clauses take from the callee. If this is unchanged, so are they.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Resolved {
    Defined(Defined),
    /// A built-in, or an export of a library in the catalogue, under its own module and name.
    Catalogued {
        module: Atom,
        name: Atom,
        meta: Option<MetaSpec>,
    },
    Unknown,
    /// Nothing defines it, unless a clause that we cannot see is asserted.
    Undefined {
        may_be_asserted: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Defined {
    pub id: PredId,
    pub module: Atom,
    pub meta: Option<MetaSpec>,
    /// The arguments that it only calls, if its clauses are all there is to it.
    pub calls: Option<MetaSpec>,
    /// It may call an argument in its own module, whoever supplies that.
    pub calls_undeclared: bool,
    /// Nothing makes it dynamic.
    pub is_static: bool,
}

/// One search through imports.
#[derive(Default)]
pub(super) struct Search {
    /// Modules and names already asked for, since reexports may form a ring.
    asked: Vec<(usize, Functor)>,
    /// It passed a file that we do not have.
    pub doubtful: bool,
}

impl World<'_> {
    pub fn resolve(&self, from: usize, key: Key) -> Resolved {
        let (unit, functor) = (self.unit(from), key.functor());
        let builtin = catalogue::system(key.name, key.arity);
        let system =
            builtin.map(|it| Resolved::Catalogued { module: atom!("system"), name: key.name, meta: it.meta() });
        let host = unit.parents.get(&key.module).map(|&module| Key { module, ..key });
        let own = unit.definitions.get_index_of(&key).or_else(|| unit.definitions.get_index_of(&host?));
        match (own, system.filter(|_| builtin.is_some_and(|it| it.is_core()))) {
            (Some(index), Some(_)) if !unit.definitions[index].declared.replaces_builtin => return Resolved::Unknown,
            (Some(index), _) => return self.defined(from, index),
            (None, Some(core)) => return core,
            (None, None) => {}
        }
        let Some(scope) = self.scope_named(from, key.module) else {
            let library = catalogue::library_of_module(key.module).and_then(|library| exported(library, functor));
            return library.or(system.filter(|_| !self.added.contains_key(&functor))).unwrap_or(Resolved::Unknown);
        };
        let mut search = Search::default();
        // In another module, what counts is what runs with that module.
        let viewer = if scope == self.members[from].scope || key.module == atom!("user") {
            from
        } else {
            self.scopes[scope].members[0]
        };
        let user = self.users.get(&self.members[viewer].family).copied().filter(|&user| user != scope);
        let found = self.visible(viewer, scope, key.module, functor, &mut search).or_else(|| {
            // A module does not know which program loads it, so `user`'s own definition is only one possibility.
            let inherited = self.visible(viewer, user?, atom!("user"), functor, &mut search)?;
            Some(if matches!(inherited, Resolved::Defined(_)) { Resolved::Unknown } else { inherited })
        });
        let autoloaded = || exported(catalogue::autoloaded(key.name, key.arity)?, functor);
        let is_foreign_builtin =
            || self.around.dialect == Dialect::Iso && catalogue::in_other_systems(key.name, key.arity);
        match found.or(system) {
            Some(found) => found,
            None if is_foreign_builtin() => Resolved::Unknown,
            // A file that we do not have would win over the autoloader.
            None => match autoloaded() {
                Some(library) if !search.doubtful || is_common(library) => library,
                Some(_) => Resolved::Unknown,
                None if search.doubtful || key.module == atom!("user") && unit.module != key.module => {
                    Resolved::Unknown
                }
                None => self.missing(viewer, [Some(scope), user], key),
            },
        }
    }

    fn missing(&self, from: usize, scopes: [Option<usize>; 2], key: Key) -> Resolved {
        let scopes = || scopes.iter().flatten().map(|&scope| &self.scopes[scope]);
        let near = || {
            scopes()
                .flat_map(|scope| &scope.members)
                .filter(|&&it| self.run_together(from, it))
                .map(|&it| self.unit(it))
        };
        let adders = self.added.get(&key.functor()).map_or(&[][..], Vec::as_slice);
        let may_exist = scopes().flat_map(|scope| &scope.incomplete).any(|&it| self.run_together(from, it))
            || near().any(|unit| unit.doubtful.contains(&key.name) || unit.tested.contains(&key.name))
            || adders.iter().any(|&(module, adder)| {
                module == key.module || module == atom!("user") || self.run_together(from, adder)
            })
            || catalogue::is_user_hook(key.name, key.arity)
            || catalogue::in_graphics(key.name, key.arity)
                && !near().any(|unit| unit.definitions.keys().any(|own| own.name == key.name))
            || self.in_any_user(key.functor())
            || self.around.locator.installed_autoloads(key.functor());
        if may_exist {
            Resolved::Unknown
        } else {
            Resolved::Undefined { may_be_asserted: near().any(|unit| unit.asserts_unknown) }
        }
    }

    /// Files without a module may be loaded side by side from the command line.
    fn in_any_user(&self, functor: Functor) -> bool {
        let collect = || {
            let units = self.members.iter().map(|member| member.unit()).filter(|unit| unit.module == atom!("user"));
            units.flat_map(|unit| unit.definitions.keys().map(|key| key.functor())).collect()
        };
        self.in_any_user.get_or_init(collect).contains(&functor)
    }

    fn defined(&self, member: usize, index: usize) -> Resolved {
        let (member, unit) = (&self.members[member], self.unit(member));
        let Some((key, definition)) = unit.definitions.get_index(index) else { return Resolved::Unknown };
        let declared = &definition.declared;
        let is_plain =
            || !declared.open && !declared.tabled && !declared.transparent && !member.setting.is_opened(unit, index);
        Resolved::Defined(Defined {
            id: member.numbered.ids[index],
            module: key.module,
            meta: declared.meta,
            calls: definition.called.filter(|called| called.only_called && is_plain()).map(|called| called.roles),
            is_static: !declared.open
                && !unit.made_dynamic.contains(&key.name)
                && !unit.incomplete
                && key.module == unit.module
                && !catalogue::is_user_hook(key.name, key.arity)
                && member.setting.touched.rules.is_empty()
                && self.scopes[member.scope].definers.get(&key.functor()).is_none_or(|all| all.len() == 1),
            calls_undeclared: definition.called.is_some() && declared.meta.is_none(),
        })
    }

    /// What a scope defines or imports, as far as it runs together with `from`.
    pub(super) fn visible(
        &self,
        from: usize,
        scope: usize,
        module: Atom,
        functor: Functor,
        search: &mut Search,
    ) -> Option<Resolved> {
        let mut definers = self.definers(scope, functor).iter().filter(|&&it| self.run_together(from, it));
        if let Some(&first) = definers.next() {
            let only = self.definition(first, functor).filter(|_| definers.next().is_none());
            return Some(only.map_or(Resolved::Unknown, |(index, _)| self.defined(first, index)));
        }
        let mut found = None;
        for &(importer, number) in
            self.imports_that_may_bring(scope, functor).filter(|(it, _)| self.run_together(from, *it))
        {
            match (found, self.imported(importer, number, functor, search)) {
                (Some(first), Some(other)) if first != other => return Some(Resolved::Unknown),
                (None, other) => found = other,
                _ => {}
            }
        }
        let mut adders = self.added.get(&functor).into_iter().flatten();
        found.or_else(|| {
            adders.any(|&(it, adder)| it == module && self.run_together(from, adder)).then_some(Resolved::Unknown)
        })
    }

    /// What one load brings under this name.
    pub(super) fn imported(
        &self,
        importer: usize,
        number: usize,
        functor: Functor,
        search: &mut Search,
    ) -> Option<Resolved> {
        let load = &self.unit(importer).loads[number];
        let origin = (load.filter.origin(functor)?, functor.1);
        let is_listed = matches!(load.filter, Filter::Only(_));
        let found = match (&load.target, self.members[importer].targets[number]) {
            (Located::Library(library), _) => exported(library, origin),
            (_, Some(target)) => self.export(target, origin, is_listed, search),
            _ => {
                search.doubtful |= !is_listed;
                None
            }
        };
        found.or(is_listed.then_some(Resolved::Unknown))
    }

    /// A predicate that is asked for by name is imported even if it is private.
    pub(super) fn export(
        &self,
        member: usize,
        functor: Functor,
        by_name: bool,
        search: &mut Search,
    ) -> Option<Resolved> {
        let (unit, scope) = (self.unit(member), self.members[member].scope);
        let is_exported = unit.exports.contains_key(&functor);
        let mut reexports =
            unit.loads.iter().enumerate().filter(|(_, load)| load.kind == LoadKind::Reexport).peekable();
        search.doubtful |= unit.exports_unknown;
        if !(is_exported || by_name || reexports.peek().is_some()) || search.asked.contains(&(member, functor)) {
            return None;
        }
        search.asked.push((member, functor));
        horntype_syntax::deep(|| match is_exported || by_name {
            true => self.visible(member, scope, unit.module, functor, search).or(Some(Resolved::Unknown)),
            false => reexports.find_map(|(number, _)| self.imported(member, number, functor, search)),
        })
    }

    /// The predicates that a call in `module` might have meant, but for the built-ins.
    pub fn names_in_sight(&self, from: usize, module: Atom) -> Vec<Functor> {
        let Some(scope) = self.scope_named(from, module).map(|scope| &self.scopes[scope]) else { return vec![] };
        let near = scope.members.iter().filter(|&&it| it != from).chain([&from]);
        let mut names: Vec<Functor> =
            near.flat_map(|&it| self.unit(it).definitions.keys().map(|key| key.functor())).collect();
        for &(importer, number) in &scope.imports {
            match &self.unit(importer).loads[number].filter {
                Filter::Only(items) => names.extend(items.iter().map(ImportItem::local)),
                Filter::Except(_) => names.extend(self.offered(importer, number)),
            }
        }
        names
    }

    /// A module of the member's family that defines this predicate, and whether it exports it.
    pub fn defined_out_of_sight(&self, from: usize, functor: Functor) -> Option<(Atom, bool)> {
        let mut family = self.members.iter().enumerate().filter(|(_, it)| it.family == self.members[from].family);
        let (_, member) = family.find(|&(at, it)| it.unit().is_module && self.definition(at, functor).is_some())?;
        Some((member.unit().module, member.unit().exports.contains_key(&functor)))
    }
}

fn exported(library: &Library, (name, arity): Functor) -> Option<Resolved> {
    let entry = library.export(name, arity)?;
    Some(Resolved::Catalogued { module: entry.module(), name, meta: entry.meta() })
}

/// Libraries whose names other code does not reuse for something else.
fn is_common(found: Resolved) -> bool {
    matches!(found, Resolved::Catalogued { module, .. } if matches!(module.as_str(), "lists" | "apply" | "yall" | "error" | "pairs" | "aggregate" | "prolog_debug"))
}
