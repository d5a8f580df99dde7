//! The language server: turns the protocol's messages into questions for `horntype-ide`, and its answers back.
//!
//! One thread reads messages while another works, so that a burst of keystrokes costs one check. A faulty message, or
//! a bug met while answering one, costs only that message. Columns count UTF-16 units.

mod convert;
mod lines;
mod protocol;
mod requests;
mod server;
mod transport;
mod uris;

pub use server::{Ending, serve};
