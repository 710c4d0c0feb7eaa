//! Themes: a style for each part of the interface and for syntax scopes, fitted to the terminal's colours.

use std::collections::BTreeMap;
use std::str::FromStr;

use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;
use syntect::highlighting::ScopeSelectors;

const BUILT_IN: [(&str, &str); 3] = [
    ("dark", include_str!("../../themes/dark.toml")),
    ("light", include_str!("../../themes/light.toml")),
    ("monochrome", include_str!("../../themes/monochrome.toml")),
];

/// The colours that a terminal has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    None,
    Sixteen,
    Indexed,
    Full,
}

impl Depth {
    pub fn detect(variable: impl Fn(&str) -> String) -> Depth {
        let term = variable("TERM");
        if !variable("NO_COLOR").is_empty() || term.starts_with("vt") {
            Depth::None
        } else if matches!(&*variable("COLORTERM"), "truecolor" | "24bit") || term.ends_with("direct") {
            Depth::Full
        } else if term.contains("256") {
            Depth::Indexed
        } else {
            Depth::Sixteen
        }
    }
}

macro_rules! theme {
    ($($part:ident)*) => {
        #[derive(Clone, Default)]
        pub struct Theme {
            $(pub $part: Style,)*
            pub syntax: Vec<(ScopeSelectors, Style)>,
        }

        impl Theme {
            fn part(&mut self, name: &str) -> Result<&mut Style, String> {
                match name {
                    $(stringify!($part) => Ok(&mut self.$part),)*
                    _ => Err(format!("no such part; there are {}", [$(stringify!($part)),*].join(", "))),
                }
            }
        }
    };
}

theme!(text dim strong border focus key cursor pass fail warning notice bar selected hot warm mild core covered found
    error added removed);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    base: Option<String>,
    #[serde(default)]
    interface: BTreeMap<String, String>,
    #[serde(default)]
    syntax: BTreeMap<String, String>,
}

impl Theme {
    pub fn is_built_in(name: &str) -> bool {
        BUILT_IN.iter().any(|(known, _)| *known == name)
    }

    /// Reads a theme. What it does not name comes from its `base`, or else from `usual`.
    pub fn parse(text: &str, usual: &str, depth: Depth) -> Result<Theme, String> {
        let read = |text| toml::from_str::<File>(text).map_err(|error| error.to_string());
        let own = read(text)?;
        let base = own.base.as_deref().unwrap_or(usual);
        let unknown = || format!("base: `{base}` is not dark, light or monochrome");
        let mut file = read(BUILT_IN.iter().find(|(name, _)| *name == base).ok_or_else(unknown)?.1)?;
        file.interface.extend(own.interface);
        file.syntax.extend(own.syntax);
        let mut theme = Theme::default();
        for (name, value) in &file.interface {
            let place = |reason| format!("interface.{name}: {reason}");
            *theme.part(name).map_err(place)? = style(value, depth).map_err(place)?;
        }
        for (scope, value) in &file.syntax {
            let place = |reason| format!("syntax.{scope}: {reason}");
            let selectors = ScopeSelectors::from_str(scope).map_err(|error| place(error.to_string()))?;
            theme.syntax.push((selectors, style(value, depth).map_err(place)?));
        }
        Ok(theme)
    }
}

/// `#ffcc00 on blue bold`, and perhaps after a `|` the same for 16 colours.
fn style(text: &str, depth: Depth) -> Result<Style, String> {
    let (rich, plain) = text.split_once('|').unwrap_or((text, text));
    let (rich, plain) = (words(rich, depth)?, words(plain, depth)?);
    Ok(if depth == Depth::Sixteen { plain } else { rich })
}

fn words(text: &str, depth: Depth) -> Result<Style, String> {
    let colour = |word: &str| match word {
        "default" => Ok(Color::Reset),
        _ => Color::from_str(word).map(|colour| fit(colour, depth)).map_err(|_| format!("`{word}` is not a colour")),
    };
    let (mut style, mut words) = (Style::new(), text.split_whitespace());
    while let Some(word) = words.next() {
        style = match (word, Modifier::from_name(&word.to_uppercase())) {
            ("none", _) => style,
            ("on", _) => style.bg(colour(words.next().ok_or("a colour must follow `on`")?)?),
            (_, Some(modifier)) => style.add_modifier(modifier),
            _ => style.fg(colour(word)?),
        };
    }
    Ok(style)
}

