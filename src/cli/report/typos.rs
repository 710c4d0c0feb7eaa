//! What to type in a model that does not compile.

use std::io::{self, Write};

use serde::Serialize;

use super::{Place, SCHEMA, write_json};
use crate::logic::Budget;
use crate::model::Rejection;
use crate::source::{Sources, instruction, printable};
use crate::suite::Settings;
use crate::typos::{MOST_ADVISED, Suggestion, suggestions};

/// A line for each error that has a likely edit.
pub fn advice(rejection: &Rejection, settings: &Settings, budget: &Budget) -> Vec<String> {
    let line = |error: usize| {
        let best = suggestions(rejection, error, settings, budget).ok()?.into_iter().next()?;
        let place = Place::within(&rejection.sources, best.edits.first()?.span);
        let doubt = if best.is_confident { "" } else { "perhaps " };
        let words = format!("{doubt}{}: {}", instruction(&rejection.sources, &best.edits), best.reasons.join("; "));
        Some(format!("{place}: help: {}", printable(&words)))
    };
    let mut lines: Vec<String> = (0..rejection.errors.len().min(MOST_ADVISED)).filter_map(line).collect();
    lines.dedup();
    lines
}

pub struct Corrections<'a> {
    pub sources: &'a Sources,
    /// The likeliest first.
    pub fixes: &'a [Suggestion],
    /// The first has been written.
    pub applied: bool,
    pub ran_out_of_time: bool,
}

impl Corrections<'_> {
    pub fn text(&self, out: &mut dyn Write) -> io::Result<()> {
        for (fix, number) in self.fixes.iter().zip(1..) {
            let doubt = if fix.is_confident { "" } else { " (a guess)" };
            if fix.reasons.len() <= 2 {
                writeln!(out, "\nFix {number}{doubt}: {}.", printable(&fix.reasons.join("; ")))?;
            } else {
                writeln!(out, "\nFix {number}{doubt}:")?;
                fix.reasons.iter().try_for_each(|reason| writeln!(out, "  * {}", printable(reason)))?;
            }
            write!(out, "{}", printable(&self.sources.short_diff(&fix.edits)))?;
        }
        match self.applied {
            true => writeln!(out, "\nFix 1 has been written, and the model now compiles. `assay test` runs its tests."),
            false => {
                writeln!(out, "\nThe model compiles with each fix. Nothing has been written; --apply writes fix 1.")
            }
        }
    }

    pub fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Json<'a> {
            schema: u32,
            /// None can run.
            tests: [(); 0],
            fixes: Vec<Entry<'a>>,
            search: &'static str,
            applied: bool,
        }
        #[derive(Serialize)]
        struct Entry<'a> {
            edits: Vec<Edit<'a>>,
            size: usize,
            diff: String,
            confident: bool,
            message: String,
        }
        #[derive(Serialize)]
        struct Edit<'a> {
            #[serde(flatten)]
            place: Place<'a>,
            replacement: &'a str,
        }
        let fixes = self.fixes.iter().map(|fix| {
            let edits = fix.edits.iter();
            let edits = edits
                .map(|edit| Edit { place: Place::within(self.sources, edit.span), replacement: &edit.replacement });
            Entry {
                edits: edits.collect(),
                size: fix.edits.len(),
                diff: self.sources.diff(&fix.edits),
                confident: fix.is_confident,
                message: fix.reasons.join("; "),
            }
        });
        let search = match self.fixes {
            [] if self.ran_out_of_time => "out-of-time",
            [] => "exhausted",
            _ => "found",
        };
        let json = Json { schema: SCHEMA, tests: [], fixes: fixes.collect(), search, applied: self.applied };
        write_json(&serde_json::to_string(&json)?, out)
    }
}
