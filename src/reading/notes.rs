//! What a line means beyond what its explicit form can show, and where that differs from how it looks.

use crate::model::{Flags, FuncId, Model, Op, Relation, SigId, Term, TermId, Type};
use crate::syntax::{Binary, Comparison, Kind, Mult, NodeId, Quantifier, Unary, deeper};

pub struct Note {
    pub topic: Topic,
    /// What it is about.
    pub term: TermId,
    /// A clause, with no capital and no full stop. It quotes the model, so it is not yet printable.
    pub sentence: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topic {
    /// A prime, and the state that it leads to.
    Prime,
    /// A prime on what cannot change.
    IdlePrime,
    /// A prime below this `after` or `;`, so that both move on.
    PrimeBelowAfter(TermId),
    /// `;`
    Sequence,
    /// A line of a fact or a command that speaks of no other state.
    FirstState,
    /// `a = a + b`, which assigns nothing.
    EquationWithItself,
    /// A field that stands for `this.field`.
    ImplicitThis,
    /// A field in a signature's block that stands for the whole relation, since it is another signature's.
    WholeField,
    /// The argument at this position of a call may be other than its parameter is declared.
    UncheckedArgument(usize),
    /// `r ++ s`, where `s` may have no tuple.
    EmptyOverride,
    /// A call that has namesakes.
    Overload,
    /// `+` and `-` on integers.
    SetOperatorOnNumbers,
    /// A set where a number belongs.
    ImplicitSum,
    /// `iden` takes in every atom.
    Identity,
    /// A declaration of variables that may be one atom.
    SameAtom,
    /// `one` or `lone` with several variables.
    CountsTuples,
    /// A quantifier over a `var` set, whose body speaks of other states.
    PresentAtoms,
}

/// The notes on a line of a paragraph, outermost first. Calls are not followed.
pub fn on_line(model: &Model, line: TermId) -> Vec<Note> {
    let mut reader = Reader { model, notes: Vec::new() };
    reader.first_state(line);
    reader.visit(line, Moment::default());
    reader.notes
}

/// Whether a value may be other than a bound declares it, as far as types and multiplicities tell.
pub fn is_unchecked(model: &Model, value: TermId, bound: TermId) -> bool {
    misfit(model, value, bound).is_some()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Misfit {
    /// It may hold atoms of another signature.
    Wider,
    /// It may have more or fewer atoms than declared.
    Size(Mult),
}

pub fn misfit(model: &Model, value: TermId, bound: TermId) -> Option<Misfit> {
    let types = model.hierarchy();
    // The type of `*r` is `univ`, which says nothing.
    let lies_within = |row: &[SigId], other: &[SigId]| {
        row.len() == other.len()
            && row.iter().zip(other).all(|(&own, &other)| own == SigId::UNIV || types.extends(own, other))
    };
    let is_declared = |row: &[SigId]| model[bound].ty.tuples().any(|other| lies_within(row, other));
    // Types do not tell a subset signature from its parent.
    let subset = model[bound].operands.first().and_then(|&set| match model[set].op {
        Op::Sig(sig) if model[sig].is_subset() && matches!(model[bound].op, Op::Mult(_)) => Some(sig),
        _ => None,
    });
    let is_outside_subset = subset.is_some_and(|sig| model[model.range_of(value)].op != Op::Sig(sig));
    if !model[value].ty.tuples().all(is_declared) || is_outside_subset {
        return Some(Misfit::Wider);
    }
    match (model[bound].op, model.size(value)) {
        (Op::Mult(Mult::Set), _) | (_, Mult::One) => None,
        (Op::Mult(declared), size) if declared != size => Some(Misfit::Size(declared)),
        _ => None,
    }
}

/// The bound of each parameter.
pub fn parameter_bounds(model: &Model, func: FuncId) -> Vec<TermId> {
    let each = |&declaration: &TermId| {
        let count = if let Op::Decl { count, .. } = model[declaration].op { count.into() } else { 0 };
        std::iter::repeat_n(model[declaration].operands[0], count)
    };
    model[func].declarations.iter().flat_map(each).collect()
}

/// The two sides of each arrow in the right side of `r ++ (a -> x + b -> y)`.
pub fn overriding_pairs(model: &Model, new: TermId) -> Vec<[TermId; 2]> {
    match (model[new].op, &model[new].operands[..]) {
        (Op::Arrow(..), &[keys, values]) => vec![[keys, values]],
        (Op::Binary(Binary::Union), sides) => {
            sides.iter().flat_map(|&side| deeper(|| overriding_pairs(model, side))).collect()
        }
        _ => Vec::new(),
    }
}

/// How far the state in which a term is read lies from that of its line, or of the nearest `always` and the like.
#[derive(Clone, Copy, Default)]
struct Moment {
    steps: usize,
    /// The innermost `after` or `;` that has moved it.
    moved_by: Option<TermId>,
}

struct Reader<'a> {
    model: &'a Model,
    notes: Vec<Note>,
}

impl Reader<'_> {
    fn note(&mut self, topic: Topic, term: TermId, sentence: String) {
        self.notes.push(Note { topic, term, sentence });
    }

