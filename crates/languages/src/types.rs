//! Types as OCaml writes them: `(int -> 'a) -> 'a`.

use horntype_rules::share;
use horntype_syntax::{Term, VarId, deep};
use rustc_hash::FxHashMap;

/// The length at which a type in a message is cut short.
const BRIEF: usize = 120;

/// Writes types that share variables.
#[derive(Default)]
pub struct TypePrinter {
    names: FxHashMap<VarId, String>,
    invented: usize,
}

impl TypePrinter {
    /// Gives a variable a name, unless it has one, and tells whether it did.
    pub fn name(&mut self, variable: VarId, name: impl FnOnce() -> String) -> bool {
        let is_new = !self.names.contains_key(&variable);
        self.names.entry(variable).or_insert_with(name);
        is_new
    }

    /// The whole type. If that would take exponential space, repeated parts are named on further lines.
    pub fn full(&mut self, term: &Term) -> String {
        let shared = share(std::slice::from_ref(term));
        let definitions = || shared.definitions.iter().rev();
        definitions().zip(1..).for_each(|((variable, _), number)| _ = self.name(*variable, || format!("t{number}")));
        let mut text = self.within(&shared.terms[0], usize::MAX);
        for (index, (variable, value)) in definitions().enumerate() {
            let value = self.within(value, usize::MAX);
            text += &format!("\n{} {} = {value}", if index == 0 { "where" } else { "  and" }, self.names[variable]);
        }
        text
    }

    pub fn brief(&mut self, term: &Term) -> String {
        self.within(term, BRIEF)
    }

    pub fn within(&mut self, term: &Term, length: usize) -> String {
        let mut text = String::new();
        if self.write(term, length, &mut text).is_none() {
            text += "...";
        }
        text
    }

    /// Stops once the text has reached `length`.
    fn write(&mut self, mut term: &Term, length: usize, text: &mut String) -> Option<()> {
        while let Some(("->" | "func", [argument, result])) = term.view() {
            (text.len() < length).then_some(())?;
            let is_function = argument.children().len() == 2;
            text.extend(is_function.then_some('('));
            deep(|| self.write(argument, length, text))?;
            *text += if is_function { ") -> " } else { " -> " };
            term = result;
        }
        let leaf = if let Some(("base", [inner])) = term.view() { inner } else { term };
        match (leaf.as_var(), leaf.view()) {
            (Some(variable), _) => {
                let (letter, round) = (char::from(b'a' + (self.invented % 26) as u8), self.invented / 26);
                self.invented +=
                    usize::from(self.name(variable, || {
                        if round == 0 { format!("'{letter}") } else { format!("'{letter}{round}") }
                    }));
                *text += &self.names[&variable];
            }
            (_, name) => *text += name.map_or("?", |(name, _)| name),
        }
        Some(())
    }
}
