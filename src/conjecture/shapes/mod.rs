//! Constraints that authors take for granted: no cycles, one owner, a value for each atom.

mod analogies;
mod edges;
mod maker;
mod one_field;
mod several_fields;
mod signatures;
mod steps;
mod unenforced;

use smol_str::SmolStr;

use crate::model::{FieldId, Model, Relation, SigId};
use crate::syntax::{Draft, Kind, NodeId, deeper};
pub use edges::is_moment;
use maker::Maker;

/// The fields that get shapes in a search, and in a review. Those of two fields grow with the square of this.
const SEARCHED_FIELDS: usize = 48;
pub const MOST_FIELDS: usize = 100;
/// The same of signatures.
pub const MOST_SIGS: usize = 100;

/// A constraint of a common kind, and what goes on where it is left out.
#[derive(Clone, Debug)]
pub struct Shape {
    pub kind: ShapeKind,
    /// The constraint. It has no free variable.
    pub formula: Draft,
    /// The first is the one that it is most about.
    pub fields: Vec<FieldId>,
    /// The signatures that it is about, if it is about no field.
    pub sigs: Vec<SigId>,
    /// The predicate, assertion or action that it is about, if any.
    pub paragraph: Option<NodeId>,
    /// For an analogy, the lines of the model that say the same of something else.
    pub precedents: usize,
    words: Words,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ShapeKind {
    NoSelfLoop,
    NoCycle,
    Ring,
    Symmetric,
    /// Everything is reached from a signature of one atom.
    Reachable,
    /// Such a root has no value, or is none.
    RootAtEnd,
    /// Each target has one source at most.
    Unshared,
    /// Each target has some source.
    NoOrphan,
    /// Both of those.
    OneOwner,
    SomeValue,
    /// Each atom has a value, but for a root.
    SomeValueButAtRoot,
    LoneValue,
    NotNegative,
    Positive,
    /// A number has some upper bound.
    Bounded,
    Inverse,
    /// One field's tuples are in the other, turned round.
    Mirrored,
    Disjoint,
    /// Fields of two signatures have no value in common.
    DisjointValues,
    /// One field's tuples are in the other.
    Within,
    /// A field agrees with a path of two others.
    PathsAgree,
    /// What one field leads to belongs where its owner does.
    SameOwner,
    /// Each atom is a value of one of the fields that lead to its signature.
    SomewhereUsed,
    /// Two fields together tell atoms apart.
    JointKey,
    /// One number of an atom is at most another.
    InOrder,
    /// A set has no more atoms than a number beside it says.
    WithinCapacity,
    SomeAtom,
    LoneAtom,
    /// The children or the subsets of a signature leave none of its atoms out.
    Covered,
    /// Two subset signatures have no atom in common.
    Apart,
    /// A line of a fact holds of a sibling of what it names.
    Analogy,
    /// A predicate that no fact calls holds of all atoms.
    Predicate,
    /// It holds of each atom, with some other.
    PredicateOfSome,
    /// It holds of the first atom of an ordering.
    PredicateOfFirst,
    /// An assertion that no command checks.
    Assertion,
    /// An action leaves alone what it does not mention.
    Frame,
    /// Some action that does something is always enabled.
    NotStuck,
    OnlyGrows,
}

impl ShapeKind {
    /// A name for what it forbids, as JSON and the manual have it.
    pub fn name(self) -> &'static str {
        match self {
            ShapeKind::NoSelfLoop => "self-loop",
            ShapeKind::NoCycle => "cycle",
            ShapeKind::Ring | ShapeKind::Reachable => "unreachable",
            ShapeKind::RootAtEnd => "past-root",
            ShapeKind::Symmetric => "one-way",
            ShapeKind::Unshared | ShapeKind::JointKey => "shared",
            ShapeKind::NoOrphan | ShapeKind::SomewhereUsed => "orphan",
            ShapeKind::OneOwner => "not-one-owner",
            ShapeKind::SomeValue | ShapeKind::SomeValueButAtRoot => "no-value",
            ShapeKind::LoneValue => "several-values",
            ShapeKind::NotNegative => "negative",
            ShapeKind::Positive => "not-positive",
            ShapeKind::Bounded | ShapeKind::InOrder | ShapeKind::WithinCapacity => "too-large",
            ShapeKind::Inverse | ShapeKind::Mirrored => "not-mirrored",
            ShapeKind::Disjoint | ShapeKind::DisjointValues | ShapeKind::Apart => "overlap",
            ShapeKind::Within | ShapeKind::Covered => "outside",
            ShapeKind::PathsAgree | ShapeKind::SameOwner => "paths-disagree",
            ShapeKind::SomeAtom => "no-atom",
            ShapeKind::LoneAtom => "several-atoms",
            ShapeKind::Analogy => "unlike-sibling",
            ShapeKind::Predicate | ShapeKind::PredicateOfSome | ShapeKind::PredicateOfFirst => "unenforced",
            ShapeKind::Assertion => "unchecked",
            ShapeKind::Frame => "unasked",
            ShapeKind::NotStuck => "stuck",
            ShapeKind::OnlyGrows => "undone",
        }
    }
}

