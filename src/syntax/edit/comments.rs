//! Puts back the comments that new text would have removed.

use std::ops::Range;

use similar::DiffOp;

use crate::source::{Edit, SourceFile, differences};
use crate::syntax::lexeme::{comments, is_word_part, lexemes};

const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// The edit, with every comment of the text that it replaces. A comment goes before the first token after it that
/// survives, or else at the end. Markdown prose between two blocks of code is kept likewise.
pub fn keeping_comments(file: &SourceFile, edit: Edit) -> Edit {
    let lost = lost_remarks(file, &edit);
    if lost.is_empty() {
        return edit;
    }
    let new = &edit.replacement;
    let anchors = surviving_tokens(file.code(), edit.span.range(), new);
    let after_edit = &file.text()[edit.span.range().end..];
    let mut text = String::new();
    let mut copied = 0;
    for (index, remark) in lost.iter().enumerate() {
        let anchor = anchors.iter().find(|anchor| anchor.old >= remark.end);
        let place = anchor.map_or(new.len(), |anchor| anchor.new).max(copied);
        text.push_str(&new[copied..place]);
        copied = place;
        let is_last_of_all = index + 1 == lost.len() && place == new.len();
        let following = if place == new.len() { after_edit } else { &new[place..] };
        append_remark(&mut text, file, remark.clone(), is_last_of_all.then_some(following));
    }
    text.push_str(&new[copied..]);
    Edit { span: edit.span, replacement: text }
}

/// `following` is the file's text after the edit, if nothing more is to be appended.
fn append_remark(text: &mut String, file: &SourceFile, remark: Range<usize>, following: Option<&str>) {
    let words = &file.text()[remark.clone()];
    let is_prose = words != &file.code()[remark.clone()];
    if is_prose {
        text.push('\n');
    } else if !text.ends_with(char::is_whitespace) {
        text.push(' ');
    }
    text.push_str(words);
    let ends_its_line = is_prose || !words.starts_with("/*");
    let line_ends_anyway = following.is_some_and(|rest| rest.trim_start_matches([' ', '\t']).starts_with(LINE_ENDS));
    if ends_its_line && !line_ends_anyway {
        let next_line = file.text()[remark.end..].trim_start_matches(LINE_ENDS);
        let indentation = next_line.len() - next_line.trim_start_matches([' ', '\t']).len();
        text.push('\n');
        text.push_str(&next_line[..indentation]);
    } else if !following.is_some_and(|rest| rest.starts_with(char::is_whitespace)) {
        text.push(' ');
    }
}

/// The comments and the prose that the old text has and the new one lacks, in order.
fn lost_remarks(file: &SourceFile, edit: &Edit) -> Vec<Range<usize>> {
    let text = file.text();
    let code = file.code();
    let new = &edit.replacement;
    let mut kept: Vec<&str> = comments(new, 0..new.len()).map(|range| &new[range]).collect();
    let mut lost = Vec::new();
    for comment in comments(code, edit.span.range()) {
        match kept.iter().position(|&other| other == &code[comment.clone()]) {
            Some(index) => _ = kept.remove(index),
            None => lost.push(comment),
        }
    }
    lost.extend(prose(file, edit.span.range()).into_iter().filter(|range| !new.contains(&text[range.clone()])));
    lost.sort_by_key(|range| range.start);
    lost
}

/// The runs of text that the parser sees as blank, fences included.
fn prose(file: &SourceFile, range: Range<usize>) -> Vec<Range<usize>> {
    let text = file.text().as_bytes();
    let code = file.code().as_bytes();
    let mut runs: Vec<Range<usize>> = Vec::new();
    let mut is_in_run = false;
    for at in range {
        if text[at] == code[at] {
            is_in_run &= code[at].is_ascii_whitespace();
        } else if let Some(run) = runs.last_mut().filter(|_| is_in_run) {
            run.end = at + 1;
        } else {
            runs.push(at..at + 1);
            is_in_run = true;
        }
    }
    runs
}

/// Where a token starts in the file and in the new text.
struct Anchor {
    old: usize,
    new: usize,
}

/// The tokens that both texts have, and before which a comment can stand.
fn surviving_tokens(code: &str, range: Range<usize>, new: &str) -> Vec<Anchor> {
    let (old_places, old_tokens): (Vec<_>, Vec<_>) = lexemes(code, range).unzip();
    let (new_places, new_tokens): (Vec<_>, Vec<_>) = lexemes(new, 0..new.len()).unzip();
    let mut anchors = Vec::new();
    for step in differences(&old_tokens, &new_tokens) {
        let DiffOp::Equal { old_index, new_index, len } = step else { continue };
        for offset in 0..len {
            let start = new_places[new_index + offset].start;
            // A lexeme may be the second half of an operator, a qualified name or a negative number.
            let before = &new[..start];
            let is_word = new[start..].starts_with(is_word_part) && !before.ends_with(['/', '@', '-']);
            if is_word || before.ends_with(char::is_whitespace) {
                anchors.push(Anchor { old: old_places[old_index + offset].start, new: start });
            }
        }
    }
    anchors
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::{Sources, Span};

    /// `text` after `new` has replaced what stands between its `«` and `»`.
    fn replaced(name: &str, text: &str, new: &str) -> String {
        let range = text.find('«').unwrap()..text.find('»').unwrap() - '«'.len_utf8();
        let mut sources = Sources::default();
        let file = sources.add(name, text.replace(['«', '»'], ""));
        let edit = Edit { span: Span::new(file, range), replacement: new.to_owned() };
        sources.edited_text(file, &[keeping_comments(&sources[file], edit)]).unwrap()
    }

    #[test]
    fn a_comment_stays_before_the_token_that_it_preceded() {
        let text = "x = «a /* left */ + // keep\n   b» -- right";
        assert_eq!(replaced("m.als", text, "plus[a, b]"), "x = plus[a, /* left */ // keep\n   b] -- right");
    }

    #[test]
    fn a_line_comment_never_swallows_what_follows() {
        assert_eq!(replaced("m.als", "{ «a -- why\n + b» }", "c"), "{ c -- why\n  }");
        assert_eq!(replaced("m.als", "«a -- why\n + b»\nd", "c"), "c -- why\nd");
    }

    #[test]
    fn no_token_is_split() {
        assert_eq!(replaced("m.als", "«a /* c */ > first» ", "a->ord/first"), "a->ord/first /* c */ ");
    }

    #[test]
    fn what_is_kept_or_quoted_is_not_repeated() {
        assert_eq!(replaced("m.als", "«a /* c */ + b»", "no (a /* c */ + b)"), "no (a /* c */ + b)");
        assert_eq!(replaced("m.als", "«\"http://x\"»", "a"), "a");
    }

    #[test]
    fn prose_between_two_blocks_of_code_stays() {
        let text = "```alloy\nfact { «a +\n```\nSome wörds.\n```alloy\nb» }\n```\n";
        let expected = "```alloy\nfact { a & \n```\nSome wörds.\n```alloy\nb }\n```\n";
        assert_eq!(replaced("m.md", text, "a & b"), expected);
    }
}
