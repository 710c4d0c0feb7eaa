//! Wraps a file's lines into rows of the screen.

use std::ops::Range;

use crate::source::SourceFile;
use crate::tui::text;

const TAB: usize = 4;

/// How much further than its line a continued row is indented.
const HANG: usize = 2;

pub struct Row {
    pub line: usize,
    pub bytes: Range<usize>,
    /// 0 for a line's first row.
    pub indent: usize,
}

fn advance(character: char, column: usize) -> usize {
    if character == '\t' { TAB - column % TAB } else { text::columns(character) }
}

impl Row {
    /// Each character with its offset and the columns that it takes.
    pub fn cells<'a>(&self, text: &'a str) -> impl Iterator<Item = (usize, char, usize)> + use<'a> {
        let start = self.bytes.start;
        text[self.bytes.clone()].char_indices().scan(self.indent, move |column, (at, character)| {
            let width = advance(character, *column);
            *column += width;
            Some((start + at, character, width))
        })
    }

    pub fn offset_at(&self, text: &str, column: usize) -> usize {
        let mut end = self.indent;
        let under = self.cells(text).find(|(_, _, width)| {
            end += width;
            end > column
        });
        under.map_or(self.bytes.end, |(offset, ..)| offset)
    }
}

pub fn wrap(file: &SourceFile, width: usize) -> Vec<Row> {
    let (text, mut rows) = (file.text(), Vec::with_capacity(file.line_count()));
    for line in 1..=file.line_count() {
        let mut rest = Row { line, bytes: file.line(line), indent: 0 };
        let margin: usize = rest.cells(text).take_while(|cell| cell.1.is_whitespace()).map(|cell| cell.2).sum();
        while let Some(end) = break_in(&rest, text, width) {
            rows.push(Row { bytes: rest.bytes.start..end, ..rest });
            rest = Row { line, bytes: end..rest.bytes.end, indent: (margin + HANG).min(width / 3).max(1) };
        }
        rows.push(rest);
    }
    rows
}

/// Where a row that is too long should end: after a space if there is one in its latter half.
fn break_in(row: &Row, text: &str, width: usize) -> Option<usize> {
    if row.indent + row.bytes.len() <= width && text[row.bytes.clone()].bytes().all(|byte| byte != b'\t') {
        return None;
    }
    let (mut column, mut after_space) = (row.indent, None);
    for (offset, character, columns) in row.cells(text) {
        column += columns;
        if column > width && offset > row.bytes.start {
            return Some(after_space.unwrap_or(offset));
        }
        if character == ' ' && column > width / 2 && offset + 1 < row.bytes.end {
            after_space = Some(offset + 1);
        }
    }
    None
}
