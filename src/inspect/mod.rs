//! What happens in this instance, and why is a formula false there?

mod changes;
mod cores;
mod derived;
mod evaluator;
mod export;
mod grounds;
mod named;
mod nearest;
mod obstacle;
mod picture;
mod projection;
mod reasons;
mod story;
#[cfg(test)]
mod tests;
mod timeline;
mod typed;
mod values;
mod variants;
mod walk;

pub use changes::changes;
pub use cores::{Off, Remainder, another_core, shared_members, solve_without};
pub use derived::{Derivation, Derived, functions, witnesses};
pub use evaluator::{Evaluator, Scope, with_evaluator};
pub use export::{dot, xml};
pub use grounds::grounds;
pub use named::{NamedInstance, Origin};
pub use nearest::{Guards, Miss, nearest};
pub use obstacle::places;
pub use picture::{Row, Tone, graphs, summary, tables};
pub use projection::{Projection, in_order};
pub use reasons::{Reason, reason_for, reasons};
pub use story::{Explanation, Passage, Story, explain, outline};
pub use timeline::{Step, timeline, untaken};
pub use typed::Typed;
pub use values::{Reading, evaluate, node_values};
pub use variants::{Aim, variant};
pub use walk::{Flow, Walk};
