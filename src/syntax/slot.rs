//! What may stand at a place in an expression without parentheses.

use super::operator::Level;
use super::{Ast, Binary, Kind, List, NodeId, Unary};
use crate::source::Sources;
use crate::syntax::lexeme::skip_gap;

#[derive(Clone, Copy)]
pub struct Slot {
    /// The loosest operator allowed.
    pub level: Level,
    follow: Follow,
    /// The Analyzer takes no bare quantifier or `let` after a comparison or multiplicity, and after an arrow or
    /// colon it reads `some` as a multiplicity.
    takes_binder: bool,
    /// The place ends an operator other than `implies`, `else`, `;` or a prefix. The Analyzer takes a bare quantifier or
    /// `let` there, but not after one more operator, as in `p or q and all x: A | r`.
    ends_strict_operator: bool,
    start: Start,
}

/// The text after the place, as far as the place's contents could swallow it.
#[derive(Clone, Copy, PartialEq)]
enum Follow {
    Nothing,
    Operator,
    Else,
    /// `, name:`, which would make a quantifier of `some a`.
    Declaration,
}

/// The text before the place.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    Plain,
    /// Another line of a block, from which a negative number would be subtracted.
    Line,
    /// A declaration's colon, after which `some a` is never a quantifier.
    Colon,
}

impl Slot {
    /// Between brackets.
    pub const FREE: Slot = Slot {
        level: Level::Sequence,
        follow: Follow::Nothing,
        takes_binder: true,
        ends_strict_operator: false,
        start: Start::Plain,
    };

    /// After a colon. A `;` is kept out, since its left side could be a bare quantifier.
    const BOUND: Slot = Slot { level: Level::Or, takes_binder: false, ..Slot::FREE };

    /// The slot of a child, when its parent is written bare in this one. Like lists may merge.
    pub fn child(self, parent: &Kind, index: usize, count: usize) -> Slot {
        let mut slot = self.child_by_precedence(parent, index, count);
        if index + 1 == count && is_operator(parent) && !(count == 1 && matches!(parent, Kind::List(_))) {
            slot.takes_binder &= !self.ends_strict_operator;
            slot.ends_strict_operator = self.ends_strict_operator || is_strict(parent);
        }
        slot
    }

    fn child_by_precedence(self, parent: &Kind, index: usize, count: usize) -> Slot {
        let last = index + 1 == count;
        let own = parent.level();
        match parent {
            Kind::Body | Kind::List(List::Block) if index > 0 => Slot { start: Start::Line, ..Slot::FREE },
            Kind::List(List::And | List::Or) if count == 1 => self,
            Kind::List(List::And | List::Or) if index == 0 => self.first(own),
            Kind::List(List::And | List::Or) if last => self.last(own),
            Kind::List(List::And | List::Or) => Slot::FREE.first(own),
            Kind::Binary(Binary::Sequence) if index == 0 => Slot { follow: Follow::Nothing, ..self.first(Level::Or) },
            Kind::Binary(_) | Kind::Arrow(..) | Kind::IfElse if index == 0 => self.first(own.operands().0),
            Kind::IfElse if !last => Slot { level: own, follow: Follow::Else, ..Slot::FREE },
            Kind::Binary(Binary::Compare(..)) | Kind::Arrow(..) => {
                Slot { takes_binder: false, ..self.last(own.operands().1) }
            }
            Kind::Binary(_) | Kind::IfElse => self.last(own.operands().1),
            Kind::Unary(Unary::Prime) | Kind::Apply if index == 0 => self.first(own),
            Kind::Unary(_) => Slot { takes_binder: own != Level::Compare, ..self.last(own.operand()) },
            Kind::Quantified(_) | Kind::Let if last => self.last(Level::Or),
            Kind::Comprehension if last => Slot::FREE.last(Level::Or),
            Kind::Decl(_) => Slot { follow: Follow::Declaration, start: Start::Colon, ..Slot::BOUND },
            Kind::Func(_) => Slot::BOUND,
            _ => Slot::FREE,
        }
    }

