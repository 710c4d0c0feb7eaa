//! Styled text. All of it reaches the screen through [`put`], which makes it safe for a terminal.

use std::borrow::Cow;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::model::{Model, Role};
use crate::source::printable;
use crate::syntax::{Kind, NodeId};

pub type Text = Vec<Span<'static>>;

pub fn ink(text: impl Into<Cow<'static, str>>, style: Style) -> Span<'static> {
    Span::styled(text, style)
}

pub fn plain(text: impl Into<Cow<'static, str>>) -> Span<'static> {
    Span::raw(text)
}

fn safe(text: &str) -> String {
    printable(text).replace(['\t', '\n'], " ")
}

pub fn width(text: &[Span]) -> usize {
    text.iter().map(|span| safe(&span.content).width()).sum()
}

/// The columns that a character takes once it is safe.
pub fn columns(character: char) -> usize {
    match character {
        ' '..='~' => 1,
        _ => safe(character.encode_utf8(&mut [0; 4])).chars().filter_map(UnicodeWidthChar::width).sum(),
    }
}

/// Writes on the first row of `area`, ending with `…` what does not fit.
pub fn put(buffer: &mut Buffer, area: Rect, text: &[Span]) {
    let area = area.intersection(buffer.area);
    if area.is_empty() {
        return;
    }
    let is_cut = width(text) > usize::from(area.width);
    let (mut x, end) = (area.x, area.right() - u16::from(is_cut));
    for span in text {
        let (content, room) = (safe(&span.content), usize::from(end - x));
        x = buffer.set_stringn(x, area.y, &content, room, span.style).0;
        if content.width() > room {
            buffer.set_stringn(x, area.y, "…", 1, span.style);
            break;
        }
    }
}

/// Breaks text at spaces, or within a word that is wider than a row. Later rows keep the first one's indent.
pub fn wrap(text: &[Span], width: usize) -> Vec<Text> {
    let first = text.first().map_or("", |span| &span.content);
    let indent = (first.len() - first.trim_start_matches(' ').len()).min(width / 2);
    let (mut rows, mut row, mut used) = (Vec::new(), Text::new(), 0);
    for span in text {
        for word in safe(&span.content).split_inclusive(' ') {
            let mut piece = String::new();
            let mut breaks = used > indent && used + word.trim_end().width() > width;
            for character in word.chars() {
                if breaks || character != ' ' && used > indent && used + columns(character) > width {
                    row.push(ink(std::mem::take(&mut piece), span.style));
                    rows.push(std::mem::replace(&mut row, vec![plain(" ".repeat(indent))]));
                    (used, breaks) = (indent, false);
                }
                if character != ' ' || used < width {
                    piece.push(character);
                    used += columns(character);
                }
            }
            row.push(ink(piece, span.style));
        }
    }
    rows.push(row);
    rows
}

/// The text, filled with spaces to a width.
pub fn pad(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(safe(text).width())))
}

/// A bar `cells` wide, filled to a share between 0 and 1.
pub fn bar(share: f64, cells: usize) -> String {
    let halves = (share.clamp(0.0, 1.0) * (cells * 2) as f64).round() as usize;
    (0..cells).map(|index| [' ', '╸', '━'][halves.saturating_sub(index * 2).min(2)]).collect()
}

pub fn file_name(path: &std::path::Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// `23:7`, with the file's name unless it is the model's own.
pub fn place(model: &Model, node: NodeId) -> String {
    place_of(model, model.ast[node].span)
}

pub fn place_of(model: &Model, span: crate::source::Span) -> String {
    let at = model.sources.position(span);
    let has_one_test_file = model.files.iter().filter(|file| file.role == Role::Tests).count() == 1;
    match model.role(span.file) {
        _ if span.file == model.files[0].id => format!("{}:{}", at.line, at.column),
        Role::Tests if has_one_test_file => format!("tests:{}", at.line),
        _ => format!("{}:{}", file_name(model.sources[span.file].path()), at.line),
    }
}

/// `pred cross`, for the paragraph around a node.
pub fn paragraph(model: &Model, node: NodeId) -> String {
    let paragraph = model.paragraph_of(node);
    let kind = match &model.ast[paragraph].kind {
        Kind::Sig(_) => "sig",
        Kind::SigFact => "the fact of sig",
        Kind::Enum(_) => "enum",
        Kind::Fact(_) => "fact",
        Kind::Assert(_) => "assert",
        Kind::Func(func) if func.is_pred => "pred",
        Kind::Func(_) => "fun",
        Kind::Macro(_) => "let",
        Kind::Command(command) if command.is_check => "check",
        Kind::Command(_) => "run",
        _ => "the paragraph",
    };
    match model.paragraph_name(paragraph) {
        "" => format!("{kind} on line {}", model.sources.position(model.ast[paragraph].span).line),
        name => format!("{kind} {name}"),
    }
}

/// A node on one line. A body, which all look alike, starts with its paragraph's name.
pub fn quote(model: &Model, node: NodeId) -> String {
    let text = model.excerpt(model.ast[node].span);
    if model.ast[node].kind == Kind::Body { format!("{} {text}", paragraph(model, node)) } else { text }
}
