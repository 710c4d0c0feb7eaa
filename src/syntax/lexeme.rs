//! A rough reading of text as words and marks, for error messages and for the text between nodes.

use std::ops::Range;

/// Whether the character would run on from a name before it, in either dialect.
pub fn is_word_part(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$' | '"' | '\'')
}

/// Whether two tokens that meet at these characters would be read as one, or as a comment.
pub fn glue(left: char, right: char) -> bool {
    (is_word_part(left) && is_word_part(right) && right != '\'') || (left == '-' && right == '-')
}

fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}')
}

/// The words, strings and single marks in a range that starts outside any comment.
pub fn lexemes(code: &str, range: Range<usize>) -> impl Iterator<Item = (Range<usize>, &str)> {
    let mut rest = code.get(range.clone()).unwrap_or_default();
    std::iter::from_fn(move || {
        rest = skip_gap(rest);
        let length = match rest.chars().next()? {
            '"' => string_length(rest).unwrap_or(1),
            first if first != '\'' && is_word_part(first) => rest.find(|c| !is_word_part(c)).unwrap_or(rest.len()),
            mark => mark.len_utf8(),
        };
        let start = range.end - rest.len();
        let (lexeme, after) = rest.split_at(length);
        rest = after;
        Some((start..start + length, lexeme))
    })
}

/// The text after any spaces and comments. A comment that is never closed is not skipped.
pub fn skip_gap(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_space);
        match comment_length(text) {
            Some(length) => text = &text[length..],
            None => return text,
        }
    }
}

fn string_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (at, b'"') => return Some(at + 1),
            (_, b'\n' | b'\r') => return None,
            (_, b'\\') => drop(bytes.next()),
            _ => {}
        }
    }
}

/// The comments in a range that starts outside any. A line comment is without its line end.
pub fn comments(code: &str, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut at = range.start;
    std::iter::from_fn(move || {
        loop {
            let rest = code.get(at..range.end)?.trim_start_matches(is_space);
            let start = range.end - rest.len();
            if let Some(length) = comment_length(rest) {
                at = start + length;
                return Some(start..at);
            }
            at = lexemes(code, start..range.end).next()?.0.end;
        }
    })
}

fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("--") || text.starts_with("//") {
        return Some(text.find(['\n', '\r']).unwrap_or(text.len()));
    }
    Some(text.strip_prefix("/*")?.find("*/")? + "/**/".len())
}
