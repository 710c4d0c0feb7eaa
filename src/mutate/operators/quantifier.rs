//! A formula's quantifier.

use super::{Draft, Operator, Site};
use crate::syntax::Kind;
use crate::syntax::Quantifier::{All, Lone, No, One, Some};

pub const QOR: Operator = Operator { name: "QOR", summary: "changes a quantifier", drafts: replace };

fn replace(site: &Site) -> Vec<Draft> {
    site.within_family([All, Some, No, One, Lone].map(Kind::Quantified))
}
