//! Finds the classes, wherever they stand, and then their members. Each gets a name that is unique in the program.

use horntype_syntax::{Atom, Span};
use rustc_hash::FxHashMap;

use super::*;

/// Hands out `name`, then `name#2`, `name#3` and so on.
#[derive(Default)]
pub struct UniqueNames(FxHashMap<Atom, usize>);

impl UniqueNames {
    pub fn next(&mut self, name: &str) -> Atom {
        let plain = Atom::new(name);
        let count = self.0.entry(plain).and_modify(|count| *count += 1).or_insert(1);
        if *count == 1 { plain } else { Atom::new(&format!("{name}#{count}")) }
    }
}

/// A node still to be searched for classes.
#[derive(Clone, Copy)]
struct Visit<'a> {
    node: Node<'a>,
    parent: Node<'a>,
    class: Option<ClassId>,
    /// There is no `this` here.
    is_static: bool,
}

fn declared_kind(node: Node) -> Option<ClassKind> {
    Some(match node.kind() {
        "class_declaration" => ClassKind::Class,
        "interface_declaration" => ClassKind::Interface,
        "annotation_type_declaration" => ClassKind::Annotation,
        "enum_declaration" => ClassKind::Enum,
        "record_declaration" => ClassKind::Record,
        _ => return None,
    })
}

fn is_class_body(node: Node) -> bool {
    matches!(
        node.kind(),
        "class_body" | "interface_body" | "annotation_type_body" | "enum_body" | "enum_body_declarations"
    )
}

impl Class<'_> {
    pub fn is_interface(&self) -> bool {
        matches!(self.kind, ClassKind::Interface | ClassKind::Annotation)
    }
}

impl<'a> World<'a> {
    pub(super) fn declare_classes(&mut self, files: &'a [File]) {
        let mut names = UniqueNames::default();
        for file in files {
            self.units.push(unit(file));
            let root = file.root();
            let (mut pending, mut anonymous) =
                (vec![Visit { node: root, parent: root, class: None, is_static: true }], 0);
            while let Some(visit) = pending.pop() {
                let mut inside = Visit { parent: visit.node, ..visit };
                if let Some(kind) = declared_kind(visit.node) {
                    inside.class = Some(self.named_class(visit, kind, &mut names));
                } else if let Some(outer) = visit.class {
                    if visit.node.kind() == "class_body" && declared_kind(visit.parent).is_none() {
                        anonymous += 1;
                        let id = names.next(&format!("{}${anonymous}", self[self[outer].top].id));
                        inside.class = Some(self.anonymous_class(visit, id));
                    } else if is_class_body(visit.parent) {
                        inside.is_static = Modifiers::of(visit.node).has("static")
                            || matches!(
                                visit.node.kind(),
                                "static_initializer" | "enum_constant" | "constant_declaration"
                            );
                        self.type_parameters(visit.node, outer);
                    }
                }
                pending.extend(visit.node.children().into_iter().rev().map(|node| Visit { node, ..inside }));
            }
        }
    }

    fn add_class(
        &mut self,
        id: Atom,
        kind: ClassKind,
        node: Node<'a>,
        body: Node<'a>,
        outer: Option<ClassId>,
    ) -> ClassId {
        let (class, unit) = (ClassId(self.classes.len()), self.units.len() - 1);
        let name = node.field("name").or(node.field("type")).unwrap_or(node);
        self.by_body.insert((unit, body.start()), class);
        self.classes.push(Class {
            id,
            name: if kind == ClassKind::Anonymous { "" } else { name.text() },
            kind,
            modifiers: Modifiers::default(),
            unit,
            node,
            body,
            span: name.span(),
            outer,
            is_inner: false,
            supertypes: Vec::new(),
            ancestors: vec![class],
            members: Vec::new(),
            parameters: Vec::new(),
            top: outer.map_or(class, |outer| self[outer].top),
            member_classes: FxHashMap::default(),
            scoped_types: FxHashMap::default(),
            fields: FxHashMap::default(),
            methods: FxHashMap::default(),
            foreign_ancestors: Vec::new(),
        });
        class
    }

    fn anonymous_class(&mut self, visit: Visit<'a>, id: Atom) -> ClassId {
        let class = self.add_class(id, ClassKind::Anonymous, visit.parent, visit.node, visit.class);
        self[class].modifiers = Modifiers(vec!["final"]);
        self[class].is_inner = !visit.is_static;
        class
    }

