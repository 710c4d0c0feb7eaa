//! What a state is: the tuples of the `var` relations, or those that the fields have for one atom of a signature.
//!
//! In the older style a step is put to the solver with just two such atoms. That stands for every step of every trace
//! only if nothing ties one state to another but the step, and all that might is refused here.

use rustc_hash::FxHashSet;

use super::proof::Proof;
use super::shape::looks_ahead;
use crate::logic::{Atom, Circuit, Eval, Frame, Gate, Grain, Latch, Shape, Stop};
use crate::model::{Flags, Model, Op, SigId, TermId};
use crate::prove::reads_only;
use crate::syntax::Unary;

pub const BEFORE: u32 = 0;
pub const AFTER: u32 = 1;

/// Why the formulas of a machine cannot be read as being about two states alone, if they cannot.
pub fn objection(proof: &Proof, formulas: &[TermId]) -> Option<String> {
    let model = proof.model;
    let Some(sig) = proof.state_sig() else { return objection_to_primes(proof, formulas) };
    let name = &model[sig].name;
    let types = model.hierarchy();
    let has_kinds = model
        .sig_ids()
        .any(|other| other != sig && types.overlap(&model[other].ty, &model[sig].ty) && !other.is_builtin());
    if has_kinds || !model[sig].is_top_level() || model[sig].mult.is_some() {
        return Some(format!("not every `{name}` is like every other"));
    }
    let is_written = |node| !model.is_library(node);
    for field in model.field_ids().filter(|&field| is_written(model[field].node) && !model[field].meta) {
        let columns = model[field].ty.tuples().flatten();
        let has_states = columns.copied().any(|column| types.meet(column, sig) != SigId::NONE);
        if has_states && model.column_of(field, sig).is_none() {
            return Some(format!("`{}` points at a `{name}`", model[field].name));
        }
    }
    let facts = model.facts.iter().filter(|fact| is_written(fact.node)).map(|fact| fact.formula);
    if model.reachable(facts).into_iter().any(|term| is_of_order(model, term, sig)) {
        return Some(format!("a fact speaks of the order of `{name}`"));
    }
    let bodies = model.called_by(formulas.iter().copied()).into_iter().map(|func| model[func].body);
    let is_next = |term: TermId| matches!(model[term].op, Op::Call(func) if model[func].name == "next");
    let reads_others = |term: TermId| model[term].op == Op::Sig(sig) || is_of_order(model, term, sig) && !is_next(term);
    let is_about_others = model.reachable(bodies).into_iter().any(reads_others)
        || model.reachable(formulas.iter().copied()).into_iter().any(|term| model[term].op == Op::Sig(sig));
    is_about_others.then(|| format!("the machine speaks of more than one `{name}` and the next"))
}

fn objection_to_primes(proof: &Proof, formulas: &[TermId]) -> Option<String> {
    let model = proof.model;
    let view = model.view();
    let facts = model.facts.iter().map(|fact| fact.formula);
    let terms = model.reachable(formulas.iter().copied().chain(facts));
    let looks_back = |&term: &TermId| view.traits(term).flags.contains(Flags::PAST);
    let looks_further = |&term: &TermId| {
        matches!(model[term].op, Op::Unary(Unary::After | Unary::Prime))
            && view.lookahead(model[term].operands[0], &[]).is_of_steps()
    };
    let mut kept = proof.all_consecutions().flat_map(|consecution| &consecution.kept);
    let objection = if terms.iter().any(looks_back) {
        "the machine looks at earlier states"
    } else if terms.iter().any(looks_further) {
        "the machine looks past the next state"
    } else if kept.any(|kept| looks_ahead(view, kept.before.term)) {
        "the invariant looks at later states"
    } else {
        return None;
    };
    Some(objection.to_owned())
}

/// Whether a term calls on the module that orders the states.
fn is_of_order(model: &Model, term: TermId, sig: SigId) -> bool {
    let Op::Call(func) = model[term].op else { return false };
    let mut orderings = model.orderings.iter().filter(|ordering| ordering.element == sig);
    orderings.any(|ordering| model[model[ordering.first].owner].module == model[func].module)
}

/// A latch for each unknown tuple of a frame with two atoms for states. What never changes is the same now and next.
pub fn latches(model: &Model, frame: &Frame<Gate>, circuit: &Circuit, sig: SigId) -> Result<Vec<Latch<Gate>>, Stop> {
    let is_unknown = |gate: Gate| matches!(circuit.shape(gate), Shape::Unknown);
    let values = &frame.states[0];
    let atoms = values.sigs.iter().flat_map(|atoms| atoms.bits());
    let mut latches: Vec<Latch<Gate>> = atoms.map(|bit| Latch { now: bit, next: bit }).collect();
    for field in model.field_ids() {
        let matrix = &values.fields[field.index()];
        let Some(column) = model.column_of(field, sig) else {
            latches.extend(matrix.bits().map(|bit| Latch { now: bit, next: bit }));
            continue;
        };
        for &(packed, now) in matrix.cells() {
            let mut tuple = frame.universe.unpack(packed, matrix.arity);
            if tuple[column] == Atom::Of(sig, BEFORE) {
                tuple[column] = Atom::Of(sig, AFTER);
                latches.push(Latch { now, next: matrix.get(frame.universe.pack(&tuple)) });
            }
        }
    }
    let mut seen = FxHashSet::default();
    latches.retain(|latch| is_unknown(latch.now) && seen.insert(latch.now));
    match latches.iter().all(|latch| is_unknown(latch.next)) {
        true => Ok(latches),
        false => Err(Stop::error("a field has other bounds in the next state")),
    }
}

/// Fails if a fact, or any of `of_one_state`, reads both the state before and the state after.
pub fn check_apart(
    eval: &mut Eval<Circuit>,
    model: &Model,
    latches: &[Latch<Gate>],
    of_one_state: &[Gate],
) -> Result<(), Stop> {
    let written = model.facts.iter().filter(|fact| fact.field.is_none()).map(|fact| fact.formula);
    let (conjuncts, witnesses) = eval.split(written, Grain::Fine(&|_, _| None))?;
    let circuit: &Circuit = eval.algebra();
    let apart_from = |state: fn(&Latch<Gate>) -> Gate| {
        let own: FxHashSet<Gate> = latches.iter().filter(|latch| latch.now != latch.next).map(state).collect();
        reads_only(circuit, &circuit.unknowns().iter().copied().filter(|unknown| !own.contains(unknown)).collect())
    };
    let is_before = apart_from(|latch| latch.next);
    let is_after = apart_from(|latch| latch.now);
    let is_apart = |gate: Gate| is_before[gate.node()] || is_after[gate.node()];
    let gates = conjuncts.iter().map(|conjunct| conjunct.bit);
    // A value that is chosen once would be chosen anew at each step.
    match witnesses.is_empty() && gates.chain(of_one_state.iter().copied()).all(is_apart) {
        true => Ok(()),
        false => Err(Stop::error("a fact or the invariant ties one state to another")),
    }
}
