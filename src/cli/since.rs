//! `--since`: the model as it was in a revision of Git, or in another file.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;

use crate::hints::Earlier;
use crate::model::{Inputs, Model};
use crate::source::{SourceFile, Sources};

#[derive(clap::Args)]
pub struct SinceOption {
    /// If a failing test passed in this revision of Git, or in this copy of the model, find the change that broke it
    #[arg(long, value_name = "REVISION|FILE")]
    since: Option<String>,
}

impl SinceOption {
    /// The error is a reason to refuse the option. A model that does not compile has nothing to compare.
    pub fn earlier(&self, inputs: &Inputs) -> Result<Option<Earlier>, String> {
        let Some(since) = &self.since else { return Ok(None) };
        if inputs.model == Path::new("-") {
            return Err("--since needs the model in a file".to_owned());
        }
        let Ok(now) = Model::compile(Sources::default(), inputs) else { return Ok(None) };
        let mut then = Sources::default();
        if Path::new(since).is_file() {
            let mut copy = Sources::default();
            let id = copy.load(Path::new(since)).map_err(|error| error.message)?;
            then.add(&inputs.model, copy[id].text());
        } else {
            for (id, file) in now.sources.iter().filter(|(_, file)| file.on_disk()) {
                match in_revision(file, since) {
                    Ok(text) => drop(then.add(file.path(), text)),
                    Err(why) if id == now.files[0].id => {
                        return Err(format!("--since {since}: that is no file, and Git says: {why}"));
                    }
                    // A module or a file of tests may be newer than the revision.
                    Err(_) => {}
                }
            }
        }
        let refusal = |rejection: Box<crate::model::Rejection>| {
            let why = rejection.errors.first().map_or("", |error| &error.message);
            format!("--since {since}: the model did not compile then ({why})")
        };
        Model::compile(then.edited(&[]), inputs).map(|model| Some(Earlier(Arc::new(model)))).map_err(refusal)
    }
}

/// The error is Git's own first line.
fn in_revision(file: &SourceFile, revision: &str) -> Result<String, String> {
    let path = file.path().canonicalize().map_err(|error| error.to_string())?;
    let mut object = std::ffi::OsString::from(format!("{revision}:./"));
    object.push(path.file_name().unwrap_or_default());
    let mut git = Command::new("git");
    git.current_dir(path.parent().unwrap_or(Path::new("."))).args(["cat-file", "blob", "--end-of-options"]).arg(object);
    let output = git.stdin(Stdio::null()).output().map_err(|error| format!("it cannot be run ({error})"))?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        return Err(complaint.lines().next().unwrap_or("nothing").trim_start_matches("fatal: ").to_owned());
    }
    // Through a file, so that it is decoded as any model is.
    let scratch = tempfile::NamedTempFile::new().map_err(|error| error.to_string())?;
    std::fs::write(scratch.path(), output.stdout).map_err(|error| error.to_string())?;
    let mut sources = Sources::default();
    let id = sources.load(scratch.path()).map_err(|error| error.message)?;
    Ok(sources[id].text().to_owned())
}
