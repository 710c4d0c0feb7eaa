//! A report as one HTML file that needs no other.

mod listing;

use super::report::{Chapter, Remark, Report};
use super::svg::{self, Graph, escape};
use super::words::{Change, Line, Word};
use super::{Picture, StateTable};
use crate::inspect::{Passage, Row, Tone, tables};
use crate::source::Span;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

pub fn write(report: &Report) -> String {
    let name = escape(&report.name());
    let summary = escape(&report.summary);
    let causes: String = report.causes.iter().map(|own| cause(report, own)).collect();
    let mut suspects: String =
        report.suspects.iter().map(|own| format!("<li>{}</li>\n", remark(report, own))).collect();
    if !suspects.is_empty() {
        suspects = format!("<h2>Suspects</h2>\n<ol class=\"suspects\">\n{suspects}</ol>\n");
    }
    let chapters: String = report.chapters.iter().map(|own| chapter(report, own)).collect();
    let listing = listing::write(report);
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <link rel=\"icon\" href=\"data:,\">\n<title>{name}: {summary}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <main>\n<h1>{name} <small>{summary}</small></h1>\n{causes}{chapters}</main>\n\
         <aside>\n{suspects}{listing}</aside>\n<script>\n{SCRIPT}</script>\n</body>\n</html>\n"
    )
}

fn link(report: &Report, span: Span) -> String {
    format!("<a href=\"#{}\">{}</a>", listing::anchor(report, span), escape(&report.place(span)))
}

fn cause(report: &Report, cause: &Remark) -> String {
    format!("<p class=\"cause\">{}</p>\n", remark(report, cause))
}

fn remark(report: &Report, remark: &Remark) -> String {
    let place = remark.span.map(|span| format!(" {}", link(report, span))).unwrap_or_default();
    format!("{}{place}", prose(&remark.text))
}

/// What is between backticks is code.
fn prose(text: &str) -> String {
    let part = |(index, part): (usize, &str)| {
        if index % 2 == 1 { format!("<code>{}</code>", escape(part)) } else { escape(part) }
    };
    if text.matches('`').count() % 2 == 1 { escape(text) } else { text.split('`').enumerate().map(part).collect() }
}

fn toned(row: &Row, write: fn(&str) -> String) -> String {
    let cell = |(text, tone): &(String, Tone)| {
        let class = match tone {
            Tone::Plain => return write(text),
            Tone::Heading => "strong",
            Tone::Faint => "faint",
            Tone::Changed => "came",
            Tone::Alarm => "went",
        };
        format!("<span class=\"{class}\">{}</span>", write(text))
    };
    row.iter().map(cell).collect()
}

fn passage(report: &Report, passage: &Passage, class: &str) -> String {
    let moment = passage.moment.map(|moment| format!(" data-moment=\"{moment}\"")).unwrap_or_default();
    let node = passage.node.filter(|&node| !report.model.is_library(node));
    let span = node.map(|node| report.model.ast[node].span);
    let place = span.map(|span| format!(" {}", link(report, span))).unwrap_or_default();
    // The members of a core start with their line, which the link gives here.
    let mut row = passage.row.clone();
    row.retain(|(text, _)| span.is_none_or(|span| text.trim() != report.place(span)));
    format!("<p class=\"{class}\"{moment}>{}{place}</p>\n", toned(&row, prose))
}

fn chapter(report: &Report, chapter: &Chapter) -> String {
    let mut html = format!("<section class=\"chapter\">\n<h2>{}</h2>\n", escape(&chapter.title));
    html.extend(chapter.cause.iter().map(|own| cause(report, own)));
    html.extend(chapter.culprits.iter().map(|own| passage(report, own, "culprit")));
    if let Some(picture) = &chapter.picture {
        html += &viewer(picture);
        if let Some(diagram) = &picture.sequence {
            let figure = svg::sequence(diagram).document("Who does what, in order");
            html += &format!("<h3>Sequence</h3>\n<div class=\"figure\" tabindex=\"0\">\n{figure}</div>\n");
        }
        if let Some(own) = &picture.table {
            html += &table(own, picture);
        }
    }
    if !chapter.story.is_empty() {
        html += "<h3>Story</h3>\n";
        html.extend(chapter.story.iter().map(|own| passage(report, own, "step")));
    }
    html + "</section>\n"
}

/// Every moment, of which one shows, and the controls to choose it.
fn viewer(picture: &Picture) -> String {
    let scene = &picture.scene;
    let graph = Graph::new(scene);
    let mut html = format!("<div class=\"viewer\" data-opening=\"{}\">\n<div class=\"controls\">\n", scene.opening);
    if scene.moments.len() > 1 {
        html += &format!(
            "<button class=\"previous\" aria-label=\"Previous state\" title=\"Left arrow\">←</button>\n\
             <input type=\"range\" min=\"0\" max=\"{}\" value=\"{}\" aria-label=\"State\">\n\
             <button class=\"next\" aria-label=\"Next state\" title=\"Right arrow\">→</button>\n",
            scene.moments.len() - 1,
            scene.opening
        );
    }
    if graph.is_ok() {
        if scene.has_emphasis() {
            html += "<label><input type=\"checkbox\" class=\"dim\"> Dim the rest</label>\n";
        }
        html += "<label><input type=\"checkbox\" class=\"zoom\"> Full size</label>\n";
    }
    html += "</div>\n";
    if let Err(too_large) = &graph {
        html += &format!("<p>{}</p>\n", escape(&too_large.0));
    }
    html += "<div class=\"figure\" tabindex=\"0\" aria-live=\"polite\">\n";
    for (index, moment) in scene.moments.iter().enumerate() {
        let drawn = match &graph {
            Ok(graph) => graph.at(index).document(&format!("The instance. {}", moment.caption())),
            Err(_) => {
                let rows: Vec<String> =
                    tables(&picture.named, index, 100).iter().map(|row| toned(row, escape)).collect();
                format!("<pre>{}</pre>\n", rows.join("\n"))
            }
        };
        let hidden = if index == scene.opening { "" } else { " hidden" };
        let caption = format!("{} <span class=\"faint\">{}</span>", escape(&moment.caption()), escape(&moment.onward));
        html += &format!("<figure{hidden}>\n<figcaption>{caption}</figcaption>\n{drawn}</figure>\n");
    }
    html + "</div>\n</div>\n"
}

fn table(table: &StateTable, picture: &Picture) -> String {
    let word = |word: &Word| match word.change {
        Change::Same => escape(&word.text),
        Change::Came => format!("<ins>{}</ins>", escape(&word.text)),
        Change::Went => format!("<del>{}</del>", escape(&word.text)),
    };
    let line = |line: &Line| line.iter().map(word).collect::<Vec<_>>().join(" ");
    let headings: String = table.variables.iter().map(|name| format!("<th>{}</th>", escape(name))).collect();
    let mut html =
        format!("<h3>States</h3>\n<div class=\"scroller\" tabindex=\"0\">\n<table>\n<tr><td></td>{headings}</tr>\n");
    for (index, (cells, moment)) in table.rows.iter().zip(&picture.scene.moments).enumerate() {
        let name = escape(&moment.name);
        html += &format!("<tr data-moment=\"{index}\"><th>{name}<br><span>{}</span></th>", escape(&moment.actions));
        for lines in cells {
            html += &format!("<td>{}</td>", lines.iter().map(line).collect::<Vec<_>>().join("<br>"));
        }
        html += "</tr>\n";
    }
    html + "</table>\n</div>\n"
}
