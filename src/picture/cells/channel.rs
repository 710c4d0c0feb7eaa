//! Routes wires through the gap between two ranks, so that they cross but never run together (channel routing).

use std::cmp::Reverse;

/// A vertical stretch of a wire.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bend {
    pub wire: usize,
    pub from: i32,
    pub to: i32,
    /// Its column in the gap.
    pub track: i32,
}

/// `steps` has each wire with its row on the left and on the right. No row is used twice on one side. The bends of a
/// wire are returned from left to right.
pub fn route(steps: &[(usize, i32, i32)]) -> Vec<Bend> {
    let bent = steps.iter().filter(|(_, from, to)| from != to);
    let mut waiting: Vec<Bend> = bent.map(|&(wire, from, to)| Bend { wire, from, to, track: 0 }).collect();
    // Of wires that go the same way, the one in front turns first, and then they need not cross.
    waiting.sort_by_key(|bend| Reverse(if bend.to > bend.from { bend.from } else { -bend.from }));
    let mut used: Vec<i32> = steps.iter().flat_map(|&(_, from, to)| [from, to]).collect();
    let mut placed: Vec<Bend> = Vec::new();
    while !waiting.is_empty() {
        // A wire can only turn into a row that its user on the left has turned out of.
        let is_free = |bend: &Bend| waiting.iter().all(|other| other.from != bend.to);
        let mut bend = match waiting.iter().position(is_free) {
            Some(index) => waiting.remove(index),
            // They all wait for one another, so one steps aside into an empty row (a dogleg).
            None => {
                let first = waiting[0];
                let rows = (0..=used.iter().max().map_or(0, |last| last + 1)).filter(|row| !used.contains(row));
                let aside = rows.min_by_key(|row| (row - first.from).abs() + (row - first.to).abs()).unwrap_or(0);
                used.push(aside);
                waiting[0].from = aside;
                Bend { to: aside, ..first }
            }
        };
        let meets = |other: &&Bend| {
            other.from.min(other.to) <= bend.from.max(bend.to) && bend.from.min(bend.to) <= other.from.max(other.to)
        };
        bend.track = placed.iter().filter(meets).map(|other| other.track + 1).max().unwrap_or(0);
        placed.push(bend);
    }
    placed
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn no_two_wires_share_a_stretch() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let mut rows: Vec<i32> = (0..8).collect();
            random.shuffle(&mut rows);
            let steps: Vec<_> = (0..random.usize(1..=8)).map(|wire| (wire, wire as i32, rows[wire])).collect();
            let bends = route(&steps);
            let mut owners = BTreeMap::new();
            for &(wire, mut row, last) in &steps {
                for track in 0..=bends.len() as i32 {
                    assert_eq!(owners.insert((2 * track - 1, 2 * row), wire), None, "{steps:?}");
                    for bend in bends.iter().filter(|bend| (bend.wire, bend.track) == (wire, track)) {
                        assert_eq!(bend.from, row);
                        for passed in row.min(bend.to)..row.max(bend.to) {
                            assert_eq!(owners.insert((2 * track, 2 * passed + 1), wire), None, "{steps:?}");
                        }
                        row = bend.to;
                    }
                }
                assert_eq!(row, last);
            }
        }
    }
}
