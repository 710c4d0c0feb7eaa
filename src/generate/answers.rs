//! A user's yes and no, as a test file that stays in memory until it is saved.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::rehearsal::with_tests;
use super::{Scenario, Script, TestNames, Vocabulary};
use crate::model::{Model, Rejection};
use crate::source::{Diagnostic, Edit, Sources, Span, write_new};

/// The scripts are plain text, so the answers outlive edits to the model.
#[derive(Clone)]
pub struct Answers {
    /// Without the answers.
    model: Arc<Model>,
    answers: Vec<(Script, bool)>,
}

impl Answers {
    pub fn new(model: Arc<Model>) -> Answers {
        Answers { model, answers: Vec::new() }
    }

    /// A second answer to the same question replaces the first.
    pub fn add(&mut self, script: &Script, allowed: bool) {
        self.answers.retain(|(other, _)| other != script);
        self.answers.push((script.clone(), allowed));
    }

    /// The answers as a test file.
    pub fn text(&self) -> String {
        self.named(TestNames::new(&self.model))
    }

    fn named(&self, mut names: TestNames) -> String {
        let tests = self.answers.iter().map(|(script, allowed)| script.test(&names.fresh(), *allowed));
        tests.collect::<Vec<_>>().join("\n")
    }

    /// The model and its tests, then the answers as a test file called `name`.
    pub fn compile(&self, name: &Path) -> Result<Model, Box<Rejection>> {
        with_tests(&self.model, name, &self.text())
    }
}

/// What only the debugger does with them.
#[cfg_attr(not(test), allow(dead_code))]
impl Answers {
    /// Makes a test of any instance of the model.
    pub fn add_scenario(&mut self, scenario: &Scenario, allowed: bool) {
        self.add(&Script::new(&self.model, &Vocabulary::new(&self.model), scenario), allowed);
    }

    /// Keeps the answers for the model as it has been edited or reloaded.
    pub fn follow(&mut self, model: Arc<Model>) {
        self.model = model;
    }

    pub fn count(&self) -> usize {
        self.answers.len()
    }

    /// `MODEL.tests.als`, which is read beside the model by default.
    pub fn default_path(&self) -> PathBuf {
        self.model.inputs.model.with_extension("tests.als")
    }

    /// Appends the answers to a test file as it is on disk now, or makes the file, and forgets them.
    pub fn save(&mut self, path: &Path) -> Result<(), Diagnostic> {
        let (mut names, mut sources) = (TestNames::new(&self.model), Sources::default());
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
        self.answers.clear();
        Ok(())
    }
}
