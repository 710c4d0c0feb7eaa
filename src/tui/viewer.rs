//! The pictures in the instance pane: which is shown, what is hidden, and which part is in view.

use std::cell::Cell;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use ratatui::style::{Color, Modifier, Style};

use super::phrases::toned;
use super::sheet::Sheet;
use super::state::State;
use super::text::{self, Text, ink, plain};
use super::theme::Theme;
use crate::inspect::{self, NamedInstance};
use crate::logic::{Atom, Stop};
use crate::model::Relation;
use crate::picture::cells::{self, Canvas, Focus, Graph, Ink, Weight};
use crate::picture::{self, Change, Hue, Picture, ThemeFile, TooLarge};
use crate::session::Job;
use crate::source::Diagnostic;

/// A graph that is wider than so many panes is not the first view.
const MOST_PANES: usize = 2;
const FEWEST_ROWS: usize = 6;
/// For the tuples of the selected atom.
const TUPLE_ROWS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Graph,
    Tables,
    States,
    Sequence,
}

pub struct Drawn {
    pub picture: Picture,
    graph: Result<Graph, TooLarge>,
}

#[derive(Default)]
pub struct Viewer {
    /// `None` until the user chooses.
    chosen: Option<View>,
    pub options: picture::Options,
    /// In place of the theme beside the model.
    theme_path: Option<PathBuf>,
    is_theme_read: bool,
    /// The instance that is drawn, or being drawn.
    subject: Option<Arc<NamedInstance>>,
    drawing: Job<Result<Arc<Drawn>, Stop>>,
    drawn: Option<Result<Arc<Drawn>, Stop>>,
    selected: Option<Atom>,
    dims: bool,
    /// The first column and row in view, and how many there are. Only drawing can tell their limits.
    corner: Cell<(usize, usize)>,
    room: Cell<(usize, usize)>,
    /// The selection or the moment has changed, and is to be brought into view.
    is_following: Cell<bool>,
}

impl Viewer {
    /// With only what holds for any reading of the model.
    pub fn renewed(&mut self) -> Viewer {
        let options = picture::Options { theme: None, hidden: std::mem::take(&mut self.options.hidden) };
        Viewer {
            chosen: self.chosen,
            options,
            theme_path: self.theme_path.take(),
            dims: self.dims,
            ..Viewer::default()
        }
    }

    /// Does so once for each reading of the model. A broken theme is told of, and left out.
    pub fn read_theme(&mut self, state: &mut State) {
        let Some(model) = state.model().filter(|_| !self.is_theme_read) else { return };
        self.is_theme_read = true;
        let ThemeFile { sources, outcome } = ThemeFile::read(model, self.theme_path.as_deref());
        let placed = |diagnostic: &Diagnostic| match diagnostic.span {
            Some(span) => {
                let name = text::file_name(sources[span.file].path());
                format!("{name}:{}: {}", sources.position(span).line, diagnostic.message)
            }
            None => diagnostic.message.clone(),
        };
        match &outcome {
            Ok((_, Some(warning))) => state.tell(format!("{}.", placed(warning))),
            Ok((_, None)) => {}
            Err(error) => state.tell(format!("Drawing without a theme: {}.", placed(error))),
        }
        self.options.theme = outcome.ok().and_then(|(theme, _)| theme);
        self.subject = None;
    }

    pub fn use_theme(&mut self, path: &str, state: &mut State) {
        self.theme_path = (!path.is_empty()).then(|| path.into());
        self.is_theme_read = false;
        self.read_theme(state);
    }

