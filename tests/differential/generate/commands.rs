//! Facts, commands and scopes.

use super::signatures::Origin;
use super::{Features, Generator, Type};
use crate::tree::{Level, Sort, Tree};

impl Generator {
    pub fn facts(&mut self) -> Vec<Tree> {
        let fact = |it: &mut Self| {
            let mut body = it.lenient_formula();
            if it.maybe(Features::TEMPORAL, 50) {
                body = Tree::prefix(Sort::Formula, Level::Not, "always ", body);
            }
            Tree::syntax("fact { $ }", [body])
        };
        (0..self.pick(&[0, 0, 1, 1, 2])).map(|_| fact(self)).collect()
    }

    pub fn command(&mut self, name: &str) -> Tree {
        // In a temporal model the Analyzer's time grows steeply with the number of pinned atoms.
        let tops = self.signatures.iter().filter(|it| it.parent().is_none()).count();
        if (tops <= 2 || !self.has(Features::TEMPORAL)) && self.maybe(Features::PINNED, 35) {
            let parts = [self.pinned(), self.roomy_scope()];
            return Tree::syntax(format!("run {name} {{ $ }}$"), parts);
        }
        let overall = self.pick(&[1, 2, 2, 2, 3, 3]);
        let scope = self.scope(overall);
        if self.maybe(Features::CALLS, 15) {
            return Tree::syntax(format!("$\nrun {name}$"), [self.scoped(|it| it.runnable(name)), scope]);
        }
        let is_run = self.chance(60);
        let body = match is_run {
            _ if self.maybe(Features::HIGHER_ORDER, 25) => self.higher_order(is_run),
            true => self.strict_formula(),
            false => self.claim(),
        };
        let template = match (is_run, self.chance(25)) {
            (true, false) => format!("run {name} {{ $ }}$"),
            (true, true) => format!("{name}: run {{ $ }}$"),
            (false, false) => format!("check {name} {{ $ }}$"),
            (false, true) => format!("assert {name} {{ $ }}\ncheck {name}$"),
        };
        Tree::syntax(template, [body, scope])
    }

    /// The lengths are tuned so that about half of these are satisfiable.
    pub fn strict_formula(&mut self) -> Tree {
        let lines = (0..self.pick(&[1, 1, 1, 2, 2, 3])).map(|_| {
            let depth = self.between(0, 3) as u8;
            self.formula(depth)
        });
        Tree::block(lines.collect())
    }

    fn claim(&mut self) -> Tree {
        let (level, operator) = self.pick(&[(Level::Implies, "implies"), (Level::Iff, "iff"), (Level::And, "and")]);
        Tree::infix(Sort::Formula, level, self.formula(2), operator, self.formula(2))
    }

    /// Running a predicate or function, unlike calling it, constrains the parameters.
    fn runnable(&mut self, name: &str) -> Tree {
        let mut declarations = Vec::new();
        let count = self.between(1, 2);
        if count == 2 && self.maybe(Features::DISJ, 40) {
            let column = self.signature_column();
            let (multiplicity, bound) = (self.pick(&["", "set "]), self.part(column));
            declarations.push(Tree::syntax(format!("disj x, y: {multiplicity}{bound}"), []));
            ["x", "y"].iter().for_each(|name| self.bind(name, Type::Relation(vec![column])));
        } else {
            for parameter in self.fresh_names(count) {
                let columns = self.columns();
                declarations.push(self.declare_relation(parameter, &columns));
            }
        }
        let parameters = Tree::list(", ", declarations);
        if self.chance(85) {
            return Tree::syntax(format!("pred {name}[$] {{ $ }}"), [parameters, self.strict_formula()]);
        }
        let column = self.signature_column();
        let result = format!("{} {}", self.pick(&["one", "some", "set"]), self.whole(column));
        Tree::syntax(format!("fun {name}[$]: {result} {{ $ }}"), [parameters, self.relation(&[column], 2)])
    }

    /// One that a pinned valuation nearly always fits.
    fn roomy_scope(&mut self) -> Tree {
        if self.chance(15) {
            return self.scope(3);
        }
        let steps = if self.has(Features::TEMPORAL) { ", 2 steps" } else { "" };
        Tree::word(format!(" for 3 but 3 Int{steps}"))
    }

    fn scope(&mut self, overall: usize) -> Tree {
        let is_itemized = self.maybe(Features::SCOPES, 12);
        let mut items = self.signature_scopes(is_itemized);
        let mut bit_width = 4;
        if self.features.intersects(Features::INTEGERS | Features::UNIVERSE | Features::SEQ) {
            // Sixteen integers in each of several states take the Analyzer seconds.
            let widest = if self.has(Features::TEMPORAL) { 3 } else { 4 };
            bit_width = self.pick(&[1, 2, 2, 3, 3, 3, 3, 3, widest, widest, widest]);
            if bit_width != 4 || self.chance(30) {
                items.push(format!("{bit_width} {}", self.pick(&["Int", "int"])));
            }
        }
        if self.maybe(Features::SEQ, 30) {
            let largest_integer = (1 << (bit_width - 1)) - 1;
            items.push(format!("{} seq", self.between(0, 3).min(largest_integer)));
        }
        if self.maybe(Features::STRINGS, 20) {
            items.push(format!("exactly {} String", self.between(3, 4)));
        }
        // The default of ten steps is slow to refute.
        if self.maybe(Features::TEMPORAL, 99) {
            let (least, most) = (self.between(1, 2), self.between(2, 4));
            items.push(
                self.pick(&[most.to_string(), most.to_string(), format!("{least}..{most}"), "1".to_owned()]) + " steps",
            );
        }
        let mut items = items.into_iter();
        let Some(first) = items.next() else {
            return Tree::word(if overall == 3 && self.chance(50) { String::new() } else { format!(" for {overall}") });
        };
        let others = Tree::list("", items.map(|item| Tree::word(format!(", {item}"))).collect());
        if is_itemized {
            return Tree::syntax(format!(" for {first}$"), [others]).optional();
        }
        let exceptions = Tree::syntax(format!(" but {first}$"), [others]).optional();
        Tree::syntax(format!(" for {overall}$"), [exceptions]).optional()
    }

    /// With no overall number, every top-level signature needs a scope.
    fn signature_scopes(&mut self, is_itemized: bool) -> Vec<String> {
        let mut items = Vec::new();
        for signature in self.signatures.clone() {
            let is_top = match signature.origin {
                Origin::Top => true,
                Origin::Given(None) if !signature.is_abstract => true,
                Origin::Extends(_) if !signature.is_variable => false,
                _ => continue,
            };
            if (is_top && is_itemized) || self.maybe(Features::SCOPES, 20) {
                let size = match signature.multiplicity {
                    "one" | "lone" => 1,
                    "some" => self.between(1, 3),
                    _ => self.pick(&[0, 1, 1, 2, 2, 2, 3, 3]),
                };
                let exactly = if !signature.is_variable && self.chance(35) { "exactly " } else { "" };
                items.push(format!("{exactly}{size} {}", signature.name));
            }
        }
        items
    }
}
