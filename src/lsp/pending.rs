//! Requests whose answers take a while. They are worked out on other threads, so that typing goes on.

use lsp_server::{ErrorCode, RequestId, ResponseError};

use super::{Reply, refusal};
use crate::logic::Cancel;
use crate::session::{Job, Jobs};

/// The most that are worked on at once.
const THREADS: usize = 2;

type Outcome = Result<Reply, ResponseError>;
type Work = Box<dyn FnOnce(&Cancel) -> Outcome + Send>;

pub struct Task {
    /// Of the model that it is about. The answer is of no use once that has changed.
    fingerprint: String,
    /// Taken when it starts.
    work: Option<Work>,
}

impl Task {
    pub fn new(fingerprint: &str, work: impl FnOnce(&Cancel) -> Outcome + Send + 'static) -> Task {
        Task { fingerprint: fingerprint.to_owned(), work: Some(Box::new(work)) }
    }
}

/// The oldest first.
#[derive(Default)]
pub struct Pending(Vec<(RequestId, Task, Job<Outcome>)>);

impl Pending {
    pub fn push(&mut self, id: RequestId, task: Task) {
        self.0.push((id, task, Job::default()));
    }

    /// Cancels those that are meant, by their ids and their models' fingerprints.
    pub fn cancel(&mut self, is_meant: impl Fn(&RequestId, &str) -> bool) -> Vec<RequestId> {
        self.0.extract_if(.., |(id, task, _)| is_meant(id, &task.fingerprint)).map(|(id, ..)| id).collect()
    }

    /// Starts those that there is room for, and returns one that has ended.
    pub fn next_outcome(&mut self, jobs: &mut Jobs) -> Option<(RequestId, Outcome)> {
        for (index, (_, task, job)) in self.0.iter_mut().enumerate().take(THREADS) {
            if let Some(work) = task.work.take() {
                *job = jobs.start(work);
            }
            let outcome = job.take();
            if !job.is_busy() {
                let lost = || Err(refusal(ErrorCode::InternalError, "the work could not be done"));
                return Some((self.0.remove(index).0, outcome.unwrap_or_else(lost)));
            }
        }
        None
    }
}
