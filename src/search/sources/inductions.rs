//! A proof by induction that fails is looked into first, since that decides whether anything else is to be searched.

use crate::hints::of_inductions;
use crate::induction::INVARIANT;
use crate::search::{Candidate, News, Search};
use crate::suite::Cancelled;
use crate::trial::{Depth, Effect, Rewrite};

impl Search<'_> {
    /// Ends the search if every failure is that of an invariant which is true but too weak. Any other edit that mends
    /// the tests would then change the machine or the claim for no reason.
    pub(in crate::search) fn examine_inductions(&mut self) -> Result<(), Cancelled> {
        let mut open: Vec<usize> = self.results.failing().collect();
        for hint in of_inductions(&mut self.trials)? {
            if hint.kind == INVARIANT {
                open.retain(|test| !hint.tests.contains(test));
                self.add_hint(&hint);
            }
            (self.listener)(News::Hint(hint));
        }
        self.try_conjuncts()?;
        if !open.is_empty() {
            return Ok(());
        }
        self.known.next = None;
        if self.earlier.is_some() {
            self.find_hints()?;
        }
        self.examine_finalists()
    }

    /// Runs the tests with each stronger invariant. Health has no say: the conjuncts hold wherever the machine can
    /// be, so whatever they leave without effect never had any.
    fn try_conjuncts(&mut self) -> Result<(), Cancelled> {
        let model = &*self.results.suite.model;
        for (id, candidate) in self.known.candidates.clone().into_iter().filter(|(_, candidate)| candidate.is_edit()) {
            let in_text = Rewrite::Text(candidate.rewrite.edits(model));
            if let Some(effect) = self.trials.judge(&in_text, Depth::Proof)?.filter(|effect| effect.is_complete) {
                let effect = Effect { health: None, ..effect };
                self.publish(id, Candidate { effect, is_finalist: true, ..Candidate::clone(&candidate) });
            }
        }
        Ok(())
    }
}
