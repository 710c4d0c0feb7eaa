//! The command line: arguments in, reports out.

mod arguments;
mod core;
mod debugger;
mod eval;
mod exit;
mod fix;
mod generate;
mod locate;
mod mutants;
mod progress;
mod report;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::locate::Evidence;
use crate::session::{Request, Work};
use crate::source::printable;
use arguments::{Arguments, Command, ReportOptions};
use exit::Exit;

/// Runs the `assay` program on this process's arguments.
pub fn main() -> color_eyre::Result<ExitCode> {
    let arguments = Arguments::parse();
    let outcome = match &arguments.command {
        None => debugger::run(&arguments.debugger),
        Some(Command::Test(options)) => report(options, Work::default(), report::Tests),
        Some(Command::Locate(options)) => locate::run(options),
        Some(Command::Core(options)) => core::run(options),
        Some(Command::Fix(options)) => fix::run(options),
        Some(Command::Mutants(options)) => mutants::run(options),
        Some(Command::Generate(options)) => generate::run(options),
        Some(Command::Eval(options)) => eval::run(options),
    };
    Ok(match outcome {
        Ok(exit) => exit,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Exit::Passed,
        Err(error) => {
            tell(&format!("error: cannot write the report: {error}"));
            Exit::Unusable
        }
    }
    .into())
}

/// Writes to standard error. If that is closed there is nobody left to tell.
fn tell(message: &str) {
    let _ = writeln!(io::stderr(), "{}", message.trim_end());
}

fn colours_errors() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

fn report(options: &ReportOptions, work: Work, report: impl report::Report) -> io::Result<Exit> {
    let request = Request { work, ..options.common.request() };
    let evidence = match progress::follow(&request) {
        Ok(evidence) => evidence,
        Err(rejection) => {
            tell(&rejection.render(colours_errors()));
            return Ok(Exit::Unusable);
        }
    };
    remark_on(&evidence);
    let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout().lock());
    report::write(&report, &evidence, options.format, &mut out)?;
    out.flush()?;
    let exit = Exit::of(&evidence);
    // The process is about to end, which frees a large model sooner than dropping it would.
    std::mem::forget(evidence);
    Ok(exit)
}

/// Warnings about the model, and why each test without a verdict has none.
fn remark_on(evidence: &Evidence) {
    let (suite, colour) = (&evidence.suite, colours_errors());
    for warning in suite.model.warnings() {
        tell(&warning.render(&suite.model.sources, colour));
    }
    for (test, outcome) in evidence.outcomes.iter().enumerate() {
        if let Some(reason) = outcome.as_ref().and_then(|outcome| outcome.reason.as_deref()) {
            let mut reason = reason.clone().note(format!("so `{}` has no verdict", printable(&suite.tests[test].name)));
            reason.span.get_or_insert(suite.model.ast[suite.command(test).node].span);
            tell(&reason.render(&suite.model.sources, colour));
        }
    }
}
