//! What the frame tells a newcomer.

use super::Screen;
use crate::locate::Method;

const MACHINE: &str = "var sig On {} one sig Lamp { var lit: set Lamp }
pred light {
  lit' = Lamp->Lamp
}
fact { no On and no lit and always light }
";

/// With the settings that a user starts with, on a small terminal.
fn screen(text: &str) -> Screen {
    let mut screen = Screen::blank((80, 24));
    screen.app.state.method = Method::default();
    screen.app.state.shows_method = false;
    screen.load(text);
    screen
}

#[track_caller]
fn assert_footer(screen: &Screen, offered: &[&str], left_out: &[&str]) {
    let all = screen.all();
    let footer = all.lines().last().unwrap();
    assert!(offered.iter().chain(&["? help", "q quit"]).all(|words| footer.contains(words)), "{footer}");
    assert!(!left_out.iter().any(|words| footer.contains(words)), "{footer}");
}

#[test]
fn the_footer_offers_what_matters_next() {
    assert_footer(&screen(""), &["e edit"], &["i instance", "Enter why"]);
    assert_footer(&screen("sig A {} run { some B }"), &["y apply", "e edit"], &["x fixes"]);
    assert_footer(&screen("sig A {}"), &["i instance", "V review"], &["x fixes", "W walk"]);
    assert_footer(&screen("sig A {} fact { no A } run { some A }"), &["x fixes", "c core"], &["i instance"]);
    assert_footer(&screen(MACHINE), &["W walk"], &["t story"]);
}

#[test]
fn a_failing_check_opens_with_its_first_suspect_marked_and_no_word_of_techniques() {
    let mut screen = screen(&format!("{MACHINE}check {{ always no On }} for 2 but 3 steps"));
    assert_footer(&screen, &["x fixes", "t story"], &["c core"]);
    assert!(screen.pane("Model").contains("#1"), "{}", screen.all());
    assert!(screen.all().starts_with(" assay list.als") && !screen.all().contains("ochiai"), "{}", screen.all());
    assert!(screen.press("s").all().contains("[6 fx]"));
}
