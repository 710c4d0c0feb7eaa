//! Reports on one model. Each adds its own part to what all of them say about the tests.

mod cores;
mod diagnosis;
mod explanations;
mod findings;
mod fixes;
mod health;
pub mod junit;
pub mod models;
mod mutants;
mod ranking;
mod review;
pub mod sarif;
mod steps;
pub mod tests;
pub mod typos;

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serialize;

pub use cores::Cores;
pub use explanations::{Explained, Explanations};
use findings::Finding;
pub use fixes::{Fixes, question_text};
pub use health::Health;
pub use models::Tested;
pub use mutants::Mutants;
pub use ranking::Ranking;
pub use review::Reviewed;
pub use steps::Steps;
pub use tests::Tests;

use super::arguments::Format;
use crate::hollow::Hollows;
use crate::locate::Evidence;
use crate::model::Model;
use crate::source::{Sources, Span, printable};
use crate::syntax::Dialect;

/// The version of the JSON reports.
pub const SCHEMA: u32 = 1;

pub trait Report {
    /// What comes before the summary of the tests.
    fn text(&self, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()>;

    /// A struct whose fields join `schema` and `tests`.
    fn json<'a>(&self, evidence: &'a Evidence) -> impl Serialize + 'a;

    /// The passes that count as failures.
    fn hollows(&self) -> &Hollows {
        Hollows::NONE
    }
}

pub fn write(report: &impl Report, evidence: &Evidence, format: Format, out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Json<'a, T, U> {
        schema: u32,
        dialect: u8,
        tests: T,
        #[serde(skip_serializing_if = "Option::is_none")]
        hollow: Option<Finding<'a>>,
        /// The tasks that gave up on some question.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        unfinished: Vec<&'static str>,
        #[serde(flatten)]
        own: U,
    }
    match format {
        Format::Text => {
            report.text(evidence, out)?;
            evidence.unfinished.iter().try_for_each(|task| writeln!(out, "{}", task.caveat()))?;
            tests::summary(evidence, report.hollows(), out)
        }
        Format::Json => {
            let json = Json {
                schema: SCHEMA,
                dialect: dialect(evidence),
                tests: tests::json(evidence, report.hollows()),
                hollow: tests::hollow_model(evidence, report.hollows()),
                unfinished: evidence.unfinished.iter().map(|task| task.name()).collect(),
                own: report.json(evidence),
            };
            write_json(&serde_json::to_string(&json)?, out)
        }
    }
}

/// Writes JSON on a line, escaping those characters that JSON allows in a string but that could steer a terminal.
pub fn write_json(json: &str, out: &mut dyn Write) -> io::Result<()> {
    let is_odd =
        |character: char| character > '~' && matches!(printable(character.encode_utf8(&mut [0; 4])), Cow::Owned(_));
    let mut written = 0;
    for (at, odd) in json.char_indices().filter(|&(_, character)| is_odd(character)) {
        write!(out, "{}\\u{:04x}", &json[written..at], u32::from(odd))?;
        written = at + odd.len_utf8();
    }
    writeln!(out, "{}", &json[written..])
}

fn dialect(evidence: &Evidence) -> u8 {
    if evidence.suite.model.dialect() == Dialect::Five { 5 } else { 6 }
}

/// A stretch of a file, as JSON has it.
#[derive(Serialize)]
pub struct Place<'a> {
    file: &'a str,
    start: u32,
    end: u32,
    line: usize,
    column: usize,
}

impl Place<'_> {
    pub fn of(model: &Model, span: Span) -> Place<'_> {
        Place::within(&model.sources, span)
    }

    fn within(sources: &Sources, span: Span) -> Place<'_> {
        let position = sources.position(span);
        Place {
            file: sources[span.file].name(),
            start: span.start,
            end: span.end,
            line: position.line,
            column: position.column,
        }
    }
}

/// `file:line:column`, which editors jump to.
impl std::fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}:{}", printable(self.file), self.line, self.column)
    }
}

/// A span's text on one line, safe for a terminal.
pub fn quote(model: &Model, span: Span) -> String {
    printable(&model.excerpt(span)).into_owned()
}
