//! Reads on after a syntax error, from the next paragraph.

use std::ops::Range;

use super::builder::Builder;
use super::error::{Failure, is_qualifier, starts_paragraph};
use super::{Beginning, Dialect};
use crate::source::{Diagnostic, FileId, Sources, Span};
use crate::syntax::lexeme::{lexemes, skip_gap};

/// After this many, the file is probably not Alloy, and the rest of it is left unread.
const MOST_ERRORS: usize = 20;

/// A paragraph with a syntax error.
#[derive(Clone, Debug)]
pub struct Broken {
    /// From its first word to the last before the next paragraph.
    pub span: Span,
    /// Where reading stopped. The error may point before that, at a bracket that is still open.
    pub stop: u32,
    pub error: Diagnostic,
}

/// In source order. It starts after the `beginning`, if that is of this file and dialect.
pub fn broken_paragraphs(
    sources: &Sources,
    file: FileId,
    dialect: Dialect,
    beginning: Option<&mut Beginning>,
) -> Vec<Broken> {
    let code = sources[file].code();
    let mut empty = Beginning::empty(file, dialect);
    let beginning = beginning.filter(|known| known.is_of(file, dialect)).unwrap_or(&mut empty);
    let known_nodes = beginning.ast.len();
    let mut builder = Builder::new(&mut beginning.ast, file, code);
    builder.waiting = beginning.paragraphs.clone();
    let mut found = Vec::new();
    let mut next = Some(beginning.end);
    while let Some(offset) = next {
        let paragraphs = builder.waiting.len();
        next = builder.paragraph(dialect, offset).unwrap_or_else(|failure| {
            builder.abandon(paragraphs);
            let start = code.len() - skip_gap(&code[offset as usize..]).len();
            let stop = failure.offset();
            let is_last = found.len() + 1 == MOST_ERRORS
                || matches!(failure, Failure::TooNested(_))
                || code[stop as usize..].starts_with("/*");
            let (end, next) =
                if is_last { (code.len(), None) } else { boundary(code, start..code.len(), stop as usize) };
            let error = failure.explain(sources, file, dialect);
            found.push(Broken { span: Span::new(file, start..end), stop, error });
            next
        });
    }
    beginning.ast.truncate(known_nodes);
    found
}

/// The end of the paragraph that starts the range, and the start of the next: the first keyword from `stop` on that
/// begins a line or follows a `}`, with its qualifiers.
fn boundary(code: &str, range: Range<usize>, stop: usize) -> (usize, Option<u32>) {
    let mut end = range.start;
    let mut previous = "";
    let mut gap = None;
    let mut words = lexemes(code, range).peekable();
    while let Some((at, word)) = words.next() {
        if previous == "}" || code[end..at.start].contains(['\n', '\r']) {
            gap = Some((end, Some(at.start as u32)));
        }
        let is_macro = word == "let" && previous == "}" && code[..at.start].ends_with(['\n', '\r']);
        let is_a_name = words.peek().is_some_and(|(_, next)| matches!(*next, ":" | "," | "." | "/"));
        if let Some(gap) = gap.filter(|_| (starts_paragraph(word) || is_macro) && !is_a_name && at.start >= stop) {
            return gap;
        }
        gap = gap.filter(|_| is_qualifier(word));
        (end, previous) = (at.end, word);
    }
    (end, None)
}
