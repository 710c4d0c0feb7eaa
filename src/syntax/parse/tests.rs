use std::path::Path;

use super::*;
use crate::source::limits::MAX_NESTING;
use crate::syntax::testing::*;
use crate::syntax::{Kind, print};

fn fact(formula: &str) -> Model {
    Model::new(&format!("fact {{ {formula} }}"))
}

/// The message with its notes, and the text that it points at.
fn refusal(text: &str) -> (String, String) {
    let (error, sources) = Model::read(Path::new("m.als"), text, None).err().unwrap_or_else(|| panic!("read: {text}"));
    assert!(error.render(&sources, false).contains("m.als:"));
    (format!("{} / {}", error.message, error.notes.join(" / ")), sources.text(error.span.unwrap()).to_owned())
}

#[test]
fn operators_group_as_in_the_analyzer() {
    for (bare, bracketed) in [
        ("~a'.b[c].d", "(((~(a')).b)[c]).d"),
        ("a <: b :> c -> d -> e & f ++ g", "(((a <: (b :> c)) -> (d -> e)) & f) ++ g"),
        ("#a ++ b fun/mul c - d + e << f", "((((#(a ++ b)) fun/mul c) - d) + e) << f"),
        ("! some a in b until c since d", "((!((some a) in b)) until c) since d"),
        ("a && b => c => d else e <=> f || g ; h ; i", "((((a && b) => (c => d else e)) <=> f) || g) ; (h ; i)"),
        ("a => b => c else d else e", "a => (b => c else d) else e"),
        ("a and all x: A | b or c ; d", "(a and (all x: A | (b or c))) ; d"),
        ("a->-8 -8", "(a->(-8)) - (8)"),
        ("no a  some b, c: A | d  (e)  !f", "(no a) (some b, c: A | d) (e) (!f)"),
        ("a not /* c */ in b  c ! = d", "(a !in b) (c != d)"),
        ("int a.b + a.sum + sum[a].b", "(sum (a.b)) + (sum a) + (sum a).b"),
        ("all a: one A, b: lone B | a.disj[b]", "all a: (one A), b: (lone B) | disj[a, b]"),
        ("this / a = 0x1f + 0b11 + 1_0", "this/a = 31 + 3 + 10"),
    ] {
        assert_eq!(fact(bare).tree(), fact(bracketed).tree(), "{bare}");
    }
}

#[test]
fn spans_leave_out_their_own_brackets_only() {
    let model = Model::new("one sig A {f: (A) } { { ((a) + b).c and d && e } } run p for 3 // end");
    let texts: Vec<_> =
        model.ast.subtree(model.root).skip(1).map(|node| model.sources.text(model.ast[node].span)).collect();
    let body = "{ { ((a) + b).c and d && e } }";
    let list = "((a) + b).c and d && e";
    let signature = ["one sig A {f: (A) }", "f: (A)", "A"];
    let rest = [body, body, list, "((a) + b).c", "(a) + b", "a", "b", "c", "d", "e", "run p for 3"];
    assert_eq!(texts, [&signature[..], &rest].concat());
    assert_eq!(model.ast[model.find(list)].children.len(), 3);
}

#[test]
fn a_label_is_not_part_of_the_command_before_it() {
    let model = Model::new("run p a: run q for 3 b: check {} for 2 A");
    assert_eq!(print(&model.ast, model.root), "run p\n\na: run q for 3\n\ncheck b {} for 2 A\n");
}

#[test]
fn the_dialect_shows_in_the_declarations() {
    let old = Model::new("pred p[s, s': S] { s'.after = s.var }");
    assert_eq!((old.dialect, &old.ast[old.find("s'")].kind), (Dialect::Five, &Kind::Name("s'".into())));
    assert_eq!(old.ast.subtree(old.root).count(), old.ast.len());
    assert_eq!(Model::new("sig S { before: S }").dialect, Dialect::Five);
    assert_eq!(Model::new("pred p[s\": S] { s\"' = s }").dialect, Dialect::Six);
}

#[test]
fn pasted_spaces_and_other_scripts_are_read() {
    let model = Model::new("\u{feff}sig\u{a0}Größe\u{200b}, 節点 {}\r// c\rfact {}");
    assert_eq!(print(&model.ast, model.root), "sig Größe, 節点 {}\n\nfact {}\n");
}

#[test]
fn errors_say_what_is_wrong_and_where() {
    for (text, message, place) in [
        ("fact { (a + b }", "this `(` is never closed", "("),
        ("pred p { a\npred q {}", "expected `}` before `pred` on line 2", "{"),
        ("fact { f[a", "before the end of the text", "["),
        ("fact {} }", "closes nothing", "}"),
        ("fact {} /* open", "comment is never closed", "/"),
        ("fact { a = \"b }", "string is not closed", "\""),
        ("sig set {}", "`set` is a reserved word", "set"),
        ("sig A { one: A }", "`one` is a reserved word", "one"),
        ("var sig A { after: A }", "became one in Alloy 6", "after"),
        ("var sig A {} pred p[a': A] {}", "next state", "'"),
        ("sig Int {}", "reserved word", "Int"),
        ("sig A$ {}", "cannot contain `$`", "A$"),
        ("sig A { f: A g: A }", "comma", "g"),
        ("fact { a → b }", "type `->`", "→"),
        ("fact { a = “b” }", "curly double quote", "“"),
        ("fact { a \u{1b} }", "U+001B", "\u{1b}"),
        ("fact { p(a, b) }", "square brackets", ","),
        ("fact { a == b }", "a single `=`", "="),
        ("fact { a + }", "expected an expression, found `}`", "}"),
        ("fact { all x: A }", "`|` or `{`", "}"),
        ("fact { a or b else c }", "no `implies`", "else"),
        ("fact { a => b or c else d }", "no `implies`", "else"),
        ("fact { a = no b }", "parentheses", "no"),
        ("fact { all x: A { a } and b }", "parentheses", "and"),
        ("fact { 1a }", "cannot start with a digit", "1a"),
        ("fact { 2147483648 }", "32 bits", "2147483648"),
        ("fun f { a }", "result", "{"),
        ("run for 3", "a name or a block", "run"),
        ("sig A {} open util/boolean", "before", "open util/boolean"),
        ("pred p[a': A] { a' + }", "read as Alloy 5", "}"),
    ] {
        let (said, pointed) = refusal(text);
        assert!(said.contains(message) && pointed == place, "{text}: `{pointed}`: {said}");
    }
}

