//! The value of every signature and field in every state: unknown for the solver, or one known instance a lane.

use std::sync::Arc;

use super::matrix::Relations;
use super::{Algebra, Atom, Bit, Circuit, Clock, Gate, Instance, Interpreter, Lane, Lanes, Layout, Matrix, Scopes};
use super::{Semantics, State, Stop, Tuple, Universe, Witness};
use crate::model::{FieldId, Model, Relation, SigId, View};

#[derive(Clone)]
pub struct Valuation<B> {
    pub sigs: Vec<Matrix<B>>,
    pub fields: Vec<Matrix<B>>,
    pub iden: Matrix<B>,
}

pub struct Frame<B> {
    pub scopes: Arc<Scopes>,
    pub universe: Universe,
    pub states: Vec<Valuation<B>>,
    /// For each state, whether it follows the last. Exactly one does.
    pub loop_starts: Vec<B>,
    /// For each state, whether it is in the loop.
    pub in_loop: Vec<B>,
}

impl<B: Bit> Frame<B> {
    /// Completes the given signatures with the built-in ones. Fields are left empty.
    fn new<A: Algebra<Bit = B>>(
        model: &Model,
        (scopes, universe): (Arc<Scopes>, Universe),
        relations: &mut Relations<A>,
        sigs: Vec<Vec<Matrix<B>>>,
        loop_starts: Vec<B>,
    ) -> Result<Frame<B>, Stop> {
        let certain = |atoms: std::ops::Range<u32>| Matrix::new(1, atoms.map(|atom| (u64::from(atom), B::TRUE)));
        let arities = model.fields.iter().map(|field| relations.arity(field.ty.arity()).map(Matrix::empty));
        let fields: Vec<Matrix<B>> = arities.collect::<Result<_, _>>()?;
        let zero = universe.ints().end / 2;
        let complete = |mut sigs: Vec<Matrix<B>>| {
            sigs[SigId::INT.index()] = certain(universe.ints());
            sigs[SigId::SEQ_INT.index()] = certain(zero..zero + scopes.sequence);
            sigs[SigId::STRING.index()] = certain(universe.strings());
            let tops = [SigId::INT, SigId::STRING].iter().chain(&model[SigId::UNIV].children);
            let live = relations.collect(1, tops.flat_map(|top| sigs[top.index()].cells().iter().copied()));
            let iden = Matrix::new(2, live.cells().iter().map(|&(atom, bit)| (atom << universe.atom_bits | atom, bit)));
            sigs[SigId::UNIV.index()] = live;
            Valuation { sigs, fields: fields.clone(), iden }
        };
        let states = sigs.into_iter().map(complete).collect();
        let mut in_loop = loop_starts.clone();
        for state in 1..in_loop.len() {
            in_loop[state] = relations.algebra.or(in_loop[state - 1], in_loop[state]);
        }
        in_loop.pop();
        in_loop.push(B::TRUE);
        Ok(Frame { scopes, universe, states, loop_starts, in_loop })
    }

    pub fn value(&self, relation: Relation, state: usize) -> &Matrix<B> {
        match relation {
            Relation::Sig(sig) => &self.states[state].sigs[sig.index()],
            Relation::Field(field) => &self.states[state].fields[field.index()],
        }
    }

    /// Every bit that an instance is made of.
    pub fn bits(&self) -> impl Iterator<Item = B> {
        let matrices = self.states.iter().flat_map(|state| state.sigs.iter().chain(&state.fields));
        matrices.flat_map(Matrix::bits).chain(self.loop_starts.iter().copied())
    }

    /// The tuples of a matrix whose bits `holds` accepts.
    pub fn tuples(&self, matrix: &Matrix<B>, mut holds: impl FnMut(B) -> bool) -> Vec<Tuple> {
        let cells = matrix.cells().iter().filter(|&&(_, bit)| holds(bit));
        cells.map(|&(tuple, _)| self.universe.unpack(tuple, matrix.arity)).collect()
    }

    pub fn instance(&self, witnesses: &[Witness<B>], mut holds: impl FnMut(B) -> bool) -> Instance {
        let mut state = |valuation: &Valuation<B>| {
            let mut sigs = vec![Vec::new(); SigId::NONE.index() + 1];
            for matrix in &valuation.sigs[sigs.len()..] {
                sigs.push(self.tuples(matrix, &mut holds).into_iter().map(|tuple| tuple[0]).collect());
            }
            State { sigs, fields: valuation.fields.iter().map(|matrix| self.tuples(matrix, &mut holds)).collect() }
        };
        let states = self.states.iter().map(&mut state).collect();
        let loop_start = self.loop_starts.iter().position(|&bit| holds(bit)).unwrap_or(0);
        let witnesses =
            witnesses.iter().map(|found| (found.name.clone(), found.node, self.tuples(&found.value, &mut holds)));
        Instance { scopes: self.scopes.clone(), states, loop_start, witnesses: witnesses.collect() }
    }
}

