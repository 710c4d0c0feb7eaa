//! Diagrams in Mermaid's language, which code hosts draw.

use super::scene::Scene;
use super::sequence::{Event, Sequence};
use super::words::{Change, Line, text_of};

/// Mermaid refuses a longer text, and draws more arrows than this as a tangle.
const MOST_BYTES: usize = 40_000;
const MOST_EDGES: usize = 100;

/// Any character that Mermaid, its Markdown or its HTML could act on becomes an entity.
fn escape(text: &str) -> String {
    let mut safe = String::new();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let is_harmless = match character {
            ':' => characters.peek() == Some(&' ') && safe != "wrap" && safe != "nowrap",
            _ => character.is_alphanumeric() || " ,[]{}=/→−".contains(character),
        };
        if is_harmless {
            safe.push(character);
        } else {
            safe += &format!("#{};", u32::from(character));
        }
    }
    safe
}

fn joined<'a>(lines: impl IntoIterator<Item = &'a Line>) -> Vec<String> {
    lines.into_iter().map(|line| escape(text_of(line).trim())).collect()
}

/// One moment, unless it is too large.
pub fn flowchart(scene: &Scene, moment: usize) -> Option<String> {
    let mut rows = vec!["flowchart TD".to_owned()];
    let mut arrows = Vec::new();
    for (index, node) in scene.nodes.iter().enumerate() {
        let Some(look) = &node.looks[moment] else { continue };
        let mut lines = joined(&look.lines);
        lines.insert(0, escape(&look.title.text));
        let class = if node.stands_out { ":::marked" } else { "" };
        rows.push(format!("  n{index}[\"{}\"]{class}", lines.join("<br>")));
        arrows.extend(look.self_arrow.as_ref().map(|look| (index, index, false, look)));
    }
    for edge in &scene.edges {
        arrows.extend(edge.looks[moment].as_ref().map(|look| (edge.from, edge.to, edge.has_two_heads, look)));
    }
    for (from, to, has_two_heads, look) in &arrows {
        let tail = if *has_two_heads { "<" } else { "" };
        let shaft = match look.change {
            Change::Went => "-.->",
            _ if look.stands_out => "==>",
            _ => "-->",
        };
        let label = joined(&look.label).join("<br>");
        let label = if label.is_empty() { label } else { format!("|\"{label}\"|") };
        rows.push(format!("  n{from} {tail}{shaft}{label} n{to}"));
    }
    let has_nodes = rows.len() > 1;
    if scene.nodes.iter().any(|node| node.stands_out) {
        rows.push("  classDef marked stroke:#d4a000,stroke-width:4px".to_owned());
    }
    Some(rows.join("\n")).filter(|text| has_nodes && text.len() <= MOST_BYTES && arrows.len() <= MOST_EDGES)
}

pub fn sequence(diagram: &Sequence) -> String {
    let mut rows = vec!["sequenceDiagram".to_owned()];
    for (index, name) in diagram.actors.iter().enumerate() {
        rows.push(format!("  participant a{index} as {}", escape(name)));
    }
    for event in &diagram.events {
        rows.push(match event {
            Event::Action { moment, actor, text, arguments, stands_out, .. } => {
                let over = actor.map_or(format!("a0,a{}", diagram.actors.len() - 1), |actor| format!("a{actor}"));
                let sign = if *stands_out { "✗ " } else { "" };
                let below: String = arguments.iter().map(|argument| format!("<br>{}", escape(argument))).collect();
                format!("  Note over {over}: {sign}{}{below}", escape(&format!("{moment}: {text}")))
            }
            Event::Message { from, to, text, is_received } => {
                format!("  a{from}{}a{to}: {}", if *is_received { "->>" } else { "-->>" }, escape(text))
            }
            Event::Loop => "  loop for ever".to_owned(),
        });
    }
    if diagram.events.contains(&Event::Loop) {
        rows.push("  end".to_owned());
    }
    rows.join("\n")
}
