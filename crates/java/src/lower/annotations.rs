//! Annotations, in Java's syntax or in comments. The names of locks in them are resolved like those in code.

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_syntax::{Span, Term, TermKind};

use super::Lowering;
use super::comments::Comment;
use super::literals::string_contents;
use super::names::Meaning;
use crate::parse::Node;
use crate::terms::{IntoTerm, term};
use crate::world::{ClassId, FieldId, Modifiers};

/// The rule of the warning about an annotation that is left out because it cannot be read.
pub const IGNORED_ANNOTATION: &str = "ignored-annotation";

const ON_CLASSES: &[&str] = &["ghost", "thread_local", "thread_shared", "no_warn"];
const ON_FIELDS: &[&str] = &["<", "guarded_by", "read_only", "thread_local", "no_warn"];
const ON_METHODS: &[&str] = &["<", "requires", "no_warn"];
const ON_STATEMENTS: &[&str] = &["holds", "no_warn"];

/// A comment's keyword and the items after it. For lock arguments, as in `<this>`, the keyword is `<`.
fn split(text: &str) -> (&str, Vec<&str>) {
    let inside = text.strip_prefix(['<', '{']).and_then(|rest| rest.strip_suffix(['>', '}'])).map(str::trim);
    let (keyword, rest) = match inside {
        Some(parameters) if parameters.starts_with("ghost ") => ("ghost", parameters),
        Some(arguments) => ("<", arguments),
        None => text.split_once(char::is_whitespace).unwrap_or((text, "")),
    };
    (keyword, rest.split(',').map(str::trim).filter(|item| !item.is_empty()).collect())
}

/// In `<ghost Object a, ghost Object b>`, each item's last word.
fn ghost_names(text: &str) -> Vec<&str> {
    split(text).1.into_iter().filter_map(|item| item.split_whitespace().last()).collect()
}

/// Where the locks of an annotation are looked up.
#[derive(Clone, Copy)]
struct Site<'a> {
    node: Node<'a>,
    span: Span,
    /// What `itself` means.
    field: Option<FieldId>,
}

impl<'a> Lowering<'a> {
    /// Those of a class or a method.
    pub(super) fn annotations(&mut self, declaration: Node<'a>, stretches: &[Span]) -> Vec<Term> {
        let is_method = declaration.kind().contains("method") || declaration.kind().contains("constructor");
        let mut found = self.written_annotations(declaration, is_method.then_some("requires"), None);
        found.extend(self.commented(declaration, stretches, if is_method { ON_METHODS } else { ON_CLASSES }, None));
        found
    }

    pub(super) fn field_annotations(&mut self, field: FieldId, stretches: &[Span]) -> Vec<Term> {
        let declaration = self.world[field].declaration;
        let mut found = self.written_annotations(declaration, Some("guarded_by"), Some(field));
        found.extend(self.commented(declaration, stretches, ON_FIELDS, Some(field)));
        found
    }

    pub(super) fn statement_annotations(&mut self, statement: Node<'a>) -> Vec<Term> {
        if self.comments.is_empty()
            || statement.field("body").is_some_and(|_| statement.kind().ends_with("_declaration"))
        {
            return Vec::new();
        }
        let (whole, own) = (self.comments.header(statement, None), statement.span());
        self.commented(
            statement,
            &[Span { end: own.start, ..whole }, Span { start: own.end, ..whole }],
            ON_STATEMENTS,
            None,
        )
    }

    /// `typed` is the stretch that holds the variable's type.
    pub(super) fn variable_modifiers(&mut self, declaration: Node<'a>, typed: Span) -> Vec<Term> {
        let mut modifiers: Vec<Term> = Modifiers::of(declaration).0.into_iter().map(IntoTerm::into_term).collect();
        modifiers.extend(self.lock_arguments(self.comments.with_following(typed)));
        modifiers
    }

    pub(super) fn lock_arguments(&mut self, stretch: Span) -> Vec<Term> {
        self.commented(self.world[self.class].body, &[stretch], &["<"], None)
    }

    /// `locks_mean` is what the locks of `@GuardedBy` are to this kind of declaration.
    fn written_annotations(
        &mut self,
        declaration: Node<'a>,
        locks_mean: Option<&str>,
        field: Option<FieldId>,
    ) -> Vec<Term> {
        let mut found = Vec::new();
        for node in declaration.child("modifiers").into_iter().flat_map(Node::children) {
            let (name, strings) = (node.part("name").segments().pop().unwrap_or_default(), strings(node));
            let texts: Vec<TermKind> = strings.iter().map(|&text| TermKind::String(text.into())).collect();
            found.push(term!(annotation(name, texts)));
            if let ("GuardedBy" | "Holding", Some(keyword)) = (name, locks_mean) {
                found.extend(self.about_locks(keyword, &strings, Site { node, span: node.span(), field }));
            }
        }
        found
    }

