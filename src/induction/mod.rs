//! Why does a proof by induction fail?
//!
//! A check such as `inv and step implies after inv` starts in any state with `inv`, so it can fail for two reasons. If
//! some counterexample starts in a state that can be reached, the invariant is false, and there is a [way](way) to
//! show. If none does, the invariant is only too weak, and [conjuncts](strengthen) may make it inductive.
//!
//! [`shape`] recognises such checks, [`proof`] finds their first states and their steps, and [`machine`] makes gates
//! of those. [`circular`] is about proofs that assume what they claim.

mod circular;
mod edit;
mod houdini;
mod likeness;
mod machine;
mod proof;
mod shape;
mod states;
mod strengthen;
#[cfg(test)]
mod tests;
mod wander;
mod way;
mod words;

use std::sync::Arc;

pub use circular::{Proofs, circles};

use crate::conjecture::invariants::Language;
use crate::logic::{Budget, Clock, Scopes, Stop};
use crate::model::{SigScope, TermId};
use crate::suite::{Cancelled, Results};
use crate::syntax::{Draft, NodeId};
use machine::Machine;
use proof::Proof;
use shape::Condition;
use way::Way;

/// The solver's work, in propagations: for a first look at short ways, for conjectures in one scope, for a proof by
/// IC3, and for a way that is known to be there.
const FIRST_LOOK: u64 = 1_000_000;
const CONJECTURE_WORK: u64 = 25_000_000;
const PROOF_WORK: u64 = 15_000_000;
const WAY_WORK: u64 = 15_000_000;

/// The steps of a short way.
const FIRST_STEPS: usize = 10;

/// Conjectures are first made with at most this many atoms in a signature.
const FEW_ATOMS: u32 = 4;

/// The kinds of finding: that an invariant is too weak, that the solver gave up on telling, and any other.
pub const INVARIANT: &str = "invariant";
pub const UNDECIDED: &str = "undecided";
pub const INDUCTION: &str = "induction";

pub struct Finding {
    pub reach: Reach,
    /// The failing tests that it is about.
    pub tests: Vec<usize>,
    /// Where to look.
    pub node: NodeId,
    /// Whole sentences. They quote the model, so they are not yet printable.
    pub message: String,
}

/// Whether some counterexample starts in a state that can be reached.
#[derive(Clone, Debug, PartialEq)]
pub enum Reach {
    /// It is proved that none does. The changes, if there are any, make the invariant inductive.
    Unreachable(Vec<(NodeId, Draft)>),
    Reachable,
    /// The solver gave up.
    Undecided,
    /// The model does not say which states can be reached, or not in a form that is understood.
    Undefined,
}

impl Reach {
    /// As JSON and the manual have it.
    pub fn name(&self) -> &'static str {
        match self {
            Reach::Unreachable(_) => INVARIANT,
            Reach::Undecided => UNDECIDED,
            Reach::Reachable | Reach::Undefined => INDUCTION,
        }
    }
}

/// What has been found out, before it is put into words.
enum Answer {
    Conjuncts(Vec<Draft>),
    /// By IC3, whose own lemmas are about single atoms, and make no conjuncts.
    Proved,
    Way(Way),
    FalseAtStart,
    Undecided,
    /// With the reason, as a clause.
    Undefined(String),
}

/// `None` unless the test is a failing check that a step keeps an invariant.
pub fn examine(results: &Results, test: usize, budget: &Budget) -> Result<Option<Finding>, Cancelled> {
    let Some(proof) = Proof::of(results, test) else { return Ok(None) };
    let _span = tracing::info_span!("induction").entered();
    let Some(start) = proof.start() else {
        let answer = Answer::Undefined("I find no initial condition".to_owned());
        return Ok(Some(words::finding(&proof, None, answer)));
    };
    let examination = Examination::new(&proof, &start, budget);
    let answer = match examination.answer() {
        Ok(answer) => answer,
        Err(Stop::Cancelled) => return Err(Cancelled),
        Err(Stop::TimedOut | Stop::TooHard) => Answer::Undecided,
        Err(Stop::Error(reason)) => Answer::Undefined(reason.message.clone()),
    };
    Ok(Some(words::finding(&proof, Some(&examination), answer)))
}

struct Examination<'a> {
    proof: &'a Proof<'a>,
    start: &'a Condition,
    budget: &'a Budget,
    language: Language<'a>,
    /// The formulas of the first states, of the steps and of the checks.
    formulas: Vec<TermId>,
}

