//! Places for a scene's nodes and edges, which hold at every moment.
//!
//! It is a layered drawing (Sugiyama), made by `dagre`. Ranks of nodes alternate with ranks of labels, and an edge has
//! a place of its own in each rank that it crosses. Only the places across the ranks are settled here. A drawing gives
//! each rank its depth and bends edges only between ranks, so nothing can overlap.

use dagre::graph::{Graph, GraphOptions};
use dagre::layout::types::LabelPos;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, Ranker};

use super::orientation::orient;
use super::scene::Scene;

const MOST_NODES: usize = 150;
const MOST_EDGES: usize = 400;
/// Nodes and edges, counted once for each moment.
const MOST_IN_ALL: usize = 20_000;

/// A part with more edges gets good ranks in place of the best ones, which would take a third of its time.
const MOST_EDGES_FOR_SIMPLEX: usize = 60;

const MOST_TRIES: usize = 8;
const EDGES_IN_ALL_TRIES: usize = 160;

/// `dagre` keeps no place for a label without a size.
const LEAST_SIZE: f64 = 0.001;

/// Why a scene is not drawn.
#[derive(Clone, Debug, PartialEq)]
pub struct TooLarge(pub String);

/// Sizes across the ranks, in a drawing's own unit. They are whole numbers, and so are the places.
pub struct Sizes {
    pub nodes: Vec<i32>,
    /// Further room after each node, at which no edge ends.
    pub beside: Vec<i32>,
    pub labels: Vec<i32>,
    pub node_gap: i32,
    pub edge_gap: i32,
    /// Between the ends of two edges at a node, and from there to its corner.
    pub port_gap: i32,
}

/// A connected part of the scene.
pub struct Part {
    pub ranks: usize,
    /// Every place is between 0 and this.
    pub breadth: i32,
    pub nodes: Vec<PlacedNode>,
    pub wires: Vec<Wire>,
}

pub struct PlacedNode {
    pub node: usize,
    pub rank: usize,
    pub start: i32,
    /// It may have grown, to have room for its edges.
    pub size: i32,
}

pub struct Wire {
    pub edge: usize,
    /// Its ends among the part's nodes, the earlier rank first.
    pub ends: [usize; 2],
    pub first_rank: usize,
    /// Its place in each rank, from one end to the other.
    pub places: Vec<i32>,
    pub label_rank: usize,
    pub label_start: i32,
}

impl Wire {
    /// Its places before and after the gap that follows a rank.
    pub fn after(&self, rank: usize) -> Option<(i32, i32)> {
        let index = rank.checked_sub(self.first_rank)?;
        Some((*self.places.get(index)?, *self.places.get(index + 1)?))
    }
}

impl Part {
    pub fn crossings(&self) -> usize {
        let in_gap = |rank: usize| {
            let mut steps: Vec<(i32, i32)> = self.wires.iter().filter_map(|wire| wire.after(rank)).collect();
            steps.sort_unstable();
            (0..steps.len())
                .map(|at| steps[..at].iter().filter(|earlier| earlier.1 > steps[at].1).count())
                .sum::<usize>()
        };
        (0..self.ranks).map(in_gap).sum()
    }
}

pub fn check_size(scene: &Scene) -> Result<(), TooLarge> {
    let nodes = scene.nodes.len();
    let edges = scene.edges.len();
    let moments = scene.moments.len();
    let limit = if nodes > MOST_NODES || edges > MOST_EDGES {
        format!("it has {nodes} boxes and {edges} arrows, and the limits are {MOST_NODES} and {MOST_EDGES}")
    } else if (nodes + edges) * moments > MOST_IN_ALL {
        format!("its {moments} states have over {MOST_IN_ALL} boxes and arrows in all")
    } else {
        return Ok(());
    };
    Err(TooLarge(format!("The instance is too large to draw: {limit}.")))
}

