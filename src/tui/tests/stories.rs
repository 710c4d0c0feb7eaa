//! The story of a counterexample, and the model's health.

use insta::assert_snapshot;

use super::Screen;
use crate::locate::Finding;
use crate::session::Event;

const LAMPS: &str = "sig Lamp {}
var sig Lit, Wired in Lamp {}
fact { no Lit and no Wired }
pred wire[l: Lamp] { Wired' = Wired + l  Lit' = Lit }
pred light[l: Lamp] { Lit' = Lit + l  Wired' = Wired }
pred smash[l: Lamp] { l in Lit - Lamp  no Lit'  no Wired' }
fact { always some l: Lamp | wire[l] or light[l] or smash[l] }
check safe { always Lit in Wired } for 1 but 3 steps
";

#[test]
fn a_story_names_the_action_and_the_model_follows_it() {
    let mut screen = Screen::of(LAMPS);
    let story = screen.press("t").pane("Story");
    assert!(story.contains("`Lit in Wired` is false in state 1") && story.contains("light[Lamp0]"), "{story}");
    assert_eq!(screen.selected(), "Lit in Wired");
    assert!(screen.press("Down Down").selected().contains("Lit' = Lit + l"));
}

#[test]
fn health_lists_an_action_that_never_happens() {
    assert_snapshot!("health", Screen::of(LAMPS).press("H").pane("Health"));
}

#[test]
fn no_two_panes_open_with_one_key() {
    let screen = Screen::blank((100, 30));
    let general = screen.app.state.key_table.iter().filter(|(heading, _)| !heading.starts_with("In "));
    let mut names = Vec::from_iter(general.flat_map(|(_, keys)| keys).flat_map(|key| key.names.split(' ')));
    names.sort_unstable();
    assert_eq!(names.windows(2).find(|pair| pair[0] == pair[1]), None);
}

#[test]
fn a_walk_says_why_not_and_becomes_a_test() {
    let mut screen = Screen::of(LAMPS);
    let first = screen.press("W").pane("Walk");
    assert!(first.contains("wire[Lamp0]  Wired + Lamp0") && first.contains("`l in Lit - Lamp` is false"), "{first}");
    assert_eq!(screen.press("Down Down").selected(), "l in Lit - Lamp");
    let second = screen.press("Up Enter").pane("Walk");
    assert!(second.contains("state 1  Lit = Lamp0") && second.contains("✗ Broken: safe"), "{second}");
    screen.press("n");
    assert_eq!(screen.app.state.answers.count(), 2);
    assert!(screen.press("b").pane("Walk").contains("Not broken so far: safe"));
}

#[test]
fn a_walk_goes_on_from_a_row_of_the_story_and_outlives_a_new_reading() {
    let mut screen = Screen::of(LAMPS);
    assert!(screen.press("t W").pane("Walk").contains("state 1  Lit = Lamp0"));
    screen.load(&format!("// A new line\n{LAMPS}"));
    let again = screen.press("W").pane("Walk");
    assert!(again.contains("state 1  Lit = Lamp0"), "{again}");
}

#[test]
fn a_passing_check_is_proved_with_a_key() {
    let mut screen = Screen::of("var sig A {} fact { no A and always A' = A } check still { always no A }");
    screen.press("Esc Tab P");
    assert_eq!(screen.app.state.notice.as_deref(), Some("`still` holds for any number of steps, in its scope."));
}

#[test]
fn the_story_and_a_first_guess_do_not_wait_for_the_search() {
    let mut screen = Screen::blank((100, 30));
    screen.app.restart();
    let mut events = screen.events(crate::search::tests::LAMPS).into_iter().peekable();
    let mut receive_until = |screen: &mut Screen, stops: fn(&Event) -> bool| {
        while let Some(event) = events.next_if(|event| !stops(event)) {
            screen.app.receive(event);
        }
        screen.settle();
        screen.all()
    };
    let at_once = receive_until(&mut screen, |event| matches!(event, Event::Found(Finding::Search(_))));
    assert!(at_once.contains("Looking for the cause: `safe` fails.") && at_once.contains("light[Lamp0]"), "{at_once}");
    let meanwhile = receive_until(&mut screen, |event| matches!(event, Event::Found(Finding::Paused(_))));
    assert!(meanwhile.contains("So far (") && !meanwhile.contains("Diagnosis ("), "{meanwhile}");
    let at_last = receive_until(&mut screen, |_| false);
    assert!(at_last.contains("Diagnosis (") && !at_last.contains("So far ("), "{at_last}");
}
