//! `assay core`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use super::{Place, Report, quote, tests};
use crate::locate::Evidence;
use crate::source::printable;

pub struct Cores;

impl Report for Cores {
    fn text(&self, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
        let model = &evidence.suite.model;
        if evidence.cores.is_empty() && !evidence.outcomes.is_empty() {
            return writeln!(out, "No test fails for want of an instance, so there is no core.");
        }
        for (&test, core) in &evidence.cores {
            tests::line(evidence, test, out)?;
            match core {
                Ok(core) if core.members.is_empty() => writeln!(out, "  The scope alone allows no instance.")?,
                Ok(core) => {
                    for member in &core.members {
                        let (span, case) = (model.ast[member.node].span, member.case());
                        let case = if case.is_empty() { case } else { format!("    [{}]", printable(&case)) };
                        writeln!(out, "  {}: {}{case}", Place::of(model, span), quote(model, span))?;
                    }
                }
                Err(stop) => writeln!(out, "  No core: {}.", printable(&stop.to_string()))?,
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn json<'a>(&self, evidence: &'a Evidence) -> impl Serialize + 'a {
        #[derive(Serialize)]
        struct Json<'a> {
            cores: Vec<Core<'a>>,
        }
        #[derive(Serialize)]
        struct Core<'a> {
            test: &'a str,
            members: Vec<Member<'a>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            reason: Option<String>,
        }
        #[derive(Serialize)]
        struct Member<'a> {
            #[serde(flatten)]
            place: Place<'a>,
            text: &'a str,
            bindings: BTreeMap<&'a str, &'a str>,
            #[serde(skip_serializing_if = "Option::is_none")]
            state: Option<usize>,
        }
        let model = &*evidence.suite.model;
        let member = |member: &'a crate::solve::Member| {
            let span = model.ast[member.node].span;
            let bindings = member.bindings.iter().map(|(name, atom)| (name.as_str(), atom.as_str())).collect();
            Member { place: Place::of(model, span), text: model.sources.text(span), bindings, state: member.state }
        };
        let cores = evidence.cores.iter().map(|(&test, core)| Core {
            test: &evidence.suite.tests[test].name,
            members: core.iter().flat_map(|core| &core.members).map(member).collect(),
            reason: core.as_ref().err().map(ToString::to_string),
        });
        Json { cores: cores.collect() }
    }
}
