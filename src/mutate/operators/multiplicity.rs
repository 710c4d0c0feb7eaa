//! A signature's multiplicity.

use super::{Draft, Operator, Site};
use crate::syntax::{Kind, Mult, SigDecl};

pub const MOR: Operator = Operator { name: "MOR", summary: "changes a signature's multiplicity", drafts: replace };

fn replace(site: &Site) -> Vec<Draft> {
    let Kind::Sig(decl) = site.kind else { return Vec::new() };
    let mults = [None, Some(Mult::One), Some(Mult::Lone), Some(Mult::Some)];
    site.within_family(mults.map(|mult| Kind::Sig(Box::new(SigDecl { mult, ..(**decl).clone() }))))
}
