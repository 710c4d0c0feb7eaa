//! Text that may take several lines.

/// A formula that would be wider than this is broken into lines.
const WIDTH: usize = 72;
/// A comment is wrapped at this many characters.
const COMMENT_WIDTH: usize = 88;

pub fn fits(text: &str) -> bool {
    !text.contains('\n') && text.chars().count() <= WIDTH
}

/// Lines between braces.
pub fn block(lines: &[String]) -> String {
    if lines.is_empty() {
        return "{}".to_owned();
    }
    let indented: String = lines.iter().flat_map(|line| line.lines()).map(|line| format!("  {line}\n")).collect();
    format!("{{\n{indented}}}")
}

/// The pieces with an operator between them, which starts a new line where they do not fit on one.
pub fn joined(pieces: &[String], operator: &str) -> String {
    let on_one_line = pieces.join(&format!(" {operator} "));
    if fits(&on_one_line) { on_one_line } else { pieces.join(&format!("\n{operator} ")) }
}

/// A sentence as comment lines.
pub fn comment(sentence: &str) -> String {
    let mut lines = vec![String::from("//")];
    for word in sentence.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() == 2 || line.chars().count() + word.chars().count() < COMMENT_WIDTH => {
                line.extend([" ", word]);
            }
            _ => lines.push(format!("//   {word}")),
        }
    }
    lines.join("\n")
}

/// Text with each of its comments on one line again.
pub fn unwrapped(text: &str) -> String {
    let mut joined = String::new();
    for line in text.lines() {
        match line.trim_start().strip_prefix("//  ") {
            Some(rest) => joined.push_str(rest),
            None => joined.extend([if joined.is_empty() { "" } else { "\n" }, line]),
        }
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_is_wrapped_and_no_line_end_escapes_from_it() {
        let text = comment(&format!("a\nb\r{}", "word ".repeat(40)));
        assert!(text.starts_with("// a b word") && text.lines().count() == 3);
        assert!(text.lines().all(|line| line.starts_with("//") && line.len() <= COMMENT_WIDTH), "{text}");
        assert_eq!(unwrapped(&text), format!("// a b{}", " word".repeat(40)));
    }
}
