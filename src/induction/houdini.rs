//! Prunes conjectures to those that are inductive together (Flanagan and Leino's Houdini), and cuts those to the few
//! that the proof needs.

use super::machine::Machine;
use super::states::{AFTER, BEFORE};
use crate::conjecture::invariants::Language;
use crate::logic::{Algebra, Clock, Gate, Stop};
use crate::solve::Solution;
use crate::syntax::Draft;
use crate::syntax::build::size;

#[derive(Clone)]
pub struct Conjunct {
    pub draft: Draft,
    pub before: Gate,
    pub after: Gate,
}

impl Machine<'_> {
    /// `None` if the formula cannot be evaluated.
    pub fn conjunct(&mut self, draft: Draft, language: &Language, clock: &Clock) -> Result<Option<Conjunct>, Stop> {
        let variables = Vec::from_iter(language.state_variable());
        let before = self.truths(&draft, &variables, &[Vec::new()], BEFORE, clock)?;
        let after = self.truths(&draft, &variables, &[Vec::new()], AFTER, clock)?;
        Ok(before.zip(after).map(|(before, after)| Conjunct { draft, before: before[0], after: after[0] }))
    }

    /// A first state in which a conjunct is false.
    pub fn start_against(&mut self, conjunct: &Conjunct, clock: &Clock) -> Result<Option<Solution>, Stop> {
        self.solve(&[self.start, !conjunct.before], clock)
    }

    /// A counterexample to induction: a step from a state with all the conjuncts that breaks one of them or the proof.
    pub fn step_against(&mut self, conjuncts: &[Conjunct], clock: &Clock) -> Result<Option<Solution>, Stop> {
        let circuit = self.path.circuit();
        let keeps_all = circuit.all(conjuncts.iter().map(|conjunct| conjunct.after).chain([self.invariant.next]));
        let breaks_one = circuit.all([self.invariant.now, self.possible_step, !keeps_all]);
        let mut assumed = vec![circuit.or(breaks_one, self.bad)];
        assumed.extend(conjuncts.iter().map(|conjunct| conjunct.before));
        self.solve(&assumed, clock)
    }

    /// Whether such a step breaks more than conjectures, which could be given up.
    pub fn breaks_the_proof(&self, step: &Solution) -> bool {
        step.holds(self.bad) || !step.holds(self.invariant.next)
    }

    /// Those that hold in the first states, and that every step keeps along with the invariant. It is `None` unless
    /// they make the failing tests pass. Then no counterexample starts in a state that can be reached.
    pub fn houdini(
        &mut self,
        drafts: &[Draft],
        language: &Language,
        clock: &Clock,
    ) -> Result<Option<Vec<Conjunct>>, Stop> {
        let mut conjuncts = Vec::new();
        for draft in drafts {
            if let Some(conjunct) = self.conjunct(draft.clone(), language, clock)?
                && self.start_against(&conjunct, clock)?.is_none()
            {
                conjuncts.push(conjunct);
            }
        }
        self.prune(conjuncts, clock)
    }

    fn prune(&mut self, mut conjuncts: Vec<Conjunct>, clock: &Clock) -> Result<Option<Vec<Conjunct>>, Stop> {
        while let Some(step) = self.step_against(&conjuncts, clock)? {
            if self.breaks_the_proof(&step) {
                return Ok(None);
            }
            conjuncts.retain(|conjunct| step.holds(conjunct.after));
        }
        Ok(Some(conjuncts))
    }

    /// Of conjuncts that suffice, some of which none can go. The longest are let go first, each with all that rest on it.
    pub fn cut(&mut self, mut conjuncts: Vec<Conjunct>, clock: &Clock) -> Result<Vec<Conjunct>, Stop> {
        let mut by_size: Vec<Draft> = conjuncts.iter().map(|conjunct| conjunct.draft.clone()).collect();
        by_size.sort_by_key(size);
        for draft in by_size.iter().rev() {
            let others: Vec<Conjunct> = conjuncts.iter().filter(|other| other.draft != *draft).cloned().collect();
            if others.len() < conjuncts.len()
                && let Some(fewer) = self.prune(others, clock)?
            {
                conjuncts = fewer;
            }
        }
        Ok(conjuncts)
    }
}
