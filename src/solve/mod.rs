//! Gates to clauses to a SAT solver: verdicts, instances and minimal cores.

mod cnf;
mod cores;
mod engine;
mod incremental;
mod instances;
mod minisat;
mod problem;
mod solver;

pub use cnf::{Cnf, Solution};
pub use cores::{Core, Cores, Given, Member};
pub use engine::{Base, Engine, Question};
pub use instances::Instances;
pub use problem::{Problem, Query};
pub use solver::{Literal, Usage};
