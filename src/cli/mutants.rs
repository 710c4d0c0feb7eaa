//! `assay mutants`.

use std::io;
use std::time::Duration;

use super::arguments::ReportOptions;
use super::config::Config;
use super::generate::SizeOptions;
use super::{Exit, report};
use crate::session::{Mutation, Work};

/// For deciding whether one survivor is equivalent, unless `--timeout` says otherwise.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    size: SizeOptions,
}

pub fn run(options: &Options, config: &Config) -> io::Result<Exit> {
    let mutants = report::Mutants { size: options.size.size(), patience: PATIENCE };
    report(&options.report, config, Work { mutants: Mutation::OfAllSuspects, ..Work::default() }, mutants)
}
