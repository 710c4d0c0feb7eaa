//! `assay fix`.

use std::io::{self, Write};

use serde::Serialize;

use super::{Finding, Place, Report, diagnosis, tests};
use crate::diagnose::diagnose;
use crate::generate::{Question, TestNames};
use crate::hints::Hint;
use crate::locate::{Evidence, Method};
use crate::repair::{Fix, Outcome};
use crate::source::printable;

pub struct Fixes {
    pub outcome: Outcome,
    /// The fix that has been written, from 0.
    pub applied: Option<usize>,
}

/// A question with its instance, safe for a terminal.
pub fn question_text(question: &Question) -> String {
    let rows = question.rows.iter().map(|row| format!("    {}\n", String::from_iter(row.iter().map(|cell| &*cell.0))));
    printable(&format!("{}\n{}", question.words(), String::from_iter(rows))).into_owned()
}

impl Report for Fixes {
    fn text(&self, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
        let Outcome { fixes, ending, question, .. } = &self.outcome;
        evidence.failing().try_for_each(|test| tests::line(evidence, test, out))?;
        let diagnosis = diagnose(evidence, &Method::default());
        if let Some(diagnosis) = &diagnosis {
            diagnosis::text(evidence, diagnosis, out)?;
        }
        let is_diagnosis = |hint: &Hint| diagnosis.as_ref().is_some_and(|diagnosis| diagnosis.tells(hint));
        // A hint with an edit is told beside its fix.
        let has_fix = |hint: &Hint| fixes.iter().any(|fix| fix.remarks.contains(&hint.message));
        let untold = evidence.hints.iter().filter(|hint| !is_diagnosis(hint) && !has_fix(hint));
        for hint in untold {
            writeln!(out, "{}", Finding::of_hint(&evidence.suite.model, hint))?;
        }
        for (index, fix) in fixes.iter().enumerate() {
            writeln!(out, "\nFix {} {}:", index + 1, fix.heading())?;
            write!(out, "{}", printable(&evidence.suite.model.sources.short_diff(&fix.edits)))?;
            let is_told =
                |remark: &&String| evidence.hints.iter().any(|hint| hint.message == **remark && is_diagnosis(hint));
            for remark in fix.remarks.iter().filter(|remark| !is_told(remark)) {
                writeln!(out, "  {}", printable(remark))?;
            }
        }
        if !evidence.outcomes.is_empty() {
            writeln!(out, "{}{}", if fixes.is_empty() { "" } else { "\n" }, ending.describe())?;
        }
        if question.is_some() && self.applied.is_none() {
            writeln!(out, "With --ask, you are asked about instances that tell these fixes apart.")?;
        }
        match (self.applied, self.outcome.applicable()) {
            (Some(index), _) => {
                write!(out, "Fix {} has been written, and every test passes with it. Before it, ", index + 1)
            }
            (None, Some(index)) => writeln!(out, "Nothing has been written; --apply writes fix {}.", index + 1),
            (None, None) if fixes.is_empty() => Ok(()),
            (None, None) => writeln!(out, "Nothing has been written. --apply never changes what a test says."),
        }
    }

    fn json<'a>(&self, evidence: &'a Evidence) -> impl Serialize + 'a {
        #[derive(Serialize)]
        struct Json<'a> {
            #[serde(skip_serializing_if = "Option::is_none")]
            diagnosis: Option<diagnosis::Entry<'a>>,
            fixes: Vec<Entry<'a>>,
            hints: Vec<Finding<'a>>,
            search: &'static str,
            applied: bool,
            #[serde(skip_serializing_if = "Option::is_none")]
            question: Option<Asked>,
        }
        #[derive(Serialize)]
        struct Asked {
            test: String,
            text: String,
        }
        #[derive(Serialize)]
        struct Entry<'a> {
            edits: Vec<Edit<'a>>,
            size: usize,
            diff: String,
            confident: bool,
            probability: f64,
            subject: &'static str,
            remarks: Vec<String>,
        }
        #[derive(Serialize)]
        struct Edit<'a> {
            #[serde(flatten)]
            place: Place<'a>,
            replacement: String,
        }
        let model = &*evidence.suite.model;
        let entry = |fix: &Fix| {
            let edits = fix
                .edits
                .iter()
                .map(|edit| Edit { place: Place::of(model, edit.span), replacement: edit.replacement.clone() });
            Entry {
                edits: edits.collect(),
                size: fix.size,
                diff: model.sources.diff(&fix.edits),
                confident: fix.is_confident,
                probability: fix.probability,
                subject: fix.subject.name(),
                remarks: fix.remarks.clone(),
            }
        };
        let Outcome { fixes, ending, question, .. } = &self.outcome;
        let asked = |question: &Question| Asked {
            test: question.script.open_test(&TestNames::new(model).fresh()),
            text: question_text(question),
        };
        Json {
            diagnosis: diagnose(evidence, &Method::default()).map(|diagnosis| diagnosis::json(model, diagnosis)),
            fixes: fixes.iter().map(entry).collect(),
            hints: evidence.hints.iter().map(|hint| Finding::of_hint(model, hint)).collect(),
            search: ending.name(),
            applied: self.applied.is_some(),
            question: question.as_deref().map(asked),
        }
    }
}
