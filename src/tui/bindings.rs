//! The keys that belong to no pane. Input, the footer and the help all read this table, along with each pane's own.

use super::action::{Action, Effect};
use super::key::direction;
use super::pane::{Binding, bind};
use super::pane_id::PaneId;
use super::prompt::{Prompt, Purpose};
use super::sheet::Step;
use super::source;
use super::state::State;
use crate::locate::{Formula, Technique};

/// `1 2 3`, and so on for each technique.
const DIGITS: &str = "1 2 3 4 5 6 7 8 9".split_at(2 * Technique::ALL.len() - 1).0;

fn climb((): &mut (), state: &mut State, key: usize) {
    state.act([Action::ToParent, Action::ToChild][key % 2]);
}

pub const MOVING: &[Binding<()>] = &[
    bind("Up Down k j", "↑↓ move", "Move through the focused pane", |_, state, key| {
        state.act(Action::Step(Step::Rows(direction(key))))
    }),
    bind("PgUp PgDn Ctrl-u Ctrl-d", "", "A page up or down", |_, state, key| {
        state.act(Action::Step(Step::Pages(direction(key))))
    }),
    bind("Home End g G", "", "To the start or the end", |_, state, key| {
        state.act(Action::Step([Step::First, Step::Last][key % 2]))
    }),
    bind("Shift-Tab Tab", "Tab pane", "Focus the previous or next pane", |_, state, key| {
        state.act(Action::Cycle(direction(key)))
    }),
    bind("Enter", "", "Inspect what is under the cursor", |_, state, _| state.act(Action::Enter)),
    bind("Esc", "", "Go back", |_, state, _| state.act(Action::Back)),
    bind("Left Right h l", "", "Select the node's parent, or its child", climb),
    bind("[ ]", "", "Select the node's previous or next sibling", |_, state, key| {
        source::to_sibling(state, direction(key))
    }),
    bind("o", "", "Show the model's next file", |_, state, _| state.act(Action::NextFile)),
    bind("z", "", "Fill the screen with the focused pane, or stop", |_, state, _| state.zoomed ^= true),
];

pub const ACTING: &[Binding<()>] = &[
    bind("e", "e edit", "Open $VISUAL or $EDITOR at the selection", |_, state, _| state.act(Action::Edit)),
    bind(DIGITS, "", "Rank by another technique", |_, state, key| {
        state.change_method(|method| method.technique = Technique::ALL[key]);
        state.shows_method = true;
        state.node.chosen &= state.focus != PaneId::Suspects;
    }),
    bind("f", "", "Score by the next formula", |_, state, _| next_formula(state)),
    bind("- +", "", "Give mutation less or more weight in hy", |_, state, key| {
        let shifted = |weight: f64| ((weight * 100.0).round() + 10.0 * direction(key) as f64).clamp(0.0, 100.0) / 100.0;
        state.change_method(|method| method.weight = shifted(method.weight));
    }),
    bind("/", "", "Search the model's files", |_, state, _| {
        state.prompt = Some(Prompt::new(PaneId::Model, Purpose::Search, ""));
    }),
    bind("N n", "", "To the previous or next match", |_, state, key| state.act(Action::NextMatch(direction(key)))),
    bind("p", "", "Pause or resume the stream of results", |_, state, _| {
        state.results.paused = !state.results.paused && state.results.working;
    }),
    bind("r", "", "Read the files and run again, as saving one does", |_, state, _| state.effects.push(Effect::Rerun)),
    bind("Ctrl-l", "", "Draw the screen afresh", |_, state, _| state.effects.push(Effect::Repaint)),
    bind("Ctrl-z", "", "Suspend to the shell", |_, state, _| state.effects.push(Effect::Suspend)),
    bind("q Ctrl-c", "q quit", "Quit", |_, state, _| state.effects.push(Effect::Quit)),
];

pub const IN_MODEL: &[Binding<()>] = &[
    bind("Left Right h l", "←→ parent/child", "Select the node's parent, or its child", climb),
    bind("Space", "Space trust", "Trust the paragraph, or doubt it again", |_, state, _| state.toggle_trust()),
];

fn next_formula(state: &mut State) {
    let mut onward = Formula::ALL.into_iter().skip_while(|&formula| formula != state.method.formula);
    let next = onward.nth(1).unwrap_or(Formula::ALL[0]);
    state.change_method(|method| method.formula = next);
    state.shows_method = true;
}
