//! Edits of declarations that change types: a field's owner or type, a signature's parent.
//!
//! No overlay can make these, so each costs a compilation and a solver of its own. Most are made only where a formula
//! uses the model as if it were declared otherwise, which the types show.

use crate::model::{FieldId, Model, Op, SigId, Term, TermId};
use crate::mutate::Site;
use crate::mutate::names::variables;
use crate::search::features::{is_join_with_no_field, is_mistyped};
use crate::search::plan::Promise;
use crate::search::{Candidate, Origin, Search, Unlisted};
use crate::source::{Edit, Span};
use crate::syntax::{Binary, Kind, NodeId, SigParents, lexemes};
use crate::trial::{Effect, Rewrite};

/// The most that are made for type warnings, and without one.
const MOST_WARNED: usize = 12;
const MOST_UNWARNED: usize = 6;

impl Search<'_> {
    /// What would make the types fit, at the mistyped operators where some edit may mend a test.
    fn healings(&self) -> Vec<Candidate> {
        let model = &*self.results.suite.model;
        let plan = &self.known.plan;
        let nodes = plan.paragraphs.iter().flat_map(|&paragraph| model.ast.subtree(paragraph));
        let terms =
            nodes.filter_map(|node| Site::new(model, node).checked()).filter(|term| is_mistyped(model.view(), term));
        let terms = terms.filter(|term| plan.promise_at(model, term.node) == Promise::MayMend);
        let mut healings: Vec<Candidate> = terms.take(MOST_WARNED).flat_map(|term| healing(model, term)).collect();
        healings.retain(|one| self.results.suspects().contains(&model.paragraph_of(one.place())));
        healings
    }

    /// A stand-in at each declaration that those would edit. It counts even if the solver cannot afford the edit.
    pub(in crate::search) fn mistyped_declarations(&self) -> Vec<Candidate> {
        let failing: Vec<usize> = self.results.failing().collect();
        let mut stand_ins: Vec<Candidate> = Vec::new();
        for healing in self.healings() {
            if stand_ins.iter().all(|known| known.place() != healing.place()) {
                let origin = Origin::Unlisted(Unlisted::Declaration);
                stand_ins.push(Candidate { origin, effect: Effect::may_mend(failing.clone()), ..healing });
            }
        }
        stand_ins
    }

    pub(in crate::search) fn retypings(&self) -> Vec<Candidate> {
        let results = self.results;
        let model = &*results.suite.model;
        let paragraphs = &self.known.plan.paragraphs;
        let mut candidates: Vec<Candidate> = Vec::new();
        let mut add = |new: &mut dyn Iterator<Item = Candidate>, most: usize| {
            let room = candidates.len() + most;
            for candidate in new {
                let may_be_edited = results.suspects().contains(&model.paragraph_of(candidate.place()));
                let is_new = candidates.iter().all(|known| known.rewrite != candidate.rewrite);
                if candidates.len() < room && may_be_edited && is_new {
                    candidates.push(candidate);
                }
            }
        };
        add(&mut self.healings().into_iter(), MOST_WARNED);
        if results.failing_unsatisfiable().any(|test| results.suite.tests[test].pin.is_none()) {
            let is_covered = |node: NodeId| paragraphs.contains(&model.paragraph_of(node));
            let wider = model
                .field_ids()
                .filter(|&field| is_covered(model[field].node))
                .filter_map(|field| widened(model, field));
            let subsets =
                model.sig_ids().filter(|&sig| is_covered(model[sig].node)).filter_map(|sig| as_subset(model, sig));
            add(&mut wider.chain(subsets), MOST_UNWARNED);
        }
        candidates
    }
}

/// What would give a use to an operator that has none by its types.
fn healing(model: &Model, term: &Term) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    match (term.op, &term.operands[..]) {
        (Op::Binary(Binary::Join), &[left, right]) => {
            let Some(sig) = last_column(model, left) else { return candidates };
            candidates.extend(with_namesake(model, sig, model[right].node));
            let Op::Field(field) = model[right].op else { return candidates };
            candidates.extend(with_parent(model, sig, model[field].owner));
            candidates.extend(last_field(model, left).and_then(|own| with_type(model, own, model[field].owner)));
        }
        _ if is_join_with_no_field(model.view(), term) => {
            if let &[left, right] = &model.ast[term.node].children[..]
                && let Some(sig) = sig_of_name(model, left)
            {
                candidates.extend(with_namesake(model, sig, right));
            }
        }
        (Op::Binary(Binary::Compare(..) | Binary::Intersection | Binary::Difference), &[left, right]) => {
            for (own, other) in [(left, right), (right, left)] {
                let Some(wanted) = last_column(model, other) else { continue };
                // A signature of one atom is a value, and its parent is the type.
                let is_value = model[wanted].mult.is_some() && !model[wanted].is_top_level();
                let wanted = model[wanted].parent.filter(|_| is_value).unwrap_or(wanted);
                candidates.extend(last_field(model, own).and_then(|field| with_type(model, field, wanted)));
                if let Op::Sig(sig) = model[own].op {
                    candidates.extend(with_parent(model, sig, wanted));
                }
            }
        }
        _ => {}
    }
    candidates
}

/// Gives a signature a field like each of those that have the name at a node.
fn with_namesake(model: &Model, sig: SigId, name: NodeId) -> impl Iterator<Item = Candidate> {
    let is_namesake = move |&field: &FieldId| model.ast[name].kind == Kind::Name(model[field].name.clone());
    model.field_ids().filter(is_namesake).filter_map(move |like| with_field(model, sig, like))
}

