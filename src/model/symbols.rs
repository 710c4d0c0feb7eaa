//! Which declaration each written name refers to. All of this works on the readable part of a rejected model too.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::names::Item;
use super::{Model, ModuleId, Op, Term};
use crate::source::{FileId, Span};
use crate::syntax::{Binary, Ident, Kind, NodeId, SigParents};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SymbolKind {
    Variable,
    Field,
    Signature,
    Predicate,
    Function,
    Macro,
    Assertion,
}

/// A name where it is written. A declaration is a mention of itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mention {
    /// Without the modules that qualify it.
    pub span: Span,
    pub declaration: Span,
}

/// A model with the terms of each node, which settle overloaded names.
pub struct Symbols<'a> {
    model: &'a Model,
    terms: FxHashMap<NodeId, SmallVec<[&'a Term; 1]>>,
}

impl Model {
    pub fn symbols(&self) -> Symbols<'_> {
        let (mut terms, mut used) = (FxHashMap::<_, SmallVec<_>>::default(), vec![false; self.checked.terms.len()]);
        self.checked.anchors.iter().for_each(|anchor| used[anchor.term.index()] = true);
        for (index, term) in self.checked.terms.iter().enumerate().rev() {
            if used[index] {
                term.operands.iter().for_each(|operand| used[operand.index()] = true);
                terms.entry(term.node).or_default().push(term);
                if let Op::Call(_) = term.op {
                    terms.entry(self.callee(term.node)).or_default().push(term);
                }
            }
        }
        Symbols { model: self, terms }
    }

    /// The `p` of `p[x]`, `x.p` or `x.p[y]`.
    fn callee(&self, mut call: NodeId) -> NodeId {
        loop {
            call = match (&self.ast[call].kind, &self.ast[call].children[..]) {
                (Kind::Apply, &[head, ..]) | (Kind::Binary(Binary::Join), &[_, head]) => head,
                _ => return call,
            }
        }
    }

    /// The innermost node around a span, if its file could be read.
    pub fn node_around(&self, span: Span) -> Option<NodeId> {
        let root = self.files.iter().find(|file| file.id == span.file)?.root;
        let inner =
            |&node: &NodeId| self.ast[node].children.iter().copied().find(|&at| self.ast[at].span.contains(span));
        std::iter::successors(Some(root), inner).last()
    }

    /// The names that the node itself declares.
    pub fn declared_by(&self, node: NodeId) -> Vec<&Ident> {
        match &self.ast[node].kind {
            Kind::Module(header) => header.parameters.iter().map(|parameter| &parameter.name).collect(),
            Kind::Sig(decl) => decl.names.iter().collect(),
            Kind::Enum(decl) => std::iter::once(&decl.name).chain(&decl.members).collect(),
            Kind::Assert(Some(name)) | Kind::Binding(name) => vec![name],
            Kind::Func(decl) => vec![&decl.name],
            Kind::Macro(decl) => std::iter::once(&decl.name).chain(&decl.parameters).collect(),
            Kind::Decl(decl) => decl.names.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// The variables and parameters in scope at an offset within a node, the latest first.
    pub fn variables_at(&self, node: NodeId, offset: u32) -> Vec<&Ident> {
        let mut found = Vec::new();
        for above in self.ast.ancestors(node).map(|above| &self.ast[above]) {
            match &above.kind {
                Kind::Macro(decl) => found.extend(&decl.parameters),
                Kind::Quantified(_) | Kind::Comprehension | Kind::Let | Kind::Func(_) => {
                    let earlier = above.children.iter().filter(|&&child| self.ast[child].span.end <= offset);
                    found.extend(earlier.flat_map(|&child| self.declared_by(child)).rev());
                }
                _ => {}
            }
        }
        found
    }

    /// The names of those at a place.
    pub fn variables_around(&self, place: Span) -> Vec<&str> {
        let variables = self.node_around(place).map(|node| self.variables_at(node, place.start));
        variables.into_iter().flatten().map(|variable| variable.text.as_str()).collect()
    }

    /// What a file can name without a qualifier, other than variables; sorted.
    pub fn names_in(&self, file: FileId) -> Vec<(&str, SymbolKind)> {
        let Some(from) = self.module_of(file) else { return Vec::new() };
        let own = &self.modules[from.index()];
        let mut found = Vec::from_iter(own.parameters.iter().map(|(name, _)| (name.as_str(), SymbolKind::Signature)));
        for &module in &own.nameable {
            for name in self.modules[module.index()].items.keys().filter(|name| !name.is_empty()) {
                found.extend(self.declared_in(module, name, from).map(|item| (name.as_str(), self.kind_of(item))));
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The file that an `open` line leads to, as far as its name tells.
    pub fn opened_by(&self, node: NodeId) -> Option<FileId> {
        let Kind::Open(open) = &self.ast[node].kind else { return None };
        let imports = &self.modules[self.module_of(open.path.span.file)?.index()].imports;
        let mut files = imports.iter().map(|import| self.modules[import.module.index()].file);
        files.find(|&file| self.sources[file].path().file_stem() == std::path::Path::new(&*open.path.text).file_name())
    }

    /// A test file is part of the root module.
    pub fn module_of(&self, file: FileId) -> Option<ModuleId> {
        let index = self.modules.iter().position(|module| module.file == file).unwrap_or(0);
        (index < self.modules.len()).then_some(ModuleId(index as u16))
    }

    fn kind_of(&self, item: Item) -> SymbolKind {
        match item {
            Item::Sig(_) => SymbolKind::Signature,
            Item::Field(_) => SymbolKind::Field,
            Item::Func(func) if self[func].result.is_none() => SymbolKind::Predicate,
            Item::Func(_) => SymbolKind::Function,
            Item::Assertion(_) => SymbolKind::Assertion,
            Item::Macro(_) => SymbolKind::Macro,
        }
    }

    fn declaration_of(&self, item: Item, name: &str) -> Option<Span> {
        let node = match item {
            Item::Sig(sig) => self[sig].node,
            Item::Field(field) => self[field].node,
            Item::Func(func) => self[func].node,
            Item::Assertion(index) => self.assertions[index as usize].node,
            Item::Macro(index) => self.macros[index as usize].node,
        };
        self.declared_by(node).into_iter().find(|ident| ident.text == name).map(|ident| ident.span)
    }
}

impl<'a> Symbols<'a> {
    /// Those that the model uses, the outermost first. A call is also a term of the name that it calls.
    pub fn terms(&self, node: NodeId) -> &[&'a Term] {
        self.terms.get(&node).map_or(&[], |terms| terms)
    }

    /// The names in a node and below it that have a declaration.
    pub fn mentions(&self, root: NodeId) -> Vec<Mention> {
        let (model, mut found) = (self.model, Vec::new());
        for node in model.ast.subtree(root) {
            let span = model.ast[node].span;
            found
                .extend(model.declared_by(node).iter().map(|name| Mention { span: name.span, declaration: name.span }));
            let mut refer = |name: &str, span: Span, fits: &dyn Fn(Item) -> bool| {
                let last = name.rsplit('/').next().unwrap_or(name);
                let span = Span { start: span.end - last.len() as u32, ..span };
                let variables = match model.ast[node].kind {
                    Kind::Name(_) => model.variables_at(node, span.start),
                    _ => Vec::new(),
                };
                let variable = variables.iter().find(|variable| variable.text == name).map(|variable| variable.span);
                let declaration = variable.or_else(|| self.global(name, last, span.file, fits));
                found.extend(declaration.map(|declaration| Mention { span, declaration }));
            };
            let sigs: Vec<&Ident> = match &model.ast[node].kind {
                Kind::Name(name) | Kind::At(name) => {
                    refer(name, span, &|item| self.is_meant(item, node));
                    continue;
                }
                Kind::Command(decl) => {
                    let fits =
                        |item| matches!((item, decl.is_check), (Item::Assertion(_), true) | (Item::Func(_), false));
                    decl.target.iter().for_each(|target| refer(&target.text, target.span, &fits));
                    decl.scopes.iter().map(|scope| &scope.target).collect()
                }
                Kind::Open(open) => open.arguments.iter().collect(),
                Kind::Func(decl) => decl.receiver.iter().collect(),
                Kind::Sig(decl) => match &decl.parents {
                    SigParents::None => continue,
                    SigParents::Extends(parent) => vec![parent],
                    SigParents::In(parents) | SigParents::Equals(parents) => parents.iter().collect(),
                },
                _ => continue,
            };
            // `int` in a scope is spelled `Int` in the tree, and neither has a declaration.
            for sig in sigs.into_iter().filter(|sig| sig.text.len() <= sig.span.range().len()) {
                refer(&sig.text, sig.span, &|item| matches!(item, Item::Sig(_)));
            }
        }
        found
    }

    fn is_meant(&self, item: Item, node: NodeId) -> bool {
        self.terms(node).iter().any(|term| match (item, term.op) {
            (Item::Sig(a), Op::Sig(b)) => a == b,
            (Item::Field(a), Op::Field(b)) => a == b,
            (Item::Func(a), Op::Call(b)) => a == b,
            _ => false,
        }) || matches!(item, Item::Macro(_))
    }

    /// The only item of that name, or else the one that fits.
    fn global(&self, name: &str, last: &str, file: FileId, fits: &dyn Fn(Item) -> bool) -> Option<Span> {
        let model = self.model;
        let module = model.module_of(file)?;
        let header = model.ast.header(model.file(model.modules[module.index()].file).root);
        if let Some(parameter) =
            header.and_then(|(_, header)| header.parameters.iter().find(|own| own.name.text == name))
        {
            return Some(parameter.name.span);
        }
        let items = model.lookup(module, name);
        model.declaration_of(items.iter().copied().find(|&item| items.len() == 1 || fits(item))?, last)
    }
}
