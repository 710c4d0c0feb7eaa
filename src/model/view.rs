//! A model as it reads under an overlay.

use rustc_hash::FxHashSet;

use super::{Field, FieldId, Flags, Model, Op, Overlay, Sig, SigId, Term, TermId, Traits};
use crate::source::Span;
use crate::syntax::Mult;

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub model: &'a Model,
    pub overlay: Option<&'a Overlay>,
}

impl<'a> View<'a> {
    pub fn term(self, id: TermId) -> &'a Term {
        let known = &self.model.checked.terms;
        let Some(overlay) = self.overlay else { return &known[id.index()] };
        let id = overlay.replacement(id);
        known.get(id.index()).unwrap_or_else(|| &overlay.terms[id.index() - known.len()])
    }

    pub fn traits(self, id: TermId) -> Traits {
        let known = &self.model.traits;
        let Some(overlay) = self.overlay else { return known[id.index()] };
        match known.get(id.index()) {
            Some(&traits) if !overlay.changes(id) => traits,
            old => {
                let traits = old.copied().unwrap_or_else(|| overlay.traits[id.index() - known.len()]);
                let added = overlay.added;
                // A new term may call a function that another part of the overlay changes.
                let elsewhere = old.is_some() || overlay.replaced.len() > 1;
                match elsewhere {
                    true => Traits {
                        free: traits.free | added.free,
                        flags: traits.flags | added.flags,
                        past: traits.past.saturating_add(added.past),
                    },
                    false => Traits { flags: traits.flags | Flags::CHANGED, ..traits },
                }
            }
        }
    }

    /// Where a term is written. What an overlay adds is placed at the start of the model.
    pub fn span(self, id: TermId) -> Span {
        let (ast, node) = (&self.model.ast, self.term(id).node);
        ast[if node.index() < ast.len() { node } else { self.model.files[0].root }].span
    }

    /// Whether the overlay can change the term's value in a given instance.
    pub fn changes(self, id: TermId) -> bool {
        self.overlay.is_some_and(|overlay| overlay.changes(id))
    }

    pub fn changes_declarations(self) -> bool {
        self.overlay.is_some_and(Overlay::changes_declarations)
    }

    /// The flags of what the overlay puts in.
    pub fn added_flags(self) -> Flags {
        self.overlay.map_or(Flags::empty(), |overlay| overlay.added.flags)
    }

    /// Scopes depend on declarations, on the string literals in reach, and on whether anything is temporal.
    pub fn may_change_scopes(self) -> bool {
        let added = self.added_flags();
        self.changes_declarations()
            || self.overlay.is_some() && (self.model.has_strings() || added.contains(Flags::STRINGS))
            || added.contains(Flags::TEMPORAL_OPERATOR) && !self.model.has_var()
    }

    /// Whether the overlay adds or removes a `var`, which the traits of terms do not reflect.
    pub fn changes_mutability(self) -> bool {
        self.overlay.is_some_and(|overlay| {
            overlay.sigs.iter().any(|(id, sig)| sig.var != self.model[*id].var)
                || overlay.fields.iter().any(|(id, field)| field.var != self.model[*id].var)
        })
    }

    pub fn has_var(self) -> bool {
        if !self.changes_mutability() {
            return self.model.has_var();
        }
        self.model.sig_ids().any(|sig| self.sig(sig).var) || self.model.field_ids().any(|field| self.field(field).var)
    }

    pub fn sig(self, id: SigId) -> &'a Sig {
        let changed = self.overlay.and_then(|overlay| overlay.sigs.iter().find(|(other, _)| *other == id));
        changed.map_or(&self.model[id], |(_, sig)| sig)
    }

    pub fn field(self, id: FieldId) -> &'a Field {
        let changed = self.overlay.and_then(|overlay| overlay.fields.iter().find(|(other, _)| *other == id));
        changed.map_or(&self.model[id], |(_, field)| field)
    }

    /// Whether a field gives each atom one value at most.
    pub fn is_lone(self, field: FieldId) -> bool {
        matches!(self.term(self.model[field].bound).op, Op::Mult(Mult::One | Mult::Lone))
    }

    pub fn string(self, index: u32) -> &'a str {
        let known = &self.model.checked.strings;
        let new = self.overlay.into_iter().flat_map(|overlay| &overlay.strings);
        known.iter().chain(new).nth(index as usize).map_or("", |text| text.as_str())
    }

    /// The facts' formulas, then `goal`: all that an instance must satisfy besides its signatures' declarations.
    pub fn roots(self, goal: TermId) -> impl Iterator<Item = TermId> + 'a {
        self.model.facts.iter().map(|fact| fact.formula).chain([goal])
    }

    /// Each term that has one of `flags` and that `roots` use, directly or through calls, once.
    pub fn reach(self, roots: impl IntoIterator<Item = TermId>, flags: Flags) -> impl Iterator<Item = &'a Term> {
        let mut stack: Vec<TermId> = roots.into_iter().collect();
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let id = std::iter::from_fn(|| stack.pop())
                .find(|&id| self.traits(id).flags.intersects(flags) && seen.insert(id))?;
            let term = self.term(id);
            stack.extend(&term.operands);
            if let Op::Call(func) = term.op {
                stack.push(self.model[func].body);
            }
            Some(term)
        })
    }
}
