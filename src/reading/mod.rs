//! How does Alloy read this text?
//!
//! A paragraph is written out again from its terms, with all that is implicit spelled out. The result is valid Alloy
//! with the same meaning. What no syntax can show goes into [notes], which are printed as comments.

mod declarations;
mod expression;
mod layout;
pub mod notes;
mod paragraph;
#[cfg(test)]
mod tests;
mod writer;

pub use layout::unwrapped;
pub use paragraph::{file, line_around, paragraph, paragraphs_on_line};
pub use writer::explicit;
