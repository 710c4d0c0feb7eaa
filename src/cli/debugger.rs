//! `assay MODEL`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::arguments::Format;
use super::{Exit, locate, tell};
use crate::locate::Technique;
use crate::session::{Request, Work};
use crate::source::{Sources, printable};
use crate::tui::{self, Depth, Theme};

#[derive(clap::Args)]
#[group(skip)]
pub struct Options {
    #[command(flatten)]
    pub locate: locate::Options,
    /// The debugger's colours: dark, light, monochrome, or a theme file
    #[arg(long, value_name = "NAME|FILE")]
    theme: Option<PathBuf>,
}

pub fn run(options: &Options) -> io::Result<Exit> {
    let report = &options.locate.report;
    let request = || Request { work: Work::for_techniques(&Technique::ALL), ..report.common.request() };
    let inputs = request().inputs;
    // A pipe cannot be read again after an edit, and a missing file is best told in one line.
    let are_files = inputs.tests.iter().chain([&inputs.model]).all(|path| path != Path::new("-") && path.is_file());
    if !io::stdout().is_terminal() || variable("TERM") == "dumb" || report.format != Format::Text || !are_files {
        return locate::run(&options.locate);
    }
    let outcome = theme(options.theme.as_deref()).and_then(|theme| {
        tui::run(&request, options.locate.method.method(), theme)
            .map_err(|error| format!("the debugger stopped: {error}"))
    });
    Ok(match outcome {
        Ok(evidence) => evidence.map_or(Exit::Unusable, |evidence| Exit::of(&evidence)),
        Err(reason) => {
            tell(&format!("error: {}", printable(&reason)));
            Exit::Unusable
        }
    })
}

fn variable(name: &str) -> String {
    std::env::var(name).unwrap_or_default()
}

fn theme(choice: Option<&Path>) -> Result<Theme, String> {
    let depth = Depth::detect(variable);
    let usual = if matches!(variable("COLORFGBG").rsplit(';').next(), Some("7" | "15")) { "light" } else { "dark" };
    let theme = match choice.map(|path| (path, path.to_string_lossy())) {
        None => Theme::parse("", usual, depth)?,
        Some((_, name)) if Theme::is_built_in(&name) => Theme::parse("", &name, depth)?,
        Some((path, name)) => {
            let mut sources = Sources::default();
            let unread = |reason| format!("--theme takes dark, light, monochrome or a file; {reason}");
            let file = sources.load(path).map_err(|error| unread(error.message))?;
            Theme::parse(sources[file].text(), usual, depth)
                .map_err(|reason| format!("in the theme {name}: {reason}"))?
        }
    };
    // Any other theme would lose its highlights along with its colours.
    if depth == Depth::None { Theme::parse("", "monochrome", depth) } else { Ok(theme) }
}