    fn named_class(&mut self, visit: Visit<'a>, kind: ClassKind, names: &mut UniqueNames) -> ClassId {
        let (node, unit) = (visit.node, self.units.len() - 1);
        let name = node.part("name").text();
        let qualified = match visit.class {
            Some(outer) => format!("{}.{name}", self[outer].id),
            None => qualify(&self.units[unit].package, name),
        };
        let class = self.add_class(names.next(&qualified), kind, node, node.part("body"), visit.class);
        let mut modifiers = Modifiers::of(node).with(if kind == ClassKind::Record { &["final"] } else { &[] });
        match visit.class {
            None => {
                self.units[unit].classes.push(class);
                self.qualified.entry(qualified).or_default().push(class);
            }
            Some(outer) if is_class_body(visit.parent) => {
                self[outer].member_classes.insert(name, class);
                modifiers = modifiers.with(if self[outer].is_interface() { &["public", "static"] } else { &[] });
                self[class].is_inner = kind == ClassKind::Class && !modifiers.has("static");
            }
            Some(outer) => {
                let scope = Span { start: node.start(), end: visit.parent.span().end };
                self[outer].scoped_types.entry(name).or_default().push((scope, Type::class(class)));
                self[class].is_inner = kind == ClassKind::Class && !visit.is_static;
            }
        }
        self[class].modifiers = modifiers;
        self[class].parameters = self.type_parameters(node, class);
        class
    }

    fn type_parameters(&mut self, declaration: Node<'a>, class: ClassId) -> Vec<TypeVariableId> {
        let mut declared = Vec::new();
        for node in declaration.field("type_parameters").into_iter().flat_map(Node::children) {
            let name = node.child("type_identifier").unwrap_or(node).text();
            let variable = TypeVariableId(self.type_variables.len());
            self.type_variables.push(TypeVariable { node, name, class, bound: Type::Unknown });
            self[class].scoped_types.entry(name).or_default().push((declaration.span(), Type::Variable(variable)));
            declared.push(variable);
        }
        declared
    }

    pub(super) fn declare_members(&mut self) {
        for variable in (0..self.type_variables.len()).map(TypeVariableId) {
            let bounds = self[variable].node.child("type_bound").map(Node::children);
            self[variable].bound = match bounds.as_deref() {
                None => self.language_class("Object"),
                Some(&[only]) => self.resolve(only, self[variable].class),
                Some(_) => Type::Unknown,
            };
        }
        for class in self.class_ids() {
            let mut names = UniqueNames::default();
            let components = self.parameters(self[class].node, class);
            for Parameter { node, name, ty } in components.clone() {
                let declarator = node.child("variable_declarator").unwrap_or(node);
                self.add_field(
                    class,
                    name.text(),
                    Modifiers(vec!["private", "final"]),
                    ty,
                    [node, declarator],
                    &mut names,
                );
            }
            let unfold = |part: Node<'a>| if is_class_body(part) { part.children() } else { vec![part] };
            for node in self[class].body.children().into_iter().flat_map(unfold) {
                self.member(class, node, &components, &mut names);
            }
            self.implicit_methods(class, components, &mut names);
        }
    }

