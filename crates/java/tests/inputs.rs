//! Large, deep and odd files get an answer or a refusal.

use std::sync::Arc;

use horntype_java::{Analysis, LIMIT, Options, Program, bundled_rules};
use horntype_syntax::Source;

fn read(texts: &[&str]) -> Program {
    let source = |(number, text): (usize, &&str)| Arc::new(Source::new(format!("{number}.java"), *text));
    Program::read(&texts.iter().enumerate().map(source).collect::<Vec<_>>())
}

fn in_method(code: &str) -> String {
    format!("class A {{ int f; synchronized int m(int x) {{ {code} return x; }} }}")
}

fn assert_analysed(text: &str) {
    let program = read(&[text]);
    assert!(program.refused.is_empty(), "{}", program.refused[0].message);
    for name in ["signs", "races"] {
        let analysis = Analysis::load(bundled_rules(name).unwrap(), &mut |_, _| None).unwrap();
        if let Err(error) = analysis.run(&program, Options::default()) {
            panic!("{name} on {text:.200}: {error}");
        }
    }
}

#[test]
fn deep_code_is_analysed() {
    const DEPTH: usize = 3000;
    assert_analysed(&in_method(&format!("x = x{};", " + 1".repeat(DEPTH))));
    assert_analysed(&in_method(&format!("new StringBuilder(){};", ".append(x)".repeat(DEPTH))));
    assert_analysed(&in_method(&format!("{} x = 0;", "if (x == 1) f = 1; else ".repeat(DEPTH))));
    assert_analysed(&in_method(&("{".repeat(DEPTH) + &"}".repeat(DEPTH))));
}

#[test]
fn a_file_past_a_limit_is_refused_and_the_rest_is_read() {
    let chain: String = (0..200).map(|at| format!("class C{at} extends C{} {{ void m() {{}} }}\n", at + 1)).collect();
    for (text, reason) in [
        (in_method(&format!("x = {}1{};", "(".repeat(30_000), ")".repeat(30_000))), "nested more than 20000"),
        ("class B {".repeat(101) + &"}".repeat(101), "nested more than 100"),
        (in_method(&format!("Object o = {} f;", "() -> ".repeat(100))), "nested more than 100"),
        (chain, "more than 128 supertypes"),
        (" ".repeat(17 << 20), "larger than 16 MiB"),
    ] {
        let program = read(&[&text, "class Fine {}"]);
        let [refusal] = &program.refused[..] else { panic!("{reason}: {} refusals", program.refused.len()) };
        assert!(refusal.rule == LIMIT && refusal.message.contains(reason), "{}", refusal.message);
        assert!(program.to_prolog().contains("class('Fine'"));
    }
}

#[test]
fn a_character_that_does_not_show_is_named() {
    assert!(read(&["class A {\n  int\u{a0}f;\n}\n"]).refused[0].message.contains("U+00A0"));
}

#[test]
fn line_ends_change_nothing() {
    let text = "class A {\n  int f; //# guarded_by this\n  int g;\n}\n";
    for end in ["\r\n", "\r"] {
        assert_eq!(read(&[&text.replace('\n', end)]).to_prolog(), read(&[text]).to_prolog());
    }
}

#[test]
fn code_that_parses_but_would_not_compile_is_analysed() {
    assert_analysed("class A extends B {} class B extends A { int f; synchronized void m() { f++; } }");
    assert_analysed("class A<T extends T> { T f; int f; void m() { f.f++; } void m() {} }");
    assert_analysed("class A<T> extends int implements T, A[], var { synchronized void m() { new T() {}; } }");
    assert_analysed(&in_method("break; continue nowhere; yield 1; int x; m(1, 2);"));
}
