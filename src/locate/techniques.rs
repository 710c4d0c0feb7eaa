//! The five techniques of AlloyFL, as published.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Counts, Evidence, Method};
use crate::model::Model;
use crate::suite::Verdict;
use crate::syntax::{Kind, NodeId};

pub type Scores = FxHashMap<NodeId, f64>;

pub struct Scorer<'a> {
    evidence: &'a Evidence,
    model: &'a Model,
    method: &'a Method,
    totals: Counts,
    suspects: FxHashSet<NodeId>,
}

impl<'a> Scorer<'a> {
    pub fn new(evidence: &'a Evidence, method: &'a Method) -> Scorer<'a> {
        let suspects =
            evidence.suspects().iter().copied().filter(|paragraph| !method.trusted.contains(paragraph)).collect();
        let totals = evidence.count((0..evidence.outcomes.len()).filter(|test| !method.left_out.contains(test)));
        Scorer { evidence, model: &evidence.suite.model, method, totals, suspects }
    }

    fn counts(&self, test: &usize) -> bool {
        !self.method.left_out.contains(test)
    }

    fn is_suspect(&self, node: NodeId) -> bool {
        self.suspects.contains(&self.model.paragraph_of(node))
    }

    fn score(&self, tests: impl Iterator<Item = usize>) -> f64 {
        self.method.formula.score(self.evidence.count(tests.filter(|test| self.counts(test))), self.totals)
    }

    pub fn coverage(&self) -> Scores {
        let mut covering: FxHashMap<NodeId, Vec<usize>> = FxHashMap::default();
        for (test, paragraphs) in self.evidence.coverage().iter().enumerate() {
            let suspects = paragraphs.iter().filter(|paragraph| self.suspects.contains(paragraph));
            suspects.for_each(|&paragraph| covering.entry(paragraph).or_default().push(test));
        }
        covering
            .into_iter()
            .map(|(paragraph, tests)| (self.model.body_of(paragraph), self.score(tests.into_iter())))
            .collect()
    }

    /// A hit counts for a node and all below it, so a node's count exceeds its parent's just where it has a hit.
    pub fn cores(&self, with_coverage: bool) -> Scores {
        let (evidence, ast) = (self.evidence, &self.model.ast);
        let mut hits = Scores::default();
        for test in evidence.failing().filter(|test| self.counts(test)) {
            let nodes: FxHashSet<NodeId> = match evidence.cores.get(&test) {
                Some(Ok(core)) => core.members.iter().map(|member| self.whole_body(member.node)).collect(),
                _ if with_coverage && evidence.verdict(test) == Some(Verdict::Sat) => {
                    evidence.coverage()[test].iter().map(|&paragraph| self.model.body_of(paragraph)).collect()
                }
                _ => continue,
            };
            nodes
                .into_iter()
                .filter(|&node| self.is_suspect(node))
                .for_each(|node| *hits.entry(node).or_default() += 1.0);
        }
        hits.keys().map(|&node| (node, ast.ancestors(node).filter_map(|above| hits.get(&above)).sum())).collect()
    }

    /// A body's only line is the body.
    fn whole_body(&self, node: NodeId) -> NodeId {
        let ast = &self.model.ast;
        ast[node]
            .parent
            .filter(|&parent| ast[parent].kind == Kind::Body && ast[parent].children.len() == 1)
            .unwrap_or(node)
    }

    pub fn mutation(&self) -> Scores {
        let mut scores = Scores::default();
        let covered = self.coverage();
        for (index, mutant) in self.evidence.mutants.iter().enumerate() {
            let score = self.score(self.evidence.killers(index));
            if score > 0.0 && self.paragraph_score(&covered, mutant.node) > 0.0 {
                scores.entry(mutant.node).and_modify(|best| *best = best.max(score)).or_insert(score);
            }
        }
        scores
    }

    fn paragraph_score(&self, coverage: &Scores, node: NodeId) -> f64 {
        coverage.get(&self.model.body_of(self.model.paragraph_of(node))).copied().unwrap_or(0.0)
    }

    pub fn hybrid(&self) -> Scores {
        let (coverage, weight) = (self.coverage(), self.method.weight);
        let mut scores = coverage.clone();
        for (node, score) in self.mutation() {
            scores.insert(node, weight * score + (1.0 - weight) * self.paragraph_score(&coverage, node));
        }
        scores
    }
}
