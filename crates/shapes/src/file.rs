//! Takes the components of one file, callees first.

use std::cell::RefCell;
use std::rc::Rc;

use horntype_program::{Callee, FileId, Origin, PredId, Program};
use horntype_signatures::Signature;
use horntype_success::{Analysis, Builtin};
use horntype_syntax::deep;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::census::Census;
use crate::fit::Fit;
use crate::sorts::{Sort, Sorts};
use crate::system::System;
use crate::template::Template;
use crate::{Slip, SlipKind, brackets, clashes, expressions, names, namesakes, swaps};

/// A change that would remove an oddity. Several may, and the best supported is taken.
pub(crate) struct Candidate<'p> {
    pub slip: Slip<'p>,
    pub oddity: Sort,
    pub support: [Fit; 2],
}

/// The templates of what a file calls.
pub(crate) struct Callees<'p> {
    pub program: &'p Program,
    pub file: FileId,
    success: &'p Analysis,
    templates: FxHashMap<PredId, Rc<Template>>,
}

thread_local! {
    static BUILTINS: RefCell<FxHashMap<*const Signature, Rc<Template>>> = RefCell::default();
}

impl Callees<'_> {
    pub fn template(&mut self, callee: Callee) -> Rc<Template> {
        match callee {
            Callee::Builtin(signature) => BUILTINS.with_borrow_mut(|all| {
                let make = || match signature.name.as_str() {
                    "max_list" | "min_list" => Rc::new(Template::of_extremum()),
                    _ => Rc::new(Template::of_summary(&Builtin::of(signature).summary)),
                };
                Rc::clone(all.entry(signature).or_insert_with(make))
            }),
            Callee::Defined(id) if self.templates.contains_key(&id) || !self.success.is_excused(id) => {
                let make = || Rc::new(Template::of_summary(self.success.summary(id)));
                Rc::clone(self.templates.entry(id).or_insert_with(make))
            }
            _ => Rc::default(),
        }
    }

    /// Whether its clauses are not copies of others.
    pub fn is_written(&self, predicate: PredId) -> bool {
        !matches!(self.program[predicate].origin, Origin::Specialised { .. })
    }
}

struct Search<'p> {
    callees: Callees<'p>,
    members: FxHashSet<PredId>,
    visited: FxHashSet<PredId>,
    census: Census<'p>,
    solved: Sorts,
    slips: Vec<Slip<'p>>,
}

/// The slips in the clauses of `members`, which are the predicates of `file`.
pub fn slips<'p>(program: &'p Program, success: &'p Analysis, file: FileId, members: &[PredId]) -> Vec<Slip<'p>> {
    let mut search = Search {
        callees: Callees { program, file, success, templates: FxHashMap::default() },
        members: members.iter().copied().collect(),
        visited: FxHashSet::default(),
        census: Census::new(program, file, members),
        solved: Sorts::default(),
        slips: Vec::new(),
    };
    members.iter().for_each(|&id| search.visit(id));
    names::find_in_file(&search.census, &mut search.slips);
    namesakes::find(program, file, members, &mut search.slips);
    let mut named = FxHashSet::default();
    search.slips.retain(|slip| match slip.kind {
        SlipKind::Misspelt { term, .. } | SlipKind::WrongArity { term, .. } => named.insert(term.span),
        SlipKind::Swapped { first, .. } => named.insert(first.span),
        _ => true,
    });
    search.slips
}

impl<'p> Search<'p> {
    fn is_local(&self, id: PredId) -> bool {
        self.members.contains(&id) || !self.callees.is_written(id)
    }

    fn visit(&mut self, id: PredId) {
        if self.visited.contains(&id) || !self.is_local(id) {
            return;
        }
        let graph = self.callees.success.graph();
        let component: Vec<PredId> = graph.component_of(id).iter().copied().filter(|&it| self.is_local(it)).collect();
        self.visited.extend(&component);
        for &callee in component.iter().flat_map(|&member| graph.callees(member)) {
            deep(|| self.visit(callee));
        }
        self.search(&component);
    }

    fn search(&mut self, component: &[PredId]) {
        let system = System::new(component, &mut self.callees);
        system.solve(&[], &mut self.solved);
        for &id in component {
            self.callees.templates.insert(id, Rc::new(Template::cut_out(&self.solved, &system.parameters[&id])));
        }
        names::find(self.callees.program, &self.solved, &self.census, &mut self.slips);
        expressions::find(&system, &self.solved, &mut self.slips);
        let mut candidates = Vec::new();
        brackets::find(self.callees.program, &system, &self.solved, &mut candidates);
        swaps::find(&system, &self.solved, &mut candidates);
        clashes::find(&system, &self.solved, &mut candidates);
        candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.support));
        let mut explained = FxHashSet::default();
        self.slips.extend(candidates.into_iter().filter(|it| explained.insert(it.oddity)).map(|it| it.slip));
    }
}
