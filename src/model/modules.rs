//! Reads a model's files and instantiates the modules that it opens.

use std::path::{Path, PathBuf};

use super::names::{Import, suggest};
use super::{Model, ModelFile, Module, ModuleId, Role, SigId, library};
use crate::source::limits::MAX_MODULE_DEPTH;
use crate::source::{Diagnostic, FileId, Sources, Span};
use crate::syntax::{self, Dialect, Ident, Kind, NodeId, Open, Unary};

/// An `open` that waits for its arguments, which another `open` may yet bring into view.
struct Pending {
    from: ModuleId,
    open: Open,
    /// The files that led here, to recognise a cycle.
    chain: Vec<FileId>,
}

pub(super) struct Loader<'a> {
    model: &'a mut Model,
    dialect: Option<Dialect>,
    pending: Vec<Pending>,
}

impl<'a> Loader<'a> {
    pub fn load(
        model: &'a mut Model,
        root: FileId,
        tests: &[FileId],
        dialect: Option<Dialect>,
    ) -> Result<(), Diagnostic> {
        let mut loader = Loader { model, dialect, pending: Vec::new() };
        let root = loader.parse(root, Role::Model)?;
        loader.model.declare_builtins(root.root);
        let mut files = vec![root];
        for &file in tests {
            files.push(loader.parse(file, Role::Tests)?);
        }
        loader.instantiate(&files, String::new(), None, Vec::new())?;
        loader.open_all()
    }

    fn parse(&mut self, id: FileId, role: Role) -> Result<ModelFile, Diagnostic> {
        if let Some(known) = self.model.files.iter().find(|file| file.id == id) {
            return Ok(*known);
        }
        let Model { ast, sources, files, beginning, .. } = &mut *self.model;
        let dialect = if role == Role::Library { Some(Dialect::Six) } else { self.dialect };
        // Beside an Alloy 5 model, `x'` is a name even where Alloy 6 could read it as a prime.
        let old = dialect.is_none() && files.first().is_some_and(|root| root.dialect == Dialect::Five);
        let as_old = old.then(|| syntax::parse(ast, sources, id, Some(Dialect::Five), beginning).ok()).flatten();
        let parsed = as_old.map_or_else(|| syntax::parse(ast, sources, id, dialect, beginning), Ok)?;
        let file = ModelFile { id, root: parsed.root, role, dialect: parsed.dialect };
        files.push(file);
        Ok(file)
    }

    /// Makes a module of `files`, declares its signatures and queues what it opens. The root has no `arguments`.
    fn instantiate(
        &mut self,
        files: &[ModelFile],
        prefix: String,
        arguments: Option<(&[SigId], Span)>,
        mut chain: Vec<FileId>,
    ) -> Result<ModuleId, Diagnostic> {
        let (id, file) = (ModuleId(self.model.modules.len() as u16), files[0]);
        let paragraphs = files.iter().flat_map(|file| self.model.ast[file.root].children.iter().copied()).collect();
        self.model.modules.push(Module {
            prefix,
            file: file.id,
            paragraphs,
            parameters: Vec::new(),
            imports: Vec::new(),
            items: Default::default(),
            nameable: vec![id],
        });
        self.model.bind_parameters(id, file.root, arguments)?;
        self.model.declare_sigs(id)?;
        chain.push(file.id);
        for open in self.opens(id, files) {
            self.pending.push(Pending { from: id, open, chain: chain.clone() });
        }
        Ok(id)
    }

    /// What a module opens: by `open`, by declaring an `enum`, by using `seq`, and always `util/integer`.
    fn opens(&self, module: ModuleId, files: &[ModelFile]) -> Vec<Open> {
        let ast = &self.model.ast;
        let span = ast[files[0].root].span;
        let implied = |path: &str, arguments: Vec<Ident>, alias: Option<&str>| Open {
            path: Ident { text: path.into(), span },
            arguments,
            alias: alias.map(|alias| Ident { text: alias.into(), span }),
            private: false,
        };
        let mut opens = Vec::new();
        for &paragraph in &self.model.modules[module.index()].paragraphs {
            match &ast[paragraph].kind {
                Kind::Open(open) => opens.push((**open).clone()),
                Kind::Enum(decl) => opens.push(implied(library::ORDERING, vec![decl.name.clone()], None)),
                _ => {}
            }
        }
        let uses_seq = |file: &ModelFile| {
            self.model.sources[file.id].code().contains("seq")
                && ast.subtree(file.root).any(|node| ast[node].kind == Kind::Unary(Unary::Seq))
        };
        if files.iter().any(uses_seq) {
            opens.push(implied(library::SEQUENCES, Vec::new(), Some("seq")));
        }
        if self.module_path(files[0].root) != library::INTEGER {
            opens.push(implied(library::INTEGER, Vec::new(), None));
        }
        opens
    }

    fn open_all(&mut self) -> Result<(), Diagnostic> {
        while !self.pending.is_empty() {
            let (mut stuck, mut progress) = (None, false);
            for pending in std::mem::take(&mut self.pending) {
                let names = pending.open.arguments.iter();
                match names.map(|name| self.model.find_sig(pending.from, name)).collect::<Result<Vec<_>, _>>() {
                    Ok(arguments) => {
                        self.open(pending, &arguments)?;
                        progress = true;
                    }
                    Err(error) => {
                        stuck.get_or_insert(error);
                        self.pending.push(pending);
                    }
                }
            }
            self.model.refresh_nameable();
            if let Some(error) = stuck.filter(|_| !progress) {
                return Err(error);
            }
        }
        Ok(())
    }

