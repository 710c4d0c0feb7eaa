//! The arguments, and the settings that they become.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use globset::{Glob, GlobSet};

use super::{core, debugger, eval, fix, generate, locate, mutants};
use crate::locate::{Formula, Method, Technique};
use crate::logic::Semantics;
use crate::model::Inputs;
use crate::session::Request;
use crate::source::Sources;
use crate::source::limits::MAX_UNROLL;
use crate::suite::Settings;
use crate::syntax;

/// A debugger for Alloy models: runs a model's commands as tests and points at the faulty expression.
///
/// Without a command, opens the debugger on MODEL, or prints what `locate` prints if output is not a terminal.
#[derive(Parser)]
#[command(
    name = "assay",
    version,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true
)]
#[command(
    after_help = "Exit status: 0 every test passes, 1 some test fails, 2 bad usage or a model that does not compile, \
    3 nothing fails but some test has no verdict."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub debugger: debugger::Options,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Run the tests
    Test(ReportOptions),
    /// Rank suspicious nodes
    Locate(locate::Options),
    /// Show a minimal core of each failing test that has no instance
    Core(core::Options),
    /// Search for edits that make every test pass
    Fix(fix::Options),
    /// List mutants, the tests that kill each, and the mutation score
    Mutants(mutants::Options),
    /// Write tests that kill the mutants
    Generate(generate::Options),
    /// Measure the techniques on models with known faults
    Eval(eval::Options),
}

#[derive(Args)]
pub struct ReportOptions {
    #[command(flatten)]
    pub common: Common,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Args)]
pub struct MethodOptions {
    /// How to rank nodes
    #[arg(long, value_enum, default_value_t)]
    technique: Technique,
    /// How to turn counts of failing and passing tests into a score
    #[arg(long, value_enum, default_value_t)]
    formula: Formula,
    /// The share of mutation in the hybrid score, from 0 to 1
    #[arg(long, value_parser = share, default_value_t = Method::default().weight)]
    weight: f64,
}

impl MethodOptions {
    pub fn method(&self) -> Method {
        Method { technique: self.technique, formula: self.formula, weight: self.weight, ..Method::default() }
    }
}

#[derive(Args)]
pub struct Common {
    /// An Alloy model (.als, or Markdown with fenced `alloy` blocks), or - for standard input
    #[arg(required = true)]
    model: Option<PathBuf>,
    /// More tests, read as if appended to the model [default: MODEL.tests.als, if there is one]
    #[arg(long, value_name = "FILE")]
    tests: Vec<PathBuf>,
    /// Only commands with such a name are tests
    #[arg(long, value_name = "GLOB")]
    only: Vec<Glob>,
    /// Blame only paragraphs with such a name, even assertions and tests
    #[arg(long, value_name = "GLOB")]
    suspect: Vec<Glob>,
    /// Never blame paragraphs with such a name
    #[arg(long, value_name = "GLOB")]
    trust: Vec<Glob>,
    /// Wrap integers around, in place of preventing overflow
    #[arg(long)]
    allow_overflow: bool,
    /// Let a predicate or function call itself this many times
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=i64::from(MAX_UNROLL)))]
    unroll: Option<u8>,
    /// The version of the language; 5 also reads Alloy 4
    #[arg(long, value_enum, default_value_t)]
    dialect: Dialect,
    /// Give up on one solver call after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The most threads to use [default: one for each processor]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// `sat` sends even pinned tests to the solver; no result changes
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
}

impl Common {
    pub fn request(&self) -> Request {
        let model = self.model.clone().unwrap_or_default();
        let tests = if self.tests.is_empty() { tests_beside(&model).into_iter().collect() } else { self.tests.clone() };
        let dialect = match self.dialect {
            Dialect::Auto => None,
            Dialect::Five => Some(syntax::Dialect::Five),
            Dialect::Six => Some(syntax::Dialect::Six),
        };
        let settings = Settings {
            only: any_of(&self.only),
            suspect: any_of(&self.suspect),
            trust: any_of(&self.trust),
            semantics: Semantics { allow_overflow: self.allow_overflow, unroll: self.unroll },
            timeout: self.timeout,
            solver_only: self.engine == Engine::Sat,
        };
        Request {
            inputs: Inputs { model, tests, dialect },
            settings,
            work: Default::default(),
            jobs: self.jobs.map_or(0, usize::from),
        }
    }
}

fn tests_beside(model: &Path) -> Option<PathBuf> {
    Some(model.with_extension("tests.als")).filter(|tests| Sources::default().exists(tests))
}

fn any_of(globs: &[Glob]) -> Option<GlobSet> {
    GlobSet::new(globs).ok().filter(|set| !set.is_empty())
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Dialect {
    #[default]
    Auto,
    #[value(name = "5")]
    Five,
    #[value(name = "6")]
    Six,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Engine {
    #[default]
    Auto,
    Sat,
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("give a number from 0 to 1")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("give a number of seconds above 0")
}
