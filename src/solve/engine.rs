//! Answers questions, keeping the problem of each scope so that facts are translated once.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::incremental::Incremental;
use super::problem::Problem;
use crate::logic::{Algebra, Clock, Instance, Scopes, Semantics, Stop, recursion};
use crate::model::{Flags, Op, TermId, View};

/// Gates kept in problems that are not in use.
const KEPT_GATES: usize = 1_500_000;

/// A problem is made afresh once mutants have added this many gates, and twice as many as it had without them.
const MUTANT_GATES: usize = 100_000;

/// Is there an instance within `scopes` of the facts and `goal`?
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub view: View<'a>,
    pub scopes: &'a Arc<Scopes>,
    pub goal: TermId,
}

impl Question<'_> {
    /// Recursion is refused even where evaluation would not come to it, so that the refusal depends on no bound.
    pub(super) fn check_recursion(self, semantics: Semantics) -> Result<(), Stop> {
        let model = self.view.model;
        let mut calls =
            self.view.reach(self.view.roots(self.goal), Flags::RECURSIVE).filter_map(|term| match term.op {
                Op::Call(func) if model.is_recursive(func) => Some(func),
                _ => None,
            });
        calls.next().filter(|_| semantics.unroll.is_none()).map_or(Ok(()), |func| Err(recursion(model, func)))
    }

    /// The trace lengths to try. The last covers all; the others find short traces sooner.
    fn lengths(self) -> impl Iterator<Item = usize> {
        let (least, most) = self.scopes.steps.map_or((1, 1), |(least, most)| (least as usize, most as usize));
        let short = std::iter::successors(Some(least), |&length| Some(length + length.div_ceil(2)));
        short.take_while(move |&length| 3 * length <= 2 * most).chain([most])
    }
}

struct Workspace {
    problem: Problem,
    incremental: Incremental,
    /// The goals whose unchanged question has been asked, so that its solution or conflict is known.
    primed: FxHashSet<TermId>,
    mutant_gates: usize,
}

/// One for each thread and model.
pub struct Engine {
    semantics: Semantics,
    /// The most recently used last.
    workspaces: Vec<Workspace>,
}

impl Engine {
    pub fn new(semantics: Semantics) -> Engine {
        Engine { semantics, workspaces: Vec::new() }
    }

    /// Solves from scratch, but for the translation that earlier questions share with this one.
    pub fn find(&mut self, question: Question, clock: &Clock) -> Result<Option<Instance>, Stop> {
        question.check_recursion(self.semantics)?;
        for length in question.lengths() {
            let found = self.with_workspace(question, length, clock, |Workspace { problem, .. }| {
                let query = problem.translate(question, clock)?;
                problem.solve(query, clock)
            })?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// The verdict of [`find`](Self::find), for one of many overlays on the same questions.
    pub fn is_satisfiable(&mut self, question: Question, clock: &Clock) -> Result<bool, Stop> {
        if question.view.changes_declarations() {
            return Ok(self.find(question, clock)?.is_some());
        }
        question.check_recursion(self.semantics)?;
        self.with_workspace(question, question.scopes.most_states(), clock, |workspace| {
            let Workspace { problem, incremental, primed, .. } = workspace;
            let model = question.view.model;
            if model.has_term(question.goal) && primed.insert(question.goal) {
                match problem.translate(Question { view: model.view(), ..question }, clock) {
                    Ok(query) => drop(incremental.is_satisfiable(problem, query, clock)?),
                    // The overlay may mend what cannot be translated.
                    Err(Stop::Error(_)) => {}
                    Err(stop) => return Err(stop),
                }
            }
            let before = problem.circuit().size();
            let query = problem.translate(question, clock);
            workspace.mutant_gates += problem.circuit().size() - before;
            incremental.is_satisfiable(problem, query?, clock)
        })
    }

    fn with_workspace<T>(
        &mut self,
        question: Question,
        length: usize,
        clock: &Clock,
        work: impl FnOnce(&mut Workspace) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let size = |workspace: &Workspace| workspace.problem.circuit().size();
        let shareable = !question.view.changes_declarations();
        let fits = |workspace: &Workspace| {
            let frame = &workspace.problem.machine.frame;
            shareable && frame.states.len() == length && frame.scopes == *question.scopes
        };
        let known = self.workspaces.iter().position(fits).map(|index| self.workspaces.remove(index));
        while self.workspaces.iter().map(size).sum::<usize>() > KEPT_GATES {
            self.workspaces.remove(0);
        }
        let mut workspace = match known {
            Some(workspace) => workspace,
            None => {
                let problem = Problem::new(question, length, self.semantics, clock)?;
                Workspace {
                    problem,
                    incremental: Incremental::default(),
                    primed: FxHashSet::default(),
                    mutant_gates: 0,
                }
            }
        };
        let result = work(&mut workspace);
        let cluttered = workspace.mutant_gates > MUTANT_GATES.max(2 * (size(&workspace) - workspace.mutant_gates));
        // A solver that was interrupted stays so, and a circuit near its limit would fail the next question too.
        if shareable && !cluttered && size(&workspace) <= KEPT_GATES && !clock.cancel.is_cancelled() {
            self.workspaces.push(workspace);
        }
        result
    }
}
