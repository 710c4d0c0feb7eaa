//! Asks the solver for a scenario on which a mutant and the model differ.
//!
//! Where the answer rests on a higher-order quantifier or on something that a test cannot name, a scenario is only a
//! guess, which running its test must confirm. That there is none is always certain.

use std::sync::Arc;

use super::calls::{Arguments, Callee, Comparison, Preference};
use super::{Call, Scenario, Size, Vocabulary};
use crate::logic::{Algebra, Bit, Clock, Gate, Matrix, Scopes, Semantics, Stop};
use crate::model::{Flags, FuncId, Model, Op, ScopeSpec, SigId, SigScope, Steps, TermId, View};
use crate::solve::{Engine, Query, Question, Solution};
use crate::syntax::NodeId;

pub struct Finder<'a> {
    model: &'a Model,
    vocabulary: &'a Vocabulary,
    semantics: Semantics,
    scope: ScopeSpec,
    engine: Engine,
}

/// What the solver is asked for, within the instances that one view allows.
#[derive(Clone, Copy)]
pub enum Aim<'v> {
    Instance,
    /// A call of a predicate that holds or fails, or of a function with its value.
    Call(Callee, bool),
    /// An instance that this other view forbids.
    ForbiddenBy(View<'v>),
    /// A call that comes out differently in this other view. It may be said whether a predicate is to hold in the first.
    DiffersIn(View<'v>, Callee, Option<bool>),
}

/// A claim about a call, and the condition under which it serves the aim.
struct Claim {
    serves: Gate,
    holds: bool,
    result: Option<Matrix<Gate>>,
}

impl<'a> Finder<'a> {
    pub fn new(model: &'a Model, vocabulary: &'a Vocabulary, size: Size, semantics: Semantics) -> Finder<'a> {
        let steps = model.has_var().then_some(Steps { least: 1, most: Some(size.steps) });
        let scope = ScopeSpec { overall: Some(size.scope), sigs: strings(model, size), steps, ..ScopeSpec::default() };
        Finder { model, vocabulary, semantics, scope, engine: Engine::new(semantics) }
    }

    /// Fails if no test of this size could be run.
    pub fn check_size(&self) -> Result<(), Stop> {
        Scopes::new(self.model.view(), &self.scope, self.goal(None)).map(drop)
    }

    /// The same, in a command's scope.
    pub fn within(self, scope: ScopeSpec) -> Finder<'a> {
        Finder { scope, ..self }
    }

    /// `None` if two views, which differ in `paragraph`, are equivalent within the scope. `allowed` asks only for
    /// scenarios that the first allows, or forbids.
    pub fn distinguish(
        &mut self,
        [original, mutant]: [View; 2],
        paragraph: NodeId,
        allowed: Option<bool>,
        preference: Preference,
        clock: &Clock,
    ) -> Result<Option<Scenario>, Stop> {
        let model = self.model;
        let changes = |term| original.changes(term) || mutant.changes(term);
        let mut aims = Vec::new();
        // A call of the mutated paragraph says most about it. Its callers may give it arguments beyond its bounds.
        let mut funcs: Vec<FuncId> = self.vocabulary.callable().filter(|&func| changes(model[func].body)).collect();
        funcs.sort_by_key(|&func| model[func].node != paragraph);
        if original.changes_declarations()
            || mutant.changes_declarations()
            || model.facts.iter().any(|fact| changes(fact.formula))
        {
            aims.extend((allowed != Some(false)).then_some((original, Aim::ForbiddenBy(mutant))));
            aims.extend((allowed != Some(true)).then_some((mutant, Aim::ForbiddenBy(original))));
        }
        // By now the facts are known to allow the same instances in both.
        for func in funcs {
            let varies = mutant.traits(model[func].body).flags.contains(Flags::VARYING);
            let times = self.scope.steps.and_then(|steps| steps.most).filter(|_| varies).unwrap_or(1);
            aims.extend(
                (0..times as usize).map(|time| (original, Aim::DiffersIn(mutant, Callee { func, time }, allowed))),
            );
        }
        let mut refusal = None;
        for (view, aim) in aims {
            match self.find(view, aim, preference, clock) {
                Ok(None) => {}
                Err(stop @ Stop::Error(_)) => refusal = refusal.or(Some(stop)),
                answer => return answer,
            }
        }
        refusal.map_or(Ok(None), Err)
    }

    /// The shortest trace that serves the aim.
    pub fn find(
        &mut self,
        view: View,
        aim: Aim,
        preference: Preference,
        clock: &Clock,
    ) -> Result<Option<Scenario>, Stop> {
        let goal = self.goal(aim.callee());
        let mut scopes = Scopes::new(view, &self.scope, goal)?;
        if view.overlay.is_some() {
            // The test itself keeps the command temporal, and its literals in reach.
            let original = Scopes::new(self.model.view(), &self.scope, goal)?;
            (scopes.steps, scopes.strings) = (original.steps, original.strings);
        }
        let question = Question { view, scopes: &Arc::new(scopes), goal };
        let most = if self.model.has_var() { question.scopes.most_states() } else { 1 };
        let Some(longest) = self.find_in(question, most, aim, preference, clock)? else { return Ok(None) };
        for length in aim.callee().map_or(0, |callee| callee.time) + 1..most {
            match self.find_in(question, length, aim, preference, clock) {
                Ok(None) => {}
                Err(Stop::TimedOut | Stop::TooHard) => break,
                shorter => return shorter,
            }
        }
        Ok(Some(longest))
    }

    /// A term that brings the same literals and temporal operators into reach as the test will.
    fn goal(&self, callee: Option<Callee>) -> TermId {
        let model = self.model;
        let is_plain = |&term: &TermId| !model.view().traits(term).flags.intersects(Flags::STRINGS | Flags::VARYING);
        let plain = || terms(model).find(is_plain).unwrap_or(TermId(0));
        callee.map_or_else(plain, |callee| model[callee.func].body)
    }

    fn find_in(
        &mut self,
        question: Question,
        length: usize,
        aim: Aim,
        preference: Preference,
        clock: &Clock,
    ) -> Result<Option<Scenario>, Stop> {
        let other = match aim {
            Aim::ForbiddenBy(other) | Aim::DiffersIn(other, ..) => other,
            Aim::Instance | Aim::Call(..) => question.view,
        };
        // What is cached in a space takes for granted which relations are `var`.
        let mut own = other.changes_mutability().then(|| Engine::new(self.semantics));
        let Finder { engine, model, vocabulary, semantics, scope } = self;
        let asker = Asker { model, scope, semantics: *semantics };
        own.as_mut().unwrap_or(engine).within(question, length, clock, |space| {
            asker.ask(&mut Comparison { space, vocabulary }, question, aim, preference, clock)
        })
    }
}

