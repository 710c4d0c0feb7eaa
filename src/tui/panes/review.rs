//! What the model allows that its author may not expect. Each surprise can be accepted, or forbidden.

use crate::health::CAVEAT;
use crate::review::{self, Findings, Prohibition, Review, Surprise, USUAL_COUNT};
use crate::session::Job;
use crate::source::Span;
use crate::tui::action::Effect;
use crate::tui::pane::{Binding, Keys, Mark, Pane, back, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::phrases::{land_on_remark, remark, remark_marks, toned};
use crate::tui::sheet::{Link, Sheet};
use crate::tui::state::State;
use crate::tui::text::{self, Text, ink, plain};

impl Keys for ReviewPane {
    const OWN: &[Binding<Self>] = &[
        bind("y", "y fine", "That is fine: keep it as a test, and do not ask again", |pane, state, _| {
            pane.keep_as_test(state, true)
        }),
        bind("n", "n forbid", "Forbid it: show the edit and what it takes away; again, write it", |pane, state, _| {
            pane.forbid(state)
        }),
        bind("T", "T test", "Keep it as a test that it must not happen, and write no edit", |pane, state, _| {
            pane.keep_as_test(state, false)
        }),
        back(),
    ];
    const ANYWHERE: &[Binding<Self>] =
        &[bind("V", "V review", "Review: what the model allows that may surprise you", |_, state, _| {
            state.open(PaneId::Review)
        })];
}

enum Progress {
    Examined(Findings),
    Reviewed(Review),
}

#[derive(Default)]
pub struct ReviewPane {
    findings: Findings,
    review: Option<Review>,
    job: Job<Progress>,
    /// The surprise whose instance is shown.
    open: usize,
    /// The surprise that is about to be forbidden, and the edit once it has been weighed.
    forbidding: Option<(usize, Option<Prohibition>)>,
    weighing: Job<Option<Prohibition>>,
}

impl ReviewPane {
    fn surprises(&self) -> &[Surprise] {
        self.review.as_ref().map_or(&[], |review| &review.surprises)
    }

    /// The one under the cursor. Its rows are numbered on from the findings.
    fn chosen(&self, state: &State) -> Option<(usize, &Surprise)> {
        let Some(Link::Item(row, _)) = state.cursor else { return None };
        let index = row.checked_sub(self.findings.defects.len())?;
        Some((index, self.surprises().get(index)?))
    }

    fn keep_as_test(&mut self, state: &mut State, is_allowed: bool) {
        let Some((_, surprise)) = self.chosen(state) else { return state.tell("Move to a surprise first.") };
        state.record(&surprise.script, is_allowed);
        let verdict = if is_allowed { "is allowed" } else { "must not happen" };
        state.results.remark = Some(format!("A test now says that it {verdict}. S saves it, and U takes it back."));
    }

    fn forbid(&mut self, state: &mut State) {
        let Some(((index, surprise), evidence)) = self.chosen(state).zip(state.evidence().cloned()) else {
            return state.tell("Move to a surprise first.");
        };
        match &self.forbidding {
            Some((shown, Some(prohibition))) if *shown == index => {
                match evidence.suite.model.sources.save(&prohibition.edits) {
                    Ok(()) => {
                        state.applied.push((evidence.suite.model.sources.clone(), prohibition.edits.clone()));
                        state.results.remark = Some("The edit is written. u undoes it.".to_owned());
                        state.effects.push(Effect::Saved);
                    }
                    Err(refusal) => state.tell(format!("Nothing written: {}.", refusal.message)),
                }
            }
            Some((shown, None)) if *shown == index => {}
            _ => {
                let surprise = surprise.clone();
                self.forbidding = Some((index, None));
                self.weighing = state.jobs.start(move |cancel| {
                    review::forbid(&evidence, &surprise, &evidence.suite.settings.budget(cancel)).ok().flatten()
                });
            }
        }
    }

    fn prohibition(&self, state: &State, prohibition: Option<&Prohibition>, sheet: &mut Sheet) {
        let theme = &state.theme;
        let Some((prohibition, model)) = prohibition.zip(state.model()) else {
            return sheet.say("  Finding out what forbidding it would take away…", theme.dim);
        };
        // The first two lines of a diff name the file.
        for line in model.sources.short_diff(&prohibition.edits).lines().skip(2) {
            let style = match line.chars().next() {
                Some('+') => theme.added,
                Some('-') => theme.removed,
                _ => continue,
            };
            sheet.paragraph(
                None,
                vec![ink(format!("  {} ", &line[..1]), theme.dim), ink(line[1..].trim().to_owned(), style)],
            );
        }
        let style = if prohibition.losses.is_empty() { theme.dim } else { theme.warning };
        for sentence in prohibition.consequences() {
            sheet.paragraph(None, vec![ink(format!("  {sentence}"), style)]);
        }
        sheet.prose(vec![plain("  "), ink("n", theme.key), plain(" again writes it.")]);
    }

    fn spans(&self) -> Vec<Span> {
        let defects = self.findings.defects.iter().map(|defect| defect.span);
        defects.chain(self.surprises().iter().map(|surprise| surprise.span)).collect()
    }
}

/// A sentence whose names stand out, in place of their backquotes.
fn with_names(state: &State, sentence: &str) -> Text {
    let piece = |(index, piece): (usize, &str)| match index % 2 {
        0 => plain(piece.to_owned()),
        _ => ink(piece.to_owned(), state.theme.strong),
    };
    sentence.split('`').enumerate().map(piece).collect()
}

impl Pane for ReviewPane {
    fn refresh(&mut self, state: &mut State) {
        while let Some(progress) = self.job.take() {
            match progress {
                Progress::Examined(findings) => self.findings = findings,
                Progress::Reviewed(review) => self.review = Some(review),
            }
        }
        match (self.weighing.take(), &mut self.forbidding) {
            (Some(None), _) => {
                self.forbidding = None;
                state.tell("The fact that would forbid it does not compile where it would stand.");
            }
            (Some(weighed), Some((_, prohibition))) => *prohibition = weighed,
            _ => {}
        }
        let is_due = self.review.is_none() && !self.job.is_busy() && state.results.has_all_verdicts();
        let Some(evidence) = state.evidence().filter(|_| is_due).cloned() else { return };
        self.job = state.jobs.stream(move |cancel, send| {
            let budget = evidence.suite.settings.budget(cancel);
            send(Progress::Examined(review::findings(&evidence, &budget).unwrap_or_default()));
            Progress::Reviewed(review::review(&evidence.suite, USUAL_COUNT, &budget).unwrap_or_default())
        });
    }

    fn forget(&mut self) {
        *self = ReviewPane::default();
    }

    fn caption(&self, state: &State) -> Text {
        let words = if self.review.is_none() { "searching…" } else { "the model allows this; did you mean it to?" };
        let is_empty = self.review.is_some() && self.surprises().is_empty();
        if is_empty { Text::new() } else { vec![ink(words, state.theme.dim)] }
    }

    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        let (Some(model), theme) = (state.model(), &state.theme) else { return };
        let defects = &self.findings.defects;
        for (index, defect) in defects.iter().enumerate() {
            remark(state, sheet, index, (defect.kind, defect.span, &defect.message), &defect.core);
        }
        if self.findings.gave_up {
            sheet.say(CAVEAT, theme.dim);
        }
        for (index, surprise) in self.surprises().iter().enumerate() {
            let mut heading = with_names(state, &format!("{}.", surprise.sentence));
            heading.push(ink(format!("  {}", text::place_of(model, surprise.span)), theme.dim));
            sheet.paragraph(Some(Link::Item(defects.len() + index, None)), heading);
            match &self.forbidding {
                Some((shown, prohibition)) if *shown == index => self.prohibition(state, prohibition.as_ref(), sheet),
                _ if index == self.open => {
                    for row in &surprise.rows {
                        sheet.paragraph(None, [vec![plain("  ")], toned(row.clone(), theme)].concat());
                    }
                }
                _ => {}
            }
        }
        match &self.review {
            None => sheet.say("Looking for what the model allows…", theme.dim),
            Some(review) => review.caveats().into_iter().for_each(|caveat| sheet.say(caveat, theme.dim)),
        }
    }

    fn marks(&self, state: &State) -> Option<Vec<Mark>> {
        let defects = self.findings.defects.iter().flat_map(|defect| remark_marks(state, defect.span, &defect.core));
        let open = self.surprises().get(self.open);
        let open = open.map(|surprise| Mark { span: surprise.span, style: state.theme.core, label: "?".into() });
        Some(defects.chain(open).collect())
    }

    fn land(&mut self, link: Link, state: &mut State) {
        if let Link::Item(row, _) = link {
            self.open = row.saturating_sub(self.findings.defects.len());
            self.forbidding.take_if(|(shown, _)| *shown != self.open);
        }
        land_on_remark(state, link, &self.spans());
    }
}