    fn quote(&self, term: TermId) -> String {
        self.quote_node(self.model[term].node)
    }

    fn quote_node(&self, node: NodeId) -> String {
        self.model.excerpt(self.model.ast[node].span)
    }

    fn flags(&self, term: TermId) -> Flags {
        self.model.view().traits(term).flags
    }

    fn first_state(&mut self, line: TermId) {
        let model = self.model;
        let paragraph = &model.ast[model.paragraph_of(model[line].node)].kind;
        let flags = self.flags(line);
        if matches!(paragraph, Kind::Fact(_) | Kind::Assert(_) | Kind::Command(_))
            && flags.contains(Flags::VARYING)
            && !flags.contains(Flags::TEMPORAL_OPERATOR)
        {
            self.note(
                Topic::FirstState,
                line,
                "a line with no `always` or the like speaks of the first state only".to_owned(),
            );
        }
    }

    fn visit(&mut self, id: TermId, moment: Moment) {
        let term = &self.model[id];
        if self.model.is_library(term.node) {
            return term.operands.iter().for_each(|&operand| deeper(|| self.visit(operand, moment)));
        }
        let mut inner = moment;
        match (term.op, &term.operands[..]) {
            (Op::Unary(Unary::Prime), _) => return self.prime(id, moment),
            (Op::Unary(Unary::After), &[later]) => {
                inner = Moment { steps: moment.steps + 1, moved_by: Some(id) };
                if self.model.ast[term.node].kind == Kind::Binary(Binary::Sequence) {
                    let sentence = format!("`;` is no separator: `{}` is read in the next state", self.quote(later));
                    self.note(Topic::Sequence, id, sentence);
                }
            }
            (Op::Binary(Binary::Compare(Comparison::Equal, false)), &[left, right]) => self.equation(id, left, right),
            (Op::Binary(Binary::Compare(Comparison::In | Comparison::Equal, _)), _) => {}
            (Op::Binary(Binary::Compare(..) | Binary::Arithmetic(_)), sides) => {
                sides.iter().for_each(|&side| self.number(side));
            }
            (Op::Binary(Binary::Join), &[this, field]) if self.is_implicit_this(this) => {
                let name = self.quote(field);
                self.note(
                    Topic::ImplicitThis,
                    id,
                    format!("`{name}` means `this.{name}` here, and `@{name}` the whole field"),
                );
                return;
            }
            (Op::Field(_), _) => self.whole_field(id),
            (Op::Binary(Binary::Override), &[_, new]) => self.overriding(id, new),
            (Op::Binary(operator @ (Binary::Union | Binary::Difference)), &[left, right]) => {
                self.set_operator(id, operator, [left, right]);
            }
            (Op::Call(func), _) => self.call(id, func),
            (Op::Iden, _) => {
                self.note(Topic::Identity, id, "`iden` pairs every atom with itself, the integers too".to_owned())
            }
            (Op::Quantified(quantifier, _), _) => self.quantified(id, quantifier),
            (Op::Decl { count: 2.., disjoint: false }, &[bound]) if self.model[bound].op == Op::Mult(Mult::One) => {
                self.note(Topic::SameAtom, id, format!("{} may be the same atom", self.names(id).join(" and ")));
            }
            (op, _) if op.spans_states() => inner = Moment::default(),
            _ => {}
        }
        for &operand in &term.operands {
            deeper(|| self.visit(operand, inner));
        }
    }

