//! What has been found out about a proof, in sentences.

use super::proof::Proof;
use super::shape::Condition;
use super::way::Way;
use super::{Answer, Examination, Finding, Reach};
use crate::source::{listed, plural};
use crate::syntax::render_in_words;

pub(super) fn finding(proof: &Proof, examination: Option<&Examination>, answer: Answer) -> Finding {
    let model = proof.model;
    let invariant = match proof.own.predicate(model.view()) {
        Some(func) => format!("`{}`", model[func].name),
        None => "the invariant".to_owned(),
    };
    let start = examination.map_or(String::new(), |own| name_of_start(proof, own.start));
    let too_weak = format!(
        "In this scope, every counterexample starts in a state that cannot be reached from {start}, so {invariant} is \
        too weak to be inductive."
    );
    let cannot_tell = "I cannot tell whether the counterexample starts in a state that can be reached";
    let mut node = model.paragraph_of(proof.place_of_invariant());
    let (reach, message) = match (answer, examination) {
        (Answer::Conjuncts(conjuncts), Some(Examination { language, .. })) if !conjuncts.is_empty() => {
            let written = proof.as_written(&conjuncts, language);
            let quoted = Vec::from_iter(
                written.iter().map(|it| format!("`{}`", render_in_words(&model.ast, &model.sources, it))),
            );
            let message = format!("{too_weak} Adding {} makes it inductive.", listed(&quoted));
            (Reach::Unreachable(proof.changes(&conjuncts, language)), message)
        }
        (Answer::Proved, _) => {
            let message = format!("{too_weak} I found no short conjuncts that make it inductive.");
            (Reach::Unreachable(Vec::new()), message)
        }
        (Answer::Way(way), _) => {
            node = way.last_action.unwrap_or(node);
            (Reach::Reachable, of_way(proof, &way, &start))
        }
        (Answer::FalseAtStart, _) => (
            Reach::Reachable,
            format!("{start} allows a first state in which {invariant} is false, so no conjunct can help."),
        ),
        (Answer::Undefined(reason), _) => (Reach::Undefined, format!("{cannot_tell}, since {reason}.")),
        (Answer::Undecided | Answer::Conjuncts(_), _) => (
            Reach::Undecided,
            format!("{cannot_tell} from {start}: I found neither a way there nor a proof that there is none."),
        ),
    };
    Finding { reach, tests: proof.tests.clone(), node, message }
}

fn of_way(proof: &Proof, way: &Way, start: &str) -> String {
    let model = proof.model;
    let line = model.excerpt(model.ast[way.false_line].span);
    let steps = match way.steps.iter().any(Option::is_some) {
        true => {
            let named =
                way.steps.iter().map(|step| step.as_ref().map_or("a step".to_owned(), |call| format!("`{call}`")));
            Vec::from_iter(named).join(", ")
        }
        false => plural(way.steps.len(), "step"),
    };
    format!(
        "The machine is the suspect, since no conjunct can help: `{line}` is false in a state that can be reached. The \
        way there from {start} is {steps}."
    )
}

/// "`init`".
fn name_of_start(proof: &Proof, start: &Condition) -> String {
    let model = proof.model;
    let [only] = start.parts[..] else { return "the first states".to_owned() };
    let node = model[only.term].node;
    let func = model.own_callee(only.term).or_else(|| model.func_ids().find(|&func| model[func].body == only.term));
    format!("`{}`", func.map_or_else(|| model.excerpt(model.ast[node].span), |func| model[func].name.to_string()))
}
