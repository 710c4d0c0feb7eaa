//! Work on background threads. New work cancels what it replaces, whose results are then stale.

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::{Event, Request, analyse};
use crate::logic::Cancel;
use crate::threads::STACK_BYTES;

/// One request at a time.
pub struct Session {
    sender: Sender<(u64, Event)>,
    /// Each event comes with the generation of its request.
    pub events: Receiver<(u64, Event)>,
    generation: u64,
    cancel: Cancel,
}

impl Default for Session {
    fn default() -> Session {
        let (sender, events) = unbounded();
        Session { sender, events, generation: 0, cancel: Cancel::default() }
    }
}

impl Session {
    pub fn start(&mut self, request: Request) -> std::io::Result<()> {
        std::mem::take(&mut self.cancel).cancel();
        self.generation += 1;
        let (sender, generation, cancel) = (self.sender.clone(), self.generation, self.cancel.clone());
        // With nobody listening any more, the session has been dropped and the work cancelled.
        let work = move || {
            // So that a key never waits for the solver. Only Linux has a priority for each thread, which workers inherit.
            #[cfg(target_os = "linux")]
            let _ = rustix::process::nice(10);
            analyse(&request, &cancel, &|event| drop(sender.send((generation, event))))
        };
        spawn("analysis", work)
    }

    pub fn is_current(&self, generation: u64) -> bool {
        generation == self.generation
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    std::thread::Builder::new().name(name.into()).stack_size(STACK_BYTES).spawn(work).map(drop)
}
