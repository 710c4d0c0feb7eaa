//! Commands as tests: what each expects, what it gets, and what it covers.

mod batch;
mod coverage;
mod formula;
mod pin;
mod pool;
mod references;
mod results;
mod runner;
mod suspects;
#[cfg(test)]
pub mod tests;

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use globset::GlobSet;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

pub use coverage::coverage;
pub use formula::{Counts, Formula};
pub use pool::{Page, Pool, PoolContents};
pub use references::{compared, disputed};
pub use results::Results;
pub use runner::{Cancelled, Effort, Runner, SEARCH_WORK, answered, in_time};
pub use suspects::suspects;

use crate::logic::{Budget, Cancel, Instance, Scopes, Semantics, Stop};
use crate::model::{Command, Flags, Model, ScopeSpec, View};
use crate::prove::{Progress, decide};
use crate::solve::{Base, Cores, Instances, Question};
use crate::source::{Diagnostic, Span};
use crate::syntax::Kind;
use pin::Pin;

/// The name of the test file that holds a user's answers until they are saved. `only` leaves none of them out.
pub const ANSWERS: &str = "<answers>";

/// The least time between two reports of a proof's progress.
const BETWEEN_NEWS: Duration = Duration::from_millis(300);

#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Only commands with such a name are tests.
    pub only: Option<GlobSet>,
    /// Only paragraphs with such a name are blamed.
    pub suspect: Option<GlobSet>,
    /// Paragraphs with such a name are never blamed.
    pub trust: Option<GlobSet>,
    pub semantics: Semantics,
    /// For one solver call, with its translation.
    pub timeout: Option<Duration>,
    /// Send pinned tests to the solver too. No result changes.
    pub solver_only: bool,
    /// Decide each check for any number of steps, whatever its command says.
    pub unbounded: bool,
}

impl Settings {
    pub fn budget(&self, cancel: &Cancel) -> Budget {
        Budget { cancel: cancel.clone(), timeout: self.timeout, ..Budget::default() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    Sat,
    Unsat,
    Timeout,
    Error,
}

impl Verdict {
    pub fn of(satisfiable: bool) -> Verdict {
        if satisfiable { Verdict::Sat } else { Verdict::Unsat }
    }

    /// `None` where there is no answer, which is neither a pass nor a failure nor a kill.
    pub fn satisfiable(self) -> Option<bool> {
        matches!(self, Verdict::Sat | Verdict::Unsat).then_some(self == Verdict::Sat)
    }

    pub fn differs_from(self, other: Verdict) -> bool {
        self.satisfiable().zip(other.satisfiable()).is_some_and(|(a, b)| a != b)
    }

    pub fn name(self) -> &'static str {
        match self {
            Verdict::Sat => "sat",
            Verdict::Unsat => "unsat",
            Verdict::Timeout => "timeout",
            Verdict::Error => "error",
        }
    }
}

/// How a test fared on the model as it is.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub verdict: Verdict,
    /// Why the verdict is `Error`.
    pub reason: Option<Arc<Diagnostic>>,
    /// Why it is `Sat`.
    pub instance: Option<Arc<Instance>>,
    pub elapsed: Duration,
}

pub struct Test {
    pub name: SmolStr,
    /// An index into the model's commands.
    pub command: usize,
    pub is_check: bool,
    pub expects_instance: bool,
    /// Its verdict is about traces of every length. Edits are screened on those of its scopes.
    pub is_unbounded: bool,
    /// Ends the search for its proof as a timeout would, while the other tests go on.
    pub give_up: Cancel,
    pub scopes: Result<Arc<Scopes>, Stop>,
    /// Present if the test is an instance in disguise.
    pub pin: Option<Pin>,
}

impl Test {
    pub fn passes(&self, verdict: Verdict) -> Option<bool> {
        verdict.satisfiable().map(|satisfiable| satisfiable == self.expects_instance)
    }

    /// A rough measure of how hard its scope is.
    pub fn size(&self) -> usize {
        self.scopes
            .as_ref()
            .map_or(usize::MAX, |scopes| scopes.atoms.iter().sum::<u32>() as usize * scopes.most_states())
    }

    pub fn kind(&self) -> &'static str {
        if self.is_check { "check" } else { "run" }
    }

    /// Why there is no verdict, or else what happened.
    pub fn explain(&self, outcome: &Outcome) -> String {
        outcome.reason.as_ref().map_or_else(|| self.describe(outcome.verdict), |reason| reason.message.clone())
    }

    /// What happened, in plain words: "expected an instance, found none".
    pub fn describe(&self, verdict: Verdict) -> String {
        let (a, no) =
            if self.is_check { ("a counterexample", "no counterexample") } else { ("an instance", "no instance") };
        match (verdict, self.expects_instance) {
            (Verdict::Unsat, false) if self.is_unbounded => format!("found {no} of any length, as expected"),
            (Verdict::Unsat, true) if self.is_unbounded => format!("expected {a}, found none of any length"),
            (Verdict::Sat, true) => format!("found {a}, as expected"),
            (Verdict::Unsat, false) => format!("found {no}, as expected"),
            (Verdict::Sat, false) => format!("expected {no}, found one"),
            (Verdict::Unsat, true) => format!("expected {a}, found none"),
            (Verdict::Timeout, _) => "timed out".to_owned(),
            (Verdict::Error, _) => "cannot be run".to_owned(),
        }
    }
}

pub struct Suite {
    pub model: Arc<Model>,
    pub settings: Settings,
    pub tests: Vec<Test>,
    batches: Vec<batch::Batch>,
    /// For each test, what the solver answered, for every thread to start its edits from, and the work that it took.
    solved: Vec<OnceLock<(Base, u64)>>,
}

