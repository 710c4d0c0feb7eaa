//! The real binary, run as a user or a script runs it.

mod analyzer;
mod causes;
mod compatibility;
mod corpus;
mod diagnosis;
mod files;
mod fixes;
mod generate;
mod limits;
mod manual;
mod messages;
mod models;
mod ordinary;
mod pictures;
mod pipelines;
mod reports;
mod review;
mod setup;
mod steps;
mod strict;
mod typos;

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

pub const ASSAY: &str = env!("CARGO_BIN_EXE_assay");

/// Its one test fails, and `*link` is the fault.
pub const FAULTY: &str = "sig Node { link: lone Node }\nfact { all n: Node | n not in n.*link }\n\
    run pair { some disj a, b: Node | link = a->b }\ncheck loopless { no ^link & iden }\n";

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let (output, text) = (command.output().unwrap(), |bytes: Vec<u8>| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap_or(-1), out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}:\n{}\n{}", self.out, self.err))
    }

    #[track_caller]
    pub fn is_refused_with(&self, words: &str) {
        assert!(self.status == 2 && self.out.is_empty() && self.err.contains(words), "{}: {}", self.status, self.err);
    }
}

/// A folder of its own to run in.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).and_then(|()| fs::write(self.path(name), bytes)).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self) -> Command {
        command_in(self.0.path(), ASSAY)
    }

    /// Arguments are separated by spaces.
    pub fn assay(&self, arguments: &str) -> Run {
        self.run(arguments.split(' '))
    }

    pub fn run(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Run {
        Run::of(self.command().args(arguments))
    }

    /// Runs a script in which `$0` is the program.
    pub fn shell(&self, script: &str) -> Run {
        Run::of(command_in(self.0.path(), "bash").args(["-c", script, ASSAY]))
    }
}

fn command_in(folder: &Path, program: &str) -> Command {
    let mut command = Command::new(program);
    command.current_dir(folder).env("ASSAY_CONFIG", "");
    command
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn assay_in(folder: &Path, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Run {
    Run::of(command_in(folder, ASSAY).args(arguments))
}

/// Runs in the project's folder. Arguments are separated by spaces.
pub fn assay(arguments: &str) -> Run {
    assay_in(&project(""), arguments.split(' '))
}

/// Runs in a new folder that holds `files`.
pub fn assay_on(files: &[(&str, &str)], arguments: &str) -> Run {
    Folder::with(files).assay(arguments)
}

/// One field of each item of a list.
pub fn column<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}
