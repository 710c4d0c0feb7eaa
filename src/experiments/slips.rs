//! Counts which edits people need, from wrong formulas beside their authors' corrections.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use crate::model::{Inputs, Model};
use crate::mutate::{Family, Site, operators};
use crate::search::{OMISSION, class};
use crate::source::Sources;
use crate::syntax::{Kind, List, NodeId, Patch, Tree};

/// For each kind of edit: how often one was the correction, and how many were possible.
#[derive(Default)]
pub struct Slips {
    pub counts: BTreeMap<String, (f64, usize)>,
    /// The pairs that compile, and those of them that one edit or an omission explains.
    pub pairs: usize,
    pub explained: usize,
}

impl Slips {
    /// A correction that several edits make is shared among them. A pair that does not compile is passed over.
    pub fn add(&mut self, signatures: &str, wrong: &str, right: &str) {
        let mut sources = Sources::default();
        sources
            .add("slip.als", format!("{signatures}\npred wrongSlip {{\n{wrong}\n}}\npred rightSlip {{\n{right}\n}}\n"));
        let Ok(model) = Model::compile(sources.edited(&[]), &Inputs { model: "slip.als".into(), ..Inputs::default() })
        else {
            return;
        };
        let [.., wrong, right] = Vec::from_iter(model.paragraphs())[..] else { return };
        let plain = Tree { ast: &model.ast, patch: &Patch::default() };
        let own = [wrong];
        let pieces = OnceCell::new();
        let editing = operators(&[Family::Published, Family::Rich, Family::Longer]);
        let [wrong, right] = [wrong, right].map(|paragraph| model.body_of(paragraph));
        let mut made = Vec::new();
        for site in model.ast.subtree(wrong).map(|node| Site::new(&model, node).drawing_on(&own, &pieces)) {
            for edit in editing.iter().flat_map(|operator| operator.apply(&site)) {
                let class = class(&model, edit.operator, &edit.change());
                let mut patch = Patch::default();
                patch.replace(&model.ast, edit.node, &edit.draft);
                self.counts.entry(class.clone()).or_default().1 += 1;
                if (Tree { ast: &model.ast, patch: &patch }).fingerprint(wrong) == plain.fingerprint(right) {
                    made.push(class);
                }
            }
        }
        let [before, after] = [wrong, right].map(|body| conjuncts(plain, body));
        made.extend(
            (after.len() > before.len() && before.iter().all(|line| after.contains(line))).then(|| OMISSION.to_owned()),
        );
        self.counts.entry(OMISSION.to_owned()).or_default().1 += 1;
        made.iter().for_each(|class| self.counts.entry(class.clone()).or_default().0 += 1.0 / made.len() as f64);
        self.pairs += 1;
        self.explained += usize::from(!made.is_empty());
    }
}

/// The fingerprints of a body's conjuncts, looking through quantifiers.
fn conjuncts(tree: Tree, node: NodeId) -> Vec<u64> {
    match (&tree.node(node).kind, &tree.node(node).children[..]) {
        (Kind::Body | Kind::List(List::And | List::Block) | Kind::Quantified(_), parts) => {
            parts.iter().flat_map(|&part| conjuncts(tree, part)).collect()
        }
        _ => vec![tree.fingerprint(node)],
    }
}