    fn member(&mut self, class: ClassId, node: Node<'a>, components: &[Parameter<'a>], names: &mut UniqueNames) {
        const CONSTANT: &[&str] = &["public", "static", "final"];
        let (modifiers, in_interface) = (Modifiers::of(node), self[class].is_interface());
        match node.kind() {
            "field_declaration" | "constant_declaration" => {
                let modifiers = modifiers.with(if in_interface { CONSTANT } else { &[] });
                for declarator in node.fields("declarator") {
                    let (name, ty) = (declarator.part("name").text(), self.declared_type(node, declarator, class));
                    self.add_field(class, name, modifiers.clone(), ty, [node, declarator], names);
                }
            }
            "enum_constant" => {
                let (name, ty) = (node.part("name").text(), Type::class(class));
                self.add_field(class, name, modifiers.with(CONSTANT), ty, [node, node], names);
            }
            "method_declaration" | "annotation_type_element_declaration" => {
                let implied: &[&str] = match node.field("body") {
                    _ if !in_interface || modifiers.has("private") => &[],
                    Some(_) => &["public"],
                    None => &["public", "abstract"],
                };
                let (name, parameters) = (node.part("name").text(), self.parameters(node, class));
                let method =
                    self.add_method(class, name, modifiers.with(implied), Origin::Written(node), parameters, names);
                self[method].result = self.declared_type(node, node, class);
            }
            "constructor_declaration" | "compact_constructor_declaration" => {
                let is_compact = node.field("parameters").is_none();
                let parameters = if is_compact { components.to_vec() } else { self.parameters(node, class) };
                self.add_method(class, CONSTRUCTOR, modifiers, Origin::Written(node), parameters, names);
            }
            "block" => self[class].members.push(Member::Block { body: node, is_static: false }),
            "static_initializer" => self[class].members.push(Member::Block { body: node.inner(), is_static: true }),
            _ => {
                let nested = self.class_with_body(self[class].unit, node.part("body"));
                self[class].members.push(Member::Class(nested));
            }
        }
    }

    fn implicit_methods(&mut self, class: ClassId, components: Vec<Parameter<'a>>, names: &mut UniqueNames) {
        for component in &components {
            let name = component.name.text();
            if !self.declared(class, name).iter().any(|&method| self[method].parameters.is_empty()) {
                let origin = Origin::Accessor(self[class].fields[name]);
                let accessor = self.add_method(class, name, Modifiers(vec!["public"]), origin, Vec::new(), names);
                self[accessor].result = component.ty.clone();
            }
        }
        let erased = |parameters: &[Parameter]| parameters.iter().map(|one| self.erasure(&one.ty)).collect::<Vec<_>>();
        let constructors = self.declared(class, CONSTRUCTOR);
        let lacks_constructor = match self[class].kind {
            ClassKind::Class | ClassKind::Enum => constructors.is_empty(),
            ClassKind::Record => {
                !constructors.iter().any(|&other| erased(&self[other].parameters) == erased(&components))
            }
            _ => false,
        };
        if lacks_constructor {
            let is_access = |keyword: &&str| matches!(*keyword, "public" | "protected" | "private");
            let access = Modifiers(self[class].modifiers.0.iter().copied().filter(is_access).collect());
            self.add_method(class, CONSTRUCTOR, access, Origin::ImplicitConstructor, components, names);
        }
        for (name, modifiers) in [(INITIALISER, vec!["private"]), (STATIC_INITIALISER, vec!["private", "static"])] {
            let initialises =
                |member: &Member| self.initialised_statically(*member) == Some(name == STATIC_INITIALISER);
            if self[class].members.iter().any(initialises) {
                self.add_method(class, name, Modifiers(modifiers), Origin::Initialiser, Vec::new(), names);
            }
        }
    }

    /// For a member that holds initialising code, whether that code is static.
    pub fn initialised_statically(&self, member: Member) -> Option<bool> {
        match member {
            Member::Block { is_static, .. } => Some(is_static),
            Member::Field(field) => {
                let Field { declarator, modifiers, .. } = &self[field];
                let has_value = declarator.kind() == "enum_constant" || declarator.field("value").is_some();
                has_value.then(|| modifiers.has("static"))
            }
            Member::Method(_) | Member::Class(_) => None,
        }
    }

    /// The formal parameters of a method, a record or a lambda.
    pub fn parameters(&self, declaration: Node<'a>, class: ClassId) -> Vec<Parameter<'a>> {
        let parameter = |node: Node<'a>| match (node.kind(), node.child("variable_declarator")) {
            ("formal_parameter", _) => {
                Some(Parameter { node, name: node.part("name"), ty: self.declared_type(node, node, class) })
            }
            (_, Some(declarator)) => {
                let element = node.children().into_iter().find(|part| part.kind() != "modifiers")?;
                Some(Parameter { node, name: declarator.part("name"), ty: self.resolve(element, class).in_arrays(1) })
            }
            _ => None,
        };
        declaration.field("parameters").into_iter().flat_map(Node::children).filter_map(parameter).collect()
    }

    fn add_field(
        &mut self,
        class: ClassId,
        name: &'a str,
        modifiers: Modifiers<'a>,
        ty: Type,
        [declaration, declarator]: [Node<'a>; 2],
        names: &mut UniqueNames,
    ) {
        let (field, id) = (FieldId(self.fields.len()), names.next(&format!("{}.{name}", self[class].id)));
        self.fields.push(Field { id, name, class, modifiers, ty, declaration, declarator });
        self.fields_named.entry(name).or_default().push(field);
        self[class].fields.insert(name, field);
        self[class].members.push(Member::Field(field));
    }

    fn add_method(
        &mut self,
        class: ClassId,
        name: &'a str,
        modifiers: Modifiers<'a>,
        origin: Origin<'a>,
        parameters: Vec<Parameter<'a>>,
        names: &mut UniqueNames,
    ) -> MethodId {
        let method = MethodId(self.methods.len());
        let signature: Vec<String> = parameters.iter().map(|parameter| self.short_name(&parameter.ty)).collect();
        self.methods.push(Method {
            id: names.next(&format!("{}.{name}({})", self[class].id, signature.join(","))),
            name,
            class,
            modifiers,
            origin,
            is_variadic: parameters.last().is_some_and(|last| last.node.kind() == "spread_parameter"),
            parameters,
            result: Type::Void,
            overrides: Vec::new(),
            overrides_unknown: false,
            is_implemented_outside: false,
            is_functional: false,
        });
        self.methods_named.entry(name).or_default().push(method);
        self[class].methods.entry(name).or_default().push(method);
        self[class].members.push(Member::Method(method));
        method
    }
}

pub(super) fn qualify(package: &str, name: &str) -> String {
    if package.is_empty() { name.to_owned() } else { format!("{package}.{name}") }
}

fn unit(file: &File) -> Unit<'_> {
    let mut unit = Unit { file, package: String::new(), imports: Vec::new(), classes: Vec::new() };
    for node in file.root().children() {
        let Some(path) = node.child("scoped_identifier").or(node.child("identifier")).map(Node::segments) else {
            continue;
        };
        match node.kind() {
            "package_declaration" => unit.package = path.join("."),
            "import_declaration" => {
                let (is_static, on_demand) = (node.child("static").is_some(), node.child("asterisk").is_some());
                unit.imports.push(Import { path, is_static, on_demand });
            }
            _ => {}
        }
    }
    unit
}
