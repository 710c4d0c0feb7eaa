//! The model inside a Markdown file.

use std::path::Path;

/// By its extension, or by the front matter that the Analyzer goes by. Three dashes alone are an Alloy comment.
pub fn is_markdown(path: &Path, text: &str) -> bool {
    let named = |extension: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    let front_matter = || text.trim_start_matches('\u{feff}').starts_with("---") && text.contains("\n```alloy");
    named("md") || named("markdown") || front_matter() || (path == Path::new("-") && text.contains("```alloy"))
}

/// The text with spaces in place of all but line ends and the contents of fenced `alloy` blocks.
pub fn code(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut open: Option<Fence> = None;
    for line in text.split_inclusive(['\n', '\r']) {
        let keep = match (&open, Fence::on(line)) {
            (None, fence) => {
                open = fence;
                false
            }
            (Some(opening), Some(fence)) if fence.closes(opening) => {
                open = None;
                false
            }
            (Some(opening), _) => opening.is_alloy(),
        };
        if keep {
            code.push_str(line);
        } else {
            code.extend(line.bytes().map(|byte| if matches!(byte, b'\n' | b'\r') { byte as char } else { ' ' }));
        }
    }
    code
}

struct Fence<'a> {
    marks: &'a str,
    info: &'a str,
}

impl<'a> Fence<'a> {
    fn on(line: &'a str) -> Option<Self> {
        let line = line.trim_start_matches('\u{feff}').trim();
        let mark = line.chars().next().filter(|mark| matches!(mark, '`' | '~'))?;
        let (marks, info) = line.split_at(line.len() - line.trim_start_matches(mark).len());
        (marks.len() >= 3 && !info.contains('`')).then_some(Fence { marks, info })
    }

    fn closes(&self, opening: &Fence) -> bool {
        self.info.is_empty() && self.marks.starts_with(opening.marks)
    }

    fn is_alloy(&self) -> bool {
        self.info.split_whitespace().next().is_some_and(|language| language.eq_ignore_ascii_case("alloy"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_alloy_blocks_are_kept_and_in_place() {
        let text = "é sig X\r\n```alloy\r\nsig A\r\n```\r\n````text\n```alloy\nsig Y\n```\n````\n~~~ Alloy\nsig B";
        let code = code(text);
        assert_eq!(code.len(), text.len());
        assert_eq!(code.split_whitespace().collect::<Vec<_>>(), ["sig", "A", "sig", "B"]);
        assert_eq!(code.find("sig B"), text.find("sig B"));
    }

    #[test]
    fn a_rule_of_dashes_is_not_front_matter() {
        assert!(!is_markdown(Path::new("m.als"), "---\nsig A {}"));
        assert!(is_markdown(Path::new("m.als"), "---\ntitle: t\n---\n```alloy\n```"));
        assert!(is_markdown(Path::new("m.MD"), ""));
    }
}
