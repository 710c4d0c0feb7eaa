//! The beginning of a trace, and the calls that made it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::stage::{Past, Stage};
use super::{Call, Outcome, Rules};
use crate::inspect::{NamedInstance, Origin, Row, Tone, changes, summary};
use crate::logic::{Atom, AtomNames, Bit, Clock, Gate, Instance, State, Stop, Tuple, atom_name};
use crate::model::TermId;
use crate::model::machine::Idiom;

#[derive(Clone)]
pub struct Walk {
    pub rules: Arc<Rules>,
    /// It has a moment more than there are calls. If it is a trace, its loop means nothing.
    pub named: Arc<NamedInstance>,
    pub calls: Vec<Call>,
    /// The rules that its first state breaks, if that is no initial state.
    pub(super) waived: Vec<TermId>,
}

impl Walk {
    /// The instance of a story up to one of its moments. If the machine cannot have come there in that way, as in a
    /// counterexample to induction, the walk starts at that moment.
    pub fn from_story(rules: Arc<Rules>, story: &NamedInstance, moment: usize, clock: &Clock) -> Result<Walk, Stop> {
        if story.projection.sig != rules.state_sig() {
            return Err(Stop::error("the moments of this instance are not the states of the machine"));
        }
        let is_trace = !matches!(rules.machine().idiom, Idiom::Operations(_)) && rules.has_steps();
        if is_trace {
            let mut walk = Walk::of_moments(rules.clone(), story, &Vec::from_iter(0..=moment));
            if walk.name_steps(clock)? {
                return Ok(walk);
            }
        }
        Walk::from_state(rules, story, moment, clock)
    }

    /// One moment of an instance, as if it were the first.
    pub(super) fn from_state(
        rules: Arc<Rules>,
        story: &NamedInstance,
        moment: usize,
        clock: &Clock,
    ) -> Result<Walk, Stop> {
        let mut walk = Walk::of_moments(rules, story, &[moment]);
        let stage = walk.stage(0, clock)?;
        walk.waived = stage.in_force.iter().filter(|rule| rule.1 == Gate::FALSE).map(|rule| rule.0).collect();
        if walk.name_steps(clock)? {
            Ok(walk)
        } else {
            Err(Stop::error("this instance does not fit the bounds that the machine is stepped in"))
        }
    }

    fn of_moments(rules: Arc<Rules>, story: &NamedInstance, moments: &[usize]) -> Walk {
        let mut instance = Instance { witnesses: Vec::new(), ..(*story.instance).clone() };
        if rules.state_sig().is_none() {
            instance.states = moments.iter().map(|&moment| story.instance.states[moment].clone()).collect();
            instance.loop_start = moments.len() - 1;
        } else {
            let kept: Vec<Atom> = moments.iter().map(|&moment| story.projection.atoms[moment]).collect();
            instance.states = vec![with_states(&rules, &story.instance.states[0], &kept)];
        }
        let named = named(&rules, instance, Some(story));
        Walk { rules, named, calls: vec![Call::default(); moments.len() - 1], waived: Vec::new() }
    }

    /// Finds out which call each step is. Says whether the rules allow the walk.
    fn name_steps(&mut self, clock: &Clock) -> Result<bool, Stop> {
        let mut stage = self.stage(0, clock)?;
        let are_actions: Vec<Gate> =
            (0..self.calls.len()).map(|step| stage.is_any_action(step)).collect::<Result<_, _>>()?;
        let Some(solution) = stage.nearest(&[], &are_actions)? else { return Ok(false) };
        let named = stage.named(&solution, Some(&self.named));
        let variables = &self.rules.machine().variables;
        let is_same = |(own, other): (&State, &State)| variables.iter().all(|&it| own.tuples(it) == other.tuples(it));
        if !named.projection.moments.iter().zip(&self.named.projection.moments).all(is_same) {
            return Ok(false);
        }
        self.calls = (0..self.calls.len()).map(|step| stage.call_at(step, &solution)).collect::<Result<_, _>>()?;
        self.named = named;
        Ok(true)
    }

    /// The moment that it has come to.
    pub fn now(&self) -> usize {
        self.calls.len()
    }

    /// The state of its instance in which to evaluate an expression.
    pub fn state(&self) -> usize {
        self.named.instance.states.len() - 1
    }

