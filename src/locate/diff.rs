//! A change of text, on one line and with a little context.

use crate::model::{Model, shorten};
use crate::source::{Edit, Span};

/// Characters of unchanged text kept on each side of a change.
const CONTEXT: usize = 24;

/// A change of text on one line: `before`, then `removed` or `added`, then `after`.
#[derive(Debug, PartialEq)]
pub struct Diff {
    pub before: String,
    pub removed: String,
    pub added: String,
    pub after: String,
}

impl Diff {
    /// The context comes from the rest of the edit's lines, which tells one `parent` from another.
    pub fn of_edit(model: &Model, edit: &Edit) -> Diff {
        let line = |offset: u32| {
            let at = Span { start: offset, end: offset, ..edit.span };
            model.sources.line(at.file, model.sources.position(at).line)
        };
        let start = line(edit.span.start).start.min(edit.span.start);
        let end = line(edit.span.end).end.max(edit.span.end);
        let (old, new) = model.sources.before_and_after(Span { start, end, ..edit.span }, edit);
        Diff::of(old.trim(), new.trim())
    }

    fn of(old: &str, new: &str) -> Diff {
        let old = words(old);
        let new = words(new);
        let start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
        let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(a, b)| a == b).count();
        let middle = |words: &[&str]| {
            let text = words[start..words.len() - end].concat();
            let bare = text.trim();
            let space = |present: bool| if present { " " } else { "" };
            let trails = !bare.is_empty() && text.ends_with(char::is_whitespace);
            [space(text.starts_with(char::is_whitespace)), &shorten(bare), space(trails)].concat()
        };
        let before = context(old[..start].iter().rev());
        Diff {
            before: before.into_iter().rev().collect(),
            removed: middle(&old),
            added: middle(&new),
            after: context(old[old.len() - end..].iter()).concat(),
        }
    }
}

/// Names, runs of white space, and single other characters.
fn words(text: &str) -> Vec<&str> {
    let class = |character: char| (character.is_alphanumeric() || character == '_', character.is_whitespace());
    let mut words = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let length = match class(first) {
            (false, false) => first.len_utf8(),
            own => rest.find(|other| class(other) != own).unwrap_or(rest.len()),
        };
        words.push(&rest[..length]);
        rest = &rest[length..];
    }
    words
}

fn context<'a>(words: impl Iterator<Item = &'a &'a str>) -> Vec<&'a str> {
    let mut kept = Vec::new();
    let mut length = 0;
    for &word in words {
        if length > CONTEXT {
            kept.push("…");
            break;
        }
        let word = if word.trim().is_empty() { " " } else { word };
        length += word.len();
        kept.push(word);
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(old: &str, new: &str) -> String {
        let Diff { before, removed, added, after } = Diff::of(old, new);
        format!("{before}[{removed}|{added}]{after}")
    }

    #[test]
    fn a_diff_keeps_whole_words_and_a_little_context() {
        assert_eq!(shown("lone a.b", "one a.b"), "[lone|one] a.b");
        assert_eq!(shown("a.link", "a.^link"), "a.[|^]link");
        assert_eq!(shown("{\n  p\n  q // why\n  r\n}", "{\n  p\n  r\n}"), "{ p [q |]r }");
        assert_eq!(
            shown("all first, second, third, fourth: Node | a + b", "all first, second, third, fourth: Node | a - b"),
            "… third, fourth: Node | a [+|-] b"
        );
    }
}
