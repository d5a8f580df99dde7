//! Works out which files run together, which of them share a module, and what each may do to the others.
//!
//! A folder often holds several programs that reuse names, so a module is known by its file and not by its name, and
//! two files see each other only if some file loads both.

mod change;
mod faults;
mod imports;
mod influence;
mod resolve;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use horntype_syntax::{Atom, atom};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub use change::Change;
pub use influence::Setting;
pub use resolve::{Defined, Resolved};

use self::imports::ImportIndex;
use crate::locate::Located;
use crate::read::Surroundings;
use crate::unit::{Definition, Functor, Key, Load, Unit};
use crate::{FileId, PredId};

/// A unit, with the ids that it has in the program.
pub struct Numbered {
    pub unit: Arc<Unit>,
    /// For each of its parts.
    pub files: Vec<FileId>,
    /// For each of its definitions.
    pub ids: Vec<PredId>,
}

pub struct Member {
    pub numbered: Arc<Numbered>,
    pub setting: Arc<Setting>,
    pub scope: usize,
    /// The members that loads connect, whatever their direction, have the same family.
    pub family: usize,
    /// It is a root, or some directive loads it under no condition.
    surely_loaded: bool,
    /// The members that nothing loads and that lead to this one, in order.
    roots: Vec<usize>,
    /// For each of the unit's loads, the member that it loads.
    targets: Vec<Option<usize>>,
}

impl Member {
    pub fn unit(&self) -> &Unit {
        &self.numbered.unit
    }
}

/// One module, or the `user` of one family.
#[derive(Default)]
pub struct Scope {
    pub members: Vec<usize>,
    /// Who defines what. Filled only if there are several members.
    definers: FxHashMap<Functor, SmallVec<[usize; 1]>>,
    /// The loads into it, each as a member and the number of its load.
    imports: Vec<(usize, usize)>,
    /// Built on demand, where there are many imports.
    index: OnceLock<ImportIndex>,
    /// The members through which it may get predicates that we cannot name.
    incomplete: Vec<usize>,
}

pub struct World<'a> {
    pub around: Surroundings<'a>,
    pub members: Vec<Member>,
    pub scopes: Vec<Scope>,
    by_path: FxHashMap<Arc<Path>, usize>,
    /// For each family, its `user`.
    users: FxHashMap<usize, usize>,
    modules: FxHashMap<Atom, Vec<usize>>,
    /// Predicates that get clauses from a goal, an expansion or another module's file, and who gives them.
    added: FxHashMap<Functor, Vec<(Atom, usize)>>,
    /// What any file defines in `user`.
    in_any_user: OnceLock<FxHashSet<Functor>>,
}

/// A unit, the index of its first loader, and its setting at the last load if it has not changed since.
pub type Arrival = (Arc<Numbered>, Option<usize>, Option<Arc<Setting>>);

impl<'a> World<'a> {
    pub fn new(units: Vec<Arrival>, around: Surroundings<'a>) -> Self {
        let by_path: FxHashMap<_, _> =
            units.iter().enumerate().map(|(at, it)| (Arc::clone(it.0.unit.path()), at)).collect();
        let loaders: Vec<Option<usize>> = units.iter().map(|(_, loader, _)| *loader).collect();
        let member = |(numbered, loader, setting): Arrival| {
            let target =
                |load: &Load| if let Located::File(path) = &load.target { by_path.get(path).copied() } else { None };
            let targets = numbered.unit.loads.iter().map(target).collect();
            Member {
                numbered,
                setting: setting.unwrap_or_default(),
                scope: 0,
                family: 0,
                surely_loaded: loader.is_none(),
                roots: vec![],
                targets,
            }
        };
        let mut world = Self {
            around,
            members: units.into_iter().map(member).collect(),
            scopes: vec![],
            by_path,
            users: FxHashMap::default(),
            modules: FxHashMap::default(),
            added: FxHashMap::default(),
            in_any_user: Default::default(),
        };
        world.find_families(&loaders);
        world.find_scopes(&loaders);
        world.find_imports();
        world.settle();
        world
    }

    pub fn member_at(&self, path: &Path) -> Option<usize> {
        self.by_path.get(path).copied()
    }

    pub fn unit(&self, member: usize) -> &Unit {
        self.members[member].unit()
    }