impl<const WORDS: usize> Interpreter<Lanes<WORDS>> {
    /// Instance `i` gets lane `i`. They share `scopes`' integers and strings, but may break its counts.
    pub fn of_instances(
        model: &Model,
        scopes: Arc<Scopes>,
        instances: &[&Instance],
        semantics: Semantics,
    ) -> Result<Self, Stop> {
        let mut pools = vec![0; model.sigs.len()];
        for state in instances.iter().flat_map(|instance| &instance.states) {
            for &atom in state.sigs.iter().flatten().chain(state.fields.iter().flatten().flatten()) {
                if let Atom::Of(top, index) = atom {
                    pools[top.index()] = pools[top.index()].max(index + 1);
                }
            }
        }
        let universe = Universe::new(model, &scopes, |top| pools[top.index()]);
        let mut relations = Relations::new(Lanes, universe.atom_bits);
        let length = instances.iter().map(|instance| instance.states.len()).max().unwrap_or(1);
        let lanes = || instances.iter().enumerate().map(|(index, instance)| (Lane::only(index), instance));
        let mut loop_starts = vec![Lane::constant(length == 1); length];
        for (lane, instance) in lanes() {
            let start = &mut loop_starts[length - (instance.states.len() - instance.loop_start)];
            *start = relations.algebra.or(*start, lane);
        }
        let mut sig_at = |time: usize, sig: usize| {
            let atoms = lanes()
                .flat_map(|(lane, instance)| instance.state_at(time).sigs[sig].iter().map(move |&atom| (atom, lane)));
            relations.collect(1, atoms.map(|(atom, lane)| (universe.pack(&[atom]), lane)))
        };
        let sigs = (0..length).map(|time| (0..model.sigs.len()).map(|sig| sig_at(time, sig)).collect()).collect();
        let mut frame = Frame::new(model, (scopes, universe), &mut relations, sigs, loop_starts)?;
        for (time, state) in frame.states.iter_mut().enumerate() {
            for (field, matrix) in state.fields.iter_mut().enumerate() {
                let tuples = lanes().flat_map(|(lane, instance)| {
                    instance.state_at(time).fields[field].iter().map(move |tuple| (tuple, lane))
                });
                *matrix =
                    relations.collect(matrix.arity, tuples.map(|(tuple, lane)| (frame.universe.pack(tuple), lane)));
            }
        }
        Ok(Interpreter::new(relations, frame, semantics))
    }
}

/// Whether a relation has a tuple in a state, if that is settled in advance.
pub type Known<'a> = &'a dyn Fn(Relation, usize, &[Atom]) -> Option<bool>;

/// The states of a frame of unknowns, by their number.
#[derive(Clone, Copy)]
pub enum Span<'a> {
    /// The last is followed by any of them.
    Lasso(usize),
    /// The beginning of a trace. The frame has the last follow itself, which no formula should be let to see.
    Open(usize, Known<'a>),
}

impl Span<'_> {
    fn bit(self, circuit: &mut Circuit, relation: Relation, state: usize, tuple: impl FnOnce() -> Tuple) -> Gate {
        let known = if let Span::Open(_, known) = self { known(relation, state, &tuple()) } else { None };
        known.map_or_else(|| fresh(circuit), Gate::constant)
    }
}

impl Interpreter<Circuit> {
    /// Every trace of a span within the layout.
    pub fn of_layout(
        view: View,
        scopes: Arc<Scopes>,
        layout: &Layout,
        span: Span,
        semantics: Semantics,
        clock: &Clock,
    ) -> Result<Self, Stop> {
        let (Span::Lasso(length) | Span::Open(length, _)) = span;
        let mut relations = Relations::new(Circuit::default(), layout.universe.atom_bits);
        let mut sigs = vec![vec![Matrix::empty(1); view.model.sigs.len()]; length];
        for &top in &view.model[SigId::UNIV].children {
            unknown_sig(view, layout, span, top, &mut relations, &mut sigs);
        }
        for subset in view.model.sig_ids().filter(|&sig| view.sig(sig).is_subset()) {
            unknown_sig(view, layout, span, subset, &mut relations, &mut sigs);
        }
        let loop_start = |state: usize| match span {
            Span::Lasso(2..) => fresh(&mut relations.algebra),
            _ => Gate::constant(state + 1 == length),
        };
        let loop_starts = (0..length).map(loop_start).collect();
        let frame = Frame::new(view.model, (scopes, layout.universe.clone()), &mut relations, sigs, loop_starts)?;
        let mut interpreter = Interpreter::new(relations, frame, semantics);
        for field in view.model.field_ids().filter(|&field| !view.field(field).meta) {
            for state in 0..length {
                interpreter.frame.states[state].fields[field.index()] = match state > 0 && !view.field(field).var {
                    true => interpreter.frame.states[0].fields[field.index()].clone(),
                    false => interpreter.unknown_field(view, layout, span, field, state, clock)?,
                };
            }
        }
        interpreter.trusts_declarations = layout.tight;
        Ok(interpreter)
    }

