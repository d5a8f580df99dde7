use crate::{FAULTY, Folder, SLOPPY, finish};

const SINGLETON: &str = "warning[singleton-variable]";

fn refusal(config: &str) -> String {
    let done = Folder::with(&[("horntype.toml", config), ("a.pl", "a.\n")]).run("check");
    assert_eq!((done.status, done.out.as_str()), (2, ""), "{config}");
    done.err.trim().trim_start_matches("horntype: horntype.toml:").to_owned()
}

#[test]
fn faults_have_a_position_and_a_suggestion() {
    for (config, expected) in [
        ("\nexlude = []", "2:1: unknown key `exlude`; did you mean `exclude`?"),
        ("entry_points = []", "1:1: unknown key `entry_points`; did you mean `entry-points`?"),
        ("include = []", "1:1: unknown key `include`; did you mean `paths`?"),
        ("no-effect = 'off'", "1:1: unknown key `no-effect`; a rule's level belongs under `[rules]`"),
        ("[rules]\nno-efect = 'off'", "2:1: there is no rule `no-efect`; did you mean `no-effect`?"),
        ("[rules]\nno-effect = 'warn'", "2:13: unknown value `warn`; did you mean `warning`?"),
        ("[rules]\nexclude = []", "2:1: `exclude` must stand above the first table"),
        ("dialect = 'yap'", "1:11: unknown value `yap`; expected one of `swi`, `iso`"),
        ("paths = [1]", "1:10: expected a string in quotes, found an integer"),
        ("paths = ['a.pl', 'scr']", "1:18: there is no file or folder `scr`"),
        ("version = 2\nnew-key = 1", "1:11: format version 2 needs a newer release of horntype"),
    ] {
        assert_eq!(refusal(config), expected);
    }
    assert!(refusal("entry-points = ['main']").starts_with("1:17: the entry point `main`"));
    assert!(refusal("exclude = ['{a']").starts_with("1:12: the exclude pattern"));
    assert!(refusal("dialect = “iso”").contains("curly quotes"));
}

