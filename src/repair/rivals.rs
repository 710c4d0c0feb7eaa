//! Tells fixes apart: which mean the same, what each does, and which question divides them best.

use std::sync::Arc;

use super::Fix;
use crate::generate::{Finder, Preference, Question, Scenario, Size, Vocabulary, judge};
use crate::logic::{Budget, Stop};
use crate::model::{ScopeSpec, Steps};
use crate::search::Subject;
use crate::suite::{Cancelled, Results, answered};
use crate::trial::QUICK;

/// The rows of an instance that are shown beside a fix.
const ROWS: usize = 6;

pub struct Rivals<'a> {
    results: &'a Results,
    vocabulary: &'a Vocabulary,
    /// In a small scope, and then in that of a failing test.
    finders: [Finder<'a>; 2],
}

impl<'a> Rivals<'a> {
    pub fn new(results: &'a Results, vocabulary: &'a Vocabulary) -> Rivals<'a> {
        let suite = &*results.suite;
        let model = &*suite.model;
        let test = results
            .failing()
            .min_by_key(|&test| (suite.tests[test].pin.is_some(), suite.tests[test].size()))
            .unwrap_or(0);
        let states =
            results.instance(test).map_or(0, |instance| instance.states.len() as u32 + 1).max(Size::default().steps);
        let steps = model.has_var().then_some(Steps { least: 1, most: Some(states) });
        let small = || Finder::new(model, vocabulary, Size::default(), suite.settings.semantics);
        Rivals {
            results,
            vocabulary,
            finders: [small(), small().within(ScopeSpec { steps, ..suite.command(test).scope.clone() })],
        }
    }

    /// A small scenario on which two fixes differ, where `None` is the model as it is. The outer `None` is for "unknown".
    fn difference(&mut self, fixes: [Option<&Fix>; 2], budget: &Budget) -> Result<Option<Option<Scenario>>, Cancelled> {
        let model = &*self.results.suite.model;
        let overlay = |fix: &Fix| fix.candidate.rewrite.overlay(model).filter(|_| fix.subject == Subject::Model);
        let overlays = fixes.map(|fix| fix.map(overlay));
        let views = overlays.each_ref().map(|overlay| match overlay {
            None => Some(model.view()),
            Some(overlay) => overlay.as_ref().map(|overlay| model.under(overlay)),
        });
        let [Some(a), Some(b)] = views else { return Ok(None) };
        let edited = fixes.iter().flatten().flat_map(|fix| fix.candidate.rewrite.changes()).next();
        let paragraph = edited.map_or(model.files[0].root, |(node, _)| model.paragraph_of(*node));
        let mut last = None;
        for finder in &mut self.finders {
            last = answered(finder.distinguish(
                [a, b],
                paragraph,
                None,
                Preference::Smallest,
                &budget.allowing(2 * QUICK).start(),
            ))?;
            if matches!(last, Some(Some(_))) {
                break;
            }
        }
        Ok(last)
    }

    /// Whether two fixes mean the same, as far as the scopes can show.
    pub fn are_same(&mut self, a: &Fix, b: &Fix, budget: &Budget) -> Result<bool, Cancelled> {
        Ok(a.edits == b.edits || matches!(self.difference([Some(a), Some(b)], budget)?, Some(None)))
    }

    fn question(&self, scenario: Scenario, budget: &Budget) -> Result<Option<Question>, Cancelled> {
        let suite = &self.results.suite;
        let question = Question::about(suite, self.vocabulary, scenario, budget);
        Ok(answered(question)?.flatten())
    }

    /// Something that a fix forbids or allows, in words and rows.
    pub fn consequence(&mut self, fix: &Fix, budget: &Budget) -> Result<Vec<String>, Cancelled> {
        let Some(Some(scenario)) = self.difference([None, Some(fix)], budget)? else { return Ok(Vec::new()) };
        let Some(question) = self.question(scenario, budget)?.filter(|question| question.rows.len() <= ROWS) else {
            return Ok(Vec::new());
        };
        let verb = if question.allowed_now { "forbids" } else { "allows" };
        let what = question.script.call.as_ref().map_or("this instance".to_owned(), |call| format!("`{call}` here"));
        let rows = question.rows.iter().map(|row| format!("  {}", String::from_iter(row.iter().map(|cell| &*cell.0))));
        Ok([format!("it {verb} {what}:")].into_iter().chain(rows).collect())
    }

    /// The question on which the fixes, each weighed by how likely it is, are split most evenly.
    pub fn best_question(&mut self, fixes: &[Fix], budget: &Budget) -> Result<Option<Arc<Question>>, Cancelled> {
        let suite = &*self.results.suite;
        let mut best: Option<(f64, Question)> = None;
        let models: Vec<_> = fixes
            .iter()
            .filter_map(|fix| Some((fix.probability.sqrt(), suite.model.edited(&fix.edits).ok()?)))
            .collect();
        // A fix to a command leaves the model as it is.
        let edits_model = |fix: &&Fix| fix.subject == Subject::Model;
        for rival in fixes.iter().skip(1) {
            let Some(Some(scenario)) =
                self.difference([&fixes[0], rival].map(|fix| Some(fix).filter(edits_model)), budget)?
            else {
                continue;
            };
            let Some(question) = self.question(scenario, budget)? else { continue };
            let mut sides = [0.0; 2];
            for (weight, model) in &models {
                match judge(model, &question.script, &suite.settings, budget) {
                    Ok(Some(allows)) => sides[usize::from(allows)] += weight,
                    Err(crate::generate::Failure::Stopped(Stop::Cancelled)) => return Err(Cancelled),
                    _ => {}
                }
            }
            let worth = sides[0].min(sides[1]) / (1.0 + question.size() as f64 / 200.0);
            best = best.filter(|(known, _)| *known >= worth).or((worth > 0.0).then_some((worth, question)));
        }
        Ok(best.map(|(_, question)| Arc::new(question)))
    }
}
