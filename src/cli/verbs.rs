//! The list of verbs, and which runs. No verb knows of this file.

use std::io;
use std::path::PathBuf;

use clap::{CommandFactory, Parser, Subcommand};

use super::config::Config;
use super::exit::Exit;
use super::output::refuse;
use super::{
    core, debugger, demo, eval, explain, fix, generate, health, instance, locate, log, lsp, manual, mutants, read,
    review, step, test,
};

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
    /// Add to this file what is done and how long it takes
    #[arg(long, value_name = "FILE", global = true, display_order = 900)]
    pub log: Option<PathBuf>,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Run the tests
    Test(test::Options),
    /// Rank suspicious nodes
    Locate(locate::Options),
    /// Tell what happens in each failing test's counterexample, or what forbids its instance
    Explain(explain::Options),
    /// Take actions of the model's state machine, and list what can happen next and why the rest cannot
    Step(step::Options),
    /// List the parts of the model that can never matter, and each command's scopes
    Health(health::Options),
    /// List what the model allows that its author may not expect
    Review(review::Options),
    /// Print the model as Alloy reads it, with everything implicit spelled out
    Read(read::Options),
    /// Show a minimal core of each failing test that has no instance
    Core(core::Options),
    /// Show or export the instance or counterexample that a test finds
    Instance(instance::Options),
    /// Search for edits that make every test pass
    Fix(fix::Options),
    /// List mutants, the tests that kill each, and the mutation score
    Mutants(mutants::Options),
    /// Write tests that kill the mutants
    Generate(generate::Options),
    /// Serve an editor, as a language server on standard input and output
    Lsp(lsp::Options),
    /// Measure the techniques on models with known faults
    Eval(eval::Options),
    /// Open the debugger on a built-in model with a fault
    Demo(demo::Options),
    /// Print a script that completes arguments in a shell
    Completions(manual::CompletionOptions),
    /// Print a manual page
    Man(manual::PageOptions),
}

pub fn dispatch(arguments: &Arguments, config: &Config) -> io::Result<Exit> {
    if let Some(Err(reason)) = arguments.log.as_deref().map(log::start) {
        return refuse(&reason);
    }
    let _span = tracing::info_span!("assay").entered();
    match &arguments.command {
        None => debugger::run(&arguments.debugger, config),
        Some(Command::Test(options)) => test::run(options, config),
        Some(Command::Locate(options)) => locate::run(options, config),
        Some(Command::Explain(options)) => explain::run(options, config),
        Some(Command::Step(options)) => step::run(options, config),
        Some(Command::Health(options)) => health::run(options, config),
        Some(Command::Review(options)) => review::run(options, config),
        Some(Command::Read(options)) => read::run(options),
        Some(Command::Core(options)) => core::run(options, config),
        Some(Command::Instance(options)) => instance::run(options, config),
        Some(Command::Fix(options)) => fix::run(options, config),
        Some(Command::Mutants(options)) => mutants::run(options, config),
        Some(Command::Generate(options)) => generate::run(options, config),
        Some(Command::Lsp(options)) => lsp::run(options, config),
        Some(Command::Eval(options)) => eval::run(options),
        Some(Command::Demo(options)) => demo::run(options, config),
        Some(Command::Completions(options)) => manual::completions(options, Arguments::command()),
        Some(Command::Man(options)) => manual::page(options, Arguments::command()),
    }
}
