//! The list of tests, failing ones first.

use crate::locate::Evidence;
use crate::prove::Progress;
use crate::session::Job;
use crate::suite::Verdict;
use crate::tui::action::{Action, Effect};
use crate::tui::pane::{Binding, Keys, Pane, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::phrases::{result, sign, written};
use crate::tui::prompt::{Prompt, Purpose};
use crate::tui::sheet::{Link, Sheet};
use crate::tui::state::{Selection, State};
use crate::tui::text::{self, Text, ink, plain};

impl Keys for TestList {
    const OWN: &[Binding<Self>] = &[
        bind("Space", "Space leave out", "Leave the test out of the ranking, or count it again", |_, state, _| {
            state.toggle_test()
        }),
        bind("/", "/ filter", "Show only tests whose name or result has some text", |pane, state, _| {
            state.prompt = Some(Prompt::new(PaneId::Tests, Purpose::Filter, pane.filter.clone()));
        }),
        bind("e", "", "Edit the test", |_, state, _| edit(state)),
        bind(
            "P",
            "",
            "Ask whether a check that passes holds for any number of steps, or give up a proof",
            |pane, state, _| pane.prove(state),
        ),
    ];
}

#[derive(Default)]
pub struct TestList {
    filter: String,
    order: Vec<usize>,
    /// What to tell of a check that was asked about for any number of steps.
    proving: Job<Proving>,
    /// How far that has come.
    progress: Option<Progress>,
}

enum Proving {
    UnderWay(Progress),
    Answer(String),
}

fn edit(state: &mut State) {
    let Some((evidence, test)) = state.evidence().zip(state.test.item) else {
        return state.act(Action::Edit);
    };
    let model = &evidence.suite.model;
    let span = model.ast[written(evidence, test)].span;
    if !model.sources[span.file].on_disk() {
        if state.results.lacks_commands() {
            return state.act(Action::Edit);
        }
        return state.tell("The test is in no file yet. Press S to save it.");
    }
    let effect = Effect::Edit(model.sources[span.file].path().to_owned(), model.sources.position(span));
    state.effects.push(effect);
}

fn brief(evidence: &Evidence, test: usize) -> &'static str {
    match (evidence.verdict(test), evidence.suite.tests[test].is_check) {
        (None, _) => "",
        (Some(Verdict::Sat), false) => "instance",
        (Some(Verdict::Unsat), false) => "no instance",
        (Some(Verdict::Sat), true) => "counterexample",
        (Some(Verdict::Unsat), true)
            if evidence.passes(test) == Some(true) && evidence.hints.iter().any(|hint| hint.tests.contains(&test)) =>
        {
            "holds idly"
        }
        (Some(Verdict::Unsat), true) => "holds",
        (Some(other), _) => other.name(),
    }
}

impl Pane for TestList {
    fn refresh(&mut self, state: &mut State) {
        while let Some(news) = self.proving.take() {
            match news {
                Proving::UnderWay(progress) => self.progress = Some(progress),
                Proving::Answer(answer) => state.tell(answer),
            }
        }
        let Some(evidence) = state.evidence() else { return };
        let has = |text: &str| text.to_lowercase().contains(&self.filter);
        let fits = |&test: &usize| {
            self.filter.is_empty() || has(&evidence.suite.tests[test].name) || has(&result(evidence, test))
        };
        self.order = (0..evidence.outcomes.len()).filter(fits).collect();
        self.order.sort_by_key(|&test| {
            let stage = evidence
                .passes(test)
                .map_or(1 + u8::from(evidence.verdict(test).is_none()), |passes| 3 * u8::from(passes));
            (stage, state.results.changed(test).is_none())
        });
        if !state.test.chosen || !self.filter.is_empty() && state.focus == PaneId::Tests && !self.is_listed(state) {
            state.test.item = self.order.first().copied();
        }
    }

    fn take_text(&mut self, _: Purpose, text: &str, _: &mut State) {
        self.filter = text.to_lowercase();
    }

    fn forget(&mut self) {
        self.order.clear();
        self.proving = Job::default();
    }

