//! Fields as binary relations, which is what shapes are about.

use std::collections::BTreeSet;

use smol_str::SmolStr;

use crate::conjecture::points::top_names;
use crate::model::{FieldId, Model, SigId};
use crate::syntax::build::{binary, name};
use crate::syntax::{Binary, Draft};

/// A binary relation, as it can be written at the top of the model.
#[derive(Clone)]
pub struct Edges {
    pub draft: Draft,
    /// As a message has it.
    pub text: String,
    pub from: SigId,
    pub to: SigId,
    pub fields: Vec<FieldId>,
    pub slice: Slice,
}

/// How the third column of a field is taken away.
#[derive(Clone, PartialEq)]
pub enum Slice {
    /// It has none.
    Whole,
    /// `b.addr`, for each atom of the signature that declares it.
    OfOwner(SmolStr, SigId),
    /// `holds.t`, for each moment.
    AtMoment(SmolStr, SigId),
    /// `holds.Time`.
    Ever(SigId),
}

impl Edges {
    /// The same relation, as the subject of a shape that speaks of other fields too.
    pub fn with(&self, others: &[&Edges]) -> Edges {
        let fields = self.fields.iter().chain(others.iter().flat_map(|other| &other.fields));
        Edges { fields: fields.copied().collect(), ..self.clone() }
    }

    pub fn is_whole(&self) -> bool {
        self.slice == Slice::Whole
    }
}

pub fn join(left: Draft, right: Draft) -> Draft {
    binary(Binary::Join, left, right)
}

/// Of the first `most` fields that the user has declared.
pub fn written(model: &Model, most: usize) -> Vec<Edges> {
    let is_written =
        |&field: &FieldId| !model[field].meta && !model[field].defined && !model.is_library(model[field].node);
    let fields = model.field_ids().filter(is_written).take(most);
    let all = fields.filter_map(|field| of_field(model, field)).flatten();
    all.filter(|edges| !edges.from.is_builtin()).collect()
}

fn of_field(model: &Model, field: FieldId) -> Option<Vec<Edges>> {
    let own = &model[field];
    let column = |index: usize| {
        let sigs = own.ty.tuples().map(|row| row[index]);
        sigs.reduce(|a, b| if a == b { a } else { model.hierarchy().top(a) })
    };
    let edges =
        |draft, from, to, slice| Edges { draft, text: own.name.to_string(), from, to, fields: vec![field], slice };
    let mut whole = name(own.name.clone());
    if model.fields.iter().filter(|other| other.name == own.name).count() > 1 {
        whole = binary(Binary::DomainRestriction, name(model[own.owner].name.clone()), whole);
    }
    match own.ty.tuples().next()?.len() {
        2 => {
            // `set Addr + Name` is one relation to each.
            let top = |row: &[SigId]| model.hierarchy().top(row[1]);
            let tops: BTreeSet<SigId> = own.ty.tuples().map(top).collect();
            let targets = if tops.len() > 1 { tops } else { BTreeSet::from([column(1)?]) };
            Some(targets.into_iter().map(|to| edges(whole.clone(), own.owner, to, Slice::Whole)).collect())
        }
        3 if is_moment(model, column(2)?) && !is_moment(model, own.owner) => {
            let value = column(1)?;
            let time = column(2)?;
            let variable = top_names(model, &[own.owner, value, time]).remove(2);
            let then = join(whole.clone(), name(variable.clone()));
            let ever = join(whole, name(model[time].name.clone()));
            Some(vec![
                edges(then, own.owner, value, Slice::AtMoment(variable, time)),
                edges(ever, own.owner, value, Slice::Ever(time)),
            ])
        }
        3 => {
            let from = column(1)?;
            let to = column(2)?;
            let variable = top_names(model, &[from, to, own.owner]).remove(2);
            let part = join(name(variable.clone()), name(own.name.clone()));
            Some(vec![edges(part, from, to, Slice::OfOwner(variable, own.owner))])
        }
        _ => None,
    }
}

/// Whether the atoms of a signature are the states of a machine.
pub fn is_moment(model: &Model, sig: SigId) -> bool {
    model.state_machines().iter().any(|machine| machine.idiom.state_sig() == Some(sig))
}
