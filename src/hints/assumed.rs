//! An atom or an order is taken for granted that Alloy does not promise.
//!
//! Each assumption comes with the edit that makes it true: a fact, a scope or a range. If a test passes once it is true,
//! the test has relied on it.

use super::Blame;
use super::misreading::{Misreading, quote, with_replaced};
use super::scope_words::{rescoped, written};
use crate::logic::Instance;
use crate::model::{Model, Op, Ordering, ScopeSpec, SigId, SigScope};
use crate::mutate::Site;
use crate::reading::notes::{Note, Topic};
use crate::suite::Results;
use crate::syntax::build::{EQUAL, binary, conjoin, copy, list, name, unary};
use crate::syntax::{Binary, Draft, Kind, List, Mult, NodeId, Quantifier, Unary, render_in_words};
use crate::trial::Rewrite;

/// How many more strings, or elements of a sequence, are tried.
const GROWTH: [u32; 5] = [1, 2, 3, 4, 8];

/// The empty signatures that are tried.
const MOST_LACKING: usize = 8;

/// The likeliest first.
pub(super) fn misreadings(results: &Results, sites: &[Site], notes: &[Note]) -> Vec<Misreading> {
    let model = &*results.suite.model;
    let mut all = Vec::new();
    all.extend(model.orderings.iter().filter_map(|ordering| declared_order(model, ordering)));
    for test in results.failing_unsatisfiable() {
        all.extend(strings(results, test));
        all.extend(long_sequences(results, test));
    }
    all.extend(sites.iter().flat_map(neighbour_at_the_end));
    all.extend(notes.iter().filter(|note| note.topic == Topic::PresentAtoms).flat_map(|note| later_atoms(model, note)));
    all.extend(sites.iter().filter_map(full_sequence));
    all
}

/// `one sig Low, High extends Level`, ordered by `util/ordering`.
fn declared_order(model: &Model, ordering: &Ordering) -> Option<Misreading> {
    let element = &model[ordering.element];
    let members: Vec<SigId> =
        element.children.iter().copied().filter(|&child| model[child].mult == Some(Mult::One)).collect();
    let first = *members.first().filter(|_| !element.is_enum && !model.is_library(element.node))?;
    let is_whole = element.is_abstract && members.len() == element.children.len() && members.len() > 1;
    let member = |sig: SigId| name(model.sig_name(sig));
    let mut lines = vec![binary(EQUAL, name(model.function_of(ordering, "first")), member(first))];
    for pair in members.windows(2).take(members.len().saturating_sub(2)).filter(|_| is_whole) {
        let next = binary(Binary::Join, member(pair[0]), name(model.function_of(ordering, "next")));
        lines.push(binary(EQUAL, next, member(pair[1])));
    }
    let lesson = match is_whole {
        true => format!(
            "`util/ordering` puts the atoms of `{}` in any order, and not as they are declared, as an `enum` does",
            element.name
        ),
        false => format!(
            "`util/ordering` puts the atoms of `{}` in any order, so `{}` need not be first",
            element.name, model[first].name
        ),
    };
    let paragraph = model[*members.last()?].node;
    let misreading = Misreading::assuming(model, "order", paragraph, lesson, list(List::And, lines));
    Some(Misreading { is_common: !is_whole, ..misreading })
}

fn rescoping(results: &Results, test: usize, kind: &'static str, lesson: &str, spec: &ScopeSpec) -> Misreading {
    let suite = &results.suite;
    let edit = Rewrite::Text(vec![rescoped(suite, test, spec)]);
    let misreading = Misreading::with_edit(kind, suite.command(test).node, lesson, edit);
    misreading.advising(format!("`{}`", written(&suite.model, spec))).blaming(Blame::Scope)
}

