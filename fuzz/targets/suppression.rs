//! A whole check, with its suppression comments and the edits that add them.
#![no_main]

use horntype_fuzz::{assert_within, project, show};
use horntype_project::suppress;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut project = project(text);
    let Ok(program) = project.load() else { return };
    let found = project.findings(program).diagnostics;
    show(&found);
    for finding in &found {
        assert_ne!(finding.rule, "internal-error", "{}", finding.message);
        suppress(finding).iter().for_each(|fix| assert_within(finding.source.text(), fix.span));
    }
});
