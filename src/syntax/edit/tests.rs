use fastrand::Rng;

use super::*;
use crate::source::FileId;
use crate::syntax::lexeme::comments;
use crate::syntax::testing::*;
use crate::syntax::{Binary, Builtin, Comparison, Dialect, Mult, Quantifier, print};

fn edited(model: &Model, target: NodeId, draft: &Draft) -> String {
    model.sources.edited_text(FileId(0), &[edit(&model.ast, &model.sources, target, draft)]).unwrap()
}

#[track_caller]
fn check(before: &str, target: &str, draft: impl FnOnce(&Model, NodeId) -> Draft, after: &str) {
    let model = Model::new(before);
    let target = model.find(target);
    assert_eq!(edited(&model, target, &draft(&model, target)), after);
}

fn rekind(kind: Kind) -> impl FnOnce(&Model, NodeId) -> Draft {
    |model, node| Draft::rekind(&model.ast, node, kind)
}

fn altered(change: impl FnOnce(&mut Kind)) -> impl FnOnce(&Model, NodeId) -> Draft {
    |model, node| {
        let mut kind = model.ast[node].kind.clone();
        change(&mut kind);
        Draft::rekind(&model.ast, node, kind)
    }
}

fn rearranged(change: impl FnOnce(&mut Vec<Draft>)) -> impl FnOnce(&Model, NodeId) -> Draft {
    |model, node| {
        let mut children = model.ast[node].children.iter().copied().map(Draft::Keep).collect();
        change(&mut children);
        Draft::New(model.ast[node].kind.clone(), children)
    }
}

fn without(index: usize) -> impl FnOnce(&Model, NodeId) -> Draft {
    rearranged(move |children| drop(children.remove(index)))
}

fn wrap(operator: Unary) -> impl FnOnce(&Model, NodeId) -> Draft {
    move |_, node| Draft::around(Kind::Unary(operator), node)
}

fn child(index: usize) -> impl FnOnce(&Model, NodeId) -> Draft {
    move |model, node| Draft::Keep(model.ast[node].children[index])
}

#[test]
fn a_new_operator_changes_one_token() {
    let model = Model::new("fact { a /* + */ +b }");
    let target = model.find("a /* + */ +b");
    let edit = edit(&model.ast, &model.sources, target, &rekind(Kind::Binary(Binary::Intersection))(&model, target));
    assert_eq!((edit.span.range(), edit.replacement.as_str()), (17..18, "&"));
}

#[test]
fn spelling_follows_the_author() {
    check("fact { a and b and c }", "a and b and c", rekind(Kind::List(List::Or)), "fact { a or b or c }");
    check("fact { p or a&&b }", "a&&b", rekind(Kind::Binary(Binary::Implies)), "fact { p or a=>b }");
    let not_in = Kind::Binary(Binary::Compare(Comparison::In, true));
    check("fact { a=b or c }", "a=b", rekind(not_in), "fact { a not in b or c }");
    check("fact { a + b }", "a + b", rekind(Kind::Binary(Binary::Join)), "fact { a.b }");
    check("fact { all x: A {p} }", "all x: A {p}", rekind(Kind::Quantified(Quantifier::No)), "fact { no x: A {p} }");
}

#[test]
fn parentheses_come_and_go_with_precedence() {
    check("fact { a & b & c }", "a & b", rekind(Kind::Binary(Binary::Union)), "fact { (a + b) & c }");
    check("fact { a - b + c }", "a - b + c", rekind(Kind::Binary(Binary::Intersection)), "fact { (a - b) & c }");
    check("fact { (a + b).c }", "a + b", child(0), "fact { a.c }");
    check("fact { (a + b).c }", "(a + b).c", rearranged(|sides| sides.reverse()), "fact { c.(a + b) }");
    check("fact { a.b }", "a.b", wrap(Unary::Prime), "fact { (a.b)' }");
    let open = "p and all x: A | q";
    check(&format!("fact {{ {open} }}"), open, rearranged(|sides| sides.reverse()), "fact { (all x: A | q) and p }");
}

#[test]
fn tokens_and_lines_stay_apart() {
    check("fact { a+-1 }", "a+-1", rekind(Kind::Binary(Binary::Difference)), "fact { a- -1 }");
    check("fact { no~r }", "~r", child(0), "fact { no r }");
    check("fact { no a }", "no a", wrap(Unary::No), "fact { no (no a) }");
    check("fact { p\n a < -1 }", "a < -1", rearranged(|sides| sides.reverse()), "fact { p\n (-1) < a }");
}

