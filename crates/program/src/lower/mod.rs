//! Turns the rules of one unit into predicates with normal clauses.
//!
//! Lowering sees other files only through [`Lowering::resolve`] and the clauses that it copies. Both are recorded, so
//! that after an edit it is cheap to tell whether the result still holds.

mod body;
mod call;
mod closure;
mod data;
mod grammar;
mod undefined;
mod volatile;

use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_syntax::{Atom, Span, Term, TermKind, VarId, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use self::closure::Closure;
use crate::link::{Change, Numbered, Resolved, Setting, World};
use crate::meta::Role;
use crate::unit::{Definition, Functor, Key, Neck, Rule, Unit};
use crate::{Callee, Clause, ClauseKind, DocHeader, Goal, GoalKind, ModuleId, Origin, PredId, Predicate, rules};

/// Until all units are lowered, a generated predicate's id is its number within the unit, plus this.
const PROVISIONAL: u32 = 1 << 31;

/// Predicates that the system or a library calls in the user's module.
const HOOKS: [&str; 13] = [
    "attr_unify_hook",
    "attr_portray_hook",
    "attribute_goals",
    "project_attributes",
    "verify_attributes",
    "term_expansion",
    "goal_expansion",
    "main",
    "opt_type",
    "opt_help",
    "opt_meta",
    "portray",
    "$pred_option",
];

/// For each predicate of a file, its member and the number of its definition.
#[derive(Default)]
pub struct Homes(Vec<(u32, u32)>);

impl Homes {
    pub fn update(&mut self, world: &World, predicates: usize) {
        self.0.resize(predicates, (0, 0));
        for (at, member) in world.members.iter().enumerate() {
            member.numbered.ids.iter().zip(0..).for_each(|(id, index)| self.0[id.0 as usize] = (at as u32, index));
        }
    }
}

/// A unit whose rules were lowered, and what its calls resolved to.
struct Consulted {
    numbered: Arc<Numbered>,
    setting: Arc<Setting>,
    answers: FxHashMap<Key, Resolved>,
}

pub struct Lowered {
    /// The unit itself, then those from which clauses were copied.
    consulted: Vec<Consulted>,
    /// Each name that stands as data, with the fewest arguments that it has there.
    pub data: FxHashMap<Atom, usize>,
    /// Modules and names of predicates that it may call without naming them in a resolved call.
    pub names_elsewhere: FxHashSet<(Atom, Atom)>,
    /// It may call any predicate of its module.
    pub hidden_callers: bool,
    pub diagnostics: Vec<Diagnostic>,
    /// How many of these are on exports and declarations.
    export_faults: usize,
}

impl Lowered {
    pub fn setting(&self) -> Arc<Setting> {
        Arc::clone(&self.consulted[0].setting)
    }

    /// Whether lowering the member again would give the same.
    pub fn is_current(&self, world: &World, member: usize, change: &Change) -> bool {
        let holds = |consulted: &Consulted, at: usize| {
            let mut doubtful = consulted.answers.iter().filter(|(key, answer)| change.may_affect(**key, answer));
            Arc::ptr_eq(&consulted.numbered, &world.members[at].numbered)
                && Arc::ptr_eq(&consulted.setting, &world.members[at].setting)
                && doubtful.all(|(&key, answer)| world.resolve(at, key) == *answer)
        };
        let still_there = |it: &Consulted| world.member_at(it.numbered.unit.path()).is_some_and(|at| holds(it, at));
        // A suggestion draws on names in other files, which are not recorded.
        let is_linked = |found: &Diagnostic| rules::BETWEEN_FILES.contains(&found.rule);
        let is_touched = change.touches(world.members[member].family);
        holds(&self.consulted[0], member)
            && self.consulted[1..].iter().all(still_there)
            && !(is_touched && self.diagnostics.iter().any(is_linked))
            && world.export_faults(member).len() == self.export_faults
            && (!is_touched || !change.may_affect_imports() || world.import_faults(member).is_empty())
    }
}

/// A predicate whose calls may still have provisional ids.
pub struct Draft {
    predicate: Arc<Predicate>,
    is_provisional: bool,
}

impl Draft {
    pub fn finish(mut self, generated: &[PredId]) -> Arc<Predicate> {
        if self.is_provisional {
            for clause in &mut Arc::make_mut(&mut self.predicate).clauses {
                clause.body.walk_mut(&mut |goal| {
                    if let GoalKind::Call(call) = &mut goal.kind
                        && let Callee::Defined(PredId(id @ PROVISIONAL..)) = call.callee
                    {
                        call.callee = Callee::Defined(generated[(id - PROVISIONAL) as usize]);
                    }
                });
            }
        }
        self.predicate
    }
}

/// The clause being lowered.
#[derive(Clone)]
struct Frame<'a> {
    /// `None` in the prelude.
    member: Option<usize>,
    rule: &'a Rule,
    module: Atom,
    variables: Vec<Option<Atom>>,
    /// Variables that are known to hold a closure.
    closures: Vec<(VarId, Closure)>,
    /// Variables that may be stored in a mutable argument.
    volatile: Vec<VarId>,
    /// How many copies deep it is. A copy reports nothing, as its original does.
    depth: usize,
    /// Its meta-calls run in the module of its caller.
    transparent: bool,
    /// An existence error from here may be meant.
    guarded: bool,
    /// The goal stands in a meta-argument of the user's, which may look at it and not call it.
    optional: bool,
}

