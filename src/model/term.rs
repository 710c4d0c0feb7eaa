//! Typed expressions. A node gives one term for each instance of its module or expansion of its macro.

use smallvec::SmallVec;

use super::items::id;
use super::{FieldId, FuncId, Model, SigId, Type};
use crate::syntax::{Binary, Mult, NodeId, Quantifier, Unary, deeper};

id!(TermId, u32);

pub type Terms = SmallVec<[TermId; 4]>;

#[derive(Clone, Debug)]
pub struct Term {
    pub op: Op,
    pub operands: Terms,
    pub ty: Type,
    pub node: NodeId,
    /// It is, or contains, an overloaded name or a type error. No term of a checked model is unsettled.
    pub(super) unsettled: bool,
    /// Among overloads that fit equally well, the lightest is meant.
    pub(super) weight: u8,
}

/// Variables live in numbered slots, counted from the start of their paragraph. A binder records its first slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Sig(SigId),
    Field(FieldId),
    Variable(u16),
    Number(i64),
    /// An index into the model's string literals.
    Text(u32),
    Iden,
    IntMin,
    IntMax,
    IntNext,
    /// Never `Set` or `Seq`; `Some`, `Lone` and `One` are formulas.
    Unary(Unary),
    Binary(Binary),
    Arrow(Mult, Mult),
    /// `seq/Int -> lone e` without gaps. Operands: `seq/Int` and `e`.
    Sequence,
    /// A multiplicity at the top of a bound.
    Mult(Mult),
    /// The bound of `name = e`.
    Exactly,
    And,
    Or,
    IfElse,
    /// Operands: declarations, then the body.
    Quantified(Quantifier, u16),
    Comprehension(u16),
    /// Operand: the bound, which for a set always has a multiplicity.
    Decl {
        count: u16,
        disjoint: bool,
    },
    /// Operands: the values, then the body.
    Let(u16),
    Call(FuncId),
    Disjoint,
    TotalOrder,
    /// Holds in every state without making the model temporal, as a declaration does.
    Invariant,
    /// While checking: the readings of an overloaded name.
    Choice,
    /// While checking: a call that lacks arguments, or whose arguments do not fit.
    Partial(FuncId),
    /// While checking: an error that has been reported.
    Error,
}

impl Term {
    /// The declarations and body of a quantifier or comprehension; the values and body of a `let`.
    pub fn binder(&self) -> (&[TermId], TermId) {
        let last = self.operands.len() - 1;
        (&self.operands[..last], self.operands[last])
    }
}

impl Model {
    /// Whether two terms are written alike, up to the names of variables, and braces.
    pub fn are_same(&self, a: TermId, b: TermId) -> bool {
        let bare = |mut id: TermId| {
            while let (Op::And, &[only]) = (self[id].op, &self[id].operands[..]) {
                id = only;
            }
            &self[id]
        };
        let a = bare(a);
        let b = bare(b);
        a.op == b.op
            && a.operands.len() == b.operands.len()
            && a.operands.iter().zip(&b.operands).all(|(&a, &b)| deeper(|| self.are_same(a, b)))
    }
}

impl Op {
    /// Whether it looks at other states than the present one and the next.
    pub fn spans_states(self) -> bool {
        matches!(
            self,
            Op::Invariant
                | Op::Unary(Unary::Always | Unary::Eventually | Unary::Historically | Unary::Once | Unary::Before)
                | Op::Binary(Binary::Until | Binary::Releases | Binary::Since | Binary::Triggered)
        )
    }

    /// Whether it always gives one integer.
    pub fn is_number(self) -> bool {
        matches!(
            self,
            Op::Number(_)
                | Op::Unary(Unary::Cardinality | Unary::Sum)
                | Op::Binary(Binary::Arithmetic(_))
                | Op::Quantified(Quantifier::Sum, _)
        )
    }
}
