//! A grid of characters, on which lines join up.

use smol_str::SmolStr;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::picture::style::Hue;
use crate::picture::words::{Change, Word};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Weight {
    Faint,
    #[default]
    Plain,
    Bold,
    /// It stands out.
    Marked,
    Selected,
}

/// How a cell is to look. The front end turns it into a style.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ink {
    pub hue: Option<Hue>,
    pub change: Change,
    pub weight: Weight,
}

impl Ink {
    pub fn of(weight: Weight) -> Ink {
        Ink { weight, ..Ink::default() }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Pen {
    Light,
    Dashed,
    Heavy,
    Double,
}

const UP: usize = 1;
const DOWN: usize = 2;
const LEFT: usize = 4;
const RIGHT: usize = 8;

impl Pen {
    /// By the directions in which lines leave the cell.
    fn character(self, directions: usize) -> char {
        let all = match self {
            Pen::Light => " │││─╯╮┤─╰╭├─┴┬┼",
            Pen::Dashed => " ╎╎╎╌╯╮┤╌╰╭├╌┴┬┼",
            Pen::Heavy => " ┃┃┃━┛┓┫━┗┏┣━┻┳╋",
            Pen::Double => " ║║║═╝╗╢═╚╔╟═╩╦╬",
        };
        all.chars().nth(directions).unwrap_or(' ')
    }
}

#[derive(Clone)]
struct Cell {
    /// Empty in the second half of a wide character.
    text: SmolStr,
    ink: Ink,
    directions: usize,
}

/// A column and a row.
pub type Point = (i32, i32);

/// It grows to the right and downwards as it is drawn on.
#[derive(Default)]
pub struct Canvas {
    rows: Vec<Vec<Cell>>,
}

impl Canvas {
    pub fn width(&self) -> usize {
        self.rows.iter().map(Vec::len).max().unwrap_or(0)
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    fn cell(&mut self, (x, y): Point) -> &mut Cell {
        let x = x.max(0) as usize;
        let y = y.max(0) as usize;
        if self.rows.len() <= y {
            self.rows.resize(y + 1, Vec::new());
        }
        if self.rows[y].len() <= x {
            self.rows[y].resize(x + 1, Cell { text: " ".into(), ink: Ink::default(), directions: 0 });
        }
        &mut self.rows[y][x]
    }

    /// The text must be one printable line.
    pub(super) fn text(&mut self, (mut x, y): Point, text: &str, ink: Ink) {
        let mut previous = None;
        for character in text.chars() {
            let width = character.width().unwrap_or(0) as i32;
            if let Some(previous) = previous.filter(|_| width == 0) {
                let cell = self.cell((previous, y));
                cell.text = format!("{}{character}", cell.text).into();
            }
            for half in 0..width {
                let text = if half == 0 { std::iter::once(character).collect() } else { SmolStr::default() };
                *self.cell((x + half, y)) = Cell { text, ink, directions: 0 };
                previous = Some(x);
            }
            x += width;
        }
    }

    pub(super) fn words(&mut self, (mut x, y): Point, line: &[Word], ink: Ink) {
        for (index, word) in line.iter().enumerate() {
            if index > 0 {
                self.text((x - 1, y), " ", ink);
            }
            let weight = if word.stands_out { Weight::Marked } else { ink.weight };
            self.text((x, y), &word.text, Ink { change: word.change, weight, ..ink });
            x += word.text.width() as i32 + 1;
        }
    }

    /// Through points of which each shares a row or a column with the next.
    pub(super) fn line(&mut self, points: &[Point], pen: Pen, ink: Ink) {
        for pair in points.windows(2) {
            let mut at = pair[0];
            while at != pair[1] {
                let (next, leaves, arrives) = match ((pair[1].0 - at.0).signum(), (pair[1].1 - at.1).signum()) {
                    (1, _) => ((at.0 + 1, at.1), RIGHT, LEFT),
                    (-1, _) => ((at.0 - 1, at.1), LEFT, RIGHT),
                    (_, 1) => ((at.0, at.1 + 1), DOWN, UP),
                    _ => ((at.0, at.1 - 1), UP, DOWN),
                };
                self.join(at, leaves, pen, ink);
                self.join(next, arrives, pen, ink);
                at = next;
            }
        }
    }

    fn join(&mut self, at: Point, direction: usize, pen: Pen, ink: Ink) {
        let cell = self.cell(at);
        cell.directions |= direction;
        cell.text = std::iter::once(pen.character(cell.directions)).collect();
        cell.ink = ink;
    }

    /// Some columns of a row, in runs of one ink.
    pub fn row(&self, y: usize, columns: std::ops::Range<usize>) -> Vec<(String, Ink)> {
        let row = self.rows.get(y).map_or(&[][..], Vec::as_slice);
        let mut runs: Vec<(String, Ink)> = Vec::new();
        for (x, cell) in row.iter().enumerate().take(columns.end).skip(columns.start) {
            let is_cut = x == columns.start && cell.text.is_empty() || x + cell.text.width() > columns.end;
            let text = if is_cut { " " } else { &cell.text };
            match runs.last_mut() {
                Some((run, ink)) if *ink == cell.ink => *run += text,
                _ => runs.push((text.to_owned(), cell.ink)),
            }
        }
        runs
    }

    pub fn plain_rows(&self) -> Vec<String> {
        let plain = |y: usize| String::from_iter(self.row(y, 0..usize::MAX).into_iter().map(|run| run.0));
        (0..self.height()).map(|y| plain(y).trim_end().to_owned()).collect()
    }
}
