//! Lays the panes out and draws the frame around them.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::widgets::{Block, BorderType, Widget};

use super::app::{App, sheet};
use super::footer::offered_keys;
use super::key::Key;
use super::pane_id::PaneId;
use super::state::State;
use super::text::{self, Text, ink, plain, put};
use crate::locate::Technique;

/// Below this size only the focused pane is shown.
const SMALLEST: (u16, u16) = (56, 15);

/// From this width on, the lists have the full height.
const WIDE: u16 = 120;

/// Words with the key that a click on them presses.
type Buttons = Vec<(Text, String)>;

fn arrange(app: &App, area: Rect) -> Vec<(PaneId, Rect)> {
    let state = &app.state;
    if state.zoomed || state.focus == PaneId::Help || area.width < SMALLEST.0 || area.height + 2 < SMALLEST.1 {
        return vec![(state.focus, area)];
    }
    if app.slot(state.focus).is_some_and(|slot| slot.pane.wants_room()) {
        let halves = match area.width >= WIDE {
            true => Layout::horizontal([Constraint::Fill(2), Constraint::Fill(3)]),
            false => Layout::vertical([Constraint::Fill(1), Constraint::Fill(3)]),
        };
        let [model, detail] = halves.areas(area);
        return vec![(PaneId::Model, model), (state.focus, detail)];
    }
    let share = if state.detail == PaneId::Why || state.focus != state.detail { 38 } else { 46 };
    let rows = Layout::vertical([Constraint::Fill(1), Constraint::Percentage(share)]);
    let columns = Layout::horizontal([Constraint::Fill(1), Constraint::Length((area.width / 5 * 2 + 2).min(72))]);
    let (model, detail, lists) = if area.width >= WIDE {
        let [left, lists] = columns.areas(area);
        let [model, detail] = rows.areas(left);
        (model, detail, lists)
    } else {
        let [top, detail] = rows.areas(area);
        let [model, lists] = columns.areas(top);
        (model, detail, lists)
    };
    let [upper, lower] = Layout::vertical([Constraint::Fill(1); 2]).areas(lists);
    vec![(PaneId::Model, model), (PaneId::Suspects, upper), (PaneId::Tests, lower), (state.detail, detail)]
}

pub fn draw(app: &mut App, frame: &mut Frame) {
    let whole = frame.area();
    let diagnosis = banner(&app.state, whole);
    let rows =
        [Constraint::Length(1), Constraint::Length(diagnosis.len() as u16), Constraint::Fill(1), Constraint::Length(1)];
    let [head, lead, body, foot] = Layout::vertical(rows).areas(whole);
    let buffer = frame.buffer_mut();
    buffer.set_style(whole, app.state.theme.text);
    app.shown = arrange(app, body);
    app.buttons.clear();
    for (id, area) in app.shown.clone() {
        pane(app, id, area, buffer);
    }
    header(app, head, buffer);
    for (row, text) in lead.inner(Margin::new(1, 0)).rows().zip(&diagnosis) {
        put(buffer, row, text);
    }
    notice(&app.state, body, buffer);
    match &app.state.prompt {
        None => footer(app, foot, buffer),
        Some(prompt) => {
            let label = ink(format!("{}: ", prompt.purpose.label()), app.state.theme.key);
            let mut room = usize::from(foot.width).saturating_sub(label.width() + 2);
            let fits = |character: &char| room.checked_sub(text::columns(*character)).map(|left| room = left).is_some();
            let (before, after) = prompt.around_caret();
            let tail: Vec<char> = before.chars().rev().take_while(fits).collect();
            let line = [label, plain(String::from_iter(tail.into_iter().rev())), plain(after)];
            put(buffer, foot, &line);
            frame.set_cursor_position((text::width(&line[..2]).min(whole.width.into()) as u16, foot.y));
        }
    }
}

/// The rows of the diagnosis, which stands above the panes while there is room for it.
fn banner(state: &State, screen: Rect) -> Vec<Text> {
    let is_in_the_way =
        state.zoomed || state.focus == PaneId::Help || screen.width < SMALLEST.0 || screen.height < SMALLEST.1 + 4;
    let is_current = state.results.rejection.is_none();
    let Some((heading, message)) = diagnosis_in_words(state).filter(|_| is_current && !is_in_the_way) else {
        return Vec::new();
    };
    let theme = &state.theme;
    let mut rows = text::wrap(&[ink(heading, theme.warning), plain(message)], usize::from(screen.width) - 2);
    let room = usize::from(screen.height) / 6;
    if rows.len() > room {
        rows.truncate(room);
        rows[room - 1].push(ink(" …", theme.dim));
    }
    rows
}

