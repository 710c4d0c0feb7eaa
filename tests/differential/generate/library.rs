//! Opens `util` modules and makes their predicates and functions callable.

use super::calls::Callable;
use super::signatures::Origin;
use super::{Column, Features, Generator, Type};
use crate::tree::Tree;

/// Names, their parameters and their result. A type has one letter for each column: `i` is `Int`, and
/// `a`, `b` and `c` are chosen when the module is opened. `#` is a number and `?` a formula.
type Interface = &'static [(&'static str, &'static str, &'static str)];

const INTEGER: Interface = &[
    ("add sub larger smaller", "# #", "#"),
    ("negate signum", "#", "#"),
    ("eq lt gt lte gte", "# #", "?"),
    ("zero pos neg nonpos nonneg", "#", "?"),
    ("min max", "", "#"),
    ("min max nexts prevs", "i", "i"),
    ("next prev", "", "ii"),
    ("elem2int", "a aa", "#"),
    ("int2elem", "# aa a", "a"),
];
const ORDERING: Interface = &[
    ("first last", "", "a"),
    ("next prev", "", "aa"),
    ("nexts prevs min max", "a", "a"),
    ("lt gt lte gte", "a a", "?"),
    ("larger smaller", "a a", "a"),
];
const RELATION: Interface = &[
    ("dom", "ab", "a"),
    ("ran", "ab", "b"),
    ("total functional function", "ab a", "?"),
    ("surjective injective bijective", "ab b", "?"),
    ("bijection", "ab a b", "?"),
    ("irreflexive symmetric antisymmetric transitive", "aa", "?"),
    ("reflexive acyclic complete preorder equivalence partialOrder totalOrder", "aa a", "?"),
];
const GRAPH: Interface = &[
    ("undirected noSelfLoops weaklyConnected stronglyConnected ring dag forest tree", "aa", "?"),
    ("rootedAt treeRootedAt", "aa a", "?"),
    ("roots leaves innerNodes", "aa", "a"),
];
const TERNARY: Interface = &[
    ("dom", "abc", "a"),
    ("mid", "abc", "b"),
    ("ran", "abc", "c"),
    ("select12", "abc", "ab"),
    ("select13", "abc", "ac"),
    ("select23", "abc", "bc"),
    ("flip12", "abc", "bac"),
    ("flip13", "abc", "cba"),
    ("flip23", "abc", "acb"),
];
const BOOLEAN: Interface = &[("isTrue isFalse", "a", "?"), ("Not", "a", "a"), ("And Or Xor Nand Nor", "a a", "a")];
const NATURAL: Interface = &[
    ("Zero One", "", "a"),
    ("inc dec min max", "a", "a"),
    ("add sub mul div", "a a", "a"),
    ("lt gt lte gte", "a a", "?"),
];
/// `util/seqrel` and `util/sequniv`, with indices `a` and items `b`.
const SEQUENCE_RELATIONS: Interface = &[
    ("isSeq isEmpty hasDups", "ab", "?"),
    ("elems first last", "ab", "b"),
    ("inds lastIdx afterLastIdx", "ab", "a"),
    ("idxOf lastIdxOf indsOf", "ab b", "a"),
    ("rest butlast", "ab", "ab"),
    ("add", "ab b", "ab"),
    ("setAt insert", "ab a b", "ab"),
    ("delete", "ab a", "ab"),
    ("append", "ab ab", "ab"),
    ("subseq", "ab a a", "ab"),
];
/// `util/sequence`, with indices `a`, items `b` and sequences `c`.
const SEQUENCE_ATOMS: Interface = &[
    ("noDuplicates allExist allExistNoDuplicates", "", "?"),
    ("firstIdx finalIdx", "", "a"),
    ("isEmpty hasDups", "c", "?"),
    ("at", "c a", "b"),
    ("elems first last", "c", "b"),
    ("inds lastIdx afterLastIdx", "c", "a"),
    ("idxOf lastIdxOf indsOf", "c b", "a"),
    ("rest startsWith", "c c", "?"),
    ("add", "c b c", "?"),
    ("setAt insert", "c a b c", "?"),
    ("copy", "c c a", "?"),
    ("append", "c c c", "?"),
    ("subseq", "c c a a", "?"),
];

