//! Terms as they stand in the source.

use std::ops::Deref;
use std::sync::Arc;

use num_bigint::BigInt;

use crate::{Atom, Span, atom, deep};

/// A variable of one clause. They are numbered from 0, and each `_` has a number of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub u32);

/// A term and where it was written. Cloning is cheap. Equal terms have equal spans too.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub span: Span,
    pub kind: TermKind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TermKind {
    Var(VarId),
    Atom(Atom),
    /// `[]`, which in SWI-Prolog is not the atom `'[]'`.
    Nil,
    Integer(i64),
    /// An integer that does not fit [`TermKind::Integer`].
    BigInteger(Arc<BigInt>),
    /// Numerator and denominator in lowest terms, the latter above 1.
    Rational(Arc<(BigInt, BigInt)>),
    Float(f64),
    String(Arc<str>),
    /// A list cell is `'[|]'(Head, Tail)`; `f()` has no arguments.
    Compound(Atom, Args),
    /// The tag, then each key followed by its value.
    Dict(Args),
}

/// Shared arguments, which are dropped without overflowing the stack.
#[derive(Clone, Debug)]
pub struct Args(Arc<[Term]>);

impl Deref for Args {
    type Target = [Term];

    #[inline]
    fn deref(&self) -> &[Term] {
        &self.0
    }
}

impl PartialEq for Args {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || deep(|| self.0 == other.0)
    }
}

impl FromIterator<Term> for Args {
    fn from_iter<I: IntoIterator<Item = Term>>(terms: I) -> Self {
        Self(terms.into_iter().collect())
    }
}

impl Drop for Args {
    fn drop(&mut self) {
        for term in Arc::get_mut(&mut self.0).into_iter().flatten() {
            if matches!(term.kind, TermKind::Compound(..) | TermKind::Dict(_)) {
                deep(|| term.kind = TermKind::Nil);
            }
        }
    }
}

impl Term {
    #[inline]
    pub fn new(span: Span, kind: TermKind) -> Self {
        Self { span, kind }
    }

    pub fn compound(span: Span, name: Atom, args: impl IntoIterator<Item = Term>) -> Self {
        Self::new(span, TermKind::Compound(name, args.into_iter().collect()))
    }

    pub fn cons(span: Span, head: Term, tail: Term) -> Self {
        Self::compound(span, atom!("[|]"), [head, tail])
    }

    #[inline]
    pub fn as_var(&self) -> Option<VarId> {
        if let TermKind::Var(var) = self.kind { Some(var) } else { None }
    }

    #[inline]
    pub fn as_atom(&self) -> Option<Atom> {
        if let TermKind::Atom(name) = self.kind { Some(name) } else { None }
    }

    #[inline]
    pub fn as_integer(&self) -> Option<i64> {
        if let TermKind::Integer(value) = self.kind { Some(value) } else { None }
    }

    /// The name and arguments of an atom or a compound.
    #[inline]
    pub fn as_callable(&self) -> Option<(Atom, &[Term])> {
        match &self.kind {
            TermKind::Atom(name) => Some((*name, &[])),
            TermKind::Compound(name, args) => Some((*name, args)),
            _ => None,
        }
    }

    /// [`Term::as_callable`] for use in patterns: `Some((":-", [head, body]))`.
    #[inline]
    pub fn view(&self) -> Option<(&'static str, &[Term])> {
        self.as_callable().map(|(name, args)| (name.as_str(), args))
    }

    #[inline]
    pub fn as_cons(&self) -> Option<(&Term, &Term)> {
        match self.view() {
            Some(("[|]", [head, tail])) => Some((head, tail)),
            _ => None,
        }
    }

    /// The elements of the leading list cells, and what follows them.
    pub fn list_prefix(&self) -> (Vec<&Term>, &Term) {
        let (mut items, mut rest) = (Vec::new(), self);
        while let Some((head, tail)) = rest.as_cons() {
            items.push(head);
            rest = tail;
        }
        (items, rest)
    }

    /// The elements of a proper list.
    pub fn as_list(&self) -> Option<Vec<&Term>> {
        let (items, rest) = self.list_prefix();
        matches!(rest.kind, TermKind::Nil).then_some(items)
    }

    /// The arguments of a compound or the parts of a dict.
    #[inline]
    pub fn children(&self) -> &[Term] {
        match &self.kind {
            TermKind::Compound(_, args) | TermKind::Dict(args) => args,
            _ => &[],
        }
    }

    /// This term and all its subterms, left to right.
    #[inline]
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let (mut next, mut later) = (std::slice::from_ref(self), smallvec::SmallVec::<[&[Term]; 8]>::new());
        std::iter::from_fn(move || {
            let (term, siblings) = if next.is_empty() { later.pop()? } else { next }.split_first()?;
            next = term.children();
            if next.is_empty() {
                next = siblings;
            } else if !siblings.is_empty() {
                later.push(siblings);
            }
            Some(term)
        })
    }

    /// Each occurrence of a variable, left to right.
    #[inline]
    pub fn variables(&self) -> impl Iterator<Item = VarId> {
        self.subterms().filter_map(Term::as_var)
    }
}
