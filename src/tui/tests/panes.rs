use crossterm::event::{Event as Input, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use insta::assert_snapshot;
use ratatui::style::Modifier;

use super::{LIST, Screen};
use crate::locate::Finding;
use crate::session::Event;
use crate::source::Position;
use crate::tui::action::Effect;
use crate::tui::{Depth, Theme};

#[test]
fn the_first_screen_points_at_the_fault() {
    let screen = Screen::of(LIST);
    assert_snapshot!("first", ["Model", "Suspects", "Tests", "Why"].map(|pane| screen.pane(pane)).concat());
    let theme = &screen.app.state.theme;
    assert_eq!(screen.selected(), "*link");
    assert_eq!(Some(screen.cell("Model", "*link").bg), theme.selected.bg);
    assert!([theme.hot.bg, theme.warm.bg].contains(&Some(screen.cell("Model", "not in").bg)));
    assert_eq!(Some(screen.cell("Model", "pred").bg), theme.text.bg);
    assert_ne!(screen.cell("Model", "pred").fg, screen.cell("Model", "ends").fg);
    assert_eq!(Some(screen.cell("Suspects", "0.85").bg), theme.cursor.bg);
    assert_eq!(Some(screen.cell("Tests", "✗").fg), theme.fail.fg);
    assert_eq!(Some(screen.cell("Tests", "✓").fg), theme.pass.fg);
    assert_eq!(Some(screen.cell("Why", "^link").bg), theme.added.bg);
}

#[test]
fn without_colours_the_selection_is_reversed() {
    let mut screen = Screen::blank((80, 24));
    screen.app.state.theme = Theme::parse("", "monochrome", Depth::None).unwrap().into();
    screen.load(LIST);
    assert!(screen.cell("Model", "*link").modifier.contains(Modifier::REVERSED));
    assert!(screen.buffer.content.iter().all(|cell| (cell.fg, cell.bg) == Default::default()));
}

#[test]
fn a_chosen_node_stays_selected_while_results_stream_in() {
    let mut screen = Screen::blank((100, 30));
    let mut events = screen.events(LIST).into_iter().peekable();
    screen.app.restart();
    while let Some(event) = events.next_if(|event| !matches!(event, Event::Found(Finding::Run(..)))) {
        screen.app.receive(event);
    }
    screen.settle();
    assert!(screen.all().contains("mutants 0/"), "{}", screen.all());
    let chosen = screen.press("Down").selected();
    events.for_each(|event| screen.app.receive(event));
    screen.settle();
    assert_eq!(screen.selected(), chosen);
    assert!(screen.app.state.rank_of(screen.app.state.node.item.unwrap()) > Some(1));
}

#[test]
fn the_method_changes_live() {
    let mut screen = Screen::of(LIST);
    let best = |screen: &Screen| screen.app.state.ranking[0].score;
    let before = best(&screen);
    assert!(best(screen.press("+")) > before);
    assert_eq!(best(screen.press("4")), 1.0);
    assert_eq!(best(screen.press("f")), 2.0);
    assert_eq!(screen.press("2").selected(), "n not in n.*link");
    assert!(screen.press("6").pane("Why").contains("mends 2 of 2 failing tests and breaks none"));
    assert_snapshot!("ranks", screen.press("s").pane("Ranks"));
}

#[test]
fn keys_walk_the_tree() {
    let mut screen = Screen::of(LIST);
    assert_eq!(screen.press("Left Left").selected(), "n not in n.*link");
    assert_eq!(screen.press("[").selected(), "n: Node");
    assert_eq!(screen.press("] l l").selected(), "*link");
}

#[test]
fn why_leads_to_a_test_and_back() {
    let mut screen = Screen::of(LIST);
    assert_snapshot!("test", screen.press("Enter Down Down Enter").pane("Test"));
    assert_eq!(screen.app.state.test.item, Some(1));
    assert_eq!(Some(screen.cell("Model", "fact").bg), screen.app.state.theme.covered.bg);
    assert!(screen.press("Esc").pane("Why").contains("›    mends single"));
    assert_eq!(screen.selected(), "*link");
}

#[test]
fn a_core_member_can_be_switched_off() {
    let mut screen = Screen::of(LIST);
    // Either binding makes a core, and which comes first is up to the solver.
    assert_snapshot!("core", screen.press("c").pane("Core").replace("[n = b]", "[n = a]"));
    assert_eq!(screen.selected(), "n not in n.*link");
    assert_eq!(Some(screen.press("Down").cell("Model", "not in").bg), screen.app.state.theme.core.bg);
    assert!(screen.press("v").pane("Core").contains("2/2 3:17   n not in n.*link  pair, single"));
    assert!(screen.press("v ]").pane("Core").contains("2 of 2 found"));
    assert!(screen.press("d").pane("Core").contains("the test has an instance"));
    assert_snapshot!("instance", screen.press("i :").write("a.^link").pane("Instance"));
    assert_eq!(Some(screen.cell("Instance", "false").fg), screen.app.state.theme.fail.fg);
}

#[test]
fn a_trace_is_stepped_through_and_exported() {
    let mut screen =
        Screen::of("one sig L { var on: lone L }\nrun { no on and always on' != on } for 2 steps expect 0");
    let changed = screen.press("i Right v").pane("Instance");
    assert!(changed.contains("loop( 0 [1])") && changed.contains("L*"), "{changed}");
    assert_eq!(Some(screen.cell("Instance", "L*").bg), screen.app.state.theme.added.bg);
    assert!(screen.press("Right").pane("Instance").contains("loop([0] 1 )"));
    assert!(screen.press("]").all().contains("no other instance"));

    let path = screen.folder.path().join("out.dot");
    screen.press("D Ctrl-u").write(path.to_str().unwrap());
    assert!(screen.press("X Ctrl-u").write(path.to_str().unwrap()).all().contains("exists already"));
    assert!(std::fs::read_to_string(path).unwrap().starts_with("digraph"));
}

#[test]
fn leaving_out_and_trusting_rerank_and_survive_an_edit() {
    let mut screen = Screen::of(LIST);
    assert!(!screen.press("Space").pane("Suspects").contains("L3  *link"));
    screen.press("Tab Space");
    screen.load(&format!("sig Other {{}}\nrun first {{}}\n{LIST}"));
    assert!(screen.pane("Suspects").contains("trusted: fact acyclic"));
    assert_eq!(screen.app.state.method.left_out, [1].into());
    assert!(screen.press("Down Space").app.state.ranking.is_empty());
    let filtered = screen.press("/").write("LOO").pane("Tests");
    assert!(filtered.contains("loop") && !filtered.contains("pair"), "{filtered}");
}

#[test]
fn an_error_shows_in_place_and_the_results_stay() {
    let mut screen = Screen::of(LIST);
    screen.load(&LIST.replace("n.*link", "n.^lnk"));
    assert_snapshot!("error", screen.pane("Model") + &screen.pane("Errors"));
    assert_eq!(Some(screen.cell("Model", "lnk").bg), screen.app.state.theme.error.bg);
    assert!(screen.pane("Suspects").contains("*link"));
    let edit = Effect::Edit(screen.path(), Position { line: 3, column: 29 });
    assert_eq!(screen.press("e").app.state.effects, [edit]);
    assert!(screen.press("Down").pane("Model").contains("as it last compiled"));

    screen.load(&LIST.replace("n.*link", "n.^link"));
    assert!(screen.all().contains("the edit mended 2 tests") && screen.all().contains("Every test passes"));
    assert_eq!(screen.pane("Tests").matches("mended").count(), 2);
}

#[test]
fn models_with_nothing_to_rank_say_so() {
    assert!(Screen::of("").all().contains("The model is empty"));
    let mut screen = Screen::of("some sig A {}");
    assert!(screen.all().contains("There is no `run` or `check`"));
    assert!(screen.press("i").pane("Instance").contains("found by Default"));
    assert!(Screen::of("sig A {} fact { some A and no A }").all().contains("1 of 1 failing"));
}

#[test]
fn search_and_the_mouse_select_nodes() {
    let mut screen = Screen::of(LIST);
    assert_eq!(screen.press("/").write("some n").selected(), "some n.link");
    assert_eq!(Some(screen.cell("Model", "some n").bg), screen.app.state.theme.found.bg);
    let (column, row) = screen.find("Model", "lone");
    let kind = MouseEventKind::Down(MouseButton::Left);
    screen.app.input(Input::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
    assert_eq!((&*screen.selected(), screen.app.state.focus.name()), ("lone Node", "Model"));
}

#[test]
fn odd_characters_are_shown_safely_and_keep_highlights_in_place() {
    let screen = Screen::of(&LIST.replace("  all n", "\t/* 名前 \x1b[2J\u{202e}\x07 */ all n"));
    assert!(screen.pane("Model").contains("␛[2J\u{fffd}␇"));
    assert!(!screen.all().contains(|character: char| character.is_control() && character != '\n'));
    assert_eq!(Some(screen.cell("Model", "*link").bg), screen.app.state.theme.selected.bg);
}

#[test]
fn the_manual_and_the_help_list_every_key() {
    let manual = include_str!("../../../docs/keys.md");
    let mut screen = Screen::blank((120, 170));
    let help = screen.press("?").all();
    for binding in screen.app.state.key_table.iter().flat_map(|(_, bindings)| bindings) {
        assert!(manual.contains(binding.help), "docs/keys.md lacks: {}", binding.help);
        assert!(help.contains(binding.help), "{}", binding.help);
    }
}

#[test]
fn a_theme_of_version_1_is_read() {
    let theme = Theme::parse(include_str!("../../../tests/samples/1/theme.toml"), "dark", Depth::Full).unwrap();
    assert_ne!(theme.text, Theme::parse("", "dark", Depth::Full).unwrap().text);
}
