//! `assay core`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use super::{Place, Report, quote, tests};
use crate::inspect::{
    NamedInstance, Off, Origin, Remainder, another_core, places, shared_members, solve_without, tables,
};
use crate::locate::Evidence;
use crate::logic::{Cancel, Stop};
use crate::solve::{Core, Member};
use crate::source::printable;
use crate::syntax::NodeId;

/// The columns that an instance's tables may take.
const WIDTH: usize = 100;

pub struct Cores {
    /// The most cores of one test.
    pub count: usize,
    /// Lines of the model that are switched off.
    pub without: Vec<u32>,
}

#[derive(Default)]
struct Found {
    cores: Vec<Core>,
    /// The rows of an instance that the lines switched off were blocking.
    freed: Option<Vec<String>>,
    stop: Option<Stop>,
}

impl Cores {
    fn find(&self, evidence: &Evidence, test: usize, first: &Result<Core, Stop>) -> Found {
        let (suite, model, mut found) = (&evidence.suite, &evidence.suite.model, Found::default());
        let is_off =
            |&node: &NodeId| self.without.contains(&(model.sources.position(model.ast[node].span).line as u32));
        let nodes = model.ast.subtree(model.files[0].root).skip(1).filter(|_| !self.without.is_empty()).filter(is_off);
        let off: Vec<Off> = nodes.flat_map(|node| model.ast.subtree(node)).map(Off::Node).collect();
        let budget = suite.settings.budget(&Cancel::default());
        let first =
            if off.is_empty() { first.clone().map(Remainder::Core) } else { solve_without(suite, test, &off, &budget) };
        match first {
            Ok(Remainder::Core(core)) => found.cores.push(core),
            Ok(Remainder::Instance(instance)) => {
                let named = NamedInstance::new(suite.clone(), test, instance.into(), Origin::Freed);
                found.freed = Some(named.rows(tables, WIDTH));
            }
            Err(stop) => found.stop = Some(stop),
        }
        while (1..self.count).contains(&found.cores.len()) {
            match another_core(suite, test, &off, &found.cores, &budget) {
                Ok(Some(core)) => found.cores.push(core),
                last => return Found { stop: last.err(), ..found },
            }
        }
        found
    }
}

/// The nodes that the first cores of several tests have.
fn shared(evidence: &Evidence) -> impl Iterator<Item = (NodeId, Vec<&str>)> {
    let names = |tests: Vec<usize>| tests.into_iter().map(|test| &*evidence.suite.tests[test].name).collect();
    shared_members(&evidence.suite.model, &evidence.cores)
        .into_iter()
        .filter(|(_, tests)| tests.len() > 1)
        .map(move |(node, tests)| (node, names(tests)))
}

impl Report for Cores {
    fn text(&self, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
        let model = &evidence.suite.model;
        if evidence.cores.is_empty() && !evidence.outcomes.is_empty() {
            return writeln!(out, "No test fails for want of an instance, so there is no core.");
        }
        let cite = |node: NodeId, note: String| {
            let (span, note) =
                (model.ast[node].span, if note.is_empty() { note } else { format!("    [{}]", printable(&note)) });
            format!("  {}: {}{note}", Place::of(model, span), quote(model, span))
        };
        for (&test, first) in &evidence.cores {
            tests::line(evidence, test, out)?;
            let found = self.find(evidence, test, first);
            for (index, core) in found.cores.iter().enumerate() {
                if index > 0 {
                    writeln!(out, "  Another core:")?;
                } else if core.members.is_empty() {
                    writeln!(out, "  The scope alone allows no instance.")?;
                }
                places(&evidence.suite, core)
                    .into_iter()
                    .try_for_each(|(node, cases)| writeln!(out, "{}", cite(node, cases)))?;
                if core.is_unfinished {
                    writeln!(out, "  {}", Core::CAVEAT)?;
                }
            }
            if let Some(rows) = &found.freed {
                writeln!(out, "  Without those lines it has an instance:")?;
                rows.iter().try_for_each(|row| writeln!(out, "    {}", printable(row)))?;
            }
            if let Some(stop) = &found.stop {
                let other = if found.cores.is_empty() { "" } else { " other" };
                writeln!(out, "  No{other} core: {}.", printable(&stop.to_string()))?;
            }
            writeln!(out)?;
        }
        let shared: Vec<String> = shared(evidence).map(|(node, tests)| cite(node, tests.join(", "))).collect();
        if !shared.is_empty() && self.without.is_empty() {
            writeln!(out, "Shared by the cores of several tests:\n{}\n", shared.join("\n"))?;
        }
        Ok(())
    }

    fn json<'a>(&self, evidence: &'a Evidence) -> impl Serialize + 'a {
        #[derive(Serialize)]
        struct Json<'a> {
            cores: Vec<Entry<'a>>,
            shared: Vec<Shared<'a>>,
        }
        #[derive(Serialize)]
        struct Entry<'a> {
            test: &'a str,
            members: Vec<Case<'a>>,
            #[serde(skip_serializing_if = "std::ops::Not::not")]
            unfinished: bool,
            #[serde(skip_serializing_if = "Option::is_none")]
            reason: Option<String>,
            #[serde(skip_serializing_if = "Option::is_none")]
            instance: Option<Vec<String>>,
        }
        #[derive(Serialize)]
        struct Cited<'a> {
            #[serde(flatten)]
            place: Place<'a>,
            text: &'a str,
        }
        #[derive(Serialize)]
        struct Case<'a> {
            #[serde(flatten)]
            node: Cited<'a>,
            bindings: BTreeMap<String, String>,
            #[serde(skip_serializing_if = "Option::is_none")]
            state: Option<usize>,
        }
        #[derive(Serialize)]
        struct Shared<'a> {
            #[serde(flatten)]
            node: Cited<'a>,
            tests: Vec<&'a str>,
        }
        let model = &*evidence.suite.model;
        let cite = |node: NodeId| {
            let span = model.ast[node].span;
            Cited { place: Place::of(model, span), text: model.sources.text(span) }
        };
        let case = |Member { node, bindings, state, .. }: Member| Case {
            node: cite(node),
            bindings: bindings.into_iter().map(|(name, atom)| (name.into(), atom)).collect(),
            state,
        };
        let mut cores = Vec::new();
        for (&test, first) in &evidence.cores {
            let (found, test) = (self.find(evidence, test, first), &*evidence.suite.tests[test].name);
            let entry = |core: Core| Entry {
                test,
                unfinished: core.is_unfinished,
                members: core.members.into_iter().map(case).collect(),
                reason: None,
                instance: None,
            };
            cores.extend(found.cores.into_iter().map(entry));
            if found.stop.is_some() || found.freed.is_some() {
                cores.push(Entry {
                    reason: found.stop.map(|stop| stop.to_string()),
                    instance: found.freed,
                    ..entry(Core::default())
                });
            }
        }
        let shared = shared(evidence).filter(|_| self.without.is_empty());
        Json { cores, shared: shared.map(|(node, tests)| Shared { node: cite(node), tests }).collect() }
    }
}
