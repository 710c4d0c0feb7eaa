//! `assay test`, and what every report says about the tests.

use std::io::{self, Write};

use serde::Serialize;

use super::{Place, Report};
use crate::locate::Evidence;
use crate::source::{plural, printable};
use crate::suite::Verdict;
use crate::syntax::Dialect;

pub struct Tests;

impl Report for Tests {
    fn text(&self, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
        (0..evidence.outcomes.len()).try_for_each(|test| line(evidence, test, out))
    }

    fn json<'a>(&self, _: &'a Evidence) -> impl Serialize + 'a {}
}

pub fn place(evidence: &Evidence, test: usize) -> Place<'_> {
    let model = &evidence.suite.model;
    Place::of(model, model.ast[evidence.suite.command(test).node].span)
}

pub fn line(evidence: &Evidence, index: usize, out: &mut dyn Write) -> io::Result<()> {
    let (test, Some(verdict)) = (&evidence.suite.tests[index], evidence.verdict(index)) else { return Ok(()) };
    let mark = match test.passes(verdict) {
        Some(true) => "pass",
        Some(false) => "FAIL",
        None => verdict.name(),
    };
    writeln!(
        out,
        "{}: {mark}: {} {}: {}",
        place(evidence, index),
        test.kind(),
        printable(&evidence.suite.label(index)),
        test.describe(verdict)
    )
}

pub fn summary(evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
    let (model, total) = (&evidence.suite.model, evidence.outcomes.len());
    let file = model.files[0];
    let name = printable(model.sources[file.id].name());
    let counts = evidence.count(0..total);
    let undecided = total - (counts.failing + counts.passing) as usize;
    if model.paragraphs().next().is_none() {
        writeln!(out, "{name} is empty: it has no signature and no command.")?;
    } else if model.commands.is_empty() {
        writeln!(
            out,
            "{name} has no `run` or `check` command, so there is nothing to test. Add one, or pass --tests FILE."
        )?;
    } else if total == 0 {
        writeln!(out, "--only matches none of the {} of {name}.", plural(model.commands.len(), "command"))?;
    } else if counts.passing as usize == total {
        writeln!(
            out,
            "{}",
            if total == 1 { "The only test passes.".to_owned() } else { format!("All {total} tests pass.") }
        )?;
    } else {
        let rest = if undecided > 0 { format!(", {undecided} without a verdict") } else { String::new() };
        writeln!(out, "{}: {} failing, {} passing{rest}.", plural(total, "test"), counts.failing, counts.passing)?;
    }
    if model.dialect() == Dialect::Five {
        writeln!(out, "Read as Alloy 5.")?;
    }
    Ok(())
}

pub fn json(evidence: &Evidence) -> Vec<impl Serialize> {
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
    }
    let tests = evidence.finished().map(|(index, test, outcome)| Json {
        name: &test.name,
        kind: test.kind(),
        expected: Verdict::of(test.expects_instance).name(),
        verdict: outcome.verdict.name(),
        passed: test.passes(outcome.verdict) == Some(true),
        place: place(evidence, index),
        reason: outcome.reason.as_ref().map(|reason| reason.message.as_str()),
    });
    tests.collect::<Vec<_>>()
}
