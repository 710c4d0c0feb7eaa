//! The key table. Input, the footer and the help all read it, along with each pane's own part of it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::app::App;
use super::desk::{Desk, Effect};
use super::panes::{self, PANES};
use super::prompt::Prompt;
use super::sheet::Step;
use super::source;
use crate::locate::{Formula, Technique};

pub struct Binding {
    /// Names as [`name`] gives them, with spaces between.
    pub keys: &'static str,
    /// The keys and a word or two for the footer; empty to stay out of it.
    pub hint: &'static str,
    pub help: &'static str,
    /// Gets the position of the pressed key among `keys`.
    pub run: fn(&mut App, usize),
}

pub const fn bind(keys: &'static str, hint: &'static str, help: &'static str, run: fn(&mut App, usize)) -> Binding {
    Binding { keys, hint, help, run }
}

/// For keys that come in pairs: -1 for the first of a pair and 1 for the second.
pub fn direction(position: usize) -> isize {
    if position.is_multiple_of(2) { -1 } else { 1 }
}

/// `1 2 3`, and so on for each technique.
const DIGITS: &str = "1 2 3 4 5 6 7 8 9".split_at(2 * Technique::ALL.len() - 1).0;

pub const MOVING: &[Binding] = &[
    bind("Up Down k j", "↑↓ step", "Step through the focused pane", |app, key| {
        app.step(Step::Rows(direction(key)))
    }),
    bind("PgUp PgDn Ctrl-u Ctrl-d", "", "A page up or down", |app, key| app.step(Step::Pages(direction(key)))),
    bind("Home End g G", "", "To the start or the end", |app, key| app.step([Step::First, Step::Last][key % 2])),
    bind("Shift-Tab Tab", "Tab pane", "Focus the previous or next pane", |app, key| app.cycle(direction(key))),
    bind("Enter", "", "Inspect what is under the cursor", |app, _| app.enter()),
    bind("Esc", "", "Go back", |app, _| app.escape()),
    bind("Left Right h l", "", "Select the node's parent, or its child", |app, key| {
        if key % 2 == 0 { source::to_parent(app) } else { source::to_child(app) }
    }),
    bind("[ ]", "", "Select the node's previous or next sibling", |app, key| {
        source::to_sibling(&mut app.desk, direction(key))
    }),
    bind("o", "", "Show the model's next file", |app, _| app.source.next_file(&mut app.desk)),
    bind("z", "", "Fill the screen with the focused pane, or stop", |app, _| app.desk.zoomed ^= true),
];

pub const ACTING: &[Binding] = &[
    bind("e", "e edit", "Open $VISUAL or $EDITOR at the selection", |app, _| app.source.edit(&mut app.desk)),
    bind(DIGITS, "", "Rank by another technique", |app, key| {
        app.desk.change_method(|method| method.technique = Technique::ALL[key]);
        app.desk.node.chosen &= app.desk.focus != panes::suspects::NAME;
    }),
    bind("f", "f formula", "Score by the next formula", |app, _| next_formula(&mut app.desk)),
    bind("- +", "", "Give mutation less or more weight in hy", |app, key| {
        let shifted = |weight: f64| ((weight * 100.0).round() + 10.0 * direction(key) as f64).clamp(0.0, 100.0) / 100.0;
        app.desk.change_method(|method| method.weight = shifted(method.weight));
    }),
    bind("/", "/ search", "Search the model's files", |app, _| {
        app.desk.prompt = Some(Prompt::live("Search", "", |app, text| app.source.search(&mut app.desk, text)));
    }),
    bind("N n", "", "To the previous or next match", |app, key| app.source.next_match(&mut app.desk, direction(key))),
    bind("p", "", "Pause or resume the stream of results", |app, _| {
        app.desk.results.paused = !app.desk.results.paused && app.desk.results.working;
    }),
    bind("r", "", "Read the files and run again, as saving one does", |app, _| app.desk.effects.push(Effect::Rerun)),
    bind("Ctrl-l", "", "Draw the screen afresh", |app, _| app.desk.effects.push(Effect::Repaint)),
    bind("Ctrl-z", "", "Suspend to the shell", |app, _| app.desk.effects.push(Effect::Suspend)),
    bind("q Ctrl-c", "q quit", "Quit", |app, _| app.desk.effects.push(Effect::Quit)),
];

fn next_formula(desk: &mut Desk) {
    let mut onward = Formula::ALL.into_iter().skip_while(|&formula| formula != desk.method.formula);
    let next = onward.nth(1).unwrap_or(Formula::ALL[0]);
    desk.change_method(|method| method.formula = next);
}

/// The keys that lead to panes.
pub fn opening() -> impl Iterator<Item = &'static Binding> {
    PANES.iter().flat_map(|pane| pane.anywhere)
}

/// The bindings in force in a pane. Of two for one key, the first counts.
pub fn in_force(focus: &str) -> impl Iterator<Item = &'static Binding> {
    let own = PANES.iter().find(|pane| pane.name == focus).map_or(source::KEYS, |pane| pane.keys);
    own.iter().chain(MOVING).chain(opening()).chain(ACTING)
}

/// The whole table, under headings.
pub fn sections() -> Vec<(String, Vec<&'static Binding>)> {
    let general =
        [("Moving", MOVING.iter().collect()), ("Looking", opening().collect()), ("Acting", ACTING.iter().collect())];
    let own = PANES.iter().map(|pane| (pane.name, pane.keys)).chain([(source::NAME, source::KEYS)]);
    let own =
        own.filter(|(_, keys)| !keys.is_empty()).map(|(name, keys)| (format!("In {name}"), keys.iter().collect()));
    general.into_iter().map(|(name, keys)| (name.to_owned(), keys)).chain(own).collect()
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
