//! Constraints on the shape of a relation that authors take for granted: no cycles, one owner, a value for each atom.

mod further;
mod steps;
mod unenforced;

use smol_str::SmolStr;

use super::points::{declare, top_names};
use crate::model::{FieldId, Model, Op, Relation, SigId};
use crate::syntax::build::{EQUAL, IN, binary, declaration, name, unary};
use crate::syntax::{Binary, Comparison, Draft, Kind, Mult, NodeId, Quantifier, Unary};

/// The fields that get shapes. Those of two fields grow with the square of this.
const MOST_FIELDS: usize = 48;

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
    /// The predicate or assertion that it is about, if any.
    paragraph: Option<NodeId>,
    /// What the constraint forbids: a subject, a verb and the rest. They quote the model, so they are not yet printable.
    subject: String,
    verb: Verb,
    rest: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ShapeKind {
    NoSelfLoop,
    NoCycle,
    Ring,
    Symmetric,
    /// Each target has one source at most.
    Unshared,
    /// Each target has some source.
    NoOrphan,
    /// Both of those.
    OneOwner,
    SomeValue,
    /// Each atom has a value, but for a signature of one atom, such as a root.
    SomeValueButAtRoot,
    /// Everything is reached from a signature of one atom.
    Reachable,
    NotNegative,
    Positive,
    Inverse,
    /// One field's tuples are in the other, turned round.
    Mirrored,
    Disjoint,
    /// A field agrees with a path of two others.
    PathsAgree,
    // Only `all_shapes` has the rest.
    LoneValue,
    /// One field's tuples are in the other.
    Within,
    /// What one field leads to belongs where its owner does.
    SameOwner,
    SomeAtom,
    LoneAtom,
    /// A predicate that no fact calls holds of all atoms.
    Predicate,
    /// It holds of each atom, with some other.
    PredicateOfSome,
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
            ShapeKind::Symmetric => "one-way",
            ShapeKind::Unshared => "shared",
            ShapeKind::NoOrphan => "orphan",
            ShapeKind::OneOwner => "not-one-owner",
            ShapeKind::SomeValue | ShapeKind::SomeValueButAtRoot => "no-value",
            ShapeKind::LoneValue => "several-values",
            ShapeKind::NotNegative => "negative",
            ShapeKind::Positive => "not-positive",
            ShapeKind::Inverse | ShapeKind::Mirrored => "not-mirrored",
            ShapeKind::Disjoint => "overlap",
            ShapeKind::Within => "outside",
            ShapeKind::PathsAgree | ShapeKind::SameOwner => "paths-disagree",
            ShapeKind::SomeAtom => "no-atom",
            ShapeKind::LoneAtom => "several-atoms",
            ShapeKind::Predicate | ShapeKind::PredicateOfSome => "unenforced",
            ShapeKind::Assertion => "unchecked",
            ShapeKind::Frame => "unasked",
            ShapeKind::NotStuck => "stuck",
            ShapeKind::OnlyGrows => "undone",
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Verb {
    Be,
    Have,
    Reach,
    Change,
}

impl Shape {
    /// "a `Course` can be its own `prereq`".
    pub fn allowed(&self) -> String {
        let verb = match self.verb {
            Verb::Be => "be",
            Verb::Have => "have",
            Verb::Reach => "reach",
            Verb::Change => "change",
        };
        format!("{} can {verb} {}", self.subject, self.rest)
    }

    /// "Nothing stops a `Course` from being its own `prereq`".
    pub fn unstopped(&self) -> String {
        let verb = match self.verb {
            Verb::Be => "being",
            Verb::Have => "having",
            Verb::Reach => "reaching",
            Verb::Change => "changing",
        };
        format!("Nothing stops {} from {verb} {}", self.subject, self.rest)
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

    /// Whether one of the two is about nothing that the other is not about.
    pub fn shares_subject_with(&self, other: &Shape) -> bool {
        let is_within = |a: &Shape, b: &Shape| a.subjects().all(|own| b.subjects().any(|other| other == own));
        self.paragraph == other.paragraph && (is_within(self, other) || is_within(other, self))
    }

    /// One that is about no field.
    fn about(kind: ShapeKind, formula: Draft, sigs: Vec<SigId>, paragraph: Option<NodeId>, words: Words) -> Shape {
        let (subject, verb, rest) = words;
        Shape { kind, formula, fields: Vec::new(), sigs, paragraph, subject, verb, rest }
    }
}

/// A binary relation, as it can be written at the top of the model.
#[derive(Clone)]
struct Edges {
    draft: Draft,
    /// As a message has it.
    text: String,
    from: SigId,
    to: SigId,
    fields: Vec<FieldId>,
    /// The variable and the signature of an `all` that must go around, if it is one atom's part of a ternary field.
    owner: Option<(SmolStr, SigId)>,
}

/// Every shape that the types allow, field by field. Some may follow from the model already.
pub fn shapes(model: &Model) -> Vec<Shape> {
    let fields = written_edges(model);
    let mut maker = Maker { model, shapes: Vec::new() };
    for (place, edges) in fields.iter().enumerate() {
        if edges.to == SigId::INT {
            maker.of_numbers(edges);
        } else if !edges.to.is_builtin() {
            maker.of_paths(edges);
            maker.of_owners(edges);
        }
        maker.of_values(edges);
        for (other_place, other) in fields.iter().enumerate().filter(|(_, other)| other.fields != edges.fields) {
            maker.of_pair(edges, other, place < other_place);
            for third in &fields {
                maker.of_triangle(edges, other, third);
            }
        }
    }
    maker.shapes
}

/// The same, and those that are seldom what a failing test needs but that a review should ask about.
pub fn all_shapes(model: &Model) -> Vec<Shape> {
    [steps::shapes(model), unenforced::shapes(model), further::shapes(model), shapes(model)].concat()
}

fn written_edges(model: &Model) -> Vec<Edges> {
    let is_written =
        |&field: &FieldId| !model[field].meta && !model[field].defined && !model.is_library(model[field].node);
    let fields = model.field_ids().filter(is_written).filter_map(|field| edges_of(model, field));
    fields.take(MOST_FIELDS).collect()
}

fn edges_of(model: &Model, field: FieldId) -> Option<Edges> {
    let own = &model[field];
    let row = own.ty.tuples().next()?;
    let column = |index: usize| {
        let sigs = own.ty.tuples().map(|row| row[index]);
        sigs.reduce(|a, b| if a == b { a } else { model.hierarchy().top(a) })
    };
    let from = if row.len() == 2 { own.owner } else { column(row.len() - 2)? };
    let to = column(row.len() - 1)?;
    let is_overloaded = model.fields.iter().filter(|other| other.name == own.name).count() > 1;
    let mut whole = name(own.name.clone());
    if is_overloaded {
        whole = binary(Binary::DomainRestriction, name(model[own.owner].name.clone()), whole);
    }
    let (draft, owner) = match row.len() {
        2 => (whole, None),
        3 => {
            let variable = top_names(model, &[from, to, own.owner]).remove(2);
            (binary(Binary::Join, name(variable.clone()), name(own.name.clone())), Some((variable, own.owner)))
        }
        _ => return None,
    };
    (!from.is_builtin()).then(|| Edges { draft, text: own.name.to_string(), from, to, fields: vec![field], owner })
}

struct Maker<'a> {
    model: &'a Model,
    shapes: Vec<Shape>,
}

fn article(word: &str) -> &'static str {
    if word.starts_with(|first: char| "aeio".contains(first.to_ascii_lowercase())) { "an " } else { "a " }
}