    fn find_families(&mut self, loaders: &[Option<usize>]) {
        let mut leaders: Vec<usize> = (0..self.members.len()).collect();
        let leader = |leaders: &mut Vec<usize>, mut at: usize| {
            while leaders[at] != at {
                leaders[at] = leaders[leaders[at]];
                at = leaders[at];
            }
            at
        };
        for root in (0..self.members.len()).filter(|&at| loaders[at].is_none()) {
            let mut pending = vec![root];
            while let Some(at) = pending.pop() {
                let member = &mut self.members[at];
                if member.roots.last() != Some(&root) {
                    member.roots.push(root);
                    pending.extend(member.targets.iter().flatten());
                    let (one, other) = (leader(&mut leaders, at), leader(&mut leaders, root));
                    leaders[one.max(other)] = one.min(other);
                }
            }
        }
        (0..self.members.len()).for_each(|at| self.members[at].family = leader(&mut leaders, at));
    }

    fn new_scope(&mut self) -> usize {
        self.scopes.push(Scope::default());
        self.scopes.len() - 1
    }

    fn user_scope(&mut self, family: usize) -> usize {
        let scope = self.users.get(&family).copied().unwrap_or_else(|| self.new_scope());
        *self.users.entry(family).or_insert(scope)
    }

    fn find_scopes(&mut self, loaders: &[Option<usize>]) {
        for (at, loader) in loaders.iter().enumerate() {
            let (module, is_module) = (self.unit(at).module, self.unit(at).is_module);
            let scope = match loader.filter(|&loader| !is_module && self.unit(loader).module == module) {
                Some(loader) => self.members[loader].scope,
                None if module == atom!("user") => self.user_scope(self.members[at].family),
                None => {
                    let scope = self.new_scope();
                    self.modules.entry(module).or_default().push(scope);
                    self.scopes[scope].incomplete.extend((!is_module).then_some(at));
                    scope
                }
            };
            self.members[at].scope = scope;
            self.scopes[scope].members.push(at);
        }
        for scope in self.scopes.iter_mut().filter(|scope| scope.members.len() > 1) {
            for &at in &scope.members {
                let unit = self.members[at].unit();
                for key in unit.definitions.keys().filter(|key| key.module == unit.module) {
                    scope.definers.entry(key.functor()).or_default().push(at);
                }
            }
        }
    }

    fn find_imports(&mut self) {
        for at in 0..self.members.len() {
            let unit = Arc::clone(&self.members[at].numbered.unit);
            for (number, load) in unit.loads.iter().enumerate() {
                if let Some(target) = self.members[at].targets[number] {
                    self.members[target].surely_loaded |= !load.uncertain;
                }
                let scope = match load.into {
                    into if into == unit.module || unit.parents.contains_key(&into) => self.members[at].scope,
                    into if into == atom!("user") => self.user_scope(self.members[at].family),
                    _ => continue,
                };
                match self.members[at].targets[number].filter(|&target| !self.unit(target).is_module) {
                    None => self.scopes[scope].imports.push((at, number)),
                    // The file is loaded into two modules, and we read it for the first only.
                    Some(target) if self.members[target].scope != scope => {
                        self.scopes[scope].incomplete.push(at);
                        let first = self.members[target].scope;
                        self.scopes[first].incomplete.push(target);
                    }
                    Some(_) => {}
                }
            }
        }
    }

    /// Whether some file loads both.
    fn run_together(&self, one: usize, other: usize) -> bool {
        let (few, many) = (&self.members[one].roots, &self.members[other].roots);
        let (few, many) = if few.len() <= many.len() { (few, many) } else { (many, few) };
        one == other || few.iter().any(|root| many.binary_search(root).is_ok())
    }

    /// The members of a scope that define a predicate in it.
    fn definers(&self, scope: usize, (name, arity): Functor) -> &[usize] {
        let scope = &self.scopes[scope];
        match scope.members[..] {
            [only]
                if self.unit(only).definitions.contains_key(&Key { module: self.unit(only).module, name, arity }) =>
            {
                &scope.members
            }
            _ => scope.definers.get(&(name, arity)).map_or(&[], |definers| definers),
        }
    }

    fn definition(&self, member: usize, (name, arity): Functor) -> Option<(usize, &Definition)> {
        let unit = self.unit(member);
        unit.definitions.get_full(&Key { module: unit.module, name, arity }).map(|(index, _, found)| (index, found))
    }

    /// The scope that `module` names for a member.
    fn scope_named(&self, from: usize, module: Atom) -> Option<usize> {
        let (member, unit) = (&self.members[from], self.unit(from));
        if module == unit.module || unit.parents.contains_key(&module) {
            return Some(member.scope);
        }
        if module == atom!("user") {
            return self.users.get(&member.family).copied();
        }
        let scopes = self.modules.get(&module)?;
        let mut near = scopes.iter().filter(|&&scope| self.run_together(from, self.scopes[scope].members[0]));
        match (near.next(), near.next(), &scopes[..]) {
            (Some(only), None, _) | (None, _, [only]) => Some(*only),
            _ => None,
        }
    }
}
