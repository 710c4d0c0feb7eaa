//! Chooses the scenario whose "should this be allowed?" says most about where the fault is.
//!
//! Each mutant is a guess at the model that was meant, and so is "this paragraph leaves something out". A guess gives
//! each test a chance of failing. Answers shift the belief in the guesses by Bayes' rule, and the next question is the
//! one whose answer is expected to shift it most for its size. A large instance is hard to judge, and may be refused
//! for many reasons.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::calls::{Callee, Preference};
use super::finder::Aim;
use super::search::Search;
use super::verify::{judge, killers};
use super::{Failure, Job, Scenario, Script, Size, Vocabulary};
use crate::inspect::Row;
use crate::logic::{Budget, Stop};
use crate::model::{Model, SigId};
use crate::suite::{self, Results, Suite, Verdict};
use crate::syntax::{Kind, NodeId};

/// Random scenarios drawn for the facts and for each way that a predicate can come out.
const SAMPLES: usize = 6;

/// The most mutants that get scenarios of their own.
const MOST_MUTANTS: usize = 300;

/// The chance that a test fails: if it kills the guessed mutant; if it kills another of the same node; if the model
/// lets it through a paragraph that leaves something out; and for a reason that the guess does not explain.
const IF_KILLED: f64 = 0.9;
const IF_NEAR: f64 = 0.3;
const IF_OMITTED: f64 = 0.15;
const ANYWAY: f64 = 0.03;

/// The first belief in the mutants of a signature's multiplicity, in an omission, and in an omission from an empty body,
/// where any other node's mutants together have 1.
const SIGNATURE: f64 = 0.2;
const OMISSION: f64 = 2.0;
const EMPTY_BODY: f64 = 20.0;

pub struct Question {
    scenario: Scenario,
    pub script: Script,
    /// What the model says as it is. The other answer makes a failing test.
    pub allowed_now: bool,
    /// The instance, as a reader is shown it.
    pub rows: Vec<Row>,
    /// For each guess, the chance that the answer is the other.
    chances: Vec<f64>,
    /// What the instance is an example of, if the question is about that.
    topic: Option<String>,
}

struct Guess {
    paragraph: NodeId,
    /// Its index among the killable mutants, and its node; `None` for an omission.
    mutant: Option<(usize, NodeId)>,
    belief: f64,
}

pub struct Questioner {
    guesses: Vec<Guess>,
    unasked: Vec<Arc<Question>>,
    /// To be asked before those, in order.
    pub first: Vec<Arc<Question>>,
}

impl Questioner {
    /// Does all the solving, so that each question comes at once. The suite's tests count as answers given.
    pub fn new(suite: &Arc<Suite>, size: Size, budget: &Budget) -> Result<Questioner, Failure> {
        let model = &*suite.model;
        let settings = &suite.settings;
        let paragraphs = &suite::suspects(suite);
        let job = Job { model, paragraphs, wanted: None, oracle: None, size, settings, budget, progress: &|_, _| () };
        let vocabulary = Vocabulary::new(model);
        let mut search = Search::new(&job, &vocabulary)?;
        search.run()?;
        both_ways(&mut search, model, budget)?;
        sample(&mut search, &vocabulary, model, budget)?;
        let verified = search.verify(0)?;
        let mutants = || search.killed.iter().map(|&mutant| &search.mutants[mutant]);
        let guesses = guesses(model, paragraphs, mutants().map(|mutant| mutant.node).collect());
        let mut questioner = Questioner { guesses, unasked: Vec::new(), first: Vec::new() };

        let results = Results::of(suite.clone(), budget)?;
        let kills = killers(&results, mutants(), budget)?;
        for (test, own, outcome) in results.finished() {
            if let Some(passes) = own.passes(outcome.verdict) {
                questioner.learn(&questioner.chances(test, outcome.verdict, &results.coverage()[test], &kills), passes);
            }
        }
        let kills = verified.killers(&search.killed, budget)?;
        let renumbered: FxHashMap<_, _> = verified.paragraphs.iter().zip(paragraphs).collect();
        let scenarios = search.found.into_iter().zip(verified.results.coverage()).zip(&verified.verdicts);
        for (test, (((scenario, script), covered), &verdict)) in scenarios.enumerate() {
            let Some(allowed_now) = verdict.satisfiable() else { continue };
            let covered: Vec<NodeId> =
                covered.iter().filter_map(|node| renumbered.get(node).map(|&&old| old)).collect();
            let chances = questioner.chances(test, verdict, &covered, &kills);
            let rows = scenario.rows(suite, &vocabulary, budget)?;
            questioner.unasked.push(Arc::new(Question { scenario, script, allowed_now, rows, chances, topic: None }));
        }
        Ok(questioner)
    }

