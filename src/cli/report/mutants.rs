//! `assay mutants`.

use std::io::{self, Write};

use serde::Serialize;

use super::{Place, Report, plural};
use crate::locate::{Evidence, Trial};
use crate::model::shorten;
use crate::source::printable;

/// The killers named on a line of text. JSON has them all.
const NAMED: usize = 3;

pub struct Mutants;

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    operator: &'a str,
    text: &'a str,
    mutated: String,
    status: &'a str,
    killed_by: Vec<&'a str>,
}

fn entries(evidence: &Evidence) -> Vec<Entry<'_>> {
    let (model, tests) = (&*evidence.suite.model, &evidence.suite.tests);
    let valid =
        evidence.mutants.iter().enumerate().filter(|(index, _)| matches!(evidence.trials[*index], Some(Trial::Ran(_))));
    let entries = valid.map(|(index, mutant)| {
        let killed_by: Vec<&str> = evidence.killers(index).map(|test| tests[test].name.as_str()).collect();
        let (text, mutated) = mutant.before_and_after(model);
        let status = if killed_by.is_empty() { "survived" } else { "killed" };
        Entry {
            place: Place::of(model, model.ast[mutant.node].span),
            operator: mutant.operator.name,
            text,
            mutated,
            status,
            killed_by,
        }
    });
    entries.collect()
}

impl Report for Mutants {
    fn text(&self, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
        let entries = entries(evidence);
        for Entry { place, operator, text, mutated, status, killed_by } in &entries {
            let killers = match killed_by.len() {
                0 => String::new(),
                ..=NAMED => format!(" by {}", killed_by.join(", ")),
                count => format!(" by {} and {} more", killed_by[..NAMED].join(", "), count - NAMED),
            };
            let line = format!("{operator} `{}` -> `{}`: {status}{killers}", shorten(text), shorten(mutated));
            writeln!(out, "{place}: {}", printable(&line))?;
        }
        let killed = entries.iter().filter(|entry| !entry.killed_by.is_empty()).count();
        writeln!(out, "{}: {killed} killed, {} survived.", plural(entries.len(), "mutant"), entries.len() - killed)
    }

    fn json<'a>(&self, evidence: &'a Evidence) -> impl Serialize + 'a {
        #[derive(Serialize)]
        struct Json<'a> {
            mutants: Vec<Entry<'a>>,
        }
        Json { mutants: entries(evidence) }
    }
}
