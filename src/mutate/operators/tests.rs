//! What the richer operators make of small models.

use super::{Family, operators};
use crate::model::Model;
use crate::mutate::mutants;

const SIGS: &str = "sig A { r, s: set A, var v: set A } sig B extends A {}\n";

/// Each operator with a paragraph, and one of the texts that it makes of that.
const CASES: [(&str, &str, &str); 25] = [
    ("DSJ", "fact { all a, b: A | a in b.r }", "fact { all disj a, b: A | a in b.r }"),
    ("ARM", "sig C { f: A -> A }", "sig C { f: A -> lone A }"),
    ("ABS", "sig D extends C {} sig C {}", "sig D extends C {} abstract sig C {}"),
    ("NAM", "fact { some A.r }", "fact { some A.s }"),
    ("JSW", "fact { some B.r }", "fact { some r.B }"),
    ("OPD", "fact { some B.r.s }", "fact { some B.r }"),
    ("OBO", "fact { #A = 2 }", "fact { #A = 3 }"),
    ("CON", "fact { some A => some B }", "fact { some A && some B }"),
    ("CON", "fact { no r or no s or no v }", "fact { no r or no s and no v }"),
    ("CON", "fact { no r and no s and no v }", "fact { no r and no s or no v }"),
    ("NAM", "sig C { f: C } fact { some C.r }", "sig C { f: C } fact { some C.f }"),
    ("NEG", "fact { lone A }", "fact { !lone A }"),
    ("OVL", "fact { B in A.r }", "fact { some B & A.r }"),
    ("OVL", "fact { some A.r }", "fact { A.r = A }"),
    ("GRD", "fact { A.r in B }", "fact { some A.r => A.r in B }"),
    ("GRD", "fact { one a: B.r | no a.s }", "fact { some B.r => one a: B.r | no a.s }"),
    ("BRK", "fact { some A - (B + A.r) }", "fact { some A - B + A.r }"),
    ("CAL", "pred p { no v } fact { some r }", "pred p { no v } fact { some r and p }"),
    ("CAL", "pred p { no v } fact { some r }", "pred p { no v } fact { some r and always p }"),
    (
        "CAL",
        "pred p[a: A] { no a.r } pred q[b: B] { no b.s }",
        "pred p[a: A] { no a.r } pred q[b: B] { no b.s and p[b] }",
    ),
    ("ARG", "pred p[a, b: A] {} fact { p[B, A] }", "pred p[a, b: A] {} fact { p[A, B] }"),
    ("STU", "pred p { no v' } fact { always p }", "pred p { no v' } fact { always (p or v' = v) }"),
    (
        "ALT",
        "pred p { no v' } pred q[a: A] { v' = a->a } fact { always p }",
        "pred p { no v' } pred q[a: A] { v' = a->a } fact { always (p or some a: A | q[a]) }",
    ),
    ("JAD", "fact { some B }", "fact { some B.^r }"),
    ("SET", "fact { some A.r }", "fact { some A.r - B }"),
];

/// Equal for texts that differ only in layout, brackets and the spelling of operators.
fn tree(text: &str) -> String {
    let model = Model::from_text(text).unwrap();
    crate::syntax::print(&model.ast, model.files[0].root)
}

#[test]
fn each_operator_makes_its_kind_of_edit() {
    for (name, before, after) in CASES {
        let operator = operators(&[Family::Rich, Family::Calls, Family::Longer])
            .into_iter()
            .find(|operator| operator.name == name)
            .unwrap();
        let model = Model::from_text(&format!("{SIGS}{before}")).unwrap();
        let all = mutants(&model, &[model.paragraphs().last().unwrap()], &[operator]);
        let valid = all.iter().filter(|mutant| mutant.overlay(&model).is_some());
        let texts: Vec<String> =
            valid.filter_map(|one| model.sources.edited_text(model.files[0].id, &[one.edit(&model)])).collect();
        assert!(texts.iter().any(|text| tree(text) == tree(&format!("{SIGS}{after}"))), "{name}: {texts:#?}");
    }
}
