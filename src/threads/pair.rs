//! Two workers that keep their state from round to round.
//!
//! What a solver finds depends on what it was asked before. So there are always two, each gets the same jobs whether
//! or not it has a thread of its own, and no result depends on the number of threads.

use crossbeam_channel::{bounded, unbounded};

use super::workers::{STACK_BYTES, Workers};

/// Gives each worker a job, and waits for both.
pub type Round<'r, J, R> = &'r mut dyn FnMut([J; 2]) -> [R; 2];

/// `drive` plays the rounds. The first worker is `own`, and `make` makes the second when it is needed.
pub fn in_pairs<S, J: Send, R: Send, T>(
    jobs: usize,
    own: &mut S,
    make: &(dyn Fn() -> S + Sync),
    work: &(dyn Fn(&mut S, J) -> R + Sync),
    drive: impl FnOnce(Round<J, R>) -> T,
) -> T {
    let has_threads = Workers { jobs, heavy: true }.threads() > 1;
    std::thread::scope(|scope| {
        let (post, inbox) = unbounded::<J>();
        let (reply, answers) = bounded::<R>(1);
        let serve = move || {
            let mut state = make();
            inbox.into_iter().try_for_each(|job| reply.send(work(&mut state, job)).ok())
        };
        let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
        let thread = if has_threads { builder.spawn_scoped(scope, serve).ok() } else { None };
        let mut second_worker = None;
        drive(&mut move |[first_job, second_job]| {
            let unsent = match thread {
                Some(_) => post.send(second_job).err().map(|unsent| unsent.0),
                None => Some(second_job),
            };
            let first = work(own, first_job);
            let second = match unsent {
                Some(job) => work(second_worker.get_or_insert_with(make), job),
                None => answers.recv().expect("the other worker has panicked"),
            };
            [first, second]
        })
    })
}
