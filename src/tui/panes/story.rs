//! What happens in a test's counterexample and why the assertion is false there, or what forbids an instance.

use std::sync::Arc;

use crate::inspect::{Aim, Explanation, Passage, Reason, Story, explain, untaken};
use crate::logic::{Budget, Stop};
use crate::model::{Model, SigId};
use crate::session::Job;
use crate::step::{Cause, cause};
use crate::syntax::NodeId;
use crate::tui::pane::{Binding, Keys, Mark, Pane, back, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::phrases::{dimmed, sig_called, toned};
use crate::tui::prompt::{Prompt, Purpose};
use crate::tui::sheet::{Link, Sheet};
use crate::tui::state::{Selection, State};
use crate::tui::text::{Text, ink, plain};

impl Keys for StoryPane {
    const OWN: &[Binding<Self>] = &[
        back(),
        bind("[ ]", "] another", "The previous story, or one of another kind", |pane, state, key| match key {
            0 => pane.show(pane.shown.saturating_sub(1), state),
            _ => pane.next(state),
        }),
        bind("F", "F fork", "Another way on, from the step before the cursor", |pane, state, _| {
            pane.vary(Aim::Fork(state.told.as_ref().map_or(0, |told| told.1).max(1)), state)
        }),
        bind("I C", "", "Another first state, or another configuration", |pane, state, key| {
            pane.vary([Aim::Fork(0), Aim::Configuration][key], state)
        }),
        bind("P", "", "Take the atoms of a signature for moments; an empty name takes the usual one", |_, state, _| {
            state.prompt = Some(Prompt::new(PaneId::Story, Purpose::Project, ""));
        }),
    ];
    const ANYWHERE: &[Binding<Self>] = &[bind(
        "t",
        "t story",
        "What happens in the selected test's counterexample, or forbids its instance",
        |_, state, _| state.open(PaneId::Story),
    )];
}

/// An explanation, ready to be drawn.
struct Page {
    story: Option<Arc<Story>>,
    passages: Vec<Passage>,
    untaken: Vec<NodeId>,
}

impl Page {
    fn of(story: Story, budget: &Budget) -> Result<Page, Stop> {
        let (passages, untaken) = (story.passages(), untaken(&story.named, &budget.start())?);
        Ok(Page { story: Some(Arc::new(story)), passages, untaken })
    }
}

#[derive(Default)]
pub struct StoryPane {
    test: Option<usize>,
    over: Option<SigId>,
    pages: Vec<Page>,
    shown: usize,
    job: Job<Result<Option<Page>, Stop>>,
    failure: Option<Stop>,
    /// Of the first story. It takes longer to find.
    cause: Option<Cause>,
    finding_cause: Job<Option<Cause>>,
    /// The parts of the tree that are open though off the path, or closed though on it, by their numbers.
    toggled: Vec<usize>,
}

/// A part of the tree that is in view.
struct Branch<'a> {
    /// Its place in the whole tree, parents first.
    number: usize,
    depth: usize,
    is_open: bool,
    reason: &'a Reason,
}

impl StoryPane {
    fn story(&self) -> Option<&Arc<Story>> {
        self.pages.get(self.shown)?.story.as_ref()
    }

    fn show(&mut self, page: usize, state: &mut State) {
        (self.shown, self.toggled) = (page, Vec::new());
        state.told = self.story().map(|story| (story.named.clone(), 0));
    }

    fn start(&mut self, state: &mut State, find: impl FnOnce(&Budget) -> Result<Option<Story>, Stop> + Send + 'static) {
        let Some(suite) = self.story().filter(|_| !self.job.is_busy()).map(|story| story.named.suite.clone()) else {
            return;
        };
        self.job = state.jobs.start(move |cancel| {
            let budget = suite.settings.budget(cancel);
            find(&budget)?.map(|story| Page::of(story, &budget)).transpose()
        });
    }

    fn next(&mut self, state: &mut State) {
        if self.shown + 1 < self.pages.len() {
            return self.show(self.shown + 1, state);
        }
        let seen: Vec<_> = self.pages.iter().filter_map(|page| page.story.clone()).collect();
        self.start(state, move |budget| Story::another(&seen, budget));
    }

    fn vary(&mut self, aim: Aim, state: &mut State) {
        let Some(story) = self.story().cloned() else { return };
        self.start(state, move |budget| story.varied(aim, budget));
    }

    fn branches(&self) -> Vec<Branch<'_>> {
        let mut stack = Vec::from_iter(self.story().map(|story| (&story.reason, 0, true)));
        let (mut shown, mut number) = (Vec::new(), 0);
        while let Some((reason, depth, is_shown)) = stack.pop() {
            let is_open = reason.is_on_path != self.toggled.contains(&number);
            shown.extend(is_shown.then_some(Branch { number, depth, is_open, reason }));
            stack.extend(reason.parts.iter().rev().map(|part| (part, depth + 1, is_shown && is_open)));
            number += 1;
        }
        shown
    }
}

