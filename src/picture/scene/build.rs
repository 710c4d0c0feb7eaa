//! Makes a scene: where each tuple is written, and which boxes and arrows that takes.

use std::collections::{BTreeMap, BTreeSet};

use super::{Edge, EdgeLook, Moment, Node, NodeLook, Scene};
use crate::inspect::{NamedInstance, Step, in_order};
use crate::logic::{Atom, Tuple};
use crate::picture::relations::Series;
use crate::picture::roles::{Role, Roles};
use crate::picture::style::{Hue, Stroke, Style};
use crate::picture::words::{Change, Line, Word, clipped, listed};
use crate::picture::{Emphasis, Options};

/// The columns at which text goes on to another line.
const BOX_COLUMNS: usize = 30;
const LABEL_COLUMNS: usize = 22;
const NOTE_COLUMNS: usize = 64;

/// The weight of an ordering's arrows, which keeps its atoms in a line.
const ORDER_WEIGHT: u16 = 8;

/// Where a tuple is written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Tag(Atom),
    Attribute(Atom),
    Arrow(Atom, Atom),
    Note,
}

/// The words at each place at one moment, each with the number of its relation.
type Writing = BTreeMap<Place, Vec<(usize, Word)>>;

struct Builder<'a> {
    named: &'a NamedInstance,
    relations: &'a [Series],
    roles: Roles<'a>,
    emphasis: &'a Emphasis,
    moments: Vec<Moment>,
    writings: Vec<Writing>,
    /// The numbers of the relations that have arrows.
    drawn: BTreeSet<usize>,
    /// Each atom at which an arrow ends, with the moment.
    connected: BTreeSet<(Atom, usize)>,
    /// The atoms of each ordering that the user asked for, in order.
    chains: Vec<Vec<Atom>>,
}

impl Scene {
    pub fn of(
        named: &NamedInstance,
        relations: &[Series],
        steps: &[Step],
        options: &Options,
        emphasis: &Emphasis,
    ) -> Scene {
        let roles = Roles::new(named, relations, options);
        let moments = moments(named, steps);
        let mut builder = Builder {
            named,
            relations,
            roles,
            emphasis,
            moments,
            writings: Vec::new(),
            drawn: BTreeSet::new(),
            connected: BTreeSet::new(),
            chains: chains(named),
        };
        for moment in 0..builder.moments.len() {
            let writing = builder.writing(moment);
            for (place, words) in &writing {
                if let Place::Arrow(from, to) = *place {
                    builder.drawn.extend(words.iter().map(|(number, _)| *number));
                    builder.connected.extend([(from, moment), (to, moment)]);
                }
            }
            builder.writings.push(writing);
        }

        let mut nodes: Vec<Node> = named.atoms.keys().filter_map(|&atom| builder.node(atom)).collect();
        let mut left_out = Vec::new();
        // A theme has its own say in what is hidden.
        if options.theme.is_none() && nodes.iter().any(|node| builder.is_interesting(node)) {
            (nodes, left_out) = nodes.into_iter().partition(|node| builder.is_interesting(node));
        }
        let edges = builder.edges(&nodes);
        for moment in 0..builder.moments.len() {
            builder.moments[moment].notes = builder.notes(moment, &nodes, &left_out);
        }
        let opening = emphasis.moment.unwrap_or(0).min(builder.moments.len() - 1);
        Scene { nodes, edges, moments: builder.moments, opening }
    }
}

fn chains(named: &NamedInstance) -> Vec<Vec<Atom>> {
    let model = named.model();
    let elements = model.orderings.iter().map(|ordering| ordering.element);
    let own = elements.filter(|&sig| !model[sig].is_enum && Some(sig) != named.projection.sig);
    own.map(|sig| in_order(model, &named.instance.states[0], sig)).filter(|chain| chain.len() > 1).collect()
}

