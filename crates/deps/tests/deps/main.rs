//! Dependencies and modes of small programs.

mod instantiation;

use horntype_program::{LoadOptions, Loader, PredId, Program};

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
