//! The laws of the type operations, tried on random types against plain membership of random terms.

use fastrand::Rng;
use horntype_syntax::{Atom, Span, Term, TermKind, VarId};
use horntype_types::{Constant, Grammar, Kinds, Productions, Ty, determinise};

const FUNCTORS: [(&str, usize); 3] = [("f", 1), ("g", 2), ("[|]", 2)];

fn leaf(rng: &mut Rng) -> Term {
    let kind = match rng.u8(..8) {
        0 => TermKind::Var(VarId(0)),
        1 | 2 => TermKind::Nil,
        3 => TermKind::Float(0.5),
        4 => TermKind::Integer(rng.i64(0..2)),
        _ => TermKind::Atom(Atom::new(["a", "b"][rng.usize(..2)])),
    };
    Term::new(Span::default(), kind)
}

enum Production {
    Leaf(Ty),
    Symbol(usize),
    Compound(Atom, Vec<usize>),
}

struct Random(Vec<Vec<Production>>);

impl Random {
    fn new(rng: &mut Rng) -> Self {
        let size = rng.usize(1..5);
        let production = |rng: &mut Rng| match rng.u8(..12) {
            0 => Production::Leaf(Ty::of_kinds([Kinds::ATOM, Kinds::NUMBER, Kinds::COMPOUND][rng.usize(..3)])),
            1 => Production::Symbol(rng.usize(..size)),
            2..6 => Production::Leaf(Ty::of_leaf(&leaf(rng))),
            _ => {
                let (name, arity) = FUNCTORS[rng.usize(..3)];
                Production::Compound(Atom::new(name), (0..arity).map(|_| rng.usize(..size)).collect())
            }
        };
        Self((0..size).map(|_| (0..rng.usize(1..4)).map(|_| production(rng)).collect()).collect())
    }

    fn derives(&self, symbol: usize, term: &Term, aliases: usize) -> bool {
        self.0[symbol].iter().any(|production| match production {
            Production::Leaf(ty) => ty.holds(term),
            Production::Symbol(other) => aliases < self.0.len() && self.derives(*other, term, aliases + 1),
            Production::Compound(name, args) => term.as_callable().is_some_and(|(found, parts)| {
                found == *name
                    && parts.len() == args.len()
                    && args.iter().zip(parts).all(|(&arg, part)| self.derives(arg, part, 0))
            }),
        })
    }
}

impl Grammar for Random {
    type Symbol = usize;

    fn produce(&self, symbol: usize, out: &mut Productions<usize>) {
        for production in &self.0[symbol] {
            match production {
                Production::Leaf(ty) => out.leaves(*ty),
                Production::Symbol(other) => out.symbol(*other),
                Production::Compound(name, args) => out.compound(*name, args.iter().copied()),
            }
        }
    }

    fn finished(&self, _: usize) -> Option<Ty> {
        None
    }
}

/// A term that follows `ty` where it can, so that members are common.
fn near(ty: Ty, rng: &mut Rng, depth: u32) -> Term {
    match rng.choice(&ty.branches).filter(|_| depth > 0 && rng.u8(..3) > 0) {
        Some(branch) => {
            let args: Vec<Term> = branch.args.iter().map(|&arg| near(arg, rng, depth - 1)).collect();
            Term::compound(Span::default(), branch.name, args)
        }
        None => (0..6).map(|_| leaf(rng)).find(|term| ty.holds(term)).unwrap_or_else(|| leaf(rng)),
    }
}

fn for_random_pairs(law: impl Fn(Ty, Ty, &Term)) {
    let mut rng = Rng::with_seed(7);
    let mut members = 0;
    for _ in 0..1500 {
        let [left, right] = [0; 2].map(|_| determinise(&Random::new(&mut rng), &[0]).unwrap());
        for round in 0..8 {
            let term = near([left, right][round % 2], &mut rng, 4);
            members += usize::from(left.holds(&term));
            law(left, right, &term);
        }
    }
    assert!(members > 2000, "too few terms were members for the law to be tried: {members}");
}

#[test]
fn an_automaton_holds_all_that_its_grammar_derives() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..3000 {
        let grammar = Random::new(&mut rng);
        let ty = determinise(&grammar, &[0]).unwrap();
        let term = near(ty, &mut rng, 3);
        assert!(!grammar.derives(0, &term, 0) || ty.holds(&term), "{ty:?} {term:?}");
    }
}

#[test]
fn meet_is_intersection() {
    for_random_pairs(|left, right, term| {
        assert_eq!(left.meet(right).holds(term), left.holds(term) && right.holds(term), "{left:?} {right:?} {term:?}");
        assert!(left.meet(right).is_within(right));
    });
}

#[test]
fn union_is_an_upper_bound() {
    for_random_pairs(|left, right, term| {
        let union = left.union(right);
        assert!(union.holds(term) || !left.holds(term) && !right.holds(term));
        assert!(left.is_within(union) && right.is_within(union));
        assert!(union.is_within(right.union(left)));
    });
}

#[test]
fn inclusion_agrees_with_membership_and_with_meet() {
    for_random_pairs(|left, right, term| {
        assert!(!left.is_within(right) || !left.holds(term) || right.holds(term));
        assert_eq!(left.is_within(right), left.is_within(left.meet(right)));
    });
}

#[test]
fn losing_precision_loses_no_term() {
    for_random_pairs(|left, right, term| {
        for wider in [left.widen(right), right.widen(left), left.folded(), left.cut(2), left.limited()] {
            assert!(left.is_within(wider));
            assert!(!left.holds(term) || wider.holds(term));
        }
    });
}

#[test]
fn substitution_undoes_projection() {
    let pattern = Ty::parameter(0).list_ending(Ty::parameter(1));
    for_random_pairs(|left, _, term| {
        let rebuilt = pattern.substitute(|parameter| left.project(pattern, parameter));
        assert!(!left.holds(term) || rebuilt.holds(term));
    });
}

#[test]
fn widening_finds_lists_and_keeps_nested_lists_apart() {
    let item = Ty::constant(Constant::Integer(1));
    assert_eq!(Ty::nil().widen(Ty::cons(item, Ty::nil())), item.list());
    assert_eq!(Ty::nil().widen(Ty::cons(item.list(), Ty::nil())), item.list().list());
    assert_eq!(item.list().widen(Ty::cons(Ty::nil(), item.list())), item.union(Ty::nil()).list());
}

#[test]
fn an_unrolled_type_is_the_same_handle() {
    let list = Ty::of_kinds(Kinds::ATOM).list();
    assert_eq!(Ty::nil().union(Ty::cons(Ty::of_kinds(Kinds::ATOM), list)), list);
}

#[test]
fn types_that_share_only_infinite_terms_are_disjoint() {
    assert_eq!(Ty::ANY.list().meet(Ty::ANY.list_ending(Ty::of_kinds(Kinds::ATOM))), Ty::NONE);
}
