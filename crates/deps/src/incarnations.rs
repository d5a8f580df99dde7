//! Derives from the type declarations how the type of a term follows from the types of its arguments.
//!
//! The declarations are read as a tree automaton, which is made deterministic, so a functor may occur in several
//! types and types may overlap. An argument is checked for its outermost type only: `list(colour)` asks for a list.

use horntype_signatures::{Declared, Primitive, TypeDefinition, TypeExpr, definition};
use horntype_syntax::{Atom, Term, TermKind, atom, canonical};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::domain::{ANY, BOT, Class, ClassId, Mask, Type, everything, members};
use crate::open::{Bound, Tuple};

/// The most clauses of one incarnation.
const MOST_CLAUSES: usize = 2_000;
const KINDS: [Primitive; 5] =
    [Primitive::Integer, Primitive::Fraction, Primitive::Float, Primitive::Atom, Primitive::String];

/// A set of types, each a bit.
type States = u64;

/// The abstract predicate that stands for `X = f(Y1, …, Yn)`.
pub(crate) struct Incarnation {
    pub name: String,
    /// The `Y`s that matter. The predicate's arguments are `X` and these.
    pub arguments: Vec<usize>,
    pub clauses: Vec<Tuple>,
}

#[derive(Default)]
pub(crate) struct Incarnations {
    pub all: Vec<Incarnation>,
    /// `list` is not the name of a declared type.
    pub has_builtin_lists: bool,
    of_functor: FxHashMap<(Atom, usize), usize>,
    /// The class of each declared constant, by its text, and its kind.
    constants: FxHashMap<String, (ClassId, Option<Primitive>)>,
    /// The class of the other constants of a kind, where that is not `any`.
    kinds: Vec<(Primitive, ClassId)>,
}

/// One constructor of one type.
struct Rule<'a> {
    state: usize,
    arguments: &'a [TypeExpr],
    /// For each argument, the types of which it must have one.
    demands: Vec<Option<States>>,
}

/// Classes for each argument, and the rules that apply to just these.
#[derive(Clone)]
struct Case {
    arguments: Vec<Mask>,
    rules: u64,
}

struct Automaton<'a> {
    declared: &'a Declared,
    is_polymorphic: bool,
    /// Types with constructors, then kinds of constant, each with the parameters that it is declared with.
    states: Vec<(Atom, usize)>,
    constructed: usize,
    sets: Vec<States>,
    classes: Vec<Class>,
}

impl Incarnations {
    pub fn derive(declared: &Declared, is_polymorphic: bool) -> Result<(Vec<Class>, Self), Error> {
        let list = definition(atom!("list"), 1).filter(|_| declared.own().iter().all(|it| it.name != atom!("list")));
        let mut types: Vec<&TypeDefinition> = list.into_iter().chain(declared.own()).collect();
        types.retain(|ty| is_constructed(ty));
        let states: Vec<_> = types.iter().map(|ty| (ty.name, ty.arity)).collect();
        if states.len() + KINDS.len() > 62 {
            return Err(Error::TooManyTypes);
        }
        let constructed = states.len();
        let mut automaton = Automaton { declared, is_polymorphic, states, constructed, sets: vec![0], classes: vec![] };
        automaton.kind_state(Primitive::Integer);

        let mut functors: Vec<((Atom, usize), Vec<Rule>)> = Vec::new();
        let mut constants: Vec<(String, &Term, States)> = Vec::new();
        for (state, ty) in types.iter().enumerate() {
            for constructor in alternatives(&ty.body) {
                match constructor {
                    TypeExpr::Compound(name, arguments) => {
                        let demands = arguments.iter().map(|argument| automaton.demand(argument, 8)).collect();
                        let (functor, rule) = ((*name, arguments.len()), Rule { state, arguments, demands });
                        match functors.iter_mut().find(|known| known.0 == functor) {
                            Some((_, rules)) if rules.len() == 63 => return Err(Error::TooManyTypes),
                            Some((_, rules)) => rules.push(rule),
                            None => functors.push((functor, vec![rule])),
                        }
                    }
                    TypeExpr::Constant(term) => constants.push((canonical(term), term, 1 << state)),
                    _ => {}
                }
            }
        }

        let mut found = Self { has_builtin_lists: list.is_some(), ..Self::default() };
        for kind in KINDS {
            let set = automaton.states_of_kind(Some(kind));
            found.kinds.push((kind, automaton.class(set)?));
        }
        let mut sets: FxHashMap<&str, States> = FxHashMap::default();
        constants.iter().for_each(|(text, _, state)| *sets.entry(text).or_default() |= state);
        for (text, term, _) in &constants {
            let set = sets[text.as_str()] | automaton.states_of_kind(kind_of(term));
            found.constants.insert(text.clone(), (automaton.class(set)?, kind_of(term)));
        }
        automaton.saturate(&functors)?;
        for (functor, rules) in &functors {
            found.of_functor.insert(*functor, found.all.len());
            found.all.push(automaton.incarnation(*functor, rules)?);
        }
        Ok((automaton.classes, found))
    }

