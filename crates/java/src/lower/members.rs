//! Classes, fields and methods, with the code that the compiler adds to them.

use horntype_syntax::{Span, Term, deep};

use super::{Construction, Frame, Lowering};
use crate::parse::Node;
use crate::terms::{IntoTerm, term};
use crate::world::{
    CONSTRUCTOR, ClassId, ClassKind, FieldId, INITIALISER, Member, MethodId, Origin, STATIC_INITIALISER, Type,
};

/// The code of one of a class's two initialisers, which is gathered member by member.
struct Initialiser<'a> {
    frame: Frame<'a>,
    statements: Vec<Term>,
}

impl<'a> Lowering<'a> {
    pub(super) fn class(&mut self, id: ClassId) {
        let (world, class) = (self.world, &self.world[id]);
        let around = std::mem::replace(&mut self.class, id);
        let kind = match class.kind {
            ClassKind::Class => "class",
            ClassKind::Interface => "interface",
            ClassKind::Annotation => "annotation",
            ClassKind::Enum => "enum",
            ClassKind::Record => "record",
            ClassKind::Anonymous => "anonymous",
        };
        let mut modifiers: Vec<Term> = class.modifiers.0.iter().map(|keyword| keyword.into_term()).collect();
        if class.kind != ClassKind::Anonymous {
            modifiers.extend(self.annotations(class.node, &[self.comments.header(class.node, Some(class.body))]));
        }
        let supertypes: Vec<Term> = class.supertypes.iter().map(|ty| world.type_term(ty)).collect();
        self.facts.push(term!(class(class.id, kind, modifiers, supertypes, self.places.term(class.span))));
        self.facts.push(term!(simple_name(class.id, class.name)));
        self.facts.push(term!(superclass(class.id, world.type_term(&world.superclass(id)))));
        self.facts.extend(class.ancestors.iter().map(|&ancestor| term!(ancestor(class.id, world[ancestor].id))));
        let nesting = if class.is_inner { "inner" } else { "static" };
        self.facts.extend(class.outer.map(|outer| term!(nested(class.id, world[outer].id, nesting))));

        let mut initialisers =
            [(INITIALISER, Construction::Object), (STATIC_INITIALISER, Construction::Class)].map(|(name, sets_up)| {
                let method = world.declared(id, name).first().map_or(class.id, |&method| world[method].id);
                Initialiser { frame: Frame::new(method, Some(sets_up)), statements: Vec::new() }
            });
        for &member in &class.members {
            deep(|| self.member(member, &mut initialisers));
        }
        self.class = around;
    }

