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

/// A debugger for Alloy models. `assay MODEL` opens it; try `assay demo`.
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
    /// Run the commands as tests; --strict fails a hollow pass too
    Test(test::Options),
    /// Diagnose a failure, and rank the likeliest places of the fault
    Locate(locate::Options),
    /// Tell the story of each failing test
    Explain(explain::Options),
    /// Show the formulas that leave a run with no instance
    Core(core::Options),
    /// Search for edits that make every test pass
    Fix(fix::Options),
    /// List what the model allows that may surprise you
    Review(review::Options),
    /// List the parts of the model that can never matter
    Health(health::Options),
    /// Show, draw or export what a test finds
    Instance(instance::Options),
    /// Walk through a state machine, and see what can happen next
    Step(step::Options),
    /// Print the model as Alloy reads it, with nothing left implicit
    Read(read::Options),
    /// Open the debugger on a built-in model with a fault
    Demo(demo::Options),
    /// Serve an editor, as a language server
    Lsp(lsp::Options),
    /// Print a script that completes arguments in a shell
    Completions(manual::CompletionOptions),
    /// Print a manual page
    Man(manual::PageOptions),
    /// Write tests that tell the model from its mutants
    Generate(generate::Options),
    /// List mutants, the tests that kill each, and the mutation score
    Mutants(mutants::Options),
    /// Measure the techniques on models with known faults
    Eval(eval::Options),
}

/// What a user wants, and the verbs for it.
const GROUPS: &[(&str, &[&str])] = &[
    ("Test a model", &["test"]),
    ("When a test fails", &["locate", "explain", "core", "fix"]),
    ("When every test passes", &["review", "health"]),
    ("Explore a model", &["instance", "step", "read"]),
    ("Get started", &["demo", "lsp", "completions", "man"]),
    ("For research", &["generate", "mutants", "eval"]),
];

/// The definition of the arguments, with a help that lists the verbs in groups.
pub fn program() -> clap::Command {
    let program = Arguments::command();
    let heading = program.get_styles().get_header();
    let literal = program.get_styles().get_literal();
    let mut verbs = String::new();
    for (purpose, names) in GROUPS {
        verbs += &format!("{heading}{purpose}:{heading:#}\n");
        for verb in names.iter().filter_map(|name| program.find_subcommand(name)) {
            let about = verb.get_about().map(ToString::to_string).unwrap_or_default();
            verbs += &format!("  {literal}{:12}{literal:#} {about}\n", verb.get_name());
        }
        verbs += "\n";
    }
    let more = "`assay COMMAND --help` lists a command's options. The debugger takes those of\n\
        `locate`, with --theme and --budget, and does as `locate` if not on a terminal.";
    let template = format!("{{about}}\n\n{{usage-heading}} {{usage}}\n\n{verbs}{more}{{after-help}}");
    program.help_template(template)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_help_has_each_verb_once_and_fits_a_small_terminal() {
        let help = program().term_width(80).render_help().to_string();
        for verb in Arguments::command().get_subcommands() {
            assert_eq!(help.matches(&format!("\n  {} ", verb.get_name())).count(), 1, "{}", verb.get_name());
        }
        assert!(help.lines().all(|line| line.chars().count() <= 80), "{help}");
    }
}