/// What a constraint forbids. The parts quote the model, so they are not yet printable.
#[derive(Clone, Debug)]
struct Words {
    subject: String,
    verb: Verb,
    rest: String,
}

#[derive(Clone, Copy, Debug)]
enum Verb {
    Be,
    Have,
    Reach,
    Change,
    Remove,
    Get,
    Lead,
}

impl Verb {
    /// The infinitive and the participle.
    fn forms(self) -> [&'static str; 2] {
        match self {
            Verb::Be => ["be", "being"],
            Verb::Have => ["have", "having"],
            Verb::Reach => ["reach", "reaching"],
            Verb::Change => ["change", "changing"],
            Verb::Remove => ["remove", "removing"],
            Verb::Get => ["get", "getting"],
            Verb::Lead => ["lead", "leading"],
        }
    }
}

fn words(subject: impl Into<String>, verb: Verb, rest: impl Into<String>) -> Words {
    Words { subject: subject.into(), verb, rest: rest.into() }
}

impl Shape {
    /// One that is not yet about anything.
    fn new(kind: ShapeKind, formula: Draft, words: Words) -> Shape {
        Shape { kind, formula, fields: Vec::new(), sigs: Vec::new(), paragraph: None, precedents: 0, words }
    }

    fn about(mut self, relations: impl IntoIterator<Item = Relation>) -> Shape {
        for relation in relations {
            match relation {
                Relation::Field(field) if !self.fields.contains(&field) => self.fields.push(field),
                Relation::Sig(sig) if !self.sigs.contains(&sig) => self.sigs.push(sig),
                _ => {}
            }
        }
        self
    }

    fn of_paragraph(self, paragraph: NodeId) -> Shape {
        Shape { paragraph: Some(paragraph), ..self }
    }

    /// "a `Course` can be its own `prereq`".
    pub fn allowed(&self) -> String {
        let Words { subject, verb, rest } = &self.words;
        format!("{subject} can {} {rest}", verb.forms()[0])
    }

    /// "Nothing stops a `Course` from being its own `prereq`".
    pub fn unstopped(&self) -> String {
        let Words { subject, verb, rest } = &self.words;
        format!("Nothing stops {subject} from {} {rest}", verb.forms()[1])
    }

    /// The declaration that it is most about.
    pub fn place(&self, model: &Model) -> NodeId {
        let of_subject = || self.subjects().next().map(|relation| relation.node(model));
        self.paragraph.or_else(of_subject).unwrap_or(model.files[0].root)
    }

    /// The relations that it is about.
    pub fn subjects(&self) -> impl Iterator<Item = Relation> {
        self.fields.iter().copied().map(Relation::Field).chain(self.sigs.iter().copied().map(Relation::Sig))
    }
}

/// Every shape of a field, or of several, that the types allow. Some may follow from the model already.
pub fn shapes(model: &Model) -> Vec<Shape> {
    let fields = edges::written(model, SEARCHED_FIELDS);
    let mut maker = Maker::new(model);
    for edges in &fields {
        maker.of_field(edges);
    }
    maker.of_several_fields(&fields);
    maker.of_kinds_of_atoms();
    maker.shapes
}

/// The same, and those that are seldom what a failing test needs but that a review should ask about. The cheapest to
/// decide come first.
pub fn all_shapes(model: &Model) -> Vec<Shape> {
    let fields = edges::written(model, MOST_FIELDS);
    let mut maker = Maker::new(model);
    maker.of_unenforced_paragraphs();
    for edges in &fields {
        maker.of_field(edges);
        maker.of_upper_bounds(edges);
    }
    maker.of_numbers_of_atoms();
    maker.of_kinds_of_atoms();
    maker.of_several_fields(&fields);
    [steps::shapes(model), maker.shapes, analogies::shapes(model)].concat()
}

/// A draft that keeps no node, with one name in the place of another.
fn renamed(draft: &Draft, old: &str, new: &SmolStr) -> Draft {
    match draft {
        Draft::New(Kind::Name(name), _) if name == old => Draft::New(Kind::Name(new.clone()), Vec::new()),
        Draft::New(kind, parts) => {
            Draft::New(kind.clone(), deeper(|| parts.iter().map(|part| renamed(part, old, new)).collect()))
        }
        Draft::Keep(_) => draft.clone(),
    }
}