    /// Whether it starts in a state that the rules allow as the first.
    pub fn starts_at_first(&self) -> bool {
        self.waived.is_empty()
    }

    pub fn take(&self, call: &Call, outcome: &Outcome) -> Walk {
        let calls = self.calls.iter().chain([call]).cloned().collect();
        Walk { named: outcome.named.clone(), calls, ..self.clone() }
    }

    /// Its first `steps` steps.
    pub fn up_to(&self, steps: usize) -> Walk {
        let named = Walk::of_moments(self.rules.clone(), &self.named, &Vec::from_iter(0..=steps)).named;
        Walk { named, calls: self.calls[..steps].to_vec(), ..self.clone() }
    }

    /// With `more` unknown moments after its own.
    pub(super) fn stage<'a>(&'a self, more: usize, clock: &'a Clock) -> Result<Stage<'a>, Stop> {
        Stage::new(&self.rules, self.past(), self.now() + 1 + more, clock)
    }

    pub(super) fn past(&self) -> Past<'_> {
        Past { instance: Some(&self.named.instance), moments: self.now() + 1, waived: &self.waived, room: None }
    }

    /// What never changes.
    pub fn configuration(&self) -> Row {
        summary(&self.named, 0, Some(false))
    }

    /// The first state, or the call that led to a later one and what it changed.
    pub fn row(&self, moment: usize) -> Row {
        let named = &*self.named;
        let mut row = vec![(format!("{}  ", named.moment_name(moment)), Tone::Heading)];
        let Some(before) = moment.checked_sub(1) else {
            row.extend(summary(named, 0, Some(true)));
            return row;
        };
        row.push((format!("{}  ", self.calls[before].text(&self.rules, named)), Tone::Changed));
        row.push((changes_in_words(named, before), Tone::Plain));
        row
    }

    /// All that varies, as it is now.
    pub fn present(&self) -> Row {
        summary(&self.named, self.now(), Some(true))
    }
}

/// What the step from a moment changes.
pub(super) fn changes_in_words(named: &NamedInstance, from: usize) -> String {
    let moments = &named.projection.moments;
    let texts: Vec<String> = changes(named, &moments[from], &moments[from + 1]).into_iter().map(|it| it.text).collect();
    if texts.is_empty() { "nothing changes".to_owned() } else { texts.join("; ") }
}

/// A state in which the moments are just `kept`, numbered afresh.
fn with_states(rules: &Rules, state: &State, kept: &[Atom]) -> State {
    let renamed = |&atom: &Atom| match rules.moment_of(atom) {
        Some(_) => rules.state_atom(kept.iter().position(|&other| other == atom)?),
        None => Some(atom),
    };
    let sigs = state.sigs.iter().map(|atoms| atoms.iter().filter_map(renamed).collect());
    let tuple = |tuple: &Tuple| tuple.iter().map(renamed).collect::<Option<Tuple>>();
    let fields = state.fields.iter().map(|tuples| tuples.iter().filter_map(tuple).collect());
    let mut state = State { sigs: sigs.collect(), fields: fields.collect() };
    for atoms in &mut state.sigs {
        atoms.sort();
    }
    for tuples in &mut state.fields {
        tuples.sort();
    }
    state
}

/// An atom keeps the name that it had in `earlier`, and a new one gets the first that is free.
pub(super) fn named(rules: &Rules, instance: Instance, earlier: Option<&NamedInstance>) -> Arc<NamedInstance> {
    let model = rules.model();
    let named = NamedInstance::new(rules.suite.clone(), usize::MAX, instance.into(), Origin::Question);
    let mut named = named.projected_over(rules.state_sig());
    let Some(earlier) = earlier else { return Arc::new(named) };
    let is_old = |atom: &&Atom| earlier.atoms.contains_key(atom) && rules.moment_of(**atom).is_none();
    let mut names: BTreeMap<Atom, String> =
        named.atoms.keys().filter(is_old).map(|&atom| (atom, earlier.names.of(atom))).collect();
    for (&atom, &sig) in &named.atoms {
        if !names.contains_key(&atom) {
            let mut candidates = (0..).map(|number| atom_name(model, sig, number));
            let free = candidates.find(|name| names.values().all(|taken| taken != name));
            names.insert(atom, free.unwrap_or_default());
        }
    }
    named.names = AtomNames::new(named.instance.scopes.clone(), names);
    Arc::new(named)
}
