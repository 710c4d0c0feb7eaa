//! Pictures as SVG. Text is in a font of fixed width, so its size is known without the font.

mod graph;
mod outline;
mod sequence;

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

pub use graph::Graph;
pub use sequence::sequence;

use super::Picture;
use super::layout::{TooLarge, shelve};
use super::style::Hue;
use super::words::{Change, Word, width_of, wrapped};
use crate::inspect::tables;
use crate::source::printable;

const FONTS: &str = "'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace";
const FONT_SIZE: i32 = 12;
/// The width of a column in the widest of those fonts.
const COLUMN: f64 = 7.25;
const LINE: i32 = 15;
const MARGIN: i32 = 12;

const INK: &str = "#1f2328";
const FAINT: &str = "#656d76";
const RULE: &str = "#d0d7de";
const PAPER: &str = "#ffffff";
const CAME: &str = "#116329";
const WENT: &str = "#c0262d";
/// Behind what stands out, as from a marker pen.
const MARKER: &str = "#ffd84d";

/// The states of a trace go on to another row at this width.
const ROW_WIDTH: i32 = 1500;

/// Some elements, which lie between the origin and their size.
#[derive(Default)]
pub struct Figure {
    body: String,
    width: i32,
    height: i32,
}

impl Figure {
    /// An `<svg>` element.
    pub fn document(&self, title: &str) -> String {
        let width = self.width + 2 * MARGIN;
        let height = self.height + 2 * MARGIN;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"-{MARGIN} -{MARGIN} {width} {height}\" role=\"img\" font-family=\"{FONTS}\" \
             font-size=\"{FONT_SIZE}\" fill=\"{INK}\">\n<title>{}</title>\n\
             <rect x=\"-{MARGIN}\" y=\"-{MARGIN}\" width=\"{width}\" height=\"{height}\" fill=\"{PAPER}\"/>\n{}</svg>\n",
            escape(title),
            self.body
        )
    }

    fn add(&mut self, element: std::fmt::Arguments) {
        let _ = writeln!(self.body, "{element}");
    }

    /// Grows to take in another figure.
    fn place(&mut self, other: &Figure, (x, y): (i32, i32)) {
        self.add(format_args!("<g transform=\"translate({x} {y})\">\n{}</g>", other.body));
        self.width = self.width.max(x + other.width);
        self.height = self.height.max(y + other.height);
    }

    /// A line of text whose top left corner is here.
    fn text(&mut self, (x, y): (i32, i32), text: &str, colour: &str, is_bold: bool) {
        let weight = if is_bold { " font-weight=\"bold\"" } else { "" };
        let baseline = y + LINE - 4;
        let indent = pixels(text.len() - text.trim_start_matches(' ').len());
        let text = escape(text.trim_start_matches(' ')).replace("  ", " \u{a0}");
        self.add(format_args!("<text x=\"{}\" y=\"{baseline}\" fill=\"{colour}\"{weight}>{text}</text>", x + indent));
    }

    fn words(&mut self, (x, y): (i32, i32), line: &[Word], colour: &str) {
        let mut column = 0;
        for run in line.chunk_by(|a, b| (a.change, a.stands_out) == (b.change, b.stands_out)) {
            let left = x + pixels(column);
            if run[0].stands_out {
                let width = pixels(width_of(run)) + 4;
                self.add(format_args!(
                    "<rect x=\"{}\" y=\"{y}\" width=\"{width}\" height=\"{LINE}\" rx=\"3\" fill=\"{MARKER}\"/>",
                    left - 2
                ));
            }
            let colour = match run[0].change {
                Change::Came => CAME,
                Change::Went => WENT,
                Change::Same if run[0].stands_out => INK,
                Change::Same => colour,
            };
            self.text((left, y), &super::words::text_of(run), colour, run[0].change == Change::Came);
            column += width_of(run) + 1;
        }
    }

    /// Adds a line of text at the bottom.
    fn append(&mut self, text: &str, colour: &str, is_bold: bool) {
        self.text((0, self.height), text, colour, is_bold);
        self.width = self.width.max(pixels(text.width()));
        self.height += LINE;
    }
}

