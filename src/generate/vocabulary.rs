//! How a test, read as if appended to the model, can name each part of it. The type checker confirms every spelling.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use crate::logic::Atom;
use crate::model::{FieldId, FuncId, Model, ModuleId, Op, Overlay, Role, SigId, Type};
use crate::suite::ANSWERS;
use crate::syntax::build::{binary, name};
use crate::syntax::{Binary, Draft, Kind, Mult, NodeId};

pub struct Vocabulary {
    /// `None` for what another module keeps private.
    sigs: Vec<Option<String>>,
    fields: Vec<Option<Spelling>>,
    /// Only the model's own are called, not those of tests or of the library.
    funcs: Vec<Option<String>>,
    /// Every name that the model declares.
    pub(super) taken: FxHashSet<SmolStr>,
}

pub(super) struct Spelling {
    pub text: String,
    /// It stands for the field without its first column, as `ord/next` does.
    pub drops_owner: bool,
}

impl Vocabulary {
    pub fn new(model: &Model) -> Vocabulary {
        let sig = |id: SigId| match id {
            _ if id.is_builtin() => Some(model[id].name.to_string()),
            _ => spellings(model, model[id].module, &model[id].name)
                .find(|text| meaning(model, &name(text), &[]).is_some_and(|ops| ops[0] == Op::Sig(id))),
        };
        let sigs: Vec<_> = (0..model.sigs.len()).map(|id| sig(SigId(id as u16))).collect();
        let fields = model.field_ids().map(|id| ordering(model, id).or_else(|| field(model, &sigs, id))).collect();
        let funcs = (0..model.funcs.len()).map(|id| func(model, FuncId(id as u32))).collect();
        Vocabulary { sigs, fields, funcs, taken: declared_names(model) }
    }

    pub(super) fn sig(&self, id: SigId) -> Option<&str> {
        self.sigs[id.index()].as_deref()
    }

    pub(super) fn field(&self, id: FieldId) -> Option<&Spelling> {
        self.fields[id.index()].as_ref()
    }

    pub(super) fn func(&self, id: FuncId) -> Option<&str> {
        self.funcs[id.index()].as_deref()
    }

    pub(super) fn callable(&self) -> impl Iterator<Item = FuncId> {
        (0..self.funcs.len() as u32).map(FuncId).filter(|&id| self.func(id).is_some())
    }

    pub(super) fn can_name(&self, atom: Atom) -> bool {
        !matches!(atom, Atom::Of(top, _) if self.sig(top).is_none())
    }
}

/// Unsaved answers get their names afresh, so those are left out.
fn declared_names(model: &Model) -> FxHashSet<SmolStr> {
    let declared = model.sigs.iter().map(|sig| &sig.name).chain(model.fields.iter().map(|field| &field.name));
    let is_kept = |node: NodeId| model.sources[model.ast[node].span.file].name() != ANSWERS;
    let funcs = model.funcs.iter().filter(|func| is_kept(func.node)).map(|func| &func.name);
    let paragraphs = model.paragraphs().filter(|&paragraph| is_kept(paragraph));
    let others = paragraphs.flat_map(|paragraph| model.paragraph_names(paragraph)).map(SmolStr::new);
    declared.chain(funcs).cloned().chain(others).collect()
}

/// `test1`, `test2` and so on, less the names that the model and its tests have.
#[derive(Clone)]
pub struct TestNames {
    taken: FxHashSet<SmolStr>,
    last: usize,
}

impl TestNames {
    pub fn new(model: &Model) -> TestNames {
        TestNames { taken: declared_names(model), last: 0 }
    }

    /// For text that need not compile.
    pub fn avoid_words_of(&mut self, text: &str) {
        self.taken.extend(text.split(|letter: char| !letter.is_alphanumeric()).map(SmolStr::new));
    }

    pub fn fresh(&mut self) -> String {
        loop {
            self.last += 1;
            let name = format!("test{}", self.last);
            if !self.taken.contains(name.as_str()) {
                return name;
            }
        }
    }
}

/// Whether a signature is the same few atoms in every instance of every mutant, as an enum is.
pub(super) fn is_constant(model: &Model, id: SigId) -> bool {
    let sig = &model[id];
    let immutable = sig.meta || model.is_library(sig.node) || matches!(model.ast[sig.node].kind, Kind::Enum(_));
    let settled = match sig.children.is_empty() {
        true => sig.mult == Some(Mult::One),
        false => sig.is_abstract && sig.children.iter().all(|&child| is_constant(model, child)),
    };
    immutable && settled && !sig.var && !sig.is_subset()
}

