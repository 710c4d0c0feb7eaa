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
        if text.starts_with("--") || text.starts_with("//") {
            text = text.trim_start_matches(|character| !matches!(character, '\n' | '\r'));
        } else if let Some((_, after)) = text.strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
            text = after;
        } else {
            return text;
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
