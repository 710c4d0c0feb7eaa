//! The paragraphs that may be blamed. Tests are the specification, so by default they may not.

use globset::GlobSet;

use super::Suite;
use crate::model::{FuncId, Model, Role};
use crate::syntax::{Kind, NodeId};

/// In source order.
pub fn suspects(suite: &Suite) -> Vec<NodeId> {
    let (model, settings) = (&*suite.model, &suite.settings);
    let tests = test_predicates(model);
    let named =
        |globs: &GlobSet, paragraph: NodeId| model.paragraph_names(paragraph).iter().any(|name| globs.is_match(name));
    let is_suspect = |&paragraph: &NodeId| {
        let node = &model.ast[paragraph];
        let in_model = match node.kind {
            Kind::Sig(_) | Kind::SigFact | Kind::Fact(_) | Kind::Macro(_) => true,
            Kind::Func(_) => tests.binary_search(&paragraph).is_err(),
            Kind::Assert(_) => false,
            Kind::Command(_) if !node.children.is_empty() => false,
            _ => return false,
        };
        let by_default = in_model && model.role(node.span.file) == Role::Model;
        settings.suspect.as_ref().map_or(by_default, |suspect| named(suspect, paragraph))
            && !settings.trust.as_ref().is_some_and(|trust| named(trust, paragraph))
    };
    model.paragraphs().filter(is_suspect).collect()
}

/// Predicates named `test*` that only commands use, sorted.
fn test_predicates(model: &Model) -> Vec<NodeId> {
    let in_command = |caller: NodeId| matches!(model.ast[model.paragraph_of(caller)].kind, Kind::Command(_));
    let is_test = |&func: &FuncId| {
        model[func].result.is_none() && model[func].name.starts_with("test") && model.callers(func).all(in_command)
    };
    let mut paragraphs: Vec<NodeId> =
        (0..model.funcs.len() as u32).map(FuncId).filter(is_test).map(|func| model[func].node).collect();
    paragraphs.sort_unstable();
    paragraphs
}
