//! Proofs by induction that take for granted what they are to show, and edits that would make one do so.

use super::likeness::{Part, are_alike, are_same, is_primed};
use super::proof::assertion;
use super::shape::{Claim, Consecution, MOST_LINES, body, claims, inside, lines, own_predicate, starts_anywhere};
use crate::model::{Flags, Model, Op, TermId, Traits, View};
use crate::suite::Suite;
use crate::syntax::build::copy;
use crate::syntax::{Binary, Draft, Kind, NodeId, Quantifier, Unary};

/// A formula that makes a line of the invariant true after the step, whatever the step does.
struct Assumption {
    formula: TermId,
    line: Part,
    source: Source,
}

#[derive(Clone, Copy, PartialEq)]
enum Source {
    /// The line itself speaks of other states.
    Invariant,
    Step,
    Fact,
}

fn assumptions(view: View, consecution: &Consecution) -> Vec<Assumption> {
    let kept = consecution.kept.iter().flat_map(|kept| lines(view, kept.before, |line| body(view, line)));
    let invariant: Vec<Part> = kept.collect();
    let mut found = Vec::new();
    for &line in invariant.iter().filter(|line| own_predicate(view, line.term).is_none()) {
        let is_temporal = |op: Op| op.spans_states() || matches!(op, Op::Unary(Unary::After | Unary::Prime));
        if view.reach([line.term], Flags::TEMPORAL_OPERATOR).any(|term| is_temporal(term.op)) {
            found.push(Assumption { formula: line.term, line, source: Source::Invariant });
        }
    }
    let start = |formula: Part| Demanded { formula, is_later: false, after: consecution.step.after };
    let steps = consecution.step.parts.iter().map(|&part| (start(part), Source::Step));
    let facts = view.model.facts.iter().filter(|fact| fact.field.is_none());
    for (root, source) in steps.chain(facts.map(|fact| (start(Part::closed(fact.formula)), Source::Fact))) {
        for demanded in root.all_within(view, consecution, source) {
            let line = invariant.iter().find(|&&line| demanded.says(view, line, source));
            found.extend(line.map(|&line| Assumption { formula: demanded.formula.term, line, source }));
        }
    }
    found
}

/// A formula that a fact or a step demands.
#[derive(Clone, Copy)]
struct Demanded {
    formula: Part,
    /// It is demanded of the next state.
    is_later: bool,
    /// Where states are atoms, the slot for the next one.
    after: Option<usize>,
}

impl Demanded {
    /// It and its parts. Those of a step may be demanded by just one action.
    fn all_within(self, view: View, consecution: &Consecution, source: Source) -> Vec<Demanded> {
        let mut found = vec![self];
        let mut next = 0;
        while let Some(&outer) = found.get(next).filter(|_| found.len() < 10 * MOST_LINES) {
            next += 1;
            let term = view.term(outer.formula.term);
            let part = |&operand: &TermId| Demanded { formula: outer.formula.with(operand), ..outer };
            let is_step = source == Source::Step;
            match term.op {
                Op::And => found.extend(term.operands.iter().map(part)),
                Op::Or if is_step => found.extend(term.operands.iter().map(part)),
                Op::Binary(Binary::Implies) if is_step => found.push(part(&term.operands[1])),
                Op::Invariant | Op::Unary(Unary::Always | Unary::After) => {
                    found.push(Demanded { is_later: true, ..part(&term.operands[0]) });
                }
                Op::Let(_) | Op::Quantified(Quantifier::All, _) => {
                    let is_later = outer.is_later || !view.model.has_var();
                    found.push(Demanded { formula: inside(view, outer.formula), is_later, ..outer });
                }
                Op::Quantified(Quantifier::Some, _) if is_step => {
                    found.push(Demanded { formula: inside(view, outer.formula), ..outer });
                }
                _ => {
                    let is_after = |&argument: &TermId| match (view.term(argument).op, consecution.states) {
                        (Op::Variable(slot), _) => outer.after == Some(slot.into()),
                        (_, Some([_, after])) => next == 1 && are_same(view, after, outer.formula.with(argument)),
                        _ => false,
                    };
                    let after = term.operands.iter().position(is_after);
                    found.extend(body(view, outer.formula).map(|formula| Demanded { formula, after, ..outer }));
                }
            }
        }
        found.retain(|demanded| view.term(demanded.formula.term).op != Op::And);
        found
    }

    /// Whether it says a line of the invariant of the next state.
    fn says(self, view: View, line: Part, source: Source) -> bool {
        if view.model.has_var() {
            let varies = view.traits(line.term).flags.contains(Flags::VARYING);
            return varies && is_primed(view, line, self.formula, self.is_later);
        }
        let free = view.traits(self.formula.term).free & Traits::slots_below(self.formula.slots);
        let is_of_next = match source {
            Source::Step => self.after.map(Traits::slot_bit) == Some(free),
            _ => self.is_later && free != 0,
        };
        is_of_next && are_alike(view, line, self.formula)
    }
}

/// Each check of a suite that is a proof by induction, with its assertion and the consecutions in that.
fn proofs(suite: &Suite) -> Vec<(usize, TermId, Vec<Consecution>)> {
    let view = suite.model.view();
    let checks = (0..suite.tests.len()).filter_map(|test| Some((test, assertion(suite, test)?)));
    let mut found = Vec::from_iter(checks.map(|(test, formula)| (test, formula, consecutions(view, formula))));
    found.retain(|(.., consecutions)| !consecutions.is_empty() && starts_anywhere(&suite.model));
    found
}