    fn open(&mut self, Pending { from, open, chain }: Pending, arguments: &[SigId]) -> Result<(), Diagnostic> {
        let (path, span) = (open.path.text.as_str(), open.path.span);
        let last = path.rsplit('/').next().unwrap_or(path);
        let taken = |imports: &[Import], alias: &str| {
            imports.iter().find(|import| import.alias.as_deref() == Some(alias)).map(|import| import.module)
        };
        let module = if self.is_the_model(&open) {
            ModuleId::ROOT
        } else {
            let file = self.read(&open.path)?;
            if chain.contains(&file.id) {
                return Err(Diagnostic::error(
                    span,
                    format!("`{path}` opens itself, directly or through other modules"),
                ));
            }
            if chain.len() >= MAX_MODULE_DEPTH || self.model.modules.len() >= usize::from(u16::MAX) {
                return Err(Diagnostic::error(
                    span,
                    format!("modules are nested past the limit of {MAX_MODULE_DEPTH}"),
                ));
            }
            let same =
                |module: &Module| module.file == file.id && module.parameters.iter().map(|(_, sig)| sig).eq(arguments);
            match self.model.modules.iter().position(same) {
                Some(known) => ModuleId(known as u16),
                None => {
                    let opener = &self.model.modules[from.index()];
                    let prefix = match &open.alias {
                        Some(alias) => format!("{}{}/", opener.prefix, alias.text),
                        None if taken(&opener.imports, last).is_none() => format!("{}{last}/", opener.prefix),
                        None => format!("{}open${}/", opener.prefix, opener.imports.len() + 2),
                    };
                    self.instantiate(&[file], prefix, Some((arguments, span)), chain)?
                }
            }
        };
        let imports = &mut self.model.modules[from.index()].imports;
        let alias = match &open.alias {
            Some(alias) if taken(imports, &alias.text).is_some_and(|other| other != module) => {
                return Err(Diagnostic::error(alias.span, format!("two modules are opened as `{}`", alias.text)));
            }
            Some(alias) => Some(alias.text.clone()),
            None => taken(imports, last).is_none().then(|| last.into()),
        };
        imports.push(Import { alias, module, private: open.private });
        Ok(())
    }

    /// Whether a test file opens the model that it is read as part of.
    fn is_the_model(&self, open: &Open) -> bool {
        let root = self.model.files[0];
        let stem = self.model.sources[root.id].path().file_stem();
        let path = open.path.text.as_str();
        self.model.role(open.path.span.file) == Role::Tests
            && (path == self.module_path(root.root)
                || library::text(path).is_none() && Path::new(path).file_name() == stem)
    }

    fn module_path(&self, root: NodeId) -> &str {
        self.model.ast.header(root).map_or("", |(_, header)| &header.path.text)
    }

    fn read(&mut self, path: &Ident) -> Result<ModelFile, Diagnostic> {
        let opener = self.model.file(path.span.file);
        let opener = if opener.role == Role::Tests { self.model.files[0] } else { opener };
        let base = locate(&self.model.sources, opener.id, self.module_path(opener.root), &path.text);
        let candidates = ["als", "md", "ALS"].map(|extension| base.with_extension(extension));
        let candidates = if opener.role == Role::Library { &[] } else { &candidates[..] };
        let on_disk = candidates.iter().find(|file| self.model.sources.exists(file));
        let missing = candidates.iter().take_while(|&file| Some(file) != on_disk);
        self.model.sources.sought.extend(missing.chain(on_disk).cloned());
        let known = |model: &Model, library: bool, wanted: &dyn Fn(&Path) -> bool| {
            let matches =
                |file: &&ModelFile| (file.role == Role::Library) == library && wanted(model.sources[file.id].path());
            model.files.iter().find(matches).copied()
        };
        if let Some(found) = on_disk {
            if let Some(file) = known(self.model, false, &|other| Sources::same_file(other, found)) {
                return Ok(file);
            }
            let id = self.model.sources.load(found).map_err(|error| Diagnostic { span: Some(path.span), ..error })?;
            return self.parse(id, Role::Model);
        }
        let Some(text) = library::text(&path.text) else {
            let error = Diagnostic::error(path.span, format!("there is no module `{}`", path.text))
                .note(format!("looked for {}", candidates[0].display()));
            if library::is_among_samples(&path.text) {
                return Err(error.note(
                    "the Analyzer also looks among the sample models that come with it, which Assay does not have; \
                     save the sample at that path",
                ));
            }
            return Err(suggest(error, &path.text, library::paths()));
        };
        // Named unlike any file on disk, since edited sources still know it by this path.
        let name = PathBuf::from(format!("<built in>/{}.als", path.text));
        if let Some(file) = known(self.model, true, &|other| other == name) {
            return Ok(file);
        }
        let id = self.model.sources.add(name, text);
        self.parse(id, Role::Library)
    }
}

/// Where the module `wanted` is, given that `file` calls itself `module`. The result has no extension.
fn locate(sources: &Sources, file: FileId, mut module: &str, mut wanted: &str) -> PathBuf {
    while let (Some((a, module_rest)), Some((b, wanted_rest))) = (module.split_once('/'), wanted.split_once('/')) {
        if a != b {
            break;
        }
        (module, wanted) = (module_rest, wanted_rest);
    }
    sources.folder_above(file, module.matches('/').count()).join(wanted)
}
