//! Signatures declared with `in` neither cover their parent nor keep apart.

use super::{Misreading, Rewrite};
use crate::model::{Model, SigId};
use crate::mutate::Site;
use crate::source::{Edit, Span};
use crate::syntax::build::{builtin, name};
use crate::syntax::{Builtin, Draft, Kind, NodeId, lexemes};

/// `abstract sig Payment {}  sig Card, Cash in Payment {}`.
pub fn subsets_for_children(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let Kind::Sig(_) = site.kind else { return Vec::new() };
    // A test may reach only the subsets.
    let declared = model.sig_ids().filter(|&sig| model[sig].node == site.node);
    let mut parents: Vec<SigId> = declared.map(|sig| model[sig].supersets.first().copied().unwrap_or(sig)).collect();
    parents.dedup();
    parents
        .into_iter()
        .filter(|&sig| !model[sig].is_subset() && !sig.is_builtin())
        .flat_map(|parent| of_parent(model, parent))
        .collect()
}

fn of_parent(model: &Model, parent: SigId) -> Vec<Misreading> {
    let is_subset = |&sig: &SigId| model[sig].supersets == [parent] && !model[sig].equals_supersets && !model[sig].var;
    let subsets: Vec<SigId> = model.sig_ids().filter(is_subset).collect();
    let Some(&first) = subsets.first() else { return Vec::new() };
    let place = model[first].node;
    let overlap = subsets.get(1).map(|&second| {
        format!("`{}` and `{}` are declared with `in`, so they may share atoms", model[first].name, model[second].name)
    });
    let is_idle = model[parent].is_abstract && model[parent].children.is_empty();
    let idleness = format!(
        "`abstract` has no effect while nothing `extends` `{0}`: `{1}` is declared with `in`, so a `{0}` need not be in any subset signature",
        model[parent].name, model[first].name
    );
    let mut all = Vec::new();
    let lesson = if is_idle { Some(idleness) } else { overlap.clone() };
    if let Some((lesson, edits)) = lesson.zip(extending(model, &subsets)) {
        let misreading = Misreading::with_edit("subset", place, lesson, Rewrite::Text(edits));
        all.push(Misreading { is_common: !is_idle, ..misreading.advising("`extends` in place of `in`") });
    }
    // After `extends`, a formula such as `no Card & Cash` gets a warning, and so that edit is not tried.
    if let Some(lesson) = overlap {
        let arguments = subsets.iter().map(|&sig| name(model.sig_name(sig)));
        let apart = Draft::New(Kind::Apply, [builtin(Builtin::Disjoint)].into_iter().chain(arguments).collect());
        let lesson = format!("{lesson}, which `extends` would rule out");
        all.push(Misreading::assuming(model, "subset", place, lesson, apart).common());
    }
    all
}

/// The edits that write `extends` for the `in` of some signatures.
fn extending(model: &Model, subsets: &[SigId]) -> Option<Vec<Edit>> {
    let mut paragraphs: Vec<NodeId> = subsets.iter().map(|&sig| model[sig].node).collect();
    paragraphs.dedup();
    let edit = |paragraph: NodeId| {
        let span = model.ast[paragraph].span;
        let (range, _) = lexemes(model.sources[span.file].code(), span.range()).find(|(_, word)| *word == "in")?;
        Some(Edit { span: Span::new(span.file, range), replacement: "extends".to_owned() })
    };
    paragraphs.into_iter().map(edit).collect()
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn subset_signatures_may_overlap() {
        let model = |command: &str| format!("sig P {{}} sig Card, Cash in P {{}} {command}");
        assert_hint(&model("check { all p: P | p in Card implies p not in Cash }"), "subset", "may share atoms");
        assert_hint(&model("check { no Card & Cash }"), "subset", "`fact { disj[Card, Cash] }` mends");
        assert_no_hint(&model("check { lone Card }"), "subset");
    }
}
