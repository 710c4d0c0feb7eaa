//! `assay review`.

use std::io::{self, Write};

use serde::Serialize;

use super::{Finding, Place, Report, tests};
use crate::health::CAVEAT;
use crate::locate::Evidence;
use crate::review::{Findings, Review, Surprise};
use crate::source::printable;

pub struct Reviewed {
    pub findings: Findings,
    pub review: Review,
}

/// The instance of a surprise, a line for each row.
fn rows(surprise: &Surprise) -> Vec<String> {
    surprise.rows.iter().map(|row| row.iter().map(|(text, _)| text.as_str()).collect()).collect()
}

impl Report for Reviewed {
    fn text(&self, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
        let model = &evidence.suite.model;
        evidence.failing().try_for_each(|test| tests::line(evidence, test, out))?;
        for defect in &self.findings.defects {
            writeln!(out, "{}", Finding::of_defect(model, defect))?;
        }
        if self.findings.gave_up {
            writeln!(out, "{CAVEAT}")?;
        }
        for (surprise, number) in self.review.surprises.iter().zip(1..) {
            if number > 1 || !self.findings.defects.is_empty() || evidence.failing().next().is_some() {
                writeln!(out)?;
            }
            writeln!(out, "{}: #{number}: {}.", Place::of(model, surprise.span), printable(&surprise.message()))?;
            writeln!(out, "    {}", printable(&surprise.formula))?;
            rows(surprise).iter().try_for_each(|row| writeln!(out, "      {}", printable(row)))?;
        }
        if !self.review.surprises.is_empty() {
            let more = if self.review.has_more { " --most N lists more." } else { "" };
            writeln!(
                out,
                "\nThe model allows each of these. --forbid N shows the edit against one, and --accept N keeps it as a test.{more}"
            )?;
        }
        self.review.caveats().iter().try_for_each(|caveat| writeln!(out, "{caveat}"))
    }

    fn json<'a>(&self, evidence: &'a Evidence) -> impl Serialize + 'a {
        #[derive(Serialize)]
        struct Json<'a> {
            findings: Vec<Finding<'a>>,
            surprises: Vec<Entry<'a>>,
            /// The name of the command in whose scope the surprises occur.
            #[serde(skip_serializing_if = "Option::is_none")]
            scope_of: Option<&'a str>,
            complete: bool,
        }
        #[derive(Serialize)]
        struct Entry<'a> {
            kind: &'static str,
            #[serde(flatten)]
            place: Place<'a>,
            message: String,
            formula: String,
            instance: Vec<String>,
            forbidding_diff: String,
        }
        let model = &*evidence.suite.model;
        let entry = |surprise: &Surprise| Entry {
            kind: surprise.kind(),
            place: Place::of(model, surprise.span),
            message: surprise.message(),
            formula: surprise.formula.clone(),
            instance: rows(surprise),
            forbidding_diff: model.sources.diff(&[surprise.forbidding_edit(model)]),
        };
        Json {
            findings: self.findings.defects.iter().map(|defect| Finding::of_defect(model, defect)).collect(),
            surprises: self.review.surprises.iter().map(entry).collect(),
            scope_of: self.review.test.map(|test| evidence.suite.tests[test].name.as_str()),
            complete: !self.findings.gave_up && !self.review.gave_up,
        }
    }
}
