//! `horntype java` on a folder.

use super::Folder;

const ACCOUNT: &str = include_str!("../../../../examples/java/Account.java");

fn account() -> Folder {
    Folder::with(&[("Account.java", ACCOUNT)])
}

#[test]
fn a_race_shows_two_accesses_with_their_locks() {
    let done = account().run("java races .");
    assert_eq!((done.status, done.err.as_str()), (1, "Found 1 error in 1 file.\n"));
    for part in ["Account.balance: guarded by this\n", "written holding `this`", "read with no lock held"] {
        assert!(done.out.contains(part), "{}", done.out);
    }
}

#[test]
fn a_race_shows_the_call_that_lacks_the_lock() {
    let careless = ACCOUNT.replace("return visits;", "add(1); return 0;");
    let done = Folder::with(&[("Account.java", &careless)]).run("java races .");
    for locks in ["with no lock held", "holding `this`"] {
        assert!(done.out.contains(&format!("reached from this call of `Account.add`, made {locks}")), "{}", done.out);
    }
}

#[test]
fn warnings_fail_only_when_denied() {
    let folder = account();
    let done = folder.run("java signs . --format concise");
    assert_eq!((done.status, done.findings()), (0, vec!["Account.java:22 warning[division-by-zero]".to_owned()]));
    assert_eq!(folder.run("java signs . --deny-warnings").status, 1);
}

#[test]
fn overflow_is_allowed_for_on_request() {
    assert!(account().run("java signs .").out.contains("Account.balance: {0,+}\n"));
    assert!(account().run("java signs . --overflow").out.contains("Account.balance: {-,0,+}\n"));
}

#[test]
fn json_has_what_was_inferred() {
    let report: serde_json::Value = serde_json::from_str(&account().run("java races . --format json").out).unwrap();
    let balance = &report["summary"]["inferred"][1];
    assert_eq!((&balance["member"], &balance["value"]), (&"Account.balance".into(), &"guarded by this".into()));
    assert_eq!(report["diagnostics"][0]["rule"], "unguarded-field");
}

#[test]
fn a_file_that_does_not_parse_costs_only_itself() {
    let folder = Folder::with(&[("Account.java", ACCOUNT), ("Broken.java", "class Broken {\n  int x = 1\n}\n")]);
    let findings = folder.run("java signs . --format concise").findings();
    assert_eq!(findings, ["Broken.java:2 error[syntax-error]", "Account.java:22 warning[division-by-zero]"]);
    let done = folder.run("java terms .");
    assert!(done.status == 1 && done.out.contains("unreadable('Broken.java').") && done.out.contains("'Account.fee'"));
}

#[test]
fn users_run_their_own_rules() {
    let folder = account();
    folder.write("mine.pl", include_str!("../../../../examples/java/unread_fields.pl"));
    assert_eq!(folder.run("java run mine.pl . --format concise").findings(), ["Account.java:6 warning[unread-field]"]);
    folder.write("mine.pl", "analyse(x).\nreport(_, [nonsense]).\n");
    let done = folder.run("java run mine.pl .");
    assert!(done.status == 2 && done.err.contains("`report/2` gave `nonsense`"), "{}", done.err);
}

#[test]
fn a_passed_limit_is_status_two() {
    let folder = account();
    let done = folder.run("java signs . --max-steps 10");
    assert!(done.status == 2 && done.err.contains("--max-steps"), "{}", done.err);
    folder.write("Deep.java", "class A {".repeat(200) + &"}".repeat(200));
    let done = folder.run("java signs .");
    assert!(done.status == 2 && done.out.contains("error[limit]") && done.out.contains("Account.fee: {+}"));
}
