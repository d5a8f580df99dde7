//! Which predicates are explored together, and which of them have callers elsewhere.

use horntype_program::{CallGraph, FileId, Origin, PredId, Program};

/// Each predicate belongs to the file of its first clause. A specialised copy belongs to whoever calls it.
#[derive(Default)]
pub struct Groups {
    file_of: Vec<Option<FileId>>,
    members: Vec<Vec<PredId>>,
    exposed: Vec<bool>,
    called: Vec<bool>,
}

impl Groups {
    pub fn new(program: &Program, graph: &CallGraph) -> Self {
        let file_of: Vec<Option<FileId>> = (program.predicates.iter())
            .map(|predicate| match predicate.origin {
                Origin::Specialised { .. } => None,
                _ => predicate.clauses.first()?.file,
            })
            .collect();
        let mut members = vec![Vec::new(); program.files.len()];
        let mut exposed: Vec<bool> = program.predicates.iter().map(|it| it.entry || it.open).collect();
        for id in program.predicate_ids() {
            if let Some(file) = file_of[id.0 as usize] {
                members[file.0 as usize].push(id);
            } else if let Origin::Specialised { of: Some(original) } = program[id].origin {
                exposed[original.0 as usize] = true;
            }
        }
        let mut called = vec![false; file_of.len()];
        let mut last_seen_from = vec![usize::MAX; file_of.len()];
        for (file, group) in members.iter_mut().enumerate() {
            group.sort_by_key(|&id| (program[id].clauses[0].span, program[id].name, program[id].arity));
            let mut pending = group.clone();
            while let Some(caller) = pending.pop() {
                for &callee in graph.callees(caller) {
                    called[callee.0 as usize] |= !graph.in_one_component(caller, callee);
                    match file_of[callee.0 as usize] {
                        Some(home) => exposed[callee.0 as usize] |= home.0 as usize != file,
                        None if std::mem::replace(&mut last_seen_from[callee.0 as usize], file) != file => {
                            pending.push(callee);
                        }
                        None => {}
                    }
                }
            }
        }
        Self { file_of, members, exposed, called }
    }

    /// In the order of the source.
    pub fn members(&self, file: FileId) -> &[PredId] {
        &self.members[file.0 as usize]
    }

    pub fn file_of(&self, predicate: PredId) -> Option<FileId> {
        self.file_of[predicate.0 as usize]
    }

    /// Whether a predicate outside its own recursion calls it.
    pub fn is_called(&self, predicate: PredId) -> bool {
        self.called[predicate.0 as usize]
    }

    /// Whether it may be called with anything, as far as its own file can tell.
    pub fn is_exposed(&self, predicate: PredId) -> bool {
        self.exposed[predicate.0 as usize]
    }
}
