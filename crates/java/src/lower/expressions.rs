//! Expressions other than names and calls. Each operator is given the type in which it works.

use horntype_syntax::{Term, deep};

use super::names::Meaning;
use super::{ExitKind, Lowering, Value, VariableId, literals};
use crate::parse::Node;
use crate::terms::term;
use crate::world::{Primitive, Type, dimensions};

/// A Boolean expression, and the pattern variables that each outcome brings into scope.
pub(super) struct Condition {
    pub term: Term,
    pub when_true: Vec<VariableId>,
    pub when_false: Vec<VariableId>,
}

impl Condition {
    pub fn plain(term: Term) -> Self {
        Self { term, when_true: Vec::new(), when_false: Vec::new() }
    }
}

fn operator(node: Node<'_>) -> &str {
    node.field("operator").map_or("", Node::text)
}

fn is_logical(node: Node) -> bool {
    node.kind() == "instanceof_expression" || matches!(operator(node), "!" | "&&" | "||")
}

impl<'a> Lowering<'a> {
    pub(super) fn expression(&mut self, node: Node<'a>) -> Value {
        deep(|| self.expression_here(node.without_parentheses()))
    }

    fn expression_here(&mut self, node: Node<'a>) -> Value {
        let world = self.world;
        match node.kind() {
            "identifier" | "field_access" | "this" | "super" => {
                let meaning = self.meaning(node);
                self.as_value(meaning, node)
            }
            "method_invocation" => self.call(node),
            "object_creation_expression" => self.creation(node),
            "method_reference" => self.reference(node),
            "lambda_expression" => self.lambda(node),
            "switch_expression" => self.switch(node, ExitKind::SwitchExpression),
            "instanceof_expression" | "binary_expression" | "unary_expression" if is_logical(node) => {
                Value { term: self.condition(node).term, ty: Type::BOOLEAN }
            }
            "binary_expression" => {
                let (left, right) = (self.expression(node.part("left")), self.expression(node.part("right")));
                self.binary(operator(node), left, right, node.part("right"))
            }
            "unary_expression" => self.unary(node),
            "assignment_expression" | "update_expression" => self.assignment(node),
            "ternary_expression" => self.choice(node),
            "cast_expression" => {
                let ty =
                    if let [only] = node.fields("type")[..] { world.resolve(only, self.class) } else { Type::Unknown };
                let value = self.expression(node.part("value"));
                Value { term: self.cast(&ty, value), ty }
            }
            "array_access" => {
                let (array, index) = (self.expression(node.part("array")), node.part("index"));
                Value {
                    term: term!(index(array.term, self.expression(index).term, self.at(index))),
                    ty: array.ty.element(),
                }
            }
            "array_creation_expression" => self.array_creation(node),
            "class_literal" => {
                let named = world.type_term(&world.resolve(node.inner(), self.class));
                Value { term: term!(class_literal(named)), ty: world.language_class("Class") }
            }
            "string_literal" => {
                let text = literals::string_contents(node.text());
                self.strings.insert(text);
                Value {
                    term: term!(string(horntype_syntax::TermKind::String(text.into()))),
                    ty: world.language_class("String"),
                }
            }
            _ => literals::literal(node, false).unwrap_or(Value { term: term!(unknown), ty: Type::Unknown }),
        }
    }

    pub(super) fn condition(&mut self, node: Node<'a>) -> Condition {
        let node = node.without_parentheses();
        if !is_logical(node) {
            return Condition::plain(self.expression(node).term);
        }
        deep(|| match operator(node) {
            "!" => {
                let Condition { term, when_true, when_false } = self.condition(node.part("operand"));
                Condition { term: term!(not(term)), when_true: when_false, when_false: when_true }
            }
            "&&" => {
                let left = self.condition(node.part("left"));
                let right = self.seeing(&left.when_true, |this| this.condition(node.part("right")));
                Condition {
                    when_true: [left.when_true, right.when_true].concat(),
                    ..Condition::plain(term!(and(left.term, right.term)))
                }
            }
            "||" => {
                let left = self.condition(node.part("left"));
                let right = self.seeing(&left.when_false, |this| this.condition(node.part("right")));
                Condition {
                    when_false: [left.when_false, right.when_false].concat(),
                    ..Condition::plain(term!(or(left.term, right.term)))
                }
            }
            _ => self.instance_test(node),
        })
    }

    fn instance_test(&mut self, node: Node<'a>) -> Condition {
        let value = self.expression(node.part("left")).term;
        let ty = node.field("right").map_or(Type::Unknown, |written| self.world.resolve(written, self.class));
        let tested = self.world.type_term(&ty);
        let variable = node.field("name").map(|name| self.variable(name, ty, Vec::new()));
        let term = term!(instanceof(value, tested, variable.map(|variable| self.variables[variable].id)));
        let nested = node.field("pattern").map_or(Vec::new(), |pattern| self.pattern_variables(pattern));
        Condition { when_true: variable.into_iter().chain(nested).collect(), ..Condition::plain(term) }
    }

    /// The grammar also reads the patterns of later versions of Java. Their variables must at least hide fields.
    pub(super) fn pattern_variables(&mut self, pattern: Node<'a>) -> Vec<VariableId> {
        match (pattern.kind(), &pattern.children()[..]) {
            ("type_pattern" | "record_pattern_component", &[ty, name]) => {
                vec![self.variable(name, self.world.resolve(ty, self.class), Vec::new())]
            }
            (_, parts) => parts.iter().flat_map(|&part| deep(|| self.pattern_variables(part))).collect(),
        }
    }

