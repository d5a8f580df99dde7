//! Lowers one call: finds its callee, and prepares the arguments as the callee receives them.

use horntype_signatures::{Signature, lookup};
use horntype_syntax::{Atom, Span, Term, TermKind, atom, deep};

use super::body::{sequence, without_carets};
use super::{Frame, Lowering};
use crate::link::Resolved;
use crate::loader::any_module;
use crate::meta::{MetaSpec, Role};
use crate::mutation::describes_cell;
use crate::{Call, Callee, Collect, CollectKind, Goal, GoalKind, rules};

/// Predicates that succeed only if their goal does, and keep its bindings.
const WRAPPERS: [&str; 16] = [
    "with_output_to",
    "with_mutex",
    "time",
    "call_time",
    "call_with_time_limit",
    "limit",
    "offset",
    "distinct",
    "call_nth",
    "order_by",
    "sig_atomic",
    "snapshot",
    "transaction",
    "call_residue_vars",
    "reduced",
    "profile",
];

impl<'a> Lowering<'a> {
    /// Whether we can tell what a meta-argument calls.
    pub(super) fn is_known(&self, frame: &Frame, term: &Term) -> bool {
        match term.view() {
            Some((":", [module, _])) => module.as_atom().is_some(),
            Some((".", [_, _])) => false,
            _ if term.as_var().is_some() => frame.closure(term).is_some(),
            _ => !frame.transparent,
        }
    }

    /// Lowers what `call/N` does with a meta-argument.
    pub(super) fn apply(&mut self, frame: &mut Frame<'a>, closure: &Term, extra: &[Term], out: &mut Vec<Goal>) {
        match extra {
            _ if !self.is_known(frame, closure) => self.unknown_call(frame, closure, extra, out),
            [] => deep(|| self.body(frame, closure, out)),
            _ => deep(|| self.call(frame, closure, extra, out)),
        }
    }

    pub(super) fn unknown_call(&mut self, frame: &mut Frame<'a>, closure: &Term, extra: &[Term], out: &mut Vec<Goal>) {
        let args: Vec<Term> = [closure].into_iter().chain(extra).map(|term| self.data(frame, term, out)).collect();
        self.note_unknown_callee(frame, closure);
        let callee = lookup(atom!("system"), atom!("call"), args.len()).map_or(Callee::Unknown, Callee::Builtin);
        out.push(Goal::written(closure.span, GoalKind::Call(Call { callee, name: atom!("call"), args })));
    }

    pub(super) fn unknown_closure(&mut self, frame: &mut Frame<'a>, closure: &Term, out: &mut Vec<Goal>) -> Term {
        self.note_unknown_callee(frame, closure);
        self.data(frame, closure, out)
    }

    fn note_unknown_callee(&mut self, frame: &Frame, closure: &Term) {
        self.escaped.extend(frame.closure(closure).map(|known| known.lambda));
        if frame.transparent {
            self.lowered
                .names_elsewhere
                .extend(closure.subterms().filter_map(|it| Some((any_module(), it.as_callable()?.0))));
        }
        self.lowered.hidden_callers |= frame.depth == 0 && frame.rule.builds_names;
    }

