//! Assay runs the commands of an Alloy model as tests and points at the faulty expression.

mod logic;
mod model;
mod source;
mod syntax;
