//! `iden`, `*r` and `univ` take in every atom, the integers too.

use super::{Misreading, quote};
use crate::model::{Op, SigId, Type};
use crate::mutate::Site;
use crate::syntax::build::{binary, builtin, name};
use crate::syntax::{Binary, Builtin, Comparison, Draft, Kind, Unary};

const KIND: &str = "iden";

/// `reaches = *feeds`, `iden in r` and `univ = A + B`.
pub fn over_all_atoms(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let text = quote(site.model, site.node);
    // These operators keep only the atoms of their other operand.
    let is_confined = matches!(
        site.parent(),
        Some(
            Kind::Apply
                | Kind::Binary(
                    Binary::Join | Binary::Intersection | Binary::DomainRestriction | Binary::RangeRestriction
                )
        )
    );
    let (lesson, relation) = match site.kind {
        _ if is_confined => return Vec::new(),
        Kind::Builtin(Builtin::Univ) => {
            let atoms = binary(Binary::Difference, Draft::Keep(site.node), builtin(Builtin::Int));
            return vec![Misreading::new(KIND, site.node, "`univ` holds all atoms, every integer among them", atoms)];
        }
        Kind::Unary(Unary::ReflexiveClosure) => (
            format!("`{text}` includes all of `iden`, a pair for every atom of every signature and for each integer"),
            site.child(0).ty(),
        ),
        Kind::Builtin(Builtin::Iden) => {
            let is_telling = |ty: &&Type| ty.has_arity(2) && ty.tuples().all(|row| row[0] != SigId::UNIV);
            let mut formulas =
                model.ast.ancestors(site.node).map(|node| Site::new(model, node)).filter(Site::is_formula);
            let near = formulas.next().into_iter().flat_map(|formula| model.ast.subtree(formula.node));
            let lesson = "`iden` has a pair for every atom of every signature, and for each integer".to_owned();
            (lesson, near.filter_map(|node| Site::new(model, node).ty()).find(is_telling))
        }
        _ => return Vec::new(),
    };
    let mut sigs: Vec<SigId> = relation.into_iter().flat_map(Type::tuples).flatten().copied().collect();
    sigs.sort_unstable();
    sigs.dedup();
    let domain = sigs.into_iter().map(|sig| name(model.sig_name(sig))).reduce(|a, b| binary(Binary::Union, a, b));
    let restricted = domain.map(|domain| binary(Binary::DomainRestriction, domain, Draft::Keep(site.node)));
    Vec::from_iter(restricted.map(|draft| Misreading::new(KIND, site.node, lesson, draft)))
}

/// `n in n.*r` and `iden & *r`, which say nothing about `r`.
pub fn zero_steps(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    if *site.kind != Kind::Unary(Unary::ReflexiveClosure) {
        return Vec::new();
    }
    let mut above = model.ast.ancestors(site.node).skip(1).map(|node| Site::new(model, node));
    let other = |pair: &Site, this| pair.children.iter().copied().find(|&child| child != this);
    let is_trivial = match (above.next(), above.next()) {
        (Some(meet), _) if *meet.kind == Kind::Binary(Binary::Intersection) => {
            other(&meet, site.node).and_then(|it| Site::new(model, it).checked()).is_some_and(|it| it.op == Op::Iden)
        }
        (Some(join), Some(test)) if matches!(join.kind, Kind::Binary(Binary::Join) | Kind::Apply) => {
            matches!(test.kind, Kind::Binary(Binary::Compare(Comparison::In, _) | Binary::Intersection))
                && other(&join, site.node).map(|it| quote(model, it))
                    == other(&test, join.node).map(|it| quote(model, it))
        }
        _ => false,
    };
    let lesson = format!("`{}` includes `iden`, so every atom reaches itself in no steps", quote(model, site.node));
    Vec::from_iter(
        is_trivial.then(|| Misreading::new(KIND, site.node, lesson, site.rekind(Kind::Unary(Unary::Closure)))),
    )
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn a_reflexive_closure_allows_no_steps() {
        let model = |command: &str| format!("sig N {{ link: lone N }} fact {{ no n: N | n in n.*link }} {command}");
        assert_hint(&model("run { some link }"), "iden", "reaches itself in no steps");
        assert_no_hint(&model("run { #N = 5 }"), "iden");
    }

    #[test]
    fn a_reflexive_closure_has_every_atom() {
        let model = |command: &str| format!("sig N {{ link, reach: set N }} fact {{ reach = *link }} {command}");
        assert_hint(&model("run { some link }"), "iden", "includes all of `iden`");
        assert_no_hint(&model("run { some N - N }"), "iden");
    }
}
