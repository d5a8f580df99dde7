//! Abstract states: sets of variable typings, kept small.

use smallvec::SmallVec;

use crate::types::{Parts, Type, Types};

/// The variables of a callee's clause are numbered from here while it is unified with a call.
pub(crate) const CALLEE: u32 = 1 << 31;

/// How often a state may grow before it becomes one typing, and before each further change gives `any`.
const GROWTHS: [u32; 2] = [12, 20];

/// The types of some variables, in their order. All others are `any`, and none is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Typing(SmallVec<[(u32, Type); 6]>);

/// The substitutions that satisfy one of the typings.
pub(crate) type State = Vec<Typing>;

/// A state on its way to a fixpoint.
#[derive(Default)]
pub(crate) struct Growing {
    pub state: State,
    pub growths: u32,
}

/// The operations on states.
pub(crate) struct Domain<'a> {
    pub types: Types<'a>,
    pub most_typings: usize,
    /// A rough count of the work done.
    pub steps: usize,
}

impl Typing {
    pub fn entries(&self) -> &[(u32, Type)] {
        &self.0
    }

    pub fn get(&self, variable: u32) -> Type {
        self.0.binary_search_by_key(&variable, |entry| entry.0).map_or(Type::ANY, |at| self.0[at].1)
    }

    pub fn set(&mut self, variable: u32, ty: Type) {
        match (self.0.binary_search_by_key(&variable, |entry| entry.0), ty) {
            (Ok(at), Type::ANY) => _ = self.0.remove(at),
            (Ok(at), _) => self.0[at].1 = ty,
            (Err(_), Type::ANY) => {}
            (Err(at), _) => self.0.insert(at, (variable, ty)),
        }
    }

    pub fn keeping(&self, is_kept: impl Fn(u32) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|entry| is_kept(entry.0)).collect())
    }

    pub fn map(&self, mut change: impl FnMut(u32, Type) -> Type) -> Self {
        let entries = self.0.iter().map(|&(variable, ty)| (variable, change(variable, ty)));
        Self(entries.filter(|entry| entry.1 != Type::ANY).collect())
    }

    /// Forgets the variables in the middle. The first are those of the head, and the last are the newest.
    pub fn shorten(&mut self, length: usize) {
        if self.0.len() > length {
            self.0.drain(length * 3 / 4..self.0.len() - length / 4);
        }
    }

    /// This typing of a caller's variables with one of a callee's.
    pub fn beside(&self, callee: &Self) -> Self {
        Self(self.0.iter().copied().chain(callee.0.iter().map(|&(variable, ty)| (variable + CALLEE, ty))).collect())
    }

    pub fn of_caller(&self) -> Self {
        self.keeping(|variable| variable < CALLEE)
    }

    pub fn of_callee(&self) -> Self {
        Self(self.0.iter().filter_map(|&(variable, ty)| Some((variable.checked_sub(CALLEE)?, ty))).collect())
    }

    /// How many variables have different types in the two.
    fn distance(&self, other: &Self) -> usize {
        let changed = self.0.iter().filter(|&&(variable, ty)| other.get(variable) != ty).count();
        changed + other.0.iter().filter(|entry| self.get(entry.0) == Type::ANY).count()
    }
}

