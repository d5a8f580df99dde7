//! The examples under each command's `--help`.

use std::fmt::Write;

/// The arguments after `horntype`, and what they do. Each is shown under every command that it starts with.
const EXAMPLES: &[(&str, &str)] = &[
    ("check", "Check the project in this folder"),
    ("check src/parser.pl --watch", "Check a file again whenever it is saved"),
    ("check --write-baseline", "Accept today's findings, and show only new ones from now on"),
    ("check --format github --deny-warnings", "In GitHub Actions"),
    ("check - --stdin-filename src/a.pl", "Check standard input in place of a file"),
    ("infer lists.pl", "The types of every predicate in a file"),
    ("infer src --pred parse/2", "The types of one predicate"),
    ("infer lists.pl --format pldoc", "Mode lines for the documentation"),
    (
        "annotate sort.pl --entry 'sort(list(integer), any)'",
        "The type of each variable when a list of integers is sorted",
    ),
    ("annotate tree.pl --types types.pl --entry 'size(tree(any), any)'", "The same in your own type names"),
    ("deps lists.pl --domain ground", "Which arguments are ground when others are"),
    ("deps trees.pl --domain poly --types types.pl", "How the types of the arguments go together"),
    ("deps lists.pl --domain mono --query 'append(X, Y, list)'", "What follows if the third argument is a list"),
    ("rules run stlc.pl --goal 'type([], int(1), int)'", "Check a program against the rules"),
    ("rules residual stlc.pl --goal-file program.pl", "See the constraints that a program leaves"),
    ("rules solve stlc.pl --goal 'type([], lambda(x, var(x)), T)'", "Infer a type"),
    ("rules stage stlc.pl", "Turn the rules into a constraint generator"),
    ("ml twice.ml", "Print the type of a program"),
    ("ml twice.ml --explain", "Show the equations and each step of solving them"),
    ("ml twice.ml --format html", "The same as a page that steps forward and back"),
    ("ml twice.ml --let-polymorphism --run", "Check it with Hindley-Milner types, and run it"),
    ("lambda-sub average.lam", "Infer a type with subtyping"),
    ("fol countdown.fol", "Print the signs that the result can have"),
    ("report", "Write horntype-report.html for the project in this folder"),
    ("report src --output types.html", "Choose the files and the page"),
    ("lsp", "The command to give your editor"),
    ("lsp --ignore singleton-variable", "The same, with a rule switched off"),
    ("java signs src", "The signs of the numbers in a folder of Java files"),
    ("java signs src --overflow --quiet", "Only the warnings, allowing for overflow"),
    ("java races src", "Which lock guards each field"),
    ("java races src --whole-program --format sarif", "For an application, and for code scanning"),
    ("java terms Account.java", "The facts that an analysis gets"),
    ("java run unused_fields.pl src", "Run rules of your own"),
    ("explain", "List the rules"),
    ("explain call-never-succeeds", "What a rule means"),
    ("dump grammar.pl", "See how operators were read"),
    ("completions bash", "For ~/.local/share/bash-completion/completions/horntype"),
    ("completions zsh", "For _horntype in a folder of $fpath"),
    ("completions fish", "For ~/.config/fish/completions/horntype.fish"),
];

/// Shown under `horntype --help`.
const FIRST_STEPS: [&str; 3] = ["check", "infer lists.pl", "explain call-never-succeeds"];

const EXIT_STATUS: &str = "\nExit status: 0 if nothing is wrong, 1 for an error in your program or no solution, \
    2 for bad usage, an unreadable file or a limit passed.";

pub fn add_to(command: clap::Command) -> clap::Command {
    let help = listing(EXAMPLES.iter().filter(|(line, _)| FIRST_STEPS.contains(line))) + EXIT_STATUS;
    command.after_help(help).mut_subcommands(|inner| add_below(inner, &[]))
}

fn add_below(command: clap::Command, above: &[&str]) -> clap::Command {
    let name = command.get_name().to_owned();
    let words = [above, &[name.as_str()]].concat();
    let own = EXAMPLES.iter().filter(|(line, _)| line.split(' ').take(words.len()).eq(words.iter().copied()));
    let command = if command.get_after_help().is_none() { command.after_help(listing(own)) } else { command };
    command.mut_subcommands(|inner| add_below(inner, &words))
}

fn listing<'a>(examples: impl Iterator<Item = &'a (&'a str, &'a str)>) -> String {
    let header = *clap::builder::Styles::default().get_header();
    examples.fold(format!("{header}Examples:{header:#}\n"), |mut text, (line, purpose)| {
        _ = writeln!(text, "  # {purpose}\n  horntype {line}");
        text
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Splits at spaces outside quotes, as a shell does.
    fn words(line: &str) -> Vec<&str> {
        let parts = line.split(if line.contains(" \"") { '"' } else { '\'' }).enumerate();
        parts.flat_map(|(at, part)| if at % 2 == 0 { part.split_whitespace().collect() } else { vec![part] }).collect()
    }

    #[test]
    fn every_example_is_accepted() {
        for (line, _) in EXAMPLES {
            let parsed = crate::interface().try_get_matches_from(["horntype"].into_iter().chain(words(line)));
            assert!(parsed.is_ok(), "{line}: {parsed:?}");
        }
    }

    #[test]
    fn every_command_has_an_example() {
        let interface = crate::interface();
        let mut pending: Vec<_> = interface.get_subcommands().collect();
        while let Some(command) = pending.pop() {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            assert!(help.contains("horntype "), "add an example of `{}` to examples.rs", command.get_name());
            pending.extend(command.get_subcommands());
        }
    }
}
