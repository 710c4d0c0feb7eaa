//! Why the model does not compile.

use super::{Entry, Pane, make};
use crate::suite::ANSWERS;
use crate::tui::desk::Desk;
use crate::tui::sheet::{Link, Sheet};
use crate::tui::text::{self, ink};

pub const NAME: &str = "Errors";

pub const ENTRY: Entry = Entry { name: NAME, make: make::<Errors>, keys: &[], anywhere: &[] };

#[derive(Default)]
struct Errors;

/// Shows an error in the text that has it.
pub fn reveal(desk: &mut Desk, index: usize) {
    let Some(rejection) = &desk.results.rejection else { return };
    desk.reveal = rejection.errors.get(index).and_then(|error| error.span);
    desk.shows_errors = desk.reveal.is_some() || desk.evidence().is_none();
}

impl Pane for Errors {
    fn subject(&self, desk: &Desk) -> Option<usize> {
        Some(desk.results.edition as usize)
    }

    fn fill<'a>(&'a self, desk: &'a Desk, sheet: &mut Sheet<'a>) {
        let (Some(rejection), theme) = (&desk.results.rejection, &desk.theme) else { return };
        for (index, error) in rejection.errors.iter().enumerate() {
            sheet.item(Link::Item(index, None), move || {
                let place = error.span.map_or(text::file_name(&desk.path), |span| {
                    let at = rejection.sources.position(span);
                    format!("{}:{}:{}", text::file_name(rejection.sources[span.file].path()), at.line, at.column)
                });
                vec![ink("✗ ", theme.fail), ink(place, theme.strong)]
            });
            sheet.say(format!("  {}", error.message), theme.fail);
            error.notes.iter().for_each(|note| sheet.say(format!("  {note}"), theme.dim));
        }
        if rejection
            .errors
            .iter()
            .filter_map(|error| error.span)
            .any(|span| rejection.sources[span.file].name() == ANSWERS)
        {
            sheet.say(
                "An answer no longer fits the model. Press U to take the last back, or S to save them.",
                theme.dim,
            );
        }
        let kept = if desk.evidence().is_some() { " The lists are of the last text that compiled." } else { "" };
        sheet.say(format!("Press e to edit; saving runs it again.{kept}"), theme.dim);
    }

    fn land(&mut self, link: Link, desk: &mut Desk) {
        if let Link::Item(index, _) = link {
            reveal(desk, index);
        }
    }
}
