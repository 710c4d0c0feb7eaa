//! Finds a small suite that kills every mutant that can be killed.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::calls::Preference;
use super::cover::cover;
use super::finder::Finder;
use super::verify::{Verified, draft};
use super::{Failure, Scenario, Script, Size, TestNames, Vocabulary};
use crate::logic::{Budget, Stop};
use crate::model::{Model, Role, shorten};
use crate::mutate::{self, Mutant, published};
use crate::source::printable;
use crate::suite::Settings;
use crate::syntax::{Kind, NodeId};

/// The fewest new tests that are compiled together and tried on the mutants still alive.
const ROUND: usize = 8;

/// Scenarios tried for a mutant whose first one turns out not to kill it.
const ATTEMPTS: u64 = 6;

pub struct Job<'a> {
    pub model: &'a Model,
    /// The paragraphs to mutate.
    pub paragraphs: &'a [NodeId],
    /// Indices into their mutants; `None` for all.
    pub wanted: Option<&'a [usize]>,
    /// The model that decides the expectations, if not the model itself.
    pub oracle: Option<&'a Model>,
    pub size: Size,
    pub settings: &'a Settings,
    pub budget: &'a Budget,
    /// Told how many mutants are settled, and of how many.
    pub progress: &'a dyn Fn(usize, usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Fate {
    /// By this one of the generated tests, among others.
    Killed(usize),
    /// No instance within the size tells it from the model.
    Equivalent,
    /// It was not wanted, or does not type-check.
    Skipped,
    Undecided(Stop),
}

pub struct GeneratedTest {
    /// The predicate and its command.
    pub text: String,
    /// It expects otherwise than the model behaves, which only an oracle can bring about.
    pub fails: bool,
}

pub struct Generated {
    pub tests: Vec<GeneratedTest>,
    pub mutants: Vec<Mutant>,
    /// For each mutant.
    pub fates: Vec<Fate>,
}

impl Generated {
    /// A test file. Each test is introduced by a mutant that it is there for.
    pub fn text(&self, model: &Model) -> String {
        let introduced = |(index, test): (usize, &GeneratedTest)| {
            let own = self.fates.iter().position(|fate| *fate == Fate::Killed(index)).map(|own| &self.mutants[own]);
            let remark = own.map(|mutant| {
                let (before, after) = mutant.before_and_after(model);
                let line = model.sources.position(model.ast[mutant.node].span).line;
                let remark = format!("Tells `{}` (line {line}) from `{}`.", shorten(before), shorten(&after));
                format!("// {}\n", printable(&remark).replace('\n', " "))
            });
            remark.unwrap_or_default() + &test.text
        };
        self.tests.iter().enumerate().map(introduced).collect::<Vec<_>>().join("\n")
    }
}

pub fn generate(job: &Job) -> Result<Generated, Failure> {
    let vocabulary = Vocabulary::new(job.model);
    let mut search = Search::new(job, &vocabulary)?;
    search.run()?;
    let Search { mutants, mut fates, found, killed, names, .. } = search;
    let verify = |model, paragraphs, text: &str| Verified::new(model, paragraphs, text, job.settings, job.budget);
    if found.is_empty() {
        return Ok(Generated { tests: Vec::new(), mutants, fates });
    }
    let all = verify(job.model, job.paragraphs, &draft(found.iter().map(|found| &found.1), &names))?;
    let chosen = cover(&all.killers(&killed, job.budget)?, found.len());
    let scripts: Vec<&Script> = chosen.iter().map(|&test| &found[test].1).collect();

    let own = verify(job.model, job.paragraphs, &draft(scripts.iter().copied(), &names))?;
    for (&mutant, killers) in killed.iter().zip(own.killers(&killed, job.budget)?) {
        // Each kill has been seen once, so only the clock can have undone it.
        fates[mutant] = killers.first().map_or(Fate::Undecided(Stop::TimedOut), |&test| Fate::Killed(test));
    }
    let judge = |oracle| verify(oracle, &[], &draft(scripts.iter().copied(), &TestNames::new(oracle)));
    let judged = job.oracle.map(judge).transpose()?;
    let mut names = names;
    let mut tests = Vec::new();
    for (index, script) in scripts.iter().enumerate() {
        let name = names.fresh();
        let verdict = judged.as_ref().unwrap_or(&own).verdicts[index];
        let unanswered =
            || Stop::error(format!("the expectation of `{name}` is unknown: its verdict is {}", verdict.name()));
        let allowed = verdict.satisfiable().ok_or_else(unanswered)?;
        tests.push(GeneratedTest { text: script.test(&name, allowed), fails: verdict != own.verdicts[index] });
    }
    Ok(Generated { tests, mutants, fates })
}

