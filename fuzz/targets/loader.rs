//! One text through the loader: directives, grammars, dicts, closures and PlDoc headers.
#![no_main]

use horntype_fuzz::{project, show};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(program) = project(text).load() {
        show(&program.diagnostics);
    }
});
