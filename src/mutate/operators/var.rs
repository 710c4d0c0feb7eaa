//! Whether a signature or a field is `var`.

use super::{Draft, Operator, Site};
use crate::syntax::{Decl, Kind, SigDecl};

pub const VRI: Operator = Operator { name: "VRI", summary: "inserts `var`", drafts: |site| set(site, true) };
pub const VRD: Operator = Operator { name: "VRD", summary: "deletes `var`", drafts: |site| set(site, false) };

fn set(site: &Site, var: bool) -> Vec<Draft> {
    let kind = match site.kind {
        _ if !site.model.has_var() => return Vec::new(),
        Kind::Sig(decl) if decl.var != var => Kind::Sig(Box::new(SigDecl { var, ..(**decl).clone() })),
        Kind::Decl(decl) if decl.var != var && site.is_field_declaration() => {
            Kind::Decl(Box::new(Decl { var, ..(**decl).clone() }))
        }
        _ => return Vec::new(),
    };
    vec![site.rekind(kind)]
}
