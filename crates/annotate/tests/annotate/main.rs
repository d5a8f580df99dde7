//! Typings of small programs.

mod laws;
mod paper;
mod prolog;

use horntype_annotate::{Annotation, Options, annotate};
use horntype_program::{LoadOptions, Loader, Program};
use horntype_signatures::{Declared, NotationError, type_operators};
use horntype_syntax::{Term, parse_term_with};

struct Subject {
    program: Program,
    declared: Declared,
    options: Options,
}

fn read(text: &str) -> Term {
    parse_term_with(text, &type_operators()).unwrap().term
}

impl Subject {
    fn new(text: &str) -> Self {
        let mut loader = Loader::new(LoadOptions { use_installed: false, ..LoadOptions::default() });
        loader.set_overlay("test.pl", text);
        let program = loader.load(&["test.pl".into()]).unwrap();
        assert!(program.diagnostics.iter().all(|found| found.rule != "syntax-error"), "{:?}", program.diagnostics);
        let (declared, errors) = Declared::new(program.files.iter().flat_map(|file| &file.type_declarations));
        assert!(errors.is_empty(), "{errors:?}");
        Self { program, declared, options: Options::default() }
    }

    fn simple(text: &str) -> Self {
        Self { options: Options { simple: true, ..Options::default() }, ..Self::new(text) }
    }

    fn try_annotate(&self, entry: &str) -> Result<Annotation<'_>, NotationError> {
        let goal = read(entry);
        let (name, args) = goal.as_callable().unwrap();
        let predicate = self.program.predicate_ids().find(|&id| self.program[id].name == name).unwrap();
        annotate(&self.program, &self.declared, predicate, args, self.options)
    }

    fn annotate(&self, entry: &str) -> Annotation<'_> {
        self.try_annotate(entry).unwrap()
    }

    /// The alternatives on exit, with `;` between them.
    fn exit(&self, entry: &str) -> String {
        self.annotate(entry).exit.iter().map(|types| types.join(", ")).collect::<Vec<_>>().join("; ")
    }

    /// The typings before the goal that starts with this text.
    fn before(&self, entry: &str, goal: &str) -> Vec<String> {
        let found = self.annotate(entry);
        let text = |point: &&horntype_annotate::Point| self.program[point.file].source.slice(point.span).to_owned();
        let point = found.points.iter().find(|point| text(point).starts_with(goal)).unwrap();
        let show = |typing: &Vec<_>| Vec::from_iter(typing.iter().map(|(name, ty)| format!("{name}/{ty}"))).join(", ");
        point.typings.iter().map(show).collect()
    }
}
