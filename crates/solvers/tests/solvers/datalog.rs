use std::collections::BTreeSet;

use fastrand::Rng;
use horntype_solvers::datalog::{Call, Clause, solve};
use horntype_solvers::finite::{Domain, OnConflict};

use crate::finite::{Use, distinct, problem, random_domain, solutions};

const VARIABLES: u32 = 4;
const RELATIONS: usize = 3;

type Tuples = Vec<BTreeSet<Vec<u32>>>;

fn random_clause(dice: &mut Rng) -> (Clause, Vec<Use>) {
    let uses: Vec<Use> = (0..dice.u32(0..3)).map(|_| (dice.u32(0..4), distinct(dice, 3, VARIABLES))).collect();
    let calls = (0..dice.u32(0..3)).map(|tag| {
        let mut arguments = distinct(dice, 3, VARIABLES);
        let guard = arguments.pop().filter(|_| dice.u32(0..4) == 0);
        Call { relation: dice.usize(0..RELATIONS), arguments, guard, tag }
    });
    (Clause { head: vec![0, 1], calls: calls.collect(), constraints: problem(VARIABLES, &uses) }, uses)
}

fn answers(domain: &Domain, (clause, uses): &(Clause, Vec<Use>), tuples: &Tuples) -> Vec<Vec<u32>> {
    let holds = |call: &Call, values: &[u32]| {
        let tuple: Vec<u32> = call.arguments.iter().map(|&variable| values[variable as usize]).collect();
        call.guard.is_some_and(|guard| values[guard as usize] == 0) || tuples[call.relation].contains(&tuple)
    };
    solutions(domain, VARIABLES, uses).filter(|values| clause.calls.iter().all(|call| holds(call, values))).collect()
}

#[test]
fn the_answer_is_the_least_in_the_greatest_fixpoint() {
    for seed in 0..500 {
        let mut dice = Rng::with_seed(seed);
        let mut domain = random_domain(&mut dice, 2 + seed as u32 % 2);
        let program: Vec<Vec<_>> =
            (0..RELATIONS).map(|_| (0..dice.u32(1..3)).map(|_| random_clause(&mut dice)).collect()).collect();
        let goal = random_clause(&mut dice);

        let mut tuples: Tuples = vec![solutions(&domain, 2, &[]).collect(); RELATIONS];
        loop {
            let heads = |clause| answers(&domain, clause, &tuples).into_iter().map(|values| values[..2].to_vec());
            let next: Tuples = program.iter().map(|clauses| clauses.iter().flat_map(heads).collect()).collect();
            if next == tuples {
                break;
            }
            tuples = next;
        }
        let expected = answers(&domain, &goal, &tuples).into_iter().next();

        let relations: Vec<Vec<Clause>> =
            program.iter().map(|clauses| clauses.iter().map(|(clause, _)| clause.clone()).collect()).collect();
        let report = solve(&mut domain, &relations, &goal.0, OnConflict::Explain, 1 << 30).unwrap();
        assert_eq!(report.values, expected, "seed {seed}");
    }
}
