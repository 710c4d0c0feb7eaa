//! The panes together: what input and results do to them.

use crossterm::event::{Event as Input, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::action::Action;
use super::bindings::{ACTING, IN_MODEL, MOVING};
use super::key::{self, Key};
use super::pane::{Binding, KeyedPane, Pane, Reach};
use super::pane_id::PaneId;
use super::panes;
use super::prompt::Prompt;
use super::sheet::{Sheet, Step, Window};
use super::source::SourcePane;
use super::state::{Selection, State};
use crate::locate::Evidence;
use crate::session::Event;

/// Rows for a notch of the wheel.
const WHEEL: isize = 3;

/// A pane, and where it is on the screen.
pub struct Slot {
    pub id: PaneId,
    pub pane: Box<dyn KeyedPane>,
    pub window: Window,
    /// Inside its border, when it was last laid out.
    pub area: Rect,
    subject: Option<usize>,
}

pub fn sheet<'a>(pane: &'a dyn Pane, state: &'a State, area: Rect) -> Sheet<'a> {
    let mut sheet = Sheet::new(area);
    pane.fill(state, &mut sheet);
    sheet
}

/// What a key runs.
#[derive(Clone, Copy)]
enum Handler {
    General(&'static Binding<()>),
    /// A slot, and one of its pane's bindings.
    Pane(usize, Reach, usize),
}

fn general(table: &'static [Binding<()>]) -> Vec<(Key, Handler)> {
    table.iter().map(|binding| (binding.key, Handler::General(binding))).collect()
}

pub struct App {
    pub state: State,
    pub source: SourcePane,
    pub slots: Vec<Slot>,
    /// The panes on the screen, with their borders.
    pub shown: Vec<(PaneId, Rect)>,
    /// Words outside the panes that a click presses as a key.
    pub buttons: Vec<(Rect, String)>,
    has_told_news: bool,
}

impl App {
    pub fn new(state: State) -> App {
        let slot = |(id, pane)| Slot { id, pane, window: Window::default(), area: Rect::default(), subject: None };
        let (slots, (source, shown, buttons)) = (panes::all().into_iter().map(slot).collect(), Default::default());
        let mut app = App { state, source, slots, shown, buttons, has_told_news: false };
        app.state.key_table = app.key_table();
        app
    }

    pub fn slot(&self, id: PaneId) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.id == id)
    }

    fn bindings(&self, reach: Reach, wanted: impl Fn(PaneId) -> bool) -> Vec<(Key, Handler)> {
        let slots = self.slots.iter().enumerate().filter(|(_, slot)| wanted(slot.id));
        let each = slots.flat_map(|(index, slot)| {
            slot.pane.keys(reach).into_iter().zip((0..).map(move |binding| Handler::Pane(index, reach, binding)))
        });
        each.collect()
    }

    fn own_bindings(&self, id: PaneId) -> Vec<(Key, Handler)> {
        if id == PaneId::Model { general(IN_MODEL) } else { self.bindings(Reach::Own, |other| other == id) }
    }

    /// Of two for one key, the first counts.
    fn in_force(&self) -> Vec<(Key, Handler)> {
        let opening = self.bindings(Reach::Anywhere, |_| true);
        [self.own_bindings(self.state.focus), general(MOVING), opening, general(ACTING)].concat()
    }

    /// Those of the focused pane.
    pub fn own_keys(&self) -> Vec<Key> {
        self.own_bindings(self.state.focus).into_iter().map(|(key, _)| key).collect()
    }

    /// Those that work everywhere, less the ones that belong to the focused pane.
    pub fn general_keys(&self) -> Vec<Key> {
        let opening = self.bindings(Reach::Anywhere, |id| id != self.state.focus);
        [general(MOVING), opening, general(ACTING)].concat().into_iter().map(|(key, _)| key).collect()
    }

    fn key_table(&self) -> Vec<(String, Vec<Key>)> {
        let looking = self.bindings(Reach::Anywhere, |_| true);
        let general = [("Moving", general(MOVING)), ("Looking", looking), ("Acting", general(ACTING))];
        let ids = self.slots.iter().map(|slot| slot.id).chain([PaneId::Model]);
        let own = ids.map(|id| (format!("In {}", id.name()), self.own_bindings(id)));
        let all = general.into_iter().map(|(name, keys)| (name.to_owned(), keys)).chain(own);
        let all = all.filter(|(_, keys)| !keys.is_empty());
        all.map(|(name, keys)| (name, keys.into_iter().map(|(key, _)| key).collect())).collect()
    }

    /// A reading of the model has been asked for.
    pub fn restart(&mut self) {
        let results = &mut self.state.results;
        (results.working, results.reading, results.paused) = (true, true, false);
    }

    pub fn receive(&mut self, event: Event) {
        let state = &mut self.state;
        if let Event::Found(finding) = event {
            state.add(finding);
        } else if let Event::Compiled(evidence) = event {
            self.take_up(evidence);
        } else if let Event::Rejected(rejection) = event {
            (state.results.rejection, state.results.working, state.results.reading) = (Some(rejection), false, false);
            state.results.edition += 1;
            state.notice = None;
            if state.focus == state.detail || state.evidence().is_none() {
                state.focus = PaneId::Errors;
            }
            state.detail = PaneId::Errors;
            state.reveal_error(0);
        } else if let Event::Done = event {
            state.results.working = false;
        }
    }

    fn take_up(&mut self, evidence: Evidence) {
        let state = &mut self.state;
        let name = |evidence: &Evidence, test: usize| evidence.suite.tests[test].name.clone();
        let chosen =
            state.evidence().zip(state.test.item.filter(|_| state.test.chosen)).map(|(old, test)| name(old, test));
        state.forget();
        if let Some(test) = (0..evidence.outcomes.len()).find(|&test| Some(name(&evidence, test)) == chosen) {
            state.test = Selection::of(test);
        }
        state.results.replace(evidence, &mut state.method);
        (state.results.rejection, state.results.reading, state.shows_errors) = (None, false, false);
        state.results.edition += 1;
        if state.detail == PaneId::Errors {
            state.detail = PaneId::Why;
            state.focus_on(if state.focus == PaneId::Errors { PaneId::Suspects } else { state.focus });
        }
        for slot in &mut self.slots {
            slot.pane.forget();
            slot.window = Window::default();
        }
        self.has_told_news = false;
    }

    /// Brings what is derived up to date, or starts the jobs that will.
    pub fn refresh(&mut self) {
        let state = &mut self.state;
        state.refresh();
        if !self.has_told_news && state.results.has_all_verdicts() {
            self.has_told_news = true;
            state.follow_verdicts();
            state.notice = state.results.remark.take().or_else(|| state.results.news()).or(state.notice.take());
        }
        for slot in &mut self.slots {
            let name = slot.id;
            if ![PaneId::Suspects, PaneId::Tests, state.detail].contains(&name) {
                continue;
            }
            slot.pane.refresh(state);
            let subject = slot.pane.subject(state);
            if std::mem::replace(&mut slot.subject, subject) != subject {
                slot.window = Window::default();
            }
            let (sheet, wanted) = (sheet(&*slot.pane, state, slot.area), slot.pane.cursor(state));
            if sheet.has(wanted) {
                slot.window.cursor = wanted;
            } else if name == state.detail && name == state.focus && !sheet.has(slot.window.cursor) {
                slot.window.cursor = sheet.first();
                drop(sheet);
                slot.window.cursor.into_iter().for_each(|link| slot.pane.land(link, state));
            }
        }
        self.source.refresh(state);
    }

    /// Says whether the screen may have changed.
    pub fn input(&mut self, input: Input) -> bool {
        match input {
            Input::Key(key) if key.kind != KeyEventKind::Release => {
                key::name(key).map(|key| self.press(&key)).is_some()
            }
            Input::Mouse(mouse) => self.point(mouse),
            Input::Resize(..) => true,
            _ => false,
        }
    }

    pub fn press(&mut self, key: &str) {
        self.state.notice = None;
        if let Some(prompt) = self.state.prompt.take_if(|_| !["Ctrl-c", "Ctrl-z"].contains(&key)) {
            return self.type_in(prompt, key);
        }
        self.state.cursor = self.slot(self.state.focus).and_then(|slot| slot.window.cursor);
        let fits = |(own, handler): (Key, Handler)| Some((handler, own.names.split(' ').position(|name| name == key)?));
        match self.in_force().into_iter().find_map(fits) {
            Some((Handler::General(binding), position)) => (binding.run)(&mut (), &mut self.state, position),
            Some((Handler::Pane(slot, reach, binding), position)) => {
                self.slots[slot].pane.press(reach, binding, position, &mut self.state)
            }
            None => {}
        }
        std::mem::take(&mut self.state.actions).into_iter().for_each(|action| self.act(action));
    }

    fn type_in(&mut self, prompt: Prompt, key: &str) {
        let (owner, purpose, text);
        (owner, purpose, (self.state.prompt, text)) = (prompt.owner, prompt.purpose, prompt.press(key));
        let Some(text) = text else { return };
        match self.slots.iter_mut().find(|slot| slot.id == owner) {
            Some(slot) => slot.pane.take_text(purpose, &text, &mut self.state),
            None => self.source.search(&mut self.state, &text),
        }
    }

    fn act(&mut self, action: Action) {
        match action {
            Action::Step(step) => self.step(step),
            Action::Cycle(direction) => self.cycle(direction),
            Action::Enter => self.enter(),
            Action::Back => self.escape(),
            Action::ToParent => self.source.select_parent(&mut self.state),
            Action::ToChild => self.source.select_child(&mut self.state),
            Action::NextFile => self.source.next_file(&mut self.state),
            Action::NextMatch(direction) => self.source.next_match(&mut self.state, direction),
            Action::Edit => self.source.edit(&mut self.state),
        }
    }

    fn point(&mut self, mouse: MouseEvent) -> bool {
        let at = Position::new(mouse.column, mouse.row);
        let pane = self.shown.iter().find(|(_, area)| area.contains(at)).map(|&(name, _)| name);
        let slot = self.slots.iter_mut().find(|slot| Some(slot.id) == pane);
        match (mouse.kind, pane) {
            (MouseEventKind::ScrollUp | MouseEventKind::ScrollDown, Some(_)) => {
                let rows = if mouse.kind == MouseEventKind::ScrollUp { -WHEEL } else { WHEEL };
                match slot {
                    Some(slot) => {
                        if !slot.pane.wheel(rows) {
                            slot.window.scroll(rows);
                        }
                    }
                    None => self.source.scroll(&mut self.state, rows),
                }
            }
            (MouseEventKind::Down(MouseButton::Left), Some(pane)) => {
                (self.state.notice, self.state.prompt) = (None, None);
                self.state.focus_on(pane);
                match slot {
                    Some(slot) if slot.area.contains(at) => {
                        let link = slot.window.click(&sheet(&*slot.pane, &self.state, slot.area), at.y - slot.area.y);
                        link.into_iter().for_each(|link| slot.pane.land(link, &mut self.state));
                    }
                    Some(_) => {}
                    None => self.source.click(&mut self.state, at),
                }
            }
            (MouseEventKind::Down(MouseButton::Left), None) if self.state.prompt.is_none() => {
                let key = self.buttons.iter().find(|(area, _)| area.contains(at)).map(|(_, key)| key.clone());
                key.into_iter().for_each(|key| self.press(&key));
            }
            _ => return false,
        }
        true
    }

    fn step(&mut self, step: Step) {
        let Some(slot) = self.slots.iter_mut().find(|slot| slot.id == self.state.focus) else {
            return self.source.step(&mut self.state, step);
        };
        let link = slot.window.step(&sheet(&*slot.pane, &self.state, slot.area), step, slot.area.height);
        link.or(slot.window.cursor).into_iter().for_each(|link| slot.pane.land(link, &mut self.state));
    }

    fn enter(&mut self) {
        match self.slots.iter_mut().find(|slot| slot.id == self.state.focus) {
            Some(slot) => slot.window.cursor.into_iter().for_each(|link| slot.pane.enter(link, &mut self.state)),
            None => self.state.open(PaneId::Why),
        }
    }

    fn escape(&mut self) {
        if self.state.zoomed && self.state.focus != PaneId::Help {
            self.state.zoomed = false;
        } else if !self.source.end_search() {
            self.state.go_back();
        }
    }

    fn cycle(&mut self, direction: isize) {
        if self.state.focus == PaneId::Help {
            return self.state.go_back();
        }
        let order = [PaneId::Suspects, PaneId::Tests, self.state.detail, PaneId::Model];
        let at = order.iter().position(|&name| name == self.state.focus).unwrap_or(0);
        self.state.focus_on(order[(at + order.len()).saturating_add_signed(direction) % order.len()]);
    }
}
