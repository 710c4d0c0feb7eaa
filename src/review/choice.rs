//! Which surprises are listed, and in what order.

use super::survey::{Status, Survey};
use super::{USUAL_COUNT, features, order, violation};
use crate::conjecture::{Shape, ShapeKind};
use crate::logic::Stop;
use crate::model::Model;
use crate::syntax::{Kind, lexemes};

pub struct Choice {
    /// Of shapes.
    pub listed: Vec<usize>,
    pub gave_up: bool,
    pub has_more: bool,
}

/// Takes the likeliest surprise that is left, or a stronger one that overlaps it, until there are enough.
pub fn choose(survey: &mut Survey, model: &Model, shapes: &[Shape], most: usize) -> Result<Choice, Stop> {
    let statuses = survey.statuses()?;
    let features = features::of_all(model, shapes, &statuses);
    let asked = formulas_of_commands(model);
    let (answered, open): (Vec<usize>, Vec<usize>) = (0..shapes.len())
        .filter(|&index| matches!(statuses[index], Status::Surprise { .. }))
        .partition(|&index| asked.contains(&tokens(&violation::text(model, &shapes[index]))));
    let (of_steps, ranked): (Vec<usize>, Vec<usize>) =
        open.into_iter().partition(|&index| shapes[index].is_about_steps());
    let mut left: Vec<(usize, f64)> =
        ranked.into_iter().map(|index| (index, order::log_odds(shapes[index].kind, &features[index]))).collect();

    let (first, last) = split_steps(shapes, of_steps);
    let mut chooser = Chooser { survey, shapes, answered, listed: first };
    // Further on, a stronger surprise may take the place of one that is listed. So a short list is cut from a longer one.
    while !left.is_empty() && chooser.listed.len() <= most.max(USUAL_COUNT) {
        left.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let best = chooser.strongest(left[0].0, left.iter().map(|&(index, _)| index))?;
        let likeliest = left.remove(0).0;
        left.retain(|&(index, _)| index != best);
        if chooser.list(best)? {
            for (_, odds) in left.iter_mut().filter(|(other, _)| shapes[*other].kind == shapes[likeliest].kind) {
                *odds += order::repetition();
            }
        }
    }
    let mut listed = [chooser.listed, last].concat();
    let has_more = listed.len() > most;
    listed.truncate(most);
    Ok(Choice { listed, gave_up: survey.gave_up, has_more })
}

/// What a step can do comes before the rest, and is not ranked. So that it crowds nothing out, each kind has only so
/// many places there, and further ones go to the end.
fn split_steps(shapes: &[Shape], mut of_steps: Vec<usize>) -> (Vec<usize>, Vec<usize>) {
    const KINDS: [ShapeKind; 3] = [ShapeKind::Frame, ShapeKind::OnlyGrows, ShapeKind::NotStuck];
    const PLACES: usize = 3;
    let mut first = Vec::new();
    for kind in KINDS {
        first.extend(of_steps.iter().filter(|&&index| shapes[index].kind == kind).take(PLACES));
    }
    of_steps.retain(|index| !first.contains(index));
    (first, of_steps)
}

struct Chooser<'a, 's> {
    survey: &'a mut Survey<'s>,
    shapes: &'a [Shape],
    /// The surprises that a command asks about.
    answered: Vec<usize>,
    listed: Vec<usize>,
}

impl Chooser<'_, '_> {
    /// Whether two surprises have a subject in common, and one cannot occur without the other.
    fn brings_about(&mut self, stronger: usize, weaker: usize) -> Result<bool, Stop> {
        let [a, b] = [&self.shapes[stronger], &self.shapes[weaker]];
        let overlap = a.paragraph == b.paragraph && a.subjects().any(|own| b.subjects().any(|other| other == own));
        Ok(overlap && self.survey.implies(stronger, weaker)?)
    }

    /// A rival is preferred if it says more about no more relations. So is one that says the same in plainer words.
    fn strongest(&mut self, mut best: usize, rivals: impl Iterator<Item = usize>) -> Result<usize, Stop> {
        let is_analogy = |index: usize| self.shapes[index].kind == ShapeKind::Analogy;
        for rival in rivals {
            let is_as_simple =
                self.shapes[rival].subjects().all(|own| self.shapes[best].subjects().any(|it| it == own));
            if rival == best || is_analogy(rival) || !is_as_simple || !self.brings_about(rival, best)? {
                continue;
            }
            if is_analogy(best) || !self.survey.implies(best, rival)? {
                best = rival;
            }
        }
        Ok(best)
    }

    /// Adds a surprise, unless a stronger one is known. It takes the place of any weaker ones.
    fn list(&mut self, new: usize) -> Result<bool, Stop> {
        for known in [&self.answered[..], &self.listed].concat() {
            if self.brings_about(known, new)? {
                return Ok(false);
            }
        }
        let mut listed = Vec::new();
        for old in self.listed.clone().into_iter().chain([new]) {
            let kept = if old == new || self.brings_about(new, old)? { new } else { old };
            if !listed.contains(&kept) {
                listed.push(kept);
            }
        }
        // `--forbid 3` must mean the same surprise however many were listed, so a long list is only added to.
        if self.listed.len() > USUAL_COUNT && !listed.starts_with(&self.listed) {
            return Ok(false);
        }
        self.listed = listed;
        Ok(true)
    }
}

/// The formula of each command, or of the predicate that it runs, however it is spaced.
fn formulas_of_commands(model: &Model) -> Vec<Vec<String>> {
    let bodies = model.commands.iter().map(|command| model.body_of(command.target.unwrap_or(command.node)));
    let only_lines = bodies.filter_map(|body| match (&model.ast[body].kind, &model.ast[body].children[..]) {
        (Kind::Body, [_]) => Some(model.sources.text(model.ast[body].span)),
        _ => None,
    });
    only_lines.map(|text| tokens(&text[1..text.len() - 1])).collect()
}

fn tokens(text: &str) -> Vec<String> {
    lexemes(text, 0..text.len()).map(|(_, token)| token.to_owned()).collect()
}
