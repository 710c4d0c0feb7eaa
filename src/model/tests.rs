use std::path::Path;

use super::{Inputs, Model};
use crate::source::Sources;

/// Each error or warning as `text pointed at: message [notes]`.
fn remarks(text: &str) -> Vec<String> {
    let (sources, remarks) = match Model::from_text(text) {
        Ok(model) => (model.sources.clone(), model.warnings()),
        Err(rejection) => (rejection.sources, rejection.errors),
    };
    let line = |remark: &crate::source::Diagnostic| {
        let notes: String = remark.notes.iter().map(|note| format!(" [{note}]")).collect();
        format!("{}: {}{notes}", remark.span.map_or("", |span| sources.text(span)), remark.message)
    };
    remarks.iter().map(line).collect()
}

#[track_caller]
fn check(text: &str, expected: &[&str]) {
    assert_eq!(remarks(text), expected);
}

fn compile(files: &[(&str, &str)], tests: &[&str]) -> Result<Model, String> {
    let mut sources = Sources::default();
    files.iter().for_each(|(path, text)| _ = sources.add(Path::new(path), *text));
    let inputs = Inputs { model: files[0].0.into(), tests: tests.iter().map(Into::into).collect(), dialect: None };
    Model::compile(sources.edited(&[]), &inputs).map_err(|rejection| rejection.errors[0].message.clone())
}

#[test]
fn an_unknown_name_suggests_a_near_one() {
    check(
        "sig Node { link: Node } fact { some lnik }",
        &["lnik: the name `lnik` is not declared [did you mean `link`?]"],
    );
    check("sig Node {} sig Leaf extends node {}", &["node: there is no signature `node` [did you mean `Node`?]"]);
    check("sig A {} pred show {} run shwo", &["shwo: there is no predicate or function `shwo` [did you mean `show`?]"]);
}

#[test]
fn an_ambiguous_name_lists_its_candidates() {
    check(
        "sig A { f: A } sig B { f: B } fact { some f }",
        &["f: this name is ambiguous [it could be the field `A <: f`] [it could be the field `B <: f`]"],
    );
}

#[test]
fn context_settles_overloads() {
    let sigs = "sig A { f: set A } sig B { f: set B } ";
    for formula in ["some A.f", "some f.B", "some A.^f", "some A.*f & A", "A -> A in f", "some ~f.A", "some (A <: f)"] {
        check(&format!("{sigs} fact {{ {formula} }}"), &[]);
    }
}

#[test]
fn several_errors_come_in_one_run_and_none_twice() {
    check(
        "sig A { r: set A } fact { A = r  some A.A  all x: Missing | x.r = x  A }",
        &[
            "A = r: the operands must have the same arity [`A` has type A] [`r` has type A -> A]",
            "A.A: two sets cannot be joined; one side must be a relation [`A` has type A]",
            "Missing: the name `Missing` is not declared",
            "A: a formula belongs here, but this has type A [a set is neither true nor false; say `some` or `no` of it, or compare it]",
        ],
    );
}

#[test]
fn a_bad_call_names_the_parameter() {
    let header = "sig A {} sig B {} pred p[a: A, b: B] { a != a or b != b } ";
    check(&format!("{header} fact {{ p[A] }}"), &["p[A]: `p` takes 2 argument(s), not 1"]);
    check(&format!("{header} fact {{ p[A, A] }}"), &["p[A, A]: the parameter `b` of `p` has type B [`A` has type A]"]);
}

#[test]
fn misplaced_things_are_refused() {
    check(
        "sig A { r: set A } fact { r = A one -> A }",
        &["A one -> A: a multiplicity belongs in a declaration or on the right of `in`"],
    );
    check(
        "sig A {} fact { A < 1 }",
        &["A: an integer belongs here, but this has type A [`#` gives the size of a set]"],
    );
    assert!(remarks("sig A { r = A one -> A }")[0].contains("a multiplicity belongs"));
    check("sig A extends B {} sig B extends A {}", &["sig A extends B {}: `A` is its own ancestor"]);
    check("sig A {} sig A {}", &["A: there is already a signature `A`"]);
    check("let m[x] = m[x]\nsig A {} fact { m[A] }", &["m[x]: the macro `m` expands past the limit of 20 levels"]);
}

#[test]
fn what_is_always_empty_or_unused_is_warned_of() {
    check(
        "sig A { f: set B } sig B {} fact { some B.f\n no A & B\n all x: A, y: B | some x }",
        &[
            "B.f: this join is always empty [`B` has type B] [`f` has type A -> B]",
            "A & B: this intersection is always empty [`A` has type A] [`B` has type B]",
            "y: the variable `y` is never used",
        ],
    );
}

