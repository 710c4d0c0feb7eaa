//! Shares work among threads. It knows nothing of models, and no result depends on how many threads there are.

mod pair;
mod workers;

pub use pair::in_pairs;
pub use workers::{STACK_BYTES, Workers};
