//! What there is to notice about a surprise. Each feature has a name and a number, and `order` has a weight for it.

use std::collections::BTreeSet;

use super::survey::Status;
use crate::conjecture::{Shape, ShapeKind};
use crate::model::{FieldId, Func, Model, Op, Relation, SigId, TermId};
use crate::syntax::{Mult, Unary};

pub type Features = Vec<(&'static str, f64)>;

/// Parts of the names of fields whose value tells atoms apart.
const KEYS: &[&str] =
    &["id", "email", "mail", "name", "username", "code", "key", "number", "serial", "title", "plate", "ssn"];
/// Parts of the names of numbers that bound others.
const LIMITS: &[&str] = &["max", "maximum", "most", "limit", "capacity", "size", "seats", "end", "total"];
/// Parts of the names of predicates that are written to be run.
const SCENARIOS: &[&str] = &["show", "example", "world", "test", "scenario", "instance", "demo"];

/// For each shape; empty for one that is no surprise, or is about steps.
pub fn of_all(model: &Model, shapes: &[Shape], statuses: &[Status]) -> Vec<Features> {
    let with_status = |wanted: fn(&Status) -> bool| {
        let chosen = shapes.iter().zip(statuses).filter(|(_, status)| wanted(status));
        chosen.map(|(shape, _)| (shape, Profile::of(model, shape))).collect()
    };
    let context = Context {
        model,
        enforced: with_status(|status| *status == Status::Enforced),
        open: with_status(|status| matches!(status, Status::Surprise { .. })),
        lines: lines_of_facts(model).map(|line| mentions(model, line)).collect(),
    };
    let of_one = |(shape, status): (&Shape, &Status)| match *status {
        Status::Surprise { leaves_room } if !shape.is_about_steps() => context.features(shape, leaves_room),
        _ => Vec::new(),
    };
    shapes.iter().zip(statuses).map(of_one).collect()
}

fn lines_of_facts(model: &Model) -> impl Iterator<Item = TermId> {
    let written = model.facts.iter().filter(|fact| fact.field.is_none() && !model.is_library(fact.node));
    written.flat_map(|fact| match model[fact.formula].op {
        Op::And => model[fact.formula].operands.to_vec(),
        _ => vec![fact.formula],
    })
}

/// The signatures and fields that a formula speaks of, directly or through calls.
fn mentions(model: &Model, formula: TermId) -> BTreeSet<Relation> {
    let bodies = model.called_by([formula]).into_iter().map(|func| model[func].body).chain([formula]);
    bodies.flat_map(|body| model.subterms(body)).filter_map(|term| Relation::of(term.op)).collect()
}

/// How the field that a shape is most about is declared.
#[derive(Clone, Copy, PartialEq)]
struct Profile {
    field: FieldId,
    target: SigId,
    multiplicity: &'static str,
    kind_of_target: &'static str,
}

impl Profile {
    fn of(model: &Model, shape: &Shape) -> Option<Profile> {
        let field = *shape.fields.first()?;
        let target = *model[field].ty.tuples().next()?.last()?;
        let multiplicity = match model[model[field].bound].op {
            Op::Mult(Mult::One) => "one",
            Op::Mult(Mult::Lone) => "lone",
            Op::Mult(Mult::Some) => "some",
            Op::Mult(Mult::Set) => "set",
            _ => "arrow",
        };
        Some(Profile { field, target, multiplicity, kind_of_target: kind_of_target(model, target) })
    }

    fn is_like(self, other: Profile) -> bool {
        self.multiplicity == other.multiplicity && self.kind_of_target == other.kind_of_target
    }
}

fn kind_of_target(model: &Model, target: SigId) -> &'static str {
    let sig = &model[target];
    let is_constant = |&sig: &SigId| model[sig].mult == Some(Mult::One);
    if target.is_builtin() {
        "to-built-in"
    } else if is_constant(&target) || sig.is_covered() && sig.children.iter().all(is_constant) {
        "to-constants"
    } else if sig.forced_exact {
        "to-ordered"
    } else if model.fields.iter().any(|field| model.hierarchy().meet(field.owner, target) != SigId::NONE) {
        "to-entity"
    } else if !sig.children.is_empty() {
        "to-kinds"
    } else {
        "to-value"
    }
}

