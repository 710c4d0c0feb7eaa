//! What counts as a disagreement, and the tally of a run.

use std::collections::BTreeMap;
use std::fmt;

use crate::tools::{Report, Verdict};

/// The kind of a disagreement, which shrinking preserves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symptom {
    /// The Analyzer accepts the model and Assay does not, or crashes.
    Refusal,
    /// Assay sees more or fewer commands.
    Miscount,
    Verdict {
        analyzer: Verdict,
        assay: Verdict,
    },
}

impl Symptom {
    /// Whether Assay's report has its half of the symptom, which is far cheaper to learn than the other.
    pub fn fits(self, report: &Report) -> bool {
        match (self, report) {
            (Symptom::Refusal, Err(_)) | (Symptom::Miscount, Ok(_)) => true,
            (Symptom::Verdict { assay, .. }, Ok(outcomes)) => outcomes.iter().any(|it| it.verdict == assay),
            _ => false,
        }
    }
}

impl fmt::Display for Symptom {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Symptom::Refusal => write!(out, "the Analyzer accepts the model, Assay does not"),
            Symptom::Miscount => write!(out, "the Analyzer and Assay see different commands"),
            Symptom::Verdict { analyzer, assay } => write!(out, "the Analyzer says {analyzer}, Assay says {assay}"),
        }
    }
}

#[derive(Debug, PartialEq)]
pub struct Disagreement {
    pub symptom: Symptom,
    /// None if it concerns the whole model.
    pub command: Option<usize>,
    pub reason: String,
}

/// Assay may answer where the Analyzer does not.
pub fn disagreements(analyzer: &Report, assay: &Report) -> Vec<Disagreement> {
    let whole = |symptom, reason: &str| vec![Disagreement { symptom, command: None, reason: reason.to_owned() }];
    match (analyzer, assay) {
        (Err(_), _) => Vec::new(),
        (Ok(_), Err(reason)) => whole(Symptom::Refusal, reason),
        (Ok(theirs), Ok(ours)) if theirs.len() != ours.len() => whole(Symptom::Miscount, ""),
        (Ok(theirs), Ok(ours)) => (theirs.iter().zip(ours).enumerate())
            .filter(|(_, (theirs, ours))| theirs.verdict.is_answer() && theirs.verdict != ours.verdict)
            .map(|(index, (theirs, ours))| Disagreement {
                symptom: Symptom::Verdict { analyzer: theirs.verdict, assay: ours.verdict },
                command: Some(index),
                reason: ours.reason.clone(),
            })
            .collect(),
    }
}

/// Counts the Analyzer's reports.
#[derive(Default)]
pub struct Tally {
    pub accepted: usize,
    pub rejected: usize,
    verdicts: BTreeMap<Verdict, usize>,
}

impl Tally {
    pub fn add(&mut self, report: &Report) {
        let Ok(outcomes) = report else {
            self.rejected += 1;
            return;
        };
        self.accepted += 1;
        for outcome in outcomes {
            *self.verdicts.entry(outcome.verdict).or_default() += 1;
        }
    }

    pub fn share(&self, verdict: Verdict) -> f64 {
        self.verdicts.get(&verdict).map_or(0.0, |count| *count as f64 / self.commands() as f64)
    }

    fn commands(&self) -> usize {
        self.verdicts.values().sum()
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} models accepted, {} rejected; {} commands", self.accepted, self.rejected, self.commands())?;
        self.verdicts.iter().try_for_each(|(verdict, count)| write!(out, ", {count} {verdict}"))
    }
}

#[test]
fn only_what_the_analyzer_answers_can_disagree() {
    use crate::tools::Outcome;
    use Verdict::*;

    let report = |verdicts: &[Verdict]| -> Report {
        Ok(verdicts.iter().map(|&verdict| Outcome { verdict, reason: String::new() }).collect())
    };
    let found = |analyzer, assay| -> Vec<_> {
        disagreements(&analyzer, &assay).into_iter().map(|it| (it.command, it.symptom)).collect()
    };
    assert_eq!(
        found(report(&[Sat, Sat, Error, Timeout, Unsat]), report(&[Sat, Unsat, Sat, Sat, Error])),
        [
            (Some(1), Symptom::Verdict { analyzer: Sat, assay: Unsat }),
            (Some(4), Symptom::Verdict { analyzer: Unsat, assay: Error })
        ]
    );
    assert_eq!(found(report(&[Sat]), Err(String::new())), [(None, Symptom::Refusal)]);
    assert_eq!(found(report(&[Sat]), report(&[])), [(None, Symptom::Miscount)]);
    assert_eq!(found(Err(String::new()), report(&[Sat])), []);
}
