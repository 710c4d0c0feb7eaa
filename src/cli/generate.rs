//! `assay generate`.

use std::io;

use super::Exit;

#[derive(clap::Args)]
pub struct Options {}

pub fn run(_: &Options) -> io::Result<Exit> {
    super::tell("error: `assay generate` is not supported yet");
    Ok(Exit::Unusable)
}
