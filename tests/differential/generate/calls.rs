//! Predicates, functions and macros: their declarations and calls.

use super::{Column, Features, Generator, Type};
use crate::tree::{Level, Sort, Tree};

#[derive(Clone)]
pub struct Callable {
    pub name: String,
    pub parameters: Vec<Type>,
    pub result: Type,
    /// The types of the arguments decide what is called, so they must be neither empty nor too wide.
    pub is_overloaded: bool,
}

impl Generator {
    /// Each may call those before it, so there is no recursion.
    pub fn invent_callables(&mut self) -> Vec<Tree> {
        let mut paragraphs = Vec::new();
        for index in 0..3 {
            if self.maybe(Features::CALLS, 80) {
                paragraphs.extend(self.invent_functions(&format!("p{index}")));
            }
            if self.maybe(Features::MACROS, 60) {
                paragraphs.push(self.invent_macro(&format!("m{index}")));
            }
        }
        paragraphs
    }

    /// One predicate or function, or two of one name that differ in the type of their first parameter.
    fn invent_functions(&mut self, name: &str) -> Vec<Tree> {
        let mut parameters: Vec<Vec<Column>> = (0..self.between(0, 2)).map(|_| self.columns()).collect();
        let firsts = [self.signature_column(), self.signature_column()];
        let mut variants = vec![parameters.clone()];
        if firsts[0] != firsts[1] && self.maybe(Features::OVERLOADING, 70) {
            parameters.truncate(1);
            variants = firsts.map(|first| [vec![vec![first]], parameters.clone()].concat()).to_vec();
        }
        let is_overloaded = variants.len() > 1;
        let mut paragraphs = Vec::new();
        for parameters in variants {
            let result = self.any_type();
            paragraphs.push(self.scoped(|it| it.declare_function(name, &parameters, &result)));
            let parameters = parameters.into_iter().map(Type::Relation).collect();
            self.callables.push(Callable { name: name.to_owned(), parameters, result, is_overloaded });
        }
        paragraphs
    }

    fn declare_function(&mut self, name: &str, mut parameters: &[Vec<Column>], result: &Type) -> Tree {
        let mut name = name.to_owned();
        if let [first, others @ ..] = parameters
            && let [column @ Column::Signature(_)] = first[..]
            && self.chance(35)
        {
            name = format!("{}.{name}", self.whole(column));
            self.bind("this", Type::Relation(vec![column]));
            parameters = others;
        }
        let mut declarations = Vec::new();
        for (parameter, columns) in self.fresh_names(parameters.len()).into_iter().zip(parameters) {
            declarations.push(format!("{parameter}: {}", self.widest_bound(columns)));
            self.bind(parameter, Type::Relation(columns.clone()));
        }
        let head = if declarations.is_empty() { name } else { format!("{name}[{}]", declarations.join(", ")) };
        let head = match result {
            Type::Formula => format!("pred {head}"),
            Type::Integer => format!("fun {head}: Int"),
            Type::Relation(columns) => format!("fun {head}: {}", self.widest_bound(columns)),
        };
        Tree::syntax(format!("{head} {{ $ }}"), [self.value(result, 2)])
    }

    /// Calls must ignore the multiplicity.
    fn widest_bound(&mut self, columns: &[Column]) -> String {
        let multiplicity = if columns.len() == 1 { self.pick(&["", "set ", "lone ", "one "]) } else { "" };
        multiplicity.to_owned() + &columns.iter().map(|&column| self.whole(column)).collect::<Vec<_>>().join(" -> ")
    }

    fn invent_macro(&mut self, name: &str) -> Tree {
        let parameters: Vec<Type> = (0..self.between(0, 2)).map(|_| self.any_type()).collect();
        let (names, result) = (self.fresh_names(parameters.len()), self.any_type());
        let body = self.scoped(|it| {
            names.iter().zip(&parameters).for_each(|(name, of)| it.bind(name, of.clone()));
            it.value(&result, 1)
        });
        let head = if names.is_empty() { name.to_owned() } else { format!("{name}[{}]", names.join(", ")) };
        self.callables.push(Callable { name: name.to_owned(), parameters, result, is_overloaded: false });
        Tree::syntax(format!("let {head} {}", self.pick(&["= ($)", "{ $ }"])), [body])
    }

    pub fn call(&mut self, wanted: &Type, depth: u8) -> Option<Tree> {
        let fitting: Vec<Callable> = self.some_callables().into_iter().filter(|it| it.result.fits(wanted)).collect();
        let callable = self.try_pick(&fitting)?;
        Some(self.call_of(&callable, depth))
    }

    /// A formula about any callable, so that those with rare result types are used too.
    pub fn use_of_a_callable(&mut self, depth: u8) -> Option<Tree> {
        let (depth, callables) = (depth.checked_sub(1)?, self.some_callables());
        let callable = self.try_pick(&callables)?;
        let call = self.call_of(&callable, depth);
        Some(self.compared(call, &callable.result, depth))
    }

    /// The library's many would otherwise crowd out the model's few.
    fn some_callables(&mut self) -> Vec<Callable> {
        if self.chance(50) { self.callables.clone() } else { self.library.clone() }
    }

    fn call_of(&mut self, callable: &Callable, depth: u8) -> Tree {
        let (name, sort) = (&callable.name, callable.result.sort());
        let mut arguments = Vec::new();
        for of in &callable.parameters {
            arguments.push(match of {
                Type::Relation(columns) if callable.is_overloaded && arguments.is_empty() => self.exact_set(columns[0]),
                _ => self.argument(of, depth),
            });
        }
        if arguments.is_empty() {
            Tree::atom(sort, name)
        } else if callable.parameters[0] == Type::Formula || self.chance(65) {
            Tree::new(sort, Level::Bracket, format!("{name}[$]"), [Tree::list(", ", arguments)])
        } else {
            let receiver = arguments.remove(0).operand(Level::Dot);
            if arguments.is_empty() {
                Tree::new(sort, Level::Dot, format!("$.{name}"), [receiver])
            } else {
                Tree::new(sort, Level::Bracket, format!("$.{name}[$]"), [receiver, Tree::list(", ", arguments)])
            }
        }
    }

    /// A set whose type is within the column's, and not empty.
    fn exact_set(&mut self, column: Column) -> Tree {
        let whole = Tree::atom(Sort::Relation(1), self.whole(column));
        let rest = |set| Tree::infix(Sort::Relation(1), Level::Add, whole.clone(), "-", set);
        let set = rest(self.name(&[column]));
        if self.chance(75) { rest(set) } else { set }
    }
}
