//! The typed model: modules, names, types and overloads resolved, and the `util/*` library.

mod advice;
mod check;
mod commands;
mod dependencies;
mod dependents;
mod items;
mod library;
pub mod machine;
mod meta;
mod modules;
mod names;
mod outline;
mod overlay;
mod paragraphs;
mod polarity;
mod portability;
mod recovery;
mod relation;
mod signatures;
mod symbols;
mod term;
#[cfg(test)]
mod tests;
mod types;
mod variables;
mod view;
mod warnings;

use std::ops::Index;
use std::path::PathBuf;

pub use dependencies::{Flags, Traits};
pub use items::{
    Assertion, Command, Fact, Field, FieldId, Func, FuncId, Ordering, ScopeSpec, Sig, SigId, SigScope, Steps,
};
pub use names::{Module, ModuleId, Named};
pub use outline::shorten;
pub use overlay::Overlay;
pub use relation::Relation;
pub use symbols::{Mention, SymbolKind, Symbols};
pub use term::{Op, Term, TermId, Terms};
pub use types::{Hierarchy, Type};
pub use view::View;

use crate::source::{Diagnostic, FileId, Sources};
use crate::syntax::{Ast, Dialect, Kind, NodeId, Unary};

/// The files to compile.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    pub model: PathBuf,
    /// Read as if appended to the model.
    pub tests: Vec<PathBuf>,
    /// `None` tells the dialects apart by the text.
    pub dialect: Option<Dialect>,
}

impl Inputs {
    /// `MODEL.tests.als`, which need not exist.
    pub fn tests_beside(&self) -> PathBuf {
        self.model.with_extension("tests.als")
    }

    /// With that file as the tests, if it exists and no other is named.
    pub fn with_usual_tests(mut self) -> Inputs {
        if self.tests.is_empty() {
            self.tests.extend(Some(self.tests_beside()).filter(|tests| Sources::default().exists(tests)));
        }
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Model,
    Tests,
    Library,
}

#[derive(Clone, Copy, Debug)]
pub struct ModelFile {
    pub id: FileId,
    pub root: NodeId,
    pub role: Role,
    pub dialect: Dialect,
}

/// Why a model does not compile, with the files that the errors point into.
#[derive(Clone)]
pub struct Rejection {
    pub sources: Sources,
    pub errors: Vec<Diagnostic>,
    /// The paragraphs that the syntax errors among them are in.
    pub broken: Vec<crate::syntax::Broken>,
    /// What could be read and checked. It has names and types to look up, but cannot be run.
    pub partial: std::sync::Arc<Model>,
}

impl Rejection {
    pub fn render(&self, colour: bool) -> String {
        self.errors.iter().map(|error| error.render(&self.sources, colour)).collect::<Vec<_>>().join("\n")
    }
}

impl std::fmt::Debug for Rejection {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.render(false))
    }
}

#[derive(Default)]
pub struct Model {
    pub inputs: Inputs,
    pub sources: Sources,
    pub ast: Ast,
    /// The model's own file comes first.
    pub files: Vec<ModelFile>,
    pub modules: Vec<Module>,
    pub sigs: Vec<Sig>,
    /// Each after the fields that its bound can use.
    pub fields: Vec<Field>,
    pub funcs: Vec<Func>,
    pub facts: Vec<Fact>,
    pub assertions: Vec<Assertion>,
    /// Those of the model's own file, then those of each test file.
    pub commands: Vec<Command>,
    pub orderings: Vec<Ordering>,
    /// What was read of the model's own file before a syntax error.
    beginning: Option<crate::syntax::Beginning>,
    macros: Vec<items::Macro>,
    /// `sig$` and `field$`, in a model that uses meta signatures.
    meta_roots: Vec<SigId>,
    checked: check::Checked,
    traits: Vec<Traits>,
    dependents: dependents::Dependents,
    recursive: Vec<bool>,
    has_var: bool,
    /// The formula of a fact that says nothing. An overlay that adds a fact puts it in its place.
    spare_fact: Option<TermId>,
    machines: std::sync::OnceLock<Vec<machine::StateMachine>>,
    /// Pairs of a node and its term, sorted; built on first use.
    by_node: std::sync::OnceLock<Vec<(NodeId, TermId)>>,
}

