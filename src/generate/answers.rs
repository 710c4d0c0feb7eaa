//! A user's yes and no, as a test file that stays in memory until it is saved.

use std::path::Path;

use super::verify::with_tests;
use super::{Script, TestNames};
use crate::model::{Model, Rejection};
use crate::source::{Diagnostic, Edit, Sources, Span, write_new};
use crate::suite::ANSWERS;

/// The name of the test file that holds the command of a model that has none.
pub const DEFAULT_COMMAND: &str = "<default command>";

/// The model with the command that the Analyzer runs where there is none.
pub fn with_default_command(model: &Model) -> Result<Model, Box<Rejection>> {
    with_tests(model, Path::new(DEFAULT_COMMAND), "run Default {}\n")
}

/// The scripts are plain text, so the answers outlive edits to the model.
#[derive(Clone, Debug, Default)]
pub struct Answers(Vec<(Script, bool)>);

impl Answers {
    /// A second answer to the same question replaces the first.
    pub fn add(&mut self, script: &Script, allowed: bool) {
        self.0.retain(|(other, _)| other != script);
        self.0.push((script.clone(), allowed));
    }

    pub fn take_back_last(&mut self) -> Option<Script> {
        self.0.pop().map(|(script, _)| script)
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The answers as a test file for `model`.
    pub fn text(&self, model: &Model) -> String {
        self.named(TestNames::new(model))
    }

    fn named(&self, mut names: TestNames) -> String {
        let tests = self.0.iter().map(|(script, allowed)| script.test(&names.fresh(), *allowed));
        tests.collect::<Vec<_>>().join("\n")
    }

    /// The model and its tests, then the answers.
    pub fn compile(&self, model: &Model) -> Result<Model, Box<Rejection>> {
        with_tests(model, Path::new(ANSWERS), &self.text(model))
    }

    /// Appends the answers to a test file as it is on disk now, or makes the file, and forgets them.
    pub fn save(&mut self, model: &Model, path: &Path) -> Result<(), Diagnostic> {
        let mut names = TestNames::new(model);
        let mut sources = Sources::default();
        if sources.exists(path) {
            let file = sources.load(path)?;
            let old = sources[file].text();
            if sources[file].code() != old {
                return Err(Diagnostic::general(format!(
                    "cannot add tests to {}: it is Markdown",
                    sources[file].name()
                )));
            }
            names.avoid_words_of(old);
            let gap = if old.is_empty() {
                ""
            } else if old.ends_with(['\n', '\r']) {
                "\n"
            } else {
                "\n\n"
            };
            let span = Span::new(file, old.len()..old.len());
            sources.save(&[Edit { span, replacement: gap.to_owned() + &self.named(names) }])?;
        } else {
            write_new(path, &self.named(names), false)?;
        }
        self.0.clear();
        Ok(())
    }
}
