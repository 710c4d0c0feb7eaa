//! The real binary in a pseudo-terminal.
#![cfg(unix)]

mod driver;
mod editing;
mod leaving;
mod printing;

use std::fs;
use std::path::PathBuf;

use driver::{ASSAY, ENDLESS, ENDLESS_COMMAND, Terminal, command, size};
use portable_pty::CommandBuilder;
use tempfile::TempDir;

const DOWN: &str = "\x1b[B";

const LIST: &str = "sig Node { link: lone Node }
fact acyclic {
  all n: Node | n not in n.*link
}
run pair { some disj a, b: Node | link = a->b }
run single { one Node }
run loop { some link & iden } expect 0
";

/// A model in a folder of its own.
struct Project {
    folder: TempDir,
    name: &'static str,
}

impl Project {
    fn named(name: &'static str, text: &str) -> Project {
        let project = Project { folder: tempfile::tempdir().unwrap(), name };
        fs::write(project.path(name), text).unwrap();
        project
    }

    fn new(text: &str) -> Project {
        Project::named("list.als", text)
    }

    /// Its last test keeps the solver busy for good.
    fn endless() -> Project {
        Project::new(&[ENDLESS, LIST, ENDLESS_COMMAND].concat())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn open_with(&self, adjust: impl FnOnce(&mut CommandBuilder)) -> Terminal {
        let mut command = command(ASSAY);
        command.cwd(self.folder.path());
        command.args(["--jobs", "1", "--technique", "hy"]);
        adjust(&mut command);
        command.args(["--", self.name]);
        Terminal::start(command, size(100, 30))
    }

    fn open(&self) -> Terminal {
        self.open_with(|_| {})
    }
}

#[test]
fn stepping_moves_through_the_suspects() {
    let project = Project::new(LIST);
    let mut terminal = project.open();
    terminal.sees("2 of 3 failing").sees("includes `iden`").sees("Why #1 *link").sees("mends 2 of 2 and breaks 0");
    terminal.send(DOWN).sees("Why #2").send("k").sees("Why #1").send("\x1b[D").sees("n.*link ─");
    assert_eq!(terminal.send("q").status().exit_code(), 1);
}

#[test]
fn techniques_switch_while_the_solver_is_busy() {
    let project = Project::endless();
    let mut terminal = project.open();
    terminal.sees("tests 3/4").send("2").sees("[2 un]").sees("Why #1 n not in n.*link");
    terminal.send("1f").sees("[1 co]").sees("op2").sees("Why #1 sig");
    terminal.send("p").sees("paused tests 3/4");
}

#[test]
fn a_core_is_shown_and_a_member_switched_off() {
    let project = Project::new(LIST);
    let mut terminal = project.open();
    terminal.send("c").sees("Core of pair").sees("[n = Node").sees("in 2 tests' cores");
    terminal.send("d").sees("the test has an instance").send("i").sees("is false for n = Node0");
}

#[test]
fn the_screen_follows_the_size_and_the_mouse() {
    let project = Project::new(LIST);
    let mut terminal = project.open();
    terminal.sees("2 of 3 failing");
    for (columns, rows) in [(30, 6), (1, 1), (150, 45), (80, 24)] {
        terminal.parser = driver::parser(size(columns, rows));
        terminal.master.resize(size(columns, rows)).unwrap();
        let has_corner = |terminal: &Terminal| {
            terminal
                .parser
                .screen()
                .cell(rows - 2, columns - 1)
                .is_some_and(|cell| ["╯", "┛"].contains(&cell.contents()))
        };
        if rows > 1 {
            terminal.until("the frame's corner", has_corner);
        }
    }
    terminal.sees("q quit").sees("! iden").send("\x1b[<0;60;7M").sees("Why #2");
}

#[test]
fn themes_and_no_color_reach_the_terminal() {
    let project = Project::new(LIST);
    fs::write(project.path("own.toml"), "[interface]\ntext = 'on 17'").unwrap();
    let background = |adjust: &dyn Fn(&mut CommandBuilder)| {
        project.open_with(adjust).sees("failing").parser.screen().cell(0, 0).unwrap().bgcolor()
    };
    assert_eq!(background(&|command| command.args(["--theme", "own.toml"])), vt100::Color::Idx(17));
    assert_eq!(background(&|command| command.env("NO_COLOR", "1")), vt100::Color::Default);
    assert!(matches!(background(&|command| command.env("COLORTERM", "truecolor")), vt100::Color::Rgb(..)));
    let mut terminal = project.open_with(|command| command.args(["--theme", "sepia"]));
    assert_eq!(terminal.sees("--theme takes dark, light, monochrome or a file").status().exit_code(), 2);
}
