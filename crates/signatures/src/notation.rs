//! Reads a term as a type expression.

use horntype_syntax::{Atom, OpType, Operators, Span, Term, TermKind, VarId, atom, deep};

use crate::{Primitive, TypeDefinition, TypeExpr};

/// What is wrong with a type or a signature as written.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct NotationError {
    pub span: Span,
    pub message: String,
}

pub(crate) fn wrong<T>(term: &Term, message: impl Into<String>) -> Result<T, NotationError> {
    Err(NotationError { span: term.span, message: message.into() })
}

/// SWI-Prolog's operators, with `type`, `--->`, `or` and `and`.
pub fn type_operators() -> Operators {
    let mut operators = Operators::default();
    operators.add(1150, OpType::Fx, atom!("type"));
    operators.add(1130, OpType::Xfy, atom!("--->"));
    operators.add(650, OpType::Xfy, atom!("or"));
    operators.add(640, OpType::Xfy, atom!("and"));
    operators
}

/// The operands of a chain of these infix operators.
pub(crate) fn operands<'a>(term: &'a Term, operators: &[&str]) -> Vec<&'a Term> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match term.view() {
            Some((name, [left, right])) if operators.contains(&name) => pending.extend([right, left]),
            _ => found.push(term),
        }
    }
    found
}

/// The name and parameters on the left of a definition.
pub(crate) fn definition_head(declaration: &Term) -> Result<(Atom, Vec<VarId>), NotationError> {
    let Some(("--->" | "=" | "==", [head, _])) = declaration.view() else {
        return wrong(declaration, "expected `name ---> constructor ; …` or `name = type`");
    };
    let Some((name, args)) = head.as_callable() else { return wrong(head, "expected the name of a type") };
    let mut parameters = Vec::new();
    for arg in args {
        match arg.as_var() {
            Some(variable) if !parameters.contains(&variable) => parameters.push(variable),
            _ => return wrong(arg, "the parameters of a type must be distinct variables"),
        }
    }
    Ok((name, parameters))
}

/// What names and variables mean in one row or definition.
pub(crate) struct Scope<'a> {
    pub parameters: Vec<VarId>,
    /// In a row, each new variable is a new parameter.
    pub is_row: bool,
    /// Explains why a name is no type, if it is none.
    pub unknown: &'a dyn Fn(Atom, usize) -> Option<String>,
}

impl Scope<'_> {
    pub fn definition(
        declaration: &Term,
        unknown: &dyn Fn(Atom, usize) -> Option<String>,
    ) -> Result<TypeDefinition, NotationError> {
        let (name, parameters) = definition_head(declaration)?;
        let mut scope = Scope { parameters, is_row: false, unknown };
        let body = match declaration.view() {
            Some(("--->", [_, body])) => scope.constructors(operands(body, &[";", "|"]))?,
            _ => scope.expression(&declaration.children()[1])?,
        };
        Ok(TypeDefinition { name, arity: scope.parameters.len(), body })
    }

    pub fn expression(&mut self, term: &Term) -> Result<TypeExpr, NotationError> {
        if let Some(variable) = term.as_var() {
            return self.parameter(term, variable).map(TypeExpr::Parameter);
        }
        let Some((name, args)) = term.as_callable() else { return self.constructor(term) };
        match (name.as_str(), args) {
            ("any", []) => Ok(TypeExpr::Any),
            ("or", [_, _]) => self.expressions(operands(term, &["or"])).map(TypeExpr::Or),
            ("and", [left, bound]) => match left.as_var() {
                Some(variable) if self.is_row => {
                    Ok(TypeExpr::Bounded(self.parameter(left, variable)?, Box::new(self.expression(bound)?)))
                }
                _ => wrong(term, "`and` cannot stand in a type declaration"),
            },
            ("{}", [listed]) => self.constructors(operands(listed, &[","])),
            ("[|]" | "-", [_, _]) => self.constructor(term),
            _ => match Primitive::ALL.into_iter().find(|kind| args.is_empty() && kind.name() == name.as_str()) {
                Some(kind) => Ok(TypeExpr::Primitive(kind)),
                None => match (self.unknown)(name, args.len()) {
                    Some(complaint) => wrong(term, complaint),
                    None => Ok(TypeExpr::Named(name, self.expressions(args)?)),
                },
            },
        }
    }

    fn expressions<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Result<Vec<TypeExpr>, NotationError> {
        deep(|| terms.into_iter().map(|term| self.expression(term)).collect())
    }

    fn constructors(&mut self, terms: Vec<&Term>) -> Result<TypeExpr, NotationError> {
        let mut listed = terms.into_iter().map(|term| self.constructor(term)).collect::<Result<Vec<_>, _>>()?;
        Ok(if listed.len() == 1 { listed.remove(0) } else { TypeExpr::Or(listed) })
    }

    fn constructor(&mut self, term: &Term) -> Result<TypeExpr, NotationError> {
        match &term.kind {
            TermKind::Var(_) => wrong(term, "expected a constant or a compound term, found a variable"),
            TermKind::Dict(_) => wrong(term, "a dict cannot be a constructor: use the type `dict`"),
            TermKind::Compound(name, args) => Ok(TypeExpr::Compound(*name, self.expressions(args.iter())?)),
            _ => Ok(TypeExpr::Constant(term.clone())),
        }
    }

    fn parameter(&mut self, term: &Term, variable: VarId) -> Result<u32, NotationError> {
        if self.is_row && !self.parameters.contains(&variable) {
            self.parameters.push(variable);
        }
        match self.parameters.iter().position(|&known| known == variable) {
            Some(number) => Ok(number as u32),
            None => wrong(term, "this variable is no parameter of the type: add it on the left, or write `any`"),
        }
    }
}
