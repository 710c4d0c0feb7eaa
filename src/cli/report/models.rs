//! `assay test` on several models, as text and JSON.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;

use super::{Finding, Place, SCHEMA, Tests, dialect, tests, write_json};
use crate::cli::arguments::Format;
use crate::cli::exit::Exit;
use crate::hollow::Hollows;
use crate::locate::Evidence;
use crate::model::Rejection;
use crate::source::{display_name, plural};

pub struct Tested {
    pub path: PathBuf,
    pub outcome: Result<Evidence, Arc<Rejection>>,
    /// Empty without `--strict`.
    pub hollows: Hollows,
}

impl Tested {
    pub fn exit(&self) -> Exit {
        match &self.outcome {
            Err(_) => Exit::Unusable,
            Ok(_) if !self.hollows.found.is_empty() => Exit::Failed,
            Ok(evidence) => Exit::of(evidence),
        }
    }

    /// Why its status is not 0.
    fn trouble(&self) -> Option<&'static str> {
        Some(match self.exit() {
            Exit::Passed => return None,
            Exit::Undecided => "lacks a verdict",
            Exit::Unusable => "does not compile",
            Exit::Failed if self.outcome.as_ref().is_ok_and(|it| Exit::of(it) == Exit::Failed) => "has a failing test",
            Exit::Failed if self.hollows.of_model().is_some() => "tests nothing",
            Exit::Failed => "has a hollow test",
        })
    }

    pub fn name(&self) -> String {
        display_name(&self.path)
    }
}

pub fn text(tested: &Tested, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "== {}", tested.name())?;
    match &tested.outcome {
        Ok(evidence) => super::write(&Tests(&tested.hollows), evidence, Format::Text, out)?,
        Err(_) => writeln!(out, "It does not compile.")?,
    }
    writeln!(out)
}

pub fn summary(all: &[Tested], out: &mut dyn Write) -> io::Result<()> {
    let passing = all.iter().filter(|tested| tested.exit() == Exit::Passed).count();
    writeln!(out, "{}: {passing} with every test passing.", plural(all.len(), "model"))?;
    for exit in [Exit::Failed, Exit::Undecided, Exit::Unusable] {
        for tested in all.iter().filter(|tested| tested.exit() == exit) {
            writeln!(out, "{}: {}", tested.name(), tested.trouble().unwrap_or_default())?;
        }
    }
    Ok(())
}

pub fn json(all: &[Tested], out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Json<'a, T> {
        schema: u32,
        tests: Vec<Test<T>>,
        models: Vec<Entry<'a>>,
    }
    #[derive(Serialize)]
    struct Test<T> {
        model: String,
        #[serde(flatten)]
        test: T,
    }
    #[derive(Serialize)]
    struct Entry<'a> {
        model: String,
        status: u8,
        #[serde(skip_serializing_if = "Option::is_none")]
        dialect: Option<u8>,
        errors: Vec<Error<'a>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        hollow: Option<Finding<'a>>,
    }
    #[derive(Serialize)]
    struct Error<'a> {
        message: &'a str,
        #[serde(flatten)]
        place: Option<Place<'a>>,
    }
    let mut tests = Vec::new();
    let mut models = Vec::new();
    for tested in all {
        let model = tested.name();
        let evidence = tested.outcome.as_ref().ok();
        let own = evidence.into_iter().flat_map(|evidence| tests::json(evidence, &tested.hollows));
        tests.extend(own.map(|test| Test { model: model.clone(), test }));
        let errors = tested.outcome.as_ref().err().into_iter().flat_map(|rejection| {
            let place = |span| Place::within(&rejection.sources, span);
            rejection.errors.iter().map(move |error| Error { message: &error.message, place: error.span.map(place) })
        });
        models.push(Entry {
            model,
            status: tested.exit() as u8,
            dialect: evidence.map(dialect),
            errors: errors.collect(),
            hollow: evidence.and_then(|evidence| tests::hollow_model(evidence, &tested.hollows)),
        });
    }
    write_json(&serde_json::to_string(&Json { schema: SCHEMA, tests, models })?, out)
}
