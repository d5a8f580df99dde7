//! What the slides show: a type variable for each subexpression, the equations, their solution, and the derivation.

use std::fmt;
use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, harmless};
use horntype_rules::{Alternative, Answer, Formula};
use horntype_syntax::{Source, Span, Term};
use rustc_hash::FxHashMap;

use super::table::{self, Equation, Step};
use super::{Options, Program, query};
use crate::types::TypePrinter;
use crate::{Fault, span_of};

/// The tables grow with the square of this.
const MAX_SUBEXPRESSIONS: usize = 300;
/// Longer expressions are cut short.
const EXCERPT: usize = 48;

/// It displays as text.
pub struct Explanation {
    pub(super) source: Arc<Source>,
    /// Each subexpression and parameter, with its type variable or type.
    pub(super) variables: Vec<(Span, String)>,
    /// The first holds the equations as they were generated.
    pub(super) steps: Vec<Step>,
    pub(super) derivation: Vec<Judgement>,
    pub verdict: Result<String, Box<Diagnostic>>,
}

pub(super) struct Judgement {
    pub depth: usize,
    pub environment: String,
    pub span: Span,
    pub shown_type: String,
    pub rule: &'static str,
}

pub fn explain(program: &Program, options: &Options) -> Result<Explanation, Fault> {
    if program.expression.subterms().filter(|term| !term.children().is_empty()).nth(MAX_SUBEXPRESSIONS).is_some() {
        return Err(Fault::Limit(format!("a program to explain may have {MAX_SUBEXPRESSIONS} subexpressions")));
    }
    let goal = program.goal(options);
    let query = query(&goal, options)?.derivation();
    let solved = program.solve(query, options);
    let Some(residual) = query.residual()?.pop() else {
        return Err(solved.err().unwrap_or(Fault::Limit(String::new())));
    };
    let mut printer = TypePrinter::default();
    let (variables, named) = name_variables(&residual, &program.expression, &mut printer);
    let steps = table::solve(&equations(&residual), &mut printer, named)?;
    let (verdict, derivation) = match solved {
        Ok(answer) => {
            let mut printer = TypePrinter::default();
            (Ok(printer.full(&answer.bindings[0].1)), judgements(&answer, &mut printer))
        }
        Err(Fault::Program(diagnostic)) => (Err(diagnostic), Vec::new()),
        Err(limit) => return Err(limit),
    };
    Ok(Explanation { source: Arc::clone(&program.source), variables, steps, derivation, verdict })
}

/// Numbers the subexpressions' variables in preorder, and names those of parameters after them.
fn name_variables(residual: &Alternative, program: &Term, printer: &mut TypePrinter) -> (Vec<(Span, String)>, usize) {
    // The engine keeps no spans of names, so they come from the program, in the order in which the rules bind them.
    let binders = program.subterms().flat_map(|term| match term.view() {
        Some(("proc", parts @ [_, _])) => &parts[..1],
        Some(("letrec", parts @ [_, _, _, _])) => &parts[..2],
        _ => &[],
    });
    let (mut binders, mut uses) = (binders.map(|name| name.span), FxHashMap::default());
    let (mut variables, mut count) = (Vec::new(), 0);
    for step in &residual.answer.derivation {
        match (step.goal.view(), step.goal.children().get(1).and_then(Term::as_var)) {
            (Some(("bind", [name, own, ..])), Some(variable)) => {
                let name = name.as_atom().map_or("", |name| name.as_str());
                let earlier = uses.entry(name).and_modify(|earlier| *earlier += 1).or_insert(0);
                printer.name(variable, || {
                    format!("t_{name}{}", if *earlier == 0 { String::new() } else { format!("#{}", *earlier + 1) })
                });
                variables.push((binders.next().unwrap_or_default(), own));
            }
            (Some(("type", [_, expression, own])), _) => variables.push((expression.span, own)),
            _ => {}
        }
    }
    for variable in variables.iter().filter_map(|(_, own)| own.as_var()) {
        let name = format!("t{count}");
        count += usize::from(printer.name(variable, || name));
    }
    (variables.into_iter().map(|(span, own)| (span, printer.brief(own))).collect(), count)
}

fn equations(residual: &Alternative) -> Vec<Equation> {
    let equation = |formula: &Formula| {
        let Formula::Constraint(constraint) = formula else { return None };
        let (left, right, fixed) = match constraint.goal.children() {
            [fixed, general, instance] => (instance, general, Some(fixed.clone())),
            [left, right] => (left, right, None),
            _ => return None,
        };
        Some(Equation { left: left.clone(), right: right.clone(), fixed, span: span_of(constraint) })
    };
    residual.constraints.iter().filter_map(equation).collect()
}