/// `String` gets no atoms from the overall scope.
fn strings(results: &Results, test: usize) -> Vec<Misreading> {
    let model = &*results.suite.model;
    let spec = &results.suite.command(test).scope;
    let has_strings = model.fields.iter().any(|field| field.ty.tuples().flatten().any(|&sig| sig == SigId::STRING));
    let has_scope = spec.sigs.iter().any(|scope| scope.sig == SigId::STRING);
    let Some(scopes) = results.suite.tests[test].scopes.as_ref().ok().filter(|_| has_strings && !has_scope) else {
        return Vec::new();
    };
    let literals = scopes.strings.len() as u32;
    let lesson =
        format!("`String` holds only the literals that a command reaches, here {literals}, whatever the overall scope");
    let with_more = |more| {
        let spec = spec.with(SigScope { sig: SigId::STRING, count: literals + more, exactly: true });
        rescoping(results, test, "string", &lesson, &spec)
    };
    GROWTH.map(with_more).into()
}

/// A sequence has a scope of its own.
fn long_sequences(results: &Results, test: usize) -> Vec<Misreading> {
    let model = &*results.suite.model;
    let spec = &results.suite.command(test).scope;
    let has_sequence = model.fields.iter().any(|field| field.ty.tuples().flatten().any(|&sig| sig == SigId::SEQ_INT));
    let Some(scopes) = results.suite.tests[test].scopes.as_ref().ok().filter(|_| has_sequence) else {
        return Vec::new();
    };
    let lesson = format!("a sequence has a scope of its own, and holds at most {} elements here", scopes.sequence);
    let with_more = |more: u32| {
        let length = scopes.sequence + more;
        // Its indices, and its length, must be integers.
        let bits = (length + 1).next_power_of_two().ilog2() + 1;
        let bitwidth = if bits > scopes.bitwidth { Some(bits) } else { spec.bitwidth };
        let overall = spec.overall.or(spec.sigs.is_empty().then_some(3));
        rescoping(
            results,
            test,
            "seq",
            &lesson,
            &ScopeSpec { overall, sequence: Some(length), bitwidth, ..spec.clone() },
        )
    };
    GROWTH.map(with_more).into()
}

/// `s.add[x]` in a predicate, which has no room for `x` if `s` is as long as the scope allows.
fn full_sequence(site: &Site) -> Option<Misreading> {
    let model = site.model;
    let call = site.checked()?;
    let Op::Call(func) = call.op else { return None };
    let &sequence = call.operands.first()?;
    let is_addition = model.is_library(model[func].node) && matches!(&*model[func].name, "add" | "insert");
    if !is_addition
        || model[sequence].ty.arity() != 2
        || !model.ast[site.node].span.contains(model.ast[model[sequence].node].span)
    {
        return None;
    }
    let is_line = |&node: &NodeId| model.ast[node].parent.is_some_and(|block| Site::new(model, block).has_lines());
    let block = model.ast[model.ast.ancestors(site.node).find(is_line)?].parent?;
    let next_index = binary(Binary::Join, copy(&model.ast, model[sequence].node), name("afterLastIdx"));
    let has_room = unary(Unary::Some, next_index);
    let advice = format!("the line `{}`", render_in_words(&model.ast, &model.sources, &has_room));
    let lesson =
        format!("a sequence has a scope of its own, and `{}` does not lengthen one that is full", model[func].name);
    let edit = Rewrite::of(block, conjoin(&model.ast, block, [has_room]));
    Some(Misreading::with_edit("seq", site.node, lesson, edit).advising(advice).blaming(Blame::Omission))
}

