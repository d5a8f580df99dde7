//! Terms and clauses as text for people, at a bounded length.

use horntype_syntax::{Atom, Operators, Span, Term, TermKind, VarId, Writer, atom, deep};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::convert::ellipsis;
use crate::program::Body;
use crate::program::body::variable;

/// `A` to `Z`, then `A1` and so on.
fn letters(number: usize) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.to_string() } else { format!("{letter}{}", number / 26) }
}

/// Writes terms that share variables, naming each as it first appears.
pub struct Printer<'a> {
    operators: &'a Operators,
    /// By variable; `_` until it has a name.
    names: Vec<Atom>,
    taken: FxHashSet<Atom>,
    prefix: &'static str,
    invented: usize,
}

impl<'a> Printer<'a> {
    pub fn new(operators: &'a Operators) -> Self {
        Self { operators, names: Vec::new(), taken: FxHashSet::default(), prefix: "_", invented: 0 }
    }

    /// Gives a variable a name, unless it has one or the name is taken.
    pub fn name(&mut self, VarId(number): VarId, name: Atom) {
        if self.is_nameless(VarId(number)) && !name.as_str().starts_with('_') && self.taken.insert(name) {
            self.names[number as usize] = name;
        }
    }

    fn is_nameless(&mut self, VarId(number): VarId) -> bool {
        if self.names.len() <= number as usize {
            self.names.resize(number as usize + 1, atom!("_"));
        }
        self.names[number as usize] == atom!("_")
    }

    fn invent(&mut self, variable: VarId) {
        while self.is_nameless(variable) {
            let name = Atom::new(&format!("{}{}", self.prefix, letters(self.invented)));
            self.invented += 1;
            if !self.taken.contains(&name) {
                self.names[variable.0 as usize] = name;
            }
        }
    }

    fn writer(&self) -> Writer<'_> {
        Writer::new(self.operators).variables(&self.names).spaced(true)
    }

    pub fn term(&mut self, term: &Term) -> String {
        self.operand(term, 1200)
    }

    /// The term in parentheses if its priority is above `priority`.
    pub fn operand(&mut self, term: &Term, priority: u16) -> String {
        term.variables().for_each(|variable| self.invent(variable));
        self.writer().priority(priority).write(term)
    }

    /// The top of a term, to fit a message.
    pub fn brief(&mut self, term: &Term) -> String {
        let fits = |text: &String| text.len() <= 100;
        let mut texts = [12, 6, 4, 3].into_iter().map(|depth| self.term(&cut_short(term, 200, depth)));
        texts.find(fits).unwrap_or_else(|| self.term(&cut_short(term, 40, 2)))
    }

    /// A clause with one goal on each line, ending in a newline. Variables that occur once are `_`.
    pub fn clause(mut self, head: &Term, body: &Body) -> String {
        let used: Vec<VarId> = [head].into_iter().chain(body.goals()).flat_map(Term::variables).collect();
        let mut counts = FxHashMap::default();
        used.iter().for_each(|&variable| *counts.entry(variable).or_insert(0) += 1);
        self.prefix = "";
        for variable in used {
            self.is_nameless(variable);
            match counts[&variable] {
                1 => self.names[variable.0 as usize] = atom!("_"),
                _ => self.invent(variable),
            }
        }
        let mut text = self.goal(head);
        if !body.conjuncts().is_empty() {
            text += " :-\n    ";
            self.body(body, 1, &mut text);
        }
        let needs_space = text.ends_with(|last: char| last.is_ascii_punctuation() && !")]}'\"_!".contains(last));
        text + if needs_space { " .\n" } else { ".\n" }
    }

    fn goal(&self, goal: &Term) -> String {
        self.writer().priority(999).write(goal)
    }

    fn body(&self, body: &Body, depth: usize, text: &mut String) {
        let line = &*format!("\n{}", "    ".repeat(depth.min(16)));
        deep(|| match body {
            Body::Goal(goal) => *text += &self.goal(goal),
            Body::Cut(_) => *text += "!",
            Body::And(goals) if goals.is_empty() => *text += "true",
            Body::Or(branches) if branches.is_empty() => *text += "fail",
            Body::And(goals) => {
                for (index, goal) in goals.iter().enumerate() {
                    text.extend([",", line].into_iter().filter(|_| index > 0));
                    self.body(goal, depth, text);
                }
            }
            Body::Or(branches) => {
                for (index, branch) in branches.iter().enumerate() {
                    text.extend(if index == 0 { ["", "(   "] } else { [line, ";   "] });
                    self.body(branch, depth + 1, text);
                }
                text.extend([line, ")"]);
            }
            Body::If(parts) => match &parts.negation {
                Some(negation) => *text += &self.goal(negation),
                None => {
                    *text += "(   ";
                    self.body(&parts.condition, depth + 1, text);
                    text.extend([line, if parts.soft { "*-> " } else { "->  " }]);
                    self.body(&parts.then, depth + 1, text);
                    text.extend([line, ";   "]);
                    self.body(&parts.otherwise, depth + 1, text);
                    text.extend([line, ")"]);
                }
            },
        });
    }
}