#[test]
fn modules_pass_parameters_on_and_keep_private_things_to_themselves() {
    let inner = ("lib/inner.als", "module lib/inner[T] sig Box { held: set T } private fun secret: set T { T }");
    let outer = ("lib/outer.als", "module lib/outer[U] open lib/inner[U] as i fun all_held: set U { i/Box.held }");
    let with = |main: &'static str| compile(&[("main.als", main), outer, inner], &[]);
    let model = with("open lib/outer[A] as o open lib/inner[A] sig A {} fact { o/all_held = o/i/Box.held }").unwrap();
    assert_eq!(model.sigs.iter().filter(|sig| sig.name == "Box").count(), 1, "the same arguments give the same module");
    assert_eq!(
        with("open lib/inner[A] sig A {} fact { some secret }").err().unwrap(),
        "the name `secret` is not declared"
    );
    assert_eq!(with("open lib/inner sig A {}").err().unwrap(), "this module takes 1 argument(s), not 0");
}

#[test]
fn a_cycle_of_opens_is_refused() {
    let error = compile(&[("a.als", "module a open b"), ("b.als", "module b open a")], &[]).err().unwrap();
    assert_eq!(error, "`a` opens itself, directly or through other modules");
}

#[test]
fn a_test_file_may_repeat_opens_or_open_the_model() {
    let model = ("m.als", "open util/ordering[A] as o sig A { x': set A } run {}");
    for tests in ["open util/ordering[A] as o run { some o/first.x' }", "open m run { some m/A.x' }"] {
        let model = compile(&[model, ("t.als", tests)], &["t.als"]).unwrap();
        assert_eq!((model.commands.len(), model.orderings.len()), (2, 1));
    }
}

#[test]
fn excerpts_drop_comments_but_not_strings() {
    assert_eq!(super::shorten("{ a -- note\n\t/* more */ = \"x // y\" }"), "{ a = \"x // y\" }");
}

#[test]
fn the_library_stays_the_library_in_an_edited_model() {
    let model = Model::from_text("open util/ordering[A] sig A {}").unwrap().edited(&[]).unwrap();
    assert_eq!((model.orderings.len(), model.paragraphs().count()), (1, 2));
}

#[test]
fn the_module_line_may_follow_opens_and_nothing_else() {
    let late = ("a/m.als", "open a/lib module a/m[T] open util/ordering[T] fact { some T and some L }");
    assert!(compile(&[late, ("a/lib.als", "sig L {}")], &[]).is_ok());
    for text in ["sig A {} module m", "module m open util/relation module n"] {
        assert!(remarks(text)[0].ends_with("only `open` lines may come before it"), "{text}");
    }
}

#[test]
fn only_one_signatures_extend_an_enum() {
    check("enum E { X } one sig Y extends E {}", &[]);
    check("enum E { X } sig Y extends E {}", &["E: `E` is an enum, so only a `one sig` can extend it"]);
}

#[test]
fn a_missing_sample_of_the_analyzer_is_explained() {
    assert!(remarks("open examples/algorithms/messaging")[0].contains("sample models that come with it"));
}

#[test]
fn a_long_chain_of_overloads_is_settled_or_refused() {
    let (sigs, chain) = ("sig A { f: set univ } sig B { f: set univ }", ".f".repeat(200));
    assert!(remarks(&format!("{sigs} fact {{ some univ{chain} }}"))[0].contains("this name is ambiguous"));
    assert!(remarks(&format!("{sigs} fact {{ some A.A{chain} }}"))[0].starts_with("A.A: two sets cannot be joined"));
    check(&format!("sig A {{ f: set A }} sig B {{ f: set B }} fact {{ some univ{chain} & A }}"), &[]);
}

#[test]
fn only_functions_on_a_cycle_of_calls_are_recursive() {
    let model = Model::from_text(
        "pred above { a } pred a { b } pred b { a and between } pred between { some c } fun c: univ { c } pred apart {}",
    )
    .unwrap();
    let recursive = (0..).zip(&model.funcs).filter(|(id, _)| model.is_recursive(super::FuncId(*id)));
    assert_eq!(recursive.map(|(_, func)| func.name.as_str()).collect::<Vec<_>>(), ["a", "b", "c"]);
}

