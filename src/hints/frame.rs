//! Actions that leave a mutable signature or field free.

use super::{Blame, Hint, Leads, mended, pare};
use crate::conjecture::frames::{Extent, Frame, missing, written};
use crate::model::Model;
use crate::mutate::Site;
use crate::suite::{Cancelled, Verdict};
use crate::syntax::build::conjoin;
use crate::syntax::{Kind, NodeId};
use crate::trial::{Change, Depth, Rewrite, Trials};

type Gap<'a> = &'a (NodeId, Frame);

pub(super) fn find(trials: &mut Trials, leads: &Leads) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let mut hints = Vec::new();
    let model = &*results.suite.model;
    if model.state_machines().is_empty() {
        return Ok(hints);
    }
    let nodes = results.covered_by_failures().into_iter().flat_map(|paragraph| model.ast.subtree(paragraph));
    let gaps: Vec<(NodeId, Frame)> =
        nodes.flat_map(|node| missing(&Site::new(model, node)).into_iter().map(move |frame| (node, frame))).collect();
    // Framing what an action should have set mends a test too, and then the ranking has a better edit elsewhere.
    let leads_here = |node: NodeId| leads.spans.first().is_none_or(|&first| first == model.ast[node].span);
    if !gaps.iter().any(|(node, _)| leads_here(*node)) && (leads.is_sure || gaps.len() < 2) {
        return Ok(hints);
    }
    let mut explained = vec![Vec::new(); gaps.len()];
    let mut all_needed = Vec::new();
    for test in results.failing().filter(|&test| results.verdict(test) == Some(Verdict::Sat)) {
        let mut mends = |gaps: &[Gap]| {
            let effect = trials.judge(&Rewrite::Tree(framed(model, gaps)), Depth::Search)?;
            Ok(effect.is_some_and(|effect| effect.is_settling(test) && !effect.kills(model)))
        };
        let all: Vec<Gap> = gaps.iter().collect();
        let mut needed = Vec::new();
        if !all.is_empty() && mends(&all)? {
            needed = pare(all, &mut mends)?;
            if !mended(trials, &Rewrite::Tree(framed(model, &needed)))?.contains(&test) {
                needed.clear();
            }
        } else if all.len() > 1 {
            // Some variable may be free on purpose, so that framing them all leaves no trace.
            for gap in all {
                if mended(trials, &Rewrite::Tree(framed(model, &[gap])))?.contains(&test) {
                    needed.push(gap);
                }
            }
        }
        all_needed.push((test, framed(model, &needed)));
        for (gap, tests) in gaps.iter().zip(&mut explained) {
            if needed.iter().any(|&one| std::ptr::eq(one, gap)) {
                tests.push((test, needed.len() > 1));
            }
        }
    }
    for ((node, frame), tests) in gaps.iter().zip(explained).filter(|(_, tests)| !tests.is_empty()) {
        let needs_several = tests.iter().any(|&(_, several)| several);
        if !leads_here(*node) && (leads.is_sure || !needs_several) {
            continue;
        }
        let paragraph = model.paragraph_of(*node);
        let (action, span) = match model.ast[*node].kind {
            Kind::Body => (format!("`{}`", model.paragraph_name(paragraph)), model.ast[paragraph].span),
            _ => ("this action".to_owned(), model.ast[*node].span),
        };
        let together =
            all_needed.iter().find(|(test, _)| (*test, true) == tests[0]).map(|(_, changes)| changes.clone());
        let changes = together.unwrap_or_else(|| vec![(*node, conjoin(&model.ast, *node, [frame.condition.clone()]))]);
        let others = if needs_several { ", with the other frame conditions," } else { "" };
        let tests: Vec<usize> = tests.into_iter().map(|(test, _)| test).collect();
        let message = format!(
            "{action} leaves `{}` free{}, and the counterexample uses that; adding `{}`{others} mends {}",
            frame.variable.name(model),
            if let Extent::Except(atom) = &frame.extent { format!(" except at `{atom}`") } else { String::new() },
            crate::syntax::render(&model.ast, &model.sources, &frame.condition),
            results.name(&tests),
        );
        hints.push(Hint::new("frame", span, tests, message).mended_by(model, changes).blaming(Blame::Omission));
    }
    Ok(hints)
}

/// The changes that add these frame conditions. Those of one action are next to each other.
fn framed(model: &Model, gaps: &[Gap]) -> Vec<Change> {
    let conditions = |same: &[Gap]| {
        let frames = Vec::from_iter(same.iter().map(|(_, frame)| frame.clone()));
        written(&Site::new(model, same[0].0), &frames)
    };
    gaps.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, conjoin(&model.ast, same[0].0, conditions(same)))).collect()
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn an_action_leaves_a_variable_free() {
        let model = |command: &str| {
            format!(
                "var sig A, B {{}} pred grow {{ A in A' }} pred wait {{ A' = A and B' = B }} fact {{ no A + B and always (grow or wait) }} {command}"
            )
        };
        assert_hint(&model("check { always no B } for 2 but 3 steps"), "frame", "`grow` leaves `B` free");
        assert_no_hint(&model("check { always no A } for 2 but 3 steps"), "frame");
    }
}
