//! Makes trees smaller while they keep a property that is cheap to judge only in large batches.
//!
//! All trees advance together. A round judges many single edits of each, then the successful ones
//! in combination, so the number of batches barely grows with the size or number of the trees.
//! Edits may leave a name unbound or a type wrong; the judge turns those down like any other.

use std::cmp::Reverse;
use std::collections::HashSet;

use crate::tree::{Sort, Tree};

const EDITS_PER_ROUND: usize = 60;

/// A smaller version of the tree at index `origin`.
pub struct Candidate {
    pub origin: usize,
    pub tree: Tree,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Edit {
    target: usize,
    replacement: Replacement,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Replacement {
    Nothing,
    Descendant(usize),
    Constant(String),
}

struct Search {
    tree: Tree,
    tried: HashSet<Edit>,
    /// The tree has changed since `tried` was emptied, so an edit that failed may now succeed.
    changed: bool,
}

/// `judge` says of each candidate whether it still has the property of its origin.
pub fn shrink(trees: Vec<Tree>, mut judge: impl FnMut(&[Candidate]) -> Vec<bool>) -> Vec<Tree> {
    let mut searches: Vec<Search> = trees.into_iter().map(Search::new).collect();
    loop {
        let edits: Vec<(usize, Edit)> = (searches.iter_mut().enumerate())
            .flat_map(|(origin, search)| search.next_edits().into_iter().map(move |edit| (origin, edit)))
            .collect();
        if edits.is_empty() {
            return searches.into_iter().map(|search| search.tree).collect();
        }
        let candidate =
            |origin: usize, edits: &[Edit]| Candidate { origin, tree: edited(&searches[origin].tree, edits) };
        let singles: Vec<_> =
            edits.iter().map(|(origin, edit)| candidate(*origin, std::slice::from_ref(edit))).collect();
        let kept = judge(&singles);

        let mut successes = vec![Vec::new(); searches.len()];
        let mut combinations: Vec<Candidate> = Vec::new();
        for ((origin, edit), _) in edits.into_iter().zip(&kept).filter(|(_, kept)| **kept) {
            successes[origin].push(edit);
            let combined = candidate(origin, &successes[origin]);
            let repeats = |last: &Candidate| last.origin == origin && last.tree.size() == combined.tree.size();
            if successes[origin].len() > 1 && !combinations.last().is_some_and(repeats) {
                combinations.push(combined);
            }
        }
        let combinations_kept = judge(&combinations);

        let judged = singles.into_iter().zip(kept).chain(combinations.into_iter().zip(combinations_kept));
        for (Candidate { origin, tree }, kept) in judged {
            if kept && tree.size() < searches[origin].tree.size() {
                searches[origin].tree = tree;
                searches[origin].changed = true;
            }
        }
        // A success that did not make it into the best combination deserves another try.
        for (search, successes) in searches.iter_mut().zip(successes) {
            search.tried.retain(|edit| !successes.contains(edit));
        }
    }
}

impl Search {
    fn new(mut tree: Tree) -> Search {
        fn number(tree: &mut Tree, last: &mut usize) {
            *last += 1;
            tree.id = *last;
            tree.children.iter_mut().for_each(|child| number(child, last));
        }
        number(&mut tree, &mut 0);
        Search { tree, tried: HashSet::new(), changed: false }
    }

    /// The untried edits that save most; none once no single edit helps.
    fn next_edits(&mut self) -> Vec<Edit> {
        let mut all: Vec<_> = self.tree.nodes().into_iter().flat_map(edits_of).collect();
        if self.changed && all.iter().all(|(_, edit)| self.tried.contains(edit)) {
            self.tried.clear();
            self.changed = false;
        }
        all.sort_by_key(|(saving, _)| Reverse(*saving));
        let untried = all.into_iter().map(|(_, edit)| edit).filter(|edit| self.tried.insert(edit.clone()));
        untried.take(EDITS_PER_ROUND).collect()
    }
}

/// Each with the length that it saves, which is never zero, so that the search ends.
fn edits_of(node: &Tree) -> Vec<(usize, Edit)> {
    let mut replacements = Vec::new();
    if node.slot.optional {
        replacements.push((0, Replacement::Nothing));
    }
    if node.sort != Sort::Other {
        replacements.extend(nearest(node, node.sort).iter().map(|it| (it.size(), Replacement::Descendant(it.id))));
    }
    let constants = match node.sort {
        Sort::Formula => vec!["{}".to_owned(), "(!{})".to_owned()],
        Sort::Integer => vec!["0".to_owned(), "1".to_owned()],
        Sort::Relation(1) => vec!["none".to_owned(), "univ".to_owned()],
        Sort::Relation(arity) => vec![format!("({})", vec!["none"; arity].join("->"))],
        Sort::Other => Vec::new(),
    };
    replacements.extend(constants.into_iter().map(|text| (text.len(), Replacement::Constant(text))));
    let size = node.size();
    (replacements.into_iter().filter(|(smaller, _)| *smaller < size))
        .map(|(smaller, replacement)| (size - smaller, Edit { target: node.id, replacement }))
        .collect()
}

/// The descendants of a sort that have no other of it above them.
fn nearest(node: &Tree, sort: Sort) -> Vec<&Tree> {
    node.children.iter().flat_map(|child| if child.sort == sort { vec![child] } else { nearest(child, sort) }).collect()
}

/// Of several edits of one node the first wins, and those of a node that is gone do nothing.
fn edited(node: &Tree, edits: &[Edit]) -> Tree {
    let Some(edit) = edits.iter().find(|edit| edit.target == node.id) else {
        return node.with_children(node.children.iter().map(|child| edited(child, edits)).collect());
    };
    let mut tree = match &edit.replacement {
        Replacement::Nothing => Tree::syntax("", []),
        Replacement::Constant(text) => {
            let mut constant = Tree::atom(node.sort, text);
            constant.id = node.id;
            constant
        }
        Replacement::Descendant(id) => {
            edited(node.nodes().into_iter().find(|it| it.id == *id).expect("the edit came from this node"), edits)
        }
    };
    tree.slot = node.slot;
    tree
}

#[test]
fn generated_models_shrink_to_the_operator_that_matters_in_few_batches() {
    use crate::generate::{Features, generate};

    let matters = |tree: &Tree| tree.to_string().contains(" ++ ");
    let trees: Vec<Tree> =
        (0..20).map(|seed| generate(seed, Features::all()).whole()).filter(matters).take(3).collect();
    assert_eq!(trees.len(), 3);
    let mut batches = 0;
    let shrunk = shrink(trees, |candidates| {
        batches += 1;
        candidates.iter().map(|candidate| matters(&candidate.tree)).collect()
    });
    for tree in shrunk {
        assert!(matters(&tree) && tree.size() < 100, "{tree}");
    }
    assert!(batches < 40, "{batches} batches");
}
