//! The lines that make a check fail, found by delta debugging: first among the lines of the facts, then inside those.

use rustc_hash::FxHashSet;

use super::checks::{Check, Setting};
use super::examine::Examination;
use super::survey::{Status, Survey};
use crate::model::{Model, Overlay, TermId};
use crate::suite::Cancelled;
use crate::syntax::build::constant;
use crate::syntax::{Kind, List, NodeId};

/// The work on the lines inside those of the facts, in propagations, and what it counts for to leave one line out.
const INNER_WORK: u64 = 5_000_000;
const LINE_WORK: u64 = 200;

impl Examination<'_, '_> {
    /// Lines that make a check fail even if all others are left out, in source order. A line that the check is
    /// about is never left out, and so never among them.
    pub(super) fn cause(&mut self, check: Check, test: usize) -> Result<Vec<NodeId>, Cancelled> {
        let suite = &*self.results.suite;
        let model = &*suite.model;
        let test = if let Setting::Test(own) = check.setting() { own } else { test };
        let subject = check.node(model);
        let holds_check = |line: NodeId| subject.is_some_and(|node| model.ast.ancestors(node).any(|up| up == line));
        let mut dropped = Vec::new();

        let outer = lines_of_facts(model).filter(|&line| !holds_check(line)).collect();
        let outer = self.needed(outer, &mut dropped, check, test)?;

        let goal = matches!(check.setting(), Setting::Test(_)).then(|| suite.command(test).goal);
        let is_dropped = |line: NodeId| model.ast.ancestors(line).any(|above| dropped.contains(&above));
        let mut inner = demanded_lines(model, goal, subject);
        inner.retain(|&line| !holds_check(line) && !is_dropped(line) && !outer.contains(&line));
        let allowance = self.allowance;
        self.allowance = allowance.min(self.runner.budget.spent.read() + INNER_WORK);
        let gave_up = self.gave_up;
        let mut inner = self.needed(inner, &mut dropped, check, test)?;
        // The lines of the facts are a cause too, if a coarser one, and say more than most of what they call.
        if !self.may_go_on() {
            inner.clear();
        }
        self.allowance = allowance;
        self.gave_up = gave_up;

        let is_told_by_parts = |&line: &NodeId| {
            let mut parts = vec![line];
            parts.extend(model.terms_of(line).filter_map(|term| model.own_callee(term)).map(|func| model[func].node));
            inner.iter().flat_map(|&part| model.ast.ancestors(part)).any(|above| parts.contains(&above))
        };
        let mut lines: Vec<NodeId> = outer.iter().copied().filter(|line| !is_told_by_parts(line)).collect();
        lines.extend(&inner);
        lines.sort_by_key(|&line| model.ast[line].span);
        Ok(lines)
    }

    /// Moves to `dropped` those of `lines` without which the check still fails, and returns the others.
    fn needed(
        &mut self,
        mut lines: Vec<NodeId>,
        dropped: &mut Vec<NodeId>,
        check: Check,
        test: usize,
    ) -> Result<Vec<NodeId>, Cancelled> {
        let mut size = lines.len();
        while size > 0 {
            let mut at = 0;
            while at < lines.len() && self.may_go_on() {
                let part = at..(at + size).min(lines.len());
                if self.fails_without(&[dropped, &lines[part.clone()]].concat(), check, test)? {
                    dropped.extend(lines.drain(part));
                } else {
                    at = part.end;
                }
            }
            size = if size == 1 { 0 } else { size.div_ceil(3) };
        }
        Ok(lines)
    }

    fn fails_without(&mut self, lines: &[NodeId], check: Check, test: usize) -> Result<bool, Cancelled> {
        let model = &*self.results.suite.model;
        self.runner.budget.start().spend(LINE_WORK * lines.len() as u64);
        let truth = constant(true);
        let Ok(overlay) = Overlay::new(model, lines.iter().map(|&line| (line, &truth))) else { return Ok(false) };
        let wanted = FxHashSet::from_iter([check]);
        let settings = [check.setting()];
        let survey = Survey::new(model.under(&overlay), test, &settings);
        let survey = Survey { wanted: Some(&wanted), keeps_scopes: true, ..survey };
        let (statuses, _) = survey.run(self.runner, self.pool)?;
        Ok(statuses.get(&check) == Some(&Status::Impossible))
    }
}

fn has_lines(model: &Model, node: NodeId) -> bool {
    matches!(model.ast[node].kind, Kind::Body | Kind::List(List::And | List::Block))
}

/// The outermost conjuncts of the user's facts. Without them, only the declarations are left.
fn lines_of_facts(model: &Model) -> impl Iterator<Item = NodeId> {
    let facts = model.paragraphs().filter(|&node| matches!(model.ast[node].kind, Kind::Fact(_) | Kind::SigFact));
    facts.flat_map(move |fact| {
        let is_line = move |&node: &NodeId| {
            let mut between = model.ast.ancestors(node).skip(1).take_while(|&above| above != fact);
            node != fact && !has_lines(model, node) && between.all(|above| has_lines(model, above))
        };
        model.ast.subtree(fact).filter(is_line)
    })
}

/// The smallest conjuncts that the facts, a goal or the subject of a check demand. One that also stands negated, as
/// in a premise, is none of them: to take it for true would demand more, and not less.
fn demanded_lines(model: &Model, goal: Option<TermId>, subject: Option<NodeId>) -> Vec<NodeId> {
    let roots = model.facts.iter().map(|fact| fact.formula).chain(goal);
    let polarities = model.polarities_from(roots, subject);
    let is_demanded = |node: &NodeId| polarities.get(node) == Some(&[false, true]);
    let nodes = model.paragraphs().flat_map(|paragraph| model.ast.subtree(paragraph));
    nodes.filter(is_demanded).filter(|&node| is_plain_line(model, node)).collect()
}

/// A conjunct with no conjuncts of its own, in its text or in a predicate that it calls.
fn is_plain_line(model: &Model, node: NodeId) -> bool {
    let is_formula = |term: TermId| model[term].ty.is_formula();
    let calls = |node: NodeId| model.terms_of(node).any(|term| model.own_callee(term).is_some() && is_formula(term));
    model.ast[node].parent.is_some_and(|parent| has_lines(model, parent))
        && model.terms_of(node).any(is_formula)
        && !model.ast.subtree(node).any(|below| has_lines(model, below) || calls(below))
}
