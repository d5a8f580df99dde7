//! Reads what a rule file's `report/2` gives.

use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, RuleInfo, Severity};
use horntype_syntax::{Atom, Source, Span, Term, TermKind, canonical};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::terms::Places;

/// How much of a malformed item an error quotes, in characters.
const MAX_QUOTED: usize = 200;

/// Something that an analysis found out about a member.
pub struct Inferred {
    pub source: Arc<Source>,
    pub span: Span,
    pub member: String,
    /// A parameter's name, or `return`.
    pub part: Option<String>,
    pub value: String,
}

pub struct Statistics {
    pub steps: u64,
    pub constraints: usize,
    pub solvers: Vec<String>,
}

/// Both lists are in the order of the sources.
pub struct Report {
    pub inferred: Vec<Inferred>,
    pub findings: Vec<Diagnostic>,
    pub rules: Vec<RuleInfo<'static>>,
    pub statistics: Statistics,
}

impl Report {
    pub(crate) fn read(output: &Term, sources: &[Arc<Source>], statistics: Statistics) -> Result<Self, Error> {
        let bad = |term: &Term| Error::BadItem(canonical(term).chars().take(MAX_QUOTED).collect());
        let Some((_, [items, rules])) = output.view() else { return Err(bad(output)) };
        let rule = |rule: &Term| {
            let [name, summary] = rule.children() else { return None };
            Some(RuleInfo { name: name.as_atom()?.as_str(), summary: summary.as_atom()?.as_str() })
        };
        let rules = rules.list_prefix().0.into_iter().filter_map(rule).collect();
        let mut report = Self { inferred: Vec::new(), findings: Vec::new(), rules, statistics };
        let reader = Reader(sources.iter().map(Places::new).map(|places| (places.file, places)).collect());
        for item in items.as_list().ok_or_else(|| bad(items))? {
            match (reader.inferred(item), reader.finding(item)) {
                (Some(inferred), _) => report.inferred.push(inferred),
                (_, Some(finding)) => report.findings.push(finding),
                (None, None) => return Err(bad(item)),
            }
        }
        report.inferred.sort_by(|a, b| (a.source.path(), a.span).cmp(&(b.source.path(), b.span)));
        report
            .findings
            .sort_by(|a, b| (a.source.path(), a.span, &a.message).cmp(&(b.source.path(), b.span, &b.message)));
        report.findings.dedup_by(|a, b| (a.source.path(), a.span, &a.message) == (b.source.path(), b.span, &b.message));
        Ok(report)
    }
}

struct Reader(FxHashMap<Atom, Places>);

impl Reader {
    fn place(&self, at: &Term) -> Option<(&Arc<Source>, Span)> {
        let ("at", [file, line, column, length]) = at.view()? else { return None };
        let (places, number) = (self.0.get(&file.as_atom()?)?, |term: &Term| usize::try_from(term.as_integer()?).ok());
        Some((&places.source, places.span(number(line)?, number(column)?, number(length)?)?))
    }

    fn inferred(&self, item: &Term) -> Option<Inferred> {
        let ("inferred", [at, member, part, value]) = item.view()? else { return None };
        let (source, span) = self.place(at)?;
        let part = Some(text(part)).filter(|part| part != "none");
        Some(Inferred { source: Arc::clone(source), span, member: text(member), part, value: text(value) })
    }

    fn finding(&self, item: &Term) -> Option<Diagnostic> {
        let ("finding", [rule, severity, at, message, details]) = item.view()? else { return None };
        let is_named = |known: &Severity| known.name() == text(severity);
        let severity = [Severity::Error, Severity::Warning, Severity::Note].into_iter().find(is_named)?;
        let (source, span) = self.place(at)?;
        let plain = Diagnostic::new(rule.as_atom()?.as_str(), severity, source, span, text(message));
        details.as_list()?.into_iter().try_fold(plain, |finding, detail| match detail.view()? {
            ("label", [label]) => Some(finding.label(text(label))),
            ("note", [note]) => Some(finding.note(text(note))),
            ("help", [help]) => Some(finding.help(text(help))),
            ("related", [at, label]) => self.place(at).map(|(source, span)| finding.related(source, span, text(label))),
            _ => None,
        })
    }
}

/// An atom, a string or a number, or a list of them one after the other.
fn text(term: &Term) -> String {
    let piece = |piece: &Term| match &piece.kind {
        TermKind::Atom(name) => name.to_string(),
        TermKind::String(text) => text.to_string(),
        _ => canonical(piece),
    };
    term.as_list().map_or_else(|| piece(term), |pieces| pieces.into_iter().map(piece).collect())
}
