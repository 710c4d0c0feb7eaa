//! Searches for fixes.
