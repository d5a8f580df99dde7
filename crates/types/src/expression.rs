//! From written types to automata.

use std::cell::RefCell;

use horntype_signatures::{TypeDefinition, TypeExpr};
use horntype_syntax::Atom;

use crate::{Grammar, Kinds, Parameters, Productions, Ty, determinise};

/// Past this many applications of named types, as in polymorphic recursion, a further one is `any`.
const MOST_APPLICATIONS: usize = 200;

/// The named types in scope: these, and behind them the built-in ones.
#[derive(Clone, Copy, Default)]
pub struct Definitions<'a>(pub &'a [TypeDefinition]);

impl<'a> Definitions<'a> {
    pub fn get(self, name: Atom, arity: usize) -> Option<&'a TypeDefinition> {
        let declared = self.0.iter().find(|definition| definition.name == name && definition.arity == arity);
        declared.or_else(|| horntype_signatures::definition(name, arity))
    }

    /// The least automaton that holds `expression`. An unknown name is `any`, and a bound on a parameter is dropped.
    pub fn evaluate(self, expression: &'a TypeExpr) -> Ty {
        self.evaluate_with(expression, false)
    }

    /// The same, with its bound or else `any` for each parameter.
    pub fn evaluate_bounds(self, expression: &'a TypeExpr) -> Ty {
        self.evaluate_with(expression, true)
    }

    fn evaluate_with(self, expression: &'a TypeExpr, bounds: bool) -> Ty {
        match expression {
            TypeExpr::Any => Ty::ANY,
            TypeExpr::Primitive(primitive) => Ty::of_kinds((*primitive).into()),
            _ => {
                let equations =
                    Equations { definitions: self, bounds, places: RefCell::default(), scopes: RefCell::default() };
                determinise(&equations, &[equations.symbol(expression, None)]).unwrap_or(Ty::ANY)
            }
        }
    }

    /// A built-in type without parameters, or `any`.
    pub fn builtin(name: &'static str) -> Ty {
        let compute = || Definitions::default().evaluate(&TypeExpr::Named(Atom::new(name), Vec::new()));
        crate::memo::remember(|memo| &mut memo.builtins, name, compute)
    }
}

/// An expression and the scope that gives its parameters their meaning, both as indices.
type Symbol = (usize, Option<usize>);

struct Equations<'a> {
    definitions: Definitions<'a>,
    bounds: bool,
    places: RefCell<Vec<&'a TypeExpr>>,
    scopes: RefCell<Vec<Vec<Symbol>>>,
}

fn index_of<T>(items: &mut Vec<T>, item: T, same: impl Fn(&T, &T) -> bool) -> usize {
    items.iter().position(|known| same(known, &item)).unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    })
}

impl<'a> Equations<'a> {
    fn symbol(&self, expression: &'a TypeExpr, scope: Option<usize>) -> Symbol {
        if let (TypeExpr::Parameter(number), Some(scope)) = (expression, scope)
            && let Some(&argument) = self.scopes.borrow()[scope].get(*number as usize)
        {
            return argument;
        }
        // All uses of one name without parameters are one symbol, which keeps wide types such as `evaluable` quick.
        if let TypeExpr::Named(name, args) = expression
            && args.is_empty()
            && let Some(definition) = self.definitions.get(*name, 0)
            && !matches!(definition.body, TypeExpr::Named(..))
        {
            return self.symbol(&definition.body, None);
        }
        (index_of(&mut self.places.borrow_mut(), expression, |left, right| std::ptr::eq(*left, *right)), scope)
    }
}

impl Grammar for Equations<'_> {
    type Symbol = Symbol;

    fn produce(&self, (place, scope): Symbol, out: &mut Productions<Symbol>) {
        let expression = self.places.borrow()[place];
        match expression {
            TypeExpr::Any => out.kinds(Kinds::ANY),
            TypeExpr::Primitive(primitive) => out.kinds((*primitive).into()),
            TypeExpr::Constant(term) => out.leaves(Ty::of_leaf(term)),
            TypeExpr::Compound(name, args) => out.compound(*name, args.iter().map(|arg| self.symbol(arg, scope))),
            TypeExpr::Or(parts) => parts.iter().for_each(|part| out.symbol(self.symbol(part, scope))),
            TypeExpr::Bounded(_, bound) if self.bounds || scope.is_some() => out.symbol(self.symbol(bound, scope)),
            TypeExpr::Parameter(number) | TypeExpr::Bounded(number, _) => match *number as usize {
                number if self.bounds || number >= Parameters::LIMIT => out.kinds(Kinds::ANY),
                number => out.parameters(Parameters::single(number)),
            },
            TypeExpr::Named(name, args) => {
                let arguments: Vec<Symbol> = args.iter().map(|arg| self.symbol(arg, scope)).collect();
                let inner = index_of(&mut self.scopes.borrow_mut(), arguments, Vec::eq);
                match self.definitions.get(*name, args.len()).filter(|_| inner < MOST_APPLICATIONS) {
                    Some(definition) => out.symbol(self.symbol(&definition.body, Some(inner))),
                    None => out.kinds(Kinds::ANY),
                }
            }
        }
    }

    fn finished(&self, _: Symbol) -> Option<Ty> {
        None
    }
}
