//! `assay explain`.

use std::io;

use super::arguments::ReportOptions;
use super::config::Config;
use super::exit::Exit;
use super::gather::follow;
use super::output::{print, refuse};
use super::report;
use crate::inspect::explain;
use crate::logic::Cancel;
use crate::step::cause;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    report: ReportOptions,
    /// Take the atoms of this signature for moments [default: the states of the model's machine]
    #[arg(long, value_name = "SIGNATURE")]
    project: Option<String>,
}

pub fn run(options: &Options, config: &Config) -> io::Result<Exit> {
    let Ok(evidence) = follow(&options.report.common.request(config)) else { return Ok(Exit::Unusable) };
    let over = match options.project.as_ref().map(|name| evidence.suite.model.projectable(name)).transpose() {
        Ok(over) => over,
        Err(reason) => return refuse(&format!("cannot project: {reason}")),
    };
    let budget = evidence.suite.settings.budget(&Cancel::default());
    let explained = |test| report::Explained {
        test,
        cause: cause(&evidence, test, &budget).ok().flatten(),
        explanation: explain(&evidence, test, over, &budget),
    };
    let explanations = report::Explanations(evidence.failing().map(explained).collect());
    print(Exit::of(&evidence), |out| report::write(&explanations, &evidence, options.report.format, out))
}
