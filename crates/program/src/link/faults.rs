//! What is wrong between files: exports, imports and predicates that two files define.

use horntype_diagnostics::{Diagnostic, Severity};
use rustc_hash::FxHashMap;

use super::resolve::Search;
use super::{Resolved, World};
use crate::locate::Located;
use crate::unit::{Filter, Functor, ImportItem, Indicator, Key, LoadKind, Place};
use crate::{Dialect, nearest, rules};

impl World<'_> {
    fn found(
        &self,
        member: usize,
        rule: &'static str,
        severity: Severity,
        place: Place,
        message: String,
    ) -> Diagnostic {
        Diagnostic::new(rule, severity, self.unit(member).source(place.part), place.span, message)
    }

    fn is_undefined(&self, member: usize, (name, arity): Functor) -> Option<Severity> {
        match self.resolve(member, Key { module: self.unit(member).module, name, arity }) {
            Resolved::Undefined { may_be_asserted: true } => Some(Severity::Warning),
            Resolved::Undefined { .. } => Some(Severity::Error),
            _ => None,
        }
    }

    pub fn export_faults(&self, member: usize) -> Vec<Diagnostic> {
        let (unit, mut found) = (self.unit(member), vec![]);
        let defined = || unit.definitions.keys().map(|key| key.functor());
        for (&functor, &place) in unit.exports.iter().filter(|(it, _)| self.definition(member, **it).is_none()) {
            let Some(severity) = self.is_undefined(member, functor) else { continue };
            let written = unit.source(place.part).slice(place.span);
            let message = format!("`{written}` is exported, but not defined");
            let fault = self.found(member, rules::UNDEFINED_EXPORT, severity, place, message);
            found.push(with_suggestion(fault, functor, defined().filter(|it| !unit.exports.contains_key(it))));
        }
        for &(key, place) in unit.void_declarations.iter().filter(|(key, _)| !unit.exports.contains_key(&key.functor()))
        {
            if self.is_undefined(member, key.functor()).is_some() {
                let message = format!("`{}` is declared, but has no clauses", Indicator(key.functor(), false));
                let fault = self.found(member, rules::VOID_DECLARATION, Severity::Warning, place, message);
                found.push(with_suggestion(fault, key.functor(), defined()));
            }
        }
        found
    }

    pub fn import_faults(&self, member: usize) -> Vec<Diagnostic> {
        let (unit, mut found) = (self.unit(member), vec![]);
        // Each name that is imported, with the number of the first load that brings it.
        let mut imported: FxHashMap<Functor, usize> = FxHashMap::default();
        let certain = unit.loads.iter().enumerate().filter(|(_, load)| !load.uncertain && load.into == unit.module);
        for (number, load) in certain.filter(|_| self.around.dialect == Dialect::Swi) {
            if let Filter::Only(items) = &load.filter {
                found.extend(items.iter().filter_map(|item| self.not_exported(member, number, item)));
            }
            if load.kind == LoadKind::Autoload {
                continue;
            }
            let names: Vec<(Functor, Place)> = match &load.filter {
                Filter::Only(items) => {
                    items.iter().map(|it| (it.local(), Place { span: it.span, ..load.place })).collect()
                }
                all => {
                    let offered = self.offered(member, number).into_iter();
                    offered.filter(|&it| all.origin(it) == Some(it.0)).map(|it| (it, load.place)).collect()
                }
            };
            for (functor, place) in names {
                match *imported.entry(functor).or_insert(number) {
                    first if first == number => found.extend(self.overridden(member, functor, place)),
                    first => found.extend(self.imported_twice(member, [first, number], functor, place)),
                }
            }
        }
        found
    }

    /// What the target of a load exports itself.
    pub(super) fn offered(&self, member: usize, number: usize) -> Vec<Functor> {
        match (&self.unit(member).loads[number].target, self.members[member].targets[number]) {
            (Located::Library(library), _) => library.export_names().collect(),
            (_, Some(target)) => self.unit(target).exports.keys().copied().collect(),
            _ => vec![],
        }
    }

    fn not_exported(&self, member: usize, number: usize, item: &ImportItem) -> Option<Diagnostic> {
        let (load, mut search) = (&self.unit(member).loads[number], Search::default());
        let is_missing = match (&load.target, self.members[member].targets[number]) {
            (Located::Library(library), _) => {
                library.export(item.functor.0, item.functor.1).is_none()
                    && !self.around.locator.installed_autoloads(item.functor)
            }
            (_, Some(target)) => {
                let unit = self.unit(target);
                unit.is_module
                    && !unit.exports.contains_key(&item.functor)
                    && self.export(target, item.functor, false, &mut search).is_none()
            }
            _ => false,
        };
        (is_missing && !search.doubtful).then(|| {
            let (source, place) = (self.unit(member).source(load.place.part), Place { span: item.span, ..load.place });
            let message = format!("`{}` does not export `{}`", source.slice(load.place.span), source.slice(item.span));
            let fault = self.found(member, rules::NOT_EXPORTED, Severity::Warning, place, message);
            with_suggestion(fault, item.functor, self.offered(member, number).into_iter())
        })
    }

    fn overridden(&self, member: usize, functor: Functor, import: Place) -> Option<Diagnostic> {
        let (_, definition) = self.definition(member, functor)?;
        let rule = definition.rules.first().filter(|rule| !rule.uncertain && !definition.declared.extensible)?;
        let shown = Indicator(functor, definition.is_grammar());
        let message = format!("`{shown}` is both imported and defined here");
        let fault = self.found(member, rules::IMPORT_CONFLICT, Severity::Warning, rule.head_place(), message);
        let fault = fault.related(self.unit(member).source(import.part), import.span, "the import");
        Some(fault.help("rename this predicate, or leave it out of the import"))
    }

    fn imported_twice(&self, member: usize, loads: [usize; 2], functor: Functor, place: Place) -> Option<Diagnostic> {
        let [one, other] = loads.map(|number| self.imported(member, number, functor, &mut Search::default()));
        // The catalogue does not follow a library's export to where it is defined, so two of those may be one.
        let differ = match (one?, other?) {
            (Resolved::Defined(one), Resolved::Defined(other)) => one.id != other.id,
            (Resolved::Defined(_), Resolved::Catalogued { .. })
            | (Resolved::Catalogued { .. }, Resolved::Defined(_)) => true,
            _ => false,
        };
        (differ && self.definition(member, functor).is_none()).then(|| {
            let (unit, shown) = (self.unit(member), Indicator(functor, false));
            let (first, message) =
                (unit.loads[loads[0]].place, format!("`{shown}` is already imported from another module"));
            let fault = self.found(member, rules::IMPORT_CONFLICT, Severity::Warning, place, message);
            let fault = fault.related(unit.source(first.part), first.span, "the first import");
            fault.help(format!("leave one out with `except([{shown}])`, or rename it with `as`"))
        })
    }

    /// A warning on each definition that replaces one from another file.
    pub fn redefinitions(&self) -> Vec<Diagnostic> {
        let warn = |(functor, later, earlier): (Functor, usize, usize)| {
            let definers = self.definers(self.members[later].scope, functor);
            let is_shared = |&it: &usize| self.definition(it, functor).is_some_and(|(_, it)| it.declared.extensible);
            let is_sure = |member: usize| self.members[member].surely_loaded;
            if later < earlier || definers.iter().any(is_shared) || !is_sure(later) || !is_sure(earlier) {
                return None;
            }
            let place =
                |member| Some(self.definition(member, functor)?.1.rules.iter().find(|it| !it.uncertain)?.head_place());
            // A file's clauses below a load come after those of the file that it loads.
            let mut loads = self.unit(earlier).loads.iter().zip(&self.members[earlier].targets);
            let own = place(earlier)?.span;
            let is_below = loads.any(|(load, target)| *target == Some(later) && load.place.span < own);
            let (later, earlier) = if is_below { (earlier, later) } else { (later, earlier) };
            let (shown, other) = (Indicator(functor, false), place(earlier)?);
            let message =
                format!("`{shown}` is also defined in another file, and only one definition survives loading");
            let fault = self.found(later, rules::REDEFINED_PREDICATE, Severity::Warning, place(later)?, message);
            let fault = fault.related(self.unit(earlier).source(other.part), other.span, "the other definition");
            Some(fault.help(format!("rename one, or declare `:- multifile {shown}.` in both files")))
        };
        let is_hook = |(name, arity): Functor| crate::catalogue::is_user_hook(name, arity);
        self.rivals().into_iter().filter(|(functor, ..)| !is_hook(*functor)).filter_map(warn).collect()
    }
}

/// Adds "did you mean", for a fault whose span is a predicate indicator.
fn with_suggestion(fault: Diagnostic, (name, arity): Functor, known: impl Iterator<Item = Functor>) -> Diagnostic {
    let known: Vec<Functor> = known.collect();
    let same_name = known.iter().filter(|it| it.0 == name).min_by_key(|it| (it.1.abs_diff(arity), it.1));
    let alike = || {
        let alike = nearest(name.as_str(), known.iter().filter(|it| it.1 == arity).map(|it| it.0.as_str()))?;
        known.iter().find(|it| it.0.as_str() == alike && it.1 == arity)
    };
    let Some(&meant) = same_name.or_else(alike) else { return fault };
    let (span, written) = (fault.span, fault.source.slice(fault.span));
    let is_indicator = written.contains('/') && !written.contains('(');
    let meant = Indicator(meant, written.contains("//")).to_string();
    let fault = fault.help(format!("did you mean `{meant}`?"));
    if is_indicator { fault.fix(span, meant) } else { fault }
}
