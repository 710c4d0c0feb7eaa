//! Files, their text, places in them, and messages about those places.

mod diagnostic;
mod encoding;
mod file;
pub mod limits;
mod markdown;
mod save;
mod sources;
mod span;

pub use diagnostic::{Diagnostic, Severity, printable};
pub use file::{Position, SourceFile};
pub use save::write_new;
pub use sources::Sources;
pub use span::{Edit, FileId, Span};
