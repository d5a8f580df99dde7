//! What the targets share. Any panic is a finding.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use horntype_diagnostics::{self as diagnostics, Diagnostic};
use horntype_languages::{Fault, Limits};
use horntype_program::{LoadOptions, Loader};
use horntype_project::Project;
use horntype_syntax::{Source, Span};
use tempfile::TempDir;

/// Small, so that a program that never ends costs little.
pub const LIMITS: Limits = Limits { steps: 100_000, bytes: 64 << 20 };

/// The bytes as the command line would read them.
pub fn source(bytes: &[u8]) -> Option<Arc<Source>> {
    Some(Arc::new(Source::new("input", horntype_syntax::decode(bytes.to_vec()).ok()?)))
}

pub fn assert_within(text: &str, span: Span) {
    assert!(text.get(span.range()).is_some(), "{span:?} is no stretch of the text");
}

/// Every place must lie in its text, and every format must print.
pub fn show(found: &[Diagnostic]) {
    for finding in found {
        assert_within(finding.source.text(), finding.span);
        finding.fix.iter().for_each(|fix| assert_within(finding.source.text(), fix.span));
        finding.related.iter().for_each(|related| assert_within(related.source.text(), related.span));
    }
    let _ = (diagnostics::human(found, true), diagnostics::concise(found), diagnostics::github(found));
    let _ = (diagnostics::json(found, &()), diagnostics::sarif(found, &[]));
}

pub fn show_fault<T>(result: Result<T, Fault>) -> Option<T> {
    if let Err(Fault::Program(finding)) = &result {
        show(std::slice::from_ref(finding));
    }
    result.ok()
}

/// A path in a folder of this process's own.
pub fn scratch(name: &str) -> PathBuf {
    static FOLDER: LazyLock<TempDir> =
        LazyLock::new(|| TempDir::new_in(Path::new(env!("CARGO_MANIFEST_DIR")).join("target")).unwrap());
    FOLDER.path().join(name)
}

/// A project of one file, which sees no installed library.
pub fn project(text: &str) -> Project {
    let mut project = Project::unconfigured(vec![scratch("input.pl")]);
    project.loader = Loader::new(LoadOptions { use_installed: false, ..LoadOptions::default() });
    project.loader.set_overlay(scratch("input.pl"), text);
    project
}
