//! Which short formula tells these instances from those? This is the one place where formulas are made up.
//!
//! Given the names in scope, it yields well-typed formulas, the likeliest first:
//!
//! 1. [`lines`] has those that a block may lack, in the forms that the model's own actions have, and [`shapes`] has
//!    the constraints that authors take for granted of a relation.
//! 2. [`Filler`] has all others by size, in any scope, and drops those that agree on all known instances.
//! 3. [`Separator`] puts those under quantifiers and temporal operators, until one holds on some instances and fails on
//!    others. Its caller supplies an instance against each wrong guess (CEGIS).
//! 4. [`invariants`] has clauses about one state of a machine, for a caller that knows which states can be reached.
//!
//! Formulas are evaluated on lanes by `logic`. Nothing here knows of tests.

mod atoms;
mod clauses;
mod expressions;
mod filler;
pub mod frames;
pub mod invariants;
mod lines;
mod points;
mod separator;
mod shapes;
mod states;
mod temporal;
#[cfg(test)]
mod tests;
mod time;

pub use filler::Filler;
pub use lines::{guards, lines};
pub use separator::{Examples, Ruling, Separator};
pub use shapes::{MOST_FIELDS, MOST_SIGS, Shape, ShapeKind, all_shapes, is_moment, shapes};

use crate::logic::{Budget, Semantics};
use crate::model::Model;
use crate::syntax::Draft;

/// What formulas are made for, and evaluated with.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub model: &'a Model,
    pub semantics: Semantics,
    pub budget: &'a Budget,
}

/// Lines that may have been left out of a block. Most conjectures have one.
pub struct Conjecture {
    pub lines: Vec<Draft>,
    pub form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Frame,
    Start,
    Guard,
    Effect,
    /// Like another line of the model.
    Borrowed,
    Shape,
    /// From the enumeration by size.
    Enumerated,
}

impl Form {
    /// As JSON and the manual have it.
    pub fn code(self) -> &'static str {
        match self {
            Form::Frame => "FRM",
            Form::Start => "INI",
            Form::Guard => "PRE",
            Form::Effect => "EFF",
            Form::Borrowed => "LIN",
            Form::Shape => "FCT",
            Form::Enumerated => "NEW",
        }
    }

    /// What adding it does, to follow "this change".
    pub fn summary(self) -> &'static str {
        match self {
            Form::Frame => "adds a frame condition",
            Form::Start => "adds to the initial condition",
            Form::Guard => "adds a guard",
            Form::Effect => "adds an effect",
            Form::Borrowed => "adds a line like another",
            Form::Shape => "adds a fact about a relation's shape",
            Form::Enumerated => "writes a new formula",
        }
    }
}
