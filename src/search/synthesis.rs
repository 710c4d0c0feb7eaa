//! Formulas that no edit reaches, from `conjecture`: in the place of one node, beside it, or as a whole new body.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::combine::Measured;
use super::features::oddities;
use super::sources::bodies::Body;
use super::{Candidate, Origin, Search, cheats};
use crate::conjecture::{Filler, Form, Ruling, Setting};
use crate::logic::Instance;
use crate::model::Op;
use crate::mutate::Site;
use crate::suite::{Cancelled, compared};
use crate::syntax::build::{binary, conjoin, in_place_of};
use crate::syntax::{Binary, Draft, Kind, NodeId};
use crate::trial::{Depth, QUICK, Rewrite};

/// Counterexamples drawn for a failing test, and as many other instances.
const SAMPLES: usize = 40;

/// The nodes of the first round, and the formulas for each.
const NODES: usize = 16;
const FORMULAS: usize = 200;

/// The work for one question here. Few edits get as far as the solver, and each of those may be the only fix.
const QUESTION_WORK: u64 = 10 * QUICK;

/// What these stages pass on to each other.
#[derive(Default)]
pub struct Leftovers {
    /// `None` until they have been looked for.
    bodies: Option<Vec<Body>>,
    pub singles: Vec<Measured>,
    /// The edits that came nearest to a fix.
    pub nearest: Option<Measured>,
}

/// A test that does not pass, and the instance that shows it.
pub type Refutation = Option<(usize, Arc<Instance>)>;

