//! Every technique's rank for each node, side by side.

use rustc_hash::FxHashMap;

use super::{Entry, Pane, make};
use crate::locate::{Evidence, Method, Technique, rank};
use crate::syntax::NodeId;
use crate::tui::desk::Desk;
use crate::tui::keys::bind;
use crate::tui::sheet::{Link, Sheet};
use crate::tui::text::{self, Text, ink, plain};

pub const NAME: &str = "Ranks";

pub const ENTRY: Entry = Entry {
    name: NAME,
    make: make::<Ranks>,
    keys: &[bind("Esc", "Esc back", "Go back", |app, _| app.escape())],
    anywhere: &[bind("s", "", "The techniques' ranks side by side", |app, _| app.desk.open(NAME))],
};

/// A node, and its rank by each technique.
type Standing = (NodeId, [Option<usize>; Technique::ALL.len()]);

#[derive(Default)]
struct Ranks {
    table: Vec<Standing>,
    asked: Option<u64>,
}

/// The nodes that the techniques together put highest come first.
fn compare(evidence: &Evidence, method: &Method) -> Vec<Standing> {
    let mut ranks: FxHashMap<NodeId, [Option<usize>; Technique::ALL.len()]> = FxHashMap::default();
    for (column, technique) in Technique::ALL.into_iter().enumerate() {
        for (suspect, place) in rank(evidence, &Method { technique, ..method.clone() }).iter().zip(1..) {
            ranks.entry(suspect.node).or_default()[column] = Some(place);
        }
    }
    let mut table = Vec::from_iter(ranks);
    let support = |standing: &Standing| standing.1.iter().flatten().map(|&place| 1.0 / place as f64).sum::<f64>();
    table.sort_by(|a, b| support(b).total_cmp(&support(a)).then(a.0.cmp(&b.0)));
    table
}

impl Pane for Ranks {
    fn refresh(&mut self, desk: &mut Desk) {
        desk.hasten_cores();
        let is_due = self.asked != Some(desk.revision) && !desk.errands.is_busy(NAME);
        let Some(evidence) = desk.evidence().filter(|_| is_due).cloned() else { return };
        self.asked = Some(desk.revision);
        let method = desk.method.clone();
        let job = move |_: &_| compare(&evidence, &method);
        desk.ask(NAME, job, |app, table| app.with(|pane: &mut Ranks, _| pane.table = table));
    }

    fn forget(&mut self) {
        *self = Ranks::default();
    }

    fn caption(&self, desk: &Desk) -> Text {
        vec![ink("by each technique", desk.theme.dim)]
    }

    fn fill<'a>(&'a self, desk: &'a Desk, sheet: &mut Sheet<'a>) {
        let (Some(model), theme) = (desk.model(), &desk.theme) else { return };
        if self.table.is_empty() {
            return sheet.say("No technique has a suspect.", theme.dim);
        }
        sheet.row(Technique::ALL.map(|technique| ink(format!("{:>4}", technique.name()), theme.strong)).into());
        for (node, ranks) in &self.table {
            sheet.item(Link::Node(*node), move || {
                let cells = ranks.iter().map(|rank| match rank {
                    Some(1) => ink("   1", theme.warning),
                    Some(rank) => plain(format!("{rank:>4}")),
                    None => ink("   ·", theme.dim),
                });
                let place = ink(format!("  {:<6} ", text::place(model, *node)), theme.dim);
                cells.chain([place, plain(text::quote(model, *node))]).collect()
            });
        }
    }

    fn cursor(&self, desk: &Desk) -> Option<Link> {
        desk.node.item.map(Link::Node)
    }
}
