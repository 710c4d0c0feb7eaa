//! Checks fields, predicates, functions, facts and assertions, each after what it may refer to.

use super::check::{Checker, Expect, Place, Setting};
use super::items::Macro;
use super::names::Item;
use super::{Assertion, Fact, Field, FieldId, Func, FuncId, Model, ModuleId, Op, Ordering, SigId, TermId};
use crate::source::Diagnostic;
use crate::syntax::{Binary, Comparison, Kind, NodeId, Patch, Quantifier};

impl Model {
    /// Runs the checker and keeps the terms and errors that it makes.
    pub(super) fn check<T>(&mut self, work: impl FnOnce(&mut Checker) -> T) -> T {
        let patch = Patch::default();
        let mut checker = Checker::new(self, &patch);
        let result = work(&mut checker);
        let made = checker.finish();
        self.checked.append(made);
        result
    }

    pub(super) fn fail(&mut self, error: Diagnostic) {
        self.checked.errors.push(error);
    }

    fn all_paragraphs(&self) -> Vec<(ModuleId, NodeId)> {
        let modules = self.modules.iter().enumerate();
        modules
            .flat_map(|(id, module)| module.paragraphs.iter().map(move |&node| (ModuleId(id as u16), node)))
            .collect()
    }

    /// `sigs` lists parents first, since a field may use the fields that its signature inherits.
    pub(super) fn check_paragraphs(&mut self, sigs: &[SigId]) {
        let paragraphs = self.all_paragraphs();
        paragraphs.iter().for_each(|&(module, node)| self.declare_macro(module, node));
        sigs.iter().for_each(|&sig| self.declare_fields(sig, false));
        paragraphs.iter().for_each(|&(module, node)| self.declare_func(module, node));
        sigs.iter().for_each(|&sig| self.declare_fields(sig, true));
        if let Err(error) = self.declare_meta() {
            self.fail(error);
        }
        (0..self.funcs.len()).for_each(|func| self.check_body(FuncId(func as u32)));
        let mut previous = None;
        for (module, node) in paragraphs {
            match (&self.ast[node].kind, previous) {
                (Kind::Fact(_), _) => {
                    let formula = self.check_formula(module, node);
                    self.facts.push(Fact { node, formula, field: None });
                }
                (Kind::Assert(name), _) => {
                    let name = name.as_ref().map(|name| name.text.clone()).unwrap_or_default();
                    let formula = self.check_formula(module, node);
                    self.define(module, &name, Item::Assertion(self.assertions.len() as u32));
                    self.assertions.push(Assertion { name, node, formula });
                }
                (Kind::SigFact, Some(declaration)) => {
                    for &sig in sigs {
                        if self[sig].node == declaration && self[sig].module == module {
                            self.check_appended_fact(sig, node);
                        }
                    }
                }
                _ => {}
            }
            previous = Some(node);
        }
    }

    pub(super) fn check_formula(&mut self, module: ModuleId, paragraph: NodeId) -> TermId {
        let body = self.ast[paragraph].children[0];
        self.check(|checker| checker.anchored(body, Place::top(module), Expect::Formula))
    }

    fn declare_macro(&mut self, module: ModuleId, node: NodeId) {
        let Kind::Macro(decl) = &self.ast[node].kind else { return };
        let (name, private) = (decl.name.clone(), decl.private);
        if self.declared_in(module, &name.text, module).any(|item| matches!(item, Item::Macro(_))) {
            return self.fail(Diagnostic::error(name.span, format!("there is already a macro `{}`", name.text)));
        }
        self.define(module, &name.text, Item::Macro(self.macros.len() as u32));
        self.macros.push(Macro { module, node, name: name.span, private });
    }

