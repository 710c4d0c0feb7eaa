//! Signature hierarchies, subset signatures, enumerations and appended facts.

use super::{Column, Features, Generator, Type, Variable};
use crate::tree::Tree;

#[derive(Clone, PartialEq)]
pub enum Origin {
    Top,
    Extends(usize),
    /// Declared `in` its parents, or equal to their union.
    Subset {
        parents: Vec<usize>,
        exact: bool,
    },
    Enum,
    /// Declared by an `enum` or a `util` module, with its parent if it extends one.
    Given(Option<usize>),
}

#[derive(Clone)]
pub struct Signature {
    pub name: String,
    pub column: Column,
    pub origin: Origin,
    /// Empty, `one`, `lone` or `some`.
    pub multiplicity: &'static str,
    pub is_abstract: bool,
    pub is_variable: bool,
}

impl Signature {
    pub fn parent(&self) -> Option<usize> {
        match self.origin {
            Origin::Extends(parent) | Origin::Given(Some(parent)) => Some(parent),
            _ => None,
        }
    }

    /// Whether it has a `sig` paragraph in the model.
    pub fn is_declared(&self) -> bool {
        !matches!(self.origin, Origin::Enum | Origin::Given(_))
    }
}

impl Generator {
    pub fn invent_signatures(&mut self) {
        for name in ["A", "B", "C"].into_iter().take(self.pick(&[1, 2, 2, 2, 3])) {
            let top = self.add_signature(name, Origin::Top);
            self.qualify(top);
            self.extend(top, 2);
        }
        if self.has(Features::SUBSETS) {
            for name in ["P", "Q"].into_iter().take(self.between(1, 2)) {
                let mut parents = vec![self.between(0, self.signatures.len() - 1)];
                let other = self.between(0, self.signatures.len() - 1);
                if other != parents[0] && self.chance(40) {
                    parents.push(other);
                }
                // The Analyzer never answers on a model in which a signature equals just one other.
                let exact = parents.len() > 1 && self.chance(50);
                let subset = self.add_signature(name, Origin::Subset { parents, exact });
                self.qualify(subset);
            }
        }
        if self.has(Features::ENUMS) {
            let parent = self.add_signature("E", Origin::Enum);
            let members = self.between(1, 3);
            self.add_constants(parent, &["E0", "E1", "E2"][..members]);
        }
    }

    pub fn add_signature(&mut self, name: &str, origin: Origin) -> usize {
        let index = self.signatures.len();
        let column = match &origin {
            Origin::Extends(parent) | Origin::Given(Some(parent)) => self.signatures[*parent].column,
            Origin::Subset { parents, .. } => self.signatures[parents[0]].column,
            Origin::Top | Origin::Enum | Origin::Given(None) => Column::Signature(index),
        };
        let name = name.to_owned();
        self.signatures.push(Signature {
            name,
            column,
            origin,
            multiplicity: "",
            is_abstract: false,
            is_variable: false,
        });
        index
    }

    /// Divides a signature into single atoms that the model does not declare with `sig`.
    pub fn add_constants(&mut self, parent: usize, names: &[&str]) {
        self.signatures[parent].is_abstract = true;
        for name in names {
            let constant = self.add_signature(name, Origin::Given(Some(parent)));
            self.signatures[constant].multiplicity = "one";
        }
    }

    fn extend(&mut self, parent: usize, levels: u8) {
        let extensible = levels > 0 && matches!(self.signatures[parent].multiplicity, "" | "some");
        if extensible && self.maybe(Features::HIERARCHY, if levels == 2 { 60 } else { 20 }) {
            for index in 0..self.pick(&[1, 2, 2, 3]) {
                let name = format!("{}{index}", self.signatures[parent].name);
                let child = self.add_signature(&name, Origin::Extends(parent));
                self.qualify(child);
                self.extend(child, levels - 1);
            }
        }
    }

