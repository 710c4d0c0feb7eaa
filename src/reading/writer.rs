//! The names in force while terms are written out.

use smol_str::SmolStr;

use crate::model::{FieldId, Model, ModuleId, Named, Op, SigId, TermId};
use crate::syntax::{Kind, NodeId, is_name};

/// The term uses something that has no name where it stands, such as another module's private signature.
#[derive(Debug)]
pub struct Unwritable;

pub type Written = Result<String, Unwritable>;

pub struct Writer<'a> {
    pub model: &'a Model,
    module: ModuleId,
    /// The name of the variable in each slot.
    variables: Vec<SmolStr>,
}

/// A term of the model as Alloy reads it, on one line. Its free variables keep their names.
pub fn explicit(model: &Model, term: TermId) -> Option<String> {
    let mut writer = Writer::new(model, model[term].node);
    writer.variables = model.variables_of(term);
    let text = writer.term(term).ok()?;
    (!text.contains('\n')).then_some(text)
}

impl<'a> Writer<'a> {
    /// For the paragraph that holds a node.
    pub fn new(model: &'a Model, node: NodeId) -> Writer<'a> {
        let module = model.module_of(model.ast[node].span.file).unwrap_or(ModuleId::ROOT);
        Writer { model, module, variables: Vec::new() }
    }

    pub fn variable(&self, slot: u16) -> Written {
        self.variables.get(usize::from(slot)).map(SmolStr::to_string).ok_or(Unwritable)
    }

    /// Gives the next slot a name: the wanted one, unless that would hide something which `users` speak of.
    pub fn bind(&mut self, wanted: &str, users: &[TermId]) -> SmolStr {
        let numbered = (2..).map(|number| SmolStr::from(format!("{wanted}{number}")));
        let mut names = std::iter::once(SmolStr::new(wanted)).chain(numbered);
        let name = names.find(|name| !self.would_hide(name, users)).unwrap_or_default();
        self.variables.push(name.clone());
        name
    }

    /// Binds `this`, which Alloy lets nobody declare, as `thisCourse`.
    pub fn bind_this(&mut self, sig: SigId, users: &[TermId]) -> SmolStr {
        self.bind(&format!("this{}", self.model[sig].name), users)
    }

    /// A name for a variable over a signature, which hides nothing at all. It takes no slot.
    pub fn fresh_name(&self, sig: SigId, taken: &[String]) -> String {
        let initial = self.model[sig].name.chars().next().into_iter().flat_map(char::to_lowercase).collect::<String>();
        let stem = if is_name(&initial) { initial } else { "x".to_owned() };
        let mut names = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}{number}")));
        names.find(|name| !taken.contains(name) && self.model.meanings(self.module, name) == 0).unwrap_or_default()
    }

    /// Forgets the variables from a slot on.
    pub fn unbind(&mut self, first: u16) {
        self.variables.truncate(first.into());
    }

    pub fn depth(&self) -> usize {
        self.variables.len()
    }

    fn would_hide(&self, name: &str, users: &[TermId]) -> bool {
        let model = self.model;
        let is_called = |op: Op| match op {
            Op::Sig(sig) => model[sig].name == name,
            Op::Field(field) => model[field].name == name,
            Op::Call(func) => model[func].name == name,
            _ => false,
        };
        self.variables.iter().any(|variable| variable == name)
            || model.meanings(self.module, name) > 0
                && users.iter().flat_map(|&user| model.subterms(user)).any(|term| is_called(term.op))
    }

    /// The names that a declaration or a binding of `let` gives, as the author wrote them.
    pub fn names_of(&self, node: NodeId) -> Vec<SmolStr> {
        match &self.model.ast[node].kind {
            Kind::Decl(_) | Kind::Binding(_) => {
                self.model.declared_by(node).iter().map(|name| name.text.clone()).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn sig(&self, sig: SigId) -> Written {
        if sig.is_builtin() {
            return Ok(self.model[sig].name.to_string());
        }
        self.spelling(Named::Sig(sig)).ok().filter(|_| !self.model[sig].meta).ok_or(Unwritable)
    }

    /// With its signature, if the name has other meanings too.
    pub fn field(&self, id: FieldId) -> Written {
        let field = &self.model[id];
        let name = self.spelling(Named::Field(id)).ok().filter(|_| !field.meta).ok_or(Unwritable)?;
        match self.sig(field.owner) {
            Ok(owner) if self.model.meanings(self.module, &name) > 1 => Ok(format!("({owner} <: {name})")),
            _ => Ok(name),
        }
    }

    pub fn spelling(&self, named: Named) -> Written {
        self.model.spelling(self.module, named).ok_or(Unwritable)
    }
}
