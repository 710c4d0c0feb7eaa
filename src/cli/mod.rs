//! The command line: arguments in, reports out.

mod arguments;
mod exit;
mod progress;
mod report;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::locate::Evidence;
use crate::session::{Mutation, Request, Work};
use crate::source::printable;
use arguments::{Arguments, Command, Common, Format};
use exit::Exit;

/// Runs the `assay` program on this process's arguments.
pub fn main() -> color_eyre::Result<ExitCode> {
    let arguments = Arguments::parse();
    let outcome = match arguments.into_command() {
        Command::Test(options) => report(&options.common, options.format, Work::default(), report::Tests),
        Command::Locate(options) => {
            let method = options.method.method();
            let work = Work::for_techniques(&[method.technique]);
            report(&options.report.common, options.report.format, work, report::Ranking(method))
        }
        Command::Core(options) => {
            report(&options.common, options.format, Work { cores: true, ..Work::default() }, report::Cores)
        }
        Command::Mutants(options) => report(
            &options.common,
            options.format,
            Work { mutants: Mutation::OfAllSuspects, ..Work::default() },
            report::Mutants,
        ),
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

fn report(common: &Common, format: Format, work: Work, report: impl report::Report) -> io::Result<Exit> {
    let request = Request { work, ..common.request() };
    let evidence = match progress::follow(&request) {
        Ok(evidence) => evidence,
        Err(rejection) => {
            tell(&rejection.render(colours_errors()));
            return Ok(Exit::Unusable);
        }
    };
    remark_on(&evidence);
    let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout().lock());
    report::write(&report, &evidence, format, &mut out)?;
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
