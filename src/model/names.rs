//! Modules as name spaces: what a name can mean where it is written.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::items::id;
use super::{FieldId, FuncId, Model, Ordering, SigId};
use crate::source::{Diagnostic, FileId};
use crate::syntax::{Ident, NodeId};

id!(ModuleId, u16);

impl ModuleId {
    pub const ROOT: ModuleId = ModuleId(0);
}

/// One instance of a file: the same file opened with other arguments is another module.
#[derive(Clone, Debug)]
pub struct Module {
    /// How the root module spells it in a qualified name, with the final `/`; empty for the root.
    pub prefix: String,
    pub file: FileId,
    pub(super) paragraphs: Vec<NodeId>,
    pub(super) parameters: Vec<(SmolStr, SigId)>,
    pub(super) imports: Vec<Import>,
    pub(super) items: FxHashMap<SmolStr, SmallVec<[Item; 1]>>,
    /// Itself, what it opens, and what those open publicly.
    pub(super) nameable: Vec<ModuleId>,
}

#[derive(Clone, Debug)]
pub(super) struct Import {
    pub alias: Option<SmolStr>,
    pub module: ModuleId,
    pub private: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Sig(SigId),
    Field(FieldId),
    Func(FuncId),
    Assertion(u32),
    Macro(u32),
}

/// What a name in an expression can stand for.
#[derive(Clone, Copy)]
pub enum Named {
    Sig(SigId),
    Field(FieldId),
    Func(FuncId),
}

pub(super) type Items = SmallVec<[Item; 4]>;

impl Model {
    pub(super) fn define(&mut self, module: ModuleId, name: &SmolStr, item: Item) {
        self.modules[module.index()].items.entry(name.clone()).or_default().push(item);
    }

    pub(super) fn refresh_nameable(&mut self) {
        for start in 0..self.modules.len() {
            let mut found = vec![ModuleId(start as u16)];
            let mut next = 0;
            while let Some(&module) = found.get(next) {
                for import in &self.modules[module.index()].imports {
                    if (next == 0 || !import.private) && !found.contains(&import.module) {
                        found.push(import.module);
                    }
                }
                next += 1;
            }
            self.modules[start].nameable = found;
        }
    }

    fn is_private(&self, item: Item) -> bool {
        match item {
            Item::Sig(sig) => self[sig].private,
            Item::Field(field) => self[field].private || self[self[field].owner].private,
            Item::Func(func) => self[func].private,
            Item::Macro(index) => self.macros[index as usize].private,
            Item::Assertion(_) => false,
        }
    }

    /// What `module` itself declares under `name` and lets `from` see.
    pub(super) fn declared_in(&self, module: ModuleId, name: &str, from: ModuleId) -> impl Iterator<Item = Item> {
        let items = self.modules[module.index()].items.get(name);
        items.into_iter().flatten().copied().filter(move |&item| module == from || !self.is_private(item))
    }

    /// Everything that a plain or qualified name can mean in the module `from`.
    pub(super) fn lookup(&self, from: ModuleId, name: &str) -> Items {
        let mut found = Items::new();
        let (mut module, mut rest) = (from, name.strip_prefix("this/").unwrap_or(name));
        while let Some((alias, tail)) = rest.split_once('/') {
            let visible =
                |import: &&Import| import.alias.as_deref() == Some(alias) && (module == from || !import.private);
            let Some(import) = self.modules[module.index()].imports.iter().find(visible) else { return found };
            (module, rest) = (import.module, tail);
        }
        if rest.len() < name.len() {
            found.extend(self.declared_in(module, rest, from).filter(|item| !matches!(item, Item::Field(_))));
        }
        if found.is_empty() {
            for &nameable in &self.modules[module.index()].nameable {
                found.extend(self.declared_in(nameable, rest, from));
            }
        }
        if rest.len() < name.len() {
            // As in the Analyzer, a field's name takes no module.
            found.retain(|item| !matches!(item, Item::Field(_)));
        }
        let parameters = &self.modules[from.index()].parameters;
        if let Some(&(_, sig)) = parameters.iter().find(|(parameter, _)| module == from && parameter == rest)
            && !found.contains(&Item::Sig(sig))
        {
            found.push(Item::Sig(sig));
        }
        found
    }