    pub fn refresh(&mut self, named: Option<&Arc<NamedInstance>>, state: &mut State) {
        if let Some(drawn) = self.drawing.take() {
            self.drawn = Some(drawn);
            self.is_following.set(true);
        }
        if self.subject.as_ref().map(Arc::as_ptr) == named.map(Arc::as_ptr) {
            return;
        }
        self.subject = named.cloned();
        self.drawn = None;
        self.drawing = Job::default();
        self.corner.set((0, 0));
        let Some(named) = named.cloned() else { return };
        let options = self.options.clone();
        self.drawing = state.jobs.start(move |cancel| {
            let clock = named.suite.settings.budget(cancel).start();
            let picture = Picture::of_test(named, &options, &clock)?;
            Ok(Arc::new(Drawn { graph: Graph::new(&picture.scene), picture }))
        });
    }

    pub fn drawn(&self) -> Option<&Arc<Drawn>> {
        self.drawn.as_ref()?.as_ref().ok()
    }

    fn graph(&self) -> Option<(&Picture, &Graph)> {
        self.drawn().and_then(|drawn| Some((&drawn.picture, drawn.graph.as_ref().ok()?)))
    }

    fn has(&self, view: View) -> bool {
        match view {
            View::Graph => self.graph().is_some(),
            View::Tables => true,
            View::States => self.drawn().is_some_and(|drawn| drawn.picture.table.is_some()),
            View::Sequence => self.drawn().is_some_and(|drawn| drawn.picture.sequence.is_some()),
        }
    }

    /// Why the graph is not the first view.
    fn objection(&self) -> Option<String> {
        let drawn = match self.drawn.as_ref()? {
            Ok(drawn) => drawn,
            Err(stop) => return Some(format!("It cannot be drawn: {stop}.")),
        };
        let fault = match &drawn.graph {
            Err(TooLarge(reason)) => return Some(reason.clone()),
            Ok(graph) if graph.is_tangle => "a tangle",
            Ok(graph) if graph.width() > MOST_PANES * self.room.get().0 => "too wide",
            Ok(_) => return None,
        };
        Some(format!("The graph would be {fault} here: v shows it all the same, Space hides a part, b opens a page."))
    }

    pub fn view(&self) -> View {
        let usual = || if self.objection().is_some() { View::Tables } else { View::Graph };
        self.chosen.filter(|&view| self.has(view)).unwrap_or_else(usual)
    }

    pub fn next_view(&mut self) {
        let all = [View::Graph, View::Tables, View::States, View::Sequence];
        // Where the graph was passed over, it comes next.
        let from = if self.chosen.is_none() && self.view() == View::Tables { View::Sequence } else { self.view() };
        let mut onward = all.into_iter().cycle().skip_while(|&view| view != from).skip(1).take(all.len());
        self.chosen = onward.find(|&view| self.has(view) && view != self.view());
        self.corner.set((0, 0));
        self.follow();
    }

    pub fn follow(&self) {
        self.is_following.set(true);
    }

    pub fn toggle_dimming(&mut self) {
        self.dims ^= true;
    }

    /// By halves of what is in view.
    pub fn pan(&mut self, across: isize, down: isize) {
        let (width, height) = self.room.get();
        self.scroll(across * (width as isize / 2).max(1), down * (height as isize / 2).max(1));
    }

    pub fn scroll(&mut self, columns: isize, rows: isize) {
        let (left, top) = self.corner.get();
        self.corner.set((left.saturating_add_signed(columns), top.saturating_add_signed(rows)));
    }

    /// Down each rank in turn, and to no atom between the last and the first.
    pub fn select(&mut self, direction: isize, moment: usize) {
        let Some((picture, graph)) = self.graph() else { return };
        let nodes = picture.scene.nodes.iter().zip(&graph.frames).filter(|(node, _)| node.looks[moment].is_some());
        let mut atoms: Vec<_> = nodes.map(|(node, frame)| (frame.first, Some(node.atom))).collect();
        atoms.sort();
        let atoms: Vec<Option<Atom>> = std::iter::once(None).chain(atoms.into_iter().map(|(_, atom)| atom)).collect();
        let at = atoms.iter().position(|&atom| atom == self.selected).unwrap_or(0);
        self.selected = atoms[(at + atoms.len()).saturating_add_signed(direction) % atoms.len()];
        self.follow();
    }

