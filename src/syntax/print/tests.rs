use std::path::Path;

use super::*;
use crate::syntax::testing::*;

fn assert_round_trip(model: &Model) {
    let text = print(&model.ast, model.root);
    let again = Model::at(Path::new("printed.als"), &text, Some(model.dialect));
    assert!(again.tree() == model.tree(), "{text}");
}

#[test]
fn only_needed_parentheses_are_printed() {
    for (written, printed) in [
        ("((a + b)) + (c & d)", "a + b + c & d"),
        ("a - (b - c).(~d)", "a - (b - c).~d"),
        ("(a -> b) -> (c lone -> d)", "(a->b)->c lone -> d"),
        ("(all x: A | p) or (q and (some y: A | {r}))", "(all x: A | p) || q && (some y: A | r)"),
        ("p => q and (some y: A | r)", "p => q && some y: A | r"),
        ("a => (b => c) else (d => e)", "a => (b => c) else d => e"),
        ("{ (-1 < a) (a or b) }", "{ -1 < a && (a || b) }"),
        ("(f[a])' + (a.b)[c]", "(f[a])' + a.b[c]"),
    ] {
        let model = Model::new(&format!("let m = {written}"));
        let expression = model.ast.subtree(model.root).nth(2).unwrap();
        assert_eq!(print(&model.ast, expression), printed);
    }
}

#[test]
fn paragraphs_are_laid_out_in_lines() {
    let model = Model::new("sig A{f:A,g:set A}{no f} pred p(a:A){all b:A{no a no b}} run p for 2");
    let expected = "sig A {\n  f: A,\n  g: set A\n} {\n  no f\n}\n\n\
                    pred p[a: A] {\n  all b: A {\n    no a\n    no b\n  }\n}\n\nrun p for 2\n";
    assert_eq!(print(&model.ast, model.root), expected);
}

#[test]
fn a_draft_quotes_its_source_and_follows_its_style() {
    let model = Model::new("fact { a  in b and not c }");
    let draft = Draft::around(Kind::Unary(Unary::Not), model.find("a  in b and not c"));
    assert_eq!(render(&model.ast, &model.sources, &draft), "not (a  in b and not c)");
}

#[test]
fn every_form_of_paragraph_survives_printing() {
    assert_round_trip(&Model::new(SAMPLER));
}

#[test]
fn random_trees_survive_printing() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let (tree, mut ast) = (random_file(&mut random), Ast::default());
        let root = plant(&mut ast, &tree);
        let text = print(&ast, root);
        assert!(Model::new(&text).tree() == tree, "{text}");
    }
}

#[test]
fn a_long_chain_prints() {
    let chain = vec!["a"; 10_000].join(" + ");
    let model = Model::new(&format!("let m = {chain}"));
    assert_eq!(print(&model.ast, model.root), format!("let m = {chain}\n"));
}

#[test]
#[ignore = "needs ASSAY_CORPUS"]
fn the_corpus_survives_printing() {
    for path in models_under(&corpus()) {
        assert_round_trip(&Model::load(&path));
    }
}
