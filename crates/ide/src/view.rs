//! One check of a program, and one file of it, prepared for questions.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use horntype_check::{Checker, declared_types};
use horntype_program::{Clause, FileId, Origin, PredId, Program};
use horntype_signatures::Declared;
use horntype_syntax::{Atom, Source};
use horntype_types::Names;
use rustc_hash::FxHashMap;

use crate::Mention;
use crate::outline::Outline;

pub struct View<'p> {
    pub program: &'p Program,
    pub(crate) checker: &'p Checker,
    declared: Declared,
    /// For each file, the predicates that have a clause written in it.
    members: Vec<Vec<PredId>>,
    by_name: OnceLock<FxHashMap<Atom, Vec<PredId>>>,
}

impl<'p> View<'p> {
    /// `program` must be the last that `checker` checked.
    pub fn new(program: &'p Program, checker: &'p Checker) -> Self {
        let mut members = vec![vec![]; program.files.len()];
        for id in program.predicate_ids().filter(|&id| !matches!(program[id].origin, Origin::Specialised { .. })) {
            for file in program[id].clauses.iter().filter_map(|clause| clause.file) {
                let members: &mut Vec<PredId> = &mut members[file.0 as usize];
                members.extend((members.last() != Some(&id)).then_some(id));
            }
        }
        Self { program, checker, declared: declared_types(program).0, members, by_name: OnceLock::new() }
    }

    pub fn file_ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.program.files.len() as u32).map(FileId)
    }

    /// `path` must be canonical.
    pub fn find(&self, path: &Path) -> Option<FileId> {
        self.file_ids().find(|&id| self.program[id].path.as_os_str() == path.as_os_str())
    }

    pub fn file(&self, id: FileId) -> FileView<'_> {
        let source = &self.program[id].source;
        let mut file = FileView { view: self, id, source, outline: Outline::new(source), mentions: vec![] };
        file.mentions = file.find_mentions();
        file
    }

    /// Whether the last check saw the file. One that was deleted since an earlier check keeps its id.
    pub(crate) fn is_loaded(&self, file: FileId) -> bool {
        self.program[file].checked || !self.members[file.0 as usize].is_empty()
    }

    /// The clauses of a file: those of lambdas, directives and tests too.
    pub(crate) fn clauses(&self, file: FileId) -> impl Iterator<Item = (PredId, &'p Clause)> {
        let program = self.program;
        let all = self.members[file.0 as usize]
            .iter()
            .flat_map(move |&id| program[id].clauses.iter().map(move |it| (id, it)));
        all.filter(move |(_, clause)| clause.file == Some(file))
    }

    /// Those of them whose head stands in the text, unlike the ones that `:- record` makes.
    pub(crate) fn written_clauses(&self, file: FileId) -> impl Iterator<Item = (PredId, &'p Clause)> {
        let program = self.program;
        self.clauses(file).filter(move |&(id, clause)| {
            let (head, name) = (program[file].source.slice(clause.head_span), program[id].name.as_str());
            program[id].origin == Origin::Source && (head.contains(name) || head.starts_with('\''))
        })
    }

    /// The predicates that the source defines or declares under this name.
    pub(crate) fn named(&self, name: Atom) -> &[PredId] {
        let table = self.by_name.get_or_init(|| {
            let mut table: FxHashMap<Atom, Vec<PredId>> = FxHashMap::default();
            for id in self.program.predicate_ids().filter(|&id| self.program[id].origin == Origin::Source) {
                table.entry(self.program[id].name).or_default().push(id);
            }
            table
        });
        table.get(&name).map_or(&[], Vec::as_slice)
    }

    /// A writer of types that knows those that the program declares.
    pub fn names(&self) -> Names {
        Names::new(self.declared.own())
    }
}

pub struct FileView<'v> {
    pub(crate) view: &'v View<'v>,
    pub id: FileId,
    pub source: &'v Arc<Source>,
    pub(crate) outline: Outline,
    /// Each name that stands for a predicate, in order.
    pub(crate) mentions: Vec<Mention>,
}
