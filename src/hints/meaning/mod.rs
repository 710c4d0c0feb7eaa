//! Words and operators that do not mean what their author thinks.
//!
//! Each file recognises one misreading by its shape, and offers the edit that says what was meant. A hint is given only
//! if a trial shows that the edit mends a test, breaks none, and kills no part of the model.

mod argument;
mod empty;
mod guard;
mod hierarchy;
mod identity;
mod multiplicity;
mod precedence;
mod quantifiers;
mod sum;
mod time;

use super::{Hint, Leads, look_through, mended, reached};
use crate::inspect::{Evaluator, Scope};
use crate::logic::Stop;
use crate::model::{Model, Op, TermId, shorten};
use crate::mutate::Site;
use crate::mutate::names::{Meaning, fresh_names, variables};
use crate::suite::Cancelled;
use crate::syntax::{Binary, Draft, Kind, Mult, NodeId, Unary, deeper};
use crate::trial::{Rewrite, Trials};

/// The likeliest causes come first, and so do their hints.
const MISREADINGS: &[fn(&Site) -> Vec<Misreading>] = &[
    time::prime_on_static,
    precedence::temporal_prefix,
    time::first_state,
    time::uncalled_steps,
    identity::over_all_atoms,
    identity::zero_steps,
    quantifiers::over_relation,
    quantifiers::nested,
    sum::of_equal_values,
    argument::set_for_one,
    hierarchy::subsets_for_children,
    quantifiers::some_implies,
    precedence::indented_line,
    precedence::long_quantifier,
    precedence::mixed_operators,
    empty::left_side,
    quantifiers::same_atom,
    guard::idle_update,
    multiplicity::too_strict,
];

/// Where more common shapes than this mend the tests, any damage would, and none of them is evidence.
const MOST_RIVALS: usize = 2;

/// What an instance shows of a misreading at one term, in words.
type Symptom = (TermId, Box<dyn Fn(&mut Evaluator, TermId, &Scope) -> Result<Option<String>, Stop>>);

struct Misreading {
    kind: &'static str,
    /// The place to change.
    node: NodeId,
    /// What the text means as it stands.
    lesson: String,
    edit: Rewrite,
    /// The edit in words, where its text would say less.
    advice: Option<String>,
    /// Correct models have this shape too, so the edit must mend every failing test.
    is_common: bool,
    /// It cannot explain a counterexample.
    only_forbids: bool,
    /// A counterexample must show it.
    symptom: Option<Symptom>,
}

impl Misreading {
    fn new(kind: &'static str, node: NodeId, lesson: impl Into<String>, draft: Draft) -> Misreading {
        let (lesson, edit) = (lesson.into(), Rewrite::Tree(vec![(node, draft)]));
        Misreading { kind, node, lesson, edit, advice: None, is_common: false, only_forbids: false, symptom: None }
    }

    fn common(self) -> Misreading {
        Misreading { is_common: true, ..self }
    }

    fn advising(self, advice: impl Into<String>) -> Misreading {
        Misreading { advice: Some(advice.into()), ..self }
    }

    fn showing(
        self,
        term: TermId,
        look: impl Fn(&mut Evaluator, TermId, &Scope) -> Result<Option<String>, Stop> + 'static,
    ) -> Misreading {
        Misreading { symptom: Some((term, Box::new(look))), ..self }
    }
}

pub(super) fn find(trials: &mut Trials, leads: &Leads) -> Result<Vec<Hint>, Cancelled> {
    let model = &*trials.results.suite.model;
    let sites: Vec<Site> = reached(trials.results).map(|node| Site::new(model, node)).collect();
    let mut found: Vec<(Hint, bool)> = Vec::new();
    for misreading in MISREADINGS.iter().flat_map(|recognise| sites.iter().flat_map(recognise)) {
        let span = model.ast[misreading.node].span;
        let is_told = |(hint, _): &(Hint, bool)| hint.span.contains(span) || span.contains(hint.span);
        let is_outdone = misreading.is_common
            && (found.iter().any(|(_, is_common)| !is_common) || !leads.allow(trials.results, misreading.node));
        if !is_outdone && !found.iter().any(is_told) {
            found.extend(confirm(trials, &misreading)?.map(|hint| (hint, misreading.is_common)));
        }
    }
    if found.iter().filter(|(_, is_common)| *is_common).count() > MOST_RIVALS {
        found.retain(|(_, is_common)| !is_common);
    }
    Ok(found.into_iter().map(|(hint, _)| hint).collect())
}

