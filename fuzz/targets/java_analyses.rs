//! Both rule files have an answer for any Java that parses.
#![no_main]

use horntype_fuzz::{show, source};
use horntype_java::{Analysis, Options, Program, bundled_rules};
use libfuzzer_sys::Corpus;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> Corpus {
    let Some(program) = source(bytes).map(|source| Program::read(&[source])) else { return Corpus::Reject };
    if !program.refused.is_empty() {
        return Corpus::Reject;
    }
    for name in ["signs", "races"] {
        let analysis = Analysis::load(bundled_rules(name).unwrap(), &mut |_, _| None).unwrap();
        show(&analysis.run(&program, Options::default()).unwrap_or_else(|error| panic!("{name}: {error}")).findings);
    }
    Corpus::Keep
});
