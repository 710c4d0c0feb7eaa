//! Writes an instance as a test that pins every signature and field, in the form that runs on lanes.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Vocabulary;
use super::vocabulary::{is_constant, is_overloaded};
use crate::inspect::{NamedInstance, Origin, Row, outline};
use crate::logic::{Atom, AtomNames, Budget, Instance, State, Stop, Tuple};
use crate::model::machine::Relations;
use crate::model::{self, FuncId, Model, ScopeSpec, SigId, Type};
use crate::suite::Suite;
use crate::syntax::Mult;
use std::sync::Arc;

/// An equation that gets longer goes on in the next line.
const LINE: usize = 96;

/// The columns that an instance's tables may take.
const WIDTH: usize = 72;

/// What a test speaks of.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub instance: Instance,
    /// That of the command which the instance came from.
    pub scope: ScopeSpec,
    pub call: Option<Call>,
}

impl Scenario {
    /// Its instance for a reader, with the names that its test gives the atoms. A `one sig` keeps its own.
    pub fn rows(&self, suite: &Arc<Suite>, vocabulary: &Vocabulary, budget: &Budget) -> Result<Vec<Row>, Stop> {
        let mut named = NamedInstance::new(suite.clone(), usize::MAX, self.instance.clone().into(), Origin::Question);
        let in_test = atom_names(&suite.model, vocabulary, &self.instance, None);
        let name = |(&atom, &sig): (&Atom, &SigId)| {
            let is_only_one = suite.model[sig].mult == Some(Mult::One) && !suite.model[sig].var;
            (atom, if is_only_one { named.names.of(atom) } else { in_test.of(atom) })
        };
        named.names = AtomNames::new(self.instance.scopes.clone(), named.atoms.iter().map(name));
        outline(&named, WIDTH, budget).or_else(|stop| if stop == Stop::Cancelled { Err(stop) } else { Ok(Vec::new()) })
    }
}

#[derive(Clone, Debug)]
pub struct Call {
    pub func: FuncId,
    pub arguments: Vec<Vec<Tuple>>,
    /// The state in which it is made.
    pub time: usize,
    /// False if the test claims that the predicate fails.
    pub holds: bool,
    /// The value claimed of a function.
    pub result: Option<Vec<Tuple>>,
}

/// A test's text, less its name and its expectation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Script {
    pub(super) variables: String,
    /// The equations, a line each.
    pub valuation: Vec<String>,
    pub call: Option<String>,
    pub(super) scope: String,
}

impl Script {
    /// What another module keeps private is left out, and the test then leaves it open.
    pub fn new(model: &Model, vocabulary: &Vocabulary, scenario: &Scenario) -> Script {
        let instance = &scenario.instance;
        let writer = Writer { model, vocabulary, instance, names: atom_names(model, vocabulary, instance, None) };
        Script {
            variables: writer.variables(),
            valuation: writer.valuation(),
            call: scenario.call.as_ref().and_then(|call| writer.call(call)),
            scope: writer.scope(&scenario.scope),
        }
    }

    /// A test that pins an instance which a test found, and calls the predicate that was run with the same arguments.
    pub fn of_found(found: &NamedInstance) -> Script {
        let model = found.model();
        let command = found.suite.command(found.test);
        let call = || {
            let func =
                model.func_ids().find(|&id| Some(model[id].node) == command.target && model[id].result.is_none())?;
            let value = |name| Some(found.instance.witnesses.iter().find(|one| one.0 == name)?.2.clone());
            let arguments =
                model[func].parameters.iter().map(|(name, _)| value(name.as_str())).collect::<Option<_>>()?;
            Some(Call { func, arguments, time: 0, holds: true, result: None })
        };
        let scenario = Scenario { instance: (*found.instance).clone(), scope: command.scope.clone(), call: call() };
        Script::new(model, &Vocabulary::new(model), &scenario)
    }

    /// A test of a formula in the same scope, in place of the instance.
    pub fn of_formula(self, formula: &str) -> Script {
        Script { variables: String::new(), valuation: vec![formula.to_owned()], call: None, scope: self.scope }
    }

    /// A predicate, and the command that runs it.
    pub fn test(&self, name: &str, allowed: bool) -> String {
        format!("{} expect {}\n", self.open_test(name), u8::from(allowed))
    }

    /// The same, without what is expected.
    pub fn open_test(&self, name: &str) -> String {
        let lines = self.valuation.iter().chain(&self.call);
        let indented = |indent: &str| lines.map(|line| format!("{indent}{line}\n")).collect::<String>();
        let body = match self.variables.is_empty() {
            true => indented("  "),
            false => format!("  some {} {{\n{}  }}\n", self.variables, indented("    ")),
        };
        format!("pred {name} {{\n{body}}}\nrun {name}{}", self.scope)
    }
}

