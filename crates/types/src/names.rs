//! Types as a person would write them.

use std::sync::LazyLock;

use horntype_signatures::{TypeDefinition, TypeExpr};
use horntype_syntax::{Atom, Operators, atom, quote_atom};
use rustc_hash::FxHashMap;

use crate::{Branch, Constant, Definitions, Kinds, Ty};

/// A type longer than this gets a definition of its own.
const LONGEST_INLINE: usize = 70;
/// Arithmetic with more functors than this is shown as `evaluable`, which may say slightly less than is known.
const MOST_ARITHMETIC_FUNCTORS: usize = 20;

/// Built-in names that save words, the widest first.
static COMMON: LazyLock<Vec<(&str, Ty)>> = LazyLock::new(|| {
    let names = ["nonvar", "callable", "evaluable", "fd_expression", "text", "atomic", "character_class", "sink"];
    names.into_iter().chain(["number", "rational", "boolean"]).map(|name| (name, Definitions::builtin(name))).collect()
});

static OPERATORS: LazyLock<Operators> = LazyLock::new(Operators::default);

/// Writes types, using declared names where they fit and making up definitions for other recursive types.
pub struct Names {
    declared: Vec<(Atom, usize, Ty)>,
    invented: FxHashMap<Ty, String>,
    uses_of_name: FxHashMap<String, usize>,
    definitions: Vec<String>,
    hint: Option<String>,
    longest_inline: usize,
}

/// Text, and whether it needs parentheses as an operand.
struct Written {
    text: String,
    loose: bool,
}

fn tight(text: String) -> Written {
    Written { text, loose: false }
}

impl Written {
    fn operand(self) -> String {
        if self.loose { format!("({})", self.text) } else { self.text }
    }
}

impl Names {
    pub fn new(declared: &[TypeDefinition]) -> Self {
        let pattern = |definition: &TypeDefinition| {
            let parameters = (0..definition.arity as u32).map(TypeExpr::Parameter).collect();
            let applied = TypeExpr::Named(definition.name, parameters);
            (definition.name, definition.arity, Definitions(declared).evaluate(&applied))
        };
        let uses_of_name = declared.iter().map(|definition| (definition.name.to_string(), 1)).collect();
        let declared = declared.iter().map(pattern).filter(|(.., ty)| !ty.kinds.contains(Kinds::ANY)).collect();
        Self {
            declared,
            invented: FxHashMap::default(),
            uses_of_name,
            definitions: Vec::new(),
            hint: None,
            longest_inline: LONGEST_INLINE,
        }
    }

    /// Names that make up definitions only for recursive types, however long the others are.
    pub fn inline() -> Self {
        Self { longest_inline: usize::MAX, ..Self::new(&[]) }
    }

    pub fn parameter_name(parameter: usize) -> String {
        ["X", "Y", "Z", "U", "V", "W"].get(parameter).map_or_else(|| format!("X{parameter}"), |&name| name.into())
    }

    /// `hint` is a word from the program that may name a new definition.
    pub fn show(&mut self, ty: Ty, hint: Option<&str>) -> String {
        self.hint = hint.map(snake_case).filter(|hint| hint.len() > 2);
        self.write(ty).text
    }

    /// The definitions made up since the last call, each as a `:- type` declaration.
    pub fn take_definitions(&mut self) -> Vec<String> {
        std::mem::take(&mut self.definitions)
    }

    /// The declared type that is exactly `ty`, with its arguments.
    pub fn declared_as(&self, ty: Ty) -> Option<(Atom, Vec<Ty>)> {
        self.declared.iter().find_map(|&(name, arity, pattern)| {
            let args: Vec<Ty> = (0..arity).map(|parameter| ty.project(pattern, parameter)).collect();
            let instance = pattern.substitute(|parameter| args[parameter]);
            (!args.contains(&Ty::NONE) && instance.is_within(ty) && ty.is_within(instance)).then_some((name, args))
        })
    }

