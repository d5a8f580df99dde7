//! Runs the analyses and the rules over a program, and again over what an edit affects.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use horntype_deps::{Mode, Modes};
use horntype_diagnostics::{Diagnostic, Severity};
use horntype_flow::{Groups, explore};
use horntype_program::{File, FileId, Origin, PredId, Program};
use horntype_success::{Analysis, Method};
use horntype_syntax::Span;
use horntype_types::{Names, Ty};
use rayon::prelude::*;

use crate::context::{Context, declared_types};
use crate::{probe, rules};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Totals {
    pub files: usize,
    pub predicates: usize,
    /// Predicates whose analysis ran out of budget and fell back to `any`.
    pub given_up: usize,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// In the order of files and positions. Rules that are off by default are among them, as warnings.
    pub diagnostics: Vec<Diagnostic>,
    pub totals: Totals,
}

/// The findings of one file, and all that they rest on.
struct Checked {
    file: Arc<File>,
    members: Vec<(PredId, bool, bool)>,
    consulted: Vec<PredId>,
    diagnostics: Vec<Diagnostic>,
}

/// Give it the programs of one loader, in the order in which they were loaded.
pub struct Checker {
    success: Analysis,
    modes: Modes,
    groups: Groups,
    files: Vec<Option<Checked>>,
    declarations: Vec<Arc<File>>,
    /// Called after each file, with the number of files that this check has to do.
    pub on_file_checked: Box<dyn Fn(usize) + Send + Sync>,
}

impl Default for Checker {
    fn default() -> Self {
        let success = Analysis::forgiving(Method::SetConstraints);
        Self {
            success,
            modes: Modes::new(),
            groups: Groups::default(),
            files: Vec::new(),
            declarations: Vec::new(),
            on_file_checked: Box::new(drop),
        }
    }
}

impl Checker {
    pub fn check(&mut self, program: &Program) -> Report {
        self.success.update_beside(program, |graph| self.modes.update(program, graph));
        self.groups = Groups::new(program, self.success.graph());
        let declarations: Vec<_> =
            program.files.iter().filter(|it| !it.type_declarations.is_empty()).cloned().collect();
        if !declarations.iter().map(Arc::as_ptr).eq(self.declarations.iter().map(Arc::as_ptr)) {
            self.files.clear();
        }
        self.declarations = declarations;
        let (declared, mut diagnostics) = declared_types(program);
        let names = Names::new(declared.own());
        self.files.resize_with(program.files.len(), || None);
        let ids = (0..program.files.len() as u32).map(FileId);
        let mut stale: Vec<FileId> = ids.filter(|&id| !self.is_current(program, id)).collect();
        // The largest first, so that no core is left with one of them at the end.
        stale.sort_by_key(|&id| std::cmp::Reverse(program[id].source.text().len()));
        let total = stale.len();
        let check = |id: FileId| {
            let checked = program[id].checked.then(|| self.check_file(program, &names, id));
            (self.on_file_checked)(total);
            (id, checked)
        };
        let fresh: Vec<_> = match stale.len() {
            ..=1 => stale.into_iter().map(check).collect(),
            _ => stale.into_iter().par_bridge().map(check).collect(),
        };
        fresh.into_iter().for_each(|(id, checked)| self.files[id.0 as usize] = checked);
        diagnostics.extend(program.diagnostics.iter().cloned());
        for checked in self.files.iter().flatten() {
            diagnostics.extend(checked.diagnostics.iter().cloned());
            diagnostics.extend(self.instantiation_faults(program, checked));
        }
        diagnostics.sort_by(|one, other| order(one).cmp(&order(other)));
        diagnostics.dedup_by(|one, other| {
            (one.rule, one.span, one.source.path()) == (other.rule, other.span, other.source.path())
        });
        Report { diagnostics, totals: self.totals(program) }
    }

    /// The success types behind the last check.
    pub fn success(&self) -> &Analysis {
        &self.success
    }

    /// The PlDoc mode of each argument, as of the last check.
    pub fn modes(&self, predicate: PredId) -> Vec<Mode> {
        self.modes.modes(predicate)
    }

    /// The type of each occurrence of a variable in the file, once its goal, or for a head its clause, has succeeded.
    /// `program` must be the last that was checked.
    pub fn variable_types(&self, program: &Program, file: FileId) -> Vec<(Span, Ty)> {
        let types = || probe::variable_types(program, &self.success, &self.groups, file);
        catch_unwind(AssertUnwindSafe(types)).unwrap_or_default()
    }

    /// Those in clauses that have no other error.
    fn instantiation_faults(&self, program: &Program, checked: &Checked) -> Vec<Diagnostic> {
        let mut faults = Vec::new();
        for &(id, ..) in &checked.members {
            let is_news = |fault: &Diagnostic| {
                let clause = program[id].clauses.iter().find(|clause| clause.span.contains(fault.span));
                let mut errors = checked.diagnostics.iter().filter(|other| other.severity == Severity::Error);
                !errors.any(|other| clause.is_some_and(|clause| clause.span.contains(other.span)))
            };
            faults.extend(self.modes.faults(program, id).into_iter().filter(is_news));
        }
        faults
    }

    fn membership(&self, file: FileId) -> impl Iterator<Item = (PredId, bool, bool)> {
        self.groups.members(file).iter().map(|&id| (id, self.groups.is_exposed(id), self.groups.is_called(id)))
    }

    fn is_current(&self, program: &Program, file: FileId) -> bool {
        let Some(checked) = &self.files[file.0 as usize] else { return !program[file].checked };
        Arc::ptr_eq(&checked.file, &program.files[file.0 as usize])
            && self.membership(file).eq(checked.members.iter().copied())
            && !checked.consulted.iter().any(|&id| self.success.has_changed(id))
    }

    fn check_file(&self, program: &Program, names: &Names, file: FileId) -> Checked {
        let members = self.groups.members(file);
        let mut context = Context::new(program, &self.success, &self.groups, names, file);
        let mut run = |predicates: &[PredId]| {
            let attempt = || rules::run(&mut context, &explore(program, &self.success, &self.groups, file, predicates));
            catch_unwind(AssertUnwindSafe(attempt)).is_ok()
        };
        // After a bug of ours the predicates are taken one by one, so that it costs only those that meet it.
        let crashed: Vec<PredId> =
            if run(members) { Vec::new() } else { members.iter().copied().filter(|&id| !run(&[id])).collect() };
        for &id in crashed
            .iter()
            .chain(members.iter().filter(|&&id| self.success.has_crashed(id) || self.modes.has_crashed(id)))
        {
            let clause = &program[id].clauses[0];
            let message = format!("horntype failed while it analysed {}", context.name_of(id));
            let found = context.diagnostic("internal-error", Severity::Warning, clause, clause.head_span, message);
            context.report(found.note("this is a bug in horntype, not in your program; other predicates were checked"));
        }
        let (diagnostics, consulted) = context.finish();
        let members = self.membership(file).collect();
        Checked { file: Arc::clone(&program.files[file.0 as usize]), members, consulted, diagnostics }
    }

    fn totals(&self, program: &Program) -> Totals {
        let files = (0..program.files.len() as u32).map(FileId).filter(|&file| program[file].checked);
        let members = files.clone().flat_map(|file| self.groups.members(file));
        let written = members.filter(|&&id| program[id].origin == Origin::Source);
        let given_up = written.clone().filter(|&&id| self.success.summary(id).given_up).count();
        Totals { files: files.count(), predicates: written.count(), given_up }
    }
}

fn order(found: &Diagnostic) -> impl Ord {
    (found.source.path(), found.span, found.rule, &found.message)
}
