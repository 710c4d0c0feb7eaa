//! The text around an error, as tokens, and the guesses that are made there.

use std::ops::Range;

use super::Cost;
use crate::model::{Model, Rejection};
use crate::source::{Edit, FileId, Span};
use crate::syntax::{Broken, Kind, is_name, keeping_comments, lexemes, starts_paragraph};

/// Marks that are read as one token, including some from other languages. Of two with one start, the longer is first.
const OPERATORS: &[&str] = &[
    "<=>", "<->", "==>", "=/=", "=>", "->", "&&", "||", "<:", ":>", "++", "!=", "=!", "==", "=<", "<=", ">=", "<>",
    "/=", "::", ":=", "/\\", "\\/",
];

/// An edit that may correct an error. It has not been compiled yet.
pub struct Guess {
    pub edits: Vec<Edit>,
    pub cost: Cost,
    pub reason: String,
}

pub struct Token<'a> {
    pub at: Range<usize>,
    pub text: &'a str,
}

pub struct Site<'a> {
    pub rejection: &'a Rejection,
    /// As much of it as could be read.
    pub model: &'a Model,
    pub error: Span,
    /// Present for a syntax error.
    pub broken: Option<&'a Broken>,
    pub file: FileId,
    pub code: &'a str,
    pub paragraph: Span,
    /// Those of the paragraph.
    pub tokens: Vec<Token<'a>>,
    pub guesses: Vec<Guess>,
}

impl<'a> Site<'a> {
    pub fn new(rejection: &'a Rejection, error: usize) -> Option<Site<'a>> {
        let model = &*rejection.partial;
        let diagnostic = rejection.errors.get(error)?;
        let error = diagnostic.span?;
        let broken = rejection.broken.iter().find(|broken| broken.error == *diagnostic);
        let paragraph_at = |span| {
            let node = model.paragraph_of(model.node_around(span)?);
            Some(model.ast[node].span).filter(|_| model.ast[node].kind != Kind::File)
        };
        let file = error.file;
        let code = rejection.sources[error.file].code();
        let paragraph = match broken {
            // Stray text may belong to the paragraph before it, which a slip has ended too early.
            Some(&Broken { span, stop, .. }) if stop <= span.start => {
                let last = lexemes(code, 0..span.start as usize).last();
                let before = last.and_then(|(at, _)| paragraph_at(Span::new(file, at)));
                Span { start: before.unwrap_or(span).start, ..span }
            }
            Some(broken) => broken.span,
            None => paragraph_at(error)?,
        };
        let tokens = tokens(code, paragraph.range());
        Some(Site { rejection, model, error, broken, file, code, paragraph, tokens, guesses: Vec::new() })
    }

    /// Empty outside the paragraph.
    pub fn text(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| token.text)
    }

    /// The first token that ends after an offset.
    pub fn token_at(&self, offset: u32) -> usize {
        self.tokens.partition_point(|token| token.at.end <= offset as usize)
    }

    pub fn tokens_of(&self, span: Span) -> Range<usize> {
        self.token_at(span.start)..self.tokens.partition_point(|token| token.at.start < span.end as usize)
    }

    pub fn guess(&mut self, cost: Cost, reason: impl Into<String>, edits: impl IntoIterator<Item = Edit>) {
        self.guesses.push(Guess { edits: edits.into_iter().collect(), cost, reason: reason.into() });
    }

    /// New text for a range, with the spaces that keep it apart from its neighbours.
    pub fn replace(&self, mut range: Range<usize>, new: &str) -> Edit {
        let before = &self.code[..range.start];
        let after = &self.code[range.end..];
        let joins =
            |a: Option<char>, b: Option<char>| [a, b].iter().all(|side| side.is_some_and(char::is_alphanumeric));
        let pad = |needed| if needed { " " } else { "" };
        let last = before.chars().next_back();
        let next = after.chars().next();
        let replacement = if new.is_empty() {
            if last == Some(' ') && after.starts_with([' ', '\n', '\r']) {
                range.start -= 1;
            }
            pad(joins(last, next)).to_owned()
        } else {
            [pad(joins(last, new.chars().next())), new, pad(joins(new.chars().next_back(), next))].concat()
        };
        keeping_comments(&self.rejection.sources[self.file], Edit { span: Span::new(self.file, range), replacement })
    }

