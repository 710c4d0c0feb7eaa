//! Relational expressions of a given type.

use super::{ALWAYS, Column, Features, Generator, Rule, Type, fits};
use crate::tree::{Level, Sort, Tree};

const LARGEST_ARITY: usize = 3;

type Build = fn(&mut Generator, &[Column], u8) -> Option<Tree>;

const RULES: &[Rule<Build>] = &[
    (5, ALWAYS, |it, columns, _| Some(it.leaf(columns))),
    (5, ALWAYS, Generator::set_operation),
    (8, ALWAYS, Generator::navigation),
    (2, ALWAYS, Generator::join),
    (2, ALWAYS, Generator::product),
    (2, ALWAYS, Generator::transpose),
    (6, Features::CLOSURES, Generator::closure),
    (2, Features::CLOSURES, Generator::reachable),
    (3, Features::RESTRICTIONS, Generator::restriction),
    (2, Features::RESTRICTIONS, Generator::overriding),
    (2, Features::UNIVERSE, Generator::identity),
    (2, Features::COMPREHENSIONS, Generator::comprehension),
    (1, Features::CONDITIONALS, |it, columns, depth| Some(it.conditional(&Type::Relation(columns.to_vec()), depth))),
    (1, Features::LET, |it, columns, depth| Some(it.binding(&Type::Relation(columns.to_vec()), depth))),
    (4, ALWAYS, |it, columns, depth| it.call(&Type::Relation(columns.to_vec()), depth)),
    (6, Features::INTEGERS, |it, columns, depth| (columns == [Column::Int]).then(|| it.integer(depth))),
    (3, Features::TEMPORAL, Generator::primed),
];

fn sort(columns: &[Column]) -> Sort {
    Sort::Relation(columns.len())
}

impl Generator {
    pub fn relation(&mut self, columns: &[Column], depth: u8) -> Tree {
        match depth.checked_sub(1) {
            None => self.leaf(columns),
            Some(depth) => self.apply(RULES, |it, build| build(it, columns, depth)),
        }
    }

    fn leaf(&mut self, columns: &[Column]) -> Tree {
        if self.chance(2) {
            return self.arrows_without_multiplicities(vec![Tree::atom(Sort::Relation(1), "none"); columns.len()]);
        }
        self.name(columns)
    }

    /// A variable, field, signature or constant, or a product of them. Its type is never empty.
    pub fn name(&mut self, columns: &[Column]) -> Tree {
        if self.chance(70)
            && let Some(variable) = self.variable(&Type::Relation(columns.to_vec()))
        {
            return variable;
        }
        let fields: Vec<_> = self.fields.iter().filter(|field| fits(&field.columns, columns)).cloned().collect();
        if self.chance(90)
            && let Some(field) = self.try_pick(&fields)
        {
            return self.field_reference(&field);
        }
        match *columns {
            [Column::Int] if self.chance(75) => self.literal(),
            [Column::Int] if self.maybe(Features::SEQ, 50) => {
                Tree::new(Sort::Relation(1), Level::Add, "seq/Int + 0", [])
            }
            [Column::String] if self.chance(75) => {
                Tree::atom(Sort::Relation(1), self.pick(&["\"a\"", "\"b\"", "\"c\""]))
            }
            [column] => Tree::atom(Sort::Relation(1), self.part(column)),
            _ => {
                let sets = columns.iter().map(|&column| self.name(&[column])).collect();
                self.arrows_without_multiplicities(sets)
            }
        }
    }

    fn arrows_without_multiplicities(&self, sets: Vec<Tree>) -> Tree {
        let arrow = |(_, left), (index, right)| {
            (index, Tree::infix(Sort::Relation(index + 1), Level::Arrow, left, "->", right))
        };
        sets.into_iter().enumerate().reduce(arrow).expect("at least one column").1
    }

    fn set_operation(&mut self, columns: &[Column], depth: u8) -> Option<Tree> {
        let (level, operator) = self.pick(&[(Level::Add, "+"), (Level::Add, "-"), (Level::Intersect, "&")]);
        Some(Tree::infix(sort(columns), level, self.relation(columns, depth), operator, self.relation(columns, depth)))
    }

