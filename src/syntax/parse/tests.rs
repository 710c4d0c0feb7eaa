use super::*;

#[test]
#[ignore = "needs ASSAY_CORPUS"]
fn the_corpus_parses() {
    let root = std::path::PathBuf::from(std::env::var("ASSAY_CORPUS").unwrap());
    let mut failures = Vec::new();
    for line in std::fs::read_to_string(root.join("verdicts.jsonl")).unwrap().lines() {
        let entry: serde_json::Value = serde_json::from_str(line).unwrap();
        for path in ["model", "tests"].into_iter().filter_map(|key| entry[key].as_str()) {
            let mut sources = Sources::default();
            let file = sources.load(&root.join(path)).unwrap();
            if let Err(error) = parse(&mut Ast::default(), &sources, file, None) {
                failures.push(error.render(&sources, false));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
