//! What a failing test claims can be the fault too: its assertion, or the body of its command.

use super::is_narrowed;
use crate::conjecture::guards;
use crate::logic::{Bit, Env, Lane};
use crate::model::{Model, Op, Role, SigId};
use crate::mutate::Site;
use crate::search::plan::Promise;
use crate::search::{Candidate, Cause, Origin, Search, Subject};
use crate::suite::{Cancelled, Results, answered};
use crate::syntax::build::{binary, list, name, unary};
use crate::syntax::{Binary, Draft, Kind, List, Mult, NodeId, Quantifier, Unary};
use crate::trial::{Rewrite, Trials};

/// The paragraph that says what a test asks, unless that is a predicate of the model.
fn claim_of(results: &Results, test: usize) -> Option<NodeId> {
    let model = &*results.suite.model;
    let command = results.suite.command(test);
    let paragraph = command.target.unwrap_or(command.node);
    let has_body = model.ast[model.body_of(paragraph)].kind == Kind::Body;
    let is_claim = has_body && matches!(model.ast[paragraph].kind, Kind::Assert(_) | Kind::Command(_));
    (is_claim && results.suite.tests[test].pin.is_none()).then_some(paragraph)
}

/// The claims of the failing tests that may be doubted. A file of tests, and a test that spells out an instance, may not.
pub fn claims(results: &Results) -> Vec<NodeId> {
    let model = &*results.suite.model;
    let is_trusted = |paragraph: NodeId| {
        let trust = results.suite.settings.trust.as_ref();
        trust.is_some_and(|trust| model.paragraph_names(paragraph).iter().any(|name| trust.is_match(name)))
    };
    let mut claims: Vec<NodeId> = results.failing().filter_map(|test| claim_of(results, test)).collect();
    claims.sort_unstable();
    claims.dedup();
    claims.retain(|&claim| model.role(model.ast[claim].span.file) == Role::Model && !is_trusted(claim));
    if is_narrowed(results) { Vec::new() } else { claims }
}

/// The lines of the failing assertions that some known counterexample refutes.
pub fn refuted_lines(trials: &mut Trials) -> Result<Vec<NodeId>, Cancelled> {
    let results = trials.results;
    let suite = &*results.suite;
    let model = &*suite.model;
    let clock = &trials.runner.budget.start();
    let mut refuted = Vec::new();
    for test in results.failing().filter(|&test| suite.tests[test].is_check && results.instance(test).is_some()) {
        let (Some(claim), Ok(scopes)) = (claim_of(results, test), &suite.tests[test].scopes) else { continue };
        for &line in &model.ast[model.body_of(claim)].children {
            let Some(term) = Site::new(model, line).term.filter(|_| !refuted.contains(&line)) else { continue };
            for page in trials.pool.pages(scopes) {
                let fails = page.evaluate(suite, (model.view(), test), clock, |eval, allowed| {
                    Ok(allowed & eval.fails(term, &mut Env::default())?)
                });
                // A line that quantifies over relations cannot be evaluated, and may be the one.
                if answered(fails)?.flatten() != Some(Lane::FALSE) {
                    refuted.push(line);
                    break;
                }
            }
        }
    }
    Ok(refuted)
}

impl Search<'_> {
    /// Conditions that an assertion may take for granted: that some atom exists, or something about its variables.
    pub(in crate::search) fn premises(&self) -> Vec<Candidate> {
        let model = &*self.results.suite.model;
        let plan = &self.known.plan;
        let is_checked =
            |&&claim: &&NodeId| !matches!(&model.ast[claim].kind, Kind::Command(command) if !command.is_check);
        let lines =
            plan.claims.iter().filter(is_checked).flat_map(|&claim| model.ast[model.body_of(claim)].children.clone());
        let mut candidates = Vec::new();
        for line in lines.filter(|&line| plan.promise_at(model, line) == Promise::MayMend) {
            for sig in sigs_that_may_be_empty(model, line) {
                let sig = &model[sig].name;
                let lesson =
                    format!("the assertion fails only where there is no `{sig}`, and nothing says that there is one");
                let candidate = with_premise(model, line, unary(Unary::Some, name(sig.clone())));
                candidates.push(Candidate { lesson: Some(lesson), ..candidate });
            }
            let inner = under_universals(model, line);
            let guards = guards(&Site::new(model, inner));
            let rivals = guards.len();
            candidates
                .extend(guards.into_iter().map(|guard| Candidate { rivals, ..with_premise(model, inner, guard) }));
        }
        candidates
    }
}

/// The formula under the `all`s and the `always` that a line starts with.
fn under_universals(model: &Model, mut node: NodeId) -> NodeId {
    while let (Kind::Quantified(Quantifier::All) | Kind::Unary(Unary::Always), Some(&body)) =
        (&model.ast[node].kind, model.ast[node].children.last())
    {
        node = body;
    }
    node
}

fn sigs_that_may_be_empty(model: &Model, line: NodeId) -> Vec<SigId> {
    let terms = Site::new(model, line).term.into_iter().flat_map(|term| model.subterms(term));
    let mut sigs = Vec::from_iter(terms.filter_map(|term| if let Op::Sig(sig) = term.op { Some(sig) } else { None }));
    sigs.retain(|&sig| {
        !sig.is_builtin() && !model[sig].var && !matches!(model[sig].mult, Some(Mult::One | Mult::Some))
    });
    sigs.sort_unstable();
    sigs.dedup();
    sigs
}

/// An implication gets one more premise, and any other formula becomes one.
fn with_premise(model: &Model, node: NodeId, premise: Draft) -> Candidate {
    let draft = match (&model.ast[node].kind, &model.ast[node].children[..]) {
        (Kind::Binary(Binary::Implies), &[old, conclusion]) => {
            binary(Binary::Implies, list(List::And, vec![premise, Draft::Keep(old)]), Draft::Keep(conclusion))
        }
        _ => binary(Binary::Implies, premise, Draft::Keep(node)),
    };
    let candidate = Candidate::new(Rewrite::of(node, draft), Origin::Premise, node);
    Candidate { subject: Subject::Assertion, cause: Cause::Assertion, ..candidate }
}
