//! A newcomer who types the README's commands gets the README's output.

use super::Folder;

const README: &str = include_str!("../../../../README.md");

#[test]
fn the_first_screen_is_true() {
    let folder = Folder::with(&[("examples/shapes.pl", include_str!("../../../../examples/shapes.pl"))]);
    let done = folder.run("check examples/shapes.pl");
    let shown = format!("$ horntype check examples/shapes.pl\n{}{}```", done.out, done.err);
    assert!(README.contains(&shown), "{shown}");
}

#[test]
fn the_example_of_typing_rules_is_true() {
    let (rules, goal) = (include_str!("../../../../examples/numbers.pl"), "type(add(int(1), real(0.5)), T)");
    let folder = Folder::with(&[("examples/numbers.pl", rules)]);
    let done = super::finish(folder.command("rules solve examples/numbers.pl --goal").arg(goal), "");
    let shown =
        format!("{rules}$ horntype rules solve examples/numbers.pl --goal '{goal}'\n{}{}```", done.err, done.out);
    assert!(README.contains(&shown), "{shown}");
}
