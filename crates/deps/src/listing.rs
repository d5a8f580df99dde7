//! Writes the abstract program as Prolog. Without type parameters it runs, with tabling, to the same facts.

use std::collections::BTreeSet;
use std::fmt::Write;

use horntype_program::PredId;
use horntype_syntax::{Atom, Operators, deep, quote_atom};
use rustc_hash::FxHashMap;

use crate::compile::{Goal, Var};
use crate::dependencies::AbstractProgram;
use crate::domain::{DomainKind, Type, applied, letter, members};

const IFF: &str = "\
'$iff'(ground,Parts) :- maplist(=(ground),Parts).
'$iff'(any,Parts) :- maplist('$type',Parts), memberchk(any,Parts).
'$if'(ground,_).
'$if'(any,Parts) :- '$iff'(any,Parts).
";

const NEQ: &str = "neq(A,B) :- '$type'(A), A \\= B.\n";

const LUB: &str = "\
lub(bot,A,A).
lub(A,bot,A).
lub(any,_,any).
lub(A,B,any) :- '$type'(A), neq(B,A).
";

struct Listing<'a> {
    program: &'a AbstractProgram<'a>,
    names: FxHashMap<PredId, String>,
    operators: Operators,
    incarnations: BTreeSet<usize>,
    /// How often each variable occurs in the clause being written.
    uses: FxHashMap<Var, usize>,
}

impl AbstractProgram<'_> {
    pub fn listing(&self) -> String {
        let ids = || self.program.predicate_ids().filter(|id| !self.clauses[id.0 as usize].is_empty());
        let (mut names, mut taken) = (FxHashMap::default(), FxHashMap::default());
        taken.extend([(("lub", 3), 1), (("neq", 2), 1)]);
        for id in ids() {
            let (name, arity) = (self.program[id].name.as_str(), self.program[id].arity);
            let count = taken.entry((name, arity)).and_modify(|count| *count += 1).or_insert(1);
            names.insert(id, if *count == 1 { name.to_owned() } else { format!("{name}#{count}") });
        }
        let mut listing = Listing {
            program: self,
            names,
            operators: Operators::default(),
            incarnations: BTreeSet::new(),
            uses: FxHashMap::default(),
        };
        let mut out = String::new();
        for id in ids() {
            listing.predicate(id, &mut out);
        }
        listing.definitions(&mut out);
        out
    }
}

impl Listing<'_> {
    fn predicate(&mut self, id: PredId, out: &mut String) {
        let name = quote_atom(&self.names[&id]);
        let is_operator = self.operators.is_operator(Atom::new(&self.names[&id]));
        let name = if is_operator { format!("({name})") } else { name.into() };
        _ = writeln!(out, ":- table {name}/{}.", self.program.program[id].arity);
        for clause in &self.program.clauses[id.0 as usize] {
            self.uses = clause.head.iter().map(|&variable| (variable, 1)).collect();
            let mut pending = vec![&clause.body];
            while let Some(goal) = pending.pop() {
                pending.extend(goal.parts());
                goal.variables().into_iter().for_each(|variable| *self.uses.entry(variable).or_default() += 1);
            }
            let body =
                if clause.body.parts().is_empty() { String::new() } else { format!(" :- {}", self.goal(&clause.body)) };
            _ = writeln!(out, "{}{body}.", self.atom(&self.names[&id], &clause.head));
        }
        out.push('\n');
    }

    fn variable(&self, variable: Var) -> String {
        if self.uses[&variable] == 1 { "_".into() } else { letter(variable as usize) }
    }

    fn atom(&self, name: &str, args: &[Var]) -> String {
        applied(name, args.iter().map(|&arg| self.variable(arg)))
    }

    fn goal(&mut self, goal: &Goal) -> String {
        let domain = self.program.domain;
        let parts: Vec<String> = deep(|| goal.parts().iter().map(|part| self.goal(part)).collect());
        match goal {
            Goal::And(_) if parts.is_empty() => "true".into(),
            Goal::And(_) => parts.join(", "),
            Goal::Or(_) => either(&parts),
            Goal::Call(callee, args) => self.atom(&self.names[callee], args),
            Goal::Same(one, other) => format!("{} = {}", self.variable(*one), self.variable(*other)),
            Goal::Iff(only, others) if others.is_empty() => format!("{} = ground", self.variable(*only)),
            Goal::Iff(first, others) | Goal::If(first, others) => {
                let others: Vec<String> = others.iter().map(|&other| self.variable(other)).collect();
                let name = if matches!(goal, Goal::Iff(..)) { "$iff" } else { "$if" };
                applied(name, [self.variable(*first), format!("[{}]", others.join(","))])
            }
            Goal::Compound(at, args) => {
                self.incarnations.insert(*at);
                self.atom(&domain.incarnations.all[*at].name, args)
            }
            Goal::Constant(variable, class) => {
                let value = Type::Class(*class, vec![Type::Bot; domain.arity(*class)]);
                format!("{} = {}", self.variable(*variable), domain.show_value(&value))
            }
            Goal::Among(variable, mask) => {
                let equation = |class| format!("{} = {}", self.variable(*variable), domain.show_class(class));
                either(&members(mask & domain.everything()).map(equation).collect::<Vec<_>>())
            }
        }
    }

    fn definitions(&self, out: &mut String) {
        let domain = self.program.domain;
        if domain.classes.iter().any(|class| class.named > 1) {
            out.insert_str(0, ":- op(640, xfy, and).\n\n");
        }
        for incarnation in self.incarnations.iter().map(|&at| &domain.incarnations.all[at]) {
            incarnation
                .clauses
                .iter()
                .for_each(|clause| _ = writeln!(out, "{}", clause.show(domain, &incarnation.name)));
            out.push('\n');
        }
        for class in members(domain.everything()) {
            _ = writeln!(out, "'$type'({}).", domain.show_class(class));
        }
        out.push_str(if domain.kind == DomainKind::Ground { IFF } else { NEQ });
        if !domain.is_polymorphic() {
            return;
        }
        out.push_str(LUB);
        for class in members(domain.everything()).skip(1) {
            let arity = domain.arity(class) as u32;
            let ty = |side: u32| Type::Class(class, (0..arity).map(|at| Type::Var(at * 3 + side)).collect());
            let head = applied("lub", (0..3).map(|side| domain.show(&ty(side), &|it| letter(it as usize))));
            let body = (0..arity as usize).map(|at| applied("lub", (0..3).map(|side| letter(at * 3 + side))));
            let body: Vec<String> = body.collect();
            _ = writeln!(out, "{head}{}{}.", if body.is_empty() { "" } else { " :- " }, body.join(", "));
        }
    }
}

fn either(alternatives: &[String]) -> String {
    match alternatives {
        [] => "fail".into(),
        [only] => only.clone(),
        _ => format!("( {} )", alternatives.join(" ; ")),
    }
}
