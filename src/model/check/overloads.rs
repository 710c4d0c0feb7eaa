//! The readings of a name, and of a join or a bracket that may be a call.

use super::{Checker, Meaning, Place, Setting};
use crate::model::names::{Item, suggest};
use crate::model::{FieldId, FuncId, Op, SigId, Term, TermId, Terms, Type};
use crate::source::Diagnostic;
use crate::syntax::{Binary, NodeId};

impl Checker<'_> {
    /// `implicit_this` is false after `@`.
    pub(super) fn name(&mut self, name: &str, implicit_this: bool, node: NodeId, place: Place) -> TermId {
        match self.local(place, name).filter(|_| implicit_this).cloned() {
            Some(Meaning::Variable(_, ty)) if ty.is_ill() => return self.leaf(Op::Error, ty, node),
            Some(Meaning::Variable(slot, ty)) => return self.leaf(Op::Variable(slot), ty, node),
            Some(Meaning::Argument(argument, written)) => return self.argument(argument, written, place),
            Some(Meaning::Sig(sig)) => return self.make(Op::Sig(sig), &[], node),
            None if name == self.model[SigId::STRING].name => return self.make(Op::Sig(SigId::STRING), &[], node),
            None => {}
        }
        let items = self.model.lookup(place.module, name);
        let mut readings = Terms::new();
        for &item in &items {
            match item {
                Item::Sig(sig) => readings.push(self.make(Op::Sig(sig), &[], node)),
                Item::Field(field) => readings.extend(self.field_reading(field, implicit_this, node, place.setting)),
                Item::Func(func) if matches!(place.setting, Setting::Plain | Setting::Sig(_)) => {
                    if let Setting::Sig(sig) = place.setting
                        && let Some((_, first)) = self.model[func].parameters.first()
                        && self.types().overlap(first, &self.model[sig].ty)
                    {
                        let this = self.this(sig, node);
                        let call = self.call(func, &[this], node);
                        readings.push(self.heavier(call));
                    }
                    readings.push(self.call(func, &[], node));
                }
                _ => {}
            }
        }
        if !readings.is_empty() {
            return self.choice(readings, node);
        }
        if let Some(error) = self.qualified_field(name, node) {
            return self.report(error, node);
        }
        let error = match items.first() {
            Some(Item::Func(_)) => self.complaint(node, format!("a declaration cannot call `{name}`")),
            Some(Item::Field(_)) => {
                self.complaint(node, format!("a field's bound cannot use `{name}`, a field of another signature"))
            }
            Some(Item::Assertion(_)) => {
                self.complaint(node, format!("`{name}` is an assertion, which cannot be called"))
            }
            _ if name == "this" => {
                self.complaint(node, "`this` means nothing outside a signature or a receiver's body")
            }
            _ => {
                let known =
                    self.locals(place).map(|local| local.name.as_str()).chain(self.model.visible_names(place.module));
                let error = self.complaint(node, format!("the name `{name}` is not declared"));
                match self.out_of_scope(name, node).or_else(|| self.model.advice_on_foreign_name(place.module, name)) {
                    Some(note) => error.note(note),
                    None => suggest(error, name, known),
                }
            }
        };
        self.report(error, node)
    }

    /// The error for `m/f` and `this/f`, where `f` is a field.
    fn qualified_field(&self, name: &str, node: NodeId) -> Option<Diagnostic> {
        let (_, plain) = name.rsplit_once('/')?;
        let field = self.model.fields.iter().find(|field| field.name == plain)?;
        let owner = self.model.sig_name(field.owner);
        let error = self.complaint(node, format!("`{name}` is not declared, since a field's name takes no module"));
        Some(error.note(format!("write `{plain}`, or `{owner} <: {plain}` if that is ambiguous")))
    }

    fn field_reading(&mut self, field: FieldId, implicit_this: bool, node: NodeId, setting: Setting) -> Option<TermId> {
        if self.model[field].ty.is_ill() {
            return Some(self.leaf(Op::Error, Type::default(), node));
        }
        let whole = self.field(field, node);
        let (Setting::Sig(sig) | Setting::Field(sig)) = setting else { return Some(whole) };
        if !self.types().within(sig, self.model[field].owner) {
            return (setting == Setting::Sig(sig)).then(|| self.heavier(whole));
        }
        // When a patch has a bound checked again, the fields declared after it are known, but still out of its sight.
        let declared = self.tree.node(self.model[field].node).span;
        let later = self.model[field].owner == sig && declared.end > self.tree.node(node).span.start;
        if setting == Setting::Field(sig) && (later || self.model[field].defined) {
            return None;
        }
        if !implicit_this {
            return Some(whole);
        }
        let this = self.this(sig, node);
        Some(self.make(Op::Binary(Binary::Join), &[this, whole], node))
    }

    fn heavier(&mut self, term: TermId) -> TermId {
        let term = self.term(term);
        self.push(Term { weight: term.weight.saturating_add(1), ..term.clone() })
    }

    /// A call if the arguments are all there and fit, else a partial one.
    fn call(&mut self, func: FuncId, arguments: &[TermId], node: NodeId) -> TermId {
        let parameters = &self.model[func].parameters;
        let fits = arguments.len() == parameters.len()
            && arguments.iter().zip(parameters).all(|(&argument, (_, parameter))| self.fits(argument, parameter));
        self.make(if fits { Op::Call(func) } else { Op::Partial(func) }, arguments, node)
    }

    pub(super) fn fits(&self, argument: TermId, parameter: &Type) -> bool {
        let argument = self.ty(argument);
        argument.shares_arity(parameter)
            && (!argument.has_tuples() || !parameter.has_tuples() || self.types().overlap(argument, parameter))
    }

    fn lacks_arguments(&self, term: TermId) -> Option<FuncId> {
        let term = self.term(term);
        let Op::Partial(func) = term.op else { return None };
        (term.operands.len() < self.model[func].parameters.len()).then_some(func)
    }

    /// `argument.head` and `head[argument]`: each reading of the head takes it as an argument or is joined with it.
    pub(super) fn apply(&mut self, head: TermId, argument: TermId, node: NodeId) -> TermId {
        if self.term(head).op == Op::Choice {
            let readings = self.term(head).operands.clone();
            let readings = readings.into_iter().map(|reading| self.apply(reading, argument, node)).collect();
            return self.choice(readings, node);
        }
        if let Some(func) = self.lacks_arguments(head) {
            let mut arguments = self.term(head).operands.clone();
            arguments.push(argument);
            let call = self.call(func, &arguments, node);
            return if self.term(head).weight > self.term(call).weight { self.heavier(call) } else { call };
        }
        if self.term(head).op == Op::Sig(SigId::INT) && self.ty(argument).is_int() {
            return argument;
        }
        self.make(Op::Binary(Binary::Join), &[argument, head], node)
    }

    fn choice(&mut self, mut readings: Terms, node: NodeId) -> TermId {
        let viable = |term: TermId| !self.ty(term).is_ill() || self.lacks_arguments(term).is_some();
        if readings.iter().any(|&reading| viable(reading)) {
            readings.retain(|reading| viable(*reading));
        }
        if let [only] = readings[..] {
            return only;
        }
        let ty = readings.iter().fold(Type::default(), |all, &reading| self.types().merge(&all, self.ty(reading)));
        let weight = readings.iter().map(|&reading| self.term(reading).weight).min().unwrap_or(0);
        self.push(Term { op: Op::Choice, operands: readings, ty, node, unsettled: true, weight })
    }
}
