//! Why an assertion is false: its parts with their values, and the path to the smallest false formula.

use smol_str::SmolStr;

use super::NamedInstance;
use super::evaluator::{Evaluator, Scope, Slot, equations, with_evaluator};
use super::nearest::nearest;
use crate::logic::{Clock, Stop, Tuple};
use crate::model::machine::Idiom;
use crate::model::{Model, Op, TermId};
use crate::syntax::{Binary, Comparison, Mult, NodeId, Quantifier, Unary, deeper};

/// The bindings or states that are listed under one formula.
const CASES: usize = 4;

/// Past this many parts, only those on the path get theirs, and past twice as many none does.
const MOST_PARTS: usize = 1_000;

const DEEPEST: usize = 60;

/// The tuples that a sentence lists.
const TUPLES: usize = 6;

/// A formula, at some bindings and in some state.
#[derive(Clone, Debug)]
pub struct Reason {
    pub node: NodeId,
    /// `None` where it quantifies over relations, and is off the path.
    pub value: Option<bool>,
    /// What is new here: the bindings of a quantifier's variables, or a state.
    pub case: String,
    /// The moment that it speaks of, if the instance has several.
    pub moment: Option<usize>,
    /// Of the variables that it reads.
    pub bindings: Vec<(SmolStr, String)>,
    /// The values of its operands, in words.
    pub operands: String,
    /// The formula above has its value because of this one.
    pub is_on_path: bool,
    /// Of alternatives for a step that are all false, it comes closest to holding.
    pub is_nearest: bool,
    /// The moment at which the step starts that it is about, if it is about a step and not a state.
    pub step_from: Option<usize>,
    pub parts: Vec<Reason>,
    pub(super) term: TermId,
    pub(super) state: usize,
    pub(super) slots: Vec<Slot>,
}

impl Reason {
    /// The smallest false formulas on the path.
    pub fn culprits(&self) -> Vec<&Reason> {
        let below: Vec<&Reason> = self.parts.iter().filter(|part| part.is_on_path).flat_map(Reason::culprits).collect();
        if below.is_empty() && self.value == Some(false) { vec![self] } else { below }
    }

    /// It, and the first of its parts that is on the path, and so on down.
    pub fn path(&self) -> impl Iterator<Item = &Reason> {
        std::iter::successors(Some(self), |reason| reason.parts.iter().find(|part| part.is_on_path))
    }

    /// The first culprit that waits for something in vain, and what it waits for.
    pub fn awaited(&self, model: &Model) -> Option<(&Reason, TermId)> {
        self.culprits().into_iter().find_map(|culprit| match model[culprit.term].op {
            Op::Unary(Unary::Eventually) | Op::Binary(Binary::Until) => Some((culprit, model[culprit.term].binder().1)),
            _ => None,
        })
    }

    /// The arity and the tuples of each variable in reach.
    pub fn values(&self) -> Vec<(usize, Vec<Tuple>)> {
        self.slots.iter().map(|slot| (slot.arity, slot.value.clone())).collect()
    }

    /// Whether the variables that it reads have those values in every state.
    pub fn has_fixed_bindings(&self) -> bool {
        let is_read = |slot: &&Slot| self.bindings.iter().any(|(name, _)| *name == slot.name);
        self.slots.iter().filter(is_read).all(|slot| slot.is_fixed)
    }

    /// "`Lit in Wired` is false in state 3: `Lit` has Lamp0, and `Wired` is empty".
    pub fn sentence(&self, named: &NamedInstance) -> String {
        let when = self.moment.filter(|_| named.is_trace()).map_or(String::new(), |state| format!(" in state {state}"));
        self.in_words(named.model(), &when)
    }

    /// The same without the state.
    pub fn statement(&self, named: &NamedInstance) -> String {
        self.in_words(named.model(), "")
    }

