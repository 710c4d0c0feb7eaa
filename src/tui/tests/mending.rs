//! Fixes, hints, questions, and tests made of instances.

use insta::assert_snapshot;

use super::{LIST, Screen};

#[test]
fn fixes_are_previewed_and_leave_trusted_paragraphs_alone() {
    let mut screen = Screen::of(LIST);
    assert_snapshot!("fixes", screen.press("x").pane("Fixes"));
    assert_eq!(Some(screen.cell("Fixes", "all n: Node | n not in n.^link").bg), screen.app.state.theme.added.bg);
    assert!(screen.pane("Model").contains("fix"));
    assert!(!screen.press("Esc Space x").pane("Fixes").contains("n not in"));
}

#[test]
fn a_file_that_has_changed_is_neither_fixed_nor_restored() {
    let mut screen = Screen::of(LIST);
    let path = screen.press("x").path();
    std::fs::write(&path, "// mine").unwrap();
    assert!(screen.press("y").all().contains("Nothing written"));
    std::fs::write(&path, LIST).unwrap();
    screen.press("y");
    std::fs::write(&path, "// mine").unwrap();
    assert!(screen.press("u").all().contains("Nothing undone"));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "// mine");
}

#[test]
fn a_vacuous_check_is_announced_though_it_passes() {
    let mut screen = Screen::of("sig A {}\nfact { some A }\nfact { no A }\ncheck small { lone A }");
    assert!(screen.pane("Review").contains("the facts have no instance"), "{}", screen.all());
    screen.press("Esc");
    assert!(
        screen.all().contains("with a hint") && screen.pane("Why").contains("the facts have no instance"),
        "{}",
        screen.all()
    );
    assert_snapshot!("hints", screen.press("!").pane("Hints"));
    assert_eq!(screen.press("Down").selected(), "some A");
    assert_eq!(Some(screen.cell("Model", "no A").bg), screen.app.state.theme.core.bg);
}

#[test]
fn an_answer_is_a_test_until_it_is_taken_back() {
    let model = "sig Node { link: lone Node }\nfact { no link }\n";
    let mut screen = Screen::of(model);
    screen.press("a");
    let is_forbidden = |_: &usize| screen.press("Space").pane("Question").contains("The model forbids it");
    assert!((0..10).find(is_forbidden).is_some());
    assert_snapshot!("question", screen.pane("Question"));
    screen.press("y").load(model);
    assert!(screen.pane("Tests").contains("1 fail, 0 pass, 1 unsaved") && screen.pane("Suspects").contains("no link"));
    screen.load(&model.replace("Node", "Cell"));
    assert!(screen.press("z End").all().contains("An answer no longer fits"));
    screen.press("z U").load(model);
    assert!(screen.app.state.ranking.is_empty() && screen.app.state.results.lacks_commands());
}

#[test]
fn an_instance_becomes_a_test_that_calls_what_was_run() {
    let model = "sig Node { link: lone Node }\npred follows[a, b: Node] { a.link = b }\nrun follows for 1";
    let mut screen = Screen::of(model);
    screen.press("i n").load(model);
    let test = screen.app.state.answers.text(screen.app.state.model().unwrap());
    assert!(test.contains("follows[Node0, Node0]") && test.ends_with("run test1 for 1 expect 0\n"), "{test}");
    assert!(screen.all().contains("The new test test1 fails."));
}

#[test]
fn a_hint_leads_and_the_suspects_follow() {
    let mut screen = Screen::of(LIST);
    assert!(screen.all().contains("Diagnosis (slip, sure) at 3:28: `*link` includes `iden`"), "{}", screen.all());
    assert_eq!(screen.selected(), "*link");
    assert!(screen.press("Up").pane("Suspects").contains("›! iden L3"), "{}", screen.all());
    assert!(screen.pane("Why").contains("includes `iden`"), "{}", screen.all());
}
