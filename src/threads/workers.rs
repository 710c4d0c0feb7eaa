//! Shares a list of jobs among threads, starting them only where that pays.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// Light work is done on the calling thread until this much is thought to be left.
const WORTH_A_THREAD: Duration = Duration::from_millis(2);

/// Recursion grows its own stack, but dropping and solving do not.
pub const STACK_BYTES: usize = 16 << 20;

#[derive(Clone, Copy)]
pub struct Workers {
    /// The most threads to use; 0 for one a processor.
    pub jobs: usize,
    /// Any one job may take long, so the threads start at once.
    pub heavy: bool,
}

impl Workers {
    /// Does two things, the second on another thread if the work is heavy and there is one to spare.
    pub fn both<A, B: Send>(self, first: impl FnOnce() -> A, second: impl Fn() -> B + Sync) -> (A, B) {
        std::thread::scope(|scope| {
            let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
            let is_shared = self.heavy && self.threads() > 1;
            let thread = if is_shared { builder.spawn_scoped(scope, &second).ok() } else { None };
            let own = first();
            let other = match thread {
                Some(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                None => second(),
            };
            (own, other)
        })
    }

    pub fn threads(self) -> usize {
        if self.jobs == 0 { std::thread::available_parallelism().map_or(1, usize::from) } else { self.jobs }
    }

    /// Calls `job` with each index below `count`, roughly in order, until one fails. The calling thread works with
    /// `own`, and each other thread with what `make` gives it.
    pub fn run<S, E: Send>(
        self,
        count: usize,
        own: &mut S,
        make: impl Fn() -> S + Sync,
        job: impl Fn(&mut S, usize) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let next = AtomicUsize::new(0);
        let start = Instant::now();
        let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count);
        let mut is_worth_threads = self.heavy;
        while !is_worth_threads {
            let Some(index) = take() else { return Ok(()) };
            job(own, index)?;
            let elapsed = start.elapsed();
            let left = (count - index - 1) as f64 / (index + 1) as f64;
            is_worth_threads = elapsed > WORTH_A_THREAD / 2 && elapsed.mul_f64(left) > WORTH_A_THREAD;
        }
        let drain = |state: &mut S| {
            let outcome = std::iter::from_fn(take).try_for_each(|index| job(state, index));
            outcome.inspect_err(|_| next.store(count, Ordering::Relaxed))
        };
        let left = count.saturating_sub(next.load(Ordering::Relaxed));
        let threads = if left < 2 { 1 } else { self.threads() };
        std::thread::scope(|scope| {
            // A thread that the system refuses only leaves more for the others.
            let spawn =
                |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || drain(&mut make())).ok();
            let helpers: Vec<_> = (1..threads.min(left)).filter_map(spawn).collect();
            let outcome = drain(own);
            let joined = helpers
                .into_iter()
                .map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            joined.fold(outcome, Result::and)
        })
    }
}
