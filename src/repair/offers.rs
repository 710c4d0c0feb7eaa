//! From the search's candidates to the fixes that are offered: confirmed, merged by meaning, and with their confidence.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

use super::Fix;
use super::confirm::{Confirmation, confirm, is_proved};
use super::rivals::Rivals;
use crate::conjecture::Form;
use crate::generate::{Question, Vocabulary};
use crate::logic::Budget;
use crate::search::{
    Candidate, CandidateId, Cause, Chance, Chances, Origin, SHORTLIST, SURE, Search, Stage, Subject,
    says_what_it_must_mean,
};
use crate::suite::{Cancelled, Results, in_time};
use crate::syntax::{Kind, NodeId};

/// The search goes on to combinations and new formulas unless some fix has this probability.
const LIKELY: f64 = 0.03;

/// The edits beyond the shortlist that are compared with the fixes, and the most rivals that a question divides.
const MOST_COMPARED: usize = 10;
const MOST_RIVALS: usize = 5;

/// The first fixes come with an instance that they forbid or allow, as does any that takes behaviour away.
const ILLUSTRATED: usize = 2;

pub struct Offers<'a> {
    results: &'a Results,
    budget: &'a Budget,
    rivals: Rivals<'a>,
    emit: &'a dyn Fn(Fix),
    confirmed: Vec<Fix>,
    /// The candidates that have been dealt with.
    seen: BTreeSet<CandidateId>,
    /// Those that are confirmed for short traces only, though some check is about all.
    unproved: BTreeSet<CandidateId>,
}