/// A constant goes by its signature's name. Other atoms are variables, which must not hide any name of the model.
/// Where they can, they keep the names that a user has `seen`.
pub(super) fn atom_names(
    model: &Model,
    vocabulary: &Vocabulary,
    instance: &Instance,
    seen: Option<&NamedInstance>,
) -> AtomNames {
    let mut used = FxHashSet::default();
    let name = |(atom, sig): (Atom, SigId)| {
        if let Some(name) = vocabulary.sig(sig).filter(|_| is_constant(model, model.hierarchy().top(sig))) {
            return (atom, name.to_owned());
        }
        let mut stem = model[sig].name.replace(['\'', '"', '$'], "_");
        if stem.ends_with(|last: char| last.is_ascii_digit()) {
            stem.push('_');
        }
        let known = seen.map(|seen| seen.names.of(atom)).filter(|name| !name.contains(['\'', '"', '$', '/']));
        let mut names = known.into_iter().chain((0..).map(|number| format!("{stem}{number}")));
        let free = names.find(|name| !vocabulary.taken.contains(name.as_str()) && used.insert(name.clone()));
        (atom, free.unwrap_or_default())
    };
    AtomNames::new(instance.scopes.clone(), instance.atoms(model).into_iter().map(name))
}

/// A signature or a field, with its tuples in each state.
struct Relation<'a> {
    id: model::Relation,
    name: &'a str,
    varies: bool,
    values: Vec<Vec<Tuple>>,
}

pub(super) struct Writer<'a> {
    pub model: &'a Model,
    pub vocabulary: &'a Vocabulary,
    pub instance: &'a Instance,
    pub names: AtomNames,
}