    pub fn of_functor(&self, name: Atom, arity: usize) -> Option<usize> {
        self.of_functor.get(&(name, arity)).copied()
    }

    pub fn class_of_constant(&self, term: &Term) -> ClassId {
        let by_kind = || self.kinds.iter().find(|own| Some(own.0) == kind_of(term)).map_or(ANY, |own| own.1);
        self.constants.get(&canonical(term)).map_or_else(by_kind, |own| own.0)
    }

    /// The classes that constants of a kind can have.
    pub fn classes_of_kind(&self, kind: Primitive) -> Mask {
        let declared = self.constants.values().filter(|own| own.1 == Some(kind)).map(|own| own.0);
        let other = self.kinds.iter().find(|own| own.0 == kind).map_or(ANY, |own| own.1);
        declared.fold(1 << other, |mask, class| mask | 1 << class)
    }

    /// The classes that compounds with a functor can have.
    pub fn classes_of_functor(&self, name: Atom, arity: usize) -> Mask {
        let Some(at) = self.of_functor(name, arity) else { return 1 << ANY };
        self.all[at].clauses.iter().fold(0, |mask, clause| mask | clause.terms[0].mask())
    }
}

impl Automaton<'_> {
    fn kind_state(&mut self, kind: Primitive) -> States {
        if self.states_of_kind(Some(kind)) == 0 {
            self.states.push((Atom::new(kind.name()), 0));
        }
        self.states_of_kind(Some(kind))
    }

    fn states_of_kind(&self, kind: Option<Primitive>) -> States {
        let mut kinds = self.constructed..self.states.len();
        kinds.find(|&at| Some(self.states[at].0.as_str()) == kind.map(Primitive::name)).map_or(0, |at| 1 << at)
    }

    fn state(&self, name: Atom, arity: usize) -> Option<usize> {
        self.states[..self.constructed].iter().position(|&state| state == (name, arity))
    }

    /// `None` if the automaton cannot tell the terms of this type from others.
    fn demand(&mut self, ty: &TypeExpr, aliases: u32) -> Option<States> {
        match ty {
            TypeExpr::Primitive(kind) if KINDS.contains(kind) => Some(self.kind_state(*kind)),
            TypeExpr::Or(parts) => parts.iter().try_fold(0, |all, part| Some(all | self.demand(part, aliases)?)),
            TypeExpr::Named(name, args) => match self.state(*name, args.len()) {
                Some(state) => Some(1 << state),
                None => self.demand(&self.declared.get(*name, args.len())?.body, aliases.checked_sub(1)?),
            },
            _ => None,
        }
    }

    fn class(&mut self, set: States) -> Result<ClassId, Error> {
        if !self.sets.contains(&set) {
            self.sets.push(set);
        }
        let class = self.sets.iter().position(|&known| known == set).filter(|&class| class < 62);
        class.map(|class| class as ClassId).ok_or(Error::TooManyTypes)
    }

    /// Finds every class, and names them.
    fn saturate(&mut self, functors: &[((Atom, usize), Vec<Rule>)]) -> Result<(), Error> {
        let mut known = 0;
        while std::mem::replace(&mut known, self.sets.len()) != known {
            for (_, rules) in functors {
                for case in self.cases(rules)? {
                    self.class(states_of(rules, case.rules))?;
                }
            }
        }
        let constructed: States = (1 << self.constructed) - 1;
        for &set in &self.sets {
            let types: Vec<_> = members(set).map(|state| self.shown(state.into())).collect();
            let is_told = self.sets.iter().all(|&other| other == set || other & constructed != set & constructed);
            let named = if is_told { (set & constructed).count_ones() as usize } else { types.len() };
            self.classes.push(Class { types, named });
        }
        Ok(())
    }

    /// A type as the domain has it.
    fn shown(&self, state: usize) -> (Atom, usize) {
        let (name, arity) = self.states[state];
        (name, if self.is_polymorphic { arity } else { 0 })
    }

    /// Divides the possible arguments by the rules that accept them.
    fn cases(&self, rules: &[Rule]) -> Result<Vec<Case>, Error> {
        let all = everything(self.sets.len(), self.is_polymorphic);
        let mut cases = vec![Case { arguments: Vec::new(), rules: (1 << rules.len()) - 1 }];
        for argument in 0..rules[0].arguments.len() {
            let mut longer = Vec::new();
            for case in cases {
                let demand = |rule: u8| rules[rule as usize].demands[argument];
                let mut groups: Vec<(u64, Mask)> = Vec::new();
                for (class, &set) in self.sets.iter().enumerate() {
                    let kept = members(case.rules).filter(|&rule| demand(rule).is_none_or(|wanted| wanted & set != 0));
                    let kept = kept.fold(0, |all, rule| all | 1 << rule);
                    match groups.iter_mut().find(|group| group.0 == kept) {
                        Some(group) => group.1 |= 1 << class,
                        None => groups.push((kept, 1 << class)),
                    }
                }
                if let [only] = &mut groups[..] {
                    only.1 = all;
                }
                let extended = |(rules, mask)| Case { arguments: [&case.arguments[..], &[mask]].concat(), rules };
                longer.extend(groups.into_iter().map(extended));
            }
            cases = if longer.len() > MOST_CLAUSES { return Err(Error::TooManyTypes) } else { longer };
        }
        Ok(cases)
    }

    fn incarnation(&mut self, (name, arity): (Atom, usize), rules: &[Rule]) -> Result<Incarnation, Error> {
        let matters = |at: usize, rule: &Rule| {
            rule.demands[at].is_some() || self.is_polymorphic && !parameters_in(&rule.arguments[at]).is_empty()
        };
        let arguments: Vec<usize> = (0..arity).filter(|&at| rules.iter().any(|rule| matters(at, rule))).collect();
        let mut clauses = Vec::new();
        for case in self.cases(rules)? {
            let class = self.class(states_of(rules, case.rules))?;
            let first = Draft {
                masks: case.arguments.clone(),
                values: vec![None; arity],
                sources: vec![Vec::new(); self.classes[class as usize].arity()],
            };
            let (mut drafts, mut done) = (vec![first], 0_u64);
            for rule in members(case.rules).map(|rule| &rules[rule as usize]).filter(|_| self.is_polymorphic) {
                if done >> rule.state & 1 == 1 {
                    continue;
                }
                done |= 1 << rule.state;
                let start = self.classes[class as usize].parameters_of(self.shown(rule.state)).unwrap_or(0..0).start;
                for (at, ty) in rule.arguments.iter().enumerate() {
                    drafts =
                        drafts.into_iter().flat_map(|draft| self.contribute(draft, at as u32, ty, start)).collect();
                    if clauses.len() + drafts.len() > MOST_CLAUSES {
                        return Err(Error::TooManyTypes);
                    }
                }
            }
            clauses.extend(drafts.into_iter().map(|draft| draft.finish(class, &arguments)));
        }
        clauses.sort_by_key(|clause| clause.terms[0] == Type::ANY);
        let name = if name == atom!("[|]") { "cons".to_owned() } else { name.to_string() };
        Ok(Incarnation { name: format!("{name}/{arity}"), arguments, clauses })
    }

    /// The ways in which a variable that stands where `ty` is declared adds to the parameters from `start` on.
    fn contribute(&self, mut draft: Draft, variable: u32, ty: &TypeExpr, start: usize) -> Vec<Draft> {
        let (parameters, at) = (parameters_in(ty), variable as usize);
        let unknown = |mut draft: Draft| {
            parameters.iter().for_each(|&parameter| draft.sources[start + parameter].push(Type::ANY));
            draft
        };
        let (state, args) = match ty {
            _ if parameters.is_empty() => return vec![draft],
            TypeExpr::Parameter(number) => {
                draft.sources[start + *number as usize].push(Type::Var(variable));
                return vec![draft];
            }
            TypeExpr::Named(name, args) if self.state(*name, args.len()).is_some() => ((*name, args.len()), args),
            _ => return vec![unknown(draft)],
        };
        let (mut found, mut others) = (Vec::new(), draft.masks[at] & !BOT);
        for class in members(draft.masks[at]) {
            let Some(places) = self.classes[class as usize].parameters_of(state) else { continue };
            others &= !(1 << class);
            let mut narrowed = draft.clone();
            let first = narrowed.narrow(at, class, &self.classes, self.is_polymorphic);
            let each = |drafts: Vec<Draft>, (place, arg)| {
                drafts.into_iter().flat_map(|it| self.contribute(it, first + place as u32, arg, start)).collect()
            };
            found.extend(places.zip(args).fold(vec![narrowed], each));
        }
        for mask in [draft.masks[at] & BOT, others].into_iter().filter(|&mask| mask != 0) {
            let mut rest = draft.clone();
            rest.masks[at] = mask;
            found.push(if mask == BOT { rest } else { unknown(rest) });
        }
        found
    }
}