fn moments(named: &NamedInstance, steps: &[Step]) -> Vec<Moment> {
    let count = named.projection.moments.len();
    let actions = |step: &Step| step.actions.iter().map(|action| action.text.as_str()).collect::<Vec<_>>().join(" or ");
    let loops = |step: &&Step| named.is_trace() && step.to <= step.from;
    let moment = |index: usize| {
        let arrival = steps.iter().find(|step| step.to == index && step.from != index && !loops(step));
        let has_name = named.is_trace() || named.projection.sig.is_some();
        let mut onward = String::new();
        if named.is_trace() && index + 1 == count {
            let by = steps.iter().find(loops).map(actions).filter(|actions| !actions.is_empty());
            let by = by.map(|actions| format!(" by {}", clipped(&actions, NOTE_COLUMNS))).unwrap_or_default();
            onward = format!("then state {}{by}, and so on for ever", named.instance.loop_start);
        }
        Moment {
            name: if has_name { clipped(&named.moment_name(index), NOTE_COLUMNS) } else { String::new() },
            before: arrival.map_or(if steps.is_empty() { index.saturating_sub(1) } else { index }, |step| step.from),
            actions: clipped(&arrival.map(actions).unwrap_or_default(), NOTE_COLUMNS),
            onward,
            notes: Vec::new(),
        }
    };
    (0..count).map(moment).collect()
}

