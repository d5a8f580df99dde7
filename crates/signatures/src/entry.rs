//! Reads one clause of a data file into the signature of its predicate.

use horntype_syntax::{Atom, Term};

use crate::notation::{NotationError, Scope, operands, wrong};
use crate::{Demand, Instantiation, Signature, definition};

/// The row of a clause, and the facts after its `:-`.
pub(crate) fn split(clause: &Term) -> (&Term, Vec<&Term>) {
    match clause.view() {
        Some((":-", [row, facts])) => (row, operands(facts, &[","])),
        _ => (clause, Vec::new()),
    }
}

impl Signature {
    pub(crate) fn blank(module: Atom, name: Atom, arity: usize) -> Self {
        Self {
            module,
            name,
            arity,
            rows: Vec::new(),
            is_test: false,
            raises: vec![false; arity],
            produces: vec![None; arity],
            needs: Vec::new(),
            inspects: vec![false; arity],
            grounds: Vec::new(),
            constrains: false,
        }
    }

    pub(crate) fn add(&mut self, args: &[Term], facts: &[&Term]) -> Result<(), NotationError> {
        let unknown = |name, arity| definition(name, arity).is_none().then(|| format!("no type {name}/{arity}"));
        let mut scope = Scope { parameters: Vec::new(), is_row: true, unknown: &unknown };
        let mut row = Vec::new();
        for (argument, mut term) in args.iter().enumerate() {
            if let Some((">>", [accepted, produced])) = term.view() {
                self.produces[argument] = Some(scope.expression(produced)?);
                term = accepted;
            }
            while let Some((mark @ ("@" | "?" | "+" | "*" | "++"), [marked])) = term.view() {
                self.mark(argument, mark);
                term = marked;
            }
            row.push(scope.expression(term)?);
        }
        self.rows.push(row);
        facts.iter().try_for_each(|fact| self.add_fact(fact))
    }

    fn mark(&mut self, argument: usize, mark: &str) {
        self.inspects[argument] |= matches!(mark, "@" | "++");
        self.raises[argument] |= mark != "@";
        let level = match mark {
            "+" => Instantiation::Bound,
            "*" => Instantiation::Spine,
            "++" => Instantiation::Ground,
            _ => return,
        };
        self.needs.push(vec![Demand { argument, level }]);
    }

    fn add_fact(&mut self, fact: &Term) -> Result<(), NotationError> {
        match fact.view() {
            Some(("test", [])) => self.is_test = true,
            Some(("constrains", [])) => self.constrains = true,
            Some(("never", [])) => self.rows.clear(),
            Some(("needs", [choices])) => {
                let demands = operands(choices, &[";"]).into_iter().map(|choice| self.demand(choice));
                self.needs.push(demands.collect::<Result<_, _>>()?);
            }
            Some(("grounds", [rule])) => match rule.view() {
                Some(("->", [given, then])) => {
                    let given = given.as_list().unwrap_or_else(|| vec![given]);
                    let given = given.into_iter().map(|number| self.argument(number)).collect::<Result<_, _>>()?;
                    self.grounds.push((given, self.argument(then)?));
                }
                Some(("=", [one, other])) => {
                    let (one, other) = (self.argument(one)?, self.argument(other)?);
                    self.grounds.extend([(vec![one], other), (vec![other], one)]);
                }
                _ => return wrong(rule, "expected `1 = 2`, `1 -> 2` or `[1, 2] -> 3`"),
            },
            _ => return wrong(fact, "expected test, constrains, never, needs(…) or grounds(…)"),
        }
        Ok(())
    }

    fn demand(&self, term: &Term) -> Result<Demand, NotationError> {
        let (level, number) = match term.view() {
            Some(("bound", [number])) => (Instantiation::Bound, number),
            Some(("spine", [number])) => (Instantiation::Spine, number),
            Some(("ground", [number])) => (Instantiation::Ground, number),
            _ => return wrong(term, "expected bound(N), spine(N) or ground(N)"),
        };
        Ok(Demand { argument: self.argument(number)?, level })
    }

    fn argument(&self, number: &Term) -> Result<usize, NotationError> {
        match number.as_integer() {
            Some(number) if (1..=self.arity as i64).contains(&number) => Ok(number as usize - 1),
            _ => wrong(number, "expected the number of an argument"),
        }
    }
}
