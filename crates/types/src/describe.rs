//! Types in a few plain words, for messages.

use horntype_syntax::{Atom, Operators, atom, quote_atom};

use crate::names::common_names;
use crate::{Constant, Kinds, Names, Ty};

const MOST_ALTERNATIVES: usize = 5;

/// Each kind or built-in name, as one and as many.
const NOUNS: [(&str, &str, &str); 19] = [
    ("nonvar", "any bound term", "bound terms"),
    ("callable", "a goal", "goals"),
    ("evaluable", "a number or arithmetic expression", "numbers or arithmetic expressions"),
    ("fd_expression", "an integer expression", "integer expressions"),
    ("text", "text", "texts"),
    ("atomic", "an atomic value", "atomic values"),
    ("character_class", "a character class", "character classes"),
    ("sink", "a stream or an output such as `atom(A)`", "outputs"),
    ("number", "a number", "numbers"),
    ("rational", "a rational number", "rational numbers"),
    ("boolean", "`true` or `false`", "booleans"),
    ("integer", "an integer", "integers"),
    ("fraction", "a fraction", "fractions"),
    ("float", "a float", "floats"),
    ("atom", "an atom", "atoms"),
    ("string", "a string", "strings"),
    ("blob", "a stream or other handle", "handles"),
    ("dict", "a dict", "dicts"),
    ("compound", "a compound term", "compound terms"),
];

impl Names {
    /// The root of a type, as in "`circle(_)` or `square(_)`" or "a list of integers".
    pub fn describe(&self, ty: Ty) -> String {
        self.describe_as(ty, false)
    }

    fn describe_as(&self, ty: Ty, many: bool) -> String {
        if ty.kinds.contains(Kinds::ANY) || ty == Ty::NONE {
            return if ty == Ty::NONE { "nothing" } else { "anything" }.into();
        }
        if let Some((name, args)) = self.declared_as(ty) {
            return format!("{} `{}`", if many { "terms of type" } else { "a term of type" }, sketch(name, args.len()));
        }
        let (mut names, rest) = common_names(ty);
        names
            .extend(Kinds::NAMED.iter().filter(|(kind, _)| rest.kinds.contains(*kind)).map(|(_, name)| (*name).into()));
        let nouns = NOUNS.iter().filter(|(name, ..)| names.iter().any(|it| it == name));
        let mut parts: Vec<String> = nouns.map(|&(_, one, several)| if many { several } else { one }.into()).collect();
        parts.extend(self.describe_lists(rest, many));
        parts.extend(rest.constants.iter().map(|constant| match constant {
            Constant::Integer(value) => format!("`{value}`"),
            Constant::Atom(name) => format!("`{}`", quote_atom(name.as_str())),
        }));
        let compounds = rest.branches.iter().filter(|branch| !branch.is(atom!("[|]"), 2));
        parts.extend(compounds.map(|branch| format!("`{}`", skeleton(branch.name, branch.args.len()))));
        if parts.len() > MOST_ALTERNATIVES {
            let others = parts.split_off(MOST_ALTERNATIVES - 1).len();
            parts.push(format!("{others} others"));
        }
        match parts.split_last() {
            Some((last, before)) if !before.is_empty() => format!("{} or {last}", before.join(", ")),
            _ => parts.concat(),
        }
    }

    fn describe_lists(&self, ty: Ty, many: bool) -> Option<String> {
        let has_nil = ty.kinds.contains(Kinds::NIL);
        let Some((head, tail)) = ty.cell() else { return has_nil.then(|| "`[]`".into()) };
        if many {
            return Some("lists".into());
        }
        let (items, end) = Ty::cons(head, tail).items_and_end();
        if !end.overlaps(Ty::nil()) {
            return Some(format!("a list that ends in {} instead of `[]`", self.describe_as(end, true)));
        }
        let noun = if has_nil { "a list" } else { "a non-empty list" };
        let items = self.describe_as(items, true);
        let plain = items != "anything" && !items.contains(", ");
        Some(if plain { format!("{noun} of {items}") } else { noun.into() })
    }
}

fn sketch(name: Atom, arity: usize) -> String {
    let name = quote_atom(name.as_str());
    if arity == 0 { name.into() } else { format!("{name}({})", vec!["_"; arity].join(", ")) }
}

/// A compound with `_` for each argument.
fn skeleton(name: Atom, arity: usize) -> String {
    match (arity, Operators::default().infix(name)) {
        (2, _) if name == atom!(",") => "(_, _)".into(),
        (2, Some(_)) if name.as_str().starts_with(char::is_alphabetic) => format!("_ {name} _"),
        (2, Some(_)) => format!("_{name}_"),
        (0, _) => format!("{}()", quote_atom(name.as_str())),
        _ => sketch(name, arity),
    }
}
