//! The command line: arguments in, reports out.

mod arguments;
mod config;
mod core;
mod debugger;
mod demo;
mod eval;
mod exit;
mod explain;
mod fix;
mod gather;
mod generate;
mod health;
mod instance;
mod locate;
mod log;
mod lsp;
mod manual;
mod mutants;
mod output;
mod pictures;
mod progress;
mod read;
mod report;
mod review;
mod since;
mod step;
mod test;
mod typos;
mod verbs;

use std::io;
use std::process::ExitCode;

use clap::FromArgMatches;

use config::Config;
use exit::Exit;
use output::{colours_errors, complain};
use verbs::{Arguments, dispatch, program};

/// Runs the `assay` program on this process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::from_arg_matches(&program().get_matches()).unwrap_or_else(|error| error.exit());
    match Config::load(colours_errors()).map(|config| dispatch(&arguments, &config)) {
        Ok(Ok(exit)) => exit,
        // The work was left unfinished, so nothing is known to pass.
        Ok(Err(error)) if error.kind() == io::ErrorKind::BrokenPipe => Exit::Undecided,
        Ok(Err(error)) => complain(&format!("error: cannot write the report: {error}")),
        Err(message) => complain(&message),
    }
    .into()
}
