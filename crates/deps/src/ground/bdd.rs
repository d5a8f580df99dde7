//! Reduced ordered binary decision diagrams, with a budget of steps.

use horntype_syntax::deep;
use rustc_hash::FxHashMap;

use crate::compile::Var;
use crate::engine::Spent;

pub(crate) type Bdd = u32;

pub(crate) const FALSE: Bdd = 0;
pub(crate) const TRUE: Bdd = 1;

const BUDGET: u32 = 400_000;
/// A manager with more nodes or results starts afresh when it may.
const ROOMY: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub variable: Var,
    pub low: Bdd,
    pub high: Bdd,
}

/// A diagram apart from any manager. Its nodes are numbered from 2, children first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Formula {
    nodes: Vec<Node>,
    root: Bdd,
}

pub(crate) struct Manager {
    nodes: Vec<Node>,
    unique: FxHashMap<Node, Bdd>,
    choices: FxHashMap<[Bdd; 3], Bdd>,
    steps: u32,
}

impl Formula {
    pub const TRUE: Self = Self { nodes: Vec::new(), root: TRUE };

    pub fn size(&self) -> usize {
        self.nodes.len()
    }
}

impl Default for Manager {
    fn default() -> Self {
        let leaf = |value| Node { variable: Var::MAX, low: value, high: value };
        Self {
            nodes: vec![leaf(FALSE), leaf(TRUE)],
            unique: FxHashMap::default(),
            choices: FxHashMap::default(),
            steps: 0,
        }
    }
}

impl Manager {
    /// Renews the budget, and may forget all diagrams.
    pub fn restart(&mut self) {
        self.steps = 0;
        if self.nodes.len().max(self.choices.len()) > ROOMY {
            *self = Self::default();
        }
    }

    pub fn step(&mut self) -> Result<(), Spent> {
        self.steps += 1;
        if self.steps > BUDGET { Err(Spent) } else { Ok(()) }
    }

    pub fn node(&mut self, variable: Var, low: Bdd, high: Bdd) -> Bdd {
        if low == high {
            return low;
        }
        *self.unique.entry(Node { variable, low, high }).or_insert_with_key(|&node| {
            self.nodes.push(node);
            self.nodes.len() as Bdd - 1
        })
    }

    pub fn top(&self, of: Bdd) -> Var {
        self.nodes[of as usize].variable
    }

    /// With `variable`, which is not below the top one, false and true.
    pub fn cofactors(&self, of: Bdd, variable: Var) -> (Bdd, Bdd) {
        let node = self.nodes[of as usize];
        if node.variable == variable { (node.low, node.high) } else { (of, of) }
    }

    /// The conjunction of some variables.
    pub fn all(&mut self, variables: &[Var]) -> Bdd {
        let mut sorted = variables.to_vec();
        sorted.sort_unstable();
        sorted.dedup();
        sorted.into_iter().rfold(TRUE, |rest, variable| self.node(variable, FALSE, rest))
    }

    /// If-then-else.
    pub fn choose(&mut self, test: Bdd, then: Bdd, otherwise: Bdd) -> Result<Bdd, Spent> {
        match (test, then, otherwise) {
            (TRUE, only, _) | (FALSE, _, only) | (only, TRUE, FALSE) => return Ok(only),
            _ if then == otherwise => return Ok(then),
            _ => {}
        }
        if let Some(&known) = self.choices.get(&[test, then, otherwise]) {
            return Ok(known);
        }
        self.step()?;
        let variable = self.top(test).min(self.top(then)).min(self.top(otherwise));
        let [a, b, c] = [test, then, otherwise].map(|part| self.cofactors(part, variable));
        let (low, high) = deep(|| Ok((self.choose(a.0, b.0, c.0)?, self.choose(a.1, b.1, c.1)?)))?;
        let result = self.node(variable, low, high);
        self.choices.insert([test, then, otherwise], result);
        Ok(result)
    }

    pub fn and(&mut self, one: Bdd, other: Bdd) -> Result<Bdd, Spent> {
        self.choose(one, other, FALSE)
    }

    pub fn or(&mut self, one: Bdd, other: Bdd) -> Result<Bdd, Spent> {
        self.choose(one, TRUE, other)
    }

    pub fn not(&mut self, of: Bdd) -> Result<Bdd, Spent> {
        self.choose(of, FALSE, TRUE)
    }

    pub fn implies(&mut self, given: Bdd, then: Bdd) -> Result<Bdd, Spent> {
        self.choose(given, then, TRUE)
    }

    pub fn iff(&mut self, one: Bdd, other: Bdd) -> Result<Bdd, Spent> {
        let opposite = self.not(other)?;
        self.choose(one, other, opposite)
    }

    pub fn entails(&mut self, given: Bdd, then: Bdd) -> Result<bool, Spent> {
        Ok(self.implies(given, then)? == TRUE)
    }

    /// The conjunction, with all variables but the sorted `keep` quantified away.
    pub fn and_keeping(&mut self, one: Bdd, other: Bdd, keep: &[Var]) -> Result<Bdd, Spent> {
        self.product(one, other, keep, &mut FxHashMap::default())
    }

    fn product(&mut self, a: Bdd, b: Bdd, keep: &[Var], done: &mut FxHashMap<[Bdd; 2], Bdd>) -> Result<Bdd, Spent> {
        if a == FALSE || b == FALSE || a == TRUE && b == TRUE {
            return Ok(a.min(b));
        }
        if let Some(&known) = done.get(&[a, b]) {
            return Ok(known);
        }
        self.step()?;
        let variable = self.top(a).min(self.top(b));
        let [one, other] = [a, b].map(|part| self.cofactors(part, variable));
        let mut half = |a, b| deep(|| self.product(a, b, keep, done));
        let (low, high) = (half(one.0, other.0)?, half(one.1, other.1)?);
        let is_kept = keep.binary_search(&variable).is_ok();
        let result = if is_kept { self.node(variable, low, high) } else { self.or(low, high)? };
        done.insert([a, b], result);
        Ok(result)
    }

    pub fn export(&self, of: Bdd) -> Formula {
        let mut nodes = Vec::new();
        let root = self.copy(of, &mut nodes, &mut FxHashMap::default());
        Formula { nodes, root }
    }

    fn copy(&self, of: Bdd, nodes: &mut Vec<Node>, done: &mut FxHashMap<Bdd, Bdd>) -> Bdd {
        if let Some(&known) = (of <= TRUE).then_some(&of).or(done.get(&of)) {
            return known;
        }
        let Node { variable, low, high } = self.nodes[of as usize];
        let (low, high) = deep(|| (self.copy(low, nodes, done), self.copy(high, nodes, done)));
        nodes.push(Node { variable, low, high });
        done.insert(of, nodes.len() as Bdd + 1);
        nodes.len() as Bdd + 1
    }

    /// A formula with its variables renamed in any way.
    pub fn import(&mut self, formula: &Formula, rename: impl Fn(Var) -> Var) -> Result<Bdd, Spent> {
        let mut imported = vec![FALSE, TRUE];
        for node in &formula.nodes {
            let test = self.node(rename(node.variable), FALSE, TRUE);
            imported.push(self.choose(test, imported[node.high as usize], imported[node.low as usize])?);
        }
        Ok(imported[formula.root as usize])
    }
}
