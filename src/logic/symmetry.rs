//! Symmetry breaking: of two instances that differ by swapping neighbouring interchangeable atoms, keep the one
//! whose bits come first in dictionary order.

use super::matrix::low_bits;
use super::{Algebra, Bit, Circuit, Gate, Interpreter, Layout, Matrix, Relations, Witness};

/// The pairs of bits of a configuration that are compared for one swap.
const MOST_COMPARED: usize = 100;

impl Interpreter<Circuit> {
    /// Some renaming of every instance satisfies this. `witnesses` must lie under no universal quantifier.
    /// At most `compared` pairs of bits are compared for one swap.
    pub fn break_symmetries(&mut self, layout: &Layout, witnesses: &[Witness<Gate>], compared: usize) -> Gate {
        let Interpreter { frame, relations, .. } = self;
        let mut matrices: Vec<&Matrix<Gate>> = witnesses.iter().map(|witness| &witness.value).collect();
        for (index, state) in frame.states.iter().enumerate() {
            let earlier = index.checked_sub(1).map(|earlier| &frame.states[earlier]);
            let earlier = earlier.into_iter().flat_map(|state| state.sigs.iter().chain(&state.fields)).map(Some);
            let all = state.sigs.iter().chain(&state.fields).zip(earlier.chain(std::iter::repeat(None)));
            let start = if index == 0 { 0 } else { matrices.len() };
            matrices.extend(all.skip(1).filter(|(now, before)| Some(*now) != *before).map(|(now, _)| now));
            matrices[start..].sort_by_key(|matrix| matrix.arity);
        }
        lex_leader(relations, layout, &matrices, compared)
    }

    /// The same for a frame of two states, by what never changes alone. So it may be demanded of every step.
    pub fn break_symmetries_of_configuration(&mut self, layout: &Layout) -> Gate {
        let Interpreter { frame, relations, .. } = self;
        let [now, next] = [0, 1].map(|state| frame.states[state].sigs.iter().chain(&frame.states[state].fields));
        let mut matrices: Vec<&Matrix<Gate>> = now.zip(next).skip(1).filter(|(a, b)| a == b).map(|(a, _)| a).collect();
        matrices.sort_by_key(|matrix| matrix.arity);
        lex_leader(relations, layout, &matrices, MOST_COMPARED)
    }
}

fn lex_leader(
    relations: &mut Relations<Circuit>,
    layout: &Layout,
    matrices: &[&Matrix<Gate>],
    compared: usize,
) -> Gate {
    let mut each = Vec::new();
    for atom in layout.interchangeable.iter().flat_map(|run| run.start..run.end - 1) {
        let pairs = compared_bits(matrices, u64::from(atom), relations.atom_bits, compared);
        let mut equal_so_far = Gate::TRUE;
        for (bit, swapped) in pairs {
            // Preferring true puts the atoms that are in use first.
            let ordered = relations.algebra.implies(swapped, bit);
            each.push(relations.algebra.implies(equal_so_far, ordered));
            let not_ahead = relations.algebra.implies(bit, swapped);
            equal_so_far = relations.algebra.and(equal_so_far, not_ahead);
        }
    }
    relations.algebra.all(each)
}

/// The first bits that swapping `atom` with its successor changes, each with the bit that takes its place.
fn compared_bits(matrices: &[&Matrix<Gate>], atom: u64, atom_bits: u32, most: usize) -> Vec<(Gate, Gate)> {
    let mut pairs = Vec::new();
    for matrix in matrices {
        let swap = |tuple: u64| {
            (0..u32::from(matrix.arity)).map(|column| column * atom_bits).fold(tuple, |swapped, shift| {
                let here = tuple >> shift & low_bits(atom_bits);
                if here == atom || here == atom + 1 { swapped ^ (atom ^ (atom + 1)) << shift } else { swapped }
            })
        };
        // Folding may have dropped a tuple but not its image, so positions are taken from both.
        let moved = matrix.cells().iter().map(|&(tuple, _)| (tuple, swap(tuple))).filter(|(a, b)| a != b);
        let mut positions: Vec<(u64, u64)> = moved.map(|(a, b)| (a.min(b), a.max(b))).collect();
        positions.sort_unstable();
        positions.dedup();
        for pair in positions.into_iter().map(|(a, b)| (matrix.get(a), matrix.get(b))) {
            if pair.0 != pair.1 && !pairs.contains(&pair) {
                pairs.push(pair);
            }
            if pairs.len() == most {
                return pairs;
            }
        }
    }
    pairs
}
