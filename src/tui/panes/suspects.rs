//! The ranked list.

use clap::ValueEnum;

use super::{Entry, Pane, make, why};
use crate::locate::why_empty;
use crate::model::Model;
use crate::syntax::NodeId;
use crate::tui::desk::{Desk, Selection};
use crate::tui::keys::bind;
use crate::tui::sheet::{Link, Sheet};
use crate::tui::source::Mark;
use crate::tui::text::{self, Text, ink, plain};

pub const NAME: &str = "Suspects";

pub const ENTRY: Entry = Entry {
    name: NAME,
    make: make::<Suspects>,
    keys: &[
        bind("Enter", "Enter why", "Go through the evidence about the selected node", |app, _| {
            app.desk.open(why::NAME)
        }),
        bind("Space", "", "Trust the node's paragraph, or doubt it again", |app, _| {
            let node = app.desk.node.item;
            trust(&mut app.desk, node);
        }),
    ],
    anywhere: &[],
};

/// Shares of the best score from which a suspect is hot, and warm.
const HEAT: (f64, f64) = (0.95, 0.75);

const SHORT: usize = 12;

#[derive(Default)]
struct Suspects;

impl Pane for Suspects {
    fn caption(&self, desk: &Desk) -> Text {
        let value = desk.method.technique.to_possible_value();
        let help = value.as_ref().and_then(|value| value.get_help()).map(ToString::to_string).unwrap_or_default();
        vec![ink(help.to_lowercase(), desk.theme.dim)]
    }

    fn fill<'a>(&'a self, desk: &'a Desk, sheet: &mut Sheet<'a>) {
        let Some(evidence) = desk.evidence() else { return };
        let (model, theme) = (&*evidence.suite.model, &desk.theme);
        let best = desk.ranking.first().map_or(1.0, |suspect| suspect.score.max(1.0));
        let (digits, score_width) = (desk.ranking.len().to_string().len(), format!("{best:.2}").len());
        let (cells, is_narrow) = if sheet.width < 44 { (2, true) } else { (5, false) };
        for (index, suspect) in desk.ranking.iter().enumerate() {
            sheet.item(Link::Node(suspect.node), move || {
                let place = text::place(model, suspect.node);
                let line = model.sources.position(model.ast[suspect.node].span).line;
                vec![
                    ink(format!("{:>digits$} ", index + 1), theme.warning),
                    ink(text::bar(suspect.score / best, cells), theme.bar),
                    plain(format!(" {:>score_width$.2} ", suspect.score)),
                    ink(if is_narrow { format!("L{line:<2} ") } else { format!("{place:<6} ") }, theme.dim),
                    plain(text::quote(model, suspect.node)),
                    ink(surroundings(model, suspect.node), theme.dim),
                ]
            });
        }
        if desk.ranking.is_empty() {
            let is_over = !desk.results.working && desk.is_ranked();
            sheet.say(if is_over { why_empty(evidence, &desk.method) } else { "Gathering evidence…" }, theme.dim);
        }
        for &paragraph in &desk.method.trusted {
            let name = move || vec![ink(format!("trusted: {}", text::paragraph(model, paragraph)), theme.dim)];
            sheet.item(Link::Node(paragraph), name);
        }
    }

    fn cursor(&self, desk: &Desk) -> Option<Link> {
        desk.node.item.map(Link::Node)
    }
}

/// A short node could be any of several, so it is shown with the one around it.
fn surroundings(model: &Model, node: NodeId) -> String {
    let length = |node: NodeId| model.ast[node].span.range().len();
    let mut above = model.ast.ancestors(node).skip(1).filter(|&above| model.ast[above].parent.is_some());
    let around = above.find(|&above| length(above) > length(node) + 2).filter(|_| length(node) <= SHORT);
    around.map(|around| format!("  in {}", text::quote(model, around))).unwrap_or_default()
}

/// The suspects as highlights in the model, the best first.
pub fn marks(desk: &Desk) -> Vec<Mark> {
    let Some(model) = desk.model() else { return Vec::new() };
    let (theme, best) = (&desk.theme, desk.ranking.first().map_or(1.0, |suspect| suspect.score));
    let ranked = desk.ranking.iter().zip(1..).map(|(suspect, rank): (_, usize)| {
        let share = suspect.score / best;
        let style = [(HEAT.0, theme.hot), (HEAT.1, theme.warm)].into_iter().find(|&(least, _)| share >= least);
        let label = if rank < 100 { format!("#{rank}") } else { "#".to_owned() };
        Mark { span: model.ast[suspect.node].span, style: style.map_or(theme.mild, |(_, style)| style), label }
    });
    let trusted = |&node: &NodeId| Mark { span: model.ast[node].span, style: theme.dim, label: "✓".into() };
    ranked.chain(desk.method.trusted.iter().map(trusted)).collect()
}

/// Trusts the paragraph around a node, or stops trusting it.
pub fn trust(desk: &mut Desk, node: Option<NodeId>) {
    let Some((model, node)) = desk.model().zip(node) else { return };
    let (paragraph, name) = (model.paragraph_of(node), text::paragraph(model, node));
    if desk.method.trusted.contains(&paragraph) {
        desk.change_method(|method| method.trusted.retain(|&other| other != paragraph));
        desk.tell(format!("Doubting {name} again."));
    } else {
        desk.change_method(|method| method.trusted.extend([paragraph]));
        desk.tell(format!("Trusting {name}. It is now last in Suspects, where Space undoes this."));
    }
    if desk.focus == NAME {
        desk.node = Selection { chosen: false, ..desk.node };
    }
}
