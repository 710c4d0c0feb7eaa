//! Gathers the pieces of a proof by induction from the whole model: its checks, its first states and its steps.

use rustc_hash::FxHashSet;

use super::likeness::{Part, are_alike};
use super::shape::{
    Claim, Condition, Consecution, Implication, body, claims, closed_body, conjuncts, lines, looks_ahead,
    own_predicate, starts_anywhere,
};
use crate::model::machine::{Action, Lookahead, StateMachine};
use crate::model::{Flags, FuncId, Model, Op, Relation, SigId, TermId};
use crate::suite::{Results, Suite};
use crate::syntax::{Binary, Comparison, Quantifier, Unary, deeper};

pub struct Proof<'a> {
    pub suite: &'a Suite,
    pub model: &'a Model,
    pub machine: &'a StateMachine,
    /// The one that was asked about.
    pub own: Consecution,
    /// All that keep its invariant, itself among them.
    pub consecutions: Vec<Consecution>,
    /// Those that keep something else that it assumes.
    pub lemmas: Vec<Consecution>,
    /// `init implies invariant`.
    pub initiations: Vec<Implication>,
    /// `invariant implies safe`.
    pub consequences: Vec<Implication>,
    /// The failing tests that claim nothing but such things.
    pub tests: Vec<usize>,
    /// What they claim, but for the initiations.
    pub goals: Vec<Claim>,
}

/// What a line of an assertion is to a proof.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Consecution,
    Lemma,
    Initiation,
    Consequence,
}

/// The assertion of a test that expects no counterexample.
pub fn assertion(suite: &Suite, test: usize) -> Option<TermId> {
    let own = &suite.tests[test];
    let is_claim = own.is_check && !own.expects_instance && own.pin.is_none();
    is_claim.then(|| suite.model[suite.command(test).goal].operands[0])
}

