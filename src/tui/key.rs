//! The names of keys, and what the footer and the help say of them.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

#[derive(Clone, Copy, PartialEq)]
pub struct Key {
    /// Names as [`name`] gives them, with spaces between.
    pub names: &'static str,
    /// The keys and a word or two for the footer; empty to stay out of it.
    pub hint: &'static str,
    pub help: &'static str,
}

impl Key {
    pub fn has(&self, name: &str) -> bool {
        self.names.split(' ').any(|own| own == name)
    }
}

/// For keys that come in pairs: -1 for the first of a pair and 1 for the second.
pub fn direction(position: usize) -> isize {
    if position.is_multiple_of(2) { -1 } else { 1 }
}

pub fn name(key: KeyEvent) -> Option<String> {
    let name = match key.code {
        _ if key.modifiers.contains(KeyModifiers::ALT) && !key.modifiers.contains(KeyModifiers::CONTROL) => {
            return None;
        }
        KeyCode::Char(letter) if key.modifiers == KeyModifiers::CONTROL => return Some(format!("Ctrl-{letter}")),
        KeyCode::Char(' ') => "Space",
        KeyCode::Char(character) => return Some(character.to_string()),
        KeyCode::BackTab => "Shift-Tab",
        KeyCode::PageUp => "PgUp",
        KeyCode::PageDown => "PgDn",
        other => return Some(format!("{other:?}")),
    };
    Some(name.to_owned())
}
