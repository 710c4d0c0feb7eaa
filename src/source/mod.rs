//! Files, their text, places in them, and messages about those places.

mod span;

pub use span::{Edit, FileId, Span};
