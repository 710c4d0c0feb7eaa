//! The manual is true: its examples print what it shows, and its links lead somewhere.
//!
//! In a `console` block, each line after a `$ ` is run in a shell, and must print the lines below it. There `...` stands
//! for any text, and alone on a line for any lines. An `alloy` block is saved under the first `.als` name in the
//! `console` block that follows it. The examples of a page share a folder, which has a copy of `demo/`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Folder, project};

pub struct Block {
    pub language: String,
    pub text: String,
}

pub fn pages() -> Vec<PathBuf> {
    let mut pages: Vec<PathBuf> = fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.extend([project("README.md"), project("demo/README.md")]);
    pages.sort();
    pages
}

/// The fenced blocks of a page.
pub fn blocks(page: &Path) -> Vec<Block> {
    let text = fs::read_to_string(page).unwrap();
    let fenced = text.split("\n```").skip(1).step_by(2);
    let block = |fenced: &str| {
        let (language, text) = fenced.split_once('\n').unwrap_or((fenced, ""));
        Block { language: language.to_owned(), text: format!("{text}\n") }
    };
    fenced.map(block).collect()
}

/// Runs a script in which `assay` is the program, with its errors among its output.
pub fn run_as_typed(folder: &Folder, script: &str) -> crate::Run {
    folder.shell(&format!("exec 2>&1; PATH=$(dirname \"$0\"):$PATH; {script}"))
}

fn line_fits(shown: &str, printed: &str) -> bool {
    let Some((start, rest)) = shown.split_once("...") else { return shown == printed };
    let Some(after) = printed.strip_prefix(start) else { return false };
    (0..=after.len()).filter_map(|skipped| after.get(skipped..)).any(|end| line_fits(rest, end))
}

fn lines_fit(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([], _) => printed.is_empty(),
        ([gap, rest @ ..], _) if gap.trim() == "..." => {
            (0..=printed.len()).any(|skipped| lines_fit(rest, &printed[skipped..]))
        }
        ([first, rest @ ..], [line, others @ ..]) => line_fits(first, line) && lines_fit(rest, others),
        (_, []) => false,
    }
}

fn fits(shown: &str, printed: &str) -> bool {
    let shown: Vec<&str> = shown.trim_end().lines().map(str::trim_end).collect();
    let printed: Vec<&str> = printed.trim_end().lines().map(str::trim_end).collect();
    lines_fit(&shown, &printed)
}

fn folder_with_demos() -> Folder {
    let folder = Folder::with(&[]);
    for entry in fs::read_dir(project("demo")).unwrap().map(Result::unwrap) {
        folder.write(&format!("demo/{}", entry.file_name().display()), fs::read(entry.path()).unwrap());
    }
    folder
}

/// For each command of a page, what it printed if that is not what the page shows.
fn run_examples(page: &Path) -> Vec<Result<(), String>> {
    let folder = folder_with_demos();
    let mut outcomes = Vec::new();
    let mut model = None;
    for block in blocks(page) {
        if block.language != "console" {
            model = (block.language == "alloy").then_some(block.text);
            continue;
        }
        let name = block.text.split_whitespace().find(|word| word.ends_with(".als"));
        if let Some((name, model)) = name.filter(|name| !name.starts_with("demo/")).zip(model.take()) {
            folder.write(name, model);
        }
        let mut status = 0;
        for example in format!("\n{}", block.text).split("\n$ ").skip(1) {
            let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
            // The status of the command before is there for `echo $?`.
            let run = run_as_typed(&folder, &format!("(exit {status}); {command}"));
            status = run.status;
            let report = format!("{}: `{command}` prints\n{}", page.display(), run.out);
            outcomes.push(if fits(shown, &run.out) { Ok(()) } else { Err(report) });
        }
    }
    outcomes
}

/// `ASSAY_PAGE=review.md` runs those of one page.
#[test]
fn examples_print_what_the_manual_shows() {
    let only = std::env::var("ASSAY_PAGE").ok();
    let pages = pages().into_iter().filter(|page| only.as_ref().is_none_or(|only| page.ends_with(only)));
    let outcomes: Vec<_> = pages.flat_map(|page| run_examples(&page)).collect();
    assert!(!outcomes.is_empty(), "no example was found");
    let wrong: Vec<String> = outcomes.into_iter().filter_map(Result::err).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn only_what_is_marked_may_be_left_out_of_an_example() {
    assert!(fits("a\n...\nd: ... é\n", "a\nb\nc\nd: é and é\n"));
    assert!(fits("a\n  ...\n", "a\n"));
    assert!(!fits("a\nc\n", "a\nb\nc\n"));
    assert!(!fits("a\n", "a\nb\n"));
    assert!(!fits("a ... c\n", "a b d\n"));
}

/// The name by which a link leads to a heading, as GitHub makes it.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|&letter| letter.is_alphanumeric() || letter == '-' || letter == '_').collect()
}

fn leads_somewhere(page: &Path, link: &str) -> bool {
    let (file, section) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    if section.is_empty() {
        return target.exists();
    }
    let text = fs::read_to_string(target).unwrap_or_default();
    text.lines().any(|line| line.starts_with('#') && anchor(line) == section)
}

#[test]
fn links_lead_somewhere() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        let dead = links.filter(|link| !link.starts_with("https://") && !leads_somewhere(&page, link));
        broken.extend(dead.map(|link| format!("{}: {link}", page.display())));
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
