//! Calls of built-ins and of the program's predicates, and who is to blame when one lacks a value.

use horntype_program::{Call, Callee, PredId};
use horntype_signatures::{Demand, Instantiation, Signature, TypeExpr};
use horntype_syntax::{Span, Term, VarId, atom};

use super::flow::Flow;
use super::heap::{Cell, Node, Nodes};
use super::pattern::Pattern;
use super::report::Finding;
use super::solver::{FUEL, Fault, Outcome, Query, Site};
use super::walk::{CALL_BUDGET, Recursion, Walk};

/// The types of `must_be/2` that hold no variable.
const VALUE_TYPES: [&str; 27] = [
    "atom",
    "atomic",
    "between",
    "boolean",
    "callable",
    "char",
    "chars",
    "code",
    "codes",
    "compound",
    "dict",
    "float",
    "ground",
    "integer",
    "list",
    "negative_integer",
    "nonneg",
    "nonvar",
    "number",
    "oneof",
    "pair",
    "positive_integer",
    "proper_list",
    "rational",
    "stream",
    "string",
    "text",
];

impl Walk<'_, '_> {
    pub fn call(&mut self, span: Span, call: &Call) -> Flow {
        match call.callee {
            Callee::Builtin(signature) => self.builtin(span, call, signature),
            Callee::Defined(callee) => self.defined(span, call, callee),
            Callee::Unknown | Callee::Undefined => self.unknown(call),
        }
    }

    fn unknown(&mut self, call: &Call) -> Flow {
        call.args.iter().for_each(|arg| self.release(arg));
        Flow::UNKNOWN
    }

    fn builtin(&mut self, span: Span, call: &Call, signature: &Signature) -> Flow {
        if signature.is_test
            && let Some(flow) = self.decide(call, signature)
        {
            return flow;
        }
        if let Some((culprits, raises)) = self.unmet(call, signature) {
            let file = self.solver.subjects[self.id.0 as usize].predicate.clauses[self.clause].file;
            let site = Site { file, span, name: signature.name, arity: signature.arity };
            let counts = self.blame(span, call, &culprits, site, true);
            return if counts { Flow::simple(false, !raises) } else { self.unknown(call) };
        }
        if signature.rows.is_empty() {
            return Flow::RAISE;
        }
        for (place, arg) in call.args.iter().enumerate().filter(|&(place, _)| !signature.inspects[place]) {
            match arg.as_var().map(|variable| self.solver.heap.resolve(self.base + variable.0)) {
                Some((free, Cell::Free)) if gives_value(signature, place) => self.solver.heap.bind(free, Cell::Bound),
                _ => self.release(arg),
            }
        }
        Flow::UNKNOWN
    }

    /// What a test answers, if freeness tells.
    fn decide(&mut self, call: &Call, signature: &Signature) -> Option<Flow> {
        let (heap, base) = (&mut *self.solver.heap, self.base);
        match (signature.name.as_str(), &call.args[..]) {
            (name @ ("var" | "nonvar"), [arg]) => match heap.symbol(arg, base) {
                Cell::Any => None,
                cell => Some(if (cell == Cell::Free) == (name == "var") { Flow::TRUE } else { Flow::FAIL }),
            },
            (name @ ("==" | "\\=="), [left, right]) => {
                let (left, right) = (heap.build(left, base), heap.build(right, base));
                let flow = Flow::from(heap.identical(left, right));
                Some(if name == "==" { flow } else { flow.negated() })
            }
            ("\\=", [left, right]) => Some(self.undone(|walk| walk.unify(left, right).negated())),
            ("ground", [arg]) => (!self.lacking(arg, Instantiation::Ground).is_empty()).then_some(Flow::FAIL),
            ("is_list", [arg]) => (!self.lacking(arg, Instantiation::Spine).is_empty()).then_some(Flow::FAIL),
            (_, [arg, ..]) if signature.inspects[0] && gives_value(signature, 0) => {
                (heap.symbol(arg, base) == Cell::Free).then_some(Flow::FAIL)
            }
            _ => None,
        }
    }

