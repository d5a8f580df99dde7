//! The rules, as their pages in `rules/` describe them.

use std::sync::LazyLock;

use horntype_diagnostics::Severity;

#[derive(Debug)]
#[non_exhaustive]
pub struct Rule {
    pub name: &'static str,
    pub summary: &'static str,
    /// `None` for a rule that is off unless asked for.
    pub default_level: Option<Severity>,
    /// In Markdown.
    pub page: &'static str,
}

static RULES: LazyLock<Vec<Rule>> =
    LazyLock::new(|| include!(concat!(env!("OUT_DIR"), "/pages.rs")).into_iter().map(Rule::from_page).collect());

impl Rule {
    fn from_page(page: &'static str) -> Self {
        let mut paragraphs = page.split("\n\n").map(str::trim);
        let mut next = |prefix: &str| paragraphs.next().and_then(|text| text.strip_prefix(prefix)).unwrap_or_default();
        let (name, summary, level) = (next("# "), next(""), next("Default level: "));
        let levels = [Severity::Error, Severity::Warning, Severity::Note];
        Self { name, summary, default_level: levels.into_iter().find(|it| it.name() == level), page }
    }
}

/// In the order of their names.
pub fn rules() -> &'static [Rule] {
    &RULES
}

pub fn rule(name: &str) -> Option<&'static Rule> {
    RULES.iter().find(|rule| rule.name == name)
}