/// `all t: Time | … t.next …`, where the last has no next.
fn neighbour_at_the_end(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let Some(&[atom, step]) =
        site.checked().filter(|term| term.op == Op::Binary(Binary::Join)).map(|term| &term.operands[..])
    else {
        return Vec::new();
    };
    let Op::Variable(_) = model[atom].op else { return Vec::new() };
    let Op::Call(func) = model[step].op else { return Vec::new() };
    let is_its_module = |ordering: &&Ordering| model[model[ordering.next].owner].module == model[func].module;
    let Some(ordering) = model.orderings.iter().find(is_its_module).filter(|_| model.is_step_of_ordering(func)) else {
        return Vec::new();
    };
    let range = &model[model.range_of(atom)];
    let is_quantified = |&node: &NodeId| matches!(model.ast[node].kind, Kind::Quantified(_));
    let quantified = model.ast.ancestors(range.node).find(is_quantified);
    let Some(quantified) = quantified.filter(|_| matches!(range.op, Op::Sig(_))) else { return Vec::new() };
    let (end, neighbour) = if model[func].name == "next" { ("last", "next") } else { ("first", "previous") };
    let lesson = format!(
        "the {end} `{}` has no {neighbour} one, so there `{}` is empty",
        model[ordering.element].name,
        quote(model, site.node)
    );
    let shorter = binary(Binary::Difference, Draft::Keep(range.node), name(model.function_of(ordering, end)));
    let advice = format!("ranging over `{}`", render_in_words(&model.ast, &model.sources, &shorter));
    let misreading = Misreading::with_edit("end", quantified, lesson, Rewrite::of(range.node, shorter));
    vec![misreading.advising(advice).common()]
}

/// A quantifier over a `var` set was meant to take in the atoms that come later.
fn later_atoms(model: &Model, note: &Note) -> Vec<Misreading> {
    let term = &model[note.term];
    let Op::Quantified(quantifier, _) = term.op else { return Vec::new() };
    let mut all = Vec::new();
    if model.spans_trace(term.binder().1) {
        let operator = if quantifier == Quantifier::Some { Unary::Eventually } else { Unary::Always };
        let misreading = Misreading::new("present", term.node, &note.sentence, unary(operator, Draft::Keep(term.node)));
        all.push(misreading.advising(format!("`{}` before the quantifier", operator.symbol())).common());
    }
    for &declaration in term.binder().0 {
        let Some(&set) = model[model[declaration].operands[0]].operands.first() else { continue };
        if matches!(model[set].op, Op::Sig(sig) if model[sig].var) {
            let node = model[set].node;
            let with_next = binary(Binary::Union, Draft::Keep(node), unary(Unary::Prime, name(quote(model, node))));
            let misreading =
                Misreading::new("present", term.node, &note.sentence, with_replaced(model, term.node, node, with_next));
            all.push(misreading.advising(format!("ranging over `{0} + {0}'`", quote(model, node))).common());
        }
    }
    all
}

fn counterexamples(results: &Results) -> Vec<&Instance> {
    results.failing().filter_map(|test| results.instance(test)).map(|instance| &**instance).collect()
}

