//! The evidence about the selected node: what speaks against it, and the changes there that help.

use crate::locate::Evidence;
use crate::locate::why::{Change, Why, explain};
use crate::session::Job;
use crate::source::plural;
use crate::syntax::NodeId;
use crate::tui::action::Action;
use crate::tui::pane::{Binding, Keys, Pane, back, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::phrases;
use crate::tui::sheet::{Link, Sheet};
use crate::tui::state::State;
use crate::tui::text::{self, Text, ink, plain};

impl Keys for WhyPane {
    const OWN: &[Binding<Self>] = &[
        bind("Enter", "Enter open", "List a change's tests, or go to the test", |_, state, _| state.act(Action::Enter)),
        back(),
    ];
    const ANYWHERE: &[Binding<Self>] =
        &[bind("w", "", "Why the selected node is suspect", |_, state, _| state.open(PaneId::Why))];
}

#[derive(Default)]
pub struct WhyPane {
    why: Option<Why>,
    job: Job<Why>,
    asked: Option<(NodeId, u64)>,
    /// Changes whose tests are listed, or for the best one are not.
    toggled: Vec<usize>,
}

impl Pane for WhyPane {
    fn refresh(&mut self, state: &mut State) {
        self.why = self.job.take().or(self.why.take());
        let Some((evidence, node)) = state.evidence().cloned().zip(state.node.item) else { return };
        let is_same_node = self.asked.is_some_and(|(asked, _)| asked == node);
        if self.asked == Some((node, state.revision)) || is_same_node && self.job.is_busy() {
            return;
        }
        self.asked = Some((node, state.revision));
        let method = state.method.clone();
        self.job = state.jobs.start(move |_| explain(&evidence, &method, node));
    }

    fn forget(&mut self) {
        *self = WhyPane::default();
    }

    fn subject(&self, state: &State) -> Option<usize> {
        state.node.item.map(NodeId::index)
    }

    fn caption(&self, state: &State) -> Text {
        let Some((model, node)) = state.model().zip(state.node.item) else { return Text::new() };
        let rank = state.rank_of(node).map_or("not ranked".to_owned(), |rank| format!("#{}", rank + 1));
        vec![ink(rank, state.theme.warning), plain(format!(" {}", text::quote(model, node)))]
    }

    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        let Some(evidence) = state.evidence() else { return };
        announce(state, sheet);
        if state.node.item.is_none() {
            return nothing_selected(state, evidence, sheet);
        }
        let Some(why) = self.why.as_ref().filter(|why| Some(why.node) == state.node.item) else { return };
        let theme = &state.theme;
        let paragraph = text::paragraph(&evidence.suite.model, why.node);
        sheet.prose(vec![ink(format!("In {paragraph}. "), theme.dim), plain(why.summary.clone())]);
        if why.untried > 0 {
            sheet.say(format!("{} still to try.", plural(why.untried, "mutant")), theme.dim);
        }
        let helps = why.changes.first().is_some_and(|change| !change.mends.is_empty() || change.diffs.is_empty());
        if !helps {
            for &test in &why.failing {
                sheet.item(Link::Test(test), move || {
                    let name = plain(evidence.suite.tests[test].name.to_string());
                    let result = ink(format!("  {}", phrases::result(evidence, test)), theme.dim);
                    vec![phrases::sign(state, evidence, test), name, result]
                });
            }
        }
        for (index, change) in why.changes.iter().enumerate() {
            let is_open = (index == 0 && helps) != self.toggled.contains(&change.id);
            show_change(state, evidence, change, is_open, sheet);
        }
    }

    fn enter(&mut self, link: Link, state: &mut State) {
        match link {
            Link::Item(_, Some(test)) => state.inspect(Link::Test(test)),
            Link::Item(change, None) if self.toggled.contains(&change) => self.toggled.retain(|&other| other != change),
            Link::Item(change, None) => self.toggled.push(change),
            _ => state.inspect(link),
        }
    }
}

/// The first hint, since this pane is on screen at first. One that the diagnosis tells leaves the room to a suspect.
fn announce(state: &State, sheet: &mut Sheet) {
    let Some(evidence) = state.evidence() else { return };
    let is_told = |hint| state.diagnosis.as_ref().is_some_and(|diagnosis| diagnosis.tells(hint));
    let is_beside_a_suspect = state.node.item.is_some();
    let Some(first) = evidence.hints.iter().find(|hint| !(is_beside_a_suspect && is_told(hint))) else { return };
    let more = match evidence.hints.len() {
        1 => "shows it".to_owned(),
        count => format!("lists all {count}"),
    };
    let place = text::place_of(&evidence.suite.model, first.span);
    sheet.prose(vec![
        ink(format!("Hint at {place}: {}.", first.message), state.theme.warning),
        ink(" !", state.theme.key),
        ink(format!(" {more}."), state.theme.dim),
    ]);
}

fn nothing_selected(state: &State, evidence: &Evidence, sheet: &mut Sheet) {
    let theme = &state.theme;
    let all = evidence.outcomes.len();
    let model = &evidence.suite.model;
    let has_none = state.results.lacks_commands();
    if has_none && model.paragraphs().count() == 1 {
        sheet.say("The model is empty. Press e to write it; saving runs it.", theme.warning);
    } else if has_none && evidence.passes(0) == Some(true) {
        let words =
            "There are no tests. Press i to see an instance, or a to be asked about some; each answer is a test.";
        sheet.say(words, theme.warning);
    } else if all > 0 && evidence.count(0..all).passing as usize == all {
        sheet.say("✓ Every test passes. If you doubt the model all the same, V shows what it allows.", theme.pass);
        sheet
            .say("Saving any file of the model runs the tests again. Tab, then i, shows a test's instance.", theme.dim);
    } else if all == 0 {
        sheet.say("There are no tests. Press a to be asked about instances; each answer becomes one.", theme.warning);
    } else {
        sheet.say("Select a suspect, or a line of the model, to see the evidence about it.", theme.dim);
    }
}

fn show_change<'a>(state: &'a State, evidence: &'a Evidence, change: &'a Change, is_open: bool, sheet: &mut Sheet<'a>) {
    let theme = &state.theme;
    let style = if !change.mends.is_empty() && change.breaks.is_empty() { theme.pass } else { theme.strong };
    let headline = vec![plain(if is_open { "▾ " } else { "▸ " }), ink(change.headline.clone(), style)];
    sheet.paragraph(Some(Link::Item(change.id, None)), headline);
    for diff in &change.diffs {
        for (sign, middle, style) in [("  - ", &diff.removed, theme.removed), ("  + ", &diff.added, theme.added)] {
            let parts = [plain(diff.before.clone()), ink(middle.clone(), style), plain(diff.after.clone())];
            sheet.paragraph(None, [ink(sign, theme.dim)].into_iter().chain(parts).collect());
        }
    }
    if !is_open {
        return;
    }
    for remark in &change.remarks {
        sheet.paragraph(None, vec![plain(format!("    {remark}"))]);
    }
    for (tests, verb, style) in [(&change.mends, "    mends ", theme.pass), (&change.breaks, "    breaks ", theme.fail)]
    {
        for &test in tests {
            let text = move || vec![ink(verb, style), plain(evidence.suite.tests[test].name.to_string())];
            sheet.item(Link::Item(change.id, Some(test)), text);
        }
    }
}
