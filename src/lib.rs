//! Assay runs the commands of an Alloy model as tests and points at the faulty expression.

mod cli;
mod generate;
mod locate;
mod logic;
mod metrics;
mod model;
mod mutate;
mod session;
mod solve;
mod source;
mod suite;
mod syntax;
mod tui;

#[doc(hidden)]
pub use cli::main;
