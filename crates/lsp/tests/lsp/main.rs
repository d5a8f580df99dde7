//! The server as an editor sees it.

mod editor;
mod faults;
mod findings;
mod questions;