#[test]
fn a_removed_operand_takes_its_line_and_leaves_comments() {
    let body = "{\r\n  a // first\r\n  b\r\n  c\r\n}";
    check(&format!("fact {body}"), body, without(1), "fact {\r\n  a // first\r\n  c\r\n}");
    check(&format!("fact {body}"), body, rearranged(Vec::clear), "fact {\r\n  // first\r\n}");
    check("fact { a and b and c }", "a and b and c", without(1), "fact { a and c }");
    check("fact { (a or b) }", "a or b", without(1), "fact { (a) }");
    check("fact {\n  a or\n  b or\n  c\n}", "a or\n  b or\n  c", without(1), "fact {\n  a or\n  c\n}");
    check("fact {\n  a\n  or b\n  or c\n}", "a\n  or b\n  or c", without(2), "fact {\n  a\n  or b\n}");
}

#[test]
fn lines_are_added_and_connected_in_place() {
    let add = || rearranged(|lines| lines.push(name("new")));
    check("fact {\r\n\ta // c\r\n}", "{\r\n\ta // c\r\n}", add(), "fact {\r\n\ta // c\r\n\tnew\r\n}");
    check("fact {}", "{}", add(), "fact { new }");
    check("fact {}", "{}", rearranged(|lines| lines.extend([name("a"), name("b")])), "fact { a && b }");
    check("fact { not a }", "{ not a }", add(), "fact { not a && new }");
    check("fact { a and b }", "{ a and b }", add(), "fact { a and b and new }");
    check("fact { a or b }", "{ a or b }", add(), "fact { a or b\n       new }");
    check("fact { all x: A | p }", "{ all x: A | p }", add(), "fact { all x: A | p\n       new }");
    check("fact {\n  // to do\n}", "{\n  // to do\n}", add(), "fact {\n  // to do\n  new\n}");
    let block = "{\n  some y: A | p // c\n  q\n}";
    let connected = "fact { all x: A {\n  (some y: A | p) || // c\n  q\n} }";
    check(&format!("fact {{ all x: A {block} }}"), block, rekind(Kind::List(List::Or)), connected);
    check("fact { all x: A { p q } }", "{ p q }", wrap(Unary::Not), "fact { all x: A { !{ p q } } }");
}

#[test]
fn a_new_fact_follows_the_line_of_its_paragraph() {
    let two_lines = Draft::New(Kind::Fact(None), vec![Draft::New(Kind::Body, vec![name("a"), name("b")])]);
    check("sig A {} { p } // c\nrun {}", "sig A {}", |_, _| two_lines, "sig A {} { p } // c\nfact { a && b }\nrun {}");
}

#[test]
fn qualifiers_change_one_by_one() {
    let sig = "abstract one sig A {f: A /* c */}";
    let lone = altered(|kind| {
        if let Kind::Sig(sig) = kind {
            (sig.mult, sig.var) = (Some(Mult::Lone), true);
        }
    });
    check(sig, sig, lone, "var abstract lone sig A {f: A /* c */}");
    let plain = altered(|kind| {
        if let Kind::Decl(decl) = kind {
            decl.disjoint = false;
        }
    });
    check("pred p[disj a,b : A] {}", "disj a,b : A", plain, "pred p[a,b : A] {}");
}

fn is_expression(kind: &Kind) -> bool {
    let leaf = matches!(kind, Kind::Name(_) | Kind::At(_) | Kind::Number(_) | Kind::Text(_) | Kind::Builtin(_));
    let binder = matches!(kind, Kind::Quantified(_) | Kind::Comprehension | Kind::Let);
    let head_only = matches!(kind, Kind::Builtin(Builtin::Disjoint | Builtin::TotalOrder));
    (leaf || binder || kind.level() < Level::Atom || matches!(kind, Kind::List(_))) && !head_only
}

/// The sort of change that a mutation operator makes, or any other. `None` if the chosen one does not apply.
fn random_draft(random: &mut Rng, model: &Model, node: NodeId) -> Option<Draft> {
    let ast = &model.ast;
    let mut kind = ast[node].kind.clone();
    let mut children: Vec<Draft> = ast[node].children.iter().copied().map(Draft::Keep).collect();
    let kept: Vec<NodeId> = ast.subtree(node).take(20).filter(|&id| is_expression(&ast[id].kind)).collect();
    let all_expressions = ast[node].children.iter().all(|&id| is_expression(&ast[id].kind));
    let (count, expression) = (children.len(), is_expression(&kind));
    match (random.u8(..6), &mut kind) {
        (_, Kind::Sig(sig)) => {
            (sig.var, sig.is_abstract) = (random.bool(), random.bool());
            sig.mult = pick(random, &[None, Some(Mult::One), Some(Mult::Lone), Some(Mult::Some)]);
        }
        (_, Kind::Decl(decl)) => {
            (decl.disjoint, decl.disjoint_values) = (random.bool(), random.bool());
            decl.var = random.bool() && matches!(ast[ast[node].parent?].kind, Kind::Sig(_));
        }
        (0, _) if expression => return Some(Draft::around(random_unary(random), node)),
        (1, _) if expression => return Some(random_expression(random, 2, &kept)),
        (2, Kind::Unary(_)) => kind = random_unary(random),
        (2, Kind::Quantified(_)) => kind = random_quantifier(random),
        (2, Kind::Binary(_) | Kind::Arrow(..) | Kind::List(_)) if count == 2 => kind = random_infix(random),
        (2, Kind::List(_)) if count > 0 => kind = Kind::List(pick(random, &[List::And, List::Or, List::Block])),
        (2, Kind::Body) if count > 1 => children = vec![Draft::New(Kind::List(List::Or), children)],
        (3, Kind::Body | Kind::List(_)) => {
            children.retain(|_| random.bool());
            if children.is_empty() && kind.is_infix() {
                return None;
            }
        }
        (4, Kind::Body | Kind::List(_)) => {
            for _ in 0..random.usize(1..3) {
                children.insert(random.usize(..=count), random_expression(random, 1, &kept));
            }
        }
        (3, _) if expression && all_expressions && count > 0 => return Some(pick(random, &children)),
        (4, _) if expression && count > 0 => children[count - 1] = random_expression(random, 1, &kept),
        (5, _) if expression && all_expressions => random.shuffle(&mut children),
        _ => return None,
    }
    Some(Draft::New(kind, children))
}