    /// The variables that keep a built-in from succeeding, and whether it surely raises for them.
    fn unmet(&mut self, call: &Call, signature: &Signature) -> Option<(Nodes, bool)> {
        let checked = checked_argument(call, signature);
        let sets = signature.needs.iter().map(Vec::as_slice).chain(checked.as_ref().map(std::slice::from_ref));
        'sets: for demands in sets {
            let mut culprits = Nodes::new();
            for demand in demands {
                let lacking = self.lacking(&call.args[demand.argument], demand.level);
                if lacking.is_empty() {
                    continue 'sets;
                }
                culprits.extend(lacking);
            }
            return Some((culprits, checked.is_some() || signature.raises_without(demands)));
        }
        None
    }

    /// The unbound variables for which a term falls short of `level`.
    fn lacking(&mut self, term: &Term, level: Instantiation) -> Nodes {
        let (heap, mut found) = (&mut *self.solver.heap, Nodes::new());
        if level == Instantiation::Ground {
            heap.free_in_term(term, self.base, &mut found);
            return found;
        }
        let end = if level == Instantiation::Spine { term.list_prefix().1 } else { term };
        let Some(variable) = end.as_var() else { return found };
        let (mut node, mut cell) = heap.resolve(self.base + variable.0);
        while let (Instantiation::Spine, Cell::Compound(name, 2, first)) = (level, cell)
            && name == atom!("[|]")
        {
            (node, cell) = heap.resolve(first + 1);
        }
        found.extend((cell == Cell::Free).then_some(node));
        found
    }

    fn defined(&mut self, span: Span, call: &Call, callee: PredId) -> Flow {
        let subjects = self.solver.subjects;
        let subject = &subjects[callee.0 as usize];
        let is_inside = subject.company == subjects[self.id.0 as usize].company;
        let returns = is_inside || subject.returns;
        let (heap, mut free) = (&mut *self.solver.heap, Nodes::new());
        call.args.iter().for_each(|arg| heap.free_in_term(arg, self.base, &mut free));
        if free.is_empty() {
            return Flow::simple(returns, true);
        }
        let roots: Nodes = call.args.iter().map(|arg| heap.build(arg, self.base)).collect();
        let (arguments, variables) = Pattern::read(heap, &roots);
        let fuel = match self.query {
            _ if variables.is_empty() || self.is_exhausted() => None,
            Some(query) if callee == self.id && query.arguments == arguments => return self.repeat(call, variables),
            Some(_) if self.cost() > CALL_BUDGET => None,
            Some(query) if is_inside => query.fuel.checked_sub(1),
            _ => Some(FUEL),
        };
        let Some(outcome) = fuel.and_then(|fuel| self.solver.ask(callee, Query { arguments, fuel })) else {
            self.unknown(call);
            return Flow::simple(returns, true);
        };
        self.spent = self.spent.saturating_add(outcome.cost);
        if !self.accept(span, call, &outcome, &variables, returns) {
            return self.unknown(call);
        }
        outcome.exit.iter().for_each(|exit| drop(exit.write(self.solver.heap, variables.iter().copied())));
        Flow::simple(outcome.exit.is_some(), outcome.fails)
    }

    fn repeat(&mut self, call: &Call, variables: Nodes) -> Flow {
        self.has_recursed = true;
        match &self.recursion {
            Recursion::Unknown => self.unknown(call),
            Recursion::Assumed(None) => Flow::FAIL,
            Recursion::Assumed(Some(exit)) => {
                exit.write(self.solver.heap, variables);
                Flow::UNKNOWN
            }
        }
    }

    /// Blames the callee's faults, and tells whether to go on with its outcome.
    fn accept(&mut self, span: Span, call: &Call, outcome: &Outcome, variables: &[Node], returns: bool) -> bool {
        let is_proof = outcome.exit.is_none() && returns;
        let mut counts = outcome.faults.is_empty() || outcome.exit.is_some() && self.query.is_some();
        for fault in &outcome.faults {
            let marked = variables.iter().take(64).enumerate().filter(|(bit, _)| fault.variables >> bit & 1 == 1);
            let culprits: Nodes = marked.map(|(_, &node)| node).collect();
            let is_produced = |exit: &Pattern| exit.binds_any(fault.variables);
            if self.query.is_none() && outcome.exit.as_ref().is_some_and(is_produced) {
                counts = true;
                continue;
            }
            counts |= self.blame(span, call, &culprits, fault.site, is_proof);
        }
        counts
    }

    /// Records a lack of `culprits`, and tells whether the goal is to fail for it. One that is reported here, or will
    /// be when this clause is examined, counts as mended, so that it leads to no further finding.
    fn blame(&mut self, span: Span, call: &Call, culprits: &[Node], site: Site, is_proof: bool) -> bool {
        if self.is_exhausted() {
            return false;
        }
        let (heap, base) = (&mut *self.solver.heap, self.base);
        let mut holds_culprit = |node: Node| {
            let mut free = Nodes::new();
            heap.free_in(node, &mut free);
            free.iter().any(|free| culprits.contains(free))
        };
        if self.query.is_some() {
            let inputs = self.inputs.iter().take(64).enumerate().filter(|&(_, &input)| holds_culprit(input));
            let variables = inputs.fold(0, |mask, (bit, _)| mask | 1 << bit);
            if variables != 0 && !self.is_caught && self.faults.iter().all(|known| known.variables != variables) {
                self.faults.push(Fault { variables, site });
            }
            return variables != 0;
        }
        let mut unbound: Vec<(VarId, Span, bool)> = Vec::new();
        for term in call.args.iter().flat_map(Term::subterms) {
            if let Some(variable) = term.as_var().filter(|variable| holds_culprit(base + variable.0)) {
                unbound.push((variable, term.span, true));
            }
        }
        unbound.iter_mut().for_each(|(variable, _, whole)| *whole = heap.resolve(base + variable.0).1 == Cell::Free);
        if !self.is_caught {
            let (name, arity) = (call.name, call.args.len());
            Finding { clause: self.clause, span, name, arity, unbound, site, is_proof }.add_to(&mut self.findings);
        }
        false
    }
}

