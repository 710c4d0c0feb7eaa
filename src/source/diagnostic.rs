//! Messages about a model, and how they look on a terminal.

use std::borrow::Cow;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Position, Sources, Span};

/// Of a longer line only the bytes around the place are shown, so that many messages about it stay cheap.
const LONG_LINE: usize = 1000;
const AROUND: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Option<Span>,
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Diagnostic { span: Some(span), ..Diagnostic::general(message) }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
    }

    /// An error about no place in particular.
    pub fn general(message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Error, message: message.into(), span: None, notes: Vec::new() }
    }

    #[must_use]
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// The message, its place and the first line of its span, with no final line end.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut report = Group::with_title(level.primary_title(printable(&self.message)));
        if let Some(span) = self.span {
            let (file, Position { line, column }) = (&sources[span.file], sources.position(span));
            report = match file.line(line).len() > LONG_LINE {
                true => report
                    .element(Origin::path(file.name()).line(line).char_column(column))
                    .element(snippet(sources, span)),
                false => report.element(snippet(sources, span).path(file.name())),
            };
        }
        let report = report.elements(self.notes.iter().map(|note| Level::NOTE.message(printable(note))));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[report])
    }
}

/// The first line of a span with carets below it, and no more.
pub fn excerpt(sources: &Sources, span: Span) -> String {
    let drawn = Renderer::plain().render(&[Group::with_level(Level::NOTE).element(snippet(sources, span))]);
    drawn.lines().filter(|line| line.trim() != "|").collect::<Vec<_>>().join("\n")
}

fn snippet(sources: &Sources, span: Span) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
    let file = &sources[span.file];
    let number = sources.position(span).line;
    let mut line = file.line(number);
    if line.len() > LONG_LINE {
        let boundary = |at: usize| (at..line.end).find(|&at| file.text().is_char_boundary(at)).unwrap_or(line.end);
        let start = span.start as usize;
        line = boundary(start.saturating_sub(AROUND).max(line.start))..boundary(start + AROUND);
    }
    // Replacements keep the count of characters but not of bytes.
    let shown_offset = |offset: u32| {
        let end = (offset as usize).clamp(line.start, line.end);
        file.text().get(line.start..end).map_or(0, |before| printable(before).len())
    };
    Snippet::source(printable(&file.text()[line.clone()]))
        .line_start(number)
        .annotation(AnnotationKind::Primary.span(shown_offset(span.start)..shown_offset(span.end)))
}

/// `1 test`, `2 tests`.
pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a, b and c".
pub fn listed(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [front @ .., last] => format!("{} and {last}", front.join(", ")),
    }
}

/// The text with one visible character for each that could steer a terminal. Tabs and line feeds stay.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(|character| stand_in(character).is_none()) {
        return text.into();
    }
    text.replace("\r\n", "\n").chars().map(|character| stand_in(character).unwrap_or(character)).collect()
}

fn stand_in(character: char) -> Option<char> {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\t' | '\n' => None,
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + character as u32),
        '\x7f'..='\u{9f}' | '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            Some(char::REPLACEMENT_CHARACTER)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_report_has_the_place_the_line_and_a_caret() {
        let mut sources = Sources::default();
        let file = sources.add("m.als", "sig A {}\r/*\x1b*/ fact { Bee }\r");
        let report = Diagnostic::error(Span::new(file, 22..25), "unknown").note("try A").render(&sources, false);
        let expected =
            "error: unknown\n --> m.als:2:14\n  |\n2 | /*␛*/ fact { Bee }\n  |              ^^^\n  |\n  = note: try A";
        assert_eq!(report, expected);
    }

    #[test]
    fn a_long_line_is_cut_around_the_place() {
        let mut sources = Sources::default();
        let file = sources.add("m.als", format!("{0}Bee{0}", "é ".repeat(1000)));
        let report = Diagnostic::error(Span::new(file, 3000..3003), "unknown").render(&sources, false);
        assert!(report.contains("m.als:1:2001") && report.contains("é Beeé") && report.len() < 400, "{report}");
    }

    #[test]
    fn any_span_can_be_shown() {
        let mut sources = Sources::default();
        for text in ["", "\n", "\u{feff}é\r\n\r\n\tb\u{202e}\n"] {
            let file = sources.add("m.als", text);
            let offsets = || (0..=text.len()).filter(|&at| text.is_char_boundary(at));
            for (start, end) in offsets().flat_map(|start| offsets().map(move |end| (start, end.max(start)))) {
                let report = Diagnostic::warning(Span::new(file, start..end), "odd").render(&sources, false);
                assert!(report.starts_with("warning: odd") && !report.contains('\u{202e}'), "{report}");
            }
        }
    }
}