impl<'a> Examination<'a> {
    fn new(proof: &'a Proof, start: &'a Condition, budget: &'a Budget) -> Examination<'a> {
        let model = proof.model;
        let terms =
            |conditions: &[Condition]| Vec::from_iter(conditions.iter().flat_map(|it| &it.parts).map(|it| it.term));
        let steps = terms(&[proof.steps(), proof.doubtful_steps()].concat());
        let starts = terms(std::slice::from_ref(start));
        let place = proof.place_of_invariant();
        // A conjunct may not call the invariant that it is added to, and should not be about the first states.
        let mut barred: Vec<NodeId> =
            model.called_by(starts.clone()).into_iter().map(|func| model[func].node).collect();
        barred.retain(|&func| !model.called_by(steps.clone()).iter().any(|&other| model[other].node == func));
        barred.extend(starts.iter().map(|&term| model.paragraph_of(model[term].node)));
        barred.push(model.paragraph_of(place));
        let language = Language::new(model, proof.state_sig(), place, &steps, &barred);
        let invariants = proof.all_consecutions().flat_map(|own| &own.invariant).map(|part| part.term);
        let formulas = steps.iter().chain(&starts).copied().chain(invariants).collect();
        Examination { proof, start, budget, language, formulas }
    }

    fn answer(&self) -> Result<Answer, Stop> {
        if let Some(objection) = states::objection(self.proof, &self.formulas) {
            return Ok(Answer::Undefined(objection));
        }
        let own = self.scopes(u32::MAX)?;
        let small = self.scopes(FEW_ATOMS).unwrap_or_else(|_| own.clone());
        let clock = &self.clock(FIRST_LOOK);
        let mut machine = self.machine(&own)?;
        if machine.solve(&[machine.start], &self.clock(PROOF_WORK))?.is_none() {
            return Ok(Answer::Undefined("the initial condition never holds".to_owned()));
        }
        if machine.solve(&[machine.bad], &self.clock(PROOF_WORK))?.is_none() {
            return Ok(Answer::Undefined("it takes more than a state and the next".to_owned()));
        }
        if machine.solve(&[machine.start, !machine.invariant.now], &self.clock(PROOF_WORK))?.is_some() {
            return Ok(Answer::FalseAtStart);
        }
        // With fewer atoms a way is sooner found and easier to follow, but an exact scope has no such instances.
        let is_part = (0..own.atoms.len()).all(|sig| !own.exact[sig] || own.atoms[sig] == small.atoms[sig]);
        let way = self.machine(if is_part { &small } else { &own })?.way(FIRST_STEPS, clock);
        if let Some(way) = unless_too_hard(way)? {
            return Ok(Answer::Way(way));
        }
        for scopes in [&small, &own].into_iter().take(if small == own { 1 } else { 2 }) {
            if let Some(conjuncts) = unless_too_hard(self.conjuncts(scopes, &mut machine))? {
                return Ok(Answer::Conjuncts(conjuncts));
            }
        }
        let steps = match self.machine(&own)?.steps_of_any_way(&self.clock(PROOF_WORK)) {
            Ok(None) => return Ok(Answer::Proved),
            Ok(Some(steps)) => steps,
            Err(Stop::TooHard) => 2 * FIRST_STEPS,
            Err(stop) => return Err(stop),
        };
        Ok(self.machine(&own)?.way(steps, &self.clock(WAY_WORK))?.map_or(Answer::Undecided, Answer::Way))
    }

    /// Conjuncts that are found in some scopes, and shown to suffice for `machine`, which has the tests' own.
    fn conjuncts(&self, scopes: &Arc<Scopes>, machine: &mut Machine) -> Result<Option<Vec<Draft>>, Stop> {
        let clock = &self.clock(CONJECTURE_WORK);
        let found =
            strengthen::conjuncts(&mut self.machine(scopes)?, &mut self.machine(scopes)?, &self.language, clock);
        let Some(drafts) = found? else { return Ok(None) };
        let kept = machine.houdini(&drafts, &self.language, &self.clock(PROOF_WORK))?;
        Ok(kept.map(|kept| kept.into_iter().map(|conjunct| conjunct.draft).collect()))
    }

    fn clock(&self, work: u64) -> Clock {
        self.budget.allowing(work).start()
    }

    fn machine(&self, scopes: &Arc<Scopes>) -> Result<Machine<'a>, Stop> {
        Machine::new(self.proof, self.start, scopes, &self.budget.start())
    }

    /// Those of the largest failing test, with no more atoms in a signature than given, and with two for states.
    fn scopes(&self, most_atoms: u32) -> Result<Arc<Scopes>, Stop> {
        let suite = self.proof.suite;
        let test = self.proof.tests.iter().copied().max_by_key(|&test| suite.tests[test].size()).unwrap_or(0);
        let command = suite.command(test);
        let mut spec = command.scope.clone();
        spec.overall = spec.overall.map(|count| count.min(most_atoms));
        for scope in &mut spec.sigs {
            scope.count = scope.count.min(most_atoms);
        }
        if let Some(sig) = self.proof.state_sig() {
            spec = spec.with(SigScope { sig, count: 2, exactly: true });
        }
        Scopes::new(suite.model.view(), &spec, command.goal).map(Arc::new)
    }
}

/// What is looked for within an allowance is not found once that is spent.
fn unless_too_hard<T>(found: Result<Option<T>, Stop>) -> Result<Option<T>, Stop> {
    match found {
        Err(Stop::TooHard) => Ok(None),
        found => found,
    }
}
