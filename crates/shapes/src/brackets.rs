//! `[X]` for `X`, and `[H,T]` for `[H|T]`.

use horntype_program::Program;
use horntype_syntax::{Term, TermKind};

use crate::SlipKind;
use crate::file::Candidate;
use crate::fit::Fit;
use crate::sorts::{Key, Sorts};
use crate::system::{Bracket, System};

pub(crate) fn find<'p>(program: &Program, system: &System<'p>, solved: &Sorts, out: &mut Vec<Candidate<'p>>) {
    let mut rest = Sorts::default();
    for bracket in system.brackets.iter().filter(|it| solved.is_odd(it.place)) {
        if !system.may_retry() {
            return;
        }
        system.solve(&[bracket.equation], &mut rest);
        if rest.is_generic(bracket.last) || rest.is_generic(bracket.place) || rest.is_self_nested(bracket.place) {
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
    is_better && !rest.is_mixed(bracket.place) && !wraps_what_is_no_list(program, bracket)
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
    clause.head.iter().all(takes_all) && earlier.any(|other| is_list(&other.head[at]))
}
