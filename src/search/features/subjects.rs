//! What the lines of the model speak of, beside what the failing assertions do.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Feature, Features};
use crate::model::{Model, Relation, TermId};
use crate::mutate::Site;
use crate::search::{Candidate, Origin};
use crate::suite::Results;
use crate::syntax::{Draft, Kind, NodeId};

/// The line of a paragraph that a node is in. A body of one line is that line.
pub fn line_of(model: &Model, node: NodeId) -> Option<NodeId> {
    let ast = &model.ast;
    match &ast[node].children[..] {
        &[only] if ast[node].kind == Kind::Body => Some(only),
        _ => ast.ancestors(node).find(|&above| ast[above].parent.is_some_and(|up| ast[up].kind == Kind::Body)),
    }
}

/// The fields and the mutable signatures that a term speaks of, also through calls.
fn relations(model: &Model, term: TermId) -> BTreeSet<Relation> {
    let bodies = model.called_by([term]).into_iter().map(|func| model[func].body);
    let all = bodies.chain([term]).flat_map(|root| model.subterms(root)).filter_map(|term| Relation::of(term.op));
    all.filter(|&relation| is_subject(model, relation)).collect()
}

fn is_subject(model: &Model, relation: Relation) -> bool {
    matches!(relation, Relation::Field(_)) || relation.is_var(model.view())
}

/// Jaccard's index.
fn overlap(a: &BTreeSet<Relation>, b: &BTreeSet<Relation>) -> f64 {
    a.intersection(b).count() as f64 / a.union(b).count().max(1) as f64
}

/// The goals of the tests that have an instance and should have none. Each counts once, whatever its scopes.
fn refuted_goals(results: &Results) -> Vec<TermId> {
    let suite = &*results.suite;
    let is_refuted = |&test: &usize| results.instance(test).is_some() && suite.tests[test].pin.is_none();
    let different = results.failing().filter(is_refuted).filter(|&test| results.smallest_twin(test) == test);
    different.map(|test| suite.command(test).goal).collect()
}

/// What each line of a suspect speaks of.
fn subjects_of_lines(results: &Results) -> FxHashMap<NodeId, BTreeSet<Relation>> {
    let model = &*results.suite.model;
    let bodies = results.suspects().iter().map(|&paragraph| &model.ast[model.body_of(paragraph)]);
    let lines = bodies.filter(|body| body.kind == Kind::Body).flat_map(|body| body.children.iter().copied());
    lines.filter_map(|line| Some((line, relations(model, Site::new(model, line).term?)))).collect()
}

/// The share of the passing checks that speak of just what some line of a fact does.
fn habit_of_restating(results: &Results, lines: &FxHashMap<NodeId, BTreeSet<Relation>>) -> f64 {
    let suite = &*results.suite;
    let model = &*suite.model;
    let is_in_fact = |line: NodeId| matches!(model.ast[model.paragraph_of(line)].kind, Kind::Fact(_) | Kind::SigFact);
    let proved = Vec::from_iter(results.passing().filter(|&test| suite.tests[test].is_check));
    let restates = |&&test: &&usize| {
        let own = relations(model, suite.command(test).goal);
        lines.iter().any(|(&line, subjects)| is_in_fact(line) && *subjects == own)
    };
    proved.iter().filter(restates).count() as f64 / (proved.len() + 1) as f64
}

pub struct Subjects {
    /// For each line of a suspect.
    relevance: FxHashMap<NodeId, f64>,
    /// What the failing assertions speak of.
    checked: BTreeSet<Relation>,
    by_name: FxHashMap<String, Relation>,
    is_behavioural: bool,
    habit: f64,
    refuted: usize,
}

impl Subjects {
    pub fn new(results: &Results) -> Subjects {
        let model = &*results.suite.model;
        let goals = refuted_goals(results);
        let checked: BTreeSet<Relation> = goals.iter().flat_map(|&goal| relations(model, goal)).collect();
        let called = model.called_by(goals.iter().copied());
        let is_behavioural = model.state_machines().iter().any(|machine| {
            let calls_an_action =
                machine.actions.iter().any(|action| action.func.is_some_and(|func| called.contains(&func)));
            calls_an_action || !machine.transitions.is_empty() && !checked.is_disjoint(&machine.variables)
        });
        let lines = subjects_of_lines(results);
        let subjects = Relation::all(model).filter(|&relation| is_subject(model, relation));
        Subjects {
            relevance: lines.iter().map(|(&line, subjects)| (line, overlap(subjects, &checked))).collect(),
            checked,
            by_name: subjects.map(|relation| (relation.name(model).to_string(), relation)).collect(),
            is_behavioural,
            habit: habit_of_restating(results, &lines),
            refuted: goals.len(),
        }
    }

    pub fn note_line(&self, line: NodeId, features: &mut Features) {
        features[Feature::Relevance] = self.relevance.get(&line).copied().unwrap_or(0.0);
    }

    /// A new line is as relevant as what it says itself, whatever the lines beside it say.
    pub fn note_new_lines(&self, draft: &Draft, features: &mut Features) {
        let mut own = BTreeSet::new();
        let mut parts = vec![draft];
        while let Some(part) = parts.pop() {
            let Draft::New(kind, below) = part else { continue };
            if let Kind::Name(name) = kind {
                own.extend(self.by_name.get(name.as_str()));
            }
            parts.extend(below);
        }
        features[Feature::Relevance] = overlap(&own, &self.checked);
    }

    /// What speaks for and against any new fact.
    pub fn note_fact(&self, candidate: &Candidate, features: &mut Features) {
        if let Origin::Shape(shape) = &candidate.origin {
            let own = shape.fields.iter().map(|&field| Relation::Field(field)).collect();
            features[Feature::Relevance] = overlap(&own, &self.checked);
        }
        features[Feature::Behavioural] = f64::from(self.is_behavioural);
        features[Feature::Habit] = self.habit;
        features[Feature::Failing] = (self.refuted.max(1) as f64).ln();
    }
}
