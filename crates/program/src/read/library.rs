//! Models of the source transformations that SWI-Prolog's libraries make: records, CHR, unit tests and the rest.

use std::sync::Arc;

use horntype_syntax::{Atom, Span, Term, TermKind, VarId, atom};
use rustc_hash::FxHashSet;

use super::Reading;
use crate::expansion::Hook;
use crate::locate::Located;
use crate::mutation::Cell;
use crate::unit::{Key, SyntaxChange, clause_key, conjuncts, indicator, items};

#[derive(Default)]
pub struct State {
    uses_chr: bool,
    in_pce_class: bool,
    /// Names that conditions, table modes and library directives may call.
    pub called_while_loading: FxHashSet<Atom>,
    /// Names of predicates whose clauses or calls a library rewrites.
    pub rewritten: FxHashSet<Atom>,
}

/// How the other systems read differently. The operators are those of GNU Prolog's finite domains.
///
/// Double quotes make codes in GNU Prolog, and characters in the systems that have libraries to load.
pub fn iso_syntax(text: &str) -> impl Iterator<Item = SyntaxChange> + use<> {
    const OPERATORS: [(u16, &str, &str); 7] = [
        (200, "fy", "?"),
        (750, "xfy", r"#<=> #\<=>"),
        (740, "xfy", r"#==> #\==>"),
        (730, "yfx", r"## #\/ #\\/"),
        (720, "yfx", r"#/\ #\/\"),
        (710, "fy", r"#\"),
        (700, "xfx", r"#= #\= #< #=< #> #>= #=# #\=# #<# #=<# #># #>=#"),
    ];
    let operators = OPERATORS.into_iter().flat_map(|(priority, kind, names)| {
        names.split(' ').map(move |name| SyntaxChange::Operator {
            priority,
            kind: Atom::new(kind),
            name: Atom::new(name),
        })
    });
    let value = if text.contains("use_module(library(") { atom!("chars") } else { atom!("codes") };
    operators.chain([SyntaxChange::Flag { name: atom!("double_quotes"), value }])
}

impl Reading<'_> {
    pub(super) fn library_loaded(&mut self, target: &Located) {
        self.libraries.uses_chr |= matches!(target, Located::Library(library) if library.module == "chr");
    }

    /// Whether the term is for a library's compiler, and no clause.
    pub(super) fn library_clause(&mut self, term: &Term) -> bool {
        if let Some(("==>", [left, _])) = term.view().filter(|_| !self.libraries.uses_chr) {
            // Newer versions of SWI-Prolog read this as a single-sided grammar rule.
            self.unit.doubtful.extend(conjuncts(left)[0].as_callable().map(|(name, _)| name));
        }
        let taken = match term.view() {
            Some(("<=>" | "==>" | "@" | "pragma" | "option", [_, _])) => self.libraries.uses_chr,
            Some((":->" | ":<-", [_, _])) => true,
            Some(("variable" | "class_variable" | "handle" | "delegate_to", _)) => self.libraries.in_pce_class,
            _ => false,
        };
        if taken {
            self.may_call(term);
            for goal in term.subterms() {
                self.note_assertion(self.module, goal);
            }
        }
        taken
    }

    fn may_call(&mut self, term: &Term) {
        self.libraries.called_while_loading.extend(term.subterms().filter_map(|it| Some(it.as_callable()?.0)));
    }

    fn generate(&mut self, module: Atom, name: &str, arity: usize, span: Span) {
        self.declare(Key { module, name: Atom::new(name), arity }, span).open = true;
    }

    /// Models the directive if a library expands it.
    pub(super) fn library_directive(&mut self, module: Atom, goal: &Term) -> bool {
        let Some(view) = goal.view() else { return false };
        if clause_key(module, goal).is_some_and(|key| self.unit.definitions.contains_key(&key)) {
            return false;
        }
        match view {
            ("begin_tests", [name, ..]) => {
                self.module = Atom::new(&format!("plunit_{}", self.source().slice(name.span)));
                self.unit.parents.insert(self.module, self.unit.module);
            }
            ("end_tests", [_]) => self.module = self.unit.module,
            ("record", [records]) => {
                items(module, records).into_iter().for_each(|(module, it)| self.record(module, it))
            }
            ("persistent", [heads]) => {
                for (module, head) in items(module, heads) {
                    let Some((name, args)) = head.as_callable() else { continue };
                    for prefix in ["", "assert_", "asserta_", "retract_", "retractall_"] {
                        self.generate(module, &format!("{prefix}{name}"), args.len(), head.span);
                    }
                }
            }
            ("chr_constraint" | "constraints", [constraints]) => {
                for (module, it) in items(module, constraints) {
                    let it = if let Some(("#", [plain, _])) = it.view() { plain } else { it };
                    if let Some(key) = indicator(module, it).or_else(|| clause_key(module, it)) {
                        self.declare(key, it.span).open = true;
                    }
                }
            }
            ("lazy_list_iterator", [iterator, ..]) => {
                if let Some((name, args)) = iterator.view() {
                    self.generate(module, name, args.len() + 2, iterator.span);
                }
            }
            ("rdf_meta" | "coinductive" | "block", [heads]) => {
                let keys = items(module, heads).into_iter();
                let keys = keys.filter_map(|(module, it)| indicator(module, it).or_else(|| clause_key(module, it)));
                self.libraries.rewritten.extend(keys.map(|key| key.name));
                return true;
            }
            ("foreign", [head, ..]) if self.around.dialect == crate::Dialect::Iso => {
                if let Some(key) = clause_key(module, head) {
                    self.declare(key, head.span).open = true;
                }
            }
            ("arithmetic_function", [_]) => self.open_arithmetic(),
            ("pce_begin_class" | "pce_extend_class", _) => self.libraries.in_pce_class = true,
            ("pce_end_class", _) => self.libraries.in_pce_class = false,
            ("expects_dialect", [dialect]) => self.expect_dialect(dialect),
            ("use_foreign_library" | "load_foreign_library", _) => self.unit.incomplete = true,
            ("chr_type" | "chr_option" | "chr_declaration" | "chr_preprocessor" | "handler" | "rules", _)
                if self.libraries.uses_chr => {}
            ("setting", [_, _, _, _])
            | ("json_object" | "pengine_application", [_])
            | ("html_resource" | "rdf_prefix" | "http_request_expansion", [_, _]) => {}
            _ => return false,
        }
        self.may_call(goal);
        true
    }

    fn expect_dialect(&mut self, dialect: &Term) {
        self.unit.incomplete |= dialect.as_atom() != Some(atom!("swi"));
        if let Some(library) = dialect.as_atom().and_then(|name| crate::catalogue::library(&format!("dialect/{name}")))
        {
            self.unit.syntax.extend(library.operators().map(|change| (change, false)));
            let (place, syntax_length) = (self.place(dialect.span), self.unit.syntax.len());
            self.unit.loads.push(crate::unit::Load {
                place,
                target: Located::Library(library),
                kind: crate::unit::LoadKind::Import,
                filter: crate::unit::Filter::ALL,
                into: self.module,
                syntax_length,
                uncertain: true,
            });
        }
    }

    /// A function of the user's may return any term, and is compiled into the goals that use it.
    fn open_arithmetic(&mut self) {
        let any = Term::new(Span::default(), TermKind::Var(VarId(0)));
        let pattern = |name| Term::compound(any.span, Atom::new(name), [any.clone(), any.clone()]);
        let patterns = Some(["is", "=:=", "=\\=", "<", ">", "=<", ">="].map(pattern).to_vec());
        let hook = Hook { on_goals: true, global: false, order: self.order, patterns, defines: None, names: vec![] };
        self.unit.hooks.push(Arc::new(hook));
    }

    fn record(&mut self, module: Atom, record: &Term) {
        let Some((name, fields)) = record.as_callable() else { return };
        let mut generate = |name: String, arity| self.generate(module, &name, arity, record.span);
        generate(format!("default_{name}"), 1);
        generate(format!("is_{name}"), 1);
        generate(format!("{name}_data"), 3);
        generate(format!("set_{name}_field"), 3);
        for extra in [0, 1] {
            generate(format!("make_{name}"), 2 + extra);
            generate(format!("set_{name}_fields"), 3 + extra);
        }
        let mut mutable = vec![];
        for (index, mut field) in fields.iter().enumerate() {
            while let Some(("=" | ":", [inner, _])) = field.view() {
                field = inner;
            }
            let Some(field) = field.as_atom() else { continue };
            generate(format!("{name}_{field}"), 2);
            generate(format!("set_{field}_of_{name}"), 3);
            generate(format!("set_{field}_of_{name}"), 2);
            generate(format!("nb_set_{field}_of_{name}"), 2);
            mutable.push(Cell { name: Some(name), arity: Some(fields.len()), index: Some(index) });
        }
        self.unit.mutations.shared.extend(mutable);
    }
}
