//! Two arguments in each other's places.

use horntype_syntax::Term;

use crate::SlipKind;
use crate::file::Candidate;
use crate::fit::Fit;
use crate::sorts::Sorts;
use crate::system::{Application, System};

pub(crate) fn find<'p>(system: &System<'p>, solved: &Sorts, out: &mut Vec<Candidate<'p>>) {
    let mut rest = Sorts::default();
    for application in &system.applications {
        let is_odd = |at: usize| {
            let sort = system.equations[application.first + at].0;
            !solved.is_generic(sort) && solved.is_odd(sort)
        };
        let place = |at: usize| system.equations[application.first + at].1;
        let is_suspect =
            |&left: &usize| is_odd(left) || is_odd(left + 1) || solved.share_name(place(left), place(left + 1));
        for left in (0..application.terms.len() - 1).filter(is_suspect) {
            if application.terms[left..=left + 1].iter().all(|term| term.as_atom().is_some()) {
                continue;
            }
            if !system.may_retry() {
                return;
            }
            out.extend(try_swap(system, application, left, solved, &mut rest));
        }
    }
}

fn try_swap<'p>(
    system: &System<'p>,
    application: &Application<'p>,
    left: usize,
    solved: &Sorts,
    rest: &mut Sorts,
) -> Option<Candidate<'p>> {
    let (first, second) = (&application.terms[left], &application.terms[left + 1]);
    let name = |term: &Term| application.home.clause.variables[term.as_var()?.0 as usize];
    // Whoever writes `_Width` has looked at what stands there.
    let is_set_aside =
        |term: &Term| name(term).is_some_and(|name| name.as_str().starts_with('_') && name.as_str().len() > 3);
    if first.span.end > second.span.start || is_set_aside(first) || is_set_aside(second) {
        return None;
    }
    let equation = application.first + left;
    system.solve(&[equation, equation + 1], rest);
    let [(one, its_place), (other, others_place)] = [system.equations[equation], system.equations[equation + 1]];
    let as_written = [rest.fit(one, its_place), rest.fit(other, others_place)];
    let mut swapped = [rest.fit(one, others_place), rest.fit(other, its_place)];
    swapped.sort_unstable();
    let worst = as_written[0].min(as_written[1]);
    let is_better = as_written.iter().all(|&fit| fit <= Fit::Unknown)
        && match worst {
            Fit::Clash => {
                swapped[0] >= Fit::Unknown && swapped[1] == Fit::Same
                    || swapped[0] >= Fit::Similar && swapped[1] >= Fit::Agree
                    || as_written == [Fit::Clash; 2] && swapped[0] >= Fit::Similar
            }
            _ => worst == Fit::Differ && swapped[0] >= Fit::Agree && rest.fit(its_place, others_place) <= Fit::Differ,
        };
    let are_plain = [one, other, its_place, others_place].iter().all(|&sort| !rest.is_odd(sort));
    let clashing = if as_written[0] == Fit::Clash { its_place } else { others_place };
    let kind = SlipKind::Swapped { name: application.name, first, second };
    let slip = application.home.slip(kind, rest.evidence(clashing));
    (is_better && are_plain).then(|| Candidate { slip, oddity: solved.find(clashing), support: swapped })
}