impl Builder<'_> {
    fn writing(&self, moment: usize) -> Writing {
        let before = self.moments[moment].before;
        let mut writing = Writing::new();
        for (number, series) in self.relations.iter().enumerate() {
            for (tuple, change) in series.compared(before, moment) {
                let when = if change == Change::Went { before } else { moment };
                let stands_out = change != Change::Went && self.stands_out(series, tuple, moment);
                for (place, text) in self.places(series, tuple, when) {
                    writing.entry(place).or_default().push((number, Word::new(&text, change, stands_out)));
                }
            }
        }
        // What a value was reads best before what it is.
        for words in writing.values_mut() {
            words.sort_by_key(|(number, word)| (*number, word.change != Change::Went));
        }
        writing
    }

    fn stands_out(&self, series: &Series, tuple: &Tuple, moment: usize) -> bool {
        let mut whole = tuple.clone();
        if let Some(cut) = series.cut {
            whole.insert(cut, self.named.projection.atoms[moment]);
        }
        series.relation.is_some_and(|relation| self.emphasis.tuples.contains(&(relation, whole)))
    }

    fn names(&self, atoms: &[Atom]) -> String {
        atoms.iter().map(|&atom| self.roles.name(atom)).collect::<Vec<_>>().join("→")
    }

    /// Where a tuple is written, and as what.
    fn places(&self, series: &Series, tuple: &[Atom], moment: usize) -> Vec<(Place, String)> {
        let settings = &series.settings;
        let role = |atom: Atom| self.roles.of(atom, moment);
        let is_boxed = |atom: &Atom| matches!(role(*atom), Role::Boxed(_));
        if let [atom] = *tuple {
            return match role(atom) {
                _ if settings.shows_label == Some(false) || series.label().is_empty() => Vec::new(),
                Role::Boxed(_) => vec![(Place::Tag(atom), series.label().to_owned())],
                Role::Value => vec![(Place::Note, self.names(tuple))],
                Role::Hidden => Vec::new(),
            };
        }
        let written = match role(tuple[0]) {
            Role::Boxed(_) => Some((Place::Attribute(tuple[0]), self.names(&tuple[1..]))),
            Role::Value => Some((Place::Note, self.names(tuple))),
            Role::Hidden => None,
        };
        let is_attribute = settings.is_attribute == Some(true);
        let mut places = Vec::from_iter(written.clone().filter(|_| is_attribute));
        if settings.visible == Some(false)
            || role(tuple[0]) == Role::Hidden
            || role(tuple[tuple.len() - 1]) == Role::Hidden
        {
            return places;
        }
        let skipped =
            usize::from(self.roles.is_only_owner(series) && tuple.iter().filter(|atom| is_boxed(atom)).count() > 2);
        let tuple = &tuple[skipped..];
        match tuple.iter().position(is_boxed).zip(tuple.iter().rposition(is_boxed)) {
            Some((first, last)) if first < last => {
                let mut label = series.label().to_owned();
                let keys = [&tuple[..first], &tuple[first + 1..last]].concat();
                if !keys.is_empty() {
                    label += &format!("[{}]", self.names(&keys));
                }
                if last + 1 < tuple.len() {
                    label += &format!(": {}", self.names(&tuple[last + 1..]));
                }
                places.push((Place::Arrow(tuple[first], tuple[last]), label));
            }
            _ if is_attribute => {}
            _ => places.extend(written),
        }
        places
    }

    fn words(&self, moment: usize, place: Place) -> &[(usize, Word)] {
        self.writings[moment].get(&place).map_or(&[], Vec::as_slice)
    }

    /// A list for each relation, under its name.
    fn lists(&self, moment: usize, place: Place, columns: usize) -> Vec<Line> {
        let groups = self.words(moment, place).chunk_by(|a, b| a.0 == b.0);
        let list = |group: &[(usize, Word)]| {
            let heading = Some(self.relations[group[0].0].label()).filter(|label| !label.is_empty());
            listed(heading, group.iter().map(|(_, word)| word.clone()).collect(), columns)
        };
        groups.flat_map(list).collect()
    }

    fn list(&self, moment: usize, place: Place, columns: usize) -> Vec<Line> {
        let mut words: Vec<Word> = self.words(moment, place).iter().map(|(_, word)| word.clone()).collect();
        words.retain(|word| !word.text.is_empty());
        // `r: 1, r: 2` becomes `r: 1, 2`.
        let mut last_heading = None;
        for word in &mut words {
            let parts = word.text.split_once(": ").map(|(heading, value)| (heading.to_owned(), value.to_owned()));
            let (heading, value) = parts.unzip();
            if let Some(value) = value.filter(|_| heading == last_heading) {
                word.text = format!("{}{value}", word.change.sign());
            }
            last_heading = heading;
        }
        listed(None, words, columns)
    }

    fn has_arrow(&self, atom: Atom, moment: usize) -> bool {
        self.connected.contains(&(atom, moment))
    }

    /// Its style, if it has a box at that moment.
    fn style(&self, atom: Atom, moment: usize) -> Option<Style> {
        let Atom::Of(pool, _) = atom else { return None };
        let exists = self.named.projection.moments[moment].sigs[pool.index()].contains(&atom);
        let Role::Boxed(style) = self.roles.of(atom, moment) else { return None };
        exists.then_some(style)
    }

    fn node(&self, atom: Atom) -> Option<Node> {
        let look = |moment: usize| {
            if self.roles.hides_unconnected(atom, moment) && !self.has_arrow(atom, moment) {
                return None;
            }
            let old = self.style(atom, self.moments[moment].before);
            let new = self.style(atom, moment);
            let mut lines = self.list(moment, Place::Tag(atom), BOX_COLUMNS);
            lines.extend(self.lists(moment, Place::Attribute(atom), BOX_COLUMNS));
            Some(NodeLook {
                title: Word::new(&self.roles.title(atom), Change::between(old.is_some(), new.is_some())?, false),
                style: new.or(old)?,
                lines,
                self_arrow: self.edge_look(moment, Place::Arrow(atom, atom)),
            })
        };
        let looks: Vec<_> = (0..self.moments.len()).map(look).collect();
        let stands_out = self.emphasis.atoms.contains(&atom);
        looks.iter().any(Option::is_some).then_some(Node { atom, stands_out, looks })
    }

    fn is_interesting(&self, node: &Node) -> bool {
        let tells = |look: &NodeLook| !look.lines.is_empty() || look.title.change != Change::Same;
        node.stands_out
            || node.looks.iter().flatten().any(tells)
            || (0..self.moments.len()).any(|moment| self.has_arrow(node.atom, moment))
            || self.chains.iter().any(|chain| chain.contains(&node.atom))
    }

    fn edges(&self, nodes: &[Node]) -> Vec<Edge> {
        let numbers: BTreeMap<Atom, usize> = nodes.iter().map(|node| node.atom).zip(0..).collect();
        let ends = |from: Atom, to: Atom| Some((*numbers.get(&from)?, *numbers.get(&to)?));
        let mut edges = Vec::new();
        for chain in &self.chains {
            for (from, to) in chain.windows(2).filter_map(|pair| ends(pair[0], pair[1])) {
                edges.push(order_edge(nodes, from, to));
            }
        }

        let mut by_ends: BTreeMap<(usize, usize), usize> = BTreeMap::new();
        let places: BTreeSet<Place> = self.writings.iter().flat_map(|writing| writing.keys().copied()).collect();
        for place in places {
            let Place::Arrow(from, to) = place else { continue };
            let Some((from, to)) = ends(from, to).filter(|(from, to)| from != to) else { continue };
            let moments = 0..self.moments.len();
            let settings = || {
                moments
                    .clone()
                    .flat_map(|moment| self.words(moment, place))
                    .map(|(number, _)| &self.relations[*number].settings)
            };
            let looks: Vec<_> = moments.clone().map(|moment| self.edge_look(moment, place)).collect();
            let merges = settings().all(|own| own.merges != Some(false));
            if let Some(&opposite) = by_ends.get(&(to, from)).filter(|&&other| merges && edges[other].looks == looks) {
                edges[opposite].has_two_heads = true;
                continue;
            }
            by_ends.insert((from, to), edges.len());
            edges.push(Edge {
                from,
                to,
                has_two_heads: false,
                is_order: false,
                is_laid_out_backwards: settings().all(|own| own.is_laid_out_backwards == Some(true)),
                weight: 1 + settings().filter_map(|own| own.weight).max().unwrap_or(0),
                looks,
            });
        }
        edges
    }

    fn edge_look(&self, moment: usize, place: Place) -> Option<EdgeLook> {
        let words = self.words(moment, place);
        let (number, first) = words.first()?;
        let settings = &self.relations[*number].settings;
        let is_one_relation = words.iter().all(|(other, _)| other == number);
        let own_hue = settings.hue.unwrap_or(Hue::of_relation(self.drawn.range(..number).count()));
        let is_one_change = words.iter().all(|(_, word)| word.change == first.change);
        Some(EdgeLook {
            label: self.list(moment, place, LABEL_COLUMNS),
            change: if is_one_change { first.change } else { Change::Same },
            style: Style {
                hue: if is_one_relation { own_hue } else { Hue::Black },
                stroke: settings.stroke.unwrap_or_default(),
                ..Style::default()
            },
            stands_out: words.iter().any(|(_, word)| word.stands_out),
        })
    }

    fn notes(&self, moment: usize, nodes: &[Node], left_out: &[Node]) -> Vec<Line> {
        let mut notes = self.lists(moment, Place::Note, NOTE_COLUMNS);
        for chain in self.chains.iter().filter(|chain| self.roles.of(chain[0], moment) == Role::Value) {
            notes.extend(self.list_of("in order", chain.clone()));
        }
        let mut unconnected: Vec<Atom> = left_out.iter().map(|node| node.atom).collect();
        let is_blank = nodes.is_empty() && notes.is_empty();
        let is_unused = |atom: &Atom| {
            let mut tuples = self.relations.iter().flat_map(|series| series.values.iter().flatten());
            self.roles.is_data(*atom) && !tuples.any(|tuple| tuple.contains(atom))
        };
        let values = self.named.atoms.keys().filter(|&&atom| self.roles.of(atom, moment) == Role::Value);
        unconnected.extend(values.filter(|atom| is_blank || is_unused(atom)));
        if is_blank && unconnected.is_empty() {
            let words =
                if self.named.atoms.is_empty() { "The instance has no atoms." } else { "Every atom is hidden." };
            notes.push(vec![Word::plain(words)]);
        }
        notes.extend(self.list_of("unconnected", unconnected));
        notes
    }

    fn list_of(&self, heading: &str, atoms: Vec<Atom>) -> Vec<Line> {
        let words: Vec<Word> = atoms.into_iter().map(|atom| Word::plain(&self.roles.name(atom))).collect();
        if words.is_empty() { Vec::new() } else { listed(Some(heading), words, NOTE_COLUMNS) }
    }
}

fn order_edge(nodes: &[Node], from: usize, to: usize) -> Edge {
    let look = |(first, second): (&Option<NodeLook>, &Option<NodeLook>)| {
        (first.is_some() && second.is_some()).then(|| EdgeLook {
            label: vec![vec![Word::plain("next")]],
            change: Change::Same,
            style: Style { stroke: Stroke::Dotted, ..Style::default() },
            stands_out: false,
        })
    };
    let looks = nodes[from].looks.iter().zip(&nodes[to].looks).map(look).collect();
    Edge { from, to, has_two_heads: false, is_order: true, is_laid_out_backwards: false, weight: ORDER_WEIGHT, looks }
}
