//! A check that fails, in words.

use super::checks::{Check, Setting};
use crate::logic::Role;
use crate::model::Model;
use crate::source::Span;
use crate::syntax::{Binary, Kind, List, NodeId};

/// A part of the model that can never matter.
#[derive(Clone, Debug)]
pub struct Defect {
    /// As JSON has it.
    pub kind: &'static str,
    pub span: Span,
    /// It quotes the model, so it is not yet printable.
    pub message: String,
    /// Lines that are enough to cause it, in source order.
    pub core: Vec<NodeId>,
    /// `None` for what is plain from the text.
    pub check: Option<Check>,
}

impl Check {
    /// The kind of defect that it is to fail this check; `None` for one whose failure is no news.
    pub fn kind(self, model: &Model) -> Option<&'static str> {
        Some(match self {
            Check::Consistent => "contradiction",
            Check::Populated(_) => "always-empty",
            Check::Changes(_) => "never-changes",
            Check::Plays(Setting::Alone, node, role) => {
                let parent = model.ast[node].parent.map(|parent| &model.ast[parent]);
                let is_line = parent.is_some_and(|parent| matches!(parent.kind, Kind::Body | Kind::List(_)));
                let is_written = !model.ast.subtree(node).all(|below| is_braces(&model.ast[below].kind));
                match role {
                    Role::Is(true) if is_written => "always-false",
                    Role::Is(false)
                        if is_written && parent.is_none_or(|up| up.kind != Kind::Binary(Binary::Implies)) =>
                    {
                        "always-true"
                    }
                    Role::Decides(false) if is_line && is_written => "redundant",
                    _ => return None,
                }
            }
            Check::Plays(..) if self.is_of_action(model) => "never-happens",
            Check::Plays(_, _, Role::Is(true)) => "never-holds",
            Check::Plays(_, _, Role::Binds) => "no-binding",
            Check::Plays(..) | Check::PlaysAmongSeveral(..) => return None,
        })
    }

    /// What it means to lose a check [of vigour](Self::is_of_vigour).
    pub(super) fn weakening(self, model: &Model) -> Option<String> {
        let text = model.excerpt(model.ast[self.node(model).filter(|_| self.is_of_vigour())?].span);
        Some(match self {
            Check::PlaysAmongSeveral(..) => {
                format!("`{text}` applies only where some signature has fewer than two atoms")
            }
            _ => format!("`{text}` has no effect"),
        })
    }

    /// The defect, without its core.
    pub(super) fn defect(self, model: &Model) -> Option<Defect> {
        let (kind, mut node) = (self.kind(model)?, self.node(model).unwrap_or(model.files[0].root));
        let action = self.action(model);
        let subject = match (self, action) {
            (Check::Populated(relation) | Check::Changes(relation), _) => relation.name(model).to_owned(),
            (_, Some(func)) if model.callers(func).count() == 1 => {
                node = model[func].node;
                model[func].name.to_string()
            }
            _ if model.ast[node].kind == Kind::Body && !model.paragraph_name(model.paragraph_of(node)).is_empty() => {
                model.paragraph_name(model.paragraph_of(node)).to_owned()
            }
            _ => model.excerpt(model.ast[node].span),
        };
        let is_premise = model.ast[node]
            .parent
            .is_some_and(|up| matches!(model.ast[up].kind, Kind::Binary(Binary::Implies) | Kind::IfElse));
        let message = match kind {
            "contradiction" => "the facts have no instance".to_owned(),
            "always-empty" => format!("`{subject}` is always empty"),
            "never-changes" => format!("`{subject}` is `var`, but never changes"),
            "always-false" => format!("`{subject}` is always false where it stands"),
            "always-true" => format!("`{subject}` is always true where it stands"),
            "redundant" => format!("`{subject}` follows from the lines beside it"),
            "no-binding" => format!("`{subject}` ranges over nothing"),
            _ if is_premise => format!("the premise `{subject}` never holds"),
            "never-happens" => format!("`{subject}` can never happen"),
            _ => format!("`{subject}` never holds"),
        };
        Some(Defect { kind, span: model.ast[node].span, message, core: Vec::new(), check: Some(self) })
    }
}

fn is_braces(kind: &Kind) -> bool {
    matches!(kind, Kind::Body | Kind::SigFact | Kind::List(List::Block))
}

/// ", because of lines 9 and 15".
pub fn because_of(model: &Model, core: &[NodeId]) -> String {
    let mut lines: Vec<String> =
        core.iter().map(|&node| model.sources.position(model.ast[node].span).line.to_string()).collect();
    lines.dedup();
    match &lines[..] {
        [] => ", by the declarations and the scopes".to_owned(),
        [only] => format!(", because of line {only}"),
        [front @ .., last] => format!(", because of lines {} and {last}", front.join(", ")),
    }
}
