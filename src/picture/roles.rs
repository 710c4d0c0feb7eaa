//! Which atoms get a box, and how it looks.

use std::collections::{BTreeMap, BTreeSet};

use super::Options;
use super::relations::Series;
use super::style::{Hue, Style};
use super::theme::Settings;
use crate::inspect::NamedInstance;
use crate::logic::{Atom, Tuple};
use crate::model::{Model, SigId};
use crate::syntax::Mult;

/// With more arrows than this, atoms that are only pointed at become values.
const CROWD: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Boxed(Style),
    /// It is only a value, as a number is, and is written in the boxes of other atoms.
    Value,
    Hidden,
}

/// What holds for all the atoms that a signature names.
struct Kind {
    settings: Settings,
    hue: Hue,
    is_value: bool,
    is_hidden: bool,
}

pub struct Roles<'a> {
    named: &'a NamedInstance,
    relations: &'a [Series],
    kinds: BTreeMap<SigId, Kind>,
    /// The top-level signatures that are values only because the picture is crowded.
    data: BTreeSet<SigId>,
}

impl<'a> Roles<'a> {
    pub fn new(named: &'a NamedInstance, relations: &'a [Series], options: &Options) -> Roles<'a> {
        let model = named.model();
        let theme = options.theme.as_deref();
        let shown: Vec<SigId> = named.sigs().collect();
        let data = if theme.is_none() { data_signatures(named, relations) } else { BTreeSet::new() };
        let mut kinds = BTreeMap::new();
        let mut families = Vec::new();
        for sig in named.atoms.values().copied().chain([SigId::INT, SigId::STRING]) {
            if kinds.contains_key(&sig) {
                continue;
            }
            let settings = theme.map(|theme| theme.of_type(model, sig)).unwrap_or_default();
            // A theme that gives a type a look of its own wants to see its atoms.
            let usual = theme.map(|theme| theme.of_type(model, SigId::UNIV)).unwrap_or_default();
            let has_look = settings.hue != usual.hue || settings.shape != usual.shape;
            let is_time = named.projection.sig.is_some_and(|time| model.hierarchy().within(sig, time));
            let is_data = data.contains(&model.hierarchy().top(sig));
            let is_value = sig.is_builtin() || is_time || is_data || !has_look && is_plain_value(model, sig);
            let is_private = model[sig].private && theme.is_some_and(|theme| !theme.shows_private);
            let is_hidden = !sig.is_builtin() && !shown.contains(&sig)
                || is_private
                || ancestry(model, sig).any(|above| options.hidden.contains(&model.sig_name(above)));
            let family = family_of(model, sig);
            if !is_value && !is_hidden && !families.contains(&family) {
                families.push(family);
            }
            let hue = match theme.is_some_and(|theme| theme.has_node_colours()) {
                // The Analyzer's default, which the theme's own colours were chosen to differ from.
                true => Hue::Yellow,
                false => Hue::of_signature(families.iter().position(|&known| known == family).unwrap_or(0)),
            };
            kinds.insert(sig, Kind { settings, hue, is_value, is_hidden });
        }
        Roles { named, relations, kinds, data }
    }

    pub fn is_data(&self, atom: Atom) -> bool {
        matches!(atom, Atom::Of(pool, _) if self.data.contains(&pool))
    }

    fn kind(&self, atom: Atom) -> Option<&Kind> {
        self.kinds.get(match atom {
            Atom::Int(_) => &SigId::INT,
            Atom::Text(_) => &SigId::STRING,
            Atom::Of(..) => self.named.atoms.get(&atom)?,
        })
    }

    /// The sets that an atom is in come before its type.
    fn settings(&self, atom: Atom, kind: &Kind, moment: usize) -> Settings {
        let tuple = Tuple::from_slice(&[atom]);
        let sets = || self.relations.iter().filter(|series| series.values[moment].contains(&tuple));
        let mut settings = sets().fold(Settings::default(), |settings, set| settings.or(&set.settings));
        if sets().any(|set| set.settings.visible == Some(true)) {
            settings.visible = Some(true);
        }
        settings.or(&kind.settings)
    }

    pub fn of(&self, atom: Atom, moment: usize) -> Role {
        let Some(kind) = self.kind(atom).filter(|kind| !kind.is_hidden) else { return Role::Hidden };
        let settings = self.settings(atom, kind, moment);
        if settings.visible == Some(false) {
            return Role::Hidden;
        }
        if kind.is_value {
            return Role::Value;
        }
        Role::Boxed(Style {
            hue: settings.hue.unwrap_or(kind.hue),
            shape: settings.shape.unwrap_or_default(),
            stroke: settings.stroke.unwrap_or_default(),
        })
    }

    pub fn hides_unconnected(&self, atom: Atom, moment: usize) -> bool {
        self.kind(atom).is_some_and(|kind| self.settings(atom, kind, moment).hides_unconnected == Some(true))
    }

    /// The name that the atom has everywhere, unless the theme gives it another.
    pub fn name(&self, atom: Atom) -> String {
        let name = self.named.names.of(atom);
        let Some((kind, &sig)) = self.kind(atom).zip(self.named.atoms.get(&atom)) else { return name };
        let stem = self.named.model().sig_name(sig);
        let Some(number) = name.strip_prefix(&stem) else { return name };
        let number = if kind.settings.numbers_atoms == Some(false) { "" } else { number };
        format!("{}{number}", kind.settings.label.as_ref().unwrap_or(&stem))
    }

    /// With its signature, if a test has given it a name that does not tell.
    pub fn title(&self, atom: Atom) -> String {
        let stem = self.named.atoms.get(&atom).map(|&sig| self.named.model().sig_name(sig)).unwrap_or_default();
        if self.named.names.of(atom).starts_with(&stem) {
            self.name(atom)
        } else {
            format!("{}: {stem}", self.name(atom))
        }
    }

    /// Whether it is the only atom that could be the owner of this field, and so tells nothing there.
    pub fn is_only_owner(&self, series: &Series) -> bool {
        let Some(crate::model::Relation::Field(field)) = series.relation else { return false };
        let model = self.named.model();
        series.cut != Some(0) && model[model[field].owner].mult == Some(Mult::One)
    }
}

