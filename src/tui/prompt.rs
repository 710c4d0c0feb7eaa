//! A line of input at the foot of the screen.

use tui_input::{Input, InputRequest};

use super::pane_id::PaneId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Search,
    Filter,
    Evaluate,
    Project,
    Reach,
    Take,
    Watch,
    Start,
    Hide,
    ReadTheme,
    WriteSvg,
    WriteDot,
    WriteXml,
    WriteAnswers,
}

impl Purpose {
    pub fn label(self) -> &'static str {
        match self {
            Purpose::Search => "Search",
            Purpose::Filter => "Filter",
            Purpose::Evaluate => "Evaluate",
            Purpose::Project => "Project over",
            Purpose::Reach => "Get to",
            Purpose::Take => "Take",
            Purpose::Watch => "Watch",
            Purpose::Start => "Start where (empty for any other)",
            Purpose::Hide => "Hide or show",
            Purpose::ReadTheme => "Read the theme",
            Purpose::WriteSvg => "Write SVG to",
            Purpose::WriteDot => "Write DOT to",
            Purpose::WriteXml => "Write XML to",
            Purpose::WriteAnswers => "Write answers to",
        }
    }

    /// Whether it acts as one types. Esc then hands over an empty text.
    fn is_live(self) -> bool {
        matches!(self, Purpose::Search | Purpose::Filter)
    }
}

pub struct Prompt {
    /// The pane that gets the text.
    pub owner: PaneId,
    pub purpose: Purpose,
    pub input: Input,
    /// Earlier entries that Up brings back, the newest last.
    pub earlier: Vec<String>,
}

impl Prompt {
    pub fn new(owner: PaneId, purpose: Purpose, text: impl Into<String>) -> Prompt {
        Prompt { owner, purpose, input: Input::new(text.into()), earlier: Vec::new() }
    }

    /// Returns the prompt unless the key closes it, and any text for its owner.
    pub fn press(mut self, key: &str) -> (Option<Prompt>, Option<String>) {
        let (old, is_live) = (self.input.value().to_owned(), self.purpose.is_live());
        match key {
            "Enter" => return (None, Some(old)),
            "Esc" => return (None, is_live.then(String::new)),
            "Up" if !self.earlier.is_empty() => {
                self.earlier.rotate_right(1);
                self.input = Input::new(self.earlier[0].clone());
            }
            "Ctrl-u" => self.input = Input::new(self.around_caret().1).with_cursor(0),
            _ => drop(request(key).map(|request| self.input.handle(request))),
        }
        let changed = (is_live && self.input.value() != old).then(|| self.input.value().to_owned());
        (Some(self), changed)
    }

    /// The text before the caret, and after it.
    pub fn around_caret(&self) -> (String, String) {
        let mut characters = self.input.value().chars();
        (characters.by_ref().take(self.input.cursor()).collect(), characters.collect())
    }
}

fn request(key: &str) -> Option<InputRequest> {
    Some(match key {
        "Backspace" | "Ctrl-h" => InputRequest::DeletePrevChar,
        "Delete" => InputRequest::DeleteNextChar,
        "Left" => InputRequest::GoToPrevChar,
        "Right" => InputRequest::GoToNextChar,
        "Home" | "Ctrl-a" => InputRequest::GoToStart,
        "End" | "Ctrl-e" => InputRequest::GoToEnd,
        "Ctrl-w" => InputRequest::DeletePrevWord,
        "Ctrl-k" => InputRequest::DeleteTillEnd,
        "Space" => InputRequest::InsertChar(' '),
        _ => InputRequest::InsertChar(key.parse().ok()?),
    })
}
