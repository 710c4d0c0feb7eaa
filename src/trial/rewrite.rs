//! An edit, as it is tried: in the tree where an overlay can make it, and otherwise in the text.

use crate::model::{Model, Overlay};
use crate::source::Edit;
use crate::syntax::build::added_and_kept;
use crate::syntax::{self, Draft, Kind, NodeId};

/// A draft in the place of a node. A draft of a fact goes after its node, which stays.
pub type Change = (NodeId, Draft);

#[derive(Clone, Debug, PartialEq)]
pub enum Rewrite {
    /// Changes that are made together.
    Tree(Vec<Change>),
    /// For what an overlay cannot change: a scope, a signature's parent, the list of its fields.
    Text(Vec<Edit>),
}

impl Rewrite {
    pub fn of(node: NodeId, draft: Draft) -> Rewrite {
        Rewrite::Tree(vec![(node, draft)])
    }

    /// One that changes nothing.
    pub fn none() -> Rewrite {
        Rewrite::Tree(Vec::new())
    }

    pub fn is_empty(&self) -> bool {
        match self {
            Rewrite::Tree(changes) => changes.is_empty(),
            Rewrite::Text(edits) => edits.is_empty(),
        }
    }

    /// There are none for an edit of the text.
    pub fn changes(&self) -> &[Change] {
        match self {
            Rewrite::Tree(changes) => changes,
            Rewrite::Text(_) => &[],
        }
    }

    /// The smallest changes to the text that make it, in source order.
    pub fn edits(&self, model: &Model) -> Vec<Edit> {
        let as_edit = |(node, draft): &Change| syntax::edit(&model.ast, &model.sources, *node, draft);
        let mut edits = match self {
            Rewrite::Tree(changes) => changes.iter().map(as_edit).collect(),
            Rewrite::Text(edits) => edits.clone(),
        };
        edits.sort_by_key(|edit| edit.span);
        edits
    }

    /// `None` for an edit of the text, and for one that does not type-check.
    pub fn overlay(&self, model: &Model) -> Option<Overlay> {
        let Rewrite::Tree(changes) = self else { return None };
        Overlay::new(model, changes.iter().map(|(node, draft)| (*node, draft))).ok()
    }

    /// Both edits, made together.
    pub fn and(&self, other: &Rewrite, model: &Model) -> Rewrite {
        if let (Rewrite::Tree(own), Rewrite::Tree(others)) = (self, other) {
            return Rewrite::Tree([&own[..], others].concat());
        }
        let mut edits = [self.edits(model), other.edits(model)].concat();
        edits.sort_by_key(|edit| edit.span);
        edits.dedup();
        Rewrite::Text(edits)
    }

    /// For each change, the nodes that it adds or those that it removes, whichever are more.
    pub fn size(&self, model: &Model) -> usize {
        let size_of = |(node, draft): &Change| {
            let (added, kept) = added_and_kept(&model.ast, draft);
            let replaced = if is_new_fact(draft) { 0 } else { model.ast.subtree(*node).count() };
            added.max(replaced.saturating_sub(kept)).max(1)
        };
        match self {
            Rewrite::Tree(changes) => changes.iter().map(size_of).sum(),
            Rewrite::Text(edits) => edits.len(),
        }
    }
}

pub fn is_new_fact(draft: &Draft) -> bool {
    matches!(draft, Draft::New(Kind::Fact(_), _))
}