/// Every later release must go on reading this.
#[test]
fn format_one_with_every_key() {
    let config = r#"version = 1
paths = ["src"]
exclude = ["generated/"]
library = ["vendor"]
installed-library = false
entry-points = ["main/0"]
dialect = "swi"
baseline = "known.json"
deny-warnings = true
[aliases]
tools = "other"
[rules]
singleton-variable = "note"
"#;
    let main = ":- use_module(library(shapes)).\n:- use_module(tools(size)).\nmain :- shape(X), size(X).\np(Y).\n";
    let folder = Folder::with(&[
        ("horntype.toml", config),
        ("known.json", r#"{"version": 1, "findings": []}"#),
        ("src/main.pl", main),
        ("src/generated/table.pl", FAULTY),
        ("vendor/shapes.pl", ":- module(shapes, [shape/1]).\nshape(round).\nq(Unused).\n"),
        ("other/size.pl", ":- module(size, [size/1]).\nsize(3).\n"),
    ]);
    assert_eq!(
        folder.check(""),
        ["src/main.pl:3 error[call-never-succeeds]", "src/main.pl:4 note[singleton-variable]"]
    );
}

#[test]
fn it_is_found_upward_and_its_paths_are_relative_to_it() {
    let config = "exclude = ['./src/old']\n[rules]\nsingleton-variable = 'error'\n";
    let folder = Folder::with(&[("horntype.toml", config), ("src/a.pl", SLOPPY), ("src/old/b.pl", SLOPPY)]);
    let done = finish(folder.command("check --format concise").current_dir(folder.path().join("src")), "");
    assert_eq!((done.status, done.findings()), (1, vec!["a.pl:1 error[singleton-variable]".into()]));
    assert_eq!(folder.check("src/old/b.pl"), ["src/old/b.pl:1 error[singleton-variable]"]);
    assert_eq!(folder.check("--no-config").len(), 2);
}

#[test]
fn a_folder_with_its_own_file_is_its_own_project() {
    let folder = Folder::with(&[
        ("a.pl", SLOPPY),
        ("b [old]/horntype.toml", "[rules]\nsingleton-variable = 'note'\n"),
        ("b [old]/b.pl", SLOPPY),
        ("b [old]/c/horntype.toml", "[rules]\nsingleton-variable = 'off'\n"),
        ("b [old]/c/c.pl", SLOPPY),
    ]);
    assert_eq!(folder.check(""), [format!("a.pl:1 {SINGLETON}"), "b [old]/b.pl:1 note[singleton-variable]".into()]);
    assert!(folder.run("check").err.contains("in 3 files"));
}

#[test]
fn one_file_is_read_under_the_loader_that_paths_names() {
    let folder = Folder::with(&[
        ("horntype.toml", "paths = ['boot/start_up.pl', 'src']"),
        ("boot/start_up.pl", ":- op(700, xfx, likes).\n:- consult('../src/facts').\nknown(Who).\n"),
        ("src/facts.pl", "ann likes bob.\nmain :- known(ann).\n"),
    ]);
    assert!(folder.check("src/facts.pl").is_empty());
    assert_eq!(folder.check(""), [format!("boot/start_up.pl:3 {SINGLETON}")]);
    assert_eq!(folder.run("infer src/facts.pl").status, 0);
}

#[test]
fn the_dialect_decides_what_quotes_mean() {
    let folder = Folder::with(&[("a.pl", "first([X|_], X).\nmain :- first(\"ab\", C), put_code(C).\n")]);
    assert_eq!(folder.run("check").status, 1);
    assert_eq!(folder.run("check --dialect iso").status, 0);
    folder.write("horntype.toml", "dialect = 'iso'");
    assert_eq!(folder.run("check").status, 0);
    assert_eq!(folder.run("check --dialect swi").status, 1);
}

#[test]
fn options_override_levels() {
    let folder = Folder::with(&[("horntype.toml", "[rules]\nsingleton-variable = 'off'"), ("a.pl", SLOPPY)]);
    assert!(folder.check("--all-rules").is_empty());
    assert_eq!(folder.check("--warn singleton-variable"), [format!("a.pl:1 {SINGLETON}")]);
    assert_eq!(folder.run("check --warn singleton-variable").status, 0);
    assert_eq!(folder.run("check --warn singleton-variable --deny-warnings").status, 1);
    assert_eq!(folder.run("check --error no-effect,singleton-variable").status, 1);
    assert!(folder.run("check --ignore singleton_variable").err.contains("did you mean `singleton-variable`?"));
}

#[test]
fn a_file_saved_on_windows_reads_the_same() {
    let config = "\u{feff}paths = ['src\\a.pl']\r\n[rules]\r\nsingleton-variable = \"Error\"\r\n";
    let folder = Folder::with(&[("src/a.pl", SLOPPY), ("b.pl", SLOPPY)]);
    for bytes in [config.as_bytes().to_vec(), config.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        folder.write("horntype.toml", bytes);
        assert_eq!(folder.check(""), ["src/a.pl:1 error[singleton-variable]"]);
    }
}

#[test]
fn perl_is_skipped_with_a_note() {
    let folder = Folder::with(&[("tool.pl", "#!/usr/bin/perl\nprint 1;\n"), ("a.pl", "a.\n")]);
    assert_eq!(folder.check("--deny-warnings"), ["tool.pl:1 note[skipped-file]"]);
    assert_eq!(folder.run("check --deny-warnings").status, 0);
}

#[test]
fn perl_without_a_first_line_is_told_from_prolog_with_a_wrong_comment() {
    let table = "# Generated\n".repeat(50) + "%table = (\n  a => 1,\n);\n";
    let folder = Folder::with(&[("table.pl", &table), ("facts.pl", "# my facts\nuse(a).\n")]);
    assert_eq!(folder.check(""), ["facts.pl:1 error[syntax-error]", "table.pl:1 note[skipped-file]"]);
}
