//! Text to tree and back.

mod ast;
pub mod build;
mod edit;
mod fingerprint;
mod kind;
mod lexeme;
mod operator;
mod parse;
mod patch;
mod print;
mod slot;
#[cfg(test)]
mod testing;

pub use ast::{Ast, Node, NodeId};
pub use edit::{edit, inline_conjunctions, is_bracketed, keeping_comments};
pub use kind::*;
pub use lexeme::lexemes;
#[cfg(test)]
use parse::Parsed;
pub use parse::{
    Beginning, Broken, Dialect, KEYWORDS, broken_paragraphs, is_name, look_alike, parse, parse_expression,
    starts_paragraph,
};
pub use patch::{Draft, Patch, Tree};
pub use print::{print, render, render_in_words, string_literal};
pub use slot::{is_operator, is_strict};

/// Runs one level of a recursion over a tree, on a new stack if this one is nearly used up.
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
