//! `assay explain`.

use std::io;

use super::arguments::{self, Common};
use super::config::Config;
use super::exit::Exit;
use super::gather::follow;
use super::output::{print, refuse};
use super::pictures::{self, ThemeOption};
use super::report;
use crate::inspect::explain;
use crate::logic::Cancel;
use crate::picture::{markdown, page};
use crate::step::cause;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    common: Common,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    theme: ThemeOption,
    /// Take the atoms of this signature for moments [default: the states of the model's machine]
    #[arg(long, value_name = "SIGNATURE")]
    project: Option<String>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    /// One page, with the model and pictures
    Html,
    /// With Mermaid diagrams, for a pull request
    Markdown,
}

pub fn run(options: &Options, config: &Config) -> io::Result<Exit> {
    let request = options.common.request(config);
    let project = options.project.as_deref();
    let format = match options.format {
        Format::Text => arguments::Format::Text,
        Format::Json => arguments::Format::Json,
        Format::Html => return pictures::explain(request, &options.theme, project, page::write),
        Format::Markdown => return pictures::explain(request, &options.theme, project, markdown::write),
    };
    let Ok(evidence) = follow(&request) else { return Ok(Exit::Unusable) };
    let over = match project.map(|name| evidence.suite.model.projectable(name)).transpose() {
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
    print(Exit::of(&evidence), |out| report::write(&explanations, &evidence, format, out))
}
