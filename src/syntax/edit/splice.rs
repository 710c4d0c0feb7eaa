//! Small changes, made from left to right, gathered into one edit.

use std::ops::Range;

use crate::source::{Edit, Span};
use crate::syntax::lexeme::{glue, is_word_part};

const BLANKS: [char; 2] = [' ', '\t'];
const LINE_ENDS: [char; 2] = ['\n', '\r'];

pub struct Splices<'a> {
    pub text: &'a str,
    target: Span,
    /// The part of the text that `replacement` stands for so far.
    covered: Option<Range<usize>>,
    replacement: String,
}

impl<'a> Splices<'a> {
    pub fn new(text: &'a str, target: Span) -> Self {
        Splices { text, target, covered: None, replacement: String::new() }
    }

    /// A range may start in blanks that an earlier change has taken already.
    pub fn replace(&mut self, range: Range<usize>, new: &str) {
        if range.is_empty() && new.is_empty() {
            return;
        }
        let covered = self.covered.clone().unwrap_or(range.start..range.start);
        self.covered = Some(covered.start..range.end.max(covered.end));
        self.append(&self.text[covered.end..range.start.max(covered.end)]);
        self.append(new);
    }

    /// Replaces a range, but only adds or removes text if that is all that happens at one end.
    pub fn replace_trimmed(&mut self, range: Range<usize>, new: &str) {
        let old = &self.text[range.clone()];
        let (short, long) = if old.len() < new.len() { (old, new) } else { (new, old) };
        let apart =
            |left: &str, right: &str| !(left.ends_with(is_word_part) && right.starts_with(char::is_alphanumeric));
        if long.strip_suffix(short).is_some_and(|rest| apart(rest, short)) {
            self.replace(range.start..range.end - short.len(), &new[..new.len() - short.len()]);
        } else if long.strip_prefix(short).is_some_and(|rest| apart(short, rest) && !rest.starts_with(['_', '$', '"']))
        {
            self.replace(range.start + short.len()..range.end, &new[short.len()..]);
        } else {
            self.replace(range, new);
        }
    }

    pub fn insert(&mut self, at: usize, new: &str) {
        self.replace(at..at, new);
    }

    pub fn insert_spaced(&mut self, at: usize, new: &str) {
        self.replace_spaced(at..at, new);
    }

    /// Replaces a range, and adds a space on each side that has none.
    pub fn replace_spaced(&mut self, range: Range<usize>, new: &str) {
        let before = if self.text[..range.start].ends_with(char::is_whitespace) { "" } else { " " };
        let after = if self.text[range.end..].starts_with(char::is_whitespace) { "" } else { " " };
        self.replace(range, &format!("{before}{new}{after}"));
    }

    /// Removes a range with the blanks on one side, or with its lines if nothing else is on them.
    pub fn erase(&mut self, range: Range<usize>) {
        let Range { start, end } = self.with_blanks(range.clone());
        let rest = &self.text[end..];
        let starts_line = self.text[..start].ends_with(LINE_ENDS);
        let spaced = start < range.start;
        self.replace(
            match (starts_line, rest.starts_with(LINE_ENDS)) {
                (true, true) => start..end + if rest.starts_with("\r\n") { 2 } else { 1 },
                (false, true) => start..end,
                (false, false) if spaced && end == range.end => start..end,
                _ => range.start..end,
            },
            "",
        );
    }

    pub fn with_blanks(&self, range: Range<usize>) -> Range<usize> {
        let end = self.text.len() - self.text[range.end..].trim_start_matches(BLANKS).len();
        self.text[..range.start].trim_end_matches(BLANKS).len()..end
    }

    /// The blanks before an offset, if only they precede it on its line.
    pub fn indentation(&self, at: usize) -> Option<&'a str> {
        let start = self.with_blanks(at..at).start;
        self.text[..start].ends_with(LINE_ENDS).then(|| &self.text[start..at])
    }

    /// Blanks that bring a new line to the column of an offset.
    pub fn alignment(&self, at: usize) -> String {
        let start = self.text[..at].rfind(LINE_ENDS).map_or(0, |line_end| line_end + 1);
        self.text[start..at].chars().map(|character| if character == '\t' { '\t' } else { ' ' }).collect()
    }

    /// The end of the line, if at most a line comment follows the offset on it.
    pub fn line_end(&self, at: usize) -> Option<usize> {
        let end = at + self.text[at..].find(LINE_ENDS)?;
        let rest = self.text[at..end].trim_start();
        (rest.is_empty() || rest.starts_with("//") || rest.starts_with("--")).then_some(end)
    }

    pub fn spans_lines(&self, range: Range<usize>) -> bool {
        self.text[range].contains(LINE_ENDS)
    }

    pub fn finish(mut self) -> Edit {
        let covered = self.covered.clone().unwrap_or(self.target.range().start..self.target.range().start);
        if self.covered.is_some() {
            self.keep_apart(&self.text[covered.end..]);
        }
        Edit { span: Span::new(self.target.file, covered), replacement: self.replacement }
    }

    fn append(&mut self, piece: &str) {
        self.keep_apart(piece);
        self.replacement.push_str(piece);
    }

    fn keep_apart(&mut self, next: &str) {
        let before = &self.text[..self.covered.as_ref().map_or(0, |covered| covered.start)];
        let last = before.chars().chain(self.replacement.chars()).next_back();
        if last.zip(next.chars().next()).is_some_and(|(left, right)| glue(left, right)) {
            self.replacement.push(' ');
        }
    }
}
