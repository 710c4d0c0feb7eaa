//! `assay health`.

use std::io::{self, Write};

use serde::Serialize;

use super::{Place, Report, quote, tests};
use crate::health::{CAVEAT, Defect};
use crate::hints::scopes_in_words;
use crate::locate::Evidence;
use crate::model::Model;
use crate::source::printable;

pub struct Health {
    pub defects: Vec<Defect>,
    pub gave_up: bool,
}

impl Report for Health {
    fn text(&self, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
        let (suite, model) = (&evidence.suite, &evidence.suite.model);
        for (index, test) in suite.tests.iter().enumerate().filter(|(_, test)| test.pin.is_none()) {
            let scopes = scopes_in_words(suite, index).join("; ");
            writeln!(
                out,
                "{}: scopes of {}: {}",
                tests::place(evidence, index),
                printable(&test.name),
                printable(&scopes)
            )?;
        }
        writeln!(out)?;
        list(model, &self.defects, out)?;
        match (self.gave_up, self.defects.is_empty()) {
            (true, _) => writeln!(out, "{CAVEAT}"),
            (false, true) => writeln!(out, "Every part of the model can matter in these scopes."),
            (false, false) => {
                writeln!(out, "These hold in the scopes of the commands, and perhaps not in larger ones.")
            }
        }
    }

    fn json<'a>(&self, evidence: &'a Evidence) -> impl Serialize + 'a {
        #[derive(Serialize)]
        struct Json<'a> {
            findings: Vec<Entry<'a>>,
            complete: bool,
            scopes: Vec<Vec<String>>,
        }
        let (suite, model) = (&evidence.suite, &*evidence.suite.model);
        let scopes = (0..suite.tests.len()).map(|test| scopes_in_words(suite, test)).collect();
        Json { findings: entries(model, &self.defects), complete: !self.gave_up, scopes }
    }
}

/// A line for each defect, and one for each member of its core.
pub fn list(model: &Model, defects: &[Defect], out: &mut dyn Write) -> io::Result<()> {
    for Defect { kind, span, message, core, .. } in defects {
        writeln!(out, "{}: {kind}: {}", Place::of(model, *span), printable(message))?;
        for span in core.iter().map(|&node| model.ast[node].span) {
            writeln!(out, "    {}: {}", Place::of(model, span), quote(model, span))?;
        }
    }
    Ok(())
}

#[derive(Serialize)]
pub struct Entry<'a> {
    kind: &'static str,
    #[serde(flatten)]
    place: Place<'a>,
    message: String,
    core: Vec<Place<'a>>,
}

pub fn entries<'a>(model: &'a Model, defects: &[Defect]) -> Vec<Entry<'a>> {
    let entry = |defect: &Defect| Entry {
        kind: defect.kind,
        place: Place::of(model, defect.span),
        message: defect.message.clone(),
        core: defect.core.iter().map(|&node| Place::of(model, model.ast[node].span)).collect(),
    };
    defects.iter().map(entry).collect()
}
