//! Constraints on the shape of a relation that authors take for granted: no cycles, one owner, a value for each atom.

use smol_str::SmolStr;

use super::points::{declare, top_names};
use crate::model::{FieldId, Model, Op, SigId};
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
}

#[derive(Clone, Copy, Debug)]
enum Verb {
    Be,
    Have,
    Share,
    Reach,
}

impl Shape {
    /// "a `Course` can be its own `prereq`".
    pub fn allowed(&self) -> String {
        let verb = match self.verb {
            Verb::Be => "be",
            Verb::Have => "have",
            Verb::Share => "share",
            Verb::Reach => "reach",
        };
        format!("{} can {verb} {}", self.subject, self.rest)
    }

    /// "Nothing stops a `Course` from being its own `prereq`".
    pub fn unstopped(&self) -> String {
        let verb = match self.verb {
            Verb::Be => "being",
            Verb::Have => "having",
            Verb::Share => "sharing",
            Verb::Reach => "reaching",
        };
        format!("Nothing stops {} from {verb} {}", self.subject, self.rest)
    }

    /// The declaration of the field that it is most about.
    pub fn place(&self, model: &Model) -> NodeId {
        model[self.fields[0]].node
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
    let is_written =
        |&field: &FieldId| !model[field].meta && !model[field].defined && !model.is_library(model[field].node);
    let fields = model.field_ids().filter(is_written).filter_map(|field| edges_of(model, field));
    let fields: Vec<Edges> = fields.take(MOST_FIELDS).collect();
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
        let article = match own.name.chars().next().map(|first| first.to_ascii_lowercase()) {
            _ if own.mult == Some(Mult::One) => "",
            Some('a' | 'e' | 'i' | 'o') => "an ",
            _ => "a ",
        };
        format!("{article}`{}`", own.name)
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
        self.shapes.push(Shape { kind, formula, fields: edges.fields.clone(), subject, verb, rest });
    }

    /// Of a relation whose steps can follow each other.
    fn of_paths(&mut self, edges: &Edges) {
        let Edges { draft, text, from, to, .. } = edges;
        if !self.meets(*from, *to) {
            return;
        }
        let closure = || unary(Unary::Closure, draft.clone());
        let subject = self.one_of(*from);
        let has_loop = |x: Draft| binary(IN, x.clone(), join(x, draft.clone()));
        let words = (subject.clone(), Verb::Be, format!("its own `{text}`"));
        self.add(ShapeKind::NoSelfLoop, edges, self.over(Quantifier::No, *from, has_loop), words);

        let has_cycle = |x: Draft| binary(IN, x.clone(), join(x, closure()));
        let words = (subject.clone(), Verb::Reach, format!("itself through `{text}`"));
        self.add(ShapeKind::NoCycle, edges, self.over(Quantifier::No, *from, has_cycle), words);

        let everything = name(self.model[*from].name.clone());
        let ring = self.over(Quantifier::All, *from, |x| binary(IN, everything, join(x, closure())));
        let words = (subject.clone(), Verb::Be, format!("out of another's reach through `{text}`"));
        self.add(ShapeKind::Ring, edges, ring, words);

        let symmetric = binary(EQUAL, draft.clone(), unary(Unary::Transpose, draft.clone()));
        let words = (subject, Verb::Have, format!("a `{text}` that does not have it as its own `{text}`"));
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
        if self.model[*from].mult != Some(Mult::One) {
            let words = (format!("two of `{source}`"), Verb::Share, format!("{} as `{text}`", self.one_of(*to)));
            self.add(ShapeKind::Unshared, edges, lone, words);
            let words = (self.one_of(*to), Verb::Be, format!("the `{text}` of no `{source}`, or of several"));
            self.add(ShapeKind::OneOwner, edges, one, words);
        }
        let words = (self.one_of(*to), Verb::Be, format!("the `{text}` of no `{source}`"));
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
            let rest = format!("a `{}` that does not have it as `{}`", a.text, b.text);
            self.add(
                ShapeKind::Mirrored,
                &both,
                binary(IN, a.draft.clone(), turned()),
                (subject.clone(), Verb::Have, rest),
            );
            if is_first {
                let rest = format!("a `{}` that disagrees with `{}` about it", a.text, b.text);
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
            let rest = format!("the same `{}` as `{}` and as `{}`", self.model[a.to].name, a.text, b.text);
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
        let rest = format!("a `{}` that is not its `{}`'s `{}`", direct.text, first.text, second.text);
        let edges = Edges { fields: all.map(|edges| edges.fields[0]).into(), ..direct.clone() };
        self.add(ShapeKind::PathsAgree, &edges, formula, (self.one_of(direct.from), Verb::Have, rest));
    }
}

/// The subject, the verb and the rest of what a shape forbids.
type Words = (String, Verb, String);
