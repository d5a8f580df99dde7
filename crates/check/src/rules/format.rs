//! `format-mismatch` and `suspicious-format`: a template that does not fit its arguments.

use horntype_diagnostics::{Severity, counted};
use horntype_program::{Call, Callee, Clause, Goal, GoalKind, PredId};
use horntype_success::{Slot, TemplateError, literal_text, template_slots};
use horntype_syntax::{Term, TermKind, deep};
use horntype_types::Ty;

use crate::context::Context;
use crate::mismatch::Mismatch;
use crate::probe::clause_types;

/// The longest chain of wrappers that is followed.
const MOST_WRAPPERS: u32 = 3;

/// Where a predicate takes its template, and the arguments for it.
type Positions = (usize, Option<usize>);

struct Usage<'p> {
    clause: &'p Clause,
    template: &'p Term,
    arguments: Option<&'p Term>,
    /// The goal formats whenever it runs, and nothing catches its error.
    is_certain: bool,
}

pub(super) fn check(context: &mut Context<'_>, id: PredId) {
    for clause in &context.program[id].clauses {
        if context.is_reportable(id, clause) {
            visit(context, id, clause, &clause.body, false);
        }
    }
}

fn visit<'p>(context: &mut Context<'p>, id: PredId, clause: &'p Clause, goal: &'p Goal, caught: bool) {
    match &goal.kind {
        GoalKind::Call(call) if call.args.iter().any(is_text) => {
            if let Some((template, arguments)) = positions(context, call, MOST_WRAPPERS) {
                let is_format = matches!(call.callee, Callee::Builtin(_)) && call.name.as_str() == "format";
                let (template, arguments) = (&call.args[template], arguments.map(|at| &call.args[at]));
                if !(is_format && caught) {
                    examine(context, &Usage { clause, template, arguments, is_certain: is_format });
                }
            }
        }
        GoalKind::Unify(_, lines) if context.program[id].grammar => {
            for line in lines.list_prefix().0 {
                if let Some(("-", [template, arguments])) = line.view()
                    && literal_text(template).is_some_and(|text| text.contains('~'))
                {
                    examine(context, &Usage { clause, template, arguments: Some(arguments), is_certain: false });
                }
            }
        }
        _ => {}
    }
    if let GoalKind::Call(call) = &goal.kind
        && let ("print_message", [_, message]) = (call.name.as_str(), &call.args[..])
        && let Some(("format", [template, arguments])) = message.view()
    {
        examine(context, &Usage { clause, template, arguments: Some(arguments), is_certain: false });
    }
    for (at, part) in goal.parts().iter().enumerate() {
        let caught = caught || at == 0 && matches!(goal.kind, GoalKind::Catch { .. });
        deep(|| visit(context, id, clause, part, caught));
    }
}

fn is_text(term: &Term) -> bool {
    matches!(term.kind, TermKind::Atom(_) | TermKind::String(_))
        || term.as_cons().is_some_and(|(head, _)| head.as_var().is_none())
}

fn positions(context: &mut Context<'_>, call: &Call, wrappers: u32) -> Option<Positions> {
    match (call.callee, call.name.as_str(), call.args.len()) {
        (Callee::Builtin(_), "format", 1) => Some((0, None)),
        (Callee::Builtin(_), "format", count) | (_, "debug" | "ansi_format", count @ 3)
            if !matches!(call.callee, Callee::Defined(_)) =>
        {
            Some((count - 2, Some(count - 1)))
        }
        (Callee::Defined(callee), ..) if wrappers > 0 => wrapped(context, callee, wrappers - 1),
        _ => None,
    }
}

