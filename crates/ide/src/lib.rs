//! What an editor asks about a program: types at a place, definitions, references, symbols and fixes.
//!
//! A [`Workspace`] keeps projects checked while their files are edited, and a [`View`] answers questions about one
//! check. Places are byte offsets. Nothing here knows a protocol or prints.

mod actions;
mod describe;
mod member;
mod mentions;
mod navigate;
mod outline;
mod resolve;
mod symbols;
mod view;
mod workspace;

pub use actions::Action;
pub use describe::Description;
pub use mentions::{Mention, Role, Target};
pub use navigate::Place;
pub use symbols::Symbol;
pub use view::{FileView, View};
pub use workspace::{News, Workspace};
