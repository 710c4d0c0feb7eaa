//! `assay step`.

use std::io::{self, Write};

use serde::Serialize;

use super::{Place, SCHEMA, write_json};
use crate::inspect::Row;
use crate::source::printable;
use crate::step::{Disabled, Enabled, Position};

pub struct Steps {
    pub position: Position,
    /// Why the walk is shorter than was asked for.
    pub refusal: Option<String>,
}

fn words(row: Row) -> String {
    row.into_iter().map(|cell| cell.0).collect()
}

impl Steps {
    pub fn text(&self, out: &mut dyn Write) -> io::Result<()> {
        let Position { walk, choices, watched, .. } = &self.position;
        let model = walk.rules.model();
        let mut lines = Vec::new();
        lines.extend(
            Some(words(walk.configuration())).filter(|row| !row.is_empty()).map(|row| format!("always  {row}")),
        );
        lines.extend((0..=walk.now()).map(|moment| words(walk.row(moment))));
        if walk.now() > 0 {
            lines.push(format!("now  {}", words(walk.present())));
        }
        lines.extend(self.refusal.clone());
        for (text, value) in watched {
            lines.push(match value {
                Ok(value) => format!("`{text}` is {value}"),
                Err(stop) => format!("`{text}` has no value: {stop}"),
            });
        }
        for (heading, is_broken) in [("Broken", true), ("Not broken so far", false)] {
            let names = self.position.assertions(is_broken);
            if !names.is_empty() {
                lines.push(format!("{heading}: {}", names.join(", ")));
            }
        }
        lines.extend(choices.deadlock().map(str::to_owned));
        if !choices.enabled.is_empty() {
            lines.push("\nEnabled:".to_owned());
        }
        for Enabled { text, outcomes, has_more_outcomes, .. } in &choices.enabled {
            for (index, outcome) in outcomes.iter().enumerate() {
                let number = if index > 0 { format!("#{}", index + 1) } else { String::new() };
                lines.push(format!("  {text}{number}  {}", outcome.changes));
            }
            if *has_more_outcomes {
                lines.push(format!("  {text} has more outcomes"));
            }
        }
        lines.extend(choices.cut_short.iter().map(|name| format!("  {name} has more calls")));
        if !choices.disabled.is_empty() {
            lines.push("\nDisabled:".to_owned());
        }
        for Disabled { name, node, message, .. } in &choices.disabled {
            lines.push(format!("{}: {name}: {message}", Place::of(model, model.ast[*node].span)));
        }
        lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))
    }

    pub fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Json<'a> {
            schema: u32,
            /// None is run.
            tests: [(); 0],
            taken: Vec<String>,
            state: String,
            enabled: Vec<&'a str>,
            outcomes: Vec<Vec<&'a str>>,
            disabled: Vec<Entry<'a>>,
            deadlock: bool,
            broken: Vec<&'a str>,
            watched: Vec<Option<&'a str>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            refusal: Option<&'a str>,
        }
        #[derive(Serialize)]
        struct Entry<'a> {
            action: &'a str,
            #[serde(flatten)]
            place: Place<'a>,
            message: &'a str,
        }
        let Position { walk, choices, watched, .. } = &self.position;
        let model = walk.rules.model();
        let disabled = choices.disabled.iter().map(|Disabled { name, node, message, .. }| Entry {
            action: name,
            place: Place::of(model, model.ast[*node].span),
            message,
        });
        let outcomes = choices.enabled.iter().map(|it| it.outcomes.iter().map(|it| it.changes.as_str()).collect());
        let json = Json {
            schema: SCHEMA,
            tests: [],
            taken: walk.calls.iter().map(|call| call.text(&walk.rules, &walk.named)).collect(),
            state: words(walk.present()),
            enabled: choices.enabled.iter().map(|enabled| enabled.text.as_str()).collect(),
            outcomes: outcomes.collect(),
            disabled: disabled.collect(),
            deadlock: choices.deadlock().is_some(),
            broken: self.position.assertions(true),
            watched: watched.iter().map(|(_, value)| value.as_deref().ok()).collect(),
            refusal: self.refusal.as_deref(),
        };
        write_json(&serde_json::to_string(&json)?, out)
    }
}
