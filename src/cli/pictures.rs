//! What `instance` and `explain` share when they draw: the theme, and the page.

use std::io;
use std::path::PathBuf;

use super::exit::Exit;
use super::gather::follow;
use super::output::{colours_errors, print, refuse, tell};
use crate::locate::{Method, Technique};
use crate::logic::Cancel;
use crate::model::Model;
use crate::picture::{self, Chapter, Report, ThemeFile};
use crate::session::{Request, Work};

#[derive(clap::Args)]
pub struct ThemeOption {
    /// Draw with this theme of the Analyzer's [default: MODEL.thm, if there is one]
    #[arg(long, value_name = "FILE")]
    thm: Option<PathBuf>,
}

impl ThemeOption {
    /// `None` if the theme is broken, which it has then told the user.
    pub fn read(&self, model: &Model) -> Option<picture::Options> {
        let ThemeFile { sources, outcome } = ThemeFile::read(model, self.thm.as_deref());
        let (theme, warning) = outcome.inspect_err(|error| tell(&error.render(&sources, colours_errors()))).ok()?;
        if let Some(warning) = warning {
            tell(&warning.render(&sources, colours_errors()));
        }
        Some(picture::Options { theme, ..Default::default() })
    }
}

/// Prints the findings and the story of each failing test, as `write` words them.
pub fn explain(
    request: Request,
    theme: &ThemeOption,
    project: Option<&str>,
    write: fn(&Report) -> String,
) -> io::Result<Exit> {
    let work = Work { hints: true, ..Work::for_techniques(&[Technique::Fx]) };
    let Ok(evidence) = follow(&Request { work, ..request }) else { return Ok(Exit::Unusable) };
    let model = &evidence.suite.model;
    let Some(options) = theme.read(model) else { return Ok(Exit::Unusable) };
    let over = match project.map(|name| model.projectable(name)).transpose() {
        Ok(over) => over,
        Err(reason) => return refuse(&format!("cannot project: {reason}")),
    };
    let budget = evidence.suite.settings.budget(&Cancel::default());
    let chapters = evidence.failing().map(|test| Chapter::of_test(&evidence, test, over, &options, &budget));
    match chapters.collect() {
        Ok(chapters) => {
            let text = write(&Report::new(&evidence, chapters).with_findings(&evidence, &Method::default()));
            print(Exit::of(&evidence), |out| out.write_all(text.as_bytes()))
        }
        Err(stop) => refuse(&stop.to_string()),
    }
}