fn judgements(answer: &Answer, printer: &mut TypePrinter) -> Vec<Judgement> {
    // The depth, among all the engine's steps, of each judgement that is still open.
    let (mut found, mut open) = (Vec::new(), Vec::new());
    for step in &answer.derivation {
        open.retain(|&depth| depth < step.depth);
        if let Some(("type", [environment, expression, own])) = step.goal.view() {
            let mut entries = Vec::new();
            assumptions(&environment.children()[1], printer, &mut entries);
            let (environment, rule) =
                (format!("[{}]", entries.join(", ")), expression.view().map_or("", |(name, _)| name));
            found.push(Judgement {
                depth: open.len(),
                environment,
                span: expression.span,
                shown_type: printer.brief(own),
                rule,
            });
            open.push(step.depth);
        }
    }
    found
}

/// The entries of an association tree, which is balanced, so the recursion is shallow.
fn assumptions(tree: &Term, printer: &mut TypePrinter, entries: &mut Vec<String>) {
    let [name, scheme, _, left, right] = tree.children() else { return };
    assumptions(left, printer, entries);
    if let (Some(name), [fixed @ .., own]) = (name.as_atom(), scheme.children()) {
        let (shown, mut general) = (printer.brief(own), Vec::new());
        for part in own.subterms().filter(|_| !fixed.is_empty()) {
            let is_general = part.as_var().is_some_and(|variable| fixed[0].variables().all(|other| other != variable));
            general.extend(is_general.then(|| printer.brief(part)).filter(|name| !general.contains(name)));
        }
        let quantifier = if general.is_empty() { String::new() } else { format!("forall {}. ", general.join(" ")) };
        entries.push(format!("{name}: {quantifier}{shown}"));
    }
    assumptions(right, printer, entries);
}

impl Explanation {
    /// An expression on one line.
    pub(super) fn excerpt(&self, span: Span) -> String {
        let text = self.source.slice(span).split_whitespace().collect::<Vec<_>>().join(" ");
        let cut = if text.chars().count() > EXCERPT {
            text.chars().take(EXCERPT - 4).chain(" ...".chars()).collect()
        } else {
            text
        };
        harmless(&cut).to_string()
    }

    /// The line, the column and the text of an expression.
    fn placed(&self, span: Span) -> String {
        let position = self.source.position(span.start);
        format!("{:5} {}", format!("{}:{}", position.line, position.column), self.excerpt(span))
    }

    /// One page, with no outside files, that steps through the solution.
    pub fn html(&self) -> String {
        super::html::page(self)
    }
}

/// Equations with their `=` aligned.
fn aligned<'a>(rows: impl Iterator<Item = &'a [String; 2]> + Clone) -> Vec<String> {
    let width = rows.clone().map(|[left, _]| left.chars().count()).max().unwrap_or(0);
    rows.map(|[left, right]| format!("{left:width$} = {right}")).collect()
}

fn columns(out: &mut fmt::Formatter<'_>, left: &[String], gap: &str, right: &[String]) -> fmt::Result {
    let width = left.iter().map(|text| text.chars().count()).max().unwrap_or(0);
    for row in 0..left.len().max(right.len()) {
        let [left, right] = [left, right].map(|column| column.get(row).map_or("", String::as_str));
        writeln!(out, "{}", format!("  {left:width$}{gap}{right}").trim_end())?;
    }
    Ok(())
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "Type variables")?;
        let (names, parts): (Vec<_>, Vec<_>) =
            self.variables.iter().map(|(span, name)| (name.clone(), self.placed(*span))).unzip();
        columns(out, &names, "   ", &parts)?;

        let generated = &self.steps[0].equations;
        writeln!(out, "\nEquations{}", if generated.is_empty() { "\n  none" } else { "" })?;
        let origins: Vec<String> = generated.iter().map(|(_, span)| format!("from {}", self.placed(*span))).collect();
        columns(out, &aligned(generated.iter().map(|(sides, _)| sides)), "   ", &origins)?;

        for (number, step) in self.steps.iter().enumerate().skip(1) {
            writeln!(out, "\nStep {number}: {}", step.action)?;
            let titled =
                |title: &str, rows: Vec<String>| [title.to_owned()].into_iter().chain(rows).collect::<Vec<_>>();
            let equations = titled("Equations", aligned(step.equations.iter().map(|(sides, _)| sides)));
            columns(out, &equations, "  |  ", &titled("Substitution", aligned(step.substitution.iter())))?;
        }

        writeln!(out, "{}", if self.derivation.is_empty() { "" } else { "\nDerivation" })?;
        for Judgement { depth, environment, span, shown_type, rule } in &self.derivation {
            writeln!(
                out,
                "  {}{environment} |- {} : {shown_type}   ({rule})",
                "  ".repeat(*depth),
                self.excerpt(*span)
            )?;
        }
        self.verdict.as_ref().map_or(Ok(()), |found| writeln!(out, "\nType\n  {found}"))
    }
}
