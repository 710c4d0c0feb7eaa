//! Asks "should this be allowed?" of the instance that best separates the suspects. Each answer becomes a test.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use crate::generate::{Failure, Question, Questioner, Script, Size};
use crate::logic::{Budget, Cancel};
use crate::model::{Model, Role};
use crate::review::{Surprise, USUAL_COUNT, review};
use crate::session::Job;
use crate::source::plural;
use crate::syntax::NodeId;
use crate::tui::action::Effect;
use crate::tui::pane::{Binding, Keys, Pane, back, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::phrases::toned;
use crate::tui::prompt::{Prompt, Purpose};
use crate::tui::sheet::Sheet;
use crate::tui::state::State;
use crate::tui::text::{Text, ink, plain};

impl Keys for QuestionPane {
    const OWN: &[Binding<Self>] = &[
        bind("y", "y yes", "It should be allowed", |pane, state, _| pane.answer(state, Some(true))),
        bind("n", "n no", "It should not be allowed", |pane, state, _| pane.answer(state, Some(false))),
        bind("Space", "Space skip", "Skip the question", |pane, state, _| pane.answer(state, None)),
        bind("S", "S save", "Add the answers to a test file", |_, state, _| ask_for_path(state)),
        back(),
    ];
    const ANYWHERE: &[Binding<Self>] = &[
        bind("a", "a ask", "Answer questions about instances, which become tests", |_, state, _| {
            state.open(PaneId::Question)
        }),
        bind("U", "", "Take the last unsaved answer back", |pane, state, _| pane.take_back(state)),
        bind("S", "S save", "Add the answers to a test file", |_, state, _| ask_for_path(state)),
    ];
}

/// For one search for an instance, unless `--timeout` says otherwise.
const PATIENCE: Duration = Duration::from_secs(2);

/// How many surprises are asked about before any other instance.
const SURPRISES: usize = 5;

#[derive(Default)]
pub struct QuestionPane {
    /// With the model that it was made for. It is kept while only tests change.
    questioner: Option<(Arc<Model>, Questioner)>,
    question: Option<Arc<Question>>,
    failure: Option<String>,
    job: Job<Result<(Arc<Model>, Questioner), Failure>>,
    /// Answered or skipped, under any text of the model.
    asked: Vec<Script>,
}

fn ask_for_path(state: &mut State) {
    let Some(model) = state.model().filter(|_| state.answers.count() > 0) else {
        return state.tell("There is no answer to save. Press a to be asked.");
    };
    let path = model.inputs.tests.iter().rfind(|path| path.is_file()).cloned();
    let path = path.unwrap_or_else(|| model.inputs.tests_beside());
    state.prompt = Some(Prompt::new(PaneId::Question, Purpose::WriteAnswers, path.to_string_lossy()));
}

fn save(state: &mut State, path: &str) {
    let Some(model) = state.model().filter(|_| !path.is_empty()).cloned() else { return };
    match state.answers.save(&model, Path::new(path)) {
        Ok(()) => {
            state.effects.push(Effect::Saved);
            state.results.remark = Some(format!("The answers are in {path}."));
        }
        Err(refusal) => state.tell(format!("Nothing written: {}.", refusal.message)),
    }
}

fn own_paragraphs(model: &Model) -> impl Iterator<Item = NodeId> {
    model.paragraphs().filter(|&paragraph| model.role(model.ast[paragraph].span.file) == Role::Model)
}

fn own_texts(model: &Model) -> impl Iterator<Item = &str> {
    model.files.iter().filter(|file| file.role == Role::Model).map(|file| model.sources[file.id].text())
}

impl QuestionPane {
    fn answer(&mut self, state: &mut State, allowed: Option<bool>) {
        if let Some(question) = state.dividing_question.take() {
            allowed.into_iter().for_each(|allowed| state.record(&question.script, allowed));
            return state.go_back();
        }
        let (Some(question), Some((_, questioner))) = (self.question.take(), &mut self.questioner) else { return };
        questioner.answer(&question, allowed);
        self.asked.push(question.script.clone());
        allowed.into_iter().for_each(|allowed| state.record(&question.script, allowed));
    }

    fn take_back(&mut self, state: &mut State) {
        let Some(script) = state.answers.take_back_last() else { return state.tell("There is no unsaved answer.") };
        self.asked.retain(|asked| *asked != script);
        self.questioner = None;
        state.results.remark = Some("The last answer is taken back.".to_owned());
        state.effects.push(Effect::Rerun);
    }

    fn prepare(&mut self, state: &mut State) {
        let Some(evidence) = state.evidence() else { return };
        let suite = evidence.suite.clone();
        // With no failure to explain, what the model allows is the likeliest trouble.
        let surprises = if evidence.failing().next().is_none() { SURPRISES } else { 0 };
        let job = move |cancel: &Cancel| {
            let budget = Budget { timeout: suite.settings.timeout.or(Some(PATIENCE)), ..suite.settings.budget(cancel) };
            let mut questioner = Questioner::new(&suite, Size::default(), &budget)?;
            if surprises > 0 {
                let found = review(&suite, USUAL_COUNT, &budget)?.surprises;
                let questions = found.iter().map(Surprise::question).filter(|question| !question.is_empty());
                questioner.first = questions.take(surprises).map(Arc::new).collect();
            }
            Ok((suite.model.clone(), questioner))
        };
        self.job = state.jobs.start(job);
    }
}

impl Pane for QuestionPane {
    fn refresh(&mut self, state: &mut State) {
        match self.job.take() {
            Some(Ok((model, mut questioner))) => {
                self.asked.iter().for_each(|script| questioner.pass_over(script));
                self.questioner = Some((model, questioner));
            }
            Some(Err(Failure::Stopped(stop))) => self.failure = Some(stop.to_string()),
            Some(Err(Failure::Rejected(_))) => self.failure = Some("its test does not compile".to_owned()),
            None => {}
        }
        let Some(model) = state.model().filter(|_| state.dividing_question.is_none()) else { return };
        self.questioner.take_if(|(old, _)| !own_texts(old).eq(own_texts(model)));
        self.question = self.questioner.as_ref().and_then(|(old, questioner)| {
            let pairs = own_paragraphs(old).zip(own_paragraphs(model));
            questioner.next(&pairs.filter(|(_, new)| state.method.trusted.contains(new)).map(|(old, _)| old).collect())
        });
        if self.questioner.is_none()
            && self.failure.is_none()
            && !state.results.reading
            && state.results.has_all_verdicts()
            && !self.job.is_busy()
        {
            self.prepare(state);
        }
    }

    fn forget(&mut self) {
        (self.failure, self.job) = Default::default();
    }

    fn take_text(&mut self, _: Purpose, path: &str, state: &mut State) {
        save(state, path);
    }

    fn subject(&self, _: &State) -> Option<usize> {
        Some(self.asked.len())
    }

    fn caption(&self, state: &State) -> Text {
        let unsaved = state.answers.count();
        let unsaved = (unsaved > 0).then(|| ink(format!(" · {} unsaved", plural(unsaved, "answer")), state.theme.dim));
        [plain((self.asked.len() + 1).to_string())].into_iter().chain(unsaved).collect()
    }

    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        let theme = &state.theme;
        match (state.dividing_question.as_ref().or(self.question.as_ref()), &self.failure) {
            (Some(question), _) => {
                sheet.say(question.words(), theme.strong);
                question.rows.iter().for_each(|row| sheet.paragraph(None, toned(row.clone(), theme)));
            }
            (None, Some(why)) => sheet.say(format!("No question can be made: {why}."), theme.warning),
            _ if self.questioner.is_some() => sheet.say("No further question would tell anything.", theme.dim),
            _ => sheet.say("Looking for the instances that tell the most…", theme.dim),
        }
    }
}
