//! What there is to notice about a surprise. Each feature is a word, and `order` has a weight for it.

use std::collections::BTreeSet;

use super::survey::Status;
use crate::conjecture::Shape;
use crate::model::{FieldId, Model, Op, Relation, SigId};
use crate::syntax::{Kind, Mult};

pub type Features = Vec<&'static str>;

/// Parts of the names of fields whose value tells atoms apart.
const KEYS: &[&str] =
    &["id", "email", "mail", "name", "username", "code", "key", "number", "serial", "title", "plate", "ssn"];
/// Parts of the names of predicates that are written to be run.
const SCENARIOS: &[&str] = &["show", "example", "world", "test", "scenario", "instance", "demo"];

/// For each shape; empty for one that is no surprise.
pub fn of_all(model: &Model, shapes: &[Shape], statuses: &[Status]) -> Vec<Features> {
    let enforced: Vec<&Shape> = shapes
        .iter()
        .zip(statuses)
        .filter(|(_, status)| **status == Status::Enforced)
        .map(|(shape, _)| shape)
        .collect();
    let mentions = mentions_by_facts(model);
    let of_one = |(shape, status): (&Shape, &Status)| {
        let Status::Surprise { leaves_room } = *status else { return Vec::new() };
        let mut noticed = Noticed(vec!["always"]);
        noticed.add("crowds-out", !leaves_room);
        let open = shapes
            .iter()
            .zip(statuses)
            .filter(|(other, status)| other.kind == shape.kind && matches!(status, Status::Surprise { .. }));
        noticed.of_siblings(shape, &enforced, open.count());
        noticed.of_mentions(shape, &mentions);
        shape.fields.first().into_iter().for_each(|&field| noticed.of_field(model, field));
        shape.sigs.first().into_iter().for_each(|&sig| noticed.of_sig(model, sig));
        noticed.of_paragraph(model, shape);
        noticed.0
    };
    shapes.iter().zip(statuses).map(of_one).collect()
}

/// For each line of a fact, the signatures and fields that it speaks of, directly or through calls.
fn mentions_by_facts(model: &Model) -> Vec<BTreeSet<Relation>> {
    let written = model.facts.iter().filter(|fact| fact.field.is_none() && !model.is_library(fact.node));
    let lines = written.flat_map(|fact| match model[fact.formula].op {
        Op::And => model[fact.formula].operands.to_vec(),
        _ => vec![fact.formula],
    });
    let of_line = |line| {
        let bodies = model.called_by([line]).into_iter().map(|func| model[func].body).chain([line]);
        bodies.flat_map(|body| model.subterms(body)).filter_map(|term| Relation::of(term.op)).collect()
    };
    lines.map(of_line).collect()
}

struct Noticed(Features);

impl Noticed {
    fn add(&mut self, feature: &'static str, holds: bool) {
        if holds {
            self.0.push(feature);
        }
    }

    /// What the author has written for other fields says where to look. `open` counts the surprises of this kind.
    fn of_siblings(&mut self, shape: &Shape, enforced: &[&Shape], open: usize) {
        let alike = enforced.iter().filter(|other| other.kind == shape.kind).count();
        self.add("written-elsewhere", alike > 0);
        self.add("written-mostly", alike > open);
        self.add("only-of-its-kind", open == 1);
        self.add("one-of-many", open > 4);
        let same_subject = |other: &&&Shape| other.subjects().eq(shape.subjects());
        self.add("other-shape-written", enforced.iter().filter(same_subject).count() > 0);
    }

    fn of_mentions(&mut self, shape: &Shape, mentions: &[BTreeSet<Relation>]) {
        let subjects: BTreeSet<Relation> = shape.subjects().collect();
        self.add("in-no-fact", mentions.iter().all(|line| line.is_disjoint(&subjects)));
        self.add("together-in-a-fact", subjects.len() > 1 && mentions.iter().any(|line| line.is_superset(&subjects)));
        self.add("several-fields", subjects.len() > 1);
    }

    fn of_field(&mut self, model: &Model, id: FieldId) {
        let field = &model[id];
        self.0.push(match model[field.bound].op {
            Op::Mult(Mult::One) => "one",
            Op::Mult(Mult::Lone) => "lone",
            Op::Mult(Mult::Some) => "some",
            Op::Mult(Mult::Set) => "set",
            _ => "arrow",
        });
        self.add("var", field.var);
        self.add("named-as-key", words(&field.name).iter().any(|word| KEYS.contains(&word.as_str())));
        self.add("of-one-sig", model[field.owner].mult == Some(Mult::One));
        self.add("of-ordered", model[field.owner].forced_exact);
        let Some(&[.., target]) = field.ty.tuples().next() else { return };
        let points_at_target = |other: &FieldId| {
            let mut columns = model[*other].ty.tuples().flat_map(|row| &row[1..]);
            columns.any(|&column| model.hierarchy().meet(column, target) != SigId::NONE)
        };
        let is_written = |field: &FieldId| !model.is_library(model[*field].node);
        let users = model.field_ids().filter(is_written).filter(points_at_target).count();
        let is_constant = |&sig: &SigId| model[sig].mult == Some(Mult::One);
        let is_enumeration =
            is_constant(&target) || model[target].is_covered() && model[target].children.iter().all(is_constant);
        let has_fields = model.fields.iter().any(|other| model.hierarchy().meet(other.owner, target) != SigId::NONE);
        let kinds_of_target = [
            (target.is_builtin(), "to-built-in"),
            (is_enumeration, "to-constants"),
            (model[target].forced_exact, "to-ordered"),
            (has_fields, "to-entity"),
            (!model[target].children.is_empty(), "to-kinds"),
        ];
        self.0.push(kinds_of_target.iter().find(|(holds, _)| *holds).map_or("to-value", |(_, kind)| kind));
        self.add("only-field-to-target", users == 1);
        self.add("to-own-sig", model.hierarchy().meet(field.owner, target) != SigId::NONE);
    }

    fn of_sig(&mut self, model: &Model, id: SigId) {
        let sig = &model[id];
        let is_target = model.fields.iter().any(|field| field.ty.tuples().any(|row| row[1..].contains(&id)));
        self.add("sig-is-target", is_target);
        self.add("sig-has-fields", model.fields.iter().any(|field| field.owner == id));
        self.add("sig-is-child", !sig.is_top_level());
        self.add("sig-has-children", !sig.children.is_empty());
    }

    /// Of a predicate that no fact calls.
    fn of_paragraph(&mut self, model: &Model, shape: &Shape) {
        let node = shape.place(model);
        let Kind::Func(decl) = &model.ast[node].kind else { return };
        let Some(func) = model.func_ids().find(|&func| model[func].node == node) else { return };
        self.add("named-as-scenario", words(&decl.name.text).iter().any(|word| SCENARIOS.contains(&word.as_str())));
        self.add("called-elsewhere", model.callers(func).next().is_some());
        self.add("no-parameter", model[func].parameters.is_empty());
        self.add("several-parameters", model[func].parameters.len() > 1);
        let is_called_by_fact =
            !model.called_by(super::arena::facts(model)).iter().all(|&other| model[other].result.is_some());
        self.add("facts-call-predicates", is_called_by_fact);
    }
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
