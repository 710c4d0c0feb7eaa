//! The state that all panes share.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::action::{Action, Effect};
use super::key::Key;
use super::pane_id::PaneId;
use super::prompt::Prompt;
use super::results::Results;
use super::sheet::Link;
use super::text;
use super::theme::Theme;
use crate::diagnose::{Diagnosis, Trouble, diagnose};
use crate::generate::{Answers, Question, Script};
use crate::inspect::{NamedInstance, Remainder, solve_without};
use crate::locate::{Evidence, Finding, Method, Suspect, rank};
use crate::logic::{Cancel, Instance, Stop};
use crate::model::Model;
use crate::repair::DEFAULT_BUDGET;
use crate::search::News;
use crate::session::{Job, Jobs};
use crate::source::{Edit, Sources, Span};
use crate::syntax::NodeId;

/// A selection that follows the head of its list until the user makes it.
#[derive(Clone, Copy)]
pub struct Selection<T> {
    pub item: Option<T>,
    pub chosen: bool,
}

impl<T> Selection<T> {
    pub const NONE: Self = Selection { item: None, chosen: false };

    pub fn of(item: T) -> Self {
        Selection { item: Some(item), chosen: true }
    }
}

/// Where Esc goes back to.
struct Visit {
    focus: PaneId,
    detail: PaneId,
    node: Selection<NodeId>,
}

/// What the evidence and the method come to.
struct Ranked {
    diagnosis: Option<Diagnosis>,
    /// The search has ended, so the diagnosis will stay.
    is_final: bool,
    ranking: Vec<Suspect>,
    revision: u64,
}

pub struct State {
    pub theme: Arc<Theme>,
    pub path: PathBuf,
    pub results: Results,
    pub method: Method,
    /// The user has chosen a technique or a formula, so the header shows them.
    pub shows_method: bool,
    /// For one search for fixes.
    pub budget: Duration,
    /// Tests that count, but are in no file yet.
    pub answers: Answers,
    /// The edits that have been written, with the files as they were.
    pub applied: Vec<(Sources, Vec<Edit>)>,
    /// Whether every test passed, when they last all had a verdict.
    all_passed: Option<bool>,
    /// The most that a search for fixes may use; 0 for one a processor.
    pub threads: usize,
    /// Once the search has all that it needs.
    pub diagnosis: Option<Diagnosis>,
    /// What the diagnosis would be if the search ended now. There is none once it has.
    pub so_far: Option<Diagnosis>,
    /// The pane that was opened for the diagnosis, and not by the user.
    pub suggested: Option<PaneId>,
    pub ranking: Vec<Suspect>,
    /// Counts changes to the evidence and the method, so that what is derived from them can tell when it is stale.
    pub revision: u64,
    ranked: u64,
    pub node: Selection<NodeId>,
    pub test: Selection<usize>,
    /// The pane that takes keys, and the one beside the model.
    pub focus: PaneId,
    pub detail: PaneId,
    history: Vec<Visit>,
    pub zoomed: bool,
    /// The model pane has the text that does not compile, and not the last that did.
    pub shows_errors: bool,
    /// A stretch of that text to bring into view.
    pub reveal: Option<Span>,
    pub notice: Option<String>,
    pub prompt: Option<Prompt>,
    /// What the cursor of the focused pane was on when the last key came.
    pub cursor: Option<Link>,
    /// A test, and the instance that it has with some members of its core switched off.
    pub freed: Option<(usize, Arc<Instance>)>,
    /// The instance whose story is open, and the moment that its cursor is at.
    pub told: Option<(Arc<NamedInstance>, usize)>,
    /// The question that tells the fixes apart. It is asked before any other.
    pub dividing_question: Option<Arc<Question>>,
    /// Every key, under headings.
    pub key_table: Vec<(String, Vec<Key>)>,
    pub actions: Vec<Action>,
    pub effects: Vec<Effect>,
    /// Shows a page in the browser, and returns what to tell the user. A test puts something else here.
    pub show_page: fn(&str) -> String,
    pub jobs: Jobs,
    next_ranking: Job<Ranked>,
    next_core: Job<Finding>,
}

