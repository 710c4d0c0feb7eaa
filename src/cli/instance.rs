//! `assay instance`.

use std::io;
use std::sync::Arc;

use super::arguments::Common;
use super::config::Config;
use super::exit::Exit;
use super::gather::follow;
use super::output::{print, refuse, tell};
use super::pictures::ThemeOption;
use crate::inspect::{self, NamedInstance, Origin, Reading};
use crate::locate::Evidence;
use crate::logic::{Cancel, Stop};
use crate::picture::{self, Chapter, Picture, Report, TooLarge};
use crate::session::{Enumerator, Request};
use crate::source::{Position, printable};
use crate::syntax::NodeId;

/// The columns that tables and graphs may take.
const WIDTH: usize = 100;

#[derive(clap::Args)]
#[group(skip)]
pub struct Options {
    #[command(flatten)]
    common: Common,
    /// Which of the test's instances to show
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    number: u32,
    /// Print the value of an expression, in place of the instance
    #[arg(long, value_name = "EXPRESSION", allow_hyphen_values = true, conflicts_with = "format")]
    evaluate: Vec<String>,
    /// Print the value of the node that starts here in the model, in place of the instance
    #[arg(long, value_name = "LINE:COLUMN", value_parser = position, conflicts_with = "format")]
    at: Vec<Position>,
    /// How to print the instance
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    theme: ThemeOption,
    /// Leave a signature, field or function out of the picture
    #[arg(long, value_name = "NAME")]
    hide: Vec<String>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// Tables by signature
    #[default]
    Text,
    /// All relations in one graph, drawn in text
    Picture,
    /// The same as an image
    Svg,
    /// A page with the model and the pictures
    Html,
    /// Each binary relation by itself, drawn in text
    Graph,
    /// Graphviz
    Dot,
    /// For the Analyzer's visualizer
    Xml,
}

fn position(text: &str) -> Result<Position, &'static str> {
    let parse =
        |(line, column): (&str, &str)| Some(Position { line: line.parse().ok()?, column: column.parse().ok()? });
    text.split_once(':').and_then(parse).ok_or("give a line and a column, such as 12:5")
}

pub fn run(options: &Options, config: &Config) -> io::Result<Exit> {
    let request = Request { default_command: true, ..options.common.request(config) };
    let Ok(evidence) = follow(&request) else { return Ok(Exit::Unusable) };
    let mut drawing = picture::Options::default();
    if matches!(options.format, Format::Picture | Format::Svg | Format::Html) {
        let Some(themed) = options.theme.read(&evidence.suite.model) else { return Ok(Exit::Unusable) };
        drawing = themed;
    }
    for name in &options.hide {
        if let Err(reason) = drawing.toggle_hidden(&evidence.suite.model, name) {
            return refuse(&format!("cannot hide: {reason}"));
        }
    }
    match named(&evidence, options.number).and_then(|named| render(&evidence, named, options, &drawing)) {
        Ok(text) => print(Exit::of(&evidence), |out| out.write_all(text.as_bytes())),
        Err(stop) => refuse(&stop.to_string()),
    }
}

/// Of the first failing test that has an instance, or else of the first test that has one.
fn named(evidence: &Evidence, number: u32) -> Result<NamedInstance, Stop> {
    let test = evidence.failing().chain(0..evidence.outcomes.len()).find(|&test| NamedInstance::exists(evidence, test));
    let budget = evidence.suite.settings.budget(&Cancel::default());
    let first = test.map_or(Ok(None), |test| NamedInstance::shown(evidence, test, &budget))?;
    let first = first.ok_or_else(|| Stop::error("no test has an instance; `assay core` shows what is in the way"))?;
    if number == 1 {
        return Ok(first);
    }
    let (suite, test) = (first.suite.clone(), first.test);
    let too_few =
        |count: u32| Stop::error(format!("`{}` has no instance after number {count}", suite.tests[test].name));
    if suite.pinned_instance(test).is_some() {
        return Err(too_few(1));
    }
    let enumerator = Enumerator::after(&first).map_err(|error| Stop::error(error.to_string()))?;
    (1..number).try_fold(first, |_, count| {
        let instance = enumerator.next(&Cancel::default())?.ok_or_else(|| too_few(count))?;
        Ok(NamedInstance::new(suite.clone(), test, instance.into(), Origin::Found))
    })
}

fn render(
    evidence: &Evidence,
    mut named: NamedInstance,
    options: &Options,
    drawing: &picture::Options,
) -> Result<String, Stop> {
    if let Some(sig) = drawing.projection(named.model()) {
        named = named.projected_over(Some(sig));
    }
    let named = &Arc::new(named);
    let picture = || Picture::of_test(named.clone(), drawing, &named.suite.settings.budget(&Cancel::default()).start());
    let warn = |too_large: TooLarge| {
        tell(&format!("warning: {} It is given as tables; --hide leaves parts out.", too_large.0))
    };
    let rows = match options.format {
        Format::Svg => {
            let (svg, too_large) = picture::svg::whole(&picture()?);
            too_large.into_iter().for_each(warn);
            return Ok(svg);
        }
        Format::Html => {
            let chapters = vec![Chapter::of_picture(picture()?)];
            return Ok(picture::page::write(&Report::new(evidence, chapters)));
        }
        Format::Picture => picture::cells::whole(&picture()?).unwrap_or_else(|too_large| {
            warn(too_large);
            named.rows(inspect::tables, WIDTH)
        }),
        Format::Dot => return Ok(inspect::dot(named)),
        Format::Xml => return inspect::xml(named).map_err(|error| Stop::error(error.to_string())),
        _ if !options.evaluate.is_empty() || !options.at.is_empty() => values(named, options)?,
        Format::Text => named.rows(inspect::tables, WIDTH),
        Format::Graph => named.rows(inspect::graphs, WIDTH),
    };
    Ok(printable(&format!("Instance {}:\n{}\n", named.title(), rows.join("\n"))).into_owned())
}

fn values(named: &NamedInstance, options: &Options) -> Result<Vec<String>, Stop> {
    let (model, cancel, mut rows) = (named.model(), Cancel::default(), Vec::new());
    let mut add = |subject: &str, read: &dyn Fn(usize) -> Result<Vec<Reading>, Stop>| {
        rows.push(subject.to_owned());
        for state in 0..named.instance.states.len() {
            let when = if named.is_trace() { format!("in state {state} ") } else { String::new() };
            let told = |reading: &Reading| format!("  {when}is {}{}", reading.value, reading.circumstances(usize::MAX));
            let readings = read(state)?;
            rows.extend(readings.iter().map(told).chain(readings.is_empty().then(|| format!("  {when}has no value"))));
        }
        Ok::<(), Stop>(())
    };
    for &at in &options.at {
        let starts_there = |&node: &NodeId| model.sources.position(model.ast[node].span) == at;
        let node = model.ast.subtree(model.files[0].root).skip(1).find(starts_there);
        let node =
            node.ok_or_else(|| Stop::error(format!("no node of the model starts at {}:{}", at.line, at.column)))?;
        add(&model.excerpt(model.ast[node].span), &|state| inspect::node_values(named, state, node, &cancel))?;
    }
    for text in &options.evaluate {
        add(text, &|state| inspect::evaluate(named, state, text, &cancel).map(|reading| vec![reading]))?;
    }
    Ok(rows)
}
