//! Automata under construction, which may have cycles, and how they become interned types.

use std::hash::{BuildHasher, Hash};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::ty::{Measures, Node};
use crate::{Alternatives, Kinds, Parameters, Ty};

/// A construction that needs more states than this is abandoned.
const MOST_STATES: usize = 600;

/// An argument of a state: a finished type, or something still to be expanded.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Link<K> {
    Done(Ty),
    Open(K),
}

type State = Alternatives<Link<usize>>;

/// Builds the automaton whose states are the keys that `expand` reaches from `root`, unless it is too large.
pub(crate) fn build<K: Clone + Eq + Hash>(root: K, mut expand: impl FnMut(&K) -> Alternatives<Link<K>>) -> Option<Ty> {
    let mut numbers = FxHashMap::from_iter([(root.clone(), 0)]);
    let mut keys = vec![root];
    let mut states: Vec<State> = Vec::new();
    while let Some(key) = keys.get(states.len()) {
        if keys.len() > MOST_STATES {
            return None;
        }
        let mut expanded = expand(key);
        expanded.tidy();
        states.push(expanded.map(|link| match link {
            Link::Done(ty) => Link::Done(*ty),
            Link::Open(key) => Link::Open(*numbers.entry(key.clone()).or_insert_with(|| {
                keys.push(key.clone());
                keys.len() - 1
            })),
        }));
    }
    drop_empty_branches(&mut states);
    drop_absorbed_branches(&mut states);
    let count = states.len();
    let mut interner = Interner { states, done: vec![None; count], entered: vec![None; count], stack: Vec::new() };
    interner.visit(0);
    interner.done[0]
}

/// The emptiness test: a branch stays only if each argument has a finite derivation.
fn drop_empty_branches(states: &mut [State]) {
    let mut inhabited: Vec<bool> = states.iter().map(State::has_leaves).collect();
    let holds = |link: &Link<usize>, inhabited: &[bool]| match *link {
        Link::Done(ty) => ty != Ty::NONE,
        Link::Open(state) => inhabited[state],
    };
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (at, state) in states.iter().enumerate().rev() {
            if !inhabited[at] && state.branches.iter().any(|it| it.args.iter().all(|arg| holds(arg, &inhabited))) {
                (inhabited[at], changed) = (true, true);
            }
        }
    }
    for state in states {
        state.branches.retain(|branch| branch.args.iter().all(|arg| holds(arg, &inhabited)));
    }
}

/// Beside the kind of all compounds, a branch matters only for the parameters below it.
fn drop_absorbed_branches(states: &mut [State]) {
    let absorbs = |state: &State| state.kinds.contains(Kinds::COMPOUND) && !state.branches.is_empty();
    if !states.iter().any(absorbs) {
        return;
    }
    let mut parametric: Vec<bool> = states.iter().map(|state| !state.parameters.is_empty()).collect();
    let marks = |link: &Link<usize>, parametric: &[bool]| match *link {
        Link::Done(ty) => ty.is_parametric(),
        Link::Open(state) => parametric[state],
    };
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (at, state) in states.iter().enumerate().rev() {
            if !parametric[at] && state.children().any(|arg| marks(arg, &parametric)) {
                (parametric[at], changed) = (true, true);
            }
        }
    }
    for state in states.iter_mut().filter(|state| absorbs(state)) {
        state.branches.retain(|branch| branch.args.iter().any(|arg| marks(arg, &parametric)));
    }
}

/// Interns a draft bottom-up, one strongly connected component at a time (Tarjan).
struct Interner {
    states: Vec<State>,
    done: Vec<Option<Ty>>,
    /// Each state's place on `stack`.
    entered: Vec<Option<usize>>,
    stack: Vec<usize>,
}

