//! Why an edit that compiles is no fix all the same.

use std::sync::Arc;

use crate::logic::{Budget, Scopes, Stop};
use crate::model::{Model, Op, Overlay, Rejection, ScopeSpec, Steps, TermId};
use crate::solve::{Engine, Query, Question, Space};
use crate::source::Span;
use crate::suite::Settings;
use crate::syntax::{
    Binary, Dialect, KEYWORDS, Kind, Mult, NodeId, SigParents, Unary, inline_conjunctions, is_operator, lexemes,
};

/// The scope in which a formula is tried, unless it has a larger number in it.
const SCOPE: u32 = 4;
/// A formula with a larger number is not judged.
const LARGEST_NUMBER: i64 = 6;
const STATES: u32 = 3;

/// A model after some edits.
pub struct Edited<'a> {
    pub model: &'a Model,
    /// Those that the edits are in.
    pub paragraphs: &'a [NodeId],
    /// Where the new text stands.
    pub places: &'a [Span],
}

impl Edited<'_> {
    /// Whether the edits bring in something that the Analyzer 6.2 refuses or, by default, will not run.
    /// `edited` is the paragraph in the original.
    pub fn offends_analyzer(&self, original: &Rejection, edited: Span) -> bool {
        let ast = &self.model.ast;
        let mut nodes = self.paragraphs.iter().flat_map(|&paragraph| ast.subtree(paragraph));
        self.needs_old_dialect(original, edited)
            || self.sets_formulas_side_by_side(original, edited)
            || nodes.any(|node| {
                self.is_higher_order_by_accident(node) || self.is_new_bare_binder(node) || self.is_new_synonym(node)
            })
    }

    /// Two formulas on one line with nothing between them, unless the author has written as many such.
    fn sets_formulas_side_by_side(&self, original: &Rejection, edited: Span) -> bool {
        let gaps_in = |model: &Model, paragraph: NodeId| -> Vec<Span> {
            let nodes = model.ast.subtree(paragraph);
            nodes.flat_map(|node| inline_conjunctions(&model.ast, &model.sources, node)).collect()
        };
        let gaps: Vec<Span> = self.paragraphs.iter().flat_map(|&paragraph| gaps_in(self.model, paragraph)).collect();
        if !gaps.iter().any(|&gap| self.touches(gap)) {
            return false;
        }
        let before = &*original.partial;
        let own = before.paragraphs().filter(|&paragraph| edited.contains(before.ast[paragraph].span));
        let written: Vec<Span> = own.flat_map(|paragraph| gaps_in(before, paragraph)).collect();
        gaps.len() > written.len()
    }

    fn touches(&self, span: Span) -> bool {
        self.places.iter().any(|edit| edit.file == span.file && edit.start <= span.end && span.start <= edit.end)
    }

    /// It takes a word such as `after` for a name, and nothing else says that the file is old.
    fn needs_old_dialect(&self, original: &Rejection, edited: Span) -> bool {
        let declares = |model: &Model, paragraph: NodeId, is_old: fn(&str) -> bool| {
            model.ast.subtree(paragraph).flat_map(|node| model.declared_by(node)).any(|name| is_old(&name.text))
        };
        let has_prime = |name: &str| name.contains('\'');
        let is_old = |name: &str| name.contains('\'') || KEYWORDS.contains(&name);
        let before = &*original.partial;
        let was_broken = original.broken.iter().any(|broken| edited.contains(broken.span));
        let is_evidence = |&paragraph: &NodeId| !was_broken || !edited.contains(before.ast[paragraph].span);
        self.model.dialect() == Dialect::Five
            && self.model.inputs.dialect.is_none()
            && !self.paragraphs.iter().any(|&paragraph| declares(self.model, paragraph, has_prime))
            && !before.paragraphs().filter(is_evidence).any(|paragraph| declares(before, paragraph, is_old))
    }

    /// A quantifier over relations, unless the author has written one in so many words.
    fn is_higher_order_by_accident(&self, node: NodeId) -> bool {
        let model = self.model;
        let ast = &self.model.ast;
        let (Kind::Quantified(_), Some((_, declarations))) = (&ast[node].kind, ast[node].children.split_last()) else {
            return false;
        };
        declarations.iter().any(|&declaration| {
            let mut bounds = model.terms_of(declaration).flat_map(|term| model[term].operands.first());
            let is_higher_order = bounds.any(|&bound| !matches!(model[bound].op, Op::Mult(Mult::One) | Op::Error));
            let bound = &ast[ast[declaration].children[0]];
            let is_explicit = matches!(bound.kind, Kind::Unary(_) | Kind::Arrow(..));
            let quantifier = lexemes(model.sources[bound.span.file].code(), ast[node].span.range()).next();
            let is_edited = self.places.iter().any(|&edit| bound.span.contains(edit))
                || quantifier.is_some_and(|(word, _)| self.touches(Span::new(bound.span.file, word)));
            is_higher_order && (!is_explicit || is_edited)
        })
    }

    /// An edit among the operators before a quantifier that the Analyzer cannot parse without brackets.
    fn is_new_bare_binder(&self, node: NodeId) -> bool {
        let ast = &self.model.ast;
        let operators = ast.ancestors(node).skip(1).take_while(|&outer| is_operator(&ast[outer].kind));
        let lead_up = |outer: NodeId| Span { end: ast[node].span.start, ..ast[outer].span };
        self.model.needs_brackets(node) && operators.last().is_some_and(|outer| self.touches(lead_up(outer)))
    }

    /// The Analyzer hangs on `sig B = A`.
    fn is_new_synonym(&self, node: NodeId) -> bool {
        let Kind::Sig(sig) = &self.model.ast[node].kind else { return false };
        matches!(&sig.parents, SigParents::Equals(parents) if parents.len() == 1)
    }

    /// Whether the formula around some edit is always true, or always false, by the declarations alone.
    pub fn is_constant(&self, settings: &Settings, budget: &Budget) -> Result<bool, Stop> {
        for formula in self.places.iter().filter_map(|&place| self.formula_around(place)) {
            // The bodies of other predicates have been emptied, to compile the guess quickly.
            let calls_predicate = self.model.called_by([formula]).iter().any(|&func| self.model[func].result.is_none());
            let Some(scope) = self.scope_for(formula).filter(|_| !calls_predicate) else { continue };
            let can_hold = self.is_possible(formula, true, &scope, settings, budget)?;
            let can_fail = self.is_possible(formula, false, &scope, settings, budget)?;
            // If it can do neither, its variables have no values in this scope.
            if can_hold != can_fail {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn formula_around(&self, place: Span) -> Option<TermId> {
        let model = self.model;
        let ast = &self.model.ast;
        let text = model.sources.text(place);
        let start = place.start + (text.len() - text.trim_start().len()) as u32;
        let trimmed = Span { start, end: start + text.trim().len() as u32, ..place };
        let formula_at = |node: NodeId| model.terms_of(node).rfind(|&term| model[term].ty.is_formula());
        let node = ast.ancestors(model.node_around(trimmed)?).find(|&node| formula_at(node).is_some())?;
        // `all x: Lent | after x not in Lent` is not false, though no `x` is outside `Lent` in the state that binds it.
        let is_bound = |&node: &NodeId| {
            ast.ancestors(node).any(|above| matches!(ast[above].kind, Kind::Quantified(_) | Kind::Let))
        };
        let moves_in_time = |&node: &NodeId| {
            formula_at(node)
                .is_some_and(|term| model[term].op == Op::Unary(Unary::After) || model[term].op.spans_states())
                || ast[node].kind == Kind::Binary(Binary::Sequence)
        };
        let node = ast.ancestors(node).filter(moves_in_time).filter(is_bound).last().unwrap_or(node);
        // An edit between the lines of a body, or to its braces, makes no formula.
        formula_at(node).filter(|_| ast[node].kind != Kind::Body)
    }

    fn scope_for(&self, formula: TermId) -> Option<ScopeSpec> {
        let number = |op: Op| if let Op::Number(value) = op { Some(value.saturating_abs()) } else { None };
        let largest = self.model.subterms(formula).filter_map(|term| number(term.op)).max().unwrap_or(0);
        let steps = Steps { least: 1, most: Some(STATES) };
        let overall = SCOPE.max(largest.min(LARGEST_NUMBER) as u32 + 1);
        (largest <= LARGEST_NUMBER).then(|| ScopeSpec {
            overall: Some(overall),
            steps: Some(steps),
            ..ScopeSpec::default()
        })
    }

    fn is_possible(
        &self,
        formula: TermId,
        truth: bool,
        scope: &ScopeSpec,
        settings: &Settings,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let model = self.model;
        let (overlay, goal) = Overlay::possibility(model, formula, truth).ok_or(Stop::TooHard)?;
        let view = model.under(&overlay);
        let scopes = Arc::new(Scopes::new(view, scope, goal)?);
        let declared = model.facts.iter().filter(|fact| fact.field.is_some() || model.is_library(fact.node));
        let formulas = declared.map(|fact| fact.formula).chain([goal]);
        let clock = budget.start();
        let solve = |space: &mut Space| {
            let query = space.build(view, &clock, |eval| Query::of(eval, formulas))?;
            Ok(space.decide(&query, &clock)?.is_some())
        };
        let question = Question { view, scopes: &scopes, goal };
        Engine::new(settings.semantics).within(question, scopes.most_states(), &clock, solve)
    }
}
