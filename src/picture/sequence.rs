//! Who does what, and who sends what to whom. Actors and messages are known by what the steps do, never by name.

use std::cmp::Reverse;

use unicode_width::UnicodeWidthStr;

use super::words::clipped;
use crate::inspect::{NamedInstance, Step};
use crate::logic::{Atom, Tuple};
use crate::model::{FieldId, Relation, SigId};

const MOST_ACTORS: usize = 10;
const MOST_EVENTS: usize = 200;
/// The changes that are listed under an action.
const CHANGES: usize = 5;
const ACTION_COLUMNS: usize = 40;
const MESSAGE_COLUMNS: usize = 80;

pub struct Sequence {
    pub actors: Vec<String>,
    pub events: Vec<Event>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    Action {
        /// The name of the moment that it leads to.
        moment: String,
        /// Absent for an action of nobody's.
        actor: Option<usize>,
        text: String,
        /// The arguments that have fields, and that no arrow spells out.
        arguments: Vec<String>,
        changes: Vec<String>,
        stands_out: bool,
    },
    Message {
        from: usize,
        to: usize,
        /// With its fields.
        text: String,
        /// Some later step of the receiver takes it.
        is_received: bool,
    },
    /// The events after this one repeat for ever.
    Loop,
}

struct Reader<'a> {
    named: &'a NamedInstance,
    steps: &'a [Step],
    /// The top-level signature of the actors.
    cast: SigId,
    actors: Vec<Atom>,
}

impl Sequence {
    pub const UNRECEIVED: &str = "No step of the receiver takes a message that is dashed.";

    /// `marked` is the moment that stands out.
    pub fn of(named: &NamedInstance, steps: &[Step], marked: Option<usize>) -> Option<Sequence> {
        let cast = cast(named, steps)?;
        let actors: Vec<Atom> = named.atoms.keys().copied().filter(|&atom| pool(atom) == Some(cast)).collect();
        let reader = Reader { named, steps, cast, actors };
        let mut events = Vec::new();
        let messages: Vec<Vec<Event>> = (0..steps.len()).map(|index| reader.messages(index)).collect();
        let repeats = |step: &Step| named.is_trace() && step.from >= named.instance.loop_start;
        for (index, step) in steps.iter().enumerate() {
            if step.changes.is_empty() && reader.actor(step).is_none() {
                continue;
            }
            if repeats(step) && !events.contains(&Event::Loop) {
                events.push(Event::Loop);
            }
            events.push(reader.action(step, marked, &messages));
            events.extend(messages[index].iter().cloned());
        }
        let actors: Vec<String> =
            reader.actors.iter().map(|&atom| clipped(&named.names.of(atom), ACTION_COLUMNS)).collect();
        let fits = (2..=MOST_ACTORS).contains(&actors.len()) && (2..=MOST_EVENTS).contains(&events.len());
        let nobodys = events.iter().filter(|event| matches!(event, Event::Action { actor: None, .. })).count();
        (fits && 2 * nobodys <= events.len()).then_some(Sequence { actors, events })
    }

    pub fn has_unreceived(&self) -> bool {
        self.events.iter().any(|event| matches!(event, Event::Message { is_received: false, .. }))
    }

    /// The columns that the names of the moments take.
    pub fn widest_moment(&self) -> usize {
        let width =
            |event: &Event| if let Event::Action { moment, .. } = event { moment.width() } else { "for ever:".len() };
        self.events.iter().map(width).max().unwrap_or(0)
    }

    /// The column of each actor's line, and the width of it all, if each action takes `width_of` it.
    pub fn columns(&self, width_of: impl Fn(&Event) -> usize) -> (Vec<usize>, usize) {
        const MARGIN: usize = 3;
        let mut halves: Vec<usize> = self.actors.iter().map(|name| name.width() / 2 + MARGIN).collect();
        let mut least_width = 0;
        for event in &self.events {
            match event {
                Event::Action { actor: Some(actor), .. } => {
                    halves[*actor] = halves[*actor].max(width_of(event) / 2 + 2)
                }
                Event::Action { .. } => least_width = least_width.max(width_of(event) + 2 * MARGIN),
                _ => {}
            }
        }
        let mut columns = vec![halves[0]];
        for actor in 1..halves.len() {
            let mut column = columns[actor - 1] + halves[actor - 1] + halves[actor];
            for event in &self.events {
                if let Event::Message { from, to, text, .. } = event
                    && *from.max(to) == actor
                    && from != to
                {
                    column = column.max(columns[*from.min(to)] + text.width() + 2 * MARGIN);
                }
            }
            columns.push(column);
        }
        let mut width = least_width.max(columns[halves.len() - 1] + halves[halves.len() - 1]);
        for event in &self.events {
            if let Event::Message { from, to, text, .. } = event
                && from == to
            {
                width = width.max(columns[*from] + text.width() + 2 * MARGIN);
            }
        }
        (columns, width)
    }
}