/// The part with the most nodes comes first.
pub fn lay_out(scene: &Scene, sizes: &Sizes) -> Result<Vec<Part>, TooLarge> {
    check_size(scene)?;
    let oriented = orient(scene);
    // Each node gets the least number in its part.
    let mut roots: Vec<usize> = (0..scene.nodes.len()).collect();
    for &(first, second) in &oriented {
        let kept = roots[first].min(roots[second]);
        let merged = roots[first].max(roots[second]);
        roots.iter_mut().filter(|root| **root == merged).for_each(|root| *root = kept);
    }
    let mut parts = Vec::new();
    for root in (0..roots.len()).filter(|&node| roots[node] == node) {
        let nodes: Vec<usize> = (0..roots.len()).filter(|&node| roots[node] == root).collect();
        let edges: Vec<usize> = (0..oriented.len()).filter(|&edge| roots[oriented[edge].0] == root).collect();
        let part = best_of_some(scene, sizes, &oriented, nodes, edges);
        parts.push(part.ok_or_else(|| TooLarge("The instance could not be laid out.".into()))?);
    }
    parts.sort_by_key(|part| std::cmp::Reverse(part.nodes.len()));
    Ok(parts)
}

/// The order in which `dagre` is given things decides which local optimum it ends in, so a small part gets a few.
fn best_of_some(
    scene: &Scene,
    sizes: &Sizes,
    oriented: &[(usize, usize)],
    mut nodes: Vec<usize>,
    mut edges: Vec<usize>,
) -> Option<Part> {
    let mut best = lay_out_part(scene, sizes, oriented, &nodes, &edges)?;
    let mut random = fastrand::Rng::with_seed(0);
    for _ in 1..(EDGES_IN_ALL_TRIES / edges.len().max(1)).min(MOST_TRIES) {
        if best.crossings() == 0 {
            break;
        }
        random.shuffle(&mut nodes);
        random.shuffle(&mut edges);
        let other = lay_out_part(scene, sizes, oriented, &nodes, &edges)?;
        if (other.crossings(), other.breadth) < (best.crossings(), best.breadth) {
            best = other;
        }
    }
    Some(best)
}

fn lay_out_part(
    scene: &Scene,
    sizes: &Sizes,
    oriented: &[(usize, usize)],
    nodes: &[usize],
    edges: &[usize],
) -> Option<Part> {
    let size_of = |node: usize| {
        let leaving = oriented.iter().filter(|ends| ends.0 == node).count();
        let arriving = oriented.iter().filter(|ends| ends.1 == node).count();
        sizes.nodes[node].max((leaving.max(arriving) as i32 + 1) * sizes.port_gap)
    };
    let mut graph = Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: false });
    for &node in nodes {
        let width = f64::from(size_of(node) + sizes.beside[node]);
        graph.set_node(node.to_string(), Some(NodeLabel { width, height: 1.0, ..NodeLabel::default() }));
    }
    let key = |edge: usize| [oriented[edge].0, oriented[edge].1, edge].map(|number| number.to_string());
    for &edge in edges {
        let label = EdgeLabel {
            width: f64::from(sizes.labels[edge]).max(LEAST_SIZE),
            height: 1.0,
            labelpos: LabelPos::Center,
            weight: scene.edges[edge].weight.into(),
            ..EdgeLabel::default()
        };
        let [first, second, name] = key(edge);
        graph.set_edge(first, second, Some(label), Some(&name));
    }
    let ranker = if edges.len() > MOST_EDGES_FOR_SIMPLEX { Ranker::TightTree } else { Ranker::NetworkSimplex };
    let options = LayoutOptions {
        ranker,
        nodesep: sizes.node_gap.into(),
        edgesep: sizes.edge_gap.into(),
        ..LayoutOptions::default()
    };
    dagre::layout(&mut graph, Some(options));

    // Rounding every start the same way keeps the gaps, since sizes are whole.
    let start = |centre: f64, size: i32| (centre - f64::from(size) / 2.0 + 0.3).floor() as i32;
    let mut part = Part { ranks: 0, breadth: 0, nodes: Vec::new(), wires: Vec::new() };
    for &node in nodes {
        let placed = graph.node(&node.to_string())?;
        let size = size_of(node);
        let rank = usize::try_from(placed.rank?).ok()?;
        part.nodes.push(PlacedNode { node, rank, start: start(placed.x?, size + sizes.beside[node]), size });
        part.ranks = part.ranks.max(rank + 1);
    }
    for &edge in edges {
        let [first, second, name] = key(edge);
        let placed = graph.edge(&first, &second, Some(&name))?;
        let position = |wanted: usize| nodes.iter().position(|&node| node == wanted);
        let ends = [position(oriented[edge].0)?, position(oriented[edge].1)?];
        let [first_rank, last_rank] = ends.map(|end| part.nodes[end].rank);
        let places: Vec<i32> = placed.points.iter().map(|point| start(point.x, 0)).collect();
        if first_rank + places.len() != last_rank + 1 {
            return None;
        }
        let label_rank = first_rank + placed.points.iter().position(|point| Some(point.y) == placed.y)?;
        let label_start = start(placed.x?, sizes.labels[edge]);
        part.wires.push(Wire { edge, ends, first_rank, places, label_rank, label_start });
    }
    spread_ports(&mut part, sizes.port_gap);
    measure(&mut part, sizes);
    Some(part)
}

