//! Flat runs of operands and operators to trees. An operator stack keeps long chains off the call stack.

use super::builder::Builder;
use super::error::Failure;
use super::spelling::{self, Operator};
use super::tokens::{Rule, Token};
use crate::source::limits::MAX_NESTING;
use crate::syntax::operator::Level;
use crate::syntax::{Binary, Decl, Kind, List, Unary, deeper};

/// An operator that waits for the end of its last operand.
#[derive(Clone, Copy)]
pub struct Pending {
    operator: Operator,
    /// The loosest operator that can still be part of that operand.
    takes: Level,
    start: u32,
    /// The index of the first operand among the waiting nodes.
    first: usize,
}

impl Builder<'_> {
    pub fn lone_expression(&mut self, entry: Rule) -> Result<(), Failure> {
        self.read(entry, 0)?;
        self.expression(self.everything())
    }

    /// Builds the next expression within `parent`. It ends where an operand follows an operand.
    pub fn expression(&mut self, parent: Token) -> Result<(), Failure> {
        let floor = self.operators.len();
        loop {
            let mut last = self.term(parent, floor)?;
            let token = loop {
                let Some(rule @ (Rule::infix | Rule::semicolon | Rule::arguments | Rule::prime | Rule::method)) =
                    self.peek(parent)
                else {
                    return self.reduce(floor, None);
                };
                let token = self.next();
                if matches!(last, Rule::quantified | Rule::let_in) && rule != Rule::semicolon {
                    let message = "an operator cannot follow a quantifier or `let` that ends in a block";
                    return Err(self.refuse(token, message).note("put parentheses around the quantifier or `let`"));
                }
                match rule {
                    Rule::infix | Rule::semicolon => break token,
                    Rule::prime => self.prime(token, last)?,
                    _ => self.call(token, parent, floor)?,
                }
                last = rule;
            };
            self.infix(token, floor)?;
        }
    }

    /// Prefix operators and the operand after them, whose rule is returned.
    fn term(&mut self, parent: Token, floor: usize) -> Result<Rule, Failure> {
        loop {
            let token = self.next();
            match token.rule {
                Rule::name => self.leaf(spelling::name_or_builtin(self.text(token)), token.start, token.end),
                Rule::prefix | Rule::multiplicity => {
                    self.prefix(token, floor)?;
                    continue;
                }
                Rule::number => self.leaf(Kind::Number(self.number(token)?.into()), token.start, token.end),
                Rule::string => {
                    let text = spelling::string(self.text(token)).map_err(|message| self.refuse(token, message))?;
                    self.leaf(Kind::Text(text), token.start, token.end);
                }
                Rule::at => {
                    let name = self.next();
                    self.leaf(Kind::At(self.ident(name).text), token.start, token.end);
                }
                Rule::callable => {
                    self.builtin_call(token, token.start, self.waiting.len(), parent)?;
                    return Ok(Rule::arguments);
                }
                _ => self.nested(token, Self::bracketed)?,
            }
            return Ok(token.rule);
        }
    }

    pub fn number(&self, token: Token) -> Result<i32, Failure> {
        spelling::number(self.text(token)).ok_or_else(|| self.refuse(token, "this number does not fit in 32 bits"))
    }

    fn prefix(&mut self, token: Token, floor: usize) -> Result<(), Failure> {
        let operator = spelling::prefix(self.text(token));
        if self.operators[floor..].last().is_some_and(|outer| operator.level() < outer.takes) {
            let message = format!("`{}` binds less tightly than the operator before it", self.text(token));
            return Err(self.refuse(token, message).note("put parentheses around it and its operand"));
        }
        let (takes, first) = (operator.level().operand(), self.waiting.len());
        self.operators.push(Pending { operator: Operator::Prefix(operator), takes, start: token.start, first });
        Ok(())
    }

    fn infix(&mut self, token: Token, floor: usize) -> Result<(), Failure> {
        let operator = spelling::infix(self.text(token));
        let level = match operator {
            Operator::Binary(binary) => binary.level(),
            Operator::Arrow(..) => Level::Arrow,
            Operator::List(list) => Kind::List(list).level(),
            Operator::Else | Operator::Prefix(_) => return self.otherwise(token, floor),
        };
        while let Some(&top) = self.operators[floor..].last().filter(|top| level < top.takes) {
            if top.operator == operator && matches!(operator, Operator::List(_)) {
                return Ok(());
            }
            self.apply(top)?;
        }
        let (start, first) = (self.last().start, self.waiting.len() - 1);
        self.operators.push(Pending { operator, takes: level.operands().1, start, first });
        Ok(())
    }

    /// Gives an `else` to the nearest implication that has none.
    fn otherwise(&mut self, token: Token, floor: usize) -> Result<(), Failure> {
        while let Some(top) = self.operators[floor..].last_mut() {
            if top.operator == Operator::Binary(Binary::Implies) {
                top.operator = Operator::Else;
                return Ok(());
            }
            let top = *top;
            self.apply(top)?;
            if self.ast[self.waiting[top.first].node].kind.level() < Level::Implies {
                break;
            }
        }
        let advice = "an `or`, `iff`, quantifier or `let` between the two needs parentheses";
        Err(self.refuse(token, "this `else` has no `implies` to belong to").note(advice))
    }

    /// Applies the pending operators that bind more tightly than `next`; all of them if nothing is next.
    fn reduce(&mut self, floor: usize, next: Option<Level>) -> Result<(), Failure> {
        while let Some(&top) = self.operators[floor..].last().filter(|top| next < Some(top.takes)) {
            self.apply(top)?;
        }
        Ok(())
    }

    fn apply(&mut self, top: Pending) -> Result<(), Failure> {
        self.operators.pop();
        let kind = match top.operator {
            Operator::Prefix(operator) => Kind::Unary(operator),
            Operator::Binary(operator) => Kind::Binary(operator),
            Operator::Arrow(left, right) => Kind::Arrow(left, right),
            Operator::List(list) => Kind::List(list),
            Operator::Else => Kind::IfElse,
        };
        self.node_from(kind, top.start, top.first)
    }

    fn prime(&mut self, token: Token, after: Rule) -> Result<(), Failure> {
        if matches!(after, Rule::arguments | Rule::method) {
            return Err(self.refuse(token, "a prime cannot follow a call or box join").note("write `(f[x])'`"));
        }
        let start = self.last().start;
        self.node(Kind::Unary(Unary::Prime), start, token.end, self.waiting.len() - 1)
    }

    /// `[a, b]` or `.int` after an operand.
    fn call(&mut self, token: Token, parent: Token, floor: usize) -> Result<(), Failure> {
        self.reduce(floor, Some(Level::Join))?;
        let (start, first) = (self.last().start, self.waiting.len() - 1);
        if token.rule == Rule::method {
            let callable = self.next();
            return self.builtin_call(callable, start, first, parent);
        }
        self.nested(token, Self::expressions)?;
        self.node(Kind::Apply, start, token.end, first)
    }

    /// `disj[a, b]`, `sum[a]` and their kin. A receiver, as in `a.sum`, is waiting at `first`.
    fn builtin_call(&mut self, callable: Token, start: u32, first: usize, parent: Token) -> Result<(), Failure> {
        let builtin = spelling::callable(self.text(callable));
        if let Some(builtin) = builtin {
            self.leaf(Kind::Builtin(builtin), callable.start, callable.end);
            self.waiting[first..].rotate_right(1);
        }
        let mut end = callable.end;
        if (builtin.is_some() || self.waiting.len() == first)
            && let Some(arguments) = self.take(parent, Rule::arguments)
        {
            self.nested(arguments, Self::expressions)?;
            end = arguments.end;
        }
        if builtin.is_none() && self.waiting.len() != first + 1 {
            return Err(self.refuse(callable, format!("`{}` takes one argument", self.text(callable))));
        }
        self.node(if builtin.is_some() { Kind::Apply } else { Kind::Unary(Unary::Sum) }, start, end, first)
    }

    fn nested(&mut self, token: Token, build: fn(&mut Self, Token) -> Result<(), Failure>) -> Result<(), Failure> {
        if self.nesting == MAX_NESTING {
            return Err(Failure::TooNested(token.start));
        }
        self.nesting += 1;
        deeper(|| build(self, token))?;
        self.nesting -= 1;
        Ok(())
    }

    pub fn expressions(&mut self, parent: Token) -> Result<(), Failure> {
        while self.peek(parent).is_some() {
            self.expression(parent)?;
        }
        Ok(())
    }

    /// An operand with expressions inside it.
    fn bracketed(&mut self, token: Token) -> Result<(), Failure> {
        let first = self.waiting.len();
        match token.rule {
            Rule::quantified => {
                let quantifier = self.next();
                self.declarations(token)?;
                self.expression(token)?;
                self.node_from(Kind::Quantified(spelling::quantifier(self.text(quantifier))), token.start, first)
            }
            Rule::let_in => {
                while let Some(binding) = self.take(token, Rule::binding) {
                    let name = self.next();
                    let name = self.declared(name)?;
                    self.expression(binding)?;
                    self.node_from(Kind::Binding(Box::new(name)), binding.start, self.waiting.len() - 1)?;
                }
                self.expression(token)?;
                self.node_from(Kind::Let, token.start, first)
            }
            Rule::comprehension => {
                self.declarations(token)?;
                match self.peek(token) {
                    Some(_) => self.expression(token)?,
                    None => self.leaf(Kind::List(List::Block), token.end - 1, token.end - 1),
                }
                self.node(Kind::Comprehension, token.start, token.end, first)
            }
            _ => {
                self.expressions(token)?;
                if self.waiting.len() != first + 1 {
                    return self.node(Kind::List(List::Block), token.start, token.end, first);
                }
                (self.last().start, self.last().end) = (token.start, token.end);
                Ok(())
            }
        }
    }

    pub fn declarations(&mut self, parent: Token) -> Result<(), Failure> {
        while let Some(token) = self.take(parent, Rule::declaration) {
            let (mut disjoint, mut private, mut var) = (false, false, false);
            while let Some(modifier) = self.take(token, Rule::modifier) {
                match self.text(modifier) {
                    "disj" => disjoint = true,
                    "private" => private = true,
                    _ => var = true,
                }
            }
            let mut names = Vec::new();
            while let Some(name) = self.take(token, Rule::variable) {
                names.push(self.declared(name)?);
            }
            let defined = self.take(token, Rule::equals).is_some();
            let disjoint_values = self.take(token, Rule::disjoint_values).is_some();
            self.expression(token)?;
            let decl = Decl { names, disjoint, disjoint_values, defined, var, private };
            self.node_from(Kind::Decl(Box::new(decl)), token.start, self.waiting.len() - 1)?;
        }
        Ok(())
    }
}
