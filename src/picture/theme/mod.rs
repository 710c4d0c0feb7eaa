//! The themes that the Analyzer's visualizer saves in `.thm` files.

mod read;

use std::path::Path;
use std::sync::Arc;

use super::style::{Hue, Shape, Stroke};
use crate::model::{Model, SigId};
use crate::source::{Diagnostic, Sources, Span};

/// What one `<node>` or `<edge>` says. Whatever it leaves out is inherited.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub visible: Option<bool>,
    pub label: Option<String>,
    pub hue: Option<Hue>,
    pub shape: Option<Shape>,
    pub stroke: Option<Stroke>,
    pub hides_unconnected: Option<bool>,
    pub numbers_atoms: Option<bool>,
    /// A set's name is written in the boxes of its atoms.
    pub shows_label: Option<bool>,
    /// A relation is written in the box of its first atom.
    pub is_attribute: Option<bool>,
    /// Two opposite arrows become one with two heads.
    pub merges: Option<bool>,
    pub is_laid_out_backwards: Option<bool>,
    /// How hard the layout tries to keep the arrows short.
    pub weight: Option<u16>,
}

impl Settings {
    /// With the gaps filled from `parent`. A label is never inherited.
    pub fn or(self, parent: &Settings) -> Settings {
        Settings {
            visible: self.visible.or(parent.visible),
            label: self.label,
            hue: self.hue.or(parent.hue),
            shape: self.shape.or(parent.shape),
            stroke: self.stroke.or(parent.stroke),
            hides_unconnected: self.hides_unconnected.or(parent.hides_unconnected),
            numbers_atoms: self.numbers_atoms.or(parent.numbers_atoms),
            shows_label: self.shows_label.or(parent.shows_label),
            is_attribute: self.is_attribute.or(parent.is_attribute),
            merges: self.merges.or(parent.merges),
            is_laid_out_backwards: self.is_laid_out_backwards.or(parent.is_laid_out_backwards),
            weight: self.weight.or(parent.weight),
        }
    }
}

/// The settings for a type, a set or a relation.
#[derive(Debug)]
struct Rule {
    name: String,
    /// The types of its columns. A type has none.
    columns: Vec<String>,
    settings: Settings,
}

#[derive(Debug, Default)]
pub struct Theme {
    rules: Vec<Rule>,
    default_node: Settings,
    default_edge: Settings,
    projections: Vec<String>,
    pub shows_private: bool,
    pub hides_skolems: bool,
}

impl Theme {
    /// With what it inherits from the signatures that it extends.
    pub fn of_type(&self, model: &Model, sig: SigId) -> Settings {
        let own = |sig: SigId| {
            let name = model.sig_name(sig);
            let rule = self.rules.iter().rfind(|rule| rule.columns.is_empty() && rule.name == name);
            rule.map(|rule| rule.settings.clone()).unwrap_or_default()
        };
        let ancestors = std::iter::successors(model[sig].parent, |&above| model[above].parent);
        ancestors.fold(own(sig), |settings, above| settings.or(&own(above))).or(&self.default_node)
    }

    /// Of a set or a relation that has one of these rows of types. Fields of two signatures can share a name.
    pub fn of_relation(&self, model: &Model, name: &str, rows: &[Vec<SigId>]) -> Settings {
        let overlaps = |(written, &own): (&String, &SigId)| {
            sig_called(model, written).is_none_or(|sig| model.hierarchy().meet(sig, own) != SigId::NONE)
        };
        let fits = |rule: &&Rule| {
            let has_row =
                |row: &Vec<SigId>| row.len() == rule.columns.len() && rule.columns.iter().zip(row).all(overlaps);
            rule.name == name && rows.iter().any(has_row)
        };
        let own = self.rules.iter().rfind(fits).map(|rule| rule.settings.clone()).unwrap_or_default();
        if rows.iter().all(|row| row.len() == 1) { own } else { own.or(&self.default_edge) }
    }

    pub fn has_node_colours(&self) -> bool {
        self.rules.iter().any(|rule| rule.columns.len() < 2 && rule.settings.hue.is_some())
    }

    /// The signature whose atoms it takes for moments, if the model allows that.
    pub fn projection(&self, model: &Model) -> Option<SigId> {
        self.projections.iter().find_map(|name| model.projectable(name).ok())
    }
}

fn sig_called(model: &Model, name: &str) -> Option<SigId> {
    (0..model.sigs.len() as u16).map(SigId).find(|&sig| model.sig_name(sig) == name)
}

/// What came of reading a theme.
pub struct ThemeFile {
    /// What its error or its warning points into.
    pub sources: Sources,
    /// With one warning about all that is not supported. `None` if there is no theme.
    pub outcome: Result<(Option<Arc<Theme>>, Option<Diagnostic>), Diagnostic>,
}

impl ThemeFile {
    /// The one at `path`, or else `MODEL.thm` if that exists.
    pub fn read(model: &Model, path: Option<&Path>) -> ThemeFile {
        let mut sources = Sources::default();
        let beside = model.inputs.model.with_extension("thm");
        let outcome = match path.or(beside.is_file().then_some(&beside)) {
            None => Ok((None, None)),
            Some(path) => sources.load(path).and_then(|file| {
                let (theme, mut unsupported) = read::read(file, sources[file].text())?;
                let used = theme.projection(model).map(|sig| model.sig_name(sig));
                for name in theme.projections.iter().filter(|&name| Some(name) != used.as_ref()) {
                    // The Analyzer too passes over the names that a model does not have.
                    if sig_called(model, name).is_some() {
                        let start = sources[file].text().find("<projection").unwrap_or(0);
                        unsupported.push((format!("projection over `{name}`"), Span::new(file, start..start)));
                    }
                }
                Ok((Some(Arc::new(theme)), warning(&unsupported)))
            }),
        };
        ThemeFile { sources, outcome }
    }
}

fn warning(unsupported: &[(String, Span)]) -> Option<Diagnostic> {
    let mut names: Vec<&str> = Vec::new();
    for (name, _) in unsupported {
        if !names.contains(&name.as_str()) {
            names.push(name);
        }
    }
    let message = format!("these parts of the theme are not supported, and are passed over: {}", names.join(", "));
    Some(Diagnostic::warning(unsupported.first()?.1, message))
}
