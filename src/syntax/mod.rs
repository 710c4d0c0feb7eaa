//! Text to tree and back.

mod ast;
mod kind;
mod patch;

pub use ast::{Ast, Node, NodeId};
pub use kind::*;
pub use patch::{Draft, Patch, Tree};
