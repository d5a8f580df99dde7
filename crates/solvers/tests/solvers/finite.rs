use fastrand::Rng;
use horntype_solvers::finite::{Domain, OnConflict, Problem, Table, Test, solve};

/// A table and its arguments.
pub type Use = (u32, Vec<u32>);

pub fn random_domain(dice: &mut Rng, values: u32) -> Domain {
    let row = |dice: &mut Rng| match dice.u32(0..6) {
        0 => vec![Test::Same(vec![0, 1 + dice.u32(0..2)])],
        1 => vec![Test::Not(dice.u32(0..3), dice.u32(0..values))],
        _ => (0..3)
            .filter_map(|column| Some(Test::Is(column, dice.u32(0..values))).filter(|_| dice.u32(0..4) > 0))
            .collect(),
    };
    let tables = (0..4).map(|_| Table { rows: (0..dice.u32(1..5)).map(|_| row(dice)).collect(), home: vec![] });
    Domain { values, tables: tables.collect() }
}

pub fn distinct(dice: &mut Rng, count: usize, variables: u32) -> Vec<u32> {
    let mut all: Vec<u32> = (0..variables).collect();
    dice.shuffle(&mut all);
    all[..count].to_vec()
}

pub fn problem(variables: u32, uses: &[Use]) -> Problem {
    let mut problem = Problem::default();
    (problem.variables, problem.wanted) = (variables, variables);
    uses.iter().zip(0..).for_each(|((table, arguments), tag)| problem.add(*table, arguments, tag));
    problem
}

/// All solutions, least first.
pub fn solutions<'a>(domain: &'a Domain, variables: u32, uses: &'a [Use]) -> impl Iterator<Item = Vec<u32>> + 'a {
    let digits = move |n: u32| (0..variables).rev().map(|at| n / domain.values.pow(at) % domain.values).collect();
    (0..domain.values.pow(variables)).map(digits).filter(|values: &Vec<u32>| {
        uses.iter().all(|(table, args)| domain.tables[*table as usize].holds(|c| values[args[c as usize] as usize]))
    })
}

fn random_case(seed: u64) -> (Domain, Vec<Use>) {
    let mut dice = Rng::with_seed(seed);
    let values = dice.u32(2..5);
    let domain = random_domain(&mut dice, values);
    (domain, (0..dice.u32(1..12)).map(|_| (dice.u32(0..4), distinct(&mut dice, 3, 5))).collect())
}

fn pick(uses: &[Use], tags: impl IntoIterator<Item = u32>) -> Vec<Use> {
    tags.into_iter().map(|tag| uses[tag as usize].clone()).collect()
}

#[test]
fn the_solution_is_the_least_and_a_conflict_is_minimal() {
    let (mut by_sat, mut conflicts) = (0, 0);
    for seed in 0..2500 {
        let (domain, uses) = random_case(seed);
        let report = solve(&domain, &problem(5, &uses), OnConflict::Explain).unwrap();
        assert_eq!(report.values, solutions(&domain, 5, &uses).next(), "seed {seed}");
        by_sat += usize::from(report.used_sat);
        for conflict in &report.conflicts {
            conflicts += 1;
            assert_eq!(solutions(&domain, 5, &pick(&uses, conflict.clone())).next(), None, "seed {seed}");
            for left_out in conflict {
                let rest = pick(&uses, conflict.iter().copied().filter(|tag| tag != left_out));
                assert!(solutions(&domain, 5, &rest).next().is_some(), "seed {seed}");
            }
        }
    }
    assert!(by_sat > 10 && conflicts > 100, "{by_sat} by SAT, {conflicts} conflicts");
}

#[test]
fn going_on_satisfies_all_but_the_last_of_each_conflict() {
    for seed in 0..1000 {
        let (domain, uses) = random_case(seed);
        let mut problem = problem(5, &[]);
        for ((table, arguments), tag) in uses.iter().zip(0..) {
            problem.add(*table, arguments, tag);
            if tag % 3 == 0 {
                problem.soften_last();
            }
        }
        let report = solve(&domain, &problem, OnConflict::Continue).unwrap();
        let dropped: Vec<u32> = report.conflicts.iter().map(|conflict| *conflict.last().unwrap()).collect();
        let kept = pick(&uses, (0..uses.len() as u32).filter(|tag| !dropped.contains(tag)));
        let values = report.values.unwrap();
        assert!(solutions(&domain, 5, &kept).any(|solution| solution == values), "seed {seed}");
        for conflict in report.conflicts {
            assert_eq!(solutions(&domain, 5, &pick(&uses, conflict)).next(), None, "seed {seed}");
        }
    }
}

#[test]
fn a_large_domain_works() {
    let successor = (0..999).map(|value| vec![Test::Is(0, value), Test::Is(1, value + 1)]).collect();
    let domain = Domain { values: 1000, tables: vec![Table { rows: successor, home: vec![] }] };
    let report = solve(&domain, &problem(3, &[(0, vec![2, 1]), (0, vec![1, 0])]), OnConflict::Explain).unwrap();
    assert_eq!(report.values, Some(vec![2, 1, 0]));
}
