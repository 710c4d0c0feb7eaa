//! Why the model does not compile, and what to type instead.

use crate::session::Job;
use crate::source::instruction;
use crate::suite::ANSWERS;
use crate::tui::action::Effect;
use crate::tui::pane::{Binding, Keys, Pane, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::sheet::{Link, Sheet};
use crate::tui::state::State;
use crate::tui::text::{self, ink};
use crate::typos::{MOST_ADVISED, Suggestion, suggestions};

impl Keys for ErrorsPane {
    const OWN: &[Binding<Self>] =
        &[bind("y", "y apply", "Write the suggestion to the model's files", |pane, state, _| pane.apply(state))];
    const ANYWHERE: &[Binding<Self>] =
        &[bind("y", "y apply", "Write the first suggestion for an error", |pane, state, _| pane.apply(state))];
}

#[derive(Default)]
pub struct ErrorsPane {
    /// For each error so far.
    found: Vec<Vec<Suggestion>>,
    /// It ends with `None`.
    job: Job<Option<Vec<Suggestion>>>,
    /// The edition of the model that has been searched.
    searched: Option<u64>,
}

impl ErrorsPane {
    fn apply(&mut self, state: &mut State) {
        let is_current = state.detail == PaneId::Errors && self.searched == Some(state.results.edition);
        let Some(rejection) = state.results.rejection.clone().filter(|_| is_current) else { return };
        let chosen = match state.cursor {
            Some(Link::Item(error, which)) if state.focus == PaneId::Errors => {
                self.found.get(error).and_then(|found| found.get(which.unwrap_or(0)))
            }
            _ => self.found.iter().flatten().next(),
        };
        let Some(Suggestion { edits, .. }) = chosen else { return state.tell("There is no suggestion to apply.") };
        match rejection.sources.save(edits) {
            Ok(()) => state.effects.push(Effect::Saved),
            Err(refusal) => state.tell(format!("Nothing written: {}.", refusal.message)),
        }
    }
}

impl Pane for ErrorsPane {
    fn subject(&self, state: &State) -> Option<usize> {
        Some(state.results.edition as usize)
    }

    fn refresh(&mut self, state: &mut State) {
        self.found.extend(std::iter::from_fn(|| self.job.take()).flatten());
        let is_due = self.searched != Some(state.results.edition);
        let Some(rejection) = state.results.rejection.clone().filter(|_| is_due) else { return };
        let settings = state.evidence().map(|evidence| evidence.suite.settings.clone()).unwrap_or_default();
        let deadline = std::time::Instant::now().checked_add(state.budget);
        let job = state.jobs.stream(move |cancel, send| {
            let budget = crate::logic::Budget { deadline, ..settings.budget(cancel) };
            for error in 0..rejection.errors.len().min(MOST_ADVISED) {
                send(Some(suggestions(&rejection, error, &settings, &budget).ok()?));
            }
            None
        });
        *self = ErrorsPane { found: Vec::new(), job, searched: Some(state.results.edition) };
    }

    fn forget(&mut self) {
        *self = ErrorsPane::default();
    }

    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        let (Some(rejection), theme) = (&state.results.rejection, &state.theme) else { return };
        let found = if self.searched == Some(state.results.edition) { &self.found[..] } else { &[] };
        for (index, error) in rejection.errors.iter().enumerate() {
            sheet.item(Link::Item(index, None), move || {
                let place = error.span.map_or(text::file_name(&state.path), |span| {
                    let at = rejection.sources.position(span);
                    format!("{}:{}:{}", text::file_name(rejection.sources[span.file].path()), at.line, at.column)
                });
                vec![ink("✗ ", theme.fail), ink(place, theme.strong)]
            });
            sheet.say(format!("  {}", error.message), theme.fail);
            error.notes.iter().for_each(|note| sheet.say(format!("  {note}"), theme.dim));
            for (which, fix) in found.get(index).into_iter().flatten().enumerate() {
                let row = vec![
                    ink(if fix.is_confident { "  Fix: " } else { "  Guess: " }, theme.strong),
                    ink(instruction(&rejection.sources, &fix.edits), theme.added),
                    ink(format!(" ({})", fix.reasons.join("; ")), theme.dim),
                ];
                sheet.paragraph(Some(Link::Item(index, Some(which))), row);
            }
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
        let apply = if found.iter().all(Vec::is_empty) { "" } else { "y to apply a suggestion, or " };
        let kept = if state.evidence().is_some() { " The lists are of the last text that compiled." } else { "" };
        sheet.say(format!("Press {apply}e to edit; saving runs it again.{kept}"), theme.dim);
    }

    fn land(&mut self, link: Link, state: &mut State) {
        if let Link::Item(index, _) = link {
            state.reveal_error(index);
        }
    }
}
