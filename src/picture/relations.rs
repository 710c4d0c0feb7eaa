//! Every set and relation that a picture may show, with its tuples at each moment.

use std::collections::BTreeSet;

use super::Options;
use super::theme::Settings;
use super::words::Change;
use crate::inspect::{Derivation, Derived, NamedInstance, functions, witnesses};
use crate::logic::{Clock, Stop, Tuple};
use crate::model::{Model, Relation, SigId, Type};

pub struct Series {
    pub name: String,
    /// Absent for a witness or a function.
    pub relation: Option<Relation>,
    /// The column that the projection has taken out.
    pub cut: Option<usize>,
    /// For each moment.
    pub values: Vec<BTreeSet<Tuple>>,
    /// What the theme says.
    pub settings: Settings,
}

impl Series {
    pub fn label(&self) -> &str {
        self.settings.label.as_deref().unwrap_or(&self.name)
    }

    pub fn changes(&self) -> bool {
        self.values.iter().any(|value| *value != self.values[0])
    }

    /// Those of a moment and of the one before it.
    pub fn compared(&self, before: usize, now: usize) -> impl Iterator<Item = (&Tuple, Change)> {
        let old = &self.values[before];
        let new = &self.values[now];
        old.union(new).filter_map(|tuple| Some((tuple, Change::between(old.contains(tuple), new.contains(tuple))?)))
    }
}

/// Signatures that only name their atoms are not among them.
pub fn all(named: &NamedInstance, options: &Options, clock: &Clock) -> Result<Vec<Series>, Stop> {
    let model = named.model();
    let theme = options.theme.as_deref();
    let shows_private = theme.is_none_or(|theme| theme.shows_private);
    let mut all = Vec::new();
    for relation in named.relations() {
        let (name, is_private, cut) = match relation {
            Relation::Sig(sig) if !is_set(model, sig) => continue,
            Relation::Sig(sig) => (model.sig_name(sig), model[sig].private, None),
            Relation::Field(field) => {
                (model[field].name.to_string(), model[field].private, named.projection.columns[field.index()])
            }
        };
        if shows_private || !is_private {
            let values = named.projection.moments.iter().map(|state| state.tuples(relation).into_iter().collect());
            let settings = settings_of(model, options, &name, relation.ty(model), cut);
            all.push(Series { name, relation: Some(relation), cut, values: values.collect(), settings });
        }
    }

    // With no theme to say otherwise, a function with several columns would only repeat the fields' arrows.
    let is_wanted = |ty: &Type| theme.is_some() || ty.arity() == 1;
    let mut derived = functions(named, is_wanted, clock)?;
    derived.extend(witnesses(named));
    let is_shown = |derived: &Derived| match (derived.derivation, theme) {
        (Derivation::Function { is_private }, _) => shows_private || !is_private,
        (_, Some(theme)) => !theme.hides_skolems,
        (Derivation::FactWitness, None) => false,
        (Derivation::TestWitness, None) => true,
    };
    all.extend(derived.into_iter().filter(is_shown).map(|derived| of_derived(named, options, derived)));
    all.retain(|series| !options.hidden.contains(&series.name));
    Ok(all)
}

/// Whether an atom's name leaves it open whether the atom is in the signature.
fn is_set(model: &Model, sig: SigId) -> bool {
    let is_in_static = model[sig].parent.is_some_and(|parent| parent != SigId::UNIV && !model[parent].var);
    model[sig].is_subset() || model[sig].var && is_in_static
}

fn of_derived(named: &NamedInstance, options: &Options, derived: Derived) -> Series {
    let model = named.model();
    let projection = &named.projection;
    let is_time = |column: &usize| {
        let is_related = |row: &[SigId]| projection.sig == Some(model.hierarchy().top(row[*column]));
        derived.ty.has_tuples() && derived.ty.tuples().all(is_related)
    };
    let times: Vec<usize> = (0..derived.ty.arity()).filter(is_time).collect();
    let cut = times.first().copied().filter(|_| times.len() == 1 && derived.ty.arity() > 1);
    let value_at = |moment: usize| {
        let tuples = derived.values[if projection.sig.is_some() { 0 } else { moment }].iter().cloned();
        let Some(cut) = cut else { return tuples.collect() };
        let own = tuples.filter(|tuple| tuple[cut] == projection.atoms[moment]);
        own.map(|tuple| tuple[..cut].iter().chain(&tuple[cut + 1..]).copied().collect()).collect()
    };
    let name = match derived.derivation {
        Derivation::Function { .. } => derived.name.to_string(),
        _ => format!("${}", derived.name),
    };
    let mut settings = settings_of(model, options, &derived.label, &derived.ty, cut);
    // Older versions of the Analyzer left the command's name out.
    if settings == settings_of(model, options, "", &derived.ty, cut) {
        settings = settings_of(model, options, &format!("${}", derived.name), &derived.ty, cut);
    }
    // A test that spells its instance out has given its variables' names to the atoms.
    if named.set(&derived.values[0]) == derived.name && settings.label.is_none() {
        settings.shows_label = Some(false);
    }
    Series { name, relation: None, cut, values: (0..projection.moments.len()).map(value_at).collect(), settings }
}

fn settings_of(model: &Model, options: &Options, name: &str, ty: &Type, cut: Option<usize>) -> Settings {
    let Some(theme) = &options.theme else { return Settings::default() };
    let whole: Vec<Vec<SigId>> = ty.tuples().map(<[SigId]>::to_vec).collect();
    let mut projected = whole.clone();
    if let Some(cut) = cut {
        projected.iter_mut().for_each(|row| _ = row.remove(cut));
    }
    // The theme may have been saved without the projection.
    let settings = theme.of_relation(model, name, &projected);
    if settings == theme.of_relation(model, "", &projected) { theme.of_relation(model, name, &whole) } else { settings }
}
