//! Interned types.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};

use horntype_syntax::{Atom, Term, TermKind, atom, deep};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::{Alternatives, Branch, Constant, Kinds, Parameters};

/// A set of terms. No type but [`Ty::NONE`] is empty, and equal handles are equal sets.
///
/// Its order and hash follow its address, which differs from run to run: no result may depend on them.
#[derive(Clone, Copy)]
pub struct Ty(&'static OnceLock<Node>);

pub(crate) struct Node {
    pub alternatives: Alternatives<Ty>,
    pub measures: Measures,
}

/// Facts about everything that a state reaches.
#[derive(Clone, Copy, Default)]
pub(crate) struct Measures {
    pub parameters: Parameters,
    pub recursive: bool,
    /// The longest chain of compounds, a cycle counting as one.
    pub depth: u16,
    /// At least the number of states with branches.
    pub weight: u32,
}

impl Measures {
    /// The measures of `states` states that have these children outside themselves.
    pub fn above(parameters: Parameters, states: u32, children: impl Iterator<Item = Ty>) -> Self {
        let mut all = Self { parameters, recursive: false, depth: u16::from(states > 0), weight: states };
        for child in children.map(Ty::measures) {
            all.parameters |= child.parameters;
            all.recursive |= child.recursive;
            all.depth = all.depth.max(child.depth.saturating_add(1));
            all.weight = all.weight.saturating_add(child.weight);
        }
        all
    }
}

static ANY: OnceLock<Node> = OnceLock::new();
static NONE: OnceLock<Node> = OnceLock::new();

type Shard = FxHashMap<&'static Alternatives<Ty>, Ty>;
const SHARDS: usize = 64;
static TABLE: LazyLock<[Mutex<Shard>; SHARDS]> = LazyLock::new(|| std::array::from_fn(|_| Mutex::default()));

fn shard(alternatives: &Alternatives<Ty>) -> MutexGuard<'static, Shard> {
    TABLE[(FxBuildHasher.hash_one(alternatives) >> 32) as usize % SHARDS].lock().unwrap_or_else(PoisonError::into_inner)
}

impl Ty {
    pub const ANY: Self = Self(&ANY);
    pub const NONE: Self = Self(&NONE);

    /// Interns a union whose branches are sorted.
    pub(crate) fn new(mut alternatives: Alternatives<Self>) -> Self {
        alternatives.branches.retain(|branch| !branch.args.contains(&Self::NONE));
        alternatives.tidy();
        if alternatives.kinds.contains(Kinds::COMPOUND) {
            alternatives.branches.retain(|branch| branch.args.iter().any(|arg| arg.is_parametric()));
        }
        if alternatives.branches.is_empty() && alternatives.constants.is_empty() && alternatives.parameters.is_empty() {
            match alternatives.kinds {
                Kinds::ANY => return Self::ANY,
                Kinds::NONE => return Self::NONE,
                _ => {}
            }
        }
        let mut shard = shard(&alternatives);
        if let Some(&known) = shard.get(&alternatives) {
            return known;
        }
        let states = u32::from(!alternatives.branches.is_empty());
        let measures = Measures::above(alternatives.parameters, states, alternatives.children().copied());
        let ty = Self::reserve();
        shard.insert(&ty.0.get_or_init(|| Node { alternatives, measures }).alternatives, ty);
        ty
    }

    /// A handle for a state of a cycle, to be defined before anyone else sees it.
    pub(crate) fn reserve() -> Self {
        Self(Box::leak(Box::default()))
    }

    pub(crate) fn define(self, node: Node) {
        let alternatives = &self.0.get_or_init(|| node).alternatives;
        shard(alternatives).insert(alternatives, self);
    }