/// Scenarios for the mutants, before any is thrown away.
pub(super) struct Search<'a> {
    job: &'a Job<'a>,
    vocabulary: &'a Vocabulary,
    pub finder: Finder<'a>,
    names: TestNames,
    pub mutants: Vec<Mutant>,
    /// Final for all but the killed.
    fates: Vec<Fate>,
    pub killed: Vec<usize>,
    pub found: Vec<(Scenario, Script)>,
    seen: FxHashSet<Script>,
}

impl<'a> Search<'a> {
    pub fn new(job: &'a Job<'a>, vocabulary: &'a Vocabulary) -> Result<Search<'a>, Stop> {
        let finder = Finder::new(job.model, vocabulary, job.size, job.settings.semantics);
        finder.check_size()?;
        let mutants = mutate::mutants(job.model, job.paragraphs, &published());
        let fates = vec![Fate::Skipped; mutants.len()];
        let names = TestNames::new(job.model);
        let (killed, found, seen) = Default::default();
        Ok(Search { job, vocabulary, finder, names, mutants, fates, killed, found, seen })
    }

    /// Asks the solver about a mutant only if no earlier round's test has killed it.
    pub fn run(&mut self) -> Result<(), Failure> {
        let wanted = self.job.wanted.map_or_else(|| (0..self.mutants.len()).collect(), <[usize]>::to_vec);
        let mut alive: VecDeque<(usize, u64)> = wanted.iter().map(|&mutant| (mutant, 0)).collect();
        while !alive.is_empty() {
            let start = self.found.len();
            let mut tried = Vec::new();
            while self.found.len() - start < ROUND.max(start / 4) {
                (self.job.progress)(wanted.len() - alive.len(), wanted.len());
                let Some((mutant, attempt)) = alive.pop_front() else { break };
                match self.attempt(mutant, attempt) {
                    Ok(scenario) => {
                        self.add(scenario);
                        tried.push((mutant, attempt + 1));
                    }
                    Err(Fate::Undecided(Stop::Cancelled)) => return Err(Stop::Cancelled.into()),
                    Err(fate) => self.fates[mutant] = fate,
                }
            }
            alive.extend(tried);
            if self.found.len() > start {
                let indices: Vec<usize> = alive.iter().map(|&(mutant, _)| mutant).collect();
                let killers = self.verify(start)?.killers(&indices, self.job.budget)?;
                let dead = indices.into_iter().zip(killers).filter(|(_, by)| !by.is_empty());
                let dead: Vec<usize> = dead.map(|(mutant, _)| mutant).collect();
                alive.retain(|(mutant, _)| !dead.contains(mutant));
                self.killed.extend(dead);
            }
        }
        Ok(())
    }

    /// A scenario that should kill the mutant, or why there is none.
    fn attempt(&mut self, index: usize, attempt: u64) -> Result<Scenario, Fate> {
        let model = self.job.model;
        let mutant = &self.mutants[index];
        let overlay = mutant.overlay(model).ok_or(Fate::Skipped)?;
        let paragraph = model.paragraph_of(mutant.node);
        let refuse = |why: &str| Err(Fate::Undecided(Stop::error(why)));
        let is_test = |func: crate::model::FuncId| model[func].node == paragraph && model.is_test_predicate(func);
        let called = self.vocabulary.callable().any(|func| model[func].node == paragraph);
        if matches!(model.ast[paragraph].kind, Kind::Assert(_) | Kind::Command(_))
            || !called && (model.role(model.ast[paragraph].span.file) == Role::Tests || model.func_ids().any(is_test))
        {
            return refuse("a test cannot call an assertion, a command or another test");
        }
        if attempt == ATTEMPTS {
            return refuse("no test was found to kill it: the difference lies in something private or higher-order");
        }
        let preference = if attempt == 0 { Preference::Smallest } else { Preference::Random(attempt) };
        let found = self.finder.distinguish(
            [self.job.model.view(), self.job.model.under(&overlay)],
            paragraph,
            None,
            preference,
            &self.job.budget.start(),
        );
        found.map_err(Fate::Undecided)?.ok_or(Fate::Equivalent)
    }

    pub fn add(&mut self, scenario: Scenario) {
        let script = Script::new(self.job.model, self.vocabulary, &scenario);
        if self.seen.insert(script.clone()) {
            self.found.push((scenario, script));
        }
    }

    /// Runs the scenarios from `start` on. Any that the type checker finds ambiguous is given up.
    pub fn verify(&mut self, start: usize) -> Result<Verified, Failure> {
        let Job { model, paragraphs, settings, budget, .. } = *self.job;
        let names = &self.names;
        let verify = |found: &[(Scenario, Script)]| {
            Verified::new(model, paragraphs, &draft(found.iter().map(|found| &found.1), names), settings, budget)
        };
        match verify(&self.found[start..]) {
            Err(Failure::Rejected(_)) => {
                let mut round = self.found.split_off(start);
                round.retain(|found| !matches!(verify(std::slice::from_ref(found)), Err(Failure::Rejected(_))));
                self.found.extend(round);
                verify(&self.found[start..])
            }
            outcome => outcome,
        }
    }
}
