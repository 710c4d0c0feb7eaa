//! Formulas that fix every signature and field, which Assay evaluates without a solver.
//!
//! The valuation follows the simpler declarations and may break the others, as users' tests do.

use std::collections::HashMap;

use super::fields::Field;
use super::signatures::Origin;
use super::{Column, Generator, Type};
use crate::tree::{Level, Sort, Tree};

/// The atoms of each signature, by name.
type Atoms = HashMap<String, Vec<String>>;

impl Generator {
    pub fn pinned(&mut self) -> Tree {
        self.scoped(|it| {
            let mut atoms = Atoms::new();
            let mut quantifiers = Vec::new();
            for (index, signature) in it.signatures.clone().into_iter().enumerate() {
                if let Origin::Subset { parents, exact } = &signature.origin {
                    let mut members =
                        parents.iter().flat_map(|&parent| atoms[&it.signatures[parent].name].clone()).collect();
                    if !exact {
                        members = it.sample(members, signature.multiplicity);
                    }
                    atoms.insert(signature.name, members);
                } else if signature.parent().is_none() {
                    let own = it.populate(index, &mut atoms);
                    own.iter().for_each(|atom| it.bind(atom, Type::Relation(vec![signature.column])));
                    if !own.is_empty() {
                        let disjoint = if own.len() > 1 { "disj " } else { "" };
                        quantifiers.push(format!("some {disjoint}{}: {}", own.join(", "), signature.name));
                    }
                }
            }
            let mut lines = Vec::new();
            for signature in &it.signatures {
                lines.push(equation(Tree::atom(Sort::Relation(1), &signature.name), 1, &atoms[&signature.name]));
            }
            for field in it.fields.clone() {
                let tuples = it.tuples(&field, &atoms);
                lines.push(equation(it.field_reference(&field), field.columns.len(), &tuples));
            }
            lines.push(if it.chance(50) { it.formula(2) } else { it.lenient_formula() });
            let quantify = |body, head| Tree::new(Sort::Formula, Level::Binder, format!("{head} | $"), [body]);
            quantifiers.into_iter().rev().fold(Tree::block(lines), quantify)
        })
    }

    /// Invents the atoms of a signature and its descendants.
    fn populate(&mut self, index: usize, atoms: &mut Atoms) -> Vec<String> {
        let (signature, children) = (self.signatures[index].clone(), self.children(index));
        let mut all: Vec<String> = children.iter().flat_map(|&child| self.populate(child, atoms)).collect();
        let wanted = match signature.multiplicity {
            _ if signature.is_abstract && !children.is_empty() => 0,
            "one" => 1,
            "lone" => self.between(0, 1),
            "some" => self.between(1, 2),
            // An ordering makes the scope exact.
            _ if signature.origin == Origin::Given(None) || self.ordered.as_ref() == Some(&signature.name) => 3,
            _ if signature.parent().is_some() => self.between(0, 1),
            _ => self.pick(&[0, 1, 2, 2, 3, 3]),
        };
        all.extend((all.len()..wanted).map(|number| format!("{}_{number}", signature.name.to_lowercase())));
        atoms.insert(signature.name, all.clone());
        all
    }

    fn tuples(&mut self, field: &Field, atoms: &Atoms) -> Vec<String> {
        let members = |name: &String| match name.as_str() {
            "Int" => ["0", "1", "3"].map(str::to_owned).to_vec(),
            "String" => ["\"a\"", "\"b\""].map(str::to_owned).to_vec(),
            "univ" => atoms[&self.whole(Column::Signature(0))].clone(),
            _ => atoms[name].clone(),
        };
        let product = |left: Vec<String>, right: Vec<String>| {
            left.iter().flat_map(|left| right.iter().map(move |right| format!("{left}->{right}"))).collect()
        };
        let values = field.bounds.iter().map(members).reduce(product).expect("a field has a bound");
        let mut tuples = Vec::new();
        for owner in &atoms[&self.signatures[field.owner].name] {
            let chosen = if field.multiplicity == "seq" {
                (0..self.between(0, 2))
                    .filter_map(|index| Some(format!("{index}->{}", self.try_pick(&values)?)))
                    .collect()
            } else {
                self.sample(values.clone(), field.multiplicity)
            };
            tuples.extend(chosen.iter().map(|value| format!("{owner}->{value}")));
        }
        tuples
    }

    fn sample(&mut self, mut values: Vec<String>, multiplicity: &str) -> Vec<String> {
        let count = match multiplicity {
            "one" => 1,
            "lone" => self.between(0, 1),
            "some" => self.between(1, 2),
            _ => self.between(0, 2),
        };
        (0..count.min(values.len())).map(|_| values.swap_remove(self.between(0, values.len() - 1))).collect()
    }
}

fn equation(name: Tree, arity: usize, tuples: &[String]) -> Tree {
    let sort = Sort::Relation(arity);
    let tuple = |text: &String| Tree::new(sort, if arity == 1 { Level::Atom } else { Level::Arrow }, text, []);
    match tuples.iter().map(tuple).reduce(|left, right| Tree::infix(sort, Level::Add, left, "+", right)) {
        Some(union) => Tree::infix(Sort::Formula, Level::Compare, name, "=", union),
        None => Tree::new(Sort::Formula, Level::Compare, "no $", [name.operand(Level::Shift)]),
    }
}
