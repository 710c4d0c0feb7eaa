//! Reads an assertion as implications, and tells which of them say that a step keeps an invariant.

use super::likeness::{Part, are_same, is_primed, state_sig, two_states};
use crate::model::machine::Lookahead;
use crate::model::{Flags, FuncId, Model, Op, SigId, TermId, View};
use crate::syntax::{Binary, Quantifier, Unary, deeper};

/// The most lines that one formula is taken apart into. Calls are opened at each use, which could take exponential time.
pub const MOST_LINES: usize = 400;

/// Formulas that hold together, for some values of their variables.
#[derive(Clone, Debug, Default)]
pub struct Condition {
    /// The declarations of the variables and the values of `let`s, in the order of their slots.
    pub binders: Vec<TermId>,
    pub parts: Vec<Part>,
    /// Where states are atoms, the slot of the variable for the state after a step.
    pub after: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Implication {
    pub premise: Condition,
    pub conclusion: Part,
}

/// `invariant and step implies after invariant`.
#[derive(Clone, Debug)]
pub struct Consecution {
    pub implication: Implication,
    pub kept: Vec<Kept>,
    /// The premises that are the invariant.
    pub invariant: Vec<Part>,
    /// The other premises. There are none where a fact says what the steps are.
    pub step: Condition,
    /// Where states are atoms, those before and after.
    pub states: Option<[Part; 2]>,
}

/// A formula that is assumed before the step, and claimed after it.
#[derive(Clone, Copy, Debug)]
pub struct Kept {
    pub before: Part,
    pub after: Part,
    /// `after` stands under the operator of that name, and so has no primes of its own.
    pub is_under_after: bool,
}

/// A line of an assertion.
#[derive(Clone, Debug)]
pub enum Claim {
    Consecution(Consecution),
    Other(Implication),
}

impl Claim {
    pub fn consecution(&self) -> Option<&Consecution> {
        match self {
            Claim::Consecution(consecution) => Some(consecution),
            Claim::Other(_) => None,
        }
    }
}

pub fn claims(view: View, assertion: TermId) -> Vec<Claim> {
    read(view, Part::closed(assertion), &Condition::default())
}

/// `given` has the variables and the premises above the formula.
fn read(view: View, formula: Part, given: &Condition) -> Vec<Claim> {
    let implication = Implication { premise: given.clone(), conclusion: formula };
    let has_premise = !given.parts.is_empty();
    if has_premise && let Some(consecution) = consecution(view, &implication) {
        return vec![Claim::Consecution(consecution)];
    }
    let term = view.term(formula.term);
    let mut inner = given.clone();
    let lines = match (term.op, &term.operands[..]) {
        (Op::And, lines) => lines.iter().map(|&line| formula.with(line)).collect(),
        (Op::Unary(Unary::Always), &[operand]) if !has_premise => vec![formula.with(operand)],
        (Op::Quantified(Quantifier::All, _) | Op::Let(_), _) => {
            inner.binders.extend(term.binder().0);
            vec![inside(view, formula)]
        }
        (Op::Binary(Binary::Implies), &[premise, conclusion]) => {
            inner.parts.extend(conjuncts(view, formula.with(premise)));
            vec![formula.with(conclusion)]
        }
        _ if !has_premise && given.binders.is_empty() => Vec::from_iter(closed_body(view, formula)),
        _ => Vec::new(),
    };
    let claims: Vec<Claim> = lines.into_iter().flat_map(|line| deeper(|| read(view, line, &inner))).collect();
    // An invariant may be an implication itself, so a conclusion stays whole unless there is induction in it.
    if claims.is_empty() || has_premise && claims.iter().all(|claim| claim.consecution().is_none()) {
        return vec![Claim::Other(implication)];
    }
    claims
}

fn consecution(view: View, implication: &Implication) -> Option<Consecution> {
    let premise = &implication.premise;
    let assumed: Vec<Vec<Part>> = premise.parts.iter().map(|&part| closed_lines(view, part)).collect();
    let mut found = Consecution {
        implication: implication.clone(),
        kept: Vec::new(),
        invariant: Vec::new(),
        step: Condition { parts: Vec::new(), ..premise.clone() },
        states: None,
    };
    if !found.match_lines(view, &assumed.concat(), implication.conclusion, false) || found.kept.is_empty() {
        return None;
    }
    for (&part, lines) in premise.parts.iter().zip(&assumed) {
        let is_kept = found.kept.iter().any(|kept| lines.contains(&kept.before));
        if is_kept {
            found.invariant.push(part);
        }
        if !is_kept || looks_ahead(view, part.term) {
            found.step.parts.push(part);
        }
    }
    if let Some([_, after]) = found.states
        && let Op::Variable(slot) = view.term(after.term).op
    {
        found.step.after = Some(slot.into());
        found.implication.premise.after = Some(slot.into());
    }
    found.has_step(view).then_some(found)
}

impl Consecution {
    /// Whether each line of a conclusion is one of the assumed lines, a step later.
    fn match_lines(&mut self, view: View, assumed: &[Part], line: Part, is_under_after: bool) -> bool {
        let term = view.term(line.term);
        let mut each = |lines: &[TermId], is_under_after: bool| {
            lines.iter().all(|&inner| deeper(|| self.match_lines(view, assumed, line.with(inner), is_under_after)))
        };
        match term.op {
            Op::And => return each(&term.operands, is_under_after),
            Op::Unary(Unary::After) if !is_under_after => return each(&term.operands, true),
            _ => {}
        }
        for &before in assumed {
            let is_kept = match view.model.has_var() {
                true => is_primed(view, before, line, is_under_after),
                false => two_states(view, before, line).is_some_and(|states| self.note_states(view, states)),
            };
            if is_kept {
                self.kept.push(Kept { before, after: line, is_under_after });
                return self.kept.len() <= MOST_LINES;
            }
        }
        closed_body(view, line).is_some_and(|body| deeper(|| self.match_lines(view, assumed, body, is_under_after)))
    }

