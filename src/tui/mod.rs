//! The debugger. Panes share a [`state::State`], [`app::App`] hands them input, [`view`] draws them, and [`run`] joins
//! it all to a terminal.

mod action;
mod app;
mod bindings;
mod browser;
mod editor;
mod event_loop;
mod footer;
mod highlight;
mod key;
mod pane;
mod pane_id;
mod panes;
mod phrases;
mod prompt;
mod results;
mod sheet;
mod source;
mod state;
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod theme;
mod view;
mod viewer;
mod watch;

pub use event_loop::{Parting, Preferences, run};
pub use theme::{Depth, Theme};
