//! Temporal formulas that tell the wanted traces from the unwanted: `always all x: S | premise implies conclusion`,
//! and its dual with `eventually` and `some`.

use std::ops::{ControlFlow, Range};

use rustc_hash::FxHashSet;

use super::atoms::each_atom;
use super::expressions::Expressions;
use super::points::{Points, Prefix, Value, World, union};
use super::time::{Time, Truths};
use super::{Examples, Setting};
use crate::logic::{self, Bit, Env};
use crate::model::{Overlay, SigId};
use crate::mutate::mentions;
use crate::mutate::names::Named;
use crate::suite::{Cancelled, in_time};
use crate::syntax::build::{binary, list, size, unary};
use crate::syntax::{Binary, Draft, Kind, List, Quantifier, Unary};

/// In the first round: the formulas without temporal operators, and those of them that `until` and its like get.
const PLAIN: usize = 40;
const PAIRED: usize = 20;

/// The most bodies that are returned, and the most lines that are kept to be paired.
const MOST_BODIES: usize = 6;
const MOST_LINES: usize = 400;

const FUTURE: [Unary; 3] = [Unary::Always, Unary::Eventually, Unary::After];
const PAST: [Unary; 3] = [Unary::Once, Unary::Historically, Unary::Before];
const WAITING: [Binary; 4] = [Binary::Until, Binary::Releases, Binary::Since, Binary::Triggered];

/// The formulas so far, of which no two have the same value.
#[derive(Default)]
struct Formulas {
    all: Vec<(Draft, Truths)>,
    seen: FxHashSet<Truths>,
}

impl Formulas {
    fn add(&mut self, value: Truths, draft: Draft) {
        if self.seen.insert(value.clone()) {
            self.all.push((draft, value));
        }
    }

    fn apply(&mut self, time: &mut Time, kind: Kind, operands: &[usize]) {
        let values: Vec<&Truths> = operands.iter().map(|&index| &self.all[index].1).collect();
        if let Some(value) = time.apply(&kind, &values).filter(|value| !self.seen.contains(value)) {
            let parts = operands.iter().map(|&index| self.all[index].0.clone()).collect();
            self.add(value, Draft::New(kind, parts));
        }
    }

    fn wrap(&mut self, time: &mut Time, operands: Range<usize>, ops: &[Unary]) {
        for index in operands {
            for &op in ops {
                self.apply(time, Kind::Unary(op), &[index]);
            }
        }
    }

    /// Puts temporal operators on the plain formulas: one, then two, then the binary ones.
    fn grow(&mut self, time: &mut Time, paired: usize) {
        let plain = self.all.len();
        self.wrap(time, 0..plain, &[FUTURE, PAST].concat());
        self.wrap(time, plain..self.all.len(), &FUTURE);
        for left in 0..paired.min(plain) {
            for right in 0..paired.min(plain) {
                for kind in WAITING.map(Kind::Binary).into_iter().chain([Kind::List(List::Or)]) {
                    self.apply(time, kind, &[left, right]);
                }
            }
        }
    }
}

/// What stands in front of a premise and a conclusion.
#[derive(Clone, Copy)]
struct Head {
    /// `all` and `implies`, or else `some` and `and`.
    is_universal: bool,
    /// With `always` or `eventually`.
    is_lasting: bool,
}

impl Head {
    fn write(self, prefix: &Prefix, premise: Option<&Draft>, conclusion: &Draft) -> Draft {
        let body = match premise {
            None => conclusion.clone(),
            Some(premise) if self.is_universal => binary(Binary::Implies, premise.clone(), conclusion.clone()),
            Some(premise) => list(List::And, vec![premise.clone(), conclusion.clone()]),
        };
        let body = prefix.quantify(if self.is_universal { Quantifier::All } else { Quantifier::Some }, body);
        match self {
            Head { is_lasting: false, .. } => body,
            Head { is_universal: true, .. } => unary(Unary::Always, body),
            Head { is_universal: false, .. } => unary(Unary::Eventually, body),
        }
    }

    /// The points that decide the formula: counterexamples of a universal, and witnesses of an existential.
    /// It is `None` if one of them is in `spared`.
    fn deciding(self, given: &Truths, conclusion: &Truths, spared: Points) -> Option<Points> {
        let states = if self.is_lasting { given.len() } else { 1 };
        let mut found = Points::FALSE;
        for state in 0..states {
            found = found | given[state] & if self.is_universal { !conclusion[state] } else { conclusion[state] };
            if found & spared != Points::FALSE {
                return None;
            }
        }
        Some(found)
    }
}

