//! Normal clauses as text. A callee is marked: `module:p` has a signature, `?p` is unknown, `!p` is undefined, and
//! `p#copy` and `p#lambda` are generated.

use horntype_program::{Callee, Goal, GoalKind, Origin, Predicate, Program};
use horntype_syntax::{Atom, Operators, Term, Writer};

struct Shower<'a> {
    program: &'a Program,
    variables: Vec<Atom>,
}

fn name(program: &Program, predicate: &Predicate) -> String {
    match (predicate.origin, program[predicate.module].name.as_str()) {
        (Origin::Lambda, _) => format!("{}#lambda", predicate.name),
        (Origin::Specialised { .. }, _) => format!("{}#copy", predicate.name),
        (_, "user") => predicate.name.to_string(),
        (_, module) => format!("{module}.{}", predicate.name),
    }
}

/// The clauses of every predicate with this marked name, one a line.
pub fn listing(program: &Program, wanted: &str) -> String {
    let named = program.predicates.iter().filter(|it| name(program, it) == wanted);
    named.flat_map(|it| clauses(program, it)).collect::<Vec<_>>().join("\n")
}

pub fn clauses(program: &Program, predicate: &Predicate) -> Vec<String> {
    let each = predicate.clauses.iter().map(|clause| {
        let named =
            clause.variables.iter().enumerate().map(|(at, it)| it.unwrap_or_else(|| Atom::new(&format!("_{at}"))));
        let shower = Shower { program, variables: named.collect() };
        format!("{} :- {}", shower.applied(&name(program, predicate), &clause.head), shower.goal(&clause.body))
    });
    each.collect()
}

impl Shower<'_> {
    fn term(&self, term: &Term) -> String {
        Writer::new(&Operators::default()).variables(&self.variables).priority(999).write(term)
    }

    fn applied(&self, name: &str, args: &[Term]) -> String {
        let args: Vec<String> = args.iter().map(|arg| self.term(arg)).collect();
        if args.is_empty() { name.to_owned() } else { format!("{name}({})", args.join(",")) }
    }

    fn goal(&self, goal: &Goal) -> String {
        let parts: Vec<String> = goal.parts().iter().map(|part| self.goal(part)).collect();
        match &goal.kind {
            GoalKind::True => "true".into(),
            GoalKind::Fail => "fail".into(),
            GoalKind::Cut => "!".into(),
            GoalKind::Unify(left, right) => format!("{}={}", self.term(left), self.term(right)),
            GoalKind::Opaque(terms) => self.applied("opaque", terms),
            GoalKind::Call(call) => {
                let callee = match call.callee {
                    Callee::Defined(id) => name(self.program, &self.program[id]),
                    Callee::Builtin(signature) => format!("{}:{}", signature.module, signature.name),
                    Callee::Unknown => format!("?{}", call.name),
                    Callee::Undefined => format!("!{}", call.name),
                };
                self.applied(&callee, &call.args)
            }
            GoalKind::And(_) => parts.join(", "),
            GoalKind::Or(_) => format!("({})", parts.join(" ; ")),
            GoalKind::If { .. } => format!("({} -> {} ; {})", parts[0], parts[1], parts[2]),
            GoalKind::Collect(it) => {
                format!("{} = all[{} | {}]", self.term(&it.result), self.term(&it.template), parts[0])
            }
            GoalKind::Not(_) => format!("not[{}]", parts[0]),
            GoalKind::Forall(_) => format!("forall[{}]", parts.join(" | ")),
            GoalKind::Scoped(_) => format!("[{}]", parts[0]),
            GoalKind::Catch { .. } => format!("catch[{}]", parts.join(" | ")),
            GoalKind::Detached(_) => format!("later[{}]", parts[0]),
        }
    }
}
