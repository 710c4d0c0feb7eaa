//! All instances of one scope and trace length, as a circuit that any number of questions share.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cnf::Cnf;
use super::engine::Question;
use super::solver::Usage;
use crate::logic::{
    Algebra, Atom, Bit, Circuit, Clock, Eval, Gate, Grain, Instance, Interpreter, Layout, Matrix, Semantics, Span,
    Stop, Witness,
};
use crate::model::{Flags, SigId, TermId, View};

/// Propagations spent on the plain clauses. Eliminating variables first pays only where the search is longer.
const QUICK_EFFORT: u32 = 1_000_000;

/// The pairs of bits that symmetry breaking compares for one swap. Later ones rarely decide, and each costs gates.
pub(super) const COMPARED: usize = 20;

/// Breaking symmetries shortens a proof, but it also leaves fewer instances to come upon. So where an instance is
/// expected and is not quick to find, this many propagations go on a search that compares only a few bits.
const LOOSE_EFFORT: u32 = 30_000_000;
const LOOSELY_COMPARED: usize = 6;

/// Asking for a gate takes about as long as this many propagations.
const GATE_WORK: u64 = 2;

pub struct Problem {
    pub interpreter: Interpreter<Circuit>,
    layout: Layout,
    pub declarations: Vec<Gate>,
    /// By the witnesses that take part.
    symmetries: FxHashMap<Vec<Matrix<Gate>>, Gate>,
}

/// Gates that are to hold together, apart from the declarations.
#[derive(Clone, Default)]
pub struct Query {
    pub conjuncts: Vec<Gate>,
    pub witnesses: Vec<Witness<Gate>>,
}

impl Query {
    /// That all of `formulas` hold.
    pub fn of(eval: &mut Eval<Circuit>, formulas: impl IntoIterator<Item = TermId>) -> Result<Query, Stop> {
        let (conjuncts, witnesses) = eval.split(formulas, Grain::Coarse)?;
        Ok(Query { conjuncts: conjuncts.into_iter().map(|conjunct| conjunct.bit).collect(), witnesses })
    }

    pub fn and(&self, gate: Gate) -> Query {
        Query { conjuncts: [&self.conjuncts[..], &[gate]].concat(), witnesses: self.witnesses.clone() }
    }
}

impl Problem {
    pub fn new(question: Question, length: usize, semantics: Semantics, clock: &Clock) -> Result<Problem, Stop> {
        let Question { view, scopes, .. } = question;
        let layout = Layout::tight(view, scopes);
        let mut interpreter =
            Interpreter::of_layout(view, Arc::clone(scopes), &layout, Span::Lasso(length), semantics, clock)?;
        let declarations =
            interpreter.eval(view, clock).declarations(scopes)?.into_iter().map(|conjunct| conjunct.bit).collect();
        Ok(Problem { interpreter, layout, declarations, symmetries: FxHashMap::default() })
    }

    pub fn circuit(&self) -> &Circuit {
        self.interpreter.algebra()
    }

