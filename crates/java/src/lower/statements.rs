//! Statements. Each `break`, `continue` and `yield` gets the number of the statement that it leaves.

use horntype_syntax::{Span, Term, deep};

use super::expressions::Condition;
use super::{Exit, ExitKind, Lowering, Value, VariableId};
use crate::parse::Node;
use crate::terms::{IntoTerm, term};
use crate::world::Type;

fn block(statements: Vec<Term>) -> Term {
    term!(block(statements))
}

impl<'a> Lowering<'a> {
    pub(super) fn statement(&mut self, node: Node<'a>) -> Term {
        let mut lowered = self.scoped(|this| this.statements(vec![node]));
        if lowered.len() == 1 { lowered.remove(0) } else { block(lowered) }
    }

    /// What they declare stays in scope.
    pub(super) fn statements(&mut self, nodes: Vec<Node<'a>>) -> Vec<Term> {
        let mut lowered = Vec::new();
        for node in nodes {
            let annotations = self.statement_annotations(node);
            let start = lowered.len();
            match node.kind() {
                "local_variable_declaration" => {
                    lowered.extend(
                        node.fields("declarator").into_iter().map(|declarator| self.declaration(node, declarator)),
                    );
                }
                ";" => {}
                kind if kind.ends_with("_declaration") => {
                    let body = node.field("body").filter(|_| kind != "module_declaration");
                    body.into_iter().for_each(|body| self.class(self.world.class_with_body(self.unit, body)));
                }
                _ => lowered.push(deep(|| self.plain_statement(node, Vec::new()))),
            }
            for statement in lowered[start..].iter_mut().filter(|_| !annotations.is_empty()) {
                *statement = term!(annotated(annotations.clone(), statement.clone()));
            }
        }
        lowered
    }

    fn declaration(&mut self, declaration: Node<'a>, declarator: Node<'a>) -> Term {
        let (name, ty) = (declarator.part("name"), self.world.declared_type(declaration, declarator, self.class));
        let modifiers = self
            .variable_modifiers(declaration, Span { end: declaration.part("type").span().end, ..declaration.span() });
        let (variable, id) = (self.variables.len(), self.declare(name, ty.clone(), modifiers));
        let value = declarator.field("value").map(|value| self.initial_value(value, &ty));
        if let (Type::Unknown, Some(value)) = (ty, &value) {
            self.variables[variable].ty = value.ty.clone();
        }
        term!(declare(id, value.map(|value| value.term)))
    }

    /// `names` are the labels that stand before it.
    fn plain_statement(&mut self, node: Node<'a>, mut names: Vec<&'a str>) -> Term {
        let operand = |this: &mut Self| node.children().first().map(|&operand| this.expression(operand).term);
        match node.kind() {
            "block" => block(self.scoped(|this| this.statements(node.children()))),
            "expression_statement" => term!(expression(operand(self))),
            "return_statement" => term!(return (operand(self))),
            "throw_statement" => term!(throw(operand(self))),
            "yield_statement" => term!(yield (self.exit(node, &[ExitKind::SwitchExpression]), operand(self))),
            "break_statement" => term!(break (self.exit(node, &[ExitKind::Loop, ExitKind::Switch]))),
            "continue_statement" => term!(continue(self.exit(node, &[ExitKind::Loop]))),
            "assert_statement" => {
                let message = |this: &mut Self| node.children().get(1).map(|&message| this.expression(message).term);
                term!(assert(operand(self), message(self)))
            }
            "if_statement" => self.conditional(node),
            "while_statement" | "for_statement" | "do_statement" | "enhanced_for_statement" => {
                self.repetition(node, names)
            }
            "switch_expression" => term!(expression(self.switch(node, ExitKind::Switch).term)),
            "synchronized_statement" => {
                term!(synchronized(operand(self), self.statement(node.part("body")), self.at(node.inner())))
            }
            "try_statement" | "try_with_resources_statement" => self.attempt(node),
            "labeled_statement" => {
                names.push(node.inner().text());
                let body = node.tokens().pop().unwrap_or(node);
                if body.kind() == "labeled_statement" || is_loop(body) {
                    return deep(|| self.plain_statement(body, names));
                }
                self.leavable(ExitKind::Labelled, names, |this, label| term!(labelled(label, this.statement(body))))
            }
            _ => block(Vec::new()),
        }
    }