impl Writer<'_> {
    /// One declaration for each top-level signature, so that all atoms are provably distinct.
    pub fn variables(&self) -> String {
        let mut pools: BTreeMap<SigId, Vec<Atom>> = BTreeMap::new();
        for atom in self.instance.atoms(self.model).into_keys() {
            if let Atom::Of(top, _) = atom {
                pools.entry(top).or_default().push(atom);
            }
        }
        let declaration = |(top, atoms): (SigId, Vec<Atom>)| {
            let sig = self.vocabulary.sig(top).filter(|_| !is_constant(self.model, top))?;
            let mut seen = FxHashSet::default();
            let mut brings_atoms = |state: &State| state.sigs[top.index()].iter().filter(|&&a| seen.insert(a)).count();
            let times = self.instance.states.iter().enumerate().filter(|(_, state)| brings_atoms(state) > 0);
            let bound: Vec<String> = times.map(|(time, _)| primed(sig, time)).collect();
            let mut names: Vec<String> = atoms.iter().map(|&atom| self.names.of(atom)).collect();
            names.sort();
            Some(format!("{}{}: {}", if atoms.len() > 1 { "disj " } else { "" }, names.join(", "), bound.join(" + ")))
        };
        pools.into_iter().filter_map(declaration).collect::<Vec<_>>().join(", ")
    }

    fn relations(&self) -> Vec<Relation<'_>> {
        let model = self.model;
        let states = &self.instance.states;
        // A mutant that adds `var` is killed by a trace in which the relation varies.
        let relation = |id, name, var: bool, values: Vec<Vec<Tuple>>| Relation {
            id,
            name,
            varies: var || values.iter().any(|value| *value != values[0]),
            values,
        };
        let is_open = |&id: &SigId| !model[id].meta && !is_constant(model, model.hierarchy().top(id));
        let sigs = model.sig_ids().filter(is_open).filter_map(|id| {
            let value = |state: &State| state.sigs[id.index()].iter().map(|&atom| Tuple::from_elem(atom, 1)).collect();
            Some(relation(
                model::Relation::Sig(id),
                self.vocabulary.sig(id)?,
                model[id].var,
                states.iter().map(value).collect(),
            ))
        });
        let fields = model.field_ids().filter_map(|id| {
            let spelling = self.vocabulary.field(id)?;
            let columns = |tuple: &Tuple| Tuple::from_slice(&tuple[usize::from(spelling.drops_owner)..]);
            let value = |state: &State| state.fields[id.index()].iter().map(columns).collect();
            Some(relation(
                model::Relation::Field(id),
                &spelling.text,
                model[id].var,
                states.iter().map(value).collect(),
            ))
        });
        let can_be_written = |relation: &Relation| {
            relation.values.iter().flatten().flatten().all(|&atom| self.vocabulary.can_name(atom))
        };
        sigs.chain(fields).filter(can_be_written).collect()
    }

    /// The equations of all but the `variables`.
    pub fn configuration(&self, variables: &Relations) -> Vec<String> {
        let fixed = self.relations().into_iter().filter(|relation| !variables.contains(&relation.id));
        fixed.flat_map(|relation| self.equation(relation.name, &relation.values[0])).collect()
    }

    fn valuation(&self) -> Vec<String> {
        let (varying, fixed): (Vec<_>, Vec<_>) = self.relations().into_iter().partition(|relation| relation.varies);
        let at = |relations: &[Relation], time: usize| -> Vec<String> {
            relations.iter().flat_map(|relation| self.equation(relation.name, &relation.values[time])).collect()
        };
        let mut lines = at(&fixed, 0);
        if varying.is_empty() {
            return lines;
        }
        let mut block = |head: String, remark: String, inner: Vec<String>| {
            lines.push(format!("{head}{{ // {remark}"));
            lines.extend(inner.into_iter().map(|line| format!("  {line}")).chain(["}".to_owned()]));
        };
        let length = self.instance.states.len();
        let start = self.instance.loop_start;
        (0..length).for_each(|time| block("after ".repeat(time), format!("state {time}"), at(&varying, time)));
        let repeats = |relation: &Relation| format!("{} = {}", primed(relation.name, length - start), relation.name);
        let remark = format!("then back to state {start}");
        block("after ".repeat(start) + "always ", remark, varying.iter().map(repeats).collect());
        lines
    }

    fn terms(&self, tuples: &[Tuple]) -> Vec<String> {
        let name = |tuple: &Tuple| tuple.iter().map(|&atom| self.names.of(atom)).collect::<Vec<_>>().join("->");
        tuples.iter().map(name).collect()
    }

    pub fn equation(&self, subject: &str, tuples: &[Tuple]) -> Vec<String> {
        let mut terms = self.terms(tuples).into_iter();
        let Some(first) = terms.next() else { return vec![format!("no {subject}")] };
        let mut lines = Vec::new();
        let mut line = format!("{subject} = {first}");
        for term in terms {
            if line.len() + term.len() > LINE {
                lines.push(std::mem::replace(&mut line, " ".to_owned()));
            }
            line += &format!(" + {term}");
        }
        lines.push(line);
        lines
    }

    pub fn call(&self, call: &Call) -> Option<String> {
        let mut text = self.vocabulary.func(call.func)?.to_owned();
        let argument = |(tuples, (_, ty)): (&Vec<Tuple>, &(_, Type))| {
            let value = self.terms(tuples).join(" + ");
            match self.whole(ty).filter(|_| is_overloaded(self.model, call.func)) {
                Some(whole) if tuples.is_empty() => format!("({whole}) - ({whole})"),
                Some(whole) => format!("({value}) & ({whole})"),
                None if tuples.is_empty() => vec!["none"; ty.arity()].join("->"),
                None => value,
            }
        };
        let arguments: Vec<String> =
            call.arguments.iter().zip(&self.model[call.func].parameters).map(argument).collect();
        if !arguments.is_empty() {
            text += &format!("[{}]", arguments.join(", "));
        }
        let claim = match &call.result {
            Some(tuples) if tuples.is_empty() => format!("no {text}"),
            Some(tuples) => format!("{text} = {}", self.terms(tuples).join(" + ")),
            None => text,
        };
        Some(format!("{}{}{claim}", "after ".repeat(call.time), if call.holds { "" } else { "not " }))
    }

    /// All the tuples of a type.
    fn whole(&self, ty: &Type) -> Option<String> {
        let row = |row: &[SigId]| row.iter().map(|&sig| self.vocabulary.sig(sig)).collect::<Option<Vec<_>>>();
        let rows = ty.tuples().map(|sigs| Some(row(sigs)?.join("->"))).collect::<Option<Vec<_>>>()?;
        (!rows.is_empty()).then(|| rows.join(" + "))
    }

    pub fn scope(&self, spec: &ScopeSpec) -> String {
        let mut parts = Vec::new();
        for scope in &spec.sigs {
            let exactly = if scope.exactly { "exactly " } else { "" };
            parts.extend(self.vocabulary.sig(scope.sig).map(|sig| format!("{exactly}{} {sig}", scope.count)));
        }
        parts.extend(spec.bitwidth.map(|bits| format!("{bits} Int")));
        parts.extend(spec.sequence.map(|length| format!("{length} seq")));
        parts.extend(spec.steps.and_then(|steps| steps.most).map(|most| format!("{most} steps")));
        match (spec.overall, parts.is_empty()) {
            (None, true) => String::new(),
            (None, false) => format!(" for {}", parts.join(", ")),
            (Some(overall), true) => format!(" for {overall}"),
            (Some(overall), false) => format!(" for {overall} but {}", parts.join(", ")),
        }
    }
}

fn primed(name: &str, primes: usize) -> String {
    let primes = "'".repeat(primes);
    if name.contains(' ') && !primes.is_empty() { format!("({name}){primes}") } else { format!("{name}{primes}") }
}
