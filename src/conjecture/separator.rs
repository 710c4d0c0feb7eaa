//! Finds lines that hold on some instances and fail on others, and learns from each guess that its caller refutes.

use std::sync::Arc;

use super::clauses::{self, Clauses, Goal};
use super::expressions::Expressions;
use super::points::{Points, Prefix, lanes, world};
use super::{Setting, temporal};
use crate::logic::{Bit, Env, Instance};
use crate::model::{Model, Overlay, SigId};
use crate::suite::{Cancelled, in_time};
use crate::syntax::build::added_and_kept;
use crate::syntax::{Draft, Mult, Quantifier};

/// The expressions of the first round, and the pairs of them that are compared.
const EXPRESSIONS: usize = 250;
const PAIRS: usize = 4_000;

/// How often one prefix is tried again with new examples.
const RETRIES: usize = 12;

const MOST_PREFIXES: usize = 120;

/// The formulas that are kept as possible conjuncts.
const MOST_LINES: usize = 400;

/// The newest come first, since only so many have room on the lanes.
#[derive(Default)]
pub struct Examples {
    pub must_fail: Vec<Arc<Instance>>,
    pub must_hold: Vec<Arc<Instance>>,
}

impl Examples {
    pub fn add(&mut self, instance: &Arc<Instance>, must_hold: bool) {
        let sort = if must_hold { &mut self.must_hold } else { &mut self.must_fail };
        sort.retain(|known| known.states != instance.states || known.loop_start != instance.loop_start);
        sort.insert(0, instance.clone());
    }

    pub fn first(&self) -> Option<&Arc<Instance>> {
        self.must_fail.first().or(self.must_hold.first())
    }
}

/// What a caller makes of a guess.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ruling {
    Accepted,
    /// It has added an example on which the guess is wrong.
    Refuted,
    /// It has no example to add.
    Rejected,
}

/// Rules on the lines of one guess.
type Referee<'r> = &'r mut dyn FnMut(Vec<Draft>, &mut Examples) -> Result<Ruling, Cancelled>;

pub struct Separator {
    pub examples: Examples,
    /// Formulas that may be some of the lines.
    lines: Vec<Draft>,
}

impl Separator {
    /// `kept` are lines that are written already. Those that hold where they must stay, if one more line then suffices.
    pub fn new(examples: Examples, kept: Vec<Draft>) -> Separator {
        Separator { examples, lines: kept }
    }

    /// Guesses until one is accepted, or the round has no more. Each round looks at four times as much as the one before.
    pub fn guess(&mut self, setting: Setting, round: u32, referee: Referee) -> Result<(), Cancelled> {
        if setting.model.has_var() {
            return self.guess_temporal(setting, round, referee);
        }
        // The variables of the first guess that was accepted.
        let mut solved: Option<usize> = None;
        for sigs in prefixes(setting.model) {
            if solved.is_some_and(|variables| sigs.len() > variables.max(1)) {
                break;
            }
            // Prefixes of more variables are many, so they start a round later.
            let Some(round) = round.checked_sub(u32::from(sigs.len() > 2)) else { break };
            let one_line = |this: &mut Separator| this.clauses(setting, &sigs, 1 << (2 * round));
            if self.refine(one_line, referee)? == Ruling::Accepted {
                solved = solved.or(Some(sigs.len()));
            }
        }
        self.refine(|this| this.conjunctions(setting), referee).map(drop)
    }

    fn guess_temporal(&mut self, setting: Setting, round: u32, referee: Referee) -> Result<(), Cancelled> {
        let most_variables = usize::min(1 + round as usize, 2);
        let is_plain = |sigs: &Vec<SigId>| {
            sigs.len() <= most_variables && sigs.iter().all(|&sig| setting.model[sig].is_top_level())
        };
        for sigs in prefixes(setting.model).into_iter().filter(is_plain) {
            let scale = 1 + 2 * (round as usize + 1 - sigs.len().max(1));
            if self.refine(|this| temporal::bodies(setting, &this.examples, &sigs, scale), referee)? == Ruling::Accepted
            {
                break;
            }
        }
        Ok(())
    }

    /// Puts the guesses that fit the examples to the referee, and guesses again while that brings new examples.
    fn refine(
        &mut self,
        mut guesses: impl FnMut(&mut Separator) -> Result<Vec<Vec<Draft>>, Cancelled>,
        referee: Referee,
    ) -> Result<Ruling, Cancelled> {
        for _ in 0..RETRIES {
            let mut has_learnt = false;
            for lines in guesses(self)? {
                match referee(lines, &mut self.examples)? {
                    Ruling::Accepted => return Ok(Ruling::Accepted),
                    Ruling::Refuted => has_learnt = true,
                    Ruling::Rejected => {}
                }
            }
            if !has_learnt {
                break;
            }
        }
        Ok(Ruling::Rejected)
    }