/// A clause of an incarnation in the making. Its first variables are the functor's arguments.
#[derive(Clone)]
struct Draft {
    masks: Vec<Mask>,
    /// The class of a variable that has one, and the first of the variables for its parameters.
    values: Vec<Option<(ClassId, std::ops::Range<u32>)>>,
    /// What each parameter of the result is the least upper bound of.
    sources: Vec<Vec<Type>>,
}

impl Draft {
    fn narrow(&mut self, variable: usize, class: ClassId, classes: &[Class], with_bot: bool) -> u32 {
        self.masks[variable] = 1 << class;
        let next = self.masks.len() as u32;
        let own = self.values[variable].get_or_insert((class, next..next + classes[class as usize].arity() as u32));
        let own = own.1.clone();
        let count = self.masks.len().max(own.end as usize);
        self.masks.resize(count, everything(classes.len(), with_bot));
        self.values.resize(count, None);
        own.start
    }

    fn value(&self, variable: u32) -> Type {
        match &self.values[variable as usize] {
            Some((class, parameters)) => Type::Class(*class, parameters.clone().map(|it| self.value(it)).collect()),
            None => Type::Var(variable),
        }
    }

    fn finish(self, class: ClassId, arguments: &[usize]) -> Tuple {
        let mut tuple = Tuple { terms: vec![Type::Bot], masks: self.masks.clone(), bounds: Vec::new() };
        tuple.terms.extend(arguments.iter().map(|&at| self.value(at as u32)));
        let mut parameters = Vec::new();
        for sources in &self.sources {
            let result = Type::Var(tuple.masks.len() as u32);
            tuple.masks.push(Mask::MAX);
            let sources = sources.iter().map(|source| source.substitute(&mut |variable| self.value(variable)));
            tuple.bounds.extend(Bound::lub(sources.collect(), &result));
            parameters.push(result);
        }
        tuple.terms[0] = Type::Class(class, parameters);
        tuple
    }
}

