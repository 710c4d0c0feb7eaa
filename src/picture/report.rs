//! What a page or a Markdown text tells of a model: the findings, and a chapter for each test.

use std::sync::Arc;

use super::{Emphasis, Options, Picture};
use crate::diagnose::diagnose;
use crate::inspect::{Explanation, NamedInstance, Passage, Tone, explain};
use crate::locate::{Evidence, Method, fx, rank};
use crate::logic::{Budget, Stop};
use crate::model::{Model, SigId};
use crate::source::{Span, plural};
use crate::step::cause;

const SUSPECTS: usize = 3;

/// Its code is in backticks.
pub struct Remark {
    pub span: Option<Span>,
    pub text: String,
}

pub struct Report {
    pub model: Arc<Model>,
    /// `1 of 3 tests failing`.
    pub summary: String,
    /// What is wrong, as far as that is known.
    pub causes: Vec<Remark>,
    /// The likeliest first.
    pub suspects: Vec<Remark>,
    pub chapters: Vec<Chapter>,
}

pub struct Chapter {
    pub title: String,
    /// Why a check of liveness, refinement or induction fails.
    pub cause: Option<Remark>,
    /// The formulas that are false, or that cannot all hold.
    pub culprits: Vec<Passage>,
    pub story: Vec<Passage>,
    pub picture: Option<Picture>,
}

impl Report {
    pub fn new(evidence: &Evidence, chapters: Vec<Chapter>) -> Report {
        let model = evidence.suite.model.clone();
        let all = evidence.outcomes.len();
        let failing = evidence.failing().count();
        let open = (0..all).filter(|&test| evidence.passes(test).is_none()).count();
        let mut summary = format!("{failing} of {} failing", plural(all, "test"));
        if open > 0 {
            summary += &format!(", and {open} without a verdict");
        }
        Report { model, summary, causes: Vec::new(), suspects: Vec::new(), chapters }
    }

    /// With the diagnosis, the hints and the suspects that the evidence has so far.
    pub fn with_findings(mut self, evidence: &Evidence, method: &Method) -> Report {
        let model = &evidence.suite.model;
        let diagnosis = diagnose(evidence, method);
        let mut causes = Vec::from_iter(
            diagnosis
                .iter()
                .map(|own| Remark { span: own.span, text: format!("Diagnosis ({}): {}", own.heading(), own.message) }),
        );
        let hints = evidence.hints.iter().filter(|hint| diagnosis.as_ref().is_none_or(|own| !own.tells(hint)));
        causes.extend(hints.map(|hint| Remark { span: Some(hint.span), text: format!("Hint: {}.", hint.message) }));
        for chapter in &mut self.chapters {
            chapter.cause.take_if(|cause| causes.iter().any(|known| known.text.contains(&cause.text)));
        }
        let ranking = if evidence.failing().next().is_some() { rank(evidence, method) } else { Vec::new() };
        let reasons = fx::Reasons::new(evidence, method);
        let suspects = ranking.into_iter().take(SUSPECTS).map(|suspect| {
            let span = model.ast[suspect.node].span;
            let reason = reasons.sentence(suspect.node).map(|reason| format!(": {reason}")).unwrap_or_default();
            Remark { span: Some(span), text: format!("`{}`{reason}.", model.excerpt(span)) }
        });
        Report { causes, suspects: suspects.collect(), ..self }
    }

    pub(super) fn name(&self) -> String {
        file_name(&self.model, Span::new(self.model.files[0].id, 0..0))
    }

    /// `line 12`, with the file's name unless it is the model's own.
    pub(super) fn place(&self, span: Span) -> String {
        let line = self.model.sources.position(span).line;
        if span.file == self.model.files[0].id {
            format!("line {line}")
        } else {
            format!("{}:{line}", file_name(&self.model, span))
        }
    }
}

/// Without its folder, which is nobody else's business when a report is passed on.
pub(super) fn file_name(model: &Model, span: Span) -> String {
    let file = &model.sources[span.file];
    file.path().file_name().map_or_else(|| file.name().to_owned(), |name| name.to_string_lossy().into_owned())
}

impl Chapter {
    /// Why a test fails. `over` is the signature to take for time, if not the theme's or the usual one.
    pub fn of_test(
        evidence: &Evidence,
        test: usize,
        over: Option<SigId>,
        options: &Options,
        budget: &Budget,
    ) -> Result<Chapter, Stop> {
        let model = &evidence.suite.model;
        let own = &evidence.suite.tests[test];
        let outcome = evidence.outcomes[test].as_ref().map(|outcome| own.explain(outcome)).unwrap_or_default();
        let title = format!("{} {}: {outcome}", own.kind(), own.name);
        let (culprits, story, named) = match explain(evidence, test, over.or(options.projection(model)), budget) {
            Ok(Explanation::Story(story)) => {
                let nodes: Vec<_> = story.reason.culprits().iter().map(|culprit| Some(culprit.node)).collect();
                let mut passages = story.passages();
                let count = passages.iter().take_while(|passage| nodes.contains(&passage.node)).count();
                let rest = passages.split_off(count);
                (passages, rest, Some(story.named.clone()))
            }
            // The instance that the test spells out, if it does.
            Ok(Explanation::Obstacle(obstacle)) => {
                (obstacle.passages(model), Vec::new(), NamedInstance::of(evidence, test).map(Arc::new))
            }
            Err(Stop::Cancelled) => return Err(Stop::Cancelled),
            Err(stop) => {
                let row = vec![(format!("It cannot be explained: {stop}."), Tone::Plain)];
                (vec![Passage { row, node: None, moment: None }], Vec::new(), None)
            }
        };
        let draw = |named: Arc<NamedInstance>| {
            let mut emphasis = Emphasis::of_culprit(&named, &budget.start())?;
            emphasis.moment = culprits.iter().filter_map(|passage| passage.moment).max().or(emphasis.moment);
            Picture::of(named, options, &emphasis, &budget.start())
        };
        let picture = named.map(draw).transpose()?;
        let cause = cause(evidence, test, budget).ok().flatten();
        let cause = cause.map(|cause| Remark { span: Some(model.ast[cause.node].span), text: cause.message });
        Ok(Chapter { title, cause, culprits, story, picture })
    }

    pub fn of_picture(picture: Picture) -> Chapter {
        let title = format!("Instance {}", picture.named.title());
        Chapter { title, cause: None, culprits: Vec::new(), story: Vec::new(), picture: Some(picture) }
    }
}