    /// Single lines `all sigs | clause`. Those that fit only some examples are kept for conjunctions.
    fn clauses(&mut self, setting: Setting, sigs: &[SigId], scale: usize) -> Result<Vec<Vec<Draft>>, Cancelled> {
        let mut prefix = Prefix::new(setting.model, sigs);
        // A universal cannot fail where it has no binding.
        let lacks_binding =
            |instance: &Arc<Instance>| sigs.iter().any(|sig| instance.states[0].sigs[sig.index()].is_empty());
        if self.examples.must_fail.iter().any(lacks_binding) {
            return Ok(Vec::new());
        }
        let mut goal = Goal { wanted: Points::FALSE, unwanted: Vec::new() };
        for instance in &self.examples.must_fail {
            goal.unwanted.extend(prefix.add(instance, Points::WIDTH / 2));
        }
        for instance in &self.examples.must_hold {
            goal.wanted = goal.wanted | prefix.add(instance, Points::WIDTH).unwrap_or(Points::FALSE);
        }
        let loaded = prefix.load(setting).filter(|_| !goal.unwanted.is_empty());
        let Some((mut world, variables)) = loaded else { return Ok(Vec::new()) };
        let mut known = Expressions::new(setting.model, &mut world, variables);
        known.grow(EXPRESSIONS * scale, setting.budget)?;
        let Clauses { whole, partial } = clauses::search(&known, &goal, PAIRS * scale, setting.budget)?;
        for line in partial.into_iter().map(|clause| prefix.quantify(Quantifier::All, clause)) {
            if self.lines.len() < MOST_LINES && !self.lines.contains(&line) {
                self.lines.push(line);
            }
        }
        Ok(whole.into_iter().map(|clause| vec![prefix.quantify(Quantifier::All, clause)]).collect())
    }

    /// Several lines that together fit the examples: any two, or the written ones that fit and one more.
    fn conjunctions(&mut self, setting: Setting) -> Result<Vec<Vec<Draft>>, Cancelled> {
        let model = setting.model;
        let mut all: Vec<&Instance> =
            self.examples.must_fail.iter().take(Points::WIDTH / 2).map(|one| &**one).collect();
        let unwanted = lanes(0..all.len());
        all.extend(self.examples.must_hold.iter().take(Points::WIDTH / 2).map(|one| &**one));
        let wanted = lanes(0..all.len()) & !unwanted;
        let Some(mut world) = world(setting, &all) else { return Ok(Vec::new()) };
        // Lines, with where they all hold.
        let mut fitting: Vec<(Vec<Draft>, Points)> = Vec::new();
        for line in &self.lines {
            in_time(setting.budget)?;
            let Ok((overlay, term)) = Overlay::expression(model, line, &[]) else { continue };
            let holds = world.eval(model.under(&overlay), &setting.budget.start()).holds(term, &mut Env::default());
            if let Some(holds) = holds.ok().filter(|&holds| wanted & !holds == Points::FALSE) {
                fitting.push((vec![line.clone()], holds));
            }
        }
        self.lines = fitting.iter().flat_map(|(lines, _)| lines.clone()).collect();
        let written: Vec<_> = fitting.extract_if(.., |(lines, _)| matches!(lines[0], Draft::Keep(_))).collect();
        fitting.splice(..0, written.into_iter().reduce(|a, b| ([a.0, b.0].concat(), a.1 & b.1)));
        let pairs = (0..fitting.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        let fits = pairs.filter(|&(first, second)| unwanted & fitting[first].1 & fitting[second].1 == Points::FALSE);
        let together = |(first, second): (usize, usize)| [&fitting[first].0[..], &fitting[second].0].concat();
        let mut bodies: Vec<Vec<Draft>> = fits.take(MOST_LINES).map(together).collect();
        bodies.sort_by_cached_key(|lines| lines.iter().map(|line| added_and_kept(&model.ast, line).0).sum::<usize>());
        bodies.truncate(RETRIES);
        Ok(bodies)
    }
}

/// The signatures of up to three variables, fewest first. Three range only over the columns of fields.
fn prefixes(model: &Model) -> Vec<Vec<SigId>> {
    let is_plain =
        |&sig: &SigId| !model[sig].meta && !model.is_library(model[sig].node) && model[sig].mult != Some(Mult::One);
    let sigs: Vec<SigId> = model.sig_ids().filter(is_plain).collect();
    let is_column = |sig: &SigId| model.fields.iter().any(|field| field.ty.rows().any(|row| row.contains(sig)));
    let mut all: Vec<Vec<SigId>> = vec![Vec::new()];
    let mut next = 0;
    while let Some(shorter) = all.get(next).filter(|shorter| shorter.len() < 3 && all.len() < MOST_PREFIXES).cloned() {
        let later = sigs.iter().filter(|&sig| shorter.last().is_none_or(|last| last <= sig));
        let longer = later.map(|&sig| [&shorter[..], &[sig]].concat());
        all.extend(longer.filter(|prefix| prefix.len() < 3 || prefix.iter().all(is_column)));
        next += 1;
    }
    all
}
