//! Locally minimal unsatisfiable cores: each conjunct gets a selector, and the conflict is shrunk by deletion.
//!
//! A member speaks of particular atoms, so a core found modulo symmetry could be satisfiable on its own. Symmetries
//! are broken only where that is too hard, and then all the cases of a node stay or go together.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::cnf::Cnf;
use super::engine::Question;
use super::problem::COMPARED;
use super::solver::{Literal, Usage};
use crate::logic::{
    Atom, AtomNames, Bit, Budget, Circuit, Clock, Conjunct, Gate, Grain, Instance, Interpreter, Layout, Semantics,
    Span, Stop, Witness, atom_name,
};
use crate::model::{Model, SigId, TermId};
use crate::syntax::NodeId;

/// The propagations for one way of shrinking a core, and for one question on that way.
const SHRINKING: u64 = 20_000_000;
const ONE_QUESTION: u64 = SHRINKING / 4;

#[derive(Clone, Debug, PartialEq)]
pub struct Member {
    /// Its place among all the conjuncts of the question, which is the same each time they are made.
    pub index: usize,
    pub node: NodeId,
    /// The universal variables above it, each with the name of its atom.
    pub bindings: Vec<(SmolStr, String)>,
    /// The state that it speaks of, if it is one case of an `always`.
    pub state: Option<usize>,
}

impl Member {
    /// Which case of its node it is, such as `n = Node1, state 2`; empty if the node has only one.
    pub fn case(&self) -> String {
        let bindings = self.bindings.iter().map(|(name, atom)| format!("{name} = {atom}"));
        bindings.chain(self.state.map(|state| format!("state {state}"))).collect::<Vec<_>>().join(", ")
    }
}

/// Members that cannot hold together, though any but one of them can. It is empty if the scope alone is to blame.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Core {
    pub members: Vec<Member>,
    /// The allowance ran out, so some members may not be needed.
    pub is_unfinished: bool,
}

impl Core {
    /// To be shown with a core that is unfinished.
    pub const CAVEAT: &str = "The solver used up its allowance of work, so some of these may not be needed.";
}

/// Conjuncts that stay or go together, by their indices.
type Group = Vec<usize>;

/// One way of shrinking a core.
struct Shrinking<'a> {
    budget: &'a Budget,
    /// What is assumed besides the groups.
    assumed: Vec<Literal>,
    work_left: u64,
    /// Some group was kept because the solver could not tell whether it is needed.
    gave_up: bool,
}

impl Shrinking<'_> {
    fn new(budget: &Budget, assumed: Vec<Literal>) -> Shrinking<'_> {
        Shrinking { budget, assumed, work_left: SHRINKING, gave_up: false }
    }
}

/// A variable whose atom may be fixed without loss of generality: its declaration, its position there, its name.
pub type Given = (TermId, u16, SmolStr, Atom);

pub struct Cores {
    interpreter: Interpreter<Circuit>,
    layout: Layout,
    cnf: Cnf,
    conjuncts: Vec<Conjunct<Gate>>,
    selectors: Vec<Literal>,
    /// For each conjunct, whether it is written in the paragraph of the goal.
    of_test: Vec<bool>,
    witnesses: Vec<Witness<Gate>>,
    names: AtomNames,
}

