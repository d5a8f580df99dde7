//! The table of operators.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::{Atom, SyntaxError, Term, TermKind, atom};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OpType {
    Xfx,
    Xfy,
    Yfx,
    Fy,
    Fx,
    Xf,
    Yf,
}

impl OpType {
    pub fn from_name(name: &str) -> Option<Self> {
        Some(match name {
            "xfx" => Self::Xfx,
            "xfy" => Self::Xfy,
            "yfx" => Self::Yfx,
            "fy" => Self::Fy,
            "fx" => Self::Fx,
            "xf" => Self::Xf,
            "yf" => Self::Yf,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operator {
    pub priority: u16,
    pub kind: OpType,
}

impl Operator {
    /// The highest priority that its left operand may have.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, OpType::Yfx | OpType::Yf))
    }

    /// The highest priority that its right operand may have.
    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, OpType::Xfy | OpType::Fy))
    }
}

/// All the operators of one name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Roles {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
}

/// Cloning is cheap. The default is the table with which SWI-Prolog 9 starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operators(Arc<FxHashMap<Atom, Roles>>);

const SWI_PROLOG: &[(u16, OpType, &str)] = &[
    (1200, OpType::Xfx, ":- --> => ==>"),
    (1200, OpType::Fx, ":- ?-"),
    (1150, OpType::Fx, "discontiguous dynamic initialization meta_predicate module_transparent multifile public"),
    (1150, OpType::Fx, "table thread_initialization thread_local volatile"),
    (1105, OpType::Xfy, "|"),
    (1100, OpType::Xfy, ";"),
    (1050, OpType::Xfy, "-> *->"),
    (1000, OpType::Xfy, ","),
    (900, OpType::Fy, "\\+"),
    (800, OpType::Xfx, ":="),
    (700, OpType::Xfx, ":< < = =.. =:= =< == =@= =\\= > >:< >= @< @=< @> @>= \\= \\== \\=@= as is"),
    (600, OpType::Xfy, ":"),
    (500, OpType::Yfx, "+ - /\\ \\/"),
    (400, OpType::Yfx, "* / // << >> div mod rdiv rem xor"),
    (200, OpType::Xfx, "**"),
    (200, OpType::Xfy, "^"),
    (200, OpType::Fy, "+ - \\"),
    (100, OpType::Yfx, "."),
    (1, OpType::Fx, "$"),
];

impl Default for Operators {
    fn default() -> Self {
        static TABLE: LazyLock<Operators> = LazyLock::new(|| {
            let mut table = Operators(Arc::default());
            for &(priority, kind, names) in SWI_PROLOG {
                names.split(' ').for_each(|name| table.add(priority, kind, Atom::new(name)));
            }
            table
        });
        TABLE.clone()
    }
}

impl Operators {
    /// Priority 0 removes the operator.
    pub fn add(&mut self, priority: u16, kind: OpType, name: Atom) {
        let roles = Arc::make_mut(&mut self.0).entry(name).or_default();
        let role = match kind {
            OpType::Fy | OpType::Fx => &mut roles.prefix,
            OpType::Xfx | OpType::Xfy | OpType::Yfx => &mut roles.infix,
            OpType::Xf | OpType::Yf => &mut roles.postfix,
        };
        *role = (priority > 0).then_some(Operator { priority: priority.min(1200), kind });
    }

    /// Does what `op/3` does with these arguments. Module qualifiers are ignored.
    pub fn declare(&mut self, priority: &Term, kind: &Term, names: &Term) -> Result<(), SyntaxError> {
        let refuse = |term: &Term, message: &str| Err(*SyntaxError::at(term.span, message));
        let Some(priority @ 0..=1200) = priority.as_integer() else {
            return refuse(priority, "an operator's priority is an integer from 0 to 1200");
        };
        let Some(kind) = kind.as_atom().and_then(|name| OpType::from_name(name.as_str())) else {
            return refuse(kind, "an operator's type is one of `xfx`, `xfy`, `yfx`, `fy`, `fx`, `xf` and `yf`");
        };
        let names = unqualified(names);
        for term in names.as_list().filter(|list| !list.is_empty()).unwrap_or_else(|| vec![names]) {
            let name = match unqualified(term).kind {
                TermKind::Atom(name) => name,
                TermKind::Nil => atom!("[]"),
                _ => return refuse(term, "an operator's name is an atom"),
            };
            let is_infix = matches!(kind, OpType::Xfx | OpType::Xfy | OpType::Yfx);
            match name.as_str() {
                "," => return refuse(term, "the operator `,` cannot be changed"),
                "|" if !is_infix || (1..=1000).contains(&priority) => {
                    return refuse(term, "`|` can only be an infix operator with a priority above 1000");
                }
                _ => self.add(priority as u16, kind, name),
            }
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn roles(&self, name: Atom) -> Option<Roles> {
        self.0.get(&name).copied()
    }

    pub fn prefix(&self, name: Atom) -> Option<Operator> {
        self.roles(name)?.prefix
    }

    pub fn infix(&self, name: Atom) -> Option<Operator> {
        self.roles(name)?.infix
    }

    pub fn postfix(&self, name: Atom) -> Option<Operator> {
        self.roles(name)?.postfix
    }

    pub fn is_operator(&self, name: Atom) -> bool {
        self.roles(name).is_some_and(|roles| roles != Roles::default())
    }
}

fn unqualified(mut term: &Term) -> &Term {
    while let Some((":", [_, inner])) = term.view() {
        term = inner;
    }
    term
}
