//! The features that the text shows of a candidate.

use std::collections::BTreeSet;
use std::f64::consts::LN_2;

use rustc_hash::{FxHashMap, FxHashSet};

use super::likeness::Patterns;
use super::oddities::{mistypings, oddities};
use super::steps::Steps;
use super::subjects::{Subjects, line_of};
use super::{Feature, Features, Sort, prior};
use crate::conjecture::Form;
use crate::model::machine::Freedom;
use crate::model::{Flags, Model, Op, View};
use crate::mutate::Family;
use crate::search::{Candidate, Origin, Subject, Unlisted};
use crate::source::Edit;
use crate::suite::{Results, disputed};
use crate::syntax::build::added_and_kept;
use crate::syntax::{Draft, Kind, List, NodeId, Unary};
use crate::trial::{Change, Rewrite, is_new_fact};

/// The surprise of each node of a formula that is made up from nothing.
const SURPRISE_OF_A_NODE: f64 = 1.5;

/// What the features of all candidates for one model have in common.
pub struct Context<'a> {
    results: &'a Results,
    model: &'a Model,
    patterns: Patterns,
    subjects: Subjects,
    /// The predicates that a failing check uses and that are no part of the system: they say what is being checked.
    properties: FxHashSet<NodeId>,
    steps: Steps<'a>,
    /// What the first state machine leaves free as it is.
    freedom: Option<Freedom<'a>>,
    /// For each paragraph, as it is.
    flaws: FxHashMap<NodeId, Flaws>,
    /// Lines of facts that by themselves leave a signature or a field empty.
    pub stifling: BTreeSet<NodeId>,
}

/// What a paragraph has that no author writes on purpose.
#[derive(Clone, Copy, Default)]
struct Flaws {
    mistypings: f64,
    oddities: f64,
}

impl Flaws {
    fn of(view: View, paragraph: NodeId) -> Flaws {
        Flaws { mistypings: mistypings(view, paragraph) as f64, oddities: oddities(view, paragraph) as f64 }
    }
}

/// How far to look into an edit of the tree.
#[derive(Clone, Copy, PartialEq)]
enum Look {
    /// It is not type-checked, and gets the best value of each feature that would need that.
    AtBest,
    Exactly,
}