/// A heading and a message. One that the search may yet overturn says so, and is never sure.
fn diagnosis_in_words(state: &State) -> Option<(String, String)> {
    let evidence = state.evidence()?;
    let diagnosis = state.diagnosis.as_ref().or(state.so_far.as_ref())?;
    let place =
        diagnosis.span.map_or(String::new(), |span| format!(" at {}", text::place_of(&evidence.suite.model, span)));
    if state.diagnosis.is_some() {
        return Some((format!("Diagnosis ({}){place}: ", diagnosis.heading()), diagnosis.message.clone()));
    }
    if diagnosis.span.is_some() {
        return Some((
            format!("So far ({}, still looking){place}: ", diagnosis.kind.name()),
            diagnosis.message.clone(),
        ));
    }
    let failure = match &diagnosis.clash {
        Some(clash) => clash.sentence(evidence),
        None => format!("{} fails.", evidence.name(&[diagnosis.test])),
    };
    Some(("Looking for the cause: ".to_owned(), failure))
}

fn pane(app: &mut App, id: PaneId, area: Rect, buffer: &mut Buffer) {
    let (state, inside) = (&app.state, area.inner(Margin::new(1, 1)));
    let (theme, focused) = (state.theme.clone(), state.focus == id);
    let (lines, style) = if focused { (BorderType::Thick, theme.focus) } else { (BorderType::Rounded, theme.border) };
    Block::bordered().border_type(lines).border_style(style.not_bold()).render(area, buffer);
    let (caption, top, length) = match app.slots.iter_mut().find(|slot| slot.id == id) {
        Some(slot) => {
            slot.area = inside;
            let sheet = sheet(&*slot.pane, state, inside);
            slot.window.draw(&sheet, inside, buffer, &theme, focused);
            (slot.pane.caption(state), slot.window.top, sheet.len())
        }
        None => {
            // A pane that opened by itself does not take the marks from the list that has the focus.
            let is_unasked = state.focus == PaneId::Suspects && state.suggested == Some(state.detail);
            let first = if is_unasked { PaneId::Suspects } else { state.detail };
            let marks = [first, PaneId::Suspects].into_iter().find_map(|id| app.slot(id)?.pane.marks(state));
            let marks = marks.unwrap_or_default();
            let (top, length) = app.source.draw(state, marks, inside, buffer);
            (app.source.caption(&app.state), top, length)
        }
    };
    let mut title = vec![ink(format!(" {} ", id.name()), if focused { theme.focus } else { theme.strong })];
    if !caption.is_empty() {
        title.extend(caption.into_iter().chain([plain(" ")]));
    }
    title.iter_mut().for_each(|span| span.style = theme.text.not_dim().patch(span.style));
    put(buffer, area.inner(Margin::new(1, 0)), &title);
    let height = usize::from(inside.height);
    if length > height && !inside.is_empty() {
        let size = (height * height / length).max(1);
        let start = (top * (height - size)).div_ceil(length - height);
        for row in inside.rows().skip(start).take(size) {
            put(buffer, Rect { x: inside.right(), width: 1, ..row }, &[ink("▐", style)]);
        }
    }
}

fn status(state: &State) -> Text {
    let (theme, results) = (&state.theme, &state.results);
    if results.working {
        let lead = if results.paused { ink("paused ", theme.warning) } else { plain("") };
        return match results.progress() {
            Some((stage, done, all)) => {
                let bar = ink(format!("▕{}▏", text::bar(done as f64 / all as f64, 8)), theme.bar);
                vec![lead, plain(format!("{stage} {done}/{all}")), bar]
            }
            None => vec![lead, ink(if results.reading { "reading… " } else { "working… " }, theme.dim)],
        };
    }
    let Some(evidence) = state.evidence().filter(|_| results.rejection.is_none()) else {
        return vec![ink("✗ does not compile ", theme.fail)];
    };
    let (all, counts) = (evidence.outcomes.len(), evidence.count(0..evidence.outcomes.len()));
    vec![match (counts.failing, all - counts.passing as usize) {
        _ if all == 0 => ink("no tests ", theme.warning),
        (0, 0) if results.lacks_commands() => ink("no tests ", theme.warning),
        (0, 0) if !evidence.hints.is_empty() => ink("! all pass, with a hint ", theme.warning),
        (0, 0) => ink("✓ all tests pass ", theme.pass),
        (0, open) => ink(format!("? {open} without a verdict "), theme.warning),
        (failing, _) => ink(format!("✗ {failing} of {all} failing "), theme.fail),
    }]
}

