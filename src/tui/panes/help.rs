//! What the screen shows, and the key table.

use crate::tui::pane::{Binding, Keys, Pane, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::sheet::Sheet;
use crate::tui::state::State;
use crate::tui::text::{self, ink, plain};

impl Keys for HelpPane {
    const OWN: &[Binding<Self>] = &[bind("Esc ?", "Esc back", "Close the help", |_, state, _| state.go_back())];
    const ANYWHERE: &[Binding<Self>] = &[bind("?", "? help", "This help", |_, state, _| state.open(PaneId::Help))];
}

const INTRODUCTION: &str = "Each `run` and `check` is a test, and saving the model runs them again. If one fails, read \
    the diagnosis at the top, then its story (t) or its core (c), and edit (e) or pick a fix (x). If all pass, review \
    what the model allows (V), look at an instance (i), or walk through its state machine (W).";

#[derive(Default)]
pub struct HelpPane;

impl Pane for HelpPane {
    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        sheet.prose(vec![plain(INTRODUCTION)]);
        for (heading, bindings) in &state.key_table {
            sheet.row(Vec::new());
            sheet.say(heading, state.theme.strong);
            for binding in bindings {
                sheet.row(vec![
                    ink(format!("  {}", text::pad(binding.names, 24)), state.theme.key),
                    plain(binding.help),
                ]);
            }
        }
    }
}
