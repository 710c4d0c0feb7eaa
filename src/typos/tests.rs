use super::*;

const SIGNATURES: &str = "sig Book { cites: set Book, shelf: lone Shelf }\nsig Shelf {}\nvar sig Lent, Rare in Book {}\n\
    pred near[a, b: Book] { a.shelf = b.shelf }\n";

/// Each fix of a model as the text after it, and whether it is confident.
fn fixed(text: &str) -> Vec<(String, bool)> {
    let rejection = Model::from_text(text).err().unwrap_or_else(|| panic!("it compiles: {text}"));
    let after = |fix: &Suggestion| {
        let text = rejection.sources.edited_text(crate::source::FileId(0), &fix.edits).unwrap();
        assert!(Model::from_text(&text).is_ok(), "{text}");
        (text, fix.is_confident)
    };
    fixes(&rejection, &Settings::default(), &Budget::default()).unwrap().iter().map(after).collect()
}

#[track_caller]
fn check_models(prefix: &str, suffix: &str, cases: &[(&str, &str)]) {
    let first = |wrong: &str| fixed(&format!("{prefix}{wrong}{suffix}")).into_iter().next().unwrap_or_default().0;
    let misses = cases.iter().map(|(wrong, right)| (wrong, right, first(wrong)));
    let misses = misses.filter(|(_, right, got)| *got != format!("{prefix}{right}{suffix}"));
    let misses: Vec<_> =
        misses.map(|(wrong, _, got)| format!("{wrong}  =>  {}", got.trim_start_matches(prefix))).collect();
    assert!(misses.is_empty(), "{misses:#?}");
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    check_models(&format!("{SIGNATURES}fact {{ "), " }\nrun {}\n", cases);
}

#[test]
fn names_are_corrected() {
    check(&[
        ("some Boook.cites", "some Book.cites"),
        ("some book", "some Book"),
        ("all b: Books | b in b.citation", "all b: Book | b in b.cites"),
        ("all a: Lent | no a.shelf all b: Rare | one a.shelf", "all a: Lent | no a.shelf all b: Rare | one b.shelf"),
        ("all s: Shelf, b: Book | x in b.shelf", "all s: Shelf, b: Book | s in b.shelf"),
        ("eventualy some Lent", "eventually some Lent"),
        ("all b: Book | some bcites", "all b: Book | some b.cites"),
        ("noLent", "no Lent"),
        ("no lent after some Lent", "no Lent after some Lent"),
        ("all b: Lent | after x not in Lent", "all b: Lent | after b not in Lent"),
        ("Lent = empty", "Lent = none"),
        ("some Book.Shelf", "some Book.shelf"),
        ("all cites: Book | some cites.cites", "all cites: Book | some cites.@cites"),
        ("all b: Book | b in Lent\n b in Rare", "all b: Book | b in Lent and\n b in Rare"),
    ]);
}

#[test]
fn sets_and_formulas_are_told_apart() {
    check(&[
        ("not Lent & Rare", "no Lent & Rare"),
        ("no (some Lent or some Rare)", "not (some Lent or some Rare)"),
        ("no Lent and Rare", "no Lent & Rare"),
        ("Lent in Rare & Rare in Lent", "Lent in Rare and Rare in Lent"),
        ("no Lent in Rare", "no Lent & Rare"),
        ("all b: Book | b.shelf", "all b: Book | some b.shelf"),
        ("all a, b: Rare | a->b", "all a, b: Rare | a->b in cites"),
        ("all b: Book | b in Lent -> b in Rare", "all b: Book | b in Lent => b in Rare"),
        ("cites != none", "some cites"),
        ("all b: Book | b not int Rare", "all b: Book | b not in Rare"),
        ("all s: shelf | some shelf.s & Rare", "all s: Shelf | some shelf.s & Rare"),
        ("Lent > 2", "#Lent > 2"),
        ("all b: Book | b not in ^cites", "all b: Book | b not in b.^cites"),
        ("if some Lent then some Rare", "some Lent implies some Rare"),
    ]);
}

#[test]
fn punctuation_is_corrected() {
    check(&[
        ("all b: Book, some s: Shelf | b.shelf = s", "all b: Book | some s: Shelf | b.shelf = s"),
        ("all b in Book | one b.shelf", "all b : Book | one b.shelf"),
        ("all b: Book one b.shelf", "all b: Book | one b.shelf"),
        ("some b: Book in Lent", "some b: Book | b in Lent"),
        ("b: Book | one b.shelf", "all b: Book | one b.shelf"),
        ("some (Lent & Rare", "some (Lent & Rare)"),
        ("some Lent & Rare)", "some Lent & Rare"),
        ("all b: Book | no b^cites", "all b: Book | no b.^cites"),
        ("Lent' Rare", "Lent' = Rare"),
        ("Lent == Rare", "Lent = Rare"),
        ("Lent ⊆ Rare ∧ some Lent", "Lent in Rare and some Lent"),
        ("all a, b: Book | near(a, b)", "all a, b: Book | near[a, b]"),
    ]);
}