fn branch_row(model: &Model, state: &State, Branch { depth, is_open, reason, .. }: &Branch) -> Text {
    let theme = &state.theme;
    let fold = if reason.parts.is_empty() {
        "  "
    } else if *is_open {
        "▾ "
    } else {
        "▸ "
    };
    let value = match reason.value {
        Some(true) => ink("true  ", theme.pass),
        Some(false) => ink("false ", theme.fail),
        None => ink("?     ", theme.dim),
    };
    let case = if reason.case.is_empty() { String::new() } else { format!("{}: ", reason.case) };
    let operands = if reason.operands.is_empty() { String::new() } else { format!("  {}", reason.operands) };
    let indent = plain(format!("{}{fold}", " ".repeat(*depth)));
    vec![
        indent,
        value,
        ink(case, theme.warning),
        plain(model.excerpt(model.ast[reason.node].span)),
        ink(operands, theme.dim),
    ]
}

impl Pane for StoryPane {
    fn wants_room(&self) -> bool {
        true
    }

    fn refresh(&mut self, state: &mut State) {
        self.cause = self.finding_cause.take().flatten().or(self.cause.take());
        match self.job.take() {
            Some(Ok(Some(page))) => {
                self.pages.push(page);
                self.show(self.pages.len() - 1, state);
            }
            Some(Ok(None)) => state.tell("No such instance was found in this scope."),
            Some(Err(stop)) if self.pages.is_empty() => self.failure = Some(stop),
            Some(Err(stop)) => state.tell(format!("No other instance was found: {stop}.")),
            None => {}
        }
        let Some((evidence, test)) = state.evidence().cloned().zip(state.test.item) else { return };
        if self.test == Some(test) || evidence.verdict(test).is_none() {
            return;
        }
        let over = self.over;
        (*self, state.told) = (StoryPane { test: Some(test), over, ..StoryPane::default() }, None);
        let results = evidence.clone();
        self.finding_cause = state
            .jobs
            .start(move |cancel| cause(&results, test, &results.suite.settings.budget(cancel)).ok().flatten());
        self.job = state.jobs.start(move |cancel| {
            let budget = evidence.suite.settings.budget(cancel);
            Ok(Some(match explain(&evidence, test, over, &budget)? {
                Explanation::Story(story) => Page::of(*story, &budget)?,
                Explanation::Obstacle(obstacle) => {
                    let passages = obstacle.passages(&evidence.suite.model);
                    Page { story: None, passages, untaken: Vec::new() }
                }
            }))
        });
    }

    fn forget(&mut self) {
        *self = StoryPane::default();
    }

    fn take_text(&mut self, _: Purpose, name: &str, state: &mut State) {
        if let Some(over) = sig_called(state, name) {
            *self = StoryPane { over, ..StoryPane::default() };
        }
    }

    fn subject(&self, _: &State) -> Option<usize> {
        Some((self.test? << 16) + self.shown)
    }

    fn caption(&self, state: &State) -> Text {
        let name =
            state.evidence().zip(self.test).map(|(evidence, test)| plain(format!("of {}", evidence.suite.label(test))));
        let count = (self.pages.len() > 1).then(|| plain(format!(" · {} of {}", self.shown + 1, self.pages.len())));
        name.into_iter().chain(count).chain(self.job.is_busy().then(|| ink(" · solving…", state.theme.dim))).collect()
    }

    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        let theme = &state.theme;
        let Some((page, model)) = self.pages.get(self.shown).zip(state.model()) else {
            let failure = self.failure.as_ref().map(|stop| format!("There is no story to tell: {stop}."));
            return sheet.say(failure.unwrap_or("Looking for a small instance…".to_owned()), theme.dim);
        };
        if let Some(cause) = self.cause.as_ref().filter(|_| self.shown == 0) {
            sheet.paragraph(Some(Link::Node(cause.node)), vec![ink(cause.message.clone(), theme.warning)]);
        }
        for (index, passage) in page.passages.iter().enumerate() {
            let link = (passage.node.is_some() || passage.moment.is_some()).then_some(Link::Item(index, None));
            sheet.paragraph(link, toned(passage.row.clone(), theme));
        }
        for (index, branch) in self.branches().iter().enumerate() {
            (index == 0).then(|| sheet.say("Why (Enter opens and closes a part):", theme.dim));
            let row = branch_row(model, state, branch);
            sheet.item(Link::Item(0, Some(branch.number)), move || row.clone());
        }
    }

    fn marks(&self, state: &State) -> Option<Vec<Mark>> {
        Some(dimmed(state, &self.pages.get(self.shown)?.untaken))
    }

    fn land(&mut self, link: Link, state: &mut State) {
        let (node, moment) = match link {
            Link::Item(_, Some(number)) => {
                let branch = self.branches().into_iter().find(|branch| branch.number == number);
                branch.map_or((None, None), |branch| (Some(branch.reason.node), branch.reason.moment))
            }
            Link::Item(index, None) => {
                let passage = self.pages.get(self.shown).and_then(|page| page.passages.get(index));
                passage.map_or((None, None), |passage| (passage.node, passage.moment))
            }
            Link::Node(node) => (Some(node), None),
            Link::Test(_) => return,
        };
        state.test = self.test.map_or(state.test, Selection::of);
        node.into_iter().for_each(|node| state.select(node));
        state.told.iter_mut().for_each(|told| told.1 = moment.unwrap_or(told.1));
    }

    fn enter(&mut self, link: Link, _: &mut State) {
        match link {
            Link::Item(_, Some(number)) if self.toggled.contains(&number) => {
                self.toggled.retain(|&other| other != number)
            }
            Link::Item(_, Some(number)) => self.toggled.push(number),
            _ => {}
        }
    }
}
