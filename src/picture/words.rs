//! The text in a picture: words that know whether they have just come or gone.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::source::printable;

/// The columns of one word, such as a string literal. Tables have the whole of a longer one.
const LONGEST_WORD: usize = 48;

/// Since the moment before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Change {
    #[default]
    Same,
    Came,
    Went,
}

impl Change {
    /// `None` for what is at neither moment.
    pub fn between(was_there: bool, is_there: bool) -> Option<Change> {
        match (was_there, is_there) {
            (true, true) => Some(Change::Same),
            (false, true) => Some(Change::Came),
            (true, false) => Some(Change::Went),
            (false, false) => None,
        }
    }

    /// So that no change is told by colour alone.
    pub fn sign(self) -> &'static str {
        match self {
            Change::Same => "",
            Change::Came => "+",
            Change::Went => "−",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    /// On one line, with its sign, and safe for a terminal.
    pub text: String,
    pub change: Change,
    pub stands_out: bool,
}

impl Word {
    pub fn new(text: &str, change: Change, stands_out: bool) -> Word {
        Word { text: format!("{}{}", change.sign(), clipped(text, LONGEST_WORD)), change, stands_out }
    }

    pub fn plain(text: &str) -> Word {
        Word::new(text, Change::Same, false)
    }
}

/// It has a space between any two words.
pub type Line = Vec<Word>;

pub fn text_of(line: &[Word]) -> String {
    line.iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ")
}

pub fn width_of(line: &[Word]) -> usize {
    line.iter().map(|word| word.text.width() + 1).sum::<usize>().saturating_sub(1)
}

pub fn widest(lines: &[Line]) -> usize {
    lines.iter().map(|line| width_of(line)).max().unwrap_or(0)
}

/// Any text as one safe line of at most so many columns.
pub fn clipped(text: &str, columns: usize) -> String {
    let safe = printable(text).replace(['\n', '\t'], " ");
    if safe.width() <= columns {
        return safe;
    }
    let mut used = 0;
    let fits = |character: &char| {
        used += character.width().unwrap_or(0);
        used < columns
    };
    safe.chars().take_while(fits).chain(['…']).collect()
}

/// `heading: a, b, c`, on as many lines as it takes.
pub fn listed(heading: Option<&str>, items: Vec<Word>, columns: usize) -> Vec<Line> {
    let mut lines: Vec<Line> = heading.iter().map(|heading| vec![Word::plain(&format!("{heading}:"))]).collect();
    let count = items.len();
    for (index, mut word) in items.into_iter().enumerate() {
        if index + 1 < count {
            word.text.push(',');
        }
        match lines.last_mut() {
            Some(line) if index == 0 || width_of(line) + 1 + word.text.width() <= columns => line.push(word),
            _ if heading.is_some() => lines.push(vec![Word::plain(" "), word]),
            _ => lines.push(vec![word]),
        }
    }
    lines
}

/// Prose, broken at spaces.
pub fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ').map(|word| clipped(word, columns)) {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= columns => *line += &format!(" {word}"),
            _ => lines.push(word),
        }
    }
    lines
}
