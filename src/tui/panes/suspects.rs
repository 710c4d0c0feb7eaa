//! The ranked list.

use clap::ValueEnum;

use crate::locate::{Technique, why_empty};
use crate::model::Model;
use crate::source::Span;
use crate::syntax::NodeId;
use crate::tui::key::Key;
use crate::tui::pane::{Binding, Keys, Mark, Pane, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::phrases::{land_on_remark, remark_marks};
use crate::tui::sheet::{Link, Sheet};
use crate::tui::state::State;
use crate::tui::text::{self, Text, ink, plain};

impl Keys for SuspectList {
    const OWN: &[Binding<Self>] = &[
        bind("Enter", "Enter why", "Go through the evidence about the selected node", |_, state, _| {
            state.open(PaneId::Why)
        }),
        bind("Space", "", "Trust the node's paragraph, or doubt it again", |_, state, _| state.toggle_trust()),
    ];
}

/// Shares of the best score from which a suspect is hot, and warm.
const HEAT: (f64, f64) = (0.95, 0.75);

const LEAST_HOT: f64 = 0.3;

const SHORT: usize = 12;

#[derive(Default)]
pub struct SuspectList;

impl Pane for SuspectList {
    fn caption(&self, state: &State) -> Text {
        if state.method.technique == Technique::Fx {
            return vec![ink("likeliest first", state.theme.dim)];
        }
        let value = state.method.technique.to_possible_value();
        let help = value.as_ref().and_then(|value| value.get_help()).map(ToString::to_string).unwrap_or_default();
        vec![ink(help.to_lowercase(), state.theme.dim)]
    }

    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        let Some(evidence) = state.evidence() else { return };
        let model = &*evidence.suite.model;
        let theme = &state.theme;
        let best = state.ranking.first().map_or(1.0, |suspect| suspect.score.max(1.0));
        let digits = state.ranking.len().to_string().len();
        let score_width = format!("{best:.2}").len();
        let is_narrow = sheet.width < 44;
        let cells = if is_narrow { 2 } else { 5 };
        for (index, hint) in evidence.hints.iter().enumerate() {
            let line = model.sources.position(hint.span).line;
            sheet.item(Link::Item(index, None), move || {
                vec![
                    ink(format!("! {} ", hint.kind), theme.warning),
                    ink(format!("L{line} "), theme.dim),
                    plain(hint.message.clone()),
                ]
            });
        }
        for (index, suspect) in state.ranking.iter().enumerate() {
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
        if state.ranking.is_empty() {
            let is_over = !state.results.working && state.is_ranked();
            sheet.say(if is_over { why_empty(evidence, &state.method) } else { "Gathering evidence…" }, theme.dim);
        }
        for task in &evidence.unfinished {
            sheet.say(task.caveat(), theme.dim);
        }
        for &paragraph in &state.method.trusted {
            let name = move || vec![ink(format!("trusted: {}", text::paragraph(model, paragraph)), theme.dim)];
            sheet.item(Link::Node(paragraph), name);
        }
    }

    fn offers(&self, _: &Key, state: &State) -> bool {
        !state.ranking.is_empty() && state.results.rejection.is_none()
    }

    fn marks(&self, state: &State) -> Option<Vec<Mark>> {
        Some(marks(state))
    }

    fn cursor(&self, state: &State) -> Option<Link> {
        let hints = state.evidence().map_or(&[][..], |evidence| &evidence.hints);
        state.node.item.map(Link::Node).or((!hints.is_empty() && !state.node.chosen).then_some(Link::Item(0, None)))
    }

    fn land(&mut self, link: Link, state: &mut State) {
        match link {
            Link::Node(node) => {
                state.withdraw_suggestion();
                state.select(node);
            }
            link => land_on_remark(
                state,
                link,
                &Vec::from_iter(
                    state.evidence().into_iter().flat_map(|evidence| &evidence.hints).map(|hint| hint.span),
                ),
            ),
        }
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
fn marks(state: &State) -> Vec<Mark> {
    let Some(model) = state.model() else { return Vec::new() };
    let theme = &state.theme;
    // Nothing is hot where even the best is unlikely.
    let best = state.ranking.first().map_or(1.0, |suspect| suspect.score).max(LEAST_HOT);
    let mut hints: Vec<Mark> = state
        .evidence()
        .into_iter()
        .flat_map(|evidence| &evidence.hints)
        .flat_map(|hint| remark_marks(state, hint.span, &[]))
        .collect();
    // The gutter has room for one label, and that of the first suspect says more.
    let line = |span: Span| model.sources.line(span.file, model.sources.position(span).line);
    let first_line = state.ranking.first().map(|suspect| line(model.ast[suspect.node].span));
    hints.iter_mut().filter(|hint| Some(line(hint.span)) == first_line).for_each(|hint| hint.label.clear());
    let ranked = state.ranking.iter().zip(1..).map(|(suspect, rank): (_, usize)| {
        let share = suspect.score / best;
        let style = [(HEAT.0, theme.hot), (HEAT.1, theme.warm)].into_iter().find(|&(least, _)| share >= least);
        let label = if rank < 100 { format!("#{rank}") } else { "#".to_owned() };
        Mark { span: model.ast[suspect.node].span, style: style.map_or(theme.mild, |(_, style)| style), label }
    });
    let trusted = |&node: &NodeId| Mark { span: model.ast[node].span, style: theme.dim, label: "✓".into() };
    let others: Vec<Mark> = ranked.chain(state.method.trusted.iter().map(trusted)).collect();
    hints.into_iter().chain(others).collect()
}
