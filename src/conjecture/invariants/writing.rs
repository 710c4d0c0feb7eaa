//! A clause as an author would write it: `A & B in C`, or `all n: A | n.f = X implies some C`.

use super::{Clause, Literal, Variable, Vocabulary};
use crate::syntax::build::{IN, binary, declaration, list, name, unary};
use crate::syntax::{Binary, Comparison, Draft, Kind, List, Quantifier, Unary};

/// Whether two variables over one signature may be the same atom.
#[derive(Clone, Copy, PartialEq)]
enum Atoms {
    Different,
    Any,
}

impl Vocabulary {
    pub fn write(&self, clause: &Clause) -> Draft {
        self.as_inclusion(clause).unwrap_or_else(|| self.quantified(clause, Atoms::Different))
    }

    /// The same without `disj`, which says more. `None` if it has no `disj`.
    pub fn write_for_any_atoms(&self, clause: &Clause) -> Option<Draft> {
        let has_pair = self.variables.windows(2).any(|pair| pair[0].sig == pair[1].sig);
        has_pair.then(|| self.quantified(clause, Atoms::Any))
    }

    /// The literals that are true in what the clause forbids, or else those that are false.
    fn side(&self, clause: &Clause, truth: bool) -> Vec<&Literal> {
        clause.forbidden.iter().filter(|(_, own)| *own == truth).map(|&(index, _)| &self.literals[index]).collect()
    }

    /// Without a quantifier, if all that is said of its one variable is which sets it is in.
    fn as_inclusion(&self, clause: &Clause) -> Option<Draft> {
        let [variable] = &self.variables[..] else { return None };
        let sets = |truth: bool, op: Binary| {
            let of_variable = self.side(clause, truth).into_iter().filter(|literal| literal.variables != 0);
            let sets = of_variable.map(|literal| literal.membership.clone().map(|(_, set)| set));
            Some(sets.collect::<Option<Vec<Draft>>>()?.into_iter().reduce(|left, right| binary(op, left, right)))
        };
        let within = sets(true, Binary::Intersection)?.unwrap_or_else(|| name(variable.sig.clone()));
        let inclusion = match sets(false, Binary::Union)? {
            Some(around) => binary(IN, within, around),
            None => unary(Unary::No, within),
        };
        let closed = |truth: bool| {
            self.side(clause, truth).into_iter().filter(|it| it.variables == 0).map(|it| it.draft.clone())
        };
        Some(implication(closed(true).collect(), closed(false).chain([inclusion]).collect()))
    }

    fn quantified(&self, clause: &Clause, atoms: Atoms) -> Draft {
        let mut premises = self.side(clause, true);
        let conclusions: Vec<Draft> = self.side(clause, false).iter().map(|literal| literal.draft.clone()).collect();
        let mut parts = Vec::new();
        let mut first = 0;
        for alike in self.variables.chunk_by(|one, other| one.sig == other.sig) {
            let can_spare = premises.len() + conclusions.len() > alike.len();
            let bound = can_spare.then(|| take_bound(&mut premises, first..first + alike.len())).flatten();
            parts.push(self.declare(alike, bound.unwrap_or_else(|| name(alike[0].sig.clone())), atoms));
            first += alike.len();
        }
        let body = implication(premises.iter().map(|literal| literal.draft.clone()).collect(), conclusions);
        if parts.is_empty() {
            return body;
        }
        parts.push(body);
        Draft::New(Kind::Quantified(Quantifier::All), parts)
    }

    fn declare(&self, variables: &[Variable], bound: Draft, atoms: Atoms) -> Draft {
        let names = Vec::from_iter(variables.iter().map(|variable| variable.name.clone()));
        let mut draft = declaration(&names, bound, self.span);
        if let Draft::New(Kind::Decl(decl), _) = &mut draft {
            decl.disjoint = atoms == Atoms::Different && names.len() > 1;
        }
        draft
    }
}

/// A set that the premises put all of these variables in. Those premises are taken out.
fn take_bound(premises: &mut Vec<&Literal>, variables: std::ops::Range<usize>) -> Option<Draft> {
    let memberships = Vec::from_iter(premises.iter().filter_map(|literal| literal.membership.clone()));
    let has_all = |set: &Draft| variables.clone().all(|variable| memberships.contains(&(variable, set.clone())));
    let bound = memberships.iter().map(|(_, set)| set).find(|set| has_all(set))?;
    premises.retain(|it| it.membership.as_ref().is_none_or(|(own, set)| !variables.contains(own) || set != bound));
    Some(bound.clone())
}

/// That all the premises imply some conclusion. A side with nothing on it takes a literal from the other.
fn implication(mut premises: Vec<Draft>, mut conclusions: Vec<Draft>) -> Draft {
    if conclusions.is_empty() {
        conclusions.extend(premises.pop().map(negated));
    }
    let conclusion = list(List::Or, conclusions);
    if premises.is_empty() { conclusion } else { binary(Binary::Implies, list(List::And, premises), conclusion) }
}

fn negated(formula: Draft) -> Draft {
    let Draft::New(kind, parts) = &formula else { return unary(Unary::Not, formula) };
    let opposite = match *kind {
        Kind::Unary(Unary::Some) => Kind::Unary(Unary::No),
        Kind::Unary(Unary::No) => Kind::Unary(Unary::Some),
        Kind::Binary(Binary::Compare(Comparison::Less, false)) => {
            Kind::Binary(Binary::Compare(Comparison::AtLeast, false))
        }
        Kind::Binary(Binary::Compare(Comparison::Greater, false)) => {
            Kind::Binary(Binary::Compare(Comparison::AtMost, false))
        }
        Kind::Binary(Binary::Compare(op, is_negated)) => Kind::Binary(Binary::Compare(op, !is_negated)),
        _ => return unary(Unary::Not, formula),
    };
    Draft::New(opposite, parts.clone())
}
