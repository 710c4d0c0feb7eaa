//! What a pane shows: rows of text, some of which the cursor can rest on.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::text::{self, Text, ink, plain};
use super::theme::Theme;
use crate::syntax::NodeId;

/// What a row stands for. The cursor holds on to this, and so stays with its item when rows move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    Node(NodeId),
    Test(usize),
    /// Something of the pane's own, and a part of it.
    Item(usize, Option<usize>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Rows(isize),
    Pages(isize),
    First,
    Last,
}

impl Step {
    pub fn rows(self, page: u16) -> isize {
        match self {
            Step::Rows(rows) => rows,
            Step::Pages(pages) => pages * (page as isize - 1).max(1),
            Step::First => isize::MIN,
            Step::Last => isize::MAX,
        }
    }
}

/// Rows are made only when they come into view, since a list may have thousands.
type Row<'a> = (Option<Link>, Box<dyn Fn() -> Text + 'a>);

pub struct Sheet<'a> {
    pub width: usize,
    /// The rows that are in view at once.
    pub height: usize,
    rows: Vec<Row<'a>>,
}

impl<'a> Sheet<'a> {
    /// For a pane's inside, whose first column is the cursor's.
    pub fn new(area: Rect) -> Sheet<'a> {
        Sheet { width: usize::from(area.width.saturating_sub(1)).max(8), height: area.height.into(), rows: Vec::new() }
    }

    /// One row, cut off at the edge.
    pub fn row(&mut self, text: Text) {
        self.rows.push((None, Box::new(move || text.clone())));
    }

    /// As many rows as it takes.
    pub fn prose(&mut self, text: Text) {
        if text::width(&text) <= self.width {
            return self.row(text);
        }
        text::wrap(&text, self.width).into_iter().for_each(|row| self.row(row));
    }

    /// As many rows as it takes, the later ones indented. The cursor can rest on the first if it has a link.
    pub fn paragraph(&mut self, link: Option<Link>, text: Text) {
        const HANG: usize = 4;
        let rows = if text::width(&text) <= self.width { vec![text] } else { text::wrap(&text, self.width - HANG) };
        for (index, mut row) in rows.into_iter().enumerate() {
            row.splice(..0, (index > 0).then(|| plain(" ".repeat(HANG))));
            self.rows.push((link.filter(|_| index == 0), Box::new(move || row.clone())));
        }
    }

    pub fn say(&mut self, words: impl Into<String>, style: Style) {
        self.prose(vec![ink(words.into(), style)]);
    }

    pub fn item(&mut self, link: Link, text: impl Fn() -> Text + 'a) {
        self.rows.push((Some(link), Box::new(text)));
    }

    fn find(&self, link: Option<Link>) -> Option<usize> {
        self.rows.iter().position(|row| link.is_some() && row.0 == link)
    }

    pub fn has(&self, link: Option<Link>) -> bool {
        self.find(link).is_some()
    }

    pub fn first(&self) -> Option<Link> {
        self.rows.iter().find_map(|row| row.0)
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }
}

/// The part of a sheet that is in view, and the cursor.
#[derive(Default)]
pub struct Window {
    pub cursor: Option<Link>,
    pub top: usize,
    /// The cursor's row when it was last brought into view.
    followed: Option<usize>,
}

impl Window {
    /// Moves the cursor and returns where it lands. Past the last item, or where there is none, it scrolls.
    pub fn step(&mut self, sheet: &Sheet, step: Step, page: u16) -> Option<Link> {
        let (by, from) = (step.rows(page), sheet.find(self.cursor));
        let items = (0..sheet.len()).filter(|&row| sheet.rows[row].0.is_some());
        let to = match from {
            None => items.min(),
            Some(from) => {
                let onward = items.filter(|&row| if by > 0 { row > from } else { row < from });
                onward.min_by_key(|row| row.abs_diff(from.saturating_add_signed(by)))
            }
        };
        if to.is_none() || matches!(step, Step::First | Step::Last) {
            self.scroll(by);
        }
        self.cursor = to.map_or(self.cursor, |row| sheet.rows[row].0);
        to.and(self.cursor)
    }

    pub fn scroll(&mut self, rows: isize) {
        self.top = self.top.saturating_add_signed(rows);
    }

    pub fn click(&mut self, sheet: &Sheet, row: u16) -> Option<Link> {
        let link = sheet.rows.get(self.top.saturating_add(row.into()))?.0?;
        self.cursor = Some(link);
        self.cursor
    }

    pub fn draw(&mut self, sheet: &Sheet, area: Rect, buffer: &mut Buffer, theme: &Theme, focused: bool) {
        let (height, cursor) = (usize::from(area.height), sheet.find(self.cursor));
        if let Some(row) = cursor.filter(|_| cursor != self.followed) {
            // The rows that belong to an item follow it.
            let below = sheet.rows[row + 1..].iter().take(2).take_while(|row| row.0.is_none()).count();
            self.top = self.top.max((row + below + 1).saturating_sub(height)).min(row);
        }
        self.followed = cursor;
        self.top = self.top.min(sheet.len().saturating_sub(height));
        for ((index, (_, text)), row) in sheet.rows.iter().enumerate().skip(self.top).zip(area.rows()) {
            let mut text = text();
            let is_cursor = Some(index) == cursor;
            text.insert(0, if is_cursor { ink("›", theme.key) } else { plain(" ") });
            text::put(buffer, row, &text);
            if is_cursor && focused {
                buffer.set_style(row, theme.cursor);
            }
        }
    }
}
