//! A baseline is read or refused. One that was read can be written again, and then hides every finding.
#![no_main]

use horntype_fuzz::{project, scratch};
use horntype_project::BASELINE;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    std::fs::write(scratch(BASELINE), bytes).unwrap();
    let mut project = project("p(Single) :- missing.\n");
    if project.apply_baseline(&mut Default::default()).is_ok() {
        let program = project.check().unwrap().program;
        project.write_baseline(program).unwrap();
        assert!(project.check().unwrap().diagnostics.is_empty());
    }
});
