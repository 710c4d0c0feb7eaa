//! The mutation operators. A new one takes a file and a line in [`OPERATORS`].

mod binary;
mod body;
mod exchange;
mod list;
mod multiplicity;
mod prime;
mod quantifier;
mod temporal;
mod unary;
mod var;

use super::Site;
use crate::syntax::Draft;

#[derive(Debug)]
pub struct Operator {
    pub name: &'static str,
    /// What it does, to follow "this mutant".
    pub summary: &'static str,
    pub drafts: fn(&Site) -> Vec<Draft>,
}

/// The eleven of AlloyFL, then those for temporal models, which make nothing of a model without `var`.
pub const OPERATORS: &[&Operator] = &[
    &multiplicity::MOR,
    &quantifier::QOR,
    &unary::UOR,
    &binary::BOR,
    &list::LOR,
    &unary::UOI,
    &unary::UOD,
    &list::LOD,
    &body::PBD,
    &exchange::BOE,
    &exchange::IEOE,
    &temporal::TUR,
    &temporal::TUI,
    &temporal::TUD,
    &temporal::TBR,
    &prime::PRI,
    &prime::PRD,
    &var::VRI,
    &var::VRD,
];
