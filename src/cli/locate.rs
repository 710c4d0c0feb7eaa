//! `assay locate`.

use std::io;

use super::arguments::{self, Common, MethodOptions};
use super::config::Config;
use super::exit::Exit;
use super::gather::with_evidence;
use super::output::refuse;
use super::report;
use super::since::SinceOption;
use crate::locate::Method;
use crate::session::{Request, Work};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub method: MethodOptions,
    #[command(flatten)]
    pub since: SinceOption,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Sarif,
}

pub fn run(options: &Options, config: &Config) -> io::Result<Exit> {
    let request = options.common.request(config);
    match options.since.earlier(&request.inputs) {
        Ok(earlier) => print_ranking(Request { earlier, ..request }, options.method.method(config), options.format),
        Err(reason) => refuse(&reason),
    }
}

pub fn print_ranking(request: Request, method: Method, format: Format) -> io::Result<Exit> {
    let work = Work { hints: true, ..Work::for_techniques(&[method.technique]) };
    let ranking = report::Ranking(method);
    with_evidence(&Request { work, ..request }, |evidence, out| match format {
        Format::Text => report::write(&ranking, evidence, arguments::Format::Text, out),
        Format::Json => report::write(&ranking, evidence, arguments::Format::Json, out),
        Format::Sarif => report::sarif::write(&ranking, evidence, out),
    })
}