/// What `must_be/2` and `instantiation_error/1` ask, which no signature can say.
fn checked_argument(call: &Call, signature: &Signature) -> Option<Demand> {
    if signature.module != atom!("error") {
        return None;
    }
    match (signature.name.as_str(), &call.args[..]) {
        ("instantiation_error", [_]) => Some(Demand { argument: 0, level: Instantiation::Ground }),
        ("must_be", [ty, _]) => {
            let level = match ty.view().filter(|(name, _)| VALUE_TYPES.contains(name))?.0 {
                "ground" => Instantiation::Ground,
                "list" | "proper_list" => Instantiation::Spine,
                _ => Instantiation::Bound,
            };
            Some(Demand { argument: 1, level })
        }
        _ => None,
    }
}

/// Whether the argument is no variable in any answer.
fn gives_value(signature: &Signature, place: usize) -> bool {
    fn is_value(ty: &TypeExpr) -> bool {
        match ty {
            TypeExpr::Any | TypeExpr::Parameter(_) => false,
            TypeExpr::Or(_) | TypeExpr::Bounded(..) => ty.parts().iter().all(is_value),
            TypeExpr::Named(name, args) => args.is_empty() || *name == atom!("list"),
            TypeExpr::Primitive(_) | TypeExpr::Constant(_) | TypeExpr::Compound(..) => true,
        }
    }
    !signature.constrains && signature.rows.iter().all(|row| is_value(&row[place]))
}
