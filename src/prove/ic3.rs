//! IC3, also called PDR (Bradley; Eén, Mishchenko and Brayton): finds an inductive invariant that excludes a step, or a
//! path to it.
//!
//! Frame `i` holds of every state that can be reached in up to `i` steps. It is made of lemmas, each of which says
//! that a cube of states is outside it. The lemmas are about the system alone, so they serve one bad step after another.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::system::{Cube, Literal, System};
use crate::logic::{Clock, Gate, Stop};
use crate::solve::{Answer, Clauses, Switch};

/// The solver is made afresh after this many questions, each of which leaves a dead variable in it.
const QUESTIONS_PER_SOLVER: usize = 2_000;

/// The states that are put out of the way for letting go of one value of a cube.
const MOST_OBSTACLES: usize = 3;

pub enum Outcome {
    /// Cubes that no path comes to, and outside of which the step cannot be taken.
    Invariant(Vec<Cube>),
    /// A path of this many steps ends with it.
    Path(usize),
}

pub struct Ic3<'a> {
    system: &'a System,
    clock: &'a Clock,
    solver: Clauses<'a>,
    /// For each frame, the cubes that are outside it but not known to be outside the next. Frame 0 has none.
    frames: Vec<Vec<Cube>>,
    switches: Vec<Switch>,
    /// The cubes that are outside every frame, and their switch.
    unreachable: Vec<Cube>,
    always: Switch,
    /// For each latch, how many lemmas have needed it. Those that few have are let go first.
    uses: Vec<u32>,
    questions: usize,
    /// The switch of the last question. It is discarded only with the next, so that the solution can be read.
    spent: Option<Switch>,
    /// The last bad step that has been looked for from the first states.
    excluded_at_first: Option<Gate>,
}

/// What comes before a cube.
enum Before {
    /// Nothing in the frame does, nor before this part of the cube.
    Nothing(Cube),
    First,
    State(Cube),
}

