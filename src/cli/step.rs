//! `assay step`.

use std::io;
use std::sync::Arc;

use super::arguments::{Format, ReportOptions};
use super::config::Config;
use super::exit::Exit;
use super::output::{colours_errors, complain, print, refuse};
use super::report::Steps;
use crate::generate::{Answers, Script, with_default_command};
use crate::inspect::NamedInstance;
use crate::logic::{Budget, Cancel, Stop};
use crate::model::Model;
use crate::source::Sources;
use crate::step::{Goal, Position, Rules, Walk};
use crate::suite::{Results, Suite};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    report: ReportOptions,
    /// Take this call, such as 'light[Lamp0]'; add #2 for its second outcome
    #[arg(long, value_name = "CALL")]
    take: Vec<String>,
    /// Then go the shortest way to where this action is enabled, or this formula holds
    #[arg(long, value_name = "GOAL", allow_hyphen_values = true)]
    reach: Option<String>,
    /// Start in a first state in which this formula holds
    #[arg(long = "where", value_name = "FORMULA", conflicts_with = "from", allow_hyphen_values = true)]
    condition: Option<String>,
    /// Start from this state of the story of the first failing test, or else of the first with an instance
    #[arg(long, value_name = "N")]
    from: Option<usize>,
    /// Print the value of an expression in the last state
    #[arg(long, value_name = "EXPRESSION", allow_hyphen_values = true)]
    watch: Vec<String>,
    /// Print the walk as a test, in place of the report
    #[arg(long, value_enum, conflicts_with_all = ["format", "watch"])]
    as_test: Option<Judgement>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Judgement {
    /// The walk must be possible
    Allowed,
    /// Its last step must not be
    Forbidden,
}

pub fn run(options: &Options, config: &Config) -> io::Result<Exit> {
    let request = options.report.common.request(config);
    let compiled = Model::compile(Sources::default(), &request.inputs)
        .and_then(|model| if model.commands.is_empty() { with_default_command(&model) } else { Ok(model) });
    let suite = match compiled {
        Ok(model) => Arc::new(Suite::new(model.into(), request.settings)),
        Err(rejection) => return Ok(complain(&rejection.render(colours_errors()))),
    };
    let budget = suite.settings.budget(&Cancel::default());
    let (walk, refusal) = match walk(&suite, options, &budget) {
        Ok(walked) => walked,
        Err(stop) => return refuse(&format!("cannot step: {stop}")),
    };
    let exit = if refusal.is_some() { Exit::Failed } else { Exit::Passed };
    if let Some(judgement) = options.as_test.filter(|_| refusal.is_none()) {
        return match tests(&walk, judgement, &budget) {
            Ok(text) => print(exit, |out| out.write_all(text.as_bytes())),
            Err(stop) => refuse(&format!("cannot write a test: {stop}")),
        };
    }
    let report = match Position::new(walk, &options.watch, &budget) {
        Ok(position) => Steps { position, refusal },
        Err(stop) => return refuse(&format!("cannot step: {stop}")),
    };
    print(exit, |out| if options.report.format == Format::Json { report.json(out) } else { report.text(out) })
}

/// As far as it goes, and why it goes no further if that is short of what was asked.
fn walk(suite: &Arc<Suite>, options: &Options, budget: &Budget) -> Result<(Walk, Option<String>), Stop> {
    let mut walk = match options.from {
        Some(moment) => from_story(suite, moment, budget)?,
        None => {
            let rules = Arc::new(Rules::new(suite, None)?);
            Walk::start(rules, &[], options.condition.as_deref(), budget)?.ok_or_else(|| {
                let such = if options.condition.is_some() { " such" } else { "" };
                Stop::error(format!("the model has no{such} first state in this scope"))
            })?
        }
    };
    for call in &options.take {
        match walk.take_written(call, &budget.start())? {
            Ok(longer) => walk = longer,
            Err(refusal) => return Ok((walk, Some(refusal.message))),
        }
    }
    let Some(goal) = &options.reach else { return Ok((walk, None)) };
    Ok(match walk.route(&Goal::of(&walk, goal), budget)? {
        Ok(longer) => (longer, None),
        Err(refusal) => (walk, Some(refusal)),
    })
}

fn from_story(suite: &Arc<Suite>, moment: usize, budget: &Budget) -> Result<Walk, Stop> {
    let results = Results::of(suite.clone(), budget).map_err(|_| Stop::Cancelled)?;
    let test = results.failing().chain(0..suite.tests.len()).find(|&test| results.instance(test).is_some());
    let story = test.map_or(Ok(None), |test| NamedInstance::shown(&results, test, budget))?;
    let story = story.ok_or_else(|| Stop::error("no test has an instance to start from"))?;
    let last = story.projection.moments.len() - 1;
    if moment > last {
        return Err(Stop::error(format!("the story of `{}` ends with state {last}", suite.tests[story.test].name)));
    }
    Walk::from_story(Rules::new(suite, Some(story.test))?.into(), &story, moment, &budget.start())
}

fn tests(walk: &Walk, judgement: Judgement, budget: &Budget) -> Result<String, Stop> {
    let mut answers = Answers::default();
    for (script, is_allowed) in Script::of_walk(&walk.record(&budget.start())?, judgement == Judgement::Allowed)? {
        answers.add(&script, is_allowed);
    }
    Ok(answers.text(walk.rules.model()))
}
