//! Guesses at a type error: a set where a formula belongs, the reverse, or arities that do not fit.

use super::Cost;
use super::names::misspelling;
use super::site::Site;
use crate::model::{SigId, SymbolKind};
use crate::source::Span;
use crate::syntax::{Binary, Builtin, Comparison, Kind, List, NodeId, Unary, is_name};

/// In a longer expression, only this many tokens at each end are doubted.
const REACH: usize = 20;

const NOT_A_FORMULA: &str = "a set is neither true nor false";

impl Site<'_> {
    pub fn guess_types(&mut self) {
        let own = self.tokens_of(self.error);
        let is_bracket = |index: usize| matches!(self.text(index), "(" | ")");
        let before = (0..own.start).rev().find(|&index| !is_bracket(index));
        let after = (own.end..self.tokens.len()).find(|&index| !is_bracket(index));
        before.into_iter().chain(after).for_each(|index| self.confuse(index, 0));
        let names = self.model.names_in(self.file);
        for index in own.clone().filter(|&index| index < own.start + REACH || index + REACH >= own.end) {
            self.confuse(index, 0);
            if self.is_name(index) {
                self.other_name(index, &names);
            }
        }
        let ast = &self.model.ast;
        let Some(node) = self.model.node_around(self.error) else { return };
        // A variable has the wrong type if its declaration has the wrong name in it.
        for variable in self.model.variables_at(node, self.error.start) {
            let is_used = own.clone().any(|index| self.text(index) == variable.text);
            let bound = self.model.node_around(variable.span).and_then(|decl| ast[decl].children.first());
            for index in bound.filter(|_| is_used).map_or(0..0, |&bound| self.tokens_of(ast[bound].span)).take(REACH) {
                self.similar_name(index, &names, 6);
            }
        }
        match &ast[node].kind {
            Kind::Command(decl) => {
                let (written, meant) = if decl.is_check { ("check", "run") } else { ("run", "check") };
                if let Some(verb) = (0..own.start).find(|&index| self.text(index) == written) {
                    self.guess(
                        8,
                        "an assertion takes `check`, and a predicate takes `run`",
                        [self.replace_token(verb, meant)],
                    );
                }
            }
            Kind::Sig(_) | Kind::Decl(_) | Kind::Func(_) | Kind::Open(_) => {}
            _ => {
                self.make_formula(node, &names);
                self.regroup(node);
                self.compare_with_nothing(node);
                self.compare_by_order(node);
                self.test_boolean();
                self.multiplicity_before_arrow(node);
                let reason = "a set is compared with a number by its size, which `#` gives";
                self.guess(14, reason, [self.insert(self.error.start as usize, "#")]);
            }
        }
    }

    /// A name that is declared, but is not the one that was meant, or lacks what it is joined to.
    fn other_name(&mut self, index: usize, names: &[(&str, SymbolKind)]) {
        let model = self.model;
        let start = self.tokens[index].at.start;
        let written = self.text(index).trim_end_matches('\'');
        let variables = self.variables(index);
        let range = start..start + written.len();
        self.similar_name(index, names, 0);
        let sig = model.sigs.iter().find(|sig| sig.name == written);
        for &(meant, kind) in names {
            let mut fields = model.fields.iter().filter(|field| kind == SymbolKind::Field && field.name == meant);
            let involves = |column: SigId| sig.is_some_and(|sig| model.hierarchy().overlap(&sig.ty, &model[column].ty));
            if fields.any(|field| field.ty.rows().flatten().copied().any(involves)) {
                let reason = format!("`{written}` is a signature, and a field such as `{meant}` belongs here");
                self.guess(26, reason, [self.replace(range.clone(), meant)]);
            }
        }
        let Some(field) = model.fields.iter().find(|field| field.name == written) else { return };
        if variables.contains(&written) {
            let reason =
                format!("the variable `{written}` hides the field of that name, which `@{written}` still means");
            return self.guess(if self.text(index + 1) == "." { 20 } else { 10 }, reason, [self.insert(start, "@")]);
        }
        let paragraph = model.node_around(self.error).map(|node| &model.ast[model.paragraph_of(node)].kind);
        if paragraph == Some(&Kind::SigFact) && self.text(index.saturating_sub(1)) != "@" {
            let reason =
                format!("in a signature's block `{written}` means `this.{written}`; the whole field is `@{written}`");
            let is_applied = matches!(self.text(index.saturating_sub(1)), "." | "^" | "*" | "~");
            self.guess(if is_applied { 8 } else { 14 }, reason, [self.insert(start, "@")]);
        }
        let first = (0..index).rev().take_while(|&at| matches!(self.text(at), "^" | "*" | "~")).last().unwrap_or(index);
        if first == 0 || self.text(first - 1) != "." {
            let reason =
                format!("`{written}` alone is the whole relation; a join gives the part that belongs to something");
            let owners = variables.iter().take(4).map(|&name| (name, 22)).chain([(&*model[field.owner].name, 30)]);
            for (owner, cost) in owners {
                self.guess(cost, &reason, [self.insert(self.tokens[first].at.start, &format!("{owner}."))]);
            }
        }
    }

    fn similar_name(&mut self, index: usize, names: &[(&str, SymbolKind)], extra: Cost) {
        let written = self.text(index).trim_end_matches('\'');
        let start = self.tokens[index].at.start;
        for &(meant, _) in names.iter().filter(|_| written.len() > 2 && is_name(written)) {
            if let Some(cost) = misspelling(written, meant).filter(|&cost| cost <= 15) {
                let cost = cost + extra + if written.eq_ignore_ascii_case(meant) { 6 } else { 12 };
                let edit = self.replace(start..start + written.len(), meant);
                self.guess(cost, format!("`{written}` is easily taken for `{meant}`"), [edit]);
            }
        }
    }

    /// Says something about a set that stands where a formula belongs.
    fn make_formula(&mut self, node: NodeId, names: &[(&str, SymbolKind)]) {
        let ast = &self.model.ast;
        let own = self.tokens_of(self.error);
        let start = self.error.start as usize;
        let end = self.error.end as usize;
        let variables = self.variables(own.start);
        let is_pair = matches!(ast[node].kind, Kind::Arrow(..));
        for (word, cost) in [("some", 20), ("no", 25), ("one", 32)] {
            let reason = format!("{NOT_A_FORMULA}; `{word}` says how much is in it");
            self.guess(cost, reason, [self.insert(start, &format!("{word} "))]);
        }
        for (field, _) in names.iter().filter(|(_, kind)| is_pair && *kind == SymbolKind::Field) {
            let reason = format!("a pair is neither true nor false; `in {field}` says where it is found");
            self.guess(20, reason, [self.insert(end, &format!(" in {field}"))]);
        }
        for variable in variables.iter().take(4) {
            let reason = format!("{NOT_A_FORMULA}; `in` says that `{variable}` belongs to it");
            self.guess(26, reason, [self.insert(start, &format!("{variable} in "))]);
        }
        let reason = format!("{NOT_A_FORMULA}; `in` says that it lies within another");
        let is_variable = own.len() == 1 && variables.contains(&self.text(own.start));
        match self.text(own.end) {
            "and" | "&&" if is_variable => self.guess(12, reason, [self.replace_token(own.end, "in")]),
            "not" | "!" if self.text(own.end + 1) == "int" => self.confuse(own.end + 1, 0),
            "not" | "!" => self.guess(14, reason, [self.insert_before(own.end + 1, "in")]),
            "^" | "*" | "~" if !self.starts_line(own.end) => {
                self.guess(10, "a join needs its `.`", [self.replace(end..self.tokens[own.end].at.start, ".")]);
            }
            _ if self.is_name(own.end) && !self.starts_line(own.end) => {
                let is_primed = self.code[..end].ends_with('\'');
                self.guess(
                    if is_primed { 12 } else { 17 },
                    "nothing compares these two sets",
                    [self.insert_before(own.end, "=")],
                );
                self.guess(16, reason, [self.insert_before(own.end, "in")]);
                self.guess(20, "a join needs its `.`", [self.replace(end..self.tokens[own.end].at.start, ".")]);
            }
            _ => {}
        }
        if !self.starts_line(own.start) && self.is_name(own.start - 1) {
            let gap = self.tokens[own.start - 1].at.end..start;
            let cost = if matches!(self.text(own.start), "^" | "*" | "~") { 10 } else { 22 };
            self.guess(cost, "a join needs its `.`", [self.replace(gap, ".")]);
            for operator in ["+", "-", "&"] {
                self.guess(23, "no operator joins these two sets", [self.insert_before(own.start, operator)]);
            }
        }
        let Some(parent) = ast[node].parent.map(|parent| &ast[parent]) else { return };
        let earlier = parent.children.iter().take_while(|&&child| child != node).last();
        match (&parent.kind, earlier.map(|&earlier| &ast[earlier].kind)) {
            (Kind::List(List::And), Some(Kind::Binary(Binary::Compare(Comparison::In, true)))) => {
                let reason = "what is in neither of two sets is not in their union, `+`";
                self.guess(12, reason, [self.replace_token(own.start.saturating_sub(1), "+")]);
            }
            (Kind::Unary(Unary::Not), _) => {
                let not = self.token_at(parent.span.start);
                for sig in self.model.sig_ids().map(|sig| &self.model[sig]).filter(|sig| sig.is_top_level()) {
                    let reason = "`not` negates a formula; what is outside a set is written with `-`";
                    self.guess(24, reason, [self.replace_token(not, &format!("{} -", sig.name))]);
                }
            }
            _ => {}
        }
    }

    /// Brackets for an operator that was meant to apply first, as in `(a + b).f` and `~(a.f)`.
    fn regroup(&mut self, node: NodeId) {
        let ast = &self.model.ast;
        let around = ast.ancestors(node).take(2).last().map_or(self.error, |parent| ast[parent].span);
        let tokens = self.tokens_of(if self.paragraph.contains(around) { around } else { self.error });
        let starts = tokens.clone().filter(|&index| self.is_name(index)).take(6);
        for first in Vec::from_iter(starts) {
            for last in Vec::from_iter((first + 2..tokens.end).filter(|&index| self.is_name(index)).take(3)) {
                let start = self.tokens[first].at.start;
                let end = self.tokens[last].at.end;
                let reason = "without brackets, the operators group in another way";
                self.guess(23, reason, [self.insert(start, "("), self.insert(end, ")")]);
            }
        }
    }

    /// `a > b`, where both are atoms of an ordering, or of a signature that could have one.
    fn compare_by_order(&mut self, operand: NodeId) {
        let ast = &self.model.ast;
        let Some(comparison) = ast[operand].parent.map(|parent| &ast[parent]) else { return };
        let (&Kind::Binary(Binary::Compare(operator, negated)), &[left, right]) =
            (&comparison.kind, &comparison.children[..])
        else {
            return;
        };
        let function = match operator {
            Comparison::Less => "lt",
            Comparison::Greater => "gt",
            Comparison::AtMost => "lte",
            Comparison::AtLeast => "gte",
            Comparison::In | Comparison::Equal => return,
        };
        let between = self.tokens_of(Span { start: ast[left].span.end, end: ast[right].span.start, ..self.error });
        let marks: Vec<usize> = between.filter(|&index| !matches!(self.text(index), "(" | ")" | "{" | "}")).collect();
        let (Some(&first), Some(&last)) = (marks.first(), marks.last()) else { return };
        let operator_with_spaces = self.tokens[first - 1].at.end..self.tokens[last + 1].at.start;
        let call = |site: &Self, prefix: &str| {
            let head = format!("{}{prefix}{function}[", if negated { "not " } else { "" });
            vec![
                site.insert(comparison.span.start as usize, &head),
                site.replace(operator_with_spaces.clone(), ", "),
                site.insert(comparison.span.end as usize, "]"),
            ]
        };
        let reason =
            format!("`{}` compares integers; atoms of an ordering are compared by `{function}`", self.text(last));
        self.guess(6, &reason, call(self, ""));
        for module in self.model.modules.iter().filter(|module| !module.prefix.contains('$')) {
            self.guess(17, &reason, call(self, &module.prefix));
        }
        let unordered = self.model.sig_ids().map(|sig| &self.model[sig]).filter(|sig| !sig.forced_exact);
        for sig in unordered.filter(|sig| sig.is_top_level()) {
            let Some(open) = self.open(&format!("util/ordering[{}]", sig.name)) else { continue };
            let reason = format!("{reason}, and `util/ordering` gives `{}` one, with an exact scope", sig.name);
            self.guess(26, reason, [vec![open], call(self, "")].concat());
        }
    }

    /// `f: lone A -> B`.
    fn multiplicity_before_arrow(&mut self, node: NodeId) {
        let ast = &self.model.ast;
        let (Kind::Unary(mult @ (Unary::One | Unary::Lone | Unary::Some)), &[arrow]) =
            (&ast[node].kind, &ast[node].children[..])
        else {
            return;
        };
        if let (Kind::Arrow(_, None), &[_, right]) = (&ast[arrow].kind, &ast[arrow].children[..]) {
            let word = self.error.start as usize..ast[arrow].span.start as usize;
            let moved = self.insert(ast[right].span.start as usize, &format!("{} ", mult.symbol()));
            let reason = "the multiplicities of a relation stand beside its arrow";
            self.guess(14, reason, [self.replace(word.clone(), ""), moved]);
            self.guess(16, reason, [self.replace(word, "")]);
        }
    }

    /// `r = none`, where `r` is a relation and `none` only a set.
    fn compare_with_nothing(&mut self, node: NodeId) {
        let ast = &self.model.ast;
        if let (Kind::Binary(Binary::Compare(_, negated)), &[_, right]) = (&ast[node].kind, &ast[node].children[..])
            && matches!(ast[right].kind, Kind::Builtin(Builtin::None) | Kind::Number(0))
        {
            let mut operator = self.token_at(ast[right].span.start).saturating_sub(1);
            operator -= usize::from(operator > 0 && matches!(self.text(operator - 1), "not" | "!"));
            let tail = self.tokens[operator.saturating_sub(1)].at.end..self.error.end as usize;
            let word = if *negated { "some " } else { "no " };
            let edits = [self.insert(self.error.start as usize, word), self.replace(tail, "")];
            self.guess(8, "`none` is a set of single atoms; `no` and `some` work for any relation", edits);
        }
    }
}
