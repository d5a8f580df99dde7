//! The abstract values. Every term without variables has exactly one, and `any` is that of a term of no other type.

use horntype_signatures::Declared;
use horntype_syntax::{Atom, quote_atom};

use crate::Error;
use crate::incarnations::Incarnations;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DomainKind {
    Ground,
    /// Types without parameters.
    Mono,
    /// Types with parameters, of which this many levels are told apart.
    Poly {
        depth: usize,
    },
}

pub(crate) type ClassId = u8;

/// A set of classes, and perhaps `bot`.
pub(crate) type Mask = u64;

pub(crate) const ANY: ClassId = 0;
pub(crate) const GROUND: ClassId = 1;
pub(crate) const BOT: Mask = 1 << 63;
/// The most values that are ever listed.
const MOST_VALUES: usize = 5_000;

/// The terms that belong to these types and to no other. Only types that overlap share a class.
#[derive(Debug)]
pub(crate) struct Class {
    /// Each with the number of its parameters. Those of the class are all of them, in a row.
    pub types: Vec<(Atom, usize)>,
    /// How many of `types`, from the first, it takes to name it.
    pub named: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Type {
    Var(u32),
    /// The type of the elements of an empty list.
    Bot,
    Class(ClassId, Vec<Type>),
    /// What lies below the depth bound.
    Forgotten,
}

pub struct Domain {
    pub(crate) kind: DomainKind,
    pub(crate) classes: Vec<Class>,
    pub(crate) incarnations: Incarnations,
}

impl Domain {
    /// The domain of integers, lists and the declared types.
    pub fn new(kind: DomainKind, declared: &Declared) -> Result<Self, Error> {
        let (classes, incarnations) = match kind {
            DomainKind::Ground => {
                let class = |types: Vec<_>| Class { named: types.len(), types };
                (vec![class(vec![]), class(vec![(Atom::new("ground"), 0)])], Incarnations::default())
            }
            _ => Incarnations::derive(declared, kind != DomainKind::Mono)?,
        };
        Ok(Self { kind, classes, incarnations })
    }

    pub(crate) fn is_polymorphic(&self) -> bool {
        matches!(self.kind, DomainKind::Poly { .. })
    }

    pub(crate) fn depth(&self) -> usize {
        if let DomainKind::Poly { depth } = self.kind { depth } else { 1 }
    }

    pub(crate) fn arity(&self, class: ClassId) -> usize {
        self.classes[class as usize].arity()
    }

    pub(crate) fn everything(&self) -> Mask {
        everything(self.classes.len(), self.is_polymorphic())
    }

    /// Every value down to the depth bound, in order.
    pub(crate) fn values(&self) -> Result<Vec<Type>, Error> {
        let mut below = vec![Type::Forgotten];
        for _ in 0..self.depth() {
            let mut values: Vec<Type> = self.is_polymorphic().then_some(Type::Bot).into_iter().collect();
            for class in members(self.everything()) {
                let mut rows = vec![Vec::new()];
                for _ in 0..self.arity(class) {
                    if values.len() + rows.len() * below.len() > MOST_VALUES {
                        return Err(Error::TooManyValues);
                    }
                    let longer = |row: &Vec<Type>, next: &Type| [row, std::slice::from_ref(next)].concat();
                    rows = rows.iter().flat_map(|row| below.iter().map(move |next| longer(row, next))).collect();
                }
                values.extend(rows.into_iter().map(|parameters| Type::Class(class, parameters)));
            }
            below = values;
        }
        Ok(below)
    }

    pub(crate) fn show(&self, ty: &Type, variable: &impl Fn(u32) -> String) -> String {
        let (class, mut parameters) = match ty {
            Type::Var(number) => return variable(*number),
            Type::Bot => return "bot".into(),
            Type::Forgotten => return "_".into(),
            Type::Class(ANY, _) => return "any".into(),
            Type::Class(class, parameters) => (&self.classes[*class as usize], parameters.iter()),
        };
        let types = class.types[..class.named].iter().map(|&(name, arity)| {
            applied(name.as_str(), parameters.by_ref().take(arity).map(|parameter| self.show(parameter, variable)))
        });
        types.collect::<Vec<_>>().join(" and ")
    }

