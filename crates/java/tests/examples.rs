//! Runs each analysis on the Java files in the folder of its name. A line's comments say all that is reported there:
//! `// inferred: A; B`, `// warning: RULE`, `// error: RULE`. `// assume: overflow` turns that mode on.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use horntype_java::{Analysis, Assumption, Options, Program, bundled_rules};
use horntype_syntax::Source;

type Remarks = BTreeSet<(usize, String)>;

fn expected(text: &str) -> Remarks {
    let mut remarks = Remarks::new();
    for (line, number) in text.lines().zip(1..) {
        for (kind, items) in line.split("// ").skip(1).filter_map(|comment| comment.split_once(": ")) {
            if ["inferred", "warning", "error"].contains(&kind) {
                remarks.extend(items.split("; ").map(|item| (number, format!("{kind}: {}", item.trim()))));
            }
        }
    }
    remarks
}

fn reported(analysis: &str, source: &Arc<Source>) -> Remarks {
    let mut program = Program::read(std::slice::from_ref(source));
    if source.text().contains("// assume: overflow") {
        program.assume(Assumption::Overflow);
    }
    let analysis = Analysis::load(bundled_rules(analysis).unwrap(), &mut |_, _| None).unwrap();
    let report =
        analysis.run(&program, Options::default()).unwrap_or_else(|error| panic!("{:?}: {error}", source.path()));
    let inferred = report.inferred.iter().map(|item| {
        let part = item.part.as_ref().map_or_else(String::new, |part| format!("{part} "));
        (source.line(item.span.start), format!("inferred: {part}{}", item.value))
    });
    let findings = [&program.refused, &program.ignored_annotations, &report.findings].into_iter().flatten();
    let findings =
        findings.map(|found| (source.line(found.span.start), format!("{}: {}", found.severity.name(), found.rule)));
    inferred.chain(findings).collect()
}

fn check_folder(analysis: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(analysis);
    let (mut mistakes, mut remarks) = (Vec::new(), 0);
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let source = Arc::new(Source::new(&path, std::fs::read_to_string(&path).unwrap()));
        let (expected, reported) = (expected(source.text()), reported(analysis, &source));
        remarks += expected.len();
        for (what, differing) in [("missing", &expected - &reported), ("unexpected", &reported - &expected)] {
            mistakes
                .extend(differing.iter().map(|(line, remark)| format!("{}:{line}: {what} {remark}", path.display())));
        }
    }
    assert!(remarks > 0 && mistakes.is_empty(), "\n{}", mistakes.join("\n"));
}

#[test]
fn signs() {
    check_folder("signs");
}

#[test]
fn races() {
    check_folder("races");
}
