//! Questions about one test or node, answered in the background.
