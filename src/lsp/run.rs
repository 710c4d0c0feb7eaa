//! The tests of a saved model, and then the search for its fixes.

use std::io;
use std::sync::Arc;
use std::time::Instant;

use super::Options;
use super::disk::reads_alike;
use crate::diagnose::{Diagnosis, diagnose};
use crate::locate::{Evidence, Finding, Method, Suspect, rank};
use crate::repair::{Fix, Limits, find_fixes};
use crate::search::News;
use crate::session::{Event, Job, Jobs, Request, Session, Work};
use crate::source::Sources;

/// Suspects that get a mark.
const SUSPECTS: usize = 3;

/// Leaving a stage cancels its work.
pub enum Stage {
    WaitingToTest,
    Testing { session: Session, since: Instant },
    WaitingToSearch,
    Searching(Job<Vec<Fix>>),
    Done,
}

pub struct Run {
    pub stage: Stage,
    /// When the model was saved or opened.
    pub wanted_at: Instant,
    /// How often its tests have used up a turn.
    pub turns: u32,
    pub evidence: Option<Arc<Evidence>>,
    /// Present once the evidence is complete.
    pub ranked_by: Option<Method>,
    pub diagnosis: Option<Diagnosis>,
    pub suspects: Vec<Suspect>,
    pub fixes: Vec<Fix>,
}

impl Run {
    pub fn new() -> Run {
        Run {
            stage: Stage::WaitingToTest,
            wanted_at: Instant::now(),
            turns: 0,
            evidence: None,
            ranked_by: None,
            diagnosis: None,
            suspects: Vec::new(),
            fixes: Vec::new(),
        }
    }

    pub fn start_tests(&mut self, request: &Request, options: &Options) -> io::Result<()> {
        let work = Work { hints: true, ..Work::for_techniques(&[options.method.technique]) };
        let mut session = Session::default();
        self.stage = Stage::Done;
        session.start(Request { work, ..request.clone() })?;
        self.stage = Stage::Testing { session, since: Instant::now() };
        Ok(())
    }

    pub fn start_search(&mut self, options: &Options, jobs: &mut Jobs) {
        let Some(evidence) = self.evidence.clone() else { return };
        let limits = Limits { time: options.budget, jobs: 0 };
        let method = options.method.clone();
        self.stage = Stage::Searching(jobs.start(move |cancel| {
            let outcome = find_fixes(&evidence, &method, limits, cancel, &|_| ());
            outcome.map(|outcome| outcome.fixes).unwrap_or_default()
        }));
    }

    /// Takes in what has been found about the model that is `shown`, and says whether there is more to show.
    pub fn collect(&mut self, shown: &Sources, options: &Options) -> bool {
        match &mut self.stage {
            Stage::Testing { session, .. } => {
                let events: Vec<Event> = session.events.try_iter().map(|(_, event)| event).collect();
                let mut has_news = false;
                for event in events {
                    has_news |= self.note(event, shown, options);
                }
                has_news
            }
            Stage::Searching(job) => {
                self.fixes = job.take().unwrap_or_default();
                if !job.is_busy() {
                    self.stage = Stage::Done;
                }
                !self.fixes.is_empty()
            }
            _ => false,
        }
    }

    fn note(&mut self, event: Event, shown: &Sources, options: &Options) -> bool {
        match (event, &mut self.evidence) {
            (Event::Compiled(evidence), _) if are_alike(&evidence.suite.model.sources, shown) => {
                self.evidence = Some(Arc::new(evidence));
                true
            }
            (Event::Found(finding), Some(evidence)) => {
                let is_shown = matches!(finding, Finding::Outcome(..) | Finding::Search(News::Hint(_)));
                Arc::make_mut(evidence).add(finding);
                is_shown
            }
            (Event::Done, Some(evidence)) => {
                self.ranked_by = Some(options.method.clone());
                self.diagnosis = diagnose(evidence, &options.method);
                self.suspects = rank(evidence, &options.method).into_iter().take(SUSPECTS).collect();
                self.stage = if evidence.failing().next().is_some() { Stage::WaitingToSearch } else { Stage::Done };
                true
            }
            // The disk has changed since the model was read, so the marks would be in the wrong places.
            _ => {
                self.evidence = None;
                self.stage = Stage::Done;
                true
            }
        }
    }
}

fn are_alike(saved: &Sources, shown: &Sources) -> bool {
    saved.iter().count() == shown.iter().count()
        && saved.iter().zip(shown.iter()).all(|((_, a), (_, b))| reads_alike(a.text(), b.text()))
}
