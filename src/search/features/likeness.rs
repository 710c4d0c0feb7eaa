//! Whether an edit makes a formula like the author's others, or unlike them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Model;
use crate::mutate::{Family, Operator};
use crate::suite::Results;
use crate::syntax::{Binary, Kind, NodeId, Patch, Tree, Unary};
use crate::trial::Change;

/// The fewest nodes of a formula whose pattern says something.
const TELLING_SIZE: usize = 4;

#[derive(PartialEq)]
struct Formula {
    fingerprint: u64,
    /// The same for formulas that differ only in their names.
    pattern: u64,
}

pub struct Patterns {
    /// How many formulas of the suspects have each pattern.
    counts: FxHashMap<u64, usize>,
    /// The fingerprints of those formulas.
    written: FxHashSet<u64>,
}

fn is_atomic(kind: &Kind) -> bool {
    matches!(kind, Kind::Binary(Binary::Compare(..)) | Kind::Unary(Unary::No | Unary::Some | Unary::One | Unary::Lone))
}

/// The comparisons and counts in a tree.
fn formulas(tree: Tree, root: NodeId) -> Vec<Formula> {
    let below = |node: NodeId| {
        let mut stack = vec![node];
        std::iter::from_fn(move || stack.pop().inspect(|&node| stack.extend(&tree.node(node).children)))
    };
    let is_telling = |&node: &NodeId| is_atomic(&tree.node(node).kind) && below(node).nth(TELLING_SIZE - 1).is_some();
    let describe = |node| Formula { fingerprint: tree.fingerprint(node), pattern: tree.pattern(node) };
    below(root).filter(is_telling).map(describe).collect()
}

/// The formulas that a change takes away, and those that it brings.
fn difference(model: &Model, (node, draft): &Change) -> (Vec<Formula>, Vec<Formula>) {
    let ast = &model.ast;
    let root = ast.ancestors(*node).find(|&above| is_atomic(&ast[above].kind)).unwrap_or(*node);
    let mut patch = Patch::default();
    let mut gone = formulas(Tree { ast, patch: &patch }, root);
    patch.replace(ast, *node, draft);
    let mut come = formulas(Tree { ast, patch: &patch }, root);
    let before: FxHashSet<u64> = gone.iter().map(|formula| formula.fingerprint).collect();
    let after: FxHashSet<u64> = come.iter().map(|formula| formula.fingerprint).collect();
    gone.retain(|formula| !after.contains(&formula.fingerprint));
    come.retain(|formula| !before.contains(&formula.fingerprint));
    (gone, come)
}

impl Patterns {
    pub fn new(results: &Results) -> Patterns {
        let tree = Tree { ast: &results.suite.model.ast, patch: &Patch::default() };
        let mut patterns = Patterns { counts: FxHashMap::default(), written: FxHashSet::default() };
        for formula in results.suspects().iter().flat_map(|&paragraph| formulas(tree, paragraph)) {
            patterns.written.insert(formula.fingerprint);
            *patterns.counts.entry(formula.pattern).or_default() += 1;
        }
        patterns
    }

    /// 1 if a change makes a formula unlike any other, and -1 if it makes the odd one out like the others.
    /// A new line is made from the others, and so is like them as a matter of course.
    pub fn unlikeness(&self, model: &Model, change: &Change, is_new_line: bool) -> f64 {
        let (gone, come) = difference(model, change);
        let count = |formula: &Formula| self.counts.get(&formula.pattern).copied().unwrap_or(0);
        let had_twin = gone.iter().any(|formula| count(formula) > 1);
        let has_twin = |new: &Formula| count(new) > gone.iter().filter(|old| old.pattern == new.pattern).count();
        f64::from(had_twin) - f64::from(!is_new_line && come.iter().any(has_twin))
    }

    /// Whether, of the many ways to make an expression longer, this is one that the author has written elsewhere.
    pub fn repeats_a_line(&self, model: &Model, operator: &Operator, change: &Change) -> bool {
        operator.family() == Family::Longer && self.is_written_elsewhere(model, change)
    }

    pub fn is_written_elsewhere(&self, model: &Model, change: &Change) -> bool {
        difference(model, change).1.iter().any(|formula| self.written.contains(&formula.fingerprint))
    }
}
