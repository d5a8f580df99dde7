//! The directives that name a module, load files and change the syntax.

use std::sync::Arc;

use horntype_syntax::{Atom, Flags, Operators, ReadTerm, Term, TermKind, atom};

use super::outline::{self, declared_operators};
use super::survey::is_quote_flag;
use super::{Reading, Unseen};
use crate::locate::Located;
use crate::unit::{
    Dependency, Filter, ImportItem, Key, Load, LoadKind, Neck, SyntaxChange, conjuncts, indicator, items, strip_module,
};
use crate::{Dialect, catalogue, rules};

/// Files may include each other this deep, and one unit may have this many parts.
const INCLUDE_DEPTH: usize = 64;
const MOST_PARTS: usize = 4096;

impl Reading<'_> {
    pub(super) fn directive(&mut self, read: ReadTerm, goal: Term) {
        let mut all_obeyed = true;
        let goals = conjuncts(&goal);
        let mut rest = vec![];
        for &part in &goals {
            let (module, plain) = strip_module(self.module, part);
            if !(self.obey(module, plain) || self.declaration(module, plain) || self.library_directive(module, plain)) {
                all_obeyed = false;
                rest.push(part.clone());
                if matches!(self.unseen_operators, Unseen::None)
                    && plain.as_atom().is_some_and(|name| self.may_declare_operators(module, name))
                {
                    self.doubt_operators(plain.span);
                }
            }
        }
        if all_obeyed {
            return;
        }
        let mut rule = self.rule(read, Neck::Directive);
        rule.head = Term::new(goal.span, TermKind::Atom(atom!("directive")));
        rule.body = rest
            .into_iter()
            .rev()
            .reduce(|rest, first| Term::compound(first.span.to(rest.span), atom!(","), [first, rest]));
        self.survey(&mut rule);
        let runs_later = matches!(goal.view(), Some(("initialization", [_])))
            || goal.children().last().and_then(Term::as_atom) == Some(atom!("main"));
        self.unit.may_be_expanded |= self.sets_quotes && !runs_later;
        self.check_variables(&rule);
        self.unit.goals.push(rule);
    }

    /// Whether a directive that is just this name may be there to set up the syntax.
    fn may_declare_operators(&self, module: Atom, name: Atom) -> bool {
        match self.unit.definitions.contains_key(&Key { module, name, arity: 0 }) {
            true => self
                .unit
                .rules()
                .filter_map(|rule| rule.body.as_ref())
                .flat_map(Term::subterms)
                .any(|it| matches!(it.view(), Some(("op", [_, _, _])))),
            false => catalogue::system(name, 0).is_none() && !self.unit.loads.is_empty(),
        }
    }

    fn obey(&mut self, module: Atom, goal: &Term) -> bool {
        let Some(view) = goal.view() else { return false };
        match view {
            ("module", [name, exports] | [name, exports, _]) => self.module_header(goal, name, exports),
            ("export", [exports]) if is_ground(exports) => self.exports(exports),
            ("include", [spec]) if is_ground(spec) => self.include(spec),
            ("op", args @ [priority, kind, names]) if is_ground(goal) => {
                if let Err(fault) = Operators::default().declare(priority, kind, names) {
                    self.report(self.error(rules::INVALID_DIRECTIVE, fault.span, fault.message));
                }
                self.operators(module, args);
            }
            ("set_prolog_flag", [flag, value]) => return self.flag(flag, value).is_some(),
            ("style_check", [changes]) => items(module, changes).into_iter().for_each(|(_, it)| self.style_check(it)),
            ("encoding", [_]) => {}
            ("type", [declaration]) => {
                let part = self.part() as usize;
                self.unit.parts[part].type_declarations.push(declaration.clone());
            }
            _ => return goal.children().first().is_some_and(is_ground) && self.load_goal(module, goal, false),
        }
        true
    }

    pub(super) fn operators(&mut self, module: Atom, args: &[Term]) {
        let in_user = module == atom!("user");
        self.unit.syntax.extend(declared_operators(args).into_iter().map(|(change, all)| (change, all || in_user)));
    }

    fn flag(&mut self, flag: &Term, value: &Term) -> Option<()> {
        let (name, value) = (strip_module(self.module, flag).1.as_atom()?, value.as_atom()?);
        self.unit.may_be_expanded |= self.is_uncertain() && is_quote_flag(flag);
        self.unit.incomplete |= name == atom!("unknown") && value != atom!("error");
        Flags::default()
            .set(name.as_str(), value.as_str())
            .then(|| self.unit.syntax.push((SyntaxChange::Flag { name, value }, false)))
    }

    fn style_check(&mut self, change: &Term) {
        let Some((sign @ ("+" | "-"), [name])) = change.view() else { return };
        match name.view() {
            Some(("singleton", [])) => self.style.singleton = sign == "+",
            Some(("discontiguous", [])) => self.style.discontiguous = sign == "+",
            Some(("no_effect", [])) => self.style.no_effect = sign == "+",
            _ => {}
        }
    }

    fn module_header(&mut self, goal: &Term, name: &Term, exports: &Term) {
        let unit = &self.unit;
        if (unit.is_module || !unit.definitions.is_empty())
            && !self.is_uncertain()
            && self.around.dialect == Dialect::Swi
        {
            let message = "`:- module` must be the first term of its file";
            self.report(self.error(rules::INVALID_DIRECTIVE, goal.span, message));
        }
        let stem = || Some(Atom::new(self.unit.path().file_stem()?.to_str()?)).filter(|_| name.as_var().is_some());
        match name.as_atom().or_else(stem) {
            Some(name) if !self.unit.is_module && self.unit.definitions.is_empty() => {
                (self.module, self.unit.module, self.unit.is_module) = (name, name, true);
            }
            Some(_) => {}
            None => self.report(self.error(rules::INVALID_DIRECTIVE, name.span, "a module's name must be an atom")),
        }
        if exports.as_list().is_none() {
            self.report(self.error(rules::INVALID_DIRECTIVE, exports.span, "a module's exports must be a list"));
        }
        self.exports(exports);
        self.unit.incomplete |= goal.children().len() > 2;
    }

    fn exports(&mut self, exports: &Term) {
        for (module, export) in items(self.module, exports) {
            match (export.view(), indicator(module, export)) {
                (Some(("op", args @ [_, _, _])), _) => self.operators(module, args),
                (_, Some(key)) if self.is_uncertain() => {
                    self.unit.doubtful.insert(key.name);
                    self.unit.exports.insert(key.functor(), self.place(export.span));
                }
                (_, Some(key)) => _ = self.unit.exports.insert(key.functor(), self.place(export.span)),
                _ => self.not_an_indicator(export),
            }
        }
    }

    pub(super) fn not_an_indicator(&mut self, term: &Term) {
        let mut found = self.error(rules::INVALID_DIRECTIVE, term.span, "expected a predicate's `name/arity`");
        if let Some((name, args)) =
            term.as_callable().filter(|(name, _)| name.as_str().starts_with(char::is_alphabetic))
        {
            self.unit.doubtful.insert(name);
            found = found.help(format!("did you mean `{name}/{}`?", args.len()));
        }
        self.report(found);
    }

    fn include(&mut self, spec: &Term) {
        if self.dump.is_some() {
            let target = self.locate(spec);
            return self.import_operators(&target, None);
        }
        let text = match self.locate(spec) {
            Located::File(path) => self.around.texts.get(&path).ok(),
            other => {
                // A library's file is in the catalogue only as a module, and we cannot see its text.
                self.missing(spec, &other, false);
                None
            }
        };
        let Some(text) = text else {
            (self.unit.incomplete, self.unit.hidden_callers) = (true, true);
            return;
        };
        let parts = &self.unit.parts;
        let fault = if self.including.iter().any(|&part| parts[part as usize].text.path == text.path) {
            "this file includes itself, so loading would never end".to_owned()
        } else if self.including.len() >= INCLUDE_DEPTH || parts.len() >= MOST_PARTS {
            self.unit.incomplete = true;
            format!("includes are followed {INCLUDE_DEPTH} deep and {MOST_PARTS} times at most")
        } else {
            return self.read_file(text);
        };
        self.report(self.error(rules::INVALID_DIRECTIVE, spec.span, fault));
    }

    /// Notes the files that a goal loads, if it is such a goal. A `nested` one is not a directive of its own.
    pub(super) fn load_goal(&mut self, module: Atom, goal: &Term, nested: bool) -> bool {
        let (kind, specs, imports) = match goal.view() {
            Some(("use_module" | "ensure_loaded" | "consult" | "reconsult", [specs]) | ("load_files", [specs, ..])) => {
                (LoadKind::Import, specs, None)
            }
            Some(("use_module", [specs, imports])) => (LoadKind::Import, specs, Some(imports)),
            Some(("reexport", [specs, rest @ ..])) => (LoadKind::Reexport, specs, rest.first()),
            Some(("autoload", [specs, rest @ ..])) => (LoadKind::Autoload, specs, rest.first()),
            Some(("[|]", [_, _])) => (LoadKind::Import, goal, None),
            _ => return false,
        };
        let filter = imports.map_or(Filter::ALL, |imports| self.filter(imports, nested));
        for (into, spec) in items(module, specs) {
            let target = self.locate(spec);
            self.missing(spec, &target, nested || kind == LoadKind::Autoload);
            let syntax_length = self.unit.syntax.len();
            if kind != LoadKind::Autoload {
                self.import_operators(&target, imports);
            }
            self.library_loaded(&target);
            let (place, uncertain) = (self.place(spec.span), nested || self.is_uncertain());
            self.unit.loads.push(Load { place, target, kind, filter: filter.clone(), into, syntax_length, uncertain });
        }
        true
    }

    fn missing(&mut self, spec: &Term, target: &Located, optional: bool) {
        if matches!(target, Located::Missing | Located::Unknown) && !optional {
            self.doubt_operators(spec.span);
            // A file without a module may call anything of ours, and a library may rewrite our clauses.
            match spec.children().len() == 1 {
                true => self.unit.may_be_expanded = true,
                false => self.unit.hidden_callers = true,
            }
        }
        if *target == Located::Missing && !optional && !self.is_uncertain() && self.around.dialect == Dialect::Swi {
            // A library that is missing takes the others of its package with it.
            if matches!(spec.view(), Some(("library", [_]))) && std::mem::replace(&mut self.lacks_library, true) {
                return;
            }
            let message = format!("cannot find `{}`", self.source().slice(spec.span));
            let found = self.warning(rules::MISSING_FILE, spec.span, message);
            self.report(found.note("calls that it may define are not checked"));
        }
    }

    fn import_operators(&mut self, target: &Located, imports: Option<&Term>) {
        let mut operators = match target {
            Located::Library(library) => library.operators().collect(),
            Located::File(path) => {
                let operators = outline::operators(self.around, path);
                self.unit.dependencies.push(Dependency::Operators(Arc::clone(path), operators.clone()));
                operators
            }
            Located::Missing | Located::Unknown => vec![],
        };
        if let Some(imports) = imports {
            let excepting = matches!(imports.view(), Some(("except", [_])));
            let listed = items(self.module, if excepting { &imports.children()[0] } else { imports });
            let listed = || listed.iter().filter(|(_, item)| matches!(item.view(), Some(("op", [_, _, _]))));
            let is_listed = |name| listed().any(|(_, op)| op.children()[2].as_atom().is_none_or(|own| own == name));
            operators.retain(|it| matches!(it, SyntaxChange::Operator { name, .. } if is_listed(*name) != excepting));
            if !excepting {
                operators.extend(listed().flat_map(|(_, op)| declared_operators(op.children())).map(|(it, _)| it));
            }
        }
        let in_user = self.module == atom!("user");
        self.unit.syntax.extend(operators.into_iter().map(|change| (change, in_user)));
    }

    fn filter(&mut self, imports: &Term, lenient: bool) -> Filter {
        let excepted = if let Some(("except", [list])) = imports.view() { Some(list) } else { None };
        let Some(list) = excepted.unwrap_or(imports).as_list() else { return Filter::ALL };
        let mut found = vec![];
        for item in list {
            let (named, alias) = match item.view() {
                Some(("op", [_, _, _])) => continue,
                Some(("as", [named, alias])) => (named, alias.as_atom()),
                _ => (item, None),
            };
            match indicator(self.module, named) {
                Some(key) => found.push(ImportItem { functor: key.functor(), alias, span: named.span }),
                None if lenient => return Filter::ALL,
                None => self.not_an_indicator(item),
            }
        }
        if excepted.is_some() { Filter::Except(found) } else { Filter::Only(found) }
    }
}

pub fn is_ground(term: &Term) -> bool {
    term.variables().next().is_none()
}
