//! Says a Boolean function of the arguments in English.

use horntype_syntax::deep;

use super::bdd::{Bdd, FALSE, Formula, Manager, TRUE};
use crate::compile::Var;
use crate::engine::Spent;

/// Variables that are true, and variables that are false.
type Cube = [Vec<Var>; 2];

/// No more implications are spelt out.
const MOST_CLAUSES: usize = 40;

/// Statements whose conjunction is the formula.
pub(crate) fn describe(formula: &Formula, names: &[String]) -> Vec<String> {
    let mut wording = Wording { manager: Manager::default(), names, said: TRUE, lines: Vec::new() };
    if wording.say(formula).is_err() {
        wording.lines.push("and more, which `--query` can tell".into());
    }
    wording.lines
}

struct Wording<'a> {
    manager: Manager,
    names: &'a [String],
    /// The conjunction of `lines`.
    said: Bdd,
    lines: Vec<String>,
}

impl Wording<'_> {
    fn say(&mut self, formula: &Formula) -> Result<(), Spent> {
        let whole = self.manager.import(formula, |same| same)?;
        if whole == FALSE {
            self.lines.push("never succeeds".into());
            return Ok(());
        }
        let (mut ground, mut others) = (Vec::new(), Vec::new());
        for variable in 0..self.names.len() as Var {
            if self.follows(whole, &[], variable)? { &mut ground } else { &mut others }.push(variable);
        }
        if !ground.is_empty() {
            self.said = self.manager.all(&ground);
            self.lines.push(format!("{} ground", self.subject(&ground, "and")));
        }
        for &variable in others.iter().rev() {
            self.say_equivalence(whole, variable, &others)?;
        }
        let excluded = self.manager.not(whole)?;
        let unsaid = self.manager.and(excluded, self.said)?;
        let mut implications = self.cover(unsaid, excluded)?.0;
        implications.sort_by_key(|[given, then]| (then.len(), given.len(), given.clone(), then.clone()));
        for alike in implications.chunk_by(|one, other| one[0] == other[0] && one[1].len() + other[1].len() == 2) {
            let (given, then) = (&alike[0][0], Vec::from_iter(alike.iter().flat_map(|it| it[1].iter().copied())));
            let condition =
                if given.is_empty() { String::new() } else { format!(" if {}", self.subject(given, "and")) };
            self.lines
                .push(format!("{} ground{condition}", self.subject(&then, if alike.len() > 1 { "and" } else { "or" })));
        }
        Ok(())
    }

    fn say_equivalence(&mut self, whole: Bdd, variable: Var, candidates: &[Var]) -> Result<(), Spent> {
        let mut parts = Vec::new();
        for &other in candidates.iter().filter(|&&other| other != variable) {
            parts.extend(self.follows(whole, &[variable], other)?.then_some(other));
        }
        if parts.is_empty() || !self.follows(whole, &parts, variable)? {
            return Ok(());
        }
        for at in (0..parts.len()).rev() {
            let part = parts.remove(at);
            if !self.follows(whole, &parts, variable)? {
                parts.insert(at, part);
            }
        }
        let (left, right) = (self.manager.all(&[variable]), self.manager.all(&parts));
        let statement = self.manager.iff(left, right)?;
        if !self.manager.entails(self.said, statement)? {
            self.said = self.manager.and(self.said, statement)?;
            self.lines.push(format!("{} ground iff {}", self.subject(&[variable], "and"), self.subject(&parts, "and")));
        }
        Ok(())
    }

    fn follows(&mut self, whole: Bdd, given: &[Var], then: Var) -> Result<bool, Spent> {
        let (given, then) = (self.manager.all(given), self.manager.all(&[then]));
        let statement = self.manager.implies(given, then)?;
        self.manager.entails(whole, statement)
    }

    /// Prime cubes, none of them redundant, whose union lies between two functions; and that union.
    fn cover(&mut self, least: Bdd, most: Bdd) -> Result<(Vec<Cube>, Bdd), Spent> {
        self.manager.step()?;
        match (least, most) {
            (FALSE, _) => return Ok((Vec::new(), FALSE)),
            (_, TRUE) => return Ok((vec![Cube::default()], TRUE)),
            _ => {}
        }
        let variable = self.manager.top(least).min(self.manager.top(most));
        let [least, most] = [least, most].map(|of| self.manager.cofactors(of, variable));
        let (mut cubes, mut unions, mut left) = (Vec::new(), Vec::new(), FALSE);
        for (side, (least, most, opposite)) in
            [(least.1, most.1, most.0), (least.0, most.0, most.1)].into_iter().enumerate()
        {
            let only_here = self.manager.choose(opposite, FALSE, least)?;
            let (mut own, union) = deep(|| self.cover(only_here, most))?;
            own.iter_mut().for_each(|cube| cube[side].insert(0, variable));
            cubes.append(&mut own);
            unions.push(union);
            let uncovered = self.manager.choose(union, FALSE, least)?;
            left = self.manager.or(left, uncovered)?;
        }
        let both = self.manager.and(most.0, most.1)?;
        let (mut shared, union) = deep(|| self.cover(left, both))?;
        cubes.append(&mut shared);
        let own = self.manager.node(variable, unions[1], unions[0]);
        if cubes.len() > MOST_CLAUSES { Err(Spent) } else { Ok((cubes, self.manager.or(own, union)?)) }
    }

    /// "X is", "X and Y are", "X, Y or Z is".
    fn subject(&self, variables: &[Var], conjunction: &str) -> String {
        let names: Vec<&str> = variables.iter().map(|&variable| self.names[variable as usize].as_str()).collect();
        match names.split_last() {
            Some((last, others @ [_, ..])) => {
                format!("{} {conjunction} {last} {}", others.join(", "), if conjunction == "or" { "is" } else { "are" })
            }
            _ => format!("{} is", names.concat()),
        }
    }
}