    /// Lowers a goal that is no control construct, with `extra` arguments after its own.
    pub(super) fn call(&mut self, frame: &mut Frame<'a>, goal: &Term, extra: &[Term], out: &mut Vec<Goal>) {
        if let Some(closure) = frame.closure(goal).filter(|closure| closure.extra == extra.len()) {
            let extra = self.arguments(frame, extra, out);
            return self.call_closure(frame, goal, closure, extra, out);
        }
        let (name, own) = match (goal.view(), goal.as_callable()) {
            (Some((":", [module, inner])), _) if module.as_atom().is_some() && inner.as_var().is_none() => {
                return self.in_module(frame, module, |this, frame| this.apply(frame, inner, extra, out));
            }
            (Some((":" | ".", [_, _])), _) => return self.unknown_call(frame, goal, extra, out),
            (_, Some(callable)) => callable,
            _ => {
                if goal.as_var().is_none() && !matches!(goal.kind, TermKind::Nil) {
                    self.report(frame, rules::INVALID_CLAUSE, goal.span, "a goal must be an atom or a compound term");
                }
                return self.unknown_call(frame, goal, extra, out);
            }
        };
        let completed: Vec<Term> = if extra.is_empty() { vec![] } else { [own, extra].concat() };
        let args = if extra.is_empty() { own } else { &completed };
        if self.is_expanded(frame, name, args) {
            self.note_names(goal);
            let args = self.arguments(frame, args, out);
            return out.push(Goal::written(goal.span, GoalKind::Opaque(args)));
        }
        let resolved = self.resolve(frame, name, args.len());
        let (callee, meta) = match resolved {
            Resolved::Defined(defined) => {
                if self.call_copy_of_defined(frame, goal.span, name, defined, args, out) {
                    return;
                }
                if defined.calls_undeclared && defined.module != frame.module {
                    let names = args.iter().flat_map(Term::subterms).filter_map(Term::as_callable);
                    self.lowered.names_elsewhere.extend(names.map(|(name, _)| (defined.module, name)));
                }
                (Callee::Defined(defined.id), defined.meta)
            }
            Resolved::Catalogued { module, name: own_name, meta } => {
                if self.inline(frame, goal.span, module.as_str(), own_name.as_str(), args, out)
                    || module == atom!("yall") && self.call_lambda(frame, goal, extra, out)
                    || meta.is_some_and(|meta| {
                        self.call_copy_of_model(frame, goal.span, (module, own_name), meta, args, out)
                    })
                {
                    return;
                }
                self.check_modification(frame, goal);
                let cells = self.setting(frame).map_or(&[][..], |setting| &setting.cells);
                let signature = lookup(module, own_name, args.len());
                // What a built-in is given to evaluate or print, it does not keep.
                let keeps_terms = |it: &Signature| it.inspects.contains(&false) && !it.is_test;
                let signature = signature.filter(|it| !keeps_terms(it) || !describes_cell(it, cells));
                (signature.map_or(Callee::Unknown, Callee::Builtin), meta)
            }
            Resolved::Unknown => {
                self.lowered.names_elsewhere.insert((any_module(), name));
                (Callee::Unknown, None)
            }
            Resolved::Undefined { may_be_asserted } => (self.undefined(frame, goal, args.len(), may_be_asserted), None),
        };
        let args = match meta {
            Some(meta) => self.meta_arguments(frame, name, resolved, meta, args, out),
            None => self.arguments(frame, args, out),
        };
        self.escaped.extend(args.iter().filter(|_| meta.is_none()).filter_map(|arg| Some(frame.closure(arg)?.lambda)));
        out.push(Goal::written(goal.span, GoalKind::Call(Call { callee, name, args })));
    }

