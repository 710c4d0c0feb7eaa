//! The options that several verbs share, and the settings that they become.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use globset::{Glob, GlobSet};

use super::config::{Config, seconds, share};
use crate::generate::Size;
use crate::locate::{Formula, Method, Technique};
use crate::logic::Semantics;
use crate::model::Inputs;
use crate::repair::DEFAULT_BUDGET;
use crate::session::Request;
use crate::source::limits::{MAX_STEPS, MAX_UNROLL};
use crate::suite::Settings;
use crate::syntax;

/// Headings of the help, which keep a verb's own options apart from those that many share.
const TESTING: &str = "How to read and test the model";
const RANKING: &str = "What to blame";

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
    /// How to rank nodes [default: fx]
    #[arg(long, help_heading = RANKING, value_enum)]
    technique: Option<Technique>,
    /// How to turn counts of failing and passing tests into a score [default: ochiai]
    #[arg(long, help_heading = RANKING, value_enum)]
    formula: Option<Formula>,
    /// The share of mutation in the hybrid score, from 0 to 1 [default: 0.5]
    #[arg(long, help_heading = RANKING, value_parser = share)]
    weight: Option<f64>,
}

impl MethodOptions {
    pub fn method(&self, config: &Config) -> Method {
        let usual = Method::default();
        Method {
            technique: self.technique.or(config.technique).unwrap_or(usual.technique),
            formula: self.formula.or(config.formula).unwrap_or(usual.formula),
            weight: self.weight.or(config.weight).unwrap_or(usual.weight),
            ..usual
        }
    }
}

#[derive(Args)]
pub struct BudgetOption {
    /// The time for a whole search for fixes [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    budget: Option<Duration>,
}

impl BudgetOption {
    pub fn budget(&self, config: &Config) -> Duration {
        self.budget.or(config.budget).unwrap_or(DEFAULT_BUDGET)
    }
}

#[derive(Args)]
pub struct Common {
    /// An Alloy model (.als, or Markdown with fenced `alloy` blocks), or - for standard input
    #[arg(required = true)]
    model: Option<PathBuf>,
    #[command(flatten)]
    suite: SuiteOptions,
}

impl Common {
    pub fn request(&self, config: &Config) -> Request {
        self.suite.request(self.model.as_deref().unwrap_or(Path::new("")), config)
    }
}

#[derive(Args)]
pub struct SuiteOptions {
    /// More tests, read as if appended to the model [default: MODEL.tests.als, if there is one]
    #[arg(long, help_heading = TESTING, value_name = "FILE")]
    pub tests: Vec<PathBuf>,
    /// Only commands with such a name are tests
    #[arg(long, help_heading = TESTING, value_name = "GLOB")]
    only: Vec<Glob>,
    /// Blame only paragraphs with such a name, even assertions and tests
    #[arg(long, help_heading = RANKING, value_name = "GLOB")]
    suspect: Vec<Glob>,
    /// Never blame paragraphs with such a name
    #[arg(long, help_heading = RANKING, value_name = "GLOB")]
    trust: Vec<Glob>,
    /// Wrap integers around, in place of preventing overflow
    #[arg(long, help_heading = TESTING)]
    allow_overflow: bool,
    /// Decide each check for any number of steps, as if it said `1.. steps`
    #[arg(long, help_heading = TESTING)]
    unbounded: bool,
    /// Let a predicate or function call itself this many times
    #[arg(long, help_heading = TESTING, value_name = "N", value_parser = clap::value_parser!(u8).range(..=i64::from(MAX_UNROLL)))]
    unroll: Option<u8>,
    #[command(flatten)]
    dialect: DialectOption,
    /// Give up on one solver call after this long
    #[arg(long, help_heading = TESTING, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The most threads to use [default: one for each processor]
    #[arg(long, help_heading = TESTING, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// `sat` sends even pinned tests to the solver; no result changes
    #[arg(long, help_heading = TESTING, value_enum, default_value_t)]
    engine: Engine,
}

impl SuiteOptions {
    pub fn request(&self, model: &Path, config: &Config) -> Request {
        let dialect = self.dialect.chosen();
        let settings = Settings {
            only: any_of(&self.only),
            suspect: any_of(&self.suspect),
            trust: any_of(&self.trust),
            semantics: Semantics { allow_overflow: self.allow_overflow, unroll: self.unroll, ..Semantics::default() },
            timeout: self.timeout.or(config.timeout),
            solver_only: self.engine == Engine::Sat,
            unbounded: self.unbounded,
        };
        Request {
            inputs: Inputs { model: model.to_owned(), tests: self.tests.clone(), dialect }.with_usual_tests(),
            settings,
            jobs: self.jobs.or(config.jobs.map(NonZero::get)).map_or(0, usize::from),
            ..Request::default()
        }
    }
}

#[derive(Args)]
pub struct DialectOption {
    /// The version of the language; 5 also reads Alloy 4
    #[arg(long, help_heading = TESTING, value_enum, default_value_t)]
    dialect: Dialect,
}

impl DialectOption {
    /// `None` tells the dialects apart by the text.
    pub fn chosen(&self) -> Option<syntax::Dialect> {
        match self.dialect {
            Dialect::Auto => None,
            Dialect::Five => Some(syntax::Dialect::Five),
            Dialect::Six => Some(syntax::Dialect::Six),
        }
    }
}

#[derive(Args)]
pub struct SizeOptions {
    /// Look for instances that kill mutants within this scope
    #[arg(long, value_name = "N", default_value_t = Size::default().scope, value_parser = clap::value_parser!(u32).range(1..))]
    scope: u32,
    /// The most states of such an instance, in a model with `var`
    #[arg(long, value_name = "N", default_value_t = Size::default().steps, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_STEPS)))]
    steps: u32,
}

impl SizeOptions {
    pub fn size(&self) -> Size {
        Size { scope: self.scope, steps: self.steps }
    }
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
