//! Guesses at a syntax error. The slip is at the token where reading stopped, or a little before it.

use super::Cost;
use super::names::misspelling;
use super::site::Site;
use crate::syntax::KEYWORDS;

/// How many tokens before the stop may hold the slip.
const REACH: usize = 8;

/// What is left out, its cost, and the misunderstanding.
const OMISSIONS: &[(&str, Cost, &str)] = &[
    ("|", 10, "`|` stands between a quantifier's declarations and its body"),
    (",", 10, "declarations, names and arguments are separated by commas"),
    (":", 11, "a declaration is a name, a colon and a set"),
    ("{", 16, "a body starts with `{`"),
    ("{}", 14, "this paragraph needs braces, even if they are empty"),
    ("[", 16, "parameters and arguments stand in square brackets"),
    ("sig", 14, "a paragraph starts with a keyword"),
    ("pred", 16, "a paragraph starts with a keyword"),
    ("fun", 16, "a paragraph starts with a keyword"),
    ("run", 18, "a paragraph starts with a keyword"),
    ("check", 18, "a paragraph starts with a keyword"),
    ("for", 14, "a scope follows `for`"),
    ("but", 12, "`but` stands between the overall scope and its exceptions"),
    ("=", 22, "an operator is missing"),
    ("in", 20, "an operator is missing"),
    ("implies", 19, "nothing joins these two formulas"),
    ("and", 20, "nothing joins these two formulas"),
];

impl Site<'_> {
    pub fn guess_syntax(&mut self, stop: u32) {
        let stop = self.token_at(stop);
        for (index, distance) in (stop.saturating_sub(REACH)..=stop).rev().zip(0..) {
            let extra = if distance < 2 { distance } else { 2 + distance };
            for &(mark, cost, reason) in OMISSIONS {
                self.guess(cost + extra, reason, [self.insert_before(index, mark)]);
            }
            if index < self.tokens.len() {
                self.confuse(index, extra);
                self.misspelt_keyword(index, extra);
                self.surplus(index, extra);
                self.reserved_name(index);
                self.missing_variable(index, extra);
            }
        }
        if self.starts_line(stop) && self.is_name(stop) && matches!(self.text(stop + 1), ":" | ",") {
            self.guess(5, "declarations are separated by commas", [self.insert_before(stop, ",")]);
        }
        self.missing_quantifier(stop);
        self.brackets(stop);
    }

    fn misspelt_keyword(&mut self, index: usize, extra: Cost) {
        let written = self.text(index);
        for meant in KEYWORDS.iter().filter(|_| written.len() > 1) {
            if let Some(cost) = misspelling(written, meant).filter(|&cost| cost <= 13) {
                let cost = cost + extra + if self.is_name(index) { 2 } else { 14 };
                self.guess(
                    cost,
                    format!("`{written}` looks like a misspelling of `{meant}`"),
                    [self.replace_token(index, meant)],
                );
            }
        }
    }

    fn surplus(&mut self, index: usize, extra: Cost) {
        let written = self.text(index);
        let cost = match written {
            "(" | ")" | "[" | "]" | "{" | "}" => return,
            _ if written == self.text(index + 1) => 6,
            ";" | "," if self.text(index + 1) == "}" => 6,
            "," | ";" | "|" | "." | ":" => 13,
            _ if written.starts_with(char::is_alphanumeric) => 30,
            _ => 22,
        };
        self.guess(cost + extra, format!("this `{written}` is one too many"), [self.replace_token(index, "")]);
    }

    /// `some f: File in Trash`, and `eventually in Trash`.
    fn missing_variable(&mut self, index: usize, extra: Cost) {
        if !matches!(self.text(index), "in" | "not" | "!" | "=" | "!=" | ".") {
            return;
        }
        for (variable, age) in self.variables(index).into_iter().take(4).zip(0..) {
            let reason = "a quantifier's body comes after `|`, and names the variable again";
            self.guess(12 + extra + age, reason, [self.insert_before(index, &format!("| {variable}"))]);
            let reason = format!("`{}` has nothing on its left", self.text(index));
            self.guess(16 + extra + age, reason, [self.insert_before(index, variable)]);
        }
    }

    /// `x, y: A | ...`, where reading stops at the first comma or the colon.
    fn missing_quantifier(&mut self, stop: usize) {
        let Some(name) = stop.checked_sub(1).filter(|&name| self.is_name(name)) else { return };
        if matches!(self.text(stop), ":" | ",") {
            let first = name - usize::from(name > 0 && self.text(name - 1) == "disj");
            for (quantifier, cost) in [("all ", 15), ("some ", 19)] {
                let edit = self.insert(self.tokens[first].at.start, quantifier);
                self.guess(cost, "a variable is declared by a quantifier, such as `all` or `some`", [edit]);
            }
        }
    }

    fn brackets(&mut self, stop: usize) {
        for (open, close) in [("(", ")"), ("[", "]"), ("{", "}")] {
            let all = |mark| Vec::from_iter((0..self.tokens.len()).filter(|&index| self.text(index) == mark));
            let opens = all(open);
            let closes = all(close);
            let is_wrong_kind = matches!(self.text(stop), ")" | "]" | "}") && self.text(stop) != close;
            if opens.len() > closes.len() {
                let reason = format!("a `{open}` is never closed");
                if is_wrong_kind {
                    self.guess(9, &reason, [self.replace_token(stop, close)]);
                }
                self.close(stop, close, opens.len() - closes.len(), &reason);
                for &index in opens.iter().rev().filter(|&&index| index < stop).take(REACH) {
                    self.guess(17, &reason, [self.replace_token(index, "")]);
                }
            } else if opens.len() < closes.len() {
                let reason = format!("a `{close}` closes nothing");
                let starts = (stop.saturating_sub(REACH)..stop).filter(|&index| open == "(" && self.is_name(index));
                for index in Vec::from_iter(starts) {
                    self.guess(24, &reason, [self.insert(self.tokens[index].at.start, open)]);
                }
                for &index in closes.iter().rev().filter(|&&index| index <= stop).take(REACH) {
                    self.guess(if index == stop { 10 } else { 16 }, &reason, [self.replace_token(index, "")]);
                }
            }
        }
    }

    /// Closes brackets where reading stopped, or else at the end of an earlier line or formula.
    fn close(&mut self, stop: usize, close: &str, missing: usize, reason: &str) {
        let end = |site: &Site, index: usize| index.checked_sub(1).map_or(0, |last| site.tokens[last].at.end);
        let is_own_line = close == "}" && (1..stop.min(self.tokens.len())).any(|index| self.starts_line(index));
        let gap = if is_own_line {
            "\n"
        } else if close == "}" {
            " "
        } else {
            ""
        };
        self.guess(10, reason, [self.insert(end(self, stop), &format!("{gap}{close}").repeat(missing))]);
        let ends_formula = |&index: &usize| {
            self.starts_line(index)
                || matches!(
                    self.text(index),
                    "and" | "&&" | "or" | "||" | "implies" | "=>" | "iff" | "<=>" | "in" | "=" | "|" | ","
                )
        };
        for index in Vec::from_iter((1..stop.min(self.tokens.len())).rev().filter(ends_formula).take(REACH)) {
            self.guess(if self.starts_line(index) { 14 } else { 17 }, reason, [self.insert(end(self, index), close)]);
        }
    }
}
