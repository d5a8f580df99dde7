//! What the directives of a `format/2` template ask of its arguments.

use horntype_syntax::{Term, TermKind};
use horntype_types::{Definitions, Kinds, Ty};

/// One argument that a template consumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    /// The directive's letter, or `*` for a count.
    pub letter: char,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TemplateError {
    /// The text ends inside a directive.
    Unfinished,
    /// No such directive is built in, though `format_predicate/2` may add it.
    Unknown(char),
}

impl Slot {
    pub fn accepts(self) -> Ty {
        let evaluable = || Definitions::builtin("evaluable");
        match self.letter {
            'd' | 'D' | 'I' | 'r' | 'R' => {
                evaluable().meet(Ty::of_kinds(Kinds::NONVAR.without(Kinds::FLOAT | Kinds::FRACTION)))
            }
            'e' | 'f' | 'g' | 'h' | 'H' => evaluable(),
            'a' => Ty::of_kinds(Kinds::ATOMIC),
            's' => Definitions::builtin("text").meet(Ty::of_kinds(Kinds::NONVAR.without(Kinds::NUMBER))),
            'c' | '*' => Ty::of_kinds(Kinds::INTEGER),
            _ => Ty::ANY,
        }
    }
}

/// The text of an atom, a string, or a list of codes or characters.
pub fn literal_text(term: &Term) -> Option<String> {
    let character = |item: &Term| match &item.kind {
        TermKind::Integer(code) => char::from_u32(u32::try_from(*code).ok()?),
        TermKind::Atom(name) => name.as_str().parse().ok(),
        _ => None,
    };
    match &term.kind {
        TermKind::Atom(name) => Some(name.as_str().into()),
        TermKind::String(text) => Some(text.to_string()),
        _ => term.as_list()?.into_iter().map(character).collect(),
    }
}

pub fn template_slots(template: &str) -> Result<Vec<Slot>, TemplateError> {
    let mut slots = Vec::new();
    for_each_directive(template, |letter| {
        let count = match letter {
            '~' | 'n' | 'N' | 't' | '|' | '+' | '\n' => 0,
            'W' => 2,
            _ if "*acdDefghHiIkpqrRsw@".contains(letter) => 1,
            _ => return Err(TemplateError::Unknown(letter)),
        };
        slots.extend(std::iter::repeat_n(Slot { letter }, count));
        Ok(())
    })?;
    Ok(slots)
}

fn for_each_directive(
    template: &str,
    mut visit: impl FnMut(char) -> Result<(), TemplateError>,
) -> Result<(), TemplateError> {
    let mut rest = template.chars().peekable();
    while rest.any(|next| next == '~') {
        if rest.next_if_eq(&'*').is_some() {
            visit('*')?;
        } else if rest.next_if_eq(&'`').is_some() {
            rest.next();
        } else {
            while rest.next_if(char::is_ascii_digit).is_some() {}
        }
        rest.next_if_eq(&':');
        visit(rest.next().ok_or(TemplateError::Unfinished)?)?;
    }
    Ok(())
}

/// The type that a written list of arguments must have, if it is as long as the written template asks.
pub(crate) fn arguments_type(template: &Term, arguments: &Term) -> Ty {
    const MOST_ARGUMENTS: usize = 12;
    let typed = || {
        let count = arguments.as_list().filter(|items| (1..=MOST_ARGUMENTS).contains(&items.len()))?.len();
        let slots = template_slots(&literal_text(template)?).ok().filter(|slots| slots.len() == count)?;
        let types: Vec<Ty> = slots.into_iter().map(Slot::accepts).collect();
        types.iter().any(|&ty| ty != Ty::ANY).then(|| types.iter().rfold(Ty::nil(), |tail, &ty| Ty::cons(ty, tail)))
    };
    typed().unwrap_or(Ty::ANY)
}
