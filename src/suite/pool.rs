//! Instances that the solver has found, on lanes, so that they test an edit as pinned tests do.

use std::sync::Arc;

use super::Suite;
use crate::logic::{Algebra, Bit, Clock, Env, Eval, Grain, Instance, Interpreter, Lane, Lanes, Scopes, Stop};
use crate::model::{Fact, Flags, View};

/// The pages of one scope. Further instances are not kept.
const MOST_PAGES: usize = 4;

/// A page is evaluated afresh each time it grows. So new instances gather on a small page, which then joins a large one.
const SMALL_PAGE: usize = 16;

/// Evaluating a term on lanes takes about as long as this many propagations.
const TERM_WORK: u64 = 2;

/// Instances of one scope as one thread evaluates them, instance `i` in lane `i`.
pub struct Page {
    pub scopes: Arc<Scopes>,
    pub instances: Vec<Arc<Instance>>,
    /// It is made when it is first needed.
    loaded: Option<Loaded>,
}

struct Loaded {
    interpreter: Interpreter<Lanes>,
    /// The lanes that obey the model's own declarations.
    declared: Lane,
    /// For each fact that has been evaluated as it is, the lanes that obey it.
    facts: Vec<Option<Lane>>,
}

impl Page {
    /// Instances past the width of a lane are left out.
    pub fn new(scopes: &Arc<Scopes>, instances: impl IntoIterator<Item = Arc<Instance>>) -> Page {
        Page { scopes: scopes.clone(), instances: instances.into_iter().take(<Lane>::WIDTH).collect(), loaded: None }
    }

    fn extend(&mut self, instances: impl IntoIterator<Item = Arc<Instance>>) {
        self.instances.extend(instances);
        self.loaded = None;
    }

    pub fn first_of(&self, lanes: Lane) -> Option<&Arc<Instance>> {
        self.instances.iter().enumerate().find(|&(lane, _)| lanes.get(lane)).map(|(_, instance)| instance)
    }

    /// Evaluates under a view, given the lanes that its declarations and facts allow. `test` is one of this scope.
    /// It is `None` for what lanes cannot evaluate.
    pub fn evaluate<T>(
        &mut self,
        suite: &Suite,
        (view, test): (View, usize),
        clock: &Clock,
        work: impl FnOnce(&mut Eval<Lanes>, Lane) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        clock.check()?;
        let needs_solver =
            view.changes_mutability() || view.added_flags().intersects(Flags::HIGHER_ORDER | Flags::RECURSIVE);
        let scopes = if view.may_change_scopes() { suite.scopes_under(view, test)? } else { self.scopes.clone() };
        if needs_solver || self.instances.is_empty() || !scopes.shares_atoms_with(&self.scopes) {
            return Ok(None);
        }
        let used = Lanes.any((0..self.instances.len()).map(Lane::only));
        let declared = |eval: &mut Eval<Lanes>, scopes: &Scopes| {
            Ok::<_, Stop>(eval.declarations(scopes)?.iter().fold(used, |lanes, conjunct| lanes & conjunct.bit))
        };
        let loaded = match &mut self.loaded {
            Some(loaded) => loaded,
            empty => {
                let instances: Vec<&Instance> = self.instances.iter().map(|instance| &**instance).collect();
                let semantics = suite.settings.semantics;
                let mut interpreter =
                    Interpreter::of_instances(view.model, self.scopes.clone(), &instances, semantics)?;
                let unchanged = declared(&mut interpreter.eval(view.model.view(), clock), &self.scopes)?;
                empty.insert(Loaded { interpreter, declared: unchanged, facts: vec![None; view.model.facts.len()] })
            }
        };
        let eval = &mut loaded.interpreter.eval(view, clock);
        let mut allowed = if view.changes_declarations() { declared(eval, &scopes)? } else { loaded.declared };
        let is_changed = |fact: &Fact| view.changes(fact.formula) || view.changes_declarations();
        for (fact, known) in view.model.facts.iter().zip(&mut loaded.facts) {
            if allowed == Lane::FALSE {
                break;
            }
            let holds = match *known {
                _ if is_changed(fact) => eval.holds(fact.formula, &mut Env::default())?,
                Some(holds) => holds,
                None => *known.insert(eval.holds(fact.formula, &mut Env::default())?),
            };
            allowed = allowed & holds;
        }
        let outcome = work(eval, allowed);
        clock.tally(TERM_WORK * eval.evaluations() as u64);
        outcome.map(Some)
    }

    /// Whether the first instance still satisfies a test's goal at the very bindings that the solver chose. That spares
    /// trying all others, so `false` proves nothing.
    pub fn is_still_witnessed(&mut self, suite: &Suite, view: View, test: usize, clock: &Clock) -> Result<bool, Stop> {
        let Some(first) = self.instances.first().cloned() else { return Ok(false) };
        let holds = self.evaluate(suite, (view, test), clock, |eval, allowed| {
            Ok(allowed.get(0) && {
                let (conjuncts, _) = eval.split([suite.command(test).goal], Grain::Witnessed(&first))?;
                conjuncts.iter().all(|conjunct| conjunct.bit.get(0))
            })
        })?;
        Ok(holds == Some(true))
    }

