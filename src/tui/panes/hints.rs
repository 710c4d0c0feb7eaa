//! Causes of failure that lie outside any one expression, or that have a name.

use crate::hints::Hint;
use crate::tui::pane::{Binding, Keys, Mark, Pane, back, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::phrases::{land_on_remark, remark, remark_marks};
use crate::tui::sheet::{Link, Sheet};
use crate::tui::state::State;

impl Keys for HintsPane {
    const OWN: &[Binding<Self>] = &[back()];
    const ANYWHERE: &[Binding<Self>] = &[bind(
        "!",
        "! hints",
        "Hints: causes with a name, such as overflow, a scope or a misread word",
        |_, state, _| state.open(PaneId::Hints),
    )];
}

#[derive(Default)]
pub struct HintsPane;

fn all(state: &State) -> &[Hint] {
    state.evidence().map_or(&[], |evidence| &evidence.hints)
}

impl Pane for HintsPane {
    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        if all(state).is_empty() {
            sheet.say(if state.results.working { "No hint so far." } else { "There is no hint." }, state.theme.dim);
        }
        for (index, hint) in all(state).iter().enumerate() {
            remark(state, sheet, index, (hint.kind, hint.span, &hint.message), &hint.core);
        }
    }

    fn marks(&self, state: &State) -> Option<Vec<Mark>> {
        Some(all(state).iter().flat_map(|hint| remark_marks(state, hint.span, &hint.core)).collect())
    }

    fn land(&mut self, link: Link, state: &mut State) {
        land_on_remark(state, link, &Vec::from_iter(all(state).iter().map(|hint| hint.span)));
    }
}
