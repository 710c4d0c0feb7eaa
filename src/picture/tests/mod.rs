mod geometry;
mod scenes;
mod themes;
mod traces;

use std::sync::Arc;

use super::words::text_of;
use super::*;
use crate::locate::Evidence;
use crate::logic::{Budget, Cancel};
use crate::session::{Work, gather};
use crate::suite::{Settings, Suite};

fn evidence(text: &str) -> Evidence {
    let suite = Suite::new(Arc::new(Model::from_text(text).unwrap()), Settings::default());
    gather(Arc::new(suite), Work::default(), 1, &Cancel::default()).unwrap()
}

fn picture_with(text: &str, options: &Options) -> Picture {
    let mut named = NamedInstance::of(&evidence(text), 0).unwrap();
    if let Some(sig) = options.projection(named.model()) {
        named = named.projected_over(Some(sig));
    }
    Picture::of_test(Arc::new(named), options, &Budget::default().start()).unwrap()
}

fn picture(text: &str) -> Picture {
    picture_with(text, &Options::default())
}

/// A moment of the scene, as sorted lines. What stands out has a `!`.
fn told(picture: &Picture, moment: usize) -> Vec<String> {
    let scene = &picture.scene;
    let mark = |stands_out: bool| if stands_out { "!" } else { "" };
    let lines = |lines: &[words::Line]| lines.iter().map(|line| text_of(line)).collect::<Vec<_>>().join("; ");
    let name = |node: usize| picture.named.names.of(scene.nodes[node].atom);
    let mut all = Vec::new();
    for (index, node) in scene.nodes.iter().enumerate() {
        let Some(look) = &node.looks[moment] else { continue };
        all.push(format!("{}{} [{}]", look.title.text, mark(node.stands_out), lines(&look.lines)));
        all.extend(
            look.self_arrow
                .iter()
                .map(|look| format!("{} ↺ {}{}", name(index), lines(&look.label), mark(look.stands_out))),
        );
    }
    for edge in &scene.edges {
        let Some(look) = &edge.looks[moment] else { continue };
        let arrow = if edge.has_two_heads { "↔" } else { "→" };
        all.push(format!(
            "{} {arrow} {} {}{}",
            name(edge.from),
            name(edge.to),
            lines(&look.label),
            mark(look.stands_out)
        ));
    }
    all.sort();
    all.extend(scene.moments[moment].notes.iter().map(|line| text_of(line)));
    all
}