    fn first(self, level: Level) -> Slot {
        Slot { level, follow: Follow::Operator, start: self.start, ..Slot::FREE }
    }

    fn last(self, level: Level) -> Slot {
        Slot { level, follow: self.follow, ..Slot::FREE }
    }

    /// Whether a node may be written bare, given that its children are written for their own slots.
    pub fn admits(self, kind: &Kind) -> bool {
        let negative = matches!(kind, Kind::Number(value) if *value < 0);
        self.admits_head(kind, kind.level(), negative)
    }

    /// Whether a node's source text may be copied here bare.
    pub fn admits_text(self, ast: &Ast, sources: &Sources, node: NodeId) -> bool {
        let text = sources.text(ast[node].span);
        let level = match &ast[node].kind {
            Kind::Unary(Unary::Sum) if !is_prefix(ast, sources, node) => Level::Join,
            kind => kind.level(),
        };
        let last_bare_child = |&parent: &NodeId| {
            ast[parent].children.last().copied().filter(|&child| ast[child].span.end == ast[parent].span.end)
        };
        let inner = self.last(Level::Sequence);
        let mut operators = std::iter::successors(Some(node), last_bare_child).map(|end| &ast[end].kind);
        let ends_in_binder = is_operator(&ast[node].kind)
            && matches!(operators.find(|kind| !is_operator(kind)), Some(Kind::Quantified(_) | Kind::Let));
        self.admits_head(&ast[node].kind, level, text.starts_with('-'))
            && !(self.ends_strict_operator && ends_in_binder)
            && (self.follow == Follow::Nothing
                || std::iter::successors(Some(node), last_bare_child)
                    .skip(1)
                    .all(|end| !inner.swallows(&ast[end].kind)))
    }

    fn admits_head(self, kind: &Kind, level: Level, negative: bool) -> bool {
        level >= self.level
            && !(negative && self.start == Start::Line)
            && (self.takes_binder || !matches!(kind, Kind::Quantified(_) | Kind::Let))
            && !self.swallows(kind)
    }

    fn swallows(self, kind: &Kind) -> bool {
        match kind {
            Kind::Quantified(_) | Kind::Let => matches!(self.follow, Follow::Operator | Follow::Else),
            Kind::Binary(Binary::Implies) => self.follow == Follow::Else,
            Kind::Unary(Unary::Some | Unary::One | Unary::Lone) if self.start == Start::Colon => false,
            Kind::Unary(Unary::Some | Unary::One | Unary::Lone | Unary::No | Unary::Sum) => {
                self.follow == Follow::Declaration
            }
            _ => false,
        }
    }
}

/// Whether a quantifier or `let` may end the node without brackets.
pub fn is_operator(kind: &Kind) -> bool {
    matches!(kind, Kind::Unary(_) | Kind::Binary(_) | Kind::IfElse | Kind::List(List::And | List::Or))
}

/// See [`Slot::ends_strict_operator`].
pub fn is_strict(operator: &Kind) -> bool {
    !matches!(operator, Kind::Unary(_) | Kind::IfElse | Kind::Binary(Binary::Implies | Binary::Sequence))
}

/// Whether a node is unary and written operator first, unlike `a'`, `sum[a]` and `a.sum`.
pub fn is_prefix(ast: &Ast, sources: &Sources, node: NodeId) -> bool {
    let text = sources.text(ast[node].span);
    match ast[node].kind {
        Kind::Unary(Unary::Sum) => {
            let starts_first = ast[ast[node].children[0]].span.start > ast[node].span.start;
            let after_word = text.strip_prefix("sum").or_else(|| text.strip_prefix("int"));
            starts_first && after_word.is_some_and(|rest| !skip_gap(rest).starts_with('['))
        }
        Kind::Unary(operator) => operator != Unary::Prime,
        _ => false,
    }
}
