//! The model's text on a page, with its suspects and culprits marked.

use crate::model::Role;
use crate::picture::report::{Report, file_name};
use crate::picture::svg::escape;
use crate::source::{FileId, Span};
use crate::syntax::{KEYWORDS, lexemes};

/// How a byte of the text is shown.
#[derive(Clone, Copy, Default, PartialEq)]
struct Look {
    token: Token,
    mark: Option<&'static str>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Token {
    #[default]
    Comment,
    Keyword,
    Other,
}

pub fn anchor(report: &Report, span: Span) -> String {
    format!("f{}l{}", span.file.0, report.model.sources.position(span).line)
}

pub fn write(report: &Report) -> String {
    let files = report.model.files.iter().filter(|file| file.role != Role::Library);
    let listings: String = files.map(|file| listing(report, file.id)).collect();
    format!("<div class=\"listing\" tabindex=\"0\" aria-label=\"The model\">\n{listings}</div>\n")
}

/// Each with its class and what the gutter says. A later one covers an earlier one.
fn marks(report: &Report) -> Vec<(Span, &'static str, String)> {
    let culprits = report.chapters.iter().flat_map(|chapter| &chapter.culprits).filter_map(|passage| passage.node);
    let mut marks = Vec::from_iter(culprits.map(|node| (report.model.ast[node].span, "false", "✗".to_owned())));
    for (index, suspect) in report.suspects.iter().enumerate().rev() {
        marks.extend(
            suspect.span.map(|span| (span, if index == 0 { "first" } else { "other" }, format!("#{}", index + 1))),
        );
    }
    marks.extend(report.causes.iter().filter_map(|cause| Some((cause.span?, "first", "!".to_owned()))));
    marks
}

fn listing(report: &Report, id: FileId) -> String {
    let sources = &report.model.sources;
    let file = &sources[id];
    let mut looks = vec![Look::default(); file.text().len()];
    for (range, word) in lexemes(file.code(), 0..file.code().len()) {
        looks[range]
            .fill(Look { token: if KEYWORDS.contains(&word) { Token::Keyword } else { Token::Other }, mark: None });
    }
    let mut signs = vec![String::new(); file.line_count() + 1];
    for (span, class, sign) in marks(report).into_iter().filter(|mark| mark.0.file == id) {
        // A mark on many lines would hide those within it.
        let line = sources.position(span).line;
        let end = span.range().end.min(file.line(line).end).max(span.range().start);
        // Of a body that leaves only the brace, so the heading is marked too.
        let start = if end <= span.range().start + 1 && end < span.range().end {
            file.line(line).start
        } else {
            span.range().start
        };
        looks[start..end].iter_mut().for_each(|look| look.mark = Some(class));
        signs[line] = sign;
    }
    let mut html = format!("<h2>{}</h2>\n", escape(&file_name(&report.model, Span::new(id, 0..0))));
    for (number, sign) in signs.iter().enumerate().skip(1) {
        html += &format!("<div id=\"f{}l{number}\"><b>{sign}</b><i>{number}</i><code>", id.0);
        let mut start = file.line(number).start;
        for run in looks[file.line(number)].chunk_by(|a, b| a == b) {
            let text = escape(file.text().get(start..start + run.len()).unwrap_or_default());
            let text = match run[0].token {
                Token::Keyword => format!("<span class=\"keyword\">{text}</span>"),
                Token::Comment if !text.trim().is_empty() => format!("<span class=\"faint\">{text}</span>"),
                _ => text,
            };
            html += &run[0].mark.map_or(text.clone(), |class| format!("<mark class=\"{class}\">{text}</mark>"));
            start += run.len();
        }
        html += "</code></div>\n";
    }
    html
}
