//! `assay locate`.

use std::io::{self, Write};

use serde::Serialize;

use super::{Place, Report, quote, tests};
use crate::locate::{Evidence, Method, rank, why_empty};

/// The suspects printed as text. JSON has them all.
const SHOWN: usize = 10;

pub struct Ranking(pub Method);

impl Report for Ranking {
    fn text(&self, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
        let (model, method) = (&evidence.suite.model, &self.0);
        evidence.failing().try_for_each(|test| tests::line(evidence, test, out))?;
        let ranking = rank(evidence, method);
        if ranking.is_empty() {
            return if evidence.outcomes.is_empty() {
                Ok(())
            } else {
                writeln!(out, "{}", why_empty(evidence, method))
            };
        }
        writeln!(out, "\nSuspects by {} with {}:", method.technique.name(), method.formula.name())?;
        for (index, suspect) in ranking.iter().take(SHOWN).enumerate() {
            let span = model.ast[suspect.node].span;
            writeln!(out, "{}: #{} ({:.2}): {}", Place::of(model, span), index + 1, suspect.score, quote(model, span))?;
        }
        if ranking.len() > SHOWN {
            writeln!(out, "and {} more, which --format json lists", ranking.len() - SHOWN)?;
        }
        writeln!(out)
    }

    fn json<'a>(&self, evidence: &'a Evidence) -> impl Serialize + 'a {
        #[derive(Serialize)]
        struct Json<'a> {
            technique: &'a str,
            formula: &'a str,
            ranking: Vec<Entry<'a>>,
        }
        #[derive(Serialize)]
        struct Entry<'a> {
            #[serde(flatten)]
            place: Place<'a>,
            score: f64,
            text: &'a str,
        }
        let (model, method) = (&*evidence.suite.model, &self.0);
        let ranking = rank(evidence, method).into_iter().map(|suspect| {
            let span = model.ast[suspect.node].span;
            Entry { place: Place::of(model, span), score: suspect.score, text: model.sources.text(span) }
        });
        Json { technique: method.technique.name(), formula: method.formula.name(), ranking: ranking.collect() }
    }
}