    fn declare_fields(&mut self, owner: SigId, defined: bool) {
        let Kind::Sig(_) = self.ast[self[owner].node].kind else { return };
        let module = self[owner].module;
        for node in self.ast[self[owner].node].children.clone() {
            let Kind::Decl(decl) = self.ast[node].kind.clone() else { continue };
            if decl.defined != defined {
                continue;
            }
            let (setting, expect) = if defined {
                (Setting::Sig(owner), Expect::Definition)
            } else {
                (Setting::Field(owner), Expect::Bound)
            };
            let bound = self.ast[node].children[0];
            let bound = self.check(|checker| {
                let place = checker.with_this(Place { setting, ..Place::top(module) }, owner);
                checker.anchored(bound, place, expect)
            });
            let ty = self.hierarchy().product(&self[owner].ty, &self[bound].ty);
            for name in &decl.names {
                let clashes = |other: &&Field| {
                    other.name == name.text && self.hierarchy().overlap(&self[other.owner].ty, &self[owner].ty)
                };
                if let Some(other) = self.fields.iter().find(clashes) {
                    let message = format!("`{}` already has a field `{}`", self[other.owner].name, name.text);
                    let note = "fields may share a name only if their signatures share no atom";
                    self.fail(Diagnostic::error(name.span, message).note(note));
                    continue;
                }
                let field = self.add_field(Field {
                    name: name.text.clone(),
                    owner,
                    node,
                    bound,
                    ty: ty.clone(),
                    var: decl.var,
                    private: decl.private,
                    disjoint: decl.disjoint,
                    disjoint_values: decl.disjoint_values,
                    defined,
                    meta: false,
                });
                let formula = self.check(|checker| {
                    let (this, relation) = (checker.this(owner, node), checker.field(field, node));
                    let value = checker.make(Op::Binary(Binary::Join), &[this, relation], node);
                    let within =
                        checker.make(Op::Binary(Binary::Compare(Comparison::In, false)), &[value, bound], node);
                    for_every_atom(checker, owner, within, node)
                });
                self.facts.push(Fact { node, formula, field: Some(field) });
            }
        }
    }

    pub(super) fn add_field(&mut self, field: Field) -> FieldId {
        let id = FieldId(self.fields.len() as u32);
        let module = if field.meta { ModuleId::ROOT } else { self[field.owner].module };
        self.define(module, &field.name, Item::Field(id));
        self.fields.push(field);
        id
    }

    fn declare_func(&mut self, module: ModuleId, node: NodeId) {
        let Kind::Func(decl) = &self.ast[node].kind else { return };
        let (name, private) = (decl.name.text.clone(), decl.private);
        let (parameters, declarations, result) = self.check(|checker| checker.header(module, node));
        self.define(module, &name, Item::Func(FuncId(self.funcs.len() as u32)));
        // The body is checked once every header is known.
        self.funcs.push(Func { name, module, node, private, parameters, declarations, result, body: TermId(0) });
    }

    fn check_body(&mut self, id: FuncId) {
        self.funcs[id.index()].body = self.check(|checker| {
            let func = &checker.model[id];
            let mut place = Place::top(func.module);
            for (name, ty) in &func.parameters {
                place = checker.bind(place, name, ty.clone());
            }
            let expect = func.result.map_or(Expect::Formula, |result| Expect::Arity(checker.term(result).ty.arity()));
            let children = &checker.model.ast[func.node].children;
            checker.anchored(children[children.len() - 1], place, expect)
        });
    }

    fn check_appended_fact(&mut self, sig: SigId, node: NodeId) {
        let (module, body) = (self[sig].module, self.ast[node].children[0]);
        let (body, formula) = self.check(|checker| {
            let place = checker.with_this(Place { setting: Setting::Sig(sig), ..Place::top(module) }, sig);
            let body = checker.anchored(body, place, Expect::Formula);
            (body, for_every_atom(checker, sig, body, node))
        });
        self.facts.push(Fact { node, formula, field: None });
        if self.is_library(node) {
            self.orderings.extend(self.ordering(body));
        }
    }

    /// Recognises `pred/totalOrder[element, this.first, this.next]`.
    fn ordering(&self, formula: TermId) -> Option<Ordering> {
        let field = |term: TermId| match (self[term].op, &self[term].operands[..]) {
            (Op::Binary(Binary::Join), &[_, right]) => {
                if let Op::Field(field) = self[right].op {
                    Some(field)
                } else {
                    None
                }
            }
            _ => None,
        };
        match (self[formula].op, &self[formula].operands[..]) {
            (Op::And, &[only]) => self.ordering(only),
            (Op::TotalOrder, &[element, first, next]) => {
                let Op::Sig(element) = self[element].op else { return None };
                Some(Ordering { element, first: field(first)?, next: field(next)? })
            }
            _ => None,
        }
    }
}

/// In every state, `all this: sig | body`.
fn for_every_atom(checker: &mut Checker, sig: SigId, body: TermId, node: NodeId) -> TermId {
    let this = checker.one_of(sig, node);
    let all = checker.make(Op::Quantified(Quantifier::All, 0), &[this, body], node);
    checker.make(Op::Invariant, &[all], node)
}
