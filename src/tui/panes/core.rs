//! A test's core: step through its members, switch them off, ask for another, or see what the failing tests share.

use std::sync::Arc;

use crate::inspect::{Off, Remainder, another_core, shared_members, solve_without};
use crate::locate::Evidence;
use crate::logic::Stop;
use crate::session::Job;
use crate::solve::{Core, Member};
use crate::suite::Verdict;
use crate::syntax::NodeId;
use crate::tui::pane::{Binding, Keys, Mark, Pane, back, bind};
use crate::tui::pane_id::PaneId;
use crate::tui::sheet::{Link, Sheet};
use crate::tui::state::{Selection, State};
use crate::tui::text::{self, Text, ink, plain};

impl Keys for CorePane {
    const OWN: &[Binding<Self>] = &[
        back(),
        bind("Space", "Space off/on", "Switch the member off, or on, and solve again", |pane, state, _| {
            pane.switch(state, false)
        }),
        bind("d", "", "The same for every case of the member's node", |pane, state, _| pane.switch(state, true)),
        bind("[ ]", "] another", "The previous core, or another", |pane, state, key| {
            if key == 0 { pane.shown = pane.shown.saturating_sub(1) } else { pane.another(state) }
        }),
        bind("v", "v shared", "What the failing tests' cores share, or back", |pane, _, _| pane.shows_shared ^= true),
    ];
    const ANYWHERE: &[Binding<Self>] =
        &[bind("c", "c core", "The selected test's core, or else the first failing test's", |pane, state, _| {
            pane.open(state)
        })];
}

#[derive(Default)]
pub struct CorePane {
    /// The test that all the rest is about.
    test: Option<usize>,
    off: Vec<(Member, Off)>,
    /// The cores found with those members off, and which is shown.
    cores: Vec<Core>,
    shown: usize,
    job: Job<Result<Option<Remainder>, Stop>>,
    failure: Option<Stop>,
    shows_shared: bool,
    /// No test with a core was known when the pane was opened.
    is_waiting: bool,
}

fn has_core(evidence: &Evidence, test: usize) -> bool {
    evidence.verdict(test) == Some(Verdict::Unsat)
}

impl CorePane {
    fn switch(&mut self, state: &mut State, whole_node: bool) {
        let Some(Link::Item(index, _)) = state.cursor else { return };
        let Some(member) = self.member(index).cloned() else { return };
        match self.off.iter().position(|(off, _)| off.index == index) {
            Some(at) => drop(self.off.remove(at)),
            None if whole_node => self.off.push((member.clone(), Off::Node(member.node))),
            None => self.off.push((member, Off::Member(index))),
        }
        self.solve(state);
    }

    fn open(&mut self, state: &mut State) {
        state.open(PaneId::Core);
        (self.shows_shared, self.is_waiting) = (false, true);
    }

    fn offs(&self) -> Vec<Off> {
        self.off.iter().map(|&(_, off)| off).collect()
    }

    fn member(&self, index: usize) -> Option<&Member> {
        let on = self.cores.get(self.shown).into_iter().flat_map(|core| &core.members);
        on.chain(self.off.iter().map(|(member, _)| member)).find(|member| member.index == index)
    }

    fn solve(&mut self, state: &mut State) {
        (self.cores, self.shown, state.freed, self.failure, self.job) = Default::default();
        let Some((evidence, test)) = state.evidence().zip(self.test) else { return };
        if let Some(Ok(core)) = evidence.cores.get(&test).filter(|_| self.off.is_empty()) {
            return self.cores.push(core.clone());
        }
        let (suite, off) = (evidence.suite.clone(), self.offs());
        self.job =
            state.jobs.start(move |cancel| solve_without(&suite, test, &off, &suite.settings.budget(cancel)).map(Some));
    }

    fn collect(&mut self, state: &mut State) {
        match self.job.take() {
            Some(Ok(Some(Remainder::Core(core)))) => {
                self.shown = self.cores.len();
                self.cores.push(core);
            }
            Some(Ok(Some(Remainder::Instance(instance)))) => state.freed = self.test.zip(Some(Arc::new(instance))),
            Some(Ok(None)) => state.tell("The test has no other core."),
            Some(Err(stop)) if self.cores.is_empty() => self.failure = Some(stop),
            Some(Err(stop)) => state.tell(format!("No other core was found: {stop}.")),
            None => {}
        }
    }

