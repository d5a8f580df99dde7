//! From a system of set equations in regular form to a type, by the subset construction.

use std::hash::Hash;

use horntype_syntax::Atom;
use smallvec::{SmallVec, smallvec};

use crate::draft::{Link, build};
use crate::{Alternatives, Branch, Kinds, Parameters, Ty};

/// Equations `symbol = union of productions`, which may be recursive and may repeat a functor.
pub trait Grammar {
    type Symbol: Copy + Ord + Hash;

    fn produce(&self, symbol: Self::Symbol, out: &mut Productions<Self::Symbol>);

    /// The type that the symbol stands for, if that is at hand.
    fn finished(&self, symbol: Self::Symbol) -> Option<Ty>;
}

type Symbols<S> = SmallVec<[S; 2]>;

/// The right-hand sides of some equations, with one branch for each functor.
pub struct Productions<S> {
    union: Alternatives<Symbols<S>>,
    symbols: SmallVec<[S; 8]>,
}

impl<S: Copy + Ord> Productions<S> {
    /// Adds all that another symbol produces. A recurrence `x = x ∪ e` thus gets its least solution.
    pub fn symbol(&mut self, symbol: S) {
        if !self.symbols.contains(&symbol) {
            self.symbols.push(symbol);
        }
    }

    pub fn kinds(&mut self, kinds: Kinds) {
        self.union.kinds |= kinds;
    }

    pub fn parameters(&mut self, parameters: Parameters) {
        self.union.parameters |= parameters;
    }

    pub fn compound(&mut self, name: Atom, args: impl ExactSizeIterator<Item = S>) {
        let branches = &mut self.union.branches;
        match branches.binary_search_by(|branch| branch.order(name, args.len())) {
            Ok(at) => branches[at].args.iter_mut().zip(args).for_each(|(symbols, arg)| {
                if let Err(place) = symbols.binary_search(&arg) {
                    symbols.insert(place, arg);
                }
            }),
            Err(at) => branches.insert(at, Branch { name, args: args.map(|arg| smallvec![arg]).collect() }),
        }
    }

    /// Adds the kinds and constants of `ty`.
    pub fn leaves(&mut self, ty: Ty) {
        self.union.kinds |= ty.kinds;
        self.union.constants.extend(&ty.constants);
    }

    /// Adds all of `ty` but the parameters at its root.
    pub fn structure(&mut self, ty: Ty, symbol_of: impl Fn(Ty) -> S) {
        self.leaves(ty);
        for branch in &ty.branches {
            self.compound(branch.name, branch.args.iter().map(|&arg| symbol_of(arg)));
        }
    }

    /// Adds all of `ty`.
    pub fn whole(&mut self, ty: Ty, symbol_of: impl Fn(Ty) -> S) {
        self.parameters(ty.parameters);
        self.structure(ty, symbol_of);
    }
}

/// The least deterministic type that holds the least solution for `roots`, unless it has too many states.
pub fn determinise<G: Grammar>(grammar: &G, roots: &[G::Symbol]) -> Option<Ty> {
    let link = |symbols: &Symbols<G::Symbol>| {
        let finished = match symbols[..] {
            [only] => grammar.finished(only),
            _ => symbols
                .iter()
                .all(|&symbol| grammar.finished(symbol).is_some_and(|ty| !ty.is_recursive()))
                .then(|| Ty::union_all(symbols.iter().filter_map(|&symbol| grammar.finished(symbol)))),
        };
        finished.map_or_else(|| Link::Open(symbols.clone()), Link::Done)
    };
    let mut roots: Symbols<_> = roots.into();
    roots.sort_unstable();
    build(roots, |symbols| {
        let mut out = Productions { union: Alternatives::default(), symbols: symbols[..].into() };
        let mut next = 0;
        while let Some(&symbol) = out.symbols.get(next) {
            grammar.produce(symbol, &mut out);
            next += 1;
        }
        if out.union.kinds.contains(Kinds::COMPOUND) {
            let plain = |&symbol: &G::Symbol| grammar.finished(symbol).is_some_and(|ty| !ty.is_parametric());
            out.union.branches.retain(|branch| !branch.args.iter().flatten().all(plain));
        }
        out.union.map(link)
    })
}
