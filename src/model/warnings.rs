//! What type-checks but is probably a mistake.

use rustc_hash::FxHashSet;

use super::{Flags, Model, Op, Role, SigId, Term, TermId, View};
use crate::source::{Diagnostic, Span, plural};
use crate::syntax::{Binary, Comparison, Kind, Mult, NodeId, Unary, deeper, inline_conjunctions};

impl Model {
    /// Warnings about the user's model, in source order. A macro's types differ at each use, so they get none.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let mut found: Vec<Diagnostic> =
            self.sig_ids().filter_map(|sig| self.starved(sig)).chain(self.refusals()).collect();
        found.extend(self.inline_conjunctions());
        for file in self.files.iter().filter(|file| file.role != Role::Library) {
            let differences = self.sources[file.id].differences_from_analyzer().into_iter();
            found.extend(differences.map(|(range, why)| Diagnostic::warning(Span::new(file.id, range), why)));
        }
        for term in self.compared_with_themselves() {
            let warning = Diagnostic::warning(self.ast[term.node].span, "the two sides are always the same");
            let varies = self.traits[term.operands[0].index()].flags.contains(Flags::VARYING);
            found.push(if varies {
                warning.note("the value in the next state is written with a prime")
            } else {
                warning
            });
        }
        for (term, in_test) in self.written_terms() {
            found.extend(self.view().irrelevance(term).map(|why| self.about_operands(term, why)));
            found.extend(
                self.unused_variables(term).filter(|_| !in_test).map(|(span, words)| Diagnostic::warning(span, words)),
            );
        }
        found.sort_by_key(|warning| warning.span);
        found.dedup();
        found
    }

    /// The first place in each file where formulas stand side by side. Tests that were stored long ago have many.
    fn inline_conjunctions(&self) -> Vec<Diagnostic> {
        let is_checked = |&paragraph: &NodeId| {
            !matches!(self.ast[paragraph].kind, Kind::Macro(_)) || self.expansions_of(paragraph).next().is_some()
        };
        let nodes = self.paragraphs().filter(is_checked).flat_map(|paragraph| self.ast.subtree(paragraph));
        let mut gaps: Vec<Span> = nodes.flat_map(|node| inline_conjunctions(&self.ast, &self.sources, node)).collect();
        gaps.sort();
        let warning = |of_file: &[Span]| {
            let mut warning = Diagnostic::warning(of_file[0], "two formulas share a line with no `and` between them")
                .note("the Analyzer 6.2 warns of that, and by default then runs nothing; write `and`, or a new line");
            if of_file.len() > 1 {
                warning = warning.note(format!("this file has {} like it", plural(of_file.len() - 1, "more place")));
            }
            warning
        };
        gaps.chunk_by(|a, b| a.file == b.file).map(warning).collect()
    }

    /// `r = r` and `r in r`, negated or not, in any of the user's files.
    fn compared_with_themselves(&self) -> impl Iterator<Item = &Term> {
        let is_idle = |term: &&Term| match (term.op, &term.operands[..]) {
            (Op::Binary(Binary::Compare(Comparison::In | Comparison::Equal, _)), &[left, right]) => {
                matches!(self.ast[term.node].kind, Kind::Binary(_)) && self.are_written_alike(left, right)
            }
            _ => false,
        };
        let roots = self.roots().filter(|&root| !self.is_library(self[root].node));
        roots.flat_map(|root| self.subterms(root)).filter(is_idle).filter(|term| !self.is_library(term.node))
    }

    /// Like the Analyzer, this takes no two binders for the same.
    pub fn are_written_alike(&self, left: TermId, right: TermId) -> bool {
        let left = &self[left];
        let right = &self[right];
        let mut pairs = left.operands.iter().zip(&right.operands);
        left.op == right.op
            && !matches!(left.op, Op::Quantified(..) | Op::Comprehension(_) | Op::Let(_))
            && left.operands.len() == right.operands.len()
            && pairs.all(|(&left, &right)| deeper(|| self.are_written_alike(left, right)))
    }

    /// The body of each paragraph, and the bound of each field.
    fn roots(&self) -> impl Iterator<Item = TermId> {
        let bodies = self.funcs.iter().map(|func| func.body);
        let facts = self
            .facts
            .iter()
            .filter(|fact| Some(fact.formula) != self.spare_fact)
            .map(|fact| fact.field.map_or(fact.formula, |field| self[field].bound));
        let goals = self.commands.iter().filter(|command| command.target.is_none()).map(|command| command.goal);
        bodies.chain(facts).chain(self.assertions.iter().map(|assertion| assertion.formula)).chain(goals)
    }

    /// The terms of the model's own paragraphs, each with whether it is in a test. Tests declare variables only to say
    /// how many atoms there are.
    fn written_terms(&self) -> impl Iterator<Item = (&Term, bool)> {
        let roots = self.roots();
        let tests: FxHashSet<NodeId> = self.test_predicates().collect();
        roots.filter(|&root| self.role(self.ast[self[root].node].span.file) == Role::Model).flat_map(move |root| {
            let paragraph = self.paragraph_of(self[root].node);
            let in_test = matches!(self.ast[paragraph].kind, Kind::Command(_)) || tests.contains(&paragraph);
            let own =
                self.subterms(root).filter(move |term| self.ast[paragraph].span.contains(self.ast[term.node].span));
            own.map(move |term| (term, in_test))
        })
    }

    /// The variables and parameters that nothing reads, each with its place and a remark.
    pub fn unused_names(&self) -> Vec<(Span, String)> {
        let outside_tests = self.written_terms().filter(|(_, in_test)| !in_test);
        let mut found: Vec<_> = outside_tests.flat_map(|(term, _)| self.unused_variables(term)).collect();
        for func in self.funcs.iter().filter(|func| self.role(self.ast[func.node].span.file) == Role::Model) {
            let users = [&func.declarations[..], &[func.body]].concat();
            let span = self.ast[func.node].span;
            let unused = func.parameters.iter().enumerate().filter(|&(slot, _)| !self.uses_slot(&users, slot));
            found.extend(
                unused.map(|(_, (name, _))| (span, format!("`{}` never uses its parameter `{name}`", func.name))),
            );
        }
        found.sort();
        found.dedup();
        found
    }

    fn starved(&self, child: SigId) -> Option<Diagnostic> {
        let id = self[child].parent.filter(|parent| self[child].var && !parent.is_builtin())?;
        let (parent, mut scopes) = (&self[id], self.commands.iter().flat_map(|command| &command.scope.sigs));
        let is_exact = parent.forced_exact
            || parent.mult == Some(Mult::One) && !parent.var
            || scopes.any(|scope| scope.sig == id && scope.exactly);
        (is_exact && !parent.is_abstract).then(|| {
            let child = &self[child];
            let parent = &parent.name;
            let message =
                format!("as in the Analyzer, `{}` is always empty where the scope of `{parent}` is exact", child.name);
            Diagnostic::warning(self.ast[child.node].span, message)
                .note(format!("write `in {parent}` in place of `extends {parent}`, or make `{parent}` abstract"))
        })
    }

    /// The term and all below it, without following calls.
    pub fn subterms(&self, root: TermId) -> impl Iterator<Item = &Term> {
        let mut stack = vec![root];
        std::iter::from_fn(move || {
            let term = &self[stack.pop()?];
            stack.extend(&term.operands);
            Some(term)
        })
    }

    fn about_operands(&self, term: &Term, message: &str) -> Diagnostic {
        term.operands.iter().fold(Diagnostic::warning(self.ast[term.node].span, message), |warning, &operand| {
            let text = self.excerpt(self.ast[self[operand].node].span);
            let ty = &self[operand].ty;
            warning.note(format!("`{text}` has type {}", self.hierarchy().describe(ty)))
        })
    }

    fn unused_variables(&self, term: &Term) -> impl Iterator<Item = (Span, String)> {
        let (first, nodes) = match (term.op, &self.ast[term.node].kind) {
            (Op::Quantified(_, first), Kind::Quantified(_)) | (Op::Let(first), Kind::Let) => {
                (first, &self.ast[term.node].children[..])
            }
            _ => (0, &[][..]),
        };
        let names = nodes.iter().flat_map(|&node| match &self.ast[node].kind {
            Kind::Decl(decl) => decl.names.iter().map(|name| (name, decl.disjoint && decl.names.len() > 1)).collect(),
            Kind::Binding(name) => vec![(&**name, false)],
            _ => Vec::new(),
        });
        let unused = (usize::from(first)..)
            .zip(names)
            .filter(|&(slot, (_, counted))| !counted && !self.uses_slot(&term.operands, slot));
        unused.map(|(_, (name, _))| (name.span, format!("the variable `{}` is never used", name.text)))
    }

    pub fn uses_slot(&self, terms: &[TermId], slot: usize) -> bool {
        terms.iter().any(|term| self.traits[term.index()].free & super::Traits::slot_bit(slot) != 0)
    }
}