impl<'a> Offers<'a> {
    pub fn new(
        results: &'a Results,
        vocabulary: &'a Vocabulary,
        budget: &'a Budget,
        emit: &'a dyn Fn(Fix),
    ) -> Offers<'a> {
        let rivals = Rivals::new(results, vocabulary);
        Offers {
            results,
            budget,
            rivals,
            emit,
            confirmed: Vec::new(),
            seen: BTreeSet::new(),
            unproved: BTreeSet::new(),
        }
    }

    /// Confirms each edit on the search's shortlist. One that is refuted makes room there for the next.
    pub fn confirm_shortlist(&mut self, search: &mut Search, deadline: Option<Instant>) -> Result<(), Cancelled> {
        loop {
            let chances = search.sum_up(deadline)?;
            let shortlist = chances.shortlist(self.results);
            let Some(next) = shortlist.into_iter().find(|one| !self.seen.contains(&one.id)) else { return Ok(()) };
            if self.is_settled() || in_time(self.budget).is_err() {
                return Ok(());
            }
            self.seen.insert(next.id);
            if self.edits_a_test(&next.candidate) {
                continue;
            }
            let mut fix = self.write(next);
            if self.join_same(&fix)? {
                continue;
            }
            match confirm(self.results, &fix.edits, self.budget)? {
                Confirmation::Holds(remarks) => {
                    if !remarks.is_empty() {
                        self.unproved.insert(next.id);
                    }
                    fix.remarks.extend(remarks);
                    (self.emit)(fix.clone());
                    self.confirmed.push(fix);
                }
                Confirmation::Fails => search.withdraw(next.id),
                Confirmation::Undecided => {}
            }
        }
    }

    /// `--suspect` can have a test ranked like a part of the model, but a fix leaves it alone.
    fn edits_a_test(&self, candidate: &Candidate) -> bool {
        let model = &*self.results.suite.model;
        let is_test = |paragraph: NodeId| {
            matches!(model.ast[paragraph].kind, Kind::Assert(_) | Kind::Command(_))
                || model.test_predicates().any(|test| test == paragraph)
        };
        let is_an_edit_in_place = candidate.subject == Subject::Model && candidate.cause != Cause::MissingFact;
        is_an_edit_in_place && candidate.places.iter().any(|&place| is_test(model.paragraph_of(place)))
    }

    /// Whether a test says what the first fix must mean, so that there is nothing to choose.
    fn is_settled(&self) -> bool {
        self.confirmed.first().is_some_and(|first| says_what_it_must_mean(self.results, &first.candidate))
    }

    /// Whether the search can stop short of a stage.
    pub fn suffice_before(&self, stage: Stage) -> bool {
        let is_likely = self.confirmed.iter().any(|one| one.probability >= LIKELY);
        let is_made_up = self.confirmed.iter().any(|one| is_made_up(&one.candidate));
        // One round of new formulas is worth the wait where there is only an unlikely fix.
        let has_tried_long = !self.confirmed.is_empty() && stage > Stage::Synthesis(0);
        // The weights were fitted on the ranking's candidates. More of them only blur the odds, unless a choice is lacking.
        let has_choice = self.confirmed.len() > 1 || self.confirmed.iter().any(|one| one.probability >= SURE);
        if stage == Stage::Rivals && is_likely && has_choice {
            return true;
        }
        self.is_settled() || stage > Stage::Rivals && (is_likely || is_made_up || has_tried_long)
    }

    fn write(&self, chance: &Chance) -> Fix {
        let model = &*self.results.suite.model;
        let candidate = &chance.candidate;
        let mut remarks = match (&candidate.origin, &candidate.lesson) {
            (Origin::Hint { .. } | Origin::Several, Some(lessons)) => lessons.lines().map(str::to_owned).collect(),
            _ => Vec::from_iter(candidate.reason(model)),
        };
        remarks.extend(candidate.effect.health.as_ref().and_then(|health| health.gain(model)));
        remarks.extend(candidate.doubts(model).into_iter().map(|doubt| format!("but {doubt}")));
        Fix {
            edits: candidate.rewrite.edits(model),
            size: candidate.rewrite.size(model),
            subject: candidate.subject,
            is_confident: false,
            remarks,
            candidate: candidate.clone(),
            members: vec![chance.id],
            probability: chance.probability,
        }
    }

    /// Counts a candidate for the fix that means the same, and returns whether there is one.
    fn join_same(&mut self, fix: &Fix) -> Result<bool, Cancelled> {
        for known in &mut self.confirmed {
            if self.rivals.are_same(known, fix, self.budget)? {
                known.members.extend(&fix.members);
                // A constraint in a common form says more than a copy of the assertion does.
                let is_copy = matches!(known.candidate.origin, Origin::Copy);
                if is_copy && is_proved(self.results, &fix.edits, self.budget)? {
                    *known = Fix { members: known.members.clone(), ..fix.clone() };
                    known
                        .remarks
                        .push("but it says just what the assertion says, which then checks nothing".to_owned());
                }
                // A hint's edit comes with its lesson.
                if is_of_a_hint(fix) && !is_of_a_hint(known) && is_proved(self.results, &fix.edits, self.budget)? {
                    *known = Fix { members: known.members.clone(), ..fix.clone() };
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The fixes, the likeliest first, and the question that best divides them and their rivals.
    pub fn conclude(mut self, chances: &Chances) -> Result<(Vec<Fix>, Option<Arc<Question>>), Cancelled> {
        let is_settled = self.is_settled();
        let unoffered =
            if is_settled || self.confirmed.is_empty() { Vec::new() } else { self.compare_the_rest(chances)? };
        let mut fixes = Vec::new();
        for mut fix in std::mem::take(&mut self.confirmed) {
            let members = Vec::from_iter(chances.all.iter().filter(|one| fix.members.contains(&one.id)));
            fix.probability = members.iter().map(|one| one.probability).sum();
            fix.is_confident =
                is_settled || fix.probability >= SURE && members.iter().all(|one| self.is_above_doubt(&one.candidate));
            fix.is_confident &= fix.members.iter().all(|member| !self.unproved.contains(member));
            fixes.push(fix);
        }
        fixes.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        self.put_hint_first(&mut fixes);
        fixes.truncate(SHORTLIST);
        if is_settled {
            return Ok((fixes, None));
        }
        let all = Vec::from_iter(fixes.iter().cloned().chain(unoffered).take(MOST_RIVALS));
        let question = self.rivals.best_question(&all, self.budget)?;
        let model = &*self.results.suite.model;
        for (place, fix) in fixes.iter_mut().enumerate() {
            if place < ILLUSTRATED || !fix.candidate.doubts(model).is_empty() {
                let consequence = self.rivals.consequence(fix, self.budget)?;
                fix.remarks.extend(consequence);
            }
        }
        Ok((fixes, question))
    }

    /// Of the doubtful fixes of one paragraph, that of a hint leads: it has a reason, and the others only pass.
    fn put_hint_first(&self, fixes: &mut [Fix]) {
        let paragraph = |fix: &Fix| self.results.suite.model.paragraph_of(fix.candidate.place());
        let Some(leading) = fixes.first().filter(|first| !first.is_confident).map(paragraph) else { return };
        if let Some(place) = fixes.iter().position(|fix| is_of_a_hint(fix) && paragraph(fix) == leading) {
            fixes[..=place].rotate_right(1);
        }
    }

    /// Counts further edits for the fixes that they mean the same as, and returns those that mean something else.
    fn compare_the_rest(&mut self, chances: &Chances) -> Result<Vec<Fix>, Cancelled> {
        let rest = chances.fixes(self.results).filter(|one| !self.seen.contains(&one.id));
        let mut others = Vec::new();
        for chance in Vec::from_iter(rest.take(MOST_COMPARED)) {
            let fix = self.write(chance);
            if in_time(self.budget).is_ok() && !self.join_same(&fix)? {
                others.push(fix);
            }
        }
        Ok(others)
    }

    fn is_above_doubt(&self, candidate: &Candidate) -> bool {
        candidate.subject != Subject::Assertion
            && candidate.can_be_sure(self.results)
            && !is_made_up(candidate)
            && candidate.doubts(&self.results.suite.model).is_empty()
    }
}

/// Whether it comes from a stage after the ranking's. The weights were not fitted on such candidates.
fn is_made_up(candidate: &Candidate) -> bool {
    matches!(candidate.origin, Origin::Several | Origin::Conjecture(Form::Enumerated))
}

fn is_of_a_hint(fix: &Fix) -> bool {
    matches!(fix.candidate.origin, Origin::Hint { .. })
}
