//! Whatever declares variables: quantifiers, comprehensions, `sum`, `let` and parameters.

use super::{Column, Features, Generator, Type, Variable};
use crate::tree::{Level, Sort, Tree};

/// So few that inner variables often shadow outer ones.
const NAMES: [&str; 5] = ["x", "y", "z", "u", "v"];

impl Generator {
    pub fn variable(&mut self, wanted: &Type) -> Option<Tree> {
        let fitting: Vec<Variable> = self.variables.iter().filter(|it| it.of.fits(wanted)).cloned().collect();
        Some(Tree::atom(wanted.sort(), self.try_pick(&fitting)?.name))
    }

    /// Variables bound inside are forgotten afterwards.
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.variables.clone();
        let result = inside(self);
        self.variables = outer;
        result
    }

    pub fn bind(&mut self, name: &str, of: Type) {
        self.variables.retain(|variable| variable.name != name);
        self.variables.push(Variable { name: name.to_owned(), of });
    }

    pub fn fresh_names(&mut self, count: usize) -> Vec<&'static str> {
        let first = self.between(0, NAMES.len() - 1);
        NAMES.into_iter().cycle().skip(first).take(count).collect()
    }

    /// Declares one atom for each column. Neighbours of one type may share a bound.
    fn declare_atoms(&mut self, columns: &[Column], depth: u8) -> Tree {
        let mut names = self.fresh_names(columns.len()).into_iter();
        let share = self.chance(70);
        let mut declarations = Vec::new();
        for group in columns.chunk_by(|left, right| share && left == right) {
            let depth = if self.chance(60) { 0 } else { depth.min(1) };
            let bound = if depth == 0 {
                Tree::atom(Sort::Relation(1), self.part(group[0]))
            } else if group[0] == Column::Int {
                self.numbers(depth)
            } else {
                self.relation(&group[..1], depth)
            };
            let names: Vec<&str> = names.by_ref().take(group.len()).collect();
            names.iter().for_each(|name| self.bind(name, Type::Relation(vec![group[0]])));
            let disjoint = Tree::word(if group.len() > 1 && self.maybe(Features::DISJ, 60) { "disj " } else { "" });
            let one = Tree::word(if self.chance(5) { "one " } else { "" });
            declarations
                .push(Tree::syntax(format!("${}: $$", names.join(", ")), [disjoint, one, bound.operand(Level::Shift)]));
        }
        Tree::list(", ", declarations)
    }

    /// Declares a set or a relation, with any multiplicity.
    pub fn declare_relation(&mut self, name: &str, columns: &[Column]) -> Tree {
        let sets = columns.iter().map(|&column| Tree::atom(Sort::Relation(1), self.part(column))).collect();
        let multiplicity = match columns {
            [_] => self.pick(&["set ", "set ", "lone ", "some "]),
            _ => "",
        };
        let bound = self.arrows(sets);
        self.bind(name, Type::Relation(columns.to_vec()));
        Tree::syntax(format!("{name}: {multiplicity}$"), [bound])
    }

    pub fn quantified(&mut self, depth: u8) -> Tree {
        let quantifier = self.pick(&["all", "all", "all", "some", "some", "some", "no", "one", "lone"]);
        let mut columns = vec![self.column()];
        while columns.len() < 3 && self.variables.len() < 3 && self.chance(30) {
            columns.push(if self.chance(60) && columns[0] != Column::Any {
                columns[0]
            } else {
                self.signature_column()
            });
        }
        self.scoped(|it| {
            let (declarations, body) = (it.declare_atoms(&columns, 1), it.formula(depth));
            let template = format!("{quantifier} $ {}", it.pick(&["| $", "| $", "{ $ }"]));
            Tree::new(Sort::Formula, Level::Binder, template, [declarations, body.operand(Level::Binder)])
        })
    }

    /// A quantifier over sets or relations that can be skolemized where the formula is asserted, or else denied.
    pub fn higher_order(&mut self, asserted: bool) -> Tree {
        if self.chance(15) {
            return Tree::prefix(Sort::Formula, Level::Not, "not ", self.higher_order(!asserted));
        }
        if self.chance(20) {
            let (level, operator) = if asserted { (Level::And, "and") } else { (Level::Implies, "implies") };
            return Tree::infix(Sort::Formula, level, self.formula(1), operator, self.higher_order(asserted));
        }
        let quantifier = if asserted { "some" } else { self.pick(&["all", "all", "no"]) };
        self.scoped(|it| {
            let (name, columns) = (it.fresh_names(1)[0], it.columns());
            let declaration = it.declare_relation(name, &columns);
            let body = if quantifier == "all" { it.lenient_formula() } else { it.strict_formula() };
            let parts = [declaration, body.operand(Level::Binder)];
            Tree::new(Sort::Formula, Level::Binder, format!("{quantifier} $ | $"), parts)
        })
    }

    pub fn comprehension(&mut self, columns: &[Column], depth: u8) -> Option<Tree> {
        Some(self.scoped(|it| {
            let parts = [it.declare_atoms(columns, depth), it.inner_formula(depth).operand(Level::Binder)];
            Tree::new(Sort::Relation(columns.len()), Level::Atom, "{ $ | $ }", parts)
        }))
    }

    pub fn sum(&mut self, depth: u8) -> Tree {
        let columns: Vec<Column> = (0..self.pick(&[1, 1, 1, 2])).map(|_| self.column()).collect();
        self.scoped(|it| {
            let parts = [it.declare_atoms(&columns, depth), it.integer(depth).operand(Level::Binder)];
            Tree::new(Sort::Integer, Level::Binder, "sum $ | $", parts)
        })
    }

    pub fn binding(&mut self, of: &Type, depth: u8) -> Tree {
        self.scoped(|it| {
            let count = it.pick(&[1, 1, 2]);
            let mut bindings = Vec::new();
            for name in it.fresh_names(count) {
                let bound = it.any_type();
                let value = it.argument(&bound, depth.min(1));
                bindings.push(Tree::syntax(format!("{name} = $"), [value.operand(Level::Or)]));
                it.bind(name, bound);
            }
            let parts = [Tree::list(", ", bindings), it.value(of, depth).operand(Level::Binder)];
            Tree::new(of.sort(), Level::Binder, "let $ | $", parts)
        })
    }

    /// A value to be given a name, as by `let` or a call.
    pub fn argument(&mut self, of: &Type, depth: u8) -> Tree {
        match of {
            Type::Formula => self.inner_formula(depth),
            // The name may be used as a number, so its type must not be empty.
            Type::Relation(columns) if columns[..] == [Column::Int] && self.has(Features::INTEGERS) => {
                self.integer(depth)
            }
            _ => self.value(of, depth),
        }
    }
}
