//! A clause body with its control constructs taken apart.

use horntype_syntax::{Atom, Span, Term, TermKind, atom, deep};

#[derive(Clone, Debug)]
pub enum Body {
    /// An atom or a compound term.
    Goal(Term),
    Cut(Span),
    And(Vec<Body>),
    Or(Vec<Body>),
    If(Box<Conditional>),
}

#[derive(Clone, Debug)]
pub struct Conditional {
    pub condition: Body,
    pub then: Body,
    pub otherwise: Body,
    /// `*->`, which keeps all answers of the condition.
    pub soft: bool,
    pub span: Span,
    /// The term `\+ Goal`, if that is what was written.
    pub negation: Option<Term>,
}

/// How deeply control constructs may nest, which bounds every recursion over a [`Body`].
const MAX_NESTING: usize = 1000;

pub fn is_control(name: &str, arity: usize) -> bool {
    matches!((name, arity), ("," | ";" | "|" | "->" | "*->", 2) | ("\\+", 1) | ("!", 0))
}

impl Body {
    pub const TRUE: Self = Self::And(Vec::new());
    pub const FAIL: Self = Self::Or(Vec::new());

    pub fn parse(term: &Term) -> Result<Self, (Span, &'static str)> {
        Self::parse_within(term, MAX_NESTING)
    }

    fn parse_within(term: &Term, depth: usize) -> Result<Self, (Span, &'static str)> {
        let depth = depth.checked_sub(1).ok_or((term.span, "control constructs nest more than 1,000 deep"))?;
        let parse = |term| deep(|| Self::parse_within(term, depth));
        let conditional = |condition, then, otherwise, soft, negation| {
            Self::If(Box::new(Conditional { condition, then, otherwise, soft, span: term.span, negation }))
        };
        Ok(match term.view() {
            Some(("true", [])) => Self::TRUE,
            Some(("!", [])) => Self::Cut(term.span),
            Some((",", [_, _])) => {
                let (mut goals, mut pending) = (Vec::new(), vec![term]);
                while let Some(next) = pending.pop() {
                    match next.view() {
                        Some((",", [first, second])) => pending.extend([second, first]),
                        _ => goals.push(parse(next)?),
                    }
                }
                Self::And(goals)
            }
            Some((";" | "|", [first, rest])) => match first.view() {
                Some((arrow @ ("->" | "*->"), [condition, then])) => {
                    conditional(parse(condition)?, parse(then)?, parse(rest)?, arrow == "*->", None)
                }
                _ => {
                    let (mut branches, mut rest) = (vec![parse(first)?], rest);
                    while let Some((";" | "|", [first, others])) = rest.view()
                        && !matches!(first.view(), Some(("->" | "*->", [_, _])))
                    {
                        branches.push(parse(first)?);
                        rest = others;
                    }
                    branches.push(parse(rest)?);
                    Self::Or(branches)
                }
            },
            Some((arrow @ ("->" | "*->"), [condition, then])) => {
                conditional(parse(condition)?, parse(then)?, Self::FAIL, arrow == "*->", None)
            }
            Some(("\\+", [goal])) => conditional(parse(goal)?, Self::FAIL, Self::TRUE, false, Some(term.clone())),
            Some((":", [module, goal])) if module.as_atom().is_some() => parse(goal)?,
            Some(_) => Self::Goal(term.clone()),
            None if term.as_var().is_some() => Self::Goal(Term::compound(term.span, atom!("call"), [term.clone()])),
            None => return Err((term.span, "this is not a goal")),
        })
    }

    /// The goals of a conjunction, or else the body itself.
    pub fn conjuncts(&self) -> &[Self] {
        if let Self::And(goals) = self { goals } else { std::slice::from_ref(self) }
    }

    /// Whether a cut in here commits the clause.
    pub fn cuts(&self) -> bool {
        match self {
            Self::Goal(_) => false,
            Self::Cut(_) => true,
            Self::And(parts) | Self::Or(parts) => deep(|| parts.iter().any(Self::cuts)),
            Self::If(parts) => deep(|| parts.then.cuts() || parts.otherwise.cuts()),
        }
    }

