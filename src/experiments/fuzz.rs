//! Mutated and generated input for the decoder, the parser, the type checker, the engine and the evaluator's prompt.
//!
//! ASSAY_FUZZ_SEEDS=FIRST..END runs other seeds than the quick ones, and keeps the input in hand in a file that it names.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::inspect::{self, NamedInstance};
use crate::logic::Cancel;
use crate::model::{Inputs, Model};
use crate::mutate::{Family, mutants, operators};
use crate::session::{Work, gather};
use crate::source::Sources;
use crate::suite::{Settings, Suite, suspects};

const QUICK: std::ops::Range<u64> = 0..1500;

const WORDS: &str = "sig abstract extends in one lone some no all set seq disj var enum fact pred fun assert run check \
    let for but exactly expect steps module open as private this univ iden none Int int String sum not and or iff \
    implies else always eventually after before once historically until releases since triggered util/ordering \
    pred/totalOrder fun/max plus A B f g x sig$ field$ { } [ ] ( ) , : | . + - & ++ -> <: :> ~ ^ * # ! = != < > =< >= \
    << >> >>> => <=> && || ; ' @ / .. 0 1 3 -8 99999999999999999999 \"s\" \" /* */ // -- \n \r \t é 名 \u{a0} \u{200b} “ → \0 \x1b";

fn word(random: &mut Rng) -> &'static str {
    let count = WORDS.split(' ').count();
    WORDS.split(' ').nth(random.usize(..count)).unwrap()
}

/// The project's models, each cut into names and single other characters.
fn samples() -> Vec<Vec<String>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files =
        ["demo", "tests"].into_iter().flat_map(|folder| walkdir::WalkDir::new(root.join(folder)).sort_by_file_name());
    let is_model = |path: &Path| {
        path.extension().is_some_and(|own| own == "als") && !path.to_string_lossy().ends_with(".tests.als")
    };
    let cut = |text: String| {
        let characters: Vec<char> = text.chars().collect();
        characters.chunk_by(|a, b| a.is_alphanumeric() && b.is_alphanumeric()).map(String::from_iter).collect()
    };
    files
        .flatten()
        .filter(|file| is_model(file.path()))
        .map(|file| cut(std::fs::read_to_string(file.path()).unwrap()))
        .collect()
}

fn stretch<'a>(random: &mut Rng, tokens: &'a [String], longest: usize) -> &'a [String] {
    let start = random.usize(..=tokens.len());
    &tokens[start..tokens.len().min(start + random.usize(1..longest))]
}

/// Swapping one name for another mostly keeps the syntax, and so gets further than the other changes.
fn mutated(random: &mut Rng, original: &[String], samples: &[Vec<String>]) -> String {
    let mut tokens = original.to_vec();
    let names: Vec<usize> = (0..tokens.len()).filter(|&at| tokens[at].starts_with(char::is_alphanumeric)).collect();
    for _ in 0..random.usize(..3) {
        if let (Some(&at), Some(&other)) = (random.choice(&names), random.choice(&names)) {
            tokens[at] = if random.u8(..4) == 0 { word(random).to_owned() } else { original[other].clone() };
        }
    }
    for _ in 0..random.usize(..5).saturating_sub(2) {
        let (at, other) = (random.usize(..=tokens.len()), random.choice(samples).unwrap());
        let end = tokens.len().min(at + random.usize(..4));
        let new = match random.u8(..4) {
            0 => Vec::new(),
            1 => vec![format!(" {} ", word(random))],
            2 => stretch(random, other, 40).to_vec(),
            _ => vec![stretch(random, original, 8).concat(); random.usize(1..40)],
        };
        tokens.splice(at..end, new);
    }
    tokens.concat()
}

fn generated(random: &mut Rng, names: &[&str], depth: u8) -> String {
    let part = |random: &mut Rng| generated(random, names, depth.saturating_sub(1));
    let pick = |random: &mut Rng, words: &'static str| random.choice(words.split(' ').collect::<Vec<_>>()).unwrap();
    match if depth == 0 { 0 } else { random.u8(..12) } {
        0 | 1 if random.u8(..12) == 0 => word(random).to_owned(),
        0 | 1 => random.choice(names).copied().unwrap_or("univ").to_owned(),
        2 | 3 => format!("({} {})", pick(random, "~ ^ * # ! some no one set seq sum always before"), part(random)),
        4..=7 => {
            let operator = pick(random, ". . . + - & ++ -> <: :> in = < << and or => <=> ; until since one->lone");
            format!("({} {operator} {})", part(random), part(random))
        }
        8 => format!("({} x: {} | {})", pick(random, "all some no one sum"), part(random), part(random)),
        9 => format!("{{ x: {} | {} }}", part(random), part(random)),
        10 => format!("(let x = {} | {} => x else {})", part(random), part(random), part(random)),
        _ => format!("{}[{}]{}", part(random), part(random), if random.bool() { "'" } else { "" }),
    }
}

