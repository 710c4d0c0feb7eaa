//! `assay fix` on a model that does not compile.

use std::io;
use std::time::{Duration, Instant};

use super::exit::Exit;
use super::fix::Format;
use super::output::{colours_errors, complain, print, tell};
use super::report::typos::{Corrections, advice};
use crate::logic::{Budget, Cancel};
use crate::model::Rejection;
use crate::suite::Settings;
use crate::typos::fixes;

/// The time for advice that nobody has asked for.
const PATIENCE: Duration = Duration::from_secs(1);

/// Adds what to type to errors that have been shown.
pub fn advise(rejection: &Rejection, settings: &Settings) {
    let budget = Budget { deadline: Instant::now().checked_add(PATIENCE), ..settings.budget(&Cancel::default()) };
    advice(rejection, settings, &budget).iter().for_each(|line| tell(line));
}

/// The errors have been shown already. The status is 2 even if a fix is written, since no test has been reported.
pub fn run(
    rejection: &Rejection,
    settings: &Settings,
    allowed: Duration,
    format: Format,
    apply: bool,
) -> io::Result<Exit> {
    let budget = Budget { deadline: Instant::now().checked_add(allowed), ..settings.budget(&Cancel::default()) };
    let sources = &rejection.sources;
    let fixes = fixes(rejection, settings, &budget).unwrap_or_default();
    let ran_out_of_time = budget.start().check().is_err();
    let Some(first) = fixes.first() else {
        advise(rejection, settings);
        if ran_out_of_time {
            tell("note: the time ran out before a fix for the whole model was found; --budget gives it more");
        }
        let report = Corrections { sources, fixes: &[], applied: false, ran_out_of_time };
        // An error without a place is about a file that cannot be read, so there was no model to search.
        let was_searched = rejection.errors.iter().any(|error| error.span.is_some());
        return match format {
            Format::Json if was_searched => print(Exit::Unusable, |out| report.json(out)),
            _ => Ok(Exit::Unusable),
        };
    };
    let saved = apply.then(|| sources.save(&first.edits));
    if let Some(Err(refusal)) = &saved {
        tell(&refusal.render(sources, colours_errors()));
    }
    if matches!(saved, Some(Ok(()))) && !first.is_confident {
        tell("warning: this fix is a guess; read it before you keep it");
    }
    let report = Corrections { sources, fixes: &fixes, applied: matches!(saved, Some(Ok(()))), ran_out_of_time };
    match format {
        Format::Text => print(Exit::Unusable, |out| report.text(out)),
        Format::Json => print(Exit::Unusable, |out| report.json(out)),
        Format::Diff => match sources.patch(&first.edits) {
            Ok((patch, warnings)) => {
                warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
                print(Exit::Unusable, |out| out.write_all(&patch))
            }
            Err(refusal) => Ok(complain(&refusal.render(sources, colours_errors()))),
        },
    }
}
