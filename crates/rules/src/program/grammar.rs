//! Grammar rules as clauses.

use horntype_syntax::{Span, Term, TermKind, atom, deep};

use super::body::{callable, variable};

type Translation = Result<Term, (Span, &'static str)>;

/// The head and body of the clause for `head --> body`. `variables` counts the clause's variables.
pub fn translate(head: &Term, body: &Term, variables: &mut u32) -> Result<(Term, Term), (Span, &'static str)> {
    let mut grammar = Grammar { variables };
    let (start, end) = (grammar.fresh(), grammar.fresh());
    let Some((",", [head, pushback])) = head.view() else {
        return Ok((nonterminal(head, &start, &end)?, grammar.body(body, &start, &end)?));
    };
    let middle = grammar.fresh();
    let body = both(grammar.body(body, &start, &middle)?, terminals(pushback, &end, &middle)?);
    Ok((nonterminal(head, &start, &end)?, body))
}

struct Grammar<'a> {
    variables: &'a mut u32,
}

impl Grammar<'_> {
    fn fresh(&mut self) -> Term {
        *self.variables += 1;
        variable(*self.variables - 1)
    }

    fn body(&mut self, body: &Term, start: &Term, end: &Term) -> Translation {
        let spanned = |name, arguments: &[Term]| Term::compound(body.span, name, arguments.iter().cloned());
        let then_nothing = |goal: Term| both(goal, spanned(atom!("="), &[start.clone(), end.clone()]));
        deep(|| match (body.as_callable(), body.view()) {
            (Some((name, _)), Some(("," | "->" | "*->", [first, second]))) => {
                let middle = self.fresh();
                Ok(spanned(name, &[self.body(first, start, &middle)?, self.body(second, &middle, end)?]))
            }
            (_, Some((";" | "|", [first, second]))) => {
                Ok(spanned(atom!(";"), &[self.body(first, start, end)?, self.body(second, start, end)?]))
            }
            (Some((name, _)), Some(("\\+", [inner]))) => {
                let rest = self.fresh();
                Ok(then_nothing(spanned(name, &[self.body(inner, start, &rest)?])))
            }
            (_, Some(("{}", [goal]))) => Ok(then_nothing(goal.clone())),
            (_, Some(("{}", []))) => Ok(then_nothing(callable(atom!("true"), []))),
            (_, Some(("!", []))) => Ok(then_nothing(body.clone())),
            _ if body.as_var().is_some() => Ok(spanned(atom!("phrase"), &[body.clone(), start.clone(), end.clone()])),
            (_, Some(("[|]", [_, _])) | None) => terminals(body, start, end),
            _ => nonterminal(body, start, end),
        })
    }
}

fn both(first: Term, second: Term) -> Term {
    callable(atom!(","), [first, second])
}

fn nonterminal(term: &Term, start: &Term, end: &Term) -> Translation {
    let (name, arguments) = term.as_callable().ok_or((term.span, "this is not a nonterminal"))?;
    Ok(Term::compound(term.span, name, arguments.iter().chain([start, end]).cloned()))
}

fn terminals(term: &Term, start: &Term, end: &Term) -> Translation {
    let items: Vec<Term> = match &term.kind {
        TermKind::String(text) => text.chars().map(|c| Term::new(term.span, TermKind::Integer(c as i64))).collect(),
        _ => term.as_list().ok_or((term.span, "this is not a list of terminals"))?.into_iter().cloned().collect(),
    };
    let list = items.into_iter().rev().fold(end.clone(), |tail, item| Term::cons(term.span, item, tail));
    Ok(Term::compound(term.span, atom!("="), [start.clone(), list]))
}