    pub(crate) fn show_value(&self, value: &Type) -> String {
        self.show(value, &|_| "_".into())
    }

    /// As in `list(_)`.
    pub(crate) fn show_class(&self, class: ClassId) -> String {
        self.show_value(&Type::Class(class, vec![Type::Forgotten; self.arity(class)]))
    }
}

impl Class {
    pub fn arity(&self) -> usize {
        self.types.iter().map(|ty| ty.1).sum()
    }

    /// Where the parameters of one of its types lie among its own.
    pub fn parameters_of(&self, ty: (Atom, usize)) -> Option<std::ops::Range<usize>> {
        let start = self.types[..self.types.iter().position(|&own| own == ty)?].iter().map(|own| own.1).sum();
        Some(start..start + ty.1)
    }
}

impl Type {
    pub const ANY: Self = Self::Class(ANY, Vec::new());

    pub fn parameters(&self) -> &[Self] {
        if let Self::Class(_, parameters) = self { parameters } else { &[] }
    }

    /// The bit of its outermost symbol. What is not known may be anything.
    pub fn mask(&self) -> Mask {
        match self {
            Self::Bot => BOT,
            Self::Class(class, _) => 1 << class,
            Self::Var(_) | Self::Forgotten => Mask::MAX,
        }
    }

    pub fn each_variable(&self, visit: &mut impl FnMut(u32)) {
        match self {
            Self::Var(number) => visit(*number),
            _ => self.parameters().iter().for_each(|parameter| parameter.each_variable(visit)),
        }
    }

    pub fn substitute(&self, value: &mut impl FnMut(u32) -> Self) -> Self {
        match self {
            Self::Var(number) => value(*number),
            Self::Class(class, parameters) => {
                Self::Class(*class, parameters.iter().map(|parameter| parameter.substitute(value)).collect())
            }
            _ => self.clone(),
        }
    }

    /// The least upper bound of two values.
    pub fn lub(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Bot, only) | (only, Self::Bot) => only.clone(),
            (Self::Class(one, left), Self::Class(two, right)) if one == two => {
                Self::Class(*one, left.iter().zip(right).map(|(a, b)| a.lub(b)).collect())
            }
            (Self::Class(..), Self::Class(..)) | (Self::Class(ANY, _), _) | (_, Self::Class(ANY, _)) => Self::ANY,
            _ => Self::Forgotten,
        }
    }

    /// Whether one value lies below another, as far as both are remembered.
    pub fn may_be_below(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Class(..), Self::Bot) => false,
            (Self::Class(one, left), Self::Class(two, right)) if *two != ANY => {
                one == two && left.iter().zip(right).all(|(a, b)| a.may_be_below(b))
            }
            _ => true,
        }
    }

    /// What two memories of one value say together, if they agree.
    pub fn combine(&self, other: &Self) -> Option<Self> {
        match (self, other) {
            (Self::Forgotten, known) | (known, Self::Forgotten) => Some(known.clone()),
            (Self::Class(one, left), Self::Class(two, right)) if one == two => {
                Some(Self::Class(*one, left.iter().zip(right).map(|(a, b)| a.combine(b)).collect::<Option<_>>()?))
            }
            _ => (self == other).then(|| self.clone()),
        }
    }
}

pub(crate) fn everything(classes: usize, with_bot: bool) -> Mask {
    ((1 << classes) - 1) | if with_bot { BOT } else { 0 }
}

/// The classes of a mask.
pub(crate) fn members(mask: Mask) -> impl Iterator<Item = ClassId> {
    (0..63).take_while(move |class| (mask & !BOT) >> class != 0).filter(move |class| mask >> class & 1 == 1)
}

/// `name` or `name(a,b)`.
pub(crate) fn applied(name: &str, args: impl IntoIterator<Item = String>) -> String {
    let args: Vec<String> = args.into_iter().collect();
    if args.is_empty() { quote_atom(name).into() } else { format!("{}({})", quote_atom(name), args.join(",")) }
}

/// `A` to `Z`, then `A1`.
pub(crate) fn letter(number: usize) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) }
}