/// The term with `...` for what lies beyond so many compound parts or so deep. A list's tail is no deeper than the list.
pub fn cut_short(term: &Term, mut parts: usize, depth: usize) -> Term {
    fn cut(term: &Term, parts: &mut usize, depth: usize) -> Term {
        let TermKind::Compound(name, arguments) = &term.kind else { return term.clone() };
        if *parts == 0 || depth == 0 {
            return ellipsis();
        }
        *parts -= 1;
        let below = |index: usize| depth - usize::from(index == 0 || term.as_cons().is_none());
        let arguments = arguments.iter().enumerate();
        deep(|| Term::compound(term.span, *name, arguments.map(|(index, argument)| cut(argument, parts, below(index)))))
    }
    cut(term, &mut parts, depth)
}

/// The term with a `'$at'(Start, End, Part)` round each compound part that has a span.
pub fn with_positions(term: &Term) -> Term {
    let TermKind::Compound(name, arguments) = &term.kind else { return term.clone() };
    let inner = deep(|| Term::compound(term.span, *name, arguments.iter().map(with_positions)));
    if term.span == Span::default() {
        return inner;
    }
    let [start, end] = [term.span.start, term.span.end].map(|at| Term::new(term.span, TermKind::Integer(at.into())));
    Term::compound(term.span, atom!("$at"), [start, end, inner])
}

/// Terms that can be written in reasonable space.
pub struct Shared {
    pub terms: Vec<Term>,
    /// New variables that stand for repeated parts, each before the definitions that use it.
    pub definitions: Vec<(VarId, Term)>,
}

/// Terms up to this size, or a small multiple of the room that they take in memory, are written out.
const WRITTEN_OUT: u64 = 10_000;
/// Smaller parts get no name.
const NAMED_FROM: u64 = 8;

#[derive(Default)]
struct Sharing {
    /// The size and the number of uses of each compound part.
    parts: FxHashMap<*const Term, (u64, u32)>,
    names: FxHashMap<*const Term, VarId>,
    variables: u32,
    definitions: Vec<(VarId, Term)>,
}

/// Names the repeated parts of an answer's terms, if writing them out would take exponential space.
pub fn share(terms: &[Term]) -> Shared {
    let mut sharing = Sharing::default();
    let size = terms.iter().fold(0, |sum: u64, term| sum.saturating_add(sharing.measure(term)));
    if size <= WRITTEN_OUT + 16 * sharing.parts.len() as u64 {
        return Shared { terms: terms.to_vec(), definitions: Vec::new() };
    }
    Shared { terms: terms.iter().map(|term| sharing.rewrite(term)).collect(), definitions: sharing.definitions }
}

impl Sharing {
    fn measure(&mut self, term: &Term) -> u64 {
        self.variables = self.variables.max(term.as_var().map_or(0, |variable| variable.0 + 1));
        if term.children().is_empty() {
            return 0;
        }
        if let Some((size, uses)) = self.parts.get_mut(&term.children().as_ptr()) {
            *uses += 1;
            return *size;
        }
        let size = deep(|| term.children().iter().fold(1, |sum: u64, part| sum.saturating_add(self.measure(part))));
        self.parts.insert(term.children().as_ptr(), (size, 1));
        size
    }

    fn rewrite(&mut self, term: &Term) -> Term {
        let identity = term.children().as_ptr();
        let (Some((name, arguments)), Some(&(NAMED_FROM.., uses))) = (term.as_callable(), self.parts.get(&identity))
        else {
            return term.clone();
        };
        if !self.names.contains_key(&identity) {
            let rewritten = deep(|| Term::compound(term.span, name, arguments.iter().map(|part| self.rewrite(part))));
            if uses == 1 {
                return rewritten;
            }
            let new = VarId(self.variables + self.definitions.len() as u32);
            self.names.insert(identity, new);
            self.definitions.push((new, rewritten));
        }
        variable(self.names[&identity].0)
    }
}
