//! The one thing that every source of the search yields.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Features, Sort};
use crate::conjecture::{Form, Shape};
use crate::model::Model;
use crate::mutate::Operator;
use crate::syntax::NodeId;
use crate::trial::{Effect, Rewrite};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CandidateId(pub usize);

pub type Candidates = BTreeMap<CandidateId, Arc<Candidate>>;

/// An edit that may be the one that was meant.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub rewrite: Rewrite,
    pub origin: Origin,
    /// The nodes that it blames. Only a candidate of several edits has more than one.
    pub places: Vec<NodeId>,
    pub cause: Cause,
    pub subject: Subject,
    /// How many others its source offers in the same place, itself among them.
    pub rivals: usize,
    /// What the text shows of it. What the tests show is in `effect`.
    pub features: Features,
    pub effect: Effect,
    /// What its author may not have known. It quotes the model, so it is not yet printable.
    pub lesson: Option<String>,
    /// Something ordinary that can no longer happen with it, in words. Only finalists are asked.
    pub takes_away: Option<String>,
    pub is_finalist: bool,
}

#[derive(Clone, Debug)]
pub enum Origin {
    Operator(&'static Operator),
    /// New lines in a block, or a new formula in the place of an old one.
    Conjecture(Form),
    Shape(Arc<Shape>),
    /// The lines of the assertions that fail, as a fact.
    Copy,
    /// A condition in front of an assertion.
    Premise,
    /// A field's type or owner, or a signature's parent.
    Retyping,
    Hint {
        kind: &'static str,
        is_common: bool,
    },
    Several,
    /// No edit to offer: it stands for all those in its place that no source makes.
    Unlisted(Unlisted),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unlisted {
    /// A formula that holds more often than this one.
    Looser,
    Stricter,
    /// One more line in this body.
    Line,
    /// One more fact, anywhere.
    Fact,
    /// Some other declaration here, since a formula does not fit the types that this one gives.
    Declaration,
}

/// What was wrong, if a candidate is the one that was meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Slip,
    /// A line is left out of a predicate or of a state machine.
    MissingLine,
    /// A constraint is left out that could stand in any fact or declaration.
    MissingFact,
    Assertion,
    Scope,
}

/// What a candidate edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Model,
    /// The scope or the bit width of a command.
    Command,
    /// What a test says. Such a fix is shown, and never applied unasked.
    Assertion,
}

impl Subject {
    pub fn name(self) -> &'static str {
        match self {
            Subject::Model => "model",
            Subject::Command => "command",
            Subject::Assertion => "assertion",
        }
    }
}

impl Origin {
    /// As JSON and the manual have it.
    pub fn code(&self) -> &'static str {
        match self {
            Origin::Operator(operator) => operator.name,
            Origin::Conjecture(form) => form.code(),
            Origin::Shape(_) => Form::Shape.code(),
            Origin::Copy => "CPY",
            Origin::Premise => "PRM",
            Origin::Retyping => "TYP",
            Origin::Hint { .. } => "HNT",
            Origin::Several => "SEV",
            Origin::Unlisted(_) => "ANY",
        }
    }
}

impl Candidate {
    /// A slip in the model, which is yet to be judged.
    pub fn new(rewrite: Rewrite, origin: Origin, place: NodeId) -> Candidate {
        Candidate {
            rewrite,
            origin,
            places: vec![place],
            cause: Cause::Slip,
            subject: Subject::Model,
            rivals: 1,
            features: Features::new(Sort::Token, ""),
            effect: Effect::default(),
            lesson: None,
            takes_away: None,
            is_finalist: false,
        }
    }

    /// The edits of both, made together. It is yet to be judged.
    pub fn and(&self, other: &Candidate, model: &Model) -> Candidate {
        let lessons = Vec::from_iter([&self.lesson, &other.lesson].into_iter().flatten().cloned());
        Candidate {
            places: [&self.places[..], &other.places].concat(),
            cause: self.cause,
            subject: self.subject.max(other.subject),
            features: self.features.joined(&other.features),
            lesson: (!lessons.is_empty()).then(|| lessons.join("\n")),
            ..Candidate::new(self.rewrite.and(&other.rewrite, model), Origin::Several, self.place())
        }
    }

    pub fn place(&self) -> NodeId {
        self.places[0]
    }

    /// Whether it has text to offer.
    pub fn is_edit(&self) -> bool {
        !matches!(self.origin, Origin::Unlisted(_)) && !self.rewrite.is_empty()
    }

    /// Whether a hint has confirmed a cause for it that correct models do not share.
    pub fn is_named_cause(&self) -> bool {
        matches!(self.origin, Origin::Hint { is_common: false, .. })
    }

    /// Whether none of its changes is at, above or below one of the other's.
    pub fn is_apart_from(&self, other: &Candidate, model: &Model) -> bool {
        other.rewrite.changes().iter().all(|(node, _)| self.leaves_alone(*node, model))
    }

    pub fn leaves_alone(&self, node: NodeId, model: &Model) -> bool {
        let is_within = |inner: NodeId, outer: NodeId| model.ast.ancestors(inner).any(|above| above == outer);
        self.rewrite.changes().iter().all(|&(own, _)| !is_within(node, own) && !is_within(own, node))
    }
}
