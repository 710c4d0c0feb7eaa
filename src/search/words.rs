//! A candidate in plain words. They quote the model, so they are not yet printable.

use super::{Candidate, Feature, Origin, Sort, Unlisted};
use crate::model::{Model, shorten};
use crate::source::{instruction, plural};
use crate::suite::Results;
use crate::syntax::{Draft, Kind, List, NodeId, render};
use crate::trial::is_new_fact;

impl Candidate {
    /// "writing `m` here mends the failing test and breaks none; it reads like other lines".
    pub fn sentence(&self, results: &Results) -> String {
        let model = &*results.suite.model;
        let mut parts = vec![format!("{} {}", self.action(model), self.outcome(results))];
        parts.extend(self.reason(model));
        parts.extend(self.doubts(model).into_iter().take(1).map(|doubt| format!("but {doubt}")));
        parts.join("; ")
    }

    /// What is changed, to go before [`outcome`](Self::outcome).
    pub fn action(&self, model: &Model) -> String {
        match (&self.origin, self.rewrite.changes()) {
            (Origin::Unlisted(Unlisted::Looser), _) => "a formula that holds more often".to_owned(),
            (Origin::Unlisted(Unlisted::Stricter), _) => "a stricter formula".to_owned(),
            (Origin::Unlisted(Unlisted::Line), _) => "one more line here".to_owned(),
            (Origin::Unlisted(Unlisted::Fact), _) => "one more fact".to_owned(),
            (Origin::Unlisted(Unlisted::Declaration), _) => "another declaration".to_owned(),
            (Origin::Copy, _) => "making this a fact".to_owned(),
            _ if self.rewrite.is_empty() => "doing what the hint says".to_owned(),
            (_, [(node, draft)]) => self.change_in_words(model, *node, draft),
            (_, []) => as_gerund(&instruction(&model.sources, &self.rewrite.edits(model))),
            (_, changes) => {
                let each = changes.iter().map(|(node, draft)| {
                    let line = model.sources.position(model.ast[*node].span).line;
                    format!("{} (line {line})", self.change_in_words(model, *node, draft).trim_end_matches(" here"))
                });
                Vec::from_iter(each).join(" and ")
            }
        }
    }

    fn change_in_words(&self, model: &Model, node: NodeId, draft: &Draft) -> String {
        let old = &model.ast[node];
        if let Some(lines) = new_lines(model, node, draft) {
            let or = if matches!(draft, Draft::New(Kind::List(List::Or), _)) { "or " } else { "" };
            let lines = Vec::from_iter(lines.iter().map(|line| shorten(&render(&model.ast, &model.sources, line))));
            return format!("adding `{or}{}`", lines.join("` and `"));
        }
        if self.places.iter().any(|&place| model.ast[place].parent == Some(node)) {
            return "deleting this".to_owned();
        }
        if old.kind == Kind::Body && matches!(draft, Draft::New(_, lines) if lines.is_empty()) {
            return "deleting these lines".to_owned();
        }
        let edit = crate::syntax::edit(&model.ast, &model.sources, node, draft);
        let (before, after) = model.sources.before_and_after(old.span, &edit);
        if !shorten(&after).ends_with('…') {
            return format!("writing `{}` here", shorten(&after));
        }
        // A long node is quoted from the line on which it changes, so that the change is not cut off.
        let same = before.bytes().zip(after.bytes()).take_while(|(a, b)| a == b).count();
        let from = before.as_bytes()[..same].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        format!("writing `{}{}` here", if from > 0 { "… " } else { "" }, shorten(after[from..].trim_start()))
    }

    /// Such as "mends 3 of 4 failing tests and breaks none". `results` has only the tests that count.
    pub fn outcome(&self, results: &Results) -> String {
        let effect = &self.effect;
        let failing = results.failing().count();
        let is_stand_in = matches!(self.origin, Origin::Unlisted(_));
        let helped: Vec<usize> = results.failing().filter(|&test| self.worth_to(test) >= 1.0).collect();
        let verb = match helped.iter().any(|test| effect.mends.contains(test)) {
            _ if is_stand_in => "could mend",
            true => "mends",
            false => "seems to mend",
        };
        let helps = match helped.len() {
            0 if is_stand_in => return "could rule out some of the counterexamples, but not all".to_owned(),
            0 => "rules out some of the counterexamples, but not all".to_owned(),
            _ if failing == 1 => format!("{verb} the failing test"),
            count if count < failing && count <= 2 => {
                format!("{verb} {} ({count} of {failing} failing tests)", results.name(&helped))
            }
            count => format!("{verb} {count} of {failing} failing tests"),
        };
        let broken: Vec<usize> = results.passing().filter(|test| effect.breaks.contains(test)).collect();
        let is_proved = effect.undecided.iter().all(|&test| results.passes(test).is_none());
        match broken.len() {
            0 if helped.is_empty()
                || is_stand_in
                || results.passing().next().is_none()
                || effect.kills(&results.suite.model) =>
            {
                helps
            }
            0 if !effect.is_complete => format!("{helps}, though not every other test was run"),
            0 if !is_proved => format!("{helps} and breaks none, though that is not proved in every scope"),
            0 => format!("{helps} and breaks none"),
            1 => format!("{helps} but breaks {}", results.name(&broken)),
            count => format!("{helps} but breaks {}", plural(count, "test")),
        }
    }

