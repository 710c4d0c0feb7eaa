//! Checks what can be read of a model with syntax errors, so that one error does not hide the next.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Model, Rejection};
use crate::source::{Diagnostic, Sources, Span};
use crate::syntax::{Broken, Dialect, broken_paragraphs, is_name, lexemes, starts_paragraph};

impl Model {
    /// Gathers the errors of a model whose compilation has ended with `errors`.
    pub(super) fn rejected(mut self, mut errors: Vec<Diagnostic>) -> Box<Rejection> {
        let mut broken = Vec::new();
        let mut hidden = Vec::new();
        // Each round gets past the syntax errors of one file.
        while let Some(more) = self.broken_paragraphs(&errors, &broken) {
            let masks: Vec<(Span, bool)> = more.iter().map(|paragraph| unreadable(&self.sources, paragraph)).collect();
            hidden.extend(masks.iter().map(|&(span, _)| span));
            broken.extend(more);
            let sources = self.sources.masked(&masks);
            self = Model { sources, inputs: self.inputs, beginning: self.beginning, ..Model::default() };
            let loaded = self.load(self.inputs.dialect);
            errors = loaded.and_then(|()| self.check_all()).err().unwrap_or_default();
        }
        let sources = self.sources.unmasked();
        if !broken.is_empty() {
            let lost = self.lost_names(&sources, &broken, &hidden);
            let stands_alone = |span: Span| {
                let mut words = lexemes(sources[span.file].code(), span.range()).map(|(_, word)| unprimed(word));
                !broken.iter().any(|paragraph| paragraph.span.contains(span))
                    && lost.as_ref().is_some_and(|lost| !words.any(|word| lost.contains(word)))
            };
            errors.retain(|error| error.span.is_none_or(stands_alone));
            errors.extend(broken.iter().map(|paragraph| paragraph.error.clone()));
        }
        errors.sort_by_key(|error| error.span);
        errors.dedup();
        Box::new(Rejection { sources, errors, broken, partial: Arc::new(self) })
    }

    /// Those of the file whose reading ended with `errors`, if that is what they are about.
    fn broken_paragraphs(&mut self, errors: &[Diagnostic], known: &[Broken]) -> Option<Vec<Broken>> {
        let [first @ Diagnostic { span: Some(Span { file, .. }), .. }] = errors else { return None };
        if self.files.iter().any(|read| read.id == *file) || known.iter().any(|old| old.span.file == *file) {
            return None;
        }
        let mut read_as = |dialect: Dialect| {
            let mut found = broken_paragraphs(&self.sources, *file, dialect, self.beginning.as_mut());
            let same = |own: &&mut Broken| own.error.span == first.span && own.error.message == first.message;
            found.first_mut().filter(same)?.error = first.clone();
            Some(found)
        };
        if let Some(dialect) = self.inputs.dialect {
            return read_as(dialect);
        }
        match read_as(Dialect::Six) {
            // In an old file, every primed name after the first error would be an error too.
            Some(six) if six.len() > 1 => {
                Some(read_as(Dialect::Five).filter(|five| five.len() < six.len()).unwrap_or(six))
            }
            six => six.or_else(|| read_as(Dialect::Five)),
        }
    }

    /// The names that the hidden text may declare. `None` if it opens a module, which could declare any.
    fn lost_names<'a>(&self, sources: &'a Sources, broken: &[Broken], hidden: &[Span]) -> Option<FxHashSet<&'a str>> {
        let mut lost = FxHashSet::default();
        for (paragraph, span) in broken.iter().zip(hidden) {
            let words = |range| Vec::from_iter(lexemes(sources[span.file].code(), range).map(|(_, word)| word));
            let head = words(paragraph.span.start as usize..span.start as usize);
            let rest = words(span.range());
            if rest.iter().any(|word| matches!(*word, "open" | "module")) {
                return None;
            }
            let declares = head.is_empty() || head.contains(&"sig") || head.contains(&"enum");
            if declares || rest.iter().any(|word| starts_paragraph(word)) {
                let is_known = |word: &str| self.modules.iter().any(|module| module.items.contains_key(word));
                let is_declared = |index: usize| matches!(rest.get(index + 1), Some(&(":" | "," | "[" | "{")));
                let names = rest.iter().enumerate().filter(|&(index, word)| is_declared(index) || !is_known(word));
                lost.extend(names.map(|(_, word)| unprimed(word)).filter(|word| is_name(word)));
            }
        }
        Some(lost)
    }
}

fn unprimed(word: &str) -> &str {
    word.trim_end_matches('\'')
}

/// The text to hide from the parser, and whether it is a pair of braces. If the error lies inside those, the
/// paragraph's heading stays, and so do its name and parameters.
fn unreadable(sources: &Sources, paragraph: &Broken) -> (Span, bool) {
    let span = paragraph.span;
    let mut depth = 0;
    let brace = lexemes(sources[span.file].code(), span.start as usize..paragraph.stop as usize).find(|(_, mark)| {
        depth += i32::from(matches!(*mark, "(" | "[")) - i32::from(matches!(*mark, ")" | "]"));
        *mark == "{" && depth == 0
    });
    let is_enum = sources.text(span).starts_with("enum");
    match brace.filter(|(at, _)| at.end < span.end as usize && !is_enum) {
        Some((at, _)) => (Span { start: at.start as u32, ..span }, true),
        None => (span, false),
    }
}

impl Rejection {
    /// The variables in scope at a place, the latest first. In a broken paragraph, those declared anywhere before it.
    pub fn variables_at(&self, place: Span) -> Vec<&str> {
        let Some(broken) = self.broken.iter().find(|broken| broken.span.contains(place)) else {
            return self.partial.variables_around(place);
        };
        let before = lexemes(self.sources[place.file].code(), broken.span.start as usize..place.start as usize);
        let words: Vec<&str> = before.map(|(_, word)| word).collect();
        let mut found = Vec::new();
        let mut is_declaring = false;
        for (index, &word) in words.iter().enumerate().rev() {
            let previous = words[index.saturating_sub(1)];
            let next = words.get(index + 1).copied();
            // In `a: A, b: B`, the `A` before the comma is a bound.
            let is_listed = is_declaring && next == Some(",") && !matches!(previous, ":" | "." | "set");
            is_declaring =
                is_name(word) && (next == Some(":") || is_listed || previous == "let") || is_declaring && word == ",";
            if is_declaring && word != "," && !found.contains(&word) {
                found.push(word);
            }
        }
        found
    }
}
