//! The formulas without connectives over some variables: comparisons of terms, and what the author has written.

use smol_str::SmolStr;

use super::observations::MOST_LITERALS;
use super::terms::{Form, Term};
use super::{Language, Literal, Variable, renamed};
use crate::model::{Flags, Op, SigId, TermId, Type};
use crate::mutate::names::{Meaning, variables};
use crate::syntax::build::{EQUAL, IN, binary, copy, name, unary};
use crate::syntax::{Binary, Comparison, Draft, Kind, Mult, Unary};

/// The cost of a formula or a call that the author has written, however long it is.
const WRITTEN: usize = 4;

/// The most calls of one predicate, and the most numbers that are compared with.
const MOST_CALLS: usize = 30;
const MOST_NUMBERS: usize = 4;

const LESS: Binary = Binary::Compare(Comparison::Less, false);
const GREATER: Binary = Binary::Compare(Comparison::Greater, false);

fn literal(draft: Draft, terms: &[&Term], own_cost: usize) -> Literal {
    let cost = own_cost + terms.iter().map(|term| term.cost).sum::<usize>();
    Literal { draft, cost, variables: terms.iter().fold(0, |all, term| all | term.variables), membership: None }
}

fn compared(op: Binary, left: &Term, right: &Term, own_cost: usize) -> Literal {
    let membership = match (left.form, op) {
        (Form::Variable(index), IN | EQUAL) if right.variables == 0 => Some((index, right.draft.clone())),
        _ => None,
    };
    Literal { membership, ..literal(binary(op, left.draft.clone(), right.draft.clone()), &[left, right], own_cost) }
}