fn encoded(random: &mut Rng, text: &str) -> Vec<u8> {
    let mut bytes: Vec<u8> = match random.u8(..12) {
        0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_be_bytes).collect(),
        2 => text.chars().map(|character| character as u8).collect(),
        3 => format!("---\n---\n```alloy\n{text}\n```").into_bytes(),
        _ => text.as_bytes().to_vec(),
    };
    if random.u8(..10) == 0 && !bytes.is_empty() {
        let at = random.usize(..bytes.len());
        bytes[at] = random.u8(..);
        bytes.truncate(if random.bool() { at + 1 } else { usize::MAX });
    }
    bytes
}

#[track_caller]
fn assert_printable(message: &str) {
    assert!(
        !message.is_empty() && !message.contains(|odd: char| odd.is_control() && !"\n\t".contains(odd)),
        "{message:?}"
    );
}

/// How many inputs were refused and compiled, and how many expressions were refused and had a value.
type Tally = [u64; 4];

fn attempt(seed: u64, samples: &[Vec<String>], path: &Path, tally: &mut Tally) {
    let random = &mut Rng::with_seed(seed);
    let original = random.choice(samples).unwrap();
    let text = match random.u8(..8) {
        0 => (0..random.usize(..60)).map(|_| word(random)).collect::<Vec<_>>().join(" "),
        1 | 2 => {
            let body = generated(random, &["A", "B", "f", "g", "x", "1", "iden", "none"], 3);
            format!("sig A {{ f: set A, var g: lone Int }} sig B in A {{}} pred p[x: A] {{ some {body} }} run p for 2")
        }
        _ => mutated(random, original, samples) + "\nrun {} for 2",
    };
    std::fs::write(path, encoded(random, &text)).unwrap();
    let mut model = match Model::compile(Sources::default(), &Inputs { model: path.into(), ..Inputs::default() }) {
        Ok(model) => model,
        Err(rejection) => {
            tally[0] += 1;
            return assert_printable(&rejection.render(false));
        }
    };
    tally[1] += 1;
    model.warnings().iter().for_each(|warning| assert_printable(&warning.render(&model.sources, false)));
    random.shuffle(&mut model.commands);
    model.commands.truncate(2);
    let settings = Settings { timeout: Some(Duration::from_millis(100)), ..Settings::default() };
    let (suite, cancel) = (Arc::new(Suite::new(Arc::new(model), settings)), &Cancel::default());
    let model = &*suite.model;
    let paragraph = random.choice(suspects(&suite));
    let editing = operators(&[Family::Published, Family::Rich, Family::Calls, Family::Longer]);
    for mutant in random.choose_multiple(mutants(model, paragraph.as_slice(), &editing), 8) {
        let _ = (mutant.overlay(model), mutant.before_and_after(model));
    }
    let evidence = gather(suite.clone(), Work::default(), 1, cancel).unwrap();
    let Some(named) = (0..suite.tests.len()).find_map(|test| NamedInstance::of(&evidence, test)) else { return };
    let atoms: Vec<String> = named.atoms.keys().map(|&atom| named.names.of(atom)).collect();
    let names = model.sigs.iter().map(|sig| &*sig.name).chain(model.fields.iter().map(|field| &*field.name));
    let names: Vec<&str> = names.chain(atoms.iter().map(String::as_str)).chain(["x", "2"]).collect();
    for _ in 0..8 {
        let text =
            if random.u8(..4) == 0 { stretch(random, original, 16).concat() } else { generated(random, &names, 2) };
        let state = random.usize(..named.instance.states.len());
        tally[2 + usize::from(inspect::evaluate(&named, state, &text, cancel).is_ok())] += 1;
    }
    let node = random.choice(model.ast.subtree(model.files[0].root).collect::<Vec<_>>()).unwrap();
    let _ = inspect::node_values(&named, 0, node, cancel);
}

#[test]
fn no_input_crashes_anything() {
    let range = |text: String| text.split_once("..").map(|(first, end)| first.parse().unwrap()..end.parse().unwrap());
    let seeds = std::env::var("ASSAY_FUZZ_SEEDS").ok().and_then(range).unwrap_or(QUICK);
    let (samples, folder) = (samples(), tempfile::tempdir().unwrap());
    let (path, mut tally, mut crashes) = (folder.path().join("input.als"), Tally::default(), Vec::new());
    println!("the input in hand is {}", path.display());
    let mut slowest = (Duration::ZERO, 0);
    for seed in seeds {
        let start = Instant::now();
        if std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| attempt(seed, &samples, &path, &mut tally)))
            .is_err()
        {
            println!("seed {seed} crashed");
            crashes.push(seed);
        }
        slowest = slowest.max((start.elapsed(), seed));
    }
    println!("models refused and compiled, expressions refused and evaluated: {tally:?}; slowest: {slowest:?}");
    assert_eq!(crashes, [0; 0], "these seeds crashed");
    assert!(tally.iter().all(|&count| count > 0), "the inputs no longer get to every stage");
}
