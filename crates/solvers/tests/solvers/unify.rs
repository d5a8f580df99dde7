use std::collections::BTreeMap;

use fastrand::Rng;
use horntype_solvers::unify::{Node, Scope, Unifier};

#[derive(Clone, Debug, PartialEq)]
enum Tree {
    Variable(u32),
    Term(u32, Vec<Tree>),
}

fn random_tree(dice: &mut Rng, depth: u32) -> Tree {
    match dice.u32(0..10) {
        0 => Tree::Term(dice.u32(0..2), vec![]),
        1..=3 if depth > 0 => Tree::Term(2, vec![random_tree(dice, depth - 1), random_tree(dice, depth - 1)]),
        _ => Tree::Variable(dice.u32(0..8)),
    }
}

fn apply(tree: &Tree, bindings: &BTreeMap<u32, Tree>) -> Tree {
    match tree {
        Tree::Variable(name) => bindings.get(name).map_or(tree.clone(), |value| apply(value, bindings)),
        Tree::Term(label, arguments) => Tree::Term(*label, arguments.iter().map(|a| apply(a, bindings)).collect()),
    }
}

fn occurs(name: u32, tree: &Tree) -> bool {
    matches!(tree, Tree::Term(_, arguments) if arguments.iter().any(|a| occurs(name, a)))
        || *tree == Tree::Variable(name)
}

fn robinson(left: &Tree, right: &Tree, bindings: &mut BTreeMap<u32, Tree>) -> bool {
    match (apply(left, bindings), apply(right, bindings)) {
        (a, b) if a == b => true,
        (Tree::Variable(name), other) | (other, Tree::Variable(name)) => {
            !occurs(name, &other) && bindings.insert(name, other).is_none()
        }
        (Tree::Term(f, a), Tree::Term(g, b)) => f == g && a.iter().zip(&b).all(|(a, b)| robinson(a, b, bindings)),
    }
}

fn node(tree: &Tree, unifier: &mut Unifier) -> Node {
    match tree {
        Tree::Variable(name) => *name,
        Tree::Term(label, arguments) => {
            let arguments: Vec<Node> = arguments.iter().map(|argument| node(argument, unifier)).collect();
            unifier.term(*label, &arguments)
        }
    }
}

#[test]
fn it_agrees_with_robinson_and_names_equations_that_fail() {
    let solvable = |equations: Vec<&(Tree, Tree)>| {
        let mut bindings = BTreeMap::new();
        equations.iter().all(|(left, right)| robinson(left, right, &mut bindings))
    };
    for seed in 0..3000 {
        let mut dice = Rng::with_seed(seed);
        let equations: Vec<_> =
            (0..dice.u32(1..8)).map(|_| (random_tree(&mut dice, 2), random_tree(&mut dice, 2))).collect();
        let mut unifier = Unifier::default();
        (0..8).for_each(|_| _ = unifier.variable());
        let clash = equations.iter().zip(0..).find_map(|((left, right), index)| {
            let (left, right) = (node(left, &mut unifier), node(right, &mut unifier));
            unifier.unify(left, right, index).err()
        });
        let blamed = clash.map(|clash| clash.equations).or_else(|| unifier.cycle().map(|cycle| cycle.equations));
        assert_eq!(blamed.is_none(), solvable(equations.iter().collect()), "seed {seed}");
        if let Some(blamed) = blamed {
            assert!(!solvable(blamed.iter().map(|&index| &equations[index as usize]).collect()), "seed {seed}");
        }
    }
}

#[test]
fn a_copy_shares_what_its_scope_reaches_now() {
    let mut unifier = Unifier::default();
    let [outer, shared, own] = [(); 3].map(|()| unifier.variable());
    let pair = unifier.term(0, &[shared, own]);
    let scope = unifier.scope(Scope::EMPTY, outer);
    let shares = |unifier: &mut Unifier, scope| {
        let copy = unifier.copy(scope, pair, 9);
        let arguments = unifier.view(copy).unwrap().1;
        (arguments[0] == shared, arguments[1] == own)
    };
    assert_eq!(shares(&mut unifier, scope), (false, false));
    let boxed = unifier.term(1, &[shared]);
    unifier.unify(outer, boxed, 0).unwrap();
    assert_eq!(shares(&mut unifier, scope), (true, false));
    assert_eq!(shares(&mut unifier, Scope::EMPTY), (false, false));
    let sibling = unifier.scope(Scope::EMPTY, own);
    assert_eq!(shares(&mut unifier, sibling), (false, true));
    assert_eq!(shares(&mut unifier, scope), (true, false));
}
