//! Answers questions, keeping the problem of each scope so that facts are translated once.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::incremental::Incremental;
use super::problem::Problem;
use crate::logic::{Algebra, Clock, Env, Instance, Lanes, Machine, Scopes, Semantics, Stop, recursion};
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
    /// The goals whose unchanged question has had its answer taken in.
    primed: FxHashSet<TermId>,
    mutant_gates: usize,
}

impl Workspace {
    /// `None` if the question's declarations need other bounds than those of `unchanged`.
    fn answer(
        &mut self,
        question: Question,
        unchanged: Question,
        base: Option<&Base>,
        clock: &Clock,
    ) -> Result<Option<bool>, Stop> {
        let Workspace { problem, incremental, primed, mutant_gates } = self;
        let length = problem.machine.frame.states.len();
        if let Some(base) =
            base.filter(|base| base.instance.as_ref().is_none_or(|instance| instance.states.len() == length))
            && primed.insert(question.goal)
        {
            let query = problem.translate(unchanged, clock)?;
            incremental.learn(problem, &query, base.instance.as_deref());
        }
        let before = problem.circuit().size();
        let mut declarations = Vec::new();
        if question.view.changes_declarations() {
            if !problem.has_room_for(question, clock)? {
                return Ok(None);
            }
            declarations = problem.machine.eval(question.view, clock).declarations(question.scopes)?;
        }
        let query = problem.translate(question, clock);
        *mutant_gates += problem.circuit().size() - before;
        let mut query = query?;
        query.conjuncts.extend(declarations.iter().map(|conjunct| conjunct.bit));
        incremental.recall(problem, &query).map_or_else(|| incremental.solve(problem, query, clock), Ok).map(Some)
    }
}

/// What [`Engine::find`] answered to a question without an overlay.
pub struct Base {
    pub scopes: Arc<Scopes>,
    pub instance: Option<Arc<Instance>>,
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

    /// The verdict of [`find`](Self::find), for one of many overlays on the question that `base` answers.
    pub fn is_satisfiable(&mut self, question: Question, base: Option<&Base>, clock: &Clock) -> Result<bool, Stop> {
        question.check_recursion(self.semantics)?;
        let instance = base.and_then(|base| base.instance.as_deref());
        let redeclares = question.view.changes_declarations();
        if redeclares && instance.is_some_and(|instance| self.still_holds(question, instance, clock) == Ok(true)) {
            return Ok(true);
        }
        let base = base.filter(|base| redeclares || base.scopes == *question.scopes);
        let unchanged = Question {
            view: question.view.model.view(),
            scopes: base.map_or(question.scopes, |base| &base.scopes),
            ..question
        };
        // A mutant of a satisfiable question most often has a trace as short as the original's.
        let most = question.scopes.most_states();
        for length in
            instance.map(|instance| instance.states.len()).filter(|&short| short < most).into_iter().chain([most])
        {
            let answer = match base.is_some() || !redeclares {
                true => self.with_workspace(unchanged, length, clock, |workspace| {
                    workspace.answer(question, unchanged, base, clock)
                })?,
                false => None,
            };
            match answer {
                None => return Ok(self.find(question, clock)?.is_some()),
                Some(true) => return Ok(true),
                Some(false) => {}
            }
        }
        Ok(false)
    }

    /// Whether an instance of the unchanged question obeys the changed declarations too.
    fn still_holds(
        &self,
        Question { view, scopes, goal }: Question,
        instance: &Instance,
        clock: &Clock,
    ) -> Result<bool, Stop> {
        if (&scopes.strings, scopes.steps) != (&instance.scopes.strings, instance.scopes.steps) {
            return Ok(false);
        }
        let mut machine = Machine::<Lanes<1>>::of_instances(view.model, scopes.clone(), &[instance], self.semantics)?;
        let mut eval = machine.eval(view, clock);
        let mut holds = eval.declarations(scopes)?.iter().all(|conjunct| conjunct.bit.get(0));
        for root in view.roots(goal).filter(|&root| view.changes(root)) {
            holds = holds && eval.holds(root, &mut Env::default())?.get(0);
        }
        Ok(holds)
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
