//! The choice between `and` and `&&`, made as the author made it nearby.

use std::borrow::Cow;
use std::cell::OnceCell;

use crate::source::Sources;
use crate::syntax::lexeme::lexemes;
use crate::syntax::{Ast, Binary, Comparison, Kind, List, NodeId, Unary};

/// With no example to follow, operators are symbols.
#[derive(Default)]
pub struct Style<'a> {
    near: Option<(&'a Ast, &'a Sources, NodeId)>,
    wordy_connectives: OnceCell<bool>,
    wordy_negation: OnceCell<bool>,
}

impl<'a> Style<'a> {
    pub fn near(ast: &'a Ast, sources: &'a Sources, node: NodeId) -> Self {
        Style { near: Some((ast, sources, node)), ..Style::default() }
    }

    pub fn wordy() -> Self {
        Style { near: None, wordy_connectives: true.into(), wordy_negation: true.into() }
    }

    pub fn prefix(&self, operator: Unary) -> &'static str {
        if operator == Unary::Not && self.wordy_negation() { "not" } else { operator.symbol() }
    }

    /// The operator between the first two children of a node.
    pub fn infix(&self, kind: &Kind) -> Cow<'static, str> {
        Cow::Borrowed(match kind {
            Kind::List(List::And) if self.wordy_connectives() => "and",
            Kind::List(List::Or) if self.wordy_connectives() => "or",
            Kind::Binary(Binary::Iff) if self.wordy_connectives() => "iff",
            Kind::Binary(Binary::Implies) | Kind::IfElse if self.wordy_connectives() => "implies",
            Kind::Binary(Binary::Compare(Comparison::In, true)) if self.wordy_negation() => "not in",
            Kind::Arrow(left, right) => {
                let words = [left.map(|mult| mult.symbol()), Some("->"), right.map(|mult| mult.symbol())];
                return words.into_iter().flatten().collect::<Vec<_>>().join(" ").into();
            }
            Kind::List(list) => list.symbol(),
            Kind::Binary(operator) => operator.symbol(),
            _ => Binary::Implies.symbol(),
        })
    }

    fn wordy_connectives(&self) -> bool {
        *self.wordy_connectives.get_or_init(|| {
            let example = self.example(|lexeme, rest| match lexeme {
                "and" | "or" | "implies" | "iff" => Some(true),
                _ => ["&&", "||", "=>"].iter().any(|symbol| rest.starts_with(symbol)).then_some(false),
            });
            example.unwrap_or(false)
        })
    }

    fn wordy_negation(&self) -> bool {
        *self.wordy_negation.get_or_init(|| {
            // Those who write `not` still write `!=`.
            let example = self.example(|lexeme, rest| match lexeme {
                "not" => Some(true),
                "!" if !rest.starts_with("!=") => Some(false),
                _ => None,
            });
            example.unwrap_or_else(|| self.wordy_connectives())
        })
    }

    /// The first verdict on a lexeme and the text from it on: after the node's first child, where its own
    /// operator is, or else in its paragraph, or else in its file.
    fn example(&self, judge: impl Fn(&str, &str) -> Option<bool>) -> Option<bool> {
        let (ast, sources, node) = self.near?;
        let span = ast[node].span;
        let code = sources[span.file].code();
        let own =
            ast[node].children.first().map_or(span.start, |&child| ast[child].span.end) as usize..span.end as usize;
        let paragraph = ast.ancestors(node).take_while(|&id| ast[id].kind != Kind::File).last().unwrap_or(node);
        [own, ast[paragraph].span.range(), 0..code.len()]
            .into_iter()
            .flat_map(|range| lexemes(code, range))
            .find_map(|(range, lexeme)| judge(lexeme, &code[range.start..]))
    }
}
