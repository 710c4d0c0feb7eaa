//! Runs the techniques on models with known faults.
