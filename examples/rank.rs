//! Prints the three likeliest faults of a model: `cargo run --example rank -- demo/library.als`.

fn main() -> Result<(), assay::Error> {
    let model = std::env::args_os().nth(1).unwrap_or_else(|| "demo/library.als".into());
    let report = assay::Analysis::of(model).run()?;
    for test in report.tests.iter().filter(|test| test.passed != Some(true)) {
        println!("{}: {}", test.name, test.outcome);
    }
    for assay::Suspect { place, text, score, .. } in report.ranking.iter().take(3) {
        println!("{}:{}:{}: {score:.2} {text:?}", place.file.display(), place.line, place.column);
    }
    Ok(())
}
