//! A scene in SVG, with its ranks from top to bottom.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::outline::Outline;
use super::{CAME, FAINT, Figure, INK, LINE, MARGIN, MARKER, PAPER, WENT, pixels, shades};
use crate::picture::layout::{Part, PlacedNode, Sizes, TooLarge, Wire, lay_out, shelve};
use crate::picture::scene::{EdgeLook, Node, NodeLook, Scene};
use crate::picture::style::{Shape, Stroke};
use crate::picture::words::{Change, Line, widest, width_of};

/// Around the text of a box.
const PADDING: (i32, i32) = (10, 6);
/// How far an arrow from a box to itself reaches out.
const LOOP: i32 = 22;
const HEAD: i32 = 8;
/// The least and the most room between two ranks. Edges that go far sideways get more.
const GAPS: (i32, i32) = (16, 70);
/// Unconnected parts go on to another row at this width.
const ROW_WIDTH: i32 = 640;

/// A part with its ranks at their heights.
struct Block {
    part: Part,
    corner: (i32, i32),
    /// The top and the bottom of each rank.
    bands: Vec<(i32, i32)>,
}

pub struct Graph<'a> {
    scene: &'a Scene,
    /// For each node.
    heights: Vec<i32>,
    blocks: Vec<Block>,
    size: (i32, i32),
}

fn text_size(lines: &[Line]) -> (i32, i32) {
    (pixels(widest(lines)), LINE * lines.len() as i32)
}

fn largest(sizes: impl Iterator<Item = (i32, i32)>) -> (i32, i32) {
    sizes.fold((0, 0), |most, size| (most.0.max(size.0), most.1.max(size.1)))
}

fn box_size(look: &NodeLook) -> (i32, i32) {
    let (width, height) = text_size(&look.lines);
    let width = width.max(pixels(look.title.text.width())) + 2 * PADDING.0;
    let height = height + LINE + 2 * PADDING.1;
    let room = Outline::of(look.style.shape).room;
    let height = (f64::from(height) / room.1) as i32;
    (
        (f64::from(width) / room.0) as i32,
        height.max(look.self_arrow.as_ref().map_or(0, |arrow| text_size(&arrow.label).1)),
    )
}

fn dashes(stroke: Stroke, change: Change) -> &'static str {
    match stroke {
        _ if change == Change::Went => " stroke-dasharray=\"4 4\"",
        Stroke::Dashed => " stroke-dasharray=\"7 4\"",
        Stroke::Dotted => " stroke-dasharray=\"2 3\"",
        Stroke::Solid | Stroke::Bold => "",
    }
}

/// The colour and the thickness of a line.
fn pen(colour: &'static str, stroke: Stroke, change: Change) -> (&'static str, f64) {
    match change {
        Change::Came => (CAME, 2.4),
        Change::Went => (WENT, 1.2),
        Change::Same => (colour, if stroke == Stroke::Bold { 2.8 } else { 1.3 }),
    }
}

/// A page dims those that are `rest`.
fn class(stands_out: bool) -> &'static str {
    if stands_out { "marked" } else { "rest" }
}

