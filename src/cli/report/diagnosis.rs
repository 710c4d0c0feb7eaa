//! The diagnosis, with which `locate` and `fix` begin.

use std::io::{self, Write};

use serde::Serialize;

use super::{Place, quote};
use crate::diagnose::{Diagnosis, Trouble};
use crate::inspect::{Explanation, explain};
use crate::locate::Evidence;
use crate::logic::Cancel;
use crate::model::Model;
use crate::source::printable;

pub fn text(evidence: &Evidence, diagnosis: &Diagnosis, out: &mut dyn Write) -> io::Result<()> {
    let model = &*evidence.suite.model;
    let place = diagnosis.span.map_or(String::new(), |span| format!("{}: ", Place::of(model, span)));
    writeln!(out, "\n{place}diagnosis ({}): {}", diagnosis.heading(), printable(&diagnosis.message))?;
    if let Some(clash) = &diagnosis.clash {
        for span in clash.members.iter().map(|&node| model.ast[node].span) {
            writeln!(out, "    {}: in the clash: {}", Place::of(model, span), quote(model, span))?;
        }
        for scope in &clash.scopes {
            writeln!(out, "    in the clash: {}", printable(scope))?;
        }
    }
    if diagnosis.kind == Trouble::Design {
        let budget = evidence.suite.settings.budget(&Cancel::default());
        match explain(evidence, diagnosis.test, None, &budget) {
            Ok(Explanation::Story(story)) => {
                for passage in story.passages() {
                    writeln!(out, "    {}", printable(&String::from_iter(passage.row.into_iter().map(|cell| cell.0))))?;
                }
            }
            _ => writeln!(out, "    The story cannot be told here; try `assay instance`.")?,
        }
    }
    Ok(())
}

#[derive(Serialize)]
pub struct Entry<'a> {
    kind: &'static str,
    line: Option<usize>,
    confident: bool,
    message: String,
    test: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<Place<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    clash: Vec<Place<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    scopes: Vec<String>,
}

pub fn json(model: &Model, diagnosis: Diagnosis) -> Entry<'_> {
    let (members, scopes) = diagnosis.clash.map(|clash| (clash.members, clash.scopes)).unwrap_or_default();
    Entry {
        kind: diagnosis.kind.name(),
        line: diagnosis.span.map(|span| model.sources.position(span).line),
        confident: diagnosis.is_confident,
        message: diagnosis.message,
        test: diagnosis.test,
        place: diagnosis.span.map(|span| Place::of(model, span)),
        clash: members.into_iter().map(|node| Place::of(model, model.ast[node].span)).collect(),
        scopes,
    }
}
