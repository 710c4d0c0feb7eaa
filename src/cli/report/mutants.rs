//! `assay mutants`.

use std::io::{self, Write};
use std::time::Duration;

use serde::Serialize;

use super::{Place, Report};
use crate::cli::progress::counter;
use crate::generate::{Failure, Fate, Generated, Job, Size, generate};
use crate::locate::{Evidence, MutantRun};
use crate::logic::{Budget, Stop};
use crate::model::{Model, shorten};
use crate::mutate::Mutant;
use crate::source::{differences, plural, printable};
use crate::suite::Verdict;

/// The killers named on a line of text. JSON has them all.
const NAMED: usize = 3;

/// For deciding whether one survivor is equivalent, unless `--timeout` says otherwise.
const PATIENCE: Duration = Duration::from_secs(5);

pub struct Mutants {
    /// Of the instances that tell a survivor from an equivalent mutant.
    pub size: Size,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Status {
    Killed,
    Survived,
    Equivalent,
    /// No test killed it, but one that ran out of time might have.
    Timeout,
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    operator: &'a str,
    text: &'a str,
    mutated: String,
    status: Status,
    killed_by: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diff: Option<String>,
    /// A test that would kill it.
    #[serde(skip_serializing_if = "Option::is_none")]
    killer: Option<String>,
    /// Why it is not known whether it is equivalent.
    #[serde(skip_serializing_if = "Option::is_none")]
    undecided: Option<String>,
}

#[derive(Serialize)]
struct Json<'a> {
    mutants: Vec<Entry<'a>>,
    killed: usize,
    survived: usize,
    equivalent: usize,
    timeout: usize,
    /// The killed share of those that are not equivalent; `None` if all are.
    score: Option<f64>,
    scope: u32,
}

impl Mutants {
    /// Looks for a test that kills each of the mutants that the suite does not.
    fn examine(&self, evidence: &Evidence, alive: &[usize]) -> Result<Generated, Stop> {
        let settings = &evidence.suite.settings;
        let job = Job {
            model: &evidence.suite.model,
            paragraphs: evidence.suspects(),
            wanted: Some(alive),
            oracle: None,
            size: self.size,
            settings,
            budget: &Budget { timeout: settings.timeout.or(Some(PATIENCE)), ..Budget::default() },
            progress: &counter("survivors"),
        };
        generate(&job).map_err(|failure| match failure {
            Failure::Stopped(stop) => stop,
            Failure::Rejected(_) => Stop::error("the tests that would tell do not compile"),
        })
    }

    fn census<'a>(&self, evidence: &'a Evidence) -> Json<'a> {
        let (model, tests) = (&*evidence.suite.model, &evidence.suite.tests);
        let ran = |index: usize| {
            if let Some(MutantRun::Ran(verdicts)) = &evidence.runs[index] { Some(verdicts) } else { None }
        };
        let valid: Vec<usize> = (0..evidence.mutants.len()).filter(|&index| ran(index).is_some()).collect();
        let alive: Vec<usize> =
            valid.iter().copied().filter(|&index| evidence.killers(index).next().is_none()).collect();
        let examined = self.examine(evidence, &alive);
        let entry = |index: usize| {
            let mutant = &evidence.mutants[index];
            let killed_by: Vec<&str> = evidence.killers(index).map(|test| tests[test].name.as_str()).collect();
            let fate = examined.as_ref().map(|generated| (&generated.fates[index], &generated.tests));
            let status = match fate {
                _ if !killed_by.is_empty() => Status::Killed,
                Ok((Fate::Equivalent, _)) => Status::Equivalent,
                _ if ran(index).is_some_and(|verdicts| verdicts.contains(&Verdict::Timeout)) => Status::Timeout,
                _ => Status::Survived,
            };
            let is_open = matches!(status, Status::Survived | Status::Timeout);
            let (killer, undecided) = match fate {
                Ok((Fate::Killed(test), tests)) => (Some(tests[*test].text.clone()), None),
                Ok((Fate::Undecided(why), _)) | Err(why) if is_open => (None, Some(why.to_string())),
                _ => (None, None),
            };
            let (place, (text, mutated)) =
                (Place::of(model, model.ast[mutant.node].span), mutant.before_and_after(model));
            let (operator, diff) = (mutant.operator.name, is_open.then(|| diff(model, mutant)));
            Entry { place, operator, text, mutated, status, killed_by, diff, killer, undecided }
        };
        let mutants: Vec<Entry> = valid.into_iter().map(entry).collect();
        let [killed, survived, equivalent, timeout] =
            [Status::Killed, Status::Survived, Status::Equivalent, Status::Timeout]
                .map(|status| mutants.iter().filter(|entry| entry.status == status).count());
        let score = Some(mutants.len() - equivalent).filter(|&all| all > 0).map(|all| killed as f64 / all as f64);
        Json { mutants, killed, survived, equivalent, timeout, score, scope: self.size.scope }
    }
}