    pub(super) fn in_module<R>(
        &mut self,
        frame: &mut Frame<'a>,
        module: &Term,
        lower: impl FnOnce(&mut Self, &mut Frame<'a>) -> R,
    ) -> R {
        let outer = (frame.module, frame.transparent);
        (frame.module, frame.transparent) = (module.as_atom().unwrap_or(frame.module), false);
        let result = deep(|| lower(self, frame));
        (frame.module, frame.transparent) = outer;
        result
    }

    fn is_expanded(&self, frame: &Frame, name: Atom, args: &[Term]) -> bool {
        let hooks = self.setting(frame).map_or(&[][..], |setting| &setting.hooks);
        hooks.iter().any(|it| it.hook.on_goals && it.from <= frame.rule.order && it.hook.may_rewrite_goal(name, args))
    }

    /// Shows each goal among the arguments as a call of its own, made at some time that we do not know.
    fn meta_arguments(
        &mut self,
        frame: &mut Frame<'a>,
        name: Atom,
        callee: Resolved,
        meta: MetaSpec,
        args: &[Term],
        out: &mut Vec<Goal>,
    ) -> Vec<Term> {
        let is_defined = matches!(callee, Resolved::Defined(_));
        let may_inspect = matches!(callee, Resolved::Defined(defined) if defined.calls.is_none());
        let mut lowered = vec![];
        for (at, arg) in args.iter().enumerate() {
            let role = meta.role(at);
            let term = match role.extra() {
                Some(extra) if self.is_known(frame, arg) => {
                    let (mut goals, mut more) = (vec![], frame.several_fresh(extra, arg.span));
                    let reads_text =
                        !is_defined && role == Role::GrammarBody && name.as_str().starts_with("phrase_from_");
                    goals.extend((extra > 0).then(|| Goal::generated(arg.span, GoalKind::Opaque(more.clone()))));
                    if reads_text {
                        goals.push(some_codes(frame, more[0].clone()));
                        more[1].kind = TermKind::Nil;
                    }
                    let outer = frame.optional;
                    frame.optional |= may_inspect;
                    self.call_in_role(frame, arg, role, &more, &mut goals);
                    frame.optional = outer;
                    let goal = Box::new(sequence(arg.span, goals));
                    let in_place = reads_text || extra == 0 && !is_defined && WRAPPERS.contains(&name.as_str());
                    out.push(Goal::written(
                        arg.span,
                        if in_place { GoalKind::Scoped(goal) } else { GoalKind::Detached(goal) },
                    ));
                    self.unnamed_data(frame, arg, out)
                }
                None if frame.closure(arg).is_none() => self.data(frame, arg, out),
                _ => self.unknown_closure(frame, arg, out),
            };
            lowered.push(if is_defined && role != Role::Data { qualified(frame, term, out) } else { term });
        }
        lowered
    }

    /// Lowers the call that a meta-predicate makes of its argument.
    pub(super) fn call_in_role(
        &mut self,
        frame: &mut Frame<'a>,
        arg: &Term,
        role: Role,
        extra: &[Term],
        out: &mut Vec<Goal>,
    ) {
        match (role, extra) {
            (Role::GrammarBody, [from, to]) => _ = self.grammar(frame, arg, from.clone(), Some(to.clone()), out),
            (Role::Existential, _) => self.apply(frame, without_carets(arg), extra, out),
            _ => self.apply(frame, arg, extra, out),
        }
    }

    pub(super) fn call_generated(&mut self, span: Span, id: crate::PredId, name: Atom, args: Vec<Term>) -> Goal {
        self.provisional_calls += 1;
        Goal::written(span, GoalKind::Call(Call { callee: Callee::Defined(id), name, args }))
    }
}

/// `Module:Term`, as a meta-predicate receives it. A variable may hold a term that is qualified already.
fn qualified(frame: &mut Frame, term: Term, out: &mut Vec<Goal>) -> Term {
    let is_plain = |term: &Term| term.as_var().is_none() && !matches!(term.view(), Some((":", [_, _])));
    let span = term.span;
    match term.view() {
        Some((":", [_, inner])) if is_plain(inner) => term,
        _ if is_plain(&term) && !frame.transparent => {
            Term::compound(span, atom!(":"), [Term::new(span, TermKind::Atom(frame.module)), term])
        }
        _ => {
            let unknown = Term::compound(span, atom!(":"), frame.several_fresh(2, span));
            out.push(Goal::generated(span, GoalKind::Opaque(vec![term, unknown.clone()])));
            unknown
        }
    }
}

/// A goal that makes `list` a list of character codes.
fn some_codes(frame: &mut Frame, list: Term) -> Goal {
    let (span, name, code) = (list.span, atom!("get_code"), frame.fresh(list.span));
    let callee = lookup(atom!("system"), name, 1).map_or(Callee::Unknown, Callee::Builtin);
    let goal = Goal::generated(span, GoalKind::Call(Call { callee, name, args: vec![code.clone()] }));
    Goal::generated(
        span,
        GoalKind::Collect(Box::new(Collect { kind: CollectKind::Findall, template: code, goal, result: list })),
    )
}
