//! What the text of a token means. The grammar has checked its form.

use smol_str::SmolStr;

use crate::syntax::lexeme::skip_gap;
use crate::syntax::{Arithmetic, Binary, Builtin, Comparison, Kind, List, Mult, Quantifier, Unary};

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Prefix(Unary),
    Binary(Binary),
    Arrow(Option<Mult>, Option<Mult>),
    List(List),
    Else,
}

/// A qualified name may have spaces around its slashes.
pub fn name(text: &str) -> SmolStr {
    if text.bytes().any(|byte| byte == b' ') { text.replace(' ', "").into() } else { SmolStr::new(text) }
}

pub fn name_or_builtin(text: &str) -> Kind {
    Kind::Builtin(match text {
        "none" => Builtin::None,
        "univ" => Builtin::Univ,
        "iden" => Builtin::Iden,
        "Int" => Builtin::Int,
        "seq/Int" => Builtin::SeqInt,
        "fun/min" => Builtin::Min,
        "fun/max" => Builtin::Max,
        "fun/next" => Builtin::Next,
        _ => return Kind::Name(name(text)),
    })
}

/// `None` for `int` and `sum`, which are operators in the tree.
pub fn callable(text: &str) -> Option<Builtin> {
    [Builtin::Disjoint, Builtin::TotalOrder].into_iter().find(|builtin| builtin.symbol() == text)
}

/// `None` if it does not fit in 32 bits.
pub fn number(text: &str) -> Option<i32> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |rest| (-1, skip_gap(rest)));
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (10, digits),
    };
    let mut digits = digits.chars().filter_map(|digit| digit.to_digit(radix));
    digits.try_fold(0, |value: i32, digit| value.checked_mul(radix as i32)?.checked_add(sign * digit as i32))
}

pub fn string(quoted: &str) -> Result<SmolStr, &'static str> {
    let mut text = String::new();
    let mut characters = quoted[1..quoted.len() - 1].chars();
    while let Some(character) = characters.next() {
        text.push(match character {
            '\\' => match characters.next() {
                Some('n') => '\n',
                Some(escaped @ ('\\' | '"')) => escaped,
                _ => return Err(r#"the only escapes in a string are `\\`, `\n` and `\"`"#),
            },
            plain => plain,
        });
    }
    if text.is_empty() { Err("a string cannot be empty") } else { Ok(text.into()) }
}

pub fn quantifier(text: &str) -> Quantifier {
    match text {
        "some" => Quantifier::Some,
        "all" => Quantifier::All,
        "no" => Quantifier::No,
        "one" => Quantifier::One,
        "lone" => Quantifier::Lone,
        _ => Quantifier::Sum,
    }
}

pub fn prefix(text: &str) -> Unary {
    match text {
        "no" => Unary::No,
        "some" => Unary::Some,
        "lone" => Unary::Lone,
        "one" => Unary::One,
        "set" => Unary::Set,
        "seq" => Unary::Seq,
        "~" => Unary::Transpose,
        "^" => Unary::Closure,
        "*" => Unary::ReflexiveClosure,
        "#" => Unary::Cardinality,
        "int" | "sum" => Unary::Sum,
        "always" => Unary::Always,
        "eventually" => Unary::Eventually,
        "after" => Unary::After,
        "historically" => Unary::Historically,
        "once" => Unary::Once,
        "before" => Unary::Before,
        _ => Unary::Not,
    }
}

pub fn infix(text: &str) -> Operator {
    Operator::Binary(match text.trim_ascii() {
        "->" => return Operator::Arrow(None, None),
        "+" => Binary::Union,
        "=" => Binary::Compare(Comparison::Equal, false),
        "." => Binary::Join,
        "-" => Binary::Difference,
        "&" => Binary::Intersection,
        "++" => Binary::Override,
        "<:" => Binary::DomainRestriction,
        ":>" => Binary::RangeRestriction,
        "&&" | "and" => return Operator::List(List::And),
        "||" | "or" => return Operator::List(List::Or),
        "else" => return Operator::Else,
        "=>" | "implies" => Binary::Implies,
        "<=>" | "iff" => Binary::Iff,
        "until" => Binary::Until,
        "releases" => Binary::Releases,
        "since" => Binary::Since,
        "triggered" => Binary::Triggered,
        ";" => Binary::Sequence,
        "<<" => Binary::Arithmetic(Arithmetic::ShiftLeft),
        ">>" => Binary::Arithmetic(Arithmetic::ShiftRightSigned),
        ">>>" => Binary::Arithmetic(Arithmetic::ShiftRightUnsigned),
        "fun/add" => Binary::Arithmetic(Arithmetic::Add),
        "fun/sub" => Binary::Arithmetic(Arithmetic::Subtract),
        "fun/mul" => Binary::Arithmetic(Arithmetic::Multiply),
        "fun/div" => Binary::Arithmetic(Arithmetic::Divide),
        "fun/rem" => Binary::Arithmetic(Arithmetic::Remainder),
        _ => return compound(text),
    })
}

/// Comparisons and marked arrows, which may have spaces and comments inside.
fn compound(text: &str) -> Operator {
    let negated = text.strip_prefix('!').or_else(|| text.strip_prefix("not"));
    let comparison = match negated.map_or(text, skip_gap) {
        "in" => Comparison::In,
        "=" => Comparison::Equal,
        "<" => Comparison::Less,
        ">" => Comparison::Greater,
        "=<" | "<=" => Comparison::AtMost,
        ">=" => Comparison::AtLeast,
        _ => {
            let left = Mult::ALL.into_iter().find(|mult| text.starts_with(mult.symbol()));
            // In reverse, because `lone` ends with `one`.
            let right = Mult::ALL.into_iter().rfind(|mult| text.ends_with(mult.symbol()));
            return Operator::Arrow(left, right);
        }
    };
    Operator::Binary(Binary::Compare(comparison, negated.is_some()))
}
