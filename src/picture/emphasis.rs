//! What stands out in a picture.

use std::collections::BTreeSet;

use crate::inspect::{NamedInstance, Origin, grounds};
use crate::logic::{Atom, Clock, Stop, Tuple};
use crate::model::{Relation, TermId};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Emphasis {
    pub atoms: BTreeSet<Atom>,
    /// Whole, even where the picture is projected. Each stands out at every moment that has it.
    pub tuples: BTreeSet<(Relation, Tuple)>,
    /// The moment to look at first.
    pub moment: Option<usize>,
}

impl Emphasis {
    /// What makes a closed formula of the model true.
    pub fn of_formula(named: &NamedInstance, formula: TermId, clock: &Clock) -> Result<Emphasis, Stop> {
        let grounds = grounds(named, formula, clock)?;
        let moment = match named.projection.sig {
            Some(_) => named.projection.atoms.iter().rposition(|atom| grounds.atoms.contains(atom)),
            None => Some(grounds.state).filter(|&state| state > 0),
        };
        Ok(Emphasis { atoms: grounds.atoms, tuples: grounds.tuples, moment })
    }

    /// What makes an assertion false. Nothing, unless the instance is a counterexample.
    pub fn of_culprit(named: &NamedInstance, clock: &Clock) -> Result<Emphasis, Stop> {
        if named.origin != Origin::Found || !named.suite.command(named.test).is_check {
            return Ok(Emphasis::default());
        }
        Emphasis::of_formula(named, named.suite.command(named.test).goal, clock)
    }
}