    /// The best question about the paragraphs that are not `trusted`; `None` once none would tell anything.
    pub fn next(&self, trusted: &BTreeSet<NodeId>) -> Option<Arc<Question>> {
        if let Some(question) = self.first.first() {
            return Some(question.clone());
        }
        let belief = |guess: &Guess| if trusted.contains(&guess.paragraph) { 0.0 } else { guess.belief };
        let total: f64 = self.guesses.iter().map(belief).sum();

        let information = |question: &Question| {
            let mean = |of: fn(f64) -> f64| {
                let each =
                    self.guesses.iter().zip(&question.chances).map(|(guess, &chance)| belief(guess) * of(chance));
                each.sum::<f64>() / total
            };
            // How likely a failure is settles it where the guesses agree, as they do if only one is left.
            let failure = mean(|chance| chance);
            (entropy(failure) - mean(entropy) + 1e-6 * (failure - ANYWAY)) / (question.size() + 1) as f64
        };
        let scored = self.unasked.iter().rev().map(|question| (information(question), question));
        scored.filter(|(score, _)| *score > 1e-12).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, best)| best.clone())
    }

    /// `None` skips the question. Either way it is not asked again.
    pub fn answer(&mut self, question: &Question, allowed: Option<bool>) {
        self.pass_over(&question.script);
        if question.topic.is_some() {
            self.unasked.retain(|other| other.script.call.is_some() || other.rows != question.rows);
        }
        if let Some(allowed) = allowed {
            self.learn(&question.chances, allowed == question.allowed_now);
        }
    }

    pub fn pass_over(&mut self, script: &Script) {
        self.first.retain(|question| question.script != *script);
        self.unasked.retain(|question| question.script != *script);
    }

    fn learn(&mut self, chances: &[f64], passes: bool) {
        for (guess, &chance) in self.guesses.iter_mut().zip(chances) {
            guess.belief *= if passes { 1.0 - chance } else { chance };
        }
        let total: f64 = self.guesses.iter().map(|guess| guess.belief).sum();
        self.guesses.iter_mut().for_each(|guess| guess.belief = (guess.belief / total).max(f64::MIN_POSITIVE));
    }

    /// For each guess, the chance that a test fails.
    fn chances(&self, test: usize, verdict: Verdict, covered: &[NodeId], killers: &[Vec<usize>]) -> Vec<f64> {
        let kills = |mutant: usize| killers[mutant].binary_search(&test).is_ok();
        let mutants = self.guesses.iter().filter_map(|guess| guess.mutant);
        let felt: BTreeSet<NodeId> = mutants.filter(|&(mutant, _)| kills(mutant)).map(|(_, node)| node).collect();

        let chance = |guess: &Guess| match guess.mutant {
            Some((mutant, _)) if kills(mutant) => IF_KILLED,
            Some((_, node)) if felt.contains(&node) => IF_NEAR,
            None if verdict == Verdict::Sat && covered.contains(&guess.paragraph) => IF_OMITTED,
            _ => ANYWAY,
        };
        self.guesses.iter().map(chance).collect()
    }
}

impl Question {
    /// `None` if the model's own answer is not known.
    pub fn about(
        suite: &Arc<Suite>,
        vocabulary: &Vocabulary,
        scenario: Scenario,
        budget: &Budget,
    ) -> Result<Option<Question>, Stop> {
        let script = Script::new(&suite.model, vocabulary, &scenario);
        let rows = scenario.rows(suite, vocabulary, budget)?;
        let allowed_now = match judge(&suite.model, &script, &suite.settings, budget) {
            Err(Failure::Stopped(stop)) => return Err(stop),
            verdict => verdict.ok().flatten(),
        };
        Ok(allowed_now.map(|allowed_now| Question {
            scenario,
            script,
            allowed_now,
            rows,
            chances: Vec::new(),
            topic: None,
        }))
    }

