//! A theme from its XML.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::{Rule, Settings, Theme};
use crate::picture::style::{Hue, Shape, Stroke};
use crate::source::{Diagnostic, FileId, Span};

const FLAGS: &[(&str, bool)] = &[("yes", true), ("no", false), ("true", true), ("false", false)];

const HUES: &[(&str, Hue)] = &[
    ("White", Hue::White),
    ("Gray", Hue::Gray),
    ("Black", Hue::Black),
    ("Red", Hue::Red),
    ("Green", Hue::Green),
    ("Blue", Hue::Blue),
    ("Yellow", Hue::Yellow),
];

const STROKES: &[(&str, Stroke)] =
    &[("Solid", Stroke::Solid), ("Dashed", Stroke::Dashed), ("Dotted", Stroke::Dotted), ("Bold", Stroke::Bold)];

const SHAPES: &[(&str, Shape)] = &[
    ("Box", Shape::Box),
    ("Ellipse", Shape::Ellipse),
    ("Circle", Shape::Ellipse),
    ("Egg", Shape::Ellipse),
    ("Triangle", Shape::Triangle),
    ("Diamond", Shape::Diamond),
    ("Trapezoid", Shape::Trapezoid),
    ("Parallelogram", Shape::Parallelogram),
    ("House", Shape::House),
    ("Hexagon", Shape::Hexagon),
    ("Octagon", Shape::Octagon),
    ("Inv Triangle", Shape::InvertedTriangle),
    ("Inv Trapezoid", Shape::InvertedTrapezoid),
    ("Inv House", Shape::InvertedHouse),
    ("Dbl Circle", Shape::Ellipse),
    ("Dbl Octagon", Shape::Octagon),
    ("Tpl Octagon", Shape::Octagon),
    ("Lined Circle", Shape::Ellipse),
    ("Lined Diamond", Shape::Diamond),
    ("Lined Square", Shape::Box),
];

/// Each part that is not supported, and where it is.
type Unsupported = Vec<(String, Span)>;

struct Element {
    name: String,
    attributes: Vec<(String, String)>,
    span: Span,
}

impl Element {
    fn new(tag: &BytesStart, span: Span) -> Result<Element, Diagnostic> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|error| malformed(span, &error))?;
            let value = quick_xml::escape::unescape(&attribute.value).map_err(|error| malformed(span, &error))?;
            attributes.push((attribute.key.as_ref().to_owned(), value.into_owned()));
        }
        Ok(Element { name: tag.name().as_ref().to_owned(), attributes, span })
    }

    fn required(&self, key: &str) -> Result<String, Diagnostic> {
        let value = self.attributes.iter().find(|(own, _)| own == key).map(|(_, value)| value.clone());
        value.ok_or_else(|| Diagnostic::error(self.span, format!("`<{}>` needs a `{key}`", self.name)))
    }

    /// `None` for a value that is inherited. The colour `Magic` is the visualizer's own choice, as no colour is ours.
    fn choice<T: Copy>(&self, key: &str, value: &str, choices: &[(&str, T)]) -> Result<Option<T>, Diagnostic> {
        if value == "inherit" || key == "color" && value == "Magic" {
            return Ok(None);
        }
        if let Some((_, choice)) = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(value)) {
            return Ok(Some(*choice));
        }
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        let error = Diagnostic::error(self.span, format!("`{key}` cannot be `{value}`"));
        Err(error.note(format!("it can be {}", names.join(", "))))
    }
}

fn malformed(span: Span, error: &dyn std::fmt::Display) -> Diagnostic {
    Diagnostic::error(span, format!("the theme is not well-formed XML: {error}"))
}

#[derive(Default)]
struct Builder {
    theme: Theme,
    unsupported: Unsupported,
    /// Those of the `<node>` or `<edge>` that is open.
    settings: Settings,
    has_view: bool,
}