const SIXTEEN: [Color; 16] = {
    use Color::*;
    [
        Black,
        Red,
        Green,
        Yellow,
        Blue,
        Magenta,
        Cyan,
        Gray,
        DarkGray,
        LightRed,
        LightGreen,
        LightYellow,
        LightBlue,
        LightMagenta,
        LightCyan,
        White,
    ]
};

/// A colour of xterm's palette.
fn palette(index: u8) -> [u8; 3] {
    let bits = |level: u8| [0, 1, 2].map(|bit| (index >> bit & 1) * level);
    match index {
        7 => [229; 3],
        8 => [127; 3],
        0..=6 => bits(205),
        9..=15 => bits(255),
        16..=231 => [36, 6, 1].map(|unit| [0, 95, 135, 175, 215, 255][usize::from((index - 16) / unit % 6)]),
        _ => [8 + 10 * (index - 232); 3],
    }
}

fn fit(colour: Color, depth: Depth) -> Color {
    let wanted = match (colour, depth) {
        (_, Depth::None) => return Color::Reset,
        (Color::Rgb(red, green, blue), Depth::Sixteen | Depth::Indexed) => [red, green, blue],
        (Color::Indexed(index), Depth::Sixteen) => palette(index),
        _ => return colour,
    };
    // Hue counts too, or every dark tint would become a grey.
    let distance = |index: &u8| {
        let [r, g, b] = [0, 1, 2].map(|part| i32::from(palette(*index)[part]) - i32::from(wanted[part]));
        r * r + g * g + b * b + (r - g).pow(2) + (g - b).pow(2) + (b - r).pow(2)
    };
    match depth {
        Depth::Sixteen => SIXTEEN[usize::from((0..16).min_by_key(distance).unwrap_or(0))],
        _ => Color::Indexed((16..=255).min_by_key(distance).unwrap_or(16)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_theme_overrides_only_what_it_names() {
        let light = Theme::parse("", "light", Depth::Full).unwrap();
        let own =
            Theme::parse("base = 'light'\n[interface]\nhot = 'red on #010203 bold'", "dark", Depth::Full).unwrap();
        assert_eq!(own.hot, Style::new().fg(Color::Red).bg(Color::Rgb(1, 2, 3)).add_modifier(Modifier::BOLD));
        assert_eq!((own.warm, own.syntax.len()), (light.warm, light.syntax.len()));
    }

    #[test]
    fn mistakes_are_named() {
        for (text, message) in [
            ("[interface]\nhott = 'red'", "interface.hott: no such part"),
            ("[interface]\nhot = 'rouge'", "interface.hot: `rouge` is not a colour"),
            ("[syntax]\ncomment = 'red on'", "syntax.comment: a colour must follow"),
            ("base = 'sepia'", "`sepia` is not dark"),
            ("[interface", "line 1"),
        ] {
            let error = Theme::parse(text, "dark", Depth::Full).err().unwrap();
            assert!(error.contains(message), "{error}");
        }
    }

    #[test]
    fn highlights_stay_apart_at_every_depth() {
        for (name, _) in BUILT_IN {
            for depth in [Depth::Sixteen, Depth::Indexed, Depth::Full] {
                let theme = Theme::parse("", name, depth).unwrap();
                let styles = [theme.selected, theme.hot, theme.warm, theme.mild];
                assert!((1..4).all(|index| !styles[..index].contains(&styles[index])), "{name} {depth:?}");
                let is_full = |style: &Style| matches!(style.bg, Some(Color::Rgb(..)));
                assert!(depth == Depth::Full || !styles.iter().any(is_full));
            }
        }
    }

    #[test]
    fn the_environment_tells_the_depth() {
        let depth = |pairs: &[(&str, &str)]| {
            Depth::detect(|name| pairs.iter().find(|pair| pair.0 == name).map_or("", |pair| pair.1).to_owned())
        };
        assert_eq!(depth(&[("TERM", "xterm")]), Depth::Sixteen);
        assert_eq!(depth(&[("TERM", "tmux-256color")]), Depth::Indexed);
        assert_eq!(depth(&[("COLORTERM", "truecolor")]), Depth::Full);
        assert_eq!(depth(&[("COLORTERM", "truecolor"), ("NO_COLOR", "1")]), Depth::None);
    }
}
