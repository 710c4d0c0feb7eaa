//! What all makers of shapes need: quantifiers over signatures, and the model's names in English.

use super::edges::{Edges, Slice};
use super::{Shape, ShapeKind, Words};
use crate::conjecture::points::{declare, top_names};
use crate::model::{Model, Relation, SigId};
use crate::syntax::build::{name, unary};
use crate::syntax::{Draft, Kind, Mult, Quantifier, Unary};

pub struct Maker<'a> {
    pub model: &'a Model,
    pub shapes: Vec<Shape>,
}

/// "a `dept`", "an `owner`", "an `RM`".
pub fn with_article(word: &str) -> String {
    let is_spelt_out = word.len() <= 3 && word.chars().all(|letter| letter.is_ascii_uppercase());
    let after_an = if is_spelt_out { "aefhilmnorsx" } else { "aeio" };
    let takes_an = word.starts_with(|first: char| after_an.contains(first.to_ascii_lowercase()));
    format!("{} `{word}`", if takes_an { "an" } else { "a" })
}

pub fn is_plural(word: &str) -> bool {
    word == "children" || word.ends_with('s') && !word.ends_with("ss") && !word.ends_with("us")
}

/// "an `age`", but "`seats`".
pub fn as_number(word: &str) -> String {
    if is_plural(word) { format!("`{word}`") } else { with_article(word) }
}

/// "in neither a nor b", "in none of a, b and c".
pub fn in_none_of(sets: &[String]) -> String {
    match sets {
        [_, _] => format!("in neither {}", listed(sets, "nor")),
        _ => format!("in none of {}", listed(sets, "and")),
    }
}

/// "a, b or c".
pub fn listed(items: &[String], conjunction: &str) -> String {
    match items {
        [front @ .., last] if !front.is_empty() => format!("{} {conjunction} {last}", front.join(", ")),
        _ => items.concat(),
    }
}

