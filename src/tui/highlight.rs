//! Syntax colours, from syntect and our own grammar.

use std::sync::LazyLock;

use ratatui::style::Style;
use syntect::parsing::{ParseState, ScopeStack, SyntaxDefinition, SyntaxSet, SyntaxSetBuilder};

use super::theme::Theme;
use crate::logic::Cancel;
use crate::source::SourceFile;

/// A longer line is left plain: the time to colour one grows faster than its length.
const LONGEST_LINE: usize = 8192;

static GRAMMAR: LazyLock<SyntaxSet> = LazyLock::new(|| {
    let mut builder = SyntaxSetBuilder::new();
    let text = include_str!("../../grammar/Alloy.sublime-syntax");
    builder.add(SyntaxDefinition::load_from_str(text, false, None).expect("the built-in grammar is well formed"));
    builder.build()
});

/// The offsets at which the style changes, in order.
#[derive(Default)]
pub struct Colours(Vec<(usize, Style)>);

impl Colours {
    pub fn of(file: &SourceFile, theme: &Theme, cancel: &Cancel) -> Colours {
        let (mut parser, mut scopes) = (ParseState::new(&GRAMMAR.syntaxes()[0]), ScopeStack::new());
        let mut changes = Vec::new();
        for range in (1..=file.line_count()).map(|line| file.line(line)).take_while(|_| !cancel.is_cancelled()) {
            let line = file.code().get(range.clone()).filter(|line| line.len() <= LONGEST_LINE).unwrap_or_default();
            for (offset, step) in parser.parse_line(line, &GRAMMAR).unwrap_or_default() {
                if scopes.apply(&step).is_ok() {
                    let fits = theme.syntax.iter().filter_map(|(selectors, style)| {
                        selectors.does_match(scopes.as_slice()).map(|power| (power, *style))
                    });
                    let best = fits.max_by_key(|(power, _)| *power).map(|(_, style)| style);
                    changes.push((range.start + offset, best.unwrap_or_default()));
                }
            }
        }
        Colours(changes)
    }

    pub fn at(&self, offset: usize) -> Style {
        let passed = self.0.partition_point(|&(start, _)| start <= offset);
        self.0[..passed].last().map(|&(_, style)| style).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use ratatui::style::Color;

    use super::*;
    use crate::source::Sources;
    use crate::tui::Depth;

    #[test]
    fn the_grammar_for_vs_code_has_the_same_keywords() {
        let theirs = include_str!("../../editors/vscode/language/alloy.tmLanguage.json");
        let ours = include_str!("../../grammar/Alloy.sublime-syntax");
        let lists: Vec<&str> =
            ours.lines().filter_map(|line| line.split_once("'(?:")?.1.strip_suffix("){{end}}'")).collect();
        assert!(lists.len() >= 8 && lists.iter().all(|list| theirs.contains(&format!("(?:{list})"))), "{lists:?}");
    }

    #[test]
    fn each_kind_of_word_has_its_scope() {
        let text = "sig A, B extends C {} /* all\n some */ pred p { someone in x\" -- no\n \"one\" = 12 }";
        let theme = "[syntax]\ncomment='1'\nstring='2'\nconstant='3'\nkeyword='4'\n'keyword.operator'='5'\n\
            'entity.name.type'='6'\n'entity.name.function'='7'\n'support.type'='8'";
        let theme = Theme::parse(theme, "monochrome", Depth::Full).unwrap();
        let mut sources = Sources::default();
        let file = sources.add("m.als", text);
        let colours = Colours::of(&sources[file], &theme, &Cancel::default());
        let code = |(at, character): (usize, char)| match colours.at(at).fg {
            _ if character.is_whitespace() => character,
            Some(Color::Indexed(index)) => char::from(b'0' + index),
            _ => '.',
        };
        assert_eq!(
            text.char_indices().map(code).collect::<String>(),
            "444 6. 6 4444444 8 .. 11 111\n 1111 11 4444 7 . ....... 55 .. 11 11\n 22222 5 33 ."
        );
    }
}
