//! Times the debugger in a pseudo-terminal: the first frame, keys while the solver is busy, and work while idle.
//!
//! The models are those of `$ASSAY_CORPUS/large`, or else one that is generated.

#[allow(dead_code, reason = "the tests use more of it")]
#[path = "../tests/terminal/driver.rs"]
mod driver;

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use driver::{ASSAY, ENDLESS, ENDLESS_COMMAND, Terminal, command, size};

const STARTS: usize = 10;
const ROUNDS: usize = 200;
const PAUSE: Duration = Duration::from_millis(15);
const IDLE: Duration = Duration::from_secs(2);
const FORMULAS: [&str; 5] = ["op2", "barinel", "dstar", "tarantula", "ochiai"];

/// Each is sent together with `f`, whose effect on the header can be told from streamed frames. So each time is
/// that of up to two keys.
const KEYS: [&str; 17] = ["", "j", "j", "1", "2", "3", "4", "5", "6", "c", "i", "s", "w", "\t", "G", "g", "\x1b[6~"];

fn generated() -> String {
    let mut text = format!("{ENDLESS}sig Node {{ link: set Node }}\n");
    for index in 0..800 {
        let line = "all n: Node | n.link in n.^link and (some n.link implies some link.Node)";
        writeln!(text, "// Rule {index}\nfact rule{index} {{\n  {line}\n}}\n").unwrap();
    }
    text + "fact { no link }\nrun { some link }\n" + ENDLESS_COMMAND
}

fn open(model: &Path) -> Terminal {
    let mut command = command(ASSAY);
    command.arg(model);
    Terminal::start(command, size(140, 40))
}

fn header(terminal: &Terminal) -> String {
    terminal.parser.screen().rows(0, u16::MAX).next().unwrap_or_default()
}

fn is_busy(terminal: &Terminal) -> bool {
    header(terminal).contains(['▕', '…'])
}

fn summary(mut times: Vec<Duration>) -> String {
    times.sort_unstable();
    let at = |percent: usize| times[(times.len() - 1) * percent / 100].as_secs_f64() * 1000.0;
    format!("{:>6.1} {:>6.1} {:>6.1}", at(50), at(99), at(100))
}

fn first_frames(model: &Path) -> Vec<Duration> {
    (0..STARTS).map(|_| open(model).sees("q quit").started.elapsed()).collect()
}

fn keys(model: &Path) -> Vec<Duration> {
    let (mut terminal, mut times) = (open(model), Vec::new());
    terminal.until("the tests", |terminal| terminal.text().contains(" pass"));
    for (keys, formula) in KEYS.iter().cycle().zip(FORMULAS.iter().cycle()).take(ROUNDS) {
        terminal.watch(PAUSE, |_| false);
        if !is_busy(&terminal) {
            terminal.send("r").until("work", is_busy);
        }
        let start = Instant::now();
        terminal.send(&format!("{keys}f")).until(formula, |terminal| header(terminal).contains(formula));
        times.push(start.elapsed());
    }
    times
}

/// The nanoseconds that the threads of a process have run for, where Linux tells.
fn processor_time(process: u32) -> Option<u64> {
    let time = |thread: fs::DirEntry| {
        fs::read_to_string(thread.path().join("schedstat")).ok()?.split(' ').next()?.parse::<u64>().ok()
    };
    fs::read_dir(format!("/proc/{process}/task")).ok()?.flatten().map(time).sum()
}

fn idle(folder: &Path) -> Option<u64> {
    let model = folder.join("idle.als");
    fs::write(&model, "sig A {} fact { no A } run { some A }").unwrap();
    let mut terminal = open(&model);
    let process = terminal.sees("failing").child.process_id()?;
    terminal.watch(IDLE / 2, |_| false);
    let before = processor_time(process)?;
    terminal.watch(IDLE, |_| false);
    Some(processor_time(process)?.saturating_sub(before))
}

fn main() {
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let mut models: Vec<PathBuf> = match std::env::var_os("ASSAY_CORPUS") {
        Some(corpus) => {
            fs::read_dir(Path::new(&corpus).join("large")).unwrap().flatten().map(|file| file.path()).collect()
        }
        None => {
            fs::write(folder.path().join("generated.als"), generated()).unwrap();
            vec![folder.path().join("generated.als")]
        }
    };
    models.sort();
    println!("{:<46}{:<23}key, solver busy (ms)", "", "first frame (ms)");
    println!("{:<38}{:>6}  {2}   {2}", "model", "lines", "median    99%  worst");
    for model in models {
        let model = std::path::absolute(model).unwrap();
        let (name, lines) = (
            model.file_name().unwrap().to_string_lossy(),
            fs::read(&model).unwrap().split(|&byte| byte == b'\n').count(),
        );
        println!("{name:<38}{lines:>6}  {}   {}", summary(first_frames(&model)), summary(keys(&model)));
    }
    match idle(folder.path()) {
        Some(nanoseconds) => println!("idle for {IDLE:?}: {nanoseconds} ns of processor time"),
        None => println!("idle: this system does not tell processor time by thread"),
    }
}
