//! Looks for conjuncts with which an invariant is inductive.
//!
//! There are too many conjectures to list, so they are made as they are needed. For each counterexample to induction,
//! the shortest one is taken that is false where it starts, and true in all the states that are known to be reached.
//! If there is none, no conjunct can exclude that state, and so none may exclude the next one either.

use super::houdini::Conjunct;
use super::machine::{Machine, State};
use super::states::BEFORE;
use super::wander::Wanderer;
use crate::conjecture::invariants::{Clause, Language, Observations, Row, Vocabulary};
use crate::logic::{Algebra, Atom, Clock, Gate, Stop};
use crate::model::SigId;
use crate::solve::Solution;
use crate::syntax::{Draft, render};

/// The most variables and the most literals of a conjecture, for each try in turn.
const TRIES: [(usize, usize); 4] = [(1, 3), (2, 3), (2, 4), (3, 4)];

/// The steps that are taken at random in one round, the rounds before the first conjecture, and the steps from each
/// state that has refuted one.
const ROUND_STEPS: usize = 100;
const FIRST_ROUNDS: usize = 5;
const FURTHER_STEPS: usize = 12;

/// Variables with more bindings than this are not used.
const MOST_BINDINGS: usize = 130;

/// The literals over some variables, as gates.
struct Table {
    vocabulary: Vocabulary,
    /// For each binding of the variables to different atoms: that those exist, and the truth of each literal.
    bindings: Vec<(Vec<Gate>, Vec<Gate>)>,
    observations: Observations,
}

impl Table {
    /// What the literals come to in one state, for each binding there.
    fn rows<'t>(&'t self, holds: impl Fn(Gate) -> bool + Copy + 't) -> impl Iterator<Item = Row> + 't {
        let present = self.bindings.iter().filter(move |(atoms, _)| atoms.iter().all(|&atom| holds(atom)));
        present.map(move |(_, literals)| Row::of(literals.iter().map(|&literal| holds(literal))))
    }
}

struct Learner<'a, 'p> {
    machine: &'a mut Machine<'p>,
    wanderer: Wanderer<'a>,
    language: &'a Language<'a>,
    clock: &'a Clock,
    tables: Vec<Table>,
    /// The states that can be reached, and that showed something new when they were found.
    reached: Vec<State>,
    conjuncts: Vec<Conjunct>,
    /// All that have been made in this try, and for each the same without `disj`.
    made: Vec<(Draft, Option<Draft>)>,
}

/// Conjuncts that the solver has shown to suffice in the machine's scope, and of which none can go. `twin` is the same
/// machine again, for the walks, which are quicker without the gates of all the literals.
pub fn conjuncts(
    machine: &mut Machine,
    twin: &mut Machine,
    language: &Language,
    clock: &Clock,
) -> Result<Option<Vec<Draft>>, Stop> {
    let changes = super::wander::changes(twin);
    let wanderer = Wanderer::new(twin, changes, clock)?;
    let mut learner = Learner {
        machine,
        wanderer,
        language,
        clock,
        tables: Vec::new(),
        reached: Vec::new(),
        conjuncts: Vec::new(),
        made: Vec::new(),
    };
    let mut variables_so_far = 0;
    for (most_variables, most_literals) in TRIES {
        for variables in variables_so_far..=most_variables {
            language.prefixes(variables).iter().try_for_each(|sigs| learner.add_table(sigs))?;
        }
        variables_so_far = most_variables + 1;
        if !learner.begin()? {
            return Ok(None);
        }
        let has_succeeded = learner.learn(most_literals)?;
        tracing::info!(most_variables, most_literals, made = learner.made.len(), work = clock.spent(), "conjectured");
        if has_succeeded {
            return learner.conclude();
        }
    }
    Ok(None)
}

impl Learner<'_, '_> {
    fn add_table(&mut self, sigs: &[SigId]) -> Result<(), Stop> {
        let frame = self.machine.path.frame();
        let mut bindings: Vec<(Vec<Atom>, Vec<Gate>)> = vec![Default::default()];
        for sig in sigs {
            let mut longer = Vec::new();
            for (atoms, present) in &bindings {
                for &(number, exists) in frame.states[0].sigs[sig.index()].cells() {
                    let atom = frame.universe.atom(number as u32);
                    if !atoms.contains(&atom) {
                        longer.push(([&atoms[..], &[atom]].concat(), [&present[..], &[exists]].concat()));
                    }
                }
            }
            bindings = longer;
        }
        if bindings.is_empty() || bindings.len() > MOST_BINDINGS {
            return Ok(());
        }
        let (atoms, present): (Vec<Vec<Atom>>, Vec<Vec<Gate>>) = bindings.into_iter().unzip();
        let mut vocabulary = self.language.vocabulary(sigs);
        let variables = Vec::from_iter(self.language.state_variable().into_iter().chain(vocabulary.variables()));
        let mut columns: Vec<Vec<Gate>> = Vec::new();
        for literal in std::mem::take(&mut vocabulary.literals) {
            let Some(truths) = self.machine.truths(&literal.draft, &variables, &atoms, BEFORE, self.clock)? else {
                continue;
            };
            let negated: Vec<Gate> = truths.iter().map(|&truth| !truth).collect();
            if !columns.contains(&truths) && !columns.contains(&negated) {
                columns.push(truths);
                vocabulary.literals.push(literal);
            }
        }
        let of_binding = |(binding, present)| (present, columns.iter().map(|truths| truths[binding]).collect());
        let bindings = present.into_iter().enumerate().map(of_binding).collect();
        self.tables.push(Table { vocabulary, bindings, observations: Observations::default() });
        Ok(())
    }

