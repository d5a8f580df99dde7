//! Finds the declared names that hold a term.
//!
//! A name holds a set of terms if it does with `any` for its parameters. Each parameter is then what those terms have
//! at its places. That is Lu's `cover`, with inclusion where the paper compares names.

use horntype_signatures::TypeExpr;
use horntype_syntax::{Atom, Term, atom, deep};
use horntype_types::{Kinds, Parameters};
use rustc_hash::{FxHashMap, FxHashSet};

use super::normal::rounded;
use super::roots::Leaf;
use super::{Node, Parts, Scope, Type, Types};

/// No type is deeper, whatever the term.
pub(super) const GREATEST_DEPTH: usize = 12;
/// The unions among a term's arguments are taken apart while that gives no more cases than this.
const MOST_CASES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Nil,
    Constant(Leaf),
    Functor(Atom, usize),
}

/// The types that terms are given: the user's, lists, pairs, and `boolean` if the user mentions it.
#[derive(Default)]
pub(super) struct Vocabulary {
    /// The types, with their parameters marked, whose terms may start with a symbol.
    starting: FxHashMap<Symbol, Vec<Type>>,
    /// The symbols that stand anywhere in the user's declarations.
    mentioned: FxHashSet<Symbol>,
}

impl Types<'_> {
    pub(super) fn learn_vocabulary(&mut self, entry: &[Term]) -> Vocabulary {
        let mut vocabulary = Vocabulary::default();
        let mut has_boolean = entry.iter().flat_map(Term::subterms).any(|it| it.as_atom() == Some(atom!("boolean")));
        let mut pending: Vec<&TypeExpr> = self.declared.own().iter().map(|definition| &definition.body).collect();
        while let Some(expression) = pending.pop() {
            pending.extend(expression.parts());
            match expression {
                TypeExpr::Constant(term) => vocabulary.mentioned.extend(Leaf::of(term).map(Symbol::Constant)),
                TypeExpr::Compound(name, args) => _ = vocabulary.mentioned.insert(Symbol::Functor(*name, args.len())),
                TypeExpr::Named(name, _) => has_boolean |= *name == atom!("boolean"),
                _ => {}
            }
        }
        for (number, definition) in self.declared.all().iter().enumerate() {
            let is_common = matches!((definition.name.as_str(), has_boolean), ("list" | "pair", _) | ("boolean", true));
            if !self.is_declared(number) && !is_common || definition.arity > Parameters::LIMIT {
                continue;
            }
            let marks = (0..definition.arity).map(|parameter| self.intern(Node::Parameter(parameter))).collect();
            let pattern = self.intern(Node::Named(number, marks));
            for symbol in self.symbols(pattern) {
                vocabulary.starting.entry(symbol).or_default().push(pattern);
            }
        }
        vocabulary
    }

    fn symbols(&mut self, ty: Type) -> Vec<Symbol> {
        let roots = self.roots(ty);
        let mut symbols = Vec::from_iter(roots.kinds.contains(Kinds::NIL).then_some(Symbol::Nil));
        symbols.extend(roots.constants.iter().map(|&leaf| Symbol::Constant(leaf)));
        symbols.extend(roots.branches.iter().map(|branch| Symbol::Functor(branch.name, branch.args.len())));
        symbols.dedup();
        symbols
    }

    fn is_known(&self, symbol: Symbol) -> bool {
        self.vocabulary.starting.contains_key(&symbol) || self.vocabulary.mentioned.contains(&symbol)
    }

    /// The type of a term without arguments: the constant if some declaration has it, and else its kind.
    pub fn of_leaf(&mut self, term: &Term) -> Type {
        let declared = Leaf::of(term).filter(|&leaf| self.is_known(Symbol::Constant(leaf)));
        self.intern(declared.map_or(Node::Kinds(Kinds::of(term)), Node::Constant))
    }

    /// Whether the arguments of such a compound bear on its type.
    pub fn has_functor(&self, name: Atom, arity: usize) -> bool {
        self.is_known(Symbol::Functor(name, arity)) || self.carriers.contains(&name)
    }

    /// The type of a compound whose arguments have these types. It is not visible if only the term around the
    /// compound can have a name.
    pub fn construct(&mut self, name: Atom, args: Parts) -> Type {
        let whole = self.intern(Node::Compound(name, args.clone()));
        if let Some(&known) = self.memo.construct.get(&whole) {
            return known;
        }
        let mut cases = vec![Parts::new()];
        for &arg in &args {
            let alternatives = self.alternatives(arg);
            let choices = if cases.len() * alternatives.len() <= MOST_CASES { &alternatives[..] } else { &[arg] };
            let longer = |case: &Parts, choice: Type| case.iter().copied().chain([choice]).collect();
            cases = cases.iter().flat_map(|case| choices.iter().map(move |&choice| longer(case, choice))).collect();
        }
        let named = cases.into_iter().fold(Type::NONE, |all, case| {
            let compound = self.intern(Node::Compound(name, case));
            let own = self.approximate(compound);
            self.join(all, own)
        });
        let is_inner = self.vocabulary.mentioned.contains(&Symbol::Functor(name, args.len()));
        let keeps_shape = named == Type::ANY && is_inner && self.depth(whole) <= GREATEST_DEPTH;
        let ty = if keeps_shape { whole } else { self.cut(named, GREATEST_DEPTH) };
        self.memo.construct.insert(whole, ty);
        ty
    }

    /// What is known of a term of the visible type `known` that also has the type `ty`.
    pub fn restrict(&mut self, known: Type, ty: Type) -> Type {
        if ty == Type::ANY || ty == known {
            return known;
        }
        if let Some(&result) = self.memo.restrict.get(&(known, ty)) {
            return result;
        }
        let both = self.and([known, ty]);
        let result = if self.is_empty(both) {
            Type::NONE
        } else {
            let visible = self.approximate(ty);
            self.meet(known, visible)
        };
        self.memo.restrict.insert((known, ty), result);
        result
    }

    /// A visible type that holds `ty`.
    pub fn approximate(&mut self, ty: Type) -> Type {
        if self.entry(ty).is_visible {
            return self.normal(ty);
        }
        if let Some(&known) = self.memo.approximate.get(&ty) {
            return known;
        }
        self.memo.approximate.insert(ty, Type::ANY);
        let visible = deep(|| match *self.node(ty) {
            Node::Named(number, _) if !self.has_visible_name(number) => {
                let body = self.body(ty);
                self.approximate(body)
            }
            Node::Compound(name, _) if !self.carriers.contains(&name) => self.fit(ty),
            Node::Kinds(_) | Node::Constant(_) => self.fit(ty),
            _ => {
                let inside = self.map_parts(ty, Self::approximate);
                self.normal(inside)
            }
        });
        self.memo.approximate.insert(ty, visible);
        visible
    }

    /// The intersection of all the names that hold `ty`.
    pub(super) fn fit(&mut self, ty: Type) -> Type {
        let kinds = self.roots(ty).touched_kinds();
        let kinds = if kinds.contains(Kinds::COMPOUND) { Kinds::ANY } else { kinds };
        let mut least = self.kinds(if self.is_simple { rounded(kinds) } else { kinds });
        let candidates = self.symbols(ty).first().and_then(|first| self.vocabulary.starting.get(first)).cloned();
        for pattern in candidates.into_iter().flatten() {
            let widest = self.map_parts(pattern, |_, _| Type::ANY);
            if self.is_within(ty, widest) {
                let named = self.least_instance(ty, pattern);
                least = self.meet(least, named);
            }
        }
        least
    }

    fn least_instance(&mut self, ty: Type, pattern: Type) -> Type {
        let Node::Named(number, mut args) = self.node(pattern).clone() else { return Type::ANY };
        for (parameter, arg) in args.iter_mut().enumerate() {
            let found = self.project(ty, pattern, parameter);
            *arg = self.approximate(found);
        }
        // Where a functor has several rules, a term may get by without a parameter at whose place it has something.
        let is_ambiguous = self.roots(pattern).branches.windows(2).any(|it| it[0].is(it[1].name, it[1].args.len()));
        for at in (0..args.len()).rev().filter(|_| is_ambiguous) {
            let before = std::mem::replace(&mut args[at], Type::NONE);
            let narrower = self.intern(Node::Named(number, args.clone()));
            if !self.is_within(ty, narrower) {
                args[at] = before;
            }
        }
        self.intern(Node::Named(number, args))
    }

    /// Proper lists of `item`, which may have no visible name.
    pub fn list(&mut self, item: Type) -> Type {
        self.named(Scope::Signatures, atom!("list"), [item][..].into())
    }
}
