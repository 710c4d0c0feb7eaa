//! Alloy text as a tree of templates, which knows just enough of the language to be shrunk.

use std::fmt;

/// What a tree stands for. Any tree may take the place of another of its sort, except for `Other`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Formula,
    Integer,
    /// With its arity.
    Relation(usize),
    Other,
}

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Sequence,
    Binder,
    Or,
    Iff,
    Implies,
    And,
    Until,
    Not,
    Compare,
    Shift,
    Add,
    Multiply,
    Count,
    Override,
    Intersect,
    Arrow,
    Domain,
    Range,
    Bracket,
    Dot,
    Unary,
    Atom,
}

/// A tree's place in its parent. It stays behind when another tree moves in.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    /// Anything looser is put in parentheses.
    level: Level,
    /// The parent still parses with nothing here.
    pub optional: bool,
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub id: usize,
    pub sort: Sort,
    pub slot: Slot,
    level: Level,
    /// Each `$` stands for the next child.
    template: String,
    pub children: Vec<Tree>,
}

impl Tree {
    pub fn new(sort: Sort, level: Level, template: impl Into<String>, children: impl Into<Vec<Tree>>) -> Tree {
        let (template, children) = (template.into(), children.into());
        assert_eq!(template.matches('$').count(), children.len(), "{template}");
        Tree { id: 0, sort, slot: Slot { level: Level::Sequence, optional: false }, level, template, children }
    }

    pub fn atom(sort: Sort, text: impl Into<String>) -> Tree {
        Tree::new(sort, Level::Atom, text, [])
    }

    /// Syntax that is not an expression.
    pub fn syntax(template: impl Into<String>, children: impl Into<Vec<Tree>>) -> Tree {
        Tree::new(Sort::Other, Level::Atom, template, children)
    }

    /// A qualifier or the like, which shrinking may drop.
    pub fn word(text: impl Into<String>) -> Tree {
        Tree::syntax(text, []).optional()
    }

    pub fn list(separator: &str, items: Vec<Tree>) -> Tree {
        Tree::syntax(vec!["$"; items.len()].join(separator), items)
    }

    pub fn block(formulas: Vec<Tree>) -> Tree {
        let line = |formula: Tree| Tree::syntax("\n  $", [formula.operand(Level::Binder)]).optional();
        let lines = Tree::list("", formulas.into_iter().map(line).collect());
        Tree::new(Sort::Formula, Level::Atom, "{$ }", [lines])
    }

    pub fn prefix(sort: Sort, level: Level, operator: &str, operand: Tree) -> Tree {
        Tree::new(sort, level, format!("{operator}$"), [operand.operand(level)])
    }

    /// Operands as loose as the operator get parentheses, except on the side to which it groups.
    pub fn infix(sort: Sort, level: Level, left: Tree, operator: &str, right: Tree) -> Tree {
        use Level::*;
        let (left_level, right_level) = match level {
            Sequence => (Or, Sequence),
            Or => (Or, Iff),
            Iff => (Iff, Implies),
            Implies => (And, Implies),
            And => (And, Until),
            Until => (Until, Not),
            Compare => (Shift, Shift),
            Shift => (Shift, Add),
            Add => (Add, Multiply),
            Multiply => (Multiply, Count),
            Override => (Override, Intersect),
            Intersect => (Intersect, Arrow),
            Arrow => (Domain, Arrow),
            Domain => (Domain, Range),
            Range => (Range, Bracket),
            Dot => (Dot, Unary),
            Binder | Not | Count | Bracket | Unary | Atom => unreachable!("{level:?} has no infix operator"),
        };
        let template = if level == Dot { format!("${operator}$") } else { format!("$ {operator} $") };
        Tree::new(sort, level, template, [left.operand(left_level), right.operand(right_level)])
    }

    pub fn operand(mut self, level: Level) -> Tree {
        self.slot.level = level;
        self
    }

    pub fn optional(mut self) -> Tree {
        self.slot.optional = true;
        self
    }

    pub fn with_children(&self, children: Vec<Tree>) -> Tree {
        Tree { template: self.template.clone(), children, ..*self }
    }

    /// Makes the meaning independent of precedence.
    pub fn parenthesize(&mut self) {
        if self.slot.level > Level::Binder {
            self.slot.level = Level::Atom;
        }
        self.children.iter_mut().for_each(Tree::parenthesize);
    }

    /// The tree itself and all below it, parents first.
    pub fn nodes(&self) -> Vec<&Tree> {
        std::iter::once(self).chain(self.children.iter().flat_map(Tree::nodes)).collect()
    }

    /// The length of the text without parentheses, which do not depend on the tree alone.
    pub fn size(&self) -> usize {
        self.template.len() - self.children.len() + self.children.iter().map(Tree::size).sum::<usize>()
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut children = self.children.iter();
        for text in self.template.split('$') {
            out.write_str(text)?;
            match children.next() {
                Some(child) if child.level < child.slot.level => write!(out, "({child})")?,
                Some(child) => write!(out, "{child}")?,
                None => {}
            }
        }
        Ok(())
    }
}

#[test]
fn parentheses_follow_precedence() {
    let name = |text| Tree::atom(Sort::Relation(1), text);
    let minus = |left, right| Tree::infix(Sort::Relation(1), Level::Add, left, "-", right);
    let mut tree = minus(minus(name("a"), name("b")), minus(name("c"), name("d")));
    assert_eq!(tree.to_string(), "a - b - (c - d)");
    tree.parenthesize();
    assert_eq!(tree.to_string(), "(a - b) - (c - d)");
}
