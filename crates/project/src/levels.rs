//! Which rules are on, and how severe their findings are.

use std::collections::BTreeMap;

use horntype_check::{Rule, rule, rules};
use horntype_diagnostics::{Diagnostic, Severity};
use horntype_program::nearest;

/// The departures from the rules' default levels.
#[derive(Clone, Debug, Default)]
pub struct Levels {
    /// `None` switches the rule off.
    pub chosen: BTreeMap<&'static str, Option<Severity>>,
    /// The rules that are off by default are on, unless `chosen` says otherwise.
    pub all_rules: bool,
}

impl Levels {
    /// Gives the finding its level, and tells whether it is to be shown.
    pub(crate) fn apply(&self, found: &mut Diagnostic) -> bool {
        match self.chosen.get(found.rule) {
            Some(level) => level.map(|level| found.severity = level).is_some(),
            // A finding that falls short of a proof is below its rule's level, and stays there.
            None => self.all_rules || rule(found.rule).is_none_or(|rule| rule.default_level.is_some()),
        }
    }
}

pub(crate) fn nearest_rule(name: &str) -> Option<&'static str> {
    let names = || rules().iter().map(|rule| rule.name);
    let dashed = name.to_lowercase().replace(['_', ' '], "-");
    let mut longer = names().filter(|known| known.contains(&dashed));
    let only_longer = longer.next().filter(|_| longer.next().is_none());
    only_longer.or_else(|| nearest(&dashed, names()))
}

/// The rule of that name, or a message with a suggestion.
pub fn known_rule(name: &str) -> Result<&'static Rule, String> {
    rule(name).ok_or_else(|| match nearest_rule(name) {
        Some(meant) => format!("there is no rule `{name}`; did you mean `{meant}`?"),
        None => format!("there is no rule `{name}`; `horntype explain` lists them all"),
    })
}
