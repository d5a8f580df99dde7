//! Words a lack of a value for the user.

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_program::{Clause, GoalKind, Predicate, Program};
use horntype_syntax::{Atom, Span, Term, VarId};

use super::solver::Site;

/// A call that gets unbound variables where it needs values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Finding {
    pub clause: usize,
    pub span: Span,
    pub name: Atom,
    pub arity: usize,
    /// The variables at fault, where they stand in the call, and whether each is unbound or only holds one that is.
    pub unbound: Vec<(VarId, Span, bool)>,
    pub site: Site,
    /// The call cannot succeed. Otherwise it succeeds only where it does not get to `site`.
    pub is_proof: bool,
}

impl Finding {
    /// Keeps one finding for a call, and one for a variable that several branches miss.
    pub fn add_to(self, findings: &mut Vec<Self>) {
        let shares_variable = |other: &Self| other.unbound.iter().any(|a| self.unbound.iter().any(|b| a.0 == b.0));
        let mut of_clause = findings.iter_mut().rev().take_while(|other| other.clause == self.clause);
        match of_clause.find(|other| other.span == self.span || shares_variable(other)) {
            Some(other) if self.is_proof && !other.is_proof => *other = self,
            Some(_) => {}
            None => findings.push(self),
        }
    }

    pub fn diagnostic(&self, program: &Program, predicate: &Predicate) -> Option<Diagnostic> {
        let clause = &predicate.clauses[self.clause];
        let source = &program[clause.file?].source;
        let name_of = |variable: VarId| clause.variables[variable.0 as usize];
        let mut names: Vec<Atom> = Vec::new();
        for name in self.unbound.iter().filter_map(|unbound| name_of(unbound.0)) {
            names.extend((!names.contains(&name)).then_some(name));
        }
        let first = self.unbound.iter().find(|unbound| name_of(unbound.0).is_some()).or(self.unbound.first());
        let &(variable, span, is_whole) = first?;
        let state = match &names[..] {
            [] => "this argument is unbound".to_owned(),
            [only] if is_whole => format!("`{only}` is unbound"),
            [only] => format!("`{only}` holds an unbound variable"),
            [others @ .., last] => {
                let others: Vec<String> = others.iter().map(|name| format!("`{name}`")).collect();
                format!("{} and `{last}` are unbound", others.join(", "))
            }
        };
        let callee = format!("`{}/{}`", self.name, self.arity);
        let span = if self.span.contains(span) { span } else { self.span };
        let mut diagnostic = if self.is_proof {
            let message = format!("{callee} needs a value, but {state}");
            Diagnostic::new("instantiation-error", Severity::Error, source, span, message)
        } else {
            let message = format!("{callee} may need a value, but {state}");
            Diagnostic::new("unbound-argument", Severity::Warning, source, span, message)
        };
        if let Some(file) = self.site.file.filter(|&file| (Some(file), self.site.span) != (clause.file, self.span)) {
            let label = format!("`{}/{}` needs it here", self.site.name, self.site.arity);
            diagnostic = diagnostic.related(&program[file].source, self.site.span, label);
        }
        let Some(name) = name_of(variable) else { return Some(diagnostic) };
        Some(match self.other_uses(clause, variable) {
            (Some(earlier), _) => diagnostic.related(source, earlier, format!("`{name}` is still unbound after this")),
            (None, Some(later)) => diagnostic
                .related(source, later, format!("`{name}` is next used here"))
                .help(format!("if that goal gives `{name}` its value, put it first")),
            (None, None) => diagnostic.note(format!("no goal before this one mentions `{name}`")),
        })
    }

    /// The last goal before the call that mentions the variable, and the first after it.
    fn other_uses(&self, clause: &Clause, variable: VarId) -> (Option<Span>, Option<Span>) {
        let (mut earlier, mut later, mut is_past) = (None, None, false);
        clause.body.walk(&mut |goal| {
            let mut mentions = false;
            goal.own_terms(&mut |term: &Term| mentions |= term.variables().any(|other| other == variable));
            if goal.span == self.span && matches!(goal.kind, GoalKind::Call(_)) {
                is_past = true;
            } else if mentions && !goal.span.contains(self.span) {
                if is_past { later = later.or(Some(goal.span)) } else { earlier = Some(goal.span) }
            }
        });
        (earlier, later)
    }
}