/// Every counterexample at hand lacks a signature. If a fact that it has an atom mends the check, no other refutes it.
pub(super) fn some_atom(results: &Results) -> Vec<Misreading> {
    let model = &*results.suite.model;
    let counterexamples = counterexamples(results);
    let goals = Vec::from_iter(results.failing().map(|test| results.suite.command(test).goal));
    let bodies = model.called_by(goals.iter().copied()).into_iter().map(|func| model[func].body);
    let terms = Vec::from_iter(bodies.chain(goals).flat_map(|root| model.subterms(root)));
    // An atom of a child that the assertion does not name may only use up the scope that its siblings need.
    let is_relevant = |sig: SigId| model[sig].is_top_level() || terms.iter().any(|term| term.op == Op::Sig(sig));
    let is_lacking = |&sig: &SigId| {
        let is_empty = |instance: &&Instance| instance.states.iter().all(|state| state.sigs[sig.index()].is_empty());
        let own = &model[sig];
        let is_plain = !own.is_subset() && !own.var && !own.meta && !model.is_library(own.node);
        is_plain && is_relevant(sig) && counterexamples.iter().all(is_empty)
    };
    let misreading = |sig: SigId| {
        let lesson =
            format!("a signature may be empty, and only instances with no `{}` are counterexamples", model[sig].name);
        let has_atom = unary(Unary::Some, name(model.sig_name(sig)));
        Misreading::assuming(model, "no-atoms", model[sig].node, lesson, has_atom)
    };
    let lacking = model.sig_ids().filter(|sig| !sig.is_builtin() && !counterexamples.is_empty()).filter(is_lacking);
    lacking.take(MOST_LACKING).map(misreading).collect()
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn a_signature_may_be_empty() {
        let model =
            |claim: &str| format!("sig R {{ behind: lone R }} fact {{ no ^behind & iden }} check {{ {claim} }}");
        assert_hint(&model("some r: R | no r.behind"), "no-atoms", "`fact { some R }` mends");
        assert_no_hint(&model("one r: R | no r.behind"), "no-atoms");
        let ward = "sig Staff {} sig Doctor extends Staff {} one sig Ward { crew: some Staff } { Doctor in crew }
            check { some Ward.crew & Doctor }";
        assert_hint(ward, "no-atoms", "`fact { some Doctor }` mends");
        assert_no_hint("abstract sig M {} sig Ask, Ping extends M {} check { #Ask < 3 } for 3", "no-atoms");
    }

    #[test]
    fn an_ordering_is_not_the_order_of_declaration() {
        let model = |claim: &str| {
            format!(
                "open util/ordering[T] abstract sig T {{}} one sig Low, Mid, Top extends T {{}} check {{ {claim} }}"
            )
        };
        assert_hint(&model("lt[Mid, Top]"), "order", "first = Low and Low.ordering/next = Mid");
        assert_no_hint(&model("lt[Top, Mid]"), "order");
    }

    #[test]
    fn string_holds_only_the_literals() {
        let model = |goal: &str| format!("sig B {{ label: disj String }} run {{ {goal} }}");
        assert_hint(
            &model("#B = 2 and \"x\" in B.label"),
            "string",
            "here 1, whatever the overall scope; `for 3 but exactly 2 String`",
        );
        assert_no_hint(&model("#B = 5"), "string");
    }

    #[test]
    fn a_sequence_has_a_scope_of_its_own() {
        let model = |goal: &str| format!("sig S {{}} one sig P {{ order: seq S }} run {{ {goal} }} for 3");
        assert_hint(&model("#P.order = 5"), "seq", "at most 3 elements here; `for 3 but 5 seq`");
        assert_no_hint(&model("#P.order = 5"), "scope");
        assert_no_hint(&model("#S = 5"), "seq");
    }

    #[test]
    fn adding_to_a_full_sequence_changes_nothing() {
        let model = |claim: &str| {
            format!(
                "sig J {{}} sig Q {{ jobs: seq J }} pred push[q, r: Q, j: J] {{ r.jobs = q.jobs.add[j] }}
                check {{ all q, r: Q, j: J | push[q, r, j] implies {claim} }} for 2"
            )
        };
        assert_hint(&model("#r.jobs > #q.jobs"), "seq", "the line `some q.jobs.afterLastIdx` mends");
        assert_no_hint(&model("one r.jobs"), "seq");
    }

    #[test]
    fn the_last_atom_has_no_next() {
        let model = |goal: &str| {
            format!(
                "open util/ordering[H] sig H {{}} sig Lit in H {{}} fact {{ all h: H | h in Lit implies some h.next & Lit }} run {{ {goal} }}"
            )
        };
        assert_hint(&model("some Lit"), "end", "the last `H` has no next one");
        assert_no_hint(&model("#H = 5"), "end");
        let steps = "open util/ordering[S] sig I {} sig S { has: set I } pred put[s, t: S] { some t.has - s.has }
            fact { all s: S | let t = next[s] | put[s, t] } run {}";
        assert_hint(steps, "end", "`S - last`");
    }

    #[test]
    fn a_quantifier_sees_only_the_present_atoms() {
        let model = |claim: &str| {
            format!(
                "var sig Job {{}} var sig Done in Job {{}} fact {{ all j: Job | eventually j in Done }} check {{ {claim} }} for 2 but 4 steps"
            )
        };
        assert_hint(&model("always (some Job implies eventually some Done)"), "present", "in this state only");
        assert_no_hint(&model("always lone Job"), "present");
        let creation =
            "var sig T {} pred make[t: T] { t not in T and T' = T + t } run { no T and some t: T | make[t] }";
        assert_hint(creation, "present", "`T + T'`");
    }
}
