//! How well all this works: measures of a ranking, evaluation on known faults, and fuzzing.

pub mod choices;
pub mod evaluation;
#[cfg(test)]
mod fuzz;
pub mod metrics;
pub mod slips;