    #[inline]
    fn node(self) -> &'static Node {
        self.0.get_or_init(|| {
            let kinds = if self == Self::ANY { Kinds::ANY } else { Kinds::NONE };
            Node { alternatives: kinds.into(), measures: Measures::default() }
        })
    }

    #[inline]
    pub fn alternatives(self) -> &'static Alternatives<Self> {
        &self.node().alternatives
    }

    #[inline]
    pub(crate) fn measures(self) -> Measures {
        self.node().measures
    }

    pub fn of_kinds(kinds: Kinds) -> Self {
        static ALL: [OnceLock<Ty>; 16] = [const { OnceLock::new() }; 16];
        let common = [Kinds::NIL, Kinds::INTEGER, Kinds::NUMBER, Kinds::FLOAT, Kinds::STRING, Kinds::ATOM];
        match common.iter().position(|&known| known == kinds) {
            Some(at) => *ALL[at].get_or_init(|| Self::new(kinds.into())),
            None => Self::new(kinds.into()),
        }
    }

    pub fn nil() -> Self {
        Self::of_kinds(Kinds::NIL)
    }

    pub fn constant(constant: Constant) -> Self {
        crate::memo::remember(
            |memo| &mut memo.constants,
            constant,
            || Self::new(Alternatives { constants: vec![constant], ..Alternatives::default() }),
        )
    }

    pub fn parameter(parameter: usize) -> Self {
        Self::new(Alternatives { parameters: Parameters::single(parameter), ..Alternatives::default() })
    }

    pub fn compound(name: Atom, args: impl IntoIterator<Item = Self>) -> Self {
        let branch = Branch { name, args: args.into_iter().collect() };
        Self::new(Alternatives { branches: vec![branch], ..Alternatives::default() })
    }

    pub fn cons(head: Self, tail: Self) -> Self {
        Self::compound(atom!("[|]"), [head, tail])
    }

    /// The least type that holds a term without arguments; for a compound, its kind.
    pub fn of_leaf(term: &Term) -> Self {
        Constant::of(term).map_or_else(|| Self::of_kinds(Kinds::of(term)), Self::constant)
    }

    /// A type that holds the term, with `any` for its variables and for what lies deep inside it.
    pub fn of_term(term: &Term) -> Self {
        fn within(term: &Term, depth: u32) -> Ty {
            match &term.kind {
                TermKind::Compound(name, args) if depth > 0 => {
                    Ty::compound(*name, args.iter().map(|arg| within(arg, depth - 1)))
                }
                _ => Ty::of_leaf(term),
            }
        }
        within(term, 8)
    }

    /// The type of the head and of the tail of its list cells.
    pub fn cell(self) -> Option<(Self, Self)> {
        self.branch(atom!("[|]"), 2).map(|branch| (branch.args[0], branch.args[1]))
    }

    /// The constant, if it is the only member.
    pub fn as_constant(self) -> Option<Constant> {
        match self.constants[..] {
            [only] if self.kinds == Kinds::NONE && self.branches.is_empty() && self.parameters.is_empty() => Some(only),
            _ => None,
        }
    }

    /// The parameters at its root and below.
    #[inline]
    pub fn all_parameters(self) -> Parameters {
        self.measures().parameters
    }

    #[inline]
    pub fn is_parametric(self) -> bool {
        !self.all_parameters().is_empty()
    }

    /// Whether its terms have no greatest depth, apart from what lies under `any`.
    pub fn is_recursive(self) -> bool {
        self.measures().recursive
    }

    /// Every state that it reaches, itself first, in an order that depends on its structure alone.
    pub fn states(self) -> Vec<Self> {
        let (mut states, mut seen) = (vec![self], FxHashSet::from_iter([self]));
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            states.extend(state.alternatives().children().filter(|&&child| seen.insert(child)));
            next += 1;
        }
        states
    }

    /// Whether `term` and all its instances belong. A parameter holds everything.
    pub fn holds(self, term: &Term) -> bool {
        if self.kinds.contains(Kinds::of(term)) || !self.parameters.is_empty() {
            return true;
        }
        match &term.kind {
            TermKind::Compound(name, args) => self
                .branch(*name, args.len())
                .is_some_and(|branch| deep(|| branch.args.iter().zip(args.iter()).all(|(ty, arg)| ty.holds(arg)))),
            _ => Constant::of(term).is_some_and(|constant| self.admits(constant)),
        }
    }
}

impl Deref for Ty {
    type Target = Alternatives<Self>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        self.alternatives()
    }
}

impl PartialEq for Ty {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Ty {}

impl Hash for Ty {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl Ord for Ty {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        std::ptr::from_ref(self.0).cmp(&std::ptr::from_ref(other.0))
    }
}

impl PartialOrd for Ty {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Ty {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = self.states();
        let number = |ty: &Self| states.iter().position(|state| state == ty);
        out.debug_list().entries(states.iter().map(|state| state.map(number))).finish()
    }
}
