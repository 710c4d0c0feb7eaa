//! What cannot hold together, where a test finds no instance: formulas, declarations and scopes.

use std::collections::BTreeSet;

use crate::hints::scope_of;
use crate::locate::Evidence;
use crate::model::{Op, SigId};
use crate::mutate::Site;
use crate::search::Subject;
use crate::source::plural;
use crate::suite::Results;
use crate::syntax::{Kind, Mult, NodeId, Unary};

/// The most scopes that are named.
const MOST_SCOPES: usize = 4;

#[derive(Clone, Debug)]
pub struct Clash {
    pub test: usize,
    /// In source order.
    pub members: Vec<NodeId>,
    /// The scopes that have a part in it, in words.
    pub scopes: Vec<String>,
    /// How many members are declarations, and how many are lines of the test itself.
    declarations: usize,
    goals: usize,
}

/// The test whose clash a diagnosis shows. One that spells out an instance has nothing to teach by its own lines.
pub fn clashing_test(results: &Results) -> Option<usize> {
    let unpinned = results.failing_unsatisfiable().filter(|&test| results.suite.tests[test].pin.is_none());
    unpinned.min_by_key(|&test| results.suite.tests[test].size())
}

impl Clash {
    /// `None` until the core has been found.
    pub(super) fn of(evidence: &Evidence, results: &Results) -> Option<Clash> {
        let suite = &*results.suite;
        let model = &*suite.model;
        let test = clashing_test(results)?;
        let core = evidence.cores.get(&test)?.as_ref().ok()?;
        let mut members: Vec<NodeId> = core.members.iter().map(|member| member.node).collect();
        members.retain(|&node| model.ast[node].parent.is_some() && !model.is_library(node));
        members.sort_by_key(|&node| model.ast[node].span);
        members.dedup();

        let terms =
            || members.iter().filter_map(|&node| Site::new(model, node).term).flat_map(|term| model.subterms(term));
        let counts = terms().any(|term| term.op == Op::Unary(Unary::Cardinality));
        let passes_in_another_scope =
            evidence.candidates.values().any(|one| one.subject == Subject::Command && one.effect.is_settling(test));
        let exact = &suite.tests[test].scopes.as_ref().ok()?.exact;
        let mut sigs: BTreeSet<SigId> = terms().flat_map(|term| term.ty.tuples()).flatten().copied().collect();
        let fields = model.field_ids().filter(|&field| members.contains(&model[field].node));
        sigs.extend(fields.flat_map(|field| model[field].ty.tuples()).flatten().copied());
        sigs.retain(|&sig| {
            !sig.is_builtin() && model[sig].mult != Some(Mult::One) && !model[sig].is_enum && !model[sig].is_subset()
        });
        sigs.retain(|&sig| passes_in_another_scope && (counts || members.len() > 1) || exact[sig.index()]);
        let scopes = sigs.into_iter().filter_map(|sig| scope_of(suite, test, sig)).take(MOST_SCOPES).collect();

        let command = suite.command(test);
        let paragraphs = || members.iter().map(|&node| model.paragraph_of(node));
        let declarations =
            paragraphs().filter(|&it| matches!(model.ast[it].kind, Kind::Sig(_) | Kind::Enum(_))).count();
        let goals = paragraphs().filter(|&it| it == command.node || Some(it) == command.target).count();
        Some(Clash { test, members, scopes, declarations, goals })
    }

    /// "2 declarations and 1 constraint cannot hold together with the goal of `show`".
    pub fn sentence(&self, results: &Results) -> String {
        let name = results.name(&[self.test]);
        let constraints = self.members.len() - self.declarations - self.goals;
        let parts = [(self.declarations, "declaration"), (constraints, "constraint")];
        let parts =
            Vec::from_iter(parts.into_iter().filter(|&(count, _)| count > 0).map(|(count, what)| plural(count, what)));
        let in_scope = if self.scopes.is_empty() { "" } else { " in its scope" };
        match (parts.is_empty(), self.goals > 0) {
            (true, true) => format!("The goal of {name} cannot hold{in_scope}."),
            (true, false) => format!("The scope of {name} leaves no instance."),
            (false, true) => format!("{} cannot hold together with the goal of {name}{in_scope}.", parts.join(" and ")),
            (false, false) if self.members.len() == 1 => {
                format!("{} leaves {name} no instance{in_scope}.", parts.join(""))
            }
            (false, false) => {
                format!("{} cannot hold together, so {name} has no instance{in_scope}.", parts.join(" and "))
            }
        }
    }
}
