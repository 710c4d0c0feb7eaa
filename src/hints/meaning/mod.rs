//! Words and operators that do not mean what their author thinks.
//!
//! Each file recognises one misreading by its shape, and offers the edit that says what was meant.

mod empty;
mod guard;
mod hierarchy;
mod identity;
mod multiplicity;
mod precedence;
mod quantifiers;
mod sum;
mod time;

use super::misreading::{Misreading, fresh_name, quote, with_replaced};
use crate::mutate::Site;
use crate::trial::Rewrite;

/// The likeliest causes come first, and so do their hints.
const MISREADINGS: &[fn(&Site) -> Vec<Misreading>] = &[
    precedence::temporal_prefix,
    time::first_state,
    time::uncalled_steps,
    identity::over_all_atoms,
    identity::zero_steps,
    quantifiers::over_relation,
    quantifiers::nested,
    sum::of_equal_values,
    hierarchy::subsets_for_children,
    quantifiers::some_implies,
    precedence::indented_line,
    precedence::long_quantifier,
    precedence::mixed_operators,
    empty::left_side,
    guard::idle_update,
    time::every_state,
    multiplicity::too_strict,
];

pub(super) fn misreadings<'a>(sites: &'a [Site]) -> impl Iterator<Item = Misreading> + 'a {
    MISREADINGS.iter().flat_map(move |recognise| sites.iter().flat_map(recognise))
}
