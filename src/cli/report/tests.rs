//! `assay test`, and what every report says about the tests.

use std::io::{self, Write};

use serde::Serialize;

use super::{Finding, Place, Report};
use crate::hollow::Hollows;
use crate::locate::Evidence;
use crate::source::{plural, printable};
use crate::suite::Verdict;
use crate::syntax::Dialect;

pub struct Tests<'a>(pub &'a Hollows);

impl Report for Tests<'_> {
    fn text(&self, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
        for test in 0..evidence.outcomes.len() {
            if self.0.of_test(test).is_some() {
                marked_line(evidence, test, "FAIL", "passes, but is hollow", out)?;
            } else {
                line(evidence, test, out)?;
            }
        }
        for hollow in &self.0.found {
            writeln!(out, "{}", Finding::of_hollow(&evidence.suite.model, hollow))?;
        }
        if !self.0.undecided.is_empty() {
            writeln!(
                out,
                "{} may be hollow: the solver could not tell.",
                printable(&evidence.name(&self.0.undecided))
            )?;
        }
        Ok(())
    }

    fn json<'a>(&self, _: &'a Evidence) -> impl Serialize + 'a {}

    fn hollows(&self) -> &Hollows {
        self.0
    }
}

pub fn place(evidence: &Evidence, test: usize) -> Place<'_> {
    let model = &evidence.suite.model;
    Place::of(model, model.ast[evidence.suite.command(test).node].span)
}

pub fn line(evidence: &Evidence, index: usize, out: &mut dyn Write) -> io::Result<()> {
    let test = &evidence.suite.tests[index];
    let Some(verdict) = evidence.verdict(index) else { return Ok(()) };
    let mark = match test.passes(verdict) {
        Some(true) => "pass",
        Some(false) => "FAIL",
        None => verdict.name(),
    };
    marked_line(evidence, index, mark, &test.describe(verdict), out)
}

fn marked_line(evidence: &Evidence, index: usize, mark: &str, result: &str, out: &mut dyn Write) -> io::Result<()> {
    let kind = evidence.suite.tests[index].kind();
    writeln!(out, "{}: {mark}: {kind} {}: {result}", place(evidence, index), printable(&evidence.suite.label(index)))
}

pub fn summary(evidence: &Evidence, hollows: &Hollows, out: &mut dyn Write) -> io::Result<()> {
    let model = &evidence.suite.model;
    let name = printable(model.sources[model.files[0].id].name());
    let total = evidence.outcomes.len();
    let failing = evidence.failing().count();
    let hollow: usize = hollows.found.iter().map(|hollow| hollow.tests.len()).sum();
    let passing = evidence.passing().count() - hollow;
    let undecided = total - failing - hollow - passing;
    if model.paragraphs().next().is_none() {
        writeln!(out, "{name} is empty: it has no signature and no command.")?;
    } else if model.commands.is_empty() {
        writeln!(
            out,
            "{name} has no `run` or `check` command, so there is nothing to test. Add one, or pass --tests FILE."
        )?;
    } else if total == 0 {
        writeln!(out, "--only matches none of the {} of {name}.", plural(model.commands.len(), "command"))?;
    } else if passing == total {
        writeln!(
            out,
            "{}",
            if total == 1 { "The only test passes.".to_owned() } else { format!("All {total} tests pass.") }
        )?;
    } else {
        let rest = if undecided > 0 { format!(", {undecided} without a verdict") } else { String::new() };
        let hollow = if hollow > 0 { format!(", {hollow} hollow") } else { String::new() };
        writeln!(out, "{}: {failing} failing{hollow}, {passing} passing{rest}.", plural(total, "test"))?;
    }
    if model.dialect() == Dialect::Five {
        writeln!(out, "Read as Alloy 5.")?;
    }
    Ok(())
}

pub fn hollow_model<'a>(evidence: &'a Evidence, hollows: &Hollows) -> Option<Finding<'a>> {
    hollows.of_model().map(|hollow| Finding::of_hollow(&evidence.suite.model, hollow))
}

pub fn json<'a>(evidence: &'a Evidence, hollows: &Hollows) -> Vec<impl Serialize + use<'a>> {
    #[derive(Serialize)]
    struct Json<'a> {
        name: &'a str,
        kind: &'a str,
        expected: &'a str,
        verdict: &'a str,
        passed: bool,
        #[serde(flatten)]
        place: Place<'a>,
        #[serde(skip_serializing_if = "Option::is_none")]
        reason: Option<&'a str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        hollow: Option<Finding<'a>>,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        may_be_hollow: bool,
    }
    let tests = evidence.finished().map(|(index, test, outcome)| Json {
        name: &test.name,
        kind: test.kind(),
        expected: Verdict::of(test.expects_instance).name(),
        verdict: outcome.verdict.name(),
        passed: test.passes(outcome.verdict) == Some(true) && hollows.of_test(index).is_none(),
        place: place(evidence, index),
        reason: outcome.reason.as_ref().map(|reason| reason.message.as_str()),
        hollow: hollows.of_test(index).map(|hollow| Finding::of_hollow(&evidence.suite.model, hollow)),
        may_be_hollow: hollows.undecided.contains(&index),
    });
    tests.collect::<Vec<_>>()
}
