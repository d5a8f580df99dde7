//! The reader and the writer, through the crate's public interface.

mod decoding;
mod forms;
mod recovery;
mod round_trip;