    fn prime(&mut self, id: TermId, moment: Moment) {
        let mut operand = id;
        let mut steps = moment.steps;
        while self.model[operand].op == Op::Unary(Unary::Prime) {
            operand = self.model[operand].operands[0];
            steps += 1;
        }
        let primed = self.quote(id);
        let plain = self.quote(operand);
        let state = match steps {
            1 => "in the next state".to_owned(),
            2 => "two states on".to_owned(),
            _ => format!("{steps} states on"),
        };
        match moment.moved_by {
            _ if !self.flags(operand).contains(Flags::VARYING) => {
                self.note(Topic::IdlePrime, id, format!("`{primed}` is just `{plain}`, since nothing in it is `var`"));
            }
            Some(after) => {
                let is_written = self.model.ast[self.model[after].node].kind == Kind::Unary(Unary::After);
                let word = if is_written { "after" } else { ";" };
                let sentence =
                    format!("`{word}` and the prime each move one state on, so `{primed}` is `{plain}` {state}");
                self.note(Topic::PrimeBelowAfter(after), id, sentence);
            }
            None => self.note(Topic::Prime, id, format!("`{primed}` is `{plain}` {state}")),
        }
        deeper(|| self.visit(operand, Moment { steps, ..moment }));
    }

    fn equation(&mut self, id: TermId, left: TermId, right: TermId) {
        let model = self.model;
        let mut start = right;
        while matches!(model[start].op, Op::Binary(Binary::Union | Binary::Difference | Binary::Override)) {
            start = model[start].operands[0];
        }
        let is_arithmetic = matches!(model[right].op, Op::Call(func) if model.is_library(model[func].node))
            && model[right].ty.is_int()
            && model[right].operands.first().is_some_and(|&first| model.are_written_alike(left, first));
        if start != right && model.are_written_alike(left, start) || is_arithmetic {
            let sentence =
                format!("`=` assigns nothing: `{}` has one and the same value on both sides", self.quote(left));
            self.note(Topic::EquationWithItself, id, sentence);
        }
    }

    fn number(&mut self, id: TermId) {
        if self.model.size(id) != Mult::One {
            let sentence = format!("`{}` counts as the sum of its integers, and as 0 if it is empty", self.quote(id));
            self.note(Topic::ImplicitSum, id, sentence);
        }
    }

    fn is_implicit_this(&self, id: TermId) -> bool {
        let term = &self.model[id];
        let is_other_name = matches!(&self.model.ast[term.node].kind, Kind::Name(name) if name != "this");
        term.op == Op::Variable(0) && is_other_name && self.is_in_signature_block(term)
    }

    fn is_in_signature_block(&self, term: &Term) -> bool {
        self.model.ast[self.model.paragraph_of(term.node)].kind == Kind::SigFact
    }

    fn whole_field(&mut self, id: TermId) {
        let model = self.model;
        let term = &self.model[id];
        let Some(Relation::Field(field)) = Relation::of(term.op) else { return };
        let is_joined = model.user_of(id).is_some_and(|user| model[user].op == Op::Binary(Binary::Join));
        if self.is_in_signature_block(term) && matches!(model.ast[term.node].kind, Kind::Name(_)) && !is_joined {
            let name = &model[field].name;
            let owner = &model[model[field].owner].name;
            self.note(
                Topic::WholeField,
                id,
                format!("`{name}` belongs to `{owner}`, so here it is the whole relation"),
            );
        }
    }

    fn overriding(&mut self, id: TermId, new: TermId) {
        let model = self.model;
        for [keys, values] in overriding_pairs(model, new) {
            let text = format!("{} -> {}", self.quote(keys), self.quote(values));
            let sentence = if !model[values].ty.has_tuples() {
                format!("`{text}` has no tuples, so overriding with `++` changes nothing")
            } else if matches!(model.size(values), Mult::Lone | Mult::Set) {
                let values = self.quote(values);
                format!("where `{values}` is empty, `{text}` has no tuples, and overriding with `++` changes nothing")
            } else {
                continue;
            };
            return self.note(Topic::EmptyOverride, id, sentence);
        }
    }