impl Search<'_> {
    /// Tries a candidate to the end, and publishes it if it is a fix.
    pub(super) fn offer(&mut self, mut candidate: Candidate) -> Result<(Ruling, Refutation), Cancelled> {
        let Some(effect) = self.trials.judge(&candidate.rewrite, Depth::Proof)? else {
            return Ok((Ruling::Rejected, None));
        };
        if !effect.works(self.results) {
            let ruling = if effect.refutation.is_some() { Ruling::Refuted } else { Ruling::Rejected };
            return Ok((ruling, effect.refutation));
        }
        candidate.effect = effect;
        let is_known = self.known.candidates.values().any(|known| known.rewrite == candidate.rewrite);
        if is_known || self.adds_oddity(&candidate.rewrite) || cheats::is_cheat(&mut self.trials, &candidate)? {
            return Ok((Ruling::Rejected, None));
        }
        self.add(Candidate { is_finalist: true, ..candidate });
        Ok((Ruling::Accepted, None))
    }

    /// Whether it writes what no author would, such as `a - A` for the empty set, or leaves a variable unread.
    fn adds_oddity(&self, rewrite: &Rewrite) -> bool {
        let model = &*self.results.suite.model;
        let Some(overlay) = rewrite.overlay(model) else { return false };
        let mut paragraphs = rewrite.changes().iter().map(|(node, _)| model.paragraph_of(*node));
        paragraphs.any(|paragraph| oddities(model.under(&overlay), paragraph) > oddities(model.view(), paragraph))
    }

    fn paragraphs_for_synthesis(&self) -> Vec<NodeId> {
        let plan = &self.known.plan;
        let of_model = plan.paragraphs.iter().copied().filter(|paragraph| !plan.claims.contains(paragraph));
        of_model.filter(|paragraph| !self.focus.trusted.contains(paragraph)).collect()
    }

    pub(super) fn prepare_for_synthesis(&mut self) -> Result<(), Cancelled> {
        self.trials.runner.budget.allowance = Some(QUESTION_WORK);
        if self.leftovers.bodies.is_none() {
            self.trials.sample_failures(SAMPLES)?;
            let mut bodies = Vec::new();
            for paragraph in self.paragraphs_for_synthesis() {
                bodies.extend(Body::of(&mut self.trials, paragraph)?);
            }
            self.leftovers.bodies = Some(bodies);
        }
        Ok(())
    }

    /// A temporal formula is quicker to find whole than by edits, each of which the solver must refute.
    pub(super) fn synthesize_temporal_bodies(&mut self) -> Result<(), Cancelled> {
        let suite = &self.results.suite;
        if suite.model.has_var() && !compared(suite).is_empty() {
            self.prepare_for_synthesis()?;
            if !self.write_bodies(0)? {
                self.write_bodies(1)?;
            }
        }
        Ok(())
    }

    pub(super) fn synthesize(&mut self, round: u32) -> Result<(), Cancelled> {
        self.prepare_for_synthesis()?;
        // Where a whole body can be written that is far cheaper than filling holes, so it runs ahead.
        let has_bodies = self.leftovers.bodies.as_ref().is_some_and(|bodies| !bodies.is_empty());
        let holes = if has_bodies { round.is_multiple_of(2).then_some(round / 2) } else { Some(round) };
        let mut has_fix = false;
        if let Some(round) = holes {
            has_fix = self.fill_holes(None, round)?;
            if let Some(nearest) = self.leftovers.nearest.clone().filter(|_| !has_fix) {
                has_fix = self.fill_holes(Some(&self.described(&nearest.candidate)), round)?;
            }
        }
        if round == 0 || !has_fix {
            self.write_bodies(round)?;
        }
        Ok(())
    }

    /// Returns whether one is a fix.
    fn write_bodies(&mut self, round: u32) -> Result<bool, Cancelled> {
        let mut bodies = self.leftovers.bodies.take().unwrap_or_default();
        let outcome = bodies.iter_mut().try_fold(false, |has_fix, body| Ok(body.write(self, round)? || has_fix));
        self.leftovers.bodies = Some(bodies);
        outcome
    }

    /// Tries new formulas at the nodes where edits did best, together with `base`. Returns whether one is a fix.
    fn fill_holes(&mut self, base: Option<&Candidate>, round: u32) -> Result<bool, Cancelled> {
        let suite = &*self.results.suite;
        let model = &*suite.model;
        let budget = self.trials.runner.budget.clone();
        let setting = Setting { model, semantics: suite.settings.semantics, budget: &budget };
        let pinned = (0..suite.tests.len()).filter_map(|test| suite.pinned_instance(test));
        let instances: Vec<Arc<Instance>> = self.trials.pool.instances().chain(pinned).cloned().collect();
        let Some(mut filler) = Filler::new(setting, &instances, FORMULAS << (2 * round)) else { return Ok(false) };
        let mut nodes = self.holes();
        nodes.retain(|&node| base.is_none_or(|base| base.leaves_alone(node, model)));
        nodes.truncate(NODES << round);
        nodes.sort_by_key(|&node| model.ast[node].span);
        let mut has_fix = false;
        for node in nodes {
            for draft in fillings(&mut filler, &Site::new(model, node))? {
                let new = Candidate::new(Rewrite::of(node, draft), Origin::Conjecture(Form::Enumerated), node);
                let candidate = base.map_or_else(|| new.clone(), |base| base.and(&new, model));
                if self.offer(candidate)?.0 == Ruling::Accepted {
                    has_fix = true;
                    break;
                }
            }
        }
        Ok(has_fix)
    }

    /// Formulas and expressions, by the fewest errors that an edit at or below them leaves.
    fn holes(&self) -> Vec<NodeId> {
        let model = &*self.results.suite.model;
        let mut fewest = FxHashMap::<NodeId, f64>::default();
        for single in &self.leftovers.singles {
            for above in single.candidate.rewrite.changes().iter().flat_map(|(node, _)| model.ast.ancestors(*node)) {
                let errors = fewest.entry(above).or_insert(single.errors);
                *errors = errors.min(single.errors);
            }
        }
        let is_hole = |&node: &NodeId| {
            Site::new(model, node).checked().is_some_and(|term| !matches!(term.op, Op::Decl { .. } | Op::Mult(_)))
        };
        let mut paragraphs = self.paragraphs_for_synthesis();
        paragraphs.retain(|&paragraph| !matches!(model.ast[paragraph].kind, Kind::Sig(_)));
        let nodes = paragraphs.into_iter().flat_map(|paragraph| model.ast.subtree(model.body_of(paragraph)));
        let mut nodes: Vec<NodeId> = nodes.filter(is_hole).collect();
        // An empty body has no edits, and is a likely place.
        let unedited = |node: &NodeId| if model.ast[*node].kind == Kind::Body { 0.0 } else { f64::MAX };
        let errors = |node: &NodeId| fewest.get(node).copied().unwrap_or_else(|| unedited(node));
        nodes.sort_by(|a, b| errors(a).total_cmp(&errors(b)));
        nodes
    }
}

/// Another expression. Or for a formula: another one, a premise for it, or a further conjunct.
fn fillings(filler: &mut Filler, site: &Site) -> Result<Vec<Draft>, Cancelled> {
    let ast = &site.model.ast;
    if let Some(ty) = site.ty().filter(|ty| ty.is_relation()) {
        return Ok(filler
            .expressions(site.node, ty)?
            .into_iter()
            .map(|new| in_place_of(ast, site.node, new))
            .collect());
    }
    let mut drafts = Vec::new();
    for formula in filler.formulas(site.node)? {
        if *site.kind != Kind::Body {
            drafts.push(formula.clone());
            drafts.push(binary(Binary::Implies, formula.clone(), Draft::Keep(site.node)));
        }
        if site.parent() != Some(&Kind::Body) {
            drafts.push(conjoin(ast, site.node, [formula]));
        }
    }
    Ok(drafts)
}