#[test]
fn other_paragraphs_are_corrected() {
    check_models(
        "",
        "",
        &[
            ("sgi A {}", "sig A {}"),
            ("sig A {}\npred p a: A] { no a }", "sig A {}\npred p[a: A] { no a }"),
            ("sig Nod {} fact { some Node } run { no Node }", "sig Node {} fact { some Node } run { no Node }"),
            ("sig A { f: A g: A }", "sig A { f: A, g: A }"),
            ("sig Node {} sig B extends Nod {}", "sig Node {} sig B extends Node {}"),
            ("sig A {}\npred p {\n  some A\n\nrun p", "sig A {}\npred p {\n  some A\n}\n\nrun p"),
            ("sig A {} pred p {} check p", "sig A {} pred p {} run p"),
            ("sig A { on: Bool }", "open util/boolean\nsig A { on: Bool }"),
            (
                "sig Node {}\r\nfact {\r\n no Nod\r\n\r\nfact { some (Node }",
                "sig Node {}\r\nfact {\r\n no Node\r\n}\r\n\r\nfact { some (Node) }",
            ),
        ],
    );
}

#[test]
fn ordered_atoms_are_compared_by_their_ordering() {
    let signatures = "sig Time {} sig Event { t: Time, log: set Time }\nfact { all disj a, b: Event | ";
    check_models(
        &format!("open util/ordering[Time]\n{signatures}"),
        " }",
        &[("a.t > b.t", "gt[a.t, b.t]"), ("(a.t) !=< /* c */ b.t", "not lte[(a.t), /* c */ b.t]")],
    );
    let unordered = fixed(&format!("{signatures}a.t < b.t }}"));
    assert_eq!(unordered, [(format!("open util/ordering[Time]\n{signatures}lt[a.t, b.t] }}"), false)]);
    check_models(signatures, " }", &[("a.log > 5", "#a.log > 5")]);
}

#[test]
fn no_fix_is_constant_higher_order_or_refused_by_the_analyzer() {
    let never = |text: &str, unwanted: &str| {
        let found = fixed(text);
        assert!(found.iter().all(|(fix, _)| !fix.contains(unwanted)), "{found:#?}");
    };
    never("sig A { f: A } fact { all a: A | a.f }", "some a.f");
    never("sig A { f: A } pred p[a: A] { a.f > 0 }", "#");
    never("sig Platform {} sig after Platform {}", "sig after ");
    never("sig A {} sig B A {}", "=");
    never("sig Links { links: set Links } fact { all n: Linkz | some n }", "n: links");
    check_models("sig A { link: lone A } check { all a: A | lone a.", " }", &[("lnik", "link")]);
    never("sig A {} fact { some A, lone A }", "some A lone");
    check_models("sig A {} fact { some A", " }", &[(", lone A", " and lone A")]);
    // An old file stays old.
    check_models(
        "sig A {} pred p[a, a': A] { a != a' } ",
        "",
        &[("sig B { after: A g: A }", "sig B { after: A, g: A }")],
    );
}

#[test]
fn other_notations_are_translated() {
    check(&[
        ("all b: Book | b not in b.cites+", "all b: Book | b not in b.^cites"),
        ("all b: Book | b not in b.citse+", "all b: Book | b not in b.^cites"),
        ("all b: Book | Lent in b.cites*", "all b: Book | Lent in b.*cites"),
        ("all b: Book | b in b.(cites + ~cites)* - Rare", "all b: Book | b in b.*(cites + ~cites) - Rare"),
        ("#(b: Book | no b.shelf) > 1", "#{b: Book | no b.shelf} > 1"),
        ("#Lent < #Book / 2", "#Lent < div[#Book, 2]"),
        ("all b: Book | #b.cites * 2 < #Book", "all b: Book | mul[#b.cites, 2] < #Book"),
        ("all m, n: Int | m / n < #Book", "all m, n: Int | div[m, n] < #Book"),
        ("#Book % 2 = 0", "rem[#Book, 2] = 0"),
        ("some a, b: Book | near[a, b] = false", "some a, b: Book | not near[a, b]"),
    ]);
}

