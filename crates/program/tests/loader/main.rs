//! The loader, on small projects in temporary folders.

mod edits;
mod files;
mod findings;
mod linking;
mod lowering;
mod project;
mod show;