impl View<'_> {
    /// Why the types say that an operator is of no use, if they do.
    pub fn irrelevance(self, term: &Term) -> Option<&'static str> {
        let types = self.model.hierarchy();
        if !term.operands.iter().all(|&operand| self.term(operand).ty.has_tuples()) {
            return None;
        }
        if term.op == Op::Mult(Mult::Set)
            && matches!(self.term(term.operands[0]).op, Op::Arrow(m, n) if (m, n) != (Mult::Set, Mult::Set))
        {
            return Some("as in the Analyzer, an arrow's multiplicities have no effect after `set` or out of a macro");
        }
        let disjoint = || !types.overlap(&self.term(term.operands[0]).ty, &self.term(term.operands[1]).ty);
        match term.op {
            Op::Binary(Binary::Join) if !term.ty.has_tuples() => Some("this join is always empty"),
            Op::Binary(Binary::Intersection) if disjoint() => Some("this intersection is always empty"),
            Op::Binary(Binary::DomainRestriction | Binary::RangeRestriction) if !term.ty.has_tuples() => {
                Some("this restriction is always empty")
            }
            Op::Binary(Binary::Difference) if disjoint() => Some("this difference never removes anything"),
            Op::Binary(Binary::Compare(Comparison::In | Comparison::Equal, _)) if disjoint() => {
                Some("the two sides never share a tuple")
            }
            Op::Unary(Unary::Closure)
                if !types.join(&self.term(term.operands[0]).ty, &self.term(term.operands[0]).ty).has_tuples() =>
            {
                Some("this closure adds nothing, since one step cannot follow another")
            }
            Op::Unary(Unary::Cardinality) if self.is_number(self.term(term.operands[0])) => {
                Some("this counts a number; for arithmetic on a count, write `(#set).plus[1]`")
            }
            Op::Unary(Unary::Sum) if !types.overlap(&self.term(term.operands[0]).ty, &super::Type::int()) => {
                Some("this sum is always 0, since the set holds no integers")
            }
            _ => None,
        }
    }

    fn is_number(self, term: &Term) -> bool {
        match term.op {
            Op::Call(func) => {
                self.model.is_library(self.model[func].node) && self.is_number(self.term(self.model[func].body))
            }
            op => matches!(op, Op::Unary(Unary::Cardinality) | Op::Binary(Binary::Arithmetic(_))),
        }
    }
}