#[test]
fn declarations_are_corrected() {
    check_models(
        "",
        "",
        &[
            ("sig A\nsig B extends A\none sig C", "sig A {}\nsig B extends A {}\none sig C {}"),
            ("sig A {}\nsig A { f: A }\n", "sig A { f: A }\n"),
            ("sig A { f: A }\nsig B {}\nsig A { f: A }\n", "sig A { f: A }\nsig B {}\n"),
            ("sig A { f: A }\nsig A { g: A }\n", "sig A { f: A, g: A }\n"),
            ("sig A, B {}\nsig B { f: A }", "sig A {}\nsig B { f: A }"),
            ("enum Door { Open }\nenum Shop { Open }", "enum Door { Open }\nenum Shop { OpenShop }"),
            ("sig A { f: A, f: A }", "sig A { f: A }"),
            ("sig A { f: lone set A }", "sig A { f: set A }"),
            ("sig A { f: lone A -> A }", "sig A { f: A -> lone A }"),
            ("sig A { up: lone A } { this not in this.^up }", "sig A { up: lone A } { this not in this.^@up }"),
            ("sig A { born: Date }", "sig Date {}\nsig A { born: Date }"),
            ("sig A { open: set A } fact { some A.open }", "sig A { open_: set A } fact { some A.open_ }"),
            (
                "sig A {} pred open[a: A] {} run { some a: A | open[a] }",
                "sig A {} pred open_[a: A] {} run { some a: A | open_[a] }",
            ),
            ("sig Book { lent: Bool }", "open util/boolean\nsig Book { lent: Bool }"),
            ("sig A;\n", "sig A {}\n"),
            ("sig A {} fun big: Bool { #A > 2 }", "sig A {} pred big { #A > 2 }"),
            (
                "sig A { f: set A } fun leaves: set A { a: A | no a.f }",
                "sig A { f: set A } fun leaves: set A { { a: A | no a.f } }",
            ),
        ],
    );
}

#[test]
fn many_errors_are_corrected_at_once() {
    let wrong = "sig Person\nsig Room { locked: Boolean; size: Integer; next: lone set Room }\nsig Person\n\
        fact {\n  all r: Room | r.locked == true => r not in r.next+;\n  some (r: Room | r.size / 2 > 1);\n\
        all r: Room | r.locked or r.size == 0;\n}\nrun {}";
    let right = "open util/boolean\nsig Person {}\nsig Room { locked: Bool, size: Int, next: set Room }\n\
        fact {\n  all r: Room | r.locked = True => r not in r.^next;\n  some {r: Room | div[r.size, 2] > 1};\n\
        all r: Room | r.locked = True or r.size = 0\n}\nrun {}";
    check_models("", "", &[(wrong, right)]);
}

#[test]
fn the_tests_choose_between_readings() {
    for (assertion, word) in [("some", "some"), ("no", "no")] {
        let model = |line: &str| format!("sig A {{}} fact {{ {line}A }} check {{ {assertion} A }}");
        assert_eq!(fixed(&model(""))[0], (model(&format!("{word} ")), word == "some"));
    }
    assert!(fixed("sig A {} fact { A }").iter().all(|(_, is_confident)| !is_confident));
}

#[test]
fn an_error_without_a_likely_edit_leaves_the_others_theirs() {
    let text = "sig Node {} fact { some Nod } fact { some zebra.crossing }";
    let rejection = Model::from_text(text).err().unwrap();
    let found = suggestions(&rejection, 0, &Settings::default(), &Budget::default()).unwrap();
    assert_eq!(crate::source::instruction(&rejection.sources, &found[0].edits), "write `Node` for `Nod`");
    assert!(fixed(text).is_empty());
}

#[test]
fn damaged_models_get_only_fixes_that_compile() {
    let text = format!(
        "module m\n{SIGNATURES}enum E {{ X, Y }} let m[x] = x\nfun f: set Book {{ {{ b: Book | no b.cites }} }}\n\
        fact {{ all b: Lent | b !in b.^cites and (let s = b.shelf | lone s) }} // é\nassert a {{ f in Book }} check a for 2"
    );
    let mut random = fastrand::Rng::with_seed(3);
    let pieces = Vec::from_iter(text.split_inclusive(|c: char| !c.is_alphanumeric()));
    let mut corrected = 0;
    for _ in 0..12 {
        let mut damaged = pieces.clone();
        for _ in 0..random.usize(1..3) {
            let other = pieces[random.usize(..pieces.len())];
            damaged[random.usize(..pieces.len())] = ["", other, other, "é", "’", "\r\n", "/*"][random.usize(..7)];
        }
        if Model::from_text(&damaged.concat()).is_err() {
            corrected += usize::from(!fixed(&damaged.concat()).is_empty());
        }
    }
    assert!(corrected > 0, "{corrected}");
}
