//! What a pane is. It knows its own fields and the shared [`State`], and neither the application nor other panes.

use ratatui::style::Style;

use super::action::Action;
use super::key::Key;
use super::prompt::Purpose;
use super::sheet::{Link, Sheet};
use super::state::State;
use super::text::Text;
use crate::source::Span;

/// A highlight in the model, with up to three characters for the gutter of its first line.
pub struct Mark {
    pub span: Span,
    pub style: Style,
    pub label: String,
}

/// Scrolling, the cursor and the mouse are seen to for every pane alike.
pub trait Pane {
    fn fill<'a>(&'a self, state: &'a State, sheet: &mut Sheet<'a>);

    /// What follows the name in the border.
    fn caption(&self, _: &State) -> Text {
        Text::new()
    }

    /// Called before each frame that shows the pane. It collects the answers of its jobs, and starts any that are due.
    fn refresh(&mut self, _: &mut State) {}

    /// The model has been compiled anew, so its nodes and tests have other numbers.
    fn forget(&mut self) {}

    /// When this changes, the pane starts again from its first row.
    fn subject(&self, _: &State) -> Option<usize> {
        None
    }

    /// For a pane whose cursor mirrors a selection.
    fn cursor(&self, _: &State) -> Option<Link> {
        None
    }

    /// What to highlight in the model, in place of the suspects.
    fn marks(&self, _: &State) -> Option<Vec<Mark>> {
        None
    }

    /// Whether one of its own keys can do anything now, and so belongs in the footer.
    fn offers(&self, _: &Key, _: &State) -> bool {
        true
    }

    /// Whether it gets most of the screen while it has the focus.
    fn wants_room(&self) -> bool {
        false
    }

    /// The wheel has turned. A pane that pans by itself says so, and is then not scrolled.
    fn wheel(&mut self, _rows: isize) -> bool {
        false
    }

    /// The cursor has come to a row.
    fn land(&mut self, link: Link, state: &mut State) {
        if let Link::Node(node) = link {
            state.select(node);
        }
    }

    fn enter(&mut self, link: Link, state: &mut State) {
        state.inspect(link);
    }

    /// The text of a prompt that the pane opened.
    fn take_text(&mut self, _: Purpose, _: &str, _: &mut State) {}
}

pub struct Binding<P> {
    pub key: Key,
    /// Gets the position of the pressed key among the names.
    pub run: fn(&mut P, &mut State, usize),
}

pub const fn bind<P>(
    names: &'static str,
    hint: &'static str,
    help: &'static str,
    run: fn(&mut P, &mut State, usize),
) -> Binding<P> {
    Binding { key: Key { names, hint, help }, run }
}

/// Puts Esc in the footer.
pub const fn back<P>() -> Binding<P> {
    bind("Esc", "Esc back", "Go back", |_, state, _| state.act(Action::Back))
}

pub trait Keys: Sized + 'static {
    /// Keys that work while the pane has the focus, in place of any others.
    const OWN: &'static [Binding<Self>] = &[];
    /// Keys that work in every pane, such as the one that opens this one.
    const ANYWHERE: &'static [Binding<Self>] = &[];
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Own,
    Anywhere,
}

/// A pane of any type, with its keys.
pub trait KeyedPane: Pane {
    fn keys(&self, reach: Reach) -> Vec<Key>;

    /// `binding` counts within [`keys`](Self::keys), and `position` within that key's names.
    fn press(&mut self, reach: Reach, binding: usize, position: usize, state: &mut State);
}

fn bindings<P: Keys>(reach: Reach) -> &'static [Binding<P>] {
    if reach == Reach::Own { P::OWN } else { P::ANYWHERE }
}

impl<P: Pane + Keys> KeyedPane for P {
    fn keys(&self, reach: Reach) -> Vec<Key> {
        bindings::<P>(reach).iter().map(|binding| binding.key).collect()
    }

    fn press(&mut self, reach: Reach, binding: usize, position: usize, state: &mut State) {
        (bindings::<P>(reach)[binding].run)(self, state, position);
    }
}
