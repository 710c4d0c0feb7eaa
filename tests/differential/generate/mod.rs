//! A seeded generator of small well-typed models.
//!
//! Expressions are built for a wanted type, a list of columns, so that joins and comparisons are
//! rarely empty by type alone. Each kind of expression has a table of rules to draw from.

mod binders;
mod calls;
mod commands;
mod features;
mod fields;
mod formulas;
mod integers;
mod library;
mod pinned;
mod relations;
mod signatures;

use crate::tree::{Sort, Tree};
use calls::Callable;
pub use features::Features;
use fields::Field;
use signatures::Signature;

const COMMANDS: usize = 20;

#[derive(Clone)]
pub struct Model {
    pub seed: u64,
    paragraphs: Vec<Tree>,
    /// Each holds one command, and any paragraph that only it uses.
    commands: Vec<Tree>,
}

impl Model {
    pub fn whole(&self) -> Tree {
        self.with(&self.commands)
    }

    pub fn with_command(&self, index: usize) -> Tree {
        self.with(&self.commands[index..=index])
    }

    pub fn command_count(&self) -> usize {
        self.commands.len()
    }

    fn with(&self, commands: &[Tree]) -> Tree {
        let line = |paragraph: &Tree| Tree::syntax("$\n", [paragraph.clone()]).optional();
        Tree::list("", self.paragraphs.iter().chain(commands).map(line).collect())
    }
}

pub fn generate(seed: u64, allowed: Features) -> Model {
    let mut rng = fastrand::Rng::with_seed(seed);
    let features = Features::draw(&mut rng, allowed);
    let mut generator = Generator {
        rng,
        features,
        signatures: Vec::new(),
        fields: Vec::new(),
        callables: Vec::new(),
        library: Vec::new(),
        variables: Vec::new(),
        ordered: None,
        in_signature: false,
    };
    generator.invent_signatures();
    let mut paragraphs = vec![Tree::word(format!("// seed {seed}: {features}"))];
    paragraphs.extend(generator.open_modules());
    let fields = generator.invent_fields();
    generator.use_sequences();
    let callables = generator.invent_callables();
    paragraphs.extend(generator.declare_signatures(fields));
    paragraphs.extend(callables);
    paragraphs.extend(generator.facts());
    let mut commands: Vec<Tree> = (0..COMMANDS).map(|index| generator.command(&format!("c{index}"))).collect();
    if !features.contains(Features::PRECEDENCE) {
        paragraphs.iter_mut().chain(&mut commands).for_each(Tree::parenthesize);
    }
    Model { seed, paragraphs, commands }
}

/// The type of one column of a relation.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    /// The index of a top-level signature.
    Signature(usize),
    Int,
    String,
    Any,
}

/// Whether a relation of type `actual` will do where `wanted` is asked for.
fn fits(actual: &[Column], wanted: &[Column]) -> bool {
    actual.len() == wanted.len() && actual.iter().zip(wanted).all(|(it, want)| it == want || *want == Column::Any)
}

#[derive(Clone, PartialEq)]
enum Type {
    Formula,
    Integer,
    Relation(Vec<Column>),
}

#[derive(Clone)]
struct Variable {
    name: String,
    of: Type,
}

/// A weight, the features needed, and a way to build something. The way may find that it does not apply.
type Rule<Build> = (u32, Features, Build);

const ALWAYS: Features = Features::empty();

struct Generator {
    rng: fastrand::Rng,
    features: Features,
    signatures: Vec<Signature>,
    fields: Vec<Field>,
    callables: Vec<Callable>,
    library: Vec<Callable>,
    /// Those in scope, without any that are shadowed.
    variables: Vec<Variable>,
    /// The signature given to `util/ordering`.
    ordered: Option<String>,
    /// In an appended fact, where a whole field is written `@name`.
    in_signature: bool,
}

impl Generator {
    fn has(&self, features: Features) -> bool {
        self.features.contains(features)
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn maybe(&mut self, features: Features, percent: u32) -> bool {
        self.has(features) && self.chance(percent)
    }

    /// Draws 32 bits, so that a seed gives the same model on every machine.
    fn between(&mut self, least: usize, most: usize) -> usize {
        self.rng.u32(least as u32..=most as u32) as usize
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        self.try_pick(items).expect("something to pick")
    }

    fn try_pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        let last = items.len().checked_sub(1)?;
        Some(items[self.between(0, last)].clone())
    }

