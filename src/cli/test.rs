//! `assay test`, on one model or many.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::arguments::{self, SuiteOptions};
use super::config::Config;
use super::exit::Exit;
use super::gather::follow;
use super::output::{print, refuse};
use super::report::{self, Tested};
use crate::hollow::Hollows;
use crate::logic::Cancel;
use crate::model::Inputs;
use crate::source::Sources;

#[derive(clap::Args)]
pub struct Options {
    /// Alloy models, folders to search for .als files, or - for standard input
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,
    #[command(flatten)]
    suite: SuiteOptions,
    /// Also fail a pass that is hollow: contradictory facts, a premise that never holds, an assertion that is true by
    /// its form, or a model with no command
    #[arg(long)]
    strict: bool,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Junit,
}

pub fn run(options: &Options, config: &Config) -> io::Result<Exit> {
    if let [model] = &options.models[..]
        && !model.is_dir()
        && options.format != Format::Junit
    {
        let format = if options.format == Format::Json { arguments::Format::Json } else { arguments::Format::Text };
        let tested = test(model, options, config);
        let Ok(evidence) = &tested.outcome else { return Ok(Exit::Unusable) };
        return print(tested.exit(), |out| report::write(&report::Tests(&tested.hollows), evidence, format, out));
    }
    let models = match find_models(options) {
        Ok(models) => models,
        Err(reason) => return refuse(&reason),
    };
    let write_text = |tested: &Tested| match options.format {
        Format::Text => report::models::text(tested, &mut io::stdout().lock()),
        _ => Ok(()),
    };
    let mut all = Vec::new();
    for path in &models {
        let tested = test(path, options, config);
        if tested.hollows.of_model().is_none() {
            write_text(&tested)?;
        }
        all.push(tested);
    }
    // Whether a file needs commands is known only once all the others have been read.
    for index in 0..all.len() {
        if all[index].hollows.of_model().is_some() {
            if all.iter().any(|other| tests_module(other, &all[index].path)) {
                all[index].hollows = Hollows::default();
            }
            write_text(&all[index])?;
        }
    }
    print(Exit::worst(all.iter().map(Tested::exit)), |out| match options.format {
        Format::Text => report::models::summary(&all, out),
        Format::Json => report::models::json(&all, out),
        Format::Junit => report::junit::write(&all, out),
    })
}

fn test(model: &Path, options: &Options, config: &Config) -> Tested {
    let outcome = follow(&options.suite.request(model, config));
    let hollows = match &outcome {
        Ok(evidence) if options.strict => {
            let _spinner = super::progress::spinner("hollow passes");
            Hollows::find(evidence, &evidence.suite.settings.budget(&Cancel::default()))
        }
        _ => Hollows::default(),
    };
    Tested { path: model.to_owned(), outcome, hollows }
}

/// Whether a model has tests, and opens the file.
fn tests_module(tested: &Tested, module: &Path) -> bool {
    let Ok(evidence) = &tested.outcome else { return false };
    let mut files = evidence.suite.model.sources.iter();
    !evidence.outcomes.is_empty() && files.any(|(_, file)| Sources::same_file(file.path(), module))
}

/// Files in the order named, and those of each folder by name. A test file goes with its model, and is none itself.
fn find_models(options: &Options) -> Result<Vec<PathBuf>, String> {
    let mut models = Vec::new();
    for named in &options.models {
        let found = if named.is_dir() { search(named)? } else { vec![named.clone()] };
        if found.is_empty() {
            return Err(format!("there is no .als file in {}", named.display()));
        }
        models.extend(found);
    }
    let tests = &options.suite.tests;
    if let Some(pipe) = tests.iter().find(|path| models.len() > 1 && !path.is_file()) {
        return Err(format!("the tests of several models must be in a file, which {} is not", pipe.display()));
    }
    let beside = |model: &PathBuf| Inputs { model: model.clone(), ..Inputs::default() }.tests_beside();
    let mut seen = rustc_hash::FxHashSet::from_iter(models.iter().map(beside));
    models.retain(|model| seen.insert(model.clone()) && !tests.iter().any(|tests| Sources::same_file(tests, model)));
    if models.is_empty() { Err("there are only test files, and no model".to_owned()) } else { Ok(models) }
}

fn search(folder: &Path) -> Result<Vec<PathBuf>, String> {
    let is_shown =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.');
    let is_model =
        |path: &PathBuf| path.extension().is_some_and(|own| own.eq_ignore_ascii_case("als")) && !path.is_dir();
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_shown);
    let paths = entries.map(|entry| entry.map(walkdir::DirEntry::into_path).map_err(|error| error.to_string()));
    paths.filter(|path| path.as_ref().map_or(true, is_model)).collect()
}
