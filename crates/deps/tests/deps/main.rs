//! Dependencies and modes of small programs.

mod agreement;
mod dependencies;
mod instantiation;

use horntype_deps::{AbstractProgram, Domain, DomainKind, Semantics};
use horntype_program::{LoadOptions, Loader, PredId, Program};
use horntype_signatures::{Declared, type_operators};
use horntype_syntax::parse_term_with;

const POLY: DomainKind = DomainKind::Poly { depth: 2 };

/// A program and one of its domains.
struct Subject {
    program: Program,
    domain: Domain,
}

impl Subject {
    fn new(text: &str, kind: DomainKind) -> Self {
        let program = load(text);
        let (declared, errors) = Declared::new(program.files.iter().flat_map(|file| &file.type_declarations));
        assert!(errors.is_empty(), "{errors:?}");
        Self { domain: Domain::new(kind, &declared).unwrap(), program }
    }

    fn compiled(&self, name: &str) -> AbstractProgram<'_> {
        AbstractProgram::new(&self.program, &self.domain, &[named(&self.program, name)])
    }

    fn describe(&self, name: &str) -> String {
        self.compiled(name).evaluate(Semantics::Open).unwrap().describe(named(&self.program, name))
    }

    /// Without the directional types.
    fn clauses(&self, name: &str) -> Vec<String> {
        self.describe(name).lines().filter(|line| !line.starts_with('%')).map(String::from).collect()
    }

    fn answers(&self, semantics: Semantics, query: &str) -> Vec<String> {
        let goal = parse_term_with(query, &type_operators()).unwrap().term;
        let (name, args) = goal.view().unwrap();
        self.compiled(name)
            .evaluate(semantics)
            .unwrap()
            .query(named(&self.program, name), args)
            .unwrap()
            .into_iter()
            .collect()
    }

    /// The answers under both semantics, which must agree.
    #[track_caller]
    fn ask(&self, query: &str) -> Vec<String> {
        let open = self.answers(Semantics::Open, query);
        assert_eq!(open, self.answers(Semantics::Plain, query), "open and plain");
        open
    }
}

fn loader() -> Loader {
    Loader::new(LoadOptions { use_installed: false, ..LoadOptions::default() })
}

fn reload(loader: &mut Loader, text: &str) -> Program {
    loader.set_overlay("test.pl", text.to_owned());
    let program = loader.load(&["test.pl".into()]).unwrap();
    assert!(program.diagnostics.iter().all(|found| found.rule != "syntax-error"), "{:?}", program.diagnostics);
    program
}

fn load(text: &str) -> Program {
    reload(&mut loader(), text)
}

fn named(program: &Program, name: &str) -> PredId {
    program.predicate_ids().find(|&id| program[id].name.as_str() == name).unwrap()
}
