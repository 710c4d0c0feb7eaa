//! `assay eval`.

mod choices;
mod manifest;
mod results;
mod slips;
mod table;

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use globset::{Glob, GlobSet};

use super::config::seconds;
use super::exit::Exit;
use super::generate::explain;
use super::output::{complain, print, tell};
use super::progress::counter;
use crate::experiments::evaluation::{Experiment, Plan, Shard, evaluate};
use crate::locate::Technique;
use crate::logic::Cancel;
use crate::source::printable;
use crate::suite::Settings;
use results::Results;

#[derive(clap::Args)]
pub struct Options {
    /// JSON Lines that name models, their tests and their known faults
    #[arg(required_unless_present_any = ["merge", "slips"])]
    manifest: Option<PathBuf>,
    /// Make this many killed second-order mutants of each model, which must be correct, and evaluate those
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    second_order: Option<u32>,
    /// Decides which second-order mutants are drawn
    #[arg(long, value_name = "S", default_value_t = 1, requires = "second_order")]
    seed: u64,
    /// Count the questions that bring a fault into the top five, starting from no tests, with the correct model answering
    #[arg(long, conflicts_with = "second_order")]
    questions: bool,
    /// Evaluate only these techniques [default: all, or the debugger's for --questions and `lines`]
    #[arg(long, value_enum)]
    technique: Vec<Technique>,
    /// Only commands with such a name are tests [default: test*, or all for a manifest with `lines`]
    #[arg(long, value_name = "GLOB")]
    only: Vec<Glob>,
    /// Do only the Kth of N equal shares of the work
    #[arg(long, value_name = "K/N", value_parser = shard, default_value = "1/1")]
    shard: Shard,
    /// Combine the JSON reports of shards, in place of running anything
    #[arg(long, value_name = "REPORT", num_args = 1..)]
    #[arg(conflicts_with_all = ["manifest", "second_order", "questions", "technique", "shard", "only"])]
    merge: Vec<PathBuf>,
    /// Count which edits people need, from JSON Lines of wrong and right formulas, in place of running anything
    #[arg(long, value_name = "FILE", conflicts_with_all = ["manifest", "merge"])]
    slips: Option<PathBuf>,
    /// Print each model's candidates with their features as JSON Lines, for fitting their weights
    #[arg(long, requires = "manifest", conflicts_with_all = ["second_order", "questions", "technique", "shard"])]
    candidates: bool,
    /// Give up on one solver call after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The most threads to use [default: one for each processor]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Csv,
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let parsed = text.split_once('/').and_then(|(k, n)| Some(Shard { number: k.parse().ok()?, of: n.parse().ok()? }));
    parsed.filter(|shard| (1..=shard.of).contains(&shard.number)).ok_or("give K/N with K from 1 to N, as in 2/8")
}

pub fn run(options: &Options) -> io::Result<Exit> {
    if let Some(path) = &options.slips {
        return slips::table(path).map_or_else(
            |message| Ok(complain(&message)),
            |table| print(Exit::Passed, |out| out.write_all(table.as_bytes())),
        );
    }
    if let Some(path) = options.manifest.as_ref().filter(|_| options.candidates) {
        let only = GlobSet::new(&options.only).ok().filter(|only| !only.is_empty());
        let settings = Settings { only, timeout: options.timeout, ..Settings::default() };
        return choices::run(path, &settings, options.jobs.map_or(0, usize::from));
    }
    let results = match &options.manifest {
        Some(manifest) => measure(manifest, options),
        None => Results::merge(&options.merge),
    };
    let results = match results {
        Ok(results) => results,
        Err(message) => return Ok(complain(&message)),
    };
    let mut out = Vec::new();
    match options.format {
        Format::Text => table::text(&results, &mut out)?,
        Format::Json => table::json(&results, &mut out)?,
        Format::Csv => table::csv(&results, &mut out)?,
    }
    let mut exit = print(Exit::Passed, |stdout| stdout.write_all(&out))?;

    for tally in &results.models {
        let of = |count: u64| format!("warning: {}: in {count} of {} cases", printable(&tally.model), tally.cases);
        if tally.without_failures > 0 {
            tell(&format!("{} no test fails, so the ranking is empty", of(tally.without_failures)));
        }
        if tally.incomplete > 0 {
            tell(&format!("{} a test has no verdict or no core", of(tally.incomplete)));
            exit = Exit::Undecided;
        }
    }
    Ok(exit)
}

/// The error is ready to be shown.
fn measure(path: &Path, options: &Options) -> Result<Results, String> {
    let (experiment, usual) = match options.second_order {
        Some(count) => (Experiment::SecondOrder { count: count as usize, seed: options.seed }, &Technique::ALL[..]),
        None if options.questions => (Experiment::Questions, &[Technique::default()][..]),
        None if manifest::has_lines(path) => (Experiment::Lines, &[Technique::default()][..]),
        None => (Experiment::Faults, &Technique::ALL[..]),
    };
    let chosen = if options.technique.is_empty() { usual } else { &options.technique };
    let techniques: Vec<Technique> = Technique::ALL.into_iter().filter(|one| chosen.contains(one)).collect();
    if options.questions && techniques.len() > 1 {
        return Err("error: --questions follows one ranking, so give --technique once".to_owned());
    }
    let by_lines = matches!(experiment, Experiment::Lines);
    if by_lines && techniques.len() > 1 {
        return Err("error: a manifest with `lines` measures one ranking, so give --technique once".to_owned());
    }
    let usual_tests = Glob::new(if by_lines { "*" } else { "test*" });
    let only = if options.only.is_empty() { Vec::from_iter(usual_tests) } else { options.only.clone() };
    let settings = Settings { only: GlobSet::new(&only).ok(), timeout: options.timeout, ..Settings::default() };
    let plan =
        Plan { experiment, techniques, settings, shard: options.shard, jobs: options.jobs.map_or(0, usize::from) };
    let entries = manifest::read(path, experiment)?;
    let tallies = evaluate(&entries, &plan, &Cancel::default(), &counter("cases")).map_err(|(index, failure)| {
        let (name, why) = (printable(&entries[index].name), explain(&failure, &entries[index].model));
        format!("error: cannot evaluate {name}\n{why}")
    })?;
    Ok(Results::new(&plan, only.iter().map(Glob::to_string).collect(), tallies))
}

fn read(path: &Path) -> Result<String, String> {
    let name = path.display().to_string();
    std::fs::read_to_string(path).map_err(|error| format!("error: cannot read {}: {error}", printable(&name)))
}
