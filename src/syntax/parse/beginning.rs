//! The paragraphs before a file's first syntax error, kept so that recovering from it need not read them again.

use super::Dialect;
use super::builder::{Builder, Built};
use super::error::{Failure, starts_paragraph};
use crate::source::FileId;
use crate::syntax::lexeme::lexemes;
use crate::syntax::{Ast, Kind, NodeId};

/// It is kept only for the first file of a tree, whose nodes can be moved as they are.
pub struct Beginning {
    pub(super) file: FileId,
    pub(super) dialect: Dialect,
    pub(super) ast: Ast,
    pub(super) paragraphs: Vec<Built>,
    /// Where the last of them ends.
    pub(super) end: u32,
}

/// A file that could not be read.
pub(super) struct Unread {
    pub failure: Failure,
    /// Where the last paragraph before the failure ends.
    offset: u32,
    pub beginning: Option<Beginning>,
}

impl Beginning {
    pub(super) fn empty(file: FileId, dialect: Dialect) -> Beginning {
        Beginning { file, dialect, ast: Ast::default(), paragraphs: Vec::new(), end: 0 }
    }

    pub(super) fn is_of(&self, file: FileId, dialect: Dialect) -> bool {
        self.file == file && self.dialect == dialect
    }

    /// Adds these paragraphs and the rest of their file to the tree, or leaves the tree as it was.
    pub(super) fn read_on(mut self, ast: &mut Ast, code: &str) -> Result<NodeId, Box<Unread>> {
        let before = ast.len();
        if before == 0 {
            *ast = std::mem::take(&mut self.ast);
        }
        let mut sound_nodes = ast.len();
        let mut builder = Builder::new(ast, self.file, code);
        builder.reserve();
        builder.waiting = std::mem::take(&mut self.paragraphs);
        let failure = loop {
            let count = builder.waiting.len();
            match builder.paragraph(self.dialect, self.end) {
                Ok(Some(end)) => {
                    self.end = end;
                    sound_nodes = builder.ast.len();
                }
                Ok(None) => match builder.node(Kind::File, 0, code.len() as u32, 0) {
                    Ok(()) => return Ok(builder.last().node),
                    Err(failure) => break failure,
                },
                Err(failure) => {
                    builder.abandon(count);
                    break failure;
                }
            }
        };
        self.paragraphs = builder.waiting;
        let offset = self.end;
        if before > 0 {
            ast.truncate(before);
            return Err(Box::new(Unread { failure, offset, beginning: None }));
        }
        ast.truncate(sound_nodes);
        self.ast = std::mem::take(ast);
        Err(Box::new(Unread { failure, offset, beginning: Some(self) }))
    }
}

impl Unread {
    /// Whether Alloy 5 would come no further, as the broken paragraph alone shows. Its first word must start a
    /// paragraph in any dialect.
    pub fn stops_alloy_five_too(&self, file: FileId, code: &str) -> bool {
        let first_word = lexemes(code, self.offset as usize..code.len()).next();
        if !first_word.is_some_and(|(_, word)| starts_paragraph(word)) {
            return false;
        }
        let mut scratch = Ast::default();
        let outcome = Builder::new(&mut scratch, file, code).paragraph(Dialect::Five, self.offset);
        outcome.is_err_and(|five| five.offset() <= self.failure.offset())
    }
}
