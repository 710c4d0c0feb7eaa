//! Terms to text, with a bracket wherever precedence would decide.

use super::layout::{block, fits, joined};
use super::writer::{Unwritable, Writer, Written};
use crate::model::{Named, Op, Term, TermId};
use crate::syntax::{Binary, Comparison, Mult, Quantifier, Unary, deeper, string_literal};

/// How loose a term's text is. An operand gets brackets unless it is of a shape that its place takes bare.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Shape {
    /// A name, a call or a comprehension.
    Word,
    /// `~r`, `^r`, `*r` and `r'`.
    Marked,
    /// A join, and `#a.f`.
    Path,
    /// Any other set or number.
    Set,
    /// A comparison, or `some`, `no`, `one` or `lone` before a set.
    Test,
    Formula,
}

impl<'a> Writer<'a> {
    pub fn term(&mut self, id: TermId) -> Written {
        deeper(|| self.write(self.unwrapped(id)))
    }

    /// A set in a place where only a name or a join is read without doubt.
    pub fn path(&mut self, id: TermId) -> Written {
        self.operand(id, Shape::Path)
    }

    fn write(&mut self, term: &Term) -> Written {
        Ok(match (term.op, &term.operands[..]) {
            (Op::Sig(sig), _) => self.sig(sig)?,
            (Op::Field(field), _) => self.field(field)?,
            (Op::Variable(slot), _) => self.variable(slot)?,
            (Op::Number(value), _) if value < 0 => format!("({value})"),
            (Op::Number(value), _) => value.to_string(),
            (Op::Text(index), _) => string_literal(self.model.view().string(index)),
            (Op::Iden, _) => "iden".to_owned(),
            (Op::IntMin, _) => "fun/min".to_owned(),
            (Op::IntMax, _) => "fun/max".to_owned(),
            (Op::IntNext, _) => "fun/next".to_owned(),
            (Op::Unary(operator), &[operand]) => self.unary(operator, operand)?,
            (Op::Binary(operator), &[left, right]) => self.binary(operator, left, right)?,
            (Op::Arrow(m, n), &[left, right]) => {
                let words = [m.symbol(), "->", n.symbol()].into_iter().filter(|&word| word != "set");
                format!("{} {} {}", self.path(left)?, words.collect::<Vec<_>>().join(" "), self.path(right)?)
            }
            (Op::Sequence, &[_, elements]) => format!("seq {}", self.path(elements)?),
            (Op::Mult(Mult::Set), &[bound]) if self.model[bound].ty.arity() > 1 => {
                self.without_multiplicities(bound)?
            }
            (Op::Mult(mult), &[bound]) => format!("{} {}", mult.symbol(), self.path(bound)?),
            (Op::And, []) => "{}".to_owned(),
            (Op::And | Op::Or, operands) => self.list(term.op, operands)?,
            (Op::IfElse, &[condition, then, otherwise]) => {
                let shape = if term.ty.is_formula() { Shape::Test } else { Shape::Path };
                let condition = self.operand(condition, Shape::Test)?;
                let first = joined(&[condition, self.operand(then, shape)?], "implies");
                joined(&[first, self.operand(otherwise, shape)?], "else")
            }
            (Op::Quantified(_, first) | Op::Comprehension(first) | Op::Let(first), _) => self.binder(term, first)?,
            (Op::Call(func), []) => self.spelling(Named::Func(func))?,
            (Op::Call(func), arguments) => self.call(&self.spelling(Named::Func(func))?, arguments)?,
            (Op::Disjoint, arguments) => self.call("disj", arguments)?,
            (Op::TotalOrder, arguments) => self.call("pred/totalOrder", arguments)?,
            _ => return Err(Unwritable),
        })
    }

