//! A report as Markdown with Mermaid diagrams, for a pull request.

use super::report::{Chapter, Remark, Report};
use super::words::{Change, Line, text_of};
use super::{Picture, Sequence, StateTable, mermaid};
use crate::inspect::{Passage, tables};
use crate::source::printable;

pub fn write(report: &Report) -> String {
    let mut blocks = vec![format!("## {}: {}", code(&report.name()), prose(&report.summary))];
    blocks.extend(report.causes.iter().map(|cause| format!("> {}", remark(report, cause))));
    if !report.suspects.is_empty() {
        let items =
            report.suspects.iter().zip(1..).map(|(suspect, place)| format!("{place}. {}", remark(report, suspect)));
        blocks.push(format!("Suspects:\n\n{}", items.collect::<Vec<_>>().join("\n")));
    }
    blocks.extend(report.chapters.iter().flat_map(|own| chapter(report, own)));
    blocks.join("\n\n") + "\n"
}

fn remark(report: &Report, remark: &Remark) -> String {
    match remark.span {
        Some(span) => format!("{} ({})", prose(&remark.text), prose(&report.place(span))),
        None => prose(&remark.text),
    }
}

fn chapter(report: &Report, chapter: &Chapter) -> Vec<String> {
    let mut blocks = vec![format!("### {}", prose(&chapter.title))];
    blocks.extend(chapter.cause.iter().map(|cause| format!("> {}", remark(report, cause))));
    let plain = |passage: &Passage| String::from_iter(passage.row.iter().map(|cell| cell.0.as_str()));
    let rows: Vec<String> = chapter.culprits.iter().chain(&chapter.story).map(plain).collect();
    if !rows.is_empty() {
        blocks.push(fenced("text", &rows.join("\n")));
    }
    let Some(picture) = &chapter.picture else { return blocks };
    if let Some(diagram) = &picture.sequence {
        blocks.push(fenced("mermaid", &mermaid::sequence(diagram)));
        if diagram.has_unreceived() {
            blocks.push(Sequence::UNRECEIVED.to_owned());
        }
    }
    let scene = &picture.scene;
    let moment = &scene.moments[scene.opening];
    if !moment.name.is_empty() {
        blocks.push(format!("At {}:", code(&moment.name)));
    }
    match mermaid::flowchart(scene, scene.opening) {
        Some(chart) => blocks.push(fenced("mermaid", &chart)),
        None if scene.nodes.iter().all(|node| node.looks[scene.opening].is_none()) => {}
        None => {
            let rows = tables(&picture.named, scene.opening, 100).into_iter();
            let rows: Vec<String> = rows.map(|row| row.into_iter().map(|cell| cell.0).collect()).collect();
            blocks.push("The instance is too large for a diagram.".to_owned());
            blocks.push(fenced("text", &rows.join("\n")));
        }
    }
    if !moment.notes.is_empty() {
        blocks.push(fenced("text", &Vec::from_iter(moment.notes.iter().map(|line| text_of(line))).join("\n")));
    }
    blocks.extend(picture.table.as_ref().map(|own| table(own, picture)));
    blocks
}

fn table(table: &StateTable, picture: &Picture) -> String {
    let row =
        |cells: Vec<String>| format!("| {} |", Vec::from_iter(cells.iter().map(|cell| in_cell(cell))).join(" | "));
    let line = |line: &Line| {
        let is_changed = line.iter().any(|word| word.change != Change::Same);
        if is_changed { format!("**{}**", code(&text_of(line))) } else { code(&text_of(line)) }
    };
    let headings = std::iter::once(String::new()).chain(table.variables.iter().map(|name| code(name)));
    let mut rows = vec![row(headings.collect()), "|---".repeat(table.variables.len() + 1) + "|"];
    for (cells, moment) in table.rows.iter().zip(&picture.scene.moments) {
        let values = cells.iter().map(|lines| Vec::from_iter(lines.iter().map(line)).join("<br>"));
        rows.push(row(std::iter::once(code(&moment.caption())).chain(values).collect()));
    }
    rows.join("\n")
}

/// A bar ends a cell even in code, and readers differ on one that follows a backslash.
fn in_cell(text: &str) -> String {
    text.replace("\\|", "\\ |").replace('|', "\\|")
}

/// More backticks than any run in the text.
fn ticks(text: &str, least: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

fn fenced(language: &str, text: &str) -> String {
    let fence = ticks(text, 3);
    format!("{fence}{language}\n{}\n{fence}", printable(text))
}

fn code(text: &str) -> String {
    let text = printable(text.trim()).replace('\n', " ");
    let ticks = ticks(&text, 1);
    let padding = if text.is_empty() || text.contains('`') { " " } else { "" };
    format!("{ticks}{padding}{text}{padding}{ticks}")
}

/// One line in which only what is between backticks is marked up, as code.
fn prose(text: &str) -> String {
    let mut safe = String::new();
    for (index, part) in printable(text).replace('\n', " ").split('`').enumerate() {
        if index % 2 == 1 {
            safe += &code(part);
            continue;
        }
        // Two spans of code must not touch, or their backticks would count as one run.
        if part.is_empty() && index > 0 {
            safe.push(' ');
        }
        for character in part.chars() {
            if character.is_ascii_punctuation() && !",.:;'\"()?%".contains(character) {
                safe.push('\\');
            }
            safe.push(character);
            // A code host finds mentions and references after it has taken the backslashes out.
            if "@#".contains(character) {
                safe += "&#8203;";
            }
        }
    }
    safe.trim().to_owned()
}
