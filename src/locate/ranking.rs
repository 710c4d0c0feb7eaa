//! A ranking is a pure function of the evidence and a method.

use std::collections::BTreeSet;

use super::techniques::Scorer;
use super::{Evidence, Formula};
use crate::search::{Chances, Focus};
use crate::suite::Results;
use crate::syntax::{Kind, NodeId};

/// A way to rank the nodes of a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Technique {
    /// Coverage
    Co,
    /// Unsat cores
    Un,
    /// Cores and coverage
    Su,
    /// Mutation
    Mu,
    /// Mutation and coverage
    Hy,
    /// Edits that mend failing tests
    #[default]
    Fx,
}

impl Technique {
    pub(crate) const ALL: [Technique; 6] =
        [Technique::Co, Technique::Un, Technique::Su, Technique::Mu, Technique::Hy, Technique::Fx];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Technique::Co => "co",
            Technique::Un => "un",
            Technique::Su => "su",
            Technique::Mu => "mu",
            Technique::Hy => "hy",
            Technique::Fx => "fx",
        }
    }

    pub(crate) fn needs_cores(self) -> bool {
        matches!(self, Technique::Un | Technique::Su)
    }

    pub(crate) fn needs_mutants(self) -> bool {
        matches!(self, Technique::Mu | Technique::Hy)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Method {
    pub technique: Technique,
    pub formula: Formula,
    /// The share of mutation in `hy`, from 0 to 1.
    pub weight: f64,
    /// Tests that do not count.
    pub left_out: BTreeSet<usize>,
    /// Paragraphs that are not blamed, besides those that the suite's settings name.
    pub trusted: BTreeSet<NodeId>,
}

impl Default for Method {
    fn default() -> Method {
        Method {
            technique: Technique::default(),
            formula: Formula::default(),
            weight: 0.5,
            left_out: BTreeSet::new(),
            trusted: BTreeSet::new(),
        }
    }
}

impl Method {
    /// The results without the tests that do not count.
    pub fn counted(&self, results: &Results) -> Results {
        results.without(self.left_out.iter().copied())
    }

    pub fn focus(&self) -> Focus {
        Focus { trusted: self.trusted.clone(), formula: self.formula }
    }

    /// Of the search's candidates so far.
    pub fn chances(&self, evidence: &Evidence) -> Chances {
        Chances::of(&evidence.candidates, &self.counted(evidence), &self.focus())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Suspect {
    pub node: NodeId,
    pub score: f64,
}

/// Best first: by score, then fewer descendants, then source order.
pub fn rank(evidence: &Evidence, method: &Method) -> Vec<Suspect> {
    let scorer = Scorer::new(evidence, method);
    let scores = match method.technique {
        Technique::Co => scorer.coverage(),
        Technique::Un => scorer.cores(false),
        Technique::Su => scorer.cores(true),
        Technique::Mu => scorer.mutation(),
        Technique::Hy => scorer.hybrid(),
        Technique::Fx => super::fx::scores(evidence, method),
    };
    let ast = &evidence.suite.model.ast;
    let mut ranking: Vec<Suspect> =
        scores.into_iter().filter(|&(_, score)| score > 0.0).map(|(node, score)| Suspect { node, score }).collect();
    // Scores that are equal on paper may differ in their last bits.
    let rounded = |score: f64| std::cmp::Reverse((score * 1e9).round() as u128);
    ranking.sort_by_cached_key(|suspect| {
        (rounded(suspect.score), ast.subtree(suspect.node).count(), ast[suspect.node].span, suspect.node)
    });
    ranking
}

/// The suspects that some failing test covers, best first by coverage. They are mutated in this order.
pub fn likeliest_first(evidence: &Evidence) -> Vec<NodeId> {
    let (model, mut paragraphs) = (&evidence.suite.model, evidence.covered_by_failures());
    let scores = Scorer::new(evidence, &Method::default()).coverage();
    let score = |&paragraph: &NodeId| scores.get(&model.body_of(paragraph)).copied().unwrap_or(0.0);
    // A signature's mutants need a solver of their own, and are seldom the fault.
    let is_sig = |&paragraph: &NodeId| matches!(model.ast[paragraph].kind, Kind::Sig(_));
    paragraphs.sort_by(|a, b| score(b).total_cmp(&score(a)).then(is_sig(a).cmp(&is_sig(b))));
    paragraphs
}

/// Why a finished ranking has no node.
pub fn why_empty(evidence: &Evidence, method: &Method) -> &'static str {
    let counts = |test: &usize| !method.left_out.contains(test);
    if !evidence.failing().any(|test| counts(&test)) {
        "No test fails, so nothing is suspect."
    } else if evidence.covered_by_failures().iter().all(|paragraph| method.trusted.contains(paragraph)) {
        "The failing tests use no paragraph that may be blamed. To doubt a test or an assertion, name it with --suspect."
    } else if method.technique == Technique::Un && !evidence.failing_unsatisfiable().any(|test| counts(&test)) {
        "Every failing test has an instance, so there is no core to rank by. Try su or hy."
    } else if method.technique.needs_cores() && evidence.cores.values().any(Result::is_err) {
        "The solver found no core in time. Try a longer --timeout, or hy."
    } else if method.technique.needs_cores() {
        "The cores lie wholly in the tests and trusted paragraphs: a test may contradict itself or its scope."
    } else if method.technique == Technique::Fx {
        "The evidence supports no suspect. For every paragraph that the failing tests use, try co."
    } else {
        "No mutant changes the verdict of a failing test; a constraint may be missing. Try hy."
    }
}
