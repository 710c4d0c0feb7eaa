//! Text to tree: pest finds the tokens of one paragraph at a time, and a builder makes nodes of them.

mod beginning;
mod builder;
mod error;
mod expression;
mod paragraph;
mod recover;
mod spelling;
#[cfg(test)]
mod tests;
mod tokens;

pub use self::beginning::Beginning;
use self::beginning::Unread;
use self::builder::Builder;
pub use self::error::{look_alike, starts_paragraph};
pub use self::recover::{Broken, broken_paragraphs};
use self::tokens::Rule;
pub use self::tokens::{KEYWORDS, is_name};
use super::{Ast, NodeId};
use crate::source::{Diagnostic, FileId, Sources};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Alloy 4 and 5: `'` is part of a name, and the temporal keywords are names.
    Five,
    Six,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parsed {
    pub root: NodeId,
    pub dialect: Dialect,
}

/// Adds a file's nodes to the tree, or leaves the tree as it was. With no dialect given, 6 is tried before 5.
///
/// After an error, `beginning` may hold what was read before it. A later call goes on from there, so the text up to that
/// place must be the same.
pub fn parse(
    ast: &mut Ast,
    sources: &Sources,
    file: FileId,
    dialect: Option<Dialect>,
    beginning: &mut Option<Beginning>,
) -> Result<Parsed, Diagnostic> {
    let code = sources[file].code();
    let mut attempt = |dialect| {
        let known = beginning.take_if(|known| ast.len() == 0 && known.is_of(file, dialect));
        let root = known.unwrap_or_else(|| Beginning::empty(file, dialect)).read_on(ast, code)?;
        Ok::<_, Box<Unread>>(Parsed { root, dialect })
    };
    let first_dialect = dialect.unwrap_or(Dialect::Six);
    let first = match attempt(first_dialect) {
        Ok(parsed) => return Ok(parsed),
        Err(unread) => unread,
    };
    if dialect.is_none() && !first.stops_alloy_five_too(file, code) {
        let five = match attempt(Dialect::Five) {
            Ok(parsed) => return Ok(parsed),
            Err(unread) => unread,
        };
        // The dialect that reads further is the likelier.
        if five.failure.offset() > first.failure.offset() {
            *beginning = five.beginning;
            let error = five.failure.explain(sources, file, Dialect::Five);
            return Err(error.note("the file was read as Alloy 5, because Alloy 6 fails earlier in it"));
        }
    }
    *beginning = first.beginning;
    Err(first.failure.explain(sources, file, first_dialect))
}

/// Reads a whole file as one expression or formula.
pub fn parse_expression(
    ast: &mut Ast,
    sources: &Sources,
    file: FileId,
    dialect: Dialect,
) -> Result<NodeId, Diagnostic> {
    let entry = if dialect == Dialect::Five { Rule::expression_5 } else { Rule::expression_6 };
    Builder::attempt(ast, file, sources[file].code(), |builder| builder.lone_expression(entry))
        .map_err(|failure| failure.explain(sources, file, dialect))
}
