//! Turns a disagreement into a small file that shows it.

use std::path::Path;

use crate::compare::{Disagreement, Symptom, disagreements};
use crate::generate::Model;
use crate::shrink::{Candidate, shrink};
use crate::tools::{self, Overflow, Tools, Verdict};
use crate::tree::Tree;

pub struct Finding {
    pub model: Model,
    pub overflow: Overflow,
    pub disagreement: Disagreement,
}

/// Shrinks the first `most_shrunk` findings, writes a file for every one and returns a line about each.
pub fn record(mut findings: Vec<Finding>, most_shrunk: usize, tools: &Tools, folder: &Path) -> Vec<String> {
    findings.sort_by_key(Finding::is_slow);
    let shrunk = most_shrunk.min(findings.iter().filter(|finding| !finding.is_slow()).count());
    let mut trees = minimize(&findings[..shrunk], tools);
    trees.extend(findings[shrunk..].iter().map(|finding| match finding.disagreement.command {
        Some(command) => finding.model.with_command(command),
        None => finding.model.whole(),
    }));
    let record = |(index, (finding, tree)): (usize, (&Finding, Tree))| {
        let Finding { model, overflow, disagreement: Disagreement { symptom, command, reason } } = finding;
        let command = command.map(|index| format!("-c{index}")).unwrap_or_default();
        let file =
            folder.join(format!("seed{}{command}{}.als", model.seed, if index < shrunk { "" } else { "-unshrunk" }));
        let flag = overflow.flag().map(|flag| format!(" with {flag}")).unwrap_or_default();
        let summary = format!("{symptom}{flag}{}{reason}", if reason.is_empty() { "" } else { ": " });
        tools::write(&file, &format!("// {}\n{tree}", summary.replace('\n', " ")));
        format!("{}: {summary}", file.display())
    };
    findings.iter().zip(trees).enumerate().map(record).collect()
}

impl Finding {
    /// Every step of shrinking would wait for the time limit.
    fn is_slow(&self) -> bool {
        matches!(self.disagreement.symptom, Symptom::Verdict { assay: Verdict::Timeout, .. })
    }
}

fn minimize(findings: &[Finding], tools: &Tools) -> Vec<Tree> {
    // One command nearly always shows it alone. The whole model is for when commands interfere.
    let mut alone = Vec::new();
    for (origin, Finding { model, disagreement, .. }) in findings.iter().enumerate() {
        let commands = disagreement.command.map_or(0..model.command_count(), |index| index..index + 1);
        alone.extend(commands.map(|command| Candidate { origin, tree: model.with_command(command) }));
    }
    let mut trees: Vec<Tree> = findings.iter().map(|finding| finding.model.whole()).collect();
    for (kept, Candidate { origin, tree }) in still_disagree(findings, &alone, tools).into_iter().zip(alone) {
        if kept && tree.size() < trees[origin].size() {
            trees[origin] = tree;
        }
    }
    shrink(trees, |candidates| still_disagree(findings, candidates, tools))
}

fn still_disagree(findings: &[Finding], candidates: &[Candidate], tools: &Tools) -> Vec<bool> {
    let mut kept = vec![false; candidates.len()];
    for overflow in Overflow::BOTH {
        let mut hopeful = Vec::new();
        for (index, Candidate { origin, tree }) in candidates.iter().enumerate() {
            if findings[*origin].overflow == overflow {
                let (symptom, text) = (findings[*origin].disagreement.symptom, tree.to_string());
                let ours = tools.assay(&text, overflow);
                if symptom.fits(&ours) {
                    hopeful.push((index, symptom, text, ours));
                }
            }
        }
        let texts: Vec<&str> = hopeful.iter().map(|(_, _, text, _)| text.as_str()).collect();
        for ((index, symptom, _, ours), theirs) in hopeful.iter().zip(tools.analyzer(&texts, overflow)) {
            kept[*index] = disagreements(&theirs, ours).iter().any(|found| found.symptom == *symptom);
        }
    }
    kept
}
