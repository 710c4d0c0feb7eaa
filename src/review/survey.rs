//! What the solver says of each shape: does the model enforce it, rule it out, or leave it open?

use super::arena::{facts, has_tuples};
use super::violation;
use crate::conjecture::{MOST_FIELDS, MOST_SIGS, Shape};
use crate::logic::{Algebra, Bit, Budget, Env, Gate, Stop};
use crate::model::{Flags, Model, Overlay, Relation, TermId, View};
use crate::solve::{Query, Space};
use crate::syntax::build::unary;
use crate::syntax::{Draft, Unary};

/// The solver's work for one question, and for all of them, in propagations.
const WORK: u64 = 400_000;
const ALL_WORK: u64 = 30_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Status {
    /// The declarations imply it.
    Declared,
    /// The facts do.
    Enforced,
    /// It holds only where something that it speaks of is empty, so it cannot have been meant.
    Contrary,
    /// It can hold, and can be broken.
    Surprise {
        /// It can hold while every signature and field that can have tuples has some.
        leaves_room: bool,
    },
    /// It cannot be written here, or the solver gave up.
    Unknown,
}

pub struct Survey<'a> {
    model: &'a Model,
    shapes: &'a [Shape],
    space: &'a mut Space,
    budget: Budget,
    facts: Query,
    declarations: Query,
    /// For each shape, that it is broken.
    broken: Vec<Option<Gate>>,
    pub gave_up: bool,
}

impl<'a> Survey<'a> {
    pub fn new(
        model: &'a Model,
        shapes: &'a [Shape],
        space: &'a mut Space,
        budget: &Budget,
    ) -> Result<Survey<'a>, Stop> {
        let clock = budget.start();
        let declared = model.facts.iter().filter(|fact| fact.field.is_some() || model.is_library(fact.node));
        let declarations =
            space.build(model.view(), &clock, |eval| Query::of(eval, declared.map(|fact| fact.formula)))?;
        let facts = space.build(model.view(), &clock, |eval| Query::of(eval, facts(model)))?;
        let budget = budget.allowing(WORK);
        let mut survey =
            Survey { model, shapes, space, budget, facts, declarations, broken: Vec::new(), gave_up: false };
        for shape in shapes {
            let gate = survey.gate(&violation::of(shape))?;
            survey.broken.push(gate);
        }
        Ok(survey)
    }

    /// `None` if the formula does not compile, gets a warning, or would change the scopes or the atoms of a command that runs it.
    fn gate(&mut self, formula: &Draft) -> Result<Option<Gate>, Stop> {
        let Ok((overlay, goal)) = Overlay::expression(self.model, formula, &[]) else { return Ok(None) };
        let view = self.model.under(&overlay);
        let mut unfit = Flags::STRINGS | Flags::HIGHER_ORDER | Flags::RECURSIVE;
        unfit.set(Flags::TEMPORAL_OPERATOR, !self.model.has_var());
        if view.traits(goal).flags.intersects(unfit) || has_irrelevant_part(view, goal) || self.is_spent() {
            return Ok(None);
        }
        match self.space.build(view, &self.budget.start(), |eval| eval.holds(goal, &mut Env::default())) {
            Err(Stop::Cancelled) => Err(Stop::Cancelled),
            built => Ok(built.ok()),
        }
    }

    fn is_spent(&mut self) -> bool {
        let is_spent = self.budget.spent.read() > ALL_WORK;
        self.gave_up |= is_spent;
        is_spent
    }

    /// `None` if the solver gives up.
    fn is_possible(&mut self, query: &Query) -> Result<Option<bool>, Stop> {
        if self.is_spent() {
            return Ok(None);
        }
        match self.space.decide(query, &self.budget.start()) {
            Ok(solution) => Ok(Some(solution.is_some())),
            Err(Stop::Cancelled) => Err(Stop::Cancelled),
            Err(_) => Ok(None),
        }
    }

    /// Whether a formula is known to hold in every instance.
    pub fn implies_formula(&mut self, formula: &Draft) -> Result<bool, Stop> {
        let Some(broken) = self.gate(&unary(Unary::Not, formula.clone()))? else { return Ok(false) };
        Ok(self.is_possible(&self.facts.and(broken))? == Some(false))
    }

    pub fn statuses(&mut self) -> Result<Vec<Status>, Stop> {
        let fullness = self.fullness()?;
        (0..self.shapes.len()).map(|index| self.status(index, fullness)).collect()
    }

    fn status(&mut self, index: usize, fullness: Gate) -> Result<Status, Stop> {
        let Some(broken) = self.broken[index] else { return Ok(Status::Unknown) };
        let Some(can_be_broken) = self.is_possible(&self.facts.and(broken))? else {
            self.gave_up = true;
            return Ok(Status::Unknown);
        };
        if !can_be_broken {
            let needs_facts = self.is_possible(&self.declarations.and(broken))? == Some(true);
            return Ok(if needs_facts { Status::Enforced } else { Status::Declared });
        }
        let subjects: Vec<Gate> =
            self.shapes[index].subjects().map(|relation| has_tuples(self.space, relation)).collect();
        let kept = self.facts.and(!broken).and(self.space.circuit().all(subjects));
        if self.is_possible(&kept.and(fullness))? == Some(true) {
            return Ok(Status::Surprise { leaves_room: true });
        }
        Ok(match self.is_possible(&kept)? {
            Some(true) => Status::Surprise { leaves_room: false },
            Some(false) => Status::Contrary,
            None => Status::Unknown,
        })
    }

    /// That signatures and fields have tuples, for as many of them as can at once.
    fn fullness(&mut self) -> Result<Gate, Stop> {
        let mut fullness = Gate::TRUE;
        for relation in Relation::all(self.model).take(MOST_SIGS + MOST_FIELDS) {
            let own = has_tuples(self.space, relation);
            let fuller = self.space.circuit().and(fullness, own);
            if self.is_possible(&self.facts.and(fuller))? == Some(true) {
                fullness = fuller;
            }
        }
        Ok(fullness)
    }

    /// Whether every instance that breaks one shape is known to break the other.
    pub fn implies(&mut self, stronger: usize, weaker: usize) -> Result<bool, Stop> {
        let Some((stronger, weaker)) = self.broken[stronger].zip(self.broken[weaker]) else { return Ok(false) };
        Ok(self.is_possible(&self.facts.and(stronger).and(!weaker))? == Some(false))
    }
}

fn has_irrelevant_part(view: View, formula: TermId) -> bool {
    let term = view.term(formula);
    view.irrelevance(term).is_some() || term.operands.iter().any(|&part| has_irrelevant_part(view, part))
}
