//! What a fact says of one signature or field, said of a sibling. Who writes `#Front = 1` and `#Back = 1` has often
//! forgotten `#Middle = 1`.

use std::collections::BTreeMap;

use smol_str::SmolStr;

use super::{Shape, ShapeKind, Verb, renamed, words};
use crate::model::{Model, Relation};
use crate::syntax::build::{copy, size};
use crate::syntax::{Draft, Kind, Mult, NodeId, render_in_words};

/// A longer line is seldom said of more than one thing.
const MOST_NODES: usize = 16;
const MOST_LINES: usize = 100;
const MOST_ANALOGIES: usize = 60;
/// With more siblings than this, a line about one of them says nothing of the others.
const MOST_SIBLINGS: usize = 6;

/// A line with a gap for one name.
struct Pattern {
    /// The first line that has it.
    line: NodeId,
    /// What fills the gap in each such line.
    fillers: Vec<Relation>,
}

pub fn shapes(model: &Model) -> Vec<Shape> {
    let mut patterns = patterns(model);
    patterns.sort_by_key(|pattern| (std::cmp::Reverse(pattern.fillers.len()), pattern.line));
    let all = patterns
        .iter()
        .flat_map(|pattern| siblings(model, pattern).into_iter().map(move |sibling| analogy(model, pattern, sibling)));
    all.take(MOST_ANALOGIES).collect()
}

fn text(model: &Model, formula: &Draft) -> String {
    render_in_words(&model.ast, &model.sources, formula)
}

fn patterns(model: &Model) -> Vec<Pattern> {
    let ast = &model.ast;
    let is_fact = |&node: &NodeId| matches!(ast[node].kind, Kind::Fact(_)) && ast[node].span.file == model.files[0].id;
    let lines = model.paragraphs().filter(is_fact).flat_map(|fact| &ast[model.body_of(fact)].children);
    let mut patterns: BTreeMap<String, Pattern> = BTreeMap::new();
    for &line in lines.take(MOST_LINES) {
        let formula = copy(ast, line);
        let Some(term) = model.formula_at(line).filter(|_| size(&formula) <= MOST_NODES) else { continue };
        let is_written = |relation: &Relation| !model.is_library(relation.node(model));
        for relation in model.subterms(term).filter_map(|part| Relation::of(part.op)).filter(is_written) {
            let with_gap = renamed(&formula, relation.name(model), &SmolStr::new_static("_"));
            if with_gap == formula {
                continue;
            }
            let pattern = patterns.entry(text(model, &with_gap)).or_insert(Pattern { line, fillers: Vec::new() });
            if pattern.fillers.iter().all(|filler| filler.name(model) != relation.name(model)) {
                pattern.fillers.push(relation);
            }
        }
    }
    patterns.into_values().collect()
}

/// What else could fill the gap. One line speaks only for what is declared just like its filler.
fn siblings(model: &Model, pattern: &Pattern) -> Vec<Relation> {
    let is_repeated = pattern.fillers.len() > 1;
    let is_sibling = |other: Relation| match (pattern.fillers[0], other) {
        (Relation::Sig(own), Relation::Sig(other)) => {
            let [own, other] = [&model[own], &model[other]];
            let is_beside = own.parent == other.parent && own.supersets == other.supersets && own.mult == other.mult;
            is_beside && (is_repeated || !own.is_top_level() && own.mult != Some(Mult::One))
        }
        (Relation::Field(own), Relation::Field(other)) => {
            let [own, other] = [&model[own], &model[other]];
            own.ty == other.ty || is_repeated && own.ty.arity() == other.ty.arity() && own.owner == other.owner
        }
        _ => false,
    };
    let is_new = |other: Relation| pattern.fillers.iter().all(|filler| filler.name(model) != other.name(model));
    let all: Vec<Relation> = Relation::all(model).filter(|&other| is_sibling(other) && is_new(other)).collect();
    if all.len() > MOST_SIBLINGS { Vec::new() } else { all }
}

fn analogy(model: &Model, pattern: &Pattern, sibling: Relation) -> Shape {
    let precedent = pattern.fillers[0].name(model);
    let formula = renamed(&copy(&model.ast, pattern.line), precedent, &sibling.name(model).into());
    let line = model.sources.position(model.ast[pattern.line].span).line;
    let subject = format!("what line {line} says of `{precedent}`");
    let words = words(subject, Verb::Be, format!("false of `{}`", sibling.name(model)));
    Shape { precedents: pattern.fillers.len(), ..Shape::new(ShapeKind::Analogy, formula, words).about([sibling]) }
}
