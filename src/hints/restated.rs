//! Checks that pass only because a fact says the very same.

use super::Hint;
use crate::model::{Model, Op, TermId};
use crate::suite::{Results, Verdict};
use crate::syntax::{Kind, Unary, deeper};

/// A hint for each passing check whose every line is also a line of a fact.
pub fn restatements(results: &Results) -> Vec<Hint> {
    let model = &*results.suite.model;
    let written = model
        .facts
        .iter()
        .filter(|fact| matches!(model.ast[fact.node].kind, Kind::Fact(_)) && !model.is_library(fact.node));
    let stated: Vec<Line> = written.flat_map(|fact| lines(model, fact.formula, false)).collect();
    let mut hints: Vec<Hint> = Vec::new();
    for (test, own, _) in
        results.finished().filter(|(_, own, outcome)| own.is_check && outcome.verdict == Verdict::Unsat)
    {
        let claim = model[results.suite.command(test).goal].operands[0];
        let source = |line: &Line| {
            stated.iter().find(|fact| fact.is_always >= line.is_always && model.are_same(fact.formula, line.formula))
        };
        let sources: Option<Vec<&Line>> = lines(model, claim, false).iter().map(source).collect();
        let Some(first) = sources.and_then(|sources| sources.first().copied()).filter(|_| !own.expects_instance) else {
            continue;
        };
        let span = model.ast[model[first.written].node].span;
        if hints.iter().all(|hint| hint.span != span) {
            let risk = match model.transition_paragraphs().next() {
                Some(_) => "; the fact discards each trace that breaks it, and so hides an action that would",
                None => ", and tests nothing else",
            };
            let message = format!("{} passes only because this fact already states it{risk}", results.name(&[test]));
            hints.push(Hint::new("restated", span, vec![test], message));
        }
    }
    hints
}

/// A conjunct, seen through `always` and through calls without arguments.
struct Line {
    formula: TermId,
    /// The call that it stands behind, or else itself.
    written: TermId,
    is_always: bool,
}

fn lines(model: &Model, formula: TermId, is_always: bool) -> Vec<Line> {
    let term = &model[formula];
    deeper(|| match (term.op, &term.operands[..]) {
        (Op::And, parts) => parts.iter().flat_map(|&part| lines(model, part, is_always)).collect(),
        (Op::Unary(Unary::Always), &[body]) => lines(model, body, true),
        (Op::Call(func), []) if !model.is_recursive(func) => lines(model, model[func].body, is_always)
            .into_iter()
            .map(|line| Line { written: formula, ..line })
            .collect(),
        _ => vec![Line { formula, written: formula, is_always }],
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hints::testing::results;

    fn count(facts: &str, claim: &str) -> usize {
        let text = format!(
            "sig A {{ var r: set A }} pred p {{ lone r }} fact {{ {facts} }} check {{ {claim} }} for 2 but 3 steps"
        );
        restatements(&results(&text)).len()
    }

    #[test]
    fn a_check_that_copies_a_fact_is_named() {
        assert_eq!(count("some A and always lone r", "always lone r"), 1);
        assert_eq!(count("all a: A | a in a.r", "all b: A { b in b.r }"), 1);
        assert_eq!(count("always p", "always lone r"), 1);
    }

    #[test]
    fn a_consequence_is_not() {
        assert_eq!(count("always no r", "always lone r"), 0);
        assert_eq!(count("lone r and always r' = r", "always lone r"), 0);
        assert_eq!(count("no r", "no r and lone r"), 0);
        assert_eq!(count("no r", ""), 0);
    }
}
