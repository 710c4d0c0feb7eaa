//! What the tests of the parser, the printer and the editor share.

use std::path::{Path, PathBuf};

use fastrand::Rng;

use super::*;
use crate::source::{Diagnostic, FileId, Sources, Span};

pub struct Model {
    pub sources: Sources,
    pub ast: Ast,
    pub root: NodeId,
    pub dialect: Dialect,
}

impl Model {
    #[allow(clippy::result_large_err, reason = "only tests call it")]
    pub fn read(path: &Path, text: &str, dialect: Option<Dialect>) -> Result<Model, (Diagnostic, Sources)> {
        let (mut sources, mut ast) = (Sources::default(), Ast::default());
        let file = sources.add(path, text);
        match parse(&mut ast, &sources, file, dialect, &mut None) {
            Ok(Parsed { root, dialect }) => Ok(Model { sources, ast, root, dialect }),
            Err(error) => {
                assert_eq!(ast.len(), 0, "a failed parse left nodes behind");
                Err((error, sources))
            }
        }
    }

    pub fn at(path: &Path, text: &str, dialect: Option<Dialect>) -> Model {
        Model::read(path, text, dialect).unwrap_or_else(|(error, sources)| panic!("{}", error.render(&sources, false)))
    }

    pub fn new(text: &str) -> Model {
        Model::at(Path::new("m.als"), text, None)
    }

    pub fn load(path: &Path) -> Model {
        let mut sources = Sources::default();
        let file = sources.load(path).unwrap();
        Model::at(path, sources[file].text(), None)
    }

    /// The outermost node with this text, other than a file or an appended fact.
    pub fn find(&self, text: &str) -> NodeId {
        let mut nodes = self.ast.subtree(self.root).skip(1);
        nodes.find(|&node| self.sources.text(self.ast[node].span) == text).unwrap_or_else(|| panic!("no node `{text}`"))
    }

    /// A node with no ids left in it, and with one descendant replaced if asked.
    pub fn expand(&self, node: NodeId, replaced: Option<(NodeId, &Draft)>) -> Draft {
        match replaced {
            Some((target, draft)) if target == node => self.expand_draft(draft),
            _ => deeper(|| {
                let children = self.ast[node].children.iter().map(|&child| self.expand(child, replaced));
                Draft::New(self.ast[node].kind.clone(), children.collect())
            }),
        }
    }

    fn expand_draft(&self, draft: &Draft) -> Draft {
        match draft {
            Draft::Keep(node) => self.expand(*node, None),
            Draft::New(kind, children) => {
                Draft::New(kind.clone(), children.iter().map(|c| self.expand_draft(c)).collect())
            }
        }
    }

    pub fn tree(&self) -> Draft {
        self.expand(self.root, None)
    }
}

pub fn corpus() -> PathBuf {
    std::env::var("ASSAY_CORPUS").expect("ASSAY_CORPUS names the corpus folder").into()
}

pub fn models_under(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let is_model = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "als" || extension == "md");
    paths
        .into_iter()
        .flat_map(|path| if path.is_dir() { models_under(&path) } else { vec![path] })
        .filter(is_model)
        .collect()
}

pub fn ident(text: &str) -> Ident {
    Ident { text: text.into(), span: Span::new(FileId(0), 0..0) }
}

pub fn name(text: &str) -> Draft {
    Draft::New(Kind::Name(text.into()), Vec::new())
}

pub fn pick<T: Clone>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())].clone()
}

pub fn random_unary(random: &mut Rng) -> Kind {
    use Unary::*;
    let plain = [Not, No, Some, Lone, One, Set, Seq, Transpose, Closure, ReflexiveClosure, Cardinality, Sum];
    let temporal = [Prime, Prime, Always, Eventually, After, Historically, Once, Before];
    Kind::Unary(pick(random, &[&plain[..], &temporal].concat()))
}

pub fn random_infix(random: &mut Rng) -> Kind {
    use self::{Arithmetic::*, Comparison::*};
    use Binary::*;
    let comparison = Compare(pick(random, &[In, Equal, Less, Greater, AtMost, AtLeast]), random.bool());
    let arithmetic = [Add, Subtract, Multiply, Divide, Remainder, ShiftLeft, ShiftRightSigned, ShiftRightUnsigned];
    let arithmetic = Binary::Arithmetic(pick(random, &arithmetic));
    let mut mult = || random.bool().then(|| pick(random, &Mult::ALL));
    let arrow = Kind::Arrow(mult(), mult());
    Kind::Binary(match random.u8(..8) {
        0 => return arrow,
        1 => return Kind::List(pick(random, &[List::And, List::Or])),
        2 => comparison,
        3 => arithmetic,
        4 => pick(random, &[Iff, Until, Releases, Since, Triggered, Sequence]),
        5 => pick(random, &[Implies, Join]),
        _ => pick(random, &[Union, Difference, Intersection, Override, DomainRestriction, RangeRestriction]),
    })
}

