//! How operators are spelled and how tightly they bind.

use super::{Arithmetic, Binary, Builtin, Comparison, Kind, List, Mult, Quantifier, Unary};

/// Precedence, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Sequence,
    Or,
    Iff,
    Implies,
    And,
    Until,
    Not,
    Compare,
    Shift,
    Union,
    Multiply,
    Cardinality,
    Override,
    Intersection,
    Arrow,
    Domain,
    Range,
    Join,
    Closure,
    Prime,
    Atom,
}

impl Level {
    pub fn tighter(self) -> Level {
        use Level::*;
        const NEXT: [Level; 21] = [
            Or,
            Iff,
            Implies,
            And,
            Until,
            Not,
            Compare,
            Shift,
            Union,
            Multiply,
            Cardinality,
            Override,
            Intersection,
            Arrow,
            Domain,
            Range,
            Join,
            Closure,
            Prime,
            Atom,
            Atom,
        ];
        NEXT[self as usize]
    }

    /// The loosest left and right operands that an infix operator of this level takes without brackets.
    pub fn operands(self) -> (Level, Level) {
        match self {
            Level::Sequence | Level::Implies | Level::Arrow => (self.tighter(), self),
            Level::Or | Level::And => (self.tighter(), self.tighter()),
            _ => (self, self.tighter()),
        }
    }

    /// The loosest operand that a unary operator of this level takes without brackets.
    pub fn operand(self) -> Level {
        if self == Level::Compare { Level::Shift } else { self }
    }
}

impl Kind {
    /// Whether the node's operator stands between its children.
    pub(super) fn is_infix(&self) -> bool {
        matches!(self, Kind::Binary(_) | Kind::Arrow(..) | Kind::List(List::And | List::Or))
    }

    /// Whether the node's children are lines between braces.
    pub(super) fn has_lines(&self) -> bool {
        matches!(self, Kind::Body | Kind::List(List::Block))
    }

    /// A quantifier or `let` counts as an atom: it may follow any operator, though none may follow it.
    pub(super) fn level(&self) -> Level {
        match self {
            Kind::Unary(operator) => operator.level(),
            Kind::Binary(operator) => operator.level(),
            Kind::Arrow(..) => Level::Arrow,
            Kind::List(List::And) => Level::And,
            Kind::List(List::Or) => Level::Or,
            Kind::IfElse => Level::Implies,
            Kind::Apply => Level::Join,
            _ => Level::Atom,
        }
    }
}

impl Unary {
    pub fn symbol(self) -> &'static str {
        match self {
            Unary::Not => "!",
            Unary::No => "no",
            Unary::Some => "some",
            Unary::Lone => "lone",
            Unary::One => "one",
            Unary::Set => "set",
            Unary::Seq => "seq",
            Unary::Transpose => "~",
            Unary::Closure => "^",
            Unary::ReflexiveClosure => "*",
            Unary::Cardinality => "#",
            Unary::Sum => "sum",
            Unary::Prime => "'",
            Unary::Always => "always",
            Unary::Eventually => "eventually",
            Unary::After => "after",
            Unary::Historically => "historically",
            Unary::Once => "once",
            Unary::Before => "before",
        }
    }

    pub(super) fn level(self) -> Level {
        use Unary::*;
        match self {
            Not | Always | Eventually | After | Historically | Once | Before => Level::Not,
            No | Some | Lone | One | Set | Seq => Level::Compare,
            Cardinality | Sum => Level::Cardinality,
            Transpose | Closure | ReflexiveClosure => Level::Closure,
            Prime => Level::Prime,
        }
    }
}

impl Binary {
    pub fn symbol(self) -> &'static str {
        match self {
            Binary::Join => ".",
            Binary::Union => "+",
            Binary::Difference => "-",
            Binary::Intersection => "&",
            Binary::Override => "++",
            Binary::DomainRestriction => "<:",
            Binary::RangeRestriction => ":>",
            Binary::Compare(comparison, false) => comparison.symbol(),
            Binary::Compare(comparison, true) => comparison.negated_symbol(),
            Binary::Arithmetic(operator) => operator.symbol(),
            Binary::Implies => "=>",
            Binary::Iff => "<=>",
            Binary::Until => "until",
            Binary::Releases => "releases",
            Binary::Since => "since",
            Binary::Triggered => "triggered",
            Binary::Sequence => ";",
        }
    }

    pub(super) fn level(self) -> Level {
        use Arithmetic::*;
        match self {
            Binary::Join => Level::Join,
            Binary::Union | Binary::Difference | Binary::Arithmetic(Add | Subtract) => Level::Union,
            Binary::Intersection => Level::Intersection,
            Binary::Override => Level::Override,
            Binary::DomainRestriction => Level::Domain,
            Binary::RangeRestriction => Level::Range,
            Binary::Compare(..) => Level::Compare,
            Binary::Arithmetic(Multiply | Divide | Remainder) => Level::Multiply,
            Binary::Arithmetic(ShiftLeft | ShiftRightSigned | ShiftRightUnsigned) => Level::Shift,
            Binary::Implies => Level::Implies,
            Binary::Iff => Level::Iff,
            Binary::Until | Binary::Releases | Binary::Since | Binary::Triggered => Level::Until,
            Binary::Sequence => Level::Sequence,
        }
    }
}

impl Comparison {
    pub fn symbol(self) -> &'static str {
        &self.negated_symbol()[1..]
    }

    fn negated_symbol(self) -> &'static str {
        match self {
            Comparison::In => "!in",
            Comparison::Equal => "!=",
            Comparison::Less => "!<",
            Comparison::Greater => "!>",
            Comparison::AtMost => "!=<",
            Comparison::AtLeast => "!>=",
        }
    }
}

impl Arithmetic {
    pub fn symbol(self) -> &'static str {
        match self {
            Arithmetic::Add => "fun/add",
            Arithmetic::Subtract => "fun/sub",
            Arithmetic::Multiply => "fun/mul",
            Arithmetic::Divide => "fun/div",
            Arithmetic::Remainder => "fun/rem",
            Arithmetic::ShiftLeft => "<<",
            Arithmetic::ShiftRightSigned => ">>",
            Arithmetic::ShiftRightUnsigned => ">>>",
        }
    }
}

impl List {
    /// A block has no operator between its lines; it goes by its braces.
    pub fn symbol(self) -> &'static str {
        match self {
            List::And => "&&",
            List::Or => "||",
            List::Block => "{}",
        }
    }
}

impl Mult {
    pub const ALL: [Mult; 4] = [Mult::Set, Mult::One, Mult::Lone, Mult::Some];

    pub fn symbol(self) -> &'static str {
        match self {
            Mult::Set => "set",
            Mult::One => "one",
            Mult::Lone => "lone",
            Mult::Some => "some",
        }
    }
}

impl Quantifier {
    pub fn symbol(self) -> &'static str {
        match self {
            Quantifier::All => "all",
            Quantifier::Some => "some",
            Quantifier::No => "no",
            Quantifier::One => "one",
            Quantifier::Lone => "lone",
            Quantifier::Sum => "sum",
        }
    }
}

impl Builtin {
    pub fn symbol(self) -> &'static str {
        match self {
            Builtin::None => "none",
            Builtin::Univ => "univ",
            Builtin::Iden => "iden",
            Builtin::Int => "Int",
            Builtin::SeqInt => "seq/Int",
            Builtin::Min => "fun/min",
            Builtin::Max => "fun/max",
            Builtin::Next => "fun/next",
            Builtin::Disjoint => "disj",
            Builtin::TotalOrder => "pred/totalOrder",
        }
    }
}
