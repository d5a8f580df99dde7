//! How often each functor stands in the terms of a file.

use std::cell::OnceCell;

use horntype_program::{FileId, PredId, Program};
use horntype_syntax::{Atom, Span, Term};
use rustc_hash::FxHashMap;

use crate::sorts::Key;
use crate::system::Home;

/// The first occurrence of a functor, and how many there are.
pub(crate) struct Tally<'p> {
    pub home: Home<'p>,
    pub term: &'p Term,
    pub count: u32,
    last: Span,
}

pub(crate) struct Census<'p> {
    tallies: FxHashMap<Key, Tally<'p>>,
    text: &'p str,
    words: OnceCell<FxHashMap<&'p str, u32>>,
}

impl<'p> Census<'p> {
    pub fn new(program: &'p Program, file: FileId, members: &[PredId]) -> Self {
        let mut census =
            Self { tallies: FxHashMap::default(), text: program[file].source.text(), words: OnceCell::new() };
        for &predicate in members {
            for clause in program[predicate].clauses.iter().filter(|clause| clause.file == Some(file)) {
                let mut count = |term: &'p Term| census.count(Home { predicate, clause }, term);
                clause.head.iter().for_each(&mut count);
                clause.body.walk(&mut |goal| goal.own_terms(&mut count));
            }
        }
        census
    }

    fn count(&mut self, home: Home<'p>, whole: &'p Term) {
        for term in whole.subterms().filter(|_| whole.as_var().is_none()) {
            if let Some((name, args)) = term.as_callable() {
                let first = || Tally { home, term, count: 1, last: term.span };
                let tally = self.tallies.entry(Key::Name(name, args.len() as u32)).or_insert_with(first);
                tally.count += u32::from(std::mem::replace(&mut tally.last, term.span) != term.span);
            }
        }
    }

    pub fn tally(&self, key: Key) -> Option<&Tally<'p>> {
        self.tallies.get(&key)
    }

    /// The compounds whose arity and count are wanted, in the order of the source.
    pub fn compounds(&self, is_wanted: impl Fn(u32, u32) -> bool) -> Vec<(Atom, u32, &Tally<'p>)> {
        let wanted = self.tallies.iter().filter_map(|(key, tally)| match *key {
            Key::Name(name, arity @ 1..) if is_wanted(arity, tally.count) => Some((name, arity, tally)),
            _ => None,
        });
        let mut wanted: Vec<_> = wanted.collect();
        wanted.sort_unstable_by_key(|&(name, arity, tally)| (tally.term.span, name, arity));
        wanted
    }

    pub fn text(&self, span: Span) -> &'p str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// How often the word stands anywhere in the file, comments included.
    pub fn mentions(&self, word: &str) -> u32 {
        let count = || {
            let mut words = FxHashMap::default();
            let all = self.text.split(|next: char| !next.is_alphanumeric() && next != '_');
            all.filter(|word| word.len() > 1).for_each(|word| *words.entry(word).or_default() += 1);
            words
        };
        self.words.get_or_init(count).get(word).copied().unwrap_or(0)
    }
}