    fn leavable<T>(&mut self, kind: ExitKind, names: Vec<&'a str>, lower: impl FnOnce(&mut Self, usize) -> T) -> T {
        self.frame.labels += 1;
        self.frame.exits.push(Exit { kind, names, label: self.frame.labels });
        let result = lower(self, self.frame.labels);
        self.frame.exits.pop();
        result
    }

    /// The statement that a jump leaves, or 0 if there is none and the code does not compile.
    fn exit(&self, jump: Node, kinds: &[ExitKind]) -> usize {
        let name = jump.child("identifier").filter(|_| jump.kind() != "yield_statement");
        let is_meant = |exit: &&Exit| name.map_or(kinds.contains(&exit.kind), |name| exit.names.contains(&name.text()));
        self.frame.exits.iter().rfind(is_meant).map_or(0, |exit| exit.label)
    }

    /// Lowers something in which pattern variables are in scope.
    pub(super) fn seeing<T>(&mut self, bound: &[VariableId], lower: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|this| {
            this.scope.extend(bound);
            lower(this)
        })
    }

    fn conditional(&mut self, node: Node<'a>) -> Term {
        let Condition { term, when_true, when_false } = self.condition(node.part("condition"));
        let (then, otherwise) = (node.part("consequence"), node.field("alternative"));
        let first = self.seeing(&when_true, |this| this.statement(then));
        let second = self.seeing(&when_false, |this| otherwise.map_or(block(Vec::new()), |node| this.statement(node)));
        if !when_false.is_empty() && ends_in_jump(then) {
            self.scope.extend(when_false);
        } else if !when_true.is_empty() && otherwise.is_some_and(ends_in_jump) {
            self.scope.extend(when_true);
        }
        term!(if(term, first, second))
    }

    fn repetition(&mut self, node: Node<'a>, names: Vec<&'a str>) -> Term {
        let mut afterwards = Vec::new();
        let lower = |this: &mut Self, label: usize| {
            if node.kind() == "enhanced_for_statement" {
                return this.for_each(node, label);
            }
            let mut statements = this.clauses(node.fields("init"));
            let test =
                node.field("condition").map_or(Condition::plain(term!(boolean("true"))), |test| this.condition(test));
            afterwards = test.when_false;
            if node.kind() == "do_statement" {
                let step = term!(if(test.term, block(Vec::new()), term!(break(label))));
                return term!(loop(label, term!(boolean("true")), this.statement(node.part("body")), step));
            }
            this.scope.extend(test.when_true);
            let step = block(this.clauses(node.fields("update")));
            statements.push(term!(loop(label, test.term, this.statement(node.part("body")), step)));
            if statements.len() == 1 { statements.remove(0) } else { block(statements) }
        };
        let lowered = self.scoped(|this| this.leavable(ExitKind::Loop, names, lower));
        self.scope.extend(afterwards);
        lowered
    }

    /// The first or the last part of a `for`.
    fn clauses(&mut self, nodes: Vec<Node<'a>>) -> Vec<Term> {
        if nodes.first().is_some_and(|first| first.kind() == "local_variable_declaration") {
            return self.statements(nodes);
        }
        nodes.into_iter().map(|node| term!(expression(self.expression(node).term))).collect()
    }

    fn for_each(&mut self, node: Node<'a>, label: usize) -> Term {
        let (items, name) = (self.expression(node.part("value")), node.part("name"));
        let ty = match self.world.declared_type(node, node, self.class) {
            Type::Unknown => items.ty.element(),
            written => written,
        };
        let modifiers = self.variable_modifiers(node, Span { end: name.start(), ..node.span() });
        term!(each(label, self.declare(name, ty, modifiers), items.term, self.statement(node.part("body"))))
    }

    /// A statement or an expression, as `kind` says.
    pub(super) fn switch(&mut self, node: Node<'a>, kind: ExitKind) -> Value {
        let subject = self.expression(node.part("condition"));
        let lower = |this: &mut Self, label: usize| {
            let cases = node.part("body").children().into_iter().map(|case| this.case(case, &subject.ty, kind, label));
            term!(switch(label, subject.term.clone(), cases.collect::<Vec<_>>()))
        };
        Value { term: self.scoped(|this| this.leavable(kind, Vec::new(), lower)), ty: Type::Unknown }
    }

    fn case(&mut self, node: Node<'a>, subject: &Type, kind: ExitKind, label: usize) -> Term {
        let (labels, body): (Vec<Node>, Vec<Node>) =
            node.children().into_iter().partition(|part| part.kind() == "switch_label");
        let mut values = Vec::new();
        for label in labels {
            values.extend(label.child("default").map(|_| term!(default)));
            values.extend(label.children().into_iter().map(|value| self.case_value(value, subject)));
        }
        let statements = match body[..] {
            _ if node.kind() != "switch_rule" => self.statements(body),
            [only] if kind == ExitKind::SwitchExpression && only.kind() == "expression_statement" => {
                vec![term!(yield (label, self.expression(only.inner()).term))]
            }
            _ => self.statements(body).into_iter().chain([term!(break (label))]).collect(),
        };
        term!(case(values, statements))
    }

    fn case_value(&mut self, node: Node<'a>, subject: &Type) -> Term {
        let is_enum = subject.as_class().filter(|_| node.kind() == "identifier");
        match is_enum.and_then(|class| self.world.field_of(class, node.text())) {
            Some(constant) => term!(field("static", self.world[constant].id, self.at(node))),
            None if node.kind() == "pattern" => {
                let bound = self.pattern_variables(node);
                self.scope.extend(bound);
                term!(unknown)
            }
            None if node.kind() == "guard" => self.expression(node.inner()).term,
            None => self.expression(node).term,
        }
    }

    fn attempt(&mut self, node: Node<'a>) -> Term {
        let body = self.scoped(|this| {
            let resource = |resource: Node<'a>| match resource.field("value") {
                Some(_) => this.declaration(resource, resource),
                None => term!(expression(this.expression(resource.inner()).term)),
            };
            let mut resources: Vec<Term> =
                node.field("resources").into_iter().flat_map(Node::children).map(resource).collect();
            let body = this.statement(node.part("body"));
            if resources.is_empty() {
                return body;
            }
            resources.push(body);
            block(resources)
        });
        let clauses = node.children().into_iter().filter(|part| part.kind() == "catch_clause");
        let catches: Vec<Term> = clauses.map(|clause| self.scoped(|this| this.catch(clause))).collect();
        let finally = node.child("finally_clause").map_or(block(Vec::new()), |clause| self.statement(clause.inner()));
        term!(try(body, catches, finally))
    }

    fn catch(&mut self, clause: Node<'a>) -> Term {
        let parameter = clause.inner();
        let ty = match parameter.child("catch_type").map(Node::children).as_deref() {
            Some(&[only]) => self.world.resolve(only, self.class),
            _ => Type::Unknown,
        };
        let name = self.declare(parameter.part("name"), ty, Vec::new()).into_term();
        term!(catch(name, self.statement(clause.part("body"))))
    }
}

fn is_loop(node: Node) -> bool {
    matches!(node.kind(), "while_statement" | "for_statement" | "do_statement" | "enhanced_for_statement")
}

fn ends_in_jump(node: Node) -> bool {
    match node.kind() {
        "block" | "synchronized_statement" => node.children().pop().is_some_and(|last| deep(|| ends_in_jump(last))),
        "if_statement" => ["consequence", "alternative"]
            .iter()
            .all(|name| node.field(name).is_some_and(|branch| deep(|| ends_in_jump(branch)))),
        kind => matches!(
            kind,
            "return_statement" | "throw_statement" | "break_statement" | "continue_statement" | "yield_statement"
        ),
    }
}