impl<'a> Graph<'a> {
    pub fn new(scene: &'a Scene) -> Result<Graph<'a>, TooLarge> {
        let boxes: Vec<_> = scene.nodes.iter().map(|node| largest(node.looks.iter().flatten().map(box_size))).collect();
        let labels =
            scene.edges.iter().map(|edge| largest(edge.looks.iter().flatten().map(|look| text_size(&look.label))));
        let labels: Vec<_> = labels.collect();
        let beside = |node: &Node| {
            let loops = node.looks.iter().flatten().filter_map(|look| look.self_arrow.as_ref());
            loops.map(|arrow| LOOP + 4 + text_size(&arrow.label).0).max().unwrap_or(0)
        };
        let sizes = Sizes {
            nodes: boxes.iter().map(|size| size.0).collect(),
            beside: scene.nodes.iter().map(beside).collect(),
            labels: labels.iter().map(|size| size.0).collect(),
            node_gap: 24,
            edge_gap: 14,
            port_gap: 13,
        };
        let heights: Vec<i32> = boxes.iter().map(|size| size.1).collect();
        let label_heights: Vec<i32> = labels.iter().map(|size| size.1).collect();
        let block = |part: Part| Block { bands: bands(&part, &heights, &label_heights), part, corner: (0, 0) };
        let mut blocks: Vec<Block> = lay_out(scene, &sizes)?.into_iter().map(block).collect();
        let size_of = |block: &Block| (block.part.breadth, block.bands.last().map_or(0, |band| band.1));
        let (corners, size) = shelve(&Vec::from_iter(blocks.iter().map(size_of)), ROW_WIDTH, (28, 24));
        for (block, corner) in blocks.iter_mut().zip(corners) {
            block.corner = corner;
        }
        Ok(Graph { scene, heights, blocks, size })
    }

    /// It has the same size at every moment.
    pub fn at(&self, moment: usize) -> Figure {
        let mut figure = Figure::default();
        for block in &self.blocks {
            let mut own = Figure::default();
            for placed in block.part.nodes.iter().filter(|placed| self.scene.nodes[placed.node].stands_out) {
                self.draw_halo(&mut own, block, placed, moment);
            }
            for wire in &block.part.wires {
                self.draw_edge(&mut own, block, wire, moment);
            }
            for placed in &block.part.nodes {
                self.draw_node(&mut own, block, placed, moment);
            }
            figure.place(&own, block.corner);
        }
        let top = self.size.1 + if self.blocks.is_empty() { 0 } else { MARGIN };
        for (line, row) in self.scene.moments[moment].notes.iter().zip(0..) {
            figure.words((0, top + row * LINE), line, FAINT);
        }
        let notes = largest(self.scene.moments.iter().map(|moment| text_size(&moment.notes)));
        figure.width = self.size.0.max(notes.0);
        figure.height = if notes.1 == 0 { self.size.1 } else { top + notes.1 };
        figure
    }

    fn top_of(&self, block: &Block, placed: &PlacedNode) -> i32 {
        let (top, bottom) = block.bands[placed.rank];
        (top + bottom - self.heights[placed.node]) / 2
    }

    /// Where a vertical line enters a node, and where it leaves it.
    fn crossed_at(&self, block: &Block, placed: &PlacedNode, x: i32, moment: usize) -> (i32, i32) {
        let shape = self.scene.nodes[placed.node].looks[moment].as_ref().map_or(Shape::Box, |look| look.style.shape);
        let (enters, leaves) = Outline::of(shape).crossed_at(f64::from(x - placed.start) / f64::from(placed.size));
        let height =
            |share: f64| self.top_of(block, placed) + (share * f64::from(self.heights[placed.node])).round() as i32;
        (height(enters), height(leaves))
    }

    /// The name of an element, and the attributes that give it its place.
    fn shape(&self, block: &Block, placed: &PlacedNode, shape: Shape) -> String {
        let left = placed.start;
        let width = placed.size;
        let top = self.top_of(block, placed);
        let height = self.heights[placed.node];
        if shape == Shape::Box {
            return format!("rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" rx=\"5\"");
        }
        let point = |(x, y): &(f64, f64)| {
            format!("{:.1},{:.1}", f64::from(left) + x * f64::from(width), f64::from(top) + y * f64::from(height))
        };
        format!("polygon points=\"{}\"", Outline::of(shape).corners.iter().map(point).collect::<Vec<_>>().join(" "))
    }

    /// It goes below the arrows, whose heads it would hide.
    fn draw_halo(&self, figure: &mut Figure, block: &Block, placed: &PlacedNode, moment: usize) {
        let Some(look) = &self.scene.nodes[placed.node].looks[moment] else { return };
        let shape = self.shape(block, placed, look.style.shape);
        figure.add(format_args!(
            "<{shape} fill=\"none\" stroke=\"{MARKER}\" stroke-width=\"10\" stroke-linejoin=\"round\"/>"
        ));
    }

    fn draw_node(&self, figure: &mut Figure, block: &Block, placed: &PlacedNode, moment: usize) {
        let node = &self.scene.nodes[placed.node];
        let Some(look) = &node.looks[moment] else { return };
        let left = placed.start;
        let width = placed.size;
        let top = self.top_of(block, placed);
        let height = self.heights[placed.node];
        let outline = Outline::of(look.style.shape);
        let shape = self.shape(block, placed, look.style.shape);
        self.draw_loop(figure, block, placed, moment);
        let is_marked = node.stands_out || look.lines.iter().flatten().any(|word| word.stands_out);
        figure.add(format_args!("<g class=\"atom {}\">", class(is_marked)));
        let change = look.title.change;
        let (pale, dark) = shades(look.style.hue);
        let fill = if change == Change::Went { PAPER } else { pale };
        let (colour, thickness) = pen(dark, look.style.stroke, change);
        let dashes = dashes(look.style.stroke, change);
        figure.add(format_args!("<{shape} fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"{thickness}\"{dashes}/>"));

        // The title stays put while lines come and go.
        let most = node.looks.iter().flatten().map(|look| look.lines.len()).max().unwrap_or(0);
        let text_top = top + (outline.middle * f64::from(height)) as i32 - LINE * (1 + most as i32) / 2;
        let title_left = left + (width - pixels(look.title.text.width())) / 2;
        figure.text((title_left, text_top), &look.title.text, if change == Change::Same { INK } else { colour }, true);
        let lines_left = left + (width - text_size(&look.lines).0) / 2;
        for (line, row) in look.lines.iter().zip(1..) {
            figure.words((lines_left, text_top + row * LINE), line, INK);
        }
        figure.add(format_args!("</g>"));
    }

    fn draw_loop(&self, figure: &mut Figure, block: &Block, placed: &PlacedNode, moment: usize) {
        let Some(look) = &self.scene.nodes[placed.node].looks[moment] else { return };
        let Some(arrow) = &look.self_arrow else { return };
        let right = placed.start + placed.size;
        // It starts and ends on the outline, wherever that is.
        let x = if look.style.shape == Shape::Box { right } else { right - placed.size / 14 };
        let (enters, leaves) = self.crossed_at(block, placed, x, moment);
        let middle = (enters + leaves) / 2;
        let reach = ((leaves - enters) / 2).min(8);
        let start = middle - reach;
        let end = middle + reach;
        let far = right + LOOP + 4;
        let path = format!("M{x} {start}C{far} {} {far} {end} {} {end}", start - 8, x + HEAD);
        figure.add(format_args!("<g class=\"arrow {}\">", class(arrow.stands_out)));
        let colour = stroke(figure, &path, arrow);
        figure.add(format_args!("<path d=\"M{x} {end}l{HEAD} -4v8z\" fill=\"{colour}\"/>"));
        let (top, bottom) = block.bands[placed.rank];
        let label_top = (top + bottom - text_size(&arrow.label).1) / 2;
        for (line, row) in arrow.label.iter().zip(0..) {
            figure.words((far, label_top + row * LINE), line, shades(arrow.style.hue).1);
        }
        figure.add(format_args!("</g>"));
    }

    fn draw_edge(&self, figure: &mut Figure, block: &Block, wire: &Wire, moment: usize) {
        let edge = &self.scene.edges[wire.edge];
        let Some(look) = &edge.looks[moment] else { return };
        let [upper, lower] = wire.ends.map(|end| &block.part.nodes[end]);
        let first = wire.places[0];
        let last = wire.places[wire.places.len() - 1];
        let start = self.crossed_at(block, upper, first, moment).1;
        let end = self.crossed_at(block, lower, last, moment).0;
        let points_up = edge.has_two_heads || upper.node == edge.to;
        let points_down = edge.has_two_heads || lower.node == edge.to;

        let from = start + if points_up { HEAD } else { 0 };
        let to = end - if points_down { HEAD } else { 0 };
        let mut path = format!("M{first} {from}");
        for rank in upper.rank..lower.rank {
            let Some((before, after)) = wire.after(rank).filter(|(before, after)| before != after) else { continue };
            let top = block.bands[rank].1.max(from);
            let bottom = block.bands[rank + 1].0.min(to);
            let middle = (top + bottom) / 2;
            let _ = write!(path, "V{top}C{before} {middle} {after} {middle} {after} {bottom}");
        }
        let _ = write!(path, "V{to}");

        figure.add(format_args!("<g class=\"arrow {}\">", class(look.stands_out)));
        let colour = stroke(figure, &path, look);
        for (is_due, x, y, length) in [(points_up, first, start, HEAD), (points_down, last, end, -HEAD)] {
            if is_due {
                figure.add(format_args!("<path d=\"M{x} {y}l-4 {length}h8z\" fill=\"{colour}\"/>"));
            }
        }
        let centre = wire.places[wire.label_rank - wire.first_rank];
        let (top, bottom) = block.bands[wire.label_rank];
        let label_top = (top + bottom - text_size(&look.label).1) / 2;
        for (line, row) in look.label.iter().zip(0..) {
            let width = pixels(width_of(line));
            let x = centre - width / 2;
            let y = label_top + row * LINE;
            figure
                .add(format_args!("<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{LINE}\" fill=\"{PAPER}\"/>"));
            figure.words((x, y), line, shades(look.style.hue).1);
        }
        figure.add(format_args!("</g>"));
    }
}

/// Returns the colour.
fn stroke(figure: &mut Figure, path: &str, look: &EdgeLook) -> &'static str {
    if look.stands_out {
        figure.add(format_args!("<path d=\"{path}\" fill=\"none\" stroke=\"{MARKER}\" stroke-width=\"7\"/>"));
    }
    let (colour, thickness) = pen(shades(look.style.hue).1, look.style.stroke, look.change);
    let dashes = dashes(look.style.stroke, look.change);
    figure.add(format_args!(
        "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{thickness}\"{dashes}/>"
    ));
    colour
}

fn bands(part: &Part, node_heights: &[i32], label_heights: &[i32]) -> Vec<(i32, i32)> {
    let mut bands = Vec::new();
    let mut top = 0;
    for rank in 0..part.ranks {
        let nodes = part.nodes.iter().filter(|placed| placed.rank == rank).map(|placed| node_heights[placed.node]);
        let labels = part.wires.iter().filter(|wire| wire.label_rank == rank).map(|wire| label_heights[wire.edge]);
        let bottom = top + nodes.chain(labels).max().unwrap_or(0);
        bands.push((top, bottom));
        let sideways =
            part.wires.iter().filter_map(|wire| wire.after(rank)).map(|(before, after)| (before - after).abs());
        top = bottom + (GAPS.0 + sideways.max().unwrap_or(0) / 4).min(GAPS.1);
    }
    bands
}
