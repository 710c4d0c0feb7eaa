//! Multiplicities that rule out what a command asks for.

use super::{Misreading, quote};
use crate::model::Op;
use crate::mutate::Site;
use crate::syntax::build::unary;
use crate::syntax::{Draft, Kind, Mult, SigDecl, Unary};

/// `next: Node`, which means `one Node`; `lone sig`; `A one -> B`.
pub fn too_strict(site: &Site) -> Vec<Misreading> {
    let loosened = match site.kind {
        Kind::Decl(_) if matches!(site.parent(), Some(Kind::Sig(_) | Kind::Func(_))) => of_declaration(site),
        Kind::Sig(decl) => Vec::from_iter(decl.mult.map(|mult| {
            let lesson = format!("`{} sig` allows {} `{}`", mult.symbol(), in_words(mult), decl.names[0].text);
            let draft = site.rekind(Kind::Sig(Box::new(SigDecl { mult: None, ..(**decl).clone() })));
            Misreading::new(KIND, site.node, lesson, draft).advising(format!("dropping `{}`", mult.symbol()))
        })),
        &Kind::Arrow(left, right) => {
            let [from, to] = [0, 1].map(|side| quote(site.model, site.children[side]));
            let sides = [(left, Kind::Arrow(None, right), &from, &to), (right, Kind::Arrow(left, None), &to, &from)];
            let loosen = |(mult, looser, this, other): (Option<Mult>, Kind, &String, &String)| {
                let count = in_words(mult.filter(|&mult| mult != Mult::Set)?);
                let text = quote(site.model, site.node);
                let lesson = format!("`{text}` gives every `{other}` that there is {count} `{this}`");
                Some(Misreading::new(KIND, site.node, lesson, site.rekind(looser)))
            };
            sides.into_iter().filter_map(loosen).collect()
        }
        _ => Vec::new(),
    };
    loosened.into_iter().map(|misreading| Misreading { only_forbids: true, ..misreading.common() }).collect()
}

const KIND: &str = "multiplicity";

fn of_declaration(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let Kind::Decl(decl) = site.kind else { return Vec::new() };
    let bound = site.child(0);
    let Some(Op::Mult(mult)) = model.terms_of(bound.node).next_back().map(|term| model[term].op) else {
        return Vec::new();
    };
    let is_written = matches!(bound.kind, Kind::Unary(Unary::One | Unary::Lone | Unary::Some | Unary::Set));
    let set = if is_written { bound.children[0] } else { bound.node };
    let name = &decl.names[0].text;
    let text = quote(model, set);
    let count = in_words(mult);
    let lesson = match is_written {
        true => format!("`{name}: {} {text}` allows {count} `{text}`, which rules the goal out", mult.symbol()),
        false => {
            format!("without a multiplicity, `{name}: {text}` means exactly one `{text}`, which rules the goal out")
        }
    };
    let looser: &[Unary] = match mult {
        // A parameter that may be empty satisfies nearly any predicate.
        Mult::One if matches!(site.parent(), Some(Kind::Func(_))) => &[Unary::Some],
        Mult::One => &[Unary::Lone, Unary::Some, Unary::Set],
        Mult::Lone | Mult::Some => &[Unary::Set],
        Mult::Set => &[],
    };
    let loosen = |&op: &Unary| {
        let misreading = Misreading::new(KIND, bound.node, lesson.clone(), unary(op, Draft::Keep(set)));
        misreading.advising(format!("`{name}: {} {text}`", op.symbol()))
    };
    looser.iter().map(loosen).collect()
}

fn in_words(mult: Mult) -> &'static str {
    match mult {
        Mult::One => "exactly one",
        Mult::Lone => "at most one",
        Mult::Some => "at least one",
        Mult::Set => "any number of",
    }
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn a_field_is_one_by_default() {
        let model = |command: &str| format!("sig N {{ next: N }} {command}");
        assert_hint(&model("run { some n: N | no n.next }"), "multiplicity", "means exactly one");
        assert_no_hint(&model("run { some n: N | no n }"), "multiplicity");
    }
}