impl<'a> Proof<'a> {
    /// `None` unless the test checks that a step keeps an invariant.
    pub fn of(results: &'a Results, test: usize) -> Option<Proof<'a>> {
        let suite = &*results.suite;
        let model = &*suite.model;
        let view = model.view();
        let own = claims(view, assertion(suite, test)?).iter().find_map(Claim::consecution)?.clone();
        let sig = own.state_sig(view);
        let machine = model.state_machines().iter().find(|machine| machine.idiom.state_sig() == sig)?;
        let mut proof = Proof {
            suite,
            model,
            machine,
            own,
            consecutions: Vec::new(),
            lemmas: Vec::new(),
            initiations: Vec::new(),
            consequences: Vec::new(),
            tests: Vec::new(),
            goals: Vec::new(),
        };
        for claim in all_claims(model) {
            match (proof.role(&claim), claim) {
                (Some(Role::Consecution), Claim::Consecution(own)) => proof.consecutions.push(own),
                (Some(Role::Lemma), Claim::Consecution(own)) => proof.lemmas.push(own),
                (Some(Role::Initiation), Claim::Other(own)) => proof.initiations.push(own),
                (Some(Role::Consequence), Claim::Other(own)) => proof.consequences.push(own),
                _ => {}
            }
        }
        for failing in results.failing() {
            proof.take_in(failing);
        }
        (proof.tests.contains(&test) && starts_anywhere(model)).then_some(proof)
    }

    fn take_in(&mut self, test: usize) {
        let Some(assertion) = assertion(self.suite, test) else { return };
        let mut goals = claims(self.model.view(), assertion);
        goals.retain(|claim| self.role(claim) != Some(Role::Initiation));
        let is_goal = |claim: &Claim| matches!(self.role(claim), Some(Role::Consecution | Role::Consequence));
        if !goals.is_empty() && goals.iter().all(is_goal) {
            self.tests.push(test);
            self.goals.extend(goals);
        }
    }

    pub fn state_sig(&self) -> Option<SigId> {
        self.machine.idiom.state_sig()
    }

    fn role(&self, claim: &Claim) -> Option<Role> {
        let view = self.model.view();
        match claim {
            Claim::Consecution(other) if !self.assumes(&self.own.implication.premise.parts, other) => None,
            Claim::Consecution(other) if self.assumes(&other.implication.premise.parts, &self.own) => {
                Some(Role::Consecution)
            }
            Claim::Consecution(_) => Some(Role::Lemma),
            Claim::Other(Implication { premise, conclusion }) => {
                let is_temporal = |part: &Part| view.traits(part.term).flags.contains(Flags::TEMPORAL_OPERATOR);
                let is_of_steps = |part: &Part| is_temporal(part) || self.model.is_about_a_step(part.term);
                if premise.parts.is_empty() || premise.parts.iter().chain([conclusion]).any(is_of_steps) {
                    None
                } else if self.assumes(&premise.parts, &self.own) {
                    Some(Role::Consequence)
                } else {
                    self.assumes(&[*conclusion], &self.own).then_some(Role::Initiation)
                }
            }
        }
    }

    /// Whether some formulas have among their lines all that a consecution keeps.
    fn assumes(&self, formulas: &[Part], consecution: &Consecution) -> bool {
        let view = self.model.view();
        let assumed: Vec<Part> = formulas.iter().flat_map(|&part| lines(view, part, |line| body(view, line))).collect();
        consecution.kept.iter().all(|kept| assumed.iter().any(|&line| are_alike(view, kept.before, line)))
    }

    /// The first states: what is claimed to imply the invariant, or what the traces of other commands start with, or
    /// else the one predicate that gives every variable a value.
    pub fn start(&self) -> Option<Condition> {
        let view = self.model.view();
        let premises = self.initiations.iter().map(|initiation| &initiation.premise);
        // A stronger invariant implies it too, but sets no variable to a value.
        let assigning = premises.clone().find(|premise| premise.parts.iter().all(|part| self.assigns(part.term)));
        let is_no_invariant = |premise: &&Condition| {
            let all = all_claims(self.model);
            !all.iter().filter_map(Claim::consecution).any(|other| self.assumes(&premise.parts, other))
        };
        let start = assigning.cloned().or_else(|| self.start_of_traces());
        start.or_else(|| premises.clone().find(is_no_invariant).cloned()).or_else(|| {
            let mut constructors = self.model.func_ids().filter(|&func| self.is_constructor(func));
            let only = constructors.next().filter(|_| constructors.next().is_none())?;
            let call = Part { term: view.model[only].body, slots: view.model[only].parameters.len() };
            Some(Condition { binders: view.model[only].declarations.clone(), parts: vec![call], after: None })
        })
    }

    /// The `init` of `init and always step`, wherever that is written with the fewest other lines.
    fn start_of_traces(&self) -> Option<Condition> {
        let model = self.model;
        let view = model.view();
        let transitions = self.transitions();
        let has_transition = |term: TermId| {
            let reachable = model.reachable([term]);
            transitions.iter().any(|transition| reachable.contains(transition))
        };
        let is_initial = |line: &Part| {
            let reachable = model.reachable([line.term]);
            !has_transition(line.term) && self.machine.initial.iter().any(|own| reachable.contains(&own.formula))
        };
        let premises = model.commands.iter().filter_map(|command| match command.is_check {
            true => model.premise_and_conclusion(model[command.goal].operands[0]).0,
            false => Some(command.goal),
        });
        let bodies = model.funcs.iter().filter(|func| func.parameters.is_empty()).map(|func| func.body);
        let starts = premises.chain(bodies).filter(|&trace| has_transition(trace)).map(|trace| {
            let open = |line: Part| closed_body(view, line).filter(|_| has_transition(line.term));
            lines(view, Part::closed(trace), open).into_iter().filter(is_initial).collect::<Vec<Part>>()
        });
        let parts = starts.filter(|parts| !parts.is_empty()).min_by_key(Vec::len)?;
        Some(Condition { parts, ..Condition::default() })
    }

    fn is_constructor(&self, func: FuncId) -> bool {
        let model = self.model;
        let own = &model[func];
        let parameters = own.parameters.iter().map(|(_, ty)| ty);
        let of_state = self.state_sig().map(|sig| &model[sig].ty);
        if own.result.is_some() || model.is_library(own.node) || !parameters.eq(of_state) || !self.assigns(own.body) {
            return false;
        }
        let reachable = model.reachable([own.body]);
        let set: FxHashSet<Relation> = reachable.iter().filter_map(|&term| Relation::of(model[term].op)).collect();
        let in_checks = self.own.implication.premise.parts.iter().map(|part| part.term);
        self.machine.variables.difference(&self.machine.derived).all(|variable| set.contains(variable))
            && !model.called_by(in_checks).contains(&func)
    }

    /// Whether each line of a formula gives something a value in this state.
    fn assigns(&self, formula: TermId) -> bool {
        let model = self.model;
        let term = &model[formula];
        deeper(|| match term.op {
            _ if looks_ahead(model.view(), formula) => false,
            Op::And => term.operands.iter().all(|&line| self.assigns(line)),
            Op::Let(_) | Op::Quantified(Quantifier::All, _) => self.assigns(term.binder().1),
            Op::Unary(Unary::No) => model[term.operands[0]].op != Op::Binary(Binary::Intersection),
            Op::Unary(Unary::One) | Op::Binary(Binary::Compare(Comparison::Equal, false)) => true,
            _ => own_predicate(model.view(), formula).is_some_and(|func| self.assigns(model[func].body)),
        })
    }

    /// Those of the invariant and of its lemmas.
    pub fn all_consecutions(&self) -> impl Iterator<Item = &Consecution> {
        self.consecutions.iter().chain(&self.lemmas)
    }

    /// The machine's transitions that use a predicate which a check names as its step.
    fn transitions(&self) -> Vec<TermId> {
        let model = self.model;
        let steps = self.consecutions.iter().flat_map(|own| &own.step.parts);
        let steps = steps.filter(|part| model.is_about_a_step(part.term));
        let named: Vec<Op> = steps.flat_map(|part| model.subterms(part.term)).map(|term| term.op).collect();
        let is_named = |&func: &FuncId| model[func].result.is_none() && named.contains(&Op::Call(func));
        let formulas = self.machine.transitions.iter().map(|transition| transition.formula);
        formulas.filter(|&formula| named.is_empty() || model.called_by([formula]).iter().any(is_named)).collect()
    }

    /// The steps that the machine is known to have: those that are checked, and those of its traces.
    pub fn steps(&self) -> Vec<Condition> {
        let model = self.model;
        let view = model.view();
        let mut steps: Vec<Condition> = self.all_consecutions().map(|own| own.step.clone()).collect();
        let transitions = self.transitions();
        if self.state_sig().is_some() && !transitions.is_empty() {
            steps.extend(self.machine.actions.iter().filter_map(|action| self.condition_of(action)));
        }
        for always in transitions.into_iter().filter(|&it| model[it].op == Op::Unary(Unary::Always)) {
            let step = model[always].operands[0];
            if view.traits(step).free == 0 && view.lookahead(step, &[]) == Lookahead::Steps(1) {
                steps.push(Condition { parts: conjuncts(view, Part::closed(step)), ..Condition::default() });
            }
        }
        steps
    }

    /// Operations that may be steps too, where nothing says which there are and each check is about one.
    pub fn doubtful_steps(&self) -> Vec<Condition> {
        let model = self.model;
        let is_in = |step: &Condition, action: &Action| {
            model.reachable(step.parts.iter().map(|part| part.term)).contains(&action.formula)
        };
        let actions = &self.machine.actions;
        let has_choice = |own: &Consecution| actions.iter().filter(|action| is_in(&own.step, action)).count() > 1;
        if !self.transitions().is_empty() || self.all_consecutions().any(has_choice) {
            return Vec::new();
        }
        let unchecked = actions.iter().filter(|action| self.all_consecutions().all(|own| !is_in(&own.step, action)));
        unchecked.filter_map(|action| self.condition_of(action)).collect()
    }

    /// That an action happens, with any arguments. `None` unless it is a predicate about a step.
    pub fn condition_of(&self, action: &Action) -> Option<Condition> {
        let func = &self.model[action.func?];
        let after = action.states.map(|(_, after)| after);
        let parts = vec![Part { term: func.body, slots: func.parameters.len() }];
        (after.is_some() == self.state_sig().is_some()).then(|| Condition {
            binders: func.declarations.clone(),
            parts,
            after,
        })
    }
}

/// Of every assertion and check, whether it is run or not.
fn all_claims(model: &Model) -> Vec<Claim> {
    let checks = model.commands.iter().filter(|command| command.is_check && command.target.is_none());
    let written = checks.map(|command| model[command.goal].operands[0]);
    let own = model.assertions.iter().filter(|assertion| !model.is_library(assertion.node));
    own.map(|assertion| assertion.formula).chain(written).flat_map(|formula| claims(model.view(), formula)).collect()
}
