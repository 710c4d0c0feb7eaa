//! What Assay accepts and the Analyzer 6.2 refuses. Its author will go back to the Analyzer, and should know.

use rustc_hash::FxHashSet;

use super::{Flags, Model, Op, Role, TermId};
use crate::source::{Diagnostic, Span};
use crate::syntax::{
    Binary, Dialect, Kind, Mult, NodeId, Quantifier, Unary, is_bracketed, is_operator, is_strict, lexemes,
};

impl Model {
    pub fn refusals(&self) -> Vec<Diagnostic> {
        let nodes = self.paragraphs().flat_map(|paragraph| self.ast.subtree(paragraph));
        let bare = nodes.filter(|&node| self.needs_brackets(node)).map(|node| {
            Diagnostic::warning(self.ast[node].span, "the Analyzer 6.2 cannot parse a quantifier or `let` here")
                .note("put brackets around it")
        });
        self.old_name().into_iter().chain(bare).chain(self.unskolemized()).collect()
    }

    /// The first name that only Alloy 5 allows, unless the user has asked for that dialect.
    fn old_name(&self) -> Option<Diagnostic> {
        const RESERVED: [&str; 12] = [
            "after",
            "always",
            "before",
            "eventually",
            "historically",
            "once",
            "releases",
            "since",
            "steps",
            "triggered",
            "until",
            "var",
        ];
        let mut files = self.files.iter().filter(|file| {
            file.role != Role::Library && file.dialect == Dialect::Five && self.inputs.dialect.is_none()
        });
        files.find_map(|file| {
            let code = self.sources[file.id].code();
            let is_old = |word: &str| !word.starts_with('"') && word.contains('\'') || RESERVED.contains(&word);
            let (range, word) = lexemes(code, 0..code.len()).find(|(_, word)| is_old(word))?;
            let message = format!("the Analyzer 6.2 refuses `{word}` as a name, so this is read as Alloy 5");
            Some(
                Diagnostic::warning(Span::new(file.id, range), message)
                    .note("rename it, or pass `--dialect 5` to silence this"),
            )
        })
    }

    /// The Analyzer's grammar takes a bare binder after one operator, and after more only if the outer ones are
    /// `implies`, `else` or prefixes.
    pub fn needs_brackets(&self, node: NodeId) -> bool {
        let ast = &self.ast;
        let ends = |&inner: &NodeId| {
            ast[inner].parent.filter(|&outer| {
                is_operator(&ast[outer].kind)
                    && ast[outer].children.last() == Some(&inner)
                    && !is_bracketed(ast, &self.sources, inner)
            })
        };
        let is_binder = matches!(ast[node].kind, Kind::Let)
            || matches!(ast[node].kind, Kind::Quantified(quantifier) if quantifier != Quantifier::Sum);
        is_binder && std::iter::successors(Some(node), ends).skip(2).any(|outer| is_strict(&ast[outer].kind))
    }

    /// The Analyzer skolemizes only below conjunctions, existentials, `after` and `eventually`.
    fn unskolemized(&self) -> Vec<Diagnostic> {
        let roots = self.facts.iter().map(|fact| fact.formula).chain(self.commands.iter().map(|command| command.goal));
        let mut stack: Vec<(TermId, bool, bool)> = roots.map(|root| (root, true, true)).collect();
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(place @ (id, is_positive, is_top)) = stack.pop() {
            if !self.traits[id.index()].flags.contains(Flags::HIGHER_ORDER) || !seen.insert(place) {
                continue;
            }
            let (term, conjoins) = (&self[id], |and: bool| is_top && and == is_positive);
            match (term.op, &term.operands[..]) {
                (Op::Unary(Unary::Not), &[operand]) => stack.push((operand, !is_positive, is_top)),
                (Op::And | Op::Or, parts) => stack.extend(
                    parts
                        .iter()
                        .map(|&part| (part, is_positive, conjoins(term.op == Op::And) || is_top && parts.len() == 1)),
                ),
                (Op::Binary(Binary::Implies), &[left, right]) => {
                    stack.extend([(left, !is_positive, conjoins(false)), (right, is_positive, conjoins(false))])
                }
                (Op::IfElse, [_, branches @ ..]) => {
                    stack.extend(branches.iter().map(|&branch| (branch, is_positive, false)))
                }
                (Op::Let(_) | Op::Unary(Unary::After), [.., body]) => stack.push((*body, is_positive, is_top)),
                (Op::Unary(op @ (Unary::Always | Unary::Eventually)), &[operand]) => {
                    stack.push((operand, is_positive, conjoins(op == Unary::Eventually)))
                }
                (Op::Invariant, &[operand]) => stack.push((operand, is_positive, is_top && !self.has_var)),
                (Op::Call(func), _) => stack.push((self[func].body, is_positive, is_top)),
                (
                    Op::Quantified(quantifier @ (Quantifier::All | Quantifier::Some | Quantifier::No), _),
                    [decls @ .., body],
                ) => {
                    let is_existential = (quantifier == Quantifier::Some) == is_positive;
                    let is_higher_order =
                        decls.iter().any(|&decl| self[self[decl].operands[0]].op != Op::Mult(Mult::One));
                    if is_existential && is_higher_order && !is_top && !self.is_library(term.node) {
                        let message = "the Analyzer 6.2 cannot skolemize this quantifier over relations, and refuses the commands that reach it";
                        found.push(Diagnostic::warning(self.ast[term.node].span, message));
                    }
                    stack.push((*body, is_positive != (quantifier == Quantifier::No), is_top && is_existential));
                }
                _ => {}
            }
        }
        found
    }
}
