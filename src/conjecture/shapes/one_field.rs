//! Shapes of one relation: its paths, how many sources and values an atom has, and the range of its numbers.

use super::edges::{Edges, Slice, join};
use super::maker::{Maker, as_number, is_plural};
use super::{ShapeKind, Verb, words};
use crate::conjecture::points::top_names;
use crate::model::{Op, SigId};
use crate::syntax::build::{EQUAL, IN, binary, builtin, declaration, name, unary};
use crate::syntax::{Binary, Builtin, Comparison, Draft, Kind, Mult, Quantifier, Unary};

impl Maker<'_> {
    pub fn of_field(&mut self, edges: &Edges) {
        let is_of_one_state = !matches!(edges.slice, Slice::Ever(_));
        if edges.to == SigId::INT && is_of_one_state {
            self.of_signs(edges);
        }
        if edges.to.is_builtin() {
            self.of_equal_values(edges);
        } else {
            if is_of_one_state {
                self.of_paths(edges);
                self.of_root(edges);
            }
            self.of_owners(edges);
        }
        self.of_values(edges);
    }

    /// Of a relation whose steps can follow each other.
    pub fn of_paths(&mut self, edges: &Edges) {
        if !self.loops(edges) {
            return;
        }
        let Edges { draft, text, from, .. } = edges;
        let closure = || unary(Unary::Closure, draft.clone());
        let subject = self.one_of(*from);
        let is_a_set = is_plural(text) || edges.fields.len() > 1;
        let no_loop = self.over(Quantifier::No, *from, |x| binary(IN, x.clone(), join(x, draft.clone())));
        let rest = format!("{}its own `{text}`", if is_a_set { "in " } else { "" });
        self.add(ShapeKind::NoSelfLoop, edges, no_loop, words(&subject, Verb::Be, rest));

        let no_cycle = self.over(Quantifier::No, *from, |x| binary(IN, x.clone(), join(x, closure())));
        self.add(ShapeKind::NoCycle, edges, no_cycle, words(&subject, Verb::Reach, format!("itself through `{text}`")));

        // Nobody would recognise the rest of a path or a union of fields.
        if edges.fields.len() > 1 {
            return;
        }
        let ring = self.over(Quantifier::All, *from, |x| binary(IN, self.atoms_of(*from), join(x, closure())));
        let rest = format!("unable to reach every `{}` through `{text}`", self.model[*from].name);
        self.add(ShapeKind::Ring, edges, ring, words(&subject, Verb::Be, rest));

        let symmetric = binary(EQUAL, draft.clone(), unary(Unary::Transpose, draft.clone()));
        let rest = format!("from one `{}` to another, and not back", self.model[*from].name);
        self.add(ShapeKind::Symmetric, edges, symmetric, words(format!("`{text}`"), Verb::Lead, rest));
    }

    /// A root stands at one end of such a relation.
    fn of_root(&mut self, edges: &Edges) {
        let Edges { draft, text, from, to, .. } = edges;
        let top = if self.model.hierarchy().extends(*from, *to) { *to } else { *from };
        let Some(root) = self.root_of(top).filter(|&root| self.loops(edges) && self.meets(root, *from)) else { return };
        let root_name = self.one_of(root);
        if self.has_one_value(edges) {
            let has_none = unary(Unary::No, join(self.atoms_of(root), draft.clone()));
            self.add(ShapeKind::RootAtEnd, edges, has_none, words(&root_name, Verb::Have, self.value_of(edges)));
        } else {
            let is_none = unary(Unary::No, join(draft.clone(), self.atoms_of(root)));
            let rest = self.as_value_of(&self.one_of(*from), edges);
            self.add(ShapeKind::RootAtEnd, edges, is_none, words(&root_name, Verb::Be, rest));
        }
        let reached = join(self.atoms_of(root), unary(Unary::ReflexiveClosure, draft.clone()));
        let rest = format!("unreachable from {root_name} through `{text}`");
        let formula = binary(IN, self.atoms_of(top), reached);
        self.add(ShapeKind::Reachable, edges, formula, words(self.one_of(top), Verb::Be, rest));
    }

    /// How many sources a target has.
    fn of_owners(&mut self, edges: &Edges) {
        let Edges { draft, text, from, to, .. } = edges;
        let count = |op| self.over(Quantifier::All, *to, |y| unary(op, join(draft.clone(), y)));
        let [lone, some, one] = [Unary::Lone, Unary::Some, Unary::One].map(count);
        let source = &self.model[*from].name;
        let target = self.one_of(*to);
        let of_none = match self.is_one_atom(*from) {
            true => format!("outside `{source}.{text}`"),
            false => self.as_value_of(&format!("no `{source}`"), edges),
        };
        if !self.is_one_atom(*from) {
            self.add(ShapeKind::Unshared, edges, lone, words(self.two_of(*from), Verb::Have, self.same_value(edges)));
            self.add(
                ShapeKind::OneOwner,
                edges,
                one,
                words(&target, Verb::Be, format!("{of_none}, or that of several")),
            );
        }
        if !self.is_enumeration(*to) {
            self.add(ShapeKind::NoOrphan, edges, some, words(target, Verb::Be, of_none));
        }
    }

    /// A number or a string that is meant to tell atoms apart.
    fn of_equal_values(&mut self, edges: &Edges) {
        if !matches!(edges.to, SigId::INT | SigId::STRING) || self.is_one_atom(edges.from) || !edges.is_whole() {
            return;
        }
        let formula = self.no_two(edges.from, |atoms| {
            let [a, b] = atoms.map(|atom| join(atom, edges.draft.clone()));
            unary(Unary::Some, binary(Binary::Intersection, a, b))
        });
        self.add(
            ShapeKind::Unshared,
            edges,
            formula,
            words(self.two_of(edges.from), Verb::Have, self.same_value(edges)),
        );
    }

    /// Whether an atom may go without a value.
    fn of_values(&mut self, edges: &Edges) {
        let model = self.model;
        let Edges { draft, text, from, .. } = edges;
        let declared = model[model[edges.fields[0]].bound].op;
        if matches!(declared, Op::Mult(Mult::One | Mult::Some)) {
            return;
        }
        let count = if declared == Op::Mult(Mult::Lone) { Unary::One } else { Unary::Some };
        let has_value = |x: Draft| unary(count, join(x, draft.clone()));
        let reads_as_noun = self.has_one_value(edges) || is_plural(text);
        let rest = if reads_as_noun { format!("no `{text}`") } else { format!("nothing in `{text}`") };
        let everywhere = self.over(Quantifier::All, *from, has_value);
        self.add(ShapeKind::SomeValue, edges, everywhere, words(self.one_of(*from), Verb::Have, &rest));

        let Some(root) = self.root_of(*from) else { return };
        let names = top_names(model, &[*from]);
        let others = binary(Binary::Difference, self.atoms_of(*from), self.atoms_of(root));
        let each = declaration(&names, others, model.ast[model.files[0].root].span);
        let formula = Draft::New(Kind::Quantified(Quantifier::All), vec![each, has_value(name(names[0].clone()))]);
        let subject = format!("{} other than {}", self.one_of(*from), self.one_of(root));
        self.add(ShapeKind::SomeValueButAtRoot, edges, formula, words(subject, Verb::Have, rest));
    }

    fn of_signs(&mut self, edges: &Edges) {
        let zero = || Draft::New(Kind::Number(0), Vec::new());
        let negative = format!("{}negative `{}`", if is_plural(&edges.text) { "" } else { "a " }, edges.text);
        self.of_limit(ShapeKind::NotNegative, edges, Comparison::AtLeast, zero(), negative);
        let not_positive = format!("{} of 0 or less", as_number(&edges.text));
        self.of_limit(ShapeKind::Positive, edges, Comparison::Greater, zero(), not_positive);
    }

    /// Nothing says what the bound should be, so these mend no test, and are only asked about.
    pub fn of_upper_bounds(&mut self, edges: &Edges) {
        let field = &self.model[edges.fields[0]];
        // A plural is meant to hold several, and so is a set that changes with time.
        let is_a_collection = is_plural(&edges.text) || field.var || matches!(edges.slice, Slice::Ever(_));
        if !self.has_one_value(edges) && !is_a_collection {
            let formula = self.over(Quantifier::All, edges.from, |x| unary(Unary::Lone, join(x, edges.draft.clone())));
            let is_mixed = field.ty.tuples().count() > 1;
            let value = if is_mixed { "value".to_owned() } else { format!("`{}`", self.model[edges.to].name) };
            let rest = format!("more than one {value} in `{}`", edges.text);
            self.add(ShapeKind::LoneValue, edges, formula, words(self.one_of(edges.from), Verb::Have, rest));
        } else if self.has_one_value(edges) && edges.to == SigId::INT {
            let rest = format!("{} as large as the largest integer", as_number(&edges.text));
            self.of_limit(ShapeKind::Bounded, edges, Comparison::Less, builtin(Builtin::Max), rest);
        }
    }

    fn of_limit(&mut self, kind: ShapeKind, edges: &Edges, comparison: Comparison, limit: Draft, rest: String) {
        let keeps_limit = |x: Draft| binary(Binary::Compare(comparison, false), join(x, edges.draft.clone()), limit);
        let formula = self.over(Quantifier::All, edges.from, keeps_limit);
        self.add(kind, edges, formula, words(self.one_of(edges.from), Verb::Have, rest));
    }
}