impl State {
    pub fn new(path: PathBuf, method: Method, theme: Theme) -> State {
        State {
            theme: Arc::new(theme),
            path,
            results: Results::default(),
            shows_method: method.technique != Method::default().technique
                || method.formula != Method::default().formula,
            method,
            budget: DEFAULT_BUDGET,
            answers: Answers::default(),
            applied: Vec::new(),
            all_passed: None,
            threads: 0,
            diagnosis: None,
            so_far: None,
            suggested: None,
            ranking: Vec::new(),
            revision: 0,
            ranked: 0,
            node: Selection::NONE,
            test: Selection::NONE,
            focus: PaneId::Suspects,
            detail: PaneId::Why,
            history: Vec::new(),
            zoomed: false,
            shows_errors: false,
            reveal: None,
            notice: None,
            prompt: None,
            cursor: None,
            freed: None,
            told: None,
            dividing_question: None,
            key_table: Vec::new(),
            actions: Vec::new(),
            effects: Vec::new(),
            show_page: super::browser::show,
            jobs: Jobs::default(),
            next_ranking: Job::default(),
            next_core: Job::default(),
        }
    }

    pub fn evidence(&self) -> Option<&Arc<Evidence>> {
        self.results.evidence.as_ref()
    }

    pub fn model(&self) -> Option<&Arc<Model>> {
        self.evidence().map(|evidence| &evidence.suite.model)
    }

    /// The files in the model pane.
    pub fn sources(&self) -> Option<&Sources> {
        match &self.results.rejection {
            Some(rejection) if self.shows_errors => Some(&rejection.sources),
            _ => self.model().map(|model| &model.sources),
        }
    }

    pub fn tell(&mut self, notice: impl Into<String>) {
        self.notice = Some(notice.into());
    }

    pub fn act(&mut self, action: Action) {
        self.actions.push(action);
    }

    /// Makes a test of the user's yes or no.
    pub fn record(&mut self, script: &Script, allowed: bool) {
        self.answers.add(script, allowed);
        self.effects.push(Effect::Rerun);
    }

    pub fn add(&mut self, finding: Finding) {
        if let Some(evidence) = &mut self.results.evidence {
            let leads = matches!(finding, Finding::Search(News::Hint(_)));
            Arc::make_mut(evidence).add(finding);
            self.revision += 1;
            if leads {
                self.follow_ranking();
            }
        }
    }

    pub fn change_method(&mut self, change: impl FnOnce(&mut Method)) {
        change(&mut self.method);
        self.revision += 1;
        self.next_ranking = Job::default();
    }

    /// Whether the ranking is that of all the evidence so far.
    pub fn is_ranked(&self) -> bool {
        self.ranked == self.revision
    }

    /// Collects the answers of the state's own jobs, and ranks again if that is due.
    pub fn refresh(&mut self) {
        if let Some(error) = self.jobs.refusal.take() {
            self.tell(format!("Cannot start a thread: {error}"));
        }
        self.next_core.take().into_iter().for_each(|core| self.add(core));
        if let Some(ranked) = self.next_ranking.take() {
            self.ranking = ranked.ranking;
            self.ranked = ranked.revision;
            if ranked.is_final {
                self.conclude(ranked.diagnosis);
            } else {
                self.guess(ranked.diagnosis);
            }
            self.follow_ranking();
        }
        if self.method.technique.needs_cores() {
            self.hasten_cores();
        }
        let is_due = !self.is_ranked() && !self.next_ranking.is_busy();
        let Some(evidence) = self.evidence().filter(|_| is_due).cloned() else { return };
        let method = self.method.clone();
        let revision = self.revision;
        self.next_ranking = self.jobs.start(move |_| {
            let diagnosis = diagnose(&evidence, &method);
            Ranked { diagnosis, is_final: evidence.checkpoint.is_some(), ranking: rank(&evidence, &method), revision }
        });
    }

    /// The story of a trace need not wait for the search, which takes longest for just such models.
    fn guess(&mut self, so_far: Option<Diagnosis>) {
        let is_first = self.so_far.is_none();
        self.so_far = so_far;
        let Some(test) = self.so_far.as_ref().map(|so_far| so_far.test).filter(|_| is_first) else { return };
        let trace = self.evidence().and_then(|evidence| evidence.instance(test));
        if trace.is_some_and(|trace| trace.states.len() > 1) {
            self.suggest(PaneId::Story, test);
        }
    }

