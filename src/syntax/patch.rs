//! Replacements for nodes, laid over an [`Ast`] that stays as it is.

use super::{Ast, Kind, Node, NodeId};
use crate::source::Span;

/// New syntax, whose leaves may be nodes that exist already.
#[derive(Clone, Debug, PartialEq)]
pub enum Draft {
    Keep(NodeId),
    New(Kind, Vec<Draft>),
}

impl Draft {
    /// Another kind of node over the same children.
    pub fn rekind(ast: &Ast, node: NodeId, kind: Kind) -> Draft {
        Draft::New(kind, ast[node].children.iter().copied().map(Draft::Keep).collect())
    }

    /// A new node with one existing child.
    pub fn around(kind: Kind, child: NodeId) -> Draft {
        Draft::New(kind, vec![Draft::Keep(child)])
    }
}

/// Drafts in the places of nodes. New nodes are numbered on from the end of the [`Ast`].
#[derive(Clone, Debug, Default)]
pub struct Patch {
    /// Sorted by target, and for one target in the order made.
    replaced: Vec<(NodeId, Node)>,
    added: Vec<Node>,
}

impl Patch {
    pub fn replace(&mut self, ast: &Ast, target: NodeId, draft: &Draft) {
        let node = self.build(ast, target, draft);
        self.replaced.insert(self.place_after(target), (target, node));
    }

    fn place_after(&self, target: NodeId) -> usize {
        self.replaced.partition_point(|(other, _)| *other <= target)
    }

    pub fn targets(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.replaced.iter().map(|(target, _)| *target)
    }

    fn build(&mut self, ast: &Ast, target: NodeId, draft: &Draft) -> Node {
        let span: Span = ast[target].span;
        match draft {
            Draft::Keep(node) => Tree { ast, patch: self }.node(*node).clone(),
            Draft::New(kind, drafts) => {
                let children = drafts.iter().map(|child| self.child(ast, target, child)).collect();
                Node { kind: kind.clone(), span, parent: ast[target].parent, children }
            }
        }
    }

    /// The target's own id now means its replacement, so a draft that keeps the target gets a copy.
    fn child(&mut self, ast: &Ast, target: NodeId, draft: &Draft) -> NodeId {
        match draft {
            Draft::Keep(node) if *node != target => *node,
            _ => {
                let node = self.build(ast, target, draft);
                self.added.push(node);
                NodeId((ast.len() + self.added.len() - 1) as u32)
            }
        }
    }
}

/// An [`Ast`] as it reads under a [`Patch`].
#[derive(Clone, Copy)]
pub struct Tree<'a> {
    pub ast: &'a Ast,
    pub patch: &'a Patch,
}

impl<'a> Tree<'a> {
    pub fn node(self, id: NodeId) -> &'a Node {
        let up_to_it = &self.patch.replaced[..self.patch.place_after(id)];
        if let Some((_, node)) = up_to_it.last().filter(|(target, _)| *target == id) {
            return node;
        }
        match id.index().checked_sub(self.ast.len()) {
            Some(added) => &self.patch.added[added],
            None => &self.ast[id],
        }
    }
}
