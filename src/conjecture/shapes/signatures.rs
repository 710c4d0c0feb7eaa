//! Shapes of signatures: how many atoms they have, and how their children and subsets divide them.

use super::maker::{Maker, in_none_of, listed};
use super::{MOST_SIGS, Shape, ShapeKind, Verb, words};
use crate::model::{Op, Relation, SigId};
use crate::syntax::build::{IN, binary, unary};
use crate::syntax::{Binary, Mult, Unary};

/// The children or subsets of one signature that are named together, or paired.
const MOST_PARTS: usize = 6;

impl Maker<'_> {
    fn written_sigs(&self) -> Vec<SigId> {
        let model = self.model;
        let is_written = |&sig: &SigId| !sig.is_builtin() && !model[sig].meta && !model.is_library(model[sig].node);
        model.sig_ids().filter(is_written).take(MOST_SIGS).collect()
    }

    pub fn of_numbers_of_atoms(&mut self) {
        let model = self.model;
        for id in self.written_sigs() {
            let sig = &model[id];
            // An ordering or a multiplicity has settled how many atoms there are, and those of a `var` signature come and go.
            if sig.mult.is_some() || sig.forced_exact || sig.var || sig.is_covered() {
                continue;
            }
            let some = unary(Unary::Some, self.atoms_of(id));
            let none = words("there", Verb::Be, format!("no `{}` at all", sig.name));
            self.push(Shape::new(ShapeKind::SomeAtom, some, none).about([Relation::Sig(id)]));

            // A signature that holds sets of others, and that nothing refers to, is often the one system.
            let is_referred_to = |row: &[SigId]| row[1..].iter().any(|&column| self.meets(column, id));
            let is_value = model.fields.iter().any(|field| field.ty.tuples().any(is_referred_to));
            let holds_sets =
                model.fields.iter().any(|field| field.owner == id && model[field.bound].op != Op::Mult(Mult::One));
            if !is_value && holds_sets {
                let lone = unary(Unary::Lone, self.atoms_of(id));
                let several = words("there", Verb::Be, format!("more than one `{}`", sig.name));
                self.push(Shape::new(ShapeKind::LoneAtom, lone, several).about([Relation::Sig(id)]));
            }
        }
    }

    pub fn of_kinds_of_atoms(&mut self) {
        let model = self.model;
        let sigs = self.written_sigs();
        for &parent in &sigs {
            if !model[parent].is_abstract {
                self.of_cover(parent, &model[parent].children);
            }
            let subsets = Vec::from_iter(sigs.iter().copied().filter(|&sig| model[sig].supersets == [parent]));
            self.of_cover(parent, &subsets);
            self.of_overlaps(parent, &subsets[..subsets.len().min(MOST_PARTS)]);
        }
    }

    fn of_cover(&mut self, parent: SigId, parts: &[SigId]) {
        // A root beside other kinds is a special case, and no part of a division.
        let constants = parts.iter().filter(|&&part| self.model[part].mult.is_some()).count();
        if !(2..=MOST_PARTS).contains(&parts.len()) || constants != 0 && constants != parts.len() {
            return;
        }
        let Some(union) = parts.iter().map(|&part| self.atoms_of(part)).reduce(|a, b| binary(Binary::Union, a, b))
        else {
            return;
        };
        let names: Vec<String> = parts.iter().map(|&part| format!("`{}`", self.model[part].name)).collect();
        let kinds: Vec<String> = parts.iter().map(|&part| self.one_of(part)).collect();
        let rest = match parts.len() {
            _ if self.model[parts[0]].is_subset() => in_none_of(&names),
            2 => format!("neither {}", listed(&kinds, "nor")),
            _ => format!("other than {}", listed(&kinds, "or")),
        };
        let formula = binary(IN, self.atoms_of(parent), union);
        let subjects = [parent].into_iter().chain(parts.iter().copied()).map(Relation::Sig);
        self.push(Shape::new(ShapeKind::Covered, formula, words(self.one_of(parent), Verb::Be, rest)).about(subjects));
    }

    fn of_overlaps(&mut self, parent: SigId, subsets: &[SigId]) {
        for (place, &a) in subsets.iter().enumerate() {
            for &b in &subsets[place + 1..] {
                let apart = unary(Unary::No, binary(Binary::Intersection, self.atoms_of(a), self.atoms_of(b)));
                let rest = format!("in both `{}` and `{}`", self.model[a].name, self.model[b].name);
                let shape = Shape::new(ShapeKind::Apart, apart, words(self.one_of(parent), Verb::Be, rest));
                self.push(shape.about([a, b].map(Relation::Sig)));
            }
        }
    }
}
