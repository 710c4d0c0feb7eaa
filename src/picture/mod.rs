//! Where does each thing go in a drawing?
//!
//! `relations` lists what an instance has at each moment, and `scene` turns that into boxes and arrows as `roles` and
//! the theme say. `layout` gives those their places, once for all moments, and `svg` and `cells` draw them.

pub mod cells;
mod emphasis;
mod layout;
pub mod markdown;
mod mermaid;
mod orientation;
pub mod page;
mod relations;
mod report;
mod roles;
mod scene;
mod sequence;
mod state_table;
mod style;
pub mod svg;
#[cfg(test)]
mod tests;
mod theme;
mod words;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use emphasis::Emphasis;
pub use layout::TooLarge;
pub use report::{Chapter, Remark, Report};
pub use scene::Scene;
pub use sequence::Sequence;
pub use state_table::StateTable;
pub use style::Hue;
pub use theme::{Theme, ThemeFile};
pub use words::Change;

use crate::inspect::{NamedInstance, timeline};
use crate::logic::{Clock, Stop};
use crate::model::{Model, SigId};

/// What the user has said about how instances are to look.
#[derive(Clone, Default)]
pub struct Options {
    pub theme: Option<Arc<Theme>>,
    /// The names of signatures and relations to leave out.
    pub hidden: BTreeSet<String>,
}

/// All that can be drawn of one instance.
pub struct Picture {
    pub named: Arc<NamedInstance>,
    pub scene: Scene,
    /// Absent if nothing changes.
    pub table: Option<StateTable>,
    /// Absent if the actions have no actors.
    pub sequence: Option<Sequence>,
}

impl Options {
    /// Hides a signature, field, function or witness, or shows it again.
    pub fn toggle_hidden(&mut self, model: &Model, name: &str) -> Result<(), String> {
        if self.hidden.remove(name) {
            return Ok(());
        }
        let is_known = name.starts_with('$')
            || model.sig_ids().any(|sig| model.sig_name(sig) == name)
            || model.fields.iter().any(|field| field.name == name)
            || model.funcs.iter().any(|func| func.name == name && func.result.is_some());
        if !is_known {
            return Err(format!("there is no signature, field or function `{name}`"));
        }
        self.hidden.insert(name.to_owned());
        Ok(())
    }

    /// The signature that the theme takes for time.
    pub fn projection(&self, model: &Model) -> Option<SigId> {
        self.theme.as_ref()?.projection(model)
    }
}

impl Picture {
    /// With the culprit standing out, if the instance has one.
    pub fn of_test(named: Arc<NamedInstance>, options: &Options, clock: &Clock) -> Result<Picture, Stop> {
        let emphasis = Emphasis::of_culprit(&named, clock)?;
        Picture::of(named, options, &emphasis, clock)
    }

    pub fn of(
        named: Arc<NamedInstance>,
        options: &Options,
        emphasis: &Emphasis,
        clock: &Clock,
    ) -> Result<Picture, Stop> {
        // Taking the only atom of a signature for a moment would just hide it.
        let is_idle = named.projection.atoms.len() == 1 && options.projection(named.model()).is_none();
        let named =
            if is_idle { Arc::new(named.with_instance(named.instance.clone()).projected_over(None)) } else { named };
        // An instance can be drawn without the names of its steps.
        let steps = match timeline(&named, clock) {
            Err(Stop::Cancelled) => return Err(Stop::Cancelled),
            steps => steps.unwrap_or_default(),
        };
        let relations = relations::all(&named, options, clock)?;
        let scene = Scene::of(&named, &relations, &steps, options, emphasis);
        let table = StateTable::of(&named, &relations, &scene.moments);
        let sequence = Sequence::of(&named, &steps, emphasis.moment);
        Ok(Picture { named, scene, table, sequence })
    }
}