pub fn read(file: FileId, text: &str) -> Result<(Theme, Unsupported), Diagnostic> {
    let body = text.trim_start_matches('\u{feff}');
    let offset = |position: u64| {
        let wanted = text.len() - body.len() + position as usize;
        (0..=wanted.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
    };
    let mut reader = Reader::from_str(body);
    let mut builder = Builder::default();
    let mut open: Vec<Element> = Vec::new();
    loop {
        let start = offset(reader.buffer_position());
        let event = reader.read_event().map_err(|error| {
            let at = offset(reader.error_position());
            malformed(Span::new(file, at..at), &error)
        })?;
        let span = Span::new(file, start..offset(reader.buffer_position()));
        match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                let element = Element::new(tag, span)?;
                builder.add(open.last().map_or("", |parent| &parent.name), &element)?;
                if matches!(event, Event::Start(_)) {
                    open.push(element);
                }
            }
            Event::End(_) => drop(open.pop()),
            Event::Eof => break,
            _ => {}
        }
    }
    if let Some(element) = open.last() {
        return Err(malformed(element.span, &format!("`<{}>` is never closed", element.name)));
    }
    if !builder.has_view {
        return Err(Diagnostic::error(Span::new(file, 0..0), "this is not a theme: it has no `<view>` in `<alloy>`"));
    }
    Ok((builder.theme, builder.unsupported))
}

impl Builder {
    fn add(&mut self, parent: &str, element: &Element) -> Result<(), Diagnostic> {
        match (parent, element.name.as_str()) {
            ("", "alloy") => {}
            ("alloy", "view") => self.view(element)?,
            ("view", "projection") => {}
            ("projection", "type") => self.theme.projections.push(element.required("name")?),
            ("view", "defaultnode") => self.theme.default_node = self.settings_of(element)?,
            ("view", "defaultedge") => self.theme.default_edge = self.settings_of(element)?,
            ("view", "node" | "edge") => self.settings = self.settings_of(element)?,
            ("node", "type") | ("edge", "relation") => self.add_rule(element, Vec::new())?,
            ("node", "set") => self.add_rule(element, vec![element.required("type")?])?,
            ("relation", "type") => {
                if let Some(rule) = self.theme.rules.last_mut() {
                    rule.columns.push(element.required("name")?);
                }
            }
            (_, name) => self.unsupported.push((format!("`<{name}>`"), element.span)),
        }
        Ok(())
    }

    fn add_rule(&mut self, element: &Element, columns: Vec<String>) -> Result<(), Diagnostic> {
        self.theme.rules.push(Rule { name: element.required("name")?, columns, settings: self.settings.clone() });
        Ok(())
    }

    fn view(&mut self, element: &Element) -> Result<(), Diagnostic> {
        self.has_view = true;
        for (key, value) in &element.attributes {
            match key.as_str() {
                "hidePrivate" => self.theme.shows_private = element.choice(key, value, FLAGS)? == Some(false),
                "hideSkolem" => self.theme.hides_skolems = element.choice(key, value, FLAGS)? == Some(true),
                // These choose among shades of the same colours.
                "nodetheme" | "edgetheme" => {}
                _ => self.unsupported.push((format!("`{key}`"), element.span)),
            }
        }
        Ok(())
    }

    fn settings_of(&mut self, element: &Element) -> Result<Settings, Diagnostic> {
        let mut settings = Settings::default();
        for (key, value) in &element.attributes {
            let flag = || element.choice(key, value, FLAGS);
            match key.as_str() {
                "label" => settings.label = Some(value.clone()),
                "visible" => settings.visible = flag()?,
                "hideunconnected" => settings.hides_unconnected = flag()?,
                "numberatoms" => settings.numbers_atoms = flag()?,
                "showlabel" => settings.shows_label = flag()?,
                "attribute" => settings.is_attribute = flag()?,
                "merge" => settings.merges = flag()?,
                "layout" => settings.is_laid_out_backwards = flag()?,
                "color" => settings.hue = element.choice(key, value, HUES)?,
                "style" => settings.stroke = element.choice(key, value, STROKES)?,
                "shape" => {
                    settings.shape = element.choice(key, value, SHAPES)?;
                    if ["Dbl", "Tpl", "Lined"].iter().any(|kind| value.starts_with(kind)) {
                        self.unsupported.push((format!("the extra lines of `{value}`"), element.span));
                    }
                }
                "weight" => {
                    let error =
                        || Diagnostic::error(element.span, format!("`weight` is a number, and cannot be `{value}`"));
                    settings.weight = Some(value.parse::<i64>().map_err(|_| error())?.clamp(0, 100) as u16);
                }
                _ => self.unsupported.push((format!("`{key}`"), element.span)),
            }
        }
        Ok(settings)
    }
}
