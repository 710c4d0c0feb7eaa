//! `assay fix`.

use std::io;
use std::time::Duration;

use super::arguments::{self, BudgetOption, Common};
use super::config::Config;
use super::exit::Exit;
use super::gather::follow;
use super::output::{colours_errors, complain, print, refuse, tell};
use super::since::SinceOption;
use super::{progress, report};
use crate::generate::Question;
use crate::locate::Evidence;
use crate::repair::{Limits, Outcome};
use crate::session::Request;
use crate::session::fixing::fix_with_questions;
use crate::source::printable;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    common: Common,
    /// How to print the report; `diff` prints only the first fix, as a patch
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    budget: BudgetOption,
    #[command(flatten)]
    since: SinceOption,
    /// Write the first fix to the model's files
    #[arg(long)]
    apply: bool,
    /// While rival fixes remain, ask whether an instance should be possible, and keep each answer as a test
    #[arg(long)]
    ask: bool,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Diff,
}

pub fn run(options: &Options, config: &Config) -> io::Result<Exit> {
    let mut request = options.common.request(config);
    request.earlier = match options.since.earlier(&request.inputs) {
        Ok(earlier) => earlier,
        Err(reason) => return refuse(&reason),
    };
    let allowed = options.budget.budget(config);
    let evidence = match follow(&request) {
        Ok(evidence) => evidence,
        Err(errors) => return super::typos::run(&errors, &request.settings, allowed, options.format, options.apply),
    };
    let outcome = search(evidence, &mut request, allowed, options.ask);
    let evidence = outcome.evidence.clone();
    let model = &evidence.suite.model;
    let ending = outcome.ending;
    let chosen = outcome.applicable().filter(|_| options.apply).map(|index| (index, &outcome.fixes[index]));
    let saved = chosen.map(|(_, fix)| model.sources.save(&fix.edits));
    match (&saved, chosen) {
        (Some(Err(refusal)), _) => tell(&refusal.render(&model.sources, colours_errors())),
        (_, Some((_, fix))) if !fix.is_confident => {
            tell("warning: the evidence does not single this fix out; read it before you keep it")
        }
        _ => {}
    }
    // Only now, since a fix is not written once a test file has changed.
    offer_to_save_answers(&mut request, &evidence);
    let applied = chosen.filter(|_| matches!(saved, Some(Ok(())))).map(|(index, _)| index);
    let fixes = report::Fixes { outcome, applied };
    let exit = match saved {
        Some(Ok(())) => Exit::Passed,
        Some(Err(_)) => Exit::Unusable,
        None => Exit::of(&evidence),
    };
    let format = match options.format {
        Format::Text => arguments::Format::Text,
        Format::Json => arguments::Format::Json,
        Format::Diff => {
            tell(ending.describe());
            return match model
                .sources
                .patch(fixes.outcome.applicable().map_or(&[], |index| &fixes.outcome.fixes[index].edits))
            {
                Ok((patch, warnings)) => {
                    warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
                    print(exit, |out| out.write_all(&patch))
                }
                Err(refusal) => Ok(complain(&refusal.render(&model.sources, colours_errors()))),
            };
        }
    };
    print(exit, |out| report::write(&fixes, &evidence, format, out))
}

/// With `--ask`, it searches again after each answer.
fn search(evidence: Evidence, request: &mut Request, time: Duration, asks: bool) -> Outcome {
    let limits = Limits { time, jobs: request.jobs };
    let spinner = progress::spinner("searching for fixes");
    let mut ask = |question: &Question| {
        let put = || yes_or_no(&format!("\n{}", report::question_text(question)));
        match &spinner {
            _ if !asks => None,
            Some(spinner) => spinner.suspend(put),
            None => put(),
        }
    };
    fix_with_questions(request, evidence, limits, &mut ask)
}

fn offer_to_save_answers(request: &mut Request, evidence: &Evidence) {
    let path = request.inputs.tests.last().cloned().unwrap_or_else(|| request.inputs.tests_beside());
    if request.answers.count() > 0
        && yes_or_no(&printable(&format!("Add the answers to {} as tests?", path.display()))) == Some(true)
        && let Err(refusal) = request.answers.save(&evidence.suite.model, &path)
    {
        tell(&refusal.render(&evidence.suite.model.sources, colours_errors()));
    }
}

/// `None` for any other answer, and at the end of the input.
fn yes_or_no(question: &str) -> Option<bool> {
    tell(&format!("{}\n[y]es, [n]o, or Enter to stop:", question.trim_end()));
    match io::stdin().lines().next()?.ok()?.trim().to_lowercase().as_str() {
        "y" | "yes" => Some(true),
        "n" | "no" => Some(false),
        _ => None,
    }
}
