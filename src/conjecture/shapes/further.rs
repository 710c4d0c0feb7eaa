//! How many atoms and values there are, and further ways in which two fields go together.

use super::{Edges, Maker, Shape, ShapeKind, Verb, join, written_edges};
use crate::conjecture::points::top_names;
use crate::model::{Model, Op, Relation, SigId};
use crate::syntax::build::{IN, binary, declaration, name, unary};
use crate::syntax::{Binary, Draft, Kind, Mult, Quantifier, Unary};

pub fn shapes(model: &Model) -> Vec<Shape> {
    let fields = written_edges(model);
    let mut maker = Maker { model, shapes: Vec::new() };
    for edges in &fields {
        maker.of_several_values(edges);
        maker.of_equal_values(edges);
        for other in fields.iter().filter(|other| other.fields != edges.fields && other.owner == edges.owner) {
            maker.of_inclusion(edges, other);
            for third in fields.iter().filter(|third| third.owner.is_none() && edges.owner.is_none()) {
                maker.of_common_owner(edges, other, third);
            }
        }
    }
    for relation in Relation::all(model) {
        if let Relation::Sig(sig) = relation {
            maker.of_atoms(sig);
        }
    }
    maker.shapes
}

impl Maker<'_> {
    fn of_several_values(&mut self, edges: &Edges) {
        if !self.model.view().is_lone(edges.fields[0]) {
            let formula = self.over(Quantifier::All, edges.from, |x| unary(Unary::Lone, join(x, edges.draft.clone())));
            let rest = format!("more than one `{}` in `{}`", self.model[edges.to].name, edges.text);
            self.add(ShapeKind::LoneValue, edges, formula, (self.one_of(edges.from), Verb::Have, rest));
        }
    }

    /// A number or a string that is meant to tell atoms apart.
    fn of_equal_values(&mut self, edges: &Edges) {
        let model = self.model;
        if !matches!(edges.to, SigId::INT | SigId::STRING)
            || model[edges.from].mult == Some(Mult::One)
            || edges.owner.is_some()
        {
            return;
        }
        let names = top_names(model, &[edges.from, edges.from]);
        let mut pair = declaration(&names, name(model[edges.from].name.clone()), model.ast[model.files[0].root].span);
        if let Draft::New(Kind::Decl(decl), _) = &mut pair {
            decl.disjoint = true;
        }
        let [a, b] = [0, 1].map(|index| join(name(names[index].clone()), edges.draft.clone()));
        let share = unary(Unary::Some, binary(Binary::Intersection, a, b));
        let formula = Draft::New(Kind::Quantified(Quantifier::No), vec![pair, share]);
        self.add(ShapeKind::Unshared, edges, formula, (self.two_of(edges.from), Verb::Have, self.same_value(edges)));
    }

    /// `x.captain in x.members`.
    fn of_inclusion(&mut self, part: &Edges, whole: &Edges) {
        let is_alike = part.from == whole.from && !part.to.is_builtin() && self.meets(part.to, whole.to);
        if is_alike && !self.model.view().is_lone(whole.fields[0]) {
            let both = Edges { fields: vec![part.fields[0], whole.fields[0]], ..part.clone() };
            let rest = format!("{} that is not in its `{}`", self.value_of(part), whole.text);
            let formula = binary(IN, part.draft.clone(), whole.draft.clone());
            self.add(ShapeKind::Within, &both, formula, (self.one_of(part.from), Verb::Have, rest));
        }
    }

    /// `x.uses.company in x.company`.
    fn of_common_owner(&mut self, link: &Edges, own: &Edges, theirs: &Edges) {
        let is_square =
            link.from == own.from && self.meets(link.to, theirs.from) && own.to == theirs.to && link.to != own.to;
        let are_single = [own, theirs].iter().all(|edges| self.model.view().is_lone(edges.fields[0]));
        if !is_square || !are_single || own.to.is_builtin() || theirs.fields == link.fields {
            return;
        }
        let agrees = |x: Draft| {
            let further = join(join(x.clone(), link.draft.clone()), theirs.draft.clone());
            binary(IN, further, join(x, own.draft.clone()))
        };
        let formula = self.over(Quantifier::All, link.from, agrees);
        let rest = format!("{} whose `{}` differs from its own `{}`", self.value_of(link), theirs.text, own.text);
        let all = Edges { fields: [link, own, theirs].map(|edges| edges.fields[0]).into(), ..link.clone() };
        self.add(ShapeKind::SameOwner, &all, formula, (self.one_of(link.from), Verb::Have, rest));
    }

    /// An ordering or a multiplicity has settled how many atoms there are, and those of a `var` signature come and go.
    fn of_atoms(&mut self, id: SigId) {
        let model = self.model;
        let sig = &model[id];
        if sig.mult.is_some() || sig.forced_exact || sig.var || sig.is_covered() {
            return;
        }
        let atoms = || name(model.sig_name(id));
        let words = ("there".to_owned(), Verb::Be, format!("no `{}` at all", sig.name));
        self.shapes.push(Shape::about(ShapeKind::SomeAtom, unary(Unary::Some, atoms()), vec![id], None, words));
        // A signature that holds sets of others, and that nothing refers to, is often the one system.
        let is_referred_to = model.fields.iter().any(|field| field.ty.tuples().any(|row| row[1..].contains(&id)));
        let holds_sets =
            model.fields.iter().any(|field| field.owner == id && model[field.bound].op != Op::Mult(Mult::One));
        if !is_referred_to && (holds_sets || !sig.is_top_level()) {
            let words = ("there".to_owned(), Verb::Be, format!("more than one `{}`", sig.name));
            self.shapes.push(Shape::about(ShapeKind::LoneAtom, unary(Unary::Lone, atoms()), vec![id], None, words));
        }
    }
}
