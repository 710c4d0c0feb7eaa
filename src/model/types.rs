//! Alloy's types: unions of products of signatures.

use smallvec::SmallVec;

use super::{Sig, SigId};
use crate::source::limits::MAX_TYPE_COLUMNS;

pub type Row = SmallVec<[SigId; 8]>;

/// A set of rows, each a product of signatures. A formula has the row of no columns, an empty relation a row of
/// `none`s, and an ill-typed expression no row. Rows differ in arity only while a name is still overloaded.
///
/// Rows are stored end to end, each after its length, so that ordinary types need no allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Type(SmallVec<[SigId; 8]>);

impl Type {
    pub fn of(row: &[SigId]) -> Type {
        let mut ty = Type::default();
        ty.push(row);
        ty
    }

    pub fn formula() -> Type {
        Type::of(&[])
    }

    pub fn int() -> Type {
        Type::of(&[SigId::INT])
    }

    fn push(&mut self, row: &[SigId]) {
        self.0.push(SigId(row.len() as u16));
        self.0.extend_from_slice(row);
    }

    pub fn rows(&self) -> impl Iterator<Item = &[SigId]> + Clone {
        let mut rest = &self.0[..];
        std::iter::from_fn(move || {
            let (length, tail) = rest.split_first()?;
            let (row, tail) = tail.split_at(length.index());
            rest = tail;
            Some(row)
        })
    }

    /// The rows that can hold a tuple.
    pub fn tuples(&self) -> impl Iterator<Item = &[SigId]> + Clone {
        self.rows().filter(|row| inhabited(row))
    }

    /// Such a type is incomplete, and the checker refuses it.
    pub fn is_past_limit(&self) -> bool {
        self.0.len() > MAX_TYPE_COLUMNS && self.rows().map(<[_]>::len).sum::<usize>() > MAX_TYPE_COLUMNS
    }

    pub fn is_ill(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_formula(&self) -> bool {
        self.has_arity(0)
    }

    pub fn is_relation(&self) -> bool {
        self.rows().any(|row| !row.is_empty())
    }

    pub fn is_int(&self) -> bool {
        self.rows().any(|row| matches!(row, [SigId::INT | SigId::SEQ_INT]))
    }

    pub fn has_tuples(&self) -> bool {
        self.tuples().next().is_some()
    }

    pub fn has_arity(&self, arity: usize) -> bool {
        self.rows().any(|row| row.len() == arity)
    }

    /// The arity of a type that is no longer overloaded.
    pub fn arity(&self) -> usize {
        self.0.first().map_or(0, |length| length.index())
    }

    /// Whether both can be relations of one arity.
    pub fn shares_arity(&self, other: &Type) -> bool {
        self.rows().any(|row| !row.is_empty() && other.has_arity(row.len()))
    }

    pub fn filter(&self, keep: impl Fn(&[SigId]) -> bool) -> Type {
        let mut ty = Type::default();
        self.rows().filter(|row| keep(row)).for_each(|row| ty.push(row));
        ty
    }

    /// The rows with an arity that `other` has too.
    pub fn with_arity_of(&self, other: &Type) -> Type {
        self.filter(|row| !row.is_empty() && other.has_arity(row.len()))
    }

    pub fn transpose(&self) -> Type {
        let mut ty = Type::default();
        for row in self.rows() {
            if let [a, b] = *row {
                ty.push(&[b, a]);
            }
        }
        ty
    }
}

fn inhabited(row: &[SigId]) -> bool {
    row.first().is_some_and(|&sig| sig != SigId::NONE)
}

/// The operations on types that depend on which signature extends which.
#[derive(Clone, Copy)]
pub struct Hierarchy<'a>(pub &'a [Sig]);

