//! Has this an instance? Which, or why not?
//!
//! An answer is `Ok(Some(instance))`, `Ok(None)` for a proof that there is none, or `Err` with the reason why it is
//! unknown. Clauses, literals and solvers stay inside this module.

#[cfg(feature = "cadical")]
mod cadical;
mod clauses;
mod cnf;
mod cores;
mod engine;
mod incremental;
mod instances;
#[cfg(not(feature = "cadical"))]
mod minisat;
mod path;
mod problem;
mod sample;
mod solver;
mod space;
#[cfg(test)]
mod tests;

#[cfg(not(any(feature = "minisat", feature = "cadical")))]
compile_error!("Assay needs a solver: enable the feature `minisat` or `cadical`");

pub use clauses::{Answer, Clauses, Switch};
pub use cnf::Solution;
pub use cores::{Core, Cores, Given, Member};
pub use engine::{Base, Engine, Question};
pub use instances::Instances;
pub use path::Path;
pub use problem::Query;
pub use space::{Space, Symmetry};