struct Context<'a> {
    model: &'a Model,
    enforced: Vec<(&'a Shape, Option<Profile>)>,
    open: Vec<(&'a Shape, Option<Profile>)>,
    /// What each line of a fact speaks of.
    lines: Vec<BTreeSet<Relation>>,
}

#[derive(Default)]
struct Noticed(Features);

impl Noticed {
    fn flag(&mut self, feature: &'static str, holds: bool) {
        self.amount(feature, f64::from(holds));
    }

    /// The step from none to one tells more than that from ten to eleven.
    fn count(&mut self, feature: &'static str, count: usize) {
        self.amount(feature, (count as f64).ln_1p());
    }

    fn amount(&mut self, feature: &'static str, amount: f64) {
        if amount != 0.0 {
            self.0.push((feature, amount));
        }
    }
}

impl Context<'_> {
    fn features(&self, shape: &Shape, leaves_room: bool) -> Features {
        let mut noticed = Noticed::default();
        noticed.flag("always", true);
        noticed.flag("crowds-out", !leaves_room);
        noticed.count("precedents", shape.precedents.saturating_sub(1));
        self.of_siblings(shape, &mut noticed);
        self.of_mentions(shape, &mut noticed);
        if let Some(profile) = Profile::of(self.model, shape) {
            self.of_like_fields(shape, profile, &mut noticed);
            self.of_field(shape, profile, &mut noticed);
        }
        if let Some(&sig) = shape.sigs.first().filter(|_| shape.paragraph.is_none()) {
            self.of_sig(sig, &mut noticed);
        }
        if let Some(func) = self.model.funcs.iter().find(|func| Some(func.node) == shape.paragraph) {
            self.of_predicate(func, &mut noticed);
        }
        noticed.0
    }

    /// What the author has written for other relations says where to look.
    fn of_siblings(&self, shape: &Shape, noticed: &mut Noticed) {
        let is_alike = |(other, _): &&(&Shape, _)| other.kind == shape.kind;
        noticed.count("written", self.enforced.iter().filter(is_alike).count());
        noticed.count("open", self.open.iter().filter(is_alike).count() - 1);
        let has_subject = |(other, _): &(&Shape, _)| other.subjects().eq(shape.subjects());
        noticed.flag("other-shape-written", self.enforced.iter().any(has_subject));
    }

    fn of_like_fields(&self, shape: &Shape, profile: Profile, noticed: &mut Noticed) {
        let model = self.model;
        let of_kind = |shapes: &[(&Shape, Option<Profile>)]| -> Vec<Profile> {
            shapes.iter().filter(|(other, _)| other.kind == shape.kind).filter_map(|&(_, profile)| profile).collect()
        };
        let written = of_kind(&self.enforced);
        let open = of_kind(&self.open);
        let is_like = |other: &&Profile| other.is_like(profile);
        let has_owner = |other: &&Profile| model[other.field].owner == model[profile.field].owner;
        noticed.count("written-for-like", written.iter().filter(is_like).count());
        noticed.count("open-for-like", open.iter().filter(is_like).count() - 1);
        noticed.count("written-for-owner", written.iter().filter(has_owner).count());
        noticed.count("open-for-owner", open.iter().filter(has_owner).count() - 1);
        noticed.flag("written-for-target", written.iter().any(|other| other.target == profile.target));
        let is_namesake = |other: &Profile| model[other.field].name == model[profile.field].name;
        noticed.flag("written-for-namesake", written.iter().any(is_namesake));
    }

    fn lines_about(&self, relation: Relation) -> usize {
        self.lines.iter().filter(|line| line.contains(&relation)).count()
    }

    fn of_mentions(&self, shape: &Shape, noticed: &mut Noticed) {
        let model = self.model;
        let subjects: BTreeSet<Relation> = shape.subjects().collect();
        let Some(fewest) = subjects.iter().map(|&subject| self.lines_about(subject)).min() else { return };
        noticed.flag("in-no-fact", fewest == 0);
        noticed.count("mentions", fewest);
        // Where the facts speak of nearly every field, the one that they pass over stands out.
        if fewest == 0 {
            let spoken_of: BTreeSet<&Relation> = self.lines.iter().flatten().collect();
            let fields = spoken_of.iter().filter(|relation| matches!(relation, Relation::Field(_))).count();
            noticed.amount("passed-over", fields as f64 / model.fields.len().max(1) as f64);
        }
        if subjects.len() > 1 {
            noticed.flag("together-in-a-fact", self.lines.iter().any(|line| line.is_superset(&subjects)));
        }
    }

    fn of_field(&self, shape: &Shape, profile: Profile, noticed: &mut Noticed) {
        let model = self.model;
        let field = &model[profile.field];
        let meets = |sig: SigId| model.hierarchy().meet(sig, profile.target) != SigId::NONE;
        noticed.flag(profile.multiplicity, true);
        noticed.flag(profile.kind_of_target, true);
        noticed.flag("named-as-key", has_word(&field.name, KEYS));
        noticed.flag("named-as-limit", shape.fields.last().is_some_and(|&last| has_word(&model[last].name, LIMITS)));
        noticed
            .flag("named-as-target", words(&field.name).concat().contains(&model[profile.target].name.to_lowercase()));
        noticed.flag("of-one-sig", model[field.owner].mult == Some(Mult::One));
        noticed.flag("of-ordered", model[field.owner].forced_exact);
        noticed.flag("to-own-sig", meets(field.owner));
        noticed.flag(
            "composed",
            shape.fields.len() > 1 && matches!(shape.kind, ShapeKind::NoSelfLoop | ShapeKind::NoCycle),
        );
        let users = model.fields.iter().filter(|other| !model.is_library(other.node));
        let users = users.filter(|other| other.ty.tuples().any(|row| row[1..].iter().copied().any(meets)));
        noticed.count("other-fields-to-target", users.count().saturating_sub(1));
        if !profile.target.is_builtin() {
            noticed.flag("target-in-no-fact", self.lines_about(Relation::Sig(profile.target)) == 0);
        }
    }

    fn of_sig(&self, id: SigId, noticed: &mut Noticed) {
        let model = self.model;
        let sig = &model[id];
        let is_target = model.fields.iter().any(|field| field.ty.tuples().any(|row| row[1..].contains(&id)));
        noticed.flag("sig-is-target", is_target);
        noticed.flag("sig-has-fields", model.fields.iter().any(|field| field.owner == id));
        noticed.flag("sig-is-child", !sig.is_top_level());
        noticed.flag("sig-is-subset", sig.is_subset());
        noticed.flag("sig-has-children", !sig.children.is_empty());
    }

    /// Of a predicate that no fact calls.
    fn of_predicate(&self, func: &Func, noticed: &mut Noticed) {
        let model = self.model;
        let in_facts = model.called_by(super::arena::facts(model));
        let is_called = model.func_ids().any(|id| model[id].node == func.node && model.callers(id).next().is_some());
        noticed.flag("called-elsewhere", is_called);
        noticed.flag("named-as-scenario", has_word(&func.name, SCENARIOS));
        noticed.flag("no-parameter", func.parameters.is_empty());
        noticed.flag("several-parameters", func.parameters.len() > 1);
        noticed.count("predicates-in-facts", in_facts.iter().filter(|&&other| model[other].result.is_none()).count());
        let counts_atoms = model
            .subterms(func.body)
            .any(|term| term.op == Op::Unary(Unary::Cardinality) && matches!(model[term.operands[0]].op, Op::Sig(_)));
        noticed.flag("counts-atoms", counts_atoms);
    }
}

fn has_word(name: &str, wanted: &[&str]) -> bool {
    words(name).iter().any(|word| wanted.contains(&word.as_str()))
}

/// The words of `taxId` or `tax_id`, in small letters.
fn words(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut previous = ' ';
    for letter in name.chars() {
        if !letter.is_alphabetic() || letter.is_uppercase() && previous.is_lowercase() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphabetic()) {
            word.extend(letter.to_lowercase());
        }
        previous = letter;
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_split_into_words() {
        assert_eq!(words("taxID"), ["tax", "id"]);
        assert_eq!(words("user_email"), ["user", "email"]);
        assert_eq!(words("valid"), ["valid"]);
    }
}
