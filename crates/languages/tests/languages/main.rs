//! A test is a program and what is printed for it.

mod fol;
mod lambda_sub;
mod ml;
mod ml_random;
mod slides;

use std::sync::Arc;

use horntype_languages::ml::{Options, Program};
use horntype_languages::{Fault, Limits};
use horntype_syntax::{Source, Span};

fn source(text: &str) -> Arc<Source> {
    Arc::new(Source::new("program", text))
}

/// The result, or the fault's rule and then each marked text with its label.
fn shown(result: Result<String, Fault>) -> String {
    match result {
        Ok(text) => text,
        Err(Fault::Limit(message)) => format!("limit: {message}"),
        Err(Fault::Program(found)) => {
            let mark = |span: Span, label: &str| format!(" [{}] {label}", found.source.slice(span));
            let others: String = found.related.iter().map(|other| mark(other.span, &other.label)).collect();
            format!("{}:{}{others}", found.rule, mark(found.span, found.label.as_ref().unwrap_or(&found.message)))
        }
    }
}

fn polymorphic() -> Options {
    Options { let_polymorphism: true, ..Options::default() }
}

fn small_limits() -> Limits {
    Limits { steps: 100_000, bytes: 4 << 20 }
}

fn type_under(options: &Options, text: &str) -> String {
    shown(Program::parse(source(text)).and_then(|program| program.infer(options)))
}

fn type_of(text: &str) -> String {
    type_under(&Options::default(), text)
}

fn explanation(options: &Options, text: &str) -> String {
    shown(Program::parse(source(text)).and_then(|program| Ok(program.explain(options)?.to_string())))
}
