//! Reads a request's events to their end, with a progress bar if standard error is a terminal.

use std::sync::Arc;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::locate::{Evidence, Finding};

use crate::model::Rejection;
use crate::search::News;
use crate::session::{Event, Request, conclude};

/// A bar that clears itself when dropped; `None` unless standard error is a terminal.
fn bar() -> Option<ProgressBar> {
    let style = || ProgressStyle::with_template("{msg} {pos}/{len} {wide_bar} {elapsed}").ok();
    super::output::can_draw_on(std::io::stderr())
        .then(style)?
        .map(|style| ProgressBar::new(0).with_style(style).with_finish(ProgressFinish::AndClear))
}

/// Like [`bar`], for work of unknown length.
pub fn spinner(what: &'static str) -> Option<ProgressBar> {
    let spinner = bar()?.with_style(ProgressStyle::with_template("{msg} {spinner} {elapsed}").ok()?).with_message(what);
    spinner.enable_steady_tick(std::time::Duration::from_millis(100));
    Some(spinner)
}

/// Shows how many are done of how many, if standard error is a terminal, until it is dropped.
pub fn counter(what: &'static str) -> impl Fn(usize, usize) + Sync {
    let bar = bar().map(|bar| bar.with_message(what));
    move |done, all| {
        if let Some(bar) = &bar {
            bar.set_length(all as u64);
            bar.set_position(done as u64);
        }
    }
}

pub fn follow(request: &Request) -> Result<Evidence, Arc<Rejection>> {
    let bar = bar();
    conclude(request, &|event| bar.iter().for_each(|bar| show(bar, event)))
}

fn show(bar: &ProgressBar, event: &Event) {
    let (what, count) = match event {
        Event::Compiled(evidence) => ("tests", evidence.outcomes.len()),
        Event::Found(Finding::Mutants(mutants)) if !mutants.is_empty() => ("mutants", mutants.len()),
        Event::Found(Finding::Search(News::Progress(share))) if *share == 0.0 => ("edits", 100),
        Event::Found(Finding::Search(News::Progress(share))) => {
            return bar.set_position(bar.position().max((share * 100.0) as u64));
        }
        Event::Found(Finding::Proving(_, progress)) => return bar.set_message(format!("proving ({progress}); tests")),
        Event::Found(Finding::Outcome(..)) => {
            bar.set_message("tests");
            return bar.inc(1);
        }
        Event::Found(Finding::Run(..)) => return bar.inc(1),
        _ => return,
    };
    bar.set_message(what);
    bar.set_length(count as u64);
    bar.set_position(0);
}
