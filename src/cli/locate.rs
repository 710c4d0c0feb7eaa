//! `assay locate`.

use std::io;

use super::arguments::{MethodOptions, ReportOptions};
use super::{Exit, report};
use crate::session::Work;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    pub report: ReportOptions,
    #[command(flatten)]
    pub method: MethodOptions,
}

pub fn run(options: &Options) -> io::Result<Exit> {
    let method = options.method.method();
    let work = Work { hints: true, ..Work::for_techniques(&[method.technique]) };
    report(&options.report, work, report::Ranking(method))
}
