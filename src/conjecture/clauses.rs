//! Clauses of up to three atoms that tell the wanted instances from the unwanted, under a prefix of universals.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::atoms::{Atom, each_atom};
use super::expressions::Expressions;
use super::points::{Points, union};
use crate::logic::{Bit, Budget};
use crate::suite::{Cancelled, in_time};
use crate::syntax::build::{binary, list};
use crate::syntax::{Binary, Draft, List};

/// The clauses of each length that are returned, and the atoms that are kept to make them.
const MOST_CLAUSES: usize = 12;
const MOST_ATOMS: usize = 300_000;

/// A clause must hold at every wanted point, and fail at some point of each unwanted instance.
pub struct Goal {
    pub wanted: Points,
    pub unwanted: Vec<Points>,
}

impl Goal {
    fn admits(&self, holds: Points) -> bool {
        self.wanted & !holds == Points::FALSE
    }

    fn excluded(&self, holds: Points) -> impl Iterator<Item = bool> {
        self.unwanted.iter().map(move |&points| points & !holds != Points::FALSE)
    }

    fn excludes_all(&self, holds: Points) -> bool {
        self.excluded(holds).all(|excluded| excluded)
    }
}

#[derive(Default)]
pub struct Clauses {
    /// Those that meet the goal, smallest first.
    pub whole: Vec<Draft>,
    /// Atoms that admit all that is wanted and exclude the most of the rest.
    pub partial: Vec<Draft>,
}

/// `effort` is the number of pairs of expressions to compare.
pub fn search(known: &Expressions, goal: &Goal, effort: usize, budget: &Budget) -> Result<Clauses, Cancelled> {
    let mut found: Vec<Vec<Atom>> = Vec::new();
    // Each with the number of unwanted instances that it excludes.
    let mut partial: Vec<(usize, Atom)> = Vec::new();
    // A clause fails only where all its atoms do, so each of them must exclude every unwanted instance.
    let mut parts: Vec<(Atom, Points)> = Vec::new();
    let mut seen = FxHashSet::default();
    let used = goal.wanted | union(&goal.unwanted);
    each_atom(known, effort, budget, |atom, holds| {
        for (atom, holds) in [(atom, holds), (atom.negation(), !holds)] {
            match (goal.admits(holds), goal.excludes_all(holds)) {
                (true, true) => found.push(vec![atom]),
                (false, true) if parts.len() < MOST_ATOMS && seen.insert(holds & used) => parts.push((atom, holds)),
                (true, false) if used & !holds != Points::FALSE && seen.insert(holds & used) => {
                    partial.push((goal.excluded(holds).filter(|&excluded| excluded).count(), atom));
                }
                _ => {}
            }
        }
        let larger = found.first().is_some_and(|first| atom.size > first[0].size + 1);
        if larger || found.len() >= MOST_CLAUSES { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    for length in [2, 3] {
        if found.is_empty() {
            found = disjunctions(&parts, length, goal, effort, budget)?;
        }
    }
    found.sort_by_key(|clause| clause.iter().map(|atom| usize::from(atom.size)).sum::<usize>());
    // Each node must pay for itself with a twentieth of the unwanted instances.
    partial.sort_by_key(|&(count, atom)| {
        usize::from(atom.size) as isize * goal.unwanted.len() as isize - 20 * count as isize
    });
    Ok(Clauses {
        whole: found.iter().filter_map(|clause| draft(known, clause)).collect(),
        partial: partial.iter().take(4).map(|(_, atom)| atom.draft(known)).collect(),
    })
}

/// The later an atom comes, the fewer of the first ones it is tried with.
fn disjunctions(
    parts: &[(Atom, Points)],
    length: usize,
    goal: &Goal,
    effort: usize,
    budget: &Budget,
) -> Result<Vec<Vec<Atom>>, Cancelled> {
    let mut found = Vec::new();
    for (index, &(last, holds)) in parts.iter().enumerate() {
        let share = 4 * effort / (index + 1);
        let partners = &parts[..index.min(if length == 2 { share } else { share.isqrt() })];
        if partners.is_empty() && index > 0 || found.len() >= MOST_CLAUSES {
            break;
        }
        in_time(budget)?;
        for (place, &(middle, other)) in partners.iter().enumerate() {
            let either = holds | other;
            if length == 2 {
                if goal.admits(either) && goal.excludes_all(either) {
                    found.push(vec![middle, last]);
                }
            } else if goal.excludes_all(either) {
                let completes =
                    |(_, third): &&(Atom, Points)| goal.admits(either | *third) && goal.excludes_all(either | *third);
                found.extend(partners[..place].iter().find(completes).map(|&(first, _)| vec![first, middle, last]));
            }
        }
    }
    found.truncate(MOST_CLAUSES);
    Ok(found)
}

/// `a and b implies c`, which reads better than `not a or not b or c`.
fn draft(known: &Expressions, clause: &[Atom]) -> Option<Draft> {
    let (conclusion, others) = clause.split_last()?;
    if others.is_empty() {
        return Some(conclusion.draft(known));
    }
    let premise = list(List::And, others.iter().map(|atom| atom.negation().draft(known)).collect());
    Some(binary(Binary::Implies, premise, conclusion.draft(known)))
}
