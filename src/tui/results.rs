//! What the session has reported, and what carries over when the model is read again.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::text;
use crate::generate::DEFAULT_COMMAND;
use crate::locate::{Evidence, Method};
use crate::model::Rejection;
use crate::syntax::NodeId;

/// A test or paragraph across edits: its name, and how many before it have that name.
type Identity = (String, usize);

fn identities(names: impl Iterator<Item = String>) -> impl Iterator<Item = Identity> {
    let mut seen: FxHashMap<String, usize> = FxHashMap::default();
    names.map(move |name| (name.clone(), *seen.entry(name).and_modify(|count| *count += 1).or_default()))
}

fn tests(evidence: &Evidence) -> impl Iterator<Item = Identity> {
    identities(evidence.suite.tests.iter().map(|test| test.name.to_string()))
}

/// A paragraph without a name goes by its text.
fn paragraphs(evidence: &Evidence) -> impl Iterator<Item = (Identity, NodeId)> {
    let model = &*evidence.suite.model;
    let name = |node: NodeId| match model.paragraph_name(node) {
        "" => model.sources.text(model.ast[node].span).to_owned(),
        _ => text::paragraph(model, node),
    };
    identities(model.paragraphs().map(name)).zip(model.paragraphs())
}

#[derive(Default)]
pub struct Results {
    /// Of the last text that compiled.
    pub evidence: Option<Arc<Evidence>>,
    /// Why the newest text does not.
    pub rejection: Option<Arc<Rejection>>,
    /// Counts the texts that have been read.
    pub edition: u64,
    pub working: bool,
    /// A text is being read, and the evidence is still that of the one before.
    pub reading: bool,
    pub paused: bool,
    /// To be told, in place of the news, once the next reading has its verdicts.
    pub remark: Option<String>,
    /// For each test, whether it passed before the last edit.
    before: Vec<Option<bool>>,
    /// The tests that it added.
    added: Vec<usize>,
}

impl Results {
    /// Takes up a newly compiled model, and renumbers what `method` leaves out and trusts.
    pub fn replace(&mut self, new: Evidence, method: &mut Method) {
        if let Some(old) = &self.evidence {
            let numbers: FxHashMap<Identity, usize> = tests(old).zip(0..).collect();
            let earlier: Vec<Option<usize>> = tests(&new).map(|test| numbers.get(&test).copied()).collect();
            let passed = |test: usize| old.passes(test).or(self.before.get(test).copied().flatten());
            self.before = earlier.iter().map(|test| test.and_then(passed)).collect();
            self.added = (0..earlier.len()).filter(|&test| earlier[test].is_none()).collect();
            let was_left_out = |test: &usize| earlier[*test].is_some_and(|old| method.left_out.contains(&old));
            method.left_out = (0..earlier.len()).filter(was_left_out).collect();
            if !method.trusted.is_empty() {
                let trusted: Vec<Identity> =
                    paragraphs(old).filter(|(_, node)| method.trusted.contains(node)).map(|(name, _)| name).collect();
                method.trusted =
                    paragraphs(&new).filter(|(name, _)| trusted.contains(name)).map(|(_, node)| node).collect();
            }
        }
        self.evidence = Some(Arc::new(new));
    }

    /// Whether a test passes now, if the last edit changed that.
    pub fn changed(&self, test: usize) -> Option<bool> {
        let (before, now) = ((*self.before.get(test)?)?, self.evidence.as_ref()?.passes(test)?);
        (before != now).then_some(now)
    }

    /// Whether the only test is the empty command that a model without commands gets.
    pub fn lacks_commands(&self) -> bool {
        let mut files = self.evidence.iter().flat_map(|evidence| evidence.suite.model.sources.iter());
        files.any(|(_, file)| file.name() == DEFAULT_COMMAND)
    }

    pub fn has_all_verdicts(&self) -> bool {
        self.evidence.as_ref().is_some_and(|evidence| evidence.outcomes.iter().all(Option::is_some))
    }

    /// What the last edit did to the tests; `None` on the first reading.
    pub fn news(&self) -> Option<String> {
        let evidence = self.evidence.as_ref().filter(|_| !self.before.is_empty())?;
        let part = |passes: bool, verb: &str| {
            let changed: Vec<usize> =
                (0..self.before.len()).filter(|&test| self.changed(test) == Some(passes)).collect();
            match changed[..] {
                [] => None,
                [test] => Some(format!("{verb} {}", evidence.suite.tests[test].name)),
                _ => Some(format!("{verb} {} tests", changed.len())),
            }
        };
        let parts: Vec<String> = part(true, "mended").into_iter().chain(part(false, "broke")).collect();
        Some(match (parts.is_empty(), &self.added[..]) {
            (true, &[test]) if !self.lacks_commands() => {
                let fate =
                    evidence.passes(test).map_or("has no verdict", |passes| if passes { "passes" } else { "fails" });
                format!("The new test {} {fate}.", evidence.suite.tests[test].name)
            }
            (true, [_, _, ..]) => {
                let failing = self.added.iter().filter(|&&test| evidence.passes(test) == Some(false)).count();
                format!("{} new tests, {failing} failing.", self.added.len())
            }
            (true, _) if self.lacks_commands() => return None,
            (true, _) => "Run again: no test changed.".to_owned(),
            (false, _) => format!("Run again: the edit {}.", parts.join(" and ")),
        })
    }

    /// The stage under way, with how much of it is done and its size.
    pub fn progress(&self) -> Option<(&'static str, usize, usize)> {
        let evidence = self.evidence.as_ref().filter(|_| !self.reading)?;
        let stages = [
            ("tests", evidence.outcomes.iter().flatten().count(), evidence.outcomes.len()),
            evidence.progress.map_or(("edits", 0, 0), |share| ("edits", (share * 100.0) as usize, 100)),
            ("mutants", evidence.runs.iter().flatten().count(), evidence.runs.len()),
            ("cores", evidence.cores.len(), evidence.failing_unsatisfiable().count()),
        ];
        stages.into_iter().find(|(_, done, all)| done < all)
    }
}