    fn member(&mut self, member: Member<'a>, initialisers: &mut [Initialiser<'a>; 2]) {
        match member {
            Member::Class(nested) => self.class(nested),
            Member::Field(field) => self.field_declaration(field),
            Member::Method(method) if matches!(self.world[method].origin, Origin::Initialiser) => {
                let initialiser = &mut initialisers[usize::from(self.world[method].name == STATIC_INITIALISER)];
                let body = term!(block(std::mem::take(&mut initialiser.statements)));
                self.add_method(method, Vec::new(), Vec::new(), body);
            }
            Member::Method(method) => self.method(method),
            Member::Block { .. } => {}
        }
        if let Some(is_static) = self.world.initialised_statically(member) {
            let initialiser = &mut initialisers[usize::from(is_static)];
            std::mem::swap(&mut self.frame, &mut initialiser.frame);
            match member {
                Member::Block { body, .. } => initialiser.statements.push(self.statement(body)),
                Member::Field(field) => initialiser.statements.push(self.field_initialiser(field)),
                Member::Method(_) | Member::Class(_) => {}
            }
            std::mem::swap(&mut self.frame, &mut initialiser.frame);
        }
    }

    fn field_declaration(&mut self, id: FieldId) {
        let field = &self.world[id];
        let (declaration, name) = (field.declaration, field.declarator.part("name"));
        let mut modifiers: Vec<Term> = field.modifiers.0.iter().map(|keyword| keyword.into_term()).collect();
        if field.modifiers.has("final") && field.declarator.field("value").is_some_and(is_made_of_literals) {
            modifiers.push(term!(constant));
        }
        // All variables of one declaration share the comments before the first and after the last.
        let declarators = if self.comments.is_empty() { Vec::new() } else { declaration.fields("declarator") };
        let first = declarators.first().map_or(name, |first| first.part("name"));
        let last = declarators.last().unwrap_or(&declaration).span().end;
        let own = Span { start: name.start(), end: field.declarator.field("value").map_or(name.start(), Node::start) };
        let after = Span { start: last, ..self.comments.header(declaration, None) };
        let stretches = [self.comments.header(declaration, Some(first)), own, after];
        modifiers.extend(self.field_annotations(id, &stretches));
        let ty = self.world.type_term(&field.ty);
        self.facts.push(term!(field(field.id, self.world[field.class].id, ty, modifiers, self.at(name))));
        self.facts.push(term!(simple_name(field.id, field.name)));
        self.fields.push(id);
    }

    fn field_initialiser(&mut self, id: FieldId) -> Term {
        let field = &self.world[id];
        let value = match field.declarator.field("value") {
            Some(value) => self.initial_value(value, &field.ty).term,
            None => self.creation(field.declarator).term,
        };
        term!(expression(term!(assign(self.own_field(id), value))))
    }

    fn own_field(&self, id: FieldId) -> Term {
        let field = &self.world[id];
        let receiver = if field.modifiers.has("static") { "static" } else { "this" };
        term!(field(receiver, field.id, self.at(field.declarator.part("name"))))
    }

    fn method(&mut self, id: MethodId) {
        let method = &self.world[id];
        let constructs = (method.name == CONSTRUCTOR).then_some(Construction::Object);
        let around = std::mem::replace(&mut self.frame, Frame::new(method.id, constructs));
        self.scoped(|this| {
            let mut parameters = Vec::new();
            for parameter in &method.parameters {
                let modifiers = this.variable_modifiers(parameter.node, parameter.node.span());
                parameters.push(this.declare(parameter.name, parameter.ty.clone(), modifiers).into_term());
            }
            let (annotations, body) = match method.origin {
                Origin::Written(node) => {
                    let header = this.comments.header(node, node.field("body"));
                    let list = node.field("parameters").map_or(Span { start: header.end, ..header }, Node::span);
                    let stretches = [Span { end: list.start, ..header }, Span { start: list.end, ..header }];
                    (this.annotations(node, &stretches), node.field("body"))
                }
                _ => (Vec::new(), None),
            };
            let body = match (method.origin, body) {
                _ if constructs.is_some() => this.constructor_body(id, body, &parameters),
                (Origin::Accessor(field), _) => term!(block(vec![term!(return (this.own_field(field)))])),
                (_, body) => body.map(|body| this.statement(body)).into_term(),
            };
            this.add_method(id, annotations, parameters, body);
        });
        self.frame = around;
    }

    /// Another constructor is called first; unless it is of this class, the initialisers follow.
    fn constructor_body(&mut self, id: MethodId, body: Option<Node<'a>>, parameters: &[Term]) -> Term {
        let (world, at) = (self.world, self.method_place(id));
        let mut written = body.map_or(Vec::new(), Node::children);
        let explicit = written.first().copied().filter(|first| first.kind() == "explicit_constructor_invocation");
        written.drain(..usize::from(explicit.is_some()));
        let delegates = explicit.is_some_and(|call| call.part("constructor").kind() == "this");
        let mut statements = vec![term!(expression(self.constructor_call(explicit, delegates, at.clone())))];
        for &initialiser in world.declared(self.class, INITIALISER).iter().filter(|_| !delegates) {
            self.uses.called.insert(initialiser);
            let call = term!(call("super", INITIALISER, vec![world[initialiser].id], Vec::<Term>::new(), at.clone()));
            statements.push(term!(expression(call)));
        }
        statements.extend(self.statements(written));
        if body.is_none_or(|body| body.kind() == "block") {
            // A record's compact or implicit constructor stores the components.
            for (parameter, value) in world[id].parameters.iter().zip(parameters) {
                let store =
                    |field| term!(expression(term!(assign(self.own_field(field), term!(local(value.clone()))))));
                statements.extend(world.field_of(self.class, parameter.name.text()).map(store));
            }
        }
        term!(block(statements))
    }

    fn method_place(&self, id: MethodId) -> Term {
        match self.world[id].origin {
            Origin::Written(node) => self.at(node.part("name")),
            Origin::Accessor(field) => self.at(self.world[field].declarator.part("name")),
            Origin::ImplicitConstructor | Origin::Initialiser => self.places.term(self.world[self.class].span),
        }
    }

    fn add_method(&mut self, id: MethodId, annotations: Vec<Term>, parameters: Vec<Term>, body: Term) {
        let (world, method) = (self.world, &self.world[id]);
        let mut modifiers: Vec<Term> = method.modifiers.0.iter().map(|keyword| keyword.into_term()).collect();
        modifiers.extend(method.is_variadic.then(|| term!(variadic)));
        modifiers.extend((!matches!(method.origin, Origin::Written(_))).then(|| term!(implicit)));
        modifiers.extend(annotations);
        let (class, result) = (world[method.class].id, world.type_term(&method.result));
        self.facts.push(term!(method(method.id, class, modifiers, parameters, result, self.method_place(id))));
        self.facts.push(term!(simple_name(method.id, method.name)));
        self.facts.extend(body.as_atom().is_none().then(|| term!(body(method.id, body))));
    }

    /// The value in a declaration, which may be an array's `{ … }`.
    pub(super) fn initial_value(&mut self, node: Node<'a>, ty: &Type) -> super::Value {
        if node.kind() != "array_initializer" {
            return self.expression(node);
        }
        let element = ty.element();
        let elements: Vec<Term> =
            node.children().into_iter().map(|part| deep(|| self.initial_value(part, &element).term)).collect();
        super::Value { term: term!(array(self.world.type_term(ty), elements)), ty: ty.clone() }
    }
}

fn is_made_of_literals(node: Node) -> bool {
    match node.kind() {
        "parenthesized_expression" | "unary_expression" | "binary_expression" => {
            deep(|| node.children().into_iter().all(is_made_of_literals))
        }
        "cast_expression" => {
            node.part("type").kind().ends_with("_type") && deep(|| is_made_of_literals(node.part("value")))
        }
        kind => kind.ends_with("_literal") && !matches!(kind, "class_literal" | "null_literal"),
    }
}
