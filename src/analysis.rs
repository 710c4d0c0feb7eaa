//! The library's public face: a model's path in, plain data out.

use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

use crate::locate::{self, Method, Technique, rank};
use crate::model::{Inputs, Model};
use crate::session::{Request, Work, conclude};
use crate::source::Span;

/// What to rank, and how. The defaults are those of `assay locate`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Analysis {
    request: Request,
    technique: Technique,
}

/// What an [`Analysis`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The model's commands in source order, then each test file's.
    pub tests: Vec<Test>,
    /// Best first. It is empty if no test fails.
    pub ranking: Vec<Suspect>,
}

/// A `run` or `check` command, and how it fared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Test {
    /// As the Analyzer names it.
    pub name: String,
    /// Where the command is.
    pub place: Place,
    /// `None` if it timed out or cannot be run.
    pub passed: Option<bool>,
    /// What happened, in plain words that may change.
    pub outcome: String,
}

/// A node of the model that may be at fault.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Suspect {
    /// Where the node is.
    pub place: Place,
    /// The node as it is written, control characters included.
    pub text: String,
    /// Above 0. The scores of two techniques cannot be compared.
    pub score: f64,
}

/// A stretch of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// As it was given, or as an `open` leads to it.
    pub file: PathBuf,
    /// In the file's text, once that is decoded to UTF-8.
    pub bytes: Range<usize>,
    /// Of the start, from 1.
    pub line: usize,
    /// Of the start, in characters from 1.
    pub column: usize,
}

/// The model cannot be read or does not compile. It displays as the errors that `assay` prints.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Analysis {
    /// Of the model in an `.als` or Markdown file.
    pub fn of(model: impl Into<PathBuf>) -> Analysis {
        let request = Request { inputs: Inputs { model: model.into(), ..Inputs::default() }, ..Request::default() };
        Analysis { request, technique: Technique::default() }
    }

    /// Adds a file of tests. Without one, `MODEL.tests.als` is read if it exists.
    pub fn tests(mut self, file: impl Into<PathBuf>) -> Analysis {
        self.request.inputs.tests.push(file.into());
        self
    }

    /// Ranks by this technique.
    pub fn technique(self, technique: Technique) -> Analysis {
        Analysis { technique, ..self }
    }

    /// Gives up on one solver call after this long.
    pub fn timeout(mut self, timeout: Duration) -> Analysis {
        self.request.settings.timeout = Some(timeout);
        self
    }

    /// Runs the tests and ranks the nodes, on as many threads as pay.
    pub fn run(&self) -> Result<Report, Error> {
        let (inputs, work) = (self.request.inputs.clone().with_usual_tests(), Work::for_techniques(&[self.technique]));
        let evidence = conclude(&Request { inputs, work, ..self.request.clone() }, &|_| ());
        let evidence = evidence.map_err(|rejection| Error(rejection.render(false)))?;
        let model = &*evidence.suite.model;
        let tests = evidence.finished().map(|(_, test, outcome)| Test {
            name: test.name.to_string(),
            place: Place::of(model, model.ast[model.commands[test.command].node].span),
            passed: test.passes(outcome.verdict),
            outcome: test.explain(outcome),
        });
        let suspect = |locate::Suspect { node, score }| {
            let span = model.ast[node].span;
            Suspect { place: Place::of(model, span), text: model.sources.text(span).to_owned(), score }
        };
        let ranking = rank(&evidence, &Method { technique: self.technique, ..Method::default() });
        Ok(Report { tests: tests.collect(), ranking: ranking.into_iter().map(suspect).collect() })
    }
}

impl Place {
    fn of(model: &Model, span: Span) -> Place {
        let (file, at) = (model.sources[span.file].path().to_owned(), model.sources.position(span));
        Place { file, bytes: span.range(), line: at.line, column: at.column }
    }
}