/// The positions of a predicate that hands two of its arguments, as they are, to one that formats.
fn wrapped(context: &mut Context<'_>, id: PredId, wrappers: u32) -> Option<Positions> {
    const MOST_CLAUSES: usize = 4;
    let clauses = Some(&context.program[id].clauses).filter(|clauses| clauses.len() <= MOST_CLAUSES)?;
    context.consulted.push(id);
    let mut found = None;
    for clause in clauses {
        let position =
            |term: &Term| clause.head.iter().position(|arg| arg.as_var().is_some() && arg.as_var() == term.as_var());
        clause.body.walk(&mut |goal| {
            if let GoalKind::Call(call) = &goal.kind
                && found.is_none()
                && call.args.windows(2).any(|pair| pair.iter().all(|arg| position(arg).is_some()))
                && let Some((template, Some(arguments))) = positions(context, call, wrappers)
            {
                found = position(&call.args[template]).zip(position(&call.args[arguments]));
            }
        });
    }
    found.map(|(template, arguments)| (template, Some(arguments)))
}

fn examine<'p>(context: &mut Context<'p>, usage: &Usage<'p>) {
    let Usage { clause, template, is_certain, .. } = *usage;
    let Some(text) = literal_text(template) else { return };
    let (rule, severity) =
        if is_certain { ("format-mismatch", Severity::Error) } else { ("suspicious-format", Severity::Warning) };
    let slots = match template_slots(&text) {
        Ok(slots) => slots,
        Err(TemplateError::Unfinished) => {
            let found = context.diagnostic(
                rule,
                severity,
                clause,
                template.span,
                "this template ends in the middle of a directive",
            );
            return context.report(found.help("write `~~` for a tilde"));
        }
        Err(TemplateError::Unknown(_)) if context.source(clause).text().contains("format_predicate") => return,
        Err(TemplateError::Unknown(letter)) => {
            let message = format!("`~{}` is no built-in directive", letter.escape_debug());
            return context.report(
                context.warning("suspicious-format", clause, template.span, message).help("write `~~` for a tilde"),
            );
        }
    };
    let given = match usage.arguments {
        None => Vec::new(),
        Some(term) if term.as_var().is_some() || matches!(term.view(), Some((":", _))) => return,
        Some(term) if term.list_prefix().1.as_var().is_some() => return,
        Some(term) => term.as_list().unwrap_or_else(|| vec![term]),
    };
    if given.len() != slots.len() {
        let message = format!("this template takes {}, but gets {}", counted(slots.len(), "argument"), given.len());
        context.report(match given.len() > slots.len() && has_printf_directive(&text) {
            true => context
                .warning("suspicious-format", clause, template.span, message)
                .note("only GNU Prolog knows `%` directives"),
            false => context.diagnostic(rule, severity, clause, template.span, message),
        });
    } else if !is_certain || usage.arguments.is_some_and(|term| term.as_list().is_none()) {
        // The success types see to a list that goes straight to `format`.
        check_types(context, clause, &slots, &given);
    }
}

fn has_printf_directive(template: &str) -> bool {
    let is_width = |next: char| next.is_ascii_digit() || matches!(next, '-' | '.' | '*');
    template
        .split('%')
        .skip(1)
        .any(|rest| rest.trim_start_matches(is_width).starts_with(['d', 's', 'f', 'c', 'g', 'x']))
}

fn check_types<'p>(context: &mut Context<'p>, clause: &'p Clause, slots: &[Slot], given: &[&'p Term]) {
    if slots.iter().all(|slot| slot.accepts() == Ty::ANY) {
        return;
    }
    let types = clause_types(context.success, clause);
    for (slot, &term) in slots.iter().zip(given) {
        let found =
            if term.as_var().is_some() { types.get(&term.span).copied().unwrap_or(Ty::ANY) } else { Ty::of_term(term) };
        if !found.overlaps(slot.accepts()) {
            let label = Mismatch::new(0, term, found, slot.accepts()).label(context, clause);
            let message = format!("`~{}` cannot print this", slot.letter);
            context.report(context.warning("suspicious-format", clause, term.span, message).label(label));
        }
    }
}
