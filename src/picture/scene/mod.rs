//! An instance as boxes and arrows, with how each looks at every moment. Nothing here has a place yet.

mod build;

use super::style::Style;
use super::words::{Change, Line, Word};
use crate::logic::Atom;

pub struct Scene {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// There is at least one.
    pub moments: Vec<Moment>,
    /// The moment to look at first.
    pub opening: usize,
}

pub struct Moment {
    /// `state 2`, or `Time2`. Empty for an instance that has no time.
    pub name: String,
    /// The moment that changes are counted from. The first is its own.
    pub before: usize,
    /// The actions that lead here.
    pub actions: String,
    /// In the last state of a trace, where it goes from there.
    pub onward: String,
    /// What has no box to be written in.
    pub notes: Vec<Line>,
}

pub struct Node {
    pub atom: Atom,
    pub stands_out: bool,
    /// For each moment at which it is drawn.
    pub looks: Vec<Option<NodeLook>>,
}

pub struct NodeLook {
    pub title: Word,
    pub style: Style,
    /// Its sets, and then its attributes.
    pub lines: Vec<Line>,
    pub self_arrow: Option<EdgeLook>,
}

/// All the tuples that lead from one node to another.
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub has_two_heads: bool,
    /// It only joins neighbours in an ordering.
    pub is_order: bool,
    pub is_laid_out_backwards: bool,
    pub weight: u16,
    pub looks: Vec<Option<EdgeLook>>,
}

#[derive(PartialEq)]
pub struct EdgeLook {
    pub label: Vec<Line>,
    pub change: Change,
    pub style: Style,
    pub stands_out: bool,
}

impl Moment {
    /// `state 2: grant[Node1]`.
    pub fn caption(&self) -> String {
        let colon = if self.actions.is_empty() { "" } else { ": " };
        format!("{}{colon}{}", self.name, self.actions)
    }
}

impl Scene {
    pub fn has_emphasis(&self) -> bool {
        let looks = self.edges.iter().flat_map(|edge| edge.looks.iter().flatten());
        self.nodes.iter().any(|node| node.stands_out) || looks.into_iter().any(|look| look.stands_out)
    }
}
