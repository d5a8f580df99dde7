//! Two arguments whose names stand the other way round in every other head and call of the predicate.

use horntype_program::{Callee, Clause, FileId, GoalKind, Origin, PredId, Program};
use horntype_syntax::{Atom, Term, atom};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::system::Home;
use crate::{Slip, SlipKind};

/// A predicate that is written more often than this is left alone, as each use is compared with each.
const MOST_USES: usize = 60;

/// A head or a call.
struct Use<'p> {
    home: Home<'p>,
    terms: &'p [Term],
    is_recursive: bool,
    names: SmallVec<[Option<&'static str>; 6]>,
}

/// The name that an argument goes by: a variable's own, or for a list that of its tail.
fn name_of(clause: &Clause, term: &Term) -> Option<&'static str> {
    let variable = term.as_cons().map_or(term, |(_, tail)| tail);
    Some(clause.variables[variable.as_var()?.0 as usize]?.as_str().trim_start_matches('_'))
}

pub(crate) fn find<'p>(program: &'p Program, file: FileId, members: &[PredId], out: &mut Vec<Slip<'p>>) {
    let mut uses: FxHashMap<(Atom, usize), Vec<Use<'p>>> = FxHashMap::default();
    let mut note = |home: Home<'p>, name: Atom, terms: &'p [Term]| {
        let names: SmallVec<_> = terms.iter().map(|term| name_of(home.clause, term)).collect();
        if names.iter().any(Option::is_some) && name.as_str().starts_with(char::is_alphabetic) && terms.len() > 1 {
            let is_recursive = name == program[home.predicate].name && !std::ptr::eq(terms, &home.clause.head[..]);
            uses.entry((name, terms.len())).or_default().push(Use { home, terms, is_recursive, names });
        }
    };
    for &predicate in members {
        for clause in program[predicate].clauses.iter().filter(|clause| clause.file == Some(file)) {
            let home = Home { predicate, clause };
            if program[predicate].origin == Origin::Source {
                note(home, program[predicate].name, &clause.head);
            }
            clause.body.walk(&mut |goal| match &goal.kind {
                GoalKind::Call(call) if !goal.generated && is_directed(program, call.callee) => {
                    note(home, call.name, &call.args)
                }
                _ => {}
            });
        }
    }
    let mut found: Vec<Slip<'p>> = Vec::new();
    for (&(name, _), all) in uses.iter().filter(|(_, all)| (3..=MOST_USES).contains(&all.len())) {
        found.extend(all.iter().filter_map(|one| swapped(name, one, all)));
    }
    for name in [atom!("member"), atom!("memberchk")] {
        found.extend(uses.get(&(name, 2)).into_iter().flatten().filter_map(|one| list_before_item(name, one)));
    }
    found.sort_by_key(|slip| slip.clause.span);
    out.extend(found);
}

/// As in `member(Xs, X)`.
fn list_before_item<'p>(name: Atom, one: &Use<'p>) -> Option<Slip<'p>> {
    let [first, second] = one.terms else { return None };
    let (singular, item) = (one.names[0]?.strip_suffix('s')?, one.names[1]?);
    let is_slip = first.as_var().and(second.as_var()).is_some()
        && singular.starts_with(item)
        && !item.is_empty()
        && !item.ends_with('s');
    is_slip.then(|| one.home.slip(SlipKind::Swapped { name, first, second }, None))
}

/// Many built-ins run both ways, or treat their arguments alike.
fn is_directed(program: &Program, callee: Callee) -> bool {
    match callee {
        Callee::Defined(id) => program[id].origin == Origin::Source,
        Callee::Builtin(signature) => matches!(
            signature.name.as_str(),
            "arg"
                | "functor"
                | "member"
                | "memberchk"
                | "length"
                | "nth0"
                | "nth1"
                | "atom_length"
                | "atom_codes"
                | "atom_chars"
                | "atom_string"
                | "number_codes"
                | "string_codes"
                | "string_chars"
                | "get_assoc"
                | "get_dict"
        ),
        Callee::Unknown | Callee::Undefined => true,
    }
}

fn swapped<'p>(name: Atom, one: &Use<'p>, all: &[Use<'p>]) -> Option<Slip<'p>> {
    let others = || all.iter().filter(|other| !std::ptr::eq(*other, one));
    (1..one.names.len()).find_map(|right| {
        let left = right - 1;
        let (first, second) = (&one.terms[left], &one.terms[right]);
        let seen_at =
            |name: Option<&str>, at: usize| others().filter(|other| name.is_some() && other.names[at] == name).count();
        let [first_name, second_name] = [one.names[left], one.names[right]];
        let stem = |name: Option<&'static str>| name.map(|it| it.trim_end_matches(|last: char| last.is_ascii_digit()));
        if stem(first_name) == stem(second_name) || seen_at(first_name, left) + seen_at(second_name, right) > 0 {
            return None;
        }
        let votes = [(first_name, seen_at(first_name, right)), (second_name, seen_at(second_name, left))];
        // A single letter is a name by chance.
        let weight = |&(name, count): &(Option<&'static str>, usize)| {
            if stem(name).is_some_and(|it| it.len() > 1) { count } else { 0 }
        };
        // Code exchanges roles on purpose where names are like `Ka` and `Kb`, or where a recursion permutes its arguments.
        let are_twins = first_name.zip(second_name).is_some_and(|(one, other)| {
            one.len() == other.len()
                && one.bytes().zip(other.bytes()).filter(|(left, right)| left != right).count() == 1
        });
        // `arg/3` takes terms apart at every level, so one clause's part is another's whole.
        let has_votes = votes.iter().all(|vote| if name == atom!("arg") { weight(vote) > 0 } else { vote.1 > 0 })
            && votes.iter().map(weight).sum::<usize>() >= 3;
        let is_own_argument = |term: &Term| {
            one.home.clause.head.iter().any(|arg| arg.as_var().is_some() && arg.as_var() == term.as_var())
        };
        let is_permutation = one.is_recursive && is_own_argument(first) && is_own_argument(second);
        let is_slip = has_votes && !are_twins && !is_permutation && first.span.end <= second.span.start;
        let model = others().find(|other| other.names[right] == first_name || other.names[left] == second_name)?;
        let evidence = model.terms[left].span.to(model.terms[right].span);
        is_slip.then(|| one.home.slip(SlipKind::Swapped { name, first, second }, Some(evidence)))
    })
}