impl<'a> Ic3<'a> {
    pub fn new(system: &'a System, clock: &'a Clock) -> Result<Ic3<'a>, Stop> {
        let mut solver = Clauses::new(&system.circuit, &system.constraints, clock)?;
        let switches = vec![solver.switch(), solver.switch()];
        let always = solver.switch();
        let frames = vec![Vec::new(); 2];
        let uses = vec![0; system.latches.len()];
        let mut ic3 = Ic3 {
            system,
            clock,
            solver,
            frames,
            switches,
            unreachable: Vec::new(),
            always,
            uses,
            questions: 0,
            spent: None,
            excluded_at_first: None,
        };
        ic3.find_constants()?;
        Ok(ic3)
    }

    /// Puts one state from which the bad step can be taken outside the last frame, or else begins a new frame.
    pub fn advance(&mut self, bad: Gate) -> Result<Option<Outcome>, Stop> {
        if self.excluded_at_first.replace(bad) != Some(bad)
            && let Answer::Yes = self.ask(0, None, &[bad])?
        {
            return Ok(Some(Outcome::Path(1)));
        }
        let last = self.steps();
        if let Answer::Yes = self.ask(last, None, &[bad])? {
            return Ok(self.block(self.state(), last)?.map(Outcome::Path));
        }
        self.frames.push(Vec::new());
        self.switches.push(self.solver.switch());
        let Some(frame) = self.push_lemmas()? else { return Ok(None) };
        for cube in self.frames[frame..].iter_mut().flat_map(std::mem::take).collect::<Vec<_>>() {
            self.add_unreachable(cube)?;
        }
        Ok(Some(Outcome::Invariant(self.unreachable.clone())))
    }

    /// The number of the last frame.
    pub fn steps(&self) -> usize {
        self.frames.len() - 1
    }

    pub fn lemmas(&self) -> usize {
        self.frames.iter().map(Vec::len).sum()
    }

    /// The latches that keep one value after the first state, by letting go of each guess that a step refutes.
    fn find_constants(&mut self) -> Result<(), Stop> {
        let system = self.system;
        let both = |latch: usize| [false, true].map(|value| Literal { latch, value });
        let mut never: Vec<Literal> = (0..system.latches.len()).flat_map(both).collect();
        while !never.is_empty() {
            let guesses = self.solver.switch();
            for &literal in &never {
                self.solver.add(guesses, &system.is_outside(&[literal]), self.clock)?;
            }
            self.solver.add(guesses, &system.enters(&never), self.clock)?;
            let is_refuted = matches!(self.solver.solve(&[guesses], &[], self.clock)?, Answer::Yes);
            if is_refuted {
                never.retain(|literal| self.solver.value(system.latches[literal.latch].next) != literal.value);
            }
            self.solver.discard(guesses);
            if !is_refuted {
                break;
            }
        }
        never.into_iter().try_for_each(|literal| self.add_unreachable(vec![literal]))
    }

    fn add_unreachable(&mut self, cube: Cube) -> Result<(), Stop> {
        self.solver.add(self.always, &self.system.is_outside(&cube), self.clock)?;
        self.unreachable.push(cube);
        Ok(())
    }

    /// Whether some step from a frame, and from `outside` a cube, has all the `assumed` gates.
    fn ask(&mut self, frame: usize, outside: Option<&[Literal]>, assumed: &[Gate]) -> Result<Answer, Stop> {
        if let Some(switch) = self.spent.take() {
            self.solver.discard(switch);
        }
        self.questions += 1;
        if self.questions.is_multiple_of(QUESTIONS_PER_SOLVER) {
            self.renew_solver()?;
        }
        let mut switches = vec![self.always];
        let mut assumed = assumed.to_vec();
        if frame == 0 {
            assumed.insert(0, self.system.is_first);
        } else {
            switches.extend(&self.switches[frame..]);
        }
        let Some(cube) = outside else { return self.solver.solve(&switches, &assumed, self.clock) };
        let own = self.solver.switch();
        self.solver.add(own, &self.system.is_outside(cube), self.clock)?;
        switches.push(own);
        self.spent = Some(own);
        self.solver.solve(&switches, &assumed, self.clock)
    }

    fn renew_solver(&mut self) -> Result<(), Stop> {
        self.solver = Clauses::new(&self.system.circuit, &self.system.constraints, self.clock)?;
        self.always = self.solver.switch();
        self.switches = self.frames.iter().map(|_| self.solver.switch()).collect();
        let frames = self.frames.iter().zip(&self.switches).chain([(&self.unreachable, &self.always)]);
        for (cubes, &switch) in frames {
            for cube in cubes {
                self.solver.add(switch, &self.system.is_outside(cube), self.clock)?;
            }
        }
        Ok(())
    }

    /// The present state of the solution just found.
    fn state(&self) -> Cube {
        let latches = self.system.latches.iter().enumerate();
        latches.map(|(latch, own)| Literal { latch, value: self.solver.value(own.now) }).collect()
    }

    /// What in a frame comes before a cube, from outside it.
    fn before(&mut self, cube: &[Literal], frame: usize) -> Result<Before, Stop> {
        // The solver blames the earliest assumptions that will do, so those that have served come first.
        let mut ordered = cube.to_vec();
        ordered.sort_by_key(|literal| Reverse(self.uses[literal.latch]));
        let gates = self.system.enters(&ordered);
        Ok(match self.ask(frame, Some(cube), &gates)? {
            Answer::Yes if self.solver.value(self.system.is_first) => Before::First,
            Answer::Yes => Before::State(self.state()),
            Answer::No(blamed) => {
                let each = cube.iter().zip(self.system.enters(cube));
                Before::Nothing(each.filter(|(_, gate)| blamed.contains(gate)).map(|(&literal, _)| literal).collect())
            }
        })
    }

    /// Adds lemmas until a state is outside a frame. If a path leads to it, returns its steps and one more.
    fn block(&mut self, state: Cube, frame: usize) -> Result<Option<usize>, Stop> {
        let last = self.frames.len() - 1;
        // Each with the frame that it is to be put outside of, and the steps from it to the end of the path.
        let mut obligations = BinaryHeap::from([(Reverse(frame), 1, state)]);
        while let Some((Reverse(frame), steps, state)) = obligations.pop() {
            let is_outside = |cubes: &Vec<Cube>| cubes.iter().any(|cube| is_part(cube, &state));
            let reached = match self.frames[frame..].iter().rposition(is_outside) {
                Some(further) => frame + further,
                None => match self.before(&state, frame - 1)? {
                    Before::First => return Ok(Some(steps + 1)),
                    Before::State(earlier) => {
                        obligations.push((Reverse(frame), steps, state));
                        obligations.push((Reverse(frame - 1), steps + 1, earlier));
                        continue;
                    }
                    Before::Nothing(cube) => self.learn(cube, frame, MOST_OBSTACLES)?,
                },
            };
            // The state leads to the bad step, so it will have to be outside the later frames too.
            if reached < last {
                obligations.push((Reverse(reached + 1), steps, state));
            }
        }
        Ok(None)
    }

    /// Makes a lemma of a cube that is outside a frame, as general as it can be. Returns its last frame.
    fn learn(&mut self, cube: Cube, mut frame: usize, most_obstacles: usize) -> Result<usize, Stop> {
        let mut cube = self.generalize(cube, frame, most_obstacles)?;
        while frame + 1 < self.frames.len()
            && let Before::Nothing(part) = self.before(&cube, frame)?
        {
            cube = part;
            frame += 1;
        }
        for literal in &cube {
            self.uses[literal.latch] += 1;
        }
        self.add_lemma(cube, frame)?;
        Ok(frame)
    }

    /// Lets go of each value that it can. A state that stands in the way of that is first put outside its own frame,
    /// if that is easy (Hassan, Bradley and Somenzi's counterexamples to generalization).
    fn generalize(&mut self, mut cube: Cube, frame: usize, most_obstacles: usize) -> Result<Cube, Stop> {
        let mut order = cube.clone();
        order.sort_by_key(|literal| self.uses[literal.latch]);
        for literal in order {
            if !cube.contains(&literal) {
                continue;
            }
            let fewer: Cube = cube.iter().copied().filter(|&other| other != literal).collect();
            for obstacles in 0.. {
                match self.before(&fewer, frame - 1)? {
                    Before::Nothing(part) => cube = part,
                    Before::State(obstacle) if obstacles < most_obstacles => {
                        if let Before::Nothing(part) = self.before(&obstacle, frame - 2)? {
                            self.learn(part, frame - 1, 0)?;
                            continue;
                        }
                    }
                    _ => {}
                }
                break;
            }
        }
        Ok(cube)
    }

    fn add_lemma(&mut self, cube: Cube, frame: usize) -> Result<(), Stop> {
        for cubes in &mut self.frames[..=frame] {
            cubes.retain(|weaker| !is_part(&cube, weaker));
        }
        self.solver.add(self.switches[frame], &self.system.is_outside(&cube), self.clock)?;
        self.frames[frame].push(cube);
        Ok(())
    }

    /// Moves each lemma on that holds in the next frame too. Returns a frame that is the same as the next, and so
    /// inductive. The last frame is new, and the one before it excludes the bad step.
    fn push_lemmas(&mut self) -> Result<Option<usize>, Stop> {
        for frame in 1..self.frames.len() - 1 {
            for cube in self.frames[frame].clone() {
                if self.frames[frame].contains(&cube)
                    && let Before::Nothing(part) = self.before(&cube, frame)?
                {
                    self.add_lemma(part, frame + 1)?;
                }
            }
            if self.frames[frame].is_empty() {
                return Ok(Some(frame));
            }
        }
        Ok(None)
    }
}

/// Whether a cube has only values that another has, and so all of its states.
fn is_part(cube: &[Literal], of: &[Literal]) -> bool {
    cube.len() <= of.len() && cube.iter().all(|literal| of.binary_search(literal).is_ok())
}
