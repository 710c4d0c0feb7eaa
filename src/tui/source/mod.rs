//! The model pane: one file, wrapped and coloured, with marks on it.

mod draw;
mod rows;
mod search;
mod tree;

use std::path::PathBuf;

use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use rustc_hash::FxHashMap;

pub use tree::{to_child, to_parent, to_sibling};

use super::desk::{Desk, Effect, Selection};
use super::highlight::Colours;
use super::keys::{Binding, bind};
use super::panes::suspects;
use super::sheet::Step;
use super::text::{self, Text, ink};
use crate::source::{FileId, SourceFile, Span};
use crate::syntax::NodeId;
use rows::Row;

pub const NAME: &str = "Model";

pub const KEYS: &[Binding] = &[
    bind("Left Right h l", "←→ parent/child", "Select the node's parent, or its child", |app, key| {
        if key % 2 == 0 { to_parent(app) } else { to_child(app) }
    }),
    bind("Space", "Space trust", "Trust the paragraph, or doubt it again", |app, _| {
        let node = app.desk.node.item;
        suspects::trust(&mut app.desk, node);
    }),
];

/// A highlight, with up to three characters for the gutter of its first line.
pub struct Mark {
    pub span: Span,
    pub style: Style,
    pub label: String,
}

/// A file of one reading of the model: the edition, whether that failed to compile, and the file.
type Page = (u64, bool, FileId);

#[derive(Default)]
pub struct SourcePane {
    /// Files are numbered anew at each reading, so the one in view goes by its path.
    path: PathBuf,
    /// The offset that the cursor is at, and that the editor opens at.
    offset: usize,
    /// What to bring into view at the next drawing.
    wanted: Option<Span>,
    top: usize,
    rows: Vec<Row>,
    laid_out: Option<(Page, u16)>,
    /// Where the text was drawn, and the row on each line of that.
    area: Rect,
    drawn: Vec<usize>,
    colours: FxHashMap<Page, Colours>,
    colouring: Option<Page>,
    needle: String,
    /// The node last left for its parent, so that Right undoes Left.
    came_from: Option<(u64, NodeId)>,
}

impl SourcePane {
    fn file<'a>(&self, desk: &'a Desk) -> Option<(Page, &'a SourceFile)> {
        let sources = desk.sources()?;
        let (id, file) = sources.iter().find(|(_, file)| file.path() == self.path).or(sources.iter().next())?;
        Some(((desk.results.edition, desk.shows_errors, id), file))
    }

    pub fn refresh(&mut self, desk: &mut Desk) {
        if let Some((span, sources)) = desk.reveal.take().zip(desk.sources()) {
            (self.path, self.offset) = (sources[span.file].path().to_owned(), span.start as usize);
            self.wanted = Some(span);
        }
        let Some(((page, _), sources)) = self.file(desk).zip(desk.sources()) else { return };
        self.colours.retain(|known, _| known.0 == page.0);
        if !self.colours.contains_key(&page) && self.colouring.replace(page) != Some(page) {
            let (sources, theme) = (sources.clone(), desk.theme.clone());
            let job = move |cancel: &_| Colours::of(&sources[page.2], &theme, cancel);
            desk.ask("colours", job, move |app, colours| drop(app.source.colours.insert(page, colours)));
        }
    }

    pub fn caption(&self, desk: &Desk) -> Text {
        let Some((_, file)) = self.file(desk) else { return Text::new() };
        let mut caption = vec![text::plain(text::file_name(file.path()))];
        if desk.results.rejection.is_some() && !desk.shows_errors {
            caption.push(ink(" as it last compiled", desk.theme.warning));
        } else if let files @ 2.. = own_files(desk).len() {
            caption.push(ink(format!(" · {files} files (o)"), desk.theme.dim));
        }
        caption
    }

    pub fn step(&mut self, desk: &mut Desk, step: Step) {
        let Some(((_, _, id), file)) = self.file(desk) else { return };
        let from = file.position(self.offset).line;
        let line = from.saturating_add_signed(step.rows(self.area.height)).clamp(1, file.line_count());
        let range = file.line(line);
        self.offset = range.end - file.line_text(line).trim_start().len();
        let span = Span::new(id, self.offset..range.end);
        self.wanted = Some(span);
        if let Some(model) = desk.model().filter(|_| !desk.shows_errors) {
            desk.node = Selection { item: tree::node_of_line(model, span), chosen: true };
        }
    }

    /// The view stays where the user puts it, and no longer follows the best suspect.
    pub fn scroll(&mut self, desk: &mut Desk, rows: isize) {
        self.top = self.top.saturating_add_signed(rows);
        desk.node.chosen |= desk.node.item.is_some();
    }

    pub fn click(&mut self, desk: &mut Desk, at: Position) {
        let is_current = |(page, _): &(Page, &SourceFile)| self.laid_out.is_some_and(|laid| laid.0 == *page);
        let Some(((_, _, id), file)) = self.file(desk).filter(is_current) else { return };
        let line = at.y.checked_sub(self.area.y).and_then(|line| self.drawn.get(usize::from(line)));
        let Some(row) = line.and_then(|&row| self.rows.get(row)) else { return };
        self.offset = row.offset_at(file.text(), at.x.saturating_sub(self.area.x).into());
        self.select_at(desk, Span::new(id, self.offset..self.offset));
    }

    fn select_at(&mut self, desk: &mut Desk, span: Span) {
        if let Some(model) = desk.model().filter(|_| !desk.shows_errors) {
            desk.node = Selection { item: tree::node_at(model, span), chosen: true };
        }
    }

    pub fn next_file(&mut self, desk: &mut Desk) {
        let (files, current) = (own_files(desk), self.file(desk).map(|((_, _, id), _)| id));
        match files.iter().find(|&&file| Some(file) > current).or(files.first()) {
            Some(&next) if Some(next) != current => {
                let selected = desk.span_of_selection().filter(|span| span.file == next && !desk.shows_errors);
                desk.reveal = selected.or(Some(Span::new(next, 0..0)));
                desk.node.chosen |= desk.node.item.is_some();
            }
            _ => desk.tell("The model has no other file."),
        }
    }

    pub fn edit(&self, desk: &mut Desk) {
        let start = crate::source::Position { line: 1, column: 1 };
        let effect = match self.file(desk) {
            Some((_, file)) if !file.on_disk() => return desk.tell("This file is built in, and cannot be edited."),
            Some((_, file)) => Effect::Edit(file.path().to_owned(), file.position(self.offset)),
            None => Effect::Edit(desk.path.clone(), start),
        };
        desk.effects.push(effect);
    }
}

/// The files that the user wrote.
fn own_files(desk: &Desk) -> Vec<FileId> {
    let is_own = |id: FileId, file: &SourceFile| id == FileId(0) || file.on_disk();
    desk.sources()
        .iter()
        .flat_map(|sources| sources.iter())
        .filter(|(id, file)| is_own(*id, file))
        .map(|(id, _)| id)
        .collect()
}
