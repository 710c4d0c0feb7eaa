//! An instance as Graphviz DOT, and as the XML that the Analyzer's visualizer loads.

use std::collections::BTreeSet;
use std::io;

use super::{Derivation, Derived, NamedInstance, functions, witnesses};
use crate::logic::{Atom, AtomNames, Cancel, State, Tuple};
use crate::model::{Model, ModelFile, ModuleId, Role, SigId, Type};
use crate::source::printable;
use crate::source::xml::{Xml, document, element, leaf};
use crate::syntax::{Kind, Mult};

/// A DOT string. Graphviz reads entities in labels too.
fn quoted(text: &str) -> String {
    let text = printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n");
    format!("\"{text}\"")
}

/// Each state of a trace is a cluster. A tuple is an arrow from its first atom to its last.
pub fn dot(named: &NamedInstance) -> String {
    let (model, instance) = (named.model(), &named.instance);
    let mut lines = vec![format!("digraph {} {{", quoted(&named.suite.tests[named.test].name))];
    lines.push("  node [shape=box, style=rounded];".into());
    for (time, state) in instance.states.iter().enumerate() {
        let id = |atom: Atom| quoted(&format!("{time}:{}", named.names.of(atom)));
        let fields = || named.sigs().flat_map(|sig| named.fields_of(sig));
        let ends = fields()
            .flat_map(|field| &state.fields[field.index()])
            .flat_map(|tuple| [tuple[0], tuple[tuple.len() - 1]]);
        let atoms: BTreeSet<Atom> =
            named.sigs().flat_map(|sig| state.sigs[sig.index()].iter().copied()).chain(ends).collect();
        if named.is_trace() {
            lines.push(format!("  subgraph cluster_{time} {{\n  label={};", quoted(&named.state_name(time))));
        }
        for &atom in &atoms {
            let name = named.names.of(atom);
            let tells = |&sig: &SigId| model[sig].is_subset() || named.atoms.get(&atom) == Some(&sig);
            let sigs = named.sigs().filter(tells).filter(|sig| state.sigs[sig.index()].contains(&atom));
            let notes: Vec<String> =
                sigs.map(|sig| model.sig_name(sig)).filter(|sig| !name.starts_with(&format!("{sig}$"))).collect();
            let label = if notes.is_empty() { name } else { format!("{name}\n({})", notes.join(", ")) };
            lines.push(format!("  {} [label={}];", id(atom), quoted(&label)));
        }
        for (field, tuple) in
            fields().flat_map(|field| state.fields[field.index()].iter().map(move |tuple| (field, tuple)))
        {
            let (name, last) = (&model[field].name, tuple.len() - 1);
            let label = if last > 1 { format!("{name}[{}]", named.tuple(&tuple[1..last])) } else { name.to_string() };
            lines.push(format!("  {} -> {} [label={}];", id(tuple[0]), id(tuple[last]), quoted(&label)));
        }
        lines.extend(named.is_trace().then(|| "  }".to_owned()));
    }
    lines.join("\n") + "\n}\n"
}

