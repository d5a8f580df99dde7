//! Atoms, strings and output. The library builds the text predicates on lists of codes.

use horntype_syntax::{TermKind, Writer, parse_term};

use super::Table;
use crate::machine::Machine;
use crate::machine::cell::{Cell, Constant};
use crate::machine::convert::Exporter;
use crate::machine::faults::Step;
use crate::print::cut_short;

/// A term that is written has at most so many parts.
const MAX_WRITTEN: usize = 1_000_000;

pub const TABLE: Table = &[
    // The codes of an atomic term, or of a list of codes or characters.
    ("$codes", 2, |machine, [term, codes, ..]| {
        let text = machine.text(term)?;
        machine.unify_codes(codes, &text)
    }),
    ("$atom", 2, |machine, [term, atom, ..]| {
        let text = machine.text(term)?;
        let made = machine.store.symbols.atom(&text);
        Ok(machine.store.unify(atom, made))
    }),
    ("$string", 2, |machine, [term, string, ..]| {
        let text = machine.text(term)?;
        let made = machine.store.symbols.intern(Constant::String(text.into()));
        Ok(machine.store.unify(string, made))
    }),
    ("$number", 2, |machine, [term, number, ..]| {
        let text = machine.text(term)?;
        let read =
            parse_term(text.strip_prefix('+').unwrap_or(&text)).ok().filter(|_| !text.ends_with(['.', ')', ' ']));
        let read = read.filter(|read| {
            matches!(read.term.kind, TermKind::Integer(_) | TermKind::BigInteger(_) | TermKind::Float(_))
        });
        let made = read.and_then(|read| machine.store.symbols.key_of(&read.term));
        Ok(made.is_some_and(|made| machine.store.unify(number, made)))
    }),
    ("upcase_atom", 2, |machine, [term, atom, ..]| {
        let text = machine.text(term)?.to_uppercase();
        let made = machine.store.symbols.atom(&text);
        Ok(machine.store.unify(atom, made))
    }),
    ("downcase_atom", 2, |machine, [term, atom, ..]| {
        let text = machine.text(term)?.to_lowercase();
        let made = machine.store.symbols.atom(&text);
        Ok(machine.store.unify(atom, made))
    }),
    // The codes of a term as `write/1` (0) or `writeq/1` (1) shows it.
    ("$written", 3, |machine, [term, quoted, codes, _]| {
        let text = machine.written(term, quoted != Cell::small(0));
        machine.unify_codes(codes, &text)
    }),
    ("$output", 1, |machine, [term, ..]| {
        let text = machine.text(term)?;
        machine.settings.output.inspect(|output| output(&text));
        Ok(true)
    }),
];

impl Machine<'_> {
    fn written(&self, term: Cell, quoted: bool) -> String {
        let term = cut_short(&Exporter::default().export(&self.store, term), MAX_WRITTEN, usize::MAX);
        Writer::new(&self.program.operators).quoted(quoted).write(&term)
    }

    fn unify_codes(&mut self, term: Cell, text: &str) -> Step {
        self.unify_list(term, &text.chars().map(|c| Cell::small(c as usize)).collect::<Vec<_>>())
    }

    fn text(&mut self, term: Cell) -> Step<String> {
        if term.is_atomic() && term != Cell::NIL {
            let text = self.written(term, false);
            self.store.steps += text.len() as u64 / 16;
            return Ok(text);
        }
        let mut text = String::new();
        for item in self.proper_list(term)? {
            let mut letters =
                self.store.indicator(item).filter(|_| item.is_atom()).map_or("", |(name, _)| name.as_str()).chars();
            let letter = letters.next().filter(|_| letters.next().is_none());
            let code = item.as_small().and_then(|code| char::from_u32(u32::try_from(code).ok()?));
            text.push(code.or(letter).ok_or_else(|| self.expected("character", item))?);
        }
        Ok(text)
    }
}
