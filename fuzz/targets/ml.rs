//! ML programs and assumptions, through the parser and on to their types.
#![no_main]

use horntype_fuzz::{LIMITS, show_fault, source};
use horntype_languages::ml::{Assumption, Options, Program};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(source) = source(bytes) else { return };
    show_fault(source.text().parse::<Assumption>());
    let Some(program) = show_fault(Program::parse(source)) else { return };
    for let_polymorphism in [false, true] {
        show_fault(program.infer(&Options { let_polymorphism, limits: LIMITS, ..Options::default() }));
    }
});