fn join(left: Draft, right: Draft) -> Draft {
    binary(Binary::Join, left, right)
}

impl Maker<'_> {
    fn meets(&self, a: SigId, b: SigId) -> bool {
        self.model.hierarchy().meet(a, b) != SigId::NONE
    }

    /// "a `Course`", "an `Account`", or just the name of a signature of one atom.
    fn one_of(&self, sig: SigId) -> String {
        let own = &self.model[sig];
        let article = if own.mult == Some(Mult::One) { "" } else { article(&own.name) };
        format!("{article}`{}`", own.name)
    }

    /// "two `Account`s", or "two `Address` atoms" where an `s` would not do.
    fn two_of(&self, sig: SigId) -> String {
        let name = &self.model[sig].name;
        let takes_s = name.ends_with(|last: char| last.is_ascii_lowercase() && !"shxyz".contains(last));
        format!("two `{name}`{}", if takes_s { "s" } else { " atoms" })
    }

    /// Whether the name of a relation reads as that of one value, as `parent` does and `children` does not.
    fn names_one_value(&self, edges: &Edges) -> bool {
        edges.fields.len() == 1 && self.model.view().is_lone(edges.fields[0])
    }

    /// "a `dept`", or "a `Student` in `enrolled`".
    fn value_of(&self, edges: &Edges) -> String {
        match self.names_one_value(edges) {
            true => format!("{}`{}`", article(&edges.text), edges.text),
            false => format!("{} in `{}`", self.one_of(edges.to), edges.text),
        }
    }

    /// "the same `email`", or "the same `Student` in `enrolled`".
    fn same_value(&self, edges: &Edges) -> String {
        match self.names_one_value(edges) {
            true => format!("the same `{}`", edges.text),
            false => format!("the same `{}` in `{}`", self.model[edges.to].name, edges.text),
        }
    }

    /// A formula for each atom of a signature. `body` gets the variable.
    fn over(&self, quantifier: Quantifier, sig: SigId, body: impl FnOnce(Draft) -> Draft) -> Draft {
        let names = top_names(self.model, &[sig]);
        Draft::New(Kind::Quantified(quantifier), vec![declare(self.model, &names, sig), body(name(names[0].clone()))])
    }

    /// The signatures of one atom that extend a signature, such as the root of a tree.
    fn roots(&self, sig: SigId) -> Vec<SigId> {
        let model = self.model;
        let is_root =
            |&root: &SigId| root != sig && model[root].mult == Some(Mult::One) && model.hierarchy().extends(root, sig);
        Some(Vec::from_iter(model.sig_ids().filter(is_root))).filter(|roots| roots.len() == 1).unwrap_or_default()
    }

    fn add(&mut self, kind: ShapeKind, edges: &Edges, mut formula: Draft, (subject, verb, mut rest): Words) {
        if let Some((variable, sig)) = &edges.owner {
            let each = declare(self.model, std::slice::from_ref(variable), *sig);
            formula = Draft::New(Kind::Quantified(Quantifier::All), vec![each, formula]);
            rest += &format!(" in {}", self.one_of(*sig));
        }
        if edges.fields.iter().any(|&field| self.model[field].var) {
            formula = unary(Unary::Always, formula);
        }
        self.shapes.push(Shape {
            kind,
            formula,
            fields: edges.fields.clone(),
            sigs: Vec::new(),
            paragraph: None,
            subject,
            verb,
            rest,
        });
    }

    /// Of a relation whose steps can follow each other.
    fn of_paths(&mut self, edges: &Edges) {
        let Edges { draft, text, from, to, .. } = edges;
        if !self.meets(*from, *to) {
            return;
        }
        let closure = || unary(Unary::Closure, draft.clone());
        let subject = self.one_of(*from);
        let is_plural = text.ends_with('s') || text.contains(['.', '+']) || text == "children";
        let has_loop = |x: Draft| binary(IN, x.clone(), join(x, draft.clone()));
        let words = (subject.clone(), Verb::Be, format!("{}its own `{text}`", if is_plural { "in " } else { "" }));
        self.add(ShapeKind::NoSelfLoop, edges, self.over(Quantifier::No, *from, has_loop), words);

        let has_cycle = |x: Draft| binary(IN, x.clone(), join(x, closure()));
        let words = (subject.clone(), Verb::Reach, format!("itself through `{text}`"));
        self.add(ShapeKind::NoCycle, edges, self.over(Quantifier::No, *from, has_cycle), words);

        let everything = name(self.model[*from].name.clone());
        let ring = self.over(Quantifier::All, *from, |x| binary(IN, everything, join(x, closure())));
        let words = (subject.clone(), Verb::Be, format!("out of another's reach through `{text}`"));
        self.add(ShapeKind::Ring, edges, ring, words);

        let symmetric = binary(EQUAL, draft.clone(), unary(Unary::Transpose, draft.clone()));
        let words = (subject, Verb::Have, format!("{} whose own `{text}` leaves it out", self.value_of(edges)));
        self.add(ShapeKind::Symmetric, edges, symmetric, words);

        let top = if self.model.hierarchy().extends(*from, *to) { *to } else { *from };
        for root in self.roots(top) {
            if !self.meets(root, *from) {
                continue;
            }
            let root = &self.model[root].name;
            let reached = join(name(root.clone()), unary(Unary::ReflexiveClosure, draft.clone()));
            let formula = binary(IN, name(self.model[top].name.clone()), reached);
            let words = (self.one_of(top), Verb::Be, format!("out of the reach of `{root}` through `{text}`"));
            self.add(ShapeKind::Reachable, edges, formula, words);
        }
    }

    /// How many sources a target has.
    fn of_owners(&mut self, edges: &Edges) {
        let Edges { draft, text, from, to, .. } = edges;
        let count = |op| self.over(Quantifier::All, *to, |y| unary(op, join(draft.clone(), y)));
        let [lone, some, one] = [Unary::Lone, Unary::Some, Unary::One].map(count);
        let source = &self.model[*from].name;
        let place = if self.names_one_value(edges) { "the" } else { "in the" };
        if self.model[*from].mult != Some(Mult::One) {
            let words = (self.two_of(*from), Verb::Have, self.same_value(edges));
            self.add(ShapeKind::Unshared, edges, lone, words);
            let words = (self.one_of(*to), Verb::Be, format!("{place} `{text}` of no `{source}`, or of several"));
            self.add(ShapeKind::OneOwner, edges, one, words);
        }
        let rest = match self.model[*from].mult {
            Some(Mult::One) => format!("outside `{source}.{text}`"),
            _ => format!("{place} `{text}` of no `{source}`"),
        };
        let words = (self.one_of(*to), Verb::Be, rest);
        self.add(ShapeKind::NoOrphan, edges, some, words);
    }

    /// Whether an atom may go without a value.
    fn of_values(&mut self, edges: &Edges) {
        let model = self.model;
        let Edges { draft, text, from, .. } = edges;
        let declared = model[model[edges.fields[0]].bound].op;
        if matches!(declared, Op::Mult(Mult::One | Mult::Some)) {
            return;
        }
        let count = if declared == Op::Mult(Mult::Lone) { Unary::One } else { Unary::Some };
        let has_value = |x: Draft| unary(count, join(x, draft.clone()));
        let words = (self.one_of(*from), Verb::Have, format!("no `{text}`"));
        self.add(ShapeKind::SomeValue, edges, self.over(Quantifier::All, *from, has_value), words);
        for root in self.roots(*from) {
            let root = &model[root].name;
            let names = top_names(model, &[*from]);
            let others = binary(Binary::Difference, name(model[*from].name.clone()), name(root.clone()));
            let each = declaration(&names, others, model.ast[model.files[0].root].span);
            let formula = Draft::New(Kind::Quantified(Quantifier::All), vec![each, has_value(name(names[0].clone()))]);
            let words = (format!("{} other than `{root}`", self.one_of(*from)), Verb::Have, format!("no `{text}`"));
            self.add(ShapeKind::SomeValueButAtRoot, edges, formula, words);
        }
    }

    fn of_numbers(&mut self, edges: &Edges) {
        let bounds = [
            (ShapeKind::NotNegative, Comparison::AtLeast, format!("a negative `{}`", edges.text)),
            (ShapeKind::Positive, Comparison::Greater, format!("a `{}` of 0 or less", edges.text)),
        ];
        for (kind, comparison, rest) in bounds {
            let zero = Draft::New(Kind::Number(0), Vec::new());
            let is_above = |x: Draft| binary(Binary::Compare(comparison, false), join(x, edges.draft.clone()), zero);
            let formula = self.over(Quantifier::All, edges.from, is_above);
            self.add(kind, edges, formula, (self.one_of(edges.from), Verb::Have, rest));
        }
    }

    /// What is the same either way round is made only if `is_first`.
    fn of_pair(&mut self, a: &Edges, b: &Edges, is_first: bool) {
        if a.owner != b.owner || a.to.is_builtin() || b.to.is_builtin() {
            return;
        }
        let both = Edges { fields: vec![a.fields[0], b.fields[0]], ..a.clone() };
        let subject = self.one_of(a.from);
        let loops = |edges: &Edges| self.meets(edges.from, edges.to);
        let both_loop = loops(a) && loops(b);
        let neither_loops = !loops(a) && !loops(b);
        if self.meets(a.to, b.from) && self.meets(b.to, a.from) {
            let turned = || unary(Unary::Transpose, b.draft.clone());
            let rest = format!("{} whose `{}` leaves it out", self.value_of(a), b.text);
            self.add(
                ShapeKind::Mirrored,
                &both,
                binary(IN, a.draft.clone(), turned()),
                (subject.clone(), Verb::Have, rest),
            );
            if is_first {
                let rest = format!("{} that disagrees with `{}` about it", self.value_of(a), b.text);
                let formula = binary(EQUAL, a.draft.clone(), turned());
                self.add(ShapeKind::Inverse, &both, formula, (subject.clone(), Verb::Have, rest));
            }
            if neither_loops && a.owner.is_none() {
                let draft = join(a.draft.clone(), b.draft.clone());
                self.of_paths(&Edges { draft, text: format!("{}.{}", a.text, b.text), to: b.to, ..both.clone() });
            }
        }
        if is_first && self.meets(a.from, b.from) && self.meets(a.to, b.to) {
            let apart = unary(Unary::No, binary(Binary::Intersection, a.draft.clone(), b.draft.clone()));
            let rest = format!("the same `{}` in both `{}` and `{}`", self.model[a.to].name, a.text, b.text);
            self.add(ShapeKind::Disjoint, &both, apart, (subject, Verb::Have, rest));
        }
        if is_first && both_loop && a.from == b.from && a.owner.is_none() {
            let draft = binary(Binary::Union, a.draft.clone(), b.draft.clone());
            self.of_paths(&Edges { draft, text: format!("{} + {}", a.text, b.text), to: a.from, ..both });
        }
    }

    /// `x.direct in x.first.second`.
    fn of_triangle(&mut self, direct: &Edges, first: &Edges, second: &Edges) {
        let all = [direct, first, second];
        let is_triangle =
            direct.from == first.from && self.meets(first.to, second.from) && self.meets(second.to, direct.to);
        let is_plain =
            |edges: &&Edges| edges.owner.is_none() && !edges.to.is_builtin() && !self.meets(edges.from, edges.to);
        if !is_triangle || !all.iter().all(is_plain) {
            return;
        }
        let agrees = |x: Draft| {
            let path = join(join(x.clone(), first.draft.clone()), second.draft.clone());
            binary(IN, join(x, direct.draft.clone()), path)
        };
        let formula = self.over(Quantifier::All, direct.from, agrees);
        let rest = format!("{} that is not in its `{}.{}`", self.value_of(direct), first.text, second.text);
        let edges = Edges { fields: all.map(|edges| edges.fields[0]).into(), ..direct.clone() };
        self.add(ShapeKind::PathsAgree, &edges, formula, (self.one_of(direct.from), Verb::Have, rest));
    }
}

/// The subject, the verb and the rest of what a shape forbids.
type Words = (String, Verb, String);
