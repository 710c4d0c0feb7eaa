//! A whole new body for a fact, or for a predicate without parameters, from what the tests demand of it.
//!
//! Running an instance with the body made true and made false tells which of the two the tests need there. Nothing
//! else is learnt of whatever they compare it with.

use std::sync::Arc;

use crate::conjecture::{Examples, Form, Ruling, Separator, Setting};
use crate::logic::{Bit, Budget, Instance, Lane};
use crate::model::Overlay;
use crate::search::{Candidate, Origin, Search};
use crate::suite::{Cancelled, Page, Suite, answered};
use crate::syntax::build::constant;
use crate::syntax::{Draft, Kind, NodeId};
use crate::trial::{Rewrite, Trials};

/// Instances drawn on which the body must hold, and as many on which it must fail.
const SAMPLES: usize = 60;

pub struct Body {
    node: NodeId,
    /// The model with the body false, and with it true.
    forced: [Overlay; 2],
    separator: Separator,
    /// The size of the last body that passed. Only smaller ones are offered after it.
    smallest: usize,
}

impl Body {
    /// `None` unless every failing test uses the paragraph, and the tests give examples of both sorts.
    pub fn of(trials: &mut Trials, paragraph: NodeId) -> Result<Option<Body>, Cancelled> {
        let results = trials.results;
        let suite = &*results.suite;
        let model = &*suite.model;
        let written = &model.ast[paragraph];
        let node = model.body_of(paragraph);
        let is_closed = match &written.kind {
            Kind::Func(decl) => decl.is_pred && decl.receiver.is_none() && written.children.len() == 1,
            kind => matches!(kind, Kind::Fact(_)),
        };
        if !is_closed || !results.failing().all(|test| results.covers(test, paragraph)) {
            return Ok(None);
        }
        let force = |truth| Rewrite::of(node, Draft::New(Kind::Body, vec![constant(truth)])).overlay(model);
        let (Some(never), Some(always)) = (force(false), force(true)) else { return Ok(None) };
        let forced = [never, always];

        let budget = trials.runner.budget.clone();
        let mut examples = Examples::default();
        for (test, _, outcome) in results.finished() {
            let own = suite.pinned_instance(test).or(outcome.instance.as_ref()).cloned();
            label(suite, &forced, test, own.as_slice(), &mut examples, &budget)?;
        }
        let has_counterexamples =
            |&test: &usize| suite.tests[test].pin.is_none() && !suite.tests[test].expects_instance;
        if let Some(test) = results.failing().find(has_counterexamples) {
            for overlay in &forced {
                let drawn = trials.sample(model.under(overlay), test, [SAMPLES, 0])?;
                label(suite, &forced, test, &drawn, &mut examples, &budget)?;
            }
        }
        if examples.must_fail.is_empty() || examples.must_hold.is_empty() {
            return Ok(None);
        }
        let kept = model.ast[node].children.iter().copied().map(Draft::Keep).collect();
        Ok(Some(Body { node, forced, separator: Separator::new(examples, kept), smallest: usize::MAX }))
    }

    /// Offers bodies to the search, and learns from each that is refuted. Returns whether one is a fix.
    pub fn write(&mut self, search: &mut Search, round: u32) -> Result<bool, Cancelled> {
        let suite = &*search.results.suite;
        let budget = search.trials.runner.budget.clone();
        let setting = Setting { model: &suite.model, semantics: suite.settings.semantics, budget: &budget };
        let Body { node, forced, separator, smallest } = self;
        let mut has_fix = false;
        separator.guess(setting, round, &mut |lines, examples| {
            let rewrite = Rewrite::of(*node, Draft::New(Kind::Body, lines));
            let size = rewrite.size(&suite.model);
            if size >= *smallest {
                return Ok(Ruling::Rejected);
            }
            let (ruling, refutation) =
                search.offer(Candidate::new(rewrite, Origin::Conjecture(Form::Enumerated), *node))?;
            if let Some((test, instance)) = refutation {
                label(suite, forced, test, &[instance], examples, &budget)?;
            }
            if ruling == Ruling::Accepted {
                *smallest = size;
                has_fix = true;
            }
            Ok(ruling)
        })?;
        Ok(has_fix)
    }
}

/// Makes examples of the instances on which a test depends on the body.
fn label(
    suite: &Suite,
    forced: &[Overlay; 2],
    test: usize,
    instances: &[Arc<Instance>],
    examples: &mut Examples,
    budget: &Budget,
) -> Result<(), Cancelled> {
    let (Ok(scopes), Some(first)) = (&suite.tests[test].scopes, examples.first().or(instances.first())) else {
        return Ok(());
    };
    if scopes.bitwidth != first.scopes.bitwidth || scopes.strings != first.scopes.strings {
        return Ok(());
    }
    let mut page = Page::new(scopes, instances.iter().cloned());
    let mut found = [Lane::FALSE; 2];
    for (found, overlay) in found.iter_mut().zip(forced) {
        let Some([_, lanes]) = answered(page.run(suite, suite.model.under(overlay), test, &budget.start()))?.flatten()
        else {
            return Ok(());
        };
        *found = lanes;
    }
    let [if_false, if_true] = found;
    for (lane, instance) in page.instances.iter().enumerate().filter(|&(lane, _)| (if_false ^ if_true).get(lane)) {
        examples.add(instance, if_true.get(lane) == suite.tests[test].expects_instance);
    }
    Ok(())
}
