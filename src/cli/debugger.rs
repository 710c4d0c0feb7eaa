//! `assay MODEL`.

use std::io;
use std::path::{Path, PathBuf};

use super::arguments::BudgetOption;
use super::config::Config;
use super::exit::Exit;
use super::locate::{self, Format};
use super::output::{can_draw_on, refuse, tell, variable};
use crate::locate::{Method, Technique};
use crate::session::{Mutation, Request, Work};
use crate::source::{Sources, printable};
use crate::tui::{self, Depth, Parting, Preferences, Theme};

#[derive(clap::Args)]
#[group(skip)]
pub struct Options {
    #[command(flatten)]
    locate: locate::Options,
    #[command(flatten)]
    screen: ScreenOptions,
}

#[derive(clap::Args)]
pub struct ScreenOptions {
    /// The debugger's colours: dark, light, monochrome, or a theme file
    #[arg(long, value_name = "NAME|FILE")]
    theme: Option<PathBuf>,
    #[command(flatten)]
    budget: BudgetOption,
}

pub fn run(Options { locate, screen }: &Options, config: &Config) -> io::Result<Exit> {
    let earlier = match locate.since.earlier(&locate.common.request(config).inputs) {
        Ok(earlier) => earlier,
        Err(reason) => return refuse(&reason),
    };
    let request = || Request { earlier: earlier.clone(), ..locate.common.request(config) };
    open(&request, locate.method.method(config), locate.format, screen, config)
}

/// Opens the debugger, or does as `locate` where there can be none.
pub fn open(
    request: &dyn Fn() -> Request,
    method: Method,
    format: Format,
    screen: &ScreenOptions,
    config: &Config,
) -> io::Result<Exit> {
    let inputs = request().inputs;
    // A pipe cannot be read again after an edit, and a missing file is best told in one line.
    let are_files = inputs.tests.iter().chain([&inputs.model]).all(|path| path != Path::new("-") && path.is_file());
    if !can_draw_on(io::stdout()) || format != Format::Text || !are_files {
        return locate::print_ranking(request(), method, format);
    }
    let preferences = match theme(screen.theme.as_ref().or(config.theme.as_ref()).map(PathBuf::as_path)) {
        Ok(theme) => Preferences { method, theme, budget: screen.budget.budget(config) },
        Err(reason) => return refuse(&reason),
    };
    let work = Work { hints: true, mutants: Mutation::OfFailures, ..Work::for_techniques(&Technique::ALL) };
    let Parting { evidence, unsaved, signal } =
        match tui::run(&|| Request { work, default_command: true, ..request() }, preferences) {
            Ok(parting) => parting,
            Err(error) => return refuse(&format!("the debugger stopped: {error}")),
        };
    if !unsaved.is_empty() {
        tell(&format!("// These answers were not saved:\n{}", printable(&unsaved)));
    }
    signal.into_iter().try_for_each(signal_hook::low_level::emulate_default_handler)?;
    Ok(evidence.map_or(Exit::Unusable, |evidence| Exit::of(&evidence)))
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