    fn in_words(&self, model: &Model, when: &str) -> String {
        let mut words = format!("`{}` is false{when}", model.excerpt(model.ast[self.node].span));
        for (index, (name, value)) in self.bindings.iter().enumerate() {
            words += &format!("{} {name} = {value}", if index == 0 { " for" } else { "," });
            let definition = self.slots.iter().rfind(|slot| slot.name == *name).and_then(|slot| slot.definition);
            if let Some(definition) = definition {
                words += &format!(" (which is `{}`)", model.excerpt(model.view().span(definition)));
            }
        }
        if !self.operands.is_empty() {
            words += &format!(": {}", self.operands);
        }
        words
    }
}

/// The tree of a check's assertion, which is false, or of a run's formula, which is true.
pub fn reasons(named: &NamedInstance, clock: &Clock) -> Result<Reason, Stop> {
    let (model, command) = (named.model(), named.suite.command(named.test));
    let root = if command.is_check { model[command.goal].operands[0] } else { command.goal };
    with_evaluator(named, model.view(), clock, |evaluator| {
        reason_for(evaluator, root, &Scope::at(0), !command.is_check)
    })
}

/// The tree of any formula that has `value`.
pub fn reason_for(evaluator: &mut Evaluator, term: TermId, scope: &Scope, value: bool) -> Result<Reason, Stop> {
    let case = Case { needed: Some(value), ..Case::new(term, scope) };
    Builder { evaluator, count: 0 }.reason(case, 0)
}

struct Case {
    term: TermId,
    scope: Scope,
    words: String,
    /// On the path, the value that it has.
    needed: Option<bool>,
    is_nearest: bool,
    step_from: Option<usize>,
}

impl Case {
    fn new(term: TermId, scope: &Scope) -> Case {
        Case { term, scope: scope.clone(), words: String::new(), needed: None, is_nearest: false, step_from: None }
    }
}

struct Builder<'b, 'a> {
    evaluator: &'b mut Evaluator<'a>,
    count: usize,
}

impl Builder<'_, '_> {
    fn reason(&mut self, case: Case, depth: usize) -> Result<Reason, Stop> {
        let Case { mut term, mut scope, words, needed, is_nearest, step_from } = case;
        let (named, model) = (self.evaluator.named, self.evaluator.view.model);
        loop {
            term = match (model[term].op, &model[term].operands[..]) {
                (Op::And | Op::Or, &[only]) => only,
                (Op::Let(_), [.., body]) => {
                    scope = self.evaluator.inside_let(term, &scope)?.pop().unwrap_or(scope);
                    *body
                }
                _ => break,
            };
        }
        self.count += 1;
        let value = if needed.is_some() { needed } else { self.evaluator.truth(term, &scope)? };
        let has_room = depth < DEEPEST && self.count < MOST_PARTS * (1 + usize::from(needed.is_some()));
        let mut cases = if has_room { self.cases(term, &scope, value)? } else { Vec::new() };
        let is_choice = needed == Some(false) && self.follow_nearest(term, &scope, &mut cases)?;
        let is_of_step = match model[term].op {
            _ if needed.is_none() => false,
            Op::Binary(Binary::Implies) => model.is_about_a_step(model[term].operands[0]),
            _ => is_choice || cases.is_empty() && model.is_about_a_step(term),
        };
        let step_from = step_from.or_else(|| self.step_of(&scope).filter(|_| is_of_step));
        for case in &mut cases {
            case.needed = case.needed.filter(|_| needed.is_some());
            case.step_from = step_from.filter(|_| !model[term].op.spans_states());
        }
        let used: Vec<&Slot> = scope.used_by(model.view(), term).collect();
        let moment = match named.is_trace() {
            true => Some(scope.state),
            false => {
                let latest = |slots: &mut dyn Iterator<Item = &Slot>| {
                    slots.filter_map(|slot| named.projection.moment_of(&slot.value)).max()
                };
                latest(&mut used.iter().copied()).or_else(|| latest(&mut scope.slots.iter()))
            }
        };
        let bindings = used.iter().map(|slot| (slot.name.clone(), slot.shown.clone())).collect();
        let parts: Vec<Reason> =
            cases.into_iter().map(|case| deeper(|| self.reason(case, depth + 1))).collect::<Result<_, _>>()?;
        let operands =
            if parts.is_empty() { self.operands(term, &scope, value)? } else { self.summary(term, value, &parts) };
        Ok(Reason {
            node: model[term].node,
            value,
            case: words,
            moment,
            bindings,
            operands,
            is_on_path: needed.is_some(),
            is_nearest,
            step_from,
            parts,
            term,
            state: scope.state,
            slots: scope.slots,
        })
    }

