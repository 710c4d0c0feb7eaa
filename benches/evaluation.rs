//! The whole published evaluation: the real faults, then 500 second-order mutants of each correct model.
//!
//! `ASSAY_CORPUS=FOLDER cargo bench --bench evaluation` prints both tables and the wall time of each. With
//! `ASSAY_REPORTS=FOLDER` it keeps the JSON reports there, for `scripts/plot-evaluation.py`.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, io};

const EXPERIMENTS: [(&str, &str, &[&str]); 2] =
    [("real", "faults.jsonl", &[]), ("second-order", "models.jsonl", &["--second-order", "500", "--seed", "1"])];

fn eval(arguments: impl FnOnce(&mut Command) -> &mut Command) -> io::Result<Vec<u8>> {
    let output = arguments(Command::new(env!("CARGO_BIN_EXE_assay")).arg("eval")).stderr(Stdio::inherit()).output()?;
    if output.status.success() { Ok(output.stdout) } else { Err(io::Error::other(format!("assay: {}", output.status))) }
}

fn run(corpus: &Path) -> io::Result<()> {
    let scratch = tempfile::tempdir()?;
    let reports = env::var_os("ASSAY_REPORTS").map_or_else(|| scratch.path().to_owned(), PathBuf::from);
    fs::create_dir_all(&reports)?;
    let mut total = Duration::ZERO;
    for (name, manifest, options) in EXPERIMENTS {
        let (start, report) = (Instant::now(), reports.join(name).with_extension("json"));
        let json = eval(|eval| eval.arg(corpus.join(manifest)).args(options).args(["--format", "json"]))?;
        let elapsed = start.elapsed();
        fs::write(&report, json)?;
        let table = eval(|eval| eval.arg("--merge").arg(&report))?;
        println!("{}{name}: {:.1} s\n", String::from_utf8_lossy(&table), elapsed.as_secs_f64());
        total += elapsed;
    }
    println!("whole evaluation: {:.1} s on {} threads", total.as_secs_f64(), std::thread::available_parallelism()?);
    Ok(())
}

fn main() -> ExitCode {
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    if !env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    let corpus = env::var_os("ASSAY_CORPUS").ok_or_else(|| io::Error::other("set ASSAY_CORPUS to the corpus's folder"));
    match corpus.and_then(|corpus| run(Path::new(&corpus))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