/// Merges like lists and drops lists of one. A block counts as a list of `and`.
fn flattened(draft: Draft) -> Draft {
    let Draft::New(kind, children) = draft else { return draft };
    let kind = if kind == Kind::List(List::Block) && !children.is_empty() { Kind::List(List::And) } else { kind };
    let mut flat = Vec::new();
    for child in children {
        match deeper(|| flattened(child)) {
            Draft::New(inner, operands) if inner == kind && matches!(kind, Kind::List(List::And | List::Or)) => {
                flat.extend(operands);
            }
            Draft::New(Kind::List(List::And), operands) if kind == Kind::Body => flat.extend(operands),
            other => flat.push(other),
        }
    }
    if matches!(kind, Kind::List(_)) && flat.len() == 1 { flat.remove(0) } else { Draft::New(kind, flat) }
}

/// How often each comment stands in a text.
fn count_comments(text: &str) -> std::collections::BTreeMap<&str, usize> {
    let mut counts = std::collections::BTreeMap::new();
    for at in comments(text, 0..text.len()) {
        *counts.entry(&text[at]).or_default() += 1;
    }
    counts
}

fn keeps_comments(old: &str, new: &str) -> bool {
    let kept = count_comments(new);
    count_comments(old).iter().all(|(comment, count)| kept.get(comment) >= Some(count))
}

fn has_inline_conjunction(model: &Model) -> bool {
    model.ast.subtree(model.root).any(|node| !inline_conjunctions(&model.ast, &model.sources, node).is_empty())
}

fn assert_random_edits(random: &mut Rng, model: &Model, count: usize) {
    for _ in 0..count {
        let target = NodeId(random.u32(..model.ast.len() as u32));
        let Some(draft) = random_draft(random, model, target) else { continue };
        let text = edited(model, target, &draft);
        let file = &model.sources[FileId(0)];
        let reread = Model::read(file.path(), &text, Some(Dialect::Six));
        let expected = flattened(model.expand(model.root, Some((target, &draft))));
        let span = model.ast[target].span;
        assert!(
            reread.is_ok_and(|new| flattened(new.tree()) == expected
                && keeps_comments(file.text(), &text)
                && (has_inline_conjunction(model) || !has_inline_conjunction(&new))),
            "{}: `{}` as {draft:?}\n{:?}\nin {}",
            file.name(),
            model.sources.text(span),
            edit(&model.ast, &model.sources, target, &draft),
            file.line_text(model.sources.position(span).line),
        );
    }
}

#[test]
fn random_edits_of_varied_text_give_the_drafted_tree() {
    assert_random_edits(&mut Rng::with_seed(2), &Model::new(SAMPLER), 10_000);
}

#[test]
fn random_edits_of_random_trees_give_the_drafted_tree() {
    let mut random = Rng::with_seed(3);
    for _ in 0..1500 {
        let mut ast = Ast::default();
        let root = plant(&mut ast, &random_file(&mut random));
        let text = print(&ast, root);
        let cramped =
            text.replace("( ", "(").replace(" + ", "+").replace(" & ", "&").replace(" (", "(").replace(") ", ")");
        let commented = text.replace(" |", " /* ( */ |").replace(" && ", " // )\n && ");
        let model = Model::new(&pick(&mut random, &[text, cramped, commented]));
        assert_random_edits(&mut random, &model, 20);
    }
}

#[test]
#[ignore = "needs ASSAY_CORPUS"]
fn random_edits_of_the_corpus_give_the_drafted_tree() {
    let mut random = Rng::with_seed(4);
    for model in models_under(&corpus()).iter().map(|path| Model::load(path)) {
        // The drafts use temporal operators.
        if model.dialect == Dialect::Six {
            assert_random_edits(&mut random, &model, 40);
        }
    }
}
