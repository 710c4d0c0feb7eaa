//! Which way each edge runs through the ranks of a layered drawing. No cycle is left.

use std::cmp::Reverse;

use super::scene::Scene;

/// The ranks that all edges together may cross. The layout's time grows with this.
const LONGEST_TOTAL: usize = 300;

/// For each edge, the node in the earlier rank and the one in the later.
pub fn orient(scene: &Scene) -> Vec<(usize, usize)> {
    let natural = along_arrows(scene);
    if total_length(scene.nodes.len(), &natural) <= LONGEST_TOTAL.max(2 * natural.len()) {
        return natural;
    }
    by_colouring(scene.nodes.len(), &natural)
}

/// An edge is turned round only if it would close a cycle. Orderings are taken first, so they never are.
fn along_arrows(scene: &Scene) -> Vec<(usize, usize)> {
    let mut order: Vec<usize> = (0..scene.edges.len()).collect();
    order.sort_by_key(|&edge| (!scene.edges[edge].is_order, Reverse(scene.edges[edge].weight)));
    let mut successors = vec![Vec::new(); scene.nodes.len()];
    let mut oriented = vec![(0, 0); scene.edges.len()];
    for index in order {
        let edge = &scene.edges[index];
        let mut first = edge.from;
        let mut second = edge.to;
        if edge.is_laid_out_backwards {
            std::mem::swap(&mut first, &mut second);
        }
        if reaches(&successors, second, first) {
            std::mem::swap(&mut first, &mut second);
        }
        successors[first].push(second);
        oriented[index] = (first, second);
    }
    oriented
}

fn reaches(successors: &[Vec<usize>], from: usize, to: usize) -> bool {
    let mut seen = vec![false; successors.len()];
    let mut stack = vec![from];
    while let Some(node) = stack.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            stack.extend(&successors[node]);
        }
    }
    seen[to]
}

/// With each node as early as it can be, and then as late as its successors allow.
fn total_length(count: usize, edges: &[(usize, usize)]) -> usize {
    let mut ranks = vec![0; count];
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for &(first, second) in edges {
            if ranks[second] <= ranks[first] {
                ranks[second] = ranks[first] + 1;
                is_settled = false;
            }
        }
    }
    let mut nodes: Vec<usize> = (0..count).collect();
    nodes.sort_by_key(|&node| Reverse(ranks[node]));
    for node in nodes {
        let nearest = edges.iter().filter(|edge| edge.0 == node).map(|edge| ranks[edge.1]).min();
        ranks[node] = nearest.map_or(ranks[node], |rank| rank - 1);
    }
    edges.iter().map(|&(first, second)| ranks[second] - ranks[first]).sum()
}

/// For a dense graph. A greedy colouring needs few colours, and each colour can be a rank (Gallai and Roy).
fn by_colouring(count: usize, edges: &[(usize, usize)]) -> Vec<(usize, usize)> {
    let mut neighbours = vec![Vec::new(); count];
    for &(first, second) in edges {
        neighbours[first].push(second);
        neighbours[second].push(first);
    }
    let mut nodes: Vec<usize> = (0..count).collect();
    nodes.sort_by_key(|&node| Reverse(neighbours[node].len()));
    let mut colours = vec![None; count];
    for node in nodes {
        colours[node] = (0..count).find(|&colour| neighbours[node].iter().all(|&other| colours[other] != Some(colour)));
    }
    // The first colours have the most edges, so they go in the middle.
    let rank = |node: usize| {
        let colour = colours[node].unwrap_or(0) as isize;
        if colour % 2 == 0 { colour } else { -colour }
    };
    edges
        .iter()
        .map(|&(first, second)| if rank(first) < rank(second) { (first, second) } else { (second, first) })
        .collect()
}
