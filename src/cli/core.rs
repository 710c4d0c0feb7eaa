//! `assay core`.

use std::io;

use super::arguments::ReportOptions;
use super::{Exit, report};
use crate::session::Work;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    report: ReportOptions,
}

pub fn run(options: &Options) -> io::Result<Exit> {
    report(&options.report, Work { cores: true, ..Work::default() }, report::Cores)
}