/// Whether the types of the arguments must tell a call which of several it means.
pub(super) fn is_overloaded(model: &Model, id: FuncId) -> bool {
    let func = &model[id];
    model.funcs.iter().filter(|other| (&other.name, other.module) == (&func.name, func.module)).count() > 1
}

/// The plain name, then the qualified one.
fn spellings(model: &Model, module: ModuleId, name: &str) -> impl DoubleEndedIterator<Item = String> + use<> {
    let prefix = if module == ModuleId::ROOT { "this/" } else { &model.modules[module.index()].prefix };
    // A prefix with `$` is made up, and cannot be written.
    std::iter::once(name.to_owned()).chain((!prefix.contains('$')).then(|| format!("{prefix}{name}")))
}

/// The operators that an expression resolves to, outermost first and level by level.
fn meaning(model: &Model, draft: &Draft, variables: &[(SmolStr, Type)]) -> Option<Vec<Op>> {
    let (overlay, term) = Overlay::expression(model, draft, variables).ok()?;
    let view = model.under(&overlay);
    let mut terms = vec![term];
    let mut ops = Vec::new();
    while let Some(&term) = terms.get(ops.len()) {
        terms.extend(&view.term(term).operands);
        ops.push(view.term(term).op);
    }
    Some(ops)
}

fn restricted(set: &str, relation: &str) -> Draft {
    binary(Binary::DomainRestriction, name(set), name(relation))
}

fn field(model: &Model, sigs: &[Option<String>], id: FieldId) -> Option<Spelling> {
    let field = &model[id];
    let wanted = Op::Field(id);
    let owner = sigs[field.owner.index()].as_ref().filter(|_| !field.meta)?;
    // The Analyzer takes no module's name before a field, so only types can tell it from its namesakes.
    let plain = name(field.name.clone());
    let owned = restricted(owner, &field.name);
    let mut forms = vec![(field.name.to_string(), plain), (format!("{owner} <: {}", field.name), owned.clone())];
    if let [[.., last]] = field.ty.tuples().collect::<Vec<_>>()[..]
        && let Some(last) = &sigs[last.index()]
    {
        let ranged = binary(Binary::RangeRestriction, owned, name(last));
        forms.push((format!("({owner} <: {}) :> {last}", field.name), ranged));
    }
    let resolves = |draft: &Draft| meaning(model, draft, &[]).is_some_and(|ops| ops.last() == Some(&wanted));
    forms.into_iter().find(|(_, draft)| resolves(draft)).map(|(text, _)| Spelling { text, drops_owner: false })
}

/// `util/ordering` keeps its fields private, and has a function for each.
fn ordering(model: &Model, id: FieldId) -> Option<Spelling> {
    let ordering = model.orderings.iter().find(|ordering| [ordering.first, ordering.next].contains(&id))?;
    let module = model[model[id].owner].module;
    let wanted = if id == ordering.first { "first" } else { "next" };
    let func = model.funcs.iter().position(|func| func.module == module && func.name == wanted)?;
    let element = [(SmolStr::new_static("element$"), model[ordering.element].ty.clone())];
    let resolves = |text: &String| {
        let ops = meaning(model, &restricted(&element[0].0, text), &element);
        ops.is_some_and(|ops| ops.last() == Some(&Op::Call(FuncId(func as u32))))
    };
    let text = spellings(model, module, wanted).rev().find(resolves).filter(|_| !model[ordering.element].is_enum)?;
    Some(Spelling { text, drops_owner: true })
}

fn func(model: &Model, id: FuncId) -> Option<String> {
    let func = &model[id];
    if model.role(model.ast[func.node].span.file) != Role::Model || model.is_test_predicate(id) {
        return None;
    }
    let parameter = |(index, (_, ty)): (usize, &(SmolStr, Type))| (format!("argument${index}").into(), ty.clone());
    let variables: Vec<(SmolStr, Type)> = func.parameters.iter().enumerate().map(parameter).collect();
    let resolves = |text: &String| {
        let parts = std::iter::once(name(text)).chain(variables.iter().map(|(variable, _)| name(variable.clone())));
        let call = if variables.is_empty() { name(text) } else { Draft::New(Kind::Apply, parts.collect()) };
        meaning(model, &call, &variables).is_some_and(|ops| ops[0] == Op::Call(id))
    };
    // An argument such as `none` fits the namesakes in other modules too.
    let has_namesake = model.funcs.iter().any(|other| other.name == func.name && other.module != func.module);
    let mut spellings = spellings(model, func.module, &func.name);
    if has_namesake { spellings.rfind(resolves) } else { spellings.find(resolves) }
}
