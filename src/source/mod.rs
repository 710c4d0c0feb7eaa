//! Files, their text, places in them, and messages about those places.

mod diagnostic;
mod diff;
mod encoding;
mod file;
mod identity;
mod instruction;
pub mod limits;
mod markdown;
mod save;
mod sources;
mod span;
pub mod xml;

pub use diagnostic::{Diagnostic, excerpt, listed, plural, printable};
pub use diff::differences;
pub use file::{Position, SourceFile, display_name};
pub use instruction::instruction;
pub use save::write_new;
pub use sources::Sources;
pub use span::{Edit, FileId, Span};
