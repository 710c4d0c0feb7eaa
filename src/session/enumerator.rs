//! The further instances of a test.

use crossbeam_channel::{Sender, bounded, unbounded};
use rustc_hash::FxHashSet;

use super::spawn;
use crate::inspect::NamedInstance;
use crate::logic::{Cancel, Instance, Stop};

type Next = Result<Option<Instance>, Stop>;

/// Finds a test's instances one by one, on a thread that keeps its solver and ends with the last clone of this.
#[derive(Clone)]
pub struct Enumerator(Sender<(Cancel, Sender<Next>)>);

impl Enumerator {
    /// It will not find `first` again.
    pub fn after(first: &NamedInstance) -> std::io::Result<Enumerator> {
        let (suite, test, first) = (first.suite.clone(), first.test, first.instance.clone());
        let (requests, inbox) = unbounded::<(Cancel, Sender<Next>)>();
        let serve = move || {
            let (mut instances, mut seen) = (suite.instances(test), FxHashSet::default());
            seen.insert((first.states.clone(), first.loop_start));
            for (cancel, reply) in inbox {
                let clock = suite.settings.budget(&cancel).start();
                let next = loop {
                    match instances.as_mut().map_err(|stop| stop.clone()).and_then(|all| all.next(&clock)) {
                        Ok(Some(instance)) if !seen.insert((instance.states.clone(), instance.loop_start)) => {}
                        Ok(Some(instance)) if instance.is_renaming_of(&first) => {}
                        next => break next,
                    }
                };
                let _ = reply.send(next);
            }
        };
        spawn("instances", serve).map(|()| Enumerator(requests))
    }

    pub fn next(&self, cancel: &Cancel) -> Next {
        let (reply, answer) = bounded(1);
        self.0.send((cancel.clone(), reply)).ok().and_then(|()| answer.recv().ok()).unwrap_or(Err(Stop::Cancelled))
    }
}