struct Lowering<'a> {
    world: &'a World<'a>,
    homes: &'a Homes,
    modules: &'a FxHashMap<Atom, ModuleId>,
    member: usize,
    /// The members of `lowered.consulted`.
    consulted: Vec<usize>,
    lowered: Lowered,
    generated: Vec<Option<Predicate>>,
    copies: FxHashMap<closure::CopyKey, PredId>,
    /// How many more clauses of the user's may be copied.
    copy_budget: usize,
    /// Lambdas that are called in a way that we do not follow.
    escaped: Vec<PredId>,
    undefined: Vec<undefined::Use>,
    suggestions: FxHashMap<(Atom, Functor), undefined::Advice>,
    /// Calls of generated predicates so far.
    provisional_calls: usize,
}

/// Lowers one member: the predicates of its definitions, then the generated ones.
pub fn lower(
    world: &World,
    homes: &Homes,
    modules: &FxHashMap<Atom, ModuleId>,
    member: usize,
) -> (Lowered, Vec<Draft>) {
    let unit = world.unit(member);
    let export_faults = world.export_faults(member);
    let lowered = Lowered {
        consulted: vec![],
        data: FxHashMap::default(),
        names_elsewhere: FxHashSet::default(),
        hidden_callers: unit.hidden_callers,
        export_faults: export_faults.len(),
        diagnostics: [export_faults, world.import_faults(member)].concat(),
    };
    let mut lowering = Lowering {
        world,
        homes,
        modules,
        member,
        consulted: vec![],
        lowered,
        generated: vec![],
        copies: FxHashMap::default(),
        copy_budget: closure::COPIED_CLAUSES + unit.rules().count(),
        escaped: vec![],
        undefined: vec![],
        suggestions: FxHashMap::default(),
        provisional_calls: 0,
    };
    lowering.consult(member);
    // What an expansion puts in the file may call any name that the hook has.
    let hooks = world.members[member].setting.hooks.iter();
    lowering.lowered.data.extend(hooks.flat_map(|applied| &applied.hook.names).map(|&name| (name, 0)));
    let mut named = Vec::with_capacity(unit.definitions.len());
    for (index, (key, definition)) in unit.definitions.iter().enumerate() {
        let before = lowering.provisional_calls;
        named.push((lowering.definition(index, *key, definition), lowering.provisional_calls > before));
    }
    unit.goals.iter().for_each(|rule| lowering.directive(rule));
    lowering.finish(unit, named)
}

