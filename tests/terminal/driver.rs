//! A program in a pseudo-terminal, and the screen that it has drawn.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub const ASSAY: &str = env!("CARGO_BIN_EXE_assay");

/// A test that the solver will not finish: the orderings leave the pigeons and holes no symmetry.
pub const ENDLESS: &str = "open util/ordering[Pigeon] as pigeons
open util/ordering[Hole] as holes
sig Pigeon { hole: one Hole }
sig Hole {}
pred testApart { all h: Hole | lone hole.h }
";

pub const ENDLESS_COMMAND: &str = "run testApart for 1 but 21 Pigeon, 20 Hole\n";

pub struct Terminal {
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    pub parser: vt100::Parser,
    #[allow(dead_code, reason = "only the benchmark of the screen reads it")]
    pub started: Instant,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
}

pub fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

pub fn parser(size: PtySize) -> vt100::Parser {
    let [rows, columns] = [size.rows, size.cols].map(|length| length.max(2).try_into().unwrap());
    vt100::Parser::new(rows, columns, 0)
}

pub fn command(program: &str) -> CommandBuilder {
    let mut command = CommandBuilder::new(program);
    ["NO_COLOR", "COLORFGBG", "COLORTERM", "VISUAL", "EDITOR"].into_iter().for_each(|name| command.env_remove(name));
    command.env("TERM", "xterm-256color");
    command.env("ASSAY_CONFIG", "");
    command
}

impl Terminal {
    pub fn start(command: CommandBuilder, size: PtySize) -> Terminal {
        let pair = native_pty_system().openpty(size).unwrap();
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 1 << 16];
            while reader.read(&mut bytes).is_ok_and(|count| count > 0 && sender.send(bytes[..count].to_vec()).is_ok()) {
            }
        });
        let (started, keyboard) = (Instant::now(), pair.master.take_writer().unwrap());
        let (child, parser) = (pair.slave.spawn_command(command).unwrap(), parser(size));
        Terminal { child, master: pair.master, parser, started, keyboard, output }
    }

    pub fn send(&mut self, keys: &str) -> &mut Terminal {
        self.keyboard.write_all(keys.as_bytes()).and_then(|()| self.keyboard.flush()).unwrap();
        self
    }

    pub fn text(&self) -> String {
        let screen = self.parser.screen();
        screen.rows(0, screen.size().1.get()).collect::<Vec<_>>().join("\n")
    }

    /// Takes in output until some arrives that satisfies `is_met`, or the time is up, or the program has ended.
    pub fn watch(&mut self, time: Duration, is_met: impl Fn(&Terminal) -> bool) -> bool {
        let deadline = Instant::now() + time;
        while !is_met(self) {
            let Ok(bytes) = self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) else {
                return false;
            };
            self.parser.process(&bytes);
        }
        true
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, is_met: impl Fn(&Terminal) -> bool) -> &mut Terminal {
        assert!(self.watch(PATIENCE, is_met), "waited in vain for {what}:\n{}", self.text());
        self
    }

    #[track_caller]
    pub fn sees(&mut self, words: &str) -> &mut Terminal {
        self.until(words, |terminal| terminal.text().contains(words))
    }

    /// Waits for the program to end by itself.
    pub fn status(&mut self) -> portable_pty::ExitStatus {
        let start = Instant::now();
        self.watch(PATIENCE, |_| false);
        assert!(start.elapsed() < PATIENCE, "it did not end:\n{}", self.text());
        self.child.wait().unwrap()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
        }
    }
}
