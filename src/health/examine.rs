//! The defects of a model as it is. A part is dead only if it is so in the scope of every command.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::checks::{Check, Setting};
use super::defect::{Defect, because_of};
use super::survey::{Status, Survey};
use crate::logic::Role;
use crate::model::{Model, Relation};
use crate::suite::{Cancelled, Pool, Results, Runner};
use crate::syntax::{Binary, Kind, NodeId};

/// The defects that get a core.
const MOST_CORES: usize = 6;

/// Paragraphs that are looked at alone share a circuit until they have this many nodes. Each question costs as much as
/// the whole circuit, so one circuit for all would take quadratic time.
const GROUP_NODES: usize = 2_000;

pub struct Examination<'e, 'a> {
    pub results: &'a Results,
    pub runner: &'e mut Runner<'a>,
    pub pool: &'e mut Pool,
    /// The runner's meter may go this far.
    pub allowance: u64,
    /// Some check was left undecided, or some core is larger than it need be.
    pub gave_up: bool,
}

/// What stands for a check wherever it is looked at. A part that plays its role for one test is alive.
fn identity(check: Check) -> Check {
    if let Check::Plays(Setting::Test(_), node, role) = check {
        Check::Plays(Setting::Facts, node, role)
    } else {
        check
    }
}

impl Examination<'_, '_> {
    /// In source order. Checks that are not `due` are left out.
    pub fn defects(&mut self, is_due: fn(Check, &Model) -> bool) -> Result<Vec<Defect>, Cancelled> {
        let model = &*self.results.suite.model;
        let mut failed = self.failed_checks(is_due)?;
        if failed.iter().any(|(check, _)| *check == Check::Consistent) {
            failed.retain(|(check, _)| matches!(check, Check::Consistent | Check::Plays(Setting::Alone, ..)));
        }
        let checks: Vec<Check> = failed.iter().map(|(check, _)| *check).collect();
        failed.retain(|&(check, _)| !checks.iter().any(|&other| other != check && follows_from(model, check, other)));
        let mut defects = Vec::new();
        let mut cores = 0;
        for (check, test) in failed {
            let Some(mut defect) = check.defect(model) else { continue };
            if check.setting() != Setting::Alone && cores < MOST_CORES {
                cores += 1;
                defect.core = self.cause(check, test)?;
                // A formula may be dead by the very line that it stands in, which no core has.
                if !defect.core.is_empty() || !matches!(check, Check::Plays(..)) {
                    defect.message += &because_of(model, &defect.core);
                }
                defect.span = defect
                    .core
                    .last()
                    .filter(|_| check == Check::Consistent)
                    .map_or(defect.span, |&last| model.ast[last].span);
            }
            defects.push(defect);
        }
        defects.sort_by_key(|defect| defect.span);
        Ok(defects)
    }

    pub(super) fn may_go_on(&mut self) -> bool {
        let may = self.runner.budget.spent.read() < self.allowance;
        self.gave_up |= !may;
        may
    }

