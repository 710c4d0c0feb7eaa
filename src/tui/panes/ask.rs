//! Asks "should this be allowed?" of the instance that best separates the suspects. Each answer becomes a test.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::{Entry, Pane, make};
use crate::generate::{Failure, Question, Questioner, Script, Size};
use crate::logic::{Budget, Cancel};
use crate::model::{Model, Role};
use crate::source::plural;
use crate::syntax::NodeId;
use crate::tui::app::App;
use crate::tui::desk::{Desk, Effect};
use crate::tui::keys::bind;
use crate::tui::prompt::Prompt;
use crate::tui::sheet::Sheet;
use crate::tui::text::{Text, ink, plain};

pub const NAME: &str = "Question";

pub const ENTRY: Entry = Entry {
    name: NAME,
    make: make::<Ask>,
    keys: &[
        bind("y", "y yes", "It should be allowed", |app, _| answer(app, Some(true))),
        bind("n", "n no", "It should not be allowed", |app, _| answer(app, Some(false))),
        bind("Space", "Space skip", "Skip the question", |app, _| answer(app, None)),
        bind("S", "S save", "Add the answers to a test file", ask_for_path),
        bind("Esc", "Esc back", "Go back", |app, _| app.escape()),
    ],
    anywhere: &[
        bind("a", "a ask", "Answer questions about instances, which become tests", |app, _| app.desk.open(NAME)),
        bind("U", "", "Take the last unsaved answer back", |app, _| app.with(Ask::take_back)),
        bind("S", "", "Add the answers to a test file", ask_for_path),
    ],
};

/// For one search for an instance, unless `--timeout` says otherwise.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Default)]
struct Ask {
    /// With the model that it was made for. It is kept while only tests change.
    questioner: Option<(Arc<Model>, Questioner)>,
    question: Option<Arc<Question>>,
    failure: Option<String>,
    /// Answered or skipped, under any text of the model.
    asked: Vec<Script>,
}

fn answer(app: &mut App, allowed: Option<bool>) {
    app.with(|pane: &mut Ask, desk| {
        let (Some(question), Some((_, questioner))) = (pane.question.take(), &mut pane.questioner) else { return };
        questioner.answer(&question, allowed);
        pane.asked.push(question.script.clone());
        allowed.into_iter().for_each(|allowed| desk.record(&question.script, allowed));
    });
}

fn ask_for_path(app: &mut App, _: usize) {
    let Some(model) = app.desk.model().filter(|_| app.desk.answers.count() > 0) else {
        return app.desk.tell("There is no answer to save. Press a to be asked.");
    };
    let path = model.inputs.tests.iter().rfind(|path| path.is_file()).cloned();
    let path = path.unwrap_or_else(|| model.inputs.tests_beside());
    app.desk.prompt = Some(Prompt::new("Write answers to", path.to_string_lossy(), save));
}

fn save(app: &mut App, path: &str) {
    let desk = &mut app.desk;
    let Some(model) = desk.model().filter(|_| !path.is_empty()).cloned() else { return };
    match desk.answers.save(&model, Path::new(path)) {
        Ok(()) => {
            desk.effects.push(Effect::Saved);
            desk.results.remark = Some(format!("The answers are in {path}."));
        }
        Err(refusal) => desk.tell(format!("Nothing written: {}.", refusal.message)),
    }
}

fn own_paragraphs(model: &Model) -> impl Iterator<Item = NodeId> {
    model.paragraphs().filter(|&paragraph| model.role(model.ast[paragraph].span.file) == Role::Model)
}

fn own_texts(model: &Model) -> impl Iterator<Item = &str> {
    model.files.iter().filter(|file| file.role == Role::Model).map(|file| model.sources[file.id].text())
}

impl Ask {
    fn take_back(&mut self, desk: &mut Desk) {
        let Some(script) = desk.answers.take_back_last() else { return desk.tell("There is no unsaved answer.") };
        self.asked.retain(|asked| *asked != script);
        self.questioner = None;
        desk.results.remark = Some("The last answer is taken back.".to_owned());
        desk.effects.push(Effect::Rerun);
    }

    fn prepare(&mut self, desk: &mut Desk) {
        let Some(suite) = desk.evidence().map(|evidence| evidence.suite.clone()) else { return };
        let job = move |cancel: &Cancel| {
            let budget = Budget { timeout: suite.settings.timeout.or(Some(PATIENCE)), ..suite.settings.budget(cancel) };
            Questioner::new(&suite, Size::default(), &budget).map(|questioner| (suite.model.clone(), questioner))
        };
        desk.ask(NAME, job, |app, made| {
            app.with(|pane: &mut Ask, _| match made {
                Ok((model, mut questioner)) => {
                    pane.asked.iter().for_each(|script| questioner.pass_over(script));
                    pane.questioner = Some((model, questioner));
                }
                Err(Failure::Stopped(stop)) => pane.failure = Some(stop.to_string()),
                Err(Failure::Rejected(_)) => pane.failure = Some("its test does not compile".to_owned()),
            })
        });
    }
}

impl Pane for Ask {
    fn refresh(&mut self, desk: &mut Desk) {
        let Some(model) = desk.model() else { return };
        self.questioner.take_if(|(old, _)| !own_texts(old).eq(own_texts(model)));
        self.question = self.questioner.as_ref().and_then(|(old, questioner)| {
            let pairs = own_paragraphs(old).zip(own_paragraphs(model));
            questioner.next(&pairs.filter(|(_, new)| desk.method.trusted.contains(new)).map(|(old, _)| old).collect())
        });
        if self.questioner.is_none() && self.failure.is_none() && !desk.results.reading && !desk.errands.is_busy(NAME) {
            self.prepare(desk);
        }
    }

    fn forget(&mut self) {
        self.failure = None;
    }

    fn subject(&self, _: &Desk) -> Option<usize> {
        Some(self.asked.len())
    }

    fn caption(&self, desk: &Desk) -> Text {
        let unsaved = desk.answers.count();
        let unsaved = (unsaved > 0).then(|| ink(format!(" · {} unsaved", plural(unsaved, "answer")), desk.theme.dim));
        [plain((self.asked.len() + 1).to_string())].into_iter().chain(unsaved).collect()
    }

    fn fill<'a>(&'a self, desk: &'a Desk, sheet: &mut Sheet<'a>) {
        let theme = &desk.theme;
        match (&self.question, &self.failure) {
            (Some(question), _) => {
                sheet.say(question.words(), theme.strong);
                question.script.valuation.iter().for_each(|line| sheet.prose(vec![plain(format!("  {line}"))]));
            }
            (None, Some(why)) => sheet.say(format!("No question can be made: {why}."), theme.warning),
            _ if self.questioner.is_some() => sheet.say("No further question would tell anything.", theme.dim),
            _ => sheet.say("Looking for the instances that tell the most…", theme.dim),
        }
    }
}