    fn qualify(&mut self, index: usize) {
        let is_subset = matches!(self.signatures[index].origin, Origin::Subset { .. });
        if self.maybe(Features::HIERARCHY, 20) {
            self.signatures[index].multiplicity = self.pick(&["one", "one", "lone", "some"]);
        }
        self.signatures[index].is_abstract = !is_subset && self.maybe(Features::HIERARCHY, 30);
        let follows_parent = self.signatures[index].parent().is_some_and(|parent| self.signatures[parent].is_variable);
        self.signatures[index].is_variable =
            follows_parent || self.maybe(Features::TEMPORAL, if is_subset { 70 } else { 25 });
    }

    /// `fields` has the declarations of each signature's fields.
    pub fn declare_signatures(&mut self, fields: Vec<Vec<Tree>>) -> Vec<Tree> {
        fields.into_iter().enumerate().filter_map(|(index, fields)| self.declare_signature(index, fields)).collect()
    }

    fn declare_signature(&mut self, index: usize, fields: Vec<Tree>) -> Option<Tree> {
        let signature = self.signatures[index].clone();
        let names = |indices: &[usize]| indices.iter().map(|&it| self.signatures[it].name.clone()).collect::<Vec<_>>();
        let origin = match &signature.origin {
            Origin::Given(_) => return None,
            Origin::Enum => {
                let members = names(&self.children(index)).join(", ");
                return Some(Tree::word(format!("enum {} {{ {members} }}", signature.name)));
            }
            Origin::Top => String::new(),
            Origin::Extends(parent) => format!(" extends {}", self.signatures[*parent].name),
            Origin::Subset { parents, exact } => {
                format!(" {} {}", if *exact { "=" } else { "in" }, names(parents).join(" + "))
            }
        };
        let qualifiers = [
            if signature.is_variable { "var" } else { "" },
            if signature.is_abstract { "abstract" } else { "" },
            signature.multiplicity,
        ];
        let qualifiers = qualifiers.iter().filter(|word| !word.is_empty()).map(|word| Tree::word(format!("{word} ")));
        // Alloy allows a comma after the last field, so each can be dropped along with its own.
        let fields = fields.into_iter().map(|field| Tree::syntax(" $,", [field]).optional());
        let mut parts =
            vec![Tree::list("", qualifiers.collect()), Tree::word(origin), Tree::list("", fields.collect())];
        parts.push(if self.maybe(Features::APPENDED, 30) { self.appended_fact(index) } else { Tree::word("") });
        Some(Tree::syntax(format!("$sig {}$ {{$ }}$", signature.name), parts))
    }

    fn appended_fact(&mut self, index: usize) -> Tree {
        let this = Variable { name: "this".to_owned(), of: Type::Relation(vec![self.signatures[index].column]) };
        let lineage: Vec<usize> = std::iter::successors(Some(index), |&it| self.signatures[it].parent()).collect();
        let implicit = (self.fields.iter().filter(|field| lineage.contains(&field.owner) && !field.is_overloaded))
            .map(|field| Variable { name: field.name.clone(), of: Type::Relation(field.columns[1..].to_vec()) });
        self.variables = implicit.chain([this]).collect();
        self.in_signature = true;
        let body = self.lenient_formula();
        self.in_signature = false;
        self.variables.clear();
        Tree::syntax(" { $ }", [body]).optional()
    }

    pub fn children(&self, parent: usize) -> Vec<usize> {
        (0..self.signatures.len()).filter(|&it| self.signatures[it].parent() == Some(parent)).collect()
    }

    /// The name of the set of all atoms of a type.
    pub fn whole(&self, column: Column) -> String {
        match column {
            Column::Signature(index) => self.signatures[index].name.clone(),
            Column::Int => "Int".to_owned(),
            Column::String => "String".to_owned(),
            Column::Any => "univ".to_owned(),
        }
    }

    /// The name of some set of atoms of a type.
    pub fn part(&mut self, column: Column) -> String {
        let parts = self.signatures.iter().filter(|it| it.column == column || column == Column::Any);
        let names: Vec<String> = parts.map(|it| it.name.clone()).chain([self.whole(column)]).collect();
        self.pick(&names)
    }
}