impl Hierarchy<'_> {
    pub fn extends(self, mut sig: SigId, ancestor: SigId) -> bool {
        while sig != ancestor {
            match self.0[sig.index()].parent {
                Some(parent) => sig = parent,
                None => return sig == SigId::NONE,
            }
        }
        true
    }

    /// Like [`extends`](Self::extends), and through subset signatures too.
    pub fn within(self, sig: SigId, ancestor: SigId) -> bool {
        let supersets = &self.0[sig.index()].supersets;
        self.extends(sig, ancestor)
            || !supersets.is_empty() && supersets.iter().all(|&superset| self.within(superset, ancestor))
    }

    /// The top-level signature above one that is not a subset signature.
    pub fn top(self, mut sig: SigId) -> SigId {
        while let Some(parent) = self.0[sig.index()].parent.filter(|&parent| parent != SigId::UNIV) {
            sig = parent;
        }
        sig
    }

    pub fn meet(self, a: SigId, b: SigId) -> SigId {
        if self.extends(a, b) {
            a
        } else if self.extends(b, a) {
            b
        } else {
            SigId::NONE
        }
    }

    fn covers(self, wide: &[SigId], narrow: &[SigId]) -> bool {
        wide.len() == narrow.len() && wide.iter().zip(narrow).all(|(&w, &n)| self.extends(n, w))
    }

    pub fn add(self, ty: &mut Type, row: &[SigId]) {
        let empty: Row;
        let row = if row.contains(&SigId::NONE) {
            empty = Row::from_elem(SigId::NONE, row.len());
            &empty
        } else {
            row
        };
        if ty.rows().any(|old| self.covers(old, row)) {
            return;
        }
        if ty.rows().any(|old| self.covers(row, old)) {
            *ty = ty.filter(|old| !self.covers(row, old));
        }
        ty.push(row);
    }

    pub fn merge(self, a: &Type, b: &Type) -> Type {
        let mut ty = a.clone();
        b.rows().for_each(|row| self.add(&mut ty, row));
        ty
    }

    /// The rows that `combine` makes of each pair of relational rows.
    pub fn pairwise(self, a: &Type, b: &Type, combine: impl Fn(&[SigId], &[SigId]) -> Option<Row>) -> Type {
        let mut ty = Type::default();
        for left in a.rows().filter(|row| !row.is_empty()) {
            for right in b.rows().filter(|row| !row.is_empty()) {
                if let Some(row) = combine(left, right) {
                    self.add(&mut ty, &row);
                }
                if ty.is_past_limit() {
                    return ty;
                }
            }
        }
        ty
    }

    pub fn union(self, a: &Type, b: &Type) -> Type {
        if a == b && !a.is_formula() {
            return a.clone();
        }
        self.merge(&a.with_arity_of(b), &b.with_arity_of(a))
    }

    pub fn intersection(self, a: &Type, b: &Type) -> Type {
        self.pairwise(a, b, |a, b| {
            (a.len() == b.len()).then(|| a.iter().zip(b).map(|(&a, &b)| self.meet(a, b)).collect())
        })
    }

    pub fn overlap(self, a: &Type, b: &Type) -> bool {
        let meets = |a: &[SigId], b: &[SigId]| {
            a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| self.meet(a, b) != SigId::NONE)
        };
        a.tuples().any(|a| b.tuples().any(|b| meets(a, b)))
    }

    pub fn product(self, a: &Type, b: &Type) -> Type {
        self.pairwise(a, b, |a, b| Some(a.iter().chain(b).copied().collect()))
    }

    pub fn join(self, a: &Type, b: &Type) -> Type {
        self.pairwise(a, b, |a, b| {
            let ((&last, front), (&first, back)) = (a.split_last()?, b.split_first()?);
            let mut row: Row = front.iter().chain(back).copied().collect();
            let start = row.first_mut()?;
            if self.meet(last, first) == SigId::NONE {
                *start = SigId::NONE;
            }
            Some(row)
        })
    }

    /// `relation` with its first or last column narrowed to `set`.
    pub fn restrict(self, relation: &Type, set: &Type, last: bool) -> Type {
        self.pairwise(relation, set, |relation, set| {
            let [set] = *set else { return None };
            let mut row = Row::from_slice(relation);
            let column = if last { row.len() - 1 } else { 0 };
            row[column] = self.meet(row[column], set);
            Some(row)
        })
    }

    pub fn closure(self, ty: &Type) -> Type {
        let mut all = ty.filter(|row| row.len() == 2);
        loop {
            let longer = self.merge(&all, &self.join(&all, &all));
            if longer == all || longer.is_past_limit() {
                return longer;
            }
            all = longer;
        }
    }

    /// The type as a user would write it, such as `Node -> Int + List -> Int`.
    pub fn describe(self, ty: &Type) -> String {
        let row = |row: &[SigId]| match row {
            [] => "a formula".to_owned(),
            _ => row.iter().map(|sig| self.0[sig.index()].name.as_str()).collect::<Vec<_>>().join(" -> "),
        };
        ty.rows().map(row).collect::<Vec<_>>().join(" + ")
    }
}