    fn commented(
        &mut self,
        node: Node<'a>,
        stretches: &[Span],
        keywords: &[&str],
        field: Option<FieldId>,
    ) -> Vec<Term> {
        let mut found = Vec::new();
        for &stretch in stretches {
            for Comment { span, text, .. } in self.comments.claim(stretch, |text| keywords.contains(&split(text).0)) {
                match split(text) {
                    ("ghost", _) => found.push(term!(ghosts(ghost_names(text)))),
                    (keyword @ ("<" | "guarded_by" | "requires" | "holds"), locks) => {
                        found.extend(self.about_locks(keyword, &locks, Site { node, span, field }));
                    }
                    (keyword, _) => found.push(keyword.into_term()),
                }
            }
        }
        found
    }

    fn about_locks(&mut self, keyword: &str, written: &[&'a str], site: Site<'a>) -> Vec<Term> {
        let locks: Result<Vec<Term>, &str> = written.iter().map(|&text| self.lock(text, site).ok_or(text)).collect();
        let at = self.places.term(site.span);
        match locks {
            Ok(locks) if locks.is_empty() => self.ignore(site.span, "this annotation names no lock".to_owned(), None),
            Ok(locks) if keyword == "<" => return vec![term!(lock_arguments(locks, at))],
            Ok(locks) => {
                let name = horntype_syntax::Atom::new(keyword);
                return locks
                    .into_iter()
                    .map(|lock| Term::compound(Span::default(), name, [lock, at.clone()]))
                    .collect();
            }
            Err(text) => {
                let help =
                    "a lock is `this`, `Outer.this`, `Name.class`, a ghost parameter, a variable, or fields of these";
                self.ignore(site.span, format!("cannot find the lock `{text}`"), Some(help));
            }
        }
        Vec::new()
    }

    fn lock(&self, text: &'a str, site: Site<'a>) -> Option<Term> {
        let mut path = text.split('.').map(str::trim);
        let first = path.next()?;
        let ghost = self.ghosts(self.class).iter().position(|&name| name == first);
        let mut meaning = match (first, site.field, ghost) {
            (_, _, Some(index)) if first == text => return Some(term!(ghost(index + 1))),
            ("thread_lock", ..) => return Some(term!(thread)),
            ("this", ..) => Meaning::Value(self.instance(self.class)),
            ("itself", Some(field), _) => self.simple_name(self.world[field].name, site.span),
            _ => self.simple_name(first, site.span),
        };
        for name in path {
            meaning = match meaning {
                Meaning::Type(ty) if name == "class" => return Some(term!(class_literal(self.world.type_term(&ty)))),
                left => self.select(left, name, site.node),
            };
        }
        let lock = self.as_value(meaning, site.node).term;
        let is_resolved = !lock.subterms().any(|part| matches!(part.view(), Some(("unknown", _))));
        is_resolved.then_some(lock)
    }

    /// The names of the class's ghost parameters, or of those that it inherits.
    fn ghosts(&self, class: ClassId) -> Vec<&'a str> {
        let declared = |&ancestor: &ClassId| {
            let ancestor = &self.world[ancestor];
            let file = self.world.units[ancestor.unit].file;
            let header = Span { start: ancestor.node.start(), end: ancestor.body.start() };
            let mut texts = super::comments::annotations_within(file, header);
            texts.find(|text| split(text).0 == "ghost").map(ghost_names)
        };
        self.world[class].ancestors.iter().find_map(declared).unwrap_or_default()
    }

    pub(super) fn warn_of_stray_comments(&mut self) {
        for Comment { span, text, .. } in self.comments.unclaimed() {
            let keyword = split(text).0;
            let places = [
                (ON_CLASSES, "a class"),
                (ON_FIELDS, "a field"),
                (ON_METHODS, "a method"),
                (ON_STATEMENTS, "a statement"),
            ];
            let fitting: Vec<&str> =
                places.iter().filter(|(all, _)| all.contains(&keyword)).map(|place| place.1).collect();
            match (keyword, &fitting[..]) {
                ("<", _) => {
                    self.ignore(span, "lock arguments must follow a type in a declaration or in `new`".to_owned(), None)
                }
                (_, []) => {
                    let help = "the annotations are guarded_by, requires, holds, ghost, read_only, thread_local, thread_shared and no_warn";
                    self.ignore(span, format!("`{keyword}` is not an annotation"), Some(help));
                }
                _ => self.ignore(span, format!("`{keyword}` belongs on {}", fitting.join(" or ")), None),
            }
        }
    }

    fn ignore(&mut self, span: Span, message: String, help: Option<&str>) {
        // The fields of one declaration share their annotations.
        if self.warnings.last().is_none_or(|last| last.span != span) {
            let warning = Diagnostic::new(IGNORED_ANNOTATION, Severity::Warning, &self.places.source, span, message);
            self.warnings.push(help.into_iter().fold(warning.label("this is ignored"), Diagnostic::help));
        }
    }
}

/// The string literals among an annotation's arguments.
fn strings(annotation: Node<'_>) -> Vec<&str> {
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter(annotation.field("arguments")));
    while let Some(node) = pending.pop() {
        match node.kind() {
            "string_literal" => found.push(string_contents(node.text())),
            _ => pending.extend(node.children().into_iter().rev()),
        }
    }
    found
}
