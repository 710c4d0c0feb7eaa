//! Bounds: the atoms that each signature must and may have.

use std::ops::Range;

use super::{Atom, Scopes, Universe};
use crate::model::{Model, Ordering, SigId, View};
use crate::syntax::Mult;

/// The pool of a top-level `one` or `lone` signature whose multiplicity may be switched off.
const SPARE_POOL: u32 = 3;

#[derive(Clone, Debug)]
pub struct Layout {
    pub universe: Universe,
    /// For each signature, sorted.
    pub(super) lower: Vec<Vec<u32>>,
    pub(super) upper: Vec<Vec<u32>>,
    /// Orderings that are settled in advance, with their atoms in order.
    pub(super) orders: Vec<(Ordering, Vec<u32>)>,
    /// Runs of atoms that nothing tells apart.
    pub(super) interchangeable: Vec<Range<u32>>,
    /// Declarations are sure to hold, so bounds may build on them. A core needs them left open.
    pub(super) tight: bool,
}

impl Layout {
    /// The smallest bounds that lose no instance, up to renaming.
    pub fn tight(view: View, scopes: &Scopes) -> Layout {
        Layout::dedicated(view, scopes, true)
    }

    /// Like [`tight`](Self::tight), with room for instances that break a declaration.
    pub fn loose(view: View, scopes: &Scopes) -> Layout {
        Layout::dedicated(view, scopes, false)
    }

    /// Any atom of a pool may be in any signature below it, so a caller may pick atoms for distinct variables.
    pub fn free(view: View, scopes: &Scopes, wanted: impl Fn(SigId) -> u32) -> Layout {
        let mut layout = Layout::empty(
            view,
            Universe::new(view.model, scopes, |top| scopes.atoms[top.index()].max(wanted(top))),
            false,
        );
        for sig in view.model.sig_ids().filter(|&sig| !view.sig(sig).is_subset()) {
            layout.upper[sig.index()] = layout.universe.pool(view.model.hierarchy().top(sig)).collect();
        }
        layout.finish(view, scopes)
    }

    fn empty(view: View, universe: Universe, tight: bool) -> Layout {
        let none = vec![Vec::new(); view.model.sigs.len()];
        Layout { universe, lower: none.clone(), upper: none, orders: Vec::new(), interchangeable: Vec::new(), tight }
    }

    fn dedicated(view: View, scopes: &Scopes, tight: bool) -> Layout {
        let pool =
            |top: SigId| if !tight && is_relaxable(view, top) { SPARE_POOL } else { 0 }.max(scopes.atoms[top.index()]);
        let mut layout = Layout::empty(view, Universe::new(view.model, scopes, pool), tight);
        for &top in &view.model[SigId::UNIV].children {
            let mut free = layout.universe.pool(top);
            layout.dedicate(view, scopes, top, &mut free);
            layout.interchangeable.push(free.clone());
            layout.share(view, scopes, top, free.collect());
        }
        for &ordering in &view.model.orderings {
            let atoms = &layout.upper[ordering.element.index()];
            let run = layout.interchangeable.iter().position(|run| run.clone().eq(atoms.iter().copied()));
            if view.sig(ordering.element).is_enum {
                layout.orders.push((ordering, atoms.clone()));
            } else if let Some(run) = run.filter(|_| layout.lower[ordering.element.index()] == *atoms) {
                layout.orders.push((ordering, atoms.clone()));
                layout.interchangeable.remove(run);
            }
        }
        layout.finish(view, scopes)
    }

    /// Gives each exact signature atoms of its own, children first.
    fn dedicate(&mut self, view: View, scopes: &Scopes, sig: SigId, free: &mut Range<u32>) {
        let start = free.start;
        for &child in &view.sig(sig).children {
            self.dedicate(view, scopes, child, free);
            let certain = self.lower[child.index()].clone();
            self.lower[sig.index()].extend(certain);
        }
        if scopes.exact[sig.index()] {
            let end = start + scopes.atoms[sig.index()];
            self.interchangeable.push(free.start..end);
            free.start = end;
            self.lower[sig.index()] = (start..end).collect();
        }
        self.upper[sig.index()] = (start..free.start).collect();
        if !self.tight && is_relaxable(view, sig) {
            self.lower[sig.index()].clear();
        }
    }

    /// Lets a signature that has room use the atoms that its parent has not dedicated to any child.
    fn share(&mut self, view: View, scopes: &Scopes, sig: SigId, spare: Vec<u32>) {
        let has_room = scopes.atoms[sig.index()] as usize > self.upper[sig.index()].len();
        if has_room || !self.tight && is_relaxable(view, sig) {
            self.upper[sig.index()].extend(spare);
            self.upper[sig.index()].sort_unstable();
        }
        let children = &view.sig(sig).children;
        let mut taken: Vec<u32> = children.iter().flat_map(|child| self.upper[child.index()].iter().copied()).collect();
        taken.sort_unstable();
        let spare: Vec<u32> =
            self.upper[sig.index()].iter().copied().filter(|atom| taken.binary_search(atom).is_err()).collect();
        children.iter().for_each(|&child| self.share(view, scopes, child, spare.clone()));
    }

    /// Bounds the built-in and subset signatures.
    fn finish(mut self, view: View, scopes: &Scopes) -> Layout {
        let zero = self.universe.ints().end / 2;
        let builtins = [
            (SigId::UNIV, 0..self.universe.size),
            (SigId::INT, self.universe.ints()),
            (SigId::SEQ_INT, zero..zero + scopes.sequence),
            (SigId::STRING, self.universe.strings()),
        ];
        for (sig, atoms) in builtins {
            self.upper[sig.index()] = atoms.collect();
        }
        for sig in view.model.sig_ids().filter(|&sig| view.sig(sig).is_subset()) {
            self.upper[sig.index()] = self.atoms_of(view.sig(sig).ty.tuples().map(|row| row[0]));
        }
        self.interchangeable.retain(|run| run.len() > 1);
        self
    }

    /// The signature that an atom is set aside for: the deepest that may have it while no sibling may.
    pub fn home(&self, model: &Model, atom: Atom) -> Option<SigId> {
        let Atom::Of(mut sig, _) = atom else { return None };
        let number = self.universe.number(atom);
        loop {
            let mut takers =
                model[sig].children.iter().filter(|child| self.upper[child.index()].binary_search(&number).is_ok());
            match (takers.next(), takers.next()) {
                (Some(&only), None) if model[sig].is_abstract || self.upper[only.index()].len() == 1 => sig = only,
                _ => return Some(sig),
            }
        }
    }

    fn atoms_of(&self, sigs: impl Iterator<Item = SigId>) -> Vec<u32> {
        let mut atoms: Vec<u32> = sigs.flat_map(|sig| self.upper[sig.index()].iter().copied()).collect();
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }
}

/// Whether a signature's scope comes from a `one` or `lone` that a user wrote and a core may blame.
pub(super) fn is_relaxable(view: View, id: SigId) -> bool {
    let sig = view.sig(id);
    matches!(sig.mult, Some(Mult::One | Mult::Lone))
        && !sig.var
        && !sig.forced_exact
        && !view.model.is_library(sig.node)
        && matches!(view.model.ast[sig.node].kind, crate::syntax::Kind::Sig(_))
}
