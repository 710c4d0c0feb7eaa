//! Hints, as `locate` and `fix` report them.

use std::io::{self, Write};

use serde::Serialize;

use super::{Place, quote};
use crate::hints::Hint;
use crate::model::Model;
use crate::source::printable;

pub fn text<'a>(model: &Model, hints: impl IntoIterator<Item = &'a Hint>, out: &mut dyn Write) -> io::Result<()> {
    for hint in hints {
        writeln!(out, "{}: hint ({}): {}", Place::of(model, hint.span), hint.kind, printable(&hint.message))?;
        for span in hint.core.iter().map(|&node| model.ast[node].span) {
            writeln!(out, "    {}: in the core: {}", Place::of(model, span), quote(model, span))?;
        }
    }
    Ok(())
}

#[derive(Serialize)]
pub struct Entry<'a> {
    kind: &'static str,
    #[serde(flatten)]
    place: Place<'a>,
    message: String,
    tests: Vec<usize>,
    core: Vec<Place<'a>>,
}

pub fn json<'a>(model: &'a Model, hints: &[Hint]) -> Vec<Entry<'a>> {
    let entry = |hint: &Hint| Entry {
        kind: hint.kind,
        place: Place::of(model, hint.span),
        message: hint.message.clone(),
        tests: hint.tests.clone(),
        core: hint.core.iter().map(|&node| Place::of(model, model.ast[node].span)).collect(),
    };
    hints.iter().map(entry).collect()
}
