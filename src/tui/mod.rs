//! The debugger. [`app::App`] holds the state and takes input, [`view`] draws it, and [`run`] joins them to a terminal.

mod app;
mod desk;
mod editor;
mod event_loop;
mod highlight;
mod keys;
mod panes;
mod prompt;
mod results;
mod sheet;
mod source;
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod theme;
mod view;
mod watch;

pub use event_loop::{Parting, Preferences, run};
pub use theme::{Depth, Theme};
