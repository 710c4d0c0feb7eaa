//! Random scenes, in which no text may hide another.

use quick_xml::events::Event;
use unicode_width::UnicodeWidthStr;

use super::*;
use crate::logic::Atom;
use crate::picture::scene::{Edge, EdgeLook, Moment, Node, NodeLook};
use crate::picture::style::{Shape, Style};
use crate::picture::words::{Line, Word};

/// Each text of a well-formed SVG, with the left end of its baseline.
pub fn texts(svg: &str) -> Vec<(String, i32, i32)> {
    let mut reader = quick_xml::Reader::from_str(svg);
    let mut origins = vec![(0, 0)];
    let mut all = Vec::new();
    loop {
        let (left, top) = origins[origins.len() - 1];
        match reader.read_event().unwrap() {
            Event::Start(tag) => {
                let numbers = |key: &str| -> Vec<i32> {
                    let value =
                        tag.try_get_attribute(key).unwrap().map(|own| own.value.into_owned()).unwrap_or_default();
                    value.split(['(', ' ', ')']).filter_map(|word| word.parse().ok()).collect()
                };
                if tag.name().as_ref() == "text" {
                    let start = reader.buffer_position() as usize;
                    reader.read_to_end(tag.name()).unwrap();
                    let text = &svg[start..reader.buffer_position() as usize - "</text>".len()];
                    all.push((
                        quick_xml::escape::unescape(text).unwrap().into_owned(),
                        left + numbers("x")[0],
                        top + numbers("y")[0],
                    ));
                } else if let [x, y] = numbers("transform")[..] {
                    origins.push((left + x, top + y));
                } else {
                    origins.push((left, top));
                }
            }
            Event::End(_) => drop(origins.pop()),
            Event::Eof => return all,
            _ => {}
        }
    }
}

/// With every text in it, no two of which are alike.
fn random_scene(seed: u64) -> (Scene, Vec<String>) {
    let mut random = fastrand::Rng::with_seed(seed);
    let count = random.usize(1..14);
    let pairs: BTreeSet<_> =
        (0..random.usize(..=3 * count)).map(|_| (random.usize(..count), random.usize(..count))).collect();
    let mut all = Vec::new();
    let mut lines = |least: usize| -> Vec<Line> {
        let count = random.usize(least..4);
        let line = |_| {
            let text = format!("<{}{}>", ["", "x", "日本", "a_long_name"][random.usize(..4)], all.len());
            all.push(text.clone());
            vec![Word::plain(&text)]
        };
        (0..count).map(line).collect()
    };
    let look = |label| EdgeLook { label, change: Change::Same, style: Style::default(), stands_out: false };
    let mut nodes = Vec::new();
    for node in 0..count {
        let mut own = lines(1);
        let title = own.remove(0).remove(0);
        let style = Style { shape: [Shape::Box, Shape::Diamond, Shape::House][node % 3], ..Style::default() };
        let self_arrow = pairs.contains(&(node, node)).then(|| look(lines(0)));
        let looks = vec![Some(NodeLook { title, style, lines: own, self_arrow })];
        nodes.push(Node { atom: Atom::Int(node as i32), stands_out: false, looks });
    }
    let edge = |&(from, to): &(usize, usize)| {
        let looks = vec![Some(look(lines(0)))];
        Edge { from, to, has_two_heads: false, is_order: false, is_laid_out_backwards: false, weight: 1, looks }
    };
    let edges = pairs.iter().filter(|(from, to)| from != to).map(edge).collect();
    let moment =
        Moment { name: String::new(), before: 0, actions: String::new(), onward: String::new(), notes: lines(0) };
    (Scene { nodes, edges, moments: vec![moment], opening: 0 }, all)
}

#[test]
fn a_terminal_shows_every_text_whole_and_every_arrows_head() {
    for seed in 0..40 {
        let (scene, all) = random_scene(seed);
        let rows = cells::Graph::new(&scene).unwrap().draw(&scene, cells::Focus::default()).plain_rows().join("\n");
        assert!(all.iter().all(|text| rows.contains(text)), "{seed}\n{rows}");
        assert_eq!(rows.matches(['▶', '◀']).count(), scene.edges.len(), "{seed}\n{rows}");
        assert!(!rows.contains(['├', '┤', '┬', '┴']), "wires only cross, and never meet: {seed}\n{rows}");
    }
}

#[test]
fn no_two_texts_of_an_svg_overlap_and_it_is_the_same_every_time() {
    for seed in 0..25 {
        let (scene, all) = random_scene(seed);
        let draw = || svg::Graph::new(&scene).unwrap().at(0).document("");
        let drawn = draw();
        let texts = texts(&drawn);
        assert_eq!(texts.len(), all.len());
        let right = |(text, left, _): &(String, i32, i32)| left + (text.width() as f64 * 7.23) as i32;
        for (index, a) in texts.iter().enumerate() {
            let overlaps = |b: &&(String, i32, i32)| (a.2 - b.2).abs() < 14 && a.1 < right(b) && b.1 < right(a);
            assert_eq!(texts[..index].iter().find(overlaps), None, "{seed}: {a:?}");
        }
        assert_eq!(drawn, draw());
    }
}