/// The lines that a mutant touches, before and after.
fn diff(model: &Model, mutant: &Mutant) -> String {
    let edit = mutant.edit(model);
    let (file, changed) = (&model.sources[edit.span.file], edit.span.range());
    let start = file.line(file.position(changed.start).line).start.min(changed.start);
    let (text, end) = (file.text(), file.line(file.position(changed.end).line).end.max(changed.end));
    let after = [&text[start..changed.start], &edit.replacement, &text[changed.end..end]].concat();
    let [before, after] = [&text[start..end], &after].map(|text| text.replace("\r\n", "\n").replace('\r', "\n") + "\n");
    let [before, after] = [&before, &after].map(|text| Vec::from_iter(text.split_inclusive('\n')));
    let steps = differences(&before, &after);
    steps
        .iter()
        .flat_map(|step| step.iter_changes(&before, &after))
        .map(|line| format!("{} {}", line.tag(), line.value()))
        .collect()
}

impl Report for Mutants {
    fn text(&self, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
        let Json { mut mutants, killed, survived, equivalent, timeout, score, scope } = self.census(evidence);
        // What needs attention comes last, where it stays on the screen.
        mutants.sort_by_key(|entry| entry.diff.is_some());
        let mut shown: Vec<&str> = Vec::new();
        for Entry { place, operator, text, mutated, status, killed_by, diff, killer, undecided } in &mutants {
            let outcome = match (status, killed_by.len()) {
                (Status::Killed, ..=NAMED) => format!("killed by {}", killed_by.join(", ")),
                (Status::Killed, all) => {
                    format!("killed by {} and {} more", killed_by[..NAMED].join(", "), all - NAMED)
                }
                (Status::Survived, _) => "survived".to_owned(),
                (Status::Equivalent, _) => "equivalent".to_owned(),
                (Status::Timeout, _) => "timed out".to_owned(),
            };
            let line = format!("{operator} `{}` -> `{}`: {outcome}", shorten(text), shorten(mutated));
            writeln!(out, "{}{place}: {}", if diff.is_some() { "\n" } else { "" }, printable(&line))?;
            let mut details = diff.clone().unwrap_or_default();
            details.extend(undecided.iter().map(|why| format!("It may be equivalent: {why}.")));
            match killer.as_deref() {
                Some(test) if shown.contains(&test) => {
                    details += &format!("`{}`, above, would kill it.", test.split(' ').nth(1).unwrap_or_default());
                }
                Some(test) => {
                    details += &format!("This test would kill it:\n{test}");
                    shown.push(test);
                }
                None => {}
            }
            details.lines().try_for_each(|line| writeln!(out, "    {}", printable(line)))?;
        }
        let all = plural(mutants.len(), "mutant");
        write!(out, "\n{all}: {killed} killed, {survived} survived, {equivalent} equivalent within scope {scope}, ")?;
        // Rounded down, so that 100% means that none is left.
        let score = score.map(|score| format!(" Mutation score: {:.1}%.", (score * 1000.0 + 1e-9).floor() / 10.0));
        writeln!(out, "{timeout} timed out.{}", score.unwrap_or_default())
    }

    fn json<'a>(&self, evidence: &'a Evidence) -> impl Serialize + 'a {
        self.census(evidence)
    }
}