    /// About something that the model allows, of which the scenario is an example. `topic` is a sentence.
    pub fn about_topic(topic: String, scenario: Scenario, script: Script, rows: Vec<Row>) -> Question {
        Question { scenario, script, allowed_now: true, rows, chances: Vec::new(), topic: Some(topic) }
    }

    /// The atoms and tuples that there are to read.
    pub fn size(&self) -> usize {
        let states = self.scenario.instance.states.iter();
        states
            .map(|state| state.sigs.iter().map(Vec::len).chain(state.fields.iter().map(Vec::len)).sum::<usize>())
            .sum()
    }

    /// Whether its instance has no atom of the model's own signatures.
    pub fn is_empty(&self) -> bool {
        self.scenario
            .instance
            .states
            .iter()
            .all(|state| state.sigs.iter().skip(SigId::NONE.index() + 1).all(Vec::is_empty))
    }

    /// The question in plain words. It refers to the instance, which is shown beside it.
    pub fn words(&self) -> String {
        if let Some(topic) = &self.topic {
            return format!("{topic}, as in this instance. Should that be allowed?");
        }
        let now = if self.allowed_now { "allows" } else { "forbids" };
        match &self.script.call {
            None => format!("Should this instance be allowed? The model {now} it."),
            Some(call) => format!("Should this instance be allowed, with `{call}` true in it? The model {now} that."),
        }
    }
}

/// In bits, of a yes or no.
fn entropy(chance: f64) -> f64 {
    -(chance * chance.log2() + (1.0 - chance) * (1.0 - chance).log2())
}

fn guesses(model: &Model, paragraphs: &[NodeId], mutated: Vec<NodeId>) -> Vec<Guess> {
    let mut siblings: FxHashMap<NodeId, f64> = FxHashMap::default();
    mutated.iter().for_each(|&node| *siblings.entry(node).or_default() += 1.0);
    let mutants = mutated.iter().enumerate().map(|(index, &node)| Guess {
        paragraph: model.paragraph_of(node),
        mutant: Some((index, node)),
        belief: if matches!(model.ast[node].kind, Kind::Sig(_)) { SIGNATURE } else { 1.0 } / siblings[&node],
    });
    let omissions = paragraphs.iter().filter_map(|&paragraph| {
        let body = Some(&model.ast[model.body_of(paragraph)]).filter(|body| body.kind == Kind::Body)?;
        Some(Guess { paragraph, mutant: None, belief: if body.children.is_empty() { EMPTY_BODY } else { OMISSION } })
    });
    mutants.chain(omissions).collect()
}

/// A small suite has each test kill many mutants. To tell them apart, each gets the smallest scenario that only the model
/// allows, and the smallest that only the mutant does.
fn both_ways(search: &mut Search, model: &Model, budget: &Budget) -> Result<(), Stop> {
    let stride = search.killed.len().div_ceil(MOST_MUTANTS).max(1);
    for index in search.killed.clone().into_iter().step_by(stride) {
        let mutant = &search.mutants[index];
        let paragraph = model.paragraph_of(search.mutants[index].node);
        let Some(overlay) = mutant.overlay(model) else { continue };
        for allowed in [true, false] {
            match search.finder.distinguish(
                [model.view(), model.under(&overlay)],
                paragraph,
                Some(allowed),
                Preference::Smallest,
                &budget.start(),
            ) {
                Ok(Some(scenario)) => search.add(scenario),
                Err(Stop::Cancelled) => return Err(Stop::Cancelled),
                _ => {}
            }
        }
    }
    Ok(())
}

/// No mutant points at what a model leaves out, and the smallest instances seldom show it, so others are drawn.
fn sample(search: &mut Search, vocabulary: &Vocabulary, model: &Model, budget: &Budget) -> Result<(), Stop> {
    let calls = vocabulary.callable().flat_map(|func| {
        let ways = if model[func].result.is_none() { &[true, false][..] } else { &[true] };
        ways.iter().map(move |&holds| Aim::Call(Callee { func, time: 0 }, holds))
    });
    let mut seeds = 0..;
    for aim in std::iter::once(Aim::Instance).chain(calls) {
        for seed in seeds.by_ref().take(SAMPLES) {
            match search.finder.find(model.view(), aim, Preference::Random(seed), &budget.start()) {
                Ok(Some(scenario)) => search.add(scenario),
                Err(Stop::Cancelled) => return Err(Stop::Cancelled),
                _ => break,
            }
        }
    }
    Ok(())
}
