//! The debugger's state, and what input and results do to it.

use std::any::Any;

use crossterm::event::{Event as Input, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::desk::{Desk, Reply};
use super::keys;
use super::panes::{Entry, PANES, Pane, errors, help, suspects, tests, why};
use super::sheet::{Link, Sheet, Step, Window};
use super::source::{self, SourcePane};
use crate::locate::Evidence;
use crate::session::{Event, Ticket};

/// Rows for a notch of the wheel.
const WHEEL: isize = 3;

/// A pane, and where it is on the screen.
pub struct Slot {
    pub entry: &'static Entry,
    pub pane: Box<dyn Pane>,
    pub window: Window,
    /// Inside its border, when it was last laid out.
    pub area: Rect,
    subject: Option<usize>,
}

pub fn sheet<'a>(pane: &'a dyn Pane, desk: &'a Desk, area: Rect) -> Sheet<'a> {
    let mut sheet = Sheet::new(area);
    pane.fill(desk, &mut sheet);
    sheet
}

pub struct App {
    pub desk: Desk,
    pub source: SourcePane,
    pub slots: Vec<Slot>,
    /// The panes on the screen, with their borders.
    pub shown: Vec<(&'static str, Rect)>,
    /// Words outside the panes that a click presses as a key.
    pub buttons: Vec<(Rect, String)>,
    has_told_news: bool,
}

impl App {
    pub fn new(desk: Desk) -> App {
        let slot = |entry: &'static Entry| Slot {
            entry,
            pane: (entry.make)(),
            window: Window::default(),
            area: Rect::default(),
            subject: None,
        };
        let (source, shown, buttons) = Default::default();
        App { desk, source, slots: PANES.iter().map(slot).collect(), shown, buttons, has_told_news: false }
    }

    /// Acts on the pane of a type.
    pub fn with<P: Pane>(&mut self, act: impl FnOnce(&mut P, &mut Desk)) {
        let pane = self.slots.iter_mut().find_map(|slot| (&mut *slot.pane as &mut dyn Any).downcast_mut());
        act(pane.expect("every pane is in PANES"), &mut self.desk);
    }

    /// What the cursor of the focused pane is on.
    pub fn cursor(&self) -> Option<Link> {
        self.slots.iter().find(|slot| slot.entry.name == self.desk.focus)?.window.cursor
    }

    /// A reading of the model has been asked for.
    pub fn restart(&mut self) {
        let results = &mut self.desk.results;
        (results.working, results.reading, results.paused) = (true, true, false);
    }

    pub fn receive(&mut self, event: Event) {
        let desk = &mut self.desk;
        if let Event::Found(finding) = event {
            desk.add(finding);
        } else if let Event::Compiled(evidence) = event {
            self.take_up(evidence);
        } else if let Event::Rejected(rejection) = event {
            (desk.results.rejection, desk.results.working, desk.results.reading) = (Some(rejection), false, false);
            desk.results.edition += 1;
            desk.notice = None;
            if desk.focus == desk.detail || desk.evidence().is_none() {
                desk.focus = errors::NAME;
            }
            desk.detail = errors::NAME;
            errors::reveal(desk, 0);
        } else if let Event::Done = event {
            desk.results.working = false;
        }
    }

    fn take_up(&mut self, evidence: Evidence) {
        let desk = &mut self.desk;
        let name = |evidence: &Evidence, test: usize| evidence.suite.tests[test].name.clone();
        let chosen =
            desk.evidence().zip(desk.test.item.filter(|_| desk.test.chosen)).map(|(old, test)| name(old, test));
        desk.forget();
        if let Some(test) = (0..evidence.outcomes.len()).find(|&test| Some(name(&evidence, test)) == chosen) {
            desk.test = super::desk::Selection::of(test);
        }
        desk.results.replace(evidence, &mut desk.method);
        (desk.results.rejection, desk.results.reading, desk.shows_errors) = (None, false, false);
        desk.results.edition += 1;
        if desk.detail == errors::NAME {
            desk.detail = why::NAME;
            desk.focus_on(if desk.focus == errors::NAME { suspects::NAME } else { desk.focus });
        }
        for slot in &mut self.slots {
            slot.pane.forget();
            slot.window = Window::default();
        }
        self.has_told_news = false;
    }

    pub fn answer(&mut self, (ticket, reply): (Ticket, Reply)) {
        if self.desk.errands.accept(ticket) {
            reply(self);
        }
    }

    /// Brings what is derived up to date, or starts the errands that will.
    pub fn refresh(&mut self) {
        let desk = &mut self.desk;
        desk.rerank();
        if desk.method.technique.needs_cores() {
            desk.hasten_cores();
        }
        if !self.has_told_news && desk.results.has_all_verdicts() {
            self.has_told_news = true;
            desk.notice = desk.results.remark.take().or_else(|| desk.results.news()).or(desk.notice.take());
        }
        for slot in &mut self.slots {
            let name = slot.entry.name;
            if ![suspects::NAME, tests::NAME, desk.detail].contains(&name) {
                continue;
            }
            slot.pane.refresh(desk);
            let subject = slot.pane.subject(desk);
            if std::mem::replace(&mut slot.subject, subject) != subject {
                slot.window = Window::default();
            }
            let (sheet, wanted) = (sheet(&*slot.pane, desk, slot.area), slot.pane.cursor(desk));
            if sheet.has(wanted) {
                slot.window.cursor = wanted;
            } else if name == desk.detail && name == desk.focus && !sheet.has(slot.window.cursor) {
                slot.window.cursor = sheet.first();
                drop(sheet);
                slot.window.cursor.into_iter().for_each(|link| slot.pane.land(link, desk));
            }
        }
        self.source.refresh(desk);
    }

    /// Says whether the screen may have changed.
    pub fn input(&mut self, input: Input) -> bool {
        match input {
            Input::Key(key) if key.kind != KeyEventKind::Release => {
                keys::name(key).map(|key| self.press(&key)).is_some()
            }
            Input::Mouse(mouse) => self.point(mouse),
            Input::Resize(..) => true,
            _ => false,
        }
    }

    pub fn press(&mut self, key: &str) {
        self.desk.notice = None;
        if let Some(prompt) = self.desk.prompt.take_if(|_| !["Ctrl-c", "Ctrl-z"].contains(&key)) {
            return prompt.press(key, self);
        }
        let mut bound = keys::in_force(self.desk.focus)
            .filter_map(|binding| Some((binding.run, binding.keys.split(' ').position(|name| name == key)?)));
        if let Some((run, position)) = bound.next() {
            run(self, position);
        }
    }

    fn point(&mut self, mouse: MouseEvent) -> bool {
        let at = Position::new(mouse.column, mouse.row);
        let pane = self.shown.iter().find(|(_, area)| area.contains(at)).map(|&(name, _)| name);
        let slot = self.slots.iter_mut().find(|slot| Some(slot.entry.name) == pane);
        match (mouse.kind, pane) {
            (MouseEventKind::ScrollUp | MouseEventKind::ScrollDown, Some(_)) => {
                let rows = if mouse.kind == MouseEventKind::ScrollUp { -WHEEL } else { WHEEL };
                match slot {
                    Some(slot) => slot.window.scroll(rows),
                    None => self.source.scroll(&mut self.desk, rows),
                }
            }
            (MouseEventKind::Down(MouseButton::Left), Some(pane)) => {
                (self.desk.notice, self.desk.prompt) = (None, None);
                self.desk.focus_on(pane);
                match slot {
                    Some(slot) if slot.area.contains(at) => {
                        let link = slot.window.click(&sheet(&*slot.pane, &self.desk, slot.area), at.y - slot.area.y);
                        link.into_iter().for_each(|link| slot.pane.land(link, &mut self.desk));
                    }
                    Some(_) => {}
                    None => self.source.click(&mut self.desk, at),
                }
            }
            (MouseEventKind::Down(MouseButton::Left), None) if self.desk.prompt.is_none() => {
                let key = self.buttons.iter().find(|(area, _)| area.contains(at)).map(|(_, key)| key.clone());
                key.into_iter().for_each(|key| self.press(&key));
            }
            _ => return false,
        }
        true
    }

    pub fn step(&mut self, step: Step) {
        let Some(slot) = self.slots.iter_mut().find(|slot| slot.entry.name == self.desk.focus) else {
            return self.source.step(&mut self.desk, step);
        };
        let link = slot.window.step(&sheet(&*slot.pane, &self.desk, slot.area), step, slot.area.height);
        link.or(slot.window.cursor).into_iter().for_each(|link| slot.pane.land(link, &mut self.desk));
    }

    pub fn enter(&mut self) {
        match self.slots.iter_mut().find(|slot| slot.entry.name == self.desk.focus) {
            Some(slot) => slot.window.cursor.into_iter().for_each(|link| slot.pane.enter(link, &mut self.desk)),
            None => self.desk.open(why::NAME),
        }
    }

    pub fn escape(&mut self) {
        if self.desk.zoomed && self.desk.focus != help::NAME {
            self.desk.zoomed = false;
        } else if !self.source.end_search() {
            self.desk.go_back();
        }
    }

    pub fn cycle(&mut self, direction: isize) {
        if self.desk.focus == help::NAME {
            return self.desk.go_back();
        }
        let order = [suspects::NAME, tests::NAME, self.desk.detail, source::NAME];
        let at = order.iter().position(|&name| name == self.desk.focus).unwrap_or(0);
        self.desk.focus_on(order[(at + order.len()).saturating_add_signed(direction) % order.len()]);
    }
}
