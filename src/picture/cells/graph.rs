//! A scene in characters, with its ranks from left to right, since a terminal is wide and so are labels.

use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, Ink, Pen, Point, Weight};
use super::channel::route;
use crate::picture::layout::{Part, Sizes, TooLarge, Wire, lay_out, shelve};
use crate::picture::scene::{EdgeLook, NodeLook, Scene};
use crate::picture::style::Stroke;
use crate::picture::words::{Change, Line, Word, widest, width_of};

/// Unconnected parts go on to another row at this width.
const ROW_WIDTH: i32 = 70;

/// With more crossings than this for each arrow, nobody can follow one.
const CROSSINGS_FOR_EACH: usize = 1;
const MOST_READABLE_EDGES: usize = 60;

/// The corners of a box, both of which are in it.
#[derive(Clone, Copy, Default)]
pub struct Frame {
    pub first: Point,
    pub last: Point,
}

#[derive(Clone, Default)]
struct Route {
    /// From one box to the other, the left one first. It starts and ends beside them.
    points: Vec<Point>,
    /// The nodes at those ends.
    ends: [usize; 2],
    label: Point,
    /// The row on which the wire passes the label.
    label_row: i32,
}

/// What the user is looking at.
#[derive(Clone, Copy, Default)]
pub struct Focus {
    pub moment: usize,
    pub selected: Option<usize>,
    /// Whether all that neither stands out nor is selected is faint.
    pub dims: bool,
}

pub struct Graph {
    /// For each node.
    pub frames: Vec<Frame>,
    routes: Vec<Route>,
    size: Point,
    pub is_tangle: bool,
}

/// Below the title. A terminal has no room for an arrow from a box to itself, so that is a line too.
fn lines_of(look: &NodeLook) -> Vec<Line> {
    let mut lines = look.lines.clone();
    if let Some(arrow) = &look.self_arrow {
        let sign = Word { text: "↺".into(), change: arrow.change, stands_out: arrow.stands_out };
        let label = if arrow.label.is_empty() { &[Vec::new()][..] } else { &arrow.label };
        lines.extend(label.iter().map(|line| [std::slice::from_ref(&sign), line].concat()));
    }
    lines
}

fn largest(sizes: impl Iterator<Item = (usize, usize)>) -> Point {
    sizes.fold((0, 1), |most, size| (most.0.max(size.0 as i32), most.1.max(size.1 as i32)))
}

impl Weight {
    fn of(is_selected: bool, stands_out: bool, is_faint: bool) -> Weight {
        let ranked = [(is_selected, Weight::Selected), (stands_out, Weight::Marked), (is_faint, Weight::Faint)];
        ranked.into_iter().find(|(applies, _)| *applies).map_or(Weight::Plain, |(_, weight)| weight)
    }
}

impl Graph {
    pub fn new(scene: &Scene) -> Result<Graph, TooLarge> {
        let box_size = |look: &NodeLook| {
            let lines = lines_of(look);
            (widest(&lines).max(look.title.text.width()) + 2, lines.len() + 3)
        };
        let boxes: Vec<Point> =
            scene.nodes.iter().map(|node| largest(node.looks.iter().flatten().map(box_size))).collect();
        let label_size = |look: &EdgeLook| (widest(&look.label), look.label.len());
        let labels: Vec<Point> =
            scene.edges.iter().map(|edge| largest(edge.looks.iter().flatten().map(label_size))).collect();
        // A size is the distance from the first row to the last.
        let sizes = Sizes {
            nodes: boxes.iter().map(|size| size.1 - 1).collect(),
            beside: vec![0; boxes.len()],
            labels: labels.iter().map(|size| size.1 - 1).collect(),
            node_gap: 1,
            edge_gap: 1,
            port_gap: 1,
        };
        let parts = lay_out(scene, &sizes)?;
        let crossings: usize = parts.iter().map(Part::crossings).sum();
        let mut graph = Graph {
            frames: vec![Frame::default(); boxes.len()],
            routes: vec![Route::default(); labels.len()],
            size: (0, 0),
            is_tangle: labels.len() > MOST_READABLE_EDGES || crossings > CROSSINGS_FOR_EACH * labels.len(),
        };
        let extents: Vec<Point> = parts.iter().map(|part| graph.place(part, (0, 0), &boxes, &labels)).collect();
        let (corners, size) = shelve(&extents, ROW_WIDTH, (2, 0));
        for (part, corner) in parts.iter().zip(corners) {
            graph.place(part, corner, &boxes, &labels);
        }
        graph.size = size;
        Ok(graph)
    }

