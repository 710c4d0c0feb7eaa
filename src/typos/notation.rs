//! Guesses that a stretch of text is written as another language, or mathematics, would have it.

use std::ops::Range;

use super::Cost;
use super::site::Site;
use crate::syntax::Kind;

const BOOLEAN: &str =
    "Alloy has no truth values of its own; `util/boolean` has `Bool`, with the atoms `True` and `False`";

impl Site<'_> {
    /// Guesses about the notation at a token, at a cost on top of the usual.
    pub fn translate(&mut self, index: usize, extra: Cost) {
        self.semicolon_between_fields(index);
        self.closure_behind(index, extra);
        self.arithmetic(index, extra);
        self.comprehension(index, extra);
        self.compared_with_truth(index, extra);
    }

    /// `sig A { f: B; g: C }`. Alloy 6 takes `B; g` for a formula, and stops only at the colon.
    fn semicolon_between_fields(&mut self, index: usize) {
        let name = index + 1 + usize::from(matches!(self.text(index + 1), "var" | "disj"));
        if self.text(index) == ";" && self.is_name(name) && matches!(self.text(name + 1), ":" | ",") {
            self.guess(5, "declarations are separated by commas", [self.replace_token(index, ",")]);
        }
    }

    /// `n.next*` and `n.next+`, as in a regular expression.
    fn closure_behind(&mut self, index: usize, extra: Cost) {
        let (meant, meaning) = match self.text(index) {
            "*" => ("*", "any number of steps"),
            "+" | "^" => ("^", "one step or more"),
            "~" => ("~", "the transpose"),
            _ => return,
        };
        let Some(last) = index.checked_sub(1) else { return };
        if self.text(last) == "." && self.text(index) == "+" {
            return self.guess(
                8 + extra,
                "one step or more is written `^r`",
                [self.replace(self.tokens[index].at.clone(), "^")],
            );
        }
        let first = if self.text(last) == ")" { self.opener(last) } else { Some(last).filter(|_| self.is_name(last)) };
        let Some(first) = first else { return };
        let is_attached = self.tokens[last].at.end == self.tokens[index].at.start;
        let is_followed = self.starts_operand(index + 1) && !self.starts_line(index + 1);
        let cost = 8 + if is_attached { 0 } else { 10 } + if is_followed { 12 } else { 0 };
        let mark = self.tokens[last].at.end..self.tokens[index].at.end;
        let edits = [self.insert(self.tokens[first].at.start, meant), self.replace(mark, "")];
        self.guess(cost + extra, format!("{meaning} is written before the relation: `{meant}r`"), edits);
    }

    /// `a / b`, `a * b` and `a % b`.
    fn arithmetic(&mut self, index: usize, extra: Cost) {
        let function = match self.text(index) {
            "/" | "div" => "div",
            "*" | "×" | "mul" => "mul",
            "%" | "mod" | "rem" => "rem",
            _ => return,
        };
        let Some((left, right)) = self.operand_before(index).zip(self.operand_after(index)) else { return };
        let edits = [
            self.insert(self.tokens[left.start].at.start, &format!("{function}[")),
            self.replace(self.tokens[index - 1].at.end..self.tokens[index + 1].at.start, ", "),
            self.insert(self.tokens[right.end - 1].at.end, "]"),
        ];
        let reason = format!("`{}` is no operator on integers; `{function}[a, b]` is", self.text(index));
        self.guess(8 + extra, reason, edits);
    }

    fn starts_operand(&self, index: usize) -> bool {
        self.is_value(index) || matches!(self.text(index), "(" | "#")
    }

    fn is_value(&self, index: usize) -> bool {
        self.is_name(index) || self.text(index).starts_with(|first: char| first.is_ascii_digit())
    }

    /// The tokens of the join, call, count or group that ends before a token.
    fn operand_before(&self, end: usize) -> Option<Range<usize>> {
        let mut start = end;
        loop {
            let last = start.checked_sub(1)?;
            start = match self.text(last) {
                "]" => {
                    start = self.opener(last)?;
                    continue;
                }
                ")" | "}" => self.opener(last)?,
                _ if self.is_value(last) => last,
                _ => return None,
            };
            match start.checked_sub(1).map(|before| self.text(before)) {
                Some(".") => start -= 1,
                Some("#") => return Some(start - 1..end),
                _ => return Some(start..end),
            }
        }
    }

    /// The same, of one that starts after a token.
    fn operand_after(&self, operator: usize) -> Option<Range<usize>> {
        let mut end = operator + 1 + usize::from(self.text(operator + 1) == "#");
        loop {
            end = match self.text(end) {
                "(" | "{" => self.partner(end)? + 1,
                _ if self.is_value(end) => end + 1,
                _ => return None,
            };
            while self.text(end) == "[" {
                end = self.partner(end)? + 1;
            }
            if self.text(end) != "." {
                return Some(operator + 1..end);
            }
            end += 1;
        }
    }

    /// `(x: A | p)`, and a function's body that is `x: A | p` with no braces of its own. `index` is at a colon.
    fn comprehension(&mut self, index: usize, extra: Cost) {
        if !matches!(self.text(index), ":" | ",") {
            return;
        }
        let is_declared = |&at: &usize| self.is_name(at) || matches!(self.text(at), "," | "disj");
        let Some(first) = (0..index).rev().take_while(is_declared).last().filter(|&first| first > 0) else { return };
        let open = first - 1;
        let reason = "the set of the atoms with some property is written in braces: `{ x: A | … }`";
        let Some(close) = self.partner(open).filter(|&close| close > index) else { return };
        let start = self.tokens[first].at.start;
        let end = self.tokens[close - 1].at.end;
        match self.text(open) {
            "(" => self.guess(8 + extra, reason, [self.replace_token(open, "{"), self.replace_token(close, "}")]),
            "[" => self.guess(12 + extra, reason, [self.replace_token(open, "{"), self.replace_token(close, "}")]),
            "{" => self.guess(12 + extra, reason, [self.insert(start, "{ "), self.insert(end, " }")]),
            _ => {}
        }
    }

    /// `p[x] = true`, where `p` is a predicate. `index` is at the truth value.
    fn compared_with_truth(&mut self, index: usize, extra: Cost) {
        let holds = match self.text(index) {
            "true" | "True" => true,
            "false" | "False" => false,
            _ => return,
        };
        let Some(operator) = index.checked_sub(1).filter(|&at| matches!(self.text(at), "=" | "==" | "!=")) else {
            return;
        };
        let Some(operand) = self.operand_before(operator) else { return };
        let mut edits = vec![self.replace(self.tokens[operator - 1].at.end..self.tokens[index].at.end, "")];
        if holds == (self.text(operator) == "!=") {
            edits.insert(0, self.insert(self.tokens[operand.start].at.start, "not "));
        }
        self.guess(10 + extra, "a formula is true or false by itself, and is compared with nothing", edits);
    }

    /// `Boolean`, `true` and `false` as names. `places` are where the name is written.
    pub fn boolean(&mut self, written: &str, places: &[Range<usize>]) {
        let meant = match written.to_lowercase().as_str() {
            "boolean" | "bool" => "Bool",
            "true" => "True",
            "false" => "False",
            _ => return,
        };
        let is_declared = self.model.names_in(self.file).iter().any(|&(name, _)| name == meant);
        let mut edits = Vec::from_iter(if is_declared { None } else { self.open("util/boolean") });
        edits.extend(places.iter().filter(|_| written != meant).map(|place| self.replace(place.clone(), meant)));
        // It costs less than a misspelling, since `Bool` is one letter from `Book` and `Tool`.
        self.guess(if is_declared { 3 } else { 4 }, BOOLEAN, edits);
    }

    /// `a.flag` and `not a.flag` as formulas, where `flag` is a `Bool`.
    pub fn test_boolean(&mut self) {
        if self.model.sigs.iter().any(|sig| sig.name == "True") {
            let reason = "a `Bool` is an atom and not a formula; compare it with `True`";
            self.guess(9, reason, [self.insert(self.error.end as usize, " = True")]);
        }
    }

    /// A function whose body is a formula, and a predicate with a result.
    pub fn function_for_predicate(&mut self) {
        let Some(keyword) = (0..2).find(|&index| matches!(self.text(index), "fun" | "pred")) else { return };
        let mut index = keyword;
        while !matches!(self.text(index), ":" | "{" | "") {
            index =
                if matches!(self.text(index), "[" | "(") { self.partner(index).unwrap_or(index) } else { index } + 1;
        }
        let Some(body) = (index..self.tokens.len()).find(|&at| self.text(at) == "{") else { return };
        let is_truth = body == index + 2 && matches!(self.text(index + 1).to_lowercase().as_str(), "bool" | "boolean");
        let result = self.tokens[index - 1].at.end..self.tokens[body - 1].at.end;
        let mut edits = Vec::new();
        if self.text(keyword) == "fun" {
            edits.push(self.replace_token(keyword, "pred"));
        } else if index < body {
            let reason = "a paragraph with a result is a `fun`";
            self.guess(14, reason, [self.replace_token(keyword, "fun")]);
        }
        if index < body {
            edits.push(self.replace(result, ""));
        }
        let is_function = self.model.node_around(self.error).is_some_and(
            |node| matches!(&self.model.ast[self.model.paragraph_of(node)].kind, Kind::Func(decl) if !decl.is_pred),
        );
        let cost = if is_truth || index == body {
            7
        } else if is_function {
            28
        } else {
            16
        };
        if !edits.is_empty() {
            self.guess(cost, "what is true or false is a `pred`, which has no result", edits);
        }
    }
}
