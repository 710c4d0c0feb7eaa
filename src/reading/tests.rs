use std::sync::Arc;

use super::*;
use crate::logic::Budget;
use crate::model::Model;
use crate::source::FileId;
use crate::suite::{Results, Settings, Suite};

const SIGNATURES: &str = "abstract sig A { r, s: set A, may: lone A, var v: set A, n: Int }\nsig B, C extends A {}\n\
    pred takes[b: B] { some b.r }\n";

/// The reading of a whole model, which must compile.
fn read(text: &str) -> String {
    let reading = file(&Model::from_text(text).unwrap(), FileId(0));
    assert!(Model::from_text(&reading).is_ok(), "{reading}");
    reading
}

/// The lines of the body of a predicate, without their indentation.
fn body(formula: &str) -> Vec<String> {
    let reading = read(&format!("{SIGNATURES}pred p[a: A, b: B] {{ {formula} }}"));
    let lines = reading.lines().skip_while(|line| !line.starts_with("pred p[")).skip(1);
    lines.take_while(|line| *line != "}").map(|line| line.trim().to_owned()).collect()
}

#[track_caller]
fn assert_all_pass(text: &str) {
    let suite = Suite::new(Arc::new(Model::from_text(text).unwrap()), Settings::default());
    let results = Results::of(Arc::new(suite), &Budget::default()).unwrap();
    assert!(!results.outcomes.is_empty() && results.passing().count() == results.outcomes.len(), "{text}");
}

#[test]
fn brackets_show_what_precedence_decides() {
    for (written, explicit) in [
        ("no r + s & ~r", "no (r + (s & ~r))"),
        ("some r and no s or no r", "(some r and no s) or no r"),
        ("always some v implies no r", "(always (some v)) implies no r"),
        ("not a in a.^r", "not (a in a.^r)"),
        ("some ~r.s[a]", "some a.((~r).s)"),
        ("some a.v' - a", "some (a.(v') - a)"),
        ("no r and some x: A | no x.r or no s", "no r and (some x: one A | (no x.r or no s))"),
        ("some v ; no v", "some v and (after (no v))"),
        ("b.takes", "takes[b]"),
        ("all a: a.r | some a.s", "all a2: one a.r | some a2.s"),
    ] {
        assert_eq!(body(written)[0], explicit);
    }
}

#[test]
fn notes_tell_what_no_syntax_shows() {
    for (written, note) in [
        ("v' = v", "`v'` is `v` in the next state"),
        ("after v' = v", "`after` and the prime each move one state on, so `v'` is `v` two states on"),
        ("r' = s", "`r'` is just `r`"),
        ("some v ; no v", "`;` is no separator: `no v` is read in the next state"),
        ("a.v = a.v + b", "`=` assigns nothing"),
        ("takes[a]", "does not check that `a` lies in `B`"),
        ("takes[B]", "does not check that `B` is one atom"),
        ("s = r ++ a -> none", "has no tuples"),
        ("a.r.n > 1", "counts as the sum"),
        ("b.n = a.n + 1", "`+` is the union"),
        ("one x, y: A | x in y.r", "counts the combinations"),
        ("all x: a.v | eventually no x.v", "in this state only"),
    ] {
        let notes = body(written)[1..].join(" ").replace("//   ", "");
        assert!(notes.contains(note), "{written}: {notes}");
    }
}

#[test]
fn a_plain_line_has_no_note() {
    for plain in ["takes[b]", "s = r ++ a -> b", "a.n > 1", "a.s = a.r + b", "all disj x, y: A | x in y.r"] {
        assert_eq!(body(plain).len(), 1, "{:?}", body(plain));
    }
}

#[test]
fn a_signature_block_gets_its_quantifier_and_its_this() {
    let reading = read("sig A { var f: set A } { f in @f.A }  sig B { f: B } { some A }");
    assert!(reading.contains("always {\n    all thisA: one A {\n      thisA.(A <: f) in (A <: f).A\n"), "{reading}");
    assert!(reading.contains("some B implies {"), "{reading}");
}

#[test]
fn an_overloaded_name_is_qualified() {
    let reading =
        read("open util/ordering[A] open util/ordering[B] as b sig A {} sig B {} fact { some A.next + B.next }");
    assert!(reading.contains("some (A.ordering/next + B.b/next)"), "{reading}");
}

#[test]
fn a_macro_is_written_out_without_capturing_a_variable() {
    let reading = read("sig A { r: set A } let leads[to] = some x: A | to in x.r  fact { all x: A | leads[x] }");
    assert!(reading.contains("all x: one A | some x2: one A | x in x2.r"), "{reading}");
}

#[test]
fn what_cannot_be_named_stays_as_written() {
    let reading = read("sig A { f: set A } { all g: A$.fields | some g.value }");
    assert!(reading.contains("{ all g: A$.fields") && reading.contains("stays as written"), "{reading}");
}

/// The claims are equivalent to the declaration, for a field that is otherwise free.
#[test]
fn a_declaration_asserts_its_claims_and_no_more() {
    let mults = ["", "one", "lone", "some"];
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..40 {
        let [m, n, o, p] = [(); 4].map(|()| mults[random.usize(..mults.len())]);
        let (bound, free) = match round % 5 {
            0 => (format!("B {m} -> {n} C"), "B -> C"),
            1 => (format!("B {m} -> {n} (C {o} -> {p} B)"), "B -> C -> B"),
            2 => (format!("(B {m} -> {n} C) {o} -> {p} B"), "B -> C -> B"),
            3 => (format!("(B -> C) {m} -> {n} B"), "B -> C -> B"),
            _ => ("seq B".to_owned(), "Int -> B"),
        };
        let reading = read(&format!("sig B, C {{}} sig A {{ f: {bound} }}"));
        let claims = reading.rsplit("\nfact ").next().unwrap();
        let free = format!("sig B, C {{}} sig A {{ f: {free} }}");
        assert_all_pass(&format!("{free} check {{ {claims} iff all a: A | a.f in ({bound}) }} for 2 but 3 seq, 3 Int"));
    }
}

#[test]
fn a_line_can_be_read_alone() {
    let model = Model::from_text("sig A { f: A, g: A }\nfact {\n  some f\n  no f + g\n}").unwrap();
    let at = |text: &str| {
        let start = model.sources[FileId(0)].text().find(text).unwrap();
        line_around(&model, model.node_around(crate::source::Span::new(FileId(0), start..start + 1)).unwrap())
    };
    assert_eq!(at("+ g"), "fact {\n  no (f + g)\n}");
    assert!(at("g: A").starts_with("sig A {\n  g: one A\n}") && !at("g: A").contains(".f"), "{}", at("g: A"));
}
