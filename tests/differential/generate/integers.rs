//! Integer expressions.

use super::{ALWAYS, Column, Features, Generator, Rule, Type};
use crate::tree::{Level, Sort, Tree};

type Build = fn(&mut Generator, u8) -> Option<Tree>;

const RULES: &[Rule<Build>] = &[
    (3, ALWAYS, |it, _| Some(it.integer(0))),
    (5, ALWAYS, |it, depth| Some(it.cardinality(depth))),
    (4, ALWAYS, Generator::summed_set),
    (7, Features::ARITHMETIC, Generator::arithmetic),
    (2, Features::ARITHMETIC, Generator::arithmetic_operator),
    (2, Features::ARITHMETIC, Generator::shift),
    (2, Features::ARITHMETIC, |it, depth| Some(it.sum(depth))),
    (1, Features::CONDITIONALS, |it, depth| Some(it.conditional(&Type::Integer, depth))),
    (1, Features::LET, |it, depth| Some(it.binding(&Type::Integer, depth))),
    (2, ALWAYS, |it, depth| it.call(&Type::Integer, depth)),
];

impl Generator {
    pub fn integer(&mut self, depth: u8) -> Tree {
        if let Some(depth) = depth.checked_sub(1) {
            return self.apply(RULES, |it, build| build(it, depth));
        }
        let of = self.pick(&[Type::Integer, Type::Relation(vec![Column::Int]), Type::Relation(vec![Column::Int])]);
        match self.variable(&of) {
            Some(variable) if self.chance(75) => variable,
            _ if self.chance(30) => self.cardinality(0),
            _ => self.literal(),
        }
    }

    /// Mostly small, sometimes at or beyond the edge of a bit width.
    pub fn literal(&mut self) -> Tree {
        let value = if self.maybe(Features::INTEGERS, 15) {
            self.pick(&[-9, -8, -5, -4, -3, -2, 4, 5, 7, 8])
        } else {
            self.pick(&[-1, 0, 0, 1, 1, 1, 2, 2, 3])
        };
        // Parentheses keep the sign from being read as a difference with what comes before.
        Tree::new(Sort::Integer, if value < 0 { Level::Compare } else { Level::Atom }, value.to_string(), [])
    }

    fn cardinality(&mut self, depth: u8) -> Tree {
        let columns = self.columns();
        Tree::prefix(Sort::Integer, Level::Count, "#", self.relation(&columns, depth))
    }

    /// A set where a number is wanted.
    fn summed_set(&mut self, depth: u8) -> Option<Tree> {
        let field = self.try_pick(&self.fields.clone()).filter(|field| field.columns[1..] == [Column::Int]);
        // A field of a subsignature may not apply to the owners drawn, and then has no type.
        let field = field.filter(|field| field.columns[0] == Column::Signature(field.owner));
        let set = match field {
            Some(field) => {
                let owners = self.name(&field.columns[..1]);
                Tree::infix(Sort::Relation(1), Level::Dot, owners, ".", self.field_reference(&field))
            }
            None => self.numbers(depth),
        };
        let cast = self.pick(&["", "", "int", "sum"]);
        Some(if cast.is_empty() { set } else { Tree::new(Sort::Integer, Level::Count, format!("{cast}[$]"), [set]) })
    }

    /// A set whose type is exactly `Int`. The Analyzer takes neither `univ` nor an empty type for a number.
    pub fn numbers(&mut self, depth: u8) -> Tree {
        let sort = Sort::Relation(1);
        let set =
            Tree::infix(sort, Level::Intersect, Tree::atom(sort, "Int"), "&", self.relation(&[Column::Int], depth));
        Tree::infix(sort, Level::Add, set, "+", self.literal())
    }

    fn arithmetic(&mut self, depth: u8) -> Option<Tree> {
        let name = self.pick(&["plus", "plus", "minus", "minus", "mul", "div", "rem"]);
        let (left, right) = (self.integer(depth), self.integer(depth));
        Some(if self.chance(30) {
            Tree::new(Sort::Integer, Level::Bracket, format!("$.{name}[$]"), [left.operand(Level::Dot), right])
        } else {
            Tree::new(Sort::Integer, Level::Bracket, format!("{name}[$, $]"), [left, right])
        })
    }

    fn arithmetic_operator(&mut self, depth: u8) -> Option<Tree> {
        let operator = self.pick(&["fun/add", "fun/sub", "fun/mul", "fun/div", "fun/rem"]);
        let level = if matches!(operator, "fun/add" | "fun/sub") { Level::Add } else { Level::Multiply };
        Some(Tree::infix(Sort::Integer, level, self.integer(depth), operator, self.integer(depth)))
    }

    fn shift(&mut self, depth: u8) -> Option<Tree> {
        let operator = self.pick(&["<<", ">>", ">>>"]);
        Some(Tree::infix(Sort::Integer, Level::Shift, self.integer(depth), operator, self.integer(depth)))
    }
}