    fn write(&mut self, ty: Ty) -> Written {
        if ty.kinds.contains(Kinds::ANY) || ty == Ty::NONE {
            return tight(if ty == Ty::NONE { "none" } else { "any" }.into());
        }
        if let Some(name) = self.invented.get(&ty) {
            return tight(name.clone());
        }
        if let Some((name, args)) = self.declared_as(ty).filter(|(_, args)| !args.iter().any(|arg| reaches(*arg, ty))) {
            return tight(self.applied(&quote_atom(name.as_str()), &args));
        }
        let (mut words, rest) = common_names(ty);
        let cyclic = |part: Ty| part.children().any(|&child| reaches(child, ty));
        if let Some((item, _)) = rest.cell().filter(|&(item, tail)| tail == ty && !reaches(item, ty)) {
            let end = ty.without_cells();
            if end == Ty::nil() {
                return tight(self.applied("list", &[item]));
            } else if !cyclic(end) {
                return tight(self.applied("list_ending", &[item, end]));
            }
        }
        if cyclic(rest) && !self.is_named_elsewhere(ty) {
            return tight(self.define(ty, words, rest));
        }
        let common = words.clone();
        let parts = self.alternatives(rest);
        let loose = words.len() + parts.len() > 1 || parts.iter().any(|part| part.loose);
        words.extend(parts.into_iter().map(|part| part.text));
        words.sort();
        let text = words.join(" or ");
        if words.len() > 2 && text.len() > self.longest_inline && !cyclic(rest) {
            return tight(self.define(ty, common, rest));
        }
        Written { text, loose }
    }

    /// Whether every cycle through `ty` also passes a state that has a name, and `ty` is too plain to deserve one.
    fn is_named_elsewhere(&self, ty: Ty) -> bool {
        let (mut pending, mut seen): (Vec<Ty>, Vec<Ty>) = (ty.children().copied().collect(), Vec::new());
        while let Some(state) = pending.pop() {
            if state == ty {
                return false;
            }
            if state.is_recursive() && !seen.contains(&state) && !self.invented.contains_key(&state) {
                seen.push(state);
                pending.extend(state.children());
            }
        }
        ty.branches.len() == 1
    }

    fn define(&mut self, ty: Ty, mut words: Vec<String>, rest: Ty) -> String {
        let is_word = |name: &str| name.len() > 1 && name.starts_with(|first: char| first.is_ascii_lowercase());
        let functor = rest.branches.iter().map(|branch| branch.name.as_str()).find(|&it| is_word(it));
        let by_functor = functor.filter(|_| rest.branches.len() == 1).map(|name| format!("{}_term", snake_case(name)));
        let fallback = if rest.branches.is_empty() { "name" } else { "term" };
        let mut base = self.hint.take().or(by_functor).unwrap_or_else(|| fallback.into());
        if is_type_name(&base) {
            base += "_term";
        }
        let uses = self.uses_of_name.entry(base.clone()).and_modify(|uses| *uses += 1).or_insert(1);
        let name = if *uses == 1 { base } else { format!("{base}{uses}") };
        let parameters: Vec<Ty> = ty.all_parameters().iter().map(Ty::parameter).collect();
        let head = self.applied(&name, &parameters);
        self.invented.insert(ty, head.clone());
        let slot = self.definitions.len();
        words.extend(self.alternatives(rest).into_iter().map(|part| part.text));
        let one_line = format!(":- type {head} ---> {}.", words.join(" ; "));
        let tall = || format!(":- type {head} --->\n      {}.", wrapped(&words));
        self.definitions.insert(slot, if one_line.len() <= 100 { one_line } else { tall() });
        head
    }

    fn applied(&mut self, name: &str, args: &[Ty]) -> String {
        let args: Vec<String> = args.iter().map(|&arg| self.argument(arg)).collect();
        if args.is_empty() { name.into() } else { format!("{name}({})", args.join(", ")) }
    }

    fn argument(&mut self, ty: Ty) -> String {
        horntype_syntax::deep(|| self.write(ty).text)
    }

    fn alternatives(&mut self, ty: Ty) -> Vec<Written> {
        let proper_list = ty.kinds.contains(Kinds::NIL) && ty.cell().is_some_and(|(item, tail)| tail == item.list());
        let kinds = if proper_list { ty.kinds.without(Kinds::NIL) } else { ty.kinds };
        let mut parts: Vec<Written> = ty.parameters.iter().map(|it| tight(Self::parameter_name(it))).collect();
        parts.extend(
            Kinds::NAMED.iter().filter(|(kind, _)| kinds.contains(*kind)).map(|(_, name)| tight((*name).into())),
        );
        parts.extend(ty.constants.iter().map(|&constant| tight(constant_text(constant))));
        for branch in &ty.branches {
            parts.push(match branch.is(atom!("[|]"), 2) {
                true if proper_list => tight(self.applied("list", &branch.args[..1])),
                true => tight(self.cells(branch)),
                false => self.compound(branch),
            });
        }
        parts
    }

