//! Applies a temporal operator to truths that are known already, by having `logic` evaluate it.
//!
//! The operands are stood in for by two signatures of a model of their own, which have an atom in just the states where
//! the operand holds. So a long formula costs no more to evaluate than a short one, and time has one meaning.

use std::sync::Arc;

use super::points::{Points, World};
use crate::logic::{Atom, Clock, Env, Instance, Interpreter, Scopes, Semantics, State, Value};
use crate::model::{Inputs, Model, Overlay, ScopeSpec, SigId, TermId};
use crate::source::Sources;
use crate::syntax::build::{name, unary};
use crate::syntax::{Draft, Kind, Unary};

const FILE: &str = "<operands>";
const TEXT: &str = "var lone sig Left, Right {}";

/// A formula's truth in each state, on the first lap of the loop.
pub type Truths = Vec<Points>;

pub struct Time {
    model: Model,
    operands: Vec<SigId>,
    world: World,
    /// Each operator that has been applied, as a formula.
    formulas: Vec<(Kind, Overlay, TermId)>,
    clock: Clock,
}

impl Time {
    /// For traces of the same lengths and loops as those of `original`.
    pub fn like(original: &World) -> Option<Time> {
        let mut sources = Sources::default();
        sources.add(FILE, TEXT);
        let model = Model::compile(sources.edited(&[]), &Inputs { model: FILE.into(), ..Inputs::default() }).ok()?;
        let operands: Vec<SigId> = model.sig_ids().collect();
        let mut state = State { sigs: vec![Vec::new(); model.sigs.len()], fields: Vec::new() };
        for &sig in &operands {
            state.sigs[sig.index()].push(Atom::Of(sig, 0));
        }
        let spec = ScopeSpec { overall: Some(1), bitwidth: Some(0), ..ScopeSpec::default() };
        let scopes = Arc::new(Scopes::new(model.view(), &spec, model.facts.last()?.formula).ok()?);
        let trace = |loop_start| Instance {
            scopes: scopes.clone(),
            states: vec![state.clone(); original.frame.states.len()],
            loop_start,
            witnesses: Vec::new(),
        };
        let mut world = Interpreter::of_instances(&model, scopes.clone(), &[&trace(0)], Semantics::default()).ok()?;
        world.frame.loop_starts.clone_from(&original.frame.loop_starts);
        world.frame.in_loop.clone_from(&original.frame.in_loop);
        Some(Time { model, operands, world, formulas: Vec::new(), clock: Clock::default() })
    }

    /// The truth of a formula of this kind with one operand or two.
    pub fn apply(&mut self, kind: &Kind, operands: &[&Truths]) -> Option<Truths> {
        for (&sig, truths) in self.operands.iter().zip(operands) {
            let atom = self.world.frame.universe.pack(&[Atom::Of(sig, 0)]);
            for (state, &holds) in truths.iter().enumerate() {
                self.world.frame.states[state].sigs[sig.index()] = self.world.matrix(1, [(atom, holds)]);
            }
        }
        if self.formulas.iter().all(|(known, ..)| known != kind) {
            let holds = |&sig: &SigId| unary(Unary::Some, name(self.model[sig].name.clone()));
            let draft = Draft::New(kind.clone(), self.operands[..operands.len()].iter().map(holds).collect());
            let (overlay, term) = Overlay::expression(&self.model, &draft, &[]).ok()?;
            self.formulas.push((kind.clone(), overlay, term));
        }
        let (_, overlay, term) = self.formulas.iter().find(|(known, ..)| known == kind)?;
        let states = self.world.frame.states.len();
        // What was evaluated under an overlay is forgotten here, and so nothing is kept of earlier operands.
        let mut eval = self.world.eval(self.model.under(overlay), &self.clock);
        let truth = |state| match eval.value_at(*term, &mut Env::default(), state) {
            Ok(Value::Truth(holds)) => Some(holds),
            _ => None,
        };
        (0..states).map(truth).collect()
    }
}
