//! The text reads otherwise than it looks.
//!
//! [`reading`](crate::reading) has a note wherever that is so. This turns each note into the edits after which the text
//! reads as it looks. The note is the hint's lesson, so `assay read` and a hint teach in the same words.

use super::misreading::{Misreading, with_replaced};
use super::{Hint, Leads};
use crate::model::{Model, Op, TermId};
use crate::mutate::Site;
use crate::reading::explicit;
use crate::reading::notes::{self, Misfit, Note, Topic};
use crate::suite::Cancelled;
use crate::syntax::build::{IN, binary, builtin, conjoin, constant, name, unary};
use crate::syntax::{Binary, Builtin, Draft, Kind, List, NodeId, Unary};
use crate::trial::{Change, Depth, Rewrite, Trials};

/// A longer explicit form is left out of a lesson.
const MOST_QUOTED: usize = 70;

/// The notes on all the lines among some nodes, each once.
pub(super) fn notes_at(sites: &[Site]) -> Vec<Note> {
    let mut all: Vec<Note> = Vec::new();
    for site in sites.iter().filter(|site| matches!(site.kind, Kind::Body)) {
        let Some(body) = site.model.formula_at(site.node) else { continue };
        for note in notes::on_line(site.model, body) {
            let node = site.model[note.term].node;
            // A macro's text has a note at each use.
            if all.iter().all(|known| (known.topic, site.model[known.term].node) != (note.topic, node)) {
                all.push(note);
            }
        }
    }
    all
}

/// Each note by itself, and then all those of a kind together: who misreads a word does so wherever it stands.
pub(super) fn misreadings(model: &Model, notes: &[Note]) -> Vec<Misreading> {
    let mut all: Vec<Misreading> = notes.iter().flat_map(|note| as_it_looks(model, note)).collect();
    let mut kinds: Vec<&str> = all.iter().map(|misreading| misreading.kind).collect();
    kinds.sort_unstable();
    kinds.dedup();
    for kind in kinds {
        let mut alike: Vec<&Misreading> = all.iter().filter(|misreading| misreading.kind == kind).collect();
        alike.dedup_by_key(|misreading| misreading.node);
        let [first, _, ..] = alike[..] else { continue };
        let mut changes: Vec<Change> = Vec::new();
        for change in alike.iter().flat_map(|misreading| misreading.edit.changes()) {
            if changes.iter().all(|(node, _)| *node != change.0) {
                changes.push(change.clone());
            }
        }
        let together = Misreading::with_edit(kind, first.node, first.lesson.clone(), Rewrite::Tree(changes));
        let advice =
            format!("{}, here and wherever else it is so,", first.advice.as_deref().unwrap_or("correcting that"));
        all.push(Misreading { is_common: first.is_common, ..together.advising(advice) });
    }
    all
}

fn as_it_looks(model: &Model, note: &Note) -> Vec<Misreading> {
    let term = &model[note.term];
    let node = term.node;
    let lesson = &note.sentence;
    match note.topic {
        Topic::PrimeBelowAfter(after) if model.ast[model[after].node].kind == Kind::Unary(Unary::After) => {
            let after = model[after].node;
            let without = Draft::Keep(model.ast[after].children[0]);
            vec![Misreading::new("after", after, lesson, without).advising("dropping `after`")]
        }
        Topic::Sequence => {
            // In `a; b; c` the second `;` is part of the first one's right side, and goes with it.
            let is_first = model.ast[node].parent.is_none_or(|parent| model.ast[parent].kind != model.ast[node].kind);
            let misreading = Misreading::new("sequence", node, lesson, without_sequence(model, node));
            let has_prime = model.subterms(term.operands[0]).any(|part| part.op == Op::Unary(Unary::Prime));
            let misreading = Misreading { is_common: !has_prime, ..misreading.advising("`and` in place of `;`") };
            if is_first { vec![misreading] } else { Vec::new() }
        }
        Topic::EquationWithItself => equation(model, note),
        Topic::ImplicitThis => {
            let Kind::Name(field) = &model.ast[node].kind else { return Vec::new() };
            let whole = Draft::New(Kind::At(field.clone()), Vec::new());
            vec![Misreading::new("this", node, with_reading(model, note), whole).common()]
        }
        Topic::WholeField => {
            let own = binary(Binary::Join, name("this"), Draft::Keep(node));
            vec![Misreading::new("this", node, lesson, own).common()]
        }
        Topic::UncheckedArgument(position) => wider_argument(model, note, position),
        Topic::EmptyOverride => Vec::from_iter(empty_override(model, note)),
        // Other hints know these by their shape, or they mislead nobody.
        _ => Vec::new(),
    }
}

/// The lesson, and the explicit form of the formula around the note.
fn with_reading(model: &Model, note: &Note) -> String {
    let mut above = std::iter::successors(Some(note.term), |&term| model.user_of(term));
    let formula = above.find(|&term| model[term].ty.is_formula()).and_then(|formula| explicit(model, formula));
    match formula.filter(|text| text.len() <= MOST_QUOTED) {
        Some(text) => format!("{}, so this reads as `{text}`", note.sentence),
        None => note.sentence.clone(),
    }
}