    fn cells(&mut self, first: &Branch<Ty>) -> String {
        let (mut items, mut tail) = (vec![self.argument(first.args[0])], first.args[1]);
        while let Some((item, rest)) = tail.cell()
            && tail.without_cells() == Ty::NONE
            && !self.invented.contains_key(&tail)
            && !reaches(rest, tail)
            && !reaches(item, tail)
        {
            items.push(self.argument(item));
            tail = rest;
        }
        let end = if tail == Ty::nil() { String::new() } else { format!("|{}", self.argument(tail)) };
        format!("[{}{end}]", items.join(", "))
    }

    fn compound(&mut self, branch: &Branch<Ty>) -> Written {
        let name = branch.name.as_str();
        match (&branch.args[..], OPERATORS.infix(branch.name)) {
            (&[left, right], Some(operator)) if name != "|" => {
                let (left, right) = (self.write(left).operand(), self.write(right).operand());
                let spaced =
                    operator.priority >= 700 || name.starts_with(char::is_alphabetic) || right.starts_with('-');
                let text = if spaced && name != "," {
                    format!("{left} {name} {right}")
                } else {
                    format!("{left}{name}{right}")
                };
                if operator.priority >= 1000 { tight(format!("({text})")) } else { Written { text, loose: true } }
            }
            (&[inner], _) if name == "{}" => tight(format!("{{{}}}", self.argument(inner))),
            ([], _) => tight(format!("{}()", quote_atom(name))),
            (args, _) if matches!((name, args.len()), ("list", 1) | ("list_ending", 2)) => {
                tight(self.applied(&format!("'{name}'"), args))
            }
            (args, _) => tight(self.applied(&quote_atom(name), args)),
        }
    }
}

fn reaches(from: Ty, target: Ty) -> bool {
    from == target || from.is_recursive() && target.is_recursive() && from.states().contains(&target)
}

/// The built-in names that `ty` holds whole, and the alternatives that they leave.
pub(crate) fn common_names(ty: Ty) -> (Vec<String>, Ty) {
    let (mut words, mut rest) = (Vec::new(), ty.alternatives().clone());
    for &(name, common) in COMMON.iter() {
        let many = rest.branches.len() > MOST_ARITHMETIC_FUNCTORS && name == "evaluable";
        let rounded = many
            && rest.branches.iter().filter(|it| common.branch(it.name, it.args.len()).is_some()).count()
                > MOST_ARITHMETIC_FUNCTORS;
        let is_subsumed = common.kinds == Kinds::NONE && rest.kinds.contains(common.touched_kinds());
        if is_subsumed || !rounded && !common.is_within(Ty::new(rest.clone())) {
            continue;
        }
        words.push(name.into());
        rest.kinds = rest.kinds.without(common.kinds);
        rest.constants.retain(|&constant| !common.admits(constant));
        rest.branches.retain(|branch| {
            let held = |twin: &Branch<Ty>| branch.args.iter().zip(&twin.args).all(|(arg, twin)| arg.is_within(*twin));
            !common.branch(branch.name, branch.args.len()).is_some_and(held)
        });
    }
    (words, Ty::new(rest))
}

fn is_type_name(name: &str) -> bool {
    matches!(name, "any" | "none" | "list" | "list_ending")
        || Kinds::NAMED.iter().any(|(_, kind)| *kind == name)
        || COMMON.iter().any(|(common, _)| *common == name)
}

/// An atom that could be taken for a type is quoted.
fn constant_text(constant: Constant) -> String {
    match constant {
        Constant::Integer(value) => value.to_string(),
        Constant::Atom(name) if is_type_name(name.as_str()) => format!("'{name}'"),
        Constant::Atom(name) if OPERATORS.is_operator(name) && !name.as_str().starts_with(char::is_alphabetic) => {
            format!("({})", quote_atom(name.as_str()))
        }
        Constant::Atom(name) => quote_atom(name.as_str()).into(),
    }
}

/// `LeftTree0` as `left_tree`.
fn snake_case(word: &str) -> String {
    let mut snake = String::new();
    let mut after_lowercase = false;
    for letter in word.chars().filter(|&letter| letter.is_ascii_alphabetic() || letter == '_') {
        if letter.is_uppercase() && after_lowercase {
            snake.push('_');
        }
        after_lowercase = letter.is_lowercase();
        snake.push(letter.to_ascii_lowercase());
    }
    snake.trim_matches('_').into()
}

fn wrapped(words: &[String]) -> String {
    let (mut text, mut width) = (String::new(), 0);
    for word in words {
        if width > 0 {
            let fits = width + word.len() < 90;
            text += if fits { " ; " } else { "\n    ; " };
            width = if fits { width + 3 } else { 0 };
        }
        text += word;
        width += word.len();
    }
    text
}