    fn unknown_field(
        &mut self,
        view: View,
        layout: &Layout,
        span: Span,
        id: FieldId,
        state: usize,
        clock: &Clock,
    ) -> Result<Matrix<Gate>, Stop> {
        let field = view.field(id);
        let (arity, bits) = (field.ty.arity() as u8, layout.universe.atom_bits);
        let pack = |atoms: &[u32]| atoms.iter().fold(0, |packed, &atom| packed << bits | u64::from(atom));
        if let Some((ordering, atoms)) =
            layout.orders.iter().find(|(ordering, _)| [ordering.first, ordering.next].contains(&id))
        {
            let owner = u64::from(layout.upper[field.owner.index()][0]) << (bits * u32::from(arity - 1));
            let runs = atoms.windows(usize::from(arity - 1)).take(if id == ordering.first { 1 } else { usize::MAX });
            return Ok(Matrix::new(arity, runs.map(|run| (owner | pack(run), Gate::TRUE))));
        }
        let mut tuples: Vec<u64> = Vec::new();
        // A definition may call functions that read fields which have no value yet.
        if layout.tight && !field.defined {
            tuples = self.eval(view, clock).possible_tuples(id, state)?;
        } else {
            for row in field.ty.tuples() {
                let columns = row.iter().map(|sig| &layout.upper[sig.index()]);
                self.relations.has_room(
                    columns
                        .clone()
                        .fold(1, |size: usize, atoms| size.saturating_mul(atoms.len()))
                        .saturating_add(tuples.len()),
                )?;
                tuples.extend(columns.fold(vec![0], |prefixes: Vec<u64>, atoms| {
                    prefixes
                        .iter()
                        .flat_map(|prefix| atoms.iter().map(move |&atom| prefix << bits | u64::from(atom)))
                        .collect()
                }));
            }
            tuples.sort_unstable();
            tuples.dedup();
        }
        self.check(clock)?;
        let circuit = &mut self.relations.algebra;
        let mut bit = |tuple| span.bit(circuit, Relation::Field(id), state, || layout.universe.unpack(tuple, arity));
        Ok(Matrix::new(arity, tuples.into_iter().map(|tuple| (tuple, bit(tuple)))))
    }
}

fn fresh(circuit: &mut Circuit) -> Gate {
    circuit.unknown().unwrap_or(Gate::FALSE)
}

/// Gives a signature and its descendants their values in every state.
fn unknown_sig(
    view: View,
    layout: &Layout,
    span: Span,
    id: SigId,
    relations: &mut Relations<Circuit>,
    states: &mut [Vec<Matrix<Gate>>],
) {
    let sig = view.sig(id);
    sig.children.iter().for_each(|&child| unknown_sig(view, layout, span, child, relations, states));
    let (lower, upper) = (&layout.lower[id.index()], &layout.upper[id.index()]);
    let is_union =
        layout.tight && sig.is_covered() && !sig.var && sig.children.iter().all(|&child| !view.sig(child).var);
    for state in 0..states.len() {
        states[state][id.index()] = if state > 0 && !sig.var {
            states[0][id.index()].clone()
        } else if is_union {
            let parts = sig.children.iter().flat_map(|child| states[state][child.index()].cells().iter().copied());
            relations.collect(1, parts.chain(lower.iter().map(|&atom| (u64::from(atom), Gate::TRUE))))
        } else {
            let mut bit = |atom: &u32| {
                let tuple = || Tuple::from_slice(&[layout.universe.atom(*atom)]);
                let is_certain = lower.binary_search(atom).is_ok();
                if is_certain { Gate::TRUE } else { span.bit(&mut relations.algebra, Relation::Sig(id), state, tuple) }
            };
            Matrix::new(1, upper.iter().map(|atom| (u64::from(*atom), bit(atom))))
        };
    }
}