impl Domain<'_> {
    /// Adds to what is known of a variable, and tells whether a term can satisfy that.
    pub fn narrow(&mut self, typing: &mut Typing, variable: u32, ty: Type) -> bool {
        let narrower = self.types.restrict(typing.get(variable), ty);
        typing.set(variable, narrower);
        narrower != Type::NONE
    }

    fn is_below(&mut self, low: &Typing, high: &Typing) -> bool {
        low.0.len() >= high.0.len() && high.0.iter().all(|&(variable, ty)| self.types.is_within(low.get(variable), ty))
    }

    fn join(&mut self, one: &Typing, other: &Typing) -> Typing {
        one.map(|variable, ty| self.types.join(ty, other.get(variable)))
    }

    /// Two typings that differ in one variable become one, which loses nothing. So do the closest two of a full state.
    pub fn add(&mut self, state: &mut State, mut new: Typing) {
        loop {
            self.steps += (state.len() + 1) * (new.0.len() + 1);
            if state.iter().any(|old| self.is_below(&new, old)) {
                return;
            }
            state.retain(|old| !self.is_below(old, &new));
            match state.iter().map(|old| old.distance(&new)).zip(0..).min() {
                Some((distance, at)) if distance <= 1 || state.len() >= self.most_typings => {
                    new = self.join(&state.remove(at), &new);
                }
                _ => return state.push(new),
            }
        }
    }

    pub fn add_all(&mut self, state: &mut State, new: impl IntoIterator<Item = Typing>) {
        new.into_iter().for_each(|typing| self.add(state, typing));
    }

    pub fn gather(&mut self, typings: impl IntoIterator<Item = Typing>) -> State {
        let mut state = State::new();
        self.add_all(&mut state, typings);
        state
    }

    /// Whether every substitution that satisfies the typing satisfies one of the state's.
    pub fn covers(&mut self, state: &[Typing], typing: &Typing) -> bool {
        if state.iter().any(|old| self.is_below(typing, old)) {
            return true;
        }
        // Only `any` holds an unbound variable, so a typing that says more than `typing` of such a one does not help.
        let useful = state.iter().filter(|old| old.0.iter().all(|entry| typing.get(entry.0) != Type::ANY));
        let rows: Vec<Parts> = useful.map(|old| typing.0.iter().map(|entry| old.get(entry.0)).collect()).collect();
        let tuple: Parts = typing.0.iter().map(|entry| entry.1).collect();
        self.steps += rows.len() * tuple.len();
        rows.len() > 1 && self.types.is_covered(&tuple, &Vec::from_iter(rows.iter().map(|row| &row[..])))
    }

    /// Drops each typing that the others cover together.
    pub fn drop_redundant(&mut self, state: &mut State) {
        for at in (0..state.len()).rev() {
            let typing = state.remove(at);
            if !self.covers(state, &typing) {
                state.insert(at, typing);
            }
        }
    }

    /// The same substitutions, with a typing for each alternative of these variables while there is room for them.
    pub fn split(&mut self, typing: Typing, variables: impl Iterator<Item = u32>, room: usize) -> State {
        let mut cases = vec![typing];
        for variable in variables.filter(|_| room > 1) {
            let ty = cases[0].get(variable);
            let alternatives = if ty == Type::ANY { continue } else { self.types.alternatives(ty) };
            if alternatives.len() > 1 && cases.len() * alternatives.len() <= room {
                let with = |case: &Typing, new| case.map(|own, old| if own == variable { new } else { old });
                cases = cases.iter().flat_map(|case| alternatives.iter().map(move |&it| with(case, it))).collect();
            }
        }
        cases
    }

    pub fn depth(&self, state: &[Typing]) -> usize {
        state.iter().flat_map(Typing::entries).map(|entry| self.types.depth(entry.1)).max().unwrap_or(0)
    }

    pub fn cut(&mut self, state: &[Typing], depth: usize) -> State {
        let cut: State = state.iter().map(|typing| typing.map(|_, ty| self.types.cut(ty, depth))).collect();
        self.gather(cut)
    }

    /// Adds typings, and tells whether any was new. No state grows for ever.
    pub fn grow(&mut self, old: &mut Growing, mut new: State) -> bool {
        new.retain(|typing| !self.covers(&old.state, typing));
        if new.is_empty() {
            return false;
        }
        old.growths += 1;
        let before = old.state.first().cloned();
        self.add_all(&mut old.state, new);
        self.drop_redundant(&mut old.state);
        if old.growths > GROWTHS[0] {
            let single = old.state.drain(..).reduce(|all, next| self.join(&all, &next));
            old.state.extend(single);
        }
        if let Some(before) = before.filter(|_| old.growths > GROWTHS[1]) {
            let unchanged = before.map(|variable, ty| if old.state[0].get(variable) == ty { ty } else { Type::ANY });
            old.state[0] = if unchanged == before { Typing::default() } else { unchanged };
        }
        true
    }
}