    fn note_states(&mut self, view: View, states: [Part; 2]) -> bool {
        let known = *self.states.get_or_insert(states);
        are_same(view, known[0], states[0]) && are_same(view, known[1], states[1])
    }

    /// Without a step among its premises, only the name of a predicate tells it from a claim that something stays so.
    fn has_step(&self, view: View) -> bool {
        let model = view.model;
        if !model.has_var() {
            return !self.step.parts.is_empty();
        }
        let is_step_in_fact = || model.facts.iter().any(|fact| model.has_transition(fact.formula));
        self.step.parts.iter().any(|part| looks_ahead(view, part.term))
            || self.predicate(view).is_some() && is_step_in_fact()
    }

    /// The predicate that is assumed and claimed, to which conjuncts can be added.
    pub fn predicate(&self, view: View) -> Option<FuncId> {
        let is_whole = |kept: &&Kept| kept.is_under_after || !view.model.has_var();
        self.kept.iter().rev().filter(is_whole).find_map(|kept| own_predicate(view, kept.after.term))
    }

    pub fn state_sig(&self, view: View) -> Option<SigId> {
        self.states.and_then(|[before, _]| state_sig(view, before.term))
    }
}

pub fn looks_ahead(view: View, term: TermId) -> bool {
    view.lookahead(term, &[]) != Lookahead::NONE
}

/// The user's predicate that a formula calls, unless it is recursive.
pub fn own_predicate(view: View, term: TermId) -> Option<FuncId> {
    let model = view.model;
    let Op::Call(func) = view.term(term).op else { return None };
    let is_own = model[func].result.is_none() && !model.is_library(model[func].node);
    (is_own && !model.is_recursive(func)).then_some(func)
}

/// The body of the predicate that a formula calls.
pub fn body(view: View, call: Part) -> Option<Part> {
    let func = &view.model[own_predicate(view, call.term)?];
    Some(Part { term: func.body, slots: func.parameters.len() })
}

/// The same, if it has no parameters.
pub fn closed_body(view: View, call: Part) -> Option<Part> {
    body(view, call).filter(|body| body.slots == 0)
}

/// The body of a quantifier or of a `let`.
pub fn inside(view: View, binder: Part) -> Part {
    let (binders, body) = view.term(binder.term).binder();
    Part { term: body, slots: binder.slots + binders.iter().map(|&own| slots_of(view, own)).sum::<usize>() }
}

/// The slots that a declaration or the value of a `let` takes.
pub fn slots_of(view: View, binder: TermId) -> usize {
    match view.term(binder).op {
        Op::Decl { count, .. } => count.into(),
        _ => 1,
    }
}

pub fn conjuncts(view: View, formula: Part) -> Vec<Part> {
    let term = view.term(formula.term);
    match term.op {
        Op::And => term.operands.iter().flat_map(|&part| deeper(|| conjuncts(view, formula.with(part)))).collect(),
        _ => vec![formula],
    }
}

/// A formula's conjuncts, and after them those of whatever `open` finds in any of these.
pub fn lines(view: View, formula: Part, open: impl Fn(Part) -> Option<Part>) -> Vec<Part> {
    let mut found = conjuncts(view, formula);
    let mut next = 0;
    while let Some(&line) = found.get(next).filter(|_| found.len() < MOST_LINES) {
        found.extend(open(line).into_iter().flat_map(|inner| conjuncts(view, inner)));
        next += 1;
    }
    found
}

/// The lines that a premise makes true, as far as they have its variables or none.
fn closed_lines(view: View, premise: Part) -> Vec<Part> {
    lines(view, premise, |line| {
        let term = view.term(line.term);
        match term.op {
            Op::Unary(Unary::Always) => Some(line.with(term.operands[0])),
            _ => closed_body(view, line),
        }
    })
}

/// Whether the facts let a trace begin in any state that they allow at all. If not, a check is about the states that
/// can be reached, and is no proof by induction whatever its shape.
pub fn starts_anywhere(model: &Model) -> bool {
    model.facts.iter().all(|fact| is_timeless(model, fact.formula))
}

/// Whether a formula asks nothing of the first state that it does not ask of the others.
fn is_timeless(model: &Model, formula: TermId) -> bool {
    let term = &model[formula];
    deeper(|| match term.op {
        _ if !model.view().traits(formula).flags.contains(Flags::VARYING) => true,
        Op::Invariant | Op::Unary(Unary::Always | Unary::Eventually) => true,
        Op::Call(func) if !model.is_recursive(func) => is_timeless(model, model[func].body),
        Op::Let(_) | Op::Quantified(Quantifier::All, _) => is_timeless(model, term.binder().1),
        Op::And | Op::Or | Op::Binary(Binary::Implies) => term.operands.iter().all(|&part| is_timeless(model, part)),
        _ => false,
    })
}