    fn caption(&self, state: &State) -> Text {
        let Some(evidence) = state.evidence() else { return Text::new() };
        if state.results.lacks_commands() {
            return Text::new();
        }
        let theme = &state.theme;
        let counts = evidence.count(0..evidence.outcomes.len());
        let mut caption = vec![
            ink(format!("{} fail", counts.failing), if counts.failing > 0 { theme.fail } else { theme.dim }),
            ink(format!(", {} pass", counts.passing), theme.dim),
        ];
        if state.answers.count() > 0 {
            caption.push(ink(format!(", {} unsaved (S)", state.answers.count()), theme.warning));
        }
        if !self.filter.is_empty() {
            caption.insert(0, ink(format!("/{} ", self.filter), theme.warning));
        }
        caption
    }

    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        let Some(evidence) = state.evidence() else { return };
        let (theme, suite, width) = (&state.theme, &evidence.suite, sheet.width);
        if state.results.lacks_commands() {
            sheet.say("There is no `run` or `check` command, so an empty one is run.", theme.warning);
        } else if suite.tests.is_empty() {
            sheet.say("--only matches none of the commands.", theme.warning);
        } else if self.order.is_empty() {
            sheet.say("No test matches the filter. Press / to change it.", theme.dim);
        }
        if self.proving.is_busy() {
            let progress = self.progress.map_or(String::new(), |progress| format!(" {progress}"));
            sheet.say(format!("Proving…{progress}. P stops that."), theme.dim);
        }
        for (&test, progress) in evidence.proofs.iter().filter(|(test, _)| evidence.verdict(**test).is_none()) {
            sheet.say(format!("Proving {}… {progress}. P gives up.", suite.tests[test].name), theme.dim);
        }
        let longest = (0..suite.tests.len()).map(|test| suite.label(test).len()).max().unwrap_or(0);
        let is_roomy = longest + 40 <= width;
        for &test in &self.order {
            sheet.item(Link::Test(test), move || {
                let note = match state.results.changed(test) {
                    _ if state.method.left_out.contains(&test) => ink("left out", theme.warning),
                    Some(true) => ink("mended", theme.added),
                    Some(false) => ink("broken", theme.removed),
                    None => {
                        ink(if is_roomy { result(evidence, test) } else { brief(evidence, test).into() }, theme.dim)
                    }
                };
                let name = &suite.label(test);
                let room = if is_roomy { longest } else { width.saturating_sub(note.width() + 3) };
                let sign = sign(state, evidence, test);
                match text::width(&[plain(name.to_string())]) <= room {
                    true => vec![sign, plain(text::pad(name, room + 1)), note],
                    false if state.method.left_out.contains(&test) || state.results.changed(test).is_some() => {
                        vec![sign, note, plain(format!(" {name}"))]
                    }
                    false => vec![sign, plain(name.to_string())],
                }
            });
        }
    }

    fn cursor(&self, state: &State) -> Option<Link> {
        state.test.item.map(Link::Test)
    }

    fn land(&mut self, link: Link, state: &mut State) {
        if let Link::Test(test) = link {
            state.test = Selection::of(test);
        }
    }
}

impl TestList {
    fn prove(&mut self, state: &mut State) {
        if std::mem::take(&mut self.proving).is_busy() {
            return state.tell("The search for a proof is stopped.");
        }
        let Some((evidence, test)) = state.evidence().zip(state.test.item) else { return };
        let suite = evidence.suite.clone();
        let running = Vec::from_iter(evidence.proofs.keys().filter(|&&other| evidence.verdict(other).is_none()));
        if !running.is_empty() {
            for &other in running {
                suite.tests[other].give_up.cancel();
            }
            return state.tell("The search for a proof is given up.");
        }
        let is_temporal = suite.question(test).is_ok_and(|question| question.scopes.steps.is_some());
        if !is_temporal || !suite.tests[test].is_check || evidence.verdict(test) != Some(Verdict::Unsat) {
            return state.tell("That is for a check with steps that finds no counterexample.");
        }
        self.progress = None;
        self.proving = state.jobs.stream(move |cancel, send| {
            let name = suite.label(test);
            let budget = suite.settings.budget(cancel);
            Proving::Answer(match suite.prove(test, &budget, &|progress| send(Proving::UnderWay(progress))) {
                Ok(None) => format!("`{name}` holds for any number of steps, in its scope."),
                Ok(Some(trace)) => {
                    format!("`{name}` fails in a longer trace. Give it `{} steps` to see one.", trace.states.len())
                }
                Err(stop) => format!("`{name}` is not proved: {stop}."),
            })
        });
    }

    fn is_listed(&self, state: &State) -> bool {
        state.test.item.is_some_and(|test| self.order.contains(&test))
    }
}
