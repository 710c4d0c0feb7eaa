//! Which keys the footer offers: the focused pane's own, and then the few that matter next.

use super::app::App;
use super::key::Key;
use super::pane_id::PaneId;
use super::state::State;

/// The most general keys that are offered, besides those for moving and leaving.
const MOST_NEXT: usize = 5;

/// In order of importance. The last two, for help and for quitting, are never to be dropped.
pub fn offered_keys(app: &App) -> Vec<Key> {
    let state = &app.state;
    let mut own = app.own_keys();
    let general = app.general_keys();
    let is_taken = |name: &str| own.iter().any(|key| key.has(name));
    let find = |name: &&str| general.iter().copied().find(|key| key.has(name) && !is_taken(name));
    let first = Vec::from_iter(["Down"].iter().filter_map(find));
    let next = Vec::from_iter(next_keys(state).iter().filter_map(find).take(MOST_NEXT));
    let last = Vec::from_iter(["Tab", "?", "q"].iter().filter_map(find));
    own.retain(|key| app.slot(state.focus).is_none_or(|slot| slot.pane.offers(key, state)));
    // A pane's own key for moving takes the place of the general one.
    own.sort_by_key(|key| !key.has("Down"));
    let mut keys = [first, own, next, last].concat();
    keys.retain(|key| !key.hint.is_empty());
    keys
}

/// The names of the general keys that a user is likeliest to want, as the model stands.
fn next_keys(state: &State) -> Vec<&'static str> {
    if state.focus == PaneId::Help {
        return Vec::new();
    }
    let Some(evidence) = state.evidence().filter(|_| state.results.rejection.is_none()) else {
        return vec!["y", "e"];
    };
    let model = &evidence.suite.model;
    let failing = state.test.item.filter(|&test| evidence.passes(test) == Some(false)).or(evidence.failing().next());
    let mut names = match failing {
        Some(test) if evidence.instance(test).is_some() => vec!["x", "t", "i", "e", "W", "b", "a"],
        Some(_) => vec!["x", "c", "e", "t", "a"],
        None if model.paragraphs().count() <= 1 && state.results.lacks_commands() => vec!["e"],
        None if state.results.lacks_commands() => vec!["e", "i", "V", "W", "a"],
        None if !evidence.hints.is_empty() => vec!["!", "e", "H", "V", "i"],
        None => vec!["V", "i", "W", "e", "H"],
    };
    if model.transition_paragraphs().next().is_none() {
        names.retain(|&name| name != "W");
    }
    if state.answers.count() > 0 {
        names.insert(0, "S");
    }
    names
}