fn pixels(columns: usize) -> i32 {
    (columns as f64 * COLUMN).ceil() as i32
}

/// For text and for attributes, in XML and in HTML.
pub fn escape(text: &str) -> String {
    quick_xml::escape::escape(printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")).into_owned()
}

/// A pale shade to fill with, and a dark one for lines and text.
fn shades(hue: Hue) -> (&'static str, &'static str) {
    match hue {
        Hue::Blue => ("#dbeafe", "#1d5fbf"),
        Hue::Green => ("#d7f5dd", "#2b7a3d"),
        Hue::Yellow => ("#fdf6cf", "#8a6d00"),
        Hue::Red => ("#ffd9d6", "#b3261e"),
        Hue::Purple => ("#ebdffc", "#7a3fc4"),
        Hue::Teal => ("#d2f3f1", "#0b7478"),
        Hue::Orange => ("#ffe4c7", "#a85400"),
        Hue::Pink => ("#fde0ef", "#b02e7c"),
        Hue::Gray => ("#e9ecef", FAINT),
        Hue::White => (PAPER, "#8c959f"),
        Hue::Black => ("#b9bfc7", INK),
    }
}

/// Every moment side by side, below the sequence diagram if there is one. An instance that is too large to draw is
/// given as tables, with the reason.
pub fn whole(picture: &Picture) -> (String, Option<TooLarge>) {
    let title = format!("Instance {}", picture.named.title());
    let mut figure = Figure::default();
    let graph = match Graph::new(&picture.scene) {
        Ok(graph) => graph,
        Err(too_large) => {
            figure.append(&too_large.0, INK, true);
            for row in picture.named.rows(tables, 120) {
                wrapped(&row, 160).iter().for_each(|line| figure.append(line, INK, false));
            }
            return (figure.document(&title), Some(too_large));
        }
    };
    if let Some(diagram) = &picture.sequence {
        figure.place(&sequence(diagram), (0, 0));
        figure.height += 2 * MARGIN;
    }
    let top = figure.height;
    if let [only] = &picture.scene.moments[..]
        && only.name.is_empty()
    {
        figure.place(&graph.at(0), (0, top));
        return (figure.document(&title), None);
    }
    let panels: Vec<Figure> = (0..picture.scene.moments.len()).map(|moment| panel(picture, &graph, moment)).collect();
    let width = panels.iter().map(|panel| panel.width).max().unwrap_or(0);
    let height = panels.iter().map(|panel| panel.height).max().unwrap_or(0);
    let framed = (width + 2 * MARGIN, height + 2 * MARGIN);
    let (corners, size) = shelve(&vec![framed; panels.len()], ROW_WIDTH, (MARGIN, MARGIN));
    for (moment, (panel, (x, y))) in panels.iter().zip(corners).enumerate() {
        let is_marked = picture.scene.has_emphasis() && moment == picture.scene.opening && moment > 0;
        let (colour, thickness) = if is_marked { (MARKER, 4) } else { (RULE, 1) };
        figure.add(format_args!(
            "<rect x=\"{x}\" y=\"{}\" width=\"{}\" height=\"{}\" rx=\"6\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{thickness}\"/>",
            top + y,
            framed.0,
            framed.1
        ));
        figure.place(panel, (x + MARGIN, top + y + MARGIN));
    }
    figure.width = figure.width.max(size.0);
    figure.height = top + size.1;
    (figure.document(&title), None)
}

/// A moment under its caption.
fn panel(picture: &Picture, graph: &Graph, moment: usize) -> Figure {
    let mut panel = Figure::default();
    panel.append(&picture.scene.moments[moment].caption(), INK, true);
    panel.place(&graph.at(moment), (0, LINE + MARGIN));
    let onward = &picture.scene.moments[moment].onward;
    if !onward.is_empty() {
        panel.height += MARGIN / 2;
        let columns = (f64::from(panel.width) / COLUMN) as usize;
        wrapped(onward, columns.max(30)).iter().for_each(|line| panel.append(line, FAINT, false));
    }
    panel
}
