//! Goals without operators have a reader of their own, which must agree with the general one.

use fastrand::Rng;
use horntype_rules::Rules;

use crate::answers;

/// Leaves that the quick reader takes, and near misses that it must leave alone.
const LEAVES: &str = r"a b_1 X _ _Y Z 0 -7 007 4000000000 99999999999999999999 0.5 -1.25 [] '[]' 'a,b' 'é' '' + - =< dynamic
    1.0e3 0'a 0x1F 1_000 'it''s' 'a\nb' a-b -(1) -a {} é f() [|] X(a) 1. '[|]'(a,b)";

fn term(dice: &mut Rng, depth: u32) -> String {
    let leaves: Vec<&str> = LEAVES.split_whitespace().collect();
    let (form, count, gap) = (dice.u32(..5), dice.usize(1..4), [",", ", ", " ,\n"][dice.usize(..3)]);
    if depth == 0 || form == 0 {
        let among = if dice.u32(..4) == 0 { leaves.len() } else { 22 };
        return leaves[dice.usize(..among)].to_owned();
    }
    let mut parts = |count| (0..count).map(|_| term(dice, depth - 1)).collect::<Vec<_>>().join(gap);
    match form {
        1 => format!("[{}]", parts(count)),
        2 => format!("[{}|{}]", parts(count), parts(1)),
        3 => format!("'$at'(1, 2, f({}))", parts(count)),
        _ => format!("g({})", parts(count)),
    }
}

/// The answer, and where a failure on the first argument is reported.
fn reading(rules: &Rules, goal: &str) -> Option<(String, Option<String>)> {
    let outcome = |name: &str| Some(rules.query(&rules.goal(&format!("{name}{goal}")).ok()?).run().unwrap());
    let blamed = outcome("none")?.conflicts[0].constraints[0].at.as_ref().map(|at| at.text().to_owned());
    Some((outcome("same")?.answer.unwrap().to_string(), blamed))
}

#[test]
fn both_readers_give_the_same_terms_and_positions() {
    let rules =
        Rules::parse("rules.pl", "same(T, T). none(T, _) :- inner(T). inner(g(A)) :- \\+ var(A), inner(A).").unwrap();
    let mut read = 0;
    for seed in 0..150 {
        let plain = format!("({}, Out)", term(&mut Rng::with_seed(seed), 2));
        // The quick reader gives up at a comment.
        let general = reading(&rules, &format!("{plain} % end"));
        assert_eq!(reading(&rules, &plain), general, "{plain}");
        read += usize::from(general.is_some());
    }
    assert!(read > 100, "{read}");
}

#[test]
fn a_goal_may_be_written_as_a_query() {
    assert_eq!(answers("p(1).", "?- p(X).").unwrap(), ["X = 1."]);
}
