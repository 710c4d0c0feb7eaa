//! A change to a model that leaves the model as it is: a few new terms in the place of old ones.

use smol_str::SmolStr;

use super::check::{Anchor, Checked, Checker, Expect, Place};
use super::{Field, FieldId, Flags, Model, ModuleId, Op, Sig, SigId, Term, TermId, Traits, Type};
use crate::source::Diagnostic;
use crate::syntax::{Draft, Kind, List, NodeId, Patch, Quantifier, Tree, Unary};

#[derive(Clone, Debug, Default)]
pub struct Overlay {
    pub(super) terms: Vec<Term>,
    pub(super) traits: Vec<Traits>,
    pub(super) strings: Vec<SmolStr>,
    /// Old and new, sorted.
    pub(super) replaced: Vec<(TermId, TermId)>,
    /// A bit for each of the model's terms whose value may change.
    pub(super) changed: Vec<u64>,
    /// What the replacements add to the traits of the terms above them.
    pub(super) added: Traits,
    pub(super) sigs: Vec<(SigId, Sig)>,
    pub(super) fields: Vec<(FieldId, Field)>,
}

impl Overlay {
    /// The model with drafts in the place of nodes. Only the formulas around them are checked again.
    /// A draft of a fact is added to the model, and its node stays.
    pub fn new<'a>(model: &Model, edits: impl IntoIterator<Item = (NodeId, &'a Draft)>) -> Result<Overlay, Diagnostic> {
        let mut patch = Patch::default();
        let root = model.files[0].root;
        let mut new_facts = Vec::new();
        for (node, draft) in edits {
            match draft {
                Draft::New(Kind::Fact(_), body) => new_facts.extend(body.iter().cloned()),
                _ => patch.replace(&model.ast, node, draft),
            }
        }
        let mut overlay = Overlay::default();
        let mut anchors: Vec<Anchor> = Vec::new();
        for target in patch.targets() {
            if !overlay.redeclare(model, Tree { ast: &model.ast, patch: &patch }, target) {
                anchors_around(model, target, &mut anchors);
            }
        }
        if let Some(term) = model.spare_fact.filter(|_| !new_facts.is_empty()) {
            patch.replace(&model.ast, root, &Draft::New(Kind::List(List::Block), new_facts));
            anchors.push(Anchor { node: root, term, place: Place::top(ModuleId::ROOT), expect: Expect::Formula });
        }
        let mut checker = Checker::new(model, &patch);
        for anchor in &anchors {
            let term = checker.anchored(anchor.node, anchor.place, anchor.expect);
            let old = &model[anchor.term].ty;
            let new = &checker.term(term).ty;
            if !new.is_ill() && old.arity() != new.arity() {
                return Err(Diagnostic::error(model.ast[anchor.node].span, "the change alters a declaration's arity"));
            }
            overlay.replaced.push((anchor.term, term));
        }
        overlay.replaced.sort_unstable();
        overlay.adopt(model, checker.finish())?;
        overlay.mark_changes(model);
        let calls_itself = |term: &Term| {
            let Op::Call(func) = term.op else { return false };
            let own = |node: NodeId| patch.targets().any(|target| model.paragraph_of(target) == node);
            overlay.changes(model[func].body)
                && !model.is_recursive(func)
                && model.called_by([model[func].body]).into_iter().chain([func]).any(|callee| own(model[callee].node))
                && (patch.targets().count() == 1
                    || term.node.index() >= model.ast.len()
                    || patch.targets().any(|target| target == term.node))
        };
        if overlay.terms.iter().any(calls_itself) {
            return Err(Diagnostic::general("the change may make a predicate or function call itself"));
        }
        Ok(overlay)
    }

    /// Checks an expression of the root module in which `names` are the variables of slots 0 and up.
    pub fn expression(
        model: &Model,
        draft: &Draft,
        names: &[(SmolStr, Type)],
    ) -> Result<(Overlay, TermId), Diagnostic> {
        let root = model.files[0].root;
        let mut patch = Patch::default();
        patch.replace(&model.ast, root, draft);
        let mut checker = Checker::new(model, &patch);
        let place =
            names.iter().fold(Place::top(ModuleId::ROOT), |place, (name, ty)| checker.bind(place, name, ty.clone()));
        let term = checker.anchored(root, place, Expect::Anything);
        let mut overlay = Overlay::default();
        overlay.adopt(model, checker.finish()).map_err(|error| Diagnostic { span: None, ..error })?;
        Ok((overlay, term))
    }

    /// The goal that a formula of the model has a truth value for some values of the variables around it, in some state.
    /// `None` for a formula inside a declaration or the value of a `let`.
    pub fn possibility(model: &Model, formula: TermId, truth: bool) -> Option<(Overlay, TermId)> {
        let patch = Patch::default();
        let mut checker = Checker::new(model, &patch);
        let node = model[formula].node;
        let mut goal = if truth { formula } else { checker.make(Op::Unary(Unary::Not), &[formula], node) };
        let bind = |checker: &mut Checker, op: Op, variables: &[TermId], body: TermId| {
            checker.make(op, &[variables, &[body]].concat(), node)
        };
        let mut inner = formula;
        while let Some(outer) = model.user_of(inner) {
            let binder = match model[outer].op {
                Op::Quantified(_, first) | Op::Comprehension(first) => Some(Op::Quantified(Quantifier::Some, first)),
                op @ Op::Let(_) => Some(op),
                _ => None,
            };
            if let Some(op) = binder {
                let (variables, body) = model[outer].binder();
                if body != inner {
                    return None;
                }
                goal = bind(&mut checker, op, variables, goal);
            }
            inner = outer;
        }
        let func = model.funcs.iter().find(|func| func.node == model.paragraph_of(model[inner].node));
        if let Some(func) = func.filter(|func| !func.declarations.is_empty()) {
            goal = bind(&mut checker, Op::Quantified(Quantifier::Some, 0), &func.declarations, goal);
        }
        if model.traits[formula.index()].flags.contains(Flags::PAST) {
            goal = checker.make(Op::Unary(Unary::Eventually), &[goal], node);
        }
        let mut overlay = Overlay::default();
        overlay.adopt(model, checker.finish()).ok()?;
        let is_closed = model.under(&overlay).traits(goal).free == 0;
        is_closed.then_some((overlay, goal))
    }

    /// Whether it changes what signatures and fields may hold, and so perhaps the scopes and bounds.
    pub fn changes_declarations(&self) -> bool {
        !self.sigs.is_empty() || !self.fields.is_empty()
    }

    /// The model's terms that have been checked again.
    pub fn replaced(&self) -> impl Iterator<Item = TermId> {
        self.replaced.iter().map(|&(old, _)| old)
    }

    pub fn changes_sig(&self, sig: SigId) -> bool {
        self.sigs.iter().any(|(changed, _)| *changed == sig)
    }

    /// Takes over the qualifiers of a signature or a field, if that is what `target` is.
    fn redeclare(&mut self, model: &Model, tree: Tree, target: NodeId) -> bool {
        match &tree.node(target).kind {
            Kind::Sig(decl) => {
                let sigs = model.sig_ids().filter(|&sig| model[sig].node == target);
                let mult = decl.mult;
                let var = decl.var;
                let is_abstract = decl.is_abstract;
                self.sigs.extend(sigs.map(|sig| (sig, Sig { mult, var, is_abstract, ..model[sig].clone() })));
                true
            }
            Kind::Decl(decl) if model.fields.iter().any(|field| field.node == target) => {
                let fields = model.field_ids().filter(|&field| model[field].node == target);
                let var = decl.var;
                let disjoint = decl.disjoint;
                let disjoint_values = decl.disjoint_values;
                self.fields.extend(
                    fields.map(|field| (field, Field { var, disjoint, disjoint_values, ..model[field].clone() })),
                );
                true
            }
            _ => false,
        }
    }

    fn adopt(&mut self, model: &Model, checked: Checked) -> Result<(), Diagnostic> {
        if let Some(error) = checked.errors.into_iter().next() {
            return Err(error);
        }
        (self.terms, self.strings) = (checked.terms, checked.strings);
        let known = model.traits.len();
        for term in &self.terms {
            let terms = |id: TermId| id.index().checked_sub(known).map_or_else(|| &model[id], |new| &self.terms[new]);
            let traits = |id: TermId| {
                id.index().checked_sub(known).map_or_else(|| model.traits[id.index()], |new| self.traits[new])
            };
            let traits = if term.unsettled { Traits::default() } else { Traits::of(model, term, terms, traits) };
            self.traits.push(traits);
        }
        Ok(())
    }

    fn mark_changes(&mut self, model: &Model) {
        self.changed = vec![0; model.traits.len().div_ceil(64)];
        let mut stack: Vec<TermId> = self.replaced.iter().map(|&(old, _)| old).collect();
        while let Some(term) = stack.pop() {
            if !self.changes(term) {
                self.changed[term.index() / 64] |= 1 << (term.index() % 64);
                stack.extend(model.dependents.of(term));
            }
        }
        self.added.flags = Flags::CHANGED;
        for &(old, new) in &self.replaced {
            let traits = self.traits[new.index() - model.traits.len()];
            self.added.free |= traits.free & !model.traits[old.index()].free;
            self.added.flags |= traits.flags;
            self.added.past =
                self.added.past.saturating_add(traits.past.saturating_sub(model.traits[old.index()].past));
            for field in model.field_ids().filter(|&field| model[field].bound == old) {
                let ty = model
                    .hierarchy()
                    .product(&model[model[field].owner].ty, &self.terms[new.index() - model.traits.len()].ty);
                match self.fields.iter_mut().find(|(other, _)| *other == field) {
                    Some((_, changed)) => changed.ty = ty,
                    None => self.fields.push((field, Field { ty, ..model[field].clone() })),
                }
            }
        }
    }

    /// What stands in the place of a term, which is most often the term itself.
    pub(super) fn replacement(&self, term: TermId) -> TermId {
        if !self.changes(term) {
            return term;
        }
        self.replaced.binary_search_by_key(&term, |&(old, _)| old).map_or(term, |place| self.replaced[place].1)
    }

    pub(super) fn changes(&self, term: TermId) -> bool {
        self.changed.get(term.index() / 64).is_some_and(|word| word >> (term.index() % 64) & 1 == 1)
    }
}

/// The nearest anchors at or above a node. Above a macro's body are the places that expand it.
fn anchors_around(model: &Model, node: NodeId, found: &mut Vec<Anchor>) {
    let mut starts = vec![node];
    let mut next = 0;
    while let Some(&start) = starts.get(next) {
        next += 1;
        match model.ast.ancestors(start).map(|above| model.anchors_at(above)).find(|anchors| !anchors.is_empty()) {
            Some(anchors) => {
                for anchor in anchors {
                    if found.iter().all(|known| known.term != anchor.term) {
                        found.push(*anchor);
                    }
                }
            }
            None => {
                for user in model.expansions_of(model.paragraph_of(start)) {
                    if !starts.contains(&user) {
                        starts.push(user);
                    }
                }
            }
        }
    }
}
