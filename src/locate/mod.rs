//! From evidence to a ranking of suspicious nodes.

mod evidence;
mod formula;
mod ranking;
mod techniques;

pub use evidence::{Counts, Evidence, Finding, Trial};
pub use formula::Formula;
pub use ranking::{Method, Suspect, Technique, rank, why_empty};