impl Cores {
    /// With `given` atoms, a pinned test's core speaks of the test's own variables.
    pub fn new(question: Question, given: &[Given], semantics: Semantics, budget: &Budget) -> Result<Cores, Stop> {
        question.check_recursion(semantics)?;
        let (Question { view, scopes, goal }, clock) = (question, &budget.start());
        let wanted = |top: SigId| {
            given
                .iter()
                .filter_map(
                    |given| if let Atom::Of(pool, index) = given.3 { (pool == top).then_some(index + 1) } else { None },
                )
                .max()
        };
        let layout = if given.is_empty() {
            Layout::loose(view, scopes)
        } else {
            Layout::free(view, scopes, |top| wanted(top).unwrap_or(0))
        };
        let mut interpreter = Interpreter::of_layout(
            view,
            Arc::clone(scopes),
            &layout,
            Span::Lasso(scopes.most_states()),
            semantics,
            clock,
        )?;
        let mut eval = interpreter.eval(view, clock);
        let fixed = |decl: TermId, position: u16| {
            given.iter().find(|given| (given.0, given.1) == (decl, position)).map(|given| given.3)
        };
        let declarations = eval.declarations(scopes)?;
        let (conjuncts, witnesses) = eval.split(view.roots(goal), Grain::Fine(&fixed))?;
        let (conjuncts, background): (Vec<_>, Vec<_>) =
            declarations.into_iter().chain(conjuncts).partition(|conjunct| conjunct.node.is_some());
        let mut cnf = Cnf::new(interpreter.algebra(), Usage::Incremental);
        cnf.assert(interpreter.algebra(), background.iter().map(|conjunct| conjunct.bit), clock)?;
        let gates: Vec<Gate> = conjuncts.iter().map(|conjunct| conjunct.bit).collect();
        let selectors = cnf.selectors(interpreter.algebra(), &gates, clock)?;
        let names = AtomNames::new(Arc::clone(scopes), atom_names(view.model, &layout, given));
        let written = |node: NodeId| view.model.ast[view.model.paragraph_of(node)].span;
        let of_test = conjuncts
            .iter()
            .map(|conjunct| conjunct.node.is_some_and(|node| written(node).contains(view.span(goal))))
            .collect();
        Ok(Cores { interpreter, layout, cnf, conjuncts, selectors, of_test, witnesses, names })
    }

    /// The number of conjuncts.
    pub fn len(&self) -> usize {
        self.conjuncts.len()
    }

    /// An instance of just the conjuncts at `indices`, if they have one.
    pub fn instance_of(
        &mut self,
        indices: impl IntoIterator<Item = usize>,
        budget: &Budget,
    ) -> Result<Option<Instance>, Stop> {
        let assumptions: Vec<Literal> = indices.into_iter().map(|index| self.selectors[index]).collect();
        if !self.cnf.solve(&assumptions, &budget.start())? {
            return Ok(None);
        }
        let solution = self.cnf.solution(self.interpreter.algebra());
        Ok(Some(self.interpreter.frame.instance(&self.witnesses, |gate| solution.holds(gate))))
    }

    /// A core among the conjuncts that are not `off`; `None` if those have an instance.
    pub fn core(&mut self, off: &[usize], budget: &Budget) -> Result<Option<Core>, Stop> {
        let on: Vec<usize> = (0..self.len()).filter(|index| !off.contains(index)).collect();
        let singly: Vec<Group> = on.iter().map(|&index| vec![index]).collect();
        let mut shrinking = Shrinking::new(budget, Vec::new());
        let first_try = self.bounded_conflict(&[], &singly, &mut shrinking);
        match first_try {
            Ok(None) => Ok(None),
            Ok(Some(_)) => self.weed(singly, &mut shrinking).map(Some),
            Err(Stop::TooHard) => self.core_of_whole_nodes(&on, budget),
            Err(stop) => Err(stop),
        }
    }

    /// All the cases of a node together treat the atoms alike, so symmetries may be broken.
    fn core_of_whole_nodes(&mut self, on: &[usize], budget: &Budget) -> Result<Option<Core>, Stop> {
        let mut by_node: BTreeMap<Option<NodeId>, Group> = BTreeMap::new();
        for &index in on {
            by_node.entry(self.conjuncts[index].node).or_default().push(index);
        }
        let cases = self.conjuncts.iter().filter(|conjunct| by_node.contains_key(&conjunct.node)).count();
        let symmetry = match cases == on.len() {
            true => self.interpreter.break_symmetries(&self.layout, &self.witnesses, COMPARED),
            false => Gate::TRUE,
        };
        let clock = budget.start();
        let assumed = self.cnf.selectors(self.interpreter.algebra(), &[symmetry], &clock)?;
        let groups: Vec<Group> = by_node.into_values().collect();
        // This question is about as hard as the test itself, and without its answer there is nothing to show.
        let Some(groups) = self.conflict(&assumed, &groups, &clock)? else { return Ok(None) };
        let core = self.weed(groups, &mut Shrinking::new(budget, assumed))?;
        if core.is_unfinished {
            return Ok(Some(core));
        }
        let singly = core.members.iter().map(|member| vec![member.index]).collect();
        self.weed(singly, &mut Shrinking::new(budget, Vec::new())).map(Some)
    }