/// Bodies that fit the examples, with variables over `sigs`. Smallest first.
pub fn bodies(
    setting: Setting,
    examples: &Examples,
    sigs: &[SigId],
    scale: usize,
) -> Result<Vec<Vec<Draft>>, Cancelled> {
    let mut prefix = Prefix::new(setting.model, sigs);
    // The lanes of each trace. The two sorts take turns, so that both get room.
    let mut unwanted = Vec::new();
    let mut wanted = Vec::new();
    for turn in 0..examples.must_fail.len().max(examples.must_hold.len()) {
        unwanted.extend(examples.must_fail.get(turn).and_then(|trace| prefix.add(trace, Points::WIDTH)));
        wanted.extend(examples.must_hold.get(turn).and_then(|trace| prefix.add(trace, Points::WIDTH)));
    }
    let Some((mut world, variables)) = prefix.load(setting) else { return Ok(Vec::new()) };
    let Some(mut time) = Time::like(&world) else { return Ok(Vec::new()) };
    let present = presence(&world, &variables, sigs);
    let mut formulas = plain_formulas(setting, &mut world, &variables, PLAIN * scale)?;
    let plain = formulas.all.len();
    formulas.grow(&mut time, PAIRED * scale.isqrt());

    let mut whole: Vec<Vec<Draft>> = Vec::new();
    // Universals that exclude a good part of the unwanted traces, each with those that it excludes.
    let mut lines: Vec<(Draft, Vec<bool>)> = Vec::new();
    let mut seen = FxHashSet::default();
    for premise in [None].into_iter().chain(formulas.all[..plain].iter().map(Some)) {
        in_time(setting.budget)?;
        let given: Truths = match premise {
            Some((_, holds)) => present.iter().zip(holds).map(|(&there, &holds)| there & holds).collect(),
            None => present.clone(),
        };
        for (is_universal, is_lasting) in [(true, false), (true, true), (false, false), (false, true)] {
            let head = Head { is_universal, is_lasting };
            let spared = union(if is_universal { &wanted } else { &unwanted });
            let to_decide = if is_universal { &unwanted } else { &wanted };
            for (conclusion, value) in &formulas.all {
                let Some(found) = head.deciding(&given, value, spared) else { continue };
                let decided: Vec<bool> = to_decide.iter().map(|&lanes| lanes & found != Points::FALSE).collect();
                let count = decided.iter().filter(|&&is_decided| is_decided).count();
                let line = || head.write(&prefix, premise.map(|(draft, _)| draft), conclusion);
                if count == decided.len() {
                    if whole.len() < MOST_LINES {
                        whole.push(vec![line()]);
                    }
                } else if is_universal
                    && lines.len() < MOST_LINES
                    && 3 * count > decided.len()
                    && seen.insert(decided.clone())
                {
                    lines.push((line(), decided));
                }
            }
        }
    }
    if whole.is_empty() {
        whole = pairs(&lines);
    }
    whole.sort_by_cached_key(|body| body.iter().map(size).sum::<usize>());
    whole.truncate(MOST_BODIES);
    Ok(whole)
}

/// Each line with the first one before it that excludes all the traces that it does not.
fn pairs(lines: &[(Draft, Vec<bool>)]) -> Vec<Vec<Draft>> {
    let with_partner = |(place, (line, excluded)): (usize, &(Draft, Vec<bool>))| {
        let completes = |(_, others): &&(Draft, Vec<bool>)| excluded.iter().zip(others).all(|(&a, &b)| a || b);
        lines[..place].iter().find(completes).map(|(first, _)| vec![first.clone(), line.clone()])
    };
    lines.iter().enumerate().filter_map(with_partner).collect()
}

/// In each state, the points at which every variable's atom is in its signature.
fn presence(world: &World, variables: &[(Named, Value)], sigs: &[SigId]) -> Truths {
    let in_state = |state: &logic::Valuation<Points>| {
        let mut present = Points::TRUE;
        for ((_, value), sig) in variables.iter().zip(sigs) {
            let atoms = value.cells().iter().map(|&(atom, lanes)| lanes & state.sigs[sig.index()].get(atom));
            present = present & union(&Vec::from_iter(atoms));
        }
        present
    };
    world.frame.states.iter().map(in_state).collect()
}

/// About `count` small comparisons and their negations. With variables, only those that speak of one.
fn plain_formulas(
    setting: Setting,
    world: &mut World,
    variables: &[(Named, Value)],
    count: usize,
) -> Result<Formulas, Cancelled> {
    let model = setting.model;
    let mut known = Expressions::new(model, world, variables.to_vec());
    known.grow(4 * count, setting.budget)?;
    let mut drafts = Vec::new();
    let mut seen = FxHashSet::default();
    each_atom(&known, 400 * count, setting.budget, |atom, holds| {
        let draft = atom.draft(&known);
        let is_apt = variables.is_empty() || variables.iter().any(|(variable, _)| mentions(&draft, &variable.name));
        if is_apt && !seen.contains(&!holds) && seen.insert(holds) {
            drafts.push([draft, atom.negation().draft(&known)]);
        }
        if drafts.len() < count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    let names = Vec::from_iter(variables.iter().map(|(variable, _)| (variable.name.clone(), variable.ty.clone())));
    let clock = &setting.budget.start();
    let states = world.frame.states.len();
    let mut formulas = Formulas::default();
    for [draft, negation] in drafts {
        let Ok((overlay, term)) = Overlay::expression(model, &draft, &names) else { continue };
        let mut env = Env::default();
        let mut eval = world.eval(model.under(&overlay), clock);
        for (_, value) in variables {
            eval.bind(&mut env, value.clone());
        }
        let truth = |state| match eval.value_at(term, &mut env, state) {
            Ok(logic::Value::Truth(holds)) => Some(holds),
            _ => None,
        };
        let Some(value) = (0..states).map(truth).collect::<Option<Truths>>() else { continue };
        let opposite = value.iter().map(|&holds| !holds).collect();
        formulas.add(value, draft);
        formulas.add(opposite, negation);
    }
    Ok(formulas)
}
