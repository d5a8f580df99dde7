//! Simplification and emptiness, against membership as the declarations define it.

use horntype_signatures::{Declared, TypeExpr};
use horntype_syntax::{Term, canonical};

use crate::{Subject, read};

const TYPES: &str = "
    :- type nat ---> 0 ; s(nat).
    :- type even ---> 0 ; s(odd).
    :- type odd ---> s(even).
    :- type chain(T) ---> nil ; [T|chain(T)].
    :- type either(A, B) ---> s(A) ; s(B) ; A-B ; B-A.
    same(_).
";

fn random_type(random: &mut fastrand::Rng, depth: u32) -> String {
    let shapes = ["list(#)", "chain(#)", "either(#, #)", "pair(#, #)", "(# or #)", "(# or #)", "(# and #)"];
    let leaves = ["any", "nat", "even", "odd", "atom", "integer"];
    let shape = if depth == 0 { random.choice(leaves) } else { random.choice(shapes) }.unwrap();
    shape.split('#').map(String::from).reduce(|left, right| left + &random_type(random, depth - 1) + &right).unwrap()
}

fn small_terms() -> Vec<Term> {
    let leaves = ["_", "0", "1", "nil", "[]", "s(0)", "s(s(0))"].map(String::from);
    let grown = |small: &[String], large: &[String]| {
        let pairs = small.iter().flat_map(|a| large.iter().map(move |b| (a, b)));
        let compounds = pairs.flat_map(|(a, b)| [format!("[{a}|{b}]"), format!("({b})-({a})"), format!("[{b}]")]);
        compounds.chain(large.iter().flat_map(|it| [it.clone(), format!("s({it})")])).collect::<Vec<_>>()
    };
    let mut texts = grown(&leaves[1..4], &grown(&leaves, &leaves));
    texts.sort();
    texts.dedup();
    texts.iter().step_by(3).map(|text| read(text)).collect()
}

fn holds(declared: &Declared, ty: &Term, term: &Term) -> bool {
    match ty.view() {
        Some(("or", [a, b])) => holds(declared, a, term) || holds(declared, b, term),
        Some(("and", [a, b])) => holds(declared, a, term) && holds(declared, b, term),
        Some(("any", [])) => true,
        Some(("none", [])) => false,
        Some(("atom", [])) => term.as_atom().is_some(),
        Some(("integer", [])) => term.as_integer().is_some(),
        _ => {
            let (name, args) = ty.as_callable().unwrap();
            fits(declared, &declared.get(name, args.len()).unwrap().body, args, term)
        }
    }
}

/// Recursive uses pass the parameters on unchanged, so `args` serves all the way down.
fn fits(declared: &Declared, body: &TypeExpr, args: &[Term], term: &Term) -> bool {
    match body {
        TypeExpr::Or(parts) => parts.iter().any(|part| fits(declared, part, args, term)),
        TypeExpr::Constant(constant) => term.children().is_empty() && canonical(constant) == canonical(term),
        TypeExpr::Parameter(number) => holds(declared, &args[*number as usize], term),
        TypeExpr::Named(name, own) => fits(declared, &declared.get(*name, own.len()).unwrap().body, args, term),
        TypeExpr::Compound(name, parts) => term.as_callable().is_some_and(|(own, inner)| {
            (own, inner.len()) == (*name, parts.len())
                && parts.iter().zip(inner).all(|(part, arg)| fits(declared, part, args, arg))
        }),
        _ => unreachable!("the declarations above have no other forms"),
    }
}

#[test]
fn a_simplified_type_has_the_same_terms() {
    let (subject, terms) = (Subject::new(TYPES), small_terms());
    let mut emptied = 0;
    for seed in 0..120 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let written =
            format!("{} {} {}", random_type(random, 2), ["and", "or"][seed as usize % 2], random_type(random, 1));
        let simplified = subject.annotate(&format!("same({written})")).entry.remove(0);
        emptied += usize::from(simplified == "none");
        let (before, after) = (read(&written), read(&simplified));
        for term in &terms {
            let [was, is] = [&before, &after].map(|ty| holds(&subject.declared, ty, term));
            assert_eq!(was, is, "{written} became {simplified}, and differs on {}", canonical(term));
        }
    }
    assert!(emptied > 10, "{emptied}");
}
