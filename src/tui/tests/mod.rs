//! The debugger without a terminal: events and keys in, a buffer out.

mod guidance;
mod mending;
mod panes;
mod pictures;
mod random;
mod review;
mod stories;

use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Duration;

use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use tempfile::TempDir;

use super::app::App;
use super::state::State;
use super::{Depth, Theme, view};
use crate::locate::{Finding, Method, Technique};
use crate::logic::Cancel;
use crate::model::Inputs;
use crate::session::{Event, Mutation, Request, Work, analyse};

const LIST: &str = "\
sig Node { link: lone Node }
fact acyclic {
  all n: Node | n not in n.*link
}
pred ends[n: Node] { some n.link }
run pair { some disj a, b: Node { Node = a + b  link = a->b } }
run single { some a: Node { Node = a  no link } }
run loop { some a: Node { Node = a  link = a->a } } expect 0
run empty { no Node }
";

struct Screen {
    app: App,
    folder: TempDir,
    size: (u16, u16),
    buffer: Buffer,
}

impl Screen {
    fn blank(size: (u16, u16)) -> Screen {
        let theme = Theme::parse("", "dark", Depth::Full).unwrap();
        let mut app =
            App::new(State::new("list.als".into(), Method { technique: Technique::Hy, ..Method::default() }, theme));
        app.state.show_page = |page| format!("A page with {} chapters.", page.matches("<section").count());
        app.state.budget = Duration::from_secs(300);
        Screen { app, folder: tempfile::tempdir().unwrap(), size, buffer: Buffer::default() }
    }

    fn of(text: &str) -> Screen {
        let mut screen = Screen::blank((100, 30));
        screen.load(text);
        screen
    }

    fn path(&self) -> PathBuf {
        self.folder.path().join("list.als")
    }

    /// What a session would report, with the times taken out.
    fn events(&self, text: &str) -> Vec<Event> {
        std::fs::write(self.path(), text).unwrap();
        let (inputs, events) = (Inputs { model: self.path(), ..Inputs::default() }, Mutex::new(Vec::new()));
        let work = Work { hints: true, mutants: Mutation::OfFailures, ..Work::for_techniques(&Technique::ALL) };
        let answers = self.app.state.answers.clone();
        let request = Request { inputs, answers, default_command: true, work, jobs: 1, ..Request::default() };
        analyse(&request, &Cancel::default(), &|mut event| {
            if let Event::Found(Finding::Outcome(_, outcome)) = &mut event {
                outcome.elapsed = Duration::ZERO;
            }
            events.lock().unwrap().push(event);
        });
        events.into_inner().unwrap()
    }

    fn load(&mut self, text: &str) {
        self.app.restart();
        self.events(text).into_iter().for_each(|event| self.app.receive(event));
        self.settle();
    }

    fn draw(&mut self) {
        self.app.refresh();
        let mut terminal = Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        self.buffer = terminal.draw(|frame| view::draw(&mut self.app, frame)).unwrap().buffer.clone();
    }

    /// Draws until no job is left.
    fn settle(&mut self) {
        self.draw();
        while !self.app.state.jobs.is_idle() {
            let wake = self.app.state.jobs.wakes.recv_timeout(Duration::from_secs(60)).expect("a job died");
            self.app.state.jobs.note(wake);
            self.draw();
        }
    }

    fn press(&mut self, keys: &str) -> &mut Screen {
        for key in keys.split(' ') {
            self.app.press(key);
            self.settle();
        }
        self
    }

    fn write(&mut self, text: &str) -> &mut Screen {
        text.chars().for_each(|character| self.app.press(&character.to_string()));
        self.press("Enter")
    }

    fn area(&self, pane: &str) -> Rect {
        self.app
            .shown
            .iter()
            .find(|(id, _)| id.name() == pane)
            .unwrap_or_else(|| panic!("no {pane}:\n{}", self.all()))
            .1
    }

    fn text(&self, area: Rect) -> String {
        let row = |row: Rect| row.positions().map(|at| self.buffer[at].symbol()).collect::<String>() + "\n";
        area.rows().map(row).collect()
    }

    fn pane(&self, name: &str) -> String {
        self.text(self.area(name))
    }

    fn all(&self) -> String {
        self.text(self.buffer.area)
    }

    fn find(&self, pane: &str, words: &str) -> (u16, u16) {
        let (area, text) = (self.area(pane), self.pane(pane));
        let found =
            text.lines().zip(area.y..).find_map(|(line, y)| Some((line[..line.find(words)?].chars().count(), y)));
        found.map(|(x, y)| (area.x + x as u16, y)).unwrap_or_else(|| panic!("no `{words}` in:\n{text}"))
    }

    /// The cell at which some words start.
    fn cell(&self, pane: &str, words: &str) -> &Cell {
        &self.buffer[self.find(pane, words)]
    }

    fn selected(&self) -> String {
        self.app.state.model().unwrap().excerpt(self.app.state.span_of_selection().unwrap())
    }
}