impl<'a> Maker<'a> {
    pub fn new(model: &'a Model) -> Maker<'a> {
        Maker { model, shapes: Vec::new() }
    }

    pub fn meets(&self, a: SigId, b: SigId) -> bool {
        self.model.hierarchy().meet(a, b) != SigId::NONE
    }

    /// Whether the steps of a relation can follow each other.
    pub fn loops(&self, edges: &Edges) -> bool {
        self.meets(edges.from, edges.to)
    }

    pub fn is_one_atom(&self, sig: SigId) -> bool {
        self.model[sig].mult == Some(Mult::One)
    }

    /// Whether all its atoms are named, as those of an `enum` are. Nobody expects each to be in use.
    pub fn is_enumeration(&self, sig: SigId) -> bool {
        let own = &self.model[sig];
        self.is_one_atom(sig) || own.is_covered() && own.children.iter().all(|&child| self.is_one_atom(child))
    }

    pub fn atoms_of(&self, sig: SigId) -> Draft {
        name(self.model[sig].name.clone())
    }

    /// "a `Course`", "an `Account`", or just the name of a signature of one atom.
    pub fn one_of(&self, sig: SigId) -> String {
        let own = &self.model[sig].name;
        if self.is_one_atom(sig) { format!("`{own}`") } else { with_article(own) }
    }

    /// "two `Account`s", or "two `Address` atoms" where an `s` would not do.
    pub fn two_of(&self, sig: SigId) -> String {
        let name = &self.model[sig].name;
        let takes_s = name.ends_with(|last: char| last.is_ascii_lowercase() && !"shxyz".contains(last));
        format!("two `{name}`{}", if takes_s { "s" } else { " atoms" })
    }

    /// Whether a relation is declared with one value at most, so that its name reads as `parent` does, and not as `children`.
    pub fn has_one_value(&self, edges: &Edges) -> bool {
        edges.fields.len() == 1 && self.model.view().is_lone(edges.fields[0])
    }

    /// "a `dept`", or "a `Student` in `enrolled`".
    pub fn value_of(&self, edges: &Edges) -> String {
        match self.has_one_value(edges) {
            true => with_article(&edges.text),
            false => format!("{} in `{}`", self.one_of(edges.to), edges.text),
        }
    }

    /// "the same `email`", or "the same `Student` in `enrolled`".
    pub fn same_value(&self, edges: &Edges) -> String {
        match self.has_one_value(edges) {
            true => format!("the same `{}`", edges.text),
            false => format!("the same `{}` in `{}`", self.model[edges.to].name, edges.text),
        }
    }

    /// "a `Car`'s `driver`", or "in a `Car`'s `seats`". `source` is such as "a `Car`".
    pub fn as_value_of(&self, source: &str, edges: &Edges) -> String {
        format!("{}{source}'s `{}`", if self.has_one_value(edges) { "" } else { "in " }, edges.text)
    }

    /// A formula for each atom of a signature. `body` gets the variable.
    pub fn over(&self, quantifier: Quantifier, sig: SigId, body: impl FnOnce(Draft) -> Draft) -> Draft {
        let names = top_names(self.model, &[sig]);
        Draft::New(Kind::Quantified(quantifier), vec![declare(self.model, &names, sig), body(name(names[0].clone()))])
    }

    /// That no two atoms of a signature are alike. `are_alike` gets the variables.
    pub fn no_two(&self, sig: SigId, are_alike: impl FnOnce([Draft; 2]) -> Draft) -> Draft {
        let names = top_names(self.model, &[sig, sig]);
        let mut pair = declare(self.model, &names, sig);
        if let Draft::New(Kind::Decl(decl), _) = &mut pair {
            decl.disjoint = true;
        }
        let body = are_alike([0, 1].map(|index| name(names[index].clone())));
        Draft::New(Kind::Quantified(Quantifier::No), vec![pair, body])
    }

    /// The only signature of one atom that extends a signature, such as the root of a tree.
    pub fn root_of(&self, sig: SigId) -> Option<SigId> {
        let model = self.model;
        let is_root = |&root: &SigId| root != sig && self.is_one_atom(root) && model.hierarchy().extends(root, sig);
        let mut roots = model.sig_ids().filter(is_root);
        roots.next().filter(|_| roots.next().is_none())
    }

    /// Adds a shape that holds of every slice of a relation, in every state.
    pub fn add(&mut self, kind: ShapeKind, edges: &Edges, mut formula: Draft, mut words: Words) {
        let model = self.model;
        if let Slice::OfOwner(variable, sig) | Slice::AtMoment(variable, sig) = &edges.slice {
            let each = declare(model, std::slice::from_ref(variable), *sig);
            formula = Draft::New(Kind::Quantified(Quantifier::All), vec![each, formula]);
        }
        let is_of_absence = matches!(kind, ShapeKind::NoOrphan | ShapeKind::SomeValue | ShapeKind::SomeValueButAtRoot);
        match edges.slice {
            Slice::Whole => {}
            Slice::OfOwner(_, sig) if self.is_one_atom(sig) => {}
            Slice::OfOwner(_, sig) => words.subject = format!("within one `{}`, {}", model[sig].name, words.subject),
            Slice::AtMoment(_, sig) => words.subject = format!("at one `{}`, {}", model[sig].name, words.subject),
            Slice::Ever(sig) if is_of_absence => words.rest += &format!(" at any `{}`", model[sig].name),
            Slice::Ever(sig) => words.rest += &format!(", at one `{}` or another", model[sig].name),
        }
        self.push(Shape::new(kind, formula, words).about(edges.fields.iter().copied().map(Relation::Field)));
    }

    /// Adds a shape, to hold in every state if something that it is about can change.
    pub fn push(&mut self, mut shape: Shape) {
        if shape.subjects().any(|relation| relation.is_var(self.model.view())) {
            shape.formula = unary(Unary::Always, shape.formula);
        }
        self.shapes.push(shape);
    }
}