    /// The moment from which a step goes, if a formula in this scope speaks of one.
    fn step_of(&self, scope: &Scope) -> Option<usize> {
        let named = self.evaluator.named;
        if named.is_trace() {
            return Some(scope.state);
        }
        let mut machines = named.model().state_machines().iter();
        let is_ordered = machines.any(|machine| {
            machine.idiom.state_sig() == named.projection.sig && !matches!(machine.idiom, Idiom::Operations(_))
        });
        let moments = scope.slots.iter().filter_map(|slot| named.projection.moment_of(&slot.value));
        let latest = moments.clone().max().filter(|_| is_ordered)?;
        Some(if moments.min() == Some(latest) { latest } else { latest - 1 })
    }

    /// Where a step is none of several alternatives, or no binding of one, only the nearest is to blame.
    /// Says whether the false formula is such a choice.
    fn follow_nearest(&mut self, id: TermId, scope: &Scope, cases: &mut Vec<Case>) -> Result<bool, Stop> {
        let model = self.evaluator.view.model;
        let has_alternatives = || model.reachable([id]).iter().any(|&below| model[below].op == Op::Or);
        let is_or = model[id].op == Op::Or;
        let is_some =
            matches!(model[id].op, Op::Quantified(Quantifier::Some, _)) && (model.has_var() || has_alternatives());
        if cases.is_empty() || !(is_or || is_some) || !model.is_about_a_step(id) {
            return Ok(false);
        }
        let mut candidates = Vec::new();
        if is_or {
            candidates.extend(cases.iter().map(|case| Case::new(case.term, scope)));
        } else {
            let (decls, body) = model[id].binder();
            let variables = self.evaluator.variables(decls);
            self.evaluator.each_binding(&variables, scope, false, &mut |_, inner| {
                candidates.push(Case { words: equations(&inner.slots[scope.slots.len()..]), ..Case::new(body, inner) });
                Ok(candidates.len() < MOST_PARTS)
            })?;
        }
        let misses = candidates.iter().map(|case| nearest(self.evaluator, case.term, &case.scope, None));
        let misses: Vec<_> = misses.collect::<Result<_, _>>()?;
        // Alternatives of one line each are all as much to blame.
        let has_lines = misses.iter().any(|miss| miss.false_lines + miss.true_lines > 1);
        let best = (0..misses.len()).min_by_key(|&index| misses[index].distance());
        let Some(best) = best.filter(|_| has_lines) else { return Ok(false) };
        if is_or {
            for (index, case) in cases.iter_mut().enumerate() {
                case.is_nearest = index == best;
                case.needed = case.needed.filter(|_| index == best);
            }
        } else {
            *cases = vec![Case { needed: Some(false), ..candidates.swap_remove(best) }];
        }
        Ok(true)
    }