#[test]
fn long_chains_are_read() {
    for operator in [" + ", " && ", "->", " => "] {
        assert!(fact(&vec!["a"; 10_000].join(operator)).ast.len() > 10_000);
    }
    assert!(fact(&format!("{}a", "!".repeat(10_000))).ast.len() > 10_000);
}

#[test]
fn depth_has_limits_with_names() {
    for (open, close) in [("(", ")"), ("{", "}"), ("f[", "]"), ("all x: A | ", ""), ("{x: ", "}"), ("let x = ", "| a")]
    {
        let nested = |depth: usize| format!("fact {{ {}a{} }}", open.repeat(depth), close.repeat(depth));
        assert_eq!(Model::new(&nested(MAX_NESTING)).dialect, Dialect::Six);
        assert!(refusal(&nested(MAX_NESTING + 1)).0.contains("nesting limit"), "{open}");
        assert!(refusal(&nested(100_000)).0.contains("nesting limit"), "{open}");
    }
    for link in ["a + ", "!", "a -> "] {
        assert!(refusal(&format!("fact {{ {}a }}", link.repeat(100_000))).0.contains("depth limit"), "{link}");
    }
}

#[test]
fn a_prompt_takes_one_expression() {
    let read = |text: &str| {
        let (mut sources, mut ast) = (Sources::default(), Ast::default());
        let file = sources.add("prompt", text);
        parse_expression(&mut ast, &sources, file, Dialect::Six).map(|root| print(&ast, root)).map_err(|e| e.message)
    };
    assert_eq!(read(" (Node$0 . link) "), Ok("Node$0.link".to_owned()));
    assert_eq!(read("a b"), Err("expected an operator, found `b`".to_owned()));
    assert_eq!(read(""), Err("expected an expression, found the end of the text".to_owned()));
}

#[test]
fn damaged_text_is_refused_or_read_faithfully() {
    let mut random = fastrand::Rng::with_seed(5);
    let pieces: Vec<&str> = SAMPLER.split_inclusive(|character: char| !character.is_alphanumeric()).collect();
    for _ in 0..10_000 {
        let mut damaged = pieces.clone();
        for _ in 0..random.usize(1..4) {
            let (own, odd) = (pick(&mut random, &pieces), pick(&mut random, &["é", "’", "\"", "\\", "/*", "\r", "'"]));
            damaged[random.usize(..pieces.len())] = pick(&mut random, &["", own, own, odd]);
        }
        let text = damaged.concat();
        match Model::read(Path::new("m.als"), &text, None) {
            Ok(model) => {
                let again = Model::at(Path::new("m.als"), &print(&model.ast, model.root), Some(model.dialect));
                assert!(again.tree() == model.tree(), "{text}");
            }
            Err((error, sources)) => assert!(error.render(&sources, false).contains("m.als:"), "{text}"),
        }
    }
}

#[test]
#[ignore = "needs ASSAY_CORPUS"]
fn the_corpus_is_read_in_its_dialects() {
    for line in std::fs::read_to_string(corpus().join("verdicts.jsonl")).unwrap().lines() {
        let entry: serde_json::Value = serde_json::from_str(line).unwrap();
        let path = corpus().join(entry["model"].as_str().unwrap());
        let model = Model::load(&path);
        let dialect = if entry["legacy"] == true { Dialect::Five } else { Dialect::Six };
        // Much old text means the same in both dialects.
        let text = model.sources[FileId(0)].text();
        assert!(Model::at(&path, text, Some(dialect)).tree() == model.tree(), "{}", path.display());
    }
}

#[test]
fn going_on_from_the_paragraphs_before_an_error_gives_the_same_tree_as_reading_afresh() {
    use crate::source::Sources;
    use crate::syntax::{Ast, parse};

    let paragraphs =
        ["sig A { f: set A }", "pred p[a: A] { a in a.f }", "fact { some A }", "run p for 3", "check { no f }"];
    let sound = paragraphs.join("\n");
    let read = |text: &str, beginning: &mut _| {
        let mut sources = Sources::default();
        let file = sources.add("m.als", text);
        let mut ast = Ast::default();
        parse(&mut ast, &sources, file, None, beginning).ok().map(|parsed| format!("{parsed:?} {ast:?}"))
    };
    for broken in 0..paragraphs.len() {
        let mut faulty = paragraphs;
        faulty[broken] = "fact { | }";
        let mut beginning = None;
        assert_eq!(read(&faulty.join("\n"), &mut beginning), None);
        assert!(beginning.is_some());
        assert_eq!(read(&sound, &mut beginning), read(&sound, &mut None));
        assert!(beginning.is_none());
    }
}
