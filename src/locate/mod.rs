//! From evidence to a ranking of suspicious nodes.

mod evidence;
pub mod fix;
mod formula;
pub mod fx;
mod hints;
mod probe;
mod ranking;
mod techniques;

pub use evidence::{Counts, Evidence, Finding, Trial};
pub use formula::Formula;
pub use hints::{Hint, hints};
pub use ranking::{Method, Suspect, Technique, likeliest_first, rank, why_empty};