    fn set_operator(&mut self, id: TermId, operator: Binary, sides: [TermId; 2]) {
        let is_number = |side: TermId| self.model[side].ty == Type::int() && !matches!(self.model[side].op, Op::Sig(_));
        if sides.into_iter().all(is_number) {
            let sentence = match operator {
                Binary::Union => "`+` is the union of sets, even of integers; `plus[a, b]` adds",
                _ => "`-` is the difference of sets, even of integers; `minus[a, b]` subtracts",
            };
            self.note(Topic::SetOperatorOnNumbers, id, sentence.to_owned());
        }
    }

    fn call(&mut self, id: TermId, func: FuncId) {
        let model = self.model;
        let callee = &self.model[func];
        if model.is_library(callee.node) {
            return;
        }
        if model.funcs.iter().filter(|other| other.name == callee.name && other.module == callee.module).count() > 1 {
            let line = model.sources.position(model.ast[callee.node].span).line;
            self.note(Topic::Overload, id, format!("by the types, `{}` is the one of line {line}", callee.name));
        }
        for (position, (&argument, bound)) in model[id].operands.iter().zip(parameter_bounds(model, func)).enumerate() {
            let text = if self.is_implicit_this(argument) { "this".to_owned() } else { self.quote(argument) };
            let name = &callee.name;
            let parameter = &callee.parameters[position].0;
            let declared = match (misfit(model, argument, bound), model[bound].op) {
                (None, _) => continue,
                (Some(Misfit::Wider), Op::Mult(_)) => format!("lies in `{}`", self.declared_set(bound)),
                (Some(Misfit::Wider), _) => format!("lies in `{}`", self.quote(bound)),
                (Some(Misfit::Size(Mult::One)), _) => "is one atom".to_owned(),
                (Some(Misfit::Size(Mult::Lone)), _) => "is at most one atom".to_owned(),
                (Some(Misfit::Size(_)), _) => "has an atom".to_owned(),
            };
            let sentence =
                format!("a call does not check that `{text}` {declared}, as `{name}` declares of `{parameter}`");
            self.note(Topic::UncheckedArgument(position), id, sentence);
        }
    }

    fn declared_set(&self, bound: TermId) -> String {
        let set = self.model[bound].operands[0];
        // A receiver has no text of its own.
        if let Op::Sig(sig) = self.model[set].op { self.model[sig].name.to_string() } else { self.quote(set) }
    }

    /// Those that a declaration brings in, in backquotes.
    fn names(&self, declaration: TermId) -> Vec<String> {
        self.model.declared_by(self.model[declaration].node).iter().map(|name| format!("`{}`", name.text)).collect()
    }

    fn quantified(&mut self, id: TermId, quantifier: Quantifier) {
        let model = self.model;
        let (declarations, body) = model[id].binder();
        for &declaration in declarations {
            let bound = model[declaration].operands[0];
            let is_atom = model[bound].op == Op::Mult(Mult::One);
            // The atoms of a `var` signature come and go, so even a single step may bring a new one.
            let comes_and_goes =
                |set: &TermId| matches!(model[*set].op, Op::Sig(sig) if model[sig].var && !model[sig].is_subset());
            let looks_ahead = model.spans_trace(body)
                || self.flags(body).contains(Flags::TEMPORAL_OPERATOR)
                    && model[bound].operands.iter().any(comes_and_goes);
            if self.flags(bound).contains(Flags::VARYING) && is_atom && looks_ahead {
                let sentence = format!(
                    "{} ranges over the atoms that `{}` has in this state only, and over none that come later",
                    self.names(declaration).join(" and "),
                    self.quote(model[bound].operands[0])
                );
                self.note(Topic::PresentAtoms, id, sentence);
            }
        }
        let all_names: Vec<String> = declarations.iter().flat_map(|&declaration| self.names(declaration)).collect();
        if matches!(quantifier, Quantifier::One | Quantifier::Lone) && all_names.len() > 1 {
            let sentence = format!("`{}` counts the combinations of {}", quantifier.symbol(), all_names.join(" and "));
            self.note(Topic::CountsTuples, id, sentence);
        }
    }
}