    pub fn replace_token(&self, index: usize, new: &str) -> Edit {
        let at = self.tokens[index].at.clone();
        let is_spaced = matches!(new, "{}" | "|" | "&" | "+" | "=>" | "<:" | ":>" | "in" | "and" | "or" | "implies");
        let pad =
            |side: Option<char>| if is_spaced && side.is_some_and(|side| !side.is_whitespace()) { " " } else { "" };
        let before = self.code[..at.start].chars().next_back();
        let after = self.code[at.end..].chars().next();
        self.replace(at, &[pad(before), new, pad(after)].concat())
    }

    pub fn insert(&self, offset: usize, new: &str) -> Edit {
        self.replace(offset..offset, new)
    }

    /// Puts text between a token and the one before it: a closing mark right behind that, and anything else spaced.
    pub fn insert_before(&self, index: usize, new: &str) -> Edit {
        let previous = index.checked_sub(1).and_then(|index| self.tokens.get(index));
        let end = previous.map_or(self.paragraph.start as usize, |token| token.at.end);
        match self.tokens.get(index) {
            Some(token) if new == "[" && !self.starts_line(index) => self.replace(end..token.at.start, new),
            _ if matches!(new, "," | ":" | ")" | "]") => self.insert(end, new),
            Some(token)
                if previous.is_none() || starts_paragraph(new) || token.at.start == end || !self.starts_line(index) =>
            {
                self.insert(token.at.start, &format!("{new} "))
            }
            _ => self.insert(end, &format!(" {new}")),
        }
    }

    pub fn starts_line(&self, index: usize) -> bool {
        let pair = index.checked_sub(1).and_then(|before| self.tokens.get(before..=index));
        pair.is_none_or(|pair| self.code[pair[0].at.end..pair[1].at.start].contains(['\n', '\r']))
    }

    /// The variables in scope at a token, the latest first.
    pub fn variables(&self, index: usize) -> Vec<&'a str> {
        let offset = self.tokens.get(index).map_or(self.paragraph.end, |token| token.at.start as u32);
        self.rejection.variables_at(Span { start: offset, end: offset, ..self.paragraph })
    }

    pub fn is_in_signature(&self) -> bool {
        let heading = self.tokens.iter().take_while(|token| token.text != "{");
        heading.take(5).any(|token| matches!(token.text, "sig" | "enum"))
    }

    pub fn is_name(&self, index: usize) -> bool {
        is_name(self.text(index))
    }

    /// The bracket that opens the one at `index`.
    pub fn opener(&self, index: usize) -> Option<usize> {
        let mut depth = 0;
        (0..=index).rev().find(|&at| {
            depth += i32::from(matches!(self.text(at), ")" | "]" | "}"));
            depth -= i32::from(matches!(self.text(at), "(" | "[" | "{"));
            depth == 0
        })
    }

    /// The bracket that closes the one at `index`.
    pub fn partner(&self, index: usize) -> Option<usize> {
        let mut depth = 0;
        (index..self.tokens.len()).find(|&at| {
            depth += i32::from(matches!(self.text(at), "(" | "[" | "{"));
            depth -= i32::from(matches!(self.text(at), ")" | "]" | "}"));
            depth == 0
        })
    }
}

fn tokens(code: &str, range: Range<usize>) -> Vec<Token<'_>> {
    let mut found: Vec<Token> = Vec::new();
    for (at, text) in lexemes(code, range.clone()) {
        if found.last().is_none_or(|last| last.at.end <= at.start) {
            let operator = OPERATORS.iter().find(|&operator| code[at.start..range.end].starts_with(operator));
            let text = operator.copied().unwrap_or(text);
            found.push(Token { at: at.start..at.start + text.len(), text });
        }
    }
    found
}
