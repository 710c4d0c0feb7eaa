//! Assay runs the commands of an Alloy model as tests and points at the faulty expression.

mod cli;
mod locate;
mod logic;
mod model;
mod mutate;
mod session;
mod solve;
mod source;
mod suite;
mod syntax;

#[doc(hidden)]
pub use cli::main;