    /// The parts of a formula that has a value. Those that settle the value are `needed`.
    fn cases(&mut self, id: TermId, scope: &Scope, value: Option<bool>) -> Result<Vec<Case>, Stop> {
        let (model, instance) = (self.evaluator.view.model, &self.evaluator.named.instance);
        let (term, mut cases) = (&model[id], Vec::new());
        let mut add = |this: &mut Self, term, scope: &Scope, words: String, settles: Option<bool>| {
            let truth = this.evaluator.truth(term, scope)?;
            let needed = settles.filter(|&settles| truth != Some(!settles));
            cases.push(Case { words, needed, ..Case::new(term, scope) });
            Ok::<_, Stop>(needed.is_some())
        };
        let mut plain = |this: &mut Self, term, settles| add(this, term, scope, String::new(), settles);
        let when = |wanted: bool| value.filter(|&value| value == wanted);
        match (term.op, &term.operands[..]) {
            (Op::Unary(Unary::Not), &[operand]) => drop(plain(self, operand, value.map(|value| !value))?),
            (Op::And | Op::Or, parts) => {
                // One false conjunct or one true disjunct is reason enough. A false disjunction needs all its parts.
                let mut settles = if term.op == Op::And { when(false) } else { value };
                for &part in parts {
                    if plain(self, part, settles)? && value == Some(term.op == Op::Or) {
                        settles = None;
                    }
                }
            }
            (Op::Binary(Binary::Implies | Binary::Iff), &[left, right]) => {
                plain(self, left, when(false).filter(|_| term.op == Op::Binary(Binary::Iff)))?;
                plain(self, right, when(false))?;
            }
            (Op::IfElse, &[condition, then, otherwise]) => {
                let taken = if self.evaluator.truth(condition, scope)? == Some(false) { otherwise } else { then };
                plain(self, condition, None)?;
                plain(self, taken, value)?;
            }
            (Op::Call(func), _) if model.own_callee(id).is_some() && !model.is_recursive(func) => {
                let inner = self.evaluator.inside_call(func, id, scope)?;
                add(self, model[func].body, &inner, equations(&inner.slots), value)?;
            }
            (Op::Unary(Unary::After), &[operand]) => {
                let next = instance.successor(scope.state);
                add(self, operand, &scope.moved_to(next), format!("state {next}"), value)?;
            }
            (Op::Unary(op @ (Unary::Always | Unary::Eventually | Unary::Historically | Unary::Once)), &[operand]) => {
                let settles = when(matches!(op, Unary::Eventually | Unary::Once));
                let states: Vec<usize> = match op {
                    Unary::Always | Unary::Eventually => {
                        (scope.state..instance.states.len()).chain(instance.loop_start..scope.state).collect()
                    }
                    _ => (0..=scope.state).rev().collect(),
                };
                for state in states {
                    if add(self, operand, &scope.moved_to(state), format!("state {state}"), settles)? {
                        break;
                    }
                }
                keep_telling(&mut cases);
            }
            (Op::Quantified(quantifier, _), _) => {
                let ((decls, body), mut scopes) = (term.binder(), Vec::new());
                let settles = match quantifier {
                    Quantifier::All => when(false),
                    Quantifier::Some => when(true),
                    _ => when(false).map(|_| true),
                };
                let variables = self.evaluator.variables(decls);
                self.evaluator.each_binding(&variables, scope, settles.is_some(), &mut |evaluator, inner| {
                    let is_telling = settles.is_some() && evaluator.truth(body, inner)? != settles.map(|value| !value);
                    scopes.extend((is_telling || scopes.len() < CASES).then(|| inner.clone()));
                    Ok(scopes.len() < 2 * CASES && (settles.is_some() || scopes.len() < CASES))
                })?;
                for inner in scopes {
                    add(self, body, &inner, equations(&inner.slots[scope.slots.len()..]), settles)?;
                }
                keep_telling(&mut cases);
                // Two bindings are the reason why `one` or `lone` is false.
                let count = if matches!(quantifier, Quantifier::One | Quantifier::Lone) { 2 } else { 1 };
                cases.iter_mut().skip(count).for_each(|case| case.needed = None);
            }
            (Op::Binary(op @ (Binary::Until | Binary::Releases)), &[left, right]) if value == Some(false) => {
                // What has to last fails before the other side ends the wait, unless it lasts for ever.
                let lasting = if op == Binary::Until { left } else { right };
                for state in (scope.state..instance.states.len()).chain(instance.loop_start..scope.state) {
                    if add(self, lasting, &scope.moved_to(state), format!("state {state}"), value)? {
                        break;
                    }
                }
                keep_telling(&mut cases);
            }
            (op, parts) if op.spans_states() => parts.iter().try_for_each(|&part| plain(self, part, None).map(drop))?,
            _ => {}
        }
        Ok(cases)
    }

