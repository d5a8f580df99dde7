//! Operator precedence, including when an operator counts as a plain atom.

use super::{Parser, Place};
use crate::error::Parsed;
use crate::lexer::Kind;
use crate::operators::Roles;
use crate::writer::needs_quotes;
use crate::{Atom, OpType, Operator, Span, Term, TermKind, atom};

pub struct Operand {
    pub term: Term,
    /// The term's span with its parentheses.
    pub outer: Span,
    pub priority: u16,
    /// Where its principal operator stands.
    pub operator: Span,
}

impl Operand {
    fn plain(term: Term, outer: Span) -> Self {
        Self { term, outer, priority: 0, operator: outer }
    }
}

/// An operator whose term is not yet built.
pub struct Waiting {
    pub name: Atom,
    pub span: Span,
    pub operator: Operator,
    /// Where `[]` or `{}` is the operator, the list or braces that stand for it.
    block: Option<Term>,
}

/// Above every priority. Like SWI-Prolog and unlike ISO, arguments are not limited to 999.
const END: u16 = 1201;

impl Parser<'_> {
    /// Reads from the current token on, and stops at the first one that is not part of the term.
    pub(super) fn expression(&mut self, place: Place) -> Parsed<Term> {
        let base = self.waiting.len();
        let mut complete = false;
        if self.operator_here(false).is_none() {
            // Most arguments have no operator, and need no stacks.
            let (term, outer) = self.operand()?;
            self.advance(false)?;
            if self.ends(place) {
                return Ok(term);
            }
            self.operands.push(Operand::plain(term, outer));
            complete = true;
        }
        while !self.ends(place) {
            complete = self.shift(base, complete)?;
            self.advance(!complete)?;
        }
        if !complete && !self.complete_with_last_operator(base, END)? {
            return Err(self.missing_operand());
        }
        self.reduce(base, END)?;
        Ok(self.pop_operand().term)
    }

    #[inline]
    fn operand(&mut self) -> Parsed<(Term, Span)> {
        let start = self.token.span;
        Ok((self.primary()?, start.to(self.token.span)))
    }

    #[inline]
    fn ends(&self, place: Place) -> bool {
        match self.token.kind {
            Kind::Close(_) | Kind::FullStop | Kind::EndOfText | Kind::QuasiText => true,
            Kind::Comma => place != Place::Whole,
            Kind::Bar => place == Place::Element,
            _ => false,
        }
    }

    #[inline]
    fn operator_here(&self, after_operand: bool) -> Option<(Atom, Roles)> {
        let name = match self.token.kind {
            Kind::Name(_) | Kind::QuotedName(_) if !after_operand && self.bracket_follows() => return None,
            Kind::Name(name) => name,
            Kind::QuotedName(name) if needs_quotes(name.as_str()) => name,
            Kind::Comma => atom!(","),
            Kind::Bar => atom!("|"),
            Kind::Open(b'[') if after_operand => atom!("[]"),
            Kind::Open(b'{') if after_operand => atom!("{}"),
            _ => return None,
        };
        Some((name, self.operators.roles(name)?))
    }

    /// Takes the current token. `complete` says, before and after, whether what was read ends with an operand.
    fn shift(&mut self, base: usize, complete: bool) -> Parsed<bool> {
        if let Some((name, roles)) = self.operator_here(complete) {
            if let (false, Some(prefix)) = (complete, roles.prefix) {
                self.wait(name, prefix)?;
                return Ok(false);
            }
            for (role, completes) in [(roles.infix, false), (roles.postfix, true)] {
                if let Some(operator) = role
                    && (complete || self.complete_with_last_operator(base, operator.left())?)
                {
                    self.reduce(base, operator.left())?;
                    self.wait(name, operator)?;
                    if completes {
                        self.build()?;
                    }
                    return Ok(completes);
                }
            }
        }
        if complete {
            return Err(self.missing_operator());
        }
        let (term, outer) = self.operand()?;
        self.operands.push(Operand::plain(term, outer));
        Ok(true)
    }

    fn wait(&mut self, name: Atom, operator: Operator) -> Parsed<()> {
        let start = self.token.span;
        let block = if matches!(self.token.kind, Kind::Open(_)) { Some(self.primary()?) } else { None };
        let block = block.filter(|block| !block.children().is_empty());
        self.waiting.push(Waiting { name, span: start.to(self.token.span), operator, block });
        Ok(())
    }

    /// When the last operator gets no right operand, a prefix one may be an atom and an infix one may be postfix.
    fn complete_with_last_operator(&mut self, base: usize, priority: u16) -> Parsed<bool> {
        let Some(last) = self.waiting[base..].last_mut().filter(|last| last.operator.priority < priority) else {
            return Ok(false);
        };
        if matches!(last.operator.kind, OpType::Fy | OpType::Fx) {
            self.operands.push(Operand::plain(Term::new(last.span, TermKind::Atom(last.name)), last.span));
            self.waiting.pop();
            return Ok(true);
        }
        let Some(postfix) = self.operators.postfix(last.name) else { return Ok(false) };
        last.operator = postfix;
        self.build()?;
        Ok(true)
    }

    /// Builds the terms of all waiting operators of at most this priority.
    fn reduce(&mut self, base: usize, priority: u16) -> Parsed<()> {
        while self.waiting[base..].last().is_some_and(|last| last.operator.priority <= priority) {
            self.build()?;
        }
        Ok(())
    }

    fn pop_operand(&mut self) -> Operand {
        self.operands.pop().expect("operators are only built once their operands are read")
    }

    fn build(&mut self) -> Parsed<()> {
        let waiting = self.waiting.pop().expect("the caller saw a waiting operator");
        let Waiting { name, span, operator, .. } = waiting;
        let mut take = |limit: u16| match self.pop_operand() {
            operand if operand.priority > limit => Err(self.priority_clash(&waiting, &operand)),
            operand => Ok(operand),
        };
        let mut term = match operator.kind {
            OpType::Xfx | OpType::Xfy | OpType::Yfx => {
                let (right, left) = (take(operator.right())?, take(operator.left())?);
                Term::compound(left.outer.to(right.outer), name, [left.term, right.term])
            }
            kind => {
                let is_prefix = matches!(kind, OpType::Fy | OpType::Fx);
                let only = take(if is_prefix { operator.right() } else { operator.left() })?;
                Term::compound(span.to(only.outer), name, [only.term])
            }
        };
        if let Some(block) = waiting.block {
            term = Term::compound(term.span, name, std::iter::once(block).chain(term.children().iter().cloned()));
        }
        self.operands.push(Operand { outer: term.span, term, priority: operator.priority, operator: span });
        Ok(())
    }
}