fn without_sequence(model: &Model, mut node: NodeId) -> Draft {
    let mut parts = Vec::new();
    while let (Kind::Binary(Binary::Sequence), &[now, later]) = (&model.ast[node].kind, &model.ast[node].children[..]) {
        parts.push(Draft::Keep(now));
        node = later;
    }
    parts.push(Draft::Keep(node));
    Draft::New(Kind::List(List::And), parts)
}

/// The left side of `a = a + b` was meant in the next state: with a prime, or with another variable for the state.
fn equation(model: &Model, note: &Note) -> Vec<Misreading> {
    let term = &model[note.term];
    let Some(&left) = model.ast[term.node].children.first() else { return Vec::new() };
    let mut drafts = Vec::new();
    for part in model.subterms(term.operands[0]).filter(|part| model.ast[left].span.contains(model.ast[part.node].span))
    {
        let is_var = matches!(part.op, Op::Field(field) if model[field].var)
            || matches!(part.op, Op::Sig(sig) if model[sig].var);
        if is_var {
            drafts.push((part.node, unary(Unary::Prime, Draft::Keep(part.node))));
        } else if let (Op::Variable(_), Kind::Name(own)) = (part.op, &model.ast[part.node].kind) {
            let others = model.variables_of(note.term).into_iter().filter(|other| other != own);
            drafts.extend(others.map(|other| (part.node, name(other))));
        }
    }
    let misreading = |(inner, draft)| {
        Misreading::new("assignment", term.node, &note.sentence, with_replaced(model, term.node, inner, draft))
    };
    drafts.into_iter().map(misreading).collect()
}

/// `a = a + b` that no small edit mends. Nobody writes it on purpose, so it is enough that a failure hangs on it.
pub(super) fn bare_equations(trials: &mut Trials, leads: &Leads, notes: &[Note]) -> Result<Vec<Hint>, Cancelled> {
    let results = trials.results;
    let model = &*results.suite.model;
    let mut hints = Vec::new();
    for note in notes.iter().filter(|note| note.topic == Topic::EquationWithItself && !leads.is_sure) {
        if !is_update(model, note.term) {
            continue;
        }
        let node = model[note.term].node;
        let mut tests = Vec::new();
        for truth in [true, false] {
            let Some(effect) = trials.judge(&Rewrite::of(node, constant(truth)), Depth::Search)? else { continue };
            // Without it a `run` finds its instance, and no counterexample gets past it.
            tests.extend(effect.settles().filter(|&test| results.suite.tests[test].expects_instance == truth));
        }
        if !tests.is_empty() {
            tests.sort_unstable();
            let message = format!(
                "{}, so this updates nothing, and {} fails through it; relate the value after the step to the value before it",
                note.sentence,
                results.name(&tests)
            );
            hints.push(Hint::new("assignment", model.ast[node].span, tests, message));
        }
    }
    Ok(hints)
}

/// `r = r + ~r` is a way to say that `r` is symmetric. An update adds or removes the values of variables.
fn is_update(model: &Model, equation: TermId) -> bool {
    let change = model[model[equation].operands[1]].operands.last();
    change.is_some_and(|&change| model.subterms(change).any(|part| matches!(part.op, Op::Variable(_) | Op::Number(_))))
}

/// The caller's variable ranges over less, or the predicate checks its parameter.
fn wider_argument(model: &Model, note: &Note, position: usize) -> Vec<Misreading> {
    let call = &model[note.term];
    let Op::Call(func) = call.op else { return Vec::new() };
    let argument = call.operands[position];
    let bound = notes::parameter_bounds(model, func)[position];
    let Some(Misfit::Wider) = notes::misfit(model, argument, bound) else {
        return Vec::new();
    };
    let Op::Mult(_) = model[bound].op else {
        return Vec::new();
    };
    let Op::Sig(sig) = model[model[bound].operands[0]].op else { return Vec::new() };
    let declared = || name(model.sig_name(sig));
    let mut edits = Vec::new();
    let range = model.range_of(argument);
    let is_quantified = |node: NodeId| matches!(model.ast[node].kind, Kind::Quantified(_));
    if range != argument && model.ast.ancestors(model[range].node).any(is_quantified) {
        let narrower = match model[range].op {
            Op::Sig(_) => declared(),
            _ => binary(Binary::Intersection, Draft::Keep(model[range].node), declared()),
        };
        let advice = format!("ranging over only `{}`", model[sig].name);
        edits.push((Rewrite::of(model[range].node, narrower), advice));
    }
    if model[func].result.is_none() {
        let parameter = &model[func].parameters[position].0;
        let body = model.body_of(model[func].node);
        let guard = binary(IN, name(parameter.clone()), declared());
        let advice = format!("the line `{parameter} in {}` in `{}`", model[sig].name, model[func].name);
        edits.push((Rewrite::of(body, conjoin(&model.ast, body, [guard])), advice));
    }
    let misreading = |(edit, advice): (Rewrite, String)| {
        let misreading = Misreading::with_edit("argument", call.node, &note.sentence, edit).advising(advice);
        Misreading { is_common: model[sig].is_subset(), ..misreading }
    };
    edits.into_iter().map(misreading).collect()
}

