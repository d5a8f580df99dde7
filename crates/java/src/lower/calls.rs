//! Calls, `new`, lambdas and method references.

use horntype_syntax::{Span, Term};

use super::names::Meaning;
use super::{Lowering, Value};
use crate::parse::Node;
use crate::terms::{IntoTerm, term};
use crate::world::{CONSTRUCTOR, ClassId, MethodId, Targets, Type};

impl<'a> Lowering<'a> {
    fn arguments(&mut self, call: Node<'a>) -> (Vec<Term>, Vec<Type>) {
        let written = call.field("arguments").into_iter().flat_map(Node::children);
        written.map(|argument| self.expression(argument)).map(|value| (value.term, value.ty)).unzip()
    }

    fn targets_term(&mut self, targets: &Targets) -> Term {
        self.uses.called.extend(&targets.methods);
        let known = targets.methods.iter().map(|&method| self.world[method].id.into_term());
        known.chain(targets.or_unknown.then(|| term!(unknown))).collect::<Vec<_>>().into_term()
    }

    pub(super) fn call(&mut self, node: Node<'a>) -> Value {
        let (world, name) = (self.world, node.part("name").text());
        let receiver = node.field("object").map(|object| self.receiver(node, object));
        let (arguments, types) = self.arguments(node);
        let (receiver, targets) = match receiver {
            Some(receiver) => {
                let targets = world.targets(&receiver.ty, name, Some(&types), self.class);
                (receiver, targets)
            }
            None => self.unqualified(name, &types),
        };
        let seen = |&method: &MethodId| {
            world.seen_through(&world.bounded(&receiver.ty), world[method].class, &world[method].result)
        };
        let results: Vec<Type> = targets.methods.iter().map(seen).collect();
        let ty = match &results[..] {
            [first, rest @ ..] if !targets.or_unknown && rest.iter().all(|other| other == first) => first.clone(),
            [] if name == "clone" && matches!(receiver.ty, Type::Array(_)) => receiver.ty,
            _ => Type::Unknown,
        };
        let targets = self.targets_term(&targets);
        Value { term: term!(call(receiver.term, name, targets, arguments, self.at(node.part("name")))), ty }
    }

    /// The term is `static` for a type, and `super` where overriding does not count.
    fn receiver(&mut self, call: Node<'a>, object: Node<'a>) -> Value {
        let meaning = self.meaning(object);
        let is_super = call.child("super").is_some();
        let value = match meaning {
            name if is_super && object.kind() != "super" => self.qualified_super(name),
            Meaning::Type(ty) => Value { term: term!(static), ty },
            value => self.as_value(value, object),
        };
        if is_super && value.term.as_atom().is_some() { Value { term: term!(super), ..value } } else { value }
    }

    /// The innermost class with a method of that name is meant, and failing all, a static import.
    fn unqualified(&self, name: &str, arguments: &[Type]) -> (Value, Targets) {
        let (world, mut may_be_inherited) = (self.world, None);
        for class in world.enclosing(self.class) {
            if !world.methods_of(class, name).is_empty() {
                let mut targets = world.targets(&Type::class(class), name, Some(arguments), self.class);
                targets.or_unknown |= may_be_inherited.is_some();
                let is_static = !targets.methods.is_empty()
                    && targets.methods.iter().all(|&method| world[method].modifiers.has("static"));
                let receiver = if is_static {
                    Value { term: term!(static), ty: Type::class(class) }
                } else {
                    self.instance(class)
                };
                return (receiver, targets);
            }
            may_be_inherited = may_be_inherited.or(world.may_inherit_unknown(class, name).then_some(class));
        }
        let mut targets = Targets::default();
        for owner in world.static_imports(name, self.unit) {
            targets.or_unknown |= owner.is_none();
            targets.methods.extend(
                owner
                    .into_iter()
                    .flat_map(|owner| world.targets(&Type::class(owner), name, Some(arguments), self.class).methods),
            );
        }
        targets.or_unknown |= targets.methods.is_empty() || may_be_inherited.is_some();
        match may_be_inherited.filter(|_| targets.methods.is_empty()) {
            Some(class) => (self.instance(class), targets),
            None => (Value { term: term!(static), ty: Type::Unknown }, targets),
        }
    }

