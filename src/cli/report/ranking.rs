//! `assay locate`.

use std::io::{self, Write};

use serde::Serialize;

use super::{Finding, Place, Report, diagnosis, quote, tests};
use crate::diagnose::{Diagnosis, Trouble, diagnose};
use crate::locate::fx::Reasons;
use crate::locate::{Evidence, Method, Technique, rank, why_empty};
use crate::search::Candidate;
use crate::source::{Span, excerpt, printable};
use crate::suite::Results;

/// The suspects printed as text. JSON has them all.
pub const SHOWN: usize = 10;

/// The suspects that come with their line of the source.
const EXCERPTS: usize = 3;

pub struct Ranking(pub Method);

impl Ranking {
    /// Only `fx` has them.
    pub fn reasons(&self, evidence: &Evidence) -> Option<Reasons> {
        (self.0.technique == Technique::Fx).then(|| Reasons::new(evidence, &self.0))
    }

    fn heading(&self, diagnosis: Option<&Diagnosis>) -> String {
        match (self.0.technique, diagnosis.map(|diagnosis| diagnosis.kind)) {
            (Technique::Fx, Some(Trouble::Design)) => "Suspects, should it be a slip after all".to_owned(),
            (Technique::Fx, _) => "Suspects, each with the chance that it is at fault".to_owned(),
            (technique, _) => format!("Suspects by {} with {}", technique.name(), self.0.formula.name()),
        }
    }
}

impl Report for Ranking {
    fn text(&self, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
        let model = &evidence.suite.model;
        let method = &self.0;
        evidence.failing().try_for_each(|test| tests::line(evidence, test, out))?;
        let diagnosis = diagnose(evidence, method);
        if let Some(diagnosis) = &diagnosis {
            diagnosis::text(evidence, diagnosis, out)?;
        }
        let untold =
            evidence.hints.iter().filter(|hint| diagnosis.as_ref().is_none_or(|diagnosis| !diagnosis.tells(hint)));
        for hint in untold {
            writeln!(out, "{}", Finding::of_hint(model, hint))?;
        }
        let ranking = rank(evidence, method);
        if ranking.is_empty() {
            return if evidence.outcomes.is_empty() {
                Ok(())
            } else {
                writeln!(out, "{}", why_empty(evidence, method))
            };
        }
        writeln!(out, "\n{}:", self.heading(diagnosis.as_ref()))?;
        let reasons = self.reasons(evidence);
        for (index, suspect) in ranking.iter().take(SHOWN).enumerate() {
            let span = model.ast[suspect.node].span;
            writeln!(out, "{}: #{} ({:.2}): {}", Place::of(model, span), index + 1, suspect.score, quote(model, span))?;
            if index < EXCERPTS {
                excerpt(&model.sources, span).lines().try_for_each(|line| writeln!(out, "    {line}"))?;
            }
            if let Some(reason) = reasons.as_ref().and_then(|reasons| reasons.sentence(suspect.node)) {
                writeln!(out, "    {}", printable(&reason))?;
            }
        }
        if ranking.len() > SHOWN {
            writeln!(out, "and {} more, which --format json lists", ranking.len() - SHOWN)?;
        }
        let has_rival_fixes = reasons.is_some() && method.chances(evidence).shortlist(evidence).len() > 1;
        if has_rival_fixes && diagnosis.is_some_and(|diagnosis| !diagnosis.is_confident) {
            writeln!(out, "`assay fix --ask` asks you about an instance that tells the likeliest edits apart.")?;
        }
        writeln!(out)
    }

    fn json<'a>(&self, evidence: &'a Evidence) -> impl Serialize + 'a {
        #[derive(Serialize)]
        struct Json<'a> {
            technique: &'a str,
            formula: &'a str,
            #[serde(skip_serializing_if = "Option::is_none")]
            diagnosis: Option<diagnosis::Entry<'a>>,
            ranking: Vec<Entry<'a>>,
            hints: Vec<Finding<'a>>,
        }
        #[derive(Serialize)]
        struct Entry<'a> {
            #[serde(flatten)]
            place: Place<'a>,
            score: f64,
            text: &'a str,
            #[serde(skip_serializing_if = "Option::is_none")]
            reason: Option<ReasonEntry>,
        }
        let model = &*evidence.suite.model;
        let method = &self.0;
        let reasons = self.reasons(evidence);
        let ranking = rank(evidence, method).into_iter().map(|suspect| {
            let span = model.ast[suspect.node].span;
            let shown = reasons.as_ref().and_then(|reasons| reasons.of(suspect.node));
            let reason = shown.map(|chance| ReasonEntry::new(evidence, &chance.candidate, span));
            Entry { place: Place::of(model, span), score: suspect.score, text: model.sources.text(span), reason }
        });
        Json {
            technique: method.technique.name(),
            formula: method.formula.name(),
            diagnosis: diagnose(evidence, method).map(|diagnosis| diagnosis::json(model, diagnosis)),
            ranking: ranking.collect(),
            hints: evidence.hints.iter().map(|hint| Finding::of_hint(model, hint)).collect(),
        }
    }
}

#[derive(Serialize)]
struct ReasonEntry {
    message: String,
    operator: &'static str,
    /// What the suspect's text becomes. Absent for a stand-in, and for an edit that reaches beyond the suspect.
    #[serde(skip_serializing_if = "Option::is_none")]
    after: Option<String>,
    mends: Vec<usize>,
    breaks: Vec<usize>,
}

impl ReasonEntry {
    fn new(results: &Results, candidate: &Candidate, suspect: Span) -> ReasonEntry {
        let model = &*results.suite.model;
        let after = match (candidate.rewrite.changes(), &candidate.rewrite.edits(model)[..]) {
            _ if !candidate.is_edit() => None,
            ([(node, _)], [edit]) if model.ast[*node].span == suspect => {
                Some(model.sources.before_and_after(suspect, edit).1)
            }
            (_, [edit]) if suspect.contains(edit.span) => Some(model.sources.before_and_after(suspect, edit).1),
            (_, [edit]) if edit.span.contains(suspect) && edit.replacement.trim().is_empty() => Some(String::new()),
            _ => None,
        };
        ReasonEntry {
            message: candidate.sentence(results),
            operator: candidate.origin.code(),
            after,
            mends: candidate.effect.mends.clone(),
            breaks: candidate.effect.breaks.clone(),
        }
    }
}
