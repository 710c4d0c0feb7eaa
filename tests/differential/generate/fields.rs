//! Field declarations, and the bounds that they share with variables.

use super::signatures::Origin;
use super::{Column, Features, Generator};
use crate::tree::{Level, Sort, Tree};

#[derive(Clone)]
pub struct Field {
    pub name: String,
    pub owner: usize,
    /// The owner's column comes first.
    pub columns: Vec<Column>,
    /// The name of a set that bounds each column after the owner's.
    pub bounds: Vec<String>,
    /// `one`, `lone`, `some`, `set` or `seq`.
    pub multiplicity: &'static str,
    pub is_overloaded: bool,
}

impl Generator {
    /// The declarations, by signature.
    pub fn invent_fields(&mut self) -> Vec<Vec<Tree>> {
        let mut declarations = vec![Vec::new(); self.signatures.len()];
        let owners: Vec<usize> = (0..self.signatures.len()).filter(|&it| self.signatures[it].is_declared()).collect();
        let mut owner = 0;
        for (index, name) in ["f", "g", "h", "k"].into_iter().take(self.between(2, 4)).enumerate() {
            if self.chance(60) {
                owner = self.pick(&owners);
            }
            let is_sequence = self.has(Features::SEQ) && (index == 1 || self.chance(10));
            declarations[owner].push(self.invent_field(name, owner, is_sequence));
        }
        declarations
    }

    fn invent_field(&mut self, name: &str, owner: usize, is_sequence: bool) -> Tree {
        let column = self.signatures[owner].column;
        let arity = if !is_sequence && self.chance(if self.has(Features::ARROWS) { 40 } else { 15 }) { 2 } else { 1 };
        let range: Vec<Column> = (0..arity).map(|_| if self.chance(35) { column } else { self.column() }).collect();
        let mut field = Field {
            name: name.to_owned(),
            owner,
            columns: [&[column], &range[..]].concat(),
            bounds: range.iter().map(|&column| self.part(column)).collect(),
            multiplicity: if arity == 1 {
                self.pick(&["set", "set", "set", "lone", "lone", "one", "one", "some"])
            } else {
                "set"
            },
            is_overloaded: false,
        };
        let mut sets: Vec<Tree> =
            range.iter().zip(&field.bounds).map(|(&it, name)| self.field_set(owner, it, name)).collect();
        let bound = if is_sequence {
            field.multiplicity = "seq";
            field.columns.insert(1, Column::Int);
            Tree::syntax("seq $", [sets.remove(0).operand(Level::Shift)])
        } else if arity > 1 {
            self.arrows(sets)
        } else if field.multiplicity == "one" && self.chance(50) {
            sets.remove(0)
        } else {
            Tree::syntax(format!("{} $", field.multiplicity), [sets.remove(0).operand(Level::Shift)])
        };
        let mut names = field.name.clone();
        if self.maybe(Features::DISJ, 15) {
            names = format!("disj {name}, {name}2");
            self.fields.push(Field { name: format!("{name}2"), ..field.clone() });
        } else if self.maybe(Features::OVERLOADING, 60) && self.overload(&mut field) {
            names.clone_from(&field.name);
        }
        self.fields.push(field);
        let variable = Tree::word(if self.maybe(Features::TEMPORAL, 60) { "var " } else { "" });
        let disjoint = Tree::word(if self.maybe(Features::DISJ, 15) { "disj " } else { "" });
        Tree::syntax(format!("${names}: $$"), [variable, disjoint, bound])
    }

    /// Gives a field the name of an earlier one, if their owners cannot overlap.
    fn overload(&mut self, field: &mut Field) -> bool {
        let is_plain = |owner: usize| !matches!(self.signatures[owner].origin, Origin::Subset { .. });
        let can_share = |it: &Field| {
            !it.is_overloaded && it.columns[0] != field.columns[0] && is_plain(it.owner) && is_plain(field.owner)
        };
        let Some(other) = self.fields.iter().position(can_share) else { return false };
        self.fields[other].is_overloaded = true;
        field.is_overloaded = true;
        field.name.clone_from(&self.fields[other].name);
        true
    }

    /// One column of a field's bound.
    fn field_set(&mut self, owner: usize, column: Column, name: &str) -> Tree {
        let atom = |name: &str| Tree::atom(Sort::Relation(1), name);
        let mut others = Vec::new();
        if self.maybe(Features::DEPENDENT, 60) {
            let earlier = self.fields.iter().filter(|it| it.owner == owner && it.columns[1..] == [column]);
            others.extend(earlier.map(|it| it.name.clone()));
            others.extend((self.signatures[owner].column == column).then(|| "this".to_owned()));
        } else if self.chance(20) {
            others.push(self.part(column));
        }
        let Some(other) = self.try_pick(&others) else { return atom(name) };
        match self.pick(&["", "-", "+"]) {
            "" => atom(&other),
            operator => Tree::infix(Sort::Relation(1), Level::Add, atom(name), operator, atom(&other)),
        }
    }

    /// The product of two or more sets, perhaps with multiplicities.
    pub fn arrows(&mut self, mut sets: Vec<Tree>) -> Tree {
        if sets.len() == 1 {
            return sets.remove(0);
        }
        let sort = Sort::Relation(sets.len());
        let right = sets.split_off(self.between(1, sets.len() - 1));
        let [before, after] = [(); 2].map(|()| {
            if self.maybe(Features::ARROWS, 55) { self.pick(&["lone", "lone", "one", "some", "set"]) } else { "" }
        });
        let (left, right) = (self.arrows(sets), self.arrows(right));
        Tree::infix(sort, Level::Arrow, left, format!("{before} -> {after}").trim(), right)
    }

    pub fn field_reference(&mut self, field: &Field) -> Tree {
        let sort = Sort::Relation(field.columns.len());
        let name = Tree::atom(sort, format!("{}{}", if self.in_signature { "@" } else { "" }, field.name));
        if !field.is_overloaded {
            return name;
        }
        let owner = Tree::atom(Sort::Relation(1), &self.signatures[field.owner].name);
        Tree::infix(sort, Level::Domain, owner, "<:", name)
    }
}
