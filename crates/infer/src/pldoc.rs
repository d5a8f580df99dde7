//! The format `pldoc`: a mode line for each predicate.

use std::fmt::Write;

use horntype_program::{PredId, Predicate};
use horntype_success::Summary;
use horntype_syntax::quote_atom;
use horntype_types::Names;

use crate::signature::argument_name;
use crate::{Inferred, Signature};

impl Signature {
    /// The PlDoc mode line, with one of `modes` for each argument.
    pub fn header(
        predicate: &Predicate,
        summary: &Summary,
        modes: &[impl ToString],
        names: &mut Names,
    ) -> (String, Self) {
        let signature = Self::new(predicate, summary, names);
        let written = predicate.arity.saturating_sub(if predicate.grammar { 2 } else { 0 });
        let mut arguments: Vec<String> = Vec::new();
        let mut used = Vec::new();
        for at in 0..written {
            let own = argument_name(predicate, at)
                .filter(|name| name.starts_with(char::is_uppercase) && !used.contains(name));
            used.extend(own);
            let name = own.map_or_else(|| format!("Arg{}", at + 1), String::from);
            let mode = if predicate.qualified.contains(&at) {
                ":".into()
            } else {
                modes.get(at).map_or("?".into(), ToString::to_string)
            };
            let ty = signature.arguments.as_ref().map(|all| &all[at]).filter(|ty| *ty != "any");
            arguments.push(format!("{mode}{name}{}", ty.map_or_else(String::new, |ty| format!(":{}", as_term(ty)))));
        }
        let name = quote_atom(predicate.name.as_str());
        let head = if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(", ")) };
        let grammar = if predicate.grammar { "//" } else { "" };
        let ending = if signature.arguments.is_none() { " is failure" } else { "" };
        let stop = if grammar.is_empty() || !ending.is_empty() { "." } else { "" };
        (format!("%!  {head}{grammar}{ending}{stop}"), signature)
    }
}

/// PlDoc reads a type as a term, and knows no operator `or`.
fn as_term(ty: &str) -> String {
    let (mut term, mut rest, mut quoted, mut depth, mut is_loose) = (String::new(), ty, false, 0, false);
    while let Some(next) = rest.chars().next() {
        let taken = match next {
            ' ' if !quoted && rest.starts_with(" or ") => 4,
            '\\' if quoted => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
            _ => next.len_utf8(),
        };
        quoted ^= next == '\'';
        depth += if quoted { 0 } else { i32::from("([{".contains(next)) - i32::from(")]}".contains(next)) };
        is_loose |= !quoted && depth == 0 && !next.is_alphanumeric() && !"_')]}".contains(next);
        term += if &rest[..taken] == " or " { ";" } else { &rest[..taken] };
        rest = &rest[taken..];
    }
    if is_loose { format!("({term})") } else { term }
}

impl Inferred<'_> {
    pub fn pldoc<M: ToString>(&self, modes: impl Fn(PredId) -> Vec<M>) -> String {
        self.by_file(|text, id, names| {
            let (header, signature) = Signature::header(&self.program[id], self.success.summary(id), &modes(id), names);
            _ = writeln!(text, "{header}");
            signature.definitions.iter().flat_map(|it| it.lines()).for_each(|line| _ = writeln!(text, "%   {line}"));
        })
    }
}
