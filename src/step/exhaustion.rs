//! A trace that has only run out of atoms: what it waits for can come about with more of them, and not without.

use std::sync::Arc;

use super::stage::{Past, Stage};
use super::{Cause, CauseKind, Rules, Walk};
use crate::inspect::{NamedInstance, Reason, reasons};
use crate::logic::{Algebra, Atom, Budget, Clock, Env, Gate, Scopes, Stop};
use crate::model::machine::Lookahead;
use crate::model::{Model, SigId, TermId};
use crate::source::listed;

/// The atoms that each signature is given besides those of its scope.
const MORE_ATOMS: u32 = 2;

/// The longest way that is looked for.
const MOST_STEPS: usize = 10;

/// The propagations for all lengths together.
const WORK: u64 = 20_000_000;

pub(super) fn cause(rules: &Arc<Rules>, named: &NamedInstance, budget: &Budget) -> Result<Option<Cause>, Stop> {
    let model = rules.model();
    let clock = budget.allowing(WORK).start();
    let reason = reasons(named, &clock)?;
    let Some((waiting, awaited)) = reason.awaited(model).filter(|(waiting, _)| waiting.has_fixed_bindings()) else {
        return Ok(None);
    };
    let walk = Walk::from_state(rules.clone(), named, named.instance.loop_start, &clock)?;
    let room = with_room(model, rules.scopes(1)?);
    let mut lacking: Option<Vec<SigId>> = None;
    for steps in 0..=MOST_STEPS {
        let needed = match needed_for(&walk, &room, (waiting, awaited), steps, lacking.is_none(), &clock) {
            Err(Stop::TooHard) => return Ok(None),
            needed => needed?,
        };
        match needed {
            Some(needed) if needed.is_empty() => return Ok(None),
            Some(needed) => lacking = Some(needed),
            None => {}
        }
    }
    let Some(lacking) = lacking else { return Ok(None) };
    let supply = |&sig: &SigId| {
        let name = model.sig_name(sig);
        let count = named.atoms.keys().filter(|atom| matches!(atom, Atom::Of(top, _) if *top == sig)).count();
        match model.orderings.iter().any(|ordering| ordering.element == sig) {
            true => format!("a `{name}` after the last"),
            false if count == 0 => format!("some `{name}`, of which it has none"),
            false => format!("more `{name}` than its {count}"),
        }
    };
    let message = format!(
        "The counterexample runs out of atoms: to get to `{}` it needs {}. Every scope has such traces, \
        so let the check assume that enough atoms are there.",
        model.excerpt(model.view().span(awaited)),
        listed(&lacking.iter().map(supply).collect::<Vec<_>>())
    );
    Ok(Some(Cause { kind: CauseKind::Scope, node: rules.suite.command(rules.test).node, message }))
}

fn can_grow(model: &Model, sig: SigId) -> bool {
    let own = &model[sig];
    let top = &model[model.hierarchy().top(sig)];
    let is_single = matches!(own.mult, Some(crate::syntax::Mult::One | crate::syntax::Mult::Lone));
    !own.is_subset() && !is_single && !top.is_enum && !own.meta && !model.is_library(own.node)
}

/// The old atoms keep their numbers, so a signature with atoms set aside for it gets no more.
fn with_room(model: &Model, mut scopes: Scopes) -> Scopes {
    for sig in model.sig_ids().filter(|&sig| can_grow(model, sig)) {
        if model[sig].is_top_level() {
            scopes.exact[sig.index()] = model[sig].forced_exact;
        } else if scopes.exact[sig.index()] {
            continue;
        }
        scopes.atoms[sig.index()] += MORE_ATOMS;
    }
    scopes
}

/// The signatures whose new atoms a way of `steps` steps to what is awaited needs; `None` if there is no such way.
/// Unless `may_add`, only a way that needs none is looked for.
fn needed_for(
    walk: &Walk,
    room: &Scopes,
    (waiting, awaited): (&Reason, TermId),
    steps: usize,
    may_add: bool,
    clock: &Clock,
) -> Result<Option<Vec<SigId>>, Stop> {
    let model = walk.rules.model();
    let last = match model.view().lookahead(awaited, &[]) {
        Lookahead::Steps(more) => steps + more,
        Lookahead::Unbounded => steps,
    };
    let past = Past { room: Some(room).filter(|_| may_add), ..walk.past() };
    let mut stage = Stage::new(&walk.rules, past, last + 1, clock)?;
    let mut env = Env::default();
    stage.bind(&waiting.values(), model.view(), &mut env);
    let arrives = stage.path.eval(model.view(), clock).may_be(awaited, true, &env, steps, last)?;
    let usual = walk.rules.scopes(1)?;
    let tops: Vec<SigId> = model[SigId::UNIV].children.iter().copied().filter(|_| may_add).collect();
    let mut go_without = Vec::new();
    for &top in &tops {
        // A `var` signature may bring in the atoms of its scope as the trace goes on.
        let is_new = |atom: &Atom| match *atom {
            Atom::Of(pool, index) if pool == top && model[top].var => index >= usual.atoms[top.index()],
            Atom::Of(pool, _) => pool == top && !walk.named.atoms.contains_key(atom),
            _ => false,
        };
        let uses = stage.cells.iter().filter(|cell| cell.tuple.iter().any(is_new));
        let uses: Vec<Gate> = uses.map(|cell| cell.gate).collect();
        go_without.push(!stage.path.circuit().any(uses));
    }
    let Some(solution) = stage.nearest(&[arrives], &go_without)? else { return Ok(None) };
    Ok(Some(tops.into_iter().zip(go_without).filter(|(_, wish)| !solution.holds(*wish)).map(|(top, _)| top).collect()))
}