    fn conclude(&mut self, diagnosis: Option<Diagnosis>) {
        let is_first = self.diagnosis.is_none();
        self.diagnosis = diagnosis;
        if self.so_far.take().is_some() {
            self.withdraw_suggestion();
        }
        if is_first {
            self.open_on_diagnosis();
        }
    }

    fn open_on_diagnosis(&mut self) {
        let Some(diagnosis) = &self.diagnosis else { return };
        let has_instance = self.evidence().is_some_and(|evidence| evidence.instance(diagnosis.test).is_some());
        let pane = match diagnosis.kind {
            Trouble::Design => PaneId::Story,
            _ if diagnosis.is_confident && diagnosis.kind == Trouble::Slip => return,
            Trouble::Missing | Trouble::Assertion | Trouble::Unknown if has_instance => PaneId::Story,
            _ if diagnosis.clash.is_some() => PaneId::Core,
            _ => return,
        };
        self.suggest(pane, diagnosis.test);
    }

    /// Puts a pane about a test beside the model, unless the user is at work elsewhere.
    fn suggest(&mut self, pane: PaneId, test: usize) {
        let is_untouched = self.focus == PaneId::Suspects && self.detail == PaneId::Why && !self.node.chosen;
        if !is_untouched {
            return;
        }
        if !self.test.chosen {
            self.test = Selection::of(test);
        }
        self.detail = pane;
        self.suggested = Some(pane);
    }

    /// Gives the place of such a pane back to the evidence about the selected node.
    pub fn withdraw_suggestion(&mut self) {
        if self.suggested.take() == Some(self.detail) && self.focus != self.detail {
            self.detail = PaneId::Why;
        }
    }

    /// Opens the review if every test passes at the start, unless the user is at work elsewhere, and leaves it when one fails.
    pub fn follow_verdicts(&mut self) {
        let Some(evidence) = self.evidence() else { return };
        let all_pass = !evidence.outcomes.is_empty() && evidence.passing().count() == evidence.outcomes.len();
        let is_untouched = self.focus == PaneId::Suspects && self.detail == PaneId::Why && !self.node.chosen;
        if all_pass && is_untouched && self.all_passed.is_none() && !self.results.lacks_commands() {
            self.open(PaneId::Review);
        } else if !all_pass && self.all_passed == Some(true) && self.focus == PaneId::Review {
            self.go_back();
        }
        self.all_passed = Some(all_pass);
    }

    fn follow_ranking(&mut self) {
        let first_hint = self.evidence().and_then(|evidence| evidence.hints.first()).map(|hint| hint.span);
        let best = self.ranking.first().map(|suspect| suspect.node);
        let lead =
            self.diagnosis.as_ref().and_then(|diagnosis| diagnosis.span).or(first_hint.filter(|_| best.is_none()));
        if !self.node.chosen && (self.node.item != best || lead.is_some()) {
            self.node.item = best;
            if !self.shows_errors {
                self.reveal = lead.or(self.span_of_selection());
            }
        }
    }

    /// The session finds cores last. This fetches them ahead of it, for whatever is waiting on them.
    pub fn hasten_cores(&mut self) {
        let is_due = !self.results.paused && !self.next_core.is_busy();
        let Some(evidence) = self.evidence().filter(|_| is_due) else { return };
        let Some(test) = evidence.failing_unsatisfiable().find(|test| !evidence.cores.contains_key(test)) else {
            return;
        };
        let suite = evidence.suite.clone();
        let job = move |cancel: &Cancel| match solve_without(&suite, test, &[], &suite.settings.budget(cancel))? {
            Remainder::Core(core) => Ok(core),
            Remainder::Instance(_) => Err(Stop::error("its conjuncts have an instance")),
        };
        self.next_core = self.jobs.start(move |cancel| Finding::Core(test, job(cancel)));
    }

