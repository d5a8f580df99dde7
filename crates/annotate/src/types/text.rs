//! Reads the types of an entry goal, and writes visible types.

use horntype_signatures::{NotationError, Primitive};
use horntype_syntax::{Term, TermKind, deep, quote_atom};
use horntype_types::Kinds;

use super::naming::GREATEST_DEPTH;
use super::{Node, Parts, Scope, Type, Types};

/// The names of some kinds, the widest first, that together are `kinds`.
pub(super) fn words_of(kinds: Kinds) -> Vec<(Kinds, &'static str)> {
    let wide = [
        (Kinds::ANY, "any"),
        (Kinds::NONVAR, "nonvar"),
        (Kinds::ATOMIC, "atomic"),
        (Kinds::ATOM | Kinds::BLOB | Kinds::NIL | Kinds::COMPOUND | Kinds::DICT, "callable"),
        (Kinds::NUMBER, "number"),
        (Kinds::INTEGER | Kinds::FRACTION, "rational"),
    ];
    let single = Primitive::ALL.into_iter().map(|kind| (kind.into(), kind.name())).chain([(Kinds::NIL, "[]")]);
    let (mut words, mut left) = (Vec::new(), kinds);
    for (own, word) in wide.into_iter().chain(single).filter(|(own, _)| kinds.contains(*own)) {
        if left.overlaps(own) {
            left = left.without(own);
            words.push((own, word));
        }
    }
    if words.is_empty() { vec![(Kinds::NONE, "none")] } else { words }
}

impl Types<'_> {
    /// The visible type that a term names. A variable is `any`, and a number, string or list stands for its type.
    pub fn read(&mut self, term: &Term) -> Result<Type, NotationError> {
        let written = self.read_exactly(term)?;
        let visible = self.approximate(written);
        Ok(self.cut(visible, GREATEST_DEPTH))
    }

    fn read_exactly(&mut self, term: &Term) -> Result<Type, NotationError> {
        let Some((name, args)) = term.as_callable() else {
            return Ok(if matches!(term.kind, TermKind::Var(_)) { Type::ANY } else { self.constant(term) });
        };
        let is_syntax = matches!((name.as_str(), args.len()), ("any" | "none", 0) | ("or" | "and" | "[|]" | "-", 2));
        let primitive = Primitive::ALL.into_iter().find(|kind| args.is_empty() && kind.name() == name.as_str());
        if !is_syntax && primitive.is_none() && self.declared.get(name, args.len()).is_none() {
            return Err(NotationError { span: term.span, message: self.declared.undefined(name, args.len()) });
        }
        let parts: Parts = deep(|| args.iter().map(|arg| self.read_exactly(arg)).collect::<Result<_, _>>())?;
        Ok(match (name.as_str(), primitive) {
            (_, Some(kind)) => self.kinds(kind.into()),
            _ if !is_syntax => self.named(Scope::Declarations, name, parts),
            ("any", _) => Type::ANY,
            ("none", _) => Type::NONE,
            ("or", _) => self.or(parts),
            ("and", _) => self.and(parts),
            _ => self.construct(name, parts),
        })
    }

    /// The type with `any` for each closure, whose stand-in is no term of the user's.
    pub fn without_carriers(&mut self, ty: Type) -> Type {
        match self.node(ty) {
            Node::Compound(..) => Type::ANY,
            _ if self.carriers.is_empty() => ty,
            _ => {
                let inside = self.map_parts(ty, Self::without_carriers);
                if inside == ty { ty } else { self.normal(inside) }
            }
        }
    }

    pub fn show(&self, ty: Type) -> String {
        self.operands(ty).join(" or ")
    }

    /// The alternatives, in alphabetical order.
    fn operands(&self, ty: Type) -> Vec<String> {
        let mut texts: Vec<String> = match self.node(ty) {
            Node::Kinds(kinds) => words_of(*kinds).into_iter().map(|(_, word)| word.into()).collect(),
            Node::Or(parts) => parts.iter().flat_map(|&part| self.operands(part)).collect(),
            Node::And(parts) => {
                let operand = |&part: &Type| match &self.operands(part)[..] {
                    [only] => only.clone(),
                    several => format!("({})", several.join(" or ")),
                };
                let mut operands: Vec<String> = parts.iter().map(operand).collect();
                operands.sort();
                vec![operands.join(" and ")]
            }
            Node::Named(number, args) => {
                let name = quote_atom(self.definition(*number).name.as_str());
                let args: Vec<String> = args.iter().map(|&arg| self.show(arg)).collect();
                vec![if args.is_empty() { name.into() } else { format!("{name}({})", args.join(", ")) }]
            }
            Node::Constant(_) | Node::Compound(..) | Node::Parameter(_) => vec!["any".into()],
        };
        texts.sort();
        texts
    }
}