    /// A join with a field, forwards or backwards.
    fn navigation(&mut self, columns: &[Column], depth: u8) -> Option<Tree> {
        let field = self.try_pick(&self.fields.clone())?;
        let (last, front) = field.columns.split_last()?;
        if fits(&field.columns[1..], columns) && self.chance(70) {
            if field.is_overloaded && !self.in_signature && self.chance(70) {
                // Only the type of the left side says which field is meant.
                let owner = Tree::atom(Sort::Relation(1), &self.signatures[field.owner].name);
                return Some(self.joined(columns, owner, Tree::atom(sort(&field.columns), &field.name)));
            }
            let (left, right) = (self.relation(&field.columns[..1], depth), self.field_reference(&field));
            Some(self.joined(columns, left, right))
        } else if fits(front, columns) {
            let (left, right) = (self.field_reference(&field), self.relation(&[*last], depth));
            Some(self.joined(columns, left, right))
        } else {
            None
        }
    }

    fn join(&mut self, columns: &[Column], depth: u8) -> Option<Tree> {
        let (before, after) = columns.split_at(self.between(0, columns.len()));
        if before.len().max(after.len()) >= LARGEST_ARITY {
            return None;
        }
        let middle = [self.column()];
        let left = self.relation(&[before, &middle].concat(), depth);
        let right = self.relation(&[&middle, after].concat(), depth);
        Some(self.joined(columns, left, right))
    }

    fn joined(&mut self, columns: &[Column], left: Tree, right: Tree) -> Tree {
        if self.chance(20) {
            Tree::new(sort(columns), Level::Bracket, "$[$]", [right.operand(Level::Bracket), left])
        } else {
            Tree::infix(sort(columns), Level::Dot, left, ".", right)
        }
    }

    fn product(&mut self, columns: &[Column], depth: u8) -> Option<Tree> {
        let (left, right) = (columns.len() > 1).then(|| columns.split_at(self.between(1, columns.len() - 1)))?;
        Some(Tree::infix(sort(columns), Level::Arrow, self.relation(left, depth), "->", self.relation(right, depth)))
    }

    fn transpose(&mut self, columns: &[Column], depth: u8) -> Option<Tree> {
        let &[from, to] = columns else { return None };
        Some(Tree::prefix(sort(columns), Level::Unary, "~", self.relation(&[to, from], depth)))
    }

    fn closure(&mut self, columns: &[Column], depth: u8) -> Option<Tree> {
        matches!(columns, [from, to] if from == to).then(|| {
            Tree::prefix(sort(columns), Level::Unary, self.pick(&["^", "^", "*"]), self.relation(columns, depth))
        })
    }

    fn reachable(&mut self, columns: &[Column], depth: u8) -> Option<Tree> {
        let &[column] = columns else { return None };
        let (start, paths) = (self.relation(columns, depth), self.closure(&[column, column], depth)?);
        Some(self.joined(columns, start, paths))
    }

    fn restriction(&mut self, columns: &[Column], depth: u8) -> Option<Tree> {
        if columns.len() == 1 && self.chance(80) {
            return None;
        }
        let relation = self.relation(columns, depth);
        Some(if self.chance(50) {
            Tree::infix(sort(columns), Level::Domain, self.relation(&columns[..1], depth), "<:", relation)
        } else {
            Tree::infix(
                sort(columns),
                Level::Range,
                relation,
                ":>",
                self.relation(&columns[columns.len() - 1..], depth),
            )
        })
    }

    fn overriding(&mut self, columns: &[Column], depth: u8) -> Option<Tree> {
        (columns.len() > 1 || self.chance(20)).then(|| {
            Tree::infix(
                sort(columns),
                Level::Override,
                self.relation(columns, depth),
                "++",
                self.relation(columns, depth),
            )
        })
    }

    fn identity(&mut self, columns: &[Column], depth: u8) -> Option<Tree> {
        let whole = match columns {
            [_] if self.chance(30) => Tree::atom(sort(columns), "univ"),
            [from, to] if from == to => Tree::atom(sort(columns), "iden"),
            _ => return None,
        };
        if self.chance(40) {
            return Some(whole);
        }
        let (level, operator) = self.pick(&[(Level::Add, "-"), (Level::Intersect, "&")]);
        Some(Tree::infix(sort(columns), level, whole, operator, self.relation(columns, depth)))
    }

    fn primed(&mut self, columns: &[Column], depth: u8) -> Option<Tree> {
        Some(Tree::new(sort(columns), Level::Unary, "$'", [self.relation(columns, depth).operand(Level::Atom)]))
    }
}
