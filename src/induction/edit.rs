//! Writes conjuncts into an invariant: into its predicate, or else into each assertion that spells it out.

use super::likeness::{Part, state_sig};
use super::proof::Proof;
use super::shape::Implication;
use crate::conjecture::invariants::{Language, renamed};
use crate::model::Op;
use crate::syntax::build::{conjoin, copy, list, name, unary};
use crate::syntax::{Draft, List, NodeId, Unary};

impl Proof<'_> {
    /// Where conjuncts go, or the first of the places.
    pub fn place_of_invariant(&self) -> NodeId {
        let model = self.model;
        match self.own.predicate(model.view()) {
            Some(func) => model.body_of(model[func].node),
            None => model[self.own.implication.conclusion.term].node,
        }
    }

    /// The conjuncts as they read in the place of the invariant.
    pub fn as_written(&self, conjuncts: &[Draft], language: &Language) -> Vec<Draft> {
        let model = self.model;
        let state = match (self.own.predicate(model.view()), self.state_sig()) {
            (Some(func), Some(sig)) => {
                let parameter = model[func].parameters.iter().find(|(_, ty)| *ty == model[sig].ty);
                parameter.map(|(own, _)| name(own.clone()))
            }
            _ => self.own.states.map(|[before, _]| self.text_of(before)),
        };
        about(conjuncts, language, state)
    }

    pub fn changes(&self, conjuncts: &[Draft], language: &Language) -> Vec<(NodeId, Draft)> {
        let model = self.model;
        let add = |node: NodeId, more: Vec<Draft>| (node, conjoin(&model.ast, node, more));
        if self.own.predicate(model.view()).is_some() {
            return vec![add(self.place_of_invariant(), self.as_written(conjuncts, language))];
        }
        let beside = |part: Part, state: Option<Part>| {
            add(model[part.term].node, about(conjuncts, language, state.map(|state| self.text_of(state))))
        };
        let mut changes = Vec::new();
        for consecution in &self.consecutions {
            let conclusion = consecution.implication.conclusion;
            let [before, after] = consecution.states.map_or([None; 2], |states| states.map(Some));
            changes.extend(consecution.invariant.last().map(|&part| beside(part, before)));
            changes.push(match &model[conclusion.term] {
                _ if after.is_some() => beside(conclusion, after),
                term if term.op == Op::Unary(Unary::After) => beside(conclusion.with(term.operands[0]), None),
                term => add(term.node, vec![unary(Unary::After, list(List::And, conjuncts.to_vec()))]),
            });
        }
        for Implication { conclusion, .. } in &self.initiations {
            changes.push(beside(*conclusion, self.state_in(*conclusion)));
        }
        for Implication { premise, .. } in &self.consequences {
            let last = premise.parts.iter().rev().find(|&&part| self.state_in(part).is_some()).or(premise.parts.last());
            changes.extend(last.map(|&part| beside(part, self.state_in(part))));
        }
        // The lines of a macro stand in several assertions at once.
        changes.sort_by_key(|(node, _)| *node);
        changes.dedup_by_key(|(node, _)| *node);
        changes
    }

    fn text_of(&self, part: Part) -> Draft {
        copy(&self.model.ast, self.model[part.term].node)
    }

    /// The atom of the state that a formula is about.
    fn state_in(&self, formula: Part) -> Option<Part> {
        let mut stack = vec![formula.term];
        while let Some(term) = stack.pop() {
            if state_sig(self.model.view(), term).is_some() {
                return Some(formula.with(term));
            }
            stack.extend(&self.model[term].operands);
        }
        None
    }
}

/// The conjuncts with an expression in the place of the language's variable for the state.
fn about(conjuncts: &[Draft], language: &Language, state: Option<Draft>) -> Vec<Draft> {
    let names = Vec::from_iter(language.state_variable().map(|(own, _)| own).zip(state));
    conjuncts.iter().map(|conjunct| renamed(conjunct, &names)).collect()
}
