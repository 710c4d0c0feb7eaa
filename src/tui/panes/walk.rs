//! Steps through the model's state machine: what can happen next, and why an action cannot.

use std::sync::Arc;

use crate::generate::Script;
use crate::inspect::NamedInstance;
use crate::logic::{Budget, Stop};
use crate::model::Relation;
use crate::session::Job;
use crate::source::plural;
use crate::step::{Goal, Position, Rules, Walk};
use crate::suite::Suite;
use crate::syntax::NodeId;
use crate::tui::pane::{Binding, Keys, Mark, Pane, back, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::phrases::toned;
use crate::tui::prompt::{Prompt, Purpose};
use crate::tui::sheet::{Link, Sheet};
use crate::tui::state::State;
use crate::tui::text::{Text, ink, plain};

impl Keys for WalkPane {
    const OWN: &[Binding<Self>] = &[
        back(),
        bind("Enter", "Enter take", "Take a call, get to a disabled action, or go back to a state", |_, state, _| {
            state.act(crate::tui::action::Action::Enter)
        }),
        bind("b Backspace", "b step back", "Take the last step back", |pane, state, _| pane.go_back(state)),
        bind(
            ">",
            "> get there",
            "Go the shortest way to where a formula holds, or an action is enabled",
            |_, state, _| {
                state.prompt = Some(Prompt::new(PaneId::Walk, Purpose::Reach, ""));
            },
        ),
        bind(".", "", "Type a call to take, or to hear why it cannot be taken", |_, state, _| {
            state.prompt = Some(Prompt::new(PaneId::Walk, Purpose::Take, ""));
        }),
        bind(
            "y n",
            "y/n test",
            "Make a test that the walk must be possible, or its last step must not",
            |pane, state, key| pane.make_a_test(state, key == 0),
        ),
        bind(":", ": watch", "Watch an expression; an empty one clears the list", |pane, state, _| {
            let prompt = Prompt::new(PaneId::Walk, Purpose::Watch, "");
            state.prompt = Some(Prompt { earlier: pane.watched.clone(), ..prompt });
        }),
        bind("I", "", "Start from another first state; a formula may say which", |_, state, _| {
            state.prompt = Some(Prompt::new(PaneId::Walk, Purpose::Start, ""));
        }),
    ];
    const ANYWHERE: &[Binding<Self>] = &[bind(
        "W",
        "W walk",
        "Walk through the state machine; in a story, from the cursor's row",
        |pane, state, _| pane.open(state),
    )];
}

/// The kinds of rows, as the first number of their links.
const MOMENT: usize = 0;
const DISABLED: usize = 1;
/// The first enabled call, whose part is an outcome. The others follow.
const ENABLED: usize = 2;

/// What a job comes back with.
enum News {
    Moved(Box<Position>, Option<String>),
    /// The walk stays where it is, for this reason, which may have a place.
    Stays(String, Option<NodeId>),
    Tests(Vec<(Script, bool)>),
}

#[derive(Default)]
pub struct WalkPane {
    position: Option<Position>,
    /// A walk in the model as it was before it was last read, which is to be taken again.
    earlier: Option<Walk>,
    /// The first states that have been shown.
    starts: Vec<Walk>,
    watched: Vec<String>,
    /// Counts the positions that have been shown.
    moves: usize,
    job: Job<Result<News, Stop>>,
    failure: Option<Stop>,
}

impl WalkPane {
    fn walk(&self) -> Option<Walk> {
        self.position.as_ref().filter(|_| !self.job.is_busy()).map(|position| position.walk.clone())
    }

    /// Starts a job that finds the next walk, or why there is none.
    fn go(&mut self, state: &mut State, find: impl FnOnce(&Budget) -> Result<Found, Stop> + Send + 'static) {
        let Some(settings) = state.evidence().map(|evidence| evidence.suite.settings.clone()) else { return };
        let watched = self.watched.clone();
        self.failure = None;
        self.job = state.jobs.start(move |cancel| {
            let budget = settings.budget(cancel);
            Ok(match find(&budget)? {
                Found::Walk(walk, remark) => News::Moved(Position::new(walk, &watched, &budget)?.into(), remark),
                Found::Nothing(reason, node) => News::Stays(reason, node),
            })
        });
    }

    fn go_to(&mut self, state: &mut State, walk: Walk) {
        self.go(state, move |_| Ok(Found::Walk(walk, None)));
    }

    fn open(&mut self, state: &mut State) {
        if let Some((story, moment)) = state.told.clone().filter(|_| state.detail == PaneId::Story) {
            self.position = None;
            self.earlier = None;
            self.go(state, move |budget| {
                let rules = Rules::new(&story.suite, Some(story.test))?;
                from_instance(rules, &story, moment, budget)
            });
        }
        state.open(PaneId::Walk);
    }

    fn start(&mut self, state: &mut State, condition: Option<String>) {
        let Some(suite) = state.evidence().map(|evidence| evidence.suite.clone()) else { return };
        let rules = self.position.as_ref().map(|position| position.walk.rules.clone());
        let seen = if condition.is_some() { Vec::new() } else { self.starts.clone() };
        self.go(state, move |budget| {
            let rules = rules.map_or_else(|| Rules::new(&suite, None).map(Arc::new), Ok)?;
            let which = if condition.is_some() {
                " such"
            } else if seen.is_empty() {
                ""
            } else {
                " other"
            };
            Ok(match Walk::start(rules, &seen, condition.as_deref(), budget)? {
                Some(walk) => Found::Walk(walk, None),
                None => Found::Nothing(format!("The model has no{which} first state in this scope."), None),
            })
        });
    }

    fn go_back(&mut self, state: &mut State) {
        match self.walk() {
            Some(walk) if walk.now() > 0 => self.go_to(state, walk.up_to(walk.now() - 1)),
            Some(_) => state.tell("This is where the walk starts."),
            None => {}
        }
    }

    fn get_to(&mut self, state: &mut State, walk: Walk, goal: Goal) {
        self.go(state, move |budget| {
            Ok(match walk.route(&goal, budget)? {
                Ok(longer) => {
                    let is_same_start = longer.up_to(0).named.instance == walk.up_to(0).named.instance;
                    let start = if is_same_start { "" } else { ", from another first state" };
                    let remark = format!("Got there in {}{start}.", plural(longer.now() - walk.now(), "step"));
                    Found::Walk(longer, Some(remark))
                }
                Err(reason) => Found::Nothing(reason, None),
            })
        });
    }

    fn make_a_test(&mut self, state: &mut State, is_allowed: bool) {
        let Some(walk) = self.walk() else { return };
        self.job = state.jobs.start(move |cancel| {
            let record = walk.record(&walk.rules.suite.settings.budget(cancel).start())?;
            Script::of_walk(&record, is_allowed).map(News::Tests)
        });
    }

    fn collect(&mut self, state: &mut State) {
        match self.job.take() {
            Some(Ok(News::Moved(position, remark))) => {
                if position.walk.now() == 0 {
                    self.starts.push(position.walk.clone());
                }
                self.position = Some(*position);
                self.earlier = None;
                self.moves += 1;
                if let Some(remark) = remark {
                    state.tell(remark);
                }
            }
            Some(Ok(News::Stays(reason, _))) if self.position.is_none() => {
                self.failure = Some(Stop::error(reason.trim_end_matches('.')));
            }
            Some(Ok(News::Stays(reason, node))) => {
                if let Some(node) = node {
                    state.select(node);
                }
                state.tell(reason);
            }
            Some(Ok(News::Tests(tests))) => {
                for (script, is_allowed) in &tests {
                    state.record(script, *is_allowed);
                }
                state.results.remark = Some(format!("The walk is now {}. S saves.", plural(tests.len(), "test")));
            }
            Some(Err(stop)) if self.position.is_none() => self.failure = Some(stop),
            Some(Err(stop)) => state.tell(format!("That cannot be done: {stop}.")),
            None => {}
        }
    }

    fn fill_choices(position: &Position, state: &State, sheet: &mut Sheet) {
        let theme = &state.theme;
        let choices = &position.choices;
        if let Some(deadlock) = choices.deadlock() {
            sheet.say(deadlock, theme.fail);
        }
        if !choices.enabled.is_empty() {
            sheet.say("Enabled:", theme.dim);
        }
        for (index, enabled) in choices.enabled.iter().enumerate() {
            for (number, outcome) in enabled.outcomes.iter().enumerate() {
                let call = if number == 0 {
                    ink(format!("  {}", enabled.text), theme.added)
                } else {
                    ink("    or", theme.dim)
                };
                let link = Link::Item(ENABLED + index, Some(number));
                sheet.paragraph(Some(link), vec![call, plain(format!("  {}", outcome.changes))]);
            }
            if enabled.has_more_outcomes {
                sheet.say("    and more outcomes", theme.dim);
            }
        }
        for name in &choices.cut_short {
            sheet.say(format!("  and more calls of {name}"), theme.dim);
        }
        if !choices.disabled.is_empty() {
            sheet.say("Disabled (Enter gets there):", theme.dim);
        }
        for (index, disabled) in choices.disabled.iter().enumerate() {
            let row =
                vec![ink(format!("  {}", disabled.name), theme.warning), plain(format!("  {}", disabled.message))];
            sheet.paragraph(Some(Link::Item(DISABLED, Some(index))), row);
        }
    }
}

enum Found {
    /// With something to tell the user.
    Walk(Walk, Option<String>),
    Nothing(String, Option<NodeId>),
}

fn from_instance(rules: Rules, named: &NamedInstance, moment: usize, budget: &Budget) -> Result<Found, Stop> {
    let walk = Walk::from_story(rules.into(), named, moment, &budget.start())?;
    let is_cut = walk.now() < moment || !walk.starts_at_first();
    let remark = is_cut.then(|| "The machine does not come to this state in that way, so the walk starts here.".into());
    Ok(Found::Walk(walk, remark))
}

/// The rules of a walk in a new reading of the model, if its states still mean the same there.
fn same_rules(walk: &Walk, suite: &Arc<Suite>) -> Option<Rules> {
    let old = &walk.rules.suite;
    let declarations = |suite: &Suite| {
        let model = &*suite.model;
        let declaration = |it: Relation| (it, it.name(model).to_owned(), it.ty(model).clone(), it.is_var(model.view()));
        (model.sigs.len(), model.fields.len(), Vec::from_iter(Relation::all(model).map(declaration)))
    };
    let strings = |suite: &Suite, test: usize| suite.tests[test].scopes.as_ref().ok().map(|it| it.strings.clone());
    let test = suite.tests.iter().position(|test| test.name == old.tests[walk.rules.test].name)?;
    let is_alike = declarations(old) == declarations(suite) && strings(old, walk.rules.test) == strings(suite, test);
    Rules::new(suite, Some(test)).ok().filter(|_| is_alike)
}

impl Pane for WalkPane {
    fn wants_room(&self) -> bool {
        true
    }

    fn refresh(&mut self, state: &mut State) {
        self.collect(state);
        let is_due = self.position.is_none() && self.failure.is_none() && !self.job.is_busy();
        let Some(suite) = state.evidence().filter(|_| is_due).map(|evidence| evidence.suite.clone()) else { return };
        let Some(earlier) = self.earlier.clone() else { return self.start(state, None) };
        self.go(state, move |budget| {
            let again =
                same_rules(&earlier, &suite).map(|rules| from_instance(rules, &earlier.named, earlier.now(), budget));
            if let Some(Ok(found)) = again {
                return Ok(found);
            }
            Ok(match Walk::start(Rules::new(&suite, None)?.into(), &[], None, budget)? {
                Some(walk) => Found::Walk(walk, Some("The model has changed, so the walk starts afresh.".into())),
                None => Found::Nothing("The model has no first state in this scope.".into(), None),
            })
        });
    }

    fn forget(&mut self) {
        let earlier = self.position.take().map(|position| position.walk).or(self.earlier.take());
        *self = WalkPane { earlier, watched: std::mem::take(&mut self.watched), ..WalkPane::default() };
    }

    fn take_text(&mut self, purpose: Purpose, text: &str, state: &mut State) {
        let text = text.trim().to_owned();
        if purpose == Purpose::Start {
            return self.start(state, Some(text).filter(|text| !text.is_empty()));
        }
        let Some(walk) = self.walk() else { return };
        match purpose {
            Purpose::Watch => {
                self.watched.retain(|old| !text.is_empty() && *old != text);
                self.watched.extend(Some(text).filter(|text| !text.is_empty()));
                self.go_to(state, walk);
            }
            _ if text.is_empty() => {}
            Purpose::Reach => {
                let goal = Goal::of(&walk, &text);
                self.get_to(state, walk, goal);
            }
            _ => self.go(state, move |budget| {
                Ok(match walk.take_written(&text, &budget.start())? {
                    Ok(longer) => Found::Walk(longer, None),
                    Err(refusal) => Found::Nothing(refusal.message, refusal.node),
                })
            }),
        }
    }

    fn subject(&self, _: &State) -> Option<usize> {
        Some(self.moves)
    }

    fn caption(&self, state: &State) -> Text {
        let mut caption = Text::new();
        if let Some(Position { walk, .. }) = &self.position {
            let test = walk.rules.suite.label(walk.rules.test);
            caption.push(plain(format!("{} in the scope of {test}", plural(walk.now(), "step"))));
        }
        if self.job.is_busy() {
            caption.push(ink(" · solving…", state.theme.dim));
        }
        caption
    }

    /// What can happen next comes first, since the walk grows.
    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        let theme = &state.theme;
        let Some(position) = &self.position else {
            let failure = self.failure.as_ref().map(|stop| format!("There is nothing to walk through: {stop}."));
            return sheet.say(failure.unwrap_or("Looking for a first state…".to_owned()), theme.dim);
        };
        let walk = &position.walk;
        let heading = ink(format!("{}  ", walk.named.moment_name(walk.now())), theme.strong);
        sheet.paragraph(None, [vec![heading], toned(walk.present(), theme)].concat());
        for (text, value) in &position.watched {
            let value = match value {
                Ok(value) => ink(format!("  is {value}"), theme.strong),
                Err(stop) => ink(format!("  {stop}"), theme.warning),
            };
            sheet.paragraph(None, vec![ink(": ", theme.key), plain(text.clone()), value]);
        }
        for (sign, style, is_broken) in [("✗ Broken", theme.fail, true), ("✓ Not broken so far", theme.pass, false)]
        {
            let names = position.assertions(is_broken);
            if !names.is_empty() {
                sheet.say(format!("{sign}: {}", names.join(", ")), style);
            }
        }
        WalkPane::fill_choices(position, state, sheet);
        sheet.say("The walk so far (Enter goes back):", theme.dim);
        sheet.paragraph(None, [vec![ink("  always  ", theme.dim)], toned(walk.configuration(), theme)].concat());
        for moment in 0..=walk.now() {
            let row = [vec![plain("  ")], toned(walk.row(moment), theme)].concat();
            sheet.paragraph(Some(Link::Item(MOMENT, Some(moment))), row);
        }
    }

    fn marks(&self, state: &State) -> Option<Vec<Mark>> {
        let position = self.position.as_ref()?;
        let mark = |node: NodeId| Mark {
            span: position.walk.rules.model().ast[node].span,
            style: state.theme.core,
            label: "✗".into(),
        };
        Some(position.choices.disabled.iter().map(|disabled| mark(disabled.node)).collect())
    }

    fn land(&mut self, link: Link, state: &mut State) {
        let Some(Position { walk, choices, .. }) = &self.position else { return };
        let Link::Item(kind, Some(index)) = link else { return };
        let node = match kind {
            MOMENT => index.checked_sub(1).and_then(|step| walk.calls.get(step)?.node(&walk.rules)),
            DISABLED => choices.disabled.get(index).map(|disabled| disabled.node),
            _ => choices.enabled.get(kind - ENABLED).and_then(|enabled| enabled.call.node(&walk.rules)),
        };
        if let Some(node) = node {
            state.select(node);
        }
    }

    fn enter(&mut self, link: Link, state: &mut State) {
        let Some((walk, position)) = self.walk().zip(self.position.as_ref()) else { return };
        let Link::Item(kind, Some(index)) = link else { return };
        match kind {
            MOMENT => self.go_to(state, walk.up_to(index.min(walk.now()))),
            DISABLED => {
                if let Some(goal) = position.choices.disabled.get(index).map(|disabled| Goal::Enabled(disabled.action))
                {
                    self.get_to(state, walk, goal);
                }
            }
            _ => {
                let enabled = position.choices.enabled.get(kind - ENABLED);
                if let Some(longer) = enabled.and_then(|it| Some(walk.take(&it.call, it.outcomes.get(index)?))) {
                    self.go_to(state, longer);
                }
            }
        }
    }
}
