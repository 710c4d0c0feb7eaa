//! Says why a term has no type, or more than one reading.

use super::Checker;
use super::settle::Failure;
use crate::model::{FuncId, Op, TermId, Type};
use crate::source::Diagnostic;
use crate::syntax::{Binary, Comparison, Kind, List, NodeId, Unary};

impl Checker<'_> {
    /// The innermost cause of an ill-typed term.
    pub(super) fn explain(&self, mut id: TermId) -> Failure {
        id = self.innermost_ill(id);
        while let Some(cause) = self.common_cause(id) {
            id = cause;
        }
        let term = self.term(id);
        match term.op {
            Op::Error => return None,
            Op::Choice => return self.no_reading(id),
            Op::Partial(func) => return Some(self.bad_call(func, id)),
            _ => {}
        }
        if let Some(stray) = self.stray_multiplicity(term.op, &term.operands) {
            let message = "a multiplicity belongs in a declaration or on the right of `in`";
            return Some(self.complaint(self.term(stray).node, message));
        }
        let message = match term.op {
            Op::Unary(Unary::Transpose | Unary::Closure | Unary::ReflexiveClosure) => {
                "`~`, `^` and `*` need a binary relation"
            }
            Op::Mult(_) if self.ty(term.operands[0]).is_relation() => {
                "`one`, `lone` and `some` in a declaration need a set"
            }
            Op::IfElse => "the branches must both be formulas, or have the same arity",
            Op::Binary(Binary::Compare(Comparison::Equal, _))
                if term.operands.iter().all(|&side| self.ty(side).is_formula()) =>
            {
                "`=` compares sets; formulas are compared with `iff`"
            }
            _ if term.operands.iter().any(|&operand| !self.ty(operand).is_relation()) => {
                "this needs sets or relations, not a formula"
            }
            Op::Binary(Binary::Join) => "two sets cannot be joined; one side must be a relation",
            Op::Binary(Binary::DomainRestriction) => "the left of `<:` must be a set",
            Op::Binary(Binary::RangeRestriction) => "the right of `:>` must be a set",
            Op::TotalOrder => "`pred/totalOrder` takes a set, its first element and a binary relation",
            _ => "the operands must have the same arity",
        };
        let operands = if term.op == Op::IfElse { &term.operands[1..] } else { &term.operands[..] };
        let mut error = self.complaint(term.node, message);
        error.notes.extend(operands.iter().map(|&operand| self.typed(operand)));
        error.notes.dedup();
        error.notes.extend(operands.iter().find_map(|&operand| self.hidden_field(operand)));
        let has_formula = operands.iter().any(|&operand| self.ty(operand).is_formula());
        let advice = match term.op {
            Op::Binary(Binary::Intersection) => Some("`&` intersects sets; formulas are joined by `and`"),
            Op::Binary(Binary::Union) => Some("`+` unites sets; formulas are joined by `or`"),
            Op::Arrow(..) => Some("`->` makes pairs; implication is `=>`"),
            Op::Binary(Binary::Compare(Comparison::In, _)) => Some(match self.term(operands[0]).op {
                Op::Unary(_) => "`no a in b` is read as `(no a) in b`; what two sets have in common is `a & b`",
                _ => "`in` compares sets; two comparisons are joined by `and`, `or` or `implies`",
            }),
            _ => None,
        };
        error.notes.extend(advice.filter(|_| has_formula).map(str::to_owned));
        if let Some(&formula) = operands.iter().find(|&&operand| term.op == Op::IfElse && self.ty(operand).is_formula())
        {
            error.notes.extend(self.model.advice_on_function_body(self.term(formula).node, true));
        }
        Some(error)
    }

    /// What the author may have had in mind, where a term is not of the kind that is `wanted`.
    pub(super) fn misunderstanding(&self, term: TermId, wanted: &Type) -> Option<String> {
        let node = self.term(term).node;
        let mixes_kinds = self.ty(term).is_formula() != wanted.is_formula();
        if let Some(advice) =
            self.model.advice_on_function_body(node, self.ty(term).is_formula()).filter(|_| mixes_kinds)
        {
            return Some(advice);
        }
        let parent = self.tree.node(node).parent.map(|parent| &self.tree.node(parent).kind);
        let sentence = match parent {
            Some(Kind::Unary(Unary::No)) if self.ty(term).is_formula() => {
                "`no` says that a set is empty; `not` negates a formula"
            }
            _ if self.ty(term).is_formula() => return None,
            Some(Kind::Binary(Binary::Compare(..))) if wanted.is_int() && self.is_ordered(term) => {
                "`<` and `>` compare integers; atoms of an ordering are compared by `lt`, `lte`, `gt` and `gte`"
            }
            _ if wanted.is_int() => "`#` gives the size of a set",
            _ if !wanted.is_formula() => return self.hidden_field(term),
            Some(Kind::Unary(Unary::Not)) => "`not` negates a formula; `no` says that a set is empty",
            Some(Kind::List(List::And)) => "`and` joins formulas; `&` intersects sets",
            Some(Kind::List(List::Or)) => "`or` joins formulas; `+` unites sets",
            _ => "a set is neither true nor false; say `some` or `no` of it, or compare it",
        };
        Some(sentence.to_owned())
    }

    fn is_ordered(&self, term: TermId) -> bool {
        let mut ordered = self.model.sigs.iter().filter(|sig| sig.forced_exact);
        ordered.any(|sig| self.types().overlap(&sig.ty, self.ty(term)))
    }

    fn hidden_field(&self, term: TermId) -> Option<String> {
        let term = self.term(term);
        if let (Op::Binary(Binary::Join), Kind::Name(name)) = (term.op, &self.tree.node(term.node).kind) {
            return Some(format!("in a signature's block `{name}` means `this.{name}`; the whole field is `@{name}`"));
        }
        let (Op::Variable(_), Kind::Name(name)) = (term.op, &self.tree.node(term.node).kind) else { return None };
        let owner = &self.model[self.model.fields.iter().find(|field| field.name == *name)?.owner].name;
        Some(format!(
            "the variable `{name}` hides the field `{name}` of `{owner}`; rename it, or write `@{name}` for the field"
        ))
    }

    /// Where a variable of this name is declared earlier in the paragraph, out of reach of the node.
    pub(super) fn out_of_scope(&self, name: &str, node: NodeId) -> Option<String> {
        let (model, span) = (self.model, self.tree.node(node).span);
        let paragraph = (node.index() < model.ast.len()).then(|| model.paragraph_of(node))?;
        let earlier = model.ast.subtree(paragraph).filter(|&other| model.ast[other].span.end <= span.start);
        let variable = earlier.flat_map(|other| model.declared_by(other)).filter(|ident| ident.text == name).last()?;
        let line = model.sources.position(variable.span).line;
        Some(format!("the `{name}` of line {line} belongs to a quantifier or `let` whose body has ended"))
    }

    /// Follows ill-typed operands down, as far as a choice.
    fn innermost_ill(&self, mut id: TermId) -> TermId {
        while self.term(id).op != Op::Choice
            && let Some(&ill) = self.term(id).operands.iter().find(|&&operand| self.ty(operand).is_ill())
        {
            id = ill;
        }
        id
    }

    /// The one ill-typed term that spoils every reading of a choice.
    fn common_cause(&self, id: TermId) -> Option<TermId> {
        let choice = Some(self.term(id)).filter(|term| term.op == Op::Choice)?;
        let mut causes = choice.operands.iter().map(|&reading| self.innermost_ill(reading));
        causes.next().filter(|&first| causes.all(|cause| cause == first))
    }

    fn typed(&self, term: TermId) -> String {
        let text = self.model.excerpt(self.tree.node(self.term(term).node).span);
        match self.ty(term) {
            ty if ty.is_formula() => format!("`{text}` is a formula"),
            ty => format!("`{text}` has type {}", self.types().describe(ty)),
        }
    }

    fn bad_call(&self, func: FuncId, call: TermId) -> Diagnostic {
        let (call, func) = (self.term(call), &self.model[func]);
        let misfit = call.operands.iter().zip(&func.parameters).find(|(argument, (_, ty))| !self.fits(**argument, ty));
        match misfit {
            Some((&argument, (name, ty))) => {
                let message =
                    format!("the parameter `{name}` of `{}` has type {}", func.name, self.types().describe(ty));
                self.complaint(call.node, message).note(self.typed(argument))
            }
            None => {
                let message =
                    format!("`{}` takes {} argument(s), not {}", func.name, func.parameters.len(), call.operands.len());
                self.complaint(call.node, message)
            }
        }
    }

    pub(super) fn no_reading(&self, choice: TermId) -> Failure {
        let choice = self.term(choice);
        let mut error = self.complaint(choice.node, "no meaning of this name fits here");
        for &reading in &choice.operands {
            let why =
                if self.ty(reading).is_ill() { format!(": {}", self.explain(reading)?.message) } else { String::new() };
            error = error.note(format!("not {}{why}", self.reading(reading)));
        }
        Some(error)
    }

    pub(super) fn ambiguity(&self, node: NodeId, readings: &[TermId]) -> Diagnostic {
        let error = self.complaint(node, "this name is ambiguous");
        readings.iter().fold(error, |error, &reading| error.note(format!("it could be {}", self.reading(reading))))
    }

    /// The declaration that a reading refers to, spelled so that it would be unambiguous.
    fn reading(&self, mut term: TermId) -> String {
        let model = self.model;
        while self.term(term).op == Op::Binary(Binary::Join) {
            term = self.term(term).operands[1];
        }
        match self.term(term).op {
            Op::Sig(sig) => format!("the signature `{}`", model.sig_name(sig)),
            Op::Field(field) => format!("the field `{} <: {}`", model.sig_name(model[field].owner), model[field].name),
            Op::Call(func) | Op::Partial(func) => {
                let func = &model[func];
                let types: Vec<String> = func.parameters.iter().map(|(_, ty)| self.types().describe(ty)).collect();
                let kind = if func.result.is_some() { "function" } else { "predicate" };
                format!("the {kind} `{}{}[{}]`", model.modules[func.module.index()].prefix, func.name, types.join(", "))
            }
            _ => self.typed(term),
        }
    }
}