/// In a crowded instance, those that have no field and only end tuples, as names and timestamps do.
fn data_signatures(named: &NamedInstance, relations: &[Series]) -> BTreeSet<SigId> {
    let model = named.model();
    let pool = |atom: &Atom| if let Atom::Of(pool, _) = *atom { Some(pool) } else { None };
    let mut arrows = BTreeSet::new();
    let mut ends = BTreeSet::new();
    let mut others: BTreeSet<SigId> = model.fields.iter().map(|field| model.hierarchy().top(field.owner)).collect();
    for (number, series) in relations.iter().enumerate().filter(|(_, series)| series.relation.is_some()) {
        for tuple in series.values.iter().flatten() {
            let (before, last) = tuple.split_at((tuple.len() - 1).max(1));
            others.extend(before.iter().filter_map(pool));
            if let Some(end) = last.first().and_then(pool).filter(|&end| !is_plain_value(model, end)) {
                ends.insert(end);
                arrows.insert((number, tuple));
            }
        }
    }
    ends.retain(|end| arrows.len() > CROWD && !others.contains(end) && !model[*end].var);
    ends
}

fn ancestry(model: &Model, sig: SigId) -> impl Iterator<Item = SigId> {
    std::iter::successors(Some(sig), |&below| model[below].parent)
}

/// Signatures of one atom share a colour with their kind.
fn family_of(model: &Model, sig: SigId) -> SigId {
    let parent = model[sig].parent.filter(|&parent| parent != SigId::UNIV);
    parent.filter(|_| model[sig].mult == Some(Mult::One)).unwrap_or(sig)
}

/// A member of an enumeration, or a rung of an ordering, that has no field of its own.
fn is_plain_value(model: &Model, sig: SigId) -> bool {
    let hierarchy = model.hierarchy();
    let top = hierarchy.top(sig);
    let has_fields = model.fields.iter().any(|field| !field.meta && hierarchy.meet(field.owner, top) != SigId::NONE);
    let is_ordered = model.orderings.iter().any(|ordering| ordering.element == top);
    // Named things that are sorted into sets, such as the peers of a protocol, are more than values.
    let has_subsets = model.sigs.iter().any(|own| own.supersets.iter().any(|&above| hierarchy.within(above, top)));
    let is_listed = !model[top].children.is_empty() && is_enumeration(model, top) && !has_subsets;
    !has_fields && !model[top].var && (is_ordered || is_listed)
}

fn is_enumeration(model: &Model, sig: SigId) -> bool {
    model[sig].mult == Some(Mult::One)
        || model[sig].is_covered() && model[sig].children.iter().all(|&child| is_enumeration(model, child))
}