    /// Each with a test in whose scope it has been refuted.
    fn failed_checks(&mut self, is_due: fn(Check, &Model) -> bool) -> Result<Vec<(Check, usize)>, Cancelled> {
        let results = self.results;
        let suite = &*self.results.suite;
        let mut tests: Vec<usize> = (0..suite.tests.len())
            .filter(|&test| suite.tests[test].scopes.is_ok() && results.passes(test).is_some())
            .collect();
        tests.sort_by_key(|&test| suite.tests[test].size());
        let has_no_bound = tests.iter().any(|&test| suite.tests[test].is_unbounded);
        let groups = in_groups(&suite.model);
        let mut alive = FxHashSet::default();
        let mut failed = BTreeMap::new();
        while let Some(&test) = tests.first() {
            let alike = tests.extract_if(.., |other| suite.tests[*other].scopes == suite.tests[test].scopes);
            let mut settings = vec![Setting::Facts];
            settings.extend(
                alike
                    .filter(|&other| suite.tests[other].pin.is_none() && results.passes(other) == Some(true))
                    .map(Setting::Test),
            );
            let alone = groups.iter().map(|group| (&[Setting::Alone][..], Some(&group[..])));
            for (settings, paragraphs) in std::iter::once((&settings[..], None)).chain(alone) {
                if !self.may_go_on() {
                    return Ok(Vec::new());
                }
                let is_open = |check| is_due(check, &suite.model) && !alive.contains(&identity(check));
                if paragraphs.is_some() && groups.len() > 1 {
                    self.runner.forget();
                }
                let survey = Survey { is_due: &is_open, paragraphs, ..Survey::new(suite.model.view(), test, settings) };
                let (statuses, is_whole) = survey.run(self.runner, self.pool)?;
                self.gave_up |= !is_whole;
                if !is_whole && statuses.is_empty() {
                    // Nothing is known of this scope, so nothing is known to be dead in all of them.
                    return Ok(Vec::new());
                }
                for (check, status) in statuses {
                    match status {
                        // It may yet happen in a longer trace.
                        Status::Impossible if has_no_bound && check.setting() != Setting::Alone => {
                            self.gave_up = true;
                            alive.insert(identity(check));
                        }
                        Status::Impossible => drop(failed.entry(identity(check)).or_insert((check, test))),
                        _ => drop(alive.insert(identity(check))),
                    }
                }
            }
        }
        Ok(failed.into_iter().filter(|(key, _)| !alive.contains(key)).map(|(_, found)| found).collect())
    }
}

fn in_groups(model: &Model) -> Vec<Vec<NodeId>> {
    let mut groups = vec![Vec::new()];
    let mut nodes = 0;
    for paragraph in model.paragraphs().filter(|&paragraph| !model.is_library(paragraph)) {
        if nodes >= GROUP_NODES {
            groups.push(Vec::new());
            nodes = 0;
        }
        nodes += model.ast.subtree(paragraph).count();
        if let Some(group) = groups.last_mut() {
            group.push(paragraph);
        }
    }
    groups
}

/// Whether one failure needs no mention, given another.
fn follows_from(model: &Model, check: Check, other: Check) -> bool {
    let ast = &model.ast;
    match (check, other) {
        (Check::Changes(own), Check::Populated(empty)) if own == empty => true,
        (Check::Populated(own) | Check::Changes(own), Check::Populated(Relation::Sig(empty)))
            if own != Relation::Sig(empty) =>
        {
            own.ty(model)
                .tuples()
                .all(|row| row.iter().any(|&sig| model.hierarchy().extends(sig, empty) && !model[sig].is_subset()))
                && !matches!(own, Relation::Sig(sig) if model[sig].is_subset() && model[empty].is_subset())
        }
        (Check::Plays(own, node, role), Check::Plays(setting, dead, other_role)) => {
            let in_premise = ast[dead].parent.filter(|&up| ast[up].kind == Kind::Binary(Binary::Implies));
            let extent = if setting == Setting::Alone { dead } else { in_premise.unwrap_or(dead) };
            let is_inside = node != dead && ast.ancestors(node).any(|above| above == extent);
            let in_action = other.action(model).is_some_and(|func| model[func].node == model.paragraph_of(node));
            match (own, setting) {
                (Setting::Alone, Setting::Alone) if node == dead => {
                    role == Role::Decides(false) && other_role == Role::Is(false)
                }
                // A line that is always false makes its neighbours redundant, and its body false.
                (Setting::Alone, Setting::Alone) => is_inside && other_role != Role::Decides(false),
                (Setting::Alone, _) => false,
                (_, Setting::Alone) => node == dead && role == other_role,
                _ => is_inside || in_action || node == dead && other_role == Role::Binds,
            }
        }
        _ => false,
    }
}

/// Variables and parameters that nothing reads.
pub fn unused(model: &Model) -> Vec<Defect> {
    let defect = |(span, message)| Defect { kind: "unused", span, message, core: Vec::new(), check: None };
    model.unused_names().into_iter().map(defect).collect()
}