#[test]
fn a_variable_that_hides_a_field_or_is_out_of_reach_is_named() {
    assert!(
        remarks("sig A { f: set A } run { all f: A | some f.f }")[0]
            .contains("the variable `f` hides the field `f` of `A`")
    );
    assert!(remarks("sig A {} fact { (some a: A | no a) and no a }")[0].contains("whose body has ended"));
}

#[test]
fn a_syntax_error_hides_no_other_error_and_causes_none() {
    let places =
        |text: &str| Vec::from_iter(remarks(text).iter().map(|line| line.split(':').next().unwrap().to_owned()));
    assert_eq!(
        places("sig A {}\npred p[a: A] { a + }\nfact { p[B] }\nfact { (A\none sig C {} fact { no C.C }"),
        ["}", "B", "(", "C.C"]
    );
    assert_eq!(places("sig A { next: A g: A }\nfact { some A.next.g and no D }"), ["g", "D"]);
    assert_eq!(places("sig A { f: A g: A }\npred p[a, a': A] { a.f = a' }"), ["g"]);
    assert_eq!(places("sgi A {}\nfact { some A }\nrun {} for 3 A"), ["sgi"]);
    assert_eq!(places("open util/ordering[A\nsig A {} fact { some first }"), ["["]);
    assert_eq!(places("sig A {\n  run: A\n}\nfun f: A { ) }\nfact { some f }"), ["run", ")"]);
}

#[test]
fn formulas_side_by_side_get_one_warning_for_the_file() {
    let found = remarks("sig A {} fact { some A  lone A  no A }\nrun { { some A\n} one A }");
    assert!(matches!(&found[..], [one] if one.contains("share a line") && one.contains("2 more places")), "{found:?}");
    check("sig A {} fact { some A and lone A\n no A /*\n*/ one A }", &[]);
    // The Analyzer sees no parentheses, and no macro that is not used.
    check("sig A {} let m { some A  no A } fact { (some A\n) lone A (\nno A) }", &[]);
}

#[test]
fn a_comparison_with_itself_gets_a_warning_where_the_analyzer_gives_one() {
    let model = |formula: &str| format!("sig A {{ r, s: set A }} let same[x, y] = x = y\nrun {{ {formula} }}");
    for idle in ["r = r", "r not in (r)", "all a: A | a.r != r[a]", "#A = #A", "this/A = A", "same[r, r]"] {
        assert!(remarks(&model(idle))[0].ends_with("the two sides are always the same"), "{idle}");
    }
    for other in ["r + s = s + r", "#A >= #A", "r' = r", "let x = A | x = A", "{ a: A | no a.r } = { a: A | no a.r }"] {
        check(&model(other), &[]);
    }
}

#[test]
fn a_qualified_name_is_never_a_field() {
    check("sig Room {} sig Slot { Room: set this/Room } run { some this/Room }", &[]);
    assert!(remarks("sig A { f: A } run { some this/f }")[0].contains("a field's name takes no module"));
    let module = ("m.als", "module m sig Room {} sig Slot { Room: set this/Room }");
    assert!(compile(&[("a.als", "open m run { some m/Room }"), module], &[]).is_ok());
}

#[test]
fn a_macro_that_only_names_another_counts_towards_the_limit() {
    let chain = |length: usize| {
        let links: String = (1..length).map(|index| format!("let m{index} = m{}\n", index - 1)).collect();
        format!("sig A {{}} let m0 = A\n{links}run {{ some m{} }}", length - 1)
    };
    check(&chain(20), &[]);
    for length in [21, 31, 45] {
        assert!(remarks(&chain(length))[0].contains("limit of 20 levels"), "{length}");
    }
}

#[test]
fn a_module_that_uses_a_name_of_its_opener_is_told_to_take_it_as_a_parameter() {
    let mut sources = Sources::default();
    sources.add("a.als", "open m[A] sig A { f: A }");
    sources.add("m.als", "module m[X] fact { some X.f }");
    let inputs = Inputs { model: "a.als".into(), ..Inputs::default() };
    let rejection = Model::compile(sources.edited(&[]), &inputs).err().unwrap();
    assert!(rejection.errors[0].notes[0].contains("`f` is declared in a.als; pass a signature"), "{rejection:?}");
}

#[test]
fn the_dialect_is_5_if_any_module_needs_it() {
    let files = [("a.als", "open m run { some A }"), ("m.als", "module m sig A {} pred p[a, a': A] { a != a' }")];
    assert_eq!(compile(&files, &[]).unwrap().dialect(), crate::syntax::Dialect::Five);
}
