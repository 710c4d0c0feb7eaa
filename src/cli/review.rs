//! `assay review`.

use std::io;
use std::num::NonZero;

use super::arguments::ReportOptions;
use super::config::Config;
use super::exit::Exit;
use super::gather::follow;
use super::output::{colours_errors, complain, print, refuse};
use super::report;
use crate::generate::Answers;
use crate::locate::Evidence;
use crate::logic::{Budget, Cancel};
use crate::review::{self, Surprise, USUAL_COUNT};
use crate::session::Request;
use crate::source::{display_name, plural, printable};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    report: ReportOptions,
    /// List at most this many surprises
    #[arg(long, value_name = "N", default_value_t = USUAL_COUNT)]
    most: usize,
    /// Keep surprise N as a test that it is allowed, so that it is not listed again
    #[arg(long, value_name = "N", conflicts_with_all = ["forbid", "format"])]
    accept: Option<NonZero<usize>>,
    /// Show the edit that forbids surprise N, and what else it would take away
    #[arg(long, value_name = "N", conflicts_with = "format")]
    forbid: Option<NonZero<usize>>,
    /// Write that edit to the model
    #[arg(long, requires = "forbid")]
    apply: bool,
    /// Print the examples that `scripts/learn-review` learns from, as JSON Lines
    #[arg(long, hide = true)]
    examples: bool,
}

pub fn run(options: &Options, config: &Config) -> io::Result<Exit> {
    let request = Request { default_command: true, ..options.report.common.request(config) };
    let Ok(evidence) = follow(&request) else { return Ok(Exit::Unusable) };
    let budget = evidence.suite.settings.budget(&Cancel::default());
    if options.examples {
        return print_examples(&evidence, &budget);
    }
    let Some(number) = options.accept.or(options.forbid).map(NonZero::get) else {
        let findings = review::findings(&evidence, &budget).unwrap_or_default();
        let review = review::review(&evidence.suite, options.most, &budget).unwrap_or_default();
        let report = report::Reviewed { findings, review };
        return print(Exit::of(&evidence), |out| report::write(&report, &evidence, options.report.format, out));
    };
    let surprises = review::review(&evidence.suite, number, &budget).unwrap_or_default().surprises;
    match surprises.get(number - 1) {
        None => {
            refuse(&format!("there is no surprise {number}: the model has {}", plural(surprises.len(), "surprise")))
        }
        Some(surprise) if options.accept.is_some() => accept(&request, &evidence, surprise),
        Some(surprise) => forbid(&evidence, surprise, options.apply, &budget),
    }
}

fn accept(request: &Request, evidence: &Evidence, surprise: &Surprise) -> io::Result<Exit> {
    let model = &evidence.suite.model;
    if !model.sources[model.files[0].id].on_disk() && request.inputs.tests.is_empty() {
        return refuse("the model is not a file, so name a file for the test with --tests");
    }
    let path = request.inputs.tests.last().cloned().unwrap_or_else(|| request.inputs.tests_beside());
    let mut answers = Answers::default();
    answers.add(&surprise.script, true);
    if let Err(refusal) = answers.save(model, &path) {
        return Ok(complain(&refusal.render(&model.sources, colours_errors())));
    }
    let message = printable(&surprise.message()).into_owned();
    print(Exit::of(evidence), |out| {
        writeln!(out, "{message}.\nA test that this is allowed is now in {}.", display_name(&path))
    })
}

fn forbid(evidence: &Evidence, surprise: &Surprise, apply: bool, budget: &Budget) -> io::Result<Exit> {
    let sources = &evidence.suite.model.sources;
    let Ok(Some(prohibition)) = review::forbid(evidence, surprise, budget) else {
        return refuse("the fact that would forbid it does not compile where it would stand");
    };
    if apply && let Err(refusal) = sources.save(&prohibition.edits) {
        return Ok(complain(&refusal.render(sources, colours_errors())));
    }
    print(Exit::of(evidence), |out| {
        writeln!(out, "{}. This forbids it:", printable(&surprise.message()))?;
        write!(out, "{}", printable(&sources.short_diff(&prohibition.edits)))?;
        prohibition.consequences().iter().try_for_each(|sentence| writeln!(out, "{}", printable(sentence)))?;
        writeln!(out, "{}", if apply { "It has been written." } else { "Nothing has been written; --apply writes it." })
    })
}

fn print_examples(evidence: &Evidence, budget: &Budget) -> io::Result<Exit> {
    let omissions = review::omissions(&evidence.suite, budget).unwrap_or_default();
    print(Exit::Passed, |out| {
        for omission in omissions {
            writeln!(out, "{}", serde_json::to_string(&omission)?)?;
        }
        Ok(())
    })
}
