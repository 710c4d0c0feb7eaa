//! `assay test --format junit`: a suite for each model, and a case for each test.

use std::io::{self, Write};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::{Finding, Tested, tests};
use crate::hollow::Hollow;
use crate::model::Model;
use crate::source::xml::{self, Xml, element};

struct Case {
    name: String,
    time: Duration,
    trouble: Option<Trouble>,
}

struct Trouble {
    /// `failure`, or `error` where there is no verdict.
    element: &'static str,
    kind: &'static str,
    message: String,
    details: String,
}

fn of_hollow(model: &Model, hollow: &Hollow) -> Trouble {
    let details = Finding::of_hollow(model, hollow).to_string();
    Trouble { element: "failure", kind: hollow.reason.name(), message: format!("hollow: {}", hollow.message), details }
}

/// A model that does not compile, or that is hollow for want of a command, is one case, so that it shows.
fn cases(tested: &Tested) -> Vec<Case> {
    let evidence = match &tested.outcome {
        Ok(evidence) => evidence,
        Err(rejection) => {
            let message = rejection.errors.first().map(|error| error.message.clone()).unwrap_or_default();
            let trouble = Trouble { element: "error", kind: "compile", message, details: rejection.render(false) };
            return vec![Case { name: "compiles".to_owned(), time: Duration::ZERO, trouble: Some(trouble) }];
        }
    };
    let model = &*evidence.suite.model;
    if let Some(hollow) = tested.hollows.of_model() {
        let trouble = Some(of_hollow(model, hollow));
        return vec![Case { name: "has a command".to_owned(), time: Duration::ZERO, trouble }];
    }
    // CI servers keep only one case of a name.
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    let cases = evidence.finished().map(|(index, test, outcome)| {
        let passes = test.passes(outcome.verdict);
        let trouble = (passes != Some(true)).then(|| {
            let message = test.explain(outcome);
            let details = format!("{}: {} {}: {message}", tests::place(evidence, index), test.kind(), test.name);
            let element = if passes.is_some() { "failure" } else { "error" };
            Trouble { element, kind: outcome.verdict.name(), message, details }
        });
        let trouble = trouble.or_else(|| tested.hollows.of_test(index).map(|hollow| of_hollow(model, hollow)));
        let name = match *uses.entry(&test.name).and_modify(|count| *count += 1).or_insert(1) {
            1 => test.name.to_string(),
            count => format!("{} ({count})", test.name),
        };
        Case { name, time: outcome.elapsed, trouble }
    });
    cases.collect()
}

fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}

fn totals<'a>(name: String, cases: impl Iterator<Item = &'a Case> + Clone) -> [(&'static str, String); 5] {
    let troubles = cases.clone().filter_map(|case| case.trouble.as_ref());
    let count = |element: &str| troubles.clone().filter(|trouble| trouble.element == element).count().to_string();
    [
        ("name", name),
        ("tests", cases.clone().count().to_string()),
        ("failures", count("failure")),
        ("errors", count("error")),
        ("time", seconds(cases.map(|case| case.time).sum())),
    ]
}

fn write_case(xml: &mut Xml, model: &str, case: &Case) -> io::Result<()> {
    let attributes = [("name", case.name.clone()), ("classname", model.to_owned()), ("time", seconds(case.time))];
    element(xml, "testcase", &attributes, |xml| {
        let Some(trouble) = &case.trouble else { return Ok(()) };
        let attributes = [("type", trouble.kind.to_owned()), ("message", trouble.message.clone())];
        element(xml, trouble.element, &attributes, |xml| xml::text(xml, &trouble.details))
    })
}

pub fn write(all: &[Tested], out: &mut dyn Write) -> io::Result<()> {
    let suites: Vec<(String, Vec<Case>)> = all.iter().map(|tested| (tested.name(), cases(tested))).collect();
    let write_suites = |xml: &mut Xml| {
        suites.iter().try_for_each(|(model, cases)| {
            let write_cases = |xml: &mut Xml| cases.iter().try_for_each(|case| write_case(xml, model, case));
            element(xml, "testsuite", &totals(model.clone(), cases.iter()), write_cases)
        })
    };
    let totals = totals("assay".to_owned(), suites.iter().flat_map(|(_, cases)| cases));
    let document = xml::document(|xml| element(xml, "testsuites", &totals, write_suites))?;
    write!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{document}")
}
