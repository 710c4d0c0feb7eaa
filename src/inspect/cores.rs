//! Cores beyond the first, cores with members switched off, and what the cores of several tests share.

use std::collections::{BTreeMap, BTreeSet};

use crate::logic::{Budget, Instance, Stop};
use crate::model::Model;
use crate::solve::{Core, Cores};
use crate::suite::Suite;
use crate::syntax::NodeId;

/// The propagations for finding out where another core lies.
const WORK: u64 = 30_000_000;

/// Something to leave out of a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Off {
    /// One case of a node, by its member's index.
    Member(usize),
    /// Every case of a node, as if it were commented out.
    Node(NodeId),
}

/// What is left of a test without some members.
pub enum Remainder {
    Core(Core),
    Instance(Instance),
}

fn indices(cores: &Cores, off: &[Off]) -> Vec<usize> {
    let of_node = |index| cores.member(index).is_some_and(|member| off.contains(&Off::Node(member.node)));
    (0..cores.len()).filter(|&index| off.contains(&Off::Member(index)) || of_node(index)).collect()
}

pub fn solve_without(suite: &Suite, test: usize, off: &[Off], budget: &Budget) -> Result<Remainder, Stop> {
    let mut cores = suite.cores(test, budget)?;
    let off = indices(&cores, off);
    if let Some(core) = cores.core(&off, budget)? {
        return Ok(Remainder::Core(core));
    }
    let instance = cores.instance_of((0..cores.len()).filter(|index| off.binary_search(index).is_err()), budget)?;
    instance.map(Remainder::Instance).ok_or_else(|| Stop::error("the solver found neither a core nor an instance"))
}

/// A minimal core that is none of `seen`, if there is one.
pub fn another_core(
    suite: &Suite,
    test: usize,
    off: &[Off],
    seen: &[Core],
    budget: &Budget,
) -> Result<Option<Core>, Stop> {
    let mut cores = suite.cores(test, budget)?;
    // A new core lacks a member of each old one, so it survives some way of switching off one member of each.
    let mut open = vec![BTreeSet::from_iter(indices(&cores, off))];
    let mut tried = BTreeSet::new();
    let bounded = budget.allowing(WORK);
    while let Some(off) = open.pop() {
        if bounded.spent.read() > WORK {
            return Err(Stop::TooHard);
        }
        let rest = (0..cores.len()).filter(|index| !off.contains(index));
        if !tried.insert(off.clone()) || cores.instance_of(rest, &bounded)?.is_some() {
            continue;
        }
        match seen.iter().find(|core| core.members.iter().all(|member| !off.contains(&member.index))) {
            Some(whole) => open.extend(whole.members.iter().map(|member| &off | &BTreeSet::from([member.index]))),
            None => return cores.core(&Vec::from_iter(off), budget),
        }
    }
    Ok(None)
}

/// Each node of the failing tests' cores with the tests whose core has it, the most shared first.
pub fn shared_members(model: &Model, cores: &BTreeMap<usize, Result<Core, Stop>>) -> Vec<(NodeId, Vec<usize>)> {
    let mut sharers: BTreeMap<NodeId, Vec<usize>> = BTreeMap::new();
    for (&test, core) in cores {
        let nodes: BTreeSet<NodeId> = core.iter().flat_map(|core| &core.members).map(|member| member.node).collect();
        nodes.into_iter().for_each(|node| sharers.entry(node).or_default().push(test));
    }
    let mut shared = Vec::from_iter(sharers);
    shared.sort_by_key(|(node, tests)| (std::cmp::Reverse(tests.len()), model.ast[*node].span));
    shared
}
