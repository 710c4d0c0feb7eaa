//! Words and operators that do not mean what their author thinks.
//!
//! Each file recognises one misreading by its shape, and offers the edit that says what was meant.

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

use super::misreading::{Misreading, quote, with_replaced};
use crate::model::{Model, SigId, TermId};
use crate::mutate::Site;
use crate::mutate::names::fresh_names;
use crate::syntax::NodeId;
use crate::trial::Rewrite;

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

pub(super) fn misreadings<'a>(sites: &'a [Site]) -> impl Iterator<Item = Misreading> + 'a {
    MISREADINGS.iter().flat_map(move |recognise| sites.iter().flat_map(recognise))
}

/// A name for a new variable over a term, which hides nothing at `node`.
fn fresh_name(model: &Model, node: NodeId, over: TermId) -> smol_str::SmolStr {
    let sig = model[over].ty.tuples().next().map_or(SigId::UNIV, |row| row[0]);
    fresh_names(&Site::new(model, node), &[sig]).remove(0)
}