    /// The signature of the selected atom, which is the likeliest thing to hide.
    pub fn selected_signature(&self) -> Option<String> {
        let named = self.subject.as_ref()?;
        Some(named.model().sig_name(*named.atoms.get(&self.selected?)?))
    }

    /// Hides each name, or shows it again. No name shows everything.
    pub fn toggle_hidden(&mut self, names: &str, state: &mut State) {
        let names: Vec<&str> = names.split([' ', ',']).filter(|name| !name.is_empty()).collect();
        let Some(model) = state.model().cloned() else { return };
        if names.is_empty() {
            self.options.hidden.clear();
        }
        if let Err(reason) = names.iter().try_for_each(|name| self.options.toggle_hidden(&model, name)) {
            state.tell(format!("Not hidden: {reason}."));
        }
        self.selected = None;
        self.subject = None;
    }

    /// The rest of the sheet.
    pub fn fill(&self, named: &NamedInstance, moment: usize, theme: &Theme, sheet: &mut Sheet) {
        self.room.set((sheet.width, self.room.get().1));
        if self.drawn.is_none() {
            return sheet.say("Drawing…", theme.dim);
        }
        if !self.options.hidden.is_empty() && self.view() != View::Tables {
            sheet.say(
                format!("hidden: {}", Vec::from_iter(self.options.hidden.iter().map(String::as_str)).join(", ")),
                theme.dim,
            );
        }
        let picture = self.drawn().map(|drawn| &drawn.picture);
        if let Some((picture, graph)) = self.graph().filter(|_| self.view() == View::Graph) {
            self.fill_graph(picture, graph, moment, theme, sheet);
        } else if let Some(picture @ Picture { table: Some(table), .. }) =
            picture.filter(|_| self.view() == View::States)
        {
            let (canvas, rows) = cells::table(table, &picture.scene, Some(moment));
            let left = self.corner.get().0 as i32;
            self.fill_canvas(&canvas, Some((left..left, rows)), 0, theme, sheet);
        } else if let Some(diagram) =
            picture.and_then(|own| own.sequence.as_ref()).filter(|_| self.view() == View::Sequence)
        {
            self.fill_canvas(&cells::sequence(diagram), None, 0, theme, sheet);
        } else {
            if let Some(objection) = self.objection().filter(|_| self.chosen != Some(View::Tables)) {
                sheet.say(objection, theme.dim);
            }
            let rows = inspect::tables(named, moment, sheet.width);
            if rows.is_empty() {
                sheet.say("The model has no signature.", theme.dim);
            }
            rows.into_iter().for_each(|row| sheet.prose(toned(row, theme)));
        }
    }

    fn fill_graph(&self, picture: &Picture, graph: &Graph, moment: usize, theme: &Theme, sheet: &mut Sheet) {
        let scene = &picture.scene;
        let selected = scene.nodes.iter().position(|node| Some(node.atom) == self.selected);
        let canvas = graph.draw(scene, Focus { moment, selected, dims: self.dims });
        let mut footer = Vec::new();
        if let Some(node) = selected.map(|node| &scene.nodes[node]) {
            footer = text::wrap(&tuples_of(&picture.named, node.atom, moment, theme), sheet.width);
        }
        let extent = |node: usize| {
            let frame = graph.frames[node];
            (frame.first.0..frame.last.0 + 1, frame.first.1..frame.last.1 + 1)
        };
        // The same rows are kept for any atom that fits them, so that the picture does not jump.
        let reserved = if selected.is_some() { footer.len().max(TUPLE_ROWS) } else { 0 };
        self.fill_canvas(&canvas, selected.map(extent), reserved, theme, sheet);
        footer.into_iter().for_each(|row| sheet.row(row));
    }