    /// Shrinks groups that cannot hold together. The model's are weeded out first, with all of the test's in force,
    /// so that the core blames no fact for something that the test says itself.
    fn weed(&mut self, groups: Vec<Group>, shrinking: &mut Shrinking) -> Result<Core, Stop> {
        let (of_test, of_model): (Vec<Group>, Vec<Group>) =
            groups.into_iter().partition(|group| self.of_test[group[0]]);
        let of_model = self.shrink(&of_test, of_model, shrinking)?;
        let of_test = self.shrink(&of_model, of_test, shrinking)?;
        let mut indices = [of_model, of_test].concat().concat();
        indices.sort_unstable();
        let members = indices.into_iter().filter_map(|index| self.member(index)).collect();
        Ok(Core { members, is_unfinished: shrinking.gave_up })
    }

    /// A part of `core` that cannot hold together with `kept`, as `core` cannot. It is minimal if the work suffices.
    fn shrink(&mut self, kept: &[Group], mut core: Vec<Group>, shrinking: &mut Shrinking) -> Result<Vec<Group>, Stop> {
        if let Some(smaller) = self.known_conflict(kept, &core, shrinking)? {
            core = smaller;
        }
        // A conflict keeps its order and every needed group, so the first `needed` stay in place.
        let mut needed = 0;
        while needed < core.len() {
            let mut without = core.clone();
            without.remove(needed);
            match self.known_conflict(kept, &without, shrinking)? {
                Some(smaller) => core = smaller,
                None => needed += 1,
            }
        }
        Ok(core)
    }

    /// `None` also where the solver gives up, which the shrinking then notes.
    fn known_conflict(
        &mut self,
        kept: &[Group],
        groups: &[Group],
        shrinking: &mut Shrinking,
    ) -> Result<Option<Vec<Group>>, Stop> {
        match self.bounded_conflict(kept, groups, shrinking) {
            Err(Stop::TooHard) => {}
            Err(Stop::TimedOut) => shrinking.work_left = 0,
            answer => return answer,
        }
        shrinking.gave_up = true;
        Ok(None)
    }

    fn bounded_conflict(
        &mut self,
        kept: &[Group],
        groups: &[Group],
        shrinking: &mut Shrinking,
    ) -> Result<Option<Vec<Group>>, Stop> {
        let allowance = shrinking.work_left.min(ONE_QUESTION).min(shrinking.budget.allowance.unwrap_or(u64::MAX));
        let clock = Budget { allowance: Some(allowance), ..shrinking.budget.clone() }.start();
        let mut assumed = shrinking.assumed.clone();
        assumed.extend(kept.iter().flatten().map(|&index| self.selectors[index]));
        let answer = self.conflict(&assumed, groups, &clock);
        shrinking.work_left -= allowance - clock.work_left().unwrap_or(0);
        answer
    }

    pub fn member(&self, index: usize) -> Option<Member> {
        let Conjunct { node, bindings, state, .. } = &self.conjuncts[index];
        let bindings = bindings.iter().map(|(name, atom)| (name.clone(), self.names.of(*atom))).collect();
        Some(Member { index, node: (*node)?, bindings, state: *state })
    }

    /// Some of `groups`, in the same order, that cannot hold together with what is `assumed`.
    fn conflict(&mut self, assumed: &[Literal], groups: &[Group], clock: &Clock) -> Result<Option<Vec<Group>>, Stop> {
        let mut assumptions = assumed.to_vec();
        assumptions.extend(groups.iter().flatten().map(|&index| self.selectors[index]));
        if self.cnf.solve(&assumptions, clock)? {
            return Ok(None);
        }
        // Equal conjuncts share a selector, and the first stands for all.
        let mut blamed: FxHashSet<Literal> = self.cnf.conflict().into_iter().collect();
        let is_blamed =
            |group: &&Group| group.iter().filter(|&&index| blamed.remove(&self.selectors[index])).count() > 0;
        Ok(Some(groups.iter().filter(is_blamed).cloned().collect()))
    }
}

/// An atom is named after its variable in the test, else after the signature that it is set aside for.
fn atom_names(model: &Model, layout: &Layout, given: &[Given]) -> Vec<(Atom, String)> {
    let mut counts = vec![0; model.sigs.len()];
    let mut name = |atom: Atom| {
        if let Some((_, _, name, _)) = given.iter().find(|given| given.3 == atom) {
            return Some((atom, name.to_string()));
        }
        let sig = layout.home(model, atom)?;
        counts[sig.index()] += 1;
        Some((atom, atom_name(model, sig, counts[sig.index()] - 1)))
    };
    (0..layout.universe.size).filter_map(|number| name(layout.universe.atom(number))).collect()
}
