//! `assay read`.

use std::io;
use std::num::NonZero;
use std::path::PathBuf;

use super::arguments::DialectOption;
use super::exit::Exit;
use super::output::{colours_errors, complain, print, refuse};
use crate::model::{Inputs, Model};
use crate::reading;
use crate::source::{Sources, plural};

#[derive(clap::Args)]
pub struct Options {
    /// An Alloy model (.als, or Markdown with fenced `alloy` blocks), or - for standard input
    model: PathBuf,
    /// Print only the paragraph on this line
    #[arg(long, value_name = "N")]
    line: Option<NonZero<usize>>,
    #[command(flatten)]
    dialect: DialectOption,
}

pub fn run(options: &Options) -> io::Result<Exit> {
    let inputs = Inputs { model: options.model.clone(), tests: Vec::new(), dialect: options.dialect.chosen() };
    let model = match Model::compile(Sources::default(), &inputs) {
        Ok(model) => model,
        Err(rejection) => return Ok(complain(&rejection.render(colours_errors()))),
    };
    let file = model.files[0].id;
    let text = match options.line.map(NonZero::get) {
        None => reading::file(&model, file),
        Some(line) => {
            let source = &model.sources[file];
            if line > source.line_count() {
                return refuse(&format!("{} has only {}", source.name(), plural(source.line_count(), "line")));
            }
            let paragraphs = reading::paragraphs_on_line(&model, file, line);
            if paragraphs.is_empty() {
                return refuse(&format!("line {line} of {} is in no paragraph", source.name()));
            }
            paragraphs.iter().map(|&paragraph| reading::paragraph(&model, paragraph) + "\n").collect()
        }
    };
    print(Exit::Passed, |out| out.write_all(text.as_bytes()))
}
