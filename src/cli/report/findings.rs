//! What hints, defects and hollow passes have in common: a kind, a place, a message, and the lines that cause it.

use std::fmt;

use serde::Serialize;

use super::{Place, quote};
use crate::health::Defect;
use crate::hints::Hint;
use crate::hollow::Hollow;
use crate::model::Model;
use crate::source::{Span, printable};
use crate::syntax::NodeId;

/// It is written to JSON as it is.
#[derive(Serialize)]
pub struct Finding<'a> {
    /// What the text calls it.
    #[serde(skip)]
    heading: String,
    kind: &'static str,
    #[serde(flatten)]
    place: Place<'a>,
    message: String,
    /// Those that a hint explains.
    #[serde(skip_serializing_if = "Option::is_none")]
    tests: Option<Vec<usize>>,
    core: Vec<Cause<'a>>,
}

#[derive(Serialize)]
struct Cause<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    #[serde(skip)]
    text: String,
}

impl<'a> Finding<'a> {
    fn new(model: &'a Model, kind: &'static str, span: Span, message: &str, core: &[NodeId]) -> Finding<'a> {
        let spans = core.iter().map(|&node| model.ast[node].span);
        let core = spans.map(|span| Cause { place: Place::of(model, span), text: quote(model, span) }).collect();
        let place = Place::of(model, span);
        Finding { heading: kind.to_owned(), kind, place, message: message.to_owned(), tests: None, core }
    }

    pub fn of_defect(model: &'a Model, defect: &Defect) -> Finding<'a> {
        Finding::new(model, defect.kind, defect.span, &defect.message, &defect.core)
    }

    pub fn of_hint(model: &'a Model, hint: &Hint) -> Finding<'a> {
        let finding = Finding::new(model, hint.kind, hint.span, &hint.message, &hint.core);
        Finding { heading: format!("hint ({})", hint.kind), tests: Some(hint.tests.clone()), ..finding }
    }

    pub fn of_hollow(model: &'a Model, hollow: &Hollow) -> Finding<'a> {
        let finding = Finding::new(model, hollow.reason.name(), hollow.span, &hollow.message, &hollow.core);
        Finding { heading: format!("hollow ({})", finding.kind), ..finding }
    }
}

/// A line for it, and one for each member of its core.
impl fmt::Display for Finding<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}: {}", self.place, self.heading, printable(&self.message))?;
        self.core.iter().try_for_each(|cause| write!(f, "\n    {}: in the core: {}", cause.place, cause.text))
    }
}
