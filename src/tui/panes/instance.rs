//! A test's instance: its pictures, the states of a trace, and the values of the selected node and of expressions.

use std::path::Path;
use std::sync::Arc;

use crate::generate::Script;
use crate::inspect::{self, NamedInstance, Origin, Reading};
use crate::logic::{Cancel, Stop};
use crate::picture::{Chapter, Picture, Report, page, svg};
use crate::session::{Enumerator, Job};
use crate::source::{plural, write_new};
use crate::syntax::NodeId;
use crate::tui::Theme;
use crate::tui::action::Action;
use crate::tui::key::direction;
use crate::tui::pane::{Binding, Keys, Mark, Pane, back, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::phrases::{dimmed, sig_called};
use crate::tui::prompt::{Prompt, Purpose};
use crate::tui::sheet::{Sheet, Step};
use crate::tui::state::{Selection, State};
use crate::tui::text::{self, Text, ink, plain};
use crate::tui::viewer::{View, Viewer};

impl Keys for InstancePane {
    const OWN: &[Binding<Self>] = &[
        back(),
        bind("[ ]", "] next", "The previous instance, or one of another shape", |pane, state, key| {
            if key == 0 { pane.previous() } else { pane.next(state) }
        }),
        bind("v", "v view", "The graph, tables, the table of states, or the sequence diagram", |pane, _, _| {
            pane.viewer.next_view()
        }),
        bind(
            "Up Down k j",
            "↑↓ atom",
            "Select an atom of the graph and show its tuples, or scroll",
            InstancePane::climb,
        ),
        bind("< >", "", "Pan left or right", |pane, _, key| pane.viewer.pan(direction(key), 0)),
        bind("PgUp PgDn Ctrl-u Ctrl-d", "", "Pan up or down", |pane, state, key| match pane.viewer.view() {
            View::Tables => state.act(Action::Step(Step::Pages(direction(key)))),
            _ => pane.viewer.pan(0, direction(key)),
        }),
        bind(
            "Space",
            "Space hide",
            "Hide signatures or relations, or show them; no name shows all",
            |pane, state, _| {
                let name = pane.viewer.selected_signature().unwrap_or_default();
                state.prompt = Some(Prompt::new(PaneId::Instance, Purpose::Hide, name));
            },
        ),
        bind("d", "", "Dim all that does not stand out, or stop", |pane, _, _| pane.viewer.toggle_dimming()),
        bind("T", "", "Draw with one of the Analyzer's themes; no name takes the usual one", |_, state, _| {
            state.prompt = Some(Prompt::new(PaneId::Instance, Purpose::ReadTheme, ""));
        }),
        bind(
            ":",
            ": evaluate",
            "Evaluate an expression; an empty one clears the list",
            InstancePane::ask_for_expression,
        ),
        bind("Left Right h l", "", "The previous or next state of a trace", |pane, _, key| pane.step(direction(key))),
        bind("P", "", "Take the atoms of a signature for moments; an empty name takes none", |_, state, _| {
            state.prompt = Some(Prompt::new(PaneId::Instance, Purpose::Project, ""));
        }),
        bind("y n", "y/n test", "Make a test that it should be allowed, or not", InstancePane::make_a_test),
        bind(
            "D X V",
            "X export",
            "Export as Graphviz DOT, as the Analyzer's XML, or as SVG",
            InstancePane::ask_for_path,
        ),
    ];
    const ANYWHERE: &[Binding<Self>] = &[
        bind("i", "i instance", "The selected test's instance, or else the first failing test's", |pane, state, _| {
            pane.open(state)
        }),
        bind(":", "", "Evaluate an expression in that instance", InstancePane::ask_for_expression),
        bind("b", "b browser", "Open a page with the findings, the model and the pictures", InstancePane::open_page),
    ];
}

/// The most expressions, values of a node, and cases of a value that are shown.
const EXPRESSIONS: usize = 5;
const VALUES: usize = 4;
const CASES: usize = 4;

#[derive(Default)]
pub struct InstancePane {
    /// The instances of one test that have been seen, and which is shown.
    found: Vec<Arc<NamedInstance>>,
    shown: usize,
    enumerator: Option<Enumerator>,
    state: usize,
    viewer: Viewer,
    /// The newest last. They are evaluated again in each state and instance.
    expressions: Vec<String>,
    asked: Option<Question>,
    answer: Option<Answer>,
    /// No test with an instance was known when the pane was opened.
    is_waiting: bool,
    /// The test whose first instance has been asked for.
    awaited: Option<usize>,
    searching: Job<Result<Option<NamedInstance>, Stop>>,
    evaluating: Job<Answer>,
    exporting: Job<String>,
}

#[derive(Clone, PartialEq)]
struct Question {
    shown: usize,
    state: usize,
    node: Option<NodeId>,
    expressions: Vec<String>,
}

struct Answer {
    untaken: Vec<NodeId>,
    node: Option<(NodeId, Result<Vec<Reading>, Stop>)>,
    expressions: Vec<(String, Result<Reading, Stop>)>,
}

impl InstancePane {
    fn open(&mut self, state: &mut State) {
        if let Some((named, moment)) = state.told.clone().filter(|_| state.detail == PaneId::Story) {
            self.start_with(None);
            (self.found, self.state, self.is_waiting) = (vec![named], moment, false);
        } else if state.detail != PaneId::Instance {
            let suite = state.evidence().map(|evidence| evidence.suite.clone());
            let freed = suite.zip(state.freed.clone().filter(|_| state.detail == PaneId::Core));
            let freed = freed.map(|(suite, (test, instance))| NamedInstance::new(suite, test, instance, Origin::Freed));
            self.is_waiting = freed.is_none();
            if freed.is_some() || self.named().is_some_and(|named| named.origin == Origin::Freed) {
                self.start_with(freed);
            }
        }
        state.open(PaneId::Instance);
    }

    fn ask_for_expression(&mut self, state: &mut State, _: usize) {
        self.open(state);
        let prompt = Prompt::new(PaneId::Instance, Purpose::Evaluate, "");
        state.prompt = Some(Prompt { earlier: self.expressions.clone(), ..prompt });
    }

    fn make_a_test(&mut self, state: &mut State, key: usize) {
        match self.named() {
            None => state.tell("There is no instance to make a test of."),
            Some(named) if named.suite.pinned_instance(named.test).is_some() => {
                state.tell("A test spells this instance out already.")
            }
            Some(named) => state.record(&Script::of_found(named), key == 0),
        }
    }

    fn ask_for_path(&mut self, state: &mut State, key: usize) {
        let (purpose, extension) =
            [(Purpose::WriteDot, "dot"), (Purpose::WriteXml, "xml"), (Purpose::WriteSvg, "svg")][key];
        let Some(named) = self.named() else { return state.tell("There is no instance to export.") };
        let name = named.suite.tests[named.test].name.replace(|other: char| !other.is_alphanumeric(), "_");
        state.prompt = Some(Prompt::new(PaneId::Instance, purpose, format!("{name}.{extension}")));
    }

    fn climb(&mut self, state: &mut State, key: usize) {
        match self.viewer.view() {
            View::Graph => self.viewer.select(direction(key), self.state),
            View::Tables => state.act(Action::Step(Step::Rows(direction(key)))),
            View::States | View::Sequence => self.viewer.scroll(0, direction(key)),
        }
    }

    /// It has each failing test, after the instance on the screen if that is not the one of a failing test.
    fn open_page(&mut self, state: &mut State, _: usize) {
        let Some(evidence) = state.evidence().filter(|_| state.results.has_all_verdicts()).cloned() else {
            return state.tell("There is a page once every test has run.");
        };
        let is_told = |named: &Arc<NamedInstance>| {
            self.shown == 0 && named.origin != Origin::Freed && evidence.passes(named.test) == Some(false)
        };
        let own = self.named().filter(|named| state.detail == PaneId::Instance && !is_told(named)).cloned();
        self.open(state);
        self.viewer.read_theme(state);
        let options = self.viewer.options.clone();
        let method = state.method.clone();
        let show_page = state.show_page;
        state.notice.get_or_insert("Making the page…".into());
        self.exporting = state.jobs.start(move |cancel| {
            let budget = evidence.suite.settings.budget(cancel);
            let first = own.map(|named| Picture::of_test(named, &options, &budget.start()).map(Chapter::of_picture));
            let failing = evidence.failing().map(|test| Chapter::of_test(&evidence, test, None, &options, &budget));
            match first.into_iter().chain(failing).collect() {
                Ok(chapters) => {
                    show_page(&page::write(&Report::new(&evidence, chapters).with_findings(&evidence, &method)))
                }
                Err(stop) => format!("There is no page: {stop}."),
            }
        });
    }

    fn export(&mut self, state: &mut State, path: String, purpose: Purpose) {
        let Some(named) = self.named().filter(|_| !path.is_empty()).cloned() else { return };
        let drawn = self.viewer.drawn().cloned();
        self.exporting = state.jobs.start(move |_| {
            let text = match purpose {
                Purpose::WriteDot => Ok(inspect::dot(&named)),
                Purpose::WriteXml => inspect::xml(&named),
                _ => {
                    drawn.map(|drawn| svg::whole(&drawn.picture).0).ok_or(std::io::Error::other("it is not drawn yet"))
                }
            };
            let write = |text: String| write_new(Path::new(&path), &text, false).map_err(|error| error.message);
            let written = text.map_err(|error| error.to_string()).and_then(write);
            written.map_or_else(|reason| format!("Nothing written: {reason}."), |()| format!("Wrote {path}."))
        });
    }

    fn collect(&mut self, state: &mut State) {
        self.answer = self.evaluating.take().or(self.answer.take());
        self.exporting.take().into_iter().for_each(|notice| state.tell(notice));
        match self.searching.take() {
            Some(Ok(Some(named))) => {
                (self.shown, self.state) = (self.found.len(), 0);
                self.found.push(Arc::new(named));
            }
            Some(Ok(None)) => state.tell("There is no other instance in this scope."),
            Some(Err(stop)) => state.tell(format!("No other instance was found: {stop}.")),
            None => {}
        }
    }

    fn named(&self) -> Option<&Arc<NamedInstance>> {
        self.found.get(self.shown)
    }

    fn start_with(&mut self, first: Option<NamedInstance>) {
        (self.searching, self.evaluating) = Default::default();
        self.awaited = None;
        self.found = first.into_iter().map(Arc::new).collect();
        (self.shown, self.enumerator, self.state, self.asked, self.answer) = Default::default();
    }

    /// From the last state, the trace goes on to the start of its loop.
    fn step(&mut self, direction: isize) {
        let Some(named) = self.named() else { return };
        if named.projection.moments.len() == 1 {
            return self.viewer.pan(direction, 0);
        }
        self.viewer.follow();
        let next = self.state.saturating_add_signed(direction);
        self.state = if next < named.projection.moments.len() { next } else { named.instance.loop_start };
    }

    fn previous(&mut self) {
        (self.shown, self.state) = (self.shown.saturating_sub(1), 0);
    }

    fn next(&mut self, state: &mut State) {
        if self.shown + 1 < self.found.len() {
            (self.shown, self.state) = (self.shown + 1, 0);
            return;
        }
        let Some(first) = self.found.first().filter(|_| !self.searching.is_busy()).cloned() else { return };
        if first.origin == Origin::Freed {
            return state.tell("With core members off, only one instance is shown.");
        } else if first.suite.pinned_instance(first.test).is_some() {
            return state.tell("The test spells out every signature and field, so there is no other instance.");
        }
        let enumerator = match self.enumerator.clone().map_or_else(|| Enumerator::after(&first), Ok) {
            Ok(enumerator) => self.enumerator.insert(enumerator).clone(),
            Err(error) => return state.tell(format!("Cannot start a thread: {error}")),
        };
        let named = move |instance| first.with_instance(Arc::new(instance));
        self.searching = state.jobs.start(move |cancel| enumerator.next(cancel).map(|next| next.map(named)));
    }

    fn evaluate(&mut self, state: &mut State) {
        let Some(named) = self.named().cloned() else { return };
        let expressions = self.expressions.iter().rev().take(EXPRESSIONS).cloned().collect();
        let question = Question {
            shown: self.shown,
            state: self.state.min(named.instance.states.len() - 1),
            node: state.node.item,
            expressions,
        };
        if self.asked.replace(question.clone()).as_ref() == Some(&question) {
            return;
        }
        self.answer = None;
        let (jobs, Question { state, node, expressions, .. }) = (&mut state.jobs, question);
        let job = move |cancel: &Cancel| Answer {
            untaken: inspect::untaken(&named, &named.suite.settings.budget(cancel).start()).unwrap_or_default(),
            node: node.map(|node| (node, inspect::node_values(&named, state, node, cancel))),
            expressions: expressions
                .into_iter()
                .map(|text| (text.clone(), inspect::evaluate(&named, state, &text, cancel)))
                .collect(),
        };
        self.evaluating = jobs.start(job);
    }

    fn states(&self, named: &NamedInstance, theme: &Theme) -> Text {
        let count = named.instance.states.len();
        let start = named.instance.loop_start;
        let mut text = vec![ink("←→ ", theme.key), plain("state")];
        for state in 0..count {
            text.extend((state == start).then(|| ink(" loop(", theme.warning)));
            text.push(if state == self.state {
                ink(format!("[{state}]"), theme.focus)
            } else {
                plain(format!(" {state} "))
            });
        }
        text.push(ink(")", theme.warning));
        text.extend(self.arrival(theme));
        text
    }

    /// What has led to this moment, or how the tables mark it.
    fn arrival(&self, theme: &Theme) -> Text {
        if self.viewer.view() == View::Tables {
            return Text::from_iter((self.state > 0).then(|| ink("  * has changed", theme.dim)));
        }
        let moment = self.viewer.drawn().and_then(|drawn| drawn.picture.scene.moments.get(self.state));
        let actions = moment.map(|moment| &moment.actions).filter(|actions| !actions.is_empty());
        actions
            .into_iter()
            .flat_map(|actions| [ink("  after ", theme.dim), ink(actions.clone(), theme.strong)])
            .collect()
    }

    fn values(&self, named: &NamedInstance, theme: &Theme, sheet: &mut Sheet) {
        let Some(answer) = &self.answer else { return sheet.say("Evaluating…", theme.dim) };
        let told = |reading: &Reading| {
            let style = match &*reading.value {
                "true" => theme.pass,
                "false" => theme.fail,
                _ => theme.strong,
            };
            vec![ink("  is ", theme.dim), ink(reading.value.clone(), style), plain(reading.circumstances(CASES))]
        };
        let refused = |stop: &Stop| vec![ink(format!("  {stop}"), theme.warning)];
        let mut show = |subject: Text, mut rows: Vec<Text>| match &rows[..] {
            [only] if text::width(&subject) + text::width(only) <= sheet.width => {
                sheet.row([subject, rows.remove(0)].concat())
            }
            _ => [subject].into_iter().chain(rows).for_each(|row| sheet.prose(row)),
        };
        for (text, reading) in &answer.expressions {
            show(vec![ink(": ", theme.key), plain(text.clone())], vec![reading.as_ref().map_or_else(refused, told)]);
        }
        let Some((node, readings)) = &answer.node else { return };
        let rows = match readings.as_deref() {
            Err(stop) => vec![refused(stop)],
            Ok([]) => {
                vec![vec![ink("  has no value here: nothing binds its variables, or it is only a name", theme.dim)]]
            }
            Ok(readings) => {
                let more = readings.len().saturating_sub(VALUES);
                let more =
                    (more > 0).then(|| vec![ink(format!("  and has {}", plural(more, "other value")), theme.dim)]);
                readings.iter().take(VALUES).map(told).chain(more).collect()
            }
        };
        show(vec![ink("▌", theme.focus), plain(text::quote(named.model(), *node))], rows);
    }
}

impl Pane for InstancePane {
    fn take_text(&mut self, purpose: Purpose, text: &str, state: &mut State) {
        if purpose == Purpose::Project {
            let (Some(named), Some(sig)) = (self.named().cloned(), sig_called(state, text)) else { return };
            return self.start_with(Some(named.with_instance(named.instance.clone()).projected_over(sig)));
        } else if purpose == Purpose::Hide {
            return self.viewer.toggle_hidden(text, state);
        } else if purpose == Purpose::ReadTheme {
            self.viewer.use_theme(text.trim(), state);
            if let Some(named) = self.named().cloned()
                && let Some(sig) = self.viewer.options.projection(named.model())
            {
                self.start_with(Some(named.with_instance(named.instance.clone()).projected_over(Some(sig))));
            }
            return;
        } else if purpose != Purpose::Evaluate {
            return self.export(state, text.to_owned(), purpose);
        }
        let text = text.trim();
        self.expressions.retain(|old| !text.is_empty() && old != text);
        self.expressions.extend((!text.is_empty()).then(|| text.to_owned()));
    }

    fn refresh(&mut self, state: &mut State) {
        self.collect(state);
        let Some(evidence) = state.evidence().cloned() else { return };
        self.viewer.read_theme(state);
        let exists = |&test: &usize| NamedInstance::exists(&evidence, test);
        let mut test = state.test.item.filter(exists);
        if self.is_waiting {
            test = test.or(evidence.failing().find(exists)).or((0..evidence.outcomes.len()).find(exists));
            test = test.filter(|&test| !state.test.chosen || state.test.item == Some(test));
            self.is_waiting = test.is_none() && !state.results.has_all_verdicts();
            state.test = test.map_or(state.test, Selection::of);
        }
        let current = self.named().map(|named| named.test).or(self.awaited);
        if current != state.test.item && (current.is_some() || test.is_some()) {
            self.start_with(None);
            if let Some(test) = test {
                self.awaited = Some(test);
                let over = self.viewer.options.projection(&evidence.suite.model);
                self.searching = state.jobs.start(move |cancel| {
                    let named = NamedInstance::shown(&evidence, test, &evidence.suite.settings.budget(cancel))?;
                    Ok(named.map(|named| if over.is_some() { named.projected_over(over) } else { named }))
                });
            }
        }
        self.viewer.refresh(self.found.get(self.shown), state);
        self.evaluate(state);
    }

    fn wheel(&mut self, rows: isize) -> bool {
        self.viewer.scroll(0, rows);
        self.viewer.view() != View::Tables
    }

    fn wants_room(&self) -> bool {
        true
    }

    fn forget(&mut self) {
        let expressions = std::mem::take(&mut self.expressions);
        *self = InstancePane { expressions, viewer: self.viewer.renewed(), is_waiting: true, ..Default::default() };
    }

    fn marks(&self, state: &State) -> Option<Vec<Mark>> {
        Some(dimmed(state, &self.answer.as_ref()?.untaken))
    }

    fn subject(&self, _: &State) -> Option<usize> {
        let named = self.named()?;
        Some((named.test << 16) + 4 * self.expressions.len() + self.viewer.view() as usize)
    }

    fn caption(&self, state: &State) -> Text {
        let mut caption = Text::from_iter(self.named().map(|named| plain(named.title())));
        caption.extend(
            (self.found.len() > 1).then(|| plain(format!(" · {} of {} found", self.shown + 1, self.found.len()))),
        );
        caption.extend(self.searching.is_busy().then(|| ink(" · solving…", state.theme.dim)));
        caption
    }

    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        let theme = &state.theme;
        let Some(named) = self.named() else {
            let words = match self.is_waiting {
                _ if self.awaited.is_some() => "Looking for a small instance…",
                true => "Waiting for a test to find an instance…",
                false => "The test has no instance. Press c to see what is in the way, or select another test.",
            };
            return sheet.say(words, theme.dim);
        };
        if named.is_trace() {
            sheet.prose(self.states(named, theme));
        }
        if named.projection.sig.is_some() {
            let name = named.moment_name(self.state);
            let count = named.projection.moments.len();
            let place = vec![ink("←→ ", theme.key), ink(name, theme.focus), ink(format!(" of {count}"), theme.dim)];
            sheet.prose([place, self.arrival(theme)].concat());
        }
        self.values(named, theme, sheet);
        self.viewer.fill(named, self.state, theme, sheet);
    }
}