    pub fn build<T>(
        &mut self,
        view: View,
        clock: &Clock,
        work: impl FnOnce(&mut Eval<Circuit>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let before = self.circuit().requests();
        let built = work(&mut self.interpreter.eval(view, clock));
        clock.spend(GATE_WORK * (self.circuit().requests() - before) as u64);
        built
    }

    pub fn translate(&mut self, question: Question, clock: &Clock) -> Result<Query, Stop> {
        self.build(question.view, clock, |eval| Query::of(eval, question.formulas()))
    }

    pub fn symmetry(&mut self, witnesses: &[Witness<Gate>]) -> Gate {
        let key = witnesses.iter().map(|witness| witness.value.clone()).collect();
        let broken = || self.interpreter.break_symmetries(&self.layout, witnesses, COMPARED);
        *self.symmetries.entry(key).or_insert_with(broken)
    }

    /// A query's conjuncts, and the gate that breaks its symmetries.
    pub fn gates<'q>(&mut self, query: &'q Query) -> impl Iterator<Item = Gate> + use<'q> {
        query.conjuncts.iter().copied().chain([self.symmetry(&query.witnesses)])
    }

    /// Whether these bounds, made without an overlay, hold every instance of a question that changes declarations.
    pub fn has_room_for(&mut self, Question { view, scopes, .. }: Question, clock: &Clock) -> Result<bool, Stop> {
        let (model, own) = (view.model, self.interpreter.frame.scopes.clone());
        let narrower = |id: SigId| {
            let (old, new, index) = (&model[id], view.sig(id), id.index());
            (old.mult.is_none() || old.mult == new.mult)
                && old.is_abstract <= new.is_abstract
                && scopes.atoms[index] <= own.atoms[index]
                && (!own.exact[index] || scopes.exact[index] && scopes.atoms[index] == own.atoms[index])
        };
        if view.changes_mutability()
            || (&scopes.strings, scopes.steps) != (&own.strings, own.steps)
            || !model.sig_ids().all(narrower)
        {
            return Ok(false);
        }
        let mut roots =
            model.facts.iter().map(|fact| fact.formula).chain(model.commands.iter().map(|command| command.goal));
        let has_arithmetic = roots.any(|root| view.traits(root).flags.contains(Flags::ARITHMETIC));
        for id in model.field_ids().filter(|&id| !std::ptr::eq(view.field(id), &model[id])) {
            let (old, new) = (&model[id], view.field(id));
            // Sums rely on a field being `lone`.
            let unties_sums = has_arithmetic && model.view().is_lone(id) && !view.is_lone(id);
            let loses_disj = old.disjoint && !new.disjoint || old.disjoint_values && !new.disjoint_values;
            if new.defined || unties_sums || loses_disj {
                return Ok(false);
            }
            for state in 0..self.interpreter.frame.states.len() {
                let possible = self.interpreter.eval(view, clock).possible_tuples(id, state)?;
                let bounded = &self.interpreter.frame.states[state].fields[id.index()];
                if possible.into_iter().any(|tuple| bounded.get(tuple) == Gate::FALSE) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The gates that stand for the tuples of an instance which these bounds gave, here or on another thread.
    pub fn true_unknowns(&self, instance: &Instance, witnesses: &[Witness<Gate>]) -> FxHashSet<Gate> {
        let frame = &self.interpreter.frame;
        let mut chosen: FxHashSet<Gate> = frame.loop_starts.get(instance.loop_start).copied().into_iter().collect();
        let mut choose = |matrix: &Matrix<Gate>, tuple: &[Atom]| chosen.insert(matrix.get(frame.universe.pack(tuple)));
        for (unknown, known) in frame.states.iter().zip(&instance.states) {
            unknown
                .sigs
                .iter()
                .zip(&known.sigs)
                .for_each(|(matrix, atoms)| atoms.iter().for_each(|&atom| _ = choose(matrix, &[atom])));
            unknown
                .fields
                .iter()
                .zip(&known.fields)
                .for_each(|(matrix, tuples)| tuples.iter().for_each(|tuple| _ = choose(matrix, tuple)));
        }
        for (witness, (_, _, tuples)) in witnesses.iter().zip(&instance.witnesses) {
            tuples.iter().for_each(|tuple| _ = choose(&witness.value, tuple));
        }
        chosen
    }

    /// A solver that has been told the declarations and `gates`.
    pub fn clauses(&self, gates: &[Gate], usage: Usage, clock: &Clock) -> Result<Cnf, Stop> {
        let mut cnf = Cnf::new(self.circuit(), usage);
        cnf.assert(self.circuit(), self.declarations.iter().chain(gates).copied(), clock)?;
        Ok(cnf)
    }

    /// Answers a query with a solver of its own. `is_expected` says that it is meant to have an instance.
    pub fn solve(&mut self, query: Query, is_expected: bool, clock: &Clock) -> Result<Option<Instance>, Stop> {
        if query.conjuncts.contains(&Gate::FALSE) {
            return Ok(None);
        }
        let attempt = |problem: &Problem, symmetry: Gate, usage: Usage, effort: u32| {
            let mut cnf = problem.clauses(&query.and(symmetry).conjuncts, usage, clock)?;
            let answer = cnf.try_assuming(&[], effort, clock)?;
            Ok::<_, Stop>(answer.map(|satisfiable| satisfiable.then(|| problem.instance(&cnf, &query.witnesses))))
        };
        let symmetry = self.symmetry(&query.witnesses);
        if let Some(answer) = attempt(self, symmetry, Usage::Incremental, QUICK_EFFORT)? {
            return Ok(answer);
        }
        if is_expected {
            let loose = self.interpreter.break_symmetries(&self.layout, &query.witnesses, LOOSELY_COMPARED);
            if let Some(answer) = attempt(self, loose, Usage::Once, LOOSE_EFFORT)? {
                return Ok(answer);
            }
        }
        let mut cnf = self.simplified(&query, clock)?;
        Ok(cnf.solve(&[], clock)?.then(|| self.instance(&cnf, &query.witnesses)))
    }

    /// A solver for a query that is known not to be quick. It eliminates variables before it searches.
    pub fn simplified(&mut self, query: &Query, clock: &Clock) -> Result<Cnf, Stop> {
        let gates: Vec<Gate> = self.gates(query).collect();
        self.clauses(&gates, Usage::Once, clock)
    }

    pub fn instance(&self, cnf: &Cnf, witnesses: &[Witness<Gate>]) -> Instance {
        let solution = cnf.solution(self.circuit());
        self.interpreter.frame.instance(witnesses, |gate| solution.holds(gate))
    }
}