    /// The type in which arithmetic on these two is done.
    fn promoted(&self, left: &Type, right: &Type) -> Type {
        match (self.world.unboxed(left), self.world.unboxed(right)) {
            (Some(Primitive::Boolean), _) | (_, Some(Primitive::Boolean)) => Type::BOOLEAN,
            (Some(Primitive::Double), _) | (_, Some(Primitive::Double)) => Type::Primitive(Primitive::Double),
            (Some(left), Some(right)) => Type::Primitive(left.max(right).max(Primitive::Int)),
            _ => Type::Unknown,
        }
    }

    fn binary(&self, operator: &str, left: Value, right: Value, at: Node) -> Value {
        let string = [&left.ty, &right.ty].into_iter().find(|ty| self.world.language_name(ty) == Some("String"));
        let works_in = match (operator, string) {
            ("+", Some(string)) => string.clone(),
            ("<<" | ">>" | ">>>", _) => self.promoted(&left.ty, &Type::INT),
            // Two boxes are compared as references.
            ("==" | "!=", _) if ![&left.ty, &right.ty].iter().any(|ty| matches!(ty, Type::Primitive(_))) => {
                Type::Unknown
            }
            _ => self.promoted(&left.ty, &right.ty),
        };
        let term = term!(binary(operator, self.world.type_term(&works_in), left.term, right.term, self.at(at)));
        Value {
            term,
            ty: if matches!(operator, "<" | "<=" | ">" | ">=" | "==" | "!=") { Type::BOOLEAN } else { works_in },
        }
    }

    fn unary(&mut self, node: Node<'a>) -> Value {
        let operand = node.part("operand");
        if let Some(negative) = (operator(node) == "-").then(|| literals::literal(operand, true)).flatten() {
            return negative;
        }
        let value = self.expression(operand);
        let ty = self.promoted(&value.ty, &Type::INT);
        Value { term: term!(unary(operator(node), self.world.type_term(&ty), value.term)), ty }
    }

    fn cast(&self, to: &Type, value: Value) -> Term {
        if *to == value.ty {
            value.term
        } else {
            term!(cast(self.world.type_term(to), self.world.type_term(&value.ty), value.term))
        }
    }

    /// `x += 1` and `x++` are both `x = (T) (old + 1)`, with the target evaluated once.
    fn assignment(&mut self, node: Node<'a>) -> Value {
        let place = node.field("left").unwrap_or_else(|| node.inner()).without_parentheses();
        let target = self.assigned(place);
        let (arithmetic, operand, at, gives) = match node.field("right") {
            Some(right) => (operator(node).trim_end_matches('='), self.expression(right), right, "new"),
            None => {
                let one = Value { term: term!(integer(1usize)), ty: Type::INT };
                let is_prefix = matches!(node.tokens()[0].kind(), "++" | "--");
                (if node.child("++").is_some() { "+" } else { "-" }, one, node, if is_prefix { "new" } else { "old" })
            }
        };
        if arithmetic.is_empty() {
            return Value { term: term!(assign(target.term, operand.term)), ty: target.ty };
        }
        let result = self.binary(arithmetic, Value { term: term!(old), ty: target.ty.clone() }, operand, at);
        Value { term: term!(update(target.term, self.cast(&target.ty, result), gives)), ty: target.ty }
    }

    fn assigned(&mut self, place: Node<'a>) -> Value {
        let meaning = self.meaning(place);
        match &meaning {
            Meaning::Variable(variable) => self.variables[*variable].is_reassigned = true,
            Meaning::Field(access) => self.note_assignment(access),
            _ => {}
        }
        self.as_value(meaning, place)
    }

    fn choice(&mut self, node: Node<'a>) -> Value {
        let Condition { term, when_true, when_false } = self.condition(node.part("condition"));
        let first = self.seeing(&when_true, |this| this.expression(node.part("consequence")));
        let second = self.seeing(&when_false, |this| this.expression(node.part("alternative")));
        let is_narrow = |ty| self.world.unboxed(ty).is_none_or(|primitive| primitive < Primitive::Int);
        let ty = match (&first.ty, &second.ty) {
            (one, other) if one == other => one.clone(),
            (Type::Null, other) | (other, Type::Null) if !matches!(other, Type::Primitive(_)) => other.clone(),
            // The type of `flag ? 'a' : 0` depends on the constant's value.
            (one, other) if is_narrow(one) || is_narrow(other) => Type::Unknown,
            (one, other) => self.promoted(one, other),
        };
        Value { term: term!(conditional(term, first.term, second.term)), ty }
    }

    fn array_creation(&mut self, node: Node<'a>) -> Value {
        let ty = self.world.resolve(node.part("type"), self.class).in_arrays(dimensions(node));
        if let Some(elements) = node.field("value") {
            return self.initial_value(elements, &ty);
        }
        let written = node.fields("dimensions").into_iter().filter(|dimension| dimension.kind() == "dimensions_expr");
        let sizes = written.filter_map(|dimension| dimension.children().pop());
        let sizes: Vec<Term> = sizes.map(|size| term!(size(self.expression(size).term, self.at(size)))).collect();
        Value { term: term!(new_array(self.world.type_term(&ty), sizes)), ty }
    }
}