    /// The instances that the model allows under a view, and those of them that satisfy a test's goal.
    pub fn run(&mut self, suite: &Suite, view: View, test: usize, clock: &Clock) -> Result<Option<[Lane; 2]>, Stop> {
        self.evaluate(suite, (view, test), clock, |eval, allowed| {
            let goal = suite.command(test).goal;
            Ok([
                allowed,
                if allowed == Lane::FALSE { allowed } else { allowed & eval.holds(goal, &mut Env::default())? },
            ])
        })
    }
}

/// Every instance found so far, by scope.
#[derive(Default)]
pub struct Pool {
    pages: Vec<Page>,
    /// So many pages take no more instances.
    sealed: usize,
    /// Each instance with its scope, in the order in which they came.
    added: Vec<(Arc<Scopes>, Arc<Instance>)>,
}

/// A pool's instances, which can go to another thread.
#[derive(Clone, Default)]
pub struct PoolContents(Vec<(Arc<Scopes>, Arc<Instance>)>);

impl Pool {
    pub fn count(&self) -> usize {
        self.added.len()
    }

    pub fn contents(&self) -> PoolContents {
        self.contents_after(0)
    }

    /// Those that came after the first `count`.
    pub fn contents_after(&self, count: usize) -> PoolContents {
        PoolContents(self.added[count..].to_vec())
    }

    pub fn of(contents: &PoolContents) -> Pool {
        let mut pool = Pool::default();
        pool.extend(contents);
        pool.seal();
        pool
    }

    pub fn extend(&mut self, contents: &PoolContents) {
        contents.0.iter().for_each(|(scopes, instance)| self.add(scopes, instance.clone()));
    }

    /// Later instances go on new pages, so that what has been computed on these stays.
    pub fn seal(&mut self) {
        self.sealed = self.pages.len();
    }

    pub fn add(&mut self, scopes: &Arc<Scopes>, instance: Arc<Instance>) {
        let is_known = |page: &Page| {
            page.instances
                .iter()
                .any(|known| known.states == instance.states && known.loop_start == instance.loop_start)
        };
        let count = self.pages.iter().filter(|page| page.scopes == *scopes).count();
        if !scopes.shares_atoms_with(&instance.scopes) || self.pages(scopes).any(|page| is_known(page)) {
            return;
        }
        self.added.push((scopes.clone(), instance.clone()));
        let room = if self.sealed == 0 { <Lane>::WIDTH } else { SMALL_PAGE };
        let mut own = (self.sealed..self.pages.len()).rev().filter(|&index| self.pages[index].scopes == *scopes);
        let newest = own.next();
        let older = own.next();
        let size = |index: usize| self.pages[index].instances.len();
        match (older, newest) {
            (_, Some(newest)) if size(newest) < room => self.pages[newest].extend([instance]),
            (Some(older), Some(newest)) if size(older) + size(newest) <= <Lane>::WIDTH => {
                let full = std::mem::replace(&mut self.pages[newest], Page::new(scopes, [instance]));
                self.pages[older].extend(full.instances);
            }
            _ if count < MOST_PAGES => self.pages.push(Page::new(scopes, [instance])),
            _ => {}
        }
    }

    /// The oldest first.
    pub fn pages(&mut self, scopes: &Arc<Scopes>) -> impl Iterator<Item = &mut Page> {
        self.pages.iter_mut().filter(move |page| page.scopes == *scopes)
    }

    pub fn instances(&self) -> impl Iterator<Item = &Arc<Instance>> {
        self.pages.iter().flat_map(|page| &page.instances)
    }
}

impl Scopes {
    /// Whether instances of the two can stand side by side on lanes.
    fn shares_atoms_with(&self, other: &Scopes) -> bool {
        (self.steps, &self.strings) == (other.steps, &other.strings)
    }
}

#[cfg(test)]
mod tests {
    use crate::logic::Budget;
    use crate::suite::tests::suite;
    use crate::suite::{Results, Settings};
    use crate::trial::Trials;

    use super::*;

    #[test]
    fn small_pages_join_a_large_one_and_lose_no_instance() {
        let suite = Arc::new(suite("sig N { r: set N } check { no r } for 4", Settings::default()));
        let results = Results::of(suite.clone(), &Budget::default()).unwrap();
        let scopes = suite.tests[0].scopes.as_ref().unwrap();
        let drawn = Trials::new(&results, &Budget::default()).sample(suite.model.view(), 0, [120, 0]).unwrap();
        let mut pool = Pool::default();
        pool.add(scopes, drawn[0].clone());
        pool.seal();
        for instance in &drawn[1..] {
            pool.add(scopes, instance.clone());
        }
        let clock = &Budget::default().start();
        let refuted = |page: &mut Page| page.run(&suite, suite.model.view(), 0, clock).unwrap().unwrap()[1].count();
        let counts: Vec<u32> = pool.pages(scopes).map(refuted).collect();
        assert!(pool.count() > 4 * SMALL_PAGE);
        assert_eq!(counts.len(), 3);
        assert_eq!(counts.iter().sum::<u32>() as usize, pool.count());
    }
}
