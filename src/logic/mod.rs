//! Scopes, bounds and the meaning of every operator, written once over any Boolean [`Algebra`].

mod algebra;
mod budget;
mod circuit;
mod eval;
mod forecast;
mod frame;
mod instance;
mod lanes;
mod layout;
mod matrix;
mod memory;
mod number;
mod renaming;
mod scopes;
mod symmetry;
mod universe;

pub use algebra::{Algebra, Bit, Bits};
pub use budget::{Budget, Cancel, Clock, Stop};
pub use circuit::{Circuit, Gate, Shape};
pub use eval::{
    Conjunct, Env, Eval, Grain, Interpreter, Latch, Monitor, Occurrence, Reliance, Role, Semantics, Value, Wanted,
    Witness, recursion,
};
pub use frame::{Frame, Known, Span, Valuation};
pub use instance::{AtomNames, Instance, State, Tuple, atom_name};
pub use lanes::{Lane, Lanes};
pub use layout::Layout;
pub use matrix::{Matrix, Relations};
pub use memory::{has_memory, out_of_memory};
pub use scopes::Scopes;
pub use universe::{Atom, Universe};