    /// Each conjunct, and whether it is *guarded*: a later cut commits to its first answer.
    pub fn guarded_conjuncts(&self, guarded: bool) -> impl Iterator<Item = (&Self, bool)> {
        let last_cut = self.conjuncts().iter().rposition(Self::cuts).unwrap_or(0);
        self.conjuncts().iter().enumerate().map(move |(index, goal)| (goal, guarded || index < last_cut))
    }

    /// Visits each goal, and says whether it is guarded by a cut or stands in a condition.
    pub fn each_goal<'a>(&'a self, guarded: bool, visit: &mut dyn FnMut(&'a Term, bool)) {
        deep(|| match self {
            Self::Goal(goal) => visit(goal, guarded),
            Self::Cut(_) => {}
            Self::And(_) => self.guarded_conjuncts(guarded).for_each(|(goal, guarded)| goal.each_goal(guarded, visit)),
            Self::Or(branches) => branches.iter().for_each(|branch| branch.each_goal(guarded, visit)),
            Self::If(parts) => {
                parts.condition.each_goal(true, visit);
                parts.then.each_goal(guarded, visit);
                parts.otherwise.each_goal(guarded, visit);
            }
        });
    }

    pub fn goals(&self) -> Vec<&Term> {
        let mut goals = Vec::new();
        self.each_goal(false, &mut |goal, _| goals.push(goal));
        goals
    }

    /// The goals, if this is a conjunction of nothing else.
    pub fn as_goals(&self) -> Option<Vec<&Term>> {
        self.conjuncts().iter().map(|goal| if let Self::Goal(goal) = goal { Some(goal) } else { None }).collect()
    }

    pub fn map_goals(&self, change: &mut dyn FnMut(&Term) -> Term) -> Self {
        deep(|| match self {
            Self::Goal(goal) => Self::Goal(change(goal)),
            Self::Cut(span) => Self::Cut(*span),
            Self::And(parts) => Self::And(parts.iter().map(|part| part.map_goals(change)).collect()),
            Self::Or(parts) => Self::Or(parts.iter().map(|part| part.map_goals(change)).collect()),
            Self::If(parts) => Self::If(Box::new(Conditional {
                condition: parts.condition.map_goals(change),
                then: parts.then.map_goals(change),
                otherwise: parts.otherwise.map_goals(change),
                negation: parts.negation.as_ref().map(change),
                ..**parts
            })),
        })
    }

    pub fn to_term(&self) -> Term {
        let all = |parts: &[Self]| parts.iter().map(Self::to_term).collect();
        deep(|| match self {
            Self::Goal(goal) => goal.clone(),
            Self::Cut(_) => callable(atom!("!"), []),
            Self::And(parts) => conjunction(all(parts)),
            Self::Or(parts) => disjunction(all(parts)),
            Self::If(parts) => {
                let arrow = if parts.soft { atom!("*->") } else { atom!("->") };
                let branch = callable(arrow, [parts.condition.to_term(), parts.then.to_term()]);
                callable(atom!(";"), [branch, parts.otherwise.to_term()])
            }
        })
    }
}

/// An atom or a compound term, without a span.
pub fn callable(name: Atom, arguments: impl IntoIterator<Item = Term>) -> Term {
    let term = Term::compound(Span::default(), name, arguments);
    if term.children().is_empty() { Term::new(term.span, TermKind::Atom(name)) } else { term }
}

pub fn conjunction(goals: Vec<Term>) -> Term {
    let joined = goals.into_iter().rev().reduce(|rest, goal| callable(atom!(","), [goal, rest]));
    joined.unwrap_or_else(|| callable(atom!("true"), []))
}

pub fn disjunction(goals: Vec<Term>) -> Term {
    let joined = goals.into_iter().rev().reduce(|rest, goal| callable(atom!(";"), [goal, rest]));
    joined.unwrap_or_else(|| callable(atom!("fail"), []))
}

pub fn variable(number: u32) -> Term {
    Term::new(Span::default(), TermKind::Var(horntype_syntax::VarId(number)))
}
