//! How two or three fields go together.

use std::collections::BTreeSet;

use super::edges::{Edges, Slice, join};
use super::maker::{Maker, as_number, in_none_of};
use super::{ShapeKind, Verb, words};
use crate::model::SigId;
use crate::syntax::build::{EQUAL, IN, binary, list, name, unary};
use crate::syntax::{Binary, Comparison, Draft, List, Quantifier, Unary};

/// A signature that more fields lead to is a stock of plain values, such as dates, and those fields are not compared.
const MOST_USERS: usize = 5;
/// The fields that one sentence lists.
const MOST_LISTED: usize = 3;
/// The fields of one signature that are paired as a key, and the numbers that are compared.
const MOST_PAIRED: usize = 4;

const AT_MOST: Binary = Binary::Compare(Comparison::AtMost, false);

impl Maker<'_> {
    pub fn of_several_fields(&mut self, fields: &[Edges]) {
        let fields: Vec<&Edges> = fields.iter().filter(|edges| !matches!(edges.slice, Slice::Ever(_))).collect();
        let links: Vec<&Edges> = fields.iter().copied().filter(|edges| !edges.to.is_builtin()).collect();
        let plain: Vec<&Edges> = links.iter().copied().filter(|edges| edges.is_whole()).collect();
        for (place, &a) in links.iter().enumerate() {
            for &b in links[place + 1..].iter().filter(|b| b.slice == a.slice && b.fields != a.fields) {
                self.of_opposites(a, b);
                self.of_parallels(a, b);
            }
        }
        for &first in &plain {
            let onward: Vec<&Edges> =
                plain.iter().copied().filter(|second| self.meets(first.to, second.from)).collect();
            for &direct in plain.iter().filter(|direct| direct.from == first.from && direct.fields != first.fields) {
                for &second in &onward {
                    self.of_triangle(direct, first, second);
                }
            }
        }
        for target in distinct(plain.iter().map(|edges| edges.to)) {
            self.of_users(target, &Vec::from_iter(plain.iter().copied().filter(|edges| edges.to == target)));
        }
        for owner in distinct(fields.iter().map(|edges| edges.from)) {
            let own = Vec::from_iter(fields.iter().copied().filter(|edges| edges.from == owner && edges.is_whole()));
            self.of_joint_keys(&own);
            self.of_numbers(&own);
        }
    }

    /// Of two relations that lead in opposite directions.
    fn of_opposites(&mut self, a: &Edges, b: &Edges) {
        if !self.meets(a.to, b.from) || !self.meets(b.to, a.from) {
            return;
        }
        let turned = |edges: &Edges| unary(Unary::Transpose, edges.draft.clone());
        for (there, back) in [(a, b), (b, a)] {
            let both = there.with(&[back]);
            let verb = if self.has_one_value(back) { "is not" } else { "does not include" };
            let rest =
                format!("{} whose `{}` {verb} that `{}`", self.value_of(there), back.text, self.model[there.from].name);
            let formula = binary(IN, there.draft.clone(), turned(back));
            self.add(ShapeKind::Mirrored, &both, formula, words(self.one_of(there.from), Verb::Have, rest));
            if !self.loops(a) && !self.loops(b) && a.is_whole() {
                let draft = join(there.draft.clone(), back.draft.clone());
                self.of_paths(&Edges { draft, text: format!("{}.{}", there.text, back.text), to: back.to, ..both });
            }
        }
        let subject = format!("`{}` and `{}`", a.text, b.text);
        let formula = binary(EQUAL, a.draft.clone(), turned(b));
        self.add(
            ShapeKind::Inverse,
            &a.with(&[b]),
            formula,
            words(subject, Verb::Be, "other than each other's inverse"),
        );
    }

    /// Of two relations between the same signatures.
    fn of_parallels(&mut self, a: &Edges, b: &Edges) {
        if a.from == b.from && self.loops(a) && self.loops(b) && a.is_whole() {
            let draft = binary(Binary::Union, a.draft.clone(), b.draft.clone());
            self.of_paths(&Edges { draft, text: format!("{} + {}", a.text, b.text), to: a.from, ..a.with(&[b]) });
        }
        if !self.meets(a.from, b.from) || !self.meets(a.to, b.to) {
            return;
        }
        let apart = unary(Unary::No, binary(Binary::Intersection, a.draft.clone(), b.draft.clone()));
        let place = if self.has_one_value(a) && self.has_one_value(b) { "as" } else { "in" };
        let rest = format!("the same `{}` {place} both `{}` and `{}`", self.model[a.to].name, a.text, b.text);
        self.add(ShapeKind::Disjoint, &a.with(&[b]), apart, words(self.one_of(a.from), Verb::Have, rest));
        for (part, whole) in [(a, b), (b, a)] {
            if part.from == whole.from && !self.has_one_value(whole) {
                let rest = format!("{} that is not in its `{}`", self.value_of(part), whole.text);
                let formula = binary(IN, part.draft.clone(), whole.draft.clone());
                self.add(
                    ShapeKind::Within,
                    &part.with(&[whole]),
                    formula,
                    words(self.one_of(part.from), Verb::Have, rest),
                );
            }
        }
    }

    /// `x.direct` and `x.first.second` lead to the same signature. Either may be meant to lie within the other.
    fn of_triangle(&mut self, direct: &Edges, first: &Edges, second: &Edges) {
        if !self.meets(second.to, direct.to)
            || second.fields == first.fields
            || self.loops(direct)
            || self.loops(second)
        {
            return;
        }
        let subject = self.one_of(direct.from);
        let near = |x: &Draft| join(x.clone(), direct.draft.clone());
        let far = |x: &Draft| join(join(x.clone(), first.draft.clone()), second.draft.clone());
        let has_one_each = self.has_one_value(direct) && self.has_one_value(second);
        if !self.loops(first) && !has_one_each {
            let formula = self.over(Quantifier::All, direct.from, |x| binary(IN, near(&x), far(&x)));
            let rest = format!("{} that is not in its `{}.{}`", self.value_of(direct), first.text, second.text);
            self.add(ShapeKind::PathsAgree, &direct.with(&[first, second]), formula, words(&subject, Verb::Have, rest));
        }
        let relation = if self.has_one_value(direct) { "is not its own" } else { "is not in its own" };
        let rest = match self.has_one_value(second) {
            true => format!("{} whose `{}` {relation} `{}`", self.value_of(first), second.text, direct.text),
            false if self.has_one_value(direct) => return,
            false => format!(
                "{} in `{}.{}` that is not in its `{}`",
                self.one_of(second.to),
                first.text,
                second.text,
                direct.text
            ),
        };
        let formula = self.over(Quantifier::All, direct.from, |x| binary(IN, far(&x), near(&x)));
        self.add(ShapeKind::SameOwner, &first.with(&[direct, second]), formula, words(subject, Verb::Have, rest));
    }

    /// `Owner.field`, and the same in words.
    fn all_values(&self, edges: &Edges) -> (Draft, String) {
        let draft = join(self.atoms_of(edges.from), name(edges.text.clone()));
        (draft, format!("`{}.{}`", self.model[edges.from].name, edges.text))
    }

    /// Of all the fields that lead to one signature.
    fn of_users(&mut self, target: SigId, users: &[&Edges]) {
        let [first, others @ ..] = users else { return };
        if others.is_empty() || users.len() > MOST_USERS || self.is_enumeration(target) {
            return;
        }
        let (values, paths): (Vec<Draft>, Vec<String>) = users.iter().map(|edges| self.all_values(edges)).unzip();
        let used = values.into_iter().reduce(|a, b| binary(Binary::Union, a, b));
        if let Some(used) = used.filter(|_| users.len() <= MOST_LISTED) {
            let formula = binary(IN, self.atoms_of(target), used);
            let words = words(self.one_of(target), Verb::Be, format!("unused: {}", in_none_of(&paths)));
            self.add(ShapeKind::SomewhereUsed, &first.with(others), formula, words);
        }
        for (place, &a) in users.iter().enumerate() {
            for &b in &users[place + 1..] {
                self.of_rivals(a, b);
            }
        }
    }

    /// Of like fields of two signatures, which lead to one signature.
    fn of_rivals(&mut self, a: &Edges, b: &Edges) {
        if self.meets(a.from, b.from) || self.has_one_value(a) != self.has_one_value(b) {
            return;
        }
        let subject = self.one_of(a.to);
        for (own, other) in [(a, b), (b, a)] {
            let (own_values, own_path) = self.all_values(own);
            let (other_values, other_path) = self.all_values(other);
            if self.is_one_atom(a.from) && self.is_one_atom(b.from) && !self.has_one_value(a) {
                let formula = binary(IN, own_values.clone(), other_values.clone());
                let rest = format!("in {own_path} and not in {other_path}");
                self.add(ShapeKind::Within, &own.with(&[other]), formula, words(&subject, Verb::Be, rest));
            }
            if own.fields == a.fields {
                let apart = unary(Unary::No, binary(Binary::Intersection, own_values, other_values));
                let rest = format!("in both {own_path} and {other_path}");
                self.add(ShapeKind::DisjointValues, &a.with(&[b]), apart, words(&subject, Verb::Be, rest));
            }
        }
    }

    /// An `Enrolment` is told from another by its student and its course. `own` are the fields of one signature.
    fn of_joint_keys(&mut self, own: &[&Edges]) {
        let is_part =
            |edges: &&Edges| self.has_one_value(edges) && !edges.to.is_builtin() && !self.is_one_atom(edges.from);
        let parts: Vec<&Edges> = own.iter().copied().filter(is_part).take(MOST_PAIRED).collect();
        for (place, &a) in parts.iter().enumerate() {
            for &b in &parts[place + 1..] {
                let formula = self.no_two(a.from, |[x, y]| {
                    let field = |edges: &Edges| name(edges.text.clone());
                    let agree =
                        |edges: &Edges| binary(EQUAL, join(x.clone(), field(edges)), join(y.clone(), field(edges)));
                    list(List::And, vec![agree(a), agree(b)])
                });
                let rest = format!("the same `{}` and the same `{}`", a.text, b.text);
                self.add(ShapeKind::JointKey, &a.with(&[b]), formula, words(self.two_of(a.from), Verb::Have, rest));
            }
        }
    }

    /// `x.least =< x.most`, where they are declared in that order, and `#x.guests =< x.beds`.
    fn of_numbers(&mut self, own: &[&Edges]) {
        let is_number = |edges: &&Edges| edges.to == SigId::INT && self.has_one_value(edges);
        let numbers: Vec<&Edges> = own.iter().copied().filter(is_number).take(MOST_PAIRED).collect();
        let sets: Vec<&Edges> =
            own.iter().copied().filter(|edges| !self.has_one_value(edges)).take(MOST_PAIRED).collect();
        let value = |x: &Draft, edges: &Edges| join(x.clone(), edges.draft.clone());
        for (place, &limit) in numbers.iter().enumerate() {
            let subject = self.one_of(limit.from);
            if let Some(&lower) = numbers[..place].last() {
                let formula =
                    self.over(Quantifier::All, limit.from, |x| binary(AT_MOST, value(&x, lower), value(&x, limit)));
                let rest = format!("{} greater than its `{}`", as_number(&lower.text), limit.text);
                self.add(ShapeKind::InOrder, &lower.with(&[limit]), formula, words(&subject, Verb::Have, rest));
            }
            for &set in &sets {
                let fits = |x: Draft| binary(AT_MOST, unary(Unary::Cardinality, value(&x, set)), value(&x, limit));
                let formula = self.over(Quantifier::All, limit.from, fits);
                let rest = format!("more `{}` than its `{}`", set.text, limit.text);
                self.add(ShapeKind::WithinCapacity, &set.with(&[limit]), formula, words(&subject, Verb::Have, rest));
            }
        }
    }
}

fn distinct(sigs: impl Iterator<Item = SigId>) -> BTreeSet<SigId> {
    sigs.collect()
}
