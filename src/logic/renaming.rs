//! Whether two instances differ only in the names of their atoms.

use std::collections::{BTreeMap, BTreeSet};

use super::{Atom, Instance, Tuple};

/// The pairings of atoms that are tried before two instances are taken to differ.
const MOST_TRIES: usize = 2_000;

/// A tuple, with its state and the place of its signature or field.
type Entry = (usize, usize, Tuple);

impl Instance {
    /// It may miss a renaming between large instances, and never finds a false one.
    pub fn is_renaming_of(&self, other: &Instance) -> bool {
        let own = entries(self);
        let others = entries(other);
        let same_lasso = self.states.len() == other.states.len() && self.loop_start == other.loop_start;
        if !same_lasso || own.len() != others.len() {
            return false;
        }
        let mut pairing =
            Pairing { from: atoms(&own), to: atoms(&others), own, others, images: BTreeMap::new(), tries: 0 };
        pairing.from.len() == pairing.to.len() && pairing.complete()
    }
}

fn entries(instance: &Instance) -> BTreeSet<Entry> {
    let mut all = BTreeSet::new();
    for (time, state) in instance.states.iter().enumerate() {
        for (place, atoms) in state.sigs.iter().enumerate() {
            all.extend(atoms.iter().map(|&atom| (time, place, Tuple::from_slice(&[atom]))));
        }
        for (place, tuples) in state.fields.iter().enumerate() {
            all.extend(tuples.iter().map(|tuple| (time, state.sigs.len() + place, tuple.clone())));
        }
    }
    all
}

/// Integers and strings are their own names.
fn atoms(entries: &BTreeSet<Entry>) -> Vec<Atom> {
    let all = entries.iter().flat_map(|(.., tuple)| tuple).copied();
    all.filter(|atom| matches!(atom, Atom::Of(..))).collect::<BTreeSet<_>>().into_iter().collect()
}

struct Pairing {
    own: BTreeSet<Entry>,
    others: BTreeSet<Entry>,
    from: Vec<Atom>,
    to: Vec<Atom>,
    images: BTreeMap<Atom, Atom>,
    tries: usize,
}

impl Pairing {
    /// Gives each atom that is left an image, by backtracking.
    fn complete(&mut self) -> bool {
        self.tries += 1;
        if self.tries > MOST_TRIES || !self.is_consistent() {
            return false;
        }
        let Some(&atom) = self.from.get(self.images.len()) else { return true };
        for image in self.to.clone() {
            if self.images.values().all(|&taken| taken != image) {
                self.images.insert(atom, image);
                if crate::syntax::deeper(|| self.complete()) {
                    return true;
                }
                self.images.remove(&atom);
            }
        }
        false
    }

    /// Each tuple whose atoms all have images is in the other instance.
    fn is_consistent(&self) -> bool {
        let image = |atom: &Atom| if let Atom::Of(..) = atom { self.images.get(atom).copied() } else { Some(*atom) };
        self.own.iter().all(|(time, place, tuple)| {
            let renamed: Option<Tuple> = tuple.iter().map(image).collect();
            renamed.is_none_or(|tuple| self.others.contains(&(*time, *place, tuple)))
        })
    }
}