/// Gives each end of an edge a place of its own on its node, as nearly straight on as there is room for.
fn spread_ports(part: &mut Part, gap: i32) {
    for (index, node) in part.nodes.iter().enumerate() {
        for end in [0, 1] {
            let mut ports: Vec<(i32, &mut i32)> = Vec::new();
            for wire in part.wires.iter_mut().filter(|wire| wire.ends[end] == index) {
                let last = wire.places.len() - 1;
                let (port, neighbour) = if end == 0 { (0, 1) } else { (last, last - 1) };
                ports.push((wire.places[neighbour], &mut wire.places[port]));
            }
            ports.sort_by_key(|(wanted, _)| *wanted);
            let mut least = node.start + gap;
            let mut most = node.start + node.size - gap * ports.len() as i32;
            for (wanted, port) in ports {
                *port = wanted.clamp(least, most);
                least = *port + gap;
                most += gap;
            }
        }
    }
}

/// Moves the part so that it starts at 0.
fn measure(part: &mut Part, sizes: &Sizes) {
    let nodes = part.nodes.iter().flat_map(|node| [node.start, node.start + node.size + sizes.beside[node.node]]);
    let labels = part.wires.iter().flat_map(|wire| [wire.label_start, wire.label_start + sizes.labels[wire.edge]]);
    let all: Vec<i32> =
        nodes.chain(labels).chain(part.wires.iter().flat_map(|wire| wire.places.iter().copied())).collect();
    let least = all.iter().copied().min().unwrap_or(0);
    part.breadth = all.iter().copied().max().unwrap_or(0) - least;
    part.nodes.iter_mut().for_each(|node| node.start -= least);
    for wire in &mut part.wires {
        wire.label_start -= least;
        wire.places.iter_mut().for_each(|place| *place -= least);
    }
}

/// Puts rectangles in rows no wider than `width`, or than the widest. Returns their corners, and the size of it all.
pub fn shelve(sizes: &[(i32, i32)], width: i32, gap: (i32, i32)) -> (Vec<(i32, i32)>, (i32, i32)) {
    let width = sizes.iter().map(|size| size.0).fold(width, i32::max);
    let mut corners = Vec::new();
    let mut corner = (0, 0);
    let mut whole = (0, 0);
    for size in sizes {
        if corner.0 + size.0 > width {
            corner = (0, whole.1 + gap.1);
        }
        corners.push(corner);
        whole = (whole.0.max(corner.0 + size.0), whole.1.max(corner.1 + size.1));
        corner.0 += size.0 + gap.0;
    }
    (corners, whole)
}