    pub fn rank_of(&self, node: NodeId) -> Option<usize> {
        self.ranking.iter().position(|suspect| suspect.node == node)
    }

    pub fn span_of_selection(&self) -> Option<Span> {
        Some(self.model()?.ast[self.node.item?].span)
    }

    /// Selects a node and brings it into view.
    pub fn select(&mut self, node: NodeId) {
        (self.node, self.shows_errors) = (Selection::of(node), false);
        self.reveal = self.span_of_selection();
    }

    /// Brings a stretch of the compiled text into view, and leaves no node selected.
    pub fn show(&mut self, span: Span) {
        (self.node, self.shows_errors, self.reveal) = (Selection { item: None, chosen: true }, false, Some(span));
    }

    /// Shows an error in the text that has it.
    pub fn reveal_error(&mut self, index: usize) {
        let Some(rejection) = &self.results.rejection else { return };
        self.reveal = rejection.errors.get(index).and_then(|error| error.span);
        self.shows_errors = self.reveal.is_some() || self.evidence().is_none();
    }

    /// Opens the pane that tells about a node or a test.
    pub fn inspect(&mut self, link: Link) {
        match link {
            Link::Node(node) => {
                self.select(node);
                self.open(PaneId::Why);
            }
            Link::Test(index) => {
                self.test = Selection::of(index);
                self.open(PaneId::Test);
            }
            Link::Item(..) => {}
        }
    }

    /// Trusts the paragraph around the selected node, or stops trusting it.
    pub fn toggle_trust(&mut self) {
        let Some((model, node)) = self.model().zip(self.node.item) else { return };
        let (paragraph, name) = (model.paragraph_of(node), text::paragraph(model, node));
        if self.method.trusted.contains(&paragraph) {
            self.change_method(|method| method.trusted.retain(|&other| other != paragraph));
            self.tell(format!("Doubting {name} again."));
        } else {
            self.change_method(|method| method.trusted.extend([paragraph]));
            self.tell(format!("Trusting {name}. It is now last in Suspects, where Space undoes this."));
        }
        self.node.chosen &= self.focus != PaneId::Suspects;
    }

    /// Leaves the selected test out of the ranking, or counts it again.
    pub fn toggle_test(&mut self) {
        let Some(test) = self.test.item else { return };
        self.test.chosen = true;
        self.change_method(|method| method.left_out = &method.left_out ^ &[test].into());
    }

    /// Moves the focus. Each list brings its own detail, unless the user has asked for another.
    pub fn focus_on(&mut self, pane: PaneId) {
        self.focus = pane;
        if pane == PaneId::Tests {
            self.withdraw_suggestion();
        }
        if [PaneId::Why, PaneId::Test].contains(&self.detail) {
            self.detail = match pane {
                PaneId::Suspects => PaneId::Why,
                PaneId::Tests => PaneId::Test,
                _ => self.detail,
            };
        }
    }

    /// Puts a pane below the model and gives it the keys, until Esc.
    pub fn open(&mut self, detail: PaneId) {
        if self.focus != detail {
            self.history.push(Visit { focus: self.focus, detail: self.detail, node: self.node });
        }
        (self.focus, self.detail) = (detail, detail);
    }

    pub fn go_back(&mut self) {
        let home = if self.results.rejection.is_some() { PaneId::Errors } else { PaneId::Why };
        let visit = self.history.pop().unwrap_or(Visit { focus: PaneId::Suspects, detail: home, node: self.node });
        (self.focus, self.detail, self.node) = (visit.focus, visit.detail, visit.node);
        self.follow_ranking();
        if self.detail == PaneId::Errors {
            self.reveal_error(0);
        } else if !self.shows_errors {
            self.reveal = self.span_of_selection();
        }
    }

    /// Drops all that refers to the nodes and tests of the last reading.
    pub fn forget(&mut self) {
        (self.node, self.test, self.reveal) = (Selection::NONE, Selection::NONE, None);
        self.withdraw_suggestion();
        self.diagnosis = None;
        self.so_far = None;
        self.ranking.clear();
        self.history.clear();
        (self.next_ranking, self.next_core, self.freed, self.told, self.dividing_question) = Default::default();
        self.revision += 1;
    }
}
