//! What the declarations of signatures and fields assert, as formulas.

use super::writer::{Unwritable, Writer, Written};
use crate::model::{FieldId, Op, SigId, TermId};
use crate::syntax::{Mult, deeper};

type Claims = Result<Vec<String>, Unwritable>;

impl Writer<'_> {
    /// Its multiplicity, and its place among other signatures.
    pub fn claims_of_sig(&self, id: SigId) -> Claims {
        let sig = &self.model[id];
        let name = self.sig(id)?;
        let union = |sigs: &[SigId]| -> Written {
            Ok(sigs.iter().map(|&other| self.sig(other)).collect::<Result<Vec<_>, _>>()?.join(" + "))
        };
        let mut claims = Vec::from_iter(sig.mult.map(|mult| format!("{} {name}", mult.symbol())));
        if sig.is_subset() {
            let relation = if sig.equals_supersets { "=" } else { "in" };
            claims.push(format!("{name} {relation} {}", union(&sig.supersets)?));
        }
        if let Some(parent) = sig.parent.filter(|&parent| parent != SigId::UNIV) {
            claims.push(format!("{name} in {}", self.sig(parent)?));
        }
        // Another module may extend it, and cannot be named from here.
        if let Some(children) = union(&sig.children).ok().filter(|_| !sig.children.is_empty()) {
            if sig.is_abstract {
                claims.push(format!("{name} = {children}"));
            }
            if sig.children.len() > 1 {
                claims.push(format!("disj[{}]", children.replace(" + ", ", ")));
            }
        }
        Ok(claims)
    }

    /// What holds of one atom's value, where that atom is the variable of slot 0.
    pub fn claims_of_field(&mut self, id: FieldId) -> Claims {
        let this = self.variable(0)?;
        let value = format!("{this}.{}", self.field(id)?);
        let bound = self.model[id].bound;
        let mut claims = match (self.model[bound].op, self.model[bound].operands.first()) {
            (Op::Exactly, Some(&definition)) => vec![format!("{value} = {}", self.path(definition)?)],
            _ => vec![format!("{value} in {}", self.without_multiplicities(bound)?)],
        };
        claims.extend(self.multiplicities(&value, bound, &mut vec![this])?);
        Ok(claims)
    }

    /// Both kinds of `disj`. The first field of a declaration speaks for all.
    pub fn claims_of_disjointness(&self, id: FieldId) -> Claims {
        let model = self.model;
        let field = &self.model[id];
        let mut claims = Vec::new();
        let is_sibling = |&other: &FieldId| (model[other].node, model[other].owner) == (field.node, field.owner);
        let siblings: Vec<FieldId> = model.field_ids().filter(is_sibling).collect();
        if field.disjoint && siblings.len() > 1 && siblings[0] == id {
            let names: Vec<String> = siblings.iter().map(|&other| self.field(other)).collect::<Result<_, _>>()?;
            claims.push(format!("disj[{}]", names.join(", ")));
        }
        if field.disjoint_values {
            let first = self.fresh_name(field.owner, &[]);
            let second = self.fresh_name(field.owner, std::slice::from_ref(&first));
            let owner = self.sig(field.owner)?;
            let name = self.field(id)?;
            claims.push(format!("all disj {first}, {second}: {owner} | no ({first}.{name} & {second}.{name})"));
        }
        Ok(claims)
    }

    /// What the multiplicities of a bound say of a value that lies within it. `taken` are the variables in use.
    fn multiplicities(&mut self, value: &str, bound: TermId, taken: &mut Vec<String>) -> Claims {
        let term = &self.model[bound];
        let (left_mult, right_mult) = match term.op {
            Op::Mult(Mult::Set) => return Ok(Vec::new()),
            Op::Mult(mult) => return Ok(vec![format!("{} {value}", mult.symbol())]),
            Op::Arrow(left, right) => (left, right),
            Op::Sequence => (Mult::Set, Mult::Lone),
            _ => return Ok(Vec::new()),
        };
        let left = term.operands[0];
        let right = term.operands[1];
        let forwards = self.for_each_tuple(value, left, Direction::Forwards, (right_mult, right), taken)?;
        let backwards = self.for_each_tuple(value, right, Direction::Backwards, (left_mult, left), taken)?;
        let Some(mut claims) = forwards.zip(backwards).map(|(forwards, backwards)| [forwards, backwards].concat())
        else {
            return Ok(vec![format!("{value} in {}", self.path(bound)?)]);
        };
        if term.op == Op::Sequence {
            let index = self.fresh_name(SigId::INT, taken);
            claims.push(format!(
                "all {index}: seq/Int - 0 | some {index}.({value}) implies some (fun/next.{index}).({value})"
            ));
        }
        Ok(claims)
    }

    /// For each tuple of one side of an arrow, what the multiplicities of the other side say of its image.
    /// `None` if the tuples cannot be spelled with variables.
    fn for_each_tuple(
        &mut self,
        value: &str,
        side: TermId,
        direction: Direction,
        (mult, other_side): (Mult, TermId),
        taken: &mut Vec<String>,
    ) -> Result<Option<Vec<String>>, Unwritable> {
        if mult == Mult::Set && !self.has_multiplicity(other_side) {
            return Ok(Some(Vec::new()));
        }
        let Some(mut columns) = self.columns(side) else { return Ok(None) };
        if direction == Direction::Backwards {
            columns.reverse();
        }
        let outer_variables = taken.len();
        let mut image = value.to_owned();
        let mut variables = Vec::new();
        for column in columns {
            let sig = self.model[column].ty.tuples().next().map_or(SigId::UNIV, |row| row[0]);
            let name = self.fresh_name(sig, taken);
            image = if direction == Direction::Forwards {
                format!("{name}.({image})")
            } else {
                format!("({image}).{name}")
            };
            variables.push(format!("{name}: {}", self.path(column)?));
            taken.push(name);
        }
        let mut claims = deeper(|| self.multiplicities(&image, other_side, taken))?;
        if mult != Mult::Set {
            claims.insert(0, format!("{} {image}", mult.symbol()));
        }
        taken.truncate(outer_variables);
        Ok(Some(claims.iter().map(|claim| format!("all {} | {claim}", variables.join(", "))).collect()))
    }

    fn has_multiplicity(&self, bound: TermId) -> bool {
        let term = &self.model[bound];
        match term.op {
            Op::Arrow(Mult::Set, Mult::Set) => term.operands.iter().any(|&side| deeper(|| self.has_multiplicity(side))),
            op => matches!(op, Op::Arrow(..) | Op::Sequence),
        }
    }

    /// The sets of which a term is the plain product.
    fn columns(&self, product: TermId) -> Option<Vec<TermId>> {
        let term = &self.model[product];
        match (term.op, &term.operands[..]) {
            (Op::Arrow(Mult::Set, Mult::Set), &[left, right]) => {
                deeper(|| Some([self.columns(left)?, self.columns(right)?].concat()))
            }
            _ => (term.ty.arity() == 1).then(|| vec![product]),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    /// From the left side of an arrow to the right.
    Forwards,
    Backwards,
}
