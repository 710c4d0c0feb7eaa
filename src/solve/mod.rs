//! Gates to clauses to a SAT solver: verdicts, instances and minimal cores.

#[cfg(feature = "cadical")]
mod cadical;
mod cnf;
mod cores;
mod engine;
mod incremental;
mod instances;
#[cfg(not(feature = "cadical"))]
mod minisat;
mod problem;
mod solver;

#[cfg(not(any(feature = "minisat", feature = "cadical")))]
compile_error!("Assay needs a solver: enable the feature `minisat` or `cadical`");

pub use cnf::Solution;
pub use cores::{Core, Cores, Given, Member};
pub use engine::{Base, Engine, Question};
pub use instances::Instances;
pub use problem::Problem;
pub use solver::{Literal, Usage};
