//! Java with its comment annotations becomes facts that Prolog can read, whether or not it would compile.
#![no_main]

use horntype_fuzz::{show, source};
use horntype_java::Program;
use horntype_syntax::Reader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(source) = source(bytes) else { return };
    let program = Program::read(&[source]);
    show(&program.refused);
    show(&program.ignored_annotations);
    let facts = program.to_prolog();
    assert!(Reader::new(&facts).all(|fact| fact.is_ok()), "{facts}");
});
