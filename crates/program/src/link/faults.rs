//! What is wrong between files: exports, imports and predicates that two files define.

use horntype_diagnostics::{Diagnostic, Severity};

use super::resolve::Search;
use super::{Resolved, World};
use crate::locate::Located;
use crate::unit::{Filter, Functor, Indicator, Key, LoadKind, Place};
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

    pub fn faults_of(&self, member: usize) -> Vec<Diagnostic> {
        let mut found = vec![];
        self.check_exports(member, &mut found);
        self.check_imports(member, &mut found);
        found
    }

    fn is_undefined(&self, member: usize, (name, arity): Functor) -> Option<Severity> {
        match self.resolve(member, Key { module: self.unit(member).module, name, arity }) {
            Resolved::Undefined { may_be_asserted: true } => Some(Severity::Warning),
            Resolved::Undefined { .. } => Some(Severity::Error),
            _ => None,
        }
    }

    fn check_exports(&self, member: usize, found: &mut Vec<Diagnostic>) {
        let unit = self.unit(member);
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
    }

    fn check_imports(&self, member: usize, found: &mut Vec<Diagnostic>) {
        let unit = self.unit(member);
        let certain = unit.loads.iter().enumerate().filter(|(_, load)| !load.uncertain && load.into == unit.module);
        for (number, load) in certain.filter(|_| self.around.dialect == Dialect::Swi) {
            let Filter::Only(items) = &load.filter else { continue };
            let target = self.members[member].targets[number].filter(|&target| self.unit(target).is_module);
            for item in items {
                let (place, mut search) = (Place { span: item.span, ..load.place }, Search::default());
                let offered: Vec<Functor> = match (&load.target, target) {
                    (_, Some(target)) if self.export(target, item.functor, false, &mut search).is_none() => {
                        self.unit(target).exports.keys().copied().collect()
                    }
                    (Located::Library(library), _)
                        if library.export(item.functor.0, item.functor.1).is_none()
                            && !self.around.locator.installed_autoloads(item.functor) =>
                    {
                        library.export_names().map(|(name, arity)| (horntype_syntax::Atom::new(name), arity)).collect()
                    }
                    _ => {
                        let local = (item.alias.unwrap_or(item.functor.0), item.functor.1);
                        found.extend(self.conflict(member, local, place).filter(|_| load.kind != LoadKind::Autoload));
                        continue;
                    }
                };
                let source = unit.source(place.part);
                let message =
                    format!("`{}` does not export `{}`", source.slice(load.place.span), source.slice(item.span));
                let fault = self.found(member, rules::NOT_EXPORTED, Severity::Warning, place, message);
                found.extend((!search.doubtful).then(|| with_suggestion(fault, item.functor, offered.into_iter())));
            }
        }
    }

    fn conflict(&self, member: usize, functor: Functor, import: Place) -> Option<Diagnostic> {
        let (_, definition) = self.definition(member, functor)?;
        let rule = definition.rules.first().filter(|rule| !rule.uncertain && !definition.declared.extensible)?;
        let message = format!("`{}` is both imported and defined here", Indicator(functor, definition.is_grammar()));
        let fault = self.found(member, rules::IMPORT_CONFLICT, Severity::Warning, rule.head_place(), message);
        let fault = fault.related(self.unit(member).source(import.part), import.span, "the import");
        Some(fault.help("rename the predicate, or take it out of the import list"))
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
