//! A node as mutation operators see it.

use std::cell::OnceCell;

use super::pieces::{Piece, harvest};
use crate::model::{Flags, Model, Op, Term, TermId, Type};
use crate::syntax::{Draft, Kind, List, NodeId};

pub struct Site<'a> {
    pub model: &'a Model,
    pub node: NodeId,
    pub kind: &'a Kind,
    pub children: &'a [NodeId],
    /// The outermost term that stands for just this node; in a macro, that of one expansion.
    pub term: Option<TermId>,
    /// The paragraphs that new text may be taken from, and their pieces once some site has needed them.
    sources: Option<(&'a [NodeId], &'a OnceCell<Vec<Piece>>)>,
}

impl<'a> Site<'a> {
    pub fn new(model: &'a Model, node: NodeId) -> Site<'a> {
        let written = &model.ast[node];
        // The `one` that a bound implies is placed at the bound's node too.
        let is_own = |&term: &TermId| {
            !matches!(model[term].op, Op::Mult(_) | Op::Exactly) || model[model[term].operands[0]].node != node
        };
        Site {
            model,
            node,
            kind: &written.kind,
            children: &written.children,
            term: model.terms_of(node).rfind(is_own),
            sources: None,
        }
    }

    pub fn drawing_on(self, paragraphs: &'a [NodeId], pieces: &'a OnceCell<Vec<Piece>>) -> Site<'a> {
        Site { sources: Some((paragraphs, pieces)), ..self }
    }

    pub fn pieces(&self) -> &'a [Piece] {
        self.sources.map_or(&[], |(paragraphs, pieces)| pieces.get_or_init(|| harvest(self.model, paragraphs)))
    }

    pub fn child(&self, index: usize) -> Site<'a> {
        Site::new(self.model, self.children[index])
    }

    pub fn parent(&self) -> Option<&'a Kind> {
        self.model.ast[self.node].parent.map(|parent| &self.model.ast[parent].kind)
    }

    pub fn checked(&self) -> Option<&'a Term> {
        self.term.map(|term| &self.model[term])
    }

    pub fn ty(&self) -> Option<&'a Type> {
        self.checked().map(|term| &term.ty)
    }

    pub fn is_formula(&self) -> bool {
        self.ty().is_some_and(Type::is_formula)
    }

    pub fn is_int(&self) -> bool {
        self.ty().is_some_and(Type::is_int)
    }

    /// Whether its value can differ from state to state.
    pub fn varies(&self) -> bool {
        self.term.is_some_and(|term| self.model.view().traits(term).flags.contains(Flags::VARYING))
    }

    pub fn is_field_declaration(&self) -> bool {
        matches!((self.kind, self.parent()), (Kind::Decl(_), Some(Kind::Sig(_))))
    }

    /// Whether it joins two formulas or more, as the lines of a block or a body do too.
    pub fn is_list(&self) -> bool {
        matches!(self.kind, Kind::List(_) | Kind::Body) && self.children.len() > 1
    }

    /// Whether further lines can be written in it.
    pub fn has_lines(&self) -> bool {
        match self.kind {
            Kind::Body => self.children.is_empty() || self.child(0).is_formula(),
            kind => matches!(kind, Kind::List(List::And | List::Block)),
        }
    }

    pub fn rekind(&self, kind: Kind) -> Draft {
        Draft::rekind(&self.model.ast, self.node, kind)
    }

    /// The node with each other kind of its family, if it is of that family.
    pub fn within_family(&self, family: impl IntoIterator<Item = Kind> + Clone) -> Vec<Draft> {
        let is_member = family.clone().into_iter().any(|kind| kind == *self.kind);
        family.into_iter().filter(|kind| is_member && kind != self.kind).map(|kind| self.rekind(kind)).collect()
    }

    /// The node with other children.
    pub fn with_children(&self, children: impl IntoIterator<Item = NodeId>) -> Draft {
        Draft::New(self.kind.clone(), children.into_iter().map(Draft::Keep).collect())
    }
}