fn pool(atom: Atom) -> Option<SigId> {
    if let Atom::Of(pool, _) = atom { Some(pool) } else { None }
}

/// The signature that most steps take an argument from. One that others address goes first, or a trace that only
/// delivers messages would have those for its actors.
fn cast(named: &NamedInstance, steps: &[Step]) -> Option<SigId> {
    let model = named.model();
    let arguments = |step: &Step| step.actions.first().map(|action| action.arguments.clone()).unwrap_or_default();
    let mut pools: Vec<SigId> = steps.iter().flat_map(arguments).filter_map(pool).collect();
    pools.retain(|&sig| !model[sig].is_enum && Some(sig) != named.projection.sig);
    let is_addressed = |sig: SigId| {
        let pointers = |owner: SigId| {
            addresses(named, sig).filter(|&field| model.hierarchy().top(model[field].owner) == owner).count()
        };
        pools.iter().any(|&owner| pointers(owner) >= 2)
    };
    let uses =
        |sig: SigId| steps.iter().filter(|step| arguments(step).iter().any(|&atom| pool(atom) == Some(sig))).count();
    pools.iter().copied().min_by_key(|&sig| Reverse((is_addressed(sig), uses(sig))))
}

/// The fields that lead from other atoms to actors, and do not change.
fn addresses(named: &NamedInstance, cast: SigId) -> impl Iterator<Item = FieldId> {
    let model = named.model();
    let top = |sig: SigId| model.hierarchy().top(sig);
    model.field_ids().filter(move |&field| {
        let ty = &model[field].ty;
        let is_fixed = !named.projection.varies(model, Relation::Field(field)) || model[model[field].owner].var;
        let leads_there = |row: &[SigId]| row.len() == 2 && top(row[0]) != cast && top(row[1]) == cast;
        is_fixed && !model[field].meta && ty.has_tuples() && ty.tuples().all(leads_there)
    })
}

