//! `assay fix`.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use super::arguments::{self, Common, seconds};
use super::{Exit, colours_errors, progress, remark_on, report, tell};
use crate::locate::fix::{Ending, Fix};
use crate::logic::Cancel;
use crate::session::fixing::{DEFAULT_BUDGET, search};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    common: Common,
    /// How to print the report; `diff` prints only the first fix, as a patch
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// The time for the whole search [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    budget: Option<Duration>,
    /// Write the first fix to the model's files
    #[arg(long)]
    apply: bool,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Diff,
}

pub fn run(options: &Options) -> io::Result<Exit> {
    let evidence = match progress::follow(&options.common.request()) {
        Ok(evidence) => evidence,
        Err(rejection) => {
            tell(&rejection.render(colours_errors()));
            return Ok(Exit::Unusable);
        }
    };
    remark_on(&evidence);
    let (model, found, spinner) =
        (&evidence.suite.model, RefCell::new(Vec::new()), progress::spinner("searching for fixes"));
    let allowed = options.budget.unwrap_or(DEFAULT_BUDGET);
    let ending = search(&evidence, allowed, &Cancel::default(), &|fix| found.borrow_mut().push(fix));
    drop(spinner);
    let (mut fixes, ending): (Vec<Fix>, _) = (found.into_inner(), ending.unwrap_or(Ending::OutOfTime));
    fixes.sort_by_key(|fix| fix.size);
    let saved = fixes.first().filter(|_| options.apply).map(|fix| model.sources.save(&fix.edits));
    if let Some(Err(refusal)) = &saved {
        tell(&refusal.render(&model.sources, colours_errors()));
    }
    let fixes = report::Fixes { fixes, ending, applied: matches!(saved, Some(Ok(()))) };
    let mut out = io::BufWriter::new(io::stdout().lock());
    match options.format {
        Format::Text => report::write(&fixes, &evidence, arguments::Format::Text, &mut out)?,
        Format::Json => report::write(&fixes, &evidence, arguments::Format::Json, &mut out)?,
        Format::Diff => {
            fixes.patch(model, io::stdout().is_terminal(), &mut out)?;
            tell(ending.describe());
        }
    }
    out.flush()?;
    Ok(match saved {
        Some(Ok(())) => Exit::Passed,
        Some(Err(_)) => Exit::Unusable,
        None => Exit::of(&evidence),
    })
}
