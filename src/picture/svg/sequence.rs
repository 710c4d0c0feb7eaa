//! A sequence diagram in SVG.

use unicode_width::UnicodeWidthStr;

use super::{FAINT, Figure, INK, LINE, MARKER, PAPER, RULE, pixels, shades};
use crate::picture::sequence::{Event, Sequence};
use crate::picture::style::Hue;

const PADDING: i32 = 5;
const GAP: i32 = 8;

fn widest(text: &str, changes: &[String]) -> usize {
    changes.iter().map(|change| change.width()).fold(text.width(), usize::max)
}

pub fn sequence(diagram: &Sequence) -> Figure {
    let (columns, width) = diagram.columns(|event| match event {
        Event::Action { text, arguments, changes, .. } => widest(text, arguments).max(widest(text, changes)),
        _ => 0,
    });
    let gutter = pixels(diagram.widest_moment() + 1);
    let x_of = |actor: usize| gutter + pixels(columns[actor]);
    let width = gutter + pixels(width);

    let mut front = Figure::default();
    for (actor, name) in diagram.actors.iter().enumerate() {
        boxed(&mut front, (x_of(actor), 0), name, &[], shades(Hue::Blue));
    }
    let mut y = LINE + 2 * PADDING + GAP;
    for event in &diagram.events {
        y += match event {
            Event::Action { moment, actor, text, arguments, changes, stands_out } => {
                front.text((0, y + PADDING), moment, FAINT, *stands_out);
                let colours = if *stands_out { (MARKER, INK) } else { ("#f6f8fa", FAINT) };
                let centre = actor.map_or((gutter + width) / 2, x_of);
                if actor.is_none() {
                    let middle = y + PADDING + LINE / 2;
                    front.add(format_args!("<path d=\"M{gutter} {middle}H{width}\" stroke=\"{FAINT}\"/>"));
                }
                boxed(&mut front, (centre, y), text, &[&arguments[..], changes].concat(), colours)
            }
            Event::Message { from, to, text, is_received } => {
                message(&mut front, [x_of(*from), x_of(*to)], y, text, *is_received)
            }
            Event::Loop => {
                front.add(format_args!("<path d=\"M0 {y}H{width}\" stroke=\"{FAINT}\" stroke-dasharray=\"2 3\"/>"));
                front.text((0, y + 2), "for ever:", FAINT, false);
                LINE
            }
        } + GAP;
    }

    let mut figure = Figure::default();
    for actor in 0..diagram.actors.len() {
        figure.add(format_args!("<path d=\"M{} {LINE}V{y}\" stroke=\"{RULE}\" stroke-width=\"2\"/>", x_of(actor)));
    }
    front.width = width;
    front.height = y;
    figure.place(&front, (0, 0));
    if diagram.has_unreceived() {
        figure.append(Sequence::UNRECEIVED, FAINT, false);
    }
    figure
}

/// Centred on `x`. Returns its height.
fn boxed(figure: &mut Figure, (x, y): (i32, i32), title: &str, lines: &[String], (fill, line): (&str, &str)) -> i32 {
    let width = pixels(widest(title, lines)) + 2 * PADDING;
    let height = LINE * (1 + lines.len() as i32) + 2 * PADDING;
    let left = x - width / 2;
    figure.add(format_args!(
        "<rect x=\"{left}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"5\" fill=\"{fill}\" stroke=\"{line}\"/>"
    ));
    figure.text((left + PADDING, y + PADDING), title, INK, true);
    for (text, row) in lines.iter().zip(1..) {
        figure.text((left + PADDING, y + PADDING + row * LINE), text, INK, false);
    }
    height
}

/// Returns its height.
fn message(figure: &mut Figure, [from, to]: [i32; 2], y: i32, text: &str, is_received: bool) -> i32 {
    let colour = shades(Hue::Blue).1;
    let width = pixels(text.width());
    let level = y + LINE + 4;
    let (left, path) = match from == to {
        true => (from + 28, format!("M{from} {}h20V{level}H{to}", y + 2)),
        false => ((from + to - width) / 2, format!("M{from} {level}H{to}")),
    };
    let dashes = if is_received { "" } else { " stroke-dasharray=\"5 4\"" };
    let back = if to > from { -8 } else { 8 };
    figure.add(format_args!("<rect x=\"{left}\" y=\"{y}\" width=\"{width}\" height=\"{LINE}\" fill=\"{PAPER}\"/>"));
    figure.text((left, y), text, colour, false);
    figure.add(format_args!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.4\"{dashes}/>"));
    figure.add(format_args!("<path d=\"M{to} {level}l{back} -4v8z\" fill=\"{colour}\"/>"));
    LINE + 8
}