    fn another(&mut self, state: &mut State) {
        if self.shown + 1 < self.cores.len() {
            self.shown += 1;
            return;
        }
        let can_ask = !self.cores.is_empty() && !self.job.is_busy();
        let Some((evidence, test)) = state.evidence().zip(self.test).filter(|_| can_ask) else { return };
        let (suite, off, seen) = (evidence.suite.clone(), self.offs(), self.cores.clone());
        self.job = state.jobs.start(move |cancel| {
            Ok(another_core(&suite, test, &off, &seen, &suite.settings.budget(cancel))?.map(Remainder::Core))
        });
    }

    /// The members of the core in view: the model's, and then the test's.
    fn members(&self, evidence: &Evidence) -> [Vec<&Member>; 2] {
        let in_model = |member: &&Member| evidence.suspects().contains(&evidence.suite.model.paragraph_of(member.node));
        let members = self.cores.get(self.shown).into_iter().flat_map(|core| &core.members);
        <(Vec<_>, Vec<_>)>::into(members.partition(in_model))
    }

    fn list<'a>(&'a self, state: &'a State, evidence: &'a Evidence, sheet: &mut Sheet<'a>) {
        let (theme, model) = (&state.theme, &*evidence.suite.model);
        let shared = shared_members(&evidence.suite.model, &evidence.cores);
        let add = |sheet: &mut Sheet<'a>, member: &'a Member, label: String, case: String| {
            let sharers = shared.iter().find(|(node, _)| *node == member.node).map_or(0, |(_, tests)| tests.len());
            let room = sheet.width;
            let mut text = vec![
                ink(format!("{label:>3} "), theme.warning),
                ink(format!("{:<6} ", text::place(model, member.node)), theme.dim),
                plain(text::quote(model, member.node)),
            ];
            let mut notes = Text::from_iter((!case.is_empty()).then(|| ink(format!("  [{case}]"), theme.key)));
            notes.extend((sharers > 1).then(|| ink(format!("  in {sharers} tests' cores"), theme.dim)));
            let fits = text::width(&text) + text::width(&notes) <= room;
            text.extend(notes.extract_if(.., |_| fits));
            sheet.item(Link::Item(member.index, None), move || text.clone());
            if !notes.is_empty() {
                sheet.prose([plain(" ".repeat(9))].into_iter().chain(notes).collect());
            }
        };
        for (member, off) in &self.off {
            add(
                sheet,
                member,
                "off".into(),
                if matches!(off, Off::Node(_)) { "every case".into() } else { member.case() },
            );
        }
        let ([of_model, of_test], mut number) = (self.members(evidence), 0);
        let headings = ["No instance has all of these. The model says:", "and the test asks for:"];
        let headings =
            if of_model.is_empty() { ["", "No instance has all of these, whatever the model says:"] } else { headings };
        for (heading, members) in
            headings.into_iter().zip([of_model, of_test]).filter(|(_, members)| !members.is_empty())
        {
            sheet.say(heading, theme.dim);
            for member in members {
                number += 1;
                add(sheet, member, format!("c{number}"), member.case());
            }
        }
    }
}

fn list_shared<'a>(state: &'a State, evidence: &'a Evidence, sheet: &mut Sheet<'a>) {
    let (theme, model, all) = (&state.theme, &*evidence.suite.model, evidence.failing_unsatisfiable().count());
    if all == 0 {
        return sheet.say("No test fails for want of an instance.", theme.dim);
    }
    for (node, tests) in shared_members(&evidence.suite.model, &evidence.cores) {
        sheet.item(Link::Node(node), move || {
            let names: Vec<&str> = tests.iter().map(|&test| &*evidence.suite.tests[test].name).collect();
            vec![
                ink(format!("{}/{all} ", tests.len()), theme.warning),
                ink(format!("{:<6} ", text::place(model, node)), theme.dim),
                plain(text::quote(model, node)),
                ink(format!("  {}", names.join(", ")), theme.dim),
            ]
        });
    }
}