/// What a [`Finder`] needs while its engine is at work.
struct Asker<'a> {
    model: &'a Model,
    scope: &'a ScopeSpec,
    semantics: Semantics,
}

impl Asker<'_> {
    fn ask(
        &self,
        comparison: &mut Comparison,
        Question { view, goal, .. }: Question,
        aim: Aim,
        preference: Preference,
        clock: &Clock,
    ) -> Result<Option<Scenario>, Stop> {
        let facts = || self.model.facts.iter().map(|fact| fact.formula);
        let mut gates = comparison.hold(view, facts(), clock)?;
        let scenario = |comparison: &Comparison, solution: &Solution, call| Scenario {
            instance: comparison.space.instance(solution, &[]),
            scope: self.scope.clone(),
            call,
        };
        if let Aim::ForbiddenBy(other) = aim {
            let either = |test: &dyn Fn(View) -> bool| test(view) || test(other);
            let differs = |&fact: &TermId| either(&|view| view.changes(fact) || view.changes_mutability());
            let mut demands = comparison.hold(other, facts().filter(differs), clock)?;
            if either(&|view| view.changes_declarations()) {
                let scopes = Scopes::new(other, self.scope, goal)?;
                let declarations = comparison.space.interpreter().eval(other, clock).declarations(&scopes)?;
                demands.extend(declarations.iter().map(|conjunct| conjunct.bit));
            }
            gates.push(!comparison.circuit().all(demands));
        }
        let Some(callee) = aim.callee() else {
            return Ok(comparison
                .solve(view, Query { conjuncts: gates, witnesses: Vec::new() }, preference, clock)?
                .map(|solution| scenario(comparison, &solution, None)));
        };
        let arguments = comparison.arguments(view, callee, clock)?;
        let claims = self.claims(comparison, view, aim, (callee, &arguments), clock)?;
        gates.extend([arguments.fit, comparison.circuit().any(claims.iter().map(|claim| claim.serves))]);
        let Some(solution) = comparison.solve(
            view,
            Query { conjuncts: gates, witnesses: arguments.values.clone() },
            preference,
            clock,
        )?
        else {
            return Ok(None);
        };
        let tuples = |matrix: &Matrix<Gate>| comparison.space.frame().tuples(matrix, |gate| solution.holds(gate));
        let call = claims.iter().find(|claim| solution.holds(claim.serves)).map(|claim| Call {
            func: callee.func,
            arguments: arguments.values.iter().map(|argument| tuples(&argument.value)).collect(),
            time: callee.time,
            holds: claim.holds,
            result: claim.result.as_ref().map(tuples),
        });
        Ok(Some(scenario(comparison, &solution, call)))
    }

    /// The plainest first.
    fn claims(
        &self,
        comparison: &mut Comparison,
        view: View,
        aim: Aim,
        (callee, arguments): (Callee, &Arguments),
        clock: &Clock,
    ) -> Result<Vec<Claim>, Stop> {
        let is_predicate = self.model[callee.func].result.is_none();
        let (other, allowed) = match aim {
            Aim::DiffersIn(other, _, allowed) => (other, allowed),
            Aim::Call(_, holds) if is_predicate => {
                // The claim is that it holds either way, since a question with `not` in it is harder to answer.
                let serves = comparison.truth(view, callee, arguments, clock)?[usize::from(!holds)];
                return Ok(vec![Claim { serves, holds: true, result: None }]);
            }
            _ => {
                let (value, _) = comparison.value(view, callee, arguments, clock)?;
                let serves = comparison.can_name(std::slice::from_ref(&value));
                return Ok(vec![Claim { serves, holds: true, result: Some(value) }]);
            }
        };
        if is_predicate {
            let own = comparison.truth(view, callee, arguments, clock)?;
            let other = comparison.truth(other, callee, arguments, clock)?;
            if let Some(allowed) = allowed {
                let [own, other] = if allowed { [own[0], !other[0]] } else { [!own[0], other[0]] };
                return Ok(vec![Claim { serves: comparison.circuit().and(own, other), holds: true, result: None }]);
            }
            let claim = |way: usize| Claim {
                serves: comparison.circuit().xor(own[way], other[way]),
                holds: way == 0,
                result: None,
            };
            return Ok([0, 1].map(claim).into());
        }
        let mut value = |view| {
            let (value, defined) = comparison.value(view, callee, arguments, clock)?;
            Ok::<_, Stop>((value, if self.semantics.allow_overflow { Gate::TRUE } else { defined }))
        };
        let own = value(view)?;
        let other = value(other)?;
        let tuples = own.0.cells().iter().chain(other.0.cells()).map(|cell| cell.0);
        let differences: Vec<Gate> =
            tuples.map(|at| comparison.circuit().xor(own.0.get(at), other.0.get(at))).collect();
        let differs = comparison.circuit().any(differences.into_iter().chain([!own.1, !other.1]));
        let claim = |(value, defined): (Matrix<Gate>, Gate)| {
            let nameable = comparison.can_name(std::slice::from_ref(&value));
            Claim { serves: comparison.circuit().all([differs, defined, nameable]), holds: true, result: Some(value) }
        };
        let ways = [own, other].map(claim).into_iter().zip([true, false]);
        Ok(ways.filter(|&(_, own)| allowed != Some(!own)).map(|(claim, _)| claim).collect())
    }
}

impl Aim<'_> {
    fn callee(self) -> Option<Callee> {
        match self {
            Aim::Instance | Aim::ForbiddenBy(_) => None,
            Aim::Call(callee, _) | Aim::DiffersIn(_, callee, _) => Some(callee),
        }
    }
}

fn terms(model: &Model) -> impl Iterator<Item = TermId> {
    (0..).map(TermId).take_while(|&term| model.has_term(term))
}

/// `String` holds only the literals that a command reaches, so a model that speaks of it gets a scope for it.
fn strings(model: &Model, size: Size) -> Vec<SigScope> {
    let own = || terms(model).filter(|&term| model.role(model.view().span(term).file) == crate::model::Role::Model);
    let literal =
        |term: TermId| if let Op::Text(index) = model[term].op { Some(model.view().string(index)) } else { None };
    let literals: rustc_hash::FxHashSet<&str> = own().filter_map(literal).collect();
    let scope = SigScope { sig: SigId::STRING, count: size.scope.max(literals.len() as u32 + 1), exactly: true };
    own().any(|term| model[term].op == Op::Sig(SigId::STRING)).then_some(scope).into_iter().collect()
}
