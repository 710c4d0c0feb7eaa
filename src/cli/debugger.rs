//! `assay MODEL`.

use std::io;

use super::{Exit, locate};

#[derive(clap::Args)]
#[group(skip)]
pub struct Options {
    #[command(flatten)]
    pub locate: locate::Options,
}

pub fn run(options: &Options) -> io::Result<Exit> {
    locate::run(&options.locate)
}