impl Pane for CorePane {
    fn refresh(&mut self, state: &mut State) {
        self.collect(state);
        let Some(evidence) = state.evidence() else { return };
        let mut test = state.test.item.filter(|&test| has_core(evidence, test));
        if self.is_waiting {
            // A passing test's core is shown only if the user picked the test.
            let picked = test.filter(|&test| state.test.chosen || evidence.passes(test) == Some(false));
            test = picked.or(evidence.failing_unsatisfiable().next()).or(test);
            self.is_waiting = test.is_none() && !state.results.has_all_verdicts();
            state.test = test.map_or(state.test, Selection::of);
        }
        if self.test != test {
            *self =
                CorePane { test, shows_shared: self.shows_shared, is_waiting: self.is_waiting, ..CorePane::default() };
            self.solve(state);
        }
        if !self.job.is_busy() {
            state.hasten_cores();
        }
    }

    fn forget(&mut self) {
        *self = CorePane { is_waiting: true, ..CorePane::default() };
    }

    fn subject(&self, _: &State) -> Option<usize> {
        self.test.filter(|_| !self.shows_shared).map(|test| test << 16 | self.shown)
    }

    fn caption(&self, state: &State) -> Text {
        let Some(evidence) = state.evidence() else { return Text::new() };
        let mut words = match self.test {
            _ if self.shows_shared => "members, by how many failing tests share them".to_owned(),
            Some(test) => format!("of {}", evidence.suite.tests[test].name),
            None => return Text::new(),
        };
        if self.cores.len() > 1 && !self.shows_shared {
            words += &format!(" · {} of {} found", self.shown + 1, self.cores.len());
        }
        [plain(words)].into_iter().chain(self.job.is_busy().then(|| ink(" · solving…", state.theme.dim))).collect()
    }

    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>) {
        let (Some(evidence), theme) = (state.evidence(), &state.theme) else { return };
        if self.shows_shared {
            return list_shared(state, evidence, sheet);
        }
        if self.test.is_none() {
            let words = match state.test.item.and_then(|test| evidence.verdict(test)) {
                _ if self.is_waiting => "Waiting for a test that finds no instance…",
                Some(Verdict::Sat) => {
                    "Only a test that finds no instance has a core. This one found one: press i to see it."
                }
                _ => "Only a test that finds no instance has a core.",
            };
            return sheet.say(words, theme.dim);
        }
        self.list(state, evidence, sheet);
        if state.freed.is_some() {
            sheet.say("✓ With that off, the test has an instance. Press i to see what was being blocked.", theme.pass);
        } else if let Some(stop) = &self.failure {
            sheet.say(format!("No core: {stop}."), theme.warning);
        } else if self.cores.get(self.shown).is_some_and(|core| core.members.is_empty()) {
            sheet.say("The scope alone allows no instance.", theme.warning);
        } else if self.cores.get(self.shown).is_some_and(|core| core.is_unfinished) {
            sheet.say(Core::CAVEAT, theme.warning);
        }
    }

    fn marks(&self, state: &State) -> Option<Vec<Mark>> {
        let evidence = state.evidence()?;
        let mark = |node: NodeId, label, style| Mark { span: evidence.suite.model.ast[node].span, style, label };
        if self.shows_shared {
            let shared = shared_members(&evidence.suite.model, &evidence.cores).into_iter();
            return Some(
                shared.map(|(node, tests)| mark(node, format!("{}×", tests.len().min(99)), state.theme.core)).collect(),
            );
        }
        self.test?;
        let on = self.members(evidence).into_iter().flatten().zip(1..);
        let on = on.map(|(member, number)| mark(member.node, format!("c{}", number.min(99)), state.theme.core));
        Some(self.off.iter().map(|(member, _)| mark(member.node, "off".into(), state.theme.dim)).chain(on).collect())
    }

    fn land(&mut self, link: Link, state: &mut State) {
        match link {
            Link::Item(index, _) => self.member(index).into_iter().for_each(|member| state.select(member.node)),
            Link::Node(node) => state.select(node),
            Link::Test(_) => {}
        }
    }

    fn enter(&mut self, link: Link, state: &mut State) {
        self.land(link, state);
        state.open(PaneId::Why);
    }
}
