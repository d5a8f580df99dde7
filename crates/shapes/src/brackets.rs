//! `[X]` for `X`, and `[H,T]` for `[H|T]`.

use horntype_program::{Callee, Clause, GoalKind, Program};
use horntype_syntax::{Term, TermKind};

use crate::SlipKind;
use crate::file::Candidate;
use crate::fit::Fit;
use crate::sorts::{Key, Sorts};
use crate::system::{Bracket, System};

pub(crate) fn find<'p>(program: &Program, system: &System<'p>, solved: &Sorts, out: &mut Vec<Candidate<'p>>) {
    let mut rest = Sorts::default();
    for bracket in &system.brackets {
        if !bracket.alone && lacks_rest(program, bracket) {
            let slip = bracket.home.slip(SlipKind::CommaForBar { list: bracket.term }, None);
            out.push(Candidate { slip, oddity: solved.find(bracket.place), support: [Fit::Similar; 2] });
        }
        if !solved.is_odd(bracket.place) || !system.may_retry() {
            continue;
        }
        system.solve(&[bracket.equation], &mut rest);
        let is_loose =
            rest.is_generic(bracket.last) || rest.is_generic(bracket.place) || rest.is_self_nested(bracket.place);
        if is_loose && !is_passed_round(bracket) {
            continue;
        }
        let mended = rest.fit(bracket.place, bracket.last);
        let (is_slip, kind) = match bracket.alone {
            true => (is_extra(program, bracket, &rest, mended), SlipKind::ExtraBrackets { list: bracket.term }),
            false => (is_tail(bracket, &rest, mended), SlipKind::CommaForBar { list: bracket.term }),
        };
        if is_slip {
            let evidence = rest.evidence(bracket.place).filter(|&span| !bracket.term.span.contains(span));
            let oddity = solved.items(bracket.place).unwrap_or(bracket.place);
            out.push(Candidate { slip: bracket.home.slip(kind, evidence), oddity, support: [mended; 2] });
        }
    }
}

fn is_extra(program: &Program, bracket: &Bracket<'_>, rest: &Sorts, mended: Fit) -> bool {
    let as_written = rest.fit(bracket.place, bracket.written);
    let is_better = mended == Fit::Same || mended >= Fit::Similar && as_written == Fit::Clash;
    let takes_both = rest.is_mixed(bracket.place) && rest.items(bracket.place).is_some();
    is_better && !takes_both && !wraps_what_is_no_list(program, bracket)
}

fn is_tail(bracket: &Bracket<'_>, rest: &Sorts, mended: Fit) -> bool {
    let is_walked = rest.form(bracket.place, Key::List).is_some_and(|list| list.witness.walked);
    let is_no_item = rest.items(bracket.place).is_some_and(|items| rest.fit(items, bracket.last) == Fit::Clash);
    rest.find(bracket.place) == rest.find(bracket.last) || is_walked && is_no_item && mended >= Fit::Similar
}

/// The idiom of a last clause that makes a list of an argument after earlier ones have taken all lists.
fn wraps_what_is_no_list(program: &Program, bracket: &Bracket<'_>) -> bool {
    let clause = bracket.home.clause;
    let Some(at) = clause.head.iter().position(|arg| arg.as_var() == bracket.variable.as_var()) else { return false };
    let takes_all = |arg: &Term| arg.as_var().is_some() || arg.span.contains(bracket.term.span);
    let is_list = |arg: &Term| arg.as_cons().is_some() || matches!(arg.kind, TermKind::Nil);
    let mut earlier = program[bracket.home.predicate].clauses.iter().take_while(|it| !std::ptr::eq(*it, clause));
    let only_wraps = clause.body.parts().is_empty() && !matches!(clause.body.kind, GoalKind::Call(_));
    clause.head.iter().all(takes_all) && (only_wraps || earlier.any(|other| is_list(&other.head[at])))
}

/// Whether the variable goes from the head to the same argument of a recursive call, with the brackets on one side, and
/// no other goal looks at it.
fn is_passed_round(bracket: &Bracket<'_>) -> bool {
    let (clause, variable) = (bracket.home.clause, bracket.variable.as_var());
    let is_pair = |one: &Term, other: &Term| std::ptr::eq(one, bracket.term) && other.as_var() == variable;
    let (mut is_passed, mut is_inspected) = (false, false);
    clause.body.walk(&mut |goal| match &goal.kind {
        GoalKind::Call(call) if call.callee == Callee::Defined(bracket.home.predicate) => {
            is_passed |= call.args.iter().zip(&clause.head).any(|(arg, own)| is_pair(arg, own) || is_pair(own, arg));
        }
        _ => goal.own_terms(&mut |term| is_inspected |= term.as_var() == variable),
    });
    is_passed && !is_inspected
}

/// A head such as `[X,_]` as the only way out of a walk along a list, which can then end only near the list's end.
fn lacks_rest(program: &Program, bracket: &Bracket<'_>) -> bool {
    let (predicate, clause) = (&program[bracket.home.predicate], bracket.home.clause);
    let is_anonymous = bracket.variable.as_var().is_some_and(|var| clause.variables[var.0 as usize].is_none());
    let Some(at) = clause.head.iter().position(|arg| std::ptr::eq(arg, bracket.term)).filter(|_| is_anonymous) else {
        return false;
    };
    let skips_any_item = |other: &Clause| {
        let Some((item, tail)) = other.head[at].as_cons() else { return false };
        let mut recurses = false;
        other.body.walk(&mut |goal| {
            recurses |= matches!(&goal.kind, GoalKind::Call(call)
                if call.callee == Callee::Defined(bracket.home.predicate) && call.args[at].as_var() == tail.as_var());
        });
        recurses
            && tail.as_var().is_some()
            && item.as_var().is_some_and(|var| other.variables[var.0 as usize].is_none())
    };
    // The last item but one is a classic exercise.
    let name = predicate.name.as_str().to_lowercase();
    predicate.clauses.len() <= 4
        && !["last", "penult", "end"].iter().any(|word| name.contains(word))
        && predicate.clauses.iter().any(skips_any_item)
}