impl Generator {
    pub fn open_modules(&mut self) -> Vec<Tree> {
        let mut modules = Vec::new();
        // An ordering makes its scope exact, which a signature that varies cannot be.
        let orderable: Vec<_> = (self.signatures.iter())
            .filter(|it| matches!(it.origin, Origin::Top | Origin::Extends(_)) && !it.is_variable)
            .map(|it| (it.name.clone(), it.column, it.origin == Origin::Top))
            .collect();
        let prefers_top = self.chance(80);
        let orderable: Vec<_> = orderable.into_iter().filter(|(_, _, is_top)| *is_top || !prefers_top).collect();
        if self.has(Features::ORDERING)
            && let Some((name, column, is_top)) = self.try_pick(&orderable)
        {
            modules.push(format!("ordering[{name}] as ord"));
            self.ordered = Some(name);
            // An argument from a sibling of an ordered subsignature would be a type error.
            self.import("ord/", if is_top { ORDERING } else { &ORDERING[..2] }, &[column]);
            if is_top && self.has(Features::OVERLOADING) {
                self.import_overloaded(&ORDERING[2..], column);
            }
        }
        if let Some(index) = self.signatures.iter().position(|it| it.origin == Origin::Enum) {
            self.import_overloaded(&ORDERING[2..], Column::Signature(index));
        }
        if self.has(Features::ARITHMETIC) {
            let column = self.signature_column();
            self.import("integer/", INTEGER, &[column]);
        }
        if self.has(Features::LIBRARY) {
            modules.push(self.open_other_module());
        }
        modules.into_iter().map(|module| Tree::word(format!("open util/{module}"))).collect()
    }

    fn open_other_module(&mut self) -> String {
        let [a, b, c] = [(); 3].map(|()| self.signature_column());
        let (module, interface, columns) = match self.between(0, 7) {
            0 => ("relation".to_owned(), RELATION, vec![a, b]),
            1 => (format!("graph[{}]", self.whole(a)), GRAPH, vec![a]),
            2 => ("ternary".to_owned(), TERNARY, vec![a, b, c]),
            3 => {
                let parent = self.add_signature("Bool", Origin::Given(None));
                self.add_constants(parent, &["True", "False"]);
                ("boolean".to_owned(), BOOLEAN, vec![Column::Signature(parent)])
            }
            4 => ("natural".to_owned(), NATURAL, vec![self.given("Natural")]),
            5 => (format!("seqrel[{}]", self.whole(b)), SEQUENCE_RELATIONS, vec![self.given("SeqIdx"), b]),
            6 => {
                let columns = vec![self.given("SeqIdx"), b, self.given("Seq")];
                (format!("sequence[{}]", self.whole(b)), SEQUENCE_ATOMS, columns)
            }
            _ => {
                let time = self.given("Time");
                self.import_overloaded(&ORDERING[2..], time);
                ("time".to_owned(), &[][..], Vec::new())
            }
        };
        self.import("lib/", interface, &columns);
        format!("{module} as lib")
    }

    fn given(&mut self, name: &str) -> Column {
        Column::Signature(self.add_signature(name, Origin::Given(None)))
    }

    /// The keyword `seq` is what opens `util/sequniv`.
    pub fn use_sequences(&mut self) {
        if let Some(items) = self.fields.iter().find(|it| it.multiplicity == "seq").map(|it| it.columns[2]) {
            self.import("seq/", SEQUENCE_RELATIONS, &[Column::Int, items]);
        }
    }

    fn import_overloaded(&mut self, interface: Interface, column: Column) {
        let first = self.library.len();
        self.import("", interface, &[column]);
        self.library[first..].iter_mut().for_each(|callable| callable.is_overloaded = true);
    }

    fn import(&mut self, prefix: &str, interface: Interface, columns: &[Column]) {
        let column = |letter| if letter == b'i' { Column::Int } else { columns[usize::from(letter - b'a')] };
        let parse = |letters: &str| match letters {
            "?" => Type::Formula,
            "#" => Type::Integer,
            _ => Type::Relation(letters.bytes().map(column).collect()),
        };
        for (names, parameters, result) in interface {
            self.library.extend(names.split(' ').map(|name| Callable {
                name: format!("{prefix}{name}"),
                parameters: parameters.split_whitespace().map(parse).collect(),
                result: parse(result),
                is_overloaded: false,
            }));
        }
    }
}