impl<'a> Context<'a> {
    pub fn new(results: &'a Results, stifling: BTreeSet<NodeId>) -> Context<'a> {
        let suite = &*results.suite;
        let model = &*suite.model;
        let mut roots: Vec<_> = model.facts.iter().map(|fact| fact.formula).collect();
        for machine in model.state_machines() {
            roots.extend(machine.actions.iter().map(|action| action.formula));
            roots.extend(machine.initial.iter().map(|line| line.formula));
            roots.extend(machine.transitions.iter().map(|transition| transition.formula));
        }
        let callees = model.called_by(roots.iter().copied()).into_iter().map(|func| model[func].node);
        let system: FxHashSet<NodeId> =
            callees.chain(roots.iter().map(|&root| model.paragraph_of(model[root].node))).collect();
        // Where a check compares two formulas, one of them is meant to change.
        let checks = results.failing().filter(|&test| suite.tests[test].is_check && disputed(results).is_none());
        let checked =
            model.called_by(checks.map(|test| suite.command(test).goal)).into_iter().map(|func| model[func].node);
        Context {
            results,
            model,
            patterns: Patterns::new(results),
            subjects: Subjects::new(results),
            properties: checked.filter(|paragraph| !system.contains(paragraph)).collect(),
            steps: Steps::new(model),
            freedom: model.state_machines().first().map(|machine| Freedom::new(machine, model.view())),
            flaws: model.paragraphs().map(|paragraph| (paragraph, Flaws::of(model.view(), paragraph))).collect(),
            stifling,
        }
    }

    /// Whether a paragraph says what a failing check is about, and is no part of the system.
    pub fn is_property(&self, paragraph: NodeId) -> bool {
        self.properties.contains(&paragraph)
    }

    pub fn describe(&self, candidate: &mut Candidate) {
        self.look_at(candidate, Look::Exactly);
    }

    /// Gives an edit the best features that it could have. That is far quicker.
    pub fn describe_at_best(&self, candidate: &mut Candidate) {
        self.look_at(candidate, Look::AtBest);
    }

    fn look_at(&self, candidate: &mut Candidate, look: Look) {
        let Some(mut features) = self.sort_and_surprise(candidate) else { return };
        features[Feature::OfClaim] = f64::from(candidate.subject == Subject::Assertion);
        match features.sort {
            Sort::Copy | Sort::MissingFact | Sort::NewFact => self.subjects.note_fact(candidate, &mut features),
            Sort::Scope => {}
            _ => {
                if let Some(line) = line_of(self.model, candidate.place()) {
                    features[Feature::Stifling] = f64::from(self.stifling.contains(&line));
                    self.subjects.note_line(line, &mut features);
                }
                if let (Origin::Conjecture(_), [(_, draft)]) = (&candidate.origin, candidate.rewrite.changes()) {
                    self.subjects.note_new_lines(draft, &mut features);
                }
                features[Feature::BetweenActions] = f64::from(self.steps.is_between_actions(candidate.place()));
                self.note_change(candidate, look, &mut features);
            }
        }
        candidate.features = features;
    }

    /// `None` for several edits, which have their features from their parts.
    fn sort_and_surprise(&self, candidate: &Candidate) -> Option<Features> {
        let model = self.model;
        let among_rivals = (candidate.rivals as f64).ln();
        let (sort, surprise) = match (&candidate.origin, candidate.rewrite.changes()) {
            (Origin::Operator(operator), [change]) => match self.sort_of_change(change) {
                Sort::NewLine => (Sort::NewLine, among_rivals),
                Sort::Deletion => (Sort::Deletion, 0.0),
                sort if self.patterns.repeats_a_line(model, operator, change) => {
                    (sort, prior::surprise(model, operator, change) - among_rivals)
                }
                sort => (sort, prior::surprise(model, operator, change)),
            },
            (Origin::Conjecture(Form::Enumerated), _) => {
                (Sort::NewLine, SURPRISE_OF_A_NODE * candidate.rewrite.size(model) as f64)
            }
            // A line that the author has written elsewhere counts twice among its rivals.
            (Origin::Conjecture(_), [change]) if self.patterns.is_written_elsewhere(model, change) => {
                (Sort::NewLine, among_rivals - LN_2)
            }
            (Origin::Conjecture(_), _) => (Sort::NewLine, among_rivals),
            (Origin::Shape(_), _) => (Sort::NewFact, 0.0),
            (Origin::Copy, _) => (Sort::Copy, 0.0),
            (Origin::Premise, _) => (Sort::Premise, among_rivals),
            (Origin::Retyping, _) => (Sort::Retyping, 0.0),
            (Origin::Hint { is_common: true, .. }, _) if candidate.subject == Subject::Command => (Sort::Scope, 0.0),
            (Origin::Hint { is_common: true, .. }, _) => (Sort::CommonHint, 0.0),
            (Origin::Hint { is_common: false, .. }, _) => (Sort::Hint, 0.0),
            (Origin::Unlisted(Unlisted::Looser), _) => (Sort::Looser, 0.0),
            (Origin::Unlisted(Unlisted::Stricter), _) => (Sort::Stricter, 0.0),
            (Origin::Unlisted(Unlisted::Line), _) => (Sort::MissingLine, 0.0),
            (Origin::Unlisted(Unlisted::Fact), _) => (Sort::MissingFact, 0.0),
            (Origin::Unlisted(Unlisted::Declaration), _) => (Sort::OtherDeclaration, 0.0),
            (Origin::Operator(_) | Origin::Several, _) => return None,
        };
        let has_source = matches!(candidate.origin, Origin::Operator(_) | Origin::Conjecture(_));
        let mut features = Features::new(sort, if has_source { candidate.origin.code() } else { "" });
        features[Feature::Surprise] = surprise;
        Some(features)
    }

    fn sort_of_change(&self, (node, draft): &Change) -> Sort {
        let model = self.model;
        let old = &model.ast[*node];
        let has_lines = matches!(old.kind, Kind::Body | Kind::List(List::Block));
        let keeps_all = |parts: &[Draft]| old.children.iter().all(|&child| parts.contains(&Draft::Keep(child)));
        match draft {
            _ if matches!(model.ast[model.paragraph_of(*node)].kind, Kind::Sig(_)) => Sort::Declaration,
            Draft::New(kind, parts) if *kind == old.kind && parts.len() > old.children.len() && keeps_all(parts) => {
                Sort::NewLine
            }
            Draft::New(Kind::List(List::Or), _) if has_lines => Sort::Alternatives,
            Draft::New(Kind::Body, parts) if matches!(parts[..], [Draft::New(Kind::List(List::Or), _)]) => {
                Sort::Alternatives
            }
            Draft::New(_, parts) if has_lines && parts.len() < old.children.len() => Sort::Deletion,
            Draft::Keep(_) if has_lines => Sort::Deletion,
            _ => Sort::Token,
        }
    }

    /// What it does to the text.
    fn note_change(&self, candidate: &Candidate, look: Look, features: &mut Features) {
        let model = self.model;
        let place = candidate.place();
        match (&candidate.rewrite, features.sort) {
            (Rewrite::Text(edits), _) => features[Feature::Healing] = self.healed_by(edits),
            (_, Sort::MissingLine) => {
                let is_forgetful = !model.forgotten_at(place).is_empty() && !self.steps.is_composite(place);
                let is_appended = model.ast[model.paragraph_of(place)].kind == Kind::SigFact;
                features[Feature::Freedom] = -f64::from(is_forgetful);
                features[Feature::Oddity] = -f64::from(model.ast[place].children.is_empty() && !is_appended);
            }
            (_, Sort::Looser | Sort::Stricter) => {}
            (Rewrite::Tree(changes), _) => {
                if let Some(change) = changes.first().filter(|(_, draft)| !is_new_fact(draft)) {
                    self.note_edit(candidate, change, look, features);
                }
            }
        }
    }

    fn healed_by(&self, edits: &[Edit]) -> f64 {
        let count =
            |model: &Model| model.paragraphs().map(|paragraph| mistypings(model.view(), paragraph)).sum::<usize>();
        let after = self.model.edited(edits).map_or(usize::MAX, |edited| count(&edited));
        (count(self.model).saturating_sub(after) as f64).ln_1p()
    }

    fn note_edit(&self, candidate: &Candidate, change @ (node, draft): &Change, look: Look, features: &mut Features) {
        let model = self.model;
        let paragraph = model.paragraph_of(*node);
        let before = self.flaws.get(&paragraph).copied().unwrap_or_default();
        let freedom = self.freedom.as_ref();
        let (after, freed) = match look {
            Look::AtBest => {
                let is_longer = matches!(candidate.origin, Origin::Operator(it) if it.family() == Family::Longer);
                let may_bind = !is_longer && freedom.is_some_and(|freedom| freedom.is_loose(paragraph));
                (Flaws::default(), -f64::from(may_bind))
            }
            Look::Exactly => {
                let Some(overlay) = candidate.rewrite.overlay(model) else { return };
                let view = model.under(&overlay);
                let counted = freedom.filter(|_| !self.steps.is_composite(*node));
                (Flaws::of(view, paragraph), counted.map_or(0.0, |freedom| freedom.added(view)))
            }
        };
        let is_new_line = features.sort == Sort::NewLine;
        if features.sort != Sort::Deletion {
            let healed = before.mistypings - after.mistypings;
            let (new, kept) = added_and_kept(&model.ast, draft);
            features[Feature::Healing] = healed.max(0.0).ln_1p();
            // A new line that reads an unread variable leaves the line that should have read it as odd as it was.
            let least = if is_new_line && !model.ast[*node].children.is_empty() { 0.0 } else { -1.0 };
            features[Feature::Oddity] = (after.oddities - before.oddities - healed.min(0.0)).clamp(least, 1.0);
            features[Feature::Discard] = f64::from(new + kept < model.ast.subtree(*node).count());
        }
        let ends_an_invariant = candidate.subject == Subject::Assertion && is_end_of_always(model, change);
        if ends_an_invariant || self.steps.speaks_of_other_times(change) {
            features[Feature::Oddity] = 1.0;
        }
        // A hint has a reason for what it writes, such as checking what a type only seems to promise.
        if features.sort == Sort::Hint {
            features[Feature::Oddity] = features[Feature::Oddity].min(0.0);
        }
        features[Feature::Enabling] = f64::from(self.steps.puts_to_use(candidate));
        if features[Feature::Enabling] > 0.0 {
            features[Feature::BetweenActions] = 0.0;
        }
        features[Feature::Freedom] = freed.clamp(-1.0, 1.0);
        features[Feature::Unlikeness] = self.patterns.unlikeness(model, change, is_new_line);
        features[Feature::Begging] = f64::from(self.begs_the_question(change, features));
    }

    /// Whether it makes a check pass by changing what is checked, or by starting the machine in its goal.
    fn begs_the_question(&self, (node, draft): &Change, features: &Features) -> bool {
        let results = self.results;
        let model = self.model;
        let is_of_property = self.is_property(model.paragraph_of(*node)) || features[Feature::OfClaim] > 0.0;
        let spans_time = match draft {
            Draft::New(Kind::Unary(Unary::Always | Unary::Eventually), parts) => parts[..] == [Draft::Keep(*node)],
            _ => false,
        };
        let says_less =
            matches!(features.sort, Sort::Deletion | Sort::Alternatives) && features[Feature::OfClaim] == 0.0;
        let awaits = |test: usize| {
            let mut terms = model.view().reach([results.suite.command(test).goal], Flags::TEMPORAL_OPERATOR);
            results.suite.tests[test].is_check && terms.any(|term| term.op == Op::Unary(Unary::Eventually))
        };
        let starts_otherwise = self.steps.is_in_initial_condition(*node) && features[Feature::Freedom] >= 0.0;
        is_of_property && (spans_time || says_less) || starts_otherwise && results.failing().all(awaits)
    }
}

/// Whether `always p` becomes `p` at some moment, or `always once p`. An invariant that is cut down so holds in the first state already.
fn is_end_of_always(model: &Model, (node, draft): &Change) -> bool {
    let old = &model.ast[*node];
    let is_operand = |part: &Draft| matches!(part, Draft::Keep(kept) if old.children[..] == [*kept]);
    let keeps_only_the_operand = match draft {
        Draft::New(Kind::Unary(_), parts) => parts.iter().all(is_operand),
        other => is_operand(other),
    };
    let is_under_always = old.parent.is_some_and(|parent| model.ast[parent].kind == Kind::Unary(Unary::Always));
    old.kind == Kind::Unary(Unary::Always) && keeps_only_the_operand
        || is_under_always && *draft == Draft::around(Kind::Unary(Unary::Once), *node)
}
