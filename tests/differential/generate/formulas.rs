//! Formulas.

use super::{ALWAYS, Features, Generator, Rule, Type};
use crate::tree::{Level, Sort, Tree};

type Build = fn(&mut Generator, u8) -> Option<Tree>;

/// These get the depth of their expressions.
const ELEMENTARY: &[Rule<Build>] = &[
    (8, ALWAYS, Generator::comparison),
    (5, ALWAYS, Generator::multiplicity),
    (7, Features::INTEGERS, Generator::integer_comparison),
    (2, Features::ARROWS, Generator::declaration_formula),
    (1, Features::DISJ, Generator::disjointness),
    (6, ALWAYS, Generator::use_of_a_callable),
    (8, ALWAYS, |it, _| it.variable(&Type::Formula)),
];

const COMPOUND: &[Rule<Build>] = &[
    (5, ALWAYS, |it, _| Some(it.formula(0))),
    (2, ALWAYS, Generator::negation),
    (6, ALWAYS, Generator::connective),
    (1, ALWAYS, |it, depth| Some(Tree::block((0..it.between(0, 3)).map(|_| it.formula(depth)).collect()))),
    (8, ALWAYS, |it, depth| Some(it.quantified(depth))),
    (1, Features::CONDITIONALS, |it, depth| Some(it.conditional(&Type::Formula, depth))),
    (2, Features::LET, |it, depth| Some(it.binding(&Type::Formula, depth))),
    (7, Features::TEMPORAL, |it, depth| Some(it.temporal(&["always ", "eventually ", "after "], depth))),
    (3, Features::TEMPORAL, |it, depth| Some(it.temporal_pair(&["until", "releases"], depth))),
    (1, Features::TEMPORAL, |it, depth| Some(it.connect(Level::Sequence, ";", depth))),
    (6, Features::PAST, Generator::past),
];

impl Generator {
    pub fn formula(&mut self, depth: u8) -> Tree {
        match depth.checked_sub(1) {
            Some(depth) => self.apply(COMPOUND, |it, build| build(it, depth)),
            None => {
                let depth = self.pick(&[0, 1, 1, 1, 2, 2]);
                self.apply(ELEMENTARY, |it, build| build(it, depth))
            }
        }
    }

    /// A formula inside an expression, which must be shallow for generation to end.
    pub fn inner_formula(&mut self, depth: u8) -> Tree {
        self.apply(ELEMENTARY, |it, build| build(it, depth))
    }

    /// For facts: one that nothing satisfies would make every command unsatisfiable.
    pub fn lenient_formula(&mut self) -> Tree {
        Tree::infix(Sort::Formula, Level::Or, self.formula(1), "or", self.formula(1))
    }

    pub fn conditional(&mut self, of: &Type, depth: u8) -> Tree {
        let condition = if *of == Type::Formula { self.formula(depth) } else { self.inner_formula(depth) };
        let (then, otherwise) = (self.value(of, depth), self.value(of, depth));
        let parts = [condition.operand(Level::And), then.operand(Level::And), otherwise.operand(Level::Implies)];
        Tree::new(of.sort(), Level::Implies, self.pick(&["$ => $ else $", "$ implies $ else $"]), parts)
    }

    pub fn compared(&mut self, left: Tree, of: &Type, depth: u8) -> Tree {
        let operator = match of {
            Type::Formula => return left,
            Type::Integer => self.pick(&["=", "=", "!=", "<", ">", "=<", "<=", ">=", "!<", "not >", "!=<", "not >="]),
            Type::Relation(_) => self.pick(&["in", "in", "in", "=", "=", "=", "!=", "not in", "!in", "not ="]),
        };
        Tree::infix(Sort::Formula, Level::Compare, left, operator, self.value(of, depth))
    }

    fn comparison(&mut self, depth: u8) -> Option<Tree> {
        let of = Type::Relation(self.columns());
        let left = self.value(&of, depth);
        Some(self.compared(left, &of, depth))
    }

    fn integer_comparison(&mut self, depth: u8) -> Option<Tree> {
        let left = self.integer(depth);
        Some(self.compared(left, &Type::Integer, depth.min(1)))
    }

    fn multiplicity(&mut self, depth: u8) -> Option<Tree> {
        let (operator, columns) = (self.pick(&["no", "some", "some", "lone", "one"]), self.columns());
        let operand = self.relation(&columns, depth).operand(Level::Shift);
        Some(Tree::new(Sort::Formula, Level::Compare, format!("{operator} $"), [operand]))
    }

    fn declaration_formula(&mut self, depth: u8) -> Option<Tree> {
        let columns = Some(self.columns()).filter(|columns| columns.len() > 1)?;
        let sets = columns.iter().map(|&column| self.relation(&[column], depth.min(1))).collect();
        let bound = self.arrows(sets);
        Some(Tree::infix(Sort::Formula, Level::Compare, self.relation(&columns, depth), "in", bound))
    }

    fn disjointness(&mut self, depth: u8) -> Option<Tree> {
        let columns = self.columns();
        let operands = (0..self.between(2, 3)).map(|_| self.relation(&columns, depth)).collect();
        Some(Tree::new(Sort::Formula, Level::Bracket, "disj[$]", [Tree::list(", ", operands)]))
    }

    fn negation(&mut self, depth: u8) -> Option<Tree> {
        Some(Tree::prefix(Sort::Formula, Level::Not, self.pick(&["not ", "!"]), self.formula(depth)))
    }

    fn connective(&mut self, depth: u8) -> Option<Tree> {
        let (level, spellings) = self.pick(&[
            (Level::And, ["and", "&&"]),
            (Level::And, ["and", "&&"]),
            (Level::Or, ["or", "||"]),
            (Level::Implies, ["implies", "=>"]),
            (Level::Iff, ["iff", "<=>"]),
        ]);
        let operator = self.pick(&spellings);
        Some(self.connect(level, operator, depth))
    }

    fn connect(&mut self, level: Level, operator: &str, depth: u8) -> Tree {
        Tree::infix(Sort::Formula, level, self.formula(depth), operator, self.formula(depth))
    }

    fn temporal(&mut self, operators: &[&str], depth: u8) -> Tree {
        Tree::prefix(Sort::Formula, Level::Not, self.pick(operators), self.formula(depth))
    }

    fn temporal_pair(&mut self, operators: &[&str], depth: u8) -> Tree {
        let operator = self.pick(operators);
        self.connect(Level::Until, operator, depth)
    }

    /// Mostly under a future operator, since the first state has no past.
    fn past(&mut self, depth: u8) -> Option<Tree> {
        let past = if self.chance(60) {
            self.temporal(&["before ", "once ", "historically "], depth)
        } else {
            self.temporal_pair(&["since", "triggered"], depth)
        };
        let future = self.pick(&["", "always ", "eventually ", "after ", "always eventually ", "eventually always "]);
        Some(if future.is_empty() { past } else { Tree::prefix(Sort::Formula, Level::Not, future, past) })
    }
}