impl<'a> Lowering<'a> {
    fn consult(&mut self, member: usize) -> &mut Consulted {
        let at = self.consulted.iter().position(|&it| it == member).unwrap_or_else(|| {
            let it = &self.world.members[member];
            let (numbered, setting) = (Arc::clone(&it.numbered), Arc::clone(&it.setting));
            self.lowered.consulted.push(Consulted { numbered, setting, answers: FxHashMap::default() });
            self.consulted.push(member);
            self.consulted.len() - 1
        });
        &mut self.lowered.consulted[at]
    }

    fn resolve(&mut self, frame: &Frame, name: Atom, arity: usize) -> Resolved {
        let (world, key) = (self.world, Key { module: frame.module, name, arity });
        match frame.member {
            Some(member) => *self.consult(member).answers.entry(key).or_insert_with(|| world.resolve(member, key)),
            None => closure::resolve_in_prelude(name, arity),
        }
    }

    fn setting(&self, frame: &Frame) -> Option<&'a Setting> {
        frame.member.map(|member| &*self.world.members[member].setting)
    }

    fn blank(&self, module: Atom, name: Atom, arity: usize, origin: Origin) -> Predicate {
        let module = self.modules.get(&module).or(self.modules.get(&self.world.unit(self.member).module));
        Predicate::new(module.copied().unwrap_or(ModuleId(0)), name, arity, origin)
    }

    /// The id of a generated predicate, which may be called before it is filled in.
    fn reserve(&mut self) -> PredId {
        self.generated.push(None);
        PredId(PROVISIONAL + self.generated.len() as u32 - 1)
    }

    fn fill(&mut self, id: PredId, predicate: Predicate) {
        self.generated[(id.0 - PROVISIONAL) as usize] = Some(predicate);
    }

    /// Whether an expansion may replace the rule. If so, anything that it names may be called.
    fn is_replaced(&mut self, rule: &Rule) -> bool {
        let is_replaced = self.world.members[self.member].setting.touched.rules.contains(&rule.order);
        if is_replaced {
            self.note_names(&rule.term);
        }
        is_replaced
    }

    fn definition(&mut self, index: usize, key: Key, definition: &'a Definition) -> Predicate {
        let (member, declared) = (&self.world.members[self.member], &definition.declared);
        let mut clauses = Vec::with_capacity(definition.rules.len());
        for rule in &definition.rules {
            if !self.is_replaced(rule) {
                clauses.push(
                    self.clause(Frame { transparent: declared.transparent, ..Frame::new(Some(self.member), rule) }),
                );
            }
        }
        let opened = member.setting.is_opened(member.unit(), index);
        let is_qualified = |&at: &usize| declared.meta.is_some_and(|meta| meta.role(at) != Role::Data);
        let docs = definition.headers.iter().map(|header| DocHeader {
            file: member.numbered.files[header.place.part as usize],
            span: header.place.span,
            arguments: header.arguments.clone(),
            determinism: header.determinism,
        });
        Predicate {
            clauses,
            open: declared.open || opened,
            entry: declared.entry
                || opened
                || member.unit().exports.contains_key(&key.functor())
                || HOOKS.contains(&key.name.as_str()),
            grammar: definition.is_grammar(),
            tabled: declared.tabled,
            qualified: (0..key.arity).filter(is_qualified).collect(),
            docs: docs.collect(),
            ..self.blank(key.module, key.name, key.arity, Origin::Source)
        }
    }

    fn directive(&mut self, rule: &'a Rule) {
        if self.is_replaced(rule) {
            return;
        }
        let (origin, name) = if rule.neck == Neck::Test {
            (Origin::Test, atom!("test"))
        } else {
            (Origin::Directive, atom!("directive"))
        };
        self.check_order(rule);
        let id = self.reserve();
        let expects_error = rule
            .head
            .subterms()
            .any(|it| matches!(it.view(), Some(("error" | "throws" | "blocked" | "condition" | "setup", [_, ..]))));
        let frame = Frame::new(Some(self.member), rule);
        let clause = self.clause(Frame { guarded: frame.guarded || expects_error, ..frame });
        self.fill(id, Predicate { clauses: vec![clause], entry: true, ..self.blank(rule.module, name, 0, origin) });
    }

    fn clause(&mut self, mut frame: Frame<'a>) -> Clause {
        let (rule, frame) = (frame.rule, &mut frame);
        let mut goals = vec![];
        let mut head = self.arguments(frame, rule.head.children(), &mut goals);
        match rule.neck {
            Neck::Grammar => self.grammar_rule(frame, &mut head, &mut goals),
            neck => {
                if neck == Neck::Test {
                    // A test's options run before its body, and share variables with it.
                    goals.push(Goal::generated(rule.head.span, GoalKind::Opaque(std::mem::take(&mut head))));
                }
                rule.guard.iter().for_each(|guard| self.body(frame, guard, &mut goals));
                goals.extend((neck == Neck::SingleSided).then(|| Goal::generated(rule.head.span, GoalKind::Cut)));
                rule.body.iter().for_each(|body| self.body(frame, body, &mut goals));
            }
        }
        self.separate_volatile(frame, &mut head, &mut goals);
        let kind = if rule.neck == Neck::SingleSided { ClauseKind::SingleSided } else { ClauseKind::Plain };
        let body = body::sequence(rule.body.as_ref().unwrap_or(&rule.head).span, goals);
        let variables = std::mem::take(&mut frame.variables);
        Clause { file: self.file(frame), span: rule.term.span, head_span: rule.head.span, kind, head, body, variables }
    }

    fn file(&self, frame: &Frame) -> Option<crate::FileId> {
        Some(self.world.members[frame.member?].numbered.files[frame.rule.part as usize])
    }

    fn report(&mut self, frame: &Frame, rule: &'static str, span: Span, message: &str) {
        if frame.depth == 0 && !frame.guarded && !frame.optional {
            let source = self.world.unit(self.member).source(frame.rule.part);
            self.lowered.diagnostics.push(Diagnostic::new(rule, Severity::Error, source, span, message));
        }
    }

    fn finish(mut self, unit: &Unit, named: Vec<(Predicate, bool)>) -> (Lowered, Vec<Draft>) {
        self.report_undefined();
        let touched = &self.world.members[self.member].setting.touched;
        // What an expansion takes need not be a clause that Prolog would accept.
        let is_excused = |found: &Diagnostic| {
            !matches!(found.rule, rules::SYNTAX_ERROR | rules::UNBALANCED_CONDITIONAL | rules::MISSING_FILE)
                && touched.covers(unit, found)
        };
        self.lowered.diagnostics.extend(unit.diagnostics.iter().filter(|found| !is_excused(found)).cloned());
        for id in std::mem::take(&mut self.escaped) {
            self.generated[(id.0 - PROVISIONAL) as usize].iter_mut().for_each(|lambda| lambda.entry = true);
        }
        let lowered = self.lowered;
        let named = named.into_iter().map(|(mut predicate, is_provisional)| {
            let is_data = lowered.data.get(&predicate.name).is_some_and(|&given| given <= predicate.arity);
            predicate.entry |= is_data || lowered.hidden_callers;
            (predicate, is_provisional)
        });
        let all = named.chain(self.generated.into_iter().flatten().map(|predicate| (predicate, true)));
        let drafts =
            all.map(|(predicate, is_provisional)| Draft { predicate: Arc::new(predicate), is_provisional }).collect();
        (lowered, drafts)
    }
}

impl<'a> Frame<'a> {
    fn new(member: Option<usize>, rule: &'a Rule) -> Self {
        let (module, variables) = (rule.module, rule.variables.clone());
        Self {
            member,
            rule,
            module,
            variables,
            closures: vec![],
            volatile: vec![],
            depth: 0,
            transparent: false,
            guarded: rule.uncertain,
            optional: false,
        }
    }

    fn fresh(&mut self, span: Span) -> Term {
        self.variables.push(None);
        Term::new(span, TermKind::Var(VarId(self.variables.len() as u32 - 1)))
    }

    fn several_fresh(&mut self, count: usize, span: Span) -> Vec<Term> {
        (0..count).map(|_| self.fresh(span)).collect()
    }
}
