//! Checks a proof with a solver of its own, so that no verdict rests on the search that found it.

use super::system::{Cube, System};
use crate::logic::{Clock, Gate, Stop};
use crate::solve::{Answer, Clauses};

/// Whether no step from outside all the cubes leads into one, or is `bad`. A first state is outside every cube.
pub fn holds(system: &System, cubes: &[Cube], bad: Gate, clock: &Clock) -> Result<bool, Stop> {
    let mut solver = Clauses::new(&system.circuit, &system.constraints, clock)?;
    let invariant = solver.switch();
    for cube in cubes {
        solver.add(invariant, &system.is_outside(cube), clock)?;
    }
    for step in cubes.iter().map(|cube| system.enters(cube)).chain([vec![bad]]) {
        if let Answer::Yes = solver.solve(&[invariant], &step, clock)? {
            return Ok(false);
        }
    }
    Ok(true)
}
