//! Compiles written tests beside a model and runs them as any others, so that nothing is claimed of a test unseen.

use std::path::Path;
use std::sync::Arc;

use super::{Failure, Script, TestNames};
use crate::logic::Budget;
use crate::model::{Model, Rejection};
use crate::mutate::{self, Mutant, published};
use crate::suite::{Cancelled, Results, Settings, Suite, Verdict};
use crate::syntax::NodeId;
use crate::trial::Trials;

/// How messages name the text.
const FILE: &str = "<generated tests>";

/// The model with one more test file, which is in memory.
pub fn with_tests(model: &Model, path: &Path, text: &str) -> Result<Model, Box<Rejection>> {
    let mut sources = model.sources.clone();
    let mut inputs = model.inputs.clone();
    sources.add(path, text);
    inputs.tests.push(path.to_owned());
    Model::compile(sources.edited(&[]), &inputs)
}

/// Tests whose expectations are yet to be decided.
pub fn draft<'a>(scripts: impl IntoIterator<Item = &'a Script>, names: &TestNames) -> String {
    let mut names = names.clone();
    scripts.into_iter().map(|script| script.test(&names.fresh(), true)).collect()
}

/// Whether a model allows what a script describes; `None` if it cannot read the script, or has no answer in time.
pub fn judge(model: &Model, script: &Script, settings: &Settings, budget: &Budget) -> Result<Option<bool>, Failure> {
    match Verified::new(model, &[], &draft([script], &TestNames::new(model)), settings, budget) {
        Err(Failure::Rejected(_)) => Ok(None),
        verified => Ok(verified?.verdicts.first().and_then(|verdict| verdict.satisfiable())),
    }
}

pub struct Verified {
    /// Just the tests of the text.
    pub results: Results,
    pub verdicts: Vec<Verdict>,
    /// The paragraphs that were given, as this model numbers them.
    pub paragraphs: Vec<NodeId>,
}

impl Verified {
    pub fn new(
        original: &Model,
        paragraphs: &[NodeId],
        text: &str,
        settings: &Settings,
        budget: &Budget,
    ) -> Result<Verified, Failure> {
        let mut model = with_tests(original, Path::new(FILE), text)?;
        let Model { commands, sources, ast, .. } = &mut model;
        commands.retain(|command| sources[ast[command.node].span.file].path() == Path::new(FILE));
        let is_old = |&paragraph: &NodeId| model.sources[model.ast[paragraph].span.file].path() != Path::new(FILE);
        let pairs: rustc_hash::FxHashMap<_, _> = original.paragraphs().zip(model.paragraphs().filter(is_old)).collect();
        let paragraphs = paragraphs.iter().filter_map(|paragraph| pairs.get(paragraph).copied()).collect();
        let suite = Suite::new(Arc::new(model), Settings { only: None, ..settings.clone() });
        let results = Results::of(Arc::new(suite), budget)?;
        let verdicts = results.finished().map(|(_, _, outcome)| outcome.verdict).collect();
        Ok(Verified { results, verdicts, paragraphs })
    }

    /// The tests that kill each of the `wanted` mutants of the paragraphs.
    pub fn killers(&self, wanted: &[usize], budget: &Budget) -> Result<Vec<Vec<usize>>, Cancelled> {
        let mutants = mutate::mutants(&self.results.suite.model, &self.paragraphs, &published());
        killers(&self.results, wanted.iter().map(|&index| &mutants[index]), budget)
    }
}

/// The tests that kill each mutant.
pub fn killers<'a>(
    results: &Results,
    mutants: impl Iterator<Item = &'a Mutant>,
    budget: &Budget,
) -> Result<Vec<Vec<usize>>, Cancelled> {
    let mut trials = Trials::new(results, budget);
    mutants.map(|mutant| trials.killers(&[mutant.change()])).collect()
}