    /// Returns the part's size.
    fn place(&mut self, part: &Part, (left, top): Point, boxes: &[Point], labels: &[Point]) -> Point {
        let mut x = left;
        let mut height = part.breadth + 1;
        for rank in 0..part.ranks {
            let mut width = 0;
            for placed in part.nodes.iter().filter(|placed| placed.rank == rank) {
                let own = boxes[placed.node].0;
                let first = (x, top + placed.start);
                self.frames[placed.node] = Frame { first, last: (x + own - 1, first.1 + placed.size) };
                width = width.max(own);
            }
            for wire in &part.wires {
                let ends = wire.ends.map(|end| part.nodes[end].node);
                let route = &mut self.routes[wire.edge];
                if rank == wire.first_rank {
                    route.ends = ends;
                    route.points = vec![(self.frames[ends[0]].last.0 + 1, top + wire.places[0])];
                } else if rank == wire.label_rank {
                    route.label = (x, top + wire.label_start);
                    route.label_row = top + wire.places[rank - wire.first_rank];
                    width = width.max(labels[wire.edge].0);
                } else if rank + 1 == wire.first_rank + wire.places.len() {
                    route.points.push((x - 1, top + wire.places[rank - wire.first_rank]));
                }
            }
            x += width;
            let step = |wire: &Wire| wire.after(rank).map(|(from, to)| (wire.edge, from, to));
            let bends = route(&Vec::from_iter(part.wires.iter().filter_map(step)));
            for bend in &bends {
                let column = x + 1 + bend.track;
                self.routes[bend.wire].points.extend([(column, top + bend.from), (column, top + bend.to)]);
                height = height.max(bend.to + 1);
            }
            if rank + 1 < part.ranks {
                x += 2 + bends.iter().map(|bend| bend.track + 1).max().unwrap_or(0);
            }
        }
        (x - left, height)
    }

    pub fn width(&self) -> usize {
        self.size.0 as usize
    }

    /// Of the scene that it was made for.
    pub fn draw(&self, scene: &Scene, focus: Focus) -> Canvas {
        let mut canvas = Canvas::default();
        let mut edges: Vec<(usize, Weight)> =
            (0..scene.edges.len()).map(|edge| (edge, self.weight_of(scene, edge, focus))).collect();
        // Where two cross, the later one shows.
        edges.sort_by_key(|&(_, weight)| weight as u8);
        for (edge, weight) in edges {
            self.draw_edge(&mut canvas, scene, edge, weight, focus);
        }
        for node in 0..scene.nodes.len() {
            self.draw_node(&mut canvas, scene, node, focus);
        }
        for (line, y) in scene.moments[focus.moment].notes.iter().zip(self.size.1..) {
            canvas.words((0, y), line, Ink::of(Weight::Faint));
        }
        canvas
    }

    fn weight_of(&self, scene: &Scene, edge: usize, focus: Focus) -> Weight {
        let stands_out = scene.edges[edge].looks[focus.moment].as_ref().is_some_and(|look| look.stands_out);
        let is_selected = focus.selected.is_some_and(|node| self.routes[edge].ends.contains(&node));
        Weight::of(is_selected, stands_out, focus.dims || scene.edges[edge].is_order)
    }

    fn draw_edge(&self, canvas: &mut Canvas, scene: &Scene, index: usize, weight: Weight, focus: Focus) {
        let edge = &scene.edges[index];
        let Some(look) = &edge.looks[focus.moment] else { return };
        let route = &self.routes[index];
        let ink = Ink { hue: Some(look.style.hue), change: look.change, weight };
        canvas.line(&route.points, pen(look.stands_out, look.style.stroke, look.change), ink);
        let tips = [(route.points[0], "◀"), (route.points[route.points.len() - 1], "▶")];
        for (node, (tip, head)) in route.ends.into_iter().zip(tips) {
            if edge.has_two_heads || node == edge.to {
                canvas.text(tip, head, ink);
            }
        }
        // A label that is shorter than at other moments must still lie on its wire.
        let top = route.label.1.max(route.label_row + 1 - look.label.len() as i32);
        let words_ink = if weight == Weight::Marked { Ink { weight: Weight::Plain, ..ink } } else { ink };
        for (line, y) in look.label.iter().zip(top..).filter(|(line, _)| width_of(line) > 0) {
            canvas.words((route.label.0, y), line, words_ink);
        }
    }

    fn draw_node(&self, canvas: &mut Canvas, scene: &Scene, index: usize, focus: Focus) {
        let node = &scene.nodes[index];
        let Some(look) = &node.looks[focus.moment] else { return };
        let Frame { first: (left, top), last: (right, bottom) } = self.frames[index];
        let is_selected = focus.selected == Some(index);
        let weight = Weight::of(is_selected, node.stands_out, focus.dims);
        let ink = Ink { hue: Some(look.style.hue), change: look.title.change, weight };
        let pen = if is_selected { Pen::Double } else { pen(node.stands_out, look.style.stroke, look.title.change) };
        canvas.line(&[(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], pen, ink);
        let is_faint = weight == Weight::Faint;
        canvas.text(
            (left + 1, top + 1),
            &look.title.text,
            Ink { weight: if is_faint { weight } else { Weight::Bold }, ..ink },
        );
        for (line, y) in lines_of(look).iter().zip(top + 2..) {
            canvas.words((left + 1, y), line, Ink::of(if is_faint { weight } else { Weight::Plain }));
        }
    }
}

fn pen(stands_out: bool, stroke: Stroke, change: Change) -> Pen {
    match stroke {
        _ if change == Change::Went => Pen::Dashed,
        _ if stands_out => Pen::Heavy,
        Stroke::Dashed | Stroke::Dotted => Pen::Dashed,
        Stroke::Bold => Pen::Heavy,
        Stroke::Solid => Pen::Light,
    }
}
