//! Lines that an action, an initial condition or any other block may have lost.

use super::states::{Step, Target, is_set};
use super::{Conjecture, Form, frames};
use crate::model::{SigId, Type};
use crate::mutate::Site;
use crate::mutate::names::{Meaning, Named, variables};
use crate::mutate::pieces::{expressions, with_another_name};
use crate::syntax::build::{EQUAL, IN, UNEQUAL, binary, copy, name, unary};
use crate::syntax::{Binary, Comparison, Draft, Kind, Unary};

/// The lines of one form that are tried at one place, and the values that are tried for one variable.
const MOST_LINES: usize = 120;
const VALUES: usize = 6;

/// The most nodes of a line that is written again about another name.
const LARGEST_COPIED: usize = 30;

/// The likeliest forms first. There are none where no line can be written.
pub fn lines(site: &Site) -> Vec<Conjecture> {
    if !site.has_lines() {
        return Vec::new();
    }
    let mut all = Vec::new();
    let together = frames::written(site, &frames::missing(site));
    if together.len() > 1 {
        all.push(Conjecture { lines: together, form: Form::Frame });
    }
    let forms = [
        (Form::Frame, frames::possible(site).into_iter().map(|frame| frame.condition).collect()),
        (Form::Start, initial(site)),
        (Form::Guard, guards(site)),
        (Form::Effect, effects(site)),
        (Form::Borrowed, like_others(site)),
    ];
    let mut seen: Vec<Draft> = site.children.iter().map(|&line| copy(&site.model.ast, line)).collect();
    for (form, lines) in forms {
        let room = all.len() + MOST_LINES;
        for line in lines {
            if all.len() < room && !seen.contains(&line) && !sets_again(site, &line) {
                seen.push(line.clone());
                all.push(Conjecture { lines: vec![line], form });
            }
        }
    }
    all
}

/// Whether a line gives a value to what a line of the site gives one already.
fn sets_again(site: &Site, line: &Draft) -> bool {
    matches!(line, Draft::New(Kind::Binary(EQUAL) | Kind::Unary(Unary::No), sides) if is_set(site, &sides[0]))
}

/// Its own lines about another name, and the lines of other blocks.
fn like_others(site: &Site) -> Vec<Draft> {
    let model = site.model;
    let scope = variables(model, site.node);
    let own = (0..site.children.len().min(MOST_LINES)).map(|line| site.child(line));
    let own = own.filter(|line| model.ast.subtree(line.node).nth(LARGEST_COPIED).is_none());
    let others = site.pieces().iter().filter(|piece| piece.ty.is_formula());
    let others = others.filter_map(|piece| piece.among(model, &scope));
    own.flat_map(|line| with_another_name(&line)).chain(others).take(4 * MOST_LINES).collect()
}

fn effects(site: &Site) -> Vec<Draft> {
    let Some(step) = Step::at(site) else { return Vec::new() };
    let mut lines = Vec::new();
    for target in step.free().into_iter().flat_map(|variable| step.targets(variable)) {
        let becomes = |value| binary(EQUAL, target.next.clone(), value);
        let ops: &[Binary] = match target.ty.arity() {
            1 => &[Binary::Union, Binary::Difference],
            _ => &[Binary::Union, Binary::Difference, Binary::Override],
        };
        lines.push(unary(Unary::No, target.next.clone()));
        for value in expressions(site, &target.ty, VALUES) {
            if value != target.now && value != target.next {
                lines.extend(ops.iter().map(|&op| becomes(binary(op, target.now.clone(), value.clone()))));
                lines.push(becomes(value));
            }
        }
    }
    lines
}

/// Conditions on the variables in scope, and in an action on the state before it.
pub fn guards(site: &Site) -> Vec<Draft> {
    let model = site.model;
    let step = Step::at(site);
    let mut atoms = step.as_ref().map_or_else(|| variables(model, site.node), |step| step.atoms.clone());
    atoms.retain(|atom| atom.meaning == Meaning::Atom);
    let targets: Vec<_> = match &step {
        Some(step) => step.machine.variables.iter().flat_map(|&variable| step.targets(variable)).collect(),
        None => Vec::new(),
    };
    let mut lines = Vec::new();
    for target in &targets {
        lines.extend([Unary::Some, Unary::No].map(|test| unary(test, target.now.clone())));
    }
    for (place, atom) in atoms.iter().enumerate() {
        let this = name(atom.name.clone());
        let fits = |ty: &Type| model.hierarchy().overlap(ty, &atom.ty);
        for other in atoms[..place].iter().filter(|other| fits(&other.ty)) {
            lines.push(binary(UNEQUAL, name(other.name.clone()), this.clone()));
        }
        // That nothing has it yet, or that something does.
        let has_such_values = |target: &&Target| {
            let is_last_column = |row: &[SigId]| fits(&Type::of(&row[1..]));
            target.owner.is_none() && target.ty.arity() == 2 && target.ty.tuples().any(is_last_column)
        };
        for target in targets.iter().filter(has_such_values) {
            let holders = binary(Binary::Join, target.now.clone(), this.clone());
            lines.extend([Unary::No, Unary::Some].map(|test| unary(test, holders.clone())));
        }
        let mut sets = Vec::new();
        if step.is_some() {
            let of_its_type = targets.iter().filter(|target| target.ty.arity() == 1 && fits(&target.ty));
            sets.extend(of_its_type.map(|target| target.now.clone()));
            lines.extend(differences(&sets).take(VALUES).map(|set| binary(IN, this.clone(), set)));
            sets.extend(named_sets(site, atom));
        } else {
            sets.extend(expressions(site, &atom.ty, 2 * VALUES).into_iter().filter(|set| *set != this));
        }
        for set in sets {
            let membership = |negated| binary(Binary::Compare(Comparison::In, negated), this.clone(), set.clone());
            lines.extend([false, true].map(membership));
        }
    }
    lines
}

fn differences(sets: &[Draft]) -> impl Iterator<Item = Draft> {
    let pairs = sets.iter().flat_map(|a| sets.iter().map(move |b| (a, b)));
    pairs.filter(|(a, b)| a != b).map(|(a, b)| binary(Binary::Difference, a.clone(), b.clone()))
}

/// The model's functions without parameters that give a set which an atom may be in.
fn named_sets(site: &Site, atom: &Named) -> Vec<Draft> {
    let model = site.model;
    let is_fitting_set = |func: &&crate::model::Func| {
        let fits = func.result.is_some_and(|result| model.hierarchy().overlap(&model[result].ty, &atom.ty));
        fits && func.parameters.is_empty() && model.ast[func.node].span.file == model.files[0].id
    };
    model.funcs.iter().filter(is_fitting_set).map(|func| name(func.name.clone())).collect()
}

fn initial(site: &Site) -> Vec<Draft> {
    let Some(step) = Step::first_at(site) else { return Vec::new() };
    let mut lines = Vec::new();
    let free = step.machine.left_free_at_first(site.model.view());
    for target in free.into_iter().flat_map(|(variable, _)| step.targets(variable)) {
        lines.push(unary(Unary::No, target.now.clone()));
        let values = expressions(site, &target.ty, VALUES).into_iter().filter(|value| *value != target.now);
        lines.extend(values.map(|value| binary(EQUAL, target.now.clone(), value)));
    }
    lines
}
