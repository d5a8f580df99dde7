//! Lambda terms, through the parser and on to their types.
#![no_main]

use horntype_fuzz::{LIMITS, show_fault, source};
use horntype_languages::lambda_sub::{Inference, infer};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(source) = source(bytes) else { return };
    for inference in [Inference::Base, Inference::Full] {
        show_fault(infer(&source, inference, LIMITS));
    }
});
