//! What the page's script is given. Only that script reads it, so it may change with any release.

use std::collections::BTreeMap;

use horntype_ide::Description;
use serde::Serialize;

#[derive(Serialize)]
pub struct Data<'r> {
    pub title: &'r str,
    pub version: &'static str,
    /// How many findings the baseline hides.
    pub known: usize,
    /// The summary of each rule that has findings.
    pub rules: BTreeMap<&'static str, &'static str>,
    pub files: &'r [File],
    pub findings: &'r [Finding],
    pub predicates: &'r [Predicate],
    pub tips: Vec<&'r Tip>,
}

#[derive(Serialize)]
pub struct File {
    pub path: String,
    pub text: String,
    /// See [`crate::marks::Marked::encode`].
    pub marks: Vec<usize>,
}

/// A line of one of the page's files.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
pub struct Link {
    pub file: usize,
    pub line: usize,
}

#[derive(Serialize)]
pub struct Finding {
    pub rule: &'static str,
    pub severity: &'static str,
    pub message: String,
    pub label: Option<String>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub related: Vec<Related>,
    pub place: String,
    pub link: Option<Link>,
    /// A line from 1, and UTF-16 units from 0.
    pub start: (usize, usize),
    pub end: (usize, usize),
}

#[derive(Serialize)]
pub struct Related {
    pub label: String,
    pub place: String,
    pub link: Option<Link>,
}

#[derive(Serialize)]
pub struct Predicate {
    pub name: String,
    pub module: &'static str,
    pub signature: String,
    pub link: Link,
}

/// What a hover shows.
#[derive(PartialEq, Eq, Hash, Serialize)]
pub struct Tip {
    code: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    remark: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    comment: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    link: Option<Link>,
}

impl Tip {
    pub fn new(Description { code, remark, comment }: Description, link: Option<Link>) -> Self {
        Self { code, remark, comment, link }
    }
}
