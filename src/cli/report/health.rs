//! `assay health`.

use std::io::{self, Write};

use serde::Serialize;

use super::{Finding, Report, tests};
use crate::health::{CAVEAT, Defect};
use crate::hints::scopes_in_words;
use crate::locate::Evidence;
use crate::source::printable;

pub struct Health {
    pub defects: Vec<Defect>,
    pub gave_up: bool,
}

impl Report for Health {
    fn text(&self, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
        let suite = &evidence.suite;
        let model = &suite.model;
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
        self.defects.iter().try_for_each(|defect| writeln!(out, "{}", Finding::of_defect(model, defect)))?;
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
            findings: Vec<Finding<'a>>,
            complete: bool,
            scopes: Vec<Vec<String>>,
        }
        let suite = &evidence.suite;
        let model = &suite.model;
        let scopes = (0..suite.tests.len()).map(|test| scopes_in_words(suite, test)).collect();
        let findings = self.defects.iter().map(|defect| Finding::of_defect(model, defect)).collect();
        Json { findings, complete: !self.gave_up, scopes }
    }
}
