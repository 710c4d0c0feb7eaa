//! A line of input at the foot of the screen.

use super::app::App;

pub type Take = fn(&mut App, &str);

pub struct Prompt {
    pub label: &'static str,
    /// The text on either side of the caret.
    pub before: String,
    pub after: String,
    /// Earlier entries that Up brings back, the newest last.
    pub earlier: Vec<String>,
    pub on_enter: Take,
    /// For a prompt that acts as one types. Esc calls it with no text.
    pub on_change: Option<Take>,
}

impl Prompt {
    pub fn new(label: &'static str, text: impl Into<String>, on_enter: Take) -> Prompt {
        Prompt { label, before: text.into(), after: String::new(), earlier: Vec::new(), on_enter, on_change: None }
    }

    pub fn live(label: &'static str, text: impl Into<String>, take: Take) -> Prompt {
        Prompt { on_change: Some(take), ..Prompt::new(label, text, take) }
    }

    pub fn press(mut self, key: &str, app: &mut App) {
        let old = self.text();
        match key {
            "Enter" => return (self.on_enter)(app, &old),
            "Esc" => return self.on_change.map_or((), |take| take(app, "")),
            "Backspace" | "Ctrl-h" => drop(self.before.pop()),
            "Delete" => drop(self.take_next()),
            "Left" => self.after.insert_str(0, &String::from_iter(self.before.pop())),
            "Right" => {
                let next = self.take_next();
                self.before.extend(next);
            }
            "Home" | "Ctrl-a" => (self.before, self.after) = (String::new(), old.clone()),
            "End" | "Ctrl-e" => (self.before, self.after) = (old.clone(), String::new()),
            "Ctrl-u" => self.before.clear(),
            "Ctrl-w" => self.before.truncate(self.before.trim_end().rfind(' ').map_or(0, |space| space + 1)),
            "Up" if !self.earlier.is_empty() => {
                self.earlier.rotate_right(1);
                (self.before, self.after) = (self.earlier[0].clone(), String::new());
            }
            "Space" => self.before.push(' '),
            _ if key.chars().count() == 1 => self.before.push_str(key),
            _ => {}
        }
        let (new, on_change) = (self.text(), self.on_change);
        app.desk.prompt = Some(self);
        if let Some(take) = on_change.filter(|_| new != old) {
            take(app, &new);
        }
    }

    fn take_next(&mut self) -> Option<char> {
        (!self.after.is_empty()).then(|| self.after.remove(0))
    }

    fn text(&self) -> String {
        format!("{}{}", self.before, self.after)
    }
}
