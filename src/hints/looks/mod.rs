//! The text reads otherwise than it looks.
//!
//! [`reading`](crate::reading) has a note wherever that is so. This turns each note into the edits after which the text
//! reads as it looks. The note is the hint's lesson, so `assay read` and a hint teach in the same words.

mod arguments;
mod updates;

use rustc_hash::FxHashSet;

use super::misreading::Misreading;
use crate::model::{Model, Op};
use crate::mutate::Site;
use crate::reading::explicit;
use crate::reading::notes::{self, Note, Topic};
use crate::syntax::build::{binary, name};
use crate::syntax::{Binary, Decl, Draft, Kind, List, NodeId, Unary};
use crate::trial::{Change, Rewrite};
pub(super) use updates::bare_equations;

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

/// Each note by itself, and then all those of a kind together: who misreads a word does so wherever it stands. Those
/// that no correct model has go together first.
pub(super) fn misreadings(model: &Model, notes: &[Note]) -> Vec<Misreading> {
    let mut all: Vec<Misreading> = notes.iter().flat_map(|note| as_it_looks(model, note)).collect();
    let mut kinds: Vec<&str> = all.iter().map(|misreading| misreading.kind).collect();
    kinds.sort_unstable();
    kinds.dedup();
    let mut groups = Vec::new();
    for kind in kinds {
        let alike: Vec<&Misreading> = all.iter().filter(|misreading| misreading.kind == kind).collect();
        let uncommon: Vec<&Misreading> = alike.iter().copied().filter(|misreading| !misreading.is_common).collect();
        if uncommon.len() < alike.len() {
            groups.extend(together(uncommon));
        }
        groups.extend(together(alike));
    }
    all.extend(groups);
    all
}

/// `None` unless they are in two places or more.
fn together(mut alike: Vec<&Misreading>) -> Option<Misreading> {
    let mut places = FxHashSet::default();
    alike.retain(|misreading| places.insert(misreading.node));
    let [first, _, ..] = alike[..] else { return None };
    let mut changes: Vec<Change> = Vec::new();
    for change in alike.iter().flat_map(|misreading| misreading.edit.changes()) {
        if changes.iter().all(|(node, _)| *node != change.0) {
            changes.push(change.clone());
        }
    }
    let together = Misreading::with_edit(first.kind, first.node, first.lesson.clone(), Rewrite::Tree(changes));
    let advice = format!("{}, here and wherever else it is so,", first.advice.as_deref().unwrap_or("correcting that"));
    Some(Misreading { is_common: first.is_common, ..together.advising(advice) })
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
        Topic::EquationWithItself => updates::equation(model, note),
        Topic::IdlePrime => updates::idle_prime(model, note),
        Topic::SameAtom => Vec::from_iter(same_atom(model, note)),
        Topic::ImplicitThis => {
            let Kind::Name(field) = &model.ast[node].kind else { return Vec::new() };
            let whole = Draft::New(Kind::At(field.clone()), Vec::new());
            vec![Misreading::new("this", node, with_reading(model, note), whole).common()]
        }
        Topic::WholeField => {
            let own = binary(Binary::Join, name("this"), Draft::Keep(node));
            vec![Misreading::new("this", node, lesson, own).common()]
        }
        Topic::UncheckedArgument(position) => arguments::unchecked(model, note, position),
        Topic::EmptyOverride => Vec::from_iter(updates::empty_override(model, note)),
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

/// `all a, b: A | …`, where `a` and `b` are meant to differ.
fn same_atom(model: &Model, note: &Note) -> Option<Misreading> {
    let node = model[note.term].node;
    let Kind::Decl(decl) = &model.ast[node].kind else { return None };
    let disjoint = Kind::Decl(Box::new(Decl { disjoint: true, ..(**decl).clone() }));
    Some(Misreading::new("disj", node, &note.sentence, Draft::rekind(&model.ast, node, disjoint)).common())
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
    fn a_prime_on_what_is_not_var() {
        let model = |command: &str| {
            format!("sig C {{ members: set C }} pred join[c: C] {{ c not in c.members and c in c.members' }} {command}")
        };
        assert_hint(&model("run join"), "prime", "declaring `members` `var`");
        assert_no_hint(&model("run { some c: C | join[c] and no c }"), "prime");
        let both = "sig C { a, b: set C } sig D { e: set D } run { no a and some a' and no e and some e' }";
        assert_hint(both, "prime", "here and wherever else");
    }

    #[test]
    fn a_prime_on_the_atom_in_place_of_its_field() {
        let text = "sig C { var on: set C } pred join[c: C] { no c.on and some c'.on } run join";
        assert_hint(text, "prime", "`c.on'` mends");
    }

    #[test]
    fn two_variables_may_be_one_atom() {
        let model = |command: &str| format!("sig K {{ id: K }} fact {{ all a, b: K | a.id != b.id }} {command}");
        assert_hint(&model("run { some K }"), "disj", "may be the same atom");
        assert_no_hint(&model("run { #K = 5 }"), "disj");
        assert_hint("sig K {} check { some K implies no { a, b: K | lone K } }", "disj", "may be the same atom");
    }

    #[test]
    fn a_set_is_passed_for_one_atom() {
        let model = |command: &str| {
            format!("sig D {{ key: lone D }} pred usable[d: D] {{ some d.key }} fact {{ usable[D] }} {command}")
        };
        assert_hint(&model("check { all d: D | some d.key }"), "argument", "stands for all of it at once");
        assert_no_hint(&model("check { no key & iden }"), "argument");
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
        let swap = "sig D { var user: lone D } pred swap[a, b: D] { user' = user ++ (a -> b.user + b -> a.user) }
            check { all disj a, b: D | swap[a, b] implies a.user' = b.user } for 2 but 2 steps";
        assert_hint(swap, "override", "where `b.user` is empty");
    }
}
