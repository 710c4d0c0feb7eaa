//! Formulas forced to be true or false. If that mends a test, some other formula in the same place could too.

use crate::health::emptied_by;
use crate::model::Model;
use crate::mutate::Site;
use crate::search::features::is_mistyped;
use crate::search::{Candidate, Cause, News, Origin, Search, Subject, Unlisted};
use crate::suite::{Cancelled, Results};
use crate::syntax::build::{constant, in_place_of};
use crate::syntax::{Kind, NodeId};
use crate::threads::Workers;
use crate::trial::{Depth, Rewrite, Trials};

/// Counterexamples drawn for a failing test, and as many instances to keep.
const SAMPLES: usize = 16;

/// The solver's work on probes, in propagations.
const PROBE_WORK: u64 = 20_000_000;

const MOST_PROBES: usize = 15_000;

/// The most lines that are asked whether they leave a relation empty.
const MOST_STIFLING: usize = 12;

impl Search<'_> {
    /// Draws samples and forces formulas, while another thread looks at the model's health.
    pub(in crate::search) fn probe(&mut self) -> Result<(), Cancelled> {
        (self.listener)(News::Progress(0.0));
        let results = self.results;
        let budget = self.trials.runner.budget.clone();
        let needs_health = results.failing().any(|test| results.suite.tests[test].pin.is_none());
        let examine = || {
            let mut own = Trials::new(results, &budget);
            let baseline = if needs_health { Some(own.baseline()?.clone()) } else { None };
            Ok((baseline, own.pool.contents()))
        };
        let (forced, examined) =
            Workers { jobs: self.jobs, heavy: needs_health }.both(|| self.force_formulas(), examine);
        let mut helpful = forced?;
        let (baseline, instances) = examined?;
        self.trials.adopt(&instances, baseline);
        self.trials.pool.seal();

        self.trials.allowance = u64::MAX;
        self.find_stifling_lines(&helpful)?;
        // Where any fact could have the missing line, one candidate stands for all of them.
        if self.try_assertions_as_facts()? {
            helpful.retain(|probe| {
                probe.cause != Cause::MissingFact || is_empty_body(&results.suite.model, probe.place())
            });
        }
        for probe in helpful {
            self.add(probe);
        }
        Ok(())
    }

    /// Outermost first, so that nothing is forced inside a formula that is of no use. Returns those that help.
    fn force_formulas(&mut self) -> Result<Vec<Candidate>, Cancelled> {
        let results = self.results;
        let model = &*results.suite.model;
        self.trials.sample_failures(SAMPLES)?;
        self.trials.allowance = self.trials.spent() + PROBE_WORK;
        let plan = &mut self.known.plan;
        let nodes = plan.paragraphs.iter().flat_map(|&paragraph| model.ast.subtree(paragraph));
        let mut probes =
            Vec::from_iter(nodes.flat_map(|node| truths(model, node).iter().map(move |&truth| (node, truth))));
        probes.retain(|&(node, truth)| plan.could_help(node, truth));
        // In a large scope there is work for only a few, so those with a mistyped operator go before their neighbours.
        let fits_its_types = |node: NodeId| {
            let mut terms = Site::new(model, node).term.into_iter().flat_map(|term| model.subterms(term));
            !terms.any(|term| is_mistyped(model.view(), term))
        };
        probes.sort_by_cached_key(|&(node, _)| (fits_its_types(node), model.ast.ancestors(node).count()));
        probes.truncate(MOST_PROBES);
        let mut helpful = Vec::new();
        for (node, truth) in probes {
            if plan.is_futile(model, node) {
                continue;
            }
            let mut probe = stand_in(results, node, truth, plan.claims.contains(&model.paragraph_of(node)));
            let Some(effect) = self.trials.judge(&probe.rewrite, Depth::Instances)? else { continue };
            plan.learn(results, node, &effect);
            if effect.helps() {
                probe.effect = effect;
                helpful.push(probe);
            }
        }
        Ok(helpful)
    }

    /// Of the lines without which a test has an instance, those that by themselves leave a relation empty.
    fn find_stifling_lines(&mut self, probes: &[Candidate]) -> Result<(), Cancelled> {
        let results = self.results;
        let model = &*results.suite.model;
        let is_line_of_fact = |node: NodeId| {
            let mut above = model.ast.ancestors(node).skip(1).map(|above| &model.ast[above].kind);
            above.next() == Some(&Kind::Body) && matches!(above.next(), Some(Kind::Fact(_)))
        };
        let lines = probes.iter().filter(|probe| is_line_of_fact(probe.place())).filter_map(|probe| {
            let is_unpinned_run =
                |&test: &usize| results.instance(test).is_none() && results.suite.tests[test].pin.is_none();
            Some((probe.place(), probe.effect.mends.iter().copied().find(is_unpinned_run)?))
        });
        for (line, test) in lines.take(MOST_STIFLING) {
            let Some(term) = Site::new(model, line).term else { continue };
            if emptied_by(&mut self.trials.runner, term, test)?.is_some() {
                self.context.stifling.insert(line);
            }
        }
        Ok(())
    }
}

fn is_empty_body(model: &Model, node: NodeId) -> bool {
    model.ast[node].kind == Kind::Body && model.ast[node].children.is_empty()
}

/// What a node can be forced to be.
fn truths(model: &Model, node: NodeId) -> &'static [bool] {
    let site = Site::new(model, node);
    let is_formula = if *site.kind == Kind::Body { site.has_lines() } else { site.is_formula() };
    if !is_formula || matches!(site.kind, Kind::Decl(_)) {
        return &[];
    }
    // A body and its only line are one formula. The line is to blame for saying too much, the body for too little.
    let is_short_body = |node: NodeId| model.ast[node].kind == Kind::Body && model.ast[node].children.len() <= 1;
    match model.ast[node].parent {
        _ if is_short_body(node) => &[false],
        Some(parent) if is_short_body(parent) => &[true],
        _ => &[true, false],
    }
}

fn stand_in(results: &Results, node: NodeId, truth: bool, is_in_claim: bool) -> Candidate {
    let model = &*results.suite.model;
    let unlisted = match truth {
        true => Unlisted::Looser,
        false if model.ast[node].kind == Kind::Body => Unlisted::Line,
        false => Unlisted::Stricter,
    };
    let rewrite = Rewrite::of(node, in_place_of(&model.ast, node, constant(truth)));
    let mut probe = Candidate::new(rewrite, Origin::Unlisted(unlisted), node);
    if is_in_claim {
        probe.subject = Subject::Assertion;
        probe.cause = Cause::Assertion;
    } else if unlisted == Unlisted::Line {
        probe.cause = super::facts::cause_of_omission(model, node);
    }
    probe
}
