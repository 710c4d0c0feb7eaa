//! Pictures in the cells of a terminal.

mod canvas;
mod channel;
mod graph;

use unicode_width::UnicodeWidthStr;

pub use canvas::{Canvas, Ink, Weight};
pub use graph::{Focus, Graph};

use super::layout::TooLarge;
use super::sequence::Event;
use super::style::Hue;
use super::words::widest;
use super::{Picture, Scene, Sequence, StateTable};
use canvas::Pen;

/// Every moment of the graph, and then the other views, without colour.
pub fn whole(picture: &Picture) -> Result<Vec<String>, TooLarge> {
    let scene = &picture.scene;
    let graph = Graph::new(scene)?;
    let mut rows = Vec::new();
    for (index, moment) in scene.moments.iter().enumerate() {
        if !moment.name.is_empty() {
            rows.push(format!("-- {} --", moment.caption()));
        }
        rows.extend(graph.draw(scene, Focus { moment: index, ..Focus::default() }).plain_rows());
        if !moment.onward.is_empty() {
            rows.push(format!("-- {} --", moment.onward));
        }
    }
    let table = picture.table.as_ref().map(|own| table(own, scene, None).0);
    for canvas in table.into_iter().chain(picture.sequence.as_ref().map(sequence)) {
        rows.push(String::new());
        rows.extend(canvas.plain_rows());
    }
    Ok(rows)
}

/// With the rows that the `current` moment takes.
pub fn table(table: &StateTable, scene: &Scene, current: Option<usize>) -> (Canvas, std::ops::Range<i32>) {
    let mut canvas = Canvas::default();
    let faint = Ink::of(Weight::Faint);
    let gutter = scene.moments.iter().map(|moment| moment.name.width().max(moment.actions.width())).max().unwrap_or(0);
    let mut borders = vec![gutter as i32 + 1];
    for (column, name) in table.variables.iter().enumerate() {
        let width = table.rows.iter().map(|row| widest(&row[column])).fold(name.width(), usize::max);
        canvas.text((borders[column] + 2, 0), name, Ink::of(Weight::Bold));
        borders.push(borders[column] + width as i32 + 3);
    }
    let right = borders.pop().unwrap_or(0) - 1;
    let mut y = 1;
    let mut current_rows = 0..0;
    for (index, (row, moment)) in table.rows.iter().zip(&scene.moments).enumerate() {
        canvas.line(&[(0, y), (right, y)], Pen::Light, faint);
        y += 1;
        let height = row.iter().map(Vec::len).fold(1 + usize::from(!moment.actions.is_empty()), usize::max) as i32;
        let is_current = current == Some(index);
        if is_current {
            current_rows = y..y + height;
        }
        canvas.text((0, y), &moment.name, Ink::of(if is_current { Weight::Selected } else { Weight::Bold }));
        canvas.text((0, y + 1), &moment.actions, Ink::default());
        for (lines, border) in row.iter().zip(&borders) {
            for (line, own) in lines.iter().zip(y..) {
                canvas.words((border + 2, own), line, Ink::default());
            }
        }
        y += height;
    }
    for border in borders {
        canvas.line(&[(border, 0), (border, y - 1)], Pen::Light, faint);
    }
    (canvas, current_rows)
}

pub fn sequence(diagram: &Sequence) -> Canvas {
    let (columns, width) = diagram.columns(|event| match event {
        Event::Action { text, arguments, .. } => {
            arguments.iter().chain([text]).map(|line| line.width()).max().unwrap_or(0)
        }
        _ => 0,
    });
    let gutter = diagram.widest_moment() as i32;
    let x_of = |actor: usize| gutter + columns[actor] as i32;
    let centred = |x: i32, text: &str| x - text.width() as i32 / 2;
    let faint = Ink::of(Weight::Faint);
    let blue = Ink { hue: Some(Hue::Blue), ..Ink::default() };
    let height = |event: &Event| match event {
        Event::Action { arguments, .. } => 1 + arguments.len() as i32,
        Event::Message { from, to, .. } if from != to => 2,
        _ => 1,
    };
    let bottom: i32 = diagram.events.iter().map(height).sum();

    let mut canvas = Canvas::default();
    for (actor, name) in diagram.actors.iter().enumerate() {
        canvas.text((centred(x_of(actor), name), 0), name, Ink { weight: Weight::Bold, ..blue });
        canvas.line(&[(x_of(actor), 1), (x_of(actor), bottom)], Pen::Light, faint);
    }
    let mut y = 1;
    for event in &diagram.events {
        match event {
            Event::Action { moment, actor, text, arguments, stands_out, .. } => {
                canvas.text((0, y), moment, faint);
                if actor.is_none() {
                    canvas.line(&[(gutter + 1, y), (gutter + width as i32, y)], Pen::Light, faint);
                }
                let centre = actor.map_or(gutter + width as i32 / 2, x_of);
                for (argument, row) in arguments.iter().zip(y + 1..) {
                    canvas.text((centred(centre, argument), row), argument, Ink::default());
                }
                canvas.text(
                    (centred(centre, text), y),
                    text,
                    Ink::of(if *stands_out { Weight::Marked } else { Weight::Bold }),
                );
            }
            Event::Message { from, to, text, .. } if from == to => {
                canvas.text((x_of(*from) + 1, y), &format!("↺ {text}"), blue)
            }
            Event::Message { from, to, text, is_received } => {
                let from = x_of(*from);
                let to = x_of(*to);
                let onward = (to - from).signum();
                canvas.text((centred((from + to) / 2, text), y), text, blue);
                let pen = if *is_received { Pen::Light } else { Pen::Dashed };
                canvas.line(&[(from, y + 1), (to - onward, y + 1)], pen, blue);
                canvas.text((to - onward, y + 1), if onward > 0 { "▶" } else { "◀" }, blue);
            }
            Event::Loop => {
                canvas.line(&[(0, y), (gutter + width as i32, y)], Pen::Dashed, faint);
                canvas.text((0, y), "for ever:", faint);
            }
        }
        y += height(event);
    }
    if diagram.has_unreceived() {
        canvas.text((0, y), Sequence::UNRECEIVED, faint);
    }
    canvas
}