    fn apply<Build: Copy>(&mut self, rules: &[Rule<Build>], call: impl Fn(&mut Self, Build) -> Option<Tree>) -> Tree {
        let weighted = |rule: &Rule<Build>| std::iter::repeat_n(rule.2, rule.0 as usize);
        let urn: Vec<Build> = rules.iter().filter(|rule| self.has(rule.1)).flat_map(weighted).collect();
        loop {
            let build = self.pick(&urn);
            if let Some(tree) = call(self, build) {
                return tree;
            }
        }
    }

    fn value(&mut self, of: &Type, depth: u8) -> Tree {
        match of {
            Type::Formula => self.formula(depth),
            Type::Integer => self.integer(depth),
            Type::Relation(columns) => self.relation(columns, depth),
        }
    }

    fn any_type(&mut self) -> Type {
        if self.chance(35) {
            Type::Formula
        } else if self.maybe(Features::INTEGERS, 30) {
            Type::Integer
        } else {
            Type::Relation(self.columns())
        }
    }

    fn column(&mut self) -> Column {
        if self.maybe(Features::INTEGERS, 15) {
            Column::Int
        } else if self.maybe(Features::STRINGS, 15) {
            Column::String
        } else if self.maybe(Features::UNIVERSE, 8) {
            Column::Any
        } else {
            self.signature_column()
        }
    }

    fn signature_column(&mut self) -> Column {
        let columns: Vec<Column> = self.signatures.iter().map(|signature| signature.column).collect();
        self.pick(&columns)
    }

    /// Mostly the type of a variable or of part of a field, since those are where instances differ.
    fn columns(&mut self) -> Vec<Column> {
        if self.chance(40)
            && let Some(Variable { of: Type::Relation(columns), .. }) = self.try_pick(&self.variables.clone())
        {
            return columns;
        }
        if self.chance(75)
            && let Some(Field { columns, .. }) = self.try_pick(&self.fields.clone())
        {
            return columns[self.between(0, columns.len() - 1)..].to_vec();
        }
        (0..self.pick(&[1, 1, 1, 2])).map(|_| self.column()).collect()
    }
}

impl Type {
    fn sort(&self) -> Sort {
        match self {
            Type::Formula => Sort::Formula,
            Type::Integer => Sort::Integer,
            Type::Relation(columns) => Sort::Relation(columns.len()),
        }
    }

    fn fits(&self, wanted: &Type) -> bool {
        match (self, wanted) {
            (Type::Relation(actual), Type::Relation(wanted)) => fits(actual, wanted),
            _ => self == wanted,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Without the first line, which names the seed and the features.
    fn text(seed: u64, features: Features) -> String {
        generate(seed, features).whole().to_string().split_once('\n').unwrap().1.to_owned()
    }

    #[test]
    fn a_seed_decides_the_model() {
        assert_eq!(text(7, Features::all()), text(7, Features::all()));
        assert_ne!(text(7, Features::all()), text(8, Features::all()));
    }

    #[test]
    fn every_feature_changes_some_model() {
        for feature in Features::all().iter() {
            let changes = |seed| text(seed, Features::all()) != text(seed, Features::all() - feature);
            assert!((0..50).any(changes), "{feature}");
        }
    }

    #[test]
    fn constructs_appear_only_with_their_features() {
        let all = |features| (0..100).map(|seed| text(seed, features)).collect::<String>();
        let (everything, plain) = (all(Features::all()), all(Features::empty()));
        let constructs = "extends,abstract,enum ,disj[,: disj, one -> ,@,this,let ,else,^,++,<:,iden,#,>>>,fun/rem,\
            sum ,seq ,\",util/ordering,util/graph,var ,', ; ,releases,triggered,steps,exactly,but";
        for construct in constructs.split(',') {
            assert!(everything.contains(construct) && !plain.contains(construct), "{construct}");
        }
    }
}
