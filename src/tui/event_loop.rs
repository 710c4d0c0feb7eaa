//! One `select` over the keyboard, the session, jobs, the watcher and signals. With nothing to do, it sleeps.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, at, never, select_biased};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::action::Effect;
use super::app::App;
use super::state::State;
use super::terminal::{self, Hold, Keyboard, Output, Signal};
use super::theme::Theme;
use super::watch::Watch;
use super::{editor, view};
use crate::locate::{Evidence, Method};
use crate::session::{Event, Request, Session};
use crate::source::Position;

/// Results are taken in at most this often, which leaves the processors to the solver.
const STREAM_INTERVAL: Duration = Duration::from_millis(50);

/// The longest that one batch of results may keep a key waiting.
const BATCH: Duration = Duration::from_millis(3);

/// A frame waits this long for the jobs that it started, so that quick answers do not flicker in.
const PATIENCE: Duration = Duration::from_millis(3);

/// A save is often several writes.
const SETTLING: Duration = Duration::from_millis(60);

pub struct Preferences {
    pub method: Method,
    pub theme: Theme,
    /// For one search for fixes.
    pub budget: Duration,
}

/// What the debugger leaves.
pub struct Parting {
    /// `None` if the model as last read does not compile.
    pub evidence: Option<Arc<Evidence>>,
    /// The answers that were not saved, as tests.
    pub unsaved: String,
    /// The process should die of this signal.
    pub signal: Option<i32>,
}

/// Runs the debugger until the user quits. `request` is asked anew for each reading of the model.
pub fn run(request: &dyn Fn() -> Request, Preferences { method, theme, budget }: Preferences) -> io::Result<Parting> {
    let signals = terminal::signals()?;
    let hold = Hold::new()?;
    let mut debugger = Debugger {
        app: App::new(State::new(request().inputs.model, method, theme)),
        screen: Terminal::new(CrosstermBackend::new(Output::default()))?,
        session: Session::default(),
        watch: Watch::new(),
        request,
        signals,
    };
    debugger.app.state.budget = budget;
    let ending = debugger.run();
    drop(hold);
    let state = &debugger.app.state;
    Ok(Parting {
        signal: ending?,
        evidence: state.evidence().filter(|_| state.results.rejection.is_none()).cloned(),
        unsaved: state.model().map(|model| state.answers.text(model)).unwrap_or_default(),
    })
}

struct Debugger<'a> {
    app: App,
    screen: Terminal<CrosstermBackend<Output>>,
    session: Session,
    watch: Watch,
    request: &'a dyn Fn() -> Request,
    signals: Receiver<Signal>,
}