impl Language<'_> {
    /// The cheapest first.
    pub(super) fn literals(&self, variables: &[Variable]) -> Vec<Literal> {
        let mut terms = self.terms(variables);
        terms.sort_by_key(|term| term.cost);
        let mut found = Vec::new();
        for (index, term) in terms.iter().enumerate() {
            found.extend(counts(term));
            for other in &terms[..index] {
                found.extend(self.comparisons(other, term));
            }
        }
        found.extend(self.arithmetic(&terms));
        found.extend(self.calls(&terms));
        found.extend(self.guards(variables));
        found.sort_by_key(|literal| literal.cost);
        found.truncate(MOST_LITERALS);
        found
    }

    fn comparisons(&self, one: &Term, other: &Term) -> Vec<Literal> {
        let is_fixed = |term: &Term| !term.varies && term.variables == 0;
        let are_variables = matches!((one.form, other.form), (Form::Variable(_), Form::Variable(_)));
        let may_overlap = one.ty.arity() == other.ty.arity() && self.model.hierarchy().overlap(&one.ty, &other.ty);
        if is_fixed(one) && is_fixed(other) {
            return Vec::new();
        }
        let mut found = self.orders(one, other);
        match (one.is_scalar(), other.is_scalar()) {
            _ if !may_overlap || are_variables => {}
            (true, true) if one.form == Form::Constant => found.push(compared(EQUAL, other, one, 1)),
            (true, true) => found.push(compared(EQUAL, one, other, 1)),
            (true, false) => found.extend(membership(one, other)),
            (false, true) => found.extend(membership(other, one)),
            (false, false) => {
                // With variables at hand, what is said of single atoms is likelier.
                let cost = if one.variables | other.variables == 0 { 1 } else { 3 };
                let shared = binary(Binary::Intersection, one.draft.clone(), other.draft.clone());
                found.push(compared(IN, one, other, cost));
                found.push(compared(IN, other, one, cost));
                found.push(literal(unary(Unary::Some, shared), &[one, other], cost));
            }
        }
        found
    }

    /// That one comes before the other, each way round, if they are numbers or ordered atoms.
    fn orders(&self, one: &Term, other: &Term) -> Vec<Literal> {
        let model = self.model;
        let are_in = |ty: &Type| [one, other].iter().all(|it| it.is_scalar() && model.hierarchy().overlap(&it.ty, ty));
        let mut ordered = model.orderings.iter().map(|ordering| &model[ordering.element]);
        if are_in(&model[SigId::INT].ty) {
            vec![compared(LESS, one, other, 1), compared(LESS, other, one, 1)]
        } else if ordered.any(|sig| !sig.is_enum && are_in(&sig.ty)) {
            let before = |left: &Term, right: &Term| {
                let call = Draft::New(Kind::Apply, vec![name("lt"), left.draft.clone(), right.draft.clone()]);
                literal(call, &[left, right], 1)
            };
            vec![before(one, other), before(other, one)]
        } else {
            Vec::new()
        }
    }

    /// Numbers, the sizes of sets and sums of two, against the numbers that the model has and against each other.
    fn arithmetic(&self, terms: &[Term]) -> Vec<Literal> {
        let model = self.model;
        let integers = &model[SigId::INT].ty;
        let is_number = |term: &&Term| term.is_scalar() && model.hierarchy().overlap(&term.ty, integers);
        let numbers: Vec<&Term> = terms.iter().filter(is_number).collect();
        if !numbers.iter().any(|number| number.varies) {
            return Vec::new();
        }
        let number = |draft: Draft, cost: usize, varies: bool| Term {
            draft,
            ty: integers.clone(),
            cost,
            variables: 0,
            varies,
            is_lone: true,
            form: Form::Other,
        };
        let is_counted = |term: &&Term| term.varies && term.variables == 0 && term.is_set() && !term.is_lone;
        let size = |set: &Term| number(unary(Unary::Cardinality, set.draft.clone()), set.cost + 1, true);
        let sizes: Vec<Term> = terms.iter().filter(is_counted).map(size).collect();
        let closed = numbers.iter().copied().filter(|term| term.varies && term.variables == 0);
        let addends: Vec<&Term> = closed.chain(&sizes).collect();
        let mut sums = Vec::new();
        for (index, left) in addends.iter().enumerate().take(addends.len() - sizes.len()) {
            for right in &addends[index + 1..] {
                let call = Draft::New(Kind::Apply, vec![name("plus"), left.draft.clone(), right.draft.clone()]);
                sums.push(number(call, left.cost + right.cost + 1, true));
            }
        }
        let constant = |value: i64| number(Draft::New(Kind::Number(value), Vec::new()), 1, false);
        let constants: Vec<Term> = self.written_numbers().into_iter().map(constant).collect();
        let mut found = Vec::new();
        let mut compare = |left: &Term, right: &Term| {
            found.extend([EQUAL, LESS, GREATER].map(|op| compared(op, left, right, 1)));
        };
        for left in numbers.iter().copied().chain(&sizes).chain(&sums) {
            constants.iter().for_each(|right| compare(left, right));
        }
        for left in sizes.iter().chain(&sums) {
            numbers.iter().filter(|right| right.variables == 0).for_each(|right| compare(left, right));
        }
        found
    }

    /// 0, and the first few others that the user has written.
    fn written_numbers(&self) -> Vec<i64> {
        let model = self.model;
        let paragraphs = model.paragraphs().filter(|&paragraph| !model.is_library(paragraph));
        let mut numbers = vec![0];
        for node in paragraphs.flat_map(|paragraph| model.ast.subtree(paragraph)) {
            if let Kind::Number(value) = model.ast[node].kind
                && !numbers.contains(&value)
            {
                numbers.push(value);
            }
        }
        numbers.truncate(MOST_NUMBERS);
        numbers
    }

    /// The user's predicates, with different terms for their arguments.
    fn calls(&self, terms: &[Term]) -> Vec<Literal> {
        let model = self.model;
        let mut found = Vec::new();
        for func in self.callable().filter(|func| func.result.is_none()) {
            let takes_sets =
                func.declarations.iter().any(|&decl| model[model[decl].operands[0]].op != Op::Mult(Mult::One));
            let mut lists: Vec<Vec<&Term>> = vec![Vec::new()];
            for ty in self.other_parameters(func) {
                let fits = |term: &&Term| {
                    term.ty.arity() == ty.arity()
                        && model.hierarchy().overlap(&term.ty, ty)
                        && (term.is_scalar() || takes_sets && term.varies)
                };
                let mut longer = Vec::new();
                for list in &lists {
                    let new = terms.iter().filter(fits).filter(|term| list.iter().all(|old| old.draft != term.draft));
                    longer.extend(new.map(|term| [&list[..], &[term]].concat()));
                }
                longer.sort_by_key(|list| list.iter().map(|term| term.cost).sum::<usize>());
                longer.truncate(MOST_CALLS);
                lists = longer;
            }
            for arguments in lists {
                let own_cost = WRITTEN.saturating_sub(arguments.len()).max(1);
                found.push(literal(self.call(func, &arguments), &arguments, own_cost));
            }
        }
        found
    }

    /// The formulas about one state in the steps, with the variables in the place of their own.
    fn guards(&self, prefix: &[Variable]) -> Vec<Literal> {
        let model = self.model;
        let is_guard = |&term: &TermId| {
            let is_plain = matches!(
                model[term].op,
                Op::Binary(Binary::Compare(..))
                    | Op::Quantified(..)
                    | Op::Unary(Unary::Some | Unary::No | Unary::Lone | Unary::One)
            );
            is_plain
                && model[term].ty.is_formula()
                && !model.view().traits(term).flags.intersects(Flags::TEMPORAL_OPERATOR | Flags::HIGHER_ORDER)
                && self.may_call_all_in(term)
        };
        let mut guards = Vec::from_iter(model.reachable(self.steps.iter().copied()).into_iter().filter(is_guard));
        guards.sort_unstable();
        guards.into_iter().flat_map(|guard| self.over_variables(guard, prefix)).collect()
    }

    fn over_variables(&self, guard: TermId, prefix: &[Variable]) -> Vec<Literal> {
        let model = self.model;
        let node = model[guard].node;
        let kinds = || model.ast.subtree(node).map(|inner| &model.ast[inner].kind);
        let is_bound_inside = |text: &SmolStr| {
            kinds().any(|kind| match kind {
                Kind::Decl(decl) => decl.names.iter().any(|own| own.text == *text),
                Kind::Binding(own) => own.text == *text,
                _ => false,
            })
        };
        let mut free = variables(model, node);
        free.retain(|own| kinds().any(|kind| *kind == Kind::Name(own.name.clone())));
        // Each with the names that it puts in, and a bit for each variable of the prefix among those.
        let mut namings: Vec<(Vec<(SmolStr, Draft)>, u8)> = vec![Default::default()];
        let mut state = self.state_variable();
        for own in free {
            if own.meaning != Meaning::Atom || is_bound_inside(&own.name) {
                return Vec::new();
            }
            let mut choices: Vec<(SmolStr, u8)> =
                Vec::from_iter(state.take_if(|(_, ty)| *ty == own.ty).map(|it| (it.0, 0)));
            for (index, variable) in prefix.iter().enumerate() {
                if model.hierarchy().overlap(&variable.ty, &own.ty) && !is_bound_inside(&variable.name) {
                    choices.push((variable.name.clone(), 1 << index));
                }
            }
            let mut longer = Vec::new();
            for (names, used) in &namings {
                for (new, bit) in choices.iter().filter(|(_, bit)| used & bit == 0) {
                    longer.push(([&names[..], &[(own.name.clone(), name(new.clone()))]].concat(), used | bit));
                }
            }
            namings = longer;
        }
        let written = copy(&model.ast, node);
        let as_literal = |(names, variables): (Vec<_>, u8)| Literal {
            draft: renamed(&written, &names),
            cost: WRITTEN + 1,
            variables,
            membership: None,
        };
        namings.into_iter().map(as_literal).collect()
    }
}

/// That a term has some tuple, and that it has at most one.
fn counts(term: &Term) -> Vec<Literal> {
    let count = |op: Unary| literal(unary(op, term.draft.clone()), &[term], 1);
    match term.form {
        Form::Other if term.varies && !term.is_scalar() => vec![count(Unary::Some), count(Unary::Lone)],
        Form::Other if term.varies || term.variables != 0 => vec![count(Unary::Some)],
        _ => Vec::new(),
    }
}

/// That at most one atom is in a set, and that the set has no other.
fn membership(atom: &Term, set: &Term) -> Vec<Literal> {
    let is_named = atom.form != Form::Other;
    let mut found = vec![compared(IN, atom, set, 1)];
    if set.varies && !is_named {
        found.push(compared(IN, set, atom, if atom.variables | set.variables == 0 { 1 } else { 3 }));
    }
    found
}
