//! horntype as a library: check Prolog programs, and infer types from typing rules.
#![cfg_attr(any(doc, doctest), doc = include_str!("../../../docs/api.md"))]
#![warn(missing_docs)]

mod api;

pub use api::check::{check, check_text};
pub use api::finding::{Error, Finding, Severity};
pub use api::rules::{Inference, Rules, Solution};