    /// A list of one formula is that formula.
    fn unwrapped(&self, mut id: TermId) -> &'a Term {
        while let (Op::And | Op::Or, &[only]) = (self.model[id].op, &self.model[id].operands[..]) {
            id = only;
        }
        &self.model[id]
    }

    fn shape(&self, id: TermId) -> Shape {
        let term = self.unwrapped(id);
        match term.op {
            Op::Unary(Unary::Transpose | Unary::Closure | Unary::ReflexiveClosure | Unary::Prime) => Shape::Marked,
            Op::Unary(Unary::Sum) => Shape::Word,
            Op::Binary(Binary::Join) => Shape::Path,
            Op::Unary(Unary::No | Unary::Some | Unary::Lone | Unary::One) | Op::Binary(Binary::Compare(..)) => {
                Shape::Test
            }
            Op::And if term.operands.is_empty() => Shape::Word,
            Op::And | Op::Or | Op::IfElse | Op::Quantified(..) | Op::Let(_) => Shape::Formula,
            Op::Unary(_) | Op::Binary(_) if term.ty.is_formula() => Shape::Formula,
            Op::Unary(_) | Op::Binary(_) | Op::Arrow(..) | Op::Sequence | Op::Mult(_) => Shape::Set,
            _ => Shape::Word,
        }
    }

    fn operand(&mut self, id: TermId, loosest: Shape) -> Written {
        let text = self.term(id)?;
        if self.shape(id) <= loosest {
            Ok(text)
        } else if !text.contains('\n') {
            Ok(format!("({text})"))
        } else if self.unwrapped(id).op == Op::And {
            Ok(text)
        } else {
            Ok(block(&[text]))
        }
    }

    fn unary(&mut self, operator: Unary, operand: TermId) -> Written {
        let symbol = operator.symbol();
        Ok(match operator {
            Unary::Prime if self.unwrapped(operand).op == Op::Unary(Unary::Prime) => {
                format!("{}'", self.term(operand)?)
            }
            Unary::Prime => format!("{}'", self.word(operand)?),
            Unary::Transpose | Unary::Closure | Unary::ReflexiveClosure => format!("{symbol}{}", self.word(operand)?),
            Unary::Cardinality => format!("#{}", self.word(operand)?),
            Unary::Sum => format!("sum[{}]", self.term(operand)?),
            Unary::No | Unary::Some | Unary::Lone | Unary::One => format!("{symbol} {}", self.path(operand)?),
            Unary::Not => format!("not {}", self.operand(operand, Shape::Path)?),
            _ => format!("{symbol} {}", self.operand(operand, Shape::Path)?),
        })
    }

    /// A name, or else anything in brackets. `r.f[a]` would make a call take `r` as well.
    fn word(&mut self, id: TermId) -> Written {
        let term = self.unwrapped(id);
        let has_arguments = matches!(term.op, Op::Call(_) | Op::Unary(Unary::Sum)) && !term.operands.is_empty();
        if has_arguments { Ok(format!("({})", self.term(id)?)) } else { self.operand(id, Shape::Word) }
    }

    fn binary(&mut self, operator: Binary, left: TermId, right: TermId) -> Written {
        let symbol = match operator {
            Binary::Join => return self.join(left, right),
            Binary::Implies => "implies",
            Binary::Iff => "iff",
            Binary::Compare(Comparison::In, true) => "not in",
            _ => operator.symbol(),
        };
        if self.model[left].ty.is_formula() {
            let sides = [self.operand(left, Shape::Test)?, self.operand(right, Shape::Test)?];
            let opens_block = fits(&sides[0]) && sides[1].starts_with("{\n");
            return Ok(if opens_block { sides.join(&format!(" {symbol} ")) } else { joined(&sides, symbol) });
        }
        // Unions group either way, so a run of them needs no brackets.
        let is_run = operator == Binary::Union && self.model[left].op == Op::Binary(operator);
        let left = if is_run { self.term(left)? } else { self.path(left)? };
        Ok(format!("{left} {symbol} {}", self.path(right)?))
    }

    fn join(&mut self, left: TermId, right: TermId) -> Written {
        let is_chain = self.model[left].op == Op::Binary(Binary::Join);
        let left = if is_chain { self.term(left)? } else { self.operand(left, Shape::Word)? };
        let is_prefixed = self.shape(right) == Shape::Marked && self.model[right].op != Op::Unary(Unary::Prime);
        let right = if is_prefixed { self.term(right)? } else { self.word(right)? };
        Ok(format!("{left}.{right}"))
    }

    fn list(&mut self, op: Op, operands: &[TermId]) -> Written {
        let parts: Vec<String> =
            operands.iter().map(|&part| self.operand(part, Shape::Test)).collect::<Result<_, _>>()?;
        if op == Op::Or {
            return Ok(joined(&parts, "or"));
        }
        let on_one_line = parts.join(" and ");
        if fits(&on_one_line) {
            return Ok(on_one_line);
        }
        // On a line of its own a formula needs no brackets.
        let bare = |(&id, part): (&TermId, String)| if self.shape(id) > Shape::Test { unbracketed(part) } else { part };
        Ok(block(&operands.iter().zip(parts).map(bare).collect::<Vec<_>>()))
    }

    fn call(&mut self, name: &str, arguments: &[TermId]) -> Written {
        let arguments: Vec<String> = arguments.iter().map(|&argument| self.term(argument)).collect::<Result<_, _>>()?;
        Ok(format!("{name}[{}]", arguments.join(", ")))
    }

    /// The tuples that a bound allows.
    pub fn without_multiplicities(&mut self, bound: TermId) -> Written {
        let term = &self.model[bound];
        match (term.op, &term.operands[..]) {
            (Op::Arrow(..) | Op::Sequence, &[left, right]) => {
                let mut side = |id: TermId| match self.model[id].op {
                    Op::Arrow(..) | Op::Sequence => deeper(|| self.without_multiplicities(id)),
                    _ => self.path(id),
                };
                Ok(format!("{} -> {}", side(left)?, side(right)?))
            }
            (Op::Mult(_) | Op::Exactly, &[set]) => self.without_multiplicities(set),
            _ => self.term(bound),
        }
    }

    /// Writes declarations, and leaves their variables bound. `users` are the terms in their scope.
    pub fn declarations(&mut self, declarations: &[TermId], users: &[TermId]) -> Written {
        let mut written = Vec::new();
        for &id in declarations {
            let declaration = &self.model[id];
            let Op::Decl { count, disjoint } = declaration.op else { return Err(Unwritable) };
            let bound = self.term(declaration.operands[0])?;
            let wanted = self.names_of(declaration.node);
            let names: Vec<_> = match declaration.ty.tuples().next() {
                Some(&[receiver]) if wanted.is_empty() => vec![self.bind_this(receiver, users)],
                _ => wanted.iter().map(|name| self.bind(name, users)).collect(),
            };
            if names.len() != usize::from(count) {
                return Err(Unwritable);
            }
            written.push(format!("{}{}: {bound}", if disjoint { "disj " } else { "" }, names.join(", ")));
        }
        Ok(written.join(", "))
    }

    fn binder(&mut self, term: &Term, first: u16) -> Written {
        if self.depth() != usize::from(first) {
            return Err(Unwritable);
        }
        let (variables, body) = term.binder();
        let head = match term.op {
            Op::Let(_) => format!("let {}", self.bindings(term)?),
            Op::Quantified(quantifier, _) => {
                format!("{} {}", quantifier.symbol(), self.declarations(variables, &term.operands)?)
            }
            _ => self.declarations(variables, &term.operands)?,
        };
        let is_formula = self.model[body].ty.is_formula() && term.op != Op::Quantified(Quantifier::Sum, first);
        let bare = self.term(body)?;
        self.unbind(first);
        let is_plain = self.shape(body) <= if is_formula { Shape::Test } else { Shape::Path }
            || matches!(self.unwrapped(body).op, Op::Quantified(..) | Op::Let(_));
        let on_one_line = if is_plain { format!("{head} | {bare}") } else { format!("{head} | ({bare})") };
        let text = if fits(&on_one_line) {
            on_one_line
        } else if self.unwrapped(body).op == Op::And && bare.contains('\n') {
            format!("{head} {bare}")
        } else {
            format!("{head} {}", block(&[bare]))
        };
        Ok(if matches!(term.op, Op::Comprehension(_)) { format!("{{ {text} }}") } else { text })
    }

    fn bindings(&mut self, term: &Term) -> Written {
        let mut written = Vec::new();
        for (&value, &node) in term.binder().0.iter().zip(&self.model.ast[term.node].children) {
            let value = self.operand(value, Shape::Test)?;
            let wanted = self.names_of(node).pop().ok_or(Unwritable)?;
            written.push(format!("{} = {value}", self.bind(&wanted, &term.operands)));
        }
        Ok(written.join(", "))
    }
}

/// An operand without the brackets that [`Writer::operand`] has put around it.
fn unbracketed(text: String) -> String {
    if let Some(inner) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        return inner.to_owned();
    }
    let lines: Vec<&str> = text.lines().collect();
    let inner = lines[1..lines.len() - 1].iter().map(|line| line.strip_prefix("  ").unwrap_or(line));
    inner.collect::<Vec<_>>().join("\n")
}
