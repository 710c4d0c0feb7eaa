//! Background work: a request goes in, and events come out as results are found.

mod background;
mod enumerator;
pub mod fixing;
mod gather;
mod jobs;
mod request;

pub use background::*;
pub use enumerator::Enumerator;
pub use gather::*;
pub use jobs::{Job, Jobs};
pub use request::*;