/// The signature that a name stands for, or that it ranges over if it is a variable's.
fn sig_of_name(model: &Model, node: NodeId) -> Option<SigId> {
    let Kind::Name(name) = &model.ast[node].kind else { return None };
    match variables(model, node).iter().find(|variable| variable.name == *name) {
        Some(variable) => variable.ty.tuples().next()?.last().copied(),
        None => model.sig_ids().find(|&sig| model[sig].name == *name),
    }
}

fn last_column(model: &Model, term: TermId) -> Option<SigId> {
    let mut columns = model[term].ty.tuples().filter_map(|row| row.last().copied());
    let first = columns.next()?;
    Some(if columns.all(|other| other == first) { first } else { model.hierarchy().top(first) })
}

/// The `f` of `f` and of `x.f`.
fn last_field(model: &Model, term: TermId) -> Option<FieldId> {
    match (model[term].op, &model[term].operands[..]) {
        (Op::Field(field), _) => Some(field),
        (Op::Binary(Binary::Join), &[_, right]) => last_field(model, right),
        _ => None,
    }
}

fn is_written(model: &Model, sig: SigId) -> bool {
    !sig.is_builtin() && matches!(model.ast[model[sig].node].kind, Kind::Sig(_))
}

fn retyping(place: NodeId, span: Span, replacement: String, lesson: String) -> Candidate {
    let rewrite = Rewrite::Text(vec![Edit { span, replacement }]);
    Candidate { lesson: Some(lesson), ..Candidate::new(rewrite, Origin::Retyping, place) }
}

/// Gives a signature a field like another's.
fn with_field(model: &Model, sig: SigId, like: FieldId) -> Option<Candidate> {
    let node = Some(model[sig].node).filter(|_| is_written(model, sig))?;
    let span = model.ast[node].span;
    let bound = model.sources.text(model.ast[*model.ast[model[like].node].children.first()?].span);
    let field = format!("{}{}: {bound}", if model[like].var { "var " } else { "" }, model[like].name);
    let (at, text) = match model.ast[node].children.last() {
        Some(&last) => {
            let last = model.ast[last].span;
            let line = model.sources.line(last.file, model.sources.position(last).line);
            let before = model.sources.text(Span { end: last.start, ..line });
            let gap =
                if before.trim().is_empty() { format!("{}{before}", line_end(model, span)) } else { " ".to_owned() };
            (last.end, format!(",{gap}{field}"))
        }
        None => (span.end - 1, format!(" {field} ")),
    };
    let name = &model[like].name;
    let lesson = format!("`{}` has no field `{name}`, so joining the two gives nothing", model[sig].name);
    Some(retyping(node, Span { start: at, end: at, ..span }, text, lesson))
}

fn line_end(model: &Model, span: Span) -> &'static str {
    if model.sources[span.file].text().contains("\r\n") { "\r\n" } else { "\n" }
}

/// Makes a signature extend another.
fn with_parent(model: &Model, sig: SigId, parent: SigId) -> Option<Candidate> {
    let node = Some(model[sig].node).filter(|_| is_written(model, sig) && is_written(model, parent))?;
    let Kind::Sig(decl) = &model.ast[node].kind else { return None };
    let name = model.sig_name(parent);
    let (span, text) = match &decl.parents {
        SigParents::None => {
            let last = decl.names.last()?.span;
            (Span { start: last.end, ..last }, format!(" extends {name}"))
        }
        SigParents::Extends(old) => (old.span, name.clone()),
        SigParents::In(_) | SigParents::Equals(_) => return None,
    };
    let lesson = format!("`{}` does not extend `{name}`, so the two have no atom in common", model[sig].name);
    Some(retyping(node, span, text, lesson))
}

/// The name of the signature that a field's bound ends in.
fn last_name(model: &Model, field: FieldId) -> Option<NodeId> {
    let last = model.ast.subtree(model[field].node).last()?;
    matches!(Site::new(model, last).checked()?.op, Op::Sig(_)).then_some(last)
}

fn with_type(model: &Model, field: FieldId, sig: SigId) -> Option<Candidate> {
    let old = model.ast[last_name(model, field)?].span;
    let new = model.sig_name(sig);
    let lesson =
        format!("`{}` is declared to hold only `{}`, and not any `{new}`", model[field].name, model.excerpt(old));
    Some(retyping(model[field].node, old, new, lesson))
}

/// A field whose type is its old type's parent.
fn widened(model: &Model, field: FieldId) -> Option<Candidate> {
    let Op::Sig(old) = Site::new(model, last_name(model, field)?).checked()?.op else { return None };
    with_type(model, field, model[old].parent.filter(|parent| !parent.is_builtin())?)
}

/// `in` for `extends`.
fn as_subset(model: &Model, sig: SigId) -> Option<Candidate> {
    let own = &model[sig];
    let has_siblings = own.parent.is_some_and(|parent| !parent.is_builtin() && model[parent].children.len() > 1);
    if !is_written(model, sig) || !has_siblings || !own.children.is_empty() || own.is_abstract || own.mult.is_some() {
        return None;
    }
    let span = model.ast[own.node].span;
    let (range, _) = lexemes(model.sources[span.file].code(), span.range()).find(|(_, word)| *word == "extends")?;
    let lesson = format!("`extends` keeps `{}` apart from its siblings, where `in` would let them overlap", own.name);
    Some(retyping(own.node, Span::new(span.file, range), "in".to_owned(), lesson))
}