/// `r ++ a -> v` was meant to replace what `a` has, even by nothing.
fn empty_override(model: &Model, note: &Note) -> Option<Misreading> {
    let term = &model[note.term];
    let &[old, new] = &model.ast[term.node].children[..] else { return None };
    let Kind::Arrow(..) = &model.ast[new].kind else { return None };
    let &[keys, _] = &model.ast[new].children[..] else { return None };
    let values: TermId = *model[term.operands[1]].operands.last()?;
    let mut columns = model[term.operands[0]].ty.tuples().filter_map(|row| row.last());
    let everything = match (columns.next(), columns.next(), model[values].ty.arity()) {
        (Some(&sig), None, 1) => name(model.sig_name(sig)),
        (.., 1) => builtin(Builtin::Univ),
        _ => return None,
    };
    let cleared = binary(
        Binary::Difference,
        Draft::Keep(old),
        Draft::New(Kind::Arrow(None, None), vec![Draft::Keep(keys), everything]),
    );
    Some(match model[values].ty.has_tuples() {
        true => {
            Misreading::new("override", term.node, &note.sentence, binary(Binary::Union, cleared, Draft::Keep(new)))
                .common()
        }
        false => Misreading::new("override", term.node, &note.sentence, cleared),
    })
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    /// A machine with these actions, whose check is that only licensed boats moor.
    fn harbour(arrive: &str, idle: &str) -> String {
        format!(
            "sig Boat {{}} sig Licensed in Boat {{}} var sig Moored in Boat {{}}
            pred arrive[b: Boat] {{ {arrive} }}  pred idle {{ {idle} }}
            fact {{ no Moored and always (idle or some b: Boat | arrive[b]) }}
            check {{ always Moored in Licensed }} for 2 but 4 steps  run {{ eventually some Moored }} for 2 but 4 steps"
        )
    }

    #[test]
    fn after_on_top_of_a_prime() {
        let twice = harbour("b in Licensed and after Moored' = Moored + b", "after Moored' = Moored");
        assert_hint(&twice, "after", "two states on; dropping `after`, here and wherever else");
        assert_no_hint(&harbour("Moored' = Moored + b and after Moored' = Moored", "Moored' = Moored"), "after");
    }

    #[test]
    fn a_semicolon_at_the_end_of_a_line() {
        assert_hint(&harbour("b in Licensed;\nMoored' = Moored + b", "Moored' = Moored"), "sequence", "no separator");
        assert_no_hint(&harbour("Moored' = Moored + b; b in Moored", "Moored' = Moored"), "sequence");
    }

    #[test]
    fn an_equation_taken_for_an_assignment() {
        assert_hint(
            &harbour("b in Licensed and Moored = Moored + b", "Moored' = Moored"),
            "assignment",
            "`Moored' = Moored + b`",
        );
        let states = "sig S { has: set S } pred add[s, t, x: S] { s.has = s.has + x }
            check { all s, t, x: S | add[s, t, x] implies x in t.has }";
        assert_hint(states, "assignment", "`t.has = s.has + x`");
        let in_time = "open util/ordering[T] sig T {} sig B { at: set T } let put[b, u] = at = at + b -> u
            fact { all t: T - last | some b: B | put[b, t.next] } check { all t: T - last | at.t in at.(t.next) }";
        assert_hint(in_time, "assignment", "updates nothing");
        assert_no_hint("sig A { r: set A } fact { r = r + ~r } check { no r & iden }", "assignment");
    }

    #[test]
    fn a_bare_field_in_a_signature_block() {
        let model = |goal: &str| format!("sig P {{ boss: lone P }} {{ lone boss }} check {{ {goal} }}");
        assert_hint(&model("lone boss"), "this", "so this reads as `lone this.boss`");
        assert_no_hint(&model("no boss"), "this");
    }

    #[test]
    fn an_argument_of_a_wider_type() {
        let model = |goal: &str| {
            format!(
                "abstract sig L {{}} sig Q, R extends L {{}} sig Filed in L {{}} pred filed[r: R] {{ r in Filed }}
                fact {{ all f: Filed | some l: L | filed[l] and l = f }} check {{ {goal} }} run {{ some Filed and some Q }}"
            )
        };
        assert_hint(&model("Filed in R"), "argument", "does not check that `l` lies in `R`");
        assert_no_hint(&model("lone Filed"), "argument");
    }

    #[test]
    fn overriding_with_nothing() {
        let model = |goal: &str| {
            format!(
                "sig B {{ var has: set B }} pred clear[b: B] {{ has' = has ++ b -> none }} check {{ all b: B | clear[b] implies {goal} }}"
            )
        };
        assert_hint(&model("no b.has'"), "override", "`has - b -> B` mends");
        assert_no_hint(&model("no has'"), "override");
    }
}