    /// How many things a name can mean in a module.
    pub fn meanings(&self, from: ModuleId, name: &str) -> usize {
        self.lookup(from, name).iter().filter(|item| !matches!(item, Item::Assertion(_))).count()
    }

    /// The shortest of the least ambiguous ways to name something in a module.
    pub fn spelling(&self, from: ModuleId, named: Named) -> Option<String> {
        let (item, name) = match named {
            Named::Sig(sig) => (Item::Sig(sig), &self[sig].name),
            Named::Field(field) => (Item::Field(field), &self[field].name),
            Named::Func(func) => (Item::Func(func), &self[func].name),
        };
        let module = &self.modules[from.index()];
        let parameters = module.parameters.iter().map(|(parameter, _)| parameter.to_string());
        // An alias with `$` is made up, and cannot be written.
        let aliases =
            module.imports.iter().filter_map(|import| import.alias.as_ref()).filter(|alias| !alias.contains('$'));
        let qualified = aliases.map(|alias| format!("{alias}/{name}"));
        let all = [name.to_string()].into_iter().chain(parameters).chain(qualified).chain([format!("this/{name}")]);
        all.filter(|text| self.lookup(from, text).contains(&item)).min_by_key(|text| self.meanings(from, text))
    }

    /// How the root module names a function of an ordering, such as `first`.
    pub fn function_of(&self, ordering: &Ordering, function: &str) -> String {
        let module = self[self[ordering.next].owner].module;
        let func = self.func_ids().find(|&func| self[func].module == module && self[func].name == function);
        func.and_then(|func| self.spelling(ModuleId::ROOT, Named::Func(func))).unwrap_or_else(|| function.to_owned())
    }

    /// The signature that a name in a header or a scope means.
    pub(super) fn find_sig(&self, from: ModuleId, name: &Ident) -> Result<SigId, Diagnostic> {
        if let Some(builtin) = self.sigs[..=SigId::NONE.index()].iter().position(|sig| sig.name == name.text) {
            return Ok(SigId(builtin as u16));
        }
        let sigs: Vec<SigId> = self
            .lookup(from, &name.text)
            .into_iter()
            .filter_map(|item| if let Item::Sig(sig) = item { Some(sig) } else { None })
            .collect();
        match sigs[..] {
            [sig] => Ok(sig),
            [] => {
                let error = Diagnostic::error(name.span, format!("there is no signature `{}`", name.text));
                Err(
                    match self
                        .advice_on_foreign_name(from, &name.text)
                        .filter(|_| self.lookup(from, &name.text).is_empty())
                    {
                        Some(advice) => error.note(advice),
                        None => suggest(error, &name.text, self.sigs.iter().map(|sig| sig.name.as_str())),
                    },
                )
            }
            _ => {
                let error = Diagnostic::error(name.span, format!("the signature `{}` is ambiguous", name.text));
                Err(sigs.iter().fold(error, |error, &sig| error.note(format!("it could be `{}`", self.sig_name(sig)))))
            }
        }
    }

    pub(super) fn visible_names(&self, from: ModuleId) -> impl Iterator<Item = &str> {
        let modules = self.modules[from.index()].nameable.iter();
        modules.flat_map(|module| self.modules[module.index()].items.keys().map(SmolStr::as_str))
    }

    /// A signature's name as the root module would qualify it.
    pub fn sig_name(&self, sig: SigId) -> String {
        format!("{}{}", self.modules[self[sig].module.index()].prefix, self[sig].name)
    }
}

/// Adds the known name nearest to a misspelt one, if any is near.
pub(super) fn suggest<'a>(error: Diagnostic, name: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let wanted = name.to_lowercase();
    let near = known
        .filter(|&other| other != name)
        .map(|other| (strsim::osa_distance(&wanted, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= name.chars().count() / 3)
        .min();
    match near {
        Some((_, other)) => error.note(format!("did you mean `{other}`?")),
        None => error,
    }
}
