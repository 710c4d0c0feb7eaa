//! Edits, from the debugger and from outside it.

use std::fs;

use crate::{ENDLESS_COMMAND, LIST, Project};

fn mended() -> String {
    LIST.replace("*link", "^link")
}

#[test]
fn the_editor_gets_the_place_and_the_keys_and_its_edit_is_run() {
    let project = Project::named("-it's \"$(odd)\".als", LIST);
    fs::write(project.path("mended"), mended()).unwrap();
    fs::write(project.path("my editor"), "echo \"$# at $1\"; read -r name; cp \"$name\" \"$2\"").unwrap();
    let mut terminal = project.open_with(|command| command.env("EDITOR", "sh 'my editor'"));
    terminal.sees("! iden").sees("0.91 L3").sees("Why #1 *link");
    terminal.send("e").sees("2 at +3").send("mended\n");
    terminal.sees("the edit mended 2 tests").sees("all tests pass");
    assert_eq!(terminal.send("q").status().exit_code(), 0);
}

#[test]
fn a_missing_editor_is_explained() {
    let project = Project::new(LIST);
    project.open().sees("! iden").sees("2 of 3").send("e").sees("Set $VISUAL or $EDITOR");
    let mut terminal = project.open_with(|command| command.env("VISUAL", "./absent"));
    terminal.sees("2 of 3").send("e").sees("Cannot run the editor `./absent`");
}

#[test]
fn a_file_may_be_half_saved_deleted_and_renamed() {
    let project = Project::new(LIST);
    let (mut terminal, path) = (project.open(), project.path("list.als"));
    terminal.sees("2 of 3 failing");
    fs::write(&path, &LIST[..60]).unwrap();
    terminal.sees("does not compile").sees("list.als:").sees("2 fail, 1 pass");
    fs::remove_file(&path).unwrap();
    terminal.sees("there is no such file").sees("as it last compiled");
    fs::write(project.path("new"), mended()).unwrap();
    fs::rename(project.path("new"), &path).unwrap();
    terminal.sees("all tests pass");
}

#[test]
fn modules_and_a_later_test_file_are_watched() {
    let project = Project::new("open parts/nodes\nrun { some Node }");
    fs::create_dir(project.path("parts")).unwrap();
    fs::write(project.path("parts/nodes.als"), "sig Node {} fact { no Node }").unwrap();
    let mut terminal = project.open();
    terminal.sees("1 of 1 failing").sees("Model nodes.als");
    fs::write(project.path("parts/nodes.als"), "sig Node {}").unwrap();
    terminal.sees("all tests pass");
    fs::write(project.path("list.tests.als"), "check { no Node }").unwrap();
    terminal.sees("1 of 2 failing");
}

#[test]
fn a_missing_module_is_noticed_when_it_comes() {
    let project = Project::new("open lib/deep/x\nrun { some X }");
    let mut terminal = project.open();
    terminal.sees("there is no module");
    fs::create_dir_all(project.path("lib/deep")).unwrap();
    fs::write(project.path("lib/deep/x.als"), "module x open y sig X {}").unwrap();
    terminal.sees("there is no module `y`");
    fs::write(project.path("lib/deep/y.als"), "sig Y {}").unwrap();
    terminal.sees("all tests pass");
}

#[test]
fn saving_cancels_a_long_solve() {
    let project = Project::endless();
    let (mut terminal, path) = (project.open(), project.path("list.als"));
    terminal.sees("tests 3/4");
    fs::write(&path, fs::read_to_string(&path).unwrap().replace(ENDLESS_COMMAND, "")).unwrap();
    terminal.sees("2 of 3 failing");
    #[cfg(target_os = "linux")]
    {
        let threads = format!("/proc/{}/task", terminal.child.process_id().unwrap());
        let name = |thread: fs::DirEntry| fs::read_to_string(thread.path().join("comm")).ok();
        let is_solving = || fs::read_dir(&threads).unwrap().flatten().filter_map(name).any(|name| name == "analysis\n");
        assert!(crate::leaving::eventually(|| !is_solving()));
    }
}

#[test]
fn a_fix_is_previewed_applied_and_undone() {
    let project = Project::new(LIST);
    let (mut terminal, text) = (project.open(), || fs::read_to_string(project.path("list.als")).unwrap());
    terminal.send("x").sees("+ all n: Node | n not in n.^link");
    assert_eq!(text(), LIST);
    terminal.send("y").sees("the edit mended 2 tests");
    assert_eq!(text(), mended());
    terminal.send("u").sees("the edit broke 2 tests");
    assert_eq!(text(), LIST);
}

#[test]
fn the_first_question_is_a_surprise() {
    let project = Project::new("sig Node { link: lone Node }\n");
    project.open().sees("There are no tests").send("a").sees("Should that be allowed?");
}

#[test]
fn answers_become_tests_and_are_saved_or_else_printed() {
    let project = Project::new("sig Node { link: lone Node }\nfact { no link }\n");
    let mut terminal = project.open();
    terminal.sees("There are no tests").send("a").sees("The model allows it.").send("  ").sees("The model forbids it.");
    terminal.send("y").sees("The new test test1 fails.").sees("Suspects").sees("no link");
    terminal
        .send("S")
        .sees("list.tests.als")
        .send("\r")
        .sees("The answers are in list.tests.als.")
        .sees("1 of 1 failing");
    assert!(fs::read_to_string(project.path("list.tests.als")).unwrap().ends_with("run test1 for 3 expect 1\n"));
    terminal.sees("Question 4").sees("Should this").send("n").sees("1 unsaved").sees("test2").send("q").status();
    assert!(terminal.text().contains("These answers were not saved") && terminal.text().contains("run test2"));
}
