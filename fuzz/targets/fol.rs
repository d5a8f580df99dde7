//! FOL programs, through the parser and on to their signs.
#![no_main]

use horntype_fuzz::{LIMITS, show_fault, source};
use horntype_languages::fol::signs;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(source) = source(bytes) {
        show_fault(signs(&source, LIMITS));
    }
});
