//! The further instances of a test: first one of each shape, and then all the others.

use crossbeam_channel::{Sender, bounded, unbounded};
use rustc_hash::FxHashSet;

use super::spawn;
use crate::inspect::NamedInstance;
use crate::logic::{Cancel, Instance, Stop};
use crate::review::Variety;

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
            let mut variety = Some(Variety::after(&suite, test, &first));
            let mut instances = suite.instances(test);
            let mut seen = FxHashSet::default();
            seen.insert((first.states.clone(), first.loop_start));
            // The plain enumeration does not know these, and would show them again under other names.
            let mut shaped = vec![Instance::clone(&first)];
            for (cancel, reply) in inbox {
                let clock = suite.settings.budget(&cancel).start();
                let next = loop {
                    let found = match variety.as_mut().map(|variety| variety.next(&clock)) {
                        Some(found @ (Ok(Some(_)) | Err(Stop::Cancelled | Stop::TimedOut))) => found,
                        _ => {
                            variety = None;
                            instances.as_mut().map_err(|stop| stop.clone()).and_then(|all| all.next(&clock))
                        }
                    };
                    match found {
                        Ok(Some(instance)) if !seen.insert((instance.states.clone(), instance.loop_start)) => {}
                        Ok(Some(instance)) if shaped.iter().any(|shown| instance.is_renaming_of(shown)) => {}
                        Ok(Some(instance)) if variety.is_some() => {
                            shaped.push(instance.clone());
                            break Ok(Some(instance));
                        }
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
