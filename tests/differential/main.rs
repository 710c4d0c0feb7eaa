//! Compares Assay's verdicts on generated models with the Alloy Analyzer's.
//!
//! ```text
//! export ASSAY_ORACLE=scripts/analyzer ALLOY_JAR=path/to/org.alloytools.alloy.dist.jar
//! ASSAY_SEEDS=0..520 tests/run --test differential verdicts -- --ignored --nocapture
//! ```
//!
//! | Variable | Meaning | Default |
//! |---|---|---|
//! | `ASSAY_ORACLE` | The script that prints the Analyzer's verdicts as JSON Lines | |
//! | `ASSAY_SEEDS` | One model of 20 commands for each seed | `0..50` |
//! | `ASSAY_FEATURES` | `seq,strings` for only these features, `-seq,-strings` for all others | all |
//! | `ASSAY_SHRINK` | How many disagreements to shrink; the rest are written as they are | `10` |
//! | `ASSAY_BINARY` | The `assay` to test | this build's |

mod compare;
mod finding;
mod generate;
mod known;
mod reading;
mod settings;
mod shrink;
mod tools;
mod tree;

use std::fs;
use std::path::{Path, PathBuf};

use compare::{Tally, disagreements};
use finding::Finding;
use generate::{Model, generate};
use known::Expected;
use settings::Settings;
use tools::{Overflow, Report, Tools, Verdict};

const MODELS_PER_BATCH: usize = 250;

#[test]
#[ignore = "needs ASSAY_ORACLE"]
fn verdicts_agree_with_the_analyzer() {
    let settings = Settings::from_environment();
    let tools = Tools::new(&settings);
    let folder = empty_folder("disagreements");
    let mut findings: Vec<Finding> = Vec::new();
    for overflow in Overflow::BOTH {
        let (mut tally, mut count) = (Tally::default(), 0);
        let mut expected = Expected::of(&settings, overflow);
        for (model, theirs) in analyzed(&settings, &tools, overflow) {
            tally.add(&theirs);
            let found = disagreements(&theirs, &tools.assay(&model.whole().to_string(), overflow));
            count += found.len();
            for disagreement in found.into_iter().filter(|found| !expected.strike(model.seed, found)) {
                let known =
                    |it: &Finding| it.model.seed == model.seed && it.disagreement.command == disagreement.command;
                if !findings.iter().any(known) {
                    findings.push(Finding { model: model.clone(), overflow, disagreement });
                }
            }
        }
        println!("Overflow {overflow:?}: {tally}; {count} disagreements");
        expected.unmet().for_each(|line| println!("{line}"));
        assert!(tally.accepted > 0, "nothing was compared");
    }
    let lines = finding::record(findings, settings.most_shrunk, &tools, &folder);
    assert!(lines.is_empty(), "{} disagreements are not in known.rs:\n{}", lines.len(), lines.join("\n"));
}

/// Agreement means little on models that the Analyzer rejects, or whose commands all come out alike.
#[test]
#[ignore = "needs ASSAY_ORACLE"]
fn generated_models_are_legal_and_varied() {
    let settings = Settings::from_environment();
    let tools = Tools::new(&settings);
    let folder = empty_folder("illegal");
    let mut tally = Tally::default();
    for (model, report) in analyzed(&settings, &tools, Overflow::Prevented) {
        tally.add(&report);
        let complaints = match report {
            Err(reason) => vec![reason],
            Ok(outcomes) => (outcomes.iter().enumerate().filter(|(_, outcome)| !outcome.verdict.is_answer()))
                .map(|(index, outcome)| format!("c{index}: {} {}", outcome.verdict, outcome.reason))
                .collect(),
        };
        if let Some(first) = complaints.first() {
            let file = folder.join(format!("seed{}.als", model.seed));
            tools::write(&file, &model.whole().to_string());
            println!("{}: {first} (1 of {})", file.display(), complaints.len());
        }
    }
    println!("{tally}");
    assert!(tally.rejected * 20 <= tally.accepted, "{tally}");
    let (sat, unsat) = (tally.share(Verdict::Sat), tally.share(Verdict::Unsat));
    assert!(sat > 0.25 && unsat > 0.25 && sat + unsat > 0.95, "{tally}");
}

fn analyzed(settings: &Settings, tools: &Tools, overflow: Overflow) -> impl Iterator<Item = (Model, Report)> {
    settings.seeds.chunks(MODELS_PER_BATCH).flat_map(move |seeds| {
        let models: Vec<Model> = seeds.iter().map(|&seed| generate(seed, settings.features)).collect();
        let texts: Vec<String> = models.iter().map(|model| model.whole().to_string()).collect();
        let reports = tools.analyzer(&texts.iter().map(String::as_str).collect::<Vec<_>>(), overflow);
        models.into_iter().zip(reports)
    })
}

/// Files of an earlier run would pass for findings of this one.
fn empty_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("differential").join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder).expect("the old findings can be removed");
    }
    fs::create_dir_all(&folder).expect("the target folder is writable");
    folder
}