/// The techniques and their settings. They are for research, so they show only once a user has turned to them.
fn method_buttons(state: &State) -> Buttons {
    let theme = &state.theme;
    let method = &state.method;
    if !state.shows_method && state.detail != PaneId::Ranks {
        return Buttons::new();
    }
    let mut buttons = Buttons::new();
    for (technique, digit) in Technique::ALL.into_iter().zip(1..) {
        let words = match technique == method.technique {
            true => vec![ink(format!("[{digit} {}]", technique.name()), theme.focus)],
            false => vec![ink(format!(" {digit}"), theme.dim), plain(format!(" {} ", technique.name()))],
        };
        buttons.push((words, digit.to_string()));
    }
    buttons.push((vec![plain(format!(" {}", method.formula.name()))], "f".into()));
    if method.technique == Technique::Hy {
        buttons.push((vec![ink(format!(" w={}", method.weight), theme.dim)], "+".into()));
    }
    buttons
}

fn header(app: &mut App, area: Rect, buffer: &mut Buffer) {
    let theme = &app.state.theme;
    let status = status(&app.state);
    let mut buttons = method_buttons(&app.state);
    let [left, right] =
        Layout::horizontal([Constraint::Fill(1), Constraint::Length(text::width(&status) as u16)]).areas(area);
    let needed: usize = buttons.iter().map(|(words, _)| text::width(words)).sum();
    let name = [ink(" assay ", theme.strong), plain(format!("{}  ", text::file_name(&app.state.path)))];
    // The name has room only if the progress bar will have too, so that nothing shifts when work starts.
    let fitting = (0..=2).rfind(|&parts| text::width(&name[..parts]) + needed + 26 <= area.width.into()).unwrap_or(0);
    buttons.insert(0, (name[..fitting].to_vec(), String::new()));
    put(buffer, right, &status);
    place(app, buttons, left, buffer);
}

fn footer(app: &mut App, area: Rect, buffer: &mut Buffer) {
    let theme = &app.state.theme;
    let button = |key: Key| {
        let (shown, purpose) = key.hint.split_once(' ')?;
        // A click presses the key that is shown, or else the second of a pair.
        let mut names = key.names.split(' ');
        let pressed = if key.has(shown) { shown } else { names.clone().nth(1).or(names.next())? };
        Some((vec![ink(format!(" {shown}"), theme.key), ink(format!(" {purpose} "), theme.dim)], pressed.to_owned()))
    };
    let mut hints: Buttons = offered_keys(app).into_iter().filter_map(button).collect();
    while hints.len() > 2 && hints.iter().map(|(words, _)| text::width(words)).sum::<usize>() > area.width.into() {
        hints.remove(hints.len() - 3);
    }
    place(app, hints, area, buffer);
}

fn place(app: &mut App, buttons: Buttons, mut area: Rect, buffer: &mut Buffer) {
    for (words, key) in buttons {
        let width = text::width(&words).min(area.width.into()) as u16;
        put(buffer, area, &words);
        app.buttons.push((Rect { width, ..area }, key));
        (area.x, area.width) = (area.x + width, area.width - width);
    }
}

/// Over the lowest border, so that nothing moves when it comes and goes.
fn notice(state: &State, body: Rect, buffer: &mut Buffer) {
    let Some(notice) = &state.notice else { return };
    let lines = text::wrap(&[plain(format!(" {notice}"))], body.width.into());
    for (line, row) in lines.iter().rev().zip(body.rows().rev()) {
        ratatui::widgets::Clear.render(row, buffer);
        buffer.set_style(row, state.theme.text.patch(state.theme.notice));
        put(buffer, row, line);
    }
}
