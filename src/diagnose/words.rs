//! A diagnosis in a sentence or two. They quote the model, so they are not yet printable.

use super::{Clash, Theory};
use crate::locate::Evidence;
use crate::locate::why::capitalized;
use crate::model::Model;
use crate::search::{Candidate, Cause, Chances, Origin, Unlisted};
use crate::source::Span;
use crate::suite::Results;
use crate::syntax::{Kind, NodeId};

/// Where to look: at the hint, or else at the candidate. That of a new fact is the declaration that it is about.
pub fn place(evidence: &Evidence, theory: &Theory) -> Span {
    let model = &*evidence.suite.model;
    let leader = &theory.leader().candidate;
    let hint = evidence.hints.iter().find(|hint| Some(&hint.message) == leader.lesson.as_ref());
    let node = match model.ast[leader.place()].kind {
        // A line is missing from a paragraph, whose name is before its body.
        Kind::Body if matches!(theory.cause, Cause::MissingLine | Cause::MissingFact) => {
            model.paragraph_of(leader.place())
        }
        _ => leader.place(),
    };
    hint.map_or(model.ast[node].span, |hint| hint.span)
}

pub fn of_theory(results: &Results, chances: &Chances, theory: &Theory, clash: Option<&Clash>) -> String {
    let model = &*results.suite.model;
    let chance = theory.leader();
    let leader = &*chance.candidate;
    if let (Origin::Hint { .. }, Some(lesson)) = (&leader.origin, &leader.lesson) {
        return sentence(lesson);
    }
    let finding = match theory.cause {
        Cause::MissingFact => return missing_fact(results, leader),
        Cause::MissingLine => format!("{} seems to lack a line", capitalized(&paragraph(model, leader.place()))),
        Cause::Assertion if results.failing_unsatisfiable().next().is_some() => {
            "The command may ask for too much".to_owned()
        }
        Cause::Assertion => "The assertion may claim too much".to_owned(),
        Cause::Slip | Cause::Scope => slip(results, leader),
    };
    let finding = match leader.reason(model) {
        Some(reason) => format!("{finding}: {reason}."),
        None => format!("{finding}."),
    };
    let is_passed_over = leader.may_be_fix(results) && chances.shortlist(results).iter().all(|one| one.id != chance.id);
    let mut sentences = Vec::from_iter(clash.map(|clash| clash.sentence(results)));
    sentences.push(finding);
    if leader.is_edit() && !is_passed_over && clash.is_none() {
        sentences.push(sentence(&format!("{} {}", leader.action(model), leader.outcome(results))));
    }
    sentences.join(" ")
}

fn slip(results: &Results, leader: &Candidate) -> String {
    let model = &*results.suite.model;
    let place = leader.place();
    let declaration =
        model.ast.ancestors(place).find(|&above| matches!(model.ast[above].kind, Kind::Decl(_) | Kind::Sig(_)));
    let is_in_signature = matches!(model.ast[model.paragraph_of(place)].kind, Kind::Sig(_));
    let subject =
        match declaration.filter(|_| is_in_signature).and_then(|node| model.declared_by(node).first().copied()) {
            Some(name) => format!("The declaration of `{}`", name.text),
            None => format!("`{}`", model.excerpt(model.ast[place].span)),
        };
    let forbids = results.failing().all(|test| results.instance(test).is_none());
    format!("{subject} {}", if forbids { "seems to forbid too much" } else { "seems not to say what was meant" })
}

fn missing_fact(results: &Results, leader: &Candidate) -> String {
    let model = &*results.suite.model;
    let mend = || sentence(&format!("{} {}", leader.action(model), leader.outcome(results)));
    match &leader.origin {
        Origin::Shape(shape) => format!("{}. {}", shape.unstopped(), mend()),
        Origin::Copy | Origin::Unlisted(Unlisted::Fact) => format!(
            "Nothing in the model implies `{}`. If that is a rule, a fact is missing; if it should follow from other rules, one of those is.",
            model.excerpt(model.ast[leader.place()].span)
        ),
        _ if leader.is_edit() => format!("Nothing rules the counterexample out. {}", mend()),
        _ => format!("Nothing rules the counterexample out, and {} may lack a line.", paragraph(model, leader.place())),
    }
}

pub fn design(results: &Results, chances: &Chances) -> String {
    let has_mends = !chances.shortlist(results).is_empty();
    let mends = if has_mends { ", and the mends that were found are far-fetched or take behaviour away" } else { "" };
    format!("No line looks mistyped{mends}. The design allows this:")
}

pub fn unknown(evidence: &Evidence, theories: &[Theory], clash: Option<&Clash>) -> String {
    let why = match theories.len() {
        _ if evidence.progress.is_none() => "No hint names the cause, and only `fx` looks further.",
        0 => "I cannot tell where the fault is: no change that was tried helps.",
        1 => "I cannot tell where the fault is: the only change that helps is far-fetched.",
        _ => "I cannot tell where the fault is: changes in several places help, and none stands out.",
    };
    match clash {
        Some(clash) if theories.len() > 1 => {
            format!("{} I cannot tell which of them is at fault.", clash.sentence(evidence))
        }
        Some(clash) => format!("{} {why}", clash.sentence(evidence)),
        None => why.to_owned(),
    }
}

/// "`sendBack`", or "this fact".
fn paragraph(model: &Model, node: NodeId) -> String {
    match model.paragraph_name(model.paragraph_of(node)) {
        "" => "this fact".to_owned(),
        name => format!("`{name}`"),
    }
}

pub fn sentence(words: &str) -> String {
    format!("{}.", capitalized(words.trim_end_matches('.')))
}
