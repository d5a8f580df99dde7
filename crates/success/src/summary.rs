//! What a predicate's answers look like, and what that means for one call.

use horntype_types::{Parameters, Ty};
use smallvec::SmallVec;

use crate::{Node, State};

/// Past this many kinds of answer, only their union is kept.
const MOST_ROWS: usize = 48;

/// One type for each argument.
pub type Row = SmallVec<[Ty; 4]>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    /// The arguments of any answer. `None` if there is no answer.
    pub arguments: Option<Row>,
    /// Every answer fits one of these. Empty where they would say no more than `arguments`.
    pub rows: Vec<Row>,
    pub relation: Option<Relation>,
    /// Some goal that had to succeed cannot, so the types are not those that the author meant.
    pub broken: bool,
    /// The analysis ran out of budget and fell back to `any`.
    pub given_up: bool,
}

/// How values flow between the arguments: their types, over parameters that stand for sets of values.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Relation {
    pub patterns: Row,
    /// For each parameter, the groups of arguments that cover it, each as a bit set. In every answer, each value of the
    /// parameter stands in some argument of the group, at a place that the argument's pattern marks.
    pub covers: Vec<Covers>,
}

pub(crate) type Covers = SmallVec<[u64; 3]>;

pub(crate) fn members(group: u64) -> impl Iterator<Item = usize> {
    (0..(u64::BITS - group.leading_zeros()) as usize).filter(move |argument| group >> argument & 1 == 1)
}

impl Summary {
    /// Of a predicate about which nothing is known.
    pub fn unknown(arity: usize) -> Self {
        Self { arguments: Some(Row::from_elem(Ty::ANY, arity)), ..Self::default() }
    }

    /// Of a predicate whose every answer fits one of `rows`.
    pub fn from_rows(mut rows: Vec<Row>) -> Self {
        let Some(arity) = rows.first().map(Row::len) else { return Self::default() };
        let arguments: Row = (0..arity).map(|at| Ty::union_all(rows.iter().map(|row| row[at])).limited()).collect();
        rows.dedup();
        if rows.len() > MOST_ROWS || rows.contains(&arguments) {
            rows = Vec::new();
        }
        Self { arguments: Some(arguments), rows, ..Self::default() }
    }

    /// Lets the plain types gain from the relation, which may know more of what a callee leaves open.
    pub(crate) fn tighten(&mut self) {
        let (Some(arguments), Some(relation)) = (&mut self.arguments, &self.relation) else { return };
        for (ty, pattern) in arguments.iter_mut().zip(&relation.patterns).filter(|(_, it)| !it.is_parametric()) {
            *ty = ty.meet(*pattern).limited();
        }
        if arguments.contains(&Ty::NONE) {
            *self = Self { broken: self.broken, ..Self::default() };
        }
    }

    /// Narrows the arguments of a call to its answers, and tells whether it may have one.
    pub fn apply(&self, state: &mut State, args: &[Node]) -> bool {
        let Some(arguments) = &self.arguments else { return false };
        args.iter().zip(arguments).all(|(&arg, &ty)| state.constrain(arg, ty))
            && self.apply_rows(state, args)
            && self.relation.as_ref().is_none_or(|relation| relation.apply(state, args))
    }

    /// The arguments of any answer to a call with these types.
    pub fn answers(&self, call: &[Ty]) -> Option<Row> {
        let mut state = State::default();
        let args: SmallVec<[Node; 8]> = call.iter().map(|&ty| state.leaf(ty)).collect();
        self.apply(&mut state, &args).then(|| args.iter().map(|&arg| state.type_of(arg)).collect())
    }

    /// For each parameter of the relation, what the plain types allow it to be.
    pub fn parameter_bounds(&self) -> Vec<Ty> {
        let (Some(arguments), Some(relation)) = (&self.arguments, &self.relation) else { return Vec::new() };
        relation.values(|at, parameter| arguments[at].project(relation.patterns[at], parameter)).into_vec()
    }

    fn apply_rows(&self, state: &mut State, args: &[Node]) -> bool {
        let fits = |row: &&Row| args.iter().zip(row.iter()).all(|(&arg, &ty)| state.fits(arg, ty));
        let fitting: SmallVec<[&Row; 8]> = self.rows.iter().filter(fits).collect();
        let column = |at: usize| Ty::union_all(fitting.iter().map(|row| row[at]));
        fitting.len() == self.rows.len()
            || !fitting.is_empty() && args.iter().enumerate().all(|(at, &arg)| state.constrain(arg, column(at)))
    }
}

impl Relation {
    /// Drops what relates nothing, and is `None` if that is all.
    pub(crate) fn useful(mut self) -> Option<Self> {
        let in_two = |parameter| self.patterns.iter().filter(|it| it.all_parameters().has(parameter)).count() > 1;
        let kept: Vec<usize> = (0..self.covers.len()).filter(|&parameter| in_two(parameter)).collect();
        if kept.len() < self.covers.len() {
            let renamed = |old| kept.iter().position(|&it| it == old).map_or(Ty::ANY, Ty::parameter);
            self.patterns.iter_mut().for_each(|pattern| *pattern = pattern.substitute(renamed));
            self.covers = kept.iter().map(|&parameter| self.covers[parameter].clone()).collect();
        }
        // A pattern that grew too large has lost its places, and no longer covers anything.
        for (parameter, groups) in self.covers.iter_mut().enumerate() {
            groups.retain(|group| members(*group).all(|at| self.patterns[at].all_parameters().has(parameter)));
        }
        (!kept.is_empty() && kept.len() <= Parameters::LIMIT).then_some(self)
    }

    /// Each parameter is at most what every covering group has in its places, which `held` tells for one argument.
    fn values(&self, held: impl Fn(usize, usize) -> Ty) -> SmallVec<[Ty; 8]> {
        let value = |(parameter, groups): (usize, &Covers)| {
            let in_group = |group: u64| Ty::union_all(members(group).map(|at| held(at, parameter)));
            groups.iter().fold(Ty::ANY, |value, &group| value.meet(in_group(group)))
        };
        self.covers.iter().enumerate().map(value).collect()
    }

    /// BIND, for a caller without parameters.
    fn apply(&self, state: &mut State, args: &[Node]) -> bool {
        let values = self.values(|at, parameter| state.project(args[at], self.patterns[at], parameter));
        args.iter().zip(&self.patterns).all(|(&arg, pattern)| {
            pattern.all_parameters().iter().all(|parameter| values[parameter] == Ty::ANY)
                || state.constrain(arg, pattern.substitute(|parameter| values[parameter]))
        })
    }
}