pub fn random_quantifier(random: &mut Rng) -> Kind {
    use Quantifier::*;
    Kind::Quantified(pick(random, &[All, Some, No, One, Lone, Sum]))
}

/// Any expression that can be written, well typed or not. Its leaves may be nodes of `kept`.
pub fn random_expression(random: &mut Rng, depth: u32, kept: &[NodeId]) -> Draft {
    if depth == 0 || random.u8(..8) == 0 {
        return random_leaf(random, kept);
    }
    let operands = |random: &mut Rng, count| (0..count).map(|_| random_expression(random, depth - 1, kept)).collect();
    let binder = |random: &mut Rng, variable: &dyn Fn(&mut Rng) -> Kind| {
        let variables = (0..random.usize(1..3)).map(|_| Draft::New(variable(random), operands(random, 1)));
        [variables.collect(), operands(random, 1)].concat()
    };
    let decl = |random: &mut Rng| {
        let names = vec![ident("x"); random.usize(1..3)];
        let (disjoint, disjoint_values) = (random.bool(), random.u8(..4) == 0);
        Kind::Decl(Box::new(Decl { names, disjoint, disjoint_values, defined: false, var: false, private: false }))
    };
    let count = random.usize(2..4);
    match random.u8(..16) {
        0..4 => Draft::New(random_unary(random), operands(random, 1)),
        4..10 => Draft::New(random_infix(random), operands(random, 2)),
        10 => Draft::New(Kind::List(pick(random, &[List::And, List::Or, List::Block])), operands(random, count)),
        11 => Draft::New(Kind::IfElse, operands(random, 3)),
        12 => Draft::New(Kind::Apply, operands(random, count - 1)),
        13 => Draft::New(random_quantifier(random), binder(random, &decl)),
        14 => Draft::New(Kind::Let, binder(random, &|_| Kind::Binding(Box::new(ident("y"))))),
        _ => Draft::New(Kind::Comprehension, binder(random, &decl)),
    }
}

fn random_leaf(random: &mut Rng, kept: &[NodeId]) -> Draft {
    if !kept.is_empty() && random.bool() {
        return Draft::Keep(pick(random, kept));
    }
    let kind = match random.u8(..10) {
        0 | 1 => Kind::Number(random.i64(-8..3)),
        2 => Kind::Builtin(pick(random, &[Builtin::None, Builtin::Int, Builtin::SeqInt, Builtin::Max, Builtin::Iden])),
        3 => pick(random, &[Kind::At("f".into()), Kind::Text("a \"b\"\n\\".into()), Kind::List(List::Block)]),
        4 => return Draft::New(Kind::Apply, vec![Draft::New(Kind::Builtin(Builtin::Disjoint), Vec::new()), name("a")]),
        _ => return name(pick(random, &["a", "Node", "ord/next", "this", "notes", "summit", "é"])),
    };
    Draft::New(kind, Vec::new())
}

/// A file with one fact of random lines.
pub fn random_file(random: &mut Rng) -> Draft {
    let lines = (0..random.usize(..4)).map(|_| random_expression(random, 4, &[])).collect();
    Draft::New(Kind::File, vec![Draft::New(Kind::Fact(None), vec![Draft::New(Kind::Body, lines)])])
}

/// Adds a draft that keeps no node to a tree.
pub fn plant(ast: &mut Ast, draft: &Draft) -> NodeId {
    match draft {
        Draft::Keep(node) => *node,
        Draft::New(kind, children) => {
            let children = children.iter().map(|child| plant(ast, child)).collect();
            ast.push(kind.clone(), ident("").span, children)
        }
    }
}

/// Every form of paragraph, and the spellings that the printer never chooses.
pub const SAMPLER: &str = r#"
module shop/orders[exactly Item, Key]
private open util/ordering[Order, seq/Int] as ord
enum Colour { Red, Green }
abstract sig Thing {}
one var sig Order, Cart extends Thing { var private disj a, b: disj lone Item, c = a + b, , d: Item one->lone Key } {
  some @a // appended
}
sig Paid in Order + Cart { log: seq Item, }
sig Both = Order + Cart {}
fact "in quotes" { no(Order)and not Cart not in Order implies{some a}else(no b) }
assert safe {
  all disj o, p: Order, i: set Item {
    o.a != p.a -- apart
    (some i or
      no i or /* never */ #i>=-1)
  }
  let n = int[#a], m = a.sum | n-m <= sum o: Order | int o.b
  a.disj[b] && (a+b).disj[c]
    && {x: Item} = {x: Item {some x  no x}}
}
pred Order.pay(k: Key,) { always (a' = a ; after ~^d in *d) }
private fun total[]: one Int { 0x1F fun/add - 2 }
let twice[x] = x + x
let check_it(x) { some x }
first: run pay for 3 but exactly 2 Item, 4 int, 1..5 steps expect 1
check safe for 2 Order, 1.. steps
run named {
}
"#;
