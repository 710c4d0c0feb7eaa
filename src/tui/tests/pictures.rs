//! The graph in the instance pane.

use super::*;

const CHAIN: &str = "abstract sig Stop { next: lone Stop, sign: lone Sign } one sig Sign {}
one sig Aldgate, Bank, Chancery, Dalston, Euston, Farringdon extends Stop {}
fact { next = Aldgate->Bank + Bank->Chancery + Chancery->Dalston + Dalston->Euston + Euston->Farringdon }
run { sign = Aldgate->Sign }";

#[test]
fn the_graph_comes_first_and_follows_the_selected_atom() {
    let mut screen = Screen::of(CHAIN);
    screen.size = (80, 24);
    let first = screen.press("i").pane("Instance");
    assert!(first.contains("─next─") && first.contains("> right") && !first.contains("Farringdon"), "{first}");
    assert!(screen.press(">").pane("Instance").contains("Farringdon"));
    let selected = screen.press("Down").pane("Instance");
    assert!(
        selected.contains("║Aldgate║") && selected.contains("next: Aldgate->Bank  sign: Aldgate->Sign"),
        "{selected}"
    );
    assert!(screen.press("Up Up").pane("Instance").contains("║Farringdon║"));
    assert!(screen.press("v").pane("Instance").contains("│ next"));
}

#[test]
fn a_name_hides_its_relation_until_it_is_given_again() {
    let mut screen = Screen::of(CHAIN);
    let hidden = screen.press("i Space").write("next").pane("Instance");
    assert!(!hidden.contains("─next─") && hidden.contains("hidden: next") && hidden.contains("─sign─"), "{hidden}");
    assert!(screen.press("Space").write("nxt").all().contains("no signature, field or function `nxt`"));
    assert!(screen.press("Space").write("next").pane("Instance").contains("─next─"));
}

#[test]
fn a_tangle_gets_tables_unless_the_graph_is_asked_for() {
    let mut screen =
        Screen::of("sig A { f: set B } sig B { g: lone B } run { f = A->B and no g } for exactly 5 A, exactly 5 B");
    let first = screen.press("i").pane("Instance");
    assert!(first.contains("would be a tangle") && !first.contains('▶'), "{first}");
    assert!(screen.press("v").pane("Instance").contains('▶'));
}

#[test]
fn a_broken_theme_is_told_of_and_the_graph_is_drawn_without_it() {
    let mut screen = Screen::of(CHAIN);
    std::fs::write(screen.path().with_extension("thm"), "<alloy>\n<view><node color='Puce'/>").unwrap();
    let all = screen.press("i").all();
    assert!(all.contains("without a theme: list.thm:2: `color` cannot be `Puce`") && all.contains("─next─"), "{all}");
}

#[test]
fn the_page_has_each_failing_test_and_any_other_instance_on_the_screen() {
    let mut screen = Screen::of("sig A { f: set A } check { no f } check { lone A }");
    assert!(screen.press("b").all().contains("A page with 2 chapters"));
    assert!(screen.press("] b").all().contains("A page with 3 chapters"));
}

#[test]
fn the_wheel_pans_a_tall_graph() {
    use crossterm::event::{Event, KeyModifiers, MouseEvent, MouseEventKind};
    let mut screen =
        Screen::of("sig Leaf {} one sig Root { has: set Leaf } run { Root.has = Leaf } for exactly 10 Leaf");
    assert!(!screen.press("i").pane("Instance").contains("PgUp above"));
    let area = screen.area("Instance");
    let wheel = MouseEvent {
        kind: MouseEventKind::ScrollDown,
        column: area.x + 2,
        row: area.y + 2,
        modifiers: KeyModifiers::NONE,
    };
    screen.app.input(Event::Mouse(wheel));
    screen.settle();
    assert!(screen.pane("Instance").contains("PgUp above"));
}