    /// Starts a try, and forgets the states that only a poorer language had to admit. Returns whether the invariant
    /// holds in all that are reached.
    fn begin(&mut self) -> Result<bool, Stop> {
        self.conjuncts.clear();
        self.made.clear();
        for table in &mut self.tables {
            table.observations = Observations::default();
        }
        let mut holds = self.admit(&self.reached.clone()).is_some();
        for _ in 0..FIRST_ROUNDS {
            holds = holds && self.explore()?;
        }
        Ok(holds)
    }

    /// Admits more states that can be reached. Returns whether the invariant holds in them.
    fn explore(&mut self) -> Result<bool, Stop> {
        let states = self.wanderer.explore(&self.reached, ROUND_STEPS, self.clock)?;
        let Some(new) = self.admit(&states) else { return Ok(false) };
        self.reached.extend(new);
        Ok(true)
    }

    /// Takes in states that no conjunct may exclude, and returns those that show something new. It is `None` if the
    /// invariant is false in one.
    fn admit(&mut self, states: &[State]) -> Option<Vec<State>> {
        let mut new = Vec::new();
        let circuit = self.machine.path.gates();
        let mut words = Vec::new();
        for batch in states.chunks(64) {
            let mut inputs = vec![0; circuit.size()];
            for (lane, state) in batch.iter().enumerate() {
                for (latch, &value) in self.machine.latches.iter().zip(state) {
                    inputs[latch.now.node()] |= u64::from(value) << lane;
                }
            }
            circuit.simulate(&mut words, 0, |unknown, _| inputs[unknown.node()]);
            self.clock.spend(words.len() as u64 / 8);
            for (lane, state) in batch.iter().enumerate() {
                let holds = |gate: Gate| gate.read(&words) >> lane & 1 == 1;
                if !holds(self.machine.invariant.now) {
                    return None;
                }
                self.conjuncts.retain(|conjunct| holds(conjunct.before));
                let mut is_new = false;
                for table in &mut self.tables {
                    let rows: Vec<Row> = table.rows(holds).collect();
                    self.clock.spend((rows.len() * table.vocabulary.literals.len()) as u64 / 64);
                    is_new |= table.observations.extend(rows);
                }
                if is_new {
                    new.push(state.clone());
                }
            }
        }
        Some(new)
    }

    /// Admits a state and some that follow it. A refutation shows that too few are known, so it explores further too.
    fn admit_from(&mut self, state: State) -> Result<bool, Stop> {
        let states = self.wanderer.go_on(state, FURTHER_STEPS, self.clock)?;
        Ok(self.admit(&states).is_some() && self.explore()?)
    }

    /// Whether conjuncts of this language make the invariant inductive.
    fn learn(&mut self, most_literals: usize) -> Result<bool, Stop> {
        while let Some(step) = self.machine.step_against(&self.conjuncts, self.clock)? {
            let refutation = match self.conjecture_against(&step, most_literals)? {
                Some(conjunct) => match self.machine.start_against(&conjunct, self.clock)? {
                    Some(start) => self.machine.state_before(&start),
                    None => {
                        self.conjuncts.push(conjunct);
                        continue;
                    }
                },
                None if self.machine.breaks_the_proof(&step) => return Ok(false),
                None => {
                    self.conjuncts.retain(|conjunct| step.holds(conjunct.after));
                    self.machine.state_after(&step)
                }
            };
            if !self.admit_from(refutation)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The shortest that is false where a step starts, and true of all that has been admitted.
    fn conjecture_against(&mut self, step: &Solution, most_literals: usize) -> Result<Option<Conjunct>, Stop> {
        let mut best: Option<(&Table, Clause)> = None;
        for table in &self.tables {
            for row in table.rows(|gate| step.holds(gate)) {
                let limit = best.as_ref().map_or(usize::MAX, |(_, clause)| clause.cost);
                let found = table.observations.clause_against(row, &table.vocabulary, most_literals, limit, self.clock);
                best = found.map(|clause| (table, clause)).or(best);
            }
        }
        let Some((table, clause)) = best else { return Ok(None) };
        let draft = table.vocabulary.write(&clause);
        let model = self.machine.proof.model;
        tracing::debug!(text = render(&model.ast, &model.sources, &draft), work = self.clock.spent(), "conjecture");
        // Where arithmetic overflows, a formula may not mean what its literals did.
        if self.made.iter().any(|(known, _)| *known == draft) {
            return Ok(None);
        }
        self.made.push((draft.clone(), table.vocabulary.write_for_any_atoms(&clause)));
        self.machine.conjunct(draft, self.language, self.clock)
    }

    /// A conjunct without `disj` says more in fewer words, so it takes the place of one with, if it holds.
    fn conclude(&mut self) -> Result<Option<Vec<Draft>>, Stop> {
        let mut drafts = Vec::new();
        for (draft, plainer) in &self.made {
            if self.conjuncts.iter().any(|conjunct| conjunct.draft == *draft) {
                drafts.extend(plainer.iter().chain([draft]).cloned());
            }
        }
        let clock = self.clock;
        let Some(sufficient) = self.machine.houdini(&drafts, self.language, clock)? else { return Ok(None) };
        let needed = self.machine.cut(sufficient, clock)?;
        Ok(Some(needed.into_iter().map(|conjunct| conjunct.draft).collect()))
    }
}
