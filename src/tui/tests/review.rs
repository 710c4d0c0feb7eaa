//! Reviewing a model whose tests pass, and reading its text.

use super::Screen;
use crate::tui::pane_id::PaneId;

const CHAIN: &str = "sig Node { link: lone Node }\nrun {}\n";
const LOOP: &str = "A Node can be its own link.";

impl Screen {
    /// Moves the cursor down to the row that has some words.
    fn go_to(&mut self, words: &str) -> &mut Screen {
        for _ in 0..10 {
            if self.pane("Review").lines().any(|line| line.contains('›') && line.contains(words)) {
                return self;
            }
            self.press("j");
        }
        panic!("{}", self.pane("Review"));
    }
}

#[test]
fn the_review_opens_at_the_start_if_every_test_passes_and_makes_way_for_a_failure() {
    let mut screen = Screen::of(CHAIN);
    assert_eq!(screen.app.state.focus, PaneId::Review);
    screen.load(&format!("{CHAIN}check {{ no link }}"));
    assert_eq!(screen.app.state.focus, PaneId::Suspects);
    screen.load(CHAIN);
    assert_eq!(screen.app.state.focus, PaneId::Suspects);
}

#[test]
fn what_is_fine_becomes_a_test_and_is_not_asked_again() {
    let mut screen = Screen::of(CHAIN);
    screen.go_to(LOOP).press("y").load(CHAIN);
    assert_eq!(screen.app.state.evidence().unwrap().passing().count(), 2);
    assert!(
        !screen.pane("Review").contains(LOOP) && screen.pane("Review").contains("Node"),
        "{}",
        screen.pane("Review")
    );
}

#[test]
fn forbidding_shows_the_edit_first_then_writes_it_and_can_be_undone() {
    let mut screen = Screen::of(CHAIN);
    let shown = screen.go_to(LOOP).press("n").pane("Review");
    assert!(
        shown.contains("+ fact { no n: Node | n in n.link }") && shown.contains("no test starts to fail"),
        "{shown}"
    );
    assert_eq!(std::fs::read_to_string(screen.path()).unwrap(), CHAIN);
    screen.press("n");
    assert!(std::fs::read_to_string(screen.path()).unwrap().contains("fact { no n: Node | n in n.link }"));
    screen.press("u");
    assert_eq!(std::fs::read_to_string(screen.path()).unwrap(), CHAIN);
}

#[test]
fn the_first_questions_are_the_surprises() {
    let question = Screen::of(CHAIN).press("a").pane("Question");
    assert!(question.contains("Node") && question.contains(" can ") && question.contains("as in this"), "{question}");
}

#[test]
fn the_selected_paragraph_is_shown_as_alloy_reads_it() {
    let reading = Screen::of(super::LIST).press("R").pane("Reading");
    assert!(reading.contains("all n: one Node | n not in n.*link"), "{reading}");
}