impl Model {
    /// Reads and checks a model. `sources` is empty, or comes from [`Sources::edited`].
    pub fn compile(sources: Sources, inputs: &Inputs) -> Result<Model, Box<Rejection>> {
        let mut model = Model { sources, inputs: inputs.clone(), ..Model::default() };
        let mut outcome = model.load(inputs.dialect);
        if outcome.is_ok() && model.mistakes_names_for_primes() {
            let mut old = Model { sources: model.sources.edited(&[]), inputs: inputs.clone(), ..Model::default() };
            if old.load(Some(Dialect::Five)).is_ok() {
                model = old;
            }
        }
        outcome = outcome.and_then(|()| model.check_all());
        match outcome {
            Ok(()) => Ok(model),
            Err(errors) => Err(model.rejected(errors)),
        }
    }

    /// The model with its text edited, compiled afresh without touching the disk.
    pub fn edited(&self, edits: &[crate::source::Edit]) -> Result<Model, Box<Rejection>> {
        Model::compile(self.sources.edited(edits), &self.inputs)
    }

    #[cfg(test)]
    pub fn from_text(text: &str) -> Result<Model, Box<Rejection>> {
        let mut sources = Sources::default();
        sources.add("model.als", text);
        Model::compile(sources.edited(&[]), &Inputs { model: "model.als".into(), ..Inputs::default() })
    }

    fn load(&mut self, dialect: Option<Dialect>) -> Result<(), Vec<Diagnostic>> {
        let paths = std::iter::once(&self.inputs.model).chain(&self.inputs.tests);
        let files: Result<Vec<FileId>, Diagnostic> = paths.map(|path| self.sources.load(path)).collect();
        let files = files.map_err(|error| vec![error])?;
        let usual_tests = self.inputs.tests_beside();
        if !files[1..].iter().any(|&file| self.sources[file].on_disk()) && !self.sources.exists(&usual_tests) {
            self.sources.sought.push(usual_tests);
        }
        modules::Loader::load(self, files[0], &files[1..], dialect).map_err(|error| vec![error])
    }

    /// A file that only uses `x'` reads as Alloy 6, though another file declares `x'` as a name.
    fn mistakes_names_for_primes(&self) -> bool {
        let has_prime =
            |file: &ModelFile| self.ast.subtree(file.root).any(|node| self.ast[node].kind == Kind::Unary(Unary::Prime));
        self.files.iter().any(|file| file.dialect == Dialect::Five)
            && self.files.iter().any(|file| file.dialect == Dialect::Six && has_prime(file))
    }

    fn check_all(&mut self) -> Result<(), Vec<Diagnostic>> {
        let sigs = self.link_sigs()?;
        self.checked.terms.reserve(self.ast.len());
        self.check_paragraphs(&sigs);
        self.check_commands();
        let node = self.files[0].root;
        let formula = self.check(|checker| checker.make(Op::And, &[], node));
        self.facts.push(Fact { node, formula, field: None });
        self.spare_fact = Some(formula);
        if !self.checked.errors.is_empty() {
            return Err(std::mem::take(&mut self.checked.errors));
        }
        self.checked.anchors.sort_by_key(|anchor| anchor.node);
        self.dependents = dependents::Dependents::new(self);
        self.find_traits();
        Ok(())
    }