impl Debugger<'_> {
    /// Returns the signal that ended it, if one did.
    fn run(&mut self) -> io::Result<Option<i32>> {
        self.app.restart();
        self.draw()?;
        let keyboard = Keyboard::new()?;
        self.rerun()?;
        let (mut rerun_at, mut stream_at) = (None, None);
        loop {
            let is_listening = stream_at.is_none() && !self.app.state.results.paused;
            let events = if is_listening { self.session.events.clone() } else { never() };
            let (wakes, changes) = (self.app.state.jobs.wakes.clone(), self.watch.events.clone());
            let mut changed = true;
            select_biased! {
                recv(self.signals) -> signal => match signal.map_err(io::Error::other)? {
                    Signal::End(number) | Signal::Interrupt(number) => return Ok(Some(number)),
                    Signal::Stop => self.away(terminal::stop)??,
                    Signal::Continued => self.away(|| ())?,
                },
                recv(keyboard.events) -> input => {
                    changed = self.app.input(input.map_err(io::Error::other)??);
                    for effect in std::mem::take(&mut self.app.state.effects) {
                        match effect {
                            Effect::Quit => return Ok(None),
                            Effect::Suspend if terminal::can_suspend() => self.away(terminal::suspend)??,
                            Effect::Suspend => self.app.state.tell("There is no shell to go back to."),
                            Effect::Repaint => self.repaint()?,
                            Effect::Rerun => self.rerun()?,
                            Effect::Saved => rerun_at = Some(Instant::now() + SETTLING),
                            Effect::Edit(path, position) => {
                                self.edit(&path, position)?;
                                let end = |signal| if let Signal::End(number) = signal { Some(number) } else { None };
                                if let Some(number) = self.signals.try_iter().find_map(end) {
                                    return Ok(Some(number));
                                }
                            }
                        }
                    }
                    keyboard.resume();
                },
                recv(rerun_at.map_or_else(never, at)) -> _ => {
                    rerun_at = None;
                    self.rerun()?;
                },
                recv(wakes) -> wake => self.app.state.jobs.note(wake.map_err(io::Error::other)?),
                recv(stream_at.map_or_else(never, at)) -> _ => (stream_at, changed) = (None, false),
                recv(events) -> event => {
                    let start = Instant::now();
                    let more = std::iter::from_fn(|| (start.elapsed() < BATCH).then(|| events.try_recv().ok())?);
                    event.into_iter().chain(more).for_each(|event| self.receive(event));
                    stream_at = events.is_empty().then(|| start + STREAM_INTERVAL);
                },
                recv(changes) -> change => {
                    changed = false;
                    if self.watch.concerns(&change.map_err(io::Error::other)?) {
                        rerun_at = Some(Instant::now() + SETTLING);
                    }
                },
            }
            if changed {
                self.draw()?;
            }
        }
    }

    fn draw(&mut self) -> io::Result<()> {
        let (app, deadline) = (&mut self.app, Instant::now() + PATIENCE);
        app.refresh();
        while !app.state.jobs.is_idle() && Instant::now() < deadline {
            let Ok(wake) = app.state.jobs.wakes.recv_deadline(deadline) else { break };
            app.state.jobs.note(wake);
            app.refresh();
        }
        self.screen.draw(|frame| view::draw(app, frame)).map(drop)
    }

    fn receive(&mut self, (generation, event): (u64, Event)) {
        if !self.session.is_current(generation) {
            return;
        }
        let edition = self.app.state.results.edition;
        self.app.receive(event);
        let state = &self.app.state;
        let newest = state.results.rejection.as_ref().map(|rejection| &rejection.sources).or(state.sources());
        if let Some(sources) = newest.filter(|_| state.results.edition != edition).cloned() {
            let read = sources.iter().filter(|(_, file)| file.on_disk()).map(|(_, file)| file.path());
            self.follow(read.chain(sources.sought.iter().map(|path| &**path)));
        }
    }

    fn rerun(&mut self) -> io::Result<()> {
        let mut request = Request { answers: self.app.state.answers.clone(), ..(self.request)() };
        request.earlier = self.app.state.evidence().map(|evidence| evidence.as_earlier()).or(request.earlier);
        self.app.state.threads = request.jobs;
        let inputs = &request.inputs;
        let beside = inputs.tests.is_empty().then(|| inputs.tests_beside());
        self.follow(inputs.tests.iter().chain([&inputs.model]).chain(&beside).map(|path| &**path));
        self.app.restart();
        self.session.start(request)
    }

    fn follow<'p>(&mut self, paths: impl IntoIterator<Item = &'p Path>) {
        if let Err(reason) = self.watch.follow(paths) {
            self.app.state.tell(format!("Cannot watch the files ({reason}). Press r after saving."));
        }
    }

    fn edit(&mut self, path: &Path, position: Position) -> io::Result<()> {
        self.app.state.notice = match editor::command(editor::configured().as_deref(), path, position) {
            Err(refusal) => Some(refusal),
            Ok(mut command) => {
                let name = command.get_program().to_string_lossy().into_owned();
                match self.away(|| command.status())? {
                    Ok(status) if status.success() => None,
                    Ok(status) => Some(format!("The editor `{name}` ended with {status}.")),
                    Err(error) => Some(format!("Cannot run the editor `{name}`: {error}. Check $VISUAL and $EDITOR.")),
                }
            }
        };
        Ok(())
    }

    /// Lends the terminal out.
    fn away<T>(&mut self, work: impl FnOnce() -> T) -> io::Result<T> {
        terminal::give_back();
        let outcome = work();
        terminal::take()?;
        self.repaint().map(|()| outcome)
    }

    /// Unlike `Terminal::clear`, this does not ask the terminal where its cursor is.
    fn repaint(&mut self) -> io::Result<()> {
        let size = self.screen.size()?;
        self.screen.resize(size.into())
    }
}