fn flags<const N: usize>(flags: [(&'static str, bool); N]) -> impl Iterator<Item = (&'static str, String)> {
    flags.into_iter().filter(|&(_, is_set)| is_set).map(|(name, _)| (name, "yes".to_owned()))
}

pub fn xml(named: &NamedInstance) -> io::Result<String> {
    let (model, instance, test) = (named.model(), &named.instance, &named.suite.tests[named.test]);
    // The Analyzer looks sources up by their real paths.
    let path = |file| {
        let path = model.sources[file].path();
        path.canonicalize().or_else(|_| std::path::absolute(path)).map(|path| path.to_string_lossy().into_owned())
    };
    let steps = instance.scopes.steps.map_or((-1, -1), |(least, most)| (i64::from(least), i64::from(most)));
    let attributes = [
        ("bitwidth", instance.scopes.bitwidth.to_string()),
        ("maxseq", instance.scopes.sequence.to_string()),
        ("mintrace", steps.0.to_string()),
        ("maxtrace", steps.1.to_string()),
        ("command", format!("{} {}", if test.is_check { "Check" } else { "Run" }, test.name)),
        ("filename", path(model.files[0].id)?),
        ("tracelength", instance.states.len().to_string()),
        // Alloy 6.0 and 6.1 read the first, and 6.2 the second.
        ("backloop", instance.loop_start.to_string()),
        ("looplength", (instance.states.len() - instance.loop_start).to_string()),
    ];
    let clock = named.suite.settings.budget(&Cancel::default()).start();
    let mut derived = witnesses(named);
    derived.extend(functions(named, |_| true, &clock).map_err(|stop| io::Error::other(stop.to_string()))?);
    let writer = StateWriter { named, model, names: instance.names(model, "$"), derived };
    document(|xml| {
        element(xml, "alloy", &[("builddate", "unknown".into())], |xml| {
            for time in 0..instance.states.len() {
                element(xml, "instance", &attributes, |xml| writer.state(xml, time))?;
            }
            model.files.iter().filter(|file| file.role == Role::Model).try_for_each(|file| {
                let attributes = [("filename", path(file.id)?), ("content", plain_source(model, file))];
                element(xml, "source", &attributes, |_| Ok(()))
            })
        })
    })
}

/// A file's code with no line end or space that XML cannot carry or the Analyzer cannot read.
fn plain_source(model: &Model, file: &ModelFile) -> String {
    let literals = model.ast.subtree(file.root).filter(|&node| matches!(model.ast[node].kind, Kind::Text(_)));
    let literals: Vec<_> = literals.map(|node| model.ast[node].span.range()).collect();
    let code = model.sources[file.id].code();
    let plain = |(at, character): (usize, char)| {
        let is_gap =
            character.is_whitespace() || matches!(character, '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}');
        match character {
            '\r' => (!code[at..].starts_with("\r\n")).then_some('\n'),
            '\n' | '\t' | ' ' => Some(character),
            _ if is_gap && !literals.iter().any(|literal| literal.contains(&at)) => Some(' '),
            _ => Some(character),
        }
    };
    code.char_indices().filter_map(plain).collect()
}

struct StateWriter<'a> {
    named: &'a NamedInstance,
    model: &'a Model,
    names: AtomNames,
    derived: Vec<Derived>,
}

impl StateWriter<'_> {
    fn state(&self, xml: &mut Xml, time: usize) -> io::Result<()> {
        let state = &self.named.instance.states[time];
        let model = self.model;
        let built_in =
            [(SigId::UNIV, "univ"), (SigId::INT, "Int"), (SigId::SEQ_INT, "seq/Int"), (SigId::STRING, "String")];
        for (sig, label) in built_in {
            let mut attributes =
                vec![("label", label.to_owned()), ("ID", sig.0.to_string()), ("builtin", "yes".into())];
            let parent = if sig == SigId::SEQ_INT { SigId::INT } else { SigId::UNIV };
            attributes.extend((sig != SigId::UNIV).then(|| ("parentID", parent.0.to_string())));
            let strings = if sig == SigId::STRING { self.named.instance.scopes.strings.len() as u32 } else { 0 };
            element(xml, "sig", &attributes, |xml| {
                (0..strings).try_for_each(|index| self.atom(xml, Atom::Text(index)))
            })?;
        }
        model.sig_ids().try_for_each(|sig| self.sig(xml, sig, state))?;
        for id in model.field_ids().filter(|&field| !model[field].meta) {
            let field = &model[id];
            let number = (model.sigs.len() + id.index()).to_string();
            let mut attributes =
                vec![("label", field.name.to_string()), ("ID", number), ("parentID", field.owner.0.to_string())];
            attributes.extend(flags([("private", field.private), ("var", field.var)]));
            element(xml, "field", &attributes, |xml| self.relation(xml, &state.fields[id.index()], &field.ty))?;
        }
        for (index, derived) in self.derived.iter().enumerate() {
            let (label, is_private) = match derived.derivation {
                Derivation::Function { is_private } => (format!("$this/{}", derived.name), is_private),
                _ => (derived.label.clone(), false),
            };
            let mut attributes = vec![("label", label), ("ID", format!("m{index}"))];
            attributes.extend(flags([("private", is_private)]));
            element(xml, "skolem", &attributes, |xml| self.relation(xml, &derived.values[time], &derived.ty))?;
        }
        Ok(())
    }

    fn sig(&self, xml: &mut Xml, id: SigId, state: &State) -> io::Result<()> {
        let sig = &self.model[id];
        let label = if sig.module == ModuleId::ROOT { format!("this/{}", sig.name) } else { self.model.sig_name(id) };
        let mut attributes = vec![("label", label), ("ID", id.0.to_string())];
        // The Analyzer's XML has no `none`. What lies within nothing else is a plain subset of `univ`, except that
        // `field$` is always at the top.
        let mut supersets: Vec<SigId> = sig.supersets.iter().copied().filter(|&above| above != SigId::NONE).collect();
        let (is_void, is_root) = (sig.is_subset() && supersets.is_empty(), sig.meta && sig.name == "field$");
        supersets.extend((is_void && !is_root).then_some(SigId::UNIV));
        let parent = if is_root { Some(SigId::UNIV) } else { sig.parent };
        attributes.extend(parent.map(|parent| ("parentID", parent.0.to_string())));
        let has = |mult| sig.mult == Some(mult);
        attributes.extend(flags([("one", has(Mult::One)), ("lone", has(Mult::Lone)), ("some", has(Mult::Some))]));
        attributes.extend(flags([
            ("abstract", sig.is_abstract || is_root),
            ("private", sig.private),
            ("enum", sig.is_enum),
        ]));
        attributes.extend(flags([("meta", sig.meta), ("var", sig.var), ("exact", sig.equals_supersets && !is_void)]));
        let is_own = |atom: &&Atom| !sig.children.iter().any(|child| state.sigs[child.index()].contains(atom));
        element(xml, "sig", &attributes, |xml| {
            state.sigs[id.index()].iter().filter(is_own).try_for_each(|&atom| self.atom(xml, atom))?;
            supersets.iter().try_for_each(|above| leaf(xml, "type", "ID", &above.0.to_string()))
        })
    }

    /// The Analyzer puts quotes around a string and escapes nothing in it.
    fn atom(&self, xml: &mut Xml, atom: Atom) -> io::Result<()> {
        let label = match atom {
            Atom::Text(index) => format!("\"{}\"", self.named.instance.scopes.strings[index as usize]),
            _ => self.names.of(atom),
        };
        leaf(xml, "atom", "label", &label)
    }

    fn relation(&self, xml: &mut Xml, tuples: &[Tuple], ty: &Type) -> io::Result<()> {
        for tuple in tuples {
            element(xml, "tuple", &[], |xml| tuple.iter().try_for_each(|&atom| self.atom(xml, atom)))?;
        }
        let anything = vec![SigId::UNIV; ty.arity()];
        for row in ty.tuples().chain((!ty.has_tuples()).then_some(&anything[..])) {
            element(xml, "types", &[], |xml| {
                row.iter().try_for_each(|sig| leaf(xml, "type", "ID", &sig.0.to_string()))
            })?;
        }
        Ok(())
    }
}