    /// What speaks for it most, besides the tests.
    pub fn reason(&self, model: &Model) -> Option<String> {
        if let Origin::Shape(shape) = &self.origin {
            return Some(format!("as written, {}", shape.allowed()));
        }
        let forgotten =
            Vec::from_iter(model.forgotten_at(self.place()).iter().map(|it| format!("`{}`", it.name(model))));
        let features = &self.features;
        let reason = if features[Feature::Freedom] < 0.0 && !forgotten.is_empty() {
            return Some(format!("nothing here says what happens to {}", forgotten.join(" and ")));
        } else if matches!(self.origin, Origin::Retyping | Origin::Premise | Origin::Unlisted(Unlisted::Declaration)) {
            return self.lesson.clone();
        } else if features[Feature::Healing] > 0.0 {
            "as written, the types there do not fit"
        } else if features[Feature::Enabling] > 0.0 {
            "as written, a part of the state machine is never used"
        } else if features[Feature::Oddity] < 0.0 && self.is_edit() {
            "as written, something there has no effect"
        } else if features[Feature::Freedom] < 0.0 {
            "as written, a variable is left free there"
        } else if features[Feature::Stifling] > 0.0 {
            "by itself, that line leaves a signature or a field empty"
        } else if features[Feature::Unlikeness] < 0.0 {
            "it then reads like other lines"
        } else {
            return None;
        };
        Some(reason.to_owned())
    }

    /// What keeps it from being confident, however likely it is. The gravest comes first.
    pub fn doubts(&self, model: &Model) -> Vec<String> {
        let mut doubts = Vec::new();
        if !self.is_edit() {
            return doubts;
        }
        if let Some(health) = &self.effect.health {
            doubts.extend(health.losses(model).into_iter().take(2).map(|loss| format!("with it {loss}")));
        }
        doubts.extend(self.takes_away.as_ref().map(|scenario| format!("with it {scenario}")));
        if matches!(self.origin, Origin::Copy) {
            doubts.push("it is a mere copy of the assertion, which then checks nothing".to_owned());
        }
        if self.features[Feature::Begging] > 0.0 {
            doubts.push("it changes what is being checked, or starts the machine in its goal".to_owned());
        }
        if self.features.sort == Sort::Alternatives {
            doubts.push("it turns a list of constraints into alternatives".to_owned());
        }
        doubts
    }
}

/// "adding `x`" for "add `x`".
fn as_gerund(instruction: &str) -> String {
    let verbs = [("add `", "adding `"), ("remove `", "removing `"), ("write `", "writing `")];
    let step =
        |step: &str| verbs.iter().find_map(|(verb, gerund)| Some(format!("{gerund}{}", step.strip_prefix(verb)?)));
    let steps = instruction.split_inclusive("` and ").map(|own| step(own).unwrap_or_else(|| own.to_owned()));
    steps.collect()
}

/// The lines or the alternatives that a draft adds, if that is all that it does.
fn new_lines<'a>(model: &Model, node: NodeId, draft: &'a Draft) -> Option<&'a [Draft]> {
    let Draft::New(kind, parts) = draft else { return None };
    if let (true, [Draft::New(_, lines)]) = (is_new_fact(draft), &parts[..]) {
        return Some(lines);
    }
    let old = &model.ast[node];
    let kept = if *kind == old.kind { &old.children[..] } else { std::slice::from_ref(&node) };
    let is_list = matches!(kind, Kind::Body | Kind::List(_));
    let starts_with_old =
        parts.len() > kept.len() && kept.iter().zip(parts).all(|(&old, new)| *new == Draft::Keep(old));
    (is_list && starts_with_old).then(|| &parts[kept.len()..])
}
