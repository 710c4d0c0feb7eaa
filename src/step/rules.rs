//! The formulas that govern a walk: the facts, and the machine where it is a premise of the commands.

use std::sync::Arc;

use crate::inspect::Projection;
use crate::logic::{Atom, Scopes, Stop};
use crate::model::machine::{Action, Idiom, Lookahead, StateMachine};
use crate::model::{Model, Op, ScopeSpec, SigId, SigScope, TermId};
use crate::suite::Suite;
use crate::syntax::{Binary, Quantifier, deeper};

#[derive(Clone)]
pub struct Rules {
    pub suite: Arc<Suite>,
    /// The test whose scopes hold.
    pub test: usize,
    /// An index into the model's machines.
    machine: usize,
    /// Closed formulas, each a conjunct of a fact or of the premise.
    pub(super) formulas: Vec<TermId>,
    /// Those of them that are no facts.
    pub(super) premises: Vec<TermId>,
    /// The same as a test says them, by the predicates' names where they have such.
    pub written_premises: Vec<String>,
}

impl Rules {
    /// In the scopes of `test`, or else of the first command that the machine governs.
    pub fn new(suite: &Arc<Suite>, test: Option<usize>) -> Result<Rules, Stop> {
        let model = &*suite.model;
        let tests = || (0..suite.tests.len()).filter(|&test| suite.tests[test].pin.is_none());
        let with_machine = || tests().find(|&test| premise(suite, test).is_some_and(|it| model.has_transition(it)));
        let test = test.or_else(with_machine).or(tests().next()).unwrap_or(0);
        if test >= suite.tests.len() {
            return Err(Stop::error("no command is there to give the scopes"));
        }
        let sig = Projection::usual_sig(model, Some(suite.command(test).goal));
        let machines = model.state_machines();
        let machine = machines.iter().position(|machine| machine.idiom.state_sig() == sig);
        let machine = machine.filter(|&machine| !machines[machine].actions.is_empty());
        let machine = machine.ok_or_else(|| Stop::error("no state machine with actions is recognised in the model"))?;
        let mut rules = Rules {
            suite: suite.clone(),
            test,
            machine,
            formulas: Vec::new(),
            premises: Vec::new(),
            written_premises: Vec::new(),
        };
        rules.check_states()?;
        for fact in &model.facts {
            conjuncts(model, fact.formula, &mut rules.formulas);
        }
        let own = premise(suite, test);
        let parts = match rules.formulas.iter().any(|&formula| rules.has_transition(formula)) {
            true if rules.machine().initial.is_empty() && suite.tests[test].is_check => own,
            true => None,
            false => {
                let others = tests().filter_map(|test| premise(suite, test));
                let closed = model.funcs.iter().filter(|func| func.parameters.is_empty()).map(|func| func.body);
                own.into_iter().chain(others).chain(closed).find(|&formula| rules.has_transition(formula))
            }
        };
        let mut premises = Vec::new();
        if let Some(parts) = parts {
            conjuncts(model, parts, &mut premises);
            rules.written_premises = rules.as_written(parts);
        }
        premises.retain(|&formula| rules.is_of_machine(formula));
        rules.formulas = rules.formulas.iter().copied().filter(|&formula| !rules.speaks_of_the_end(formula)).collect();
        rules.formulas.extend(&premises);
        rules.premises = premises;
        Ok(rules)
    }

    pub fn model(&self) -> &Model {
        &self.suite.model
    }

    pub fn machine(&self) -> &StateMachine {
        &self.model().state_machines()[self.machine]
    }

    /// The signature whose atoms are the states, unless the machine has primes.
    pub fn state_sig(&self) -> Option<SigId> {
        self.machine().idiom.state_sig()
    }

    /// The atom of a moment, if states are atoms.
    pub fn state_atom(&self, moment: usize) -> Option<Atom> {
        self.state_sig().map(|sig| Atom::Of(sig, moment as u32))
    }

    /// The moment that an atom is, if it is a state.
    pub(super) fn moment_of(&self, atom: Atom) -> Option<usize> {
        match atom {
            Atom::Of(top, index) if Some(top) == self.state_sig() => Some(index as usize),
            _ => None,
        }
    }

    /// The name of its predicate, or else its text.
    pub fn action_name(&self, action: &Action) -> String {
        let model = self.model();
        match action.func {
            Some(func) => model[func].name.to_string(),
            None => model.excerpt(model.view().span(action.case.unwrap_or(action.formula))),
        }
    }

    /// Whether some formula says what the steps are. If none does, a step is any of the actions.
    pub(super) fn has_steps(&self) -> bool {
        self.formulas.iter().any(|&formula| self.has_transition(formula))
    }