    /// What the parts of a false formula come to, where none of them is false itself and to blame.
    fn summary(&self, id: TermId, value: Option<bool>, parts: &[Reason]) -> String {
        let model = self.evaluator.view.model;
        let mut telling = parts.iter().filter(|part| part.is_on_path).peekable();
        match (model[id].op, telling.peek()) {
            _ if value != Some(false) => String::new(),
            (Op::Quantified(Quantifier::All, _), _) => String::new(),
            (Op::Quantified(Quantifier::Some, _), _) | (Op::Quantified(..), None) => {
                "no binding satisfies it".to_owned()
            }
            (Op::Quantified(..), Some(_)) => {
                format!("it holds for {}", Vec::from_iter(telling.map(|part| &*part.case)).join(" and for "))
            }
            (Op::Unary(Unary::Eventually), _) => "that never holds from here on".to_owned(),
            (Op::Unary(Unary::Once), _) => "that has never held".to_owned(),
            (Op::Unary(Unary::Not), Some(part)) => part.operands.clone(),
            _ => String::new(),
        }
    }

    fn operands(&mut self, id: TermId, scope: &Scope, value: Option<bool>) -> Result<String, Stop> {
        let (named, model) = (self.evaluator.named, self.evaluator.view.model);
        let quote = |term: TermId| format!("`{}`", model.excerpt(model.view().span(term)));
        let list = |tuples: &[Tuple]| {
            let more = (tuples.len() > TUPLES).then(|| "…".to_owned());
            Vec::from_iter(tuples.iter().take(TUPLES).map(|tuple| named.tuple(tuple)).chain(more)).join(", ")
        };
        if matches!(model[id].op, Op::Quantified(..)) {
            return Ok("it has no binding".to_owned());
        }
        // A variable's value is among the bindings, and a `one sig` is its own.
        let is_self_evident = |term: TermId| match model[term].op {
            Op::Sig(sig) => model[sig].mult == Some(Mult::One) && !model[sig].var && !model[sig].is_subset(),
            op => matches!(op, Op::Variable(_) | Op::Number(_)),
        };
        let mut sides = Vec::new();
        for &operand in model[id].operands.iter().filter(|&&operand| model[operand].ty.is_relation()) {
            match self.evaluator.tuples(operand, scope) {
                Err(Stop::Error(_)) => return Ok(String::new()),
                tuples => sides.push((operand, tuples?, self.evaluator.overflows(operand, scope)?)),
            }
        }
        if let (Op::Binary(Binary::Compare(comparison @ (Comparison::In | Comparison::Equal), negated)), [a, b]) =
            (model[id].op, &sides[..])
            && value == Some(negated)
            && !model[a.0].ty.is_int()
            && !is_self_evident(a.0)
        {
            for (has, lacks) in [(a, b), (b, a)].into_iter().take(if comparison == Comparison::In { 1 } else { 2 }) {
                let extra: Vec<Tuple> = has.1.iter().filter(|tuple| !lacks.1.contains(tuple)).cloned().collect();
                if !extra.is_empty() {
                    let other = if lacks.1.is_empty() {
                        format!("and {} is empty", quote(lacks.0))
                    } else {
                        format!("which {} lacks", quote(lacks.0))
                    };
                    return Ok(format!("{} has {}, {other}", quote(has.0), list(&extra)));
                }
            }
        }
        sides.retain(|(term, _, overflows)| *overflows || !is_self_evident(*term));
        let words = sides.iter().map(|(term, tuples, overflows)| match &tuples[..] {
            _ if *overflows => format!("{} overflows", quote(*term)),
            [] => format!("{} is empty", quote(*term)),
            [_] => format!("{} is {}", quote(*term), list(tuples)),
            _ => format!("{} is {{{}}}", quote(*term), list(tuples)),
        });
        Ok(Vec::from_iter(words).join(", and "))
    }
}

/// The cases that settle a value if there are any, and otherwise the first few.
fn keep_telling(cases: &mut Vec<Case>) {
    if cases.iter().any(|case| case.needed.is_some()) {
        cases.retain(|case| case.needed.is_some());
    }
    cases.truncate(CASES);
}
