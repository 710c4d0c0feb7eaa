//! Edits that make every test pass, as they are found: preview, apply and undo.

use std::sync::Arc;

use similar::ChangeTag;

use crate::locate::{Evidence, Method};
use crate::model::Model;
use crate::repair::{CAVEAT, Ending, Fix, Limits, Outcome, find_fixes};
use crate::session::Job;
use crate::source::{Span, differences};
use crate::tui::action::Effect;
use crate::tui::key::Key;
use crate::tui::pane::{Binding, Keys, Mark, Pane, back, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::sheet::{Link, Sheet};
use crate::tui::state::State;
use crate::tui::text::{self, Text, ink, plain};

impl Keys for FixesPane {
    const OWN: &[Binding<Self>] = &[
        back(),
        bind("y", "y apply", "Write the fix to the model's files", |pane, state, _| pane.apply(state)),
        bind("u", "u undo", "Undo the last fix", |pane, state, _| pane.undo(state)),
    ];
    const ANYWHERE: &[Binding<Self>] = &[
        bind("x", "x fixes", "Search for edits that make every test pass", |_, state, _| state.open(PaneId::Fixes)),
        bind("u", "", "Undo the last fix", |pane, state, _| pane.undo(state)),
    ];
}

struct Proposal {
    fix: Fix,
    /// The lines that go and come, each with whether it comes.
    lines: Vec<(bool, String)>,
}

enum Progress {
    Found(Proposal),
    Ended(Option<Box<Outcome>>),
}

#[derive(Default)]
pub struct FixesPane {
    /// In the order found, and once the search has ended the likeliest first.
    found: Vec<Proposal>,
    previewed: Option<usize>,
    ending: Option<Ending>,
    job: Job<Progress>,
    /// What counted when the search began.
    searched: Option<Method>,
}

impl Proposal {
    fn new(model: &Model, fix: Fix) -> Proposal {
        let mut lines = Vec::new();
        for (id, file) in model.sources.iter() {
            let Some(new) = model.sources.edited_text(id, &fix.edits) else { continue };
            let [old, new] = [file.text(), &new].map(|text| text.replace("\r\n", "\n"));
            let [old, new] = [&old, &new].map(|text| Vec::from_iter(text.split(['\n', '\r'])));
            let steps = differences(&old, &new);
            let changes = steps
                .iter()
                .flat_map(|step| step.iter_changes(&old, &new))
                .filter(|line| line.tag() != ChangeTag::Equal);
            lines.extend(changes.map(|line| (line.tag() == ChangeTag::Insert, line.value().trim().to_owned())));
        }
        Proposal { fix, lines }
    }
}

impl FixesPane {
    fn apply(&mut self, state: &mut State) {
        let Some(Link::Item(index, _)) = state.cursor else { return state.tell("There is no fix to apply yet.") };
        let Some((model, proposal)) = state.model().cloned().zip(self.found.get(index)) else { return };
        match model.sources.save(&proposal.fix.edits) {
            Ok(()) => {
                state.applied.push((model.sources.clone(), proposal.fix.edits.clone()));
                state.effects.push(Effect::Saved);
            }
            Err(refusal) => state.tell(format!("Nothing written: {}.", refusal.message)),
        }
    }

    fn undo(&mut self, state: &mut State) {
        let Some((sources, edits)) = state.applied.last() else { return state.tell("No fix has been applied.") };
        match sources.restore(edits) {
            Ok(()) => {
                state.applied.pop();
                state.effects.push(Effect::Saved);
            }
            Err(refusal) => state.tell(format!("Nothing undone: {}.", refusal.message)),
        }
    }
}

impl Pane for FixesPane {
    fn refresh(&mut self, state: &mut State) {
        while let Some(progress) = self.job.take() {
            match progress {
                Progress::Found(proposal) => self.found.push(proposal),
                Progress::Ended(outcome) => {
                    let Some((outcome, model)) = outcome.zip(state.model().cloned()) else { continue };
                    self.found = outcome.fixes.into_iter().map(|fix| Proposal::new(&model, fix)).collect();
                    self.ending = Some(outcome.ending);
                    state.dividing_question = outcome.question;
                }
            }
        }
        let method = Method {
            left_out: state.method.left_out.clone(),
            trusted: state.method.trusted.clone(),
            ..Method::default()
        };
        // The search goes on from where the ranking leaves it.
        let is_ready =
            |evidence: &&Arc<Evidence>| evidence.checkpoint.is_some() && self.searched.as_ref() != Some(&method);
        let Some(evidence) = state.evidence().filter(is_ready).cloned() else { return };
        let limits = Limits { time: state.budget, jobs: state.threads };
        self.forget();
        self.searched = Some(method.clone());
        self.job = state.jobs.stream(move |cancel, send| {
            let found = |fix| send(Progress::Found(Proposal::new(&evidence.suite.model, fix)));
            Progress::Ended(find_fixes(&evidence, &method, limits, cancel, &found).ok().map(Box::new))
        });
    }

    fn forget(&mut self) {
        *self = FixesPane::default();
    }

    fn offers(&self, key: &Key, state: &State) -> bool {
        match key.names {
            "y" => !self.found.is_empty(),
            "u" => !state.applied.is_empty(),
            _ => true,
        }
    }

    fn wants_room(&self) -> bool {
        true
    }

    fn caption(&self, state: &State) -> Text {
        let count = (!self.found.is_empty()).then(|| plain(format!("{} found", self.found.len())));
        let gap = if count.is_some() { " · " } else { "" };
        count
            .into_iter()
            .chain(self.ending.is_none().then(|| ink(format!("{gap}searching…"), state.theme.dim)))
            .collect()
    }

    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        let (Some(model), theme) = (state.model(), &state.theme) else { return };
        match self.ending {
            _ if !self.found.is_empty() => sheet.say(CAVEAT, theme.dim),
            Some(Ending::NothingFails) if !state.applied.is_empty() => {
                sheet.say("✓ Every test passes with the fix. Press u to undo it.", theme.pass)
            }
            Some(ending) => sheet.say(ending.describe(), theme.dim),
            None if self.searched.is_none() => sheet.say("Waiting for the ranking…", theme.dim),
            None => sheet.say("Trying single edits, then combinations and new expressions…", theme.dim),
        }
        if state.dividing_question.is_some() {
            let purpose = " to be asked about an instance that tells rival fixes apart.";
            sheet.prose(vec![ink("Press ", theme.dim), ink("a", theme.key), ink(purpose, theme.dim)]);
        }
        for (index, Proposal { fix, lines }) in self.found.iter().enumerate() {
            sheet.item(Link::Item(index, None), move || {
                let places: Vec<String> = fix.edits.iter().map(|edit| text::place_of(model, edit.span)).collect();
                let extent = format!(" {}, at {}", fix.heading(), places.join(", "));
                vec![ink(format!("Fix {}", index + 1), theme.strong), ink(extent, theme.dim)]
            });
            for (comes, line) in lines {
                let (sign, style) = if *comes { ("  + ", theme.added) } else { ("  - ", theme.removed) };
                sheet.prose(vec![ink(sign, theme.dim), ink(line.clone(), style)]);
            }
            fix.remarks.iter().for_each(|remark| sheet.say(format!("  {remark}"), theme.dim));
        }
    }

    fn marks(&self, state: &State) -> Option<Vec<Mark>> {
        let (model, edits) = (state.model()?, &self.found.get(self.previewed?)?.fix.edits);
        // An insertion has no text of its own to mark.
        let line = |span: Span| model.sources.line(span.file, model.sources.position(span).line);
        let spans = edits.iter().map(|edit| edit.span);
        let spans = spans.map(|span| if span.range().is_empty() { line(span) } else { span });
        Some(spans.map(|span| Mark { span, style: state.theme.removed, label: "fix".into() }).collect())
    }

    fn land(&mut self, link: Link, state: &mut State) {
        let Link::Item(index, _) = link else { return };
        self.previewed = Some(index);
        if let Some(edit) = self.found.get(index).and_then(|proposal| proposal.fix.edits.first()) {
            state.show(edit.span);
        }
    }
}
