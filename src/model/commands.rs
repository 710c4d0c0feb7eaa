//! Resolves what each `run` and `check` names, and its scope.

use super::names::{Item, Items, suggest};
use super::{Command, FuncId, Model, ModuleId, Op, ScopeSpec, SigScope, Steps, TermId};
use crate::source::Diagnostic;
use crate::syntax::{Binary, CommandDecl, Comparison, Ident, Kind, NodeId, Quantifier, ScopeRange, Unary};

impl Model {
    pub(super) fn check_commands(&mut self) {
        for node in self.modules[0].paragraphs.clone() {
            let Kind::Command(decl) = &self.ast[node].kind else { continue };
            match self.command(node, &decl.clone()) {
                Ok(command) => self.commands.push(command),
                Err(error) => self.fail(error),
            }
        }
    }

    fn command(&mut self, node: NodeId, decl: &CommandDecl) -> Result<Command, Diagnostic> {
        let (target, formula) = match &decl.target {
            None => (None, self.check_formula(ModuleId::ROOT, node)),
            Some(name) => match self.find_target(name, decl.is_check)? {
                Item::Func(func) => (Some(self[func].node), self.run_of(func)),
                Item::Assertion(index) => {
                    let assertion = &self.assertions[index as usize];
                    (Some(assertion.node), assertion.formula)
                }
                _ => unreachable!("a target is a predicate, a function or an assertion"),
            },
        };
        let goal = match decl.is_check {
            true => self.check(|checker| checker.make(Op::Unary(Unary::Not), &[formula], node)),
            false => formula,
        };
        let name = match decl.label.as_ref().or(decl.target.as_ref()) {
            Some(name) => name.text.clone(),
            None => format!("{}${}", if decl.is_check { "check" } else { "run" }, self.commands.len() + 1).into(),
        };
        let expect = decl.expect.map(|count| count > 0);
        Ok(Command { name, node, is_check: decl.is_check, expect, target, goal, scope: self.scope(decl)? })
    }

    fn find_target(&self, name: &Ident, is_check: bool) -> Result<Item, Diagnostic> {
        let fits =
            |item: &Item| if is_check { matches!(item, Item::Assertion(_)) } else { matches!(item, Item::Func(_)) };
        let mut found: Items = self.declared_in(ModuleId::ROOT, &name.text, ModuleId::ROOT).filter(fits).collect();
        let anything = if found.is_empty() { self.lookup(ModuleId::ROOT, &name.text) } else { Items::new() };
        found.extend(anything.iter().copied().filter(fits));
        let what = if is_check { "assertion" } else { "predicate or function" };
        match found[..] {
            [item] => Ok(item),
            [] => {
                let error = Diagnostic::error(name.span, format!("there is no {what} `{}`", name.text));
                Err(match anything.first() {
                    Some(Item::Func(_)) => error.note("a predicate or function is `run`, not checked"),
                    Some(Item::Assertion(_)) => error.note("an assertion takes `check`, not `run`"),
                    _ => suggest(error, &name.text, self.visible_names(ModuleId::ROOT)),
                })
            }
            _ => Err(Diagnostic::error(name.span, format!("more than one {what} is called `{}`", name.text))),
        }
    }

    /// Some arguments satisfy the predicate, or give the function a value within its declared result.
    fn run_of(&mut self, id: FuncId) -> TermId {
        self.check(|checker| {
            let func = &checker.model[id];
            let node = checker.term(func.body).node;
            let within = Op::Binary(Binary::Compare(Comparison::In, false));
            let body = func.result.map_or(func.body, |result| checker.make(within, &[func.body, result], node));
            if func.declarations.is_empty() {
                return body;
            }
            let operands: Vec<TermId> = func.declarations.iter().copied().chain([body]).collect();
            checker.make(Op::Quantified(Quantifier::Some, 0), &operands, node)
        })
    }

    fn scope(&self, decl: &CommandDecl) -> Result<ScopeSpec, Diagnostic> {
        let mut spec = ScopeSpec { overall: decl.overall, ..ScopeSpec::default() };
        for scope in &decl.scopes {
            let (name, count) = (&scope.target, scope.count);
            let error = |problem: &str| Err(Diagnostic::error(name.span, format!("`{}` {problem}", name.text)));
            let repeated = match (name.text.as_str(), scope.range) {
                ("steps", range) => {
                    let steps = match range {
                        ScopeRange::Single => Steps { least: if scope.exactly { count } else { 1 }, most: Some(count) },
                        ScopeRange::UpTo(most) if most < count => {
                            return error("has a range that ends before it starts");
                        }
                        ScopeRange::UpTo(most) => Steps { least: count, most: Some(most) },
                        ScopeRange::Unbounded => Steps { least: count, most: None },
                    };
                    spec.steps.replace(steps).is_some()
                }
                (_, range) if range != ScopeRange::Single && range != ScopeRange::UpTo(count) => {
                    return error("has a growing scope, which is not supported; give one number");
                }
                ("Int", _) => spec.bitwidth.replace(count).is_some(),
                ("seq", _) => spec.sequence.replace(count).is_some(),
                _ => {
                    let sig = self.find_sig(ModuleId::ROOT, name)?;
                    let repeated = spec.sigs.iter().any(|other| other.sig == sig && other.count != count);
                    let exactly = scope.exactly || scope.range != ScopeRange::Single;
                    spec.sigs.push(SigScope { sig, count, exactly });
                    repeated
                }
            };
            if repeated {
                return error("is given a scope twice");
            }
        }
        Ok(spec)
    }
}