impl Interner {
    /// Returns the lowest place on the stack that `state` reaches.
    fn visit(&mut self, state: usize) -> usize {
        let place = self.stack.len();
        self.entered[state] = Some(place);
        self.stack.push(state);
        let mut lowest = usize::MAX;
        for branch in 0..self.states[state].branches.len() {
            for arg in 0..self.states[state].branches[branch].args.len() {
                if let Link::Open(child) = self.states[state].branches[branch].args[arg]
                    && self.done[child].is_none()
                {
                    let reached = self.entered[child].unwrap_or_else(|| horntype_syntax::deep(|| self.visit(child)));
                    lowest = lowest.min(reached);
                }
            }
        }
        if lowest < place {
            return lowest;
        }
        let members = self.stack.split_off(place);
        let local = |link: &Link<usize>| match *link {
            Link::Done(ty) => Link::Done(ty),
            Link::Open(child) => match (self.done[child], self.entered[child]) {
                (Some(ty), _) => Link::Done(ty),
                (None, entered) => Link::Open(entered.map_or(0, |at| at - place)),
            },
        };
        if lowest == place {
            let cycle: Vec<State> = members.iter().map(|&member| self.states[member].map(local)).collect();
            members.iter().zip(intern_cycle(&cycle)).for_each(|(&member, ty)| self.done[member] = Some(ty));
        } else {
            let finished = self.states[state].map(|link| if let Link::Done(ty) = local(link) { ty } else { Ty::ANY });
            self.done[state] = Some(Ty::new(finished));
        }
        usize::MAX
    }
}

static CYCLES: LazyLock<Mutex<FxHashMap<Vec<State>, Vec<Ty>>>> = LazyLock::new(Mutex::default);

/// The type of each state of a strongly connected automaton.
fn intern_cycle(states: &[State]) -> Vec<Ty> {
    let (classes, count) = equivalence_classes(states);
    let mut minimal = vec![State::default(); count];
    for (state, &class) in states.iter().zip(&classes) {
        minimal[class] = renumber(state, |child| classes[child]);
    }
    let mut cycles = CYCLES.lock().unwrap_or_else(PoisonError::into_inner);
    let types = cycles.entry(minimal).or_insert_with_key(|minimal| define_cycle(minimal));
    classes.iter().map(|&class| types[class]).collect()
}

fn renumber(state: &State, number: impl Fn(usize) -> usize) -> State {
    state.map(|&link| if let Link::Open(child) = link { Link::Open(number(child)) } else { link })
}

/// Moore's partition refinement. Classes are numbered by their content, so equal cycles get equal numberings.
fn equivalence_classes(states: &[State]) -> (Vec<usize>, usize) {
    let (mut classes, mut count) = (vec![0; states.len()], 1);
    while count < states.len() {
        let views: Vec<State> = states.iter().map(|state| renumber(state, |child| classes[child])).collect();
        let mut order: Vec<usize> = (0..states.len()).collect();
        order.sort_by_cached_key(|&at| (classes[at], FxBuildHasher.hash_one(&views[at])));
        let (mut finer, mut class) = (vec![0; states.len()], 0);
        for pair in order.windows(2) {
            class += usize::from(classes[pair[0]] != classes[pair[1]] || views[pair[0]] != views[pair[1]]);
            finer[pair[1]] = class;
        }
        if class + 1 == count {
            break;
        }
        (classes, count) = (finer, class + 1);
    }
    (classes, count)
}

fn define_cycle(states: &[State]) -> Vec<Ty> {
    let types: Vec<Ty> = states.iter().map(|_| Ty::reserve()).collect();
    let mut parameters = Parameters::NONE;
    states.iter().for_each(|state| parameters |= state.parameters);
    let finished = |link: &Link<usize>| if let Link::Done(ty) = *link { Some(ty) } else { None };
    let mut below: Vec<Ty> = states.iter().flat_map(State::children).filter_map(finished).collect();
    below.sort_unstable();
    below.dedup();
    let measures = Measures { recursive: true, ..Measures::above(parameters, states.len() as u32, below.into_iter()) };
    for (state, ty) in states.iter().zip(&types) {
        let alternatives = state.map(|link| match *link {
            Link::Done(ty) => ty,
            Link::Open(child) => types[child],
        });
        ty.define(Node { alternatives, measures });
    }
    types
}
