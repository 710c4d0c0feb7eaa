//! Single edits: what each mutation operator makes of each node, and the lines that each block may lack.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::facts::cause_of_omission;
use super::{black_boxes, is_narrowed};
use crate::conjecture::{self, Form};
use crate::model::{FuncId, Model};
use crate::mutate::{Family, Operator, Site, mentions, operators};
use crate::search::plan::Promise;
use crate::search::{Candidate, Cause, Origin, Search, Subject};
use crate::suite::{Cancelled, compared, in_time};
use crate::syntax::build::conjoin;
use crate::syntax::{Draft, Kind, List, NodeId};
use crate::trial::Rewrite;

const MOST_EDITS: usize = 30_000;

/// In the order in which they get room.
#[derive(Clone, Copy)]
enum Maker {
    Operator(&'static Operator),
    Lines,
}

impl Search<'_> {
    /// The edits at the nodes where forcing a formula has shown this much promise.
    pub(in crate::search) fn edits(&self, promise: Promise) -> Result<Vec<Candidate>, Cancelled> {
        let _span = tracing::info_span!("make edits").entered();
        let results = self.results;
        let model = &*results.suite.model;
        let plan = &self.known.plan;
        // What a test compares a paragraph with is no source of ideas for it.
        let compared = compared(&results.suite);
        let mut sources = results.suspects().to_vec();
        sources.retain(|paragraph| results.suspects().len() == 1 || !compared.contains(paragraph));
        let pieces = OnceCell::new();
        let nodes = plan.paragraphs.iter().flat_map(|&paragraph| model.ast.subtree(paragraph));
        let nodes = nodes.filter(|&node| plan.promise_at(model, node) == promise);
        let sites: Vec<Site> = nodes.map(|node| Site::new(model, node).drawing_on(&sources, &pieces)).collect();
        let mut boxes = FxHashMap::<NodeId, Vec<FuncId>>::default();
        if is_narrowed(results) {
            boxes.extend(plan.paragraphs.iter().map(|&paragraph| (paragraph, black_boxes(results, paragraph))));
        }

        let short = operators(&[Family::Published, Family::Rich, Family::Calls]).into_iter().map(Maker::Operator);
        let long = operators(&[Family::Longer]).into_iter().map(Maker::Operator);
        let mut edits = Vec::new();
        for maker in short.chain([Maker::Lines]).chain(long) {
            let room = MOST_EDITS - edits.len();
            if room == 0 {
                break;
            }
            let mut own = Vec::new();
            for site in &sites {
                in_time(&self.trials.runner.budget)?;
                let forbidden = boxes.get(&model.paragraph_of(site.node)).map_or(&[][..], Vec::as_slice);
                own.extend(self.edits_at(site, maker).into_iter().filter(|edit| !calls_any(model, edit, forbidden)));
            }
            // Where there are too many, the later makers are left out, and the last that fits is spread evenly.
            let stride = own.len().div_ceil(room).max(1);
            edits.extend(own.into_iter().step_by(stride));
        }
        Ok(edits)
    }

    fn edits_at(&self, site: &Site, maker: Maker) -> Vec<Candidate> {
        let model = site.model;
        let is_in_claim = self.known.plan.claims.contains(&model.paragraph_of(site.node));
        let mut edits = match maker {
            // An assertion that is far from one that holds is no slip.
            Maker::Operator(operator) if is_in_claim && matches!(operator.family(), Family::Longer | Family::Calls) => {
                Vec::new()
            }
            Maker::Operator(operator) => self.by_operator(site, operator),
            Maker::Lines => new_lines(site),
        };
        if is_in_claim {
            edits.retain(|edit| !matches!(edit.origin, Origin::Conjecture(form) if form != Form::Guard));
            for edit in &mut edits {
                edit.subject = Subject::Assertion;
                edit.cause = Cause::Assertion;
            }
        }
        edits
    }

    fn by_operator(&self, site: &Site, operator: &'static Operator) -> Vec<Candidate> {
        let model = site.model;
        let drafts = (operator.drafts)(site);
        let rivals = drafts.len();
        let is_declaration = matches!(model.ast[model.paragraph_of(site.node)].kind, Kind::Sig(_));
        let candidate = |draft: Draft| {
            let is_alternative = matches!(draft, Draft::New(Kind::List(List::Or), _));
            let cause = if operator.family() == Family::Calls && !is_alternative {
                cause_of_omission(model, site.node)
            } else if is_declaration && self.results.failing_unsatisfiable().next().is_none() {
                Cause::MissingFact
            } else {
                Cause::Slip
            };
            let place = deleted_line(site, &draft).unwrap_or(site.node);
            Candidate {
                cause,
                rivals,
                ..Candidate::new(Rewrite::of(site.node, draft), Origin::Operator(operator), place)
            }
        };
        drafts.into_iter().map(candidate).collect()
    }
}

fn new_lines(site: &Site) -> Vec<Candidate> {
    let model = site.model;
    let conjectures = conjecture::lines(site);
    let forms: Vec<Form> = conjectures.iter().map(|conjecture| conjecture.form).collect();
    let candidate = |conjecture: conjecture::Conjecture| {
        let of_its_form = forms.iter().filter(|&&form| form == conjecture.form).count();
        // There is only one way to add all the frame conditions at once.
        let rivals = if conjecture.lines.len() > 1 { 1 } else { of_its_form };
        let rewrite = Rewrite::of(site.node, conjoin(&model.ast, site.node, conjecture.lines));
        let cause = cause_of_omission(model, site.node);
        Candidate { cause, rivals, ..Candidate::new(rewrite, Origin::Conjecture(conjecture.form), site.node) }
    };
    conjectures.into_iter().map(candidate).collect()
}

/// The one operand of a list that a draft leaves out, if it does nothing else.
fn deleted_line(site: &Site, draft: &Draft) -> Option<NodeId> {
    let kept = match draft {
        _ if !matches!(site.kind, Kind::Body | Kind::List(_)) => return None,
        Draft::New(kind, parts) if kind == site.kind => &parts[..],
        Draft::Keep(_) => std::slice::from_ref(draft),
        Draft::New(..) => return None,
    };
    if kept.len() + 1 != site.children.len() {
        return None;
    }
    let differs = |&(place, &child): &(usize, &NodeId)| kept.get(place) != Some(&Draft::Keep(child));
    site.children.iter().enumerate().find(differs).map(|(_, &child)| child)
}

fn calls_any(model: &Model, edit: &Candidate, funcs: &[FuncId]) -> bool {
    funcs.iter().any(|&func| edit.rewrite.changes().iter().any(|(_, draft)| mentions(draft, &model[func].name)))
}
