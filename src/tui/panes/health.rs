//! The parts of the model that can never matter.

use crate::health::{CAVEAT, Defect};
use crate::session::Job;
use crate::trial::examine;
use crate::tui::pane::{Binding, Keys, Mark, Pane, back, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::phrases::{land_on_remark, remark, remark_marks};
use crate::tui::sheet::{Link, Sheet};
use crate::tui::state::State;

impl Keys for HealthPane {
    const OWN: &[Binding<Self>] = &[back()];
    const ANYWHERE: &[Binding<Self>] =
        &[bind("H", "H health", "Health: the parts of the model that can never matter", |_, state, _| {
            state.open(PaneId::Health)
        })];
}

#[derive(Default)]
pub struct HealthPane {
    /// With whether some check was given up.
    found: Option<(Vec<Defect>, bool)>,
    job: Job<Option<(Vec<Defect>, bool)>>,
}

impl HealthPane {
    fn defects(&self) -> impl Iterator<Item = &Defect> {
        self.found.iter().flat_map(|(defects, _)| defects)
    }
}

impl Pane for HealthPane {
    fn refresh(&mut self, state: &mut State) {
        self.found = self.job.take().flatten().or(self.found.take());
        let is_due = self.found.is_none() && !self.job.is_busy() && state.results.has_all_verdicts();
        let Some(evidence) = state.evidence().filter(|_| is_due).cloned() else { return };
        self.job = state.jobs.start(move |cancel| examine(&evidence, &evidence.suite.settings.budget(cancel)).ok());
    }

    fn forget(&mut self) {
        *self = HealthPane::default();
    }

    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        for (index, defect) in self.defects().enumerate() {
            remark(state, sheet, index, (defect.kind, defect.span, &defect.message), &defect.core);
        }
        match &self.found {
            None => sheet.say("Checking that everything written can matter…", state.theme.dim),
            Some((_, true)) => sheet.say(CAVEAT, state.theme.warning),
            Some((defects, _)) if defects.is_empty() => {
                sheet.say("✓ Every part of the model can matter in these scopes.", state.theme.pass)
            }
            Some(_) => {}
        }
    }

    fn marks(&self, state: &State) -> Option<Vec<Mark>> {
        Some(self.defects().flat_map(|defect| remark_marks(state, defect.span, &defect.core)).collect())
    }

    fn land(&mut self, link: Link, state: &mut State) {
        land_on_remark(state, link, &Vec::from_iter(self.defects().map(|defect| defect.span)));
    }
}
