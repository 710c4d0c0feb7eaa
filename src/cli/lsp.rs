//! `assay lsp`.

use std::io;

use super::arguments::{BudgetOption, MethodOptions, SuiteOptions};
use super::config::Config;
use super::exit::Exit;
use crate::lsp;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    suite: SuiteOptions,
    #[command(flatten)]
    method: MethodOptions,
    #[command(flatten)]
    budget: BudgetOption,
    /// Some editors pass it to every server
    #[arg(long, hide = true)]
    stdio: bool,
    /// End when this process does
    #[arg(long = "clientProcessId", value_name = "PID")]
    client_process: Option<i32>,
}

/// The protocol asks for status 1 if the client leaves without a shutdown.
pub fn run(options: &Options, config: &Config) -> io::Result<Exit> {
    let request = &|model: &std::path::Path| options.suite.request(model, config);
    let options = lsp::Options {
        request,
        method: options.method.method(config),
        budget: options.budget.budget(config),
        editor: options.client_process,
    };
    Ok(if lsp::serve(&options)? { Exit::Passed } else { Exit::Failed })
}