    pub(super) fn has_transition(&self, formula: TermId) -> bool {
        let reachable = self.model().reachable([formula]);
        self.machine().transitions.iter().any(|transition| reachable.contains(&transition.formula))
    }

    /// The test's scope, with an atom for each moment if states are atoms.
    pub fn scope(&self, moments: usize) -> ScopeSpec {
        let spec = ScopeSpec { steps: None, ..self.suite.command(self.test).scope.clone() };
        let Some(sig) = self.state_sig() else { return spec };
        let mut spec = spec.with(SigScope { sig, count: moments as u32, exactly: true });
        spec.sigs.retain(|scope| scope.sig == sig || !self.model().hierarchy().extends(scope.sig, sig));
        spec
    }

    pub(super) fn scopes(&self, moments: usize) -> Result<Scopes, Stop> {
        Scopes::new(self.model().view(), &self.scope(moments), self.suite.command(self.test).goal)
    }

    /// The moments must be the atoms of one pool, in their order.
    fn check_states(&self) -> Result<(), Stop> {
        let model = self.model();
        let Some(sig) = self.state_sig() else { return Ok(()) };
        let has_fixed_atom =
            model.sig_ids().any(|other| model.hierarchy().extends(other, sig) && model[other].mult.is_some());
        if model[sig].is_top_level() && !has_fixed_atom {
            return Ok(());
        }
        let name = &model[sig].name;
        Err(Stop::error(format!(
            "stepping needs the states, `{name}`, to be a top-level signature with no multiplicity on it or below it"
        )))
    }

    fn as_written(&self, id: TermId) -> Vec<String> {
        let model = self.model();
        if let Some(func) = model.funcs.iter().find(|func| func.body == id) {
            return vec![func.name.to_string()];
        }
        let text = model.sources.text(model.view().span(id));
        match model[id].op {
            Op::And => model[id].operands.iter().flat_map(|&part| deeper(|| self.as_written(part))).collect(),
            _ if !self.is_of_machine(id) => Vec::new(),
            Op::Call(_) | Op::Unary(_) => vec![text.to_owned()],
            _ => vec![format!("({text})")],
        }
    }

    /// Of the conjuncts of a premise: the steps and the first state, but not what one command asks besides.
    fn is_of_machine(&self, formula: TermId) -> bool {
        let model = self.model();
        let is_initial = || match self.machine().idiom {
            Idiom::Primes => model.view().lookahead(formula, &[]) == Lookahead::NONE,
            _ => {
                let reachable = model.reachable([formula]);
                self.machine().initial.iter().any(|line| reachable.contains(&line.formula))
            }
        };
        self.has_transition(formula) || is_initial()
    }

    /// Whether a formula over ordered states asks for some state or names the last, which a walk has not come to yet.
    pub(super) fn speaks_of_the_end(&self, formula: TermId) -> bool {
        let model = self.model();
        let (Idiom::OrderedStates(sig) | Idiom::TimeColumn(sig)) = self.machine().idiom else { return false };
        if self.has_transition(formula) || model.is_library(model[formula].node) {
            return false;
        }
        let is_state = |id: TermId| model[id].ty == model[sig].ty;
        let is_last = |id: TermId| {
            matches!(model[id].op, Op::Call(func) if model.own_callee(id).is_none() && model[func].name == "last")
                && is_state(id)
        };
        model.reachable([formula]).into_iter().any(|id| match (model[id].op, &model[id].operands[..]) {
            // `State - last` is the states that have a step.
            (Op::Binary(Binary::Difference), _) => false,
            (Op::Quantified(Quantifier::Some | Quantifier::One, _), [decls @ .., _]) => {
                let over_all = |&decl: &TermId| model.subterms(decl).any(|term| term.op == Op::Sig(sig));
                decls.iter().any(over_all)
            }
            (_, operands) => operands.iter().copied().any(is_last),
        })
    }
}

/// What a command takes for granted: all of a `run`, and the premise of a `check`.
pub(super) fn premise(suite: &Suite, test: usize) -> Option<TermId> {
    let command = suite.command(test);
    match command.is_check {
        true => suite.model.premise_and_conclusion(suite.model[command.goal].operands[0]).0,
        false => Some(command.goal),
    }
}

/// A call is opened only to get at a transition, so that `init` stays one formula.
pub(super) fn conjuncts(model: &Model, id: TermId, found: &mut Vec<TermId>) {
    match (model[id].op, &model[id].operands[..]) {
        (Op::And, parts) => {
            for &part in parts {
                deeper(|| conjuncts(model, part, found));
            }
        }
        (Op::Call(func), []) if !model.is_recursive(func) && model.has_transition(id) => {
            deeper(|| conjuncts(model, model[func].body, found));
        }
        _ => found.push(id),
    }
}
