//! The selected paragraph as Alloy reads it.

use crate::reading;
use crate::source::printable;
use crate::syntax::NodeId;
use crate::tui::pane::{Binding, Keys, Mark, Pane, back, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::sheet::Sheet;
use crate::tui::state::State;
use crate::tui::text::{ink, plain};

impl Keys for ReadingPane {
    const OWN: &[Binding<Self>] = &[back()];
    const ANYWHERE: &[Binding<Self>] =
        &[bind("R", "", "Read: the selected paragraph with everything implicit spelled out", |_, state, _| {
            state.open(PaneId::Reading)
        })];
}

#[derive(Default)]
pub struct ReadingPane {
    /// The paragraph that was last read, and its text.
    shown: Option<(NodeId, String)>,
}

/// The model's first, until the user selects one.
fn selected_paragraph(state: &State) -> Option<NodeId> {
    let model = state.model()?;
    let selected = state.node.item.map(|node| model.paragraph_of(node));
    let first = || model.ast[model.files[0].root].children.first().copied();
    selected.filter(|&paragraph| model.ast[paragraph].parent.is_some()).or_else(first)
}

impl Pane for ReadingPane {
    fn refresh(&mut self, state: &mut State) {
        let wanted = selected_paragraph(state);
        if wanted != self.shown.as_ref().map(|(paragraph, _)| *paragraph) {
            let read = |(paragraph, model)| (paragraph, printable(&reading::paragraph(model, paragraph)).into_owned());
            self.shown = wanted.zip(state.model().map(|model| &**model)).map(read);
        }
    }

    fn forget(&mut self) {
        self.shown = None;
    }

    fn subject(&self, state: &State) -> Option<usize> {
        selected_paragraph(state).map(NodeId::index)
    }

    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        let Some((_, text)) = &self.shown else {
            return sheet
                .say("Move to a paragraph of the model, and it is shown here as Alloy reads it.", state.theme.dim);
        };
        // A comment is wrapped afresh, at the width of the pane.
        let text = reading::unwrapped(text);
        for line in text.lines() {
            let is_comment = line.trim_start().starts_with("//");
            sheet.paragraph(
                None,
                vec![if is_comment { ink(line.to_owned(), state.theme.dim) } else { plain(line.to_owned()) }],
            );
        }
    }

    fn marks(&self, _: &State) -> Option<Vec<Mark>> {
        Some(Vec::new())
    }
}