    pub fn view(&self) -> View<'_> {
        View { model: self, overlay: None }
    }

    pub fn under<'a>(&'a self, overlay: &'a Overlay) -> View<'a> {
        View { model: self, overlay: Some(overlay) }
    }

    pub fn hierarchy(&self) -> Hierarchy<'_> {
        Hierarchy(&self.sigs)
    }

    /// Every signature that is not built in.
    pub fn sig_ids(&self) -> impl Iterator<Item = SigId> + use<> {
        (SigId::NONE.0 + 1..self.sigs.len() as u16).map(SigId)
    }

    pub fn field_ids(&self) -> impl Iterator<Item = FieldId> + use<> {
        (0..self.fields.len() as u32).map(FieldId)
    }

    /// Alloy 5 if any of the user's files needs it.
    pub fn dialect(&self) -> Dialect {
        let is_old = |file: &ModelFile| file.role != Role::Library && file.dialect == Dialect::Five;
        if self.files.iter().any(is_old) { Dialect::Five } else { Dialect::Six }
    }

    pub fn has_var(&self) -> bool {
        self.has_var
    }

    /// Whether the term is the model's own, and not an overlay's.
    pub fn has_term(&self, term: TermId) -> bool {
        term.index() < self.checked.terms.len()
    }

    /// The term of the same paragraph that has this one as an operand. Readings of an overloaded name that lost are passed over.
    pub fn user_of(&self, term: TermId) -> Option<TermId> {
        let paragraph = self.paragraph_of(self[term].node);
        let users = self.dependents.of(term).iter().copied();
        let is_run = |user: TermId| {
            let mut commands = self.commands.iter().filter(|command| command.target.is_some());
            commands.any(|command| command.goal == user)
        };
        users
            .filter(|&user| self[user].operands.contains(&term) && self.paragraph_of(self[user].node) == paragraph)
            .filter(|&user| !is_run(user))
            .max_by_key(|&user| (self.terms_of(self[user].node).any(|used| used == user), user))
    }

    /// The nodes that call a predicate or function.
    pub fn callers(&self, func: FuncId) -> impl Iterator<Item = NodeId> {
        let users = self.dependents.of(self[func].body).iter().map(|&user| &self[user]);
        users.filter(move |term| term.op == Op::Call(func)).map(|term| term.node)
    }

    /// The predicate or function that a term calls, if the user wrote it.
    pub fn own_callee(&self, term: TermId) -> Option<FuncId> {
        if let Op::Call(func) = self[term].op {
            Some(func).filter(|&func| !self.is_library(self[func].node))
        } else {
            None
        }
    }

    /// The user's predicates and functions that `roots` call, directly or not.
    pub fn called_by(&self, roots: impl IntoIterator<Item = TermId>) -> Vec<FuncId> {
        let (mut stack, mut found): (Vec<_>, Vec<_>) = (roots.into_iter().collect(), Vec::new());
        while let Some(term) = stack.pop() {
            stack.extend(&self[term].operands);
            if let Some(func) = self.own_callee(term).filter(|func| !found.contains(func)) {
                found.push(func);
                stack.push(self[func].body);
            }
        }
        found
    }

    /// The state machines that the model describes. Those with a trace come first, and most models have one or none.
    pub fn state_machines(&self) -> &[machine::StateMachine] {
        self.machines.get_or_init(|| self.find_state_machines())
    }

    pub fn has_strings(&self) -> bool {
        !self.checked.strings.is_empty()
    }

    pub fn is_recursive(&self, func: FuncId) -> bool {
        self.recursive[func.index()]
    }

    /// The term of a formula, a body or a bound. In a module that is opened twice, it is that of the first.
    pub fn formula_at(&self, node: NodeId) -> Option<TermId> {
        self.anchors_at(node).first().map(|anchor| anchor.term)
    }

    fn anchors_at(&self, node: NodeId) -> &[check::Anchor] {
        let anchors = &self.checked.anchors;
        let first = anchors.partition_point(|anchor| anchor.node < node);
        let count = anchors[first..].iter().take_while(|anchor| anchor.node == node).count();
        &anchors[first..first + count]
    }
}

macro_rules! index {
    ($id:ty, $item:ty, $($table:ident).+) => {
        impl Index<$id> for Model {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$($table).+[id.index()]
            }
        }
    };
}

index!(SigId, Sig, sigs);
index!(FieldId, Field, fields);
index!(FuncId, Func, funcs);
index!(TermId, Term, checked.terms);