fn states_of(rules: &[Rule], chosen: u64) -> States {
    members(chosen).fold(0, |set, rule| set | 1 << rules[rule as usize].state)
}

fn alternatives(body: &TypeExpr) -> &[TypeExpr] {
    if let TypeExpr::Or(parts) = body { parts } else { std::slice::from_ref(body) }
}

/// Others are aliases, which get no class of their own.
fn is_constructed(ty: &TypeDefinition) -> bool {
    alternatives(&ty.body).iter().all(|part| matches!(part, TypeExpr::Constant(_) | TypeExpr::Compound(..)))
}

fn parameters_in(ty: &TypeExpr) -> Vec<usize> {
    let (mut found, mut pending) = (Vec::new(), vec![ty]);
    while let Some(next) = pending.pop() {
        pending.extend(next.parts());
        if let TypeExpr::Parameter(number) = next {
            found.push(*number as usize);
        }
    }
    found
}

fn kind_of(term: &Term) -> Option<Primitive> {
    match term.kind {
        TermKind::Integer(_) | TermKind::BigInteger(_) => Some(Primitive::Integer),
        TermKind::Rational(_) => Some(Primitive::Fraction),
        TermKind::Float(_) => Some(Primitive::Float),
        TermKind::Atom(_) => Some(Primitive::Atom),
        TermKind::String(_) => Some(Primitive::String),
        _ => None,
    }
}
