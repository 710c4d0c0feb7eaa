//! The panes around the model. A new one takes a file and a line in [`PANES`].

pub mod ask;
pub mod core;
pub mod errors;
pub mod fixes;
pub mod help;
pub mod hints;
pub mod instance;
pub mod ranks;
pub mod suspects;
pub mod test;
pub mod tests;
pub mod why;

use std::any::Any;

use super::desk::{Desk, Selection};
use super::keys::Binding;
use super::sheet::{Link, Sheet};
use super::source::Mark;
use super::text::Text;

/// The two lists, then the panes that take turns below the model.
pub const PANES: &[Entry] = &[
    suspects::ENTRY,
    tests::ENTRY,
    why::ENTRY,
    test::ENTRY,
    core::ENTRY,
    instance::ENTRY,
    fixes::ENTRY,
    ask::ENTRY,
    hints::ENTRY,
    ranks::ENTRY,
    errors::ENTRY,
    help::ENTRY,
];

pub struct Entry {
    pub name: &'static str,
    pub make: fn() -> Box<dyn Pane>,
    /// Keys that work while it has the focus, in place of any others.
    pub keys: &'static [Binding],
    /// Keys that work in every pane, such as the one that opens it.
    pub anywhere: &'static [Binding],
}

pub fn make<P: Pane + Default>() -> Box<dyn Pane> {
    Box::<P>::default()
}

/// Scrolling, the cursor and the mouse are seen to for every pane alike.
pub trait Pane: Any {
    fn fill<'a>(&'a self, desk: &'a Desk, sheet: &mut Sheet<'a>);

    /// What follows the name in the border.
    fn caption(&self, _: &Desk) -> Text {
        Text::new()
    }

    /// Called before each frame that shows the pane. Anything slow belongs in [`Desk::ask`].
    fn refresh(&mut self, _: &mut Desk) {}

    /// The model has been compiled anew, so its nodes and tests have other numbers, and errands were cancelled.
    fn forget(&mut self) {}

    /// When this changes, the pane starts again from its first row.
    fn subject(&self, _: &Desk) -> Option<usize> {
        None
    }

    /// For a pane whose cursor mirrors a selection.
    fn cursor(&self, _: &Desk) -> Option<Link> {
        None
    }

    /// What to highlight in the model, in place of the suspects.
    fn marks(&self, _: &Desk) -> Option<Vec<Mark>> {
        None
    }

    /// The cursor has come to a row.
    fn land(&mut self, link: Link, desk: &mut Desk) {
        if let Link::Node(node) = link {
            desk.select(node);
        }
    }

    fn enter(&mut self, link: Link, desk: &mut Desk) {
        inspect(link, desk);
    }
}

/// Opens the pane that tells about a node or a test.
pub fn inspect(link: Link, desk: &mut Desk) {
    match link {
        Link::Node(node) => {
            desk.select(node);
            desk.open(why::NAME);
        }
        Link::Test(index) => {
            desk.test = Selection::of(index);
            desk.open(test::NAME);
        }
        Link::Item(..) => {}
    }
}
