//! From evidence to a ranking of suspicious nodes.

mod diff;
mod evidence;
pub mod fx;
mod ranking;
mod techniques;
pub mod why;

pub use crate::suite::{Counts, Formula};
pub use crate::trial::MutantRun;
pub use evidence::{Evidence, Finding, Task};
pub use ranking::{Method, Suspect, Technique, likeliest_first, rank, why_empty};