fn consecutions(view: View, assertion: TermId) -> Vec<Consecution> {
    claims(view, assertion).iter().filter_map(Claim::consecution).cloned().collect()
}

/// A proof that holds whatever its steps do.
pub struct Circle {
    pub node: NodeId,
    /// It quotes the model, so it is not yet printable.
    pub message: String,
}

/// At most one for each place. A single line that a fact or an action shares with the invariant is no reason.
pub fn circles(suite: &Suite) -> Vec<Circle> {
    let mut circles: Vec<Circle> = Vec::new();
    for (test, _, consecutions) in proofs(suite) {
        let found = consecutions.iter().find_map(|consecution| circle(suite, test, consecution));
        if let Some((node, reason)) = found.filter(|(node, _)| circles.iter().all(|known| known.node != *node)) {
            circles.push(Circle { node, message: format!("`{}` is circular: {reason}", suite.tests[test].name) });
        }
    }
    circles
}

fn circle(suite: &Suite, test: usize, consecution: &Consecution) -> Option<(NodeId, String)> {
    let model = &*suite.model;
    let quoted = |term: TermId| format!("`{}`", model.excerpt(model.view().span(term)));
    let all = assumptions(model.view(), consecution);
    let is_by_fact = |line: Part| all.iter().any(|one| one.source == Source::Fact && one.line == line);
    let is_all_by_facts = consecution.kept.iter().all(|kept| is_by_fact(kept.before));
    for Assumption { formula, line, source } in &all {
        let is_whole = consecution.kept.iter().any(|kept| kept.before == *line);
        let reason = match source {
            Source::Invariant if model[*formula].op == Op::Unary(Unary::Always) => {
                format!(
                    "{} is a line of the invariant, so it is assumed after the step as well as before",
                    quoted(*formula)
                )
            }
            Source::Step if is_whole && own_predicate(model.view(), line.term).is_some() => {
                format!("{} is assumed of the state after the step, which is what it is to show", quoted(*formula))
            }
            Source::Fact if is_whole && is_all_by_facts => {
                format!("a fact demands {} of every state, so no step could break it", quoted(*formula))
            }
            _ => continue,
        };
        return Some((model[*formula].node, reason));
    }
    let scopes = suite.tests[test].scopes.as_ref().ok()?;
    let states =
        consecution.state_sig(model.view()).map_or(scopes.most_states(), |sig| scopes.atoms[sig.index()] as usize);
    let reason = "its scope has room for one state only, so the state after the step is the one before it";
    (states == 1 && !suite.tests[test].is_unbounded).then(|| (suite.command(test).node, reason.to_owned()))
}

/// The proofs by induction of a suite, for telling the edits that would spoil one.
#[derive(Default)]
pub struct Proofs {
    /// Each assertion with its [`measure`].
    assertions: Vec<(TermId, (usize, usize))>,
    /// Some check names its own steps, so that the facts have no say in those.
    names_steps: bool,
}

/// The consecutions in an assertion, and what they take for granted.
fn measure(view: View, assertion: TermId) -> (usize, usize) {
    let all = consecutions(view, assertion);
    (all.len(), all.iter().map(|consecution| assumptions(view, consecution).len()).sum())
}

impl Proofs {
    pub fn of(suite: &Suite) -> Proofs {
        let mut found = Proofs::default();
        for (_, assertion, consecutions) in proofs(suite) {
            found.names_steps |= consecutions.iter().any(|consecution| !consecution.step.parts.is_empty());
            if found.assertions.iter().all(|(known, _)| *known != assertion) {
                found.assertions.push((assertion, measure(suite.model.view(), assertion)));
            }
        }
        found
    }

    /// Whether with these changes, which `view` shows, some proof is no longer one or takes more for granted.
    pub fn are_spoilt_by(&self, changes: &[(NodeId, Draft)], view: View) -> bool {
        let is_spoilt = |&(assertion, (consecutions, assumptions)): &(TermId, (usize, usize))| {
            let (now_consecutions, now_assumptions) = measure(view, assertion);
            now_consecutions < consecutions || now_assumptions > assumptions
        };
        let mut new_facts =
            changes.iter().map(|(_, draft)| draft).filter(|it| matches!(it, Draft::New(Kind::Fact(_), _)));
        let constrains_steps = self.names_steps && view.added_flags().contains(Flags::TEMPORAL_OPERATOR);
        let is_begging = |fact: &Draft| constrains_steps || self.is_copied_in(view.model, fact);
        !self.assertions.is_empty() && (new_facts.any(is_begging) || self.assertions.iter().any(is_spoilt))
    }

    /// Whether a draft has in it the very line that an assertion claims.
    fn is_copied_in(&self, model: &Model, draft: &Draft) -> bool {
        let is_claimed = |&(assertion, _): &(TermId, _)| {
            let mut lines = model[assertion].operands.iter().map(|&line| model[line].node);
            lines.any(|line| *draft == Draft::Keep(line) || *draft == copy(&model.ast, line))
        };
        self.assertions.iter().any(is_claimed)
            || matches!(draft, Draft::New(_, parts) if parts.iter().any(|part| self.is_copied_in(model, part)))
    }
}
