//! The table of operators. A new one takes a file here and a line in the table.

#[cfg(test)]
mod tests;

use super::{Mutant, Site};
use crate::syntax::Draft;

#[derive(Debug)]
pub struct Operator {
    /// Its code, in JSON and in the manual.
    pub name: &'static str,
    /// What it does, to follow "this change".
    pub summary: &'static str,
    pub drafts: fn(&Site) -> Vec<Draft>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// The eleven of AlloyFL, and those for temporal models, which make nothing of a model without `var`.
    Published,
    /// After the mistakes that people make. Only `fx` and fixes use them.
    Rich,
    /// Like those, but each puts to use a predicate or a step that was left out.
    Calls,
    /// Like those, but each makes a longer expression, of which there are very many.
    Longer,
}

/// Each line names a file and operators of it. `mod` on a file's first line declares its module.
macro_rules! table {
    ($($family:ident { $($($new:ident)? ($file:ident): $($operator:ident)+;)+ })+) => {
        $($($(pub $new $file;)?)+)+
        const TABLE: &[(Family, &Operator)] = &[$($($((Family::$family, &$file::$operator),)+)+)+];
    };
}

table! {
    Published {
        mod (multiplicity): MOR;
        mod (quantifier): QOR;
        mod (unary): UOR;
        mod (binary): BOR;
        mod (list): LOR;
        (unary): UOI UOD;
        (list): LOD;
        mod (body): PBD;
        mod (exchange): BOE IEOE;
        mod (temporal): TUR TUI TUD TBR;
        mod (prime): PRI PRD;
        mod (var): VRI VRD;
    }
    Rich {
        mod (declarations): DSJ ARM ABS;
        mod (expressions): NAM JSW ARG OPD OBO;
        mod (formulas): CON NEG OVL GRD;
        mod (brackets): BRK;
    }
    Calls {
        mod (calls): CAL;
        mod (alternatives): ALT STU;
    }
    Longer {
        (expressions): JAD SET;
    }
}

impl Operator {
    pub fn apply(&'static self, site: &Site) -> Vec<Mutant> {
        (self.drafts)(site).into_iter().map(|draft| Mutant { node: site.node, operator: self, draft }).collect()
    }

    pub fn family(&self) -> Family {
        TABLE.iter().find(|(_, operator)| operator.name == self.name).map_or(Family::Rich, |&(family, _)| family)
    }
}

/// The operators of some families, in the order of the table.
pub fn operators(families: &[Family]) -> Vec<&'static Operator> {
    TABLE.iter().filter(|(family, _)| families.contains(family)).map(|&(_, operator)| operator).collect()
}

pub fn published() -> Vec<&'static Operator> {
    operators(&[Family::Published])
}