    /// `this(…)` or `super(…)`, written or not.
    pub(super) fn constructor_call(&mut self, written: Option<Node<'a>>, delegates: bool, at: Term) -> Term {
        let outer = written.and_then(|call| call.field("object")).map(|object| self.expression(object).term);
        let (mut arguments, types) = written.map(|call| self.arguments(call)).unwrap_or_default();
        let class = if delegates { Type::class(self.class) } else { self.world.superclass(self.class) };
        let targets = self.targets_term(&self.world.targets(&class, CONSTRUCTOR, Some(&types), self.class));
        arguments.extend(outer);
        term!(call(
            "super",
            CONSTRUCTOR,
            targets,
            arguments,
            written.map_or(at, |call| self.at(call.part("constructor")))
        ))
    }

    /// `new`, or an enum's constant.
    pub(super) fn creation(&mut self, node: Node<'a>) -> Value {
        let (world, written) = (self.world, node.field("type"));
        let outer = (written.is_some() && node.tokens()[0].kind() != "new").then(|| self.expression(node.inner()));
        let named = match (written, &outer) {
            (None, _) => Type::class(self.class),
            (Some(name), None) => world.resolve(name, self.class),
            (Some(name), Some(outer)) => {
                let name = name.child("type_identifier").unwrap_or(name).text();
                let member = world.bounded(&outer.ty).as_class().and_then(|class| world.member_class(class, name));
                member.map_or(Type::Unknown, Type::class)
            }
        };
        let modifiers = match (written, node.field("arguments")) {
            (Some(name), Some(arguments)) => self.lock_arguments(Span { end: arguments.start(), ..name.span() }),
            _ => Vec::new(),
        };
        let (arguments, types) = self.arguments(node);
        let targets = self.targets_term(&world.targets(&named, CONSTRUCTOR, Some(&types), self.class));
        let anonymous = node.child("class_body").map(|body| world.class_with_body(self.unit, body));
        anonymous.into_iter().for_each(|class| self.class(class));
        let ty = anonymous.map_or(named, Type::class);
        let outer = outer.map(|outer| outer.term).or_else(|| self.implicit_outer(ty.as_class()?));
        let at = self.at(written.unwrap_or_else(|| node.part("name")));
        Value { term: term!(new(world.type_term(&ty), modifiers, outer, targets, arguments, at)), ty }
    }

    fn implicit_outer(&self, class: ClassId) -> Option<Term> {
        let wanted = self.world[class].outer.filter(|_| self.world[class].is_inner)?;
        let around = self.world.enclosing(self.class).find(|&around| self.world.is_subclass(around, wanted))?;
        Some(self.instance(around).term)
    }

    pub(super) fn lambda(&mut self, node: Node<'a>) -> Value {
        let (written, body) = (node.part("parameters"), node.part("body"));
        let parameters: Vec<(Node, Type)> = match written.kind() {
            "formal_parameters" => {
                self.world.parameters(node, self.class).into_iter().map(|one| (one.name, one.ty)).collect()
            }
            "inferred_parameters" => written.children().into_iter().map(|name| (name, Type::Unknown)).collect(),
            _ => vec![(written, Type::Unknown)],
        };
        self.uses.functions.insert(Some(parameters.len()));
        let around = (std::mem::take(&mut self.frame.exits), self.frame.constructs.take());
        let term = self.scoped(|this| {
            let names: Vec<_> = parameters.into_iter().map(|(name, ty)| this.declare(name, ty, Vec::new())).collect();
            let body =
                if body.kind() == "block" { this.statement(body) } else { term!(return (this.expression(body).term)) };
            term!(lambda(names, body))
        });
        (self.frame.exits, self.frame.constructs) = around;
        Value { term, ty: Type::Function }
    }

    pub(super) fn reference(&mut self, node: Node<'a>) -> Value {
        let receiver = self.receiver(node, node.inner());
        let name = node.tokens().pop().filter(|last| last.kind() != "new").map_or(CONSTRUCTOR, Node::text);
        let targets = self.targets_term(&self.world.targets(&receiver.ty, name, None, self.class));
        self.uses.functions.insert(None);
        Value { term: term!(reference(receiver.term, name, targets, self.at(node))), ty: Type::Function }
    }
}