    /// `wanted` has the columns and the rows to follow. `reserved` rows are left free below.
    fn fill_canvas(
        &self,
        canvas: &Canvas,
        wanted: Option<(Range<i32>, Range<i32>)>,
        reserved: usize,
        theme: &Theme,
        sheet: &mut Sheet,
    ) {
        let width = sheet.width;
        let free = sheet.height.saturating_sub(sheet.len() + reserved).max(FEWEST_ROWS);
        let is_cut = canvas.width() > width || canvas.height() > free;
        let height = free - usize::from(is_cut);
        let (mut left, mut top) = self.corner.get();
        if let Some((columns, rows)) = wanted.filter(|_| self.is_following.take()) {
            left = left.max((columns.end as usize).saturating_sub(width)).min(columns.start as usize);
            top = top.max((rows.end as usize).saturating_sub(height)).min(rows.start as usize);
        }
        left = left.min(canvas.width().saturating_sub(width));
        top = top.min(canvas.height().saturating_sub(height));
        self.corner.set((left, top));
        self.room.set((width, height));
        for y in top..canvas.height().min(top + height) {
            sheet.row(
                canvas.row(y, left..left + width).into_iter().map(|(run, own)| ink(run, style(own, theme))).collect(),
            );
        }
        let ways = [
            (left > 0, "<", " left  "),
            (left + width < canvas.width(), ">", " right  "),
            (top > 0, "PgUp", " above  "),
            (top + height < canvas.height(), "PgDn", " below"),
        ];
        if is_cut {
            let ways = ways
                .into_iter()
                .filter(|way| way.0)
                .flat_map(|(_, key, way)| [ink(key, theme.key), ink(way, theme.dim)]);
            sheet.row(std::iter::once(ink("more: ", theme.dim)).chain(ways).collect());
        }
    }
}

/// All that the instance has, whatever the picture leaves out.
fn tuples_of(named: &NamedInstance, atom: Atom, moment: usize, theme: &Theme) -> Text {
    let model = named.model();
    let mut sigs = Vec::new();
    let mut fields = Text::new();
    for relation in named.relations() {
        let mut tuples = named.projection.moments[moment].tuples(relation);
        tuples.retain(|tuple| tuple.contains(&atom));
        match relation {
            _ if tuples.is_empty() => {}
            Relation::Sig(sig) => sigs.push(model.sig_name(sig)),
            Relation::Field(_) => {
                let listed = Vec::from_iter(tuples.iter().map(|tuple| named.tuple(tuple))).join(", ");
                fields.extend([ink(format!("  {}: ", relation.name(model)), theme.strong), plain(listed)]);
            }
        }
    }
    let heading = [ink(named.names.of(atom), theme.focus), ink(format!(" in {}", sigs.join(", ")), theme.dim)];
    heading.into_iter().chain(fields).collect()
}

/// The hues are the terminal's own, so they suit its background. A theme without colours gets none.
fn style(ink: Ink, theme: &Theme) -> Style {
    let has_colours = theme.pass.fg.is_some_and(|colour| colour != Color::Reset);
    let colour = ink.hue.filter(|_| has_colours).and_then(|hue| match hue {
        Hue::Blue => Some(Color::LightBlue),
        Hue::Green => Some(Color::Green),
        Hue::Yellow | Hue::Orange => Some(Color::Yellow),
        Hue::Red => Some(Color::Red),
        Hue::Purple => Some(Color::Magenta),
        Hue::Pink => Some(Color::LightMagenta),
        Hue::Teal => Some(Color::Cyan),
        Hue::Gray | Hue::White | Hue::Black => None,
    });
    let own = match ink.change {
        Change::Came => theme.pass,
        Change::Went => theme.fail,
        Change::Same => Style { fg: colour, ..Style::new() },
    };
    match ink.weight {
        Weight::Faint if ink.change == Change::Same => theme.dim,
        Weight::Faint | Weight::Plain => own,
        Weight::Bold => own.add_modifier(Modifier::BOLD),
        Weight::Marked => theme.fail.add_modifier(Modifier::BOLD),
        Weight::Selected => theme.focus,
    }
}