impl Reader<'_> {
    fn actor(&self, step: &Step) -> Option<Atom> {
        step.actions.first()?.arguments.iter().copied().find(|&atom| pool(atom) == Some(self.cast))
    }

    fn number(&self, atom: Atom) -> Option<usize> {
        self.actors.iter().position(|&actor| actor == atom)
    }

    fn action(&self, step: &Step, marked: Option<usize>, messages: &[Vec<Event>]) -> Event {
        let names: Vec<&str> = step.actions.iter().map(|action| action.text.as_str()).collect();
        let text = if names.is_empty() { "no known action".to_owned() } else { names.join(" or ") };
        let mut changes: Vec<String> =
            step.changes.iter().map(|change| clipped(&change.text, ACTION_COLUMNS)).collect();
        if changes.len() > CHANGES + 1 {
            let more = changes.drain(CHANGES..).count();
            changes.push(format!("and {more} more"));
        }
        let is_on_arrow = |spelled: &String| {
            messages
                .iter()
                .flatten()
                .any(|event| matches!(event, Event::Message { text, .. } if text.contains(spelled)))
        };
        let atoms = step.actions.iter().take(1).flat_map(|action| &action.arguments);
        let spelled = atoms.map(|&atom| clipped(&self.spelled_out(atom, step.from), MESSAGE_COLUMNS));
        let arguments = spelled.filter(|spelled| spelled.contains('{') && !is_on_arrow(spelled)).collect();
        Event::Action {
            arguments,
            moment: clipped(&self.named.moment_name(step.to), ACTION_COLUMNS),
            actor: self.actor(step).and_then(|actor| self.number(actor)),
            text: clipped(&text, ACTION_COLUMNS),
            changes,
            stands_out: marked == Some(step.to)
                && step.to != step.from
                && !(self.named.is_trace() && step.to < step.from),
        }
    }

    /// What the actor of a step puts in another's field, or in a place of nobody's with an address on it.
    fn messages(&self, index: usize) -> Vec<Event> {
        let step = &self.steps[index];
        let Some(sender) = self.actor(step) else { return Vec::new() };
        let mut events = Vec::new();
        for change in &step.changes {
            for tuple in &change.gained {
                let is_in_mailbox = tuple.len() > 1 && pool(tuple[0]) == Some(self.cast);
                let content = tuple[tuple.len() - 1];
                let (receivers, text) = if is_in_mailbox {
                    let name = change.relation.name(self.named.model());
                    let parts: Vec<String> = tuple[1..].iter().map(|&atom| self.spelled_out(atom, step.to)).collect();
                    (
                        Vec::from_iter([tuple[0]].into_iter().filter(|&owner| owner != sender)),
                        format!("{name}: {}", parts.join("→")),
                    )
                } else if tuple.iter().all(|&atom| pool(atom) != Some(self.cast)) && self.is_new(content, index) {
                    (self.addressees(content, sender, step.to), self.spelled_out(content, step.to))
                } else {
                    continue;
                };
                for receiver in receivers {
                    let Some((from, to)) = self.number(sender).zip(self.number(receiver)) else { continue };
                    let is_received = self.is_taken(receiver, tuple, change.relation, index);
                    let event = Event::Message { from, to, text: clipped(&text, MESSAGE_COLUMNS), is_received };
                    if !events.contains(&event) {
                        events.push(event);
                    }
                }
            }
        }
        events
    }

    /// An atom that a step takes as an argument and that has been sent before is being received, or filed away.
    fn is_new(&self, message: Atom, index: usize) -> bool {
        let step = &self.steps[index];
        let model = self.named.model();
        let is_argument = step.actions.iter().any(|action| action.arguments.contains(&message));
        let mut variables = self.named.relations().filter(|&relation| self.named.projection.varies(model, relation));
        let before = &self.named.projection.moments[step.from];
        !is_argument
            || !variables.any(|relation| before.tuples(relation).iter().any(|tuple| tuple.last() == Some(&message)))
    }

    /// The actors that a message names, but for one mention of its sender.
    fn addressees(&self, message: Atom, sender: Atom, moment: usize) -> Vec<Atom> {
        let state = &self.named.projection.moments[moment];
        let tuples = addresses(self.named, self.cast).flat_map(|field| &state.fields[field.index()]);
        let mut named: Vec<Atom> = tuples.filter(|tuple| tuple[0] == message).map(|tuple| tuple[1]).collect();
        match named.iter().position(|&atom| atom == sender) {
            Some(position) => drop(named.remove(position)),
            // Of several others, any may be a sender that is being impersonated.
            None if named.len() > 1 => named.clear(),
            None => {}
        }
        named
    }

    fn is_taken(&self, receiver: Atom, tuple: &Tuple, relation: Relation, index: usize) -> bool {
        let takes = |step: &Step| {
            let is_argument = |atom: &Atom| step.actions.iter().any(|action| action.arguments.contains(atom));
            step.changes.iter().any(|change| change.relation == relation && change.lost.contains(tuple))
                || tuple.last().is_some_and(is_argument)
        };
        let repeats = |step: &&Step| self.named.is_trace() && step.from >= self.named.instance.loop_start;
        let mut later = self.steps[index + 1..].iter().chain(self.steps.iter().filter(repeats));
        later.any(|step| self.actor(step) == Some(receiver) && takes(step))
    }

    /// `Vote1 {src: Node0, dst: Node1, term: Term1}`. An actor is only named.
    fn spelled_out(&self, atom: Atom, moment: usize) -> String {
        let named = self.named;
        let name = named.names.of(atom);
        let mut fields = Vec::new();
        for field in
            named.sigs().flat_map(|sig| named.fields_of(sig)).filter(|&field| named.projection.has_owner(field))
        {
            let own = named.projection.moments[moment].fields[field.index()].iter();
            let values: Vec<Tuple> =
                own.filter(|tuple| tuple.len() > 1 && tuple[0] == atom).map(|tuple| tuple[1..].into()).collect();
            if !values.is_empty() {
                fields.push(format!("{}: {}", named.model()[field].name, named.set(&values)));
            }
        }
        if fields.is_empty() || pool(atom) == Some(self.cast) {
            name
        } else {
            format!("{name} {{{}}}", fields.join(", "))
        }
    }
}
