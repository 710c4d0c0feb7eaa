//! What the screen shows, and the key table.

use super::{Entry, Pane, make};
use crate::tui::desk::Desk;
use crate::tui::keys::{self, bind};
use crate::tui::sheet::Sheet;
use crate::tui::text::{self, ink, plain};

pub const NAME: &str = "Help";

pub const ENTRY: Entry = Entry {
    name: NAME,
    make: make::<Help>,
    keys: &[bind("Esc ?", "Esc back", "Close the help", |app, _| app.desk.go_back())],
    anywhere: &[bind("?", "? help", "This help", |app, _| app.desk.open(NAME))],
};

const INTRODUCTION: &str = "Each `run` and `check` is a test. Suspects ranks the parts of the model by how well they \
    explain the failing ones, and Why shows the small changes that would mend them. A test that finds no instance has \
    a core (c); one that finds an unwanted instance can show it (i). Edit (e) and save, or apply a fix (x), and everything runs again. \
    With few tests, answer questions (a) to get more.";

#[derive(Default)]
struct Help;

impl Pane for Help {
    fn fill<'a>(&'a self, desk: &'a Desk, sheet: &mut Sheet<'a>) {
        sheet.prose(vec![plain(INTRODUCTION)]);
        for (heading, bindings) in keys::sections() {
            sheet.row(Vec::new());
            sheet.say(heading, desk.theme.strong);
            for binding in bindings {
                sheet.row(vec![ink(format!("  {}", text::pad(binding.keys, 24)), desk.theme.key), plain(binding.help)]);
            }
        }
    }
}