fn confirm(trials: &mut Trials, misreading: &Misreading) -> Result<Option<Hint>, Cancelled> {
    let (results, model) = (trials.results, &*trials.results.suite.model);
    if misreading.only_forbids && results.failing().any(|test| results.instance(test).is_some()) {
        return Ok(None);
    }
    let tests = mended(trials, &misreading.edit)?;
    if tests.is_empty() || misreading.is_common && tests.len() < results.failing().count() {
        return Ok(None);
    }
    let mut seen = None;
    if let Some((term, look)) = &misreading.symptom {
        let counterexamples: Vec<_> =
            tests.iter().filter_map(|&test| Some((test, &**results.instance(test)?))).collect();
        for &counterexample in &counterexamples {
            seen = if seen.is_none() {
                look_through(trials, counterexample, &|id| id == *term, (&**look, 1))?.pop()
            } else {
                seen
            };
        }
        if seen.is_none() && !counterexamples.is_empty() {
            return Ok(None);
        }
    }
    let edits = misreading.edit.edits(model);
    let changes = misreading.edit.changes().to_vec();
    let span = model.ast[misreading.node].span;
    let after = || edits.first().map(|edit| format!("`{}`", shorten(&model.sources.before_and_after(span, edit).1)));
    let advice = misreading.advice.clone().or_else(after).unwrap_or_default();
    let seen = seen.map_or(String::new(), |seen| format!(": in the counterexample {seen}"));
    let message = format!("{}{seen}; {advice} mends {}", misreading.lesson, results.name(&tests));
    Ok(Some(Hint {
        edits,
        changes,
        is_common: misreading.is_common,
        ..Hint::new(misreading.kind, span, tests, message)
    }))
}

/// A node's text for a message.
fn quote(model: &Model, node: NodeId) -> String {
    model.excerpt(model.ast[node].span)
}

/// How many tuples the declarations allow an expression. `Set` promises nothing.
fn size(model: &Model, id: TermId) -> Mult {
    let term = &model[id];
    let declared = |bound: TermId| if let Op::Mult(mult) = model[bound].op { mult } else { Mult::Set };
    match (term.op, &term.operands[..]) {
        (Op::Variable(_), _) => match &model.ast[term.node].kind {
            Kind::Name(name) => match variables(model, term.node).iter().find(|variable| variable.name == *name) {
                Some(variable) if variable.meaning != Meaning::Atom => Mult::Set,
                _ => Mult::One,
            },
            _ => Mult::One,
        },
        (Op::Sig(sig), _) => model[sig].mult.unwrap_or(Mult::Set),
        (Op::Call(func), _) => model[func].result.map_or(Mult::Set, declared),
        (Op::Unary(Unary::Prime), &[operand]) => size(model, operand),
        (Op::Binary(Binary::Join), &[left, right]) => {
            let right = if model[right].op == Op::Unary(Unary::Prime) { model[right].operands[0] } else { right };
            let Op::Field(field) = model[right].op else { return Mult::Set };
            match (deeper(|| size(model, left)), declared(model[field].bound)) {
                (Mult::One, other) | (other, Mult::One) => other,
                (a, b) => {
                    if a == b {
                        a
                    } else {
                        Mult::Set
                    }
                }
            }
        }
        (op, _) if op.is_number() => Mult::One,
        _ => Mult::Set,
    }
}

/// A name for a new variable over a term, which hides nothing at `node`.
fn fresh_name(model: &Model, node: NodeId, over: TermId) -> smol_str::SmolStr {
    let sig = model[over].ty.tuples().next().map_or(crate::model::SigId::UNIV, |row| row[0]);
    fresh_names(&Site::new(model, node), &[sig]).remove(0)
}

/// The tree at `root`, with `draft` in the place of `inner`.
fn with_replaced(model: &Model, root: NodeId, inner: NodeId, draft: Draft) -> Draft {
    let path = model.ast.ancestors(inner).take_while(|&node| node != root).zip(model.ast.ancestors(inner).skip(1));
    path.fold(draft, |draft, (child, parent)| {
        let children = model.ast[parent].children.iter();
        let children = children.map(|&other| if other == child { draft.clone() } else { Draft::Keep(other) });
        Draft::New(model.ast[parent].kind.clone(), children.collect())
    })
}
