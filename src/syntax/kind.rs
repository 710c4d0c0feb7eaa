//! What a node can be. Each variant lists its children.

use smol_str::SmolStr;

use crate::source::Span;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// Children: the paragraphs.
    File,
    Module(Box<ModuleHeader>),
    Open(Box<Open>),
    /// Children: a [`Kind::Decl`] for each field declaration. The span ends at the `}` after the fields.
    Sig(Box<SigDecl>),
    /// The block appended to the signature that is the previous paragraph. Child: a body.
    SigFact,
    Enum(Box<EnumDecl>),
    /// Child: a body.
    Fact(Option<Box<Ident>>),
    /// Child: a body.
    Assert(Option<Box<Ident>>),
    /// Children: a [`Kind::Decl`] for each parameter declaration, the result if it is a `fun`, and a body.
    Func(Box<FuncDecl>),
    /// Child: a body, or the expression after `=`.
    Macro(Box<MacroDecl>),
    /// Child: a body, unless the command names its target.
    Command(Box<CommandDecl>),
    /// A paragraph's braces. Children: its lines, of which there may be none.
    Body,
    /// `disj a, b: bound`. Child: the bound.
    Decl(Box<Decl>),

    /// A possibly qualified name, such as `link`, `ord/first`, `this`, `String` or `Node$`.
    Name(SmolStr),
    /// `@field`, without the `@`.
    At(SmolStr),
    Number(i64),
    /// A string literal, without its quotes and with escapes resolved.
    Text(SmolStr),
    Builtin(Builtin),
    /// Child: the operand.
    Unary(Unary),
    /// Children: left and right.
    Binary(Binary),
    /// `left m -> n right`; an unmarked side is `None`. Children: left and right.
    Arrow(Option<Mult>, Option<Mult>),
    /// Children: two or more operands; none for an empty block.
    List(List),
    /// Children: condition, then, else.
    IfElse,
    /// Children: one [`Kind::Decl`] or more, then the body's formula.
    Quantified(Quantifier),
    /// Children: one [`Kind::Decl`] or more, then the formula (an empty block if there is none).
    Comprehension,
    /// Children: one [`Kind::Binding`] or more, then the body's expression.
    Let,
    /// `name = value` in a `let`. Child: the value.
    Binding(Box<Ident>),
    /// `head[a, b]`, a call or a box join. Children: the head, then the arguments.
    Apply,
}

/// A name at the place where it is written. Names are equal wherever they stand.
#[derive(Clone, Debug)]
pub struct Ident {
    pub text: SmolStr,
    pub span: Span,
}

impl PartialEq for Ident {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct ModuleHeader {
    pub path: Ident,
    pub parameters: Vec<ModuleParameter>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ModuleParameter {
    pub name: Ident,
    pub exactly: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Open {
    pub path: Ident,
    /// Signature names; `Int`, `seq/Int`, `String`, `univ` and `none` are spelled so.
    pub arguments: Vec<Ident>,
    pub alias: Option<Ident>,
    pub private: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SigDecl {
    pub names: Vec<Ident>,
    pub is_abstract: bool,
    /// `one`, `lone` or `some`.
    pub mult: Option<Mult>,
    pub var: bool,
    pub private: bool,
    pub parents: SigParents,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SigParents {
    None,
    Extends(Ident),
    In(Vec<Ident>),
    Equals(Vec<Ident>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct EnumDecl {
    pub name: Ident,
    pub members: Vec<Ident>,
    pub private: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FuncDecl {
    pub name: Ident,
    pub is_pred: bool,
    /// The `A` of `pred A.p`.
    pub receiver: Option<Ident>,
    pub private: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct MacroDecl {
    pub name: Ident,
    pub parameters: Vec<Ident>,
    pub private: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CommandDecl {
    pub is_check: bool,
    /// The `name` of `name: run ...` or of `run name { ... }`.
    pub label: Option<Ident>,
    /// The predicate, function or assertion, if the command has no body.
    pub target: Option<Ident>,
    /// The number in `for 3` and `for 3 but ...`.
    pub overall: Option<u32>,
    pub scopes: Vec<ScopeDecl>,
    pub expect: Option<u32>,
}

/// `exactly 3 Node`, `5 Int`, `2..8 steps`.
#[derive(Clone, Debug, PartialEq)]
pub struct ScopeDecl {
    /// A signature's name, or `Int` (also for `int`), `seq`, `String` or `steps`.
    pub target: Ident,
    pub exactly: bool,
    pub count: u32,
    pub range: ScopeRange,
}

/// What follows the first number of a scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeRange {
    Single,
    UpTo(u32),
    Unbounded,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Decl {
    pub names: Vec<Ident>,
    /// `disj` before the names.
    pub disjoint: bool,
    /// `disj` after the colon.
    pub disjoint_values: bool,
    /// `name = bound` in place of `name: bound`.
    pub defined: bool,
    pub var: bool,
    pub private: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mult {
    Set,
    One,
    Lone,
    Some,
}

/// Reserved words that stand where a name could.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    None,
    Univ,
    Iden,
    /// `Int`, also as the head of `Int[e]`.
    Int,
    /// `seq/Int`
    SeqInt,
    /// `fun/min`
    Min,
    /// `fun/max`
    Max,
    /// `fun/next`
    Next,
    /// `disj`, only as the head of an [`Kind::Apply`].
    Disjoint,
    /// `pred/totalOrder`, only as the head of an [`Kind::Apply`].
    TotalOrder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Not,
    No,
    /// `some`, `lone` and `one` are formulas, or multiplicities at the top of a declaration's bound.
    Some,
    Lone,
    One,
    Set,
    Seq,
    Transpose,
    Closure,
    ReflexiveClosure,
    Cardinality,
    /// `int e`, `sum e`, `int[e]`, `sum[e]`, `e.int`, `e.sum`
    Sum,
    Prime,
    Always,
    Eventually,
    After,
    Historically,
    Once,
    Before,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Join,
    Union,
    Difference,
    Intersection,
    Override,
    DomainRestriction,
    RangeRestriction,
    /// A comparison, and whether it is negated (`!in`, `not =`, `!<`).
    Compare(Comparison, bool),
    Arithmetic(Arithmetic),
    Implies,
    Iff,
    Until,
    Releases,
    Since,
    Triggered,
    /// `;`
    Sequence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    In,
    Equal,
    Less,
    Greater,
    AtMost,
    AtLeast,
}

/// `fun/add`, `fun/sub`, `fun/mul`, `fun/div`, `fun/rem`, `<<`, `>>` and `>>>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRightSigned,
    ShiftRightUnsigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum List {
    And,
    Or,
    /// The lines of a block, whose span includes the braces.
    Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    All,
    Some,
    No,
    One,
    Lone,
    Sum,
}
