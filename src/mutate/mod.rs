//! Mutants: a node, and a draft to put in its place.

pub mod names;
mod operators;
pub mod pieces;
mod site;
#[cfg(test)]
mod tests;

pub use operators::{Family, Operator, operators, published};
pub use pieces::mentions;
pub use site::Site;

use crate::model::{Model, Overlay};
use crate::source::Edit;
use crate::syntax::{self, Draft, NodeId};

#[derive(Clone, Debug)]
pub struct Mutant {
    pub node: NodeId,
    pub operator: &'static Operator,
    pub draft: Draft,
}

impl Mutant {
    /// `None` if the mutant does not type-check.
    pub fn overlay(&self, model: &Model) -> Option<Overlay> {
        Overlay::new(model, [(self.node, &self.draft)]).ok()
    }

    pub fn change(&self) -> (NodeId, Draft) {
        (self.node, self.draft.clone())
    }

    /// The smallest change to the text that makes this mutant.
    pub fn edit(&self, model: &Model) -> Edit {
        syntax::edit(&model.ast, &model.sources, self.node, &self.draft)
    }

    /// The node's text and the same stretch under the mutant.
    pub fn before_and_after<'a>(&self, model: &'a Model) -> (&'a str, String) {
        model.sources.before_and_after(model.ast[self.node].span, &self.edit(model))
    }
}

/// What `operators` make of each node of `paragraphs`, in source order. Some may not type-check.
pub fn mutants(model: &Model, paragraphs: &[NodeId], operators: &[&'static Operator]) -> Vec<Mutant> {
    let pieces = std::cell::OnceCell::new();
    let nodes = paragraphs.iter().flat_map(|&paragraph| model.ast.subtree(paragraph));
    let sites = nodes.map(|node| Site::new(model, node).drawing_on(paragraphs, &pieces));
    sites.flat_map(|site| Vec::from_iter(operators.iter().flat_map(|operator| operator.apply(&site)))).collect()
}
