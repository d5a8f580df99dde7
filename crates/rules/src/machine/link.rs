//! Gives every predicate a procedure, and compiles a whole program.

use horntype_syntax::{Atom, Span, atom};
use rustc_hash::FxHashMap;

use super::builtins;
use super::code::{Candidate, Clauses, Code, Hooks, Op, Operand, Procedure, Run, Slot, Target, Trace, header};
use super::compile::compile_clause;
use super::store::Store;
use crate::program::{Indicator, Predicate, Program, is_meta_call};

pub struct Linker<'a> {
    pub program: &'a Program,
    pub store: &'a mut Store,
    pub code: Code,
    pub trace: Trace,
    /// For each procedure, whether a call of it can leave constraints.
    pub emits: Vec<bool>,
    /// Procedures without clauses: the plain ones, and those that delay.
    extra: FxHashMap<(Indicator, bool), u32>,
}

/// `is_stored` says which predicates live in the database instead.
pub fn link(program: &Program, store: &mut Store, trace: Trace, is_stored: impl Fn(&Predicate) -> bool) -> Code {
    let (code, extra) = (Code::default(), FxHashMap::default());
    let mut linker = Linker { program, store, code, trace, emits: Vec::new(), extra };
    for (predicate, emits) in program.predicates.iter().zip(program.emitting()) {
        let procedure = linker.add(predicate.indicator, Target::Dynamic, emits);
        let principal = predicate.principal_argument().filter(|_| emits || trace == Trace::Failure);
        linker.code.procedures[procedure as usize].principal = principal.map(|at| (header::SIZE + at) as Slot);
    }
    linker.compile_query();
    for (number, predicate) in program.predicates.iter().enumerate().filter(|(_, predicate)| !is_stored(predicate)) {
        linker.compile_predicate(number, predicate);
    }
    let natives = builtins::all().map(|(name, arity, _)| (Atom::new(name), arity));
    let defined = program.predicates.iter().map(|predicate| predicate.indicator);
    for indicator in natives.chain(defined).chain(program.delayed.iter().map(|delayed| delayed.indicator)) {
        let procedure = linker.procedure(indicator, false);
        linker.code.visible.insert(linker.code.procedures[procedure as usize].functor, procedure);
    }
    (1..=8).for_each(|arity| {
        let procedure = linker.procedure((atom!("call"), arity), false);
        linker.code.visible.insert(linker.code.procedures[procedure as usize].functor, procedure);
    });
    let mut hook = |name, arity| linker.procedure((Atom::new(name), arity), true);
    linker.code.hooks = Hooks {
        control: hook("$control", 1),
        dynamic: hook("$dynamic", 1),
        sometimes: hook("$sometimes", 1),
        catch: hook("$catch", 4),
    };
    linker.code
}

impl Linker<'_> {
    fn add(&mut self, (name, arity): Indicator, target: Target, emits: bool) -> u32 {
        let (functor, size) = (self.store.symbols.functor(name, arity), header::SIZE + arity.max(1));
        self.code.procedures.push(Procedure { functor, arity, target, size, principal: None });
        self.emits.push(emits);
        self.code.procedures.len() as u32 - 1
    }

    /// What a goal means in the library or in a rule file. Nothing is delayed in the library.
    pub fn procedure(&mut self, indicator: Indicator, in_library: bool) -> u32 {
        let Some(index) = self.program.delay_of(indicator).filter(|_| !in_library) else {
            return self.undelayed(indicator, in_library);
        };
        self.extra.get(&(indicator, true)).copied().unwrap_or_else(|| {
            let direct = self.undelayed(indicator, false);
            let procedure = self.add(indicator, Target::Delayed { index, direct }, true);
            *self.extra.entry((indicator, true)).or_insert(procedure)
        })
    }

    fn undelayed(&mut self, indicator: Indicator, in_library: bool) -> u32 {
        let defined = self.program.resolve(indicator, in_library).map(|number| number as u32);
        defined.or_else(|| self.extra.get(&(indicator, false)).copied()).unwrap_or_else(|| {
            let target = match builtins::find(indicator) {
                Some(builtin) => Target::Builtin(builtin),
                None if is_meta_call(indicator) => Target::Call,
                None => Target::Dynamic,
            };
            let procedure = self.add(indicator, target, is_meta_call(indicator) && !self.program.delayed.is_empty());
            *self.extra.entry((indicator, false)).or_insert(procedure)
        })
    }

    /// The goal is in the first slot.
    fn compile_query(&mut self) {
        let (goal, mark) = (header::SIZE as Slot, header::SIZE as Slot + 1);
        let operands = Run::appended(&mut self.code.operands, [Operand::Known(goal)]);
        let call = Op::Call { procedure: self.procedure((atom!("call"), 1), true), operands, size: mark + 1 };
        self.code.ops.extend([Op::Mark(mark), call, Op::Merge(mark), Op::Answer]);
        self.code.sites.resize(self.code.ops.len(), (0, Span::default()));
    }

    fn compile_predicate(&mut self, number: usize, predicate: &Predicate) {
        let mut candidates: Vec<Candidate> = Vec::new();
        for clause in &predicate.clauses {
            let (candidate, size) = compile_clause(self, clause, predicate.is_library);
            let procedure = &mut self.code.procedures[number];
            procedure.size = procedure.size.max(size);
            candidates.push(candidate);
        }
        let indexes = self.code.index(&candidates, predicate.indicator.1);
        let all = Run::appended(&mut self.code.candidates, candidates);
        self.code.procedures[number].target = Target::Clauses(Clauses { all, indexes, is_rule: !predicate.is_library });
    }
}