impl Suite {
    pub fn new(model: Arc<Model>, settings: Settings) -> Suite {
        let view = model.view();
        let mut known: FxHashMap<&ScopeSpec, Result<Arc<Scopes>, Stop>> = FxHashMap::default();
        let mut tests = Vec::new();
        for (index, command) in model.commands.iter().enumerate() {
            let is_answer = || model.sources[model.ast[command.node].span.file].name() == ANSWERS;
            if settings.only.as_ref().is_some_and(|only| !only.is_match(command.name.as_str()) && !is_answer()) {
                continue;
            }
            let compute = || Scopes::new(view, &command.scope, command.goal).map(Arc::new);
            let scopes = match view.traits(command.goal).flags.intersects(Flags::STRINGS | Flags::TEMPORAL_OPERATOR) {
                true => compute(),
                false => known.entry(&command.scope).or_insert_with(compute).clone(),
            };
            let is_temporal = scopes.as_ref().is_ok_and(|scopes| scopes.steps.is_some());
            let has_no_bound = command.scope.steps.is_some_and(|steps| steps.most.is_none());
            let is_claim = command.is_check && !command.expects_instance();
            let is_unbounded = is_temporal && (has_no_bound || settings.unbounded && is_claim);
            let bounded = scopes.as_ref().ok().filter(|_| !is_unbounded);
            tests.push(Test {
                is_unbounded,
                give_up: Cancel::default(),
                name: command.name.clone(),
                command: index,
                is_check: command.is_check,
                expects_instance: command.expects_instance(),
                pin: bounded.and_then(|scopes| Pin::recognise(&model, command.goal, scopes)),
                scopes,
            });
        }
        let batches = if settings.solver_only { Vec::new() } else { batch::group(&model, &tests) };
        let solved = tests.iter().map(|_| OnceLock::new()).collect();
        Suite { model: model.clone(), settings, tests, batches, solved }
    }

    pub fn command(&self, test: usize) -> &Command {
        &self.model.commands[self.tests[test].command]
    }

    /// A test's name, and its scope as it is written if another test has that name too.
    pub fn label(&self, test: usize) -> String {
        let name = &self.tests[test].name;
        let node = &self.model.ast[self.command(test).node];
        let Kind::Command(decl) = &node.kind else { return name.to_string() };
        if decl.overall.is_none() && decl.scopes.is_empty()
            || self.tests.iter().filter(|it| it.name == *name).count() == 1
        {
            return name.to_string();
        }
        let body = node.children.last().map(|&body| self.model.ast[body].span);
        let start = decl.target.as_ref().map(|target| target.span).or(body).map_or(node.span.end, |span| span.end);
        let rest = self.model.excerpt(Span { start, ..node.span });
        format!("{name} {}", rest.split(" expect ").next().unwrap_or_default())
    }

    /// What the solver took to decide a test, in propagations.
    pub fn work(&self, test: usize) -> u64 {
        self.solved[test].get().map_or(0, |(_, work)| *work)
    }

    /// Whether the test is an instance in disguise, and runs on lanes.
    pub fn is_pinned(&self, test: usize) -> bool {
        self.tests[test].pin.is_some() && !self.settings.solver_only
    }

    /// The one valuation that a pinned test speaks of, whether or not the model allows it.
    pub fn pinned_instance(&self, test: usize) -> Option<&Arc<Instance>> {
        self.tests[test].pin.as_ref().map(|pin| &pin.instance)
    }

    /// Those of an unbounded test grow to hold the instance that it has found.
    fn scopes(&self, test: usize) -> Result<&Arc<Scopes>, Stop> {
        match self.solved[test].get().filter(|_| self.tests[test].is_unbounded) {
            Some((base, _)) => Ok(&base.scopes),
            None => self.tests[test].scopes.as_ref().map_err(Stop::clone),
        }
    }

    pub fn question(&self, test: usize) -> Result<Question<'_>, Stop> {
        let scopes = self.scopes(test)?;
        Ok(Question { view: self.model.view(), scopes, goal: self.command(test).goal })
    }

    /// A test's scopes under an overlay, which may change multiplicities or the string literals in reach.
    pub fn scopes_under(&self, view: View, test: usize) -> Result<Arc<Scopes>, Stop> {
        let command = self.command(test);
        let own = self.scopes(test).cloned();
        if !view.may_change_scopes() {
            return own;
        }
        let mut scopes = Scopes::new(view, &command.scope, command.goal)?;
        if self.tests[test].is_unbounded {
            scopes.steps = scopes.steps.and(own?.steps);
        }
        Ok(Arc::new(scopes))
    }

    /// An instance of a test in traces of any length, whatever its command says. `tell` hears now and then how far
    /// the search has come.
    pub fn prove(&self, test: usize, budget: &Budget, tell: &dyn Fn(Progress)) -> Result<Option<Instance>, Stop> {
        let mut last_told = Instant::now();
        let mut watcher = |progress: Progress| {
            if last_told.elapsed() >= BETWEEN_NEWS {
                last_told = Instant::now();
                tell(progress);
            }
            if self.tests[test].give_up.is_cancelled() { Err(Stop::TimedOut) } else { Ok(()) }
        };
        decide(self.question(test)?, self.settings.semantics, budget, &mut watcher)
    }

    pub fn instances(&self, test: usize) -> Result<Instances<'_>, Stop> {
        Ok(Instances::new(self.question(test)?, self.settings.semantics))
    }

    pub fn cores(&self, test: usize, budget: &Budget) -> Result<Cores, Stop> {
        let given = self.tests[test].pin.as_ref().map_or(&[][..], |pin| &pin.given);
        Cores::new(self.question(test)?, given, self.settings.semantics, budget)
    }
}
