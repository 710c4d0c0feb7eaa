//! Tests that kill mutants.
