//! Signatures declared with `in` neither cover their parent nor keep apart.

use super::{Misreading, Rewrite};
use crate::model::SigId;
use crate::mutate::Site;
use crate::source::{Edit, Span};
use crate::syntax::{Draft, Kind, NodeId, SigParents, lexemes};

/// `abstract sig Payment {}  sig Card, Cash in Payment {}`.
pub fn subsets_for_children(site: &Site) -> Vec<Misreading> {
    let model = site.model;
    let Kind::Sig(_) = site.kind else { return Vec::new() };
    let extend = |parent: SigId| {
        let is_subset =
            |&sig: &SigId| model[sig].supersets == [parent] && !model[sig].equals_supersets && !model[sig].var;
        let subsets: Vec<SigId> = model.sig_ids().filter(is_subset).collect();
        let mut nodes: Vec<NodeId> = subsets.iter().map(|&sig| model[sig].node).collect();
        nodes.dedup();
        let first = *nodes.first()?;
        let name = &model[parent].name;
        let is_idle = model[parent].is_abstract && model[parent].children.is_empty();
        let subset = &model[subsets[0]].name;
        let lesson = match subsets.get(1) {
            _ if is_idle => format!(
                "`abstract` has no effect while nothing `extends` `{name}`: `{subset}` is declared with `in`, so a `{name}` need not be in any subset signature"
            ),
            Some(&other) => {
                format!("`{subset}` and `{}` are declared with `in`, so they may share atoms", model[other].name)
            }
            None => return None,
        };
        let keyword = |&node: &NodeId| {
            let Kind::Sig(decl) = &model.ast[node].kind else { return None };
            let span = model.ast[node].span;
            let SigParents::In(_) = decl.parents else { return None };
            let (range, _) = lexemes(model.sources[span.file].code(), span.range()).find(|(_, word)| *word == "in")?;
            Some(Edit { span: Span::new(span.file, range), replacement: "extends".to_owned() })
        };
        let edit = Rewrite::Text(nodes.iter().map(keyword).collect::<Option<_>>()?);
        let misreading =
            Misreading { edit, is_common: !is_idle, ..Misreading::new("subset", first, lesson, Draft::Keep(first)) };
        Some(misreading.advising("`extends` in place of `in`"))
    };
    // A test may reach only the subsets.
    let declared = model.sig_ids().filter(|&sig| model[sig].node == site.node);
    let mut parents: Vec<SigId> = declared.map(|sig| model[sig].supersets.first().copied().unwrap_or(sig)).collect();
    parents.dedup();
    parents.into_iter().filter(|&sig| !model[sig].is_subset() && !sig.is_builtin()).filter_map(extend).collect()
}

#[cfg(test)]
mod tests {
    use crate::hints::testing::{assert_hint, assert_no_hint};

    #[test]
    fn subset_signatures_may_overlap() {
        let model = |command: &str| format!("sig P {{}} sig Card, Cash in P {{}} {command}");
        assert_hint(&model("check { all p: P | p in Card implies p not in Cash }"), "subset", "may share atoms");
        assert_no_hint(&model("check { lone Card }"), "subset");
    }
}
