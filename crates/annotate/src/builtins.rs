//! Calls of built-in predicates: the rows of their signatures, and the few that can say more.

use horntype_signatures::{Signature, TypeExpr};
use horntype_success::specified_type;
use horntype_syntax::Term;
use horntype_types::{Kinds, Ty};

use crate::equations::{Equations, Placed};
use crate::types::{Parts, Scope, Type};
use crate::typings::{Domain, State, Typing};

/// How deep into an expression its kind of number is worked out.
const ARITHMETIC_DEPTH: u32 = 10;

impl Domain<'_> {
    pub fn builtin(&mut self, signature: &Signature, args: &[Term], state: State) -> State {
        // Its rows tell what its variables may become, and they may be unbound until then.
        if signature.constrains {
            return state;
        }
        let state = self.each(state, |domain, typing| {
            let answers: State = signature.rows.iter().flat_map(|row| domain.row(row, args, &typing)).collect();
            domain.gather(answers)
        });
        match (signature.module.as_str(), signature.name.as_str(), args) {
            ("system", "==" | "same_term" | "unify_with_occurs_check", [left, right]) => {
                self.equate(left, right, state)
            }
            // A type is closed under instantiation, so only `any` has a variable.
            ("system", "var" | "attvar", [term]) => {
                let may_be_unbound = |it: &Typing| term.as_var().is_some_and(|own| it.get(own.0) == Type::ANY);
                state.into_iter().filter(may_be_unbound).collect()
            }
            ("system", "is", [result, expression]) => self.derive(result, state, |domain, typing| {
                let kinds = domain.evaluate(expression, typing, ARITHMETIC_DEPTH);
                domain.types.kinds(kinds)
            }),
            ("system", "copy_term" | "copy_term_nat" | "duplicate_term", [original, copy]) => {
                self.derive(copy, state, |domain, typing| domain.type_of(Placed::here(original), typing))
            }
            ("system", "arg", [_, whole, part]) => self.derive(part, state, |domain, typing| {
                let ty = domain.type_of(Placed::here(whole), typing);
                let roots = domain.types.roots(ty);
                let unknown = roots.kinds.overlaps(Kinds::COMPOUND | Kinds::DICT).then_some(Type::ANY);
                domain.types.or(roots.branches.iter().flat_map(|it| it.args.iter().copied()).chain(unknown))
            }),
            ("error", "must_be" | "is_of_type", [name, term]) => {
                let ty = self.import(specified_type(name));
                self.down(ty, Placed::here(term), state)
            }
            _ => state,
        }
    }

    pub fn equate(&mut self, left: &Term, right: &Term, state: State) -> State {
        let Some(equations) = Equations::solve([(Placed::here(left), Placed::here(right))].into_iter()) else {
            return State::new();
        };
        self.each(state, |domain, typing| {
            let cases = domain.unify(&equations, typing);
            domain.gather(cases)
        })
    }

    /// The values of a parameter are among those that each argument has at its places.
    fn row(&mut self, row: &[TypeExpr], args: &[Term], typing: &Typing) -> State {
        let mut types: Parts = row.iter().map(|ty| self.types.build(Scope::Signatures, ty, &[])).collect();
        let mut values = Parts::new();
        for (&pattern, arg) in types.iter().zip(args) {
            for parameter in self.types.parameters(pattern).iter() {
                values.resize(values.len().max(parameter + 1), Type::ANY);
                let ty = self.type_of(Placed::here(arg), typing);
                let found = self.types.project(ty, pattern, parameter);
                values[parameter] = self.types.and([values[parameter], found]);
            }
        }
        if !values.is_empty() {
            types = row.iter().map(|ty| self.types.build(Scope::Signatures, ty, &values)).collect();
        }
        self.down_each(&types, args, vec![typing.clone()])
    }

    /// Gives a term the type that follows from each typing.
    fn derive(&mut self, term: &Term, state: State, ty: impl Fn(&mut Self, &Typing) -> Type) -> State {
        self.each(state, |domain, typing| {
            let ty = ty(domain, &typing);
            domain.down(ty, Placed::here(term), vec![typing])
        })
    }

    /// The kinds of number that an expression can give.
    fn evaluate(&mut self, expression: &Term, typing: &Typing, depth: u32) -> Kinds {
        if let Some((name, args)) = expression.view().filter(|_| depth > 0) {
            return Kinds::of_operation(name, args.len(), |at| self.evaluate(&args[at], typing, depth - 1));
        }
        let kinds = match expression.as_var() {
            Some(variable) => self.types.roots(typing.get(variable.0)).touched_kinds(),
            None => Kinds::of(expression),
        };
        if Kinds::NUMBER.contains(kinds) { kinds } else { Kinds::NUMBER }
    }

    /// A type of the core, as far as it is a list or a set of kinds.
    fn import(&mut self, ty: Ty) -> Type {
        match ty.cell().filter(|&(item, _)| ty == item.list()) {
            Some((item, _)) => {
                let item = self.import(item);
                self.types.list(item)
            }
            None => self.types.kinds(ty.touched_kinds()),
        }
    }
}
